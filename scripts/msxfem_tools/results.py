"""Reads the output folder of a run."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import vtu


@dataclass
class Results:
    folder: Path

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    def table(self, name: str) -> np.ndarray:
        """A CSV file without quoted text, with its columns by name."""
        return np.atleast_1d(np.genfromtxt(self.folder / f"{name}.csv", delimiter=",", names=True,
                                           dtype=None, encoding="utf-8"))

    def has_table(self, name: str, start: str) -> bool:
        """Whether the file is there with the program's header, and so is not the user's own."""
        path = self.folder / f"{name}.csv"
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(start)) == start.encode()

    def has_grid(self, name: str) -> bool:
        return (self.folder / f"{name}.pvtu").exists()

    def grid(self, name: str) -> vtu.Grid:
        return vtu.read(self.folder / f"{name}.pvtu")
