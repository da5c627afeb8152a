"""What the output folder holds, and what an interrupted run leaves of it."""

import csv
import re
import resource
import signal
import subprocess

from msxfem_tools.program import ROOT, find_program
from support import FIELD_MAP, ONE_FRACTURE, ProgramTest, options, read_rows


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def keys_of(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_of, value.values()))
    return set().union(*map(keys_of, value)) if isinstance(value, list) else set()


class OutputFolder(ProgramTest):
    def test_resolved_parameters_repeat_the_run(self):
        first = self.solve(FIELD_MAP, "Mesh/Cells=36", "Fractures/Pressure=11e6", output="first")
        second = self.solve(first.folder / "resolved.prm", output="second")
        for name in ["solution.vtu", "openings.csv", "tips.csv", "history.csv"]:
            self.assertTrue(contents(first.folder)[name] == contents(second.folder)[name], name)

    def test_killed_while_solving(self):
        folder = self.solve(ONE_FRACTURE).folder
        before = contents(folder)
        slow = options(["Mesh/Cells=200", "Solver/Smoothing steps=1000"])
        with subprocess.Popen([find_program(), ONE_FRACTURE, "--output", folder, *slow],
                              stdout=subprocess.PIPE, text=True) as process:
            is_solving = any(line.startswith("Coarse unknowns") for line in process.stdout)
            process.kill()
        self.assertEqual((is_solving, process.returncode), (True, -signal.SIGKILL))
        self.assertTrue(contents(folder) == before, sorted(contents(folder)))

    def test_killed_while_writing(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

        folder = self.solve(ONE_FRACTURE).folder
        before = contents(folder)
        # The system ends the run in the middle of solution.vtu, its only file of that size.
        run = self.program(ONE_FRACTURE, *options(["Mesh/Cells=120", "Solver/Method=ms"]),
                           preexec_fn=limit_files, status=-signal.SIGXFSZ)
        self.assertIn("Strain energy", run.stdout)
        after = {name: text for name, text in contents(folder).items() if name[0] != "."}
        self.assertTrue(after == before, sorted(after))

    def test_a_failure_on_one_rank_ends_all(self):
        (self.folder / "output" / "history.csv").mkdir(parents=True)
        run = self.program(ONE_FRACTURE, "--output", "output", ranks=2, status=1)
        self.assertIn("Cannot write output/history.csv", run.stderr)

    def test_pieces_of_other_ranks_are_removed(self):
        self.solve(ONE_FRACTURE, ranks=2)
        folder = self.solve(ONE_FRACTURE).folder
        self.assertEqual([path.name for path in folder.glob("solution*.vtu")], ["solution.vtu"])

    def test_names_stay_text(self):
        names = ['say "no", twice', "=1+1", "back\\slash; <&>", "Øygarden 断层", "007"]
        with open(self.folder / "traces.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([["name", "x1", "y1", "x2", "y2"]] + [
                [name, 2.1, 1.6 + 1.5 * i, 7.9, 1.6 + 1.5 * i] for i, name in enumerate(names)])
        results = self.solve(ONE_FRACTURE, "Fractures/Coordinates=", "Fractures/File=traces.csv",
                             "Solver/Method=direct")
        self.assertEqual({tip["name"] for tip in results.summary["tips"]}, set(names))
        for table in ["tips.csv", "openings.csv"]:
            found = {row["name"] for row in read_rows(results.folder / table)}
            self.assertEqual(found, set(names) - {"=1+1"} | {"'=1+1"})

    def test_every_file_and_key_is_documented(self):
        results = self.solve(ONE_FRACTURE, "Output/Export system=true")
        page = (ROOT / "doc" / "output-files.md").read_text(encoding="utf-8")
        files = {re.sub(r"basis_\d+_[xyz]", "basis_N_C", name) for name in contents(results.folder)}
        names = keys_of(results.summary) | files
        self.assertEqual({name for name in names if f"`{name}`" not in page}, set())
