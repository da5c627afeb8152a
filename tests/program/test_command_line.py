"""Options, exit statuses and messages."""

from msxfem_tools.program import ROOT
from msxfem_tools.results import Results
from support import ONE_FRACTURE, ProgramTest, options


class CommandLine(ProgramTest):
    def assert_said_once(self, run, words):
        self.assertEqual(run.stderr.count(words), 1, run.stderr)
        self.assertNotIn(words, run.stdout)
        self.assertNotRegex(run.stderr, r"(?i)stack ?trace|MPI_ABORT|\.cc\b|terminate called")

    def test_help_and_version(self):
        self.assertEqual(self.program("--help", ranks=2).stdout.count("Usage: msxfem"), 1)
        self.assertRegex(self.program("--version").stdout, r"^msxfem \d+\.\d+\.\d+ \(deal\.II ")

    def test_printed_parameters_are_a_case_once_the_required_keys_are_set(self):
        (self.folder / "case.prm").write_text(self.program("--print-parameters").stdout)
        results = self.solve("case.prm", "Mesh/Lower corner=0, 0", "Mesh/Upper corner=2, 1",
                             "Mesh/Cells=8", "Material/Young modulus=100", "Material/Plane=stress",
                             "Boundary/West/Traction=-3; 0", "Boundary/East/Traction=3; 0")
        self.assertAlmostEqual(results.summary["strain_energy"], 2 * 3**2 / (2 * 100))

    def test_parameter_page_is_the_programs(self):
        self.assertEqual(self.program("--parameter-reference").stdout,
                         (ROOT / "doc" / "parameters.md").read_text(encoding="utf-8"),
                         "Run: msxfem --parameter-reference > doc/parameters.md")

    def test_solved_on_two_ranks(self):
        run = self.program(ONE_FRACTURE, ranks=2)
        self.assertEqual(run.stdout.count("Strain energy"), 1)
        self.assertNotRegex(run.stderr, "Warning:|Error:")
        summary = Results(self.folder / "output").summary
        self.assertEqual((summary["format"], summary["ranks"]), (1, 2))
        self.assertIs(summary["solver"]["converged"], True)
        self.assertLess(summary["error"]["relative_l2"], 1e-8)

    def test_bad_command_lines(self):
        for arguments, words in [([], "Give a parameter file"), (["--fast"], "--fast"),
                                 (["absent.prm"], "absent.prm")]:
            with self.subTest(arguments):
                self.assert_said_once(self.program(*arguments, status=2), words)

    def test_bad_input_on_two_ranks(self):
        # The second is met during assembly, and by the rank with the top right corner alone.
        for setting, words in [("Solver/Methd=cg", "Method"),
                               ("Material/Young modulus=if(x + y > 19, -1, 1)", "Young modulus")]:
            with self.subTest(setting):
                run = self.program(ONE_FRACTURE, "--set", setting, ranks=2, status=2)
                self.assert_said_once(run, "Error:")
                self.assertIn(words, run.stderr)
                self.assertEqual(list(self.folder.glob("output/*")), [])

    def test_not_converged_is_written_and_marked(self):
        run = self.program(ONE_FRACTURE, *options(["Solver/Max iterations=2"]), ranks=2, status=3)
        self.assert_said_once(run, "did not converge")
        results = Results(self.folder / "output")
        solver = results.summary["solver"]
        self.assertEqual((solver["converged"], solver["iterations"]), (False, 2))
        self.assertEqual(list(results.table("history")["iteration"]), [1, 2])
        self.assertGreater(results.grid("solution").data["displacement"].max(), 0)

    def test_unwritable_folder_is_found_before_solving(self):
        (self.folder / "file").touch()  # permissions would not stop root
        run = self.program(ONE_FRACTURE, "--output", "file/results", status=2)
        self.assert_said_once(run, "file/results")
        self.assertNotIn("Unknowns", run.stdout)
