"""Figures 11, 12 and 16: the error against the coarsening ratio, and against the iterations."""

import numpy as np

from .. import drawing
from .study import CASES, Study

RATIOS = (2, 4, 5, 8, 10, 20)
SMOOTHING_STEPS = (1, 2, 3, 5, 10)
TAU = 1e-10


def coarsening_ratios(study: Study) -> None:
    """Most ratios put coarse vertices on case 1's fracture, so it is also moved up by a cell."""
    moved: dict[str, object] = {"Fractures/Coordinates": "3.1, 5.35, 6.9, 5.35"}
    variants: list[tuple[str, str, dict[str, object]]] = [
        ("case 1", CASES[0], {}), ("case 1 moved", CASES[0], moved), ("case 2", CASES[1], {})]
    figure = drawing.new_figure(11, 3.8, dpi=90)
    rows = []
    for axes, (title, case, changes) in zip(figure.subplots(1, 3, sharey=True), variants):
        for space, line in [("vertex", "o-"), ("accurate", "s--")]:
            runs = [study.run(case, {"Solver/Method": "ms", "Solver/Coarse space": space,
                                     "Solver/Coarsening ratio": ratio, **changes}).summary
                    for ratio in RATIOS]
            for direction, colour in [("x", "C0"), ("y", "C1")]:
                axes.loglog(RATIOS, [run["error"][direction] for run in runs], line, color=colour,
                            label=f"$e_{direction}$, {space}")
            rows += [[title, space, ratio, run["unknowns"]["coarse"],
                      *(run["error"][key] for key in ("x", "y", "relative_l2"))]
                     for ratio, run in zip(RATIOS, runs)]
        axes.set(title=title, xlabel="coarsening ratio")
        axes.set_xticks(RATIOS, map(str, RATIOS))
        axes.set_xticks([], minor=True)
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("error of one solve (m)")
    figure.axes[0].legend(ncol=2)
    study.save_figure("coarsening_ratios", figure)
    study.save_table("coarsening_ratios",
                     "case,coarse_space,ratio,coarse_unknowns,e_x,e_y,relative_l2", rows)


def histories(study: Study) -> None:
    """Each history ends where both errors are below the paper's tau."""
    figure = drawing.new_figure(9, 6.4, dpi=90)
    rows, counts = [], []
    for pair, case in zip(figure.subplots(2, 2, sharey=True), CASES):
        for n_steps in SMOOTHING_STEPS:
            history = study.run(case, {"Solver/Smoothing steps": n_steps}).table("history")
            below = np.flatnonzero(np.maximum(history["error_x"], history["error_y"]) <= TAU)
            if len(below) > 0:
                history = history[:below[0] + 1]
            counts.append([case, n_steps, len(history), int(len(below) > 0)])
            rows += [[case, n_steps, *row]
                     for row in history[["iteration", "error_x", "error_y"]].tolist()]
            for axes, direction in zip(pair, "xy"):
                axes.semilogy(history["iteration"], history[f"error_{direction}"],
                              label=f"$n_s$ = {n_steps}")
        for axes, direction in zip(pair, "xy"):
            axes.set(title=f"prm/{case}.prm", xlabel="iteration", ylabel=f"$e_{direction}$ (m)")
            axes.grid(alpha=0.3)
    figure.axes[0].legend()
    study.save_figure("histories", figure)
    study.save_table("histories", "case,n_s,iteration,e_x,e_y", rows)
    study.save_table("history_lengths", "case,n_s,iterations,reached_tau", counts)
