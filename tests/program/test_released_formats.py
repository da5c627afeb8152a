"""What each release stored must open whole. tests/released/VERSION holds what that release wrote.

The case is a column of 4 m with a joint, pulled by 1e5 Pa: the rock stretches by 0.4 mm, and the
joint opens by 1 mm.
"""

import json

import numpy as np
import scipy.io

from msxfem_tools.program import ROOT
from support import ProgramTest, read_rows

RELEASES = sorted(path.parent for path in (ROOT / "tests" / "released").glob("*/resolved.prm"))


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {key for name in value for key in key_paths(value[name], f"{path}/{name}")}
    if isinstance(value, list):
        return {path}.union(*(key_paths(item, path) for item in value))
    return {path}


def header(path):
    return path.read_text().splitlines()[0].split(",")


class ReleasedFormats(ProgramTest):
    def test_parameters_run_and_no_key_or_column_is_lost(self):
        self.assertTrue(RELEASES)
        for release in RELEASES:
            results = self.solve(release / "resolved.prm")
            stored = json.loads((release / "summary.json").read_text())
            self.assertLessEqual(key_paths(stored), key_paths(results.summary))
            self.assertAlmostEqual(results.summary["probes"][0]["displacement"][1] / 1.4e-3, 1, 6)
            for row in read_rows(results.folder / "openings.csv"):
                self.assertAlmostEqual(float(row["opening"]) / 1e-3, 1, 6)
            for table in release.glob("*.csv"):
                columns = header(table)
                self.assertEqual(header(results.folder / table.name)[:len(columns)], columns)

    def test_exported_systems_are_solved(self):
        for release in RELEASES:
            self.program("--system", release, "--output", "output")
            solution = np.ravel(scipy.io.mmread(self.folder / "output" / "d.mtx"))
            top = [value * float(row["scale"])
                   for value, row in zip(solution, read_rows(release / "unknowns.csv"))
                   if (row["y"], row["component"], row["kind"]) == ("4", "1", "standard")]
            np.testing.assert_allclose(top, [1.4e-3] * 5, rtol=1e-6)
