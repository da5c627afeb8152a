"""Runs the program in a temporary folder."""

import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from msxfem_tools.program import ROOT, find_program
from msxfem_tools.results import Results

ONE_FRACTURE = ROOT / "prm" / "one_fracture.prm"
SIX_FRACTURES = ROOT / "prm" / "six_fractures.prm"
DISCS = ROOT / "prm" / "discs_3d.prm"
FIELD_MAP = ROOT / "prm" / "field_map.prm"


def options(settings):
    return [word for setting in settings for word in ("--set", setting)]


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


class ProgramTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def execute(self, *command, status=0, **keywords):
        run = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8",
                             stdin=subprocess.DEVNULL, timeout=900, **keywords)
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run

    def program(self, *arguments, ranks=1, **keywords):
        launcher = [os.environ.get("MPIRUN", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
        return self.execute(*launcher, find_program(), *arguments, **keywords)

    def solve(self, case, *settings, output="output", **keywords):
        self.program(case, "--output", output, *options(settings), **keywords)
        return Results(self.folder / output)
