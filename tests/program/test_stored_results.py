"""What a run makes of the steps and the checkpoint that another has left in its folder."""

import re
import shutil
import subprocess

import numpy as np

from msxfem_tools.program import ROOT, find_program
from support import ONE_FRACTURE, ProgramTest, options, read_rows
from test_growth import GrowthTest, TENSION, box, column, crack, tips

STEPS = ("Mesh/Cells=12", "Solver/Method=direct", "Output/Basis functions=",
         "Solver/Compare with fine solution=false", "Fractures/Pressure=t")

# The crack has K = 1.9, and its tips advance by the increment if the toughness is below that.
CRACK = (*box(4, 24), crack(0), *TENSION, "Material/Property file=toughness.txt",
         "Material/Property cells=2, 1", "Growth/Toughness=p", "Growth/Increment=0.4")


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


def listed_steps(folder):
    names = re.findall(r'file="(.*?)"', (folder / "solution.pvd").read_text())
    return [int(name[-9:-5]) for name in names if (folder / name).exists()]


def kill_at(words, folder, *arguments):
    with subprocess.Popen([find_program(), *arguments], cwd=folder, stdout=subprocess.PIPE,
                          encoding="utf-8") as run:
        next(line for line in run.stdout if words in line)
        run.kill()


class Steps(ProgramTest):
    def interrupt(self):
        kill_at("Load step 5 ", self.folder, ONE_FRACTURE, "--output", "output",
                *options([*STEPS, "Loads/Steps=5000"]))

    def test_an_interrupted_run_leaves_earlier_results_whole(self):
        folder = self.solve(ONE_FRACTURE, *STEPS, "Loads/Steps=3").folder
        before = contents(folder)
        self.interrupt()
        after = {name: data for name, data in contents(folder).items() if "unfinished" not in name
                 and name[0] != "."}
        self.assertTrue(after == before, sorted(after))
        self.assertEqual(listed_steps(folder / "unfinished")[:4], [1, 2, 3, 4])

        self.solve(ONE_FRACTURE, *STEPS, "Loads/Steps=2", ranks=2)
        self.assertEqual(list(column(read_rows(folder / "steps.csv"), "t")), [0.5, 1])
        self.assertEqual(listed_steps(folder), [1, 2])
        self.assertEqual(list(folder.rglob("*_0003*")), [])

    def test_a_run_of_one_step_removes_both_series(self):
        folder = self.solve(ONE_FRACTURE, *STEPS, "Loads/Steps=3").folder
        self.interrupt()
        self.solve(ONE_FRACTURE, *STEPS)
        self.assertNotRegex(" ".join(contents(folder)), "steps.csv|pvd")

    def test_the_lists_of_steps_are_extended_in_place(self):
        folder = self.folder / "output"
        with subprocess.Popen([find_program(), ONE_FRACTURE, "--output", folder,
                               *options([*STEPS, "Loads/Steps=30"])], stdout=subprocess.PIPE,
                              encoding="utf-8") as run:
            next(line for line in run.stdout if "Load step 2 " in line)
            with open(folder / "steps.csv") as table, open(folder / "solution.pvd") as index:
                run.communicate()
                self.assertEqual(len(table.readlines()), 31)
                self.assertRegex(index.read(), r"(<DataSet.*\n){30}</Collection>\n</VTKFile>\n$")


class Checkpoints(GrowthTest):
    def setUp(self):
        super().setUp()
        self.set_toughness(1)

    def set_toughness(self, value, name="toughness.txt"):
        (self.folder / name).write_text(f"{value} {value}\n")

    def log_of(self, *settings):
        run = self.program("case.prm", *options([*CRACK, *settings]))
        return run.stdout + run.stderr

    def test_a_file_counts_by_its_contents(self):
        self.grow(*CRACK, "Growth/Max steps=1")
        self.set_toughness(1, "copy.txt")
        self.assertIn("Going on",
                      self.log_of("Growth/Max steps=2", "Material/Property file=copy.txt"))
        self.set_toughness(9)
        self.assertEqual(self.grow(*CRACK).summary["growth"]["length"], 0)

    def test_every_file_counts(self):
        files = {"Mesh/Ground file": ("ground.csv", "-4,3.{}\n4,3.5\n"),
                 "Cavities/File": ("cavity.csv", "3,-3,3.5,-3,3,-2.{}\n"),
                 "Fractures/File": ("joint.csv", "x1,y1,x2,y2,pressure\n9,9,9,10,{}\n"),
                 "Material/Grid q/Property file": ("q.txt", "{} 1\n")}
        settings = ["Growth/Max steps=0", "Material/Grid q/Property cells=2, 1",
                    "Boundary/North/Traction=", "Fractures/Pressure=1"]
        for key, (name, text) in files.items():
            (self.folder / name).write_text(text.format(1))
            settings.append(f"{key}={name}")
        settings.append("Boundary/South/Displacement=0")
        self.grow(*CRACK, *settings)
        for name, text in files.values():
            (self.folder / name).write_text(text.format(2))
            self.assertIn("of another case", self.log_of(*settings), name)
        self.assertIn("Going on", self.log_of(*settings))

    def test_an_interrupted_sequel_goes_on_beside_the_first_run(self):
        settings = (*CRACK, "Output/Fields=true", "Growth/Increment=0.34")
        folder = self.grow(*settings, "Growth/Max steps=1").folder
        before = contents(folder)
        kill_at("Growth step 3", self.folder, "case.prm",
                *options([*settings, "Growth/Max steps=6"]))
        if (folder / "unfinished").exists():
            self.assertLessEqual(before.items(), contents(folder).items())
        self.assertRegex(self.log_of(*settings, "Growth/Max steps=6"), "from growth step [2-6]")
        self.assertEqual(listed_steps(folder), list(range(1, 8)))
        self.assertEqual(list(column(read_rows(folder / "steps.csv"), "growth_step")),
                         list(range(7)))
        self.assertIn("from growth step 6", self.log_of(*settings, "Growth/Max steps=6"))

    def test_the_steps_of_another_case_are_not_taken_over(self):
        settings = (*CRACK, "Output/Fields=true")
        folder = self.grow(*settings, "Growth/Max steps=1").folder
        self.solve(ONE_FRACTURE, *STEPS, "Loads/Steps=4")
        self.assertIn("Going on", self.log_of(*settings, "Growth/Max steps=2"))
        self.assertEqual(listed_steps(folder), [3])
        self.assertEqual(len(list(folder.glob("steps/*.pvtu"))), 2)

    def lay_out_release(self):
        (self.folder / "output").mkdir(exist_ok=True)
        shutil.copy(ROOT / "tests" / "released" / "1.1" / "growth.checkpoint",
                    self.folder / "output")

    def test_a_checkpoint_of_release_1_1(self):
        """Release 1.1 wrote it for CRACK, with Max steps = 2."""
        self.grow(*CRACK, "Growth/Max steps=0", output="other")
        self.lay_out_release()
        self.assertRegex(self.log_of("Growth/Max steps=3"), "(?s)from growth step 2.*release 1.1")
        np.testing.assert_allclose(tips(self.grow(*CRACK, "Growth/Max steps=3")),
                                   [[-2.2, 0], [2.2, 0]], atol=0.01)
        self.lay_out_release()
        self.set_toughness(9)
        self.assertEqual(self.grow(*CRACK).summary["growth"]["length"], 0)
