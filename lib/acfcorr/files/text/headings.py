"""The names and units of a table's columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.units import PIXELS, as_length, is_known_unit, parse_unit, square_root
from ...core.errors import AcfError
from ...importing.titles import names_height, names_other_signal
from .dialect import Values, is_number, without_nan
from .table import Table

_BRACKETED = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_UNIT_IN_CAPITALS = re.compile(r"(?<![^\W_])[NUMP\u039c][Mm](?![^\W\d])")
# What is left of "µm" and "Å" after a wrong code page.
_GARBLED = {r"(?<![^\W_])(Â[μµ]|[\ufffd?æì]|Î1⁄4)m\b": "µm", "Ã(\x85|\\.\\.\\.)": "Å"}
_LATERAL = re.compile(
    r"^x(?![a-z])|dist|posit|lateral|length|abscis|^lag|^τ|l.nge|^weg|^pos\b", re.I
)
_PROFILE = re.compile(r"rough|profil|primary|\braw|wav|depth|elev|vertical", re.I)
# The name of a setting of the instrument, and the value of a setting.
_SETTING_NAME = re.compile(
    r"size|range|radius|resolution|speed|unit|cut.?off|step(?!.height)", re.I
)
_SETTING_VALUE = re.compile(
    r"[:=]\s*[-+.]?\d|(?<![\w.^<>-])\d+([.,]\d+)?\s*[nuμm]m\b|(?<!\w)\d+[.,]\d"
)
# A line that only divides the header from the data, such as "-----" or "[Data]".
_DIVIDER = re.compile(r"[\W_]*|\[?data\]?:?", re.I)
# The most lines that headings take up: a title, the names, the units and a remark, as the program
# Origin writes them.
_HEADING_LINES = 4
# The unit "A" may mean amperes or angstroms. Currents in a probe microscope stay far below this
# number in amperes, and heights exceed it in angstroms.
_LARGEST_CURRENT = 1e-3


@dataclass(eq=False)
class Column:
    """A column of a table, with the name and unit in its heading. `number` counts from 1."""

    number: int
    values: Values
    name: str = ""
    unit: str = ""

    def describe(self) -> str:
        """The column's number and name for a message, as in "column 2 ('Height')"."""
        return f"column {self.number}" + (f" ('{self.name}')" if self.name else "")


def names_position(name: str) -> bool:
    """Whether a heading says that the values are distances along the surface."""
    return _LATERAL.search(name) is not None and not names_height(name)


def names_profile(name: str) -> bool:
    """Whether a heading says that the values are heights, or a part of them such as waviness."""
    return names_height(name) or (_PROFILE.search(name) is not None and not names_position(name))


def plain_units(text: str) -> str:
    """The text with its units as they are usually written: "NM" and garbled "µm" are corrected."""
    for garbled, unit in _GARBLED.items():
        text = re.sub(garbled, unit, text)
    return _UNIT_IN_CAPITALS.sub(lambda match: match[0].lower(), text)


def _is_unit(text: str, bracketed: bool) -> bool:
    """Whether a part of a heading is a unit. More units are accepted if it was in brackets."""
    base = parse_unit(text)[1].partition("^")[0]
    if bracketed:
        return is_known_unit(base) or base in ("deg", "rad") or square_root(text)[1] == "m"
    return base in ("m", PIXELS) or text == "kA" or square_root(text)[1] == "m"


def name_and_unit(cell: str) -> tuple[str, str]:
    """Split a heading into (name, unit). Either may be empty.

    It knows forms such as "z [nm]", "Lateral um", "x/µm", "height_nm" and "x in mm".
    """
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


def _split_after_units(line: str) -> list[str]:
    """Split a line into headings of several words, each of which ends with its unit.

    An example is "Lateral position (um) Surface height (nm)". The list is empty unless the line
    ends with a unit, and names both a position and a height.
    """
    phrases = [""]
    for phrase in _phrases(line):
        phrases[-1] = f"{phrases[-1]} {phrase}".strip()
        if name_and_unit(phrase)[1]:
            phrases.append("")
    parts = [re.sub(r"(?i)^(vs\.?|versus|against|over) ", "", phrase) for phrase in phrases[:-1]]
    # A title may have words and units too. Only headings name both a position and a height.
    names = [name_and_unit(part)[0] for part in parts]
    is_heading = any(map(names_position, names)) and any(map(names_profile, names))
    return parts if is_heading and not phrases[-1] else []


def _cells_above_columns(line: str, table: Table, numbers: Sequence[int]) -> list[str] | None:
    """The cells of a header line that stand above the columns `numbers`, which count from 1.

    The result is None if the line cannot be split so that each of these columns has a cell.
    """
    line = line.strip("\r\n").lstrip("#%/").removeprefix('"#')
    separator, width = table.dialect.separator, table.values.shape[1]
    cells = [cell.strip() for cell in table.dialect.split(line)]
    filled = [cell for cell in cells if cell]
    while len(cells) > table.row_cells and not cells[-1]:
        cells.pop()
    if separator and width <= len(cells) <= table.row_cells and len(filled) >= min(2, width):
        # The rows may have further cells with no heading, as after a trailing separator.
        return ["".join(cells[number - 1 : number]) for number in numbers]
    ways = [line.strip(" \t,;")] if len(numbers) == 1 else [], re.split(r"\s{2,}|\t", line.strip())
    for parts in (filled if separator else [], *ways, _phrases(line), _split_after_units(line)):
        if len(parts) == len(numbers):
            return parts
        if len(parts) == table.row_cells >= width:
            return [parts[number - 1] for number in numbers]
    return None


