"""The VTU files, against geometry and against the probes."""

from xml.etree import ElementTree

import numpy as np
from numpy.testing import assert_allclose

from msxfem_tools import vtu
from support import DISCS, FIELD_MAP, ONE_FRACTURE, ProgramTest, read_rows


def measures(grid):
    """The signed area or volume of each cell, in the order of the shapes."""
    edges_of = {vtu.TRIANGLE: ([1, 2], 1 / 2), vtu.QUADRILATERAL: ([1, 3], 1),
                vtu.TETRAHEDRON: ([1, 2, 3], 1 / 6), vtu.HEXAHEDRON: ([1, 3, 4], 1)}
    parts = []
    for shape in np.unique(grid.types):
        ends, share = edges_of[shape]
        corners = grid.points[grid.cells(grid.types == shape)][..., :len(ends)]
        parts.append(share * np.linalg.det(corners[:, ends] - corners[:, :1]))
    return np.concatenate(parts)


class Fields(ProgramTest):
    def assert_fills(self, grid, measure):
        assert_allclose(measures(grid).sum(), measure, rtol=1e-8)
        self.assertGreater(measures(grid).min(), -1e-12 * measure)

    def test_map_fills_the_box_and_keeps_its_digits(self):
        results = self.solve(FIELD_MAP, "Mesh/Cells=45", ranks=2)
        self.assert_fills(results.grid("solution"), 120 * 80)
        tip = [412008.3, 6654014.2, 0]
        for name in ["solution", "fractures"]:
            self.assertLess(np.linalg.norm(results.grid(name).points - tip, axis=1).min(), 1e-7)
        self.assertLess(min(np.hypot(float(row["x"]) - tip[0], float(row["y"]) - tip[1])
                            for row in read_rows(results.folder / "tips.csv")), 1e-7)
        for path in results.folder.glob("*vtu"):
            self.assertEqual(ElementTree.parse(path).getroot().tag, "VTKFile")

    def test_cells_fill_the_cube_and_patches_the_disc(self):
        results = self.solve(DISCS, "Mesh/Cells=10", "Solver/Method=direct",
                             "Fractures/Discs=4.9, 5.2, 5.1, 0.2, 0.1, 1, 1.4")
        self.assert_fills(results.grid("solution"), 1000)
        area = sum(float(row["area"]) for row in read_rows(results.folder / "openings.csv"))
        assert_allclose(area, np.pi * 1.4**2, rtol=1e-4)

    def test_fracture_opens_by_the_jump_of_the_probes(self):
        results = self.solve(ONE_FRACTURE, "Output/Probes=5, 5.09999; 5, 5.10001")
        below, above = (np.array(probe["displacement"]) for probe in results.summary["probes"])
        self.assertGreater(above[1] - below[1], 1e-3)

        def at_middle(grid, name):
            return grid.data[name][np.linalg.norm(grid.points - [5, 5.1, 0], axis=1) < 1e-9]

        faces = at_middle(results.grid("solution"), "displacement")[:, :2]
        assert_allclose(faces[faces[:, 1].argmin()], below, atol=1e-7)
        assert_allclose(faces[faces[:, 1].argmax()], above, atol=1e-7)
        fractures = results.grid("fractures")
        assert_allclose(at_middle(fractures, "opening")[0], above[1] - below[1], atol=1e-7)
        assert_allclose(at_middle(fractures, "slip")[0], above[0] - below[0], atol=1e-7)
