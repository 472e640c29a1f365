"""Excel workbooks: each sheet is read as the same table in text would be."""

from __future__ import annotations

import contextlib
import warnings
import zipfile
from pathlib import Path
from typing import Any

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..report.text import to_text
from .text_reader import Columns, read_text

# A sheet with far fewer points than another holds results or settings.
_LEAST_SHARE = 0.1


def is_workbook(path: Path) -> bool:
    """Whether a file is an .xlsx or .xlsm workbook, whatever its name."""
    with contextlib.suppress(Exception), zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()
    return False


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else " ".join(str(value).replace('"', "").split())


def _sheets(path: Path) -> dict[str, bytes]:
    """Each sheet as text with tabs."""
    import openpyxl

    texts = {}
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
            # Some programs write a wrong size, by which openpyxl would cut the rows.
            sheet.reset_dimensions()  # type: ignore[attr-defined, unused-ignore]
            rows = [[_cell(value) for value in row] for row in sheet.values]
            width = max(map(len, rows), default=0)
            lines = ("\t".join(row) + "\t" * (width - len(row)) for row in rows if any(row))
            texts[sheet.title] = "\n".join(lines).encode()
    return texts


def read_workbook(path: Path, columns: Columns = None) -> list[Channel]:
    """The channels of every sheet that holds data."""
    try:
        sheets = _sheets(path)
    except MemoryError:
        raise
    except Exception as error:  # From the ZIP, the XML or openpyxl's own checks.
        raise AcfError(f"the workbook cannot be opened: {to_text(error)}") from error
    found: dict[str, list[Channel]] = {}
    largest = max(map(len, sheets.values()), default=0)
    for name, text in sheets.items():
        try:
            if len(text) >= _LEAST_SHARE * largest:
                found[name] = read_text(text, columns)
        except AcfError as error:
            if len(text) == largest:
                raise AcfError(f"sheet '{name}': {error}") from None
    channels: list[Channel] = []
    for name, of_sheet in found.items():
        for channel in of_sheet:
            channel.number = len(channels)
            channels.append(channel)
            if len(found) > 1:
                channel.title = name if len(of_sheet) == 1 else f"{name}: {channel.title}"
                channel.notes.append(f"{len(found)} sheets hold data; each is a channel.")
    return channels
