"""The estimate of memory against the measured peak, and what happens when there is too little."""

import re
import resource

from support import DISCS, FIELD_MAP, ONE_FRACTURE, ProgramTest, options

SEVERAL = ["Fractures/Random network/Count=20", "Fractures/Random network/Minimum length=3"]
CROWDED = ["Fractures/Random network/Count=40", "Fractures/Random network/Minimum length=9"]


def limited(kind, gigabytes=3):
    return lambda: resource.setrlimit(kind, (gigabytes * 10**9, gigabytes * 10**9))


class Memory(ProgramTest):
    def refusal(self, case, *settings, kind=resource.RLIMIT_AS):
        run = self.program(case, "--output", "output", *options(settings), status=2,
                           preexec_fn=limited(kind))
        self.assertNotIn("Coarse unknowns", run.stdout)
        return run.stderr

    def test_the_estimate_is_near_the_peak(self):
        for case, *settings in [(DISCS,), (DISCS, *SEVERAL), (DISCS, "Solver/Method=ms"),
                                (DISCS, "Solver/Method=direct"),
                                (ONE_FRACTURE, "Mesh/Cells=400", "Solver/Method=cg")]:
            run = self.program(case, "--output", "output", *options(
                [*settings, "Output/Fields=false", "Solver/Compare with fine solution=false"]))
            estimate = 1000 * float(re.search(r"Estimated memory: (\S+) GB", run.stdout)[1])
            peak = float(re.search(r"peak memory (\d+) MB", run.stdout)[1])
            self.assertAlmostEqual(estimate / peak, 1, delta=0.25, msg=settings)

    def test_crowded_fractures_are_refused_under_either_limit(self):
        for kind, name in [(resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")]:
            message = self.refusal(DISCS, *CROWDED, kind=kind)
            self.assertRegex(message, f"With its fractures.*ulimit {name} allows 3 GB")
            self.assertIn("Coarsening ratio", message)
            self.assertNotIn("= cg", message)

    def test_a_factorisation_is_refused_with_the_advice_of_cg(self):
        message = self.refusal(DISCS, "Mesh/Cells=44", "Solver/Method=direct")
        self.assertIn("Solver/Method = cg", message)
        self.assertNotIn("Coarsening ratio", message)

    def test_a_doubtful_run_is_warned_and_then_advised_by_its_method(self):
        run = self.program(DISCS, "--output", "output", status=1,
                           *options(["Mesh/Cells=40", "Solver/Method=direct"]),
                           preexec_fn=limited(resource.RLIMIT_AS))
        self.assertRegex(run.stderr, "Warning: With its fractures.*\nError: Out of memory.*= cg")

    def test_a_mesh_is_refused_before_it_is_cut(self):
        self.assertRegex(self.refusal(FIELD_MAP, "Mesh/Cells=3000"), "need at least.*ulimit -v")

    def test_only_rock_counts_before_cutting(self):
        def needed(*settings):
            message = self.refusal(DISCS, "Mesh/Lower corner=0,0,0", "Mesh/Upper corner=10,10,10",
                                   "Mesh/Cells=160", "Output/Probes=", *settings)
            return float(re.search(r"need at least (\S+) GB", message)[1])

        whole = needed()
        for setting, share in [("Cavities/Spheres=5,5,5,4", 0.732), ("Mesh/Ground level=x", 0.5)]:
            self.assertAlmostEqual(needed(setting) / whole, share, delta=0.05)

    def test_a_run_that_fits_goes_ahead(self):
        results = self.solve(DISCS, "Mesh/Cells=8", preexec_fn=limited(resource.RLIMIT_AS))
        self.assertTrue(results.summary["solver"]["converged"])
