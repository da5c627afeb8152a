"""The in-situ state: whether it stands, and results that count from where it came to rest."""

import math

import numpy as np

from msxfem_tools import vtu
from support import options, read_rows
from test_growth import GrowthTest, HELD, box, column, crack, tips

# On the fault, the effective compression is 2 and the shear 1.2, so a friction of 0.5 leaves 0.2.
FAULT = (*box(8, 129), crack(0), *HELD, "Fractures/Contact=true", "Output/Probes=0.3, 0.4",
         "Loads/Total stress=-3; -3; 1.2", "Loads/Initial pressure=1",
         "Fractures/Friction coefficient=0.5")

# A crack with a half-length of one slips by (1 - nu) / G times this in the mean, for a unit drop.
SLIP, SHEAR_MODULUS = 0.75 / 400 * math.pi / 2, 400


def names_equilibrate(results):
    return any("Equilibrate" in warning for warning in results.summary["warnings"])


class InSitu(GrowthTest):
    def test_a_fault_that_cannot_stand(self):
        results = self.grow(*FAULT)
        self.assertTrue(names_equilibrate(results))
        self.assertAlmostEqual(results.summary["contact"]["moment"] / (SHEAR_MODULUS * 2 * SLIP),
                               0.2, delta=0.01)
        self.assertEqual(
            self.grow(*FAULT, "Fractures/Friction coefficient=0.61").summary["warnings"], [])

    def test_only_what_is_induced_counts(self):
        at_rest = self.grow(*FAULT, "Loads/Equilibrate=true", "Output/Fields=true",
                            "Output/Lines=-2, 0.2, 2, 0.2")
        self.assertEqual(at_rest.summary["warnings"], [])
        self.assertLess(np.abs(at_rest.summary["probes"][0]["stress_change"]).max(), 1e-5)
        self.assertLess(np.abs(at_rest.summary["probes"][0]["displacement"]).max(), 1e-8)
        self.assertLess(np.abs(column(read_rows(at_rest.folder / "lines.csv"),
                                      "stress_change_xy")).max(), 1e-5)
        fields = vtu.read(at_rest.folder / "solution.pvtu").data
        self.assertLess(np.abs(fields["displacement"]).max(), 1e-8)
        self.assertLess(np.abs(fields["stress_change"]).max(), 1e-3)

        # Each step adds 0.3 of pressure, and takes half of that from the strength.
        for ranks in 1, 2:
            results = self.grow(*FAULT, "Loads/Equilibrate=true", "Loads/Steps=2",
                                "Fractures/Pressure=1 + 0.6 * t", ranks=ranks)
            rows = read_rows(results.folder / "fractures.csv")
            np.testing.assert_allclose(column(rows, "mean_slip") / SLIP, [0.15, 0.3], rtol=0.05)
            np.testing.assert_allclose(column(rows, "stress_drop"), [0.15, 0.3], rtol=0.02)
            np.testing.assert_allclose(column(rows, "mean_pressure"), [1.3, 1.6])
            self.assertEqual(results.summary["contact"]["moment"], column(rows, "moment")[-1])

    def test_a_column_settles_under_its_weight_first(self):
        column_of_rock = ("Dimension=3", "Mesh/Lower corner=0, 0, 0", "Mesh/Upper corner=1, 1, 4",
                          "Mesh/Cells=8", "Material/Poisson ratio=0", "Material/Density=2",
                          "Loads/Gravity=0; 0; -1", "Boundary/Bottom/Displacement=0; 0; 0",
                          "Boundary/Top/Traction=0; 0; -5 - 3 * t", "Output/Probes=0.4, 0.4, 2.25")
        probe = self.grow(*column_of_rock, "Loads/Equilibrate=true").summary["probes"][0]
        self.assertAlmostEqual(probe["displacement"][2], -3 * 2.25 / 1000, 8)
        self.assertAlmostEqual(probe["stress_change"][2], -3, 5)
        self.assertAlmostEqual(probe["stress"][2], -8 - 2 * 1.75, 5)
        for gradient, is_off in (2, False), (2.1, True):
            stress = f"Loads/Total stress=0; 0; -5 - {gradient} * (4 - z); 0; 0; 0"
            self.assertEqual(names_equilibrate(self.grow(*column_of_rock, stress)), is_off)

    def test_a_state_that_never_comes_to_rest(self):
        sliding = (*box(1, 9), "Fractures/Coordinates=-1, -0.6, 1, 0.6", "Material/Density=1",
                   "Loads/Gravity=0; -1", HELD[2], "Fractures/Friction coefficient=0.3",
                   "Loads/Equilibrate=true")
        results = self.grow(*sliding, "Fractures/Contact=true", status=3)
        self.assertEqual(results.summary["contact"]["failure"]["cause"], "no_equilibrium")
        self.assertEqual(results.summary["steps"]["last"], 0)
        self.assertRegex(" ".join(results.summary["warnings"]), "Equilibrate.*in-situ state")
        self.assertRegex(self.program("case.prm", *options(sliding), status=2).stderr,
                         "Equilibrate.*do not balance")

    def test_growth_counts_from_rest_and_resumes(self):
        # At rest the crack is open under a tension of 0.5, which is too little for it to grow.
        grows = (*box(16, 193), crack(0), *HELD, "Loads/Total stress=0; 0.5; 0",
                 "Loads/Equilibrate=true", "Fractures/Pressure=0.5", "Growth/Toughness=1.2",
                 "Growth/Increment=0.5", "Output/Fields=true")
        for contact in "false", "true":
            self.grow(*grows, f"Fractures/Contact={contact}", "Growth/Max steps=1")
            results = self.grow(*grows, f"Fractures/Contact={contact}", "Growth/Max steps=2",
                                ranks=2)
            self.assertAlmostEqual(tips(results)[1][0], 2, 2)
            rows = read_rows(results.folder / "openings.csv")
            x = column(rows, "x")
            exact = (np.sqrt(4 - x**2) - 0.5 * np.sqrt(np.maximum(1 - x**2, 0))) * 1.5 / 400
            np.testing.assert_allclose(column(rows, "opening"), exact, atol=0.07 * exact.max())
            np.testing.assert_array_equal(
                column(read_rows(results.folder / "fractures.csv"), "growth_step"), [0, 1, 2])
