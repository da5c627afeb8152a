"""Units with prefixes, and the colours of a quantity."""

from dataclasses import dataclass
from typing import Any

import numpy as np

PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}


def prefixed(size: float, unit: str) -> tuple[float, str]:
    """A multiple of the unit in which `size` is from 1 to 1000, and its name."""
    if not unit or not 0 < size < np.inf:
        return 1, unit
    power = int(np.clip(3 * np.floor(np.log10(size) / 3 + 1e-6), -12, 12))
    return 10.0 ** power, PREFIXES[power] + unit


def labelled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


@dataclass
class Scale:
    """`limits` are in multiples of `factor`, and `extend` says which are exceeded."""

    factor: float
    label: str
    limits: tuple[float, float]
    cmap: str
    extend: str

    @property
    def bar(self) -> dict[str, Any]:
        return {"label": self.label, "extend": self.extend}


def colour_scale(values: np.ndarray, name: str, unit: str,
                 areas: np.ndarray | None = None) -> Scale:
    """Centred on zero if the values have both signs. With areas, it leaves out 1% of them at each
    end, since the singular values at tips would take the whole range."""
    least, greatest = low, high = float(values.min()), float(values.max())
    if areas is not None:
        order = values.argsort()
        shares = np.cumsum(areas[order]) / areas.sum()
        low, high = (float(value) for value in values[order][np.searchsorted(shares, [0.01, 0.99])])
    size = max(-low, high)
    is_signed = min(-low, high) > 0.02 * size
    if is_signed:
        low, high = -size, size
    elif high - low <= 1e-4 * size:  # uniform but for roundoff
        low, high = low - 0.05 * (size or 1), high + 0.05 * (size or 1)
    factor, unit = prefixed(size, unit)
    extend = ["neither", "min", "max", "both"][(least < low) + 2 * (greatest > high)]
    return Scale(factor, labelled(name, unit), (low / factor, high / factor),
                 "coolwarm" if is_signed else "viridis", extend)
