"""A stiffness in the wrong unit gets a warning, and rigid motion gets none."""

from support import ProgramTest

COLUMN = """subsection Mesh
  set Lower corner = 0, 0
  set Upper corner = 10, 10
  set Cells = 20
end
subsection Material
  set Young modulus = 30e9
end
subsection Boundary
  subsection South
    set Displacement = 0; 0
  end
  subsection North
    set Traction = 0; 5e5
  end
end
"""


class LargeDeformation(ProgramTest):
    def warnings(self, *settings, **keywords):
        (self.folder / "column.prm").write_text(COLUMN)
        results = self.solve("column.prm", "Solver/Method=direct", *settings, **keywords)
        return " ".join(results.summary["warnings"])

    def test_a_modulus_in_gigapascals(self):
        self.assertIn("in 100% of the rock", self.warnings("Material/Young modulus=30", ranks=2))

    def test_one_layer_in_megapascals(self):
        self.assertIn("in 5% of the rock",
                      self.warnings("Material/Young modulus=y > 9.5 ? 30e3 : 30e9"))

    def test_a_joint_in_gigapascals(self):
        self.assertIn("displaced by 5e+04", self.warnings(
            "Fractures/Coordinates=0, 5.2, 10, 5.2", "Fractures/Normal stiffness=10",
            "Fractures/Shear stiffness=1e9"))

    def test_rigid_motion(self):
        self.assertEqual(self.warnings("Boundary/South/Displacement=1000; 1000 + 0.5 * x"), "")

    def test_a_percent_of_strain_round_a_crack(self):
        self.assertEqual(self.warnings("Material/Young modulus=5e7",
                                       "Fractures/Coordinates=3.2, 5.25, 6.8, 5.25"), "")
