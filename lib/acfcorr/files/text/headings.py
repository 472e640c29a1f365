"""The names and units of a table's columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.errors import AcfError
from ...measuring.channel import names_height, names_other_signal
from ...report.units import PIXELS, as_length, is_known_unit, parse_unit, square_root
from .axes import known
from .dialect import is_number
from .table import Table, Values

_BRACKETED = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_CAPITALS = re.compile(r"(?<![^\W_])[NUMP\u039c][Mm](?![^\W\d])")
# What is left of "µm" and "Å" after a wrong code page.
_GARBLED = {r"(?<![^\W_])(Â[μµ]|[\ufffd?æì]|Î1⁄4)m\b": "µm", "Ã(\x85|\\.\\.\\.)": "Å"}
_LATERAL = re.compile(
    r"^x(?![a-z])|dist|posit|lateral|length|abscis|^lag|^τ|l.nge|^weg|^pos\b", re.I
)
_PROFILE = re.compile(r"rough|profil|primary|\braw|wav|depth|elev|vertical", re.I)
# A setting of the instrument, or its value.
_SETTING = re.compile(r"size|range|radius|resolution|speed|unit|cut.?off|step(?!.height)", re.I)
_VALUE = re.compile(r"[:=]\s*[-+.]?\d|(?<![\w.^<>-])\d+([.,]\d+)?\s*[nuμm]m\b|(?<!\w)\d+[.,]\d")
_RULE = re.compile(r"[\W_]*|\[?data\]?:?", re.I)
# A title, the names, the units and a remark, as Origin writes them.
_HEADING_LINES = 4
# No current in a probe microscope comes near this many amperes, and any height has more angstroms.
_LARGEST_CURRENT = 1e-3


@dataclass(eq=False)
class Column:
    """`number` counts from 1, as the user does."""

    number: int
    values: Values
    name: str = ""
    unit: str = ""

    def describe(self) -> str:
        """The number and the name."""
        return f"column {self.number}" + (f" ('{self.name}')" if self.name else "")


def names_position(name: str) -> bool:
    """Whether a heading says that the values are distances along the surface."""
    return _LATERAL.search(name) is not None and not names_height(name)


def names_profile(name: str) -> bool:
    """Whether a heading says that the values are heights, or a part of them."""
    return names_height(name) or (_PROFILE.search(name) is not None and not names_position(name))


def plain_units(text: str) -> str:
    """Text with its units as they are usually written."""
    for garbled, unit in _GARBLED.items():
        text = re.sub(garbled, unit, text)
    return _CAPITALS.sub(lambda match: match[0].lower(), text)


def _is_unit(text: str, bracketed: bool) -> bool:
    base = parse_unit(text)[1].partition("^")[0]
    if bracketed:
        return is_known_unit(base) or base in ("deg", "rad") or square_root(text)[1] == "m"
    return base in ("m", PIXELS) or text == "kA" or square_root(text)[1] == "m"


def name_and_unit(cell: str) -> tuple[str, str]:
    """The parts of a heading: "z [nm]", "Lateral um", "x/µm", "height_nm", "x in mm"."""
    cell = plain_units(cell).strip(" \t\"'")
    for match in reversed(list(_BRACKETED.finditer(cell))):
        unit = re.sub("^in ", "", match[1].strip())
        if _is_unit(unit, bracketed=True):
            return (cell[: match.start()] + cell[match.end() :]).strip(" _,/"), unit
    if _is_unit(cell, bracketed=False):
        return "", cell
    last = re.fullmatch(r"(.*?\D)(?:\s+in\s+|[\s,;/_]+)(1/\w+|[^\s,;/_]+)", cell) or re.fullmatch(
        r"(.*[a-zA-Z]\d+)[\s/_]+(\S+)", cell
    )
    if last and _is_unit(last[2], bracketed=False):
        return last[1].strip(" _,/"), last[2]
    return cell, ""


def _phrases(line: str) -> list[str]:
    """The headings in a line without separators: each ends with its unit, or is one word."""
    words = re.findall(r"[\[({][^\[\](){}]*[\])}]|[^\s,;|\[({]+", line)
    phrases: list[str] = []
    for word in words:
        follows_name = bool(phrases) and not name_and_unit(phrases[-1])[1]
        bracket = word[0] in "[({" and not (phrases and phrases[-1][0] in "[({")
        is_suffix = bracket or word.isdigit() or word == "in" or not name_and_unit(word)[0]
        if phrases and is_suffix and (follows_name or phrases[-1].endswith(" in")):
            phrases[-1] += " " + word
        else:
            phrases.append(word)
    return phrases


def _up_to_units(line: str) -> list[str]:
    """Headings of several words: "Lateral position (um) Surface height (nm)"."""
    phrases = [""]
    for phrase in _phrases(line):
        phrases[-1] = f"{phrases[-1]} {phrase}".strip()
        if name_and_unit(phrase)[1]:
            phrases.append("")
    parts = [re.sub(r"(?i)^(vs\.?|versus|against|over) ", "", phrase) for phrase in phrases[:-1]]
    # Any title has words and units; headings say what the columns are.
    names = [name_and_unit(part)[0] for part in parts]
    is_heading = any(map(names_position, names)) and any(map(names_profile, names))
    return parts if is_heading and not phrases[-1] else []


def _aligned(line: str, table: Table, numbers: Sequence[int]) -> list[str] | None:
    """A line's cell above each of the numbered columns; None unless it has one for each."""
    line = line.strip("\r\n").lstrip("#%/").removeprefix('"#')
    separator, width = table.dialect.separator, table.values.shape[1]
    cells = [cell.strip() for cell in table.dialect.split(line)]
    filled = [cell for cell in cells if cell]
    while len(cells) > table.row_cells and not cells[-1]:
        cells.pop()
    if separator and width <= len(cells) <= table.row_cells and len(filled) >= min(2, width):
        # The rows may have further cells with no heading, as after a trailing separator.
        return ["".join(cells[number - 1 : number]) for number in numbers]
    ways = [line.strip(" \t,;")] * (len(numbers) == 1), re.split(r"\s{2,}|\t", line.strip())
    for parts in (filled * bool(separator), *ways, _phrases(line), _up_to_units(line)):
        if len(parts) == len(numbers):
            return parts
        if len(parts) == table.row_cells >= width:
            return [parts[number - 1] for number in numbers]
    return None


