"""Reads the VTU and PVTU files that msxfem writes."""

import binascii
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

POINT_SET, TRIANGLE, QUADRILATERAL, TETRAHEDRON, HEXAHEDRON = 2, 5, 9, 10, 12


@dataclass
class Grid:
    """An unstructured grid. Point data and cell data are both in `data`, by name."""

    points: np.ndarray
    connectivity: np.ndarray
    sizes: np.ndarray
    types: np.ndarray
    data: dict[str, np.ndarray]

    def cells(self, selected: np.ndarray) -> np.ndarray:
        """The point numbers of the cells in a mask, which must be of one size: a row for each."""
        size = self.sizes[selected].max(initial=1)
        return self.connectivity[np.repeat(selected, self.sizes)].reshape(-1, size)

    def cell_means(self, name: str) -> np.ndarray:
        """Of point data with one component."""
        starts = np.cumsum(self.sizes) - self.sizes
        means: np.ndarray = np.add.reduceat(self.data[name][self.connectivity], starts) / self.sizes
        return means

    @property
    def is_solid(self) -> bool:
        return bool(np.isin(self.types[:1], (TETRAHEDRON, HEXAHEDRON)).any())


def _read_arrays(path: Path) -> dict[str, np.ndarray]:
    # An XML parser would copy the base64 text, which is nearly all of the file, several times.
    text = path.read_bytes()
    if b'header_type="UInt64"' not in text[:300] or b"</VTKFile>" not in text[-30:]:
        raise ValueError(f"{path} is not a whole VTU file of msxfem")
    order: Literal["<", ">"] = ">" if b"BigEndian" in text[:300] else "<"
    tag = re.compile(rb'<DataArray type="(\w+)" Name="(\w+)" NumberOfComponents="(\d+)"[^>]*>')
    arrays = {}
    end = 0
    while match := tag.search(text, end):
        end = text.index(b"<", match.end())
        kind = np.dtype(match[1].decode().lower()).newbyteorder(order)
        values = np.frombuffer(binascii.a2b_base64(text[match.end():end]), kind, offset=8)
        width = int(match[3])
        arrays[match[2].decode()] = values.reshape(-1, width) if width > 1 else values
    if list(arrays["types"][:1]) == [POINT_SET]:  # stands in for no cells
        return {name: values[:0] for name, values in arrays.items()}
    return arrays


def read(path: Path) -> Grid:
    """Reads a VTU file, or all pieces of a PVTU file as one grid."""
    names = [path.name]
    if path.suffix == ".pvtu":
        names = re.findall(r'<Piece Source="([^"]+)"', path.read_text())
    pieces = [_read_arrays(path.with_name(name)) for name in names]
    n_points = 0
    for piece in pieces:
        piece["connectivity"] = piece["connectivity"] + n_points
        piece["sizes"] = np.diff(piece.pop("offsets"), prepend=0)
        n_points += len(piece["Points"])
    data = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    return Grid(data.pop("Points"), data.pop("connectivity"), data.pop("sizes"),
                data.pop("types"), data)
