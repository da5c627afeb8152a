"""Runs the study's cases, and keeps its figures and their data."""

import csv
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .. import drawing
from ..program import ROOT, solve
from ..results import Results

CASES = ("one_fracture", "six_fractures")


@dataclass
class Study:
    folder: Path
    scratch: Path

    def run(self, case: str, settings: dict[str, object]) -> Results:
        """Solves a file in prm/, without the output that `settings` does not ask for."""
        quiet: dict[str, object] = {"Output/Fields": "false", "Output/Basis functions": ""}
        return solve(ROOT / "prm" / f"{case}.prm", Path(tempfile.mkdtemp(dir=self.scratch)),
                     quiet | settings)

    def save_figure(self, name: str, figure: drawing.Figure) -> None:
        drawing.save(figure, self.folder / f"{name}.png", with_palette=True)

    def save_table(self, name: str, header: str, rows: Iterable[Sequence[object]]) -> None:
        with open(self.folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            file.write(header + "\n")
            csv.writer(file, lineterminator="\n").writerows(
                [f"{cell:.6g}" if isinstance(cell, float) else cell for cell in row]
                for row in rows)