def _is_metadata(cells: list[str], parts: list[tuple[str, str]], separated: bool) -> bool:
    """Whether a line with as many cells as there are columns is a title or a setting even so."""
    names, units = [name for name, _ in parts], [unit for _, unit in parts]
    has_x = names_position(names[0])
    # Profiles may be headed by where they lie: "z at y = 5".
    if any(map(_VALUE.search, cells[:1] if has_x else cells)):
        return True
    if any(map(_SETTING.search, names[:2])):
        return True
    if len(parts) == 1:
        return has_x or not (names_profile(names[0]) or len(names[0].split()) == 1)
    if has_x:
        return len(parts) == 2 and (is_number(cells[1]) or not (units[0] or names[1]))
    says_what = any(
        names_position(n) or names_profile(n) or names_other_signal(n) or len(n) == 1 for n in names
    )
    return any(map(is_number, cells[:2])) or not (
        says_what or (all(units) and separated) or not any(units)
    )


def _parts(cells: list[str]) -> list[tuple[str, str]]:
    parts = [name_and_unit(cell) for cell in cells]
    # A lone A is a unit only in a line of units.
    if any(unit and not name for name, unit in parts):
        return [("", "A") if name == "A" else (name, unit) for name, unit in parts]
    return parts


def _headings(table: Table, numbers: Sequence[int]) -> tuple[list[tuple[str, str]], str]:
    """The name and unit of each column, and the line above these headings.

    Names count only in the nearest line that has any, unless one further up plainly heads x and z;
    a line of units alone may be above or below.
    """
    lines = [line for line in table.header if not _RULE.fullmatch(line.strip(" \t,;#"))]
    names, units, caption = [""] * len(numbers), [""] * len(numbers), ""
    for distance, line in enumerate(lines[: -_HEADING_LINES - 1 : -1]):
        cells = _aligned(line, table, numbers) or []
        parts = _parts(cells)
        named = [name for name, _ in parts if name and not _BRACKETED.fullmatch(name)]
        separated = (table.dialect.separator or "") in line
        is_plain = bool(named) and distance == 1 and not any(units) and names_position(named[0])
        is_next = not any(names) and not caption
        if parts and not named and (distance <= 1 or is_next or any(names)):
            units = [old or new for old, (_, new) in zip(units, parts)]
        elif named and (is_next or is_plain) and not _is_metadata(cells, parts, separated):
            names, caption = [name for name, _ in parts], ""
            units = [old or new for old, (_, new) in zip(units, parts)]
        else:
            caption = caption or line
            if not parts and distance:
                break
    return list(zip(names, units)), caption.strip("#% \t")


