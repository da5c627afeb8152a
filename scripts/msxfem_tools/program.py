"""Finds and runs the msxfem program."""

import os
import shutil
import subprocess
from pathlib import Path

from .results import Results

ROOT = Path(__file__).resolve().parents[2]


def find_program() -> str:
    """MSXFEM if it is set, else build/msxfem, else msxfem on the PATH."""
    chosen = os.environ.get("MSXFEM")
    for candidate in [chosen] if chosen else [str(ROOT / "build" / "msxfem"), "msxfem"]:
        if found := shutil.which(candidate):
            return os.path.abspath(found)
    raise RuntimeError(f"There is no program {chosen or 'msxfem'}. "
                       "Build it with scripts/run, or set MSXFEM to its path.")


def solve(case: Path, folder: Path, settings: dict[str, object]) -> Results:
    """Runs a case with some keys overridden. A solve that does not converge is a result too."""
    command = [find_program(), str(case), "--output", str(folder)]
    command += [f"--set={key}={value}" for key, value in settings.items()]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 3):
        raise RuntimeError(f"{' '.join(command)} ended with status {run.returncode}:\n{run.stderr}")
    return Results(folder)
