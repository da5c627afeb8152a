"""Gives `msxfem --system` a system of four unknowns in several forms, and with faults.

Usage: system_files.py FOLDER COMMAND...
"""

import sys
from pathlib import Path

import numpy as np

from system_runs import check, run, solve

FILES = {
    "K.mtx": "%%MatrixMarket matrix coordinate real general\n4 4 6\n"
             "1 1 2\n2 2 4\n3 3 2\n4 4 8\n1 3 -1\n3 1 -1\n",
    "f.mtx": "%%MatrixMarket matrix array real general\n4 1\n-1\n8\n5\n32\n",
    "unknowns.csv": "x,y,component,kind,scale\n"
                    "0,0,0,standard,1\n0,0,1,standard,1\n1,1,0,standard,1\n1,1,1,standard,1\n",
}
SOLUTION = [1, 2, 3, 4]

FORMS = {
    "one triangle, with a comment and a repeated entry": (
        "K.mtx", "%%MatrixMarket matrix coordinate integer symmetric\n% K\n4 4 6\n"
                 "1 1 1\n1 1 1\n2 2 4\n3 3 2\n4 4 8\n3 1 -1\n"),
    "a dense triangle": (
        "K.mtx", "%%MatrixMarket matrix array real symmetric\n4 4\n"
                 "2\n0\n-1\n0\n4\n0\n0\n2\n0\n8\n"),
    "a sparse load from Windows": (
        "f.mtx", "\ufeff%%MatrixMarket matrix coordinate real general\r\n4 1 4\r\n"
                 "4 1 3.2D1\r\n1 1 -1\r\n2 1 8\r\n3 1 5\r\n"),
    "other columns, with semicolons": (
        "unknowns.csv", "Kind;Component;X;Y\nStandard;0;0;0\nStandard;1;0;0\n"
                        "Standard;0;1,5;1\nStandard;1;1,5;1\n"),
}

# The file, a text in it, what replaces that, and what the message must hold.
FAULTS = [
    ("K.mtx", "real", "complex", "K.mtx, line 1"),
    ("K.mtx", "4 4 6", "4 3 6", "K.mtx, line 2: K must be square"),
    ("K.mtx", "4 4 6", "2000000000 2000000000 6", "there are 4 unknowns"),
    ("K.mtx", "4 4 6", "4 4 7", "ends after 6 of its 7"),
    ("K.mtx", "4 4 6", "4 4 5", "K.mtx, line 8"),
    ("K.mtx", "1 1 2", "0 0 2", "K.mtx, line 3: a row"),
    ("K.mtx", "2 2 4", "2 2 nan", "K.mtx, line 4"),
    ("K.mtx", "general", "symmetric", "K.mtx, line 8: a symmetric file holds one triangle"),
    ("K.mtx", "3 1 -1", "3 1 0", "not symmetric"),
    ("K.mtx", "4 4 8", "4 4 0", "row 4, counting from 1"),
    ("K.mtx", " -1", " -3", "not positive definite"),
    ("f.mtx", "4 1", "5 1", "f.mtx, line 2"),
    ("unknowns.csv", "kind", "type", "unknowns.csv, line 1"),
    ("unknowns.csv", "1,1,0,standard", "1,1,0,crack", "unknowns.csv, line 4: the kind"),
    ("unknowns.csv", "1,1,1,standard", "1,1,2,standard", "unknowns.csv, line 5: the component"),
    ("unknowns.csv", "0,0,1,standard,1", "0,0,1,standard,0", "unknowns.csv, line 3: the scale"),
]


def write(folder, changed_name, changed_text):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in {**FILES, changed_name: changed_text}.items():
        (folder / name).write_bytes(text.encode())


def main(folder, command):
    for form, (name, text) in FORMS.items():
        write(folder, name, text)
        check(f"solves {form}", np.allclose(solve(command, folder)[0], SOLUTION))
    for name, old, new, message in FAULTS:
        write(folder, name, FILES[name].replace(old, new))
        result = run(command, folder)
        print(result.stderr.partition("\n")[0])
        check(f"  status 2, and once \"{message}\"",
              result.returncode == 2 and result.stderr.count(message) == 1)
    write(folder, "K.mtx", FILES["K.mtx"])
    check("three ratios in 2D are refused",
          "each of the 2 directions" in run(command, folder, "Coarsening ratio=2,2,2").stderr)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
