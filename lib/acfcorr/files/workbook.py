"""Excel workbooks: each sheet is read as the same table in text would be."""

from __future__ import annotations

import contextlib
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from ..common.text import to_text
from ..core.errors import AcfError
from ..importing.channel import Channel
from .limits import check_cells
from .text.leftovers import FEW, cell_name
from .text_reader import Columns, has_heights_in_other_column, read_text

# A sheet with far fewer points than another holds results or settings.
_LEAST_SHARE_OF_LARGEST = 0.1
_FEWEST_POINTS = 32
_CHUNK = 1 << 22


@dataclass
class _Sheet:
    """The content of one worksheet.

    rows        The cells of each row as text, up to its last filled cell, by the row's number.
    uncomputed  The (row, column) of each formula that has no stored value.
    numbers     How many cells end in a digit, and so probably hold a number.
    """

    rows: dict[int, list[str]] = field(default_factory=dict)
    uncomputed: list[tuple[int, int]] = field(default_factory=list)
    numbers: int = 0

    def size(self) -> int:
        """How many cells hold a number, or a formula that may give one."""
        return self.numbers + len(self.uncomputed)


def is_workbook(path: Path) -> bool:
    """Whether a file is an .xlsx or .xlsm workbook, whatever its name."""
    with contextlib.suppress(Exception), zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()
    return False


def is_mitutoyo(path: Path) -> bool:
    """Whether a workbook has the sheet on which Mitutoyo's profilers state their units."""
    with zipfile.ZipFile(path) as archive:
        return b'name="Certificate"' in archive.read("xl/workbook.xml")


def _check_size_and_find_formulas(path: Path) -> bool:
    """Whether a workbook has formulas. Too many cells are an AcfError, before any is parsed."""
    cells, has_formulas = 0, False
    with zipfile.ZipFile(path) as archive:
        for name in filter(re.compile(r"xl/worksheets/[^/]*\.xml").fullmatch, archive.namelist()):
            with archive.open(name) as xml:
                while chunk := xml.read(_CHUNK):
                    cells += sum(map(chunk.count, (b"<c ", b"<c>", b":c ")))
                    check_cells(cells)
                    has_formulas |= any(tag in chunk for tag in (b"<f>", b"<f ", b":f>", b":f "))
    return has_formulas


def _cell_text(value: Any) -> str:
    """A cell's value as text on one line, without double quotes. True and False are 1 and 0."""
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else " ".join(str(value).replace('"', "").split())


def _worksheets(file: Any, stored_values: bool) -> list[Any]:
    """The worksheets of a workbook, opened with openpyxl for reading only.

    A cell with a formula gives its stored result if `stored_values`, and otherwise the formula.
    """
    import openpyxl

    sheets: list[Any] = openpyxl.load_workbook(file, True, data_only=stored_values).worksheets
    for sheet in sheets:
        # Some programs write a wrong size, by which openpyxl would cut the rows.
        sheet.reset_dimensions()
    return sheets


def _filled_rows(worksheet: Any) -> _Sheet:
    """A _Sheet with those rows of an openpyxl worksheet that are not empty."""
    sheet, cells = _Sheet(), 0
    for number, row in enumerate(worksheet.values, 1):
        if filled := len(row) - row.count(None):
            # A styled cell far to the right adds thousands of empty ones.
            places = (place for place, value in enumerate(row, 1) if value is not None)
            end = next(islice(places, filled - 1, None))
            sheet.rows[number] = list(map(_cell_text, row[:end]))
            sheet.numbers += sum(text[-1:].isdigit() for text in sheet.rows[number])
            check_cells(cells := cells + end)
    return sheet


def _uncomputed_formulas(values: Any, formulas: Any) -> list[tuple[int, int]]:
    """The (row, column) of each formula that has no stored value.

    `values` and `formulas` are the same worksheet, opened with and without stored values. A formula
    whose result was empty text has the type "str", which distinguishes it from one that never ran.
    """
    return [
        (formula.row, formula.column)
        for rows in zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for value, formula in zip(*rows, strict=True)
        if formula.data_type == "f" and value.value is None and value.data_type != "str"
    ]


def _sheets(path: Path) -> dict[str, _Sheet]:
    """The content of each sheet of a workbook, by the sheet's name."""
    has_formulas = _check_size_and_find_formulas(path)
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        worksheets = _worksheets(file, stored_values=True)
        sheets = {worksheet.title: _filled_rows(worksheet) for worksheet in worksheets}
        for values, formulas in zip(worksheets, _worksheets(file, False) if has_formulas else []):
            sheets[values.title].uncomputed = _uncomputed_formulas(values, formulas)
    return sheets


