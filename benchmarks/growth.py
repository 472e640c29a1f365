"""Time very long profiles and large workbooks, and write their tables in docs/performance.md."""

from __future__ import annotations

import argparse
import contextlib
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import scipy.fft
import scipy.signal
from openpyxl.styles import Font

from acfcorr import AcfError, estimate_spectrum
from acfcorr.files.reading import read_channels
from pages import DOCS, replace_section
from timing import best_time, peak_memory
from trials import seeded, table


def _profile_row(n: int) -> list[str]:
    """The table's row for a profile of `n` points: its time and memory, with the spectrum."""
    z = scipy.signal.lfilter([1], [1, -np.exp(-1 / 15)], seeded("growth", n).standard_normal(n))
    work = partial(estimate_spectrum, z, 1)
    floor, time = best_time(partial(scipy.fft.rfft, z)), best_time(work)
    return [f"{n:,}", f"{time / 1e3:.2f}", f"{time / floor:.0f}", f"{peak_memory(work) / 1e6:.0f}"]


def _workbook(path: Path, rows: int, columns: int, far_cell: bool) -> Path:
    """Write a workbook of random numbers. `far_cell` adds a styled cell in the last corner."""
    book = openpyxl.Workbook()
    for row in seeded("workbook").standard_normal((rows, columns)).round(4).tolist():
        book.worksheets[0].append(row)
    if far_cell:
        book.worksheets[0]["XFD1048576"].font = Font(bold=True)
    book.save(path)
    return path


def _huge_workbook(path: Path) -> Path:
    """Add a sheet of 20 million cells to a workbook, as XML: openpyxl would take minutes."""
    row = b"<row>" + b"".join(b'<c t="n"><v>%d.25</v></c>' % i for i in range(4000)) + b"</row>"
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b"<sheetData>%s</sheetData>" % (5000 * row))
    return path


def _read(path: Path) -> None:
    with contextlib.suppress(AcfError):
        read_channels(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    write = parser.parse_args().write
    with tempfile.TemporaryDirectory() as folder:
        books = {
            "600 cells, and a styled one in the far corner": _workbook(
                Path(folder, "a"), 600, 1, True
            ),
            "512 x 512 cells": _workbook(Path(folder, "b"), 512, 512, False),
            "20 million cells, refused": _huge_workbook(_workbook(Path(folder, "c"), 9, 9, False)),
        }
        reading = [[name, f"{best_time(partial(_read, p)) / 1e3:.1f}"] for name, p in books.items()]
    heading = ["Points of a profile", "Seconds, with its spectrum", "In `rfft`s", "Extra MB"]
    text = table(heading, [_profile_row(10**power) for power in (5, 6, 7)])
    text += "\n\n" + table(["Workbook", "Seconds"], reading)
    print(text)
    if write:
        replace_section(DOCS / "performance.md", "growth", text)


if __name__ == "__main__":
    main()
