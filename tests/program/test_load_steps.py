"""Load steps and contact, as the program's user meets them."""

import re

from msxfem_tools import vtu
from msxfem_tools.program import ROOT
from support import ProgramTest, options, read_rows

# A block on a level joint, under a unit compression and with a shear modulus of one.
BLOCK = """
subsection Mesh
  set Lower corner = 0, 0
  set Upper corner = 1, 1
  set Cells        = 9
end
subsection Material
  set Young modulus = 2
  set Poisson ratio = 0
end
subsection Fractures
  set File = joint.csv
end
subsection Loads
  set Initial stress = 0; -1; 0
end
subsection Boundary
  subsection South
    set Displacement = 0; 0
  end
  subsection North
    set Traction = 0; -1
  end
end
"""
CONTACT = ("Fractures/Contact=true", "Fractures/Friction coefficient=0.5")


class LoadSteps(ProgramTest):
    def setUp(self):
        super().setUp()
        self.case = self.folder / "block.prm"
        self.case.write_text(BLOCK)
        self.write_joint("", "")

    def write_joint(self, header, values):
        (self.folder / "joint.csv").write_text(f"x1,y1,x2,y2{header}\n0,0.43,1,0.43{values}\n")

    def sheared(self, distance):
        return (f"Boundary/North/Displacement={distance}; 0", "Boundary/North/Traction=",
                "Boundary/West/Displacement=free; 0", "Boundary/East/Displacement=free; 0")

    def assert_shear(self, results, exact):
        for row in read_rows(results.folder / "openings.csv"):
            self.assertAlmostEqual(float(row["shear_traction"]), exact, 5)
            self.assertAlmostEqual(float(row["normal_traction"]), -1, 5)
            self.assertAlmostEqual(float(row["slip_tendency"]), exact, 5)
            self.assertEqual(row["state"], "slip")

    def test_slip_is_remembered_and_each_step_is_stored(self):
        for ranks in 1, 2:
            results = self.solve(self.case, *CONTACT, *self.sheared("t < 1 ? 4*t : 1.1"),
                                 "Fractures/Shear stiffness=10", "Loads/Steps=4", ranks=ranks)
            rows = read_rows(results.folder / "steps.csv")
            self.assertEqual([float(row["t"]) for row in rows], [0.25, 0.5, 0.75, 1])
            for row, force in zip(rows, [0.5, 0.5, 0.5, -0.5]):
                self.assertAlmostEqual(float(row["reaction_north_x"]), force, 5)
            files = re.findall(r'file="(.*?)"', (results.folder / "fractures.pvd").read_text())
            for name, slip in zip(files, [0.5, 1.5, 2.5, 1.6], strict=True):
                self.assertAlmostEqual(vtu.read(results.folder / name).data["slip"].mean(), slip, 5)

        results = self.solve(self.case, "Fractures/Normal stiffness=1",
                             "Fractures/Shear stiffness=1")
        self.assertEqual([path.name for path in results.folder.rglob("*")
                          if re.search(r"steps\.csv|\.pvd|_000", path.name)], [])

    def test_linear_steps_and_tractions_of_joints(self):
        results = self.solve(self.case, "Loads/Initial stress=", "Boundary/North/Traction=0; -3*t",
                             "Fractures/Normal stiffness=4", "Fractures/Shear stiffness=4",
                             "Loads/Steps=3", "Output/Probes=0.5, 1")
        for step, row in enumerate(read_rows(results.folder / "steps.csv"), 1):
            self.assertAlmostEqual(float(row["probe_1_y"]), -step * (1 / 2 + 1 / 4), 6)
        for row in read_rows(results.folder / "steps" / "openings_0002.csv"):
            self.assertAlmostEqual(float(row["normal_traction"]), -2, 5)

    def test_friction_and_cohesion_from_columns(self):
        self.write_joint(",Friction coefficient,c", ",0.3,0.1")
        self.assert_shear(self.solve(self.case, "Fractures/Contact=true", *self.sheared(2),
                                     "Fractures/Cohesion column=c"), 0.4)
        self.write_joint(",friction_coefficient", ",-0.3")
        run = self.program(self.case, *options(["Fractures/Contact=true"]), status=2)
        self.assertRegex(run.stderr, r"joint.csv, line 2.*friction")

    def test_a_block_that_slides_off_leaves_the_last_state_in_balance(self):
        results = self.solve(self.case, *CONTACT, "Boundary/North/Traction=0.4*t; -1",
                             "Fractures/Friction coefficient=0.25", "Loads/Steps=4", status=3)
        summary = results.summary
        self.assertFalse(summary["solver"]["converged"])
        self.assertEqual(summary["steps"], {"count": 4, "last": 2})
        failure = summary["contact"]["failure"]
        self.assertAlmostEqual(summary["reactions"]["south"][0],
                               -0.2 - 0.1 * failure["load_fraction"], 6)
        self.assertEqual(failure["cause"], "no_equilibrium")
        self.assertAlmostEqual(failure["load_fraction"], 0.5, delta=0.04)
        self.assertAlmostEqual(failure["block"][1], 0.715)
        self.assertEqual(len(read_rows(results.folder / "steps.csv")), 2)

    def test_warnings_without_contact(self):
        warnings = " ".join(self.solve(self.case, CONTACT[1], "Fractures/Normal stiffness=4",
                                       "Fractures/Shear stiffness=4").summary["warnings"])
        self.assertRegex(warnings, "Friction coefficient.*Contact")
        self.assertRegex(warnings, "balance")
        self.assertRegex(warnings, "overlap.*Contact")

    def test_refusals(self):
        for setting, message in [("Solver/Method=ims", "Contact"),
                                 ("Output/Export system=true", "Contact"),
                                 ("Material/Young modulus=1 + t", "Young modulus"),
                                 ("Fractures/Dilation angle=90", "Dilation angle"),
                                 ("Loads/Steps=0", "Steps")]:
            with self.subTest(setting):
                run = self.program(self.case, *options([*CONTACT, setting]), status=2)
                self.assertIn(message, run.stderr)

    def test_the_reservoir_starts_at_rest(self):
        results = self.solve(ROOT / "prm" / "reservoir.prm", "Mesh/Cells=60", "Constants=dp=0")
        for probe in results.summary["probes"]:
            self.assertLess(max(map(abs, probe["displacement"])), 1e-6)
        self.assertAlmostEqual(results.summary["probes"][0]["stress"][1] / -82.6e6, 1, 6)
