"""Cavities and the ground from a parameter file, against closed forms."""

import json

import numpy as np
from numpy.testing import assert_allclose

from msxfem_tools.section import section
from support import ProgramTest, options, read_rows

BLOCK = """subsection Mesh
  set Lower corner = 0, 0
  set Upper corner = 10, 10
  set Cells        = 20
end
subsection Material
  set Young modulus = 1e9
end
"""
HEAVY = ["Material/Density=100", "Loads/Gravity=0; -1", "Boundary/South/Displacement=0"]
SOLID = ["Dimension=3", "Mesh/Lower corner=0,0,0", "Mesh/Upper corner=10,10,10", "Mesh/Cells=7",
         "Material/Density=100", "Loads/Gravity=0; 0; -1", "Boundary/Bottom/Displacement=0"]
CLAMPED = [f"Boundary/{side}/Displacement=0" for side in ("West", "East", "South", "North")]
TETRAHEDRON = "v 2 2 2\nv 8 2 2\nv 2 8 2\nv 2 2 8\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n"


class Cavities(ProgramTest):
    def setUp(self):
        super().setUp()
        self.case = self.write("case.prm", BLOCK)

    def rock(self, *settings, **keywords):
        """The area or volume that the support carries."""
        reactions = self.solve(self.case, *settings, **keywords).summary["reactions"]
        return reactions.get("bottom", reactions["south"])[-1] / 100

    def errors(self, *settings, status=0):
        return self.program(self.case, *options(settings), status=status).stderr

    def test_outlines_and_a_profile_from_files(self):
        self.write("lines.csv", "x1,y1,x2,y2\n2,2,6,2\n2,5,6,2\n2,2,2,5\n")
        self.write("ground.csv", "x,y\n11,9\n7,9\n7,6\n-1,6\n")
        self.assertAlmostEqual(self.rock(*HEAVY, "Cavities/File=lines.csv",
                                         "Mesh/Ground file=ground.csv", ranks=2), 69 - 6, 5)

    def test_a_long_outline_of_two_plain_columns(self):
        angles = np.linspace(0, 2 * np.pi, 200_000, endpoint=False)
        points = 5 + 3 * np.column_stack([np.cos(angles), np.sin(angles)])
        np.savetxt(self.folder / "ring.txt", points)
        self.assertAlmostEqual(self.rock(*HEAVY, "Cavities/File=ring.txt"), 100 - 9 * np.pi, 1)
        points[[70_000, 150_000]] = points[[150_000, 70_000]]
        np.savetxt(self.folder / "ring.txt", points)
        self.assertIn("after corners 70000 and 150001",
                      self.errors("Cavities/File=ring.txt", status=2))

    def test_a_saw_blade_keeps_its_teeth(self):
        teeth = [(2 + k / 200, 5 + 0.1 * (k % 2)) for k in range(1201)]
        np.savetxt(self.folder / "saw.txt", [*teeth, (8, 2.1), (2, 2.1)])
        self.assertAlmostEqual(self.rock(*HEAVY, "Cavities/File=saw.txt"), 100 - 6 * 2.95, 4)

    def test_a_polygon_of_a_map_has_its_own_pressure(self):
        ring = [[1000.3, 2], [1006, 2], [1006, 5.1], [1000.3, 5.1], [1000.3, 2]]
        self.write("map.geojson", json.dumps({"type": "FeatureCollection", "features": [
            {"type": "Feature", "properties": {"pressure": 50},
             "geometry": {"type": "Polygon", "coordinates": [ring]}}]}))
        try:
            summary = self.solve(self.case, "Mesh/Lower corner=1001,0", "Mesh/Upper corner=1011,10",
                                 "Cavities/File=map.geojson",
                                 "Boundary/East/Displacement=0").summary
        except AssertionError as failure:
            if "GDAL" in str(failure):
                self.skipTest("built without GDAL")
            raise
        assert_allclose(summary["reactions"]["east"], [-50 * 3.1, 0], atol=1e-4)

    def test_a_surface_and_a_raster_from_files(self):
        self.write("cavern.obj", TETRAHEDRON)
        rows = [" ".join(str(8 + 0.1 * x + 0.05 * y) for x in (1.25, 3.75, 6.25, 8.75))
                for y in (8.75, 6.25, 3.75, 1.25)]
        self.write("ground.asc", "ncols 4\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 2.5\n"
                   + "\n".join(rows))
        self.assertAlmostEqual(self.rock(*SOLID, "Cavities/File=cavern.obj",
                                         "Mesh/Ground file=ground.asc"), 875 - 36, 4)

    def test_the_output_has_rock_only(self):
        results = self.solve(self.case, *HEAVY, "Mesh/Ground level=7.1", "Cavities/Circles=5,4,2",
                             "Output/Lines=5.1,0.5,5.1,9.5", "Output/Line points=10",
                             "Material/Young modulus=1e9 * sqrt(7.1 - y)", ranks=2)
        self.assertAlmostEqual(section(results.grid("solution")).areas().sum(), 71 - 4 * np.pi, 6)
        self.assertEqual([row["stress_yy"] != "nan"
                          for row in read_rows(results.folder / "lines.csv")],
                         [y < 2 or 6 < y < 7.1 for y in np.arange(0.5, 10)])

    def test_water_on_the_ground_gives_a_uniform_stress(self):
        sides = ["Boundary/West/Displacement=0; free", "Boundary/South/Displacement=free; 0",
                 "Boundary/East/Traction=-7; 0"]
        probe = self.solve(self.case, *sides, "Mesh/Ground level=6 + sin(x)", "Output/Probes=0,6",
                           "Loads/Ground pressure=7").summary["probes"][0]
        assert_allclose(probe["stress"], [-7, -7, 0], atol=1e-4)

    def test_excavation_in_a_later_step(self):
        tunnel = [*CLAMPED, "Cavities/Circles=5,5,2", "Loads/Initial stress=-1e6; -2e6; 0",
                  "Cavities/Pressure=3e5"]
        whole = self.solve(self.case, *tunnel).summary["strain_energy"]
        staged = self.solve(self.case, *tunnel, "Loads/Steps=4", "Cavities/Excavation step=3",
                            "Cavities/Release=t", output="staged")
        assert_allclose([float(row["strain_energy"]) / whole
                         for row in read_rows(staged.folder / "steps.csv")],
                        [0, 0, 0.75 ** 2, 1], atol=1e-7)

    def test_a_hole_softens_the_rock_by_the_dilute_limit(self):
        # In plane stress, E / E0 = 1 / (1 + 3 p) for the porosity p.
        stiffness = self.solve(self.case, "Mesh/Cells=200", "Cavities/Circles=5,5,0.4",
                               "Material/Plane=stress", "Upscaling/Sides=traction"
                               ).summary["effective"]["stiffness"]
        assert_allclose(1e9 * np.linalg.inv(stiffness)[0, 0] - 1, 3 * np.pi * 0.0016, rtol=0.06)

    def test_a_growing_tip_ends_on_a_wall(self):
        summary = self.solve(self.case, *CLAMPED, "Mesh/Cells=41", "Cavities/Circles=2,5,1; 8,5,1",
                             "Fractures/Coordinates=4.4,5,5.6,5", "Fractures/Pressure=1e6",
                             "Growth/Toughness=1e5").summary
        self.assertEqual((summary["growth"]["stopped"], summary["tips"]), ("arrested", []))
        self.assertAlmostEqual(summary["growth"]["length"], 2.8, delta=0.02)

    def test_a_loose_wedge_is_named(self):
        self.assertRegex(self.errors(*CLAMPED, "Cavities/Coordinates=3,3,7,3,7,5,3,5",
                                     "Cavities/Pressure=0", "Fractures/Coordinates=4,5,5,8,6,5"),
                         r"Wedges .*: 1\. .* 3 round \(5 6\)")

    def test_input_without_effect(self):
        errors = self.errors(*HEAVY, "Cavities/Circles=20,5,1; 5,3,0.3", "Mesh/Ground level=8",
                             "Boundary/North/Traction=0; -1")
        for words in ("no effect.*circle 1", "too small.*circle 2", "North: has no effect"):
            self.assertRegex(errors, words)

    def test_refusals(self):
        self.write("open.obj", TETRAHEDRON.removesuffix("f 2 3 4\n"))
        self.write("short.csv", "x,y\n0,5\n9,5\n")
        for words, settings in {
                "Probes.*no rock": ["Cavities/Circles=5,5,2", "Output/Probes=5,6"],
                "Basis functions.*no rock": ["Mesh/Ground level=3", "Output/Basis functions=5,10"],
                "circle 2.*radius": ["Cavities/Circles=5,5,2; 1,1,0"],
                "Spheres.*Dimension": ["Cavities/Spheres=5,5,5,1"],
                "Coordinates.*crosses itself": ["Cavities/Coordinates=1,1,4,4,4,1,1,4"],
                "open.obj.*not closed": [*SOLID, "Cavities/File=open.obj"],
                "Ground level.*cannot depend": ["Mesh/Ground level=5 + y"],
                "no rock in the box": ["Mesh/Ground level=-1"],
                "short.csv.*does not cover": ["Mesh/Ground file=short.csv"],
                "no load step 2": ["Cavities/Circles=5,5,2", "Cavities/Excavation step=2"]}.items():
            with self.subTest(words):
                self.assertRegex(self.errors(*settings, status=2), words)
