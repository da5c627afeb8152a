"""Bedded rock, named grids, derived stresses and the effective stiffness, against closed forms."""

import numpy as np
from numpy.testing import assert_allclose

from msxfem_tools import curves
from msxfem_tools.program import ROOT
from msxfem_tools.scales import colour_scale
from msxfem_tools.section import section
from support import ProgramTest, options

BLOCK = """subsection Mesh
  set Lower corner = 0, 0
  set Upper corner = 4, 4
  set Cells        = 8
end
subsection Material
  set Young modulus = 30e9
end
subsection Output
  set Probes = 1.2, 2.7
end
"""
CUBE = ["Dimension=3", "Mesh/Lower corner=0,0,0", "Mesh/Upper corner=4,4,4", "Mesh/Cells=4",
        "Output/Probes=1,2,3"]
SHALE = ["Material/Young modulus across=15e9", "Material/Poisson ratio across=0.2",
         "Material/Shear modulus across=6e9"]
HELD = [f"Boundary/{side}/Displacement=0" for side in ("West", "East", "South", "North")]
PLOT = ROOT / "scripts" / "plot"


def shale_compliance():
    """With the bedding across y."""
    s = np.diag([1 / 30, 1 / 15, 1 / 30, 1 / 6, 1 / 6, 2.5 / 30])
    s[0, 1] = s[1, 0] = s[1, 2] = s[2, 1] = -0.2 / 30
    s[0, 2] = s[2, 0] = -0.25 / 30
    return s / 1e9


class Site(ProgramTest):
    def setUp(self):
        super().setUp()
        self.case = self.folder / "block.prm"
        self.case.write_text(BLOCK)

    def refusal(self, *settings):
        return self.program(self.case, *options(settings), status=2).stderr


class Bedding(Site):
    def test_dip_and_dip_direction(self):
        effective = self.solve(self.case, *CUBE, *SHALE, "Material/Bedding dip=90",
                               "Upscaling/Sides=displacement", ranks=2).summary["effective"]
        assert_allclose(effective["compliance"], shale_compliance(), atol=1e-16)
        self.assertAlmostEqual(effective["poisson_ratio"]["xy"], 0.2, 6)
        self.assertAlmostEqual(effective["poisson_ratio"]["yx"], 0.1, 6)
        self.assertAlmostEqual(effective["shear_modulus"]["xz"] / 12e9, 1, 6)
        effective = self.solve(self.case, *CUBE, *SHALE, "Material/Bedding dip=30",
                               "Material/Bedding dip direction=90",
                               "Upscaling/Sides=traction").summary["effective"]
        axes = np.array([[0.5, 0, 0.75 ** 0.5], [0.75 ** 0.5, 0, -0.5]])
        assert_allclose(curves.young_modulus(np.array(effective["compliance"]), axes),
                        [15e9, 30e9], rtol=1e-6)

    def test_pore_pressure_in_a_held_plate(self):
        probe = self.solve(self.case, *SHALE, *HELD, "Material/Plane=stress",
                           "Material/Bedding angle=90", "Loads/Pore pressure=1e6"
                           ).summary["probes"][0]
        s = shale_compliance()
        along, across = np.linalg.solve(s[:2, :2], -1e6 * s[:2, :3].sum(axis=1))
        assert_allclose(probe["stress"], [across, along, 0], atol=1)
        self.assertEqual(probe["out_of_plane_stress"], 0)

    def test_out_of_plane_stress(self):
        probe = self.solve(self.case, *SHALE, "Boundary/South/Traction=0;-1e6",
                           "Boundary/North/Traction=0;1e6").summary["probes"][0]
        self.assertAlmostEqual(probe["out_of_plane_stress"] / 0.2e6, 1, 6)

    def test_refusals(self):
        self.assertRegex(self.refusal(*SHALE, "Material/Poisson ratio across=x > 2 ? 0.9 : 0.2"),
                         r"Poisson ratio across: at \([23]\.\d+, .*not positive definite")
        self.assertIn("Bedding dip", self.refusal(*CUBE, *SHALE, "Material/Bedding angle=5"))


class NamedGrids(Site):
    def test_modulus_density_and_pressure_from_one_model(self):
        (self.folder / "model.grdecl").write_text(
            "DIMENS\n1 2 1 /\nYOUNG\n10 20 /\nRHO\n2000 3000 /\nPRESSURE\n2 1 /\n")
        grids = "".join(f"subsection Grid {name}\nset Property file = model.grdecl\n"
                        f"set Property keyword = {name}\nend\n" for name in ("Young", "rho"))
        self.case.write_text(f"{BLOCK}subsection Material\n{grids}end\n")
        results = self.solve(
            self.case, "Material/Grid p0/Property file=model.grdecl",
            "Material/Grid p0/Property keyword=PRESSURE", "Material/Young modulus=1e9 * young",
            "Material/Poisson ratio=0", "Material/Density=rho", "Loads/Gravity=0;-10",
            "Loads/Pore pressure=1e5 * p0", "Boundary/South/Displacement=free;0",
            "Boundary/West/Displacement=0;free", "Boundary/East/Displacement=0;free",
            "Output/Probes=2,4")
        heave = 2 * (2e5 - 8e4) / 10e9 + 2 * (1e5 - 3e4) / 20e9
        self.assertEqual(results.summary["warnings"], [])
        again = self.solve(results.folder / "resolved.prm", output="again")
        for run in (results, again):
            self.assertAlmostEqual(run.summary["probes"][0]["displacement"][1] / heave, 1, 6)

    def test_refusals(self):
        (self.folder / "grid.txt").write_text("1 2 3 4\n")
        self.assertIn("Material/Grid k/Property cells",
                      self.refusal("Material/Grid k/Property file=grid.txt"))
        for name in ("x", "exp", "NAME"):
            self.assertIn("cannot name",
                          self.refusal(f"Material/Grid {name}/Property file=grid.txt"))


