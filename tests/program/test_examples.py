"""The files in prm/, and the scripts that draw them."""

import numpy as np
from PIL import Image

from msxfem_tools.program import ROOT
from msxfem_tools.section import section
from support import DISCS, FIELD_MAP, ONE_FRACTURE, SIX_FRACTURES, ProgramTest, read_rows

SMALLER = {"network": ["Mesh/Cells=64"], "field_map": ["Mesh/Cells=48"],
           "discs_3d": ["Mesh/Cells=6"], "reservoir": ["Mesh/Cells=60"],
           "joint_pattern": ["Mesh/Cells=120", "Growth/Max steps=3"],
           "outcrop": ["Mesh/Cells=48"],
           "tunnel": ["Mesh/Cells=60"], "slope": ["Mesh/Cells=48"]}
PICTURES = {"displacement.png", "stress.png", "fractures.png", "slip.png", "convergence.png",
            "basis_1.png"}


class Examples(ProgramTest):
    def assert_drawn(self, folder, names):
        self.assertEqual({path.name for path in folder.glob("*.png")}, names)
        for name in names:
            with Image.open(folder / name) as image:
                pixels = np.asarray(image.convert("RGB"))
            is_coloured = np.ptp(pixels[:, :int(0.8 * pixels.shape[1])], axis=2) > 40
            self.assertGreater(is_coloured.mean(), 0.001, f"{name} is empty beside its colour bar")

    def test_every_case_converges_and_opens_or_slips(self):
        cases = sorted((ROOT / "prm").glob("*.prm"))
        self.assertIn(ONE_FRACTURE, cases)
        for case in cases:
            with self.subTest(case.name):
                results = self.solve(case, *SMALLER.get(case.stem, []), output=case.stem)
                self.assertLessEqual(results.summary["solver"]["residual"], 1e-8)
                if "effective" in results.summary:  # joints soften the rock, whose G is 12 GPa
                    self.assertTrue(0 < results.summary["effective"]["shear_modulus"]["xy"] < 11e9)
                    continue
                data = results.grid("fractures").data
                if case.stem in ("slope", "tunnel"):  # their faces stay shut
                    self.assertGreater(abs(data["slip"]).max(), 1e-3)
                    continue
                jump = "slip" if case.stem == "reservoir" else "opening"
                self.assertGreater(data[jump].mean() * (-1 if jump == "slip" else 1), 0)

    def test_the_papers_cases_run_through_fe_values(self):
        for case, ranks in [(ONE_FRACTURE, 1), (SIX_FRACTURES, 1), (SIX_FRACTURES, 2)]:
            with self.subTest(case.name, ranks=ranks):
                kernel, loop = (self.solve(case, f"Solver/Assembly={name}", output=name,
                                           ranks=ranks).summary for name in ("direct", "fe_values"))
                self.assertEqual(loop["solver"]["iterations"], kernel["solver"]["iterations"])
                self.assertAlmostEqual(loop["strain_energy"] / kernel["strain_energy"], 1, 9)
                self.assertAlmostEqual(loop["reactions"]["south"][1] / -5e6, 1, 7)

    def test_plot_in_2d(self):
        results = self.solve(ONE_FRACTURE, ranks=2)
        self.execute(ROOT / "scripts" / "plot", results.folder)
        self.assert_drawn(results.folder, PICTURES)

    def test_plot_in_3d(self):
        results = self.solve(DISCS, "Mesh/Cells=6", "Solver/Coarsening ratio=3",
                             "Output/Basis functions=5, 5, 5",
                             "Fractures/Discs=4, 5, 5, 1, 0, 0.2, 20")
        self.execute(ROOT / "scripts" / "plot", results.folder)
        self.assert_drawn(results.folder, PICTURES)
        plane = section(results.grid("solution"))
        self.assertLess(np.abs(plane.grid.points[plane.triangles, 1] - 5).max(), 1e-9)

    def test_plot_with_contact(self):
        results = self.solve(FIELD_MAP, "Mesh/Cells=36")
        self.execute(ROOT / "scripts" / "plot", results.folder)
        self.assert_drawn(results.folder, PICTURES - {"basis_1.png"} | {"state.png"})

    def test_closed_fractures_are_drawn_where_they_cross_the_section(self):
        results = self.solve(DISCS, "Mesh/Cells=6", "Fractures/Discs=4, 5, 5, 1, 0, 0, 20",
                             "Fractures/Pressure=0")
        plane = section(results.grid("solution"))
        traces = plane.closed_traces(results.grid("fractures"), 0)
        self.assertLess(np.abs(traces[:, :, 0] - 4).max(), 1e-9)
        self.assertAlmostEqual(np.abs(traces[:, 0, 1] - traces[:, 1, 1]).sum(), 10, 6)

    def test_plot_refuses_another_folder(self):
        self.assertIn("summary.json", self.execute(ROOT / "scripts" / "plot", ".", status=2).stderr)

    def test_three_iterations_improve_on_one_solve_in_the_study(self):
        self.execute(ROOT / "scripts" / "reproduce-paper", "--only", "displacements")
        folder = self.folder / "output-paper"
        self.assert_drawn(folder, {"fields_one_fracture.png", "fields_six_fractures.png"})
        errors = [float(row["e_y"]) for row in read_rows(folder / "field_errors.csv")]
        self.assertLess(errors[1], errors[0] / 2)
        self.assertLess(errors[3], errors[2] / 2)
