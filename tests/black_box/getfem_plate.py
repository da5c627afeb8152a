"""Assembles a cracked plate with GetFEM, and holds `msxfem --system` to GetFEM's own solution.

Usage: getfem_plate.py FOLDER MESH COMMAND...
MESH is `quadrilaterals` or `triangles`. The nodes of the triangles lie on no grid.
"""

import sys
from collections import Counter
from pathlib import Path

import getfem as gf
import numpy as np
import scipy.sparse

from system_runs import check, solve, write_system

N_CELLS = 48
TIP = (0.52, 0.507)
SOUTH, NORTH = 1, 2


def make_mesh(kind):
    """The unit square."""
    line = np.linspace(0, 1, N_CELLS + 1)
    if kind == "quadrilaterals":
        mesh = gf.Mesh("cartesian", line, line)
    else:
        mesh = gf.Mesh("triangles grid", line, line)
        points = mesh.pts()
        is_inside = np.all((points > 1e-9) & (points < 1 - 1e-9), axis=0)
        shifts = np.random.default_rng(1).uniform(-0.2, 0.2, points.shape) / N_CELLS
        mesh.set_pts(points + is_inside * shifts)
    mesh.set_region(SOUTH, mesh.outer_faces_with_direction([0, -1], 0.01))
    mesh.set_region(NORTH, mesh.outer_faces_with_direction([0, 1], 0.01))
    return mesh


class Plate:
    """An edge crack from the west. The south side is clamped, and the north side pulled."""

    def __init__(self, kind):
        self.mesh = make_mesh(kind)
        self.crack = gf.LevelSet(self.mesh, 1, f"y-{TIP[1]}-0.13*(x-{TIP[0]})", f"x-{TIP[0]}")
        self.cut_mesh = gf.MeshLevelSet(self.mesh)
        self.cut_mesh.add(self.crack)
        self.cut_mesh.adapt()

        self.standard = gf.MeshFem(self.mesh)
        self.standard.set_classical_fem(1)
        self.with_jump = gf.MeshFem("levelset", self.cut_mesh, self.standard)
        self.tip_functions = gf.MeshFem(
            "global function", self.mesh, self.crack,
            [gf.GlobalFunction("crack", i) for i in range(4)], 1)
        self.tip = gf.MeshFem("product", self.standard, self.tip_functions)
        distances = np.linalg.norm(self.standard.basic_dof_nodes().T - TIP, axis=1)
        self.tip.set_enriched_dofs(np.flatnonzero(distances < 1.6 / N_CELLS))
        self.space = gf.MeshFem("sum", self.with_jump, self.tip)
        self.space.set_qdim(2)

        self.quadrature = gf.MeshIm(
            "levelset", self.cut_mesh, "all",
            gf.Integ("IM_STRUCTURED_COMPOSITE(IM_TRIANGLE(6),3)"),
            gf.Integ("IM_STRUCTURED_COMPOSITE(IM_GAUSS_PARALLELEPIPED(2,6),9)"))
        self.quadrature.set_integ(6)

        self.model = gf.Model("real")
        self.model.add_fem_variable("u", self.space)
        self.model.add_initialized_data("lambda", 6e9)
        self.model.add_initialized_data("mu", 4e9)
        self.model.add_isotropic_linearized_elasticity_brick(self.quadrature, "u", "lambda", "mu")
        self.model.add_source_term_brick(self.quadrature, "u", "[2e5, 1e6]", NORTH)

    def labels(self):
        """The position, component and kind of each unknown.

        A node that the crack cuts has one function for each side, of which the second is labelled
        as the jump. Tip functions come last at their node.
        """
        positions = [tuple(point) for point in self.space.basic_dof_nodes().T.round(12)]
        n_at_node = Counter(positions)
        seen = Counter()
        for i, position in enumerate(positions):
            place, n_functions = seen[position] // 2, n_at_node[position] // 2
            seen[position] += 1
            is_tip = n_functions > 4 and place >= n_functions - 4
            yield *position, i % 2, "tip" if is_tip else "jump" if place > 0 else "standard"

    def system(self):
        """K and f without the boundary condition, in SciPy's terms."""
        self.model.assembly()
        matrix = self.model.tangent_matrix()
        matrix.to_csc()
        starts, rows = matrix.csc_ind()
        return (scipy.sparse.csc_matrix((matrix.csc_val(), rows, starts), shape=matrix.size()),
                self.model.rhs())

    def solution(self):
        self.model.add_Dirichlet_condition_with_multipliers(self.quadrature, "u", 1, SOUTH)
        self.model.solve("max_res", 1e-9)
        return self.model.variable("u")


def main(folder, mesh_kind, command):
    gf.util_trace_level(0)
    plate = Plate(mesh_kind)
    labels = list(plate.labels())
    matrix, load = plate.system()
    is_free = np.array([y > 0 for _, y, _, _ in labels], dtype=float)
    keep = scipy.sparse.diags(is_free)
    matrix, load = keep @ matrix @ keep + scipy.sparse.diags(1 - is_free), is_free * load
    write_system(folder, matrix, load, labels)
    expected = plate.solution()

    for space, most in [("adaptive", 30), ("vertex", 70)]:
        found, summary = solve(command, folder, f"Coarse space={space}")
        unknowns, iterations = summary["unknowns"], summary["solver"]["iterations"]
        residual = np.linalg.norm(load - matrix @ found) / np.linalg.norm(load)
        difference = np.linalg.norm(found - expected) / np.linalg.norm(expected)
        print(f"{space}: {unknowns}")
        check("there are jump and tip unknowns", unknowns["jump"] > 0 and unknowns["tip"] > 0)
        check(f"{iterations} iterations are within 3..{most}", 3 <= iterations <= most)
        check(f"the residual {residual:.1e} is below 1e-8", residual < 1e-8)
        check("the summary has that residual",
              abs(summary["solver"]["residual"] - residual) < 0.05 * residual)
        check(f"the difference {difference:.1e} from GetFEM is below 1e-7", difference < 1e-7)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3:])
