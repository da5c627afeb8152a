"""What the benchmarks share: their cases, and starting a program on some ranks."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterable

HERE = Path(__file__).resolve().parent
Summary = dict[str, Any]


def case_file(name: str) -> Path:
    """A preset, or else a path."""
    for path in HERE / "cases" / f"{name}.prm", Path(name):
        if path.is_file():
            return path
    raise argparse.ArgumentTypeError(f"no preset or file {name}")


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--set", action="append", default=[], metavar="SECTION/KEY=VALUE")
    parser.add_argument("--build", type=lambda text: Path(text).resolve(),
                        default=HERE.parent / "build",
                        help="a build folder, as scripts/test leaves it (build)")
    return parser


def launch(ranks: int, *command: object) -> subprocess.CompletedProcess[str]:
    environment = dict(os.environ, OPENBLAS_NUM_THREADS="1", OMP_THREAD_LIMIT="1",
                       OMPI_MCA_ess_singleton_isolated="1", OMPI_ALLOW_RUN_AS_ROOT="1",
                       OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    mpirun = str(HERE.parent / "tests" / "support" / "mpirun")
    launcher = [mpirun, "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    return subprocess.run(launcher + [str(word) for word in command], env=environment,
                          capture_output=True, text=True, check=False)


def whole_run(build: Path, ranks: int, case: Path, settings: Iterable[str]) -> Summary:
    """Without the fields' files."""
    with tempfile.TemporaryDirectory() as folder:
        run = launch(ranks, build / "msxfem", case, "--output", folder,
                     *(f"--set={one}" for one in ("Output/Fields=false", *settings)))
        if run.returncode != 0:
            sys.exit(f"Error: {case} ended with status {run.returncode}:\n{run.stderr}")
        summary: Summary = json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))
    return summary


def print_header(*columns: str) -> None:
    print_row(*columns)
    print("|---" * len(columns) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
