"""Solves what `Export system` wrote with `--system`, by every method.

Usage: round_trip.py FOLDER CASE COMMAND...
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

from system_runs import check, read_results, run, solve


def main(folder, case, command):
    subprocess.run([*command, case, "--output", folder, "--set", "Output/Export system=true",
                    "--set", "Solver/Method=direct"], check=True, stdout=subprocess.DEVNULL)
    expected, exported = read_results(folder)

    for keys, bound in [(["Method=cg"], 1e-6), (["Method=direct"], 1e-8),
                        (["Coarse space=vertex"], 1e-6), (["Method=ims"], 1e-6),
                        (["Method=ms"], 0.1)]:
        found, summary = solve(command, folder, "Tolerance=1e-10", *keys)
        difference = np.linalg.norm(found - expected) / np.linalg.norm(expected)
        check(f"{keys[0]}: the difference {difference:.1e} is below {bound}", difference < bound)
    check("the kinds are counted as before",
          all(summary["unknowns"][kind] == exported["unknowns"][kind]
              for kind in ("standard", "jump", "tip")))

    check("two iterations end with status 3",
          run(command, folder, "Max iterations=2").returncode == 3)
    history = np.loadtxt(folder / "solved" / "history.csv", delimiter=",", skiprows=1)
    report = read_results(folder / "solved")[1]["solver"]
    check("their results are written, and marked",
          len(history) == 2 and not report["converged"]
          and np.isclose(history[-1, 1], report["residual"], rtol=1e-6, atol=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3:])
