"""Draws a network with its new growth, coloured by step."""

import csv
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from . import drawing
from .results import Results
from .scales import labelled

MOST_FRAMES = 60


@dataclass
class History:
    box: np.ndarray
    first_traces: list[np.ndarray]
    segments: np.ndarray
    steps: np.ndarray

    @staticmethod
    def read(results: Results) -> "History":
        def rows(name: str) -> list[dict[str, str]]:
            with (results.folder / f"{name}.csv").open(newline="", encoding="utf-8") as file:
                return list(csv.DictReader(file))

        grown = rows("growth")
        new_points = {(row["fracture"], row["x2"], row["y2"]) for row in grown}
        traces = [np.array([(row["x (m)"], row["y (m)"]) for row in points
                            if (number, row["x (m)"], row["y (m)"]) not in new_points], dtype=float)
                  for number, points in groupby(rows("grown_traces"), lambda row: row["id"])]
        ends = np.array([[row[key] for key in ("x1", "y1", "x2", "y2")] for row in grown],
                        dtype=float)
        box = results.summary["box"]
        return History(np.array([box["lower"], box["upper"]]), [t for t in traces if len(t) > 1],
                       ends.reshape(-1, 2, 2), np.array([int(row["growth_step"]) for row in grown]))

    @property
    def n_steps(self) -> int:
        return int(self.steps.max(initial=0))

    def view(self) -> np.ndarray:
        """The fractures with a margin, within the box."""
        points = np.vstack([*self.first_traces, self.segments.reshape(-1, 2)] if self.first_traces
                           else [self.box]).clip(*self.box)
        margin = 0.25 * np.ptp(points, axis=0).max() or np.inf
        return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin]).clip(*self.box)


def draw(history: History, unit: str, width: float, dpi: int = 130) -> Figure:
    view = history.view()
    size = np.ptp(view, axis=0)
    across, up = np.maximum(6 * size / size.max(), 2)
    figure = drawing.new_figure(across + 1.8, up + 0.8, dpi)
    axes = figure.add_subplot(xlim=view[:, 0], ylim=view[:, 1],
                              title=f"After {history.n_steps} steps of growth")
    drawing.label_plane(axes, [0, 1])
    axes.set(xlabel=labelled("x", unit), ylabel=labelled("y", unit))
    axes.add_collection(LineCollection(history.first_traces, colors="0.45", linewidths=0.8 * width))
    new = LineCollection(history.segments, array=history.steps, cmap="turbo", linewidths=width,
                         clim=(0.5, max(history.n_steps, 1) + 0.5), capstyle="round")
    axes.add_collection(new)
    figure.colorbar(new, cax=axes.inset_axes([1.03, 0, 0.04, 1]), label="step",
                    ticks=MaxNLocator("auto", integer=True, min_n_ticks=1))
    return figure


def frames(history: History, unit: str, width: float) -> list[Image.Image]:
    figure = draw(history, unit, width, dpi=90)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    figure.set_layout_engine("none")
    axes = figure.axes[0]
    images = []
    for step in np.unique(np.linspace(0, history.n_steps, MOST_FRAMES).round().astype(int)):
        axes.collections[-1].set_segments(history.segments[history.steps <= step])
        axes.set_title(f"Step {step} of {history.n_steps}")
        canvas.draw()
        images.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    return images
