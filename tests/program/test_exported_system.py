"""Export system, against scipy."""

import numpy as np
from numpy.linalg import norm
from numpy.testing import assert_allclose
from scipy.io import mmread
from scipy.sparse.linalg import spsolve

from support import SIX_FRACTURES, ProgramTest


class ExportedSystem(ProgramTest):
    def export(self, method, ranks):
        results = self.solve(SIX_FRACTURES, "Output/Export system=true", f"Solver/Method={method}",
                             ranks=ranks)
        K, P = (mmread(results.folder / f"{name}.mtx").tocsc() for name in "KP")
        f, d = (mmread(results.folder / f"{name}.mtx").ravel() for name in "fd")
        return results, K, P, f, d

    def test_solution_solves_the_symmetric_system(self):
        results, K, P, f, d = self.export("cg", ranks=2)
        counts = results.summary["unknowns"]
        self.assertEqual(P.shape, (counts["total"], counts["coarse"]))
        self.assertLess(abs(K - K.T).max(), 1e-13 * abs(K).max())
        self.assertLess(norm(f - K @ d), 1e-10 * norm(f))
        assert_allclose(d @ f / 2, results.summary["strain_energy"], rtol=1e-6)

        unknowns = results.table("unknowns")
        for kind in ["standard", "jump", "tip"]:
            self.assertEqual(np.count_nonzero(unknowns["kind"] == kind), counts[kind])
        probe = results.summary["probes"][0]
        at_probe = (unknowns["x"] == probe["point"][0]) & (unknowns["y"] == probe["point"][1])
        assert_allclose((unknowns["scale"] * d)[at_probe], probe["displacement"], rtol=1e-9)

    def test_one_solve_is_the_galerkin_solution(self):
        results, K, P, f, d = self.export("ms", ranks=1)
        galerkin = P @ spsolve((P.T @ K @ P).tocsc(), P.T @ f)
        self.assertLess(norm(d - galerkin), 1e-9 * norm(galerkin))

        unknowns = results.table("unknowns")
        error = unknowns["scale"] * (d - spsolve(K, f))
        e_y = norm(error[(unknowns["kind"] == "standard") & (unknowns["component"] == 1)]) / 41**2
        assert_allclose(results.summary["error"]["y"], e_y, rtol=1e-6)
