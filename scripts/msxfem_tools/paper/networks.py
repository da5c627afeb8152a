"""Beyond the paper: the published method and the adaptive coarse space on dense networks."""

from .. import drawing
from .study import Study

COUNTS = (10, 40, 160, 320)
SOLVERS = (("ims", "vertex"), ("cg", "vertex"), ("cg", "adaptive"))
MAX_ITERATIONS = 1000


def dense_networks(study: Study) -> None:
    def settings(count: int, method: str, space: str) -> dict[str, object]:
        return {"Mesh/Cells": "128, 64", "Fractures/Random network/Count": count // 2,
                "Solver/Method": method, "Solver/Coarse space": space,
                "Solver/Max iterations": MAX_ITERATIONS}

    figure = drawing.new_figure(9, 3.8, dpi=90)
    growth, densest = figure.subplots(1, 2)
    rows, residuals = [], []
    for method, space in SOLVERS:
        runs = [study.run("network", settings(count, method, space)) for count in COUNTS]
        summaries = [run.summary for run in runs]
        (line,) = growth.loglog(COUNTS, [one["solver"]["iterations"] for one in summaries], "o-",
                                label=f"{method}, {space}")
        for count, one in zip(COUNTS, summaries):
            solver = one["solver"]
            rows.append([count, one["unknowns"]["total"], method, space, one["unknowns"]["coarse"],
                         solver["iterations"], int(solver["converged"]), solver["residual"]])
            if not solver["converged"]:
                growth.plot(count, solver["iterations"], "kx", markersize=11)
        history = runs[-1].table("history")
        densest.loglog(history["iteration"], history["residual"], color=line.get_color())
        residuals += [[method, space, *row] for row in history.tolist()]
    growth.set(xlabel="fractures", ylabel="iterations", title="A cross: not converged")
    growth.set_xticks(COUNTS, map(str, COUNTS))
    growth.set_xticks([], minor=True)
    growth.legend()
    densest.set(xlabel="iteration", ylabel="relative residual", title=f"{COUNTS[-1]} fractures")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    study.save_figure("dense_networks", figure)
    study.save_table("dense_networks", "fractures,unknowns,method,coarse_space,coarse_unknowns,"
                     "iterations,converged,residual", rows)
    study.save_table("dense_network_histories", "method,coarse_space,iteration,residual", residuals)