def _as_text(rows: dict[int, list[str]]) -> bytes:
    """The rows of a sheet as text: a line for each row, with tabs between the cells.

    Short rows are padded with tabs, and so are empty rows. A few cells far to the right or far
    below do not add to this padding.
    """
    widths = sorted(map(len, rows.values()))
    width = max((w for w in widths if w <= 2 * widths[-FEW:][0] + _FEWEST_POINTS), default=0)
    check_cells(width * len(rows))
    lines: list[str] = []
    for number, row in rows.items():
        blank = number - 1 - len(lines)
        lines += ["\t" * (width - 1) if blank < len(rows) else ""] * blank
        lines.append("\t".join(row) + "\t" * (width - len(row)))
    return "\n".join(lines).encode()


def _formulas_may_be_heights(sheet: _Sheet, text: bytes) -> bool:
    """Whether the formulas that have no stored value may be the heights of a sheet.

    A few such formulas are harmless. A column of them is harmless only if another column is headed
    as the heights. `text` is the sheet as `_as_text` gives it.
    """
    if len(sheet.uncomputed) < FEW:
        return False
    counts = Counter(column for _, column in sheet.uncomputed)
    with contextlib.suppress(AcfError):
        return not has_heights_in_other_column(text, [c for c in counts if counts[c] >= FEW])
    return True


def _read_sheet(sheet: _Sheet, columns: Columns) -> list[Channel]:
    count, text = len(sheet.uncomputed), _as_text(sheet.rows)
    first = cell_name(*sheet.uncomputed[0]) if count else ""
    if not columns and _formulas_may_be_heights(sheet, text):
        raise AcfError(
            f"{count} formulas, from cell {first} on, have no stored value. Open the workbook in a "
            "spreadsheet program and save it, or choose other columns (--columns)"
        )
    channels = read_text(text, columns)
    for channel in channels if count else []:
        channel.notes.append(
            f"Formulas with no stored value were read as empty cells: {count}, from {first} on."
        )
    return channels


def read_workbook(path: Path, columns: Columns = None) -> list[Channel]:
    """The channels of every sheet that holds data."""
    try:
        sheets = _sheets(path)
    except (AcfError, MemoryError):
        raise
    except Exception as error:  # From the ZIP, the XML or openpyxl's own checks.
        raise AcfError(f"the workbook cannot be opened: {to_text(error)}") from error
    found: dict[str, list[Channel]] = {}
    notes, largest = [], max((sheet.size() for sheet in sheets.values()), default=0)
    for name, sheet in sheets.items():
        try:
            if sheet.size() < _LEAST_SHARE_OF_LARGEST * largest:
                raise AcfError("it is much smaller than another sheet")
            found[name] = _read_sheet(sheet, columns)
        except AcfError as error:
            if sheet.size() == largest:
                raise AcfError(f"sheet '{name}': {error}") from None
            if sheet.size() >= _FEWEST_POINTS:
                notes.append(f"Sheet '{name}' was not read: {error}.")
    channels: list[Channel] = []
    for name, sheet_channels in found.items():
        for channel in sheet_channels:
            channel.number, channel.notes = len(channels), channel.notes + notes
            channels.append(channel)
            if len(found) > 1:
                channel.title = name if len(sheet_channels) == 1 else f"{name}: {channel.title}"
                channel.notes.append(f"{len(found)} sheets hold data; each is a channel.")
    return channels


def cells_of_workbook(path: str) -> list[list[tuple[int, list[str]]]]:
    """Return the rows of each worksheet of a small workbook, each as its number and its cells."""
    if not is_workbook(Path(path)):
        raise AcfError("nothing can be read: save the spreadsheet as .xlsx or .csv")
    _check_size_and_find_formulas(Path(path))
    try:
        with Path(path).open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return [
                [
                    (number, ["" if value is None else str(value) for value in row])
                    for number, row in enumerate(worksheet.iter_rows(values_only=True), 1)
                ]
                for worksheet in _worksheets(file, stored_values=True)
            ]
    except AcfError:
        raise
    except Exception as error:
        raise AcfError(f"the workbook is damaged ({to_text(error)})") from None


def longer_workbook(path: str, index: int, rows: Sequence[Sequence[str]]) -> bytes:
    """Return the content of a workbook with some further rows in the worksheet with an `index`.

    One with formulas, drawings or macros is refused, because openpyxl would lose parts of it.
    """
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        has_more = any(re.search("drawings/|charts/|vbaProject", n) for n in archive.namelist())
    if has_more or _check_size_and_find_formulas(Path(path)):
        raise AcfError(
            f"rows cannot be added to {to_text(path)} without harm to its formulas, drawings or "
            "macros. Save the sheet as CSV, or add the rows by hand"
        )
    with Path(path).open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(file, rich_text=True)
    sheet = book.worksheets[index]
    last = max(n for n, row in enumerate(sheet.values, 1) if any(v is not None for v in row))
    for number, row in enumerate(rows, last + 1):
        for column, text in enumerate(row, 1):
            if text:
                sheet.cell(number, column, text).data_type = "s"
    book.save(content := io.BytesIO())
    return content.getvalue()
