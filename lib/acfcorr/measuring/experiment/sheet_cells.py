"""Split the sample sheet into cells, however a spreadsheet has saved it."""

from __future__ import unicode_literals

import csv
import re

from ...core.errors import AcfError
from ...report.text import marked_encoding, native, to_text

MYPY = False
if MYPY:
    from collections.abc import Sequence

    # The number of a line, from 1, and its cells.
    Line = tuple[int, list[str]]

NEEDED = "file", "sample", "include"
_SEPARATORS = ",", ";", "\t", "|"


def column_key(heading):
    # type: (str) -> str
    """Return a heading in the form in which it is recognised, so that "Z unit" is "z_unit"."""
    return re.sub(r"[\s-]+", "_", heading.strip().lower())


def is_heading(cells):
    # type: (Sequence[str]) -> bool
    """Return whether some cells are the heading of a sheet."""
    return set(NEEDED) <= set(map(column_key, cells))


def _decoded(content):
    # type: (bytes) -> str
    """Return the text of a file in UTF-8, UTF-16, UTF-32, or the code page of Western Windows."""
    wide = marked_encoding(content)
    if not wide and b"\0" in content[:2]:
        wide = "utf-16-be" if content[:1] == b"\0" else "utf-16-le"
    for encoding in filter(None, [wide, "utf-8", "cp1252"]):
        try:
            return content.decode(encoding).replace("\ufeff", "").rstrip("\0\x1a")
        except UnicodeDecodeError:
            continue
    return content.decode("latin-1")


def _split(text, separator):
    # type: (str, str) -> list[Line]
    """Return the rows of a table. Each has the number of the line on which it starts."""
    lines = [native(line + "\n") for line in re.split(r"\r*\n|\r", text.replace("\0", ""))]
    reader, rows = csv.reader(lines, delimiter=str(separator), skipinitialspace=True), []
    start = 1
    try:
        for cells in reader:
            rows.append((start, [to_text(cell) for cell in cells]))
            start = reader.line_num + 1
    except csv.Error as error:
        raise AcfError("line %d cannot be read: %s" % (start, to_text(error)))
    return rows


def from_heading_on(rows):
    # type: (Sequence[Line]) -> list[Line]
    """Return the heading and the filled rows below it, with clean cells. [] if there is no heading.

    A spreadsheet that expects semicolons puts each line of the first sheet into one cell. Such a
    cell is split here.
    """
    for index, (_, cells) in enumerate(rows):
        is_packed = not is_heading(cells) and is_heading("".join(cells[:1]).split(","))
        if is_heading(cells) or is_packed:
            found = []
            for number, row in rows[index:]:
                inner = _split(row[0], ",")[0][1] if row else []
                if is_packed or (len(inner) >= len(cells) and not any(row[1:])):
                    row = inner + row[1:]
                found.append((number, [re.sub(r"^'(?=\s*[-+=@])", "", c).strip() for c in row]))
            return [(number, row) for number, row in found if any(row)]
    return []


def rows_of_text(content):
    # type: (bytes) -> list[Line]
    """Return the heading and the rows of a sheet that is saved as text. [] if it has no heading."""
    text = _decoded(content)
    found = [from_heading_on(_split(text, separator)) for separator in _SEPARATORS]
    return max(found, key=lambda rows: len(rows[0][1]) if rows else 0)
