# coding: utf-8
"""Split the sample sheet into cells, however a spreadsheet has saved it."""

from __future__ import unicode_literals

import csv
import re

from ...core.errors import AcfError
from ...core.numerics.record import REQUIRED, Record
from ...report.text import native, to_text
from .code_pages import decoded

MYPY = False
if MYPY:
    from collections.abc import Sequence

    # The number of a line, from 1, and its cells.
    Line = tuple[int, list[str]]

NEEDED = "file", "sample", "include"
_SEPARATORS = ",", ";", "\t", "|"
INCLUDE = dict.fromkeys("yes y true 1 x ja wahr oui vrai si да истина".split(), True)
INCLUDE.update(dict.fromkeys("no n false 0 nein falsch non faux нет ложь".split(), False))


class Cells(Record):
    """The heading and the `rows` of a sheet, and the `separator` with which it was saved.

    `problems` holds (line, cause) for what cannot be read, and `remarks` what had to be assumed.
    """

    rows = REQUIRED  # type: list[Line]
    separator = ","
    problems = ()  # type: Sequence[tuple[int, str]]
    remarks = ()  # type: Sequence[str]


def column_key(heading):
    # type: (str) -> str
    """Return a heading in the form in which it is recognised, so that "Z unit" is "z_unit"."""
    return re.sub(r"[\s-]+", "_", heading.strip().lower())


def is_heading(cells):
    # type: (Sequence[str]) -> bool
    """Return whether some cells are the heading of a sheet."""
    return set(NEEDED) <= set(map(column_key, cells))


def _lines(text):
    # type: (str) -> list[str]
    return [native(line + "\n") for line in re.split(r"\r*\n|\r", text.replace("\0", ""))]


def _split(text, separator):
    # type: (str, str) -> list[Line]
    """Return the rows of a table. Each has the number of the line on which it starts."""
    reader, rows = csv.reader(_lines(text), delimiter=str(separator), skipinitialspace=True), []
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


def _has_open_quote(lines, cells, separator):
    # type: (Sequence[str], Sequence[str], str) -> bool
    """Return whether the `lines` of one row are really several rows, which a quote has joined."""
    try:
        list(csv.reader(lines, delimiter=str(separator), skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    later = [line.split(separator) for cell in cells for line in cell.splitlines()[1:]]
    words = [
        word.strip('" ').lower() for line in later if len(line) >= len(NEEDED) for word in line
    ]
    return any(word in INCLUDE and not word.isdigit() for word in words)


def cells_of_text(content, names=()):
    # type: (bytes, Sequence[str]) -> Cells
    """Return the Cells of a sheet that is saved as text. They have no rows if it has no heading.

    `names` are those of the experiment's files, which show the code page of a sheet.
    """
    text, remarks = decoded(content, names)
    splits = {separator: _split(text, separator) for separator in _SEPARATORS}
    found = {separator: from_heading_on(splits[separator]) for separator in _SEPARATORS}
    separator = max(_SEPARATORS, key=lambda each: len(found[each][0][1]) if found[each] else 0)
    lines, rows = _lines(text), found[separator]
    problems = [
        (start, "a quote is not closed")
        for start, cells in splits[separator]
        for n_breaks in [sum(cell.count("\n") for cell in cells)]
        if n_breaks and _has_open_quote(lines[start - 1 : start + n_breaks], cells, separator)
    ]
    # A spreadsheet that has put each line into one cell has left the numbers as they were.
    is_packed = not any(is_heading(cells) for _, cells in splits[separator])
    return Cells(
        rows=rows, separator="," if is_packed else separator, problems=problems, remarks=remarks
    )
