"""Loads that vary within a cell, against their integrals."""

from math import asin, pi, sqrt

from numpy.testing import assert_allclose

from support import ProgramTest

BLOCK = """subsection Mesh
  set Lower corner = 0, 0
  set Upper corner = 10, 10
  set Cells        = 4
end
subsection Material
  set Young modulus    = 1e3
  set Poisson ratio    = 0
  set Biot coefficient = 1
end
subsection Output
  set Fields = false
end
"""
SOLID = ["Dimension=3", "Mesh/Lower corner=0,0,0", "Mesh/Upper corner=10,10,10"]
HELD = "Boundary/South/Displacement=0"


class AbruptLoads(ProgramTest):
    def setUp(self):
        super().setUp()
        self.case = self.write("case.prm", BLOCK)

    def carried(self, *settings, **keywords):
        """The force along y on the south side."""
        return self.solve(self.case, HELD, *settings, **keywords).summary["reactions"]["south"][1]

    def test_a_thin_reservoir_compacts_by_its_thickness(self):
        self.write("layers.txt", " ".join("1" if i == 617 else "0" for i in range(1000)))
        grid = ["Material/Property file=layers.txt", "Material/Property cells=1, 1000"]
        rollers = [f"Boundary/{side}/Displacement=0; free" for side in ("West", "East")]
        solid = [f"Boundary/{side}/Displacement=0; free; 0"
                 for side in ("West", "East", "Bottom", "Top")] + SOLID + ["Output/Probes=3, 10, 3"]
        for formula, more in [("y > 6.17 && y < 6.18", rollers), ("p", grid + rollers),
                              ("p", grid + solid), ("abs(y - 5) < 0.005", solid)]:
            with self.subTest(formula):
                results = self.solve(self.case, HELD, f"Loads/Pore pressure=-100 * ({formula})",
                                     "Output/Probes=3, 10", *more)
                assert_allclose(results.summary["probes"][0]["displacement"][1], -1e-3, rtol=1e-6)

    def test_the_weight_of_any_formula(self):
        for formula, integral, tolerance in [
                ("abs(y - 3 - 0.3 * x) <= 1e-3", 0.02, 1e-6),
                ("x >= 1 & x < 1.1 & y > 6 & y < 6.3 || y - x > 9.9", 0.035, 1e-6),
                ("y < 3.1 ? 0 : y < 3.2 ? x : 0", 5, 1e-6),
                ("if(floor(10 * y) == 31, 2^-1, 0) + (ceil(x / 0.1) != 7)", 99.5, 1e-6),
                ("max(0, 1 - abs(y - 4) * 100) - min(sign(x - 0.1), 0)", 1.1, 1e-6),
                ("(x - 3)^2 + (y - 4)^2 < 0.2^2", pi * 0.04, 5e-3),
                ("abs(y - 5 - sin(x)) < 0.05", 1, 2e-2),
                ("exp(-((y - 4) / 0.01)^2)", 0.1 * sqrt(pi), 5e-3),
                ("1 + tanh((y - 4) * 100)", 120, 1e-4),
                ("1 + cos(4 * pi * x)", 100, 1e-3),
                ("atan2(1, 1) * (abs(y - 4) < 0.01)", 0.05 * pi, 1e-6)]:
            with self.subTest(formula):
                assert_allclose(self.carried(f"Loads/Body force=0; -({formula})"), integral,
                                rtol=tolerance)

    def test_cut_cells_and_tips(self):
        layer = "Loads/Body force=0; -(abs(y - 5.5 - 0.1 * x) < 0.01)"
        self.write("trace.csv", "3.1, 2.2, 5.6, 6.1\n")
        assert_allclose(self.carried(layer, "Fractures/File=trace.csv", ranks=2), 0.2, rtol=1e-4)
        self.write("panel.obj", "v 3 2 2\nv 3 2 8\nv 5.6 6.1 8\nv 5.6 6.1 2\nf 1 2 3 4\n")
        assert_allclose(self.carried(layer + "; 0", *SOLID, "Fractures/File=panel.obj"), 2,
                        rtol=1e-3)

    def test_map_coordinates(self):
        assert_allclose(self.carried("Mesh/Lower corner=500000, 6000000",
                                     "Mesh/Upper corner=500010, 6000010",
                                     "Loads/Body force=0; -(abs(y - 6000003 - 0.3 * (x - 500000)) "
                                     "< 1e-2)"), 0.2, rtol=1e-5)

    def test_narrow_loads_on_surfaces(self):
        self.write("trace.csv", "-1, 5.7, 11, 6.9\n")
        self.write("panel.obj", "v -1 5.7 -1\nv -1 5.7 11\nv 11 6.9 11\nv 11 6.9 -1\nf 1 2 3 4\n")
        strip = "(x > 3.3 && x < 3.4)"
        cut = ["Boundary/North/Displacement=0", f"Fractures/Pressure={strip}"]
        for settings, force in [
                ([f"Boundary/North/Traction=0; -{strip}"], 0.1),
                (SOLID + [f"Boundary/North/Traction=0; -{strip} * (z < 0.2); 0"], 0.02),
                (SOLID + ["Boundary/North/Traction=0; -((x - 3)^2 + (z - 4)^2 < 0.04); 0"],
                 0.04 * pi),
                (["Mesh/Ground level=7 + 0.2 * x", f"Loads/Ground pressure={strip}"], 0.1),
                (["Cavities/Circles=4, 6, 2", f"Cavities/Pressure={strip} * (y < 6)"], 0.1),
                (cut + ["Fractures/File=trace.csv"], 0.1),
                (SOLID + cut + ["Fractures/File=panel.obj"], 1)]:
            with self.subTest(settings[-1]):
                assert_allclose(self.carried(*settings), force,
                                rtol=2e-2 if "^2" in settings[-1] else 1e-5)

    def test_the_factor_of_a_narrow_pressure_beside_a_tip(self):
        # By the weight function of a crack from -1 to 1, for a pressure from a to b.
        self.write("trace.csv", "-1, 0.013, 1, 0.013\n")
        for a, b in [(0.71, 0.72), (0.83, 0.84)]:
            results = self.solve(self.case, "Mesh/Lower corner=-6.02,-6", "Mesh/Upper corner=6,6",
                                 "Mesh/Cells=181", "Fractures/File=trace.csv",
                                 f"Fractures/Pressure=(x > {a} && x < {b})")
            exact = (asin(b) - asin(a) - sqrt(1 - b * b) + sqrt(1 - a * a)) / sqrt(pi)
            assert_allclose(max(results.table("tips")["KI"]), exact, rtol=0.03)
