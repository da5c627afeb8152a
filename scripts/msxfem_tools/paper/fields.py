"""Figures 8 to 10 and 13 to 15: the test cases, their displacements and basis functions."""

import numpy as np

from .. import drawing
from ..section import section
from .study import CASES, Study

SOLVES: dict[str, dict[str, object]] = {
    "fine scale": {"Solver/Method": "direct"},
    "multiscale": {"Solver/Method": "ms"},
    "three iterations": {"Solver/Method": "ims", "Solver/Max iterations": 3},
}


def models(study: Study) -> None:
    figure = drawing.new_figure(9, 4, dpi=90)
    for axes, case in zip(figure.subplots(1, 2), CASES):
        results = study.run(case, SOLVES["fine scale"] | {"Output/Fields": "true"})
        plane = section(results.grid("solution"))
        modulus = plane.grid.data["modulus"]
        colours = drawing.draw_field(axes, plane, modulus, on_cells=True, cmap="cividis")
        drawing.draw_coarse_mesh(axes, plane)
        drawing.draw_traces(axes, results.grid("fractures"), colors="red", linewidths=2)
        axes.set_title(f"prm/{case}.prm")
    figure.colorbar(colours, label="Young's modulus (Pa)")
    study.save_figure("models", figure)
    centres = plane.positions()[plane.triangles].mean(axis=1)
    study.save_table("models", "x,y,modulus", np.column_stack([centres, modulus[plane.cells]]))


def displacements(study: Study) -> None:
    errors = []
    for case in CASES:
        runs = {name: study.run(case, settings | {"Output/Fields": "true"})
                for name, settings in SOLVES.items()}
        fine = section(runs["fine scale"].grid("solution"))
        magnification, u_y = fine.magnification(), fine.grid.data["displacement"][:, 1]
        figure = drawing.new_figure(11, 3.8, dpi=90)
        rows = []
        for axes, (name, results) in zip(figure.subplots(1, 3), runs.items()):
            plane = section(results.grid("solution"))
            values = plane.grid.data["displacement"][:, :2]
            colours = drawing.draw_field(axes, plane, values[:, 1], magnification,
                                         limits=(u_y.min(), u_y.max()))
            axes.set_title(name)
            if name != "fine scale":
                error = results.summary["error"]
                drawing.draw_coarse_mesh(axes, plane, magnification)
                axes.set_title(f"{name}, $e_y$ = {error['y']:.2e}")
                errors.append([case, name, error["x"], error["y"], error["relative_l2"]])
            rows += [[name, *row] for row in np.hstack([plane.positions(), values])]
        figure.colorbar(colours, label=f"$u_y$ (m), magnified {magnification:g} times")
        study.save_figure(f"fields_{case}", figure)
        study.save_table(f"fields_{case}", "solve,x,y,u_x,u_y", rows)
    study.save_table("field_errors", "case,solve,e_x,e_y,relative_l2", errors)


def basis_functions(study: Study) -> None:
    """Those for the x direction, at vertices whose coarse cells hold one or two fractures."""
    vertices = [("one_fracture", "4, 6", "case 1"), ("six_fractures", "4, 6", "case 2"),
                ("six_fractures", "2, 2", "case 2")]
    figure = drawing.new_figure(11, 6.4, dpi=90)
    rows = []
    for column, (case, vertex, title) in enumerate(vertices):
        results = study.run(case, SOLVES["multiscale"] | {"Output/Basis functions": vertex})
        plane = section(results.grid("basis_1_x"))
        values = plane.grid.data["displacement"][:, :2]
        for row, name in enumerate(["xx", "yx"]):
            axes = figure.add_subplot(2, 3, 3 * row + column + 1, projection="3d",
                                      title=f"$P_{{{name}}}$, {title}, vertex ({vertex})")
            drawing.draw_relief(axes, plane, values[:, row])
        rows += [[case, vertex, *row] for row in np.hstack([plane.positions(), values])]
    study.save_figure("basis_functions", figure)
    study.save_table("basis_functions", "case,vertex,x,y,P_xx,P_yx", rows)
