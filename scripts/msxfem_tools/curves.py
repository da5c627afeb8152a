"""The figures of a run that are curves."""

from typing import Any

import numpy as np

from . import drawing
from .results import Results
from .scales import labelled, prefixed

Units = dict[str, str]


def convergence(results: Results) -> drawing.Figure:
    history = results.table("history")
    solver = results.summary["solver"]
    figure = drawing.new_figure(6.5, 4.5)
    outcome = "converged" if solver["converged"] else "NOT CONVERGED"
    axes = figure.add_subplot(title=f"Method {solver['method']}: {outcome}", xlabel="iteration",
                              yscale="log" if history["residual"].max() > 0 else "linear")
    for column, label in [("residual", "relative residual"), ("relative_l2", "error in L2"),
                          ("relative_energy", "error in energy")]:
        if column in (history.dtype.names or ()):
            axes.plot(history["iteration"], history[column], ".-", label=label)
    axes.locator_params(axis="x", integer=True)
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def along_lines(results: Results, units: Units) -> drawing.Figure:
    """Displacement and stress, on the first six lines."""
    table = results.table("lines")
    numbers = np.unique(table["line"])[:6]
    figure = drawing.new_figure(10, 3.2 * len(numbers))
    for row, number in zip(figure.subplots(len(numbers), 2, squeeze=False), numbers):
        line = table[table["line"] == number]
        for axes, name, unit in zip(row, ["displacement", "stress"], [units["m"], units["Pa"]]):
            curves = {column[len(name) + 1:]: line[column] for column in table.dtype.names or ()
                      if column.rsplit("_", 1)[0] == name}
            factor, unit = prefixed(np.nan_to_num(np.abs(list(curves.values()))).max(), unit)
            for label, values in curves.items():
                axes.plot(line["distance"], values / factor, label=label)
            axes.set(xlabel=labelled(f"distance along line {number}", units["m"]),
                     ylabel=labelled(name, unit))
            axes.grid(alpha=0.3)
            axes.legend()
    return figure


def young_modulus(compliance: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """From Voigt's matrix, along the unit vectors in the rows of `directions`."""
    products = directions * np.roll(directions, -1, axis=1)
    stress = np.hstack([directions ** 2, products])[:, :len(compliance)]
    return 1 / np.einsum("ni,ij,nj->n", stress, compliance, stress)


def polar_modulus(effective: dict[str, Any], units: Units) -> drawing.Figure:
    """In 3D, in each plane of the axes."""
    compliance = np.array(effective["compliance"], float)
    dim = 2 if len(compliance) == 3 else 3
    angles = np.radians(np.arange(361))
    curves = {}
    for a, b in [(0, 1)] if dim == 2 else [(0, 1), (0, 2), (1, 2)]:
        directions = np.zeros((len(angles), dim))
        directions[:, a], directions[:, b] = np.cos(angles), np.sin(angles)
        curves[f"from {'xyz'[a]} (0°) to {'xyz'[b]} (90°)"] = young_modulus(compliance, directions)
    greatest = max(values.max() for values in curves.values())
    factor, unit = prefixed(greatest, units["Pa"])
    figure = drawing.new_figure(4.6 * len(curves), 5)
    figure.suptitle(f"{labelled('Effective Young’s modulus', unit)}, "
                    f"sides: {effective['sides']}")
    for k, (title, values) in enumerate(curves.items()):
        axes = figure.add_subplot(1, len(curves), k + 1, projection="polar")
        axes.plot(angles, values / factor, linewidth=2)
        axes.set(ylim=(0, 1.1 * greatest / factor), xlabel=(
            f"{title}: {values.min() / factor:.3g} to {values.max() / factor:.3g} {unit}"))
    return figure
