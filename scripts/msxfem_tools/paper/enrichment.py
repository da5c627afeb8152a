"""Figures 2 and 3: the tip functions, and the nodes that are enriched."""

import numpy as np

from .. import drawing
from .study import Study


def tip_functions(study: Study) -> None:
    """From their formulas, on a square with the tip at its centre."""
    theta, share = np.meshgrid(np.linspace(-np.pi, np.pi, 49), np.linspace(0, 1, 13) ** 2)
    r = share / np.maximum(np.abs(np.cos(theta)), np.abs(np.sin(theta)))
    x, y = r * np.cos(theta), r * np.sin(theta)
    sine, cosine = np.sqrt(r) * np.sin(theta / 2), np.sqrt(r) * np.cos(theta / 2)
    functions = {r"\sin(\theta/2)": sine, r"\cos(\theta/2)": cosine,
                 r"\sin(\theta/2)\sin\theta": sine * np.sin(theta),
                 r"\cos(\theta/2)\sin\theta": cosine * np.sin(theta)}
    figure = drawing.new_figure(11, 3, dpi=90)
    for place, (name, values) in enumerate(functions.items(), 1):
        axes = figure.add_subplot(1, 4, place, projection="3d", title=rf"$\sqrt{{r}}\,{name}$")
        axes.plot([-1, 0], [0, 0], [-1.2, -1.2], color="red")
        axes.plot_surface(x, y, values, cmap="viridis", antialiased=False)
        axes.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1], zticks=[-1, 0, 1])
        axes.view_init(25, -150)
    study.save_figure("tip_functions", figure)
    study.save_table("tip_functions", "x,y,F1,F2,F3,F4",
                     zip(*(column.ravel() for column in (x, y, *functions.values()))))


def enriched_nodes(study: Study) -> None:
    """As the program chooses them for test case 2 on a mesh of half the resolution."""
    results = study.run("six_fractures", {"Mesh/Cells": 20, "Solver/Method": "direct",
                                          "Output/Export system": "true", "Output/Fields": "true"})
    unknowns = results.table("unknowns")
    nodes = np.unique(unknowns[unknowns["kind"] != "standard"][["x", "y", "kind"]])
    figure = drawing.new_figure(5.5, 5.5, dpi=90)
    axes = figure.add_subplot()
    drawing.label_plane(axes, [0, 1])
    x, y = np.unique(unknowns["x"]), np.unique(unknowns["y"])
    axes.vlines(x, y[0], y[-1], colors="0.85", linewidths=0.7)
    axes.hlines(y, x[0], x[-1], colors="0.85", linewidths=0.7)
    drawing.draw_traces(axes, results.grid("fractures"), colors="red")
    for kind, marker in [("jump", "o"), ("tip", "s")]:
        chosen = nodes[nodes["kind"] == kind]
        axes.plot(chosen["x"], chosen["y"], marker, fillstyle="none", label=kind)
    axes.legend(loc="lower center", ncol=2)
    study.save_figure("enriched_nodes", figure)
    study.save_table("enriched_nodes", "x,y,kind", nodes.tolist())