def _is_metadata(cells: list[str], parts: list[tuple[str, str]], has_separator: bool) -> bool:
    """Whether a line is a title or a setting, although it has a cell for each column.

    `parts` holds the (name, unit) of each cell. `has_separator` says whether the line contains the
    table's separator; it is always True for a table that is separated by white space.
    """
    names, units = [name for name, _ in parts], [unit for _, unit in parts]
    has_x = names_position(names[0])
    # Profiles may be headed by where they lie: "z at y = 5".
    if any(map(_SETTING_VALUE.search, cells[:1] if has_x else cells)):
        return True
    if any(map(_SETTING_NAME.search, names[:2])):
        return True
    if len(parts) == 1:
        return has_x or not (names_profile(names[0]) or len(names[0].split()) == 1)
    if has_x:
        return len(parts) == 2 and (is_number(cells[1]) or not (units[0] or names[1]))
    names_quantity = any(
        names_position(n) or names_profile(n) or names_other_signal(n) or len(n) == 1 for n in names
    )
    return any(map(is_number, cells[:2])) or not (
        names_quantity or (all(units) and has_separator) or not any(units)
    )


def _names_and_units(cells: list[str]) -> list[tuple[str, str]]:
    """The (name, unit) of each cell in a line of headings."""
    parts = [name_and_unit(cell) for cell in cells]
    # A lone A is a unit only in a line of units.
    if any(unit and not name for name, unit in parts):
        return [("", "A") if name == "A" else (name, unit) for name, unit in parts]
    return parts


def _headings(table: Table, numbers: Sequence[int]) -> tuple[list[tuple[str, str]], str]:
    """Return (the name and unit of each of the columns `numbers`, the caption above the headings).

    The names come from the line nearest to the data that has any, unless the line above that one
    clearly heads x and z. A line of units alone may be above or below the names.
    """
    lines = [line for line in table.header if not _DIVIDER.fullmatch(line.strip(" \t,;#"))]
    names, units, caption = [""] * len(numbers), [""] * len(numbers), ""
    for distance, line in enumerate(lines[: -_HEADING_LINES - 1 : -1]):
        cells = _cells_above_columns(line, table, numbers) or []
        parts = _names_and_units(cells)
        named = [name for name, _ in parts if name and not _BRACKETED.fullmatch(name)]
        has_separator = (table.dialect.separator or "") in line
        clearly_heads_x = (
            bool(named) and distance == 1 and not any(units) and names_position(named[0])
        )
        is_next = not any(names) and not caption
        if parts and not named and (distance <= 1 or is_next or any(names)):
            units = [old or new for old, (_, new) in zip(units, parts)]
        elif (
            named and (is_next or clearly_heads_x) and not _is_metadata(cells, parts, has_separator)
        ):
            names, caption = [name for name, _ in parts], ""
            units = [old or new for old, (_, new) in zip(units, parts)]
        else:
            caption = caption or line
            if not parts and distance:
                break
    return list(zip(names, units)), caption.strip("#% \t")


def _read_a_as_angstrom(column: Column, notes: list[str]) -> None:
    """Change a column's unit from A to Å, and add a note, unless the column may be a current."""
    if as_length(column.unit) == column.unit or re.search(r"(?i)current|^i$", column.name):
        return
    if names_position(column.name) or np.abs(without_nan(column.values)).max() > _LARGEST_CURRENT:
        note = f"The unit {column.unit} was read as {as_length(column.unit)}."
        if note not in notes:
            notes.append(note)
        column.unit = as_length(column.unit)


def read_columns(table: Table) -> tuple[list[Column], str]:
    """The columns that hold numbers, and the title line above their headings."""
    is_empty = np.isnan(table.values[0])
    is_empty[is_empty] = np.isnan(table.values[:, is_empty]).all(axis=0)
    numbers = [int(index) + 1 for index in np.flatnonzero(~is_empty)]
    headings, caption = _headings(table, numbers)
    columns = [Column(n, table.values[:, n - 1], *heading) for n, heading in zip(numbers, headings)]
    for column in columns:
        _read_a_as_angstrom(column, table.notes)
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
    """A score: 2 if a column is headed as heights, 1 if as some part of a profile, otherwise 0."""
    return 0 if is_other_signal(column) else names_height(column.name) + names_profile(column.name)


def _matching_columns(columns: list[Column], wanted: str) -> list[Column]:
    """The columns that match one choice of the user: a number, a range such as "2-5", or a name."""
    if span := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", wanted):
        return [c for c in columns if int(span[1]) <= c.number <= int(span[2] or span[1])]
    name = name_and_unit(wanted)[0].lower()
    return [column for column in columns if name and column.name.lower() == name]


def choose_columns(columns: list[Column], wanted: Sequence[int | str]) -> list[Column]:
    """The columns with these numbers, ranges of numbers or names, in the order asked for."""
    chosen = []
    for item in wanted:
        if not (found := _matching_columns(columns, str(item).strip())):
            listed = ", ".join(f"{c.number} {c.name}".strip() for c in columns[:12])
            raise AcfError(
                f"there is no column '{item}' with numbers; the table has: {listed}"
                + (", ..." if len(columns) > 12 else "")
            )
        chosen += found
    return chosen


def is_other_signal(column: Column) -> bool:
    """Whether a column's heading says that it holds no heights."""
    return names_other_signal(column.name) or parse_unit(column.unit)[1] not in ("m", "")
