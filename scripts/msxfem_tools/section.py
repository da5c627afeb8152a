"""A field on triangles in a plane: a 2D solution, or a section through a 3D one."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from . import vtu

TRIANGLES_OF: dict[int, list[Any]] = {
    vtu.TRIANGLE: [(0, 1, 2)],
    vtu.QUADRILATERAL: [(0, 1, 2), (0, 2, 3)],
    vtu.TETRAHEDRON: list(combinations(range(4), 3)),
}
HEXAHEDRON_FACES = [[(0, 3, 7), (0, 7, 4), (1, 2, 6), (1, 6, 5)],
                    [(0, 1, 5), (0, 5, 4), (3, 2, 6), (3, 6, 7)],
                    [(0, 1, 2), (0, 2, 3), (4, 5, 6), (4, 6, 7)]]


@dataclass
class Section:
    """`triangles` number the grid's points, and `cells` says which cell each belongs to."""

    grid: vtu.Grid
    directions: list[int]
    triangles: np.ndarray
    cells: np.ndarray
    rigid_motion: tuple[float, float, float] = (0, 0, 0)  # two shifts and a turn, not magnified

    @property
    def axis(self) -> int:
        """The direction across the section."""
        return 3 - sum(self.directions)

    @property
    def level(self) -> float:
        return float(self.grid.points[self.triangles[0, 0], self.axis])

    def _rigid_modes(self, points: np.ndarray) -> np.ndarray:
        a, b = (points - self.grid.points[0])[:, self.directions].T
        one, zero = np.ones_like(a), np.zeros_like(a)
        return np.stack([np.stack([one, zero, -b], 1), np.stack([zero, one, a], 1)], 1)

    def deformation(self, grid: vtu.Grid) -> np.ndarray:
        """The displacement of a grid's points within the plane, less the rigid motion."""
        moved: np.ndarray = grid.data["displacement"][:, self.directions]
        if not any(self.rigid_motion):
            return moved
        return moved - self._rigid_modes(grid.points) @ self.rigid_motion

    def positions(self, magnification: float = 0) -> np.ndarray:
        return self.grid.points[:, self.directions] + magnification * self.deformation(self.grid)

    def areas(self) -> np.ndarray:
        corners = self.grid.points[:, self.directions][self.triangles]
        areas: np.ndarray = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2
        return areas

    def without_rigid_motion(self) -> "Section":
        """Takes out the best fit among the motions that no side at rest rules out."""
        weights = np.bincount(self.triangles.ravel(), np.repeat(self.areas(), 3))
        used = np.flatnonzero(weights)
        points, weights = self.grid.points[used], np.sqrt(weights[used])[:, None]
        moved = self.grid.data["displacement"][used][:, self.directions]
        at_rest = np.abs(moved) <= 1e-6 * np.ptp(moved, axis=0).max()
        is_free = np.ones(3, bool)
        for axis, coordinate in enumerate(points[:, self.directions].T):
            for end in (coordinate.min(), coordinate.max()):
                side = np.abs(coordinate - end) < 1e-7 * np.ptp(coordinate)
                is_held = at_rest[side].all(axis=0) & (side.sum() > 1)
                is_free &= ~np.append(is_held, is_held[axis])
        modes = (self._rigid_modes(points) * weights[:, None] * is_free).reshape(-1, 3)
        motion = np.linalg.lstsq(modes, (moved * weights).ravel(), rcond=None)[0]
        return replace(self, rigid_motion=(motion[0], motion[1], motion[2]))

    def magnification(self) -> float:
        """A round factor at which the deformation shows, and cells do not fold over."""
        size = np.ptp(self.grid.points, axis=0).max()
        spread = np.ptp(self.deformation(self.grid)[np.unique(self.triangles)], axis=0).max()
        is_deformed = spread > 1e-6 * np.abs(self.grid.data["displacement"]).max()
        return float(f"{0.06 * size / spread:.1g}") if is_deformed else 1.0

    def closed_traces(self, fractures: vtu.Grid, magnification: float) -> np.ndarray:
        """The ends of the deformed segments whose gap is under a 500th of the section."""
        if len(fractures.sizes) == 0:
            return np.empty((0, 2, 2))
        moved = fractures.points[:, self.directions]
        if "displacement" in fractures.data:
            moved = moved + magnification * self.deformation(fractures)
        is_closed = (magnification * fractures.cell_means("opening")
                     < np.ptp(self.grid.points, axis=0).max() / 500)
        if not self.grid.is_solid:
            return moved[fractures.connectivity].reshape(-1, 2, 2)[is_closed]

        # Just off the plane, a convex patch is crossed on two edges or none.
        level = self.level
        heights = self.grid.points[:, self.axis]
        level += 1e-5 * np.ptp(heights) * (1 if level < heights.mean() else -1)
        ends = np.cumsum(fractures.sizes)
        following = np.arange(1, ends[-1] + 1)
        following[ends - 1] = ends - fractures.sizes
        a, b = fractures.connectivity, fractures.connectivity[following]
        above = fractures.points[:, self.axis] - level
        crosses = (above[a] > 0) != (above[b] > 0)
        is_drawn = is_closed & (np.add.reduceat(crosses, ends - fractures.sizes, dtype=int) == 2)
        a, b = (corners[crosses & np.repeat(is_drawn, fractures.sizes)] for corners in (a, b))
        share = (above[a] / (above[a] - above[b]))[:, None]
        return (moved[a] + share * (moved[b] - moved[a])).reshape(-1, 2, 2)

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


def section(grid: vtu.Grid, level: float | None = None, axis: int = 1) -> Section:
    """All of a 2D grid. In 3D, the plane of nodes across an axis that is nearest to the level, by
    default the middle one."""
    triangles, cells = [], []
    for shape, corners in (TRIANGLES_OF | {vtu.HEXAHEDRON: HEXAHEDRON_FACES[axis]}).items():
        selected = grid.types == shape
        if selected.any():
            triangles.append(grid.cells(selected)[:, corners].reshape(-1, 3))
            cells.append(np.repeat(np.flatnonzero(selected), len(corners)))
    whole = Section(grid, [0, 1], np.concatenate(triangles), np.concatenate(cells))
    if not grid.is_solid:
        return whole

    heights = grid.points[:, axis]
    tolerance = 1e-7 * np.ptp(heights)
    is_flat = np.ptp(heights[whole.triangles], axis=1) < tolerance
    levels = heights[whole.triangles[:, 0]]
    is_face = is_flat & (grid.types[whole.cells] == vtu.HEXAHEDRON)
    planes = levels[is_face] if is_face.any() else np.array([heights.min()])
    wanted = (heights.min() + heights.max()) / 2 if level is None else level
    keep = is_flat & (np.abs(levels - planes[np.abs(planes - wanted).argmin()]) < tolerance)
    directions = [other for other in range(3) if other != axis]
    return Section(grid, directions, whole.triangles[keep], whole.cells[keep])