def _as_angstroms(column: Column, notes: list[str]) -> None:
    if as_length(column.unit) == column.unit or re.search(r"(?i)current|^i$", column.name):
        return
    if names_position(column.name) or np.abs(known(column.values)).max() > _LARGEST_CURRENT:
        note = f"The unit {column.unit} was read as {as_length(column.unit)}."
        notes += [note] * (note not in notes)
        column.unit = as_length(column.unit)


def read_columns(table: Table) -> tuple[list[Column], str]:
    """The columns that hold numbers, and the title line above their headings."""
    numbers = [int(index) + 1 for index in np.flatnonzero(~np.isnan(table.values).all(axis=0))]
    headings, caption = _headings(table, numbers)
    columns = [Column(n, table.values[:, n - 1], *heading) for n, heading in zip(numbers, headings)]
    for column in columns:
        _as_angstroms(column, table.notes)
    return columns, caption


def empty_columns(table: Table) -> list[Column]:
    """The columns that hold no number, with their headings."""
    numbers = range(1, max(table.row_cells, table.values.shape[1]) + 1)
    filled = np.flatnonzero(~np.isnan(table.values).all(axis=0)) + 1
    if len(filled) == len(numbers):
        return []
    columns = (Column(n, np.zeros(0), *h) for n, h in zip(numbers, _headings(table, numbers)[0]))
    return [column for column in columns if column.number not in filled]


def height_likelihood(column: Column) -> int:
    """2 if a column is headed as heights, 1 if as some part of a profile, and otherwise 0."""
    return 0 if is_other_signal(column) else names_height(column.name) + names_profile(column.name)


def _chosen(columns: list[Column], wanted: str) -> list[Column]:
    if span := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", wanted):
        return [c for c in columns if int(span[1]) <= c.number <= int(span[2] or span[1])]
    name = name_and_unit(wanted)[0].lower()
    return [column for column in columns if name and column.name.lower() == name]


def choose_columns(columns: list[Column], wanted: Sequence[int | str]) -> list[Column]:
    """The columns with these numbers, ranges of numbers or names, in the order asked for."""
    chosen = []
    for item in wanted:
        if not (found := _chosen(columns, str(item).strip())):
            listed = ", ".join(f"{c.number} {c.name}".strip() for c in columns[:12])
            raise AcfError(
                f"there is no column '{item}' with numbers; the table has: {listed}"
                + ", ..." * (len(columns) > 12)
            )
        chosen += found
    return chosen


def is_other_signal(column: Column) -> bool:
    """Whether a column's heading says that it holds no heights."""
    return names_other_signal(column.name) or parse_unit(column.unit)[1] not in ("m", "")
