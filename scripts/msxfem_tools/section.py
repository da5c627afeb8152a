"""A field on triangles in a plane: a 2D solution, or a section through a 3D one."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from . import vtu

TRIANGLES_OF = {
    vtu.TRIANGLE: [(0, 1, 2)],
    vtu.QUADRILATERAL: [(0, 1, 2), (0, 2, 3)],
    vtu.TETRAHEDRON: list(combinations(range(4), 3)),
    vtu.HEXAHEDRON: [(0, 1, 5), (0, 5, 4), (3, 2, 6), (3, 6, 7)],  # the faces normal to y
}


@dataclass
class Section:
    """`triangles` number the grid's points, and `cells` says which cell each belongs to."""

    grid: vtu.Grid
    directions: list[int]
    triangles: np.ndarray
    cells: np.ndarray

    def positions(self, magnification: float = 0) -> np.ndarray:
        moved = self.grid.points + magnification * self.grid.data["displacement"]
        return moved[:, self.directions]

    def magnification(self) -> float:
        """A round factor at which the deformation shows, and cells do not fold over."""
        size = np.ptp(self.grid.points, axis=0).max()
        spread = np.ptp(self.grid.data["displacement"], axis=0).max()
        return float(f"{0.06 * size / spread:.1g}") if spread > 0 else 1.0

    def closed_traces(self, fractures: vtu.Grid, magnification: float) -> np.ndarray:
        """The ends of the deformed segments whose gap is under a 500th of the section."""
        if len(fractures.sizes) == 0:
            return np.empty((0, 2, 2))
        moved = fractures.points + magnification * fractures.data.get("displacement", 0.0)
        is_closed = (magnification * fractures.cell_means("opening")
                     < np.ptp(self.grid.points, axis=0).max() / 500)
        if not self.grid.is_solid:
            return moved[fractures.connectivity, :2].reshape(-1, 2, 2)[is_closed]

        # Just off the plane, a convex patch is crossed on two edges or none.
        level = self.grid.points[self.triangles[0, 0], 1]
        heights = self.grid.points[:, 1]
        level += 1e-5 * np.ptp(heights) * (1 if level < heights.mean() else -1)
        ends = np.cumsum(fractures.sizes)
        following = np.arange(1, ends[-1] + 1)
        following[ends - 1] = ends - fractures.sizes
        a, b = fractures.connectivity, fractures.connectivity[following]
        above = fractures.points[:, 1] - level
        crosses = (above[a] > 0) != (above[b] > 0)
        is_drawn = is_closed & (np.add.reduceat(crosses, ends - fractures.sizes, dtype=int) == 2)
        a, b = (corners[crosses & np.repeat(is_drawn, fractures.sizes)] for corners in (a, b))
        share = (above[a] / (above[a] - above[b]))[:, None]
        return (moved[a] + share * (moved[b] - moved[a]))[:, self.directions].reshape(-1, 2, 2)

    def coarse_edges(self) -> np.ndarray:
        """The triangles' edges that lie on the coarse mesh, as pairs of point numbers."""
        coarse = self.grid.data["coarse_cell"][self.cells]
        edges = self.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
        on_mesh = np.zeros(len(edges), bool)
        for coordinate in self.positions().T:
            lower = np.full(coarse.max() + 1, np.inf)
            np.minimum.at(lower, coarse, coordinate[self.triangles].min(axis=1))
            distance = np.abs(coordinate[edges] - np.repeat(lower[coarse], 3)[:, None])
            on_mesh |= (distance < 1e-7 * np.ptp(coordinate)).all(axis=1)
        return edges[on_mesh]


def section(grid: vtu.Grid, y: float | None = None) -> Section:
    """All of a 2D grid. In 3D, the plane of nodes nearest to y, by default the middle one."""
    triangles, cells = [], []
    for shape, corners in TRIANGLES_OF.items():
        selected = grid.types == shape
        if selected.any():
            triangles.append(grid.cells(selected)[:, corners].reshape(-1, 3))
            cells.append(np.repeat(np.flatnonzero(selected), len(corners)))
    whole = Section(grid, [0, 1], np.concatenate(triangles), np.concatenate(cells))
    if not grid.is_solid:
        return whole

    heights = grid.points[:, 1]
    tolerance = 1e-7 * np.ptp(heights)
    is_flat = np.ptp(heights[whole.triangles], axis=1) < tolerance
    levels = heights[whole.triangles[:, 0]]
    is_face = is_flat & (grid.types[whole.cells] == vtu.HEXAHEDRON)
    planes = levels[is_face] if is_face.any() else np.array([heights.min()])
    wanted = (heights.min() + heights.max()) / 2 if y is None else y
    keep = is_flat & (np.abs(levels - planes[np.abs(planes - wanted).argmin()]) < tolerance)
    return Section(grid, [0, 2], whole.triangles[keep], whole.cells[keep])
