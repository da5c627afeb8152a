"""The keys of the state at depth, constants, grids in a part of the box, and sets of fractures."""

import numpy as np

from support import ProgramTest, options, read_rows

E, NU, BIOT = 2.5e10, 0.25, 0.8
CONFINED = E * (1 - NU) / ((1 + NU) * (1 - 2 * NU))

# A column that can only move up and down.
COLUMN = f"""
subsection Mesh
  set Lower corner = 0, 0
  set Upper corner = 10, 10
  set Cells        = 10
end
subsection Material
  set Young modulus = {E}
  set Poisson ratio = {NU}
end
subsection Boundary
  subsection West
    set Displacement = 0; free
  end
  subsection East
    set Displacement = 0; free
  end
  subsection South
    set Displacement = free; 0
  end
end
subsection Output
  set Fields = false
  set Probes = 5, 10; 2.5, 1.5
end
"""
IN_3D = ("Dimension=3", "Mesh/Lower corner=0,0,0", "Mesh/Upper corner=10,10,10", "Mesh/Cells=5",
         "Boundary/West/Displacement=0; free; free", "Boundary/East/Displacement=0; free; free",
         "Boundary/South/Displacement=free; 0; free", "Boundary/North/Displacement=free; 0; free",
         "Boundary/Bottom/Displacement=free; free; 0", "Output/Probes=5,5,10; 3,3,1")
DEEP = ("Loads/Total stress=-50e6; -85e6; 0", "Loads/Initial pressure=30e6",
        f"Material/Biot coefficient={BIOT}", "Boundary/North/Traction=0; -85e6")
CONTACT = ("Fractures/Coordinates=2, 4.3, 8, 4.3", "Fractures/Contact=true")


class ColumnTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.case = self.write("column.prm", COLUMN)

    def run_case(self, *settings, **keywords):
        return self.solve(self.case, "Solver/Method=direct", *settings, **keywords)

    def assert_close(self, value, expected, scale=None):
        np.testing.assert_allclose(value, expected, rtol=0,
                                   atol=1e-7 * (scale or np.abs(expected).max()))

    def assert_refused(self, settings, *words):
        with self.subTest(settings):
            message = self.program(self.case, *options(settings), status=2).stderr
            for word in words:
                self.assertIn(word, message)

    def assert_warned(self, settings, word):
        with self.subTest(settings):
            self.assertIn(word, " ".join(self.run_case(*settings).summary["warnings"]))


class StateAtDepth(ColumnTest):
    def test_rock_faults_and_unexcavated_walls_are_at_rest(self):
        results = self.run_case(*DEEP, *CONTACT, "Cavities/Circles=5, 7.5, 1.2",
                                "Cavities/Release=0", ranks=2)
        probe = results.summary["probes"][1]
        self.assert_close(probe["displacement"], [0, 0], scale=0.1)
        self.assert_close(probe["stress_change"], [0, 0, 0], scale=1e9)
        self.assert_close(probe["effective_stress"], [-26e6, -61e6, 0], scale=1e9)
        self.assert_close(probe["out_of_plane_stress"], NU * (-26e6 - 61e6) - 24e6, scale=1e9)
        self.assert_close(results.table("openings")["normal_traction"], -55e6, scale=1e9)

    def test_depletion_compacts_and_the_resolved_file_repeats_it(self):
        results = self.run_case(*DEEP, "Loads/Pore pressure=20e6",
                                "Loads/Initial stress out of plane=-60e6")
        again = self.solve(results.folder / "resolved.prm", output="again")
        path = BIOT * 10e6 * (1 - 2 * NU) / (1 - NU)
        for summary in results.summary, again.summary:
            top, inside = summary["probes"]
            self.assert_close(top["displacement"][1], -BIOT * 10e6 * 10 / CONFINED)
            self.assert_close(inside["stress_change"], [path, 0, 0])
            self.assert_close(inside["effective_stress"][1], -85e6 + BIOT * 20e6)
            self.assert_close(inside["out_of_plane_stress"], -60e6 + path)
            self.assertEqual(summary["warnings"], [])

    def test_depletion_in_3d(self):
        top, inside = self.run_case(
            *IN_3D, "Loads/Total stress=-50e6; -60e6; -85e6; 0; 0; 0", "Loads/Pore pressure=20e6",
            "Loads/Initial pressure=30e6", "Boundary/Top/Traction=0; 0; -85e6").summary["probes"]
        self.assert_close(top["displacement"][2], -10e6 * 10 / CONFINED)
        self.assert_close(inside["stress"][:3], [-50e6 + 20e6 / 3, -60e6 + 20e6 / 3, -85e6])

    def test_a_free_bedded_plate_shrinks_by_its_compliance(self):
        results = self.run_case(
            *DEEP, "Loads/Pore pressure=20e6", "Material/Plane=stress",
            "Material/Young modulus across=1e10", "Material/Poisson ratio across=0.2",
            "Material/Shear modulus across=4e9", "Boundary/East/Displacement=free",
            "Boundary/East/Traction=-50e6; 0")
        self.assert_close(results.summary["probes"][0]["displacement"],
                          -BIOT * 10e6 * np.array([5 * (1 - NU - 0.2) / E, 10 * (1e-10 - 0.4 / E)]))

    def test_the_zeros_of_an_old_resolved_file_are_no_initial_stress(self):
        self.assert_warned([*DEEP, "Loads/Initial stress=0", "Loads/Pore pressure=0"],
                           "whole pressure")

    def test_equilibrate_needs_a_load_at_the_start(self):
        self.assert_warned(["Loads/Equilibrate=true", "Boundary/North/Traction=0; -t"],
                           "Equilibrate: has no effect")

    def test_bad_combinations_are_refused_by_name(self):
        dry, rest = "Loads/Initial stress=-1; -1; 0", "Loads/Equilibrate=true"
        self.assert_refused([dry, DEEP[0]], "Total stress", "Initial stress")
        self.assert_refused([dry, DEEP[1]], "Initial pressure", "Initial stress")
        self.assert_refused([rest, "Upscaling/Sides=traction"], "Equilibrate", "Sides")
        self.assert_refused([rest, "Cavities/Circles=5, 5, 2"], "Equilibrate", "Total stress")
        self.assert_refused([rest, "Loads/Body force=0; 1/t"], "Body force", "in-situ")
        self.assert_refused(["Loads/Initial pressure=t"], "Initial pressure", "uses t")


