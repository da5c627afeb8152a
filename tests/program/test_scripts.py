"""The shell scripts, with mocks in place of the package manager and the build tools."""

import os
import shutil

from msxfem_tools.program import ROOT, find_program
from msxfem_tools.results import Results
from support import ONE_FRACTURE, ProgramTest

SCRIPTS = ROOT / "scripts"


class Scripts(ProgramTest):
    def setUp(self):
        super().setUp()
        self.build = self.folder / "build"
        self.build.mkdir()
        (self.folder / "bin").mkdir()
        self.mock("bin/dpkg-query", '[[ " $MISSING " != *" ${!#} "* ]] && echo installed', False)
        self.mock("bin/id", "echo ${USER_ID:-0}", False)
        self.mock("bin/sudo", '"$@"')
        self.mock("bin/cmake", "exit ${CMAKE_STATUS:-0}")
        for name in ["bin/apt-get", "bin/ninja", "bin/ctest", "bin/mpirun", "build/msxfem"]:
            self.mock(name)

    def mock(self, name, body="", is_logged=True):
        path = self.folder / name
        log = f'echo "{path.name} $*" >>"{self.folder}/calls"' if is_logged else ""
        path.write_text(f"#!{shutil.which('bash')}\n{log}\n{body}\n")
        path.chmod(0o755)

    def script(self, name, *arguments, status=0, **variables):
        """Returns the calls of the mocks."""
        settings = {"MSXFEM", "DEAL_II_DIR", "RANKS", "JOBS", "CMAKE_ARGS", "CMAKE_GENERATOR"}
        environment = {key: value for key, value in os.environ.items() if key not in settings}
        environment.update(PATH=f"{self.folder}/bin:{os.environ['PATH']}",
                           BUILD_DIR=str(self.build), **variables)
        (self.folder / "calls").write_text("")
        self.said = self.execute(SCRIPTS / name, *arguments, status=status, env=environment).stdout
        return (self.folder / "calls").read_text().splitlines()

    def test_installs_only_what_is_missing(self):
        self.assertEqual(self.script("install-dependencies", MISSING="mypy python3-scipy"), [])
        update, install = self.script("install-dependencies", MISSING="numdiff mypy")
        self.assertEqual(update, "apt-get update")
        self.assertRegex(install, r"^apt-get install( --\S+)* numdiff$")
        self.assertIn("numdiff", self.said)

    def test_installs_more_on_request(self):
        for option, packages in [("--test", "python3-scipy"), ("--develop", "python3-scipy mypy")]:
            calls = self.script("install-dependencies", option, MISSING="mypy python3-scipy")
            self.assertRegex(calls[-1], rf"^apt-get install( --\S+)* {packages}$")

    def test_installs_through_sudo(self):
        calls = self.script("install-dependencies", MISSING="cmake", USER_ID="1000")
        self.assertEqual([call.split()[0] for call in calls], ["sudo", "apt-get"] * 2)

    def test_own_deal_ii_is_used(self):
        missing = "libdeal.ii-dev"
        self.assertIn(missing, self.script("install-dependencies", MISSING=missing)[-1])
        self.assertEqual(self.script("install-dependencies", MISSING=missing, DEAL_II_DIR="."), [])

    def test_run_builds_the_program_and_solves_the_first_case(self):
        configure, build, solve = self.script("run", "--set", "Solver/Method=ms")
        self.assertIn("-DCMAKE_BUILD_TYPE=Release -DMSXFEM_NATIVE=ON -G Ninja", configure)
        self.assertRegex(build, r"--parallel [1-9]\d* --target msxfem_program$")
        self.assertEqual(solve, f"msxfem {ONE_FRACTURE} --set Solver/Method=ms")

    def test_run_keeps_the_generator_and_takes_the_ranks(self):
        (self.build / "CMakeCache.txt").touch()
        configure, _, solve = self.script("run", ONE_FRACTURE, RANKS="3")
        self.assertNotIn(" -G ", configure)
        self.assertEqual(solve, f"mpirun -n 3 {self.build}/msxfem {ONE_FRACTURE}")

    def test_run_stops_early(self):
        self.assertEqual(self.script("run", "absent.prm", status=2), [])
        self.assertEqual(len(self.script("run", status=1, CMAKE_STATUS="2")), 1)

    def test_run_keeps_the_status_and_draws_what_did_not_converge(self):
        (self.folder / "bin" / "mpirun").unlink()
        self.script("run", "--output", "my results", "--set", "Solver/Max iterations=2", "--set",
                    "Output/Fields=false", "--set", "Output/Basis functions=", status=3,
                    MSXFEM=find_program(), RANKS="2")
        self.assertEqual(Results(self.folder / "my results").summary["ranks"], 2)
        self.assertTrue((self.folder / "my results" / "convergence.png").is_file())

    def test_test_builds_all_and_passes_on_its_arguments(self):
        configure, build, ctest = self.script("test", "-R", "io/", CMAKE_ARGS="-DA=1 -DB=2")
        self.assertTrue(configure.endswith("-DA=1 -DB=2"), configure)
        self.assertTrue(build.endswith("--target all"), build)
        self.assertRegex(ctest, r"^ctest --output-on-failure .*--parallel [1-9]\d* -R io/$")
