"""A run removes an earlier one's results from its folder, and nothing else."""

import shutil

from msxfem_tools.program import ROOT
from support import ONE_FRACTURE, ProgramTest

SMALL = ["Mesh/Cells=12", "Solver/Coarsening ratio=4"]
BARE = [*SMALL, "Output/Fields=false", "Output/Basis functions="]
ALWAYS = {"summary.json", "resolved.prm", "history.csv", "openings.csv", "tips.csv",
          "fractures.csv"}


def names(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


class Reruns(ProgramTest):
    def test_matrices_pictures_fields_and_steps_are_removed(self):
        folder = self.solve(ONE_FRACTURE, *SMALL, "Output/Export system=true", "Loads/Steps=2",
                            ranks=2).folder
        self.execute(ROOT / "scripts" / "plot", folder)
        self.assertLessEqual({"P.mtx", "unknowns.csv", "stress.png", "basis_1.png", "solution.pvd",
                              "solution.1.vtu", "steps/tips_0001.csv"}, names(folder))
        self.solve(ONE_FRACTURE, *BARE)
        self.assertEqual(names(folder), ALWAYS)

    def test_tips_can_be_left_out(self):
        whole = self.solve(ONE_FRACTURE, *BARE).summary
        results = self.solve(ONE_FRACTURE, *BARE, "Output/Tips=false")
        self.assertEqual(names(results.folder), ALWAYS - {"tips.csv"})
        self.assertEqual((len(whole["tips"]), results.summary["tips"]), (2, []))
        self.assertEqual(results.summary["strain_energy"], whole["strain_energy"])

    def test_own_files_stay_whatever_they_are_called(self):
        folder = self.solve(ONE_FRACTURE, *SMALL).folder
        copies = {"QsolutionE.vtu", "solution.7.vtu", "solution_old.vtu"}
        for name in copies:
            shutil.copy(folder / "solution.vtu", folder / name)
        own = {"K.mtx", "P.mtx", "unknowns.csv", "stress.png", "steps.csv", "solution.pvd",
               "fractures.vtu", "basis_9_x.pvtu", "steps/tips_0001.csv"}
        (folder / "steps").mkdir()
        for name in own:
            (folder / name).write_text("mine\n")
        self.solve(ONE_FRACTURE, *BARE)
        self.assertEqual(names(folder), ALWAYS | copies | own)

    def test_a_system_keeps_its_own_files_and_clears_another_case(self):
        folder = self.solve(ONE_FRACTURE, *SMALL, "Output/Export system=true").folder
        before = names(folder)
        self.program("--system", folder, "--output", "output")
        self.assertEqual(names(folder), before)
        shutil.copytree(folder, self.folder / "other")
        self.program("--system", folder, "--output", "other")
        self.assertEqual(names(self.folder / "other"),
                         {"summary.json", "history.csv", "d.mtx", "resolved.prm"})