class ConstantsAndGrids(ColumnTest):
    def test_a_named_layer_within_a_cell_acts_with_its_true_size(self):
        self.case.write_text(COLUMN + "set Constants = h = 0.01, drop = -1e6\n"
                             "set Constants = dp = drop * (abs(y - 4.37) < h / 2)\n")
        results = self.run_case("Loads/Pore pressure=dp", "Constants=H=0.02")
        again = self.solve(results.folder / "resolved.prm", output="again")
        for summary in results.summary, again.summary:
            self.assert_close(summary["probes"][0]["displacement"][1], -1e6 * 0.02 / CONFINED)
            self.assertEqual(summary["warnings"], [])

    def grid(self, **keys):
        self.write("drop.txt", "-1e6 -3e6\n")
        keys = {"Property_file": "drop.txt", "Property_cells": "1, 2", **keys}
        return ["Loads/Pore pressure=dp", *(f"Material/Grid dp/{k}={v}" for k, v in keys.items())]

    def test_a_grid_acts_exactly_up_to_its_corners(self):
        for lower, upper, integral in [(4.31, 4.37, -2e6 * 0.06 - 5e3 * 9.94),
                                       (-3, 2.5, -3e6 * 2.5 - 5e3 * 7.5)]:
            results = self.run_case("Constants=rest = -5e3", *self.grid(
                Lower_corner=f"0, {lower}", Upper_corner=f"12, {upper}", Outside_value="rest"))
            self.assert_close(results.summary["probes"][0]["displacement"][1], integral / CONFINED)

    def test_a_grid_in_3d_pushes_on_the_sides_by_its_volume(self):
        # Between held sides, the mean stress along an axis is the mean pore stress.
        results = self.run_case(
            *IN_3D, "Material/Poisson ratio=0", "Boundary/Top/Displacement=free; free; 0",
            *self.grid(Property_cells="2, 1, 1", Lower_corner="1.3, 2.9, 4.1",
                       Upper_corner="4.3, 7.4, 4.6", Outside_value=0), ranks=2)
        self.assert_close(results.summary["reactions"]["top"][2], 2e6 * 3 * 4.5 * 0.5 / 10)

    def test_a_raster_keeps_its_place(self):
        self.write("map.asc", "ncols 1\nnrows 2\nxllcorner -1\nyllcorner -15\ncellsize 12\n"
                   "-1e6\n-7e6\n")
        results = self.run_case(*self.grid(Property_file="map.asc", Outside_value=0))
        self.assert_close(results.summary["probes"][0]["displacement"][1], -9e6 / CONFINED)

    def test_bad_grids_are_refused(self):
        self.assert_refused(self.grid(Lower_corner="0, 1"), "Upper corner")
        self.assert_refused(self.grid(Lower_corner="0, 1", Upper_corner="9, 2"), "Outside value")
        self.assert_refused(self.grid(Lower_corner="0, 3", Upper_corner="9, 2"), "no extent in y")
        self.assert_refused(self.grid(Lower_corner="0, 11", Upper_corner="9, 12", Outside_value=0),
                            "outside the box")
        self.assert_warned(self.grid(Outside_value=0), "no effect without Lower corner")


