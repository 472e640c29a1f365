"""Time the reading of ordinary text tables against numpy.loadtxt, for docs/performance.md."""

from __future__ import annotations

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from acfcorr.core.simulate import model_surface
from acfcorr.files.reading import read_channels
from pages import DOCS, replace_section
from surfaces import Array
from timing import best_time
from trials import seeded, table

SIDE = 256


def _lines(values: Array, separator: str, end: str = "\n") -> str:
    return "".join(separator.join(f"{value:.6f}" for value in row) + end for row in values)


def _points(heights: Array) -> Array:
    y, x = 0.0195312 * np.indices(heights.shape)
    return np.column_stack([x.ravel(), y.ravel(), heights.ravel()])


def xyz_text(heights: Array) -> str:
    """A scan in nanometres as Park's software writes it, with a tab at the end of each line."""
    return "X (um)\tY (um)\tZ (nm)\t\r\n" + _lines(_points(heights), "\t", "\t\r\n")


def _layouts() -> dict[str, tuple[str, Array]]:
    """The text of each layout, and the numbers in it."""
    heights = model_surface((SIDE, SIDE), 6, 1.7, seeded("tables"))
    points, profile = _points(heights), np.c_[0.01 * np.arange(SIDE**2), heights.ravel()]
    by_row = "\n".join(_lines(part, " ") for part in np.split(points, SIDE))
    return {
        "XYZ": (_lines(points, " "), points),
        "XYZ, with a tab at the end of each line": (xyz_text(heights), points),
        "XYZ, with an empty line after each row": (by_row, points),
        "XYZ, with decimal commas": (_lines(points, ";").replace(".", ","), points),
        "Profile, as CSV": ("x (um),z (nm)\n" + _lines(profile, ","), profile),
        "Profile, in one column": (_lines(profile[:, 1:], ""), profile[:, 1:]),
        "Matrix": (_lines(heights, "\t"), heights),
        "Matrix, with a comma at the end of each line": (_lines(heights, ",", ",\n"), heights),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the docs")
    write, rows = parser.parse_args().write, []
    with tempfile.TemporaryDirectory() as name:
        path, plain = Path(name, "table.txt"), Path(name, "plain.txt")
        for layout, (text, values) in _layouts().items():
            path.write_bytes(text.encode())
            plain.write_text(_lines(values, " "))
            own, loadtxt = (
                best_time(partial(read_channels, path)),
                best_time(partial(np.loadtxt, plain)),
            )
            rows.append([layout, f"{own:.0f}", f"{own / loadtxt:.1f}"])
    print(text := table(["65,536 points", "ms", "Times `numpy.loadtxt`"], rows))
    if write:
        replace_section(DOCS / "performance.md", "tables", text)


if __name__ == "__main__":
    main()
