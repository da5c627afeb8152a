"""Load steps that are interrupted go on, and leave the tables of a run that was not."""

import numpy as np

from support import ProgramTest, options, read_rows
from test_growth import column
from test_load_steps import BLOCK, CONTACT
from test_stored_results import kill_at, listed_steps

N = 60
T = np.arange(1, N + 1) / N

# The top goes out to 3 and back to 0. The rock takes 0.5 of that, and the joint the rest.
TOP = 3 - 6 * np.abs(T - 0.5)
SLIP = np.where(T <= 0.5, np.maximum(TOP - 0.5, 0), np.minimum(TOP + 0.5, 2.5))
SHEARED = (*CONTACT, f"Loads/Steps={N}", "Boundary/North/Displacement=3 - 6 * abs(t - 0.5); 0",
           "Boundary/North/Traction=", "Boundary/West/Displacement=free; 0",
           "Boundary/East/Displacement=free; 0", "Output/Probes=0.5, 1; 0.5, 0.9")


class ResumedSteps(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("block.prm", BLOCK)
        self.write("joint.csv", "x1,y1,x2,y2\n0,0.43,1,0.43\n")
        self.output = self.folder / "output"

    def interrupt(self, *settings):
        kill_at("Load step 33 ", self.folder, "block.prm", *options([*SHEARED, *settings]))
        self.assertTrue(any(self.output.rglob("steps.checkpoint")))

    def go_on(self, *settings, **keywords):
        return self.program("block.prm", *options([*SHEARED, *settings]), **keywords).stdout

    def assert_whole(self):
        rows = read_rows(self.output / "fractures.csv")
        np.testing.assert_allclose(column(rows, "t"), T)
        np.testing.assert_allclose(column(rows, "mean_slip"), SLIP, atol=1e-4)
        rows = read_rows(self.output / "steps.csv")
        np.testing.assert_allclose(column(rows, "reaction_north_x"), TOP - SLIP, atol=1e-4)
        self.assertEqual(list(self.output.rglob("*.checkpoint")), [])
        self.assertFalse((self.output / "unfinished").exists())

    def test_on_other_ranks_and_beside_earlier_results(self):
        for _ in "fresh", "beside the first":
            self.interrupt()
            self.assertRegex(self.go_on(ranks=2), r"Going on from load step [3-5]\d")
            self.assert_whole()
            self.assertEqual(listed_steps(self.output), list(range(1, N + 1)))

    def test_other_output_keys_do_not_start_it_again(self):
        self.interrupt("Output/Fields=false")
        log = self.go_on("Output/Probes=0.5, 1; 0.5, 0; 0.2, 1", "Output/Lines=0.5, 0, 0.5, 1")
        self.assertIn("Going on", log)
        self.assert_whole()
        rows = read_rows(self.output / "steps.csv")
        np.testing.assert_allclose(column(rows, "probe_1_x"), TOP, atol=1e-6)
        for name, last in ("probe_2_x", 0), ("probe_3_x", TOP[-2]):
            self.assertTrue(np.isnan(column(rows, name)[:32]).all())
            self.assertAlmostEqual(column(rows, name)[-2], last)
        steps = listed_steps(self.output)
        self.assertEqual(steps, list(range(steps[0], N + 1)))
        self.assertGreater(steps[0], 32)
        line = read_rows(self.output / "steps" / f"lines_{N - 1:04}.csv")
        self.assertAlmostEqual(float(line[-1]["displacement_x"]), TOP[-2])

    def test_a_joint_that_has_run_away_stays_weak(self):
        # It holds 0.52 until step 6, and then drops to 0.2 over less slip than the rock gives.
        weak = ("Fractures/Friction coefficient=0.52", "Fractures/Residual friction=0.2",
                "Fractures/Weakening distance=0.05")
        self.interrupt(*weak)
        self.assertIn("Going on", self.go_on(*weak, ranks=2))
        rows = read_rows(self.output / "steps.csv")
        force = column(rows, "reaction_north_x")
        np.testing.assert_allclose(force[[4, 5, 29, -1]], [0.5, 0.2, 0.2, -0.2], atol=1e-4)
        self.assertEqual(list(np.flatnonzero(column(rows, "runaway_fractures"))), [5])
        self.assertRegex((self.output / "summary.json").read_text(),
                         "ran away: .*joint.csv, line 2 .* load step 6,")

    def test_another_case_starts_again(self):
        self.interrupt("Fractures/Friction coefficient=0.2")
        self.assertIn("of another case", self.go_on())
        self.assert_whole()
        self.interrupt()
        self.assertNotIn("Going on", self.go_on("Output/Resume=false"))
        self.assert_whole()

    def test_a_map_named_like_the_table_stays(self):
        text = (self.folder / "joint.csv").read_text()
        self.write("fractures.csv", text)
        for steps in 1, 2, 2, 1:
            results = self.solve("block.prm", *SHEARED, "Fractures/File=fractures.csv",
                                 f"Loads/Steps={steps}", output=".")
            self.assertEqual((self.folder / "fractures.csv").read_text(), text)
            self.assertEqual(len(read_rows(self.folder / "fractures_by_step.csv")), steps)
            self.assertRegex(" ".join(results.summary["warnings"]), "fractures_by_step")