class DerivedStresses(Site):
    def test_probes_lines_and_fields(self):
        results = self.solve(self.case, *HELD, "Loads/Initial stress=-10e6; -4e6; 4e6",
                             "Loads/Initial stress out of plane=-7e6", "Loads/Pore pressure=2e6",
                             "Material/Biot coefficient=0.5", "Output/Lines=0,0,3,4; 1,1,2,1",
                             "Output/Line points=6", ranks=2)
        exact = {"principal_stress": [-3e6, -13e6], "von_mises": 75e12 ** 0.5,
                 "out_of_plane_stress": -8e6, "effective_stress": [-10e6, -4e6, 4e6],
                 "stress_change": [-1e6, -1e6, 0]}
        probe, fields = results.summary["probes"][0], results.grid("solution").data
        for name, value in exact.items():
            assert_allclose(probe[name], value, atol=2)
            assert_allclose(fields[name] - value, 0, atol=2)
        assert_allclose(probe["principal_directions"], np.array([[1, 2], [2, -1]]) / 5 ** 0.5)
        assert_allclose(fields["principal_direction_1"][0], np.array([1, 2, 0]) / 5 ** 0.5, 1e-6)
        lines = results.table("lines")
        assert_allclose(lines["distance"], [*range(6), *np.linspace(0, 1, 6)])
        assert_allclose(lines["principal_stress_2"], -13e6)
        self.assertEqual(results.summary["box"],
                         {"lower": [0, 0], "upper": [4, 4], "cells": [8, 8]})
        self.assertIn("outside the box", self.refusal("Output/Lines=0,0,5,4"))

    def test_in_3d(self):
        held = [f"Boundary/{side}/Displacement=0" for side in ("Bottom", "Top")]
        results = self.solve(self.case, *CUBE, *HELD, *held, "Loads/Initial stress=1;2;3;4;5;6")
        values, vectors = np.linalg.eigh([[1, 4, 6], [4, 2, 5], [6, 5, 3]])
        probe = results.summary["probes"][0]
        assert_allclose(probe["principal_stress"], values[::-1], atol=1e-6)
        assert_allclose(np.abs(probe["principal_directions"] @ vectors), np.eye(3)[::-1], atol=1e-6)
        self.assertAlmostEqual(probe["von_mises"], 234 ** 0.5, 6)
        plane = section(results.grid("solution"), 2.8, axis=2)
        self.assertEqual((plane.level, plane.directions), (3, [0, 1]))


class Upscaling(Site):
    def test_every_method_gives_intact_rock_back(self):
        for method in ("direct", "ms", "ims", "cg"):
            summary = self.solve(self.case, "Upscaling/Sides=displacement",
                                 "Solver/Coarsening ratio=4", f"Solver/Method={method}",
                                 "Loads/Pore pressure=1e6").summary
            assert_allclose(summary["effective"]["stiffness"],
                            [[36e9, 12e9, 0], [12e9, 36e9, 0], [0, 0, 12e9]], atol=1e5)
            self.assertRegex(summary["warnings"][0], "Pore pressure: has no effect")

    def test_refusals(self):
        for setting in ("Fractures/Contact=true", "Growth/Toughness=1e6", "Loads/Steps=2",
                        "Upscaling/Window=3,3;1,1"):
            self.assertIn(setting.split("=")[0], self.refusal("Upscaling/Sides=traction", setting))
        self.assertIn("no load reaches", self.refusal(
            "Upscaling/Sides=displacement", "Upscaling/Window=1.5,1.5;2.5,2.5",
            "Fractures/Coordinates=0.7,0.7,3.3,0.7,3.3,3.3,0.7,3.3,0.7,0.7"))
        self.assertIn("displacement or traction", self.refusal("Upscaling/Sides=periodic"))


class Pictures(Site):
    def test_formats_and_their_removal(self):
        folder = self.solve(self.case, "Upscaling/Sides=traction", "Output/Lines=0,0,4,4").folder
        self.execute(PLOT, folder, "--format", "svg")
        self.execute(PLOT, folder, "--format", "pdf", "--field", "principal_stress_1")
        self.assertIn("(GPa)", (folder / "young_modulus.svg").read_text(encoding="utf-8"))
        pdf = (folder / "field_principal_stress_1.pdf").read_bytes()
        self.assertTrue(pdf[int(pdf.split()[-2]):].startswith(b"xref"))
        self.assertIn("von_mises", self.execute(PLOT, folder, "--field", "mises", status=1).stderr)
        (folder / "stress.pdf").write_text("mine")
        self.solve(self.case, "Output/Fields=false")
        self.assertEqual({path.name for path in folder.iterdir()},
                         {"stress.pdf", "summary.json", "resolved.prm", "history.csv",
                          "openings.csv", "tips.csv", "fractures.csv"})

    def test_rigid_motion_is_not_magnified(self):
        moved = "5 - 0.01 * y + 1e-4 * x; 0.01 * x + 1e-4 * y"
        results = self.solve(self.case, *(setting[:-1] + moved for setting in HELD))
        plane = section(results.grid("solution")).without_rigid_motion()
        assert_allclose(plane.deformation(plane.grid), 1e-4 * (plane.positions() - 2), atol=1e-9)

    def test_signed_values_are_centred(self):
        scale = colour_scale(np.array([-2e6, 5e6]), "stress", "Pa")
        self.assertEqual((scale.limits, scale.label), ((-5, 5), "stress (MPa)"))
