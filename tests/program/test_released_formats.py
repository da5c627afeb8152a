"""What each release stored must open whole. tests/released/VERSION holds what that release wrote.

The case of 1.0 is a column of 4 m with a joint, pulled by 1e5 Pa: the rock stretches by 0.4 mm, and
the joint opens by 1 mm. Of 1.1 there are three, each in a folder of its own.
"""

import json

import numpy as np
import scipy.io

from msxfem_tools.program import ROOT
from support import ProgramTest, read_rows

RELEASES = sorted(path.parent for path in (ROOT / "tests" / "released").glob("*/resolved.prm"))
RELEASE_1_1 = ROOT / "tests" / "released" / "1.1"


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {key for name in value for key in key_paths(value[name], f"{path}/{name}")}
    if isinstance(value, list):
        return {path}.union(*(key_paths(item, path) for item in value))
    return {path}


def header(path):
    return path.read_text().splitlines()[0].split(",")


class ReleasedFormats(ProgramTest):
    def rerun(self, folder):
        """Runs the stored parameters, and looks for each stored key and column."""
        results = self.solve(folder / "resolved.prm")
        stored = json.loads((folder / "summary.json").read_text())
        self.assertLessEqual(key_paths(stored), key_paths(results.summary))
        tables = list(folder.rglob("*.csv"))
        self.assertTrue(tables)
        for table in tables:
            columns = header(table)
            self.assertEqual(header(results.folder / table.relative_to(folder))[:len(columns)],
                             columns)
        return results

    def test_parameters_run_and_no_key_or_column_is_lost(self):
        self.assertTrue(RELEASES)
        for release in RELEASES:
            results = self.rerun(release)
            self.assertAlmostEqual(results.summary["probes"][0]["displacement"][1] / 1.4e-3, 1, 6)
            for row in read_rows(results.folder / "openings.csv"):
                self.assertAlmostEqual(float(row["opening"]) / 1e-3, 1, 6)

    def test_load_steps_with_contact_of_1_1(self):
        # The same column is pressed in two steps.
        results = self.rerun(RELEASE_1_1 / "contact")
        np.testing.assert_allclose(results.table("steps")["probe_1_y"], [-0.7e-3, -1.4e-3],
                                   rtol=1e-6)
        np.testing.assert_allclose(results.table("openings")["opening"], -1e-3, rtol=1e-6)
        self.assertEqual(results.summary["contact"]["stick"], 1)

    def test_growth_of_1_1(self):
        # A crack of 0.6 m under 1 MPa goes straight on, twice by 0.2 m at each tip. It starts with
        # K = p sqrt(pi a), and a few percent more for the free sides of the box.
        results = self.rerun(RELEASE_1_1 / "growth")
        np.testing.assert_allclose(sorted(tip["point"] for tip in results.summary["tips"]),
                                   [[1.3, 2], [2.7, 2]], atol=1e-3)
        np.testing.assert_allclose(results.table("growth")["K"][:2], 1e6 * np.sqrt(0.3 * np.pi),
                                   rtol=0.05)

    def test_upscaling_of_1_1(self):
        # The column's joint adds 1 / (stiffness x height) to the compliances across and along it.
        effective = self.rerun(RELEASE_1_1 / "upscaling").summary["effective"]
        np.testing.assert_allclose(1e9 * np.array(effective["compliance"]), np.diag([1, 3.5, 4.5]),
                                   atol=1e-6)

    def test_exported_systems_are_solved(self):
        for release in RELEASES:
            self.program("--system", release, "--output", "output")
            solution = np.ravel(scipy.io.mmread(self.folder / "output" / "d.mtx"))
            top = [value * float(row["scale"])
                   for value, row in zip(solution, read_rows(release / "unknowns.csv"))
                   if (row["y"], row["component"], row["kind"]) == ("4", "1", "standard")]
            np.testing.assert_allclose(top, [1.4e-3] * 5, rtol=1e-6)