def network(**keys):
    return [f"Fractures/Random network/{key}={value}" for key, value in keys.items()]


class JointsAndSets(ColumnTest):
    def test_a_law_needs_its_partners(self):
        self.assert_refused([*CONTACT, "Fractures/Residual friction=0.4"], "Weakening distance")
        self.assert_refused([*CONTACT, "Fractures/Weakening distance=1"], "Residual friction")
        self.assert_refused([*CONTACT, "Fractures/Maximum closure=1"], "Normal stiffness")
        self.assert_refused([CONTACT[0], "Fractures/Tensile strength=1"], "Contact")
        self.assert_refused([CONTACT[1], *network(Count="1; 1", Minimum_length=2,
                                                  Normal_stiffness="1e9;", Maximum_closure=1)],
                            "set 2", "Normal stiffness")
        self.assert_refused(network(Count="1; 1; 1", Minimum_length=2, Pressure="1; 2"), "2 values")
        self.assert_warned([*DEEP, *CONTACT, "Fractures/Maximum dilation=1"], "Dilation angle")
        self.assert_warned([*DEEP, *CONTACT, "Fractures/Friction coefficient=100",
                            "Fractures/Residual friction=30", "Fractures/Weakening distance=1"],
                           "looks like an angle")

    def test_the_density_is_that_within_the_box(self):
        # Each of these reaches right across the box.
        stiff = {"Normal_stiffness": 1e10, "Shear_stiffness": 1e10, "Minimum_length": 40}
        for settings in (network(Count="2; 1", Orientation="0; 90", **stiff),
                         [*IN_3D, *network(Count="2; 1", Dip="0; 90", **stiff)]):
            drawn = self.run_case(*settings).summary["network"]
            self.assertEqual([one["count"] for one in drawn["sets"]], [2, 1])
            self.assert_close([one["density"] for one in drawn["sets"]], [0.2, 0.1])
            self.assert_close(drawn["density"], 0.3)

    def test_each_set_has_its_own_stiffness(self):
        results = self.run_case("Boundary/North/Traction=0; 1e6", "Fractures/Shear stiffness=1e10",
                                "Fractures/Normal stiffness=4e9",
                                *network(Count="2; 1", Orientation=0, Minimum_length=40,
                                         Normal_stiffness="1e9;", Pressure="; 3e6"))
        self.assert_close(results.summary["probes"][0]["displacement"][1],
                          1e7 / CONFINED + 2 * 1e6 / 1e9 + 4e6 / 4e9)

    def test_the_written_network_gives_the_same_result(self):
        laws = network(Friction_coefficient="0.7; tan(pi / 6)", Residual_friction="0.6;",
                       Weakening_distance="1;", Normal_stiffness=1e11, Maximum_closure="; 0.01",
                       Dilation_angle=3, Maximum_dilation=0.01, Tensile_strength="; 1e3")
        for model, keys, ranks in [([*DEEP, CONTACT[1]], laws, 1), (IN_3D, [], 2)]:
            first = self.run_case(*model, *keys, *network(Count="2; 1", Minimum_length=4,
                                                          Pressure="40e6; 35e6"), ranks=ranks)
            rows = read_rows(first.folder / "random_network.csv")
            self.assertEqual({(row["id"], row["set"], float(row["pressure"])) for row in rows},
                             {("1", "1", 40e6), ("2", "1", 40e6), ("3", "2", 35e6)})
            again = self.run_case(*model, "Fractures/File=output/random_network.csv",
                                  output="again", ranks=ranks)
            self.assertGreater(first.summary["strain_energy"], 0)
            self.assert_close(again.summary["strain_energy"], first.summary["strain_energy"])
            self.assertNotIn("column", " ".join(again.summary["warnings"]))

    def test_runs_of_several_steps_describe_their_files(self):
        self.write("joint.csv", "2, 4.3, 8, 4.3\n")
        for setting in "Loads/Steps=2", "Upscaling/Sides=displacement":
            folder = self.run_case("Fractures/File=joint.csv", setting).folder
            self.assertIn("# Contents of Fractures/File = 15 bytes",
                          (folder / "resolved.prm").read_text())
