"""What contact reports of blocks that stand, tilt and fall, against their statics."""

import numpy as np

from support import ProgramTest, options, read_rows
from test_growth import HELD, ROCK, box, column

# A block 1 wide and 3 high, of weight 3, on level ground.
COLUMN = ("Mesh/Lower corner=-1.03, -0.5", "Mesh/Upper corner=1, 3.2", "Mesh/Cells=70",
          "Mesh/Ground level=if(abs(x) < 0.5, 3, 0)", "Material/Density=1",
          "Fractures/Coordinates=-0.5, 0, 0.5, 0", "Fractures/Contact=true",
          "Fractures/Friction coefficient=0.8", "Boundary/South/Displacement=0; 0")


def rollers(*sides):
    axes = {"West": 0, "East": 0, "South": 1, "North": 1, "Bottom": 2}
    return [f"Boundary/{side}/Displacement="
            + "; ".join("0" if axis == axes[side] else "free" for axis in range(3))
            for side in sides]


class Collapse(ProgramTest):
    def run_case(self, *settings, **keywords):
        return self.solve(self.write("case.prm", ROCK), *settings, **keywords)

    def assert_base_carries(self, results, sideways, down):
        rows = read_rows(results.folder / "openings.csv")
        pressing = -column(rows, "normal_traction") * column(rows, "length")
        shear = column(rows, "shear_traction") @ column(rows, "length")
        self.assertAlmostEqual(pressing.sum() / (3 * down), 1, delta=0.01)
        self.assertAlmostEqual(abs(shear) / (3 * sideways), 1, delta=0.02)
        self.assertAlmostEqual(pressing @ column(rows, "x") / pressing.sum(),
                               1.5 * sideways / down, delta=0.02)

    def test_tractions_balance_a_tilted_block(self):
        for tilt in (0.1, 0.25, 0.31):
            with self.subTest(tilt):
                self.assert_base_carries(self.run_case(*COLUMN, f"Loads/Gravity={tilt}; -1"),
                                         tilt, 1)

    def test_a_block_topples_at_a_tilt_of_a_third(self):
        for ranks in (1, 2):
            results = self.run_case(*COLUMN, "Loads/Gravity=0.5 * t; -1", "Loads/Steps=2",
                                    status=3, ranks=ranks)
            failure = results.summary["contact"]["failure"]
            self.assertEqual(failure["cause"], "no_equilibrium")
            np.testing.assert_allclose(failure["block"], [0, 1.5], atol=0.01)
            tilt = 0.25 + 0.25 * failure["load_fraction"]
            self.assertTrue(0.315 < tilt < 1 / 3, tilt)
            self.assert_base_carries(results, tilt, 1)

    def test_a_roof_wedge_falls_at_the_end_of_the_excavation(self):
        """Rollers hold the slice of tunnel on both faces. The wedge is all but weightless beside
        the stress, so the wall's last support keeps it up."""
        settings = (
            "Dimension=3", "Mesh/Lower corner=-6, 0, -6", "Mesh/Upper corner=6, 2, 6",
            "Mesh/Cells=11, 2, 11", "Material/Density=0.001", "Loads/Gravity=0; 0; -1",
            "Cavities/Cylinders=0, -1, 0, 0, 3, 0, 2.5", "Fractures/Contact=true",
            "Fractures/Friction coefficient=0.4", "Boundary/Top/Traction=0; 0; -1",
            "Fractures/Coordinates=" + "; ".join(
                f"{2 * x}, -1, 1, {2 * x}, 3, 1, {-0.5 * x}, 3, 5, {-0.5 * x}, -1, 5"
                for x in (-1, 1)),
            "Loads/Initial stress=-0.7; -0.7; 0.001 * (z - 6) - 1; 0; 0; 0",
            *rollers("West", "East", "South", "North", "Bottom"))
        log = self.program(self.write("case.prm", ROCK), *options(settings), status=3).stdout
        self.assertRegex(log, r"Wedges .*: 1\. ")
        summary = self.run_case(*settings, status=3).summary
        failure = summary["contact"]["failure"]
        self.assertEqual(failure["cause"], "no_equilibrium")
        np.testing.assert_allclose(failure["block"], [0, 1, 3], atol=0.1)
        self.assertGreater(failure["load_fraction"], 0.96)
        self.assertGreater(summary["strain_energy"], 0)
        self.assertLess(summary["solver"]["nonlinear_iterations"], 60)

    def test_cohesive_faces_ignore_a_nanometre(self):
        """Wings with a pressure that nearly opens them. The summary counts what the table has."""
        found = []
        for x in (5.03, 5.030000001, 5.030000002):
            results = self.run_case(
                *box(5, 50), *HELD, "Fractures/Contact=true", "Fractures/Cohesion=0.05",
                f"Fractures/Coordinates={x - 5}, -1.7, -0.17, -1.3, 1.53, 0.49, 1.3, 0.96",
                "Fractures/Friction coefficient=0.7", "Fractures/Pressure=0.22",
                "Loads/Initial stress=-0.25; -1; 0")
            rows = read_rows(results.folder / "openings.csv")
            found.append([*column(rows, "normal_traction"),
                          *column(read_rows(results.folder / "tips.csv"), "KII")])
            lengths = column(rows, "length")
            for state in ("open", "slip", "stick"):
                self.assertAlmostEqual(results.summary["contact"][state],
                                       lengths @ [row["state"] == state for row in rows]
                                       / lengths.sum(), 6)
        np.testing.assert_allclose(found[1:], [found[0]] * 2, atol=1e-5)
