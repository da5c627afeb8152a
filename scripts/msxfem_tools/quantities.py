"""The scalars that can be drawn from the fields of a solution."""

from dataclasses import dataclass

import numpy as np

from . import vtu

TITLES = {"von_mises": "von Mises stress", "out_of_plane_stress": "stress zz",
          "stress_change": "change of stress", "modulus": "Young's modulus"}


@dataclass
class Quantity:
    title: str
    unit: str
    values: np.ndarray
    on_cells: bool


def quantities(grid: vtu.Grid) -> dict[str, Quantity]:
    """By the names that the columns of lines.csv have."""
    dim = 3 if grid.is_solid else 2
    moved = grid.data["displacement"]
    found = {"displacement": Quantity("displacement", "m", np.linalg.norm(moved, axis=1), False)}
    for axis, letter in enumerate("xyz"[:dim]):
        found[f"displacement_{letter}"] = Quantity(f"displacement {letter}", "m", moved[:, axis],
                                                   False)
    found["mean_stress"] = Quantity("mean normal stress", "Pa",
                                    grid.data["stress"][:, :dim].mean(axis=1), True)
    tensor = ["xx", "yy", "zz", "xy", "yz", "xz"] if grid.is_solid else ["xx", "yy", "xy"]
    arrays: dict[str, list[str]] = {
        "stress": tensor, "effective_stress": tensor, "stress_change": tensor,
        "principal_stress": list("123"[:dim]), "von_mises": [], "out_of_plane_stress": [],
        "modulus": []}
    for name, components in arrays.items():
        if name not in grid.data:
            continue
        title = TITLES.get(name, name.replace("_", " "))
        if not components:
            found[name] = Quantity(title, "Pa", grid.data[name], True)
        for k, component in enumerate(components):
            found[f"{name}_{component}"] = Quantity(f"{title} {component}", "Pa",
                                                    grid.data[name][:, k], True)
    return found
