"""What the tests of `msxfem --system` share."""

import json
import subprocess
import sys

import scipy.io


def check(claim, holds):
    print(f"{claim}: {'yes' if holds else 'NO'}")
    if not holds:
        sys.exit(1)


def write_system(folder, matrix, load, labels):
    """Writes one triangle of the matrix. A label is (x, y, component, kind)."""
    folder.mkdir(parents=True, exist_ok=True)
    scipy.io.mmwrite(folder / "K.mtx", matrix, symmetry="symmetric", precision=17)
    scipy.io.mmwrite(folder / "f.mtx", load.reshape(-1, 1), precision=17)
    lines = ["x,y,component,kind"] + [",".join(map(str, label)) for label in labels]
    (folder / "unknowns.csv").write_text("\n".join(lines) + "\n")


def run(command, folder, *solver_keys):
    """Runs the program on the system in a folder, with the results in its subfolder `solved`."""
    overrides = [word for key in solver_keys for word in ("--set", f"Solver/{key}")]
    return subprocess.run([*command, "--system", folder, "--output", folder / "solved", *overrides],
                          capture_output=True, text=True, check=False)


def read_results(folder):
    return (scipy.io.mmread(folder / "d.mtx").ravel(),
            json.loads((folder / "summary.json").read_text()))


def solve(command, folder, *solver_keys):
    """The solution and the summary of a run that must succeed."""
    result = run(command, folder, *solver_keys)
    if result.returncode != 0:
        sys.exit(f"exit status {result.returncode}\n{result.stdout}{result.stderr}")
    return read_results(folder / "solved")
