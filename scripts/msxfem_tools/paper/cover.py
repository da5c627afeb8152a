"""The picture on the README's first screen."""

import numpy as np

from .. import drawing
from ..section import section
from .study import Study


def network(study: Study) -> None:
    """The largest principal stress in prm/network.prm, on a finer mesh."""
    results = study.run("network", {"Mesh/Cells": "512, 256", "Output/Fields": "true"})
    plane = section(results.grid("solution"))
    xx, yy, xy = plane.grid.data["stress"].T
    stress = ((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)) / 1e6
    figure = drawing.new_figure(10, 4.7, dpi=110)
    axes = figure.add_subplot()
    colours = drawing.draw_field(axes, plane, stress, 600, on_cells=True, cmap="inferno",
                                 limits=(0, np.percentile(stress, 98)))
    axes.margins(0)
    axes.set_axis_off()
    figure.colorbar(colours, label="largest principal stress (MPa)", extend="max", shrink=0.8,
                    aspect=30, pad=0.02)
    study.save_figure("network", figure)
