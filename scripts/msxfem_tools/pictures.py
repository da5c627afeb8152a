"""Stores a figure with the mark by which the next run in the folder may remove it."""

import io
import re
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image, PngImagePlugin

MARK = "Written by msxfem"
FORMATS = ["png", "pdf", "svg"]


def _marked_pdf(content: bytes) -> bytes:
    """A comment after the first line moves all that the table at the end points to."""
    comment = f"%{MARK}\n".encode()
    table = content.rindex(b"\nxref\n")

    def moved(match: re.Match[bytes]) -> bytes:
        return str(int(match[0]) + len(comment)).zfill(len(match[0])).encode()

    end = re.sub(rb"\d{10}(?= \d{5} n)|(?<=startxref\n)\d+", moved, content[table:])
    return content[:table].replace(b"\n", b"\n" + comment, 1) + end


def store(figure: Figure, path: Path) -> None:
    """In the format of the path's suffix. The mark stands near the start of the file."""
    content = io.BytesIO()
    figure.savefig(content, format=path.suffix[1:], bbox_inches="tight",
                   dpi="figure" if path.suffix == ".png" else 300)
    if path.suffix == ".pdf":
        path.write_bytes(_marked_pdf(content.getvalue()))
    elif path.suffix == ".svg":
        path.write_bytes(content.getvalue().replace(b"?>", f"?>\n<!-- {MARK} -->".encode(), 1))
    else:
        mark = PngImagePlugin.PngInfo()
        mark.add_text("Comment", MARK)
        with Image.open(content) as image:
            image.convert("RGB").save(path, pnginfo=mark)
    print(f"Drew {path}", flush=True)


def store_animation(frames: list[Image.Image], path: Path) -> None:
    """A GIF file that rests on its last frame."""
    frames[0].save(path, save_all=True, append_images=frames[1:], loop=0, comment=MARK,
                   duration=[150] * (len(frames) - 1) + [2000])
    print(f"Drew {path}", flush=True)
