"""Draws fields, fractures and basis functions on matplotlib axes."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, TriMesh
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from PIL import Image

from . import vtu
from .section import Section


def new_figure(width: float, height: float, dpi: int = 130) -> Figure:
    return Figure(figsize=(width, height), dpi=dpi, layout="constrained")


def save(figure: Figure, path: Path, with_palette: bool = False) -> None:
    """Writes a PNG file. A palette of 256 colours makes it small enough for a manual."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    if with_palette:
        image = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)
    image.save(path)
    print(f"Drew {path}", flush=True)


def label_plane(axes: Axes, directions: list[int]) -> None:
    axes.set(aspect="equal", xlabel="xyz"[directions[0]], ylabel="xyz"[directions[1]])
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 8))
    axes.locator_params(nbins=5)


def draw_field(axes: Axes, section: Section, values: np.ndarray, magnification: float = 0,
               on_cells: bool = False, limits: tuple[float, float] | None = None,
               **style: Any) -> TriMesh:
    """Colours the deformed section. No triangle spans a fracture, so open ones show as gaps."""
    positions, triangles = section.positions(magnification), section.triangles
    if on_cells:
        # Smooth shading of separate triangles is far faster in matplotlib than flat shading.
        positions = positions[triangles.ravel()]
        values = np.repeat(values[section.cells], 3)
        triangles = np.arange(len(positions)).reshape(-1, 3)
    label_plane(axes, section.directions)
    mesh = TriMesh(Triangulation(*positions.T, triangles), array=values, **style)
    mesh.set_clim(limits or (values.min(), values.max()))
    # Autoscaling and layout would each make a Python object of every triangle for its extent.
    mesh.set_in_layout(False)
    axes.add_collection(mesh, autolim=False)
    axes.update_datalim([positions.min(axis=0), positions.max(axis=0)])
    axes.margins(0.02)
    return mesh


def draw_coarse_mesh(axes: Axes, section: Section, magnification: float = 0) -> None:
    edges = section.positions(magnification)[section.coarse_edges()]
    axes.add_collection(LineCollection(edges, colors="black", linewidths=0.5))


def draw_traces(axes: Axes, fractures: vtu.Grid, **style: Any) -> LineCollection:
    segments = fractures.points[fractures.connectivity, :2].reshape(-1, 2, 2)
    lines = LineCollection(segments, capstyle="round", **style)
    axes.add_collection(lines)
    return lines


def draw_closed_traces(axes: Axes, section: Section, fractures: vtu.Grid, magnification: float,
                       **style: Any) -> None:
    """Lines along the fractures that would not show as gaps in the deformed section."""
    segments = section.closed_traces(fractures, magnification)
    axes.add_collection(LineCollection(segments, capstyle="round", **style), autolim=False)


def draw_directions(axes: Axes, section: Section, magnification: float,
                    directions: np.ndarray) -> None:
    """A stroke along the direction of one cell in each of about 25 × 25 squares."""
    centres = section.positions(magnification)[section.triangles].mean(axis=1)
    spacing = np.ptp(centres, axis=0).max() / 24.5
    squares, offsets = np.divmod((centres - centres.min(axis=0)) / spacing, 1)
    order = np.linalg.norm(offsets - 0.5, axis=1).argsort()
    chosen = order[np.unique(squares[order] @ [1, 100], return_index=True)[1]]
    half = 0.35 * spacing * directions[section.cells[chosen]][:, section.directions]
    strokes = np.stack([centres[chosen] - half, centres[chosen] + half], axis=1)
    axes.add_collection(LineCollection(strokes, colors="0.15", linewidths=0.6), autolim=False)


def draw_surfaces(axes: Any, fractures: vtu.Grid, **style: Any) -> Poly3DCollection:
    """The patches of 3D fractures."""
    polygons = np.split(fractures.points[fractures.connectivity], np.cumsum(fractures.sizes)[:-1])
    patches = Poly3DCollection(polygons, antialiased=False, **style)
    axes.add_collection3d(patches)
    return patches


def draw_relief(axes: Any, section: Section, values: np.ndarray) -> None:
    """The values as a height over the section, so that a jump shows as a step."""
    axes.plot_trisurf(Triangulation(*section.positions().T, section.triangles), values,
                      cmap="viridis", linewidth=0, antialiased=False)
    axes.set(xlabel="xyz"[section.directions[0]], ylabel="xyz"[section.directions[1]])
    axes.locator_params(nbins=4)
    axes.set_box_aspect(None, zoom=0.85)
    axes.view_init(28, -35)
