"""How a text is encoded, how its cells are separated, and how its numbers are written."""

from __future__ import annotations

import contextlib
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, filterfalse, islice, pairwise

import numpy as np
from numpy.typing import NDArray

from ...common.text import marked_encoding
from ...common.units import parse_unit
from ...core.errors import AcfError
from ..limits import check_lines

_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_TEXT_BYTES = bytes(byte for byte in range(256) if not _CONTROL.match(chr(byte)))
_PLAIN_REPLACEMENTS = {"\u2212": "-", "\u2013": "-", "\ufeff": "", "\x1a": ""}
# Thin and fixed spaces, and apostrophes: between thousands, these can mean nothing else.
_GROUP_MARKS = "\u2009\u202f\u2007\xa0'\u2019"
_GROUPED_BY_SPACES = re.compile(
    rf"(?<![\d.])(?<!\d[{_GROUP_MARKS}])[1-9]\d{{0,2}}(?:[{_GROUP_MARKS}]\d{{3}}){{1,3}}"
    rf"(?![{_GROUP_MARKS}]?\d)"
)
# A file with more control characters than this holds binary data, and not just typing mistakes.
_MOST_CONTROLS = 8
SAMPLE_BYTES = 1 << 16

Values = NDArray[np.float64]
SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!")
_MISSING = frozenset(
    ["", "no data", *"- -- --- *** ? na n/a null none bad nodata invalid missing".split()]
    + list(SPREADSHEET_ERRORS)
)
# How C libraries print a NaN: "-nan(ind)", "1.#QNAN", "-1.#IND00e+000".
_PRINTED_NAN = re.compile(r"[-+]?(nan[qs]?(\(\w*\))?|1[.,]#(ind|[qs]nan|inf|io|j)\d*(e[-+]\d+)?)")
_NO_DATA = re.compile(r"\bno data\b", re.I)
_NUMBER = re.compile(r"[-+]?((\d+([.,]\d+)?|\d+\.|[.,]\d+)(e[-+]?\d+)?|inf(inity)?)", re.I | re.A)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}}){{1,3}}(?:[{decimal}]\d*)?", re.A)
    for mark, decimal in ((",", "."), (".", ","), (" ", ".,"))
}
_ANY_NUMBER = re.compile("|".join(p.pattern for p in (_NUMBER, *_GROUPED.values())), re.I | re.A)
# The characters that spreadsheets put around a number or into it. A cell that is a number once they
# are removed must not be taken for a label.
_NUMBER_FORMATTING = re.compile(r"^[(\s]+|[-+)\s]+$|(?<=\d)[\s'_](?=\d)")
_QUOTED_NUMBER = re.compile(r'(?<![^\s,;|])"([-+.\deE]+)"(?![^\s,;|])')
# A dialect is judged on about this many lines, and on fewer if they are as long as an image's rows.
_SAMPLED_LINES, _SAMPLED_LONG_LINES, _LONG_LINE = 60, 8, 1000
# Those are the filled ones among about this many lines.
_MOST_SEARCHED_LINES = 8192
_SAMPLED_CELLS = 200
# Lines that mix text and numbers are a table with labels only if there are at least this many.
# Fewer are a header.
_FEWEST_LABELLED_ROWS = 8


def _wide_encoding(head: bytes) -> str | None:
    """The name of the UTF-16 or UTF-32 encoding that a file's first bytes show, or None."""
    if marked := marked_encoding(head):
        return marked
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def looks_like_text(head: bytes) -> bool:
    """Whether the start of a file is free of control characters."""
    return not _CONTROL.search(
        head.decode(_wide_encoding(head) or "latin-1", "replace").rstrip("\0")
    )


def _refuse_binary(text: str) -> None:
    """Raise an AcfError if the text has so many control characters that part of it is binary."""
    found = list(islice(_CONTROL.finditer(text.rstrip("\0")), _MOST_CONTROLS + 1))
    if len(found) > _MOST_CONTROLS:
        line = len(text[: found[0].end()].splitlines())
        raise AcfError(f"binary data begin in line {line}, so any table above is part of a header")


def text_lines(content: bytes) -> list[str]:
    """Decode UTF-8, UTF-16, UTF-32 or Latin-1, and split at any kind of line end."""
    check_lines(io.BytesIO(content))
    wide = _wide_encoding(content[:SAMPLE_BYTES])
    try:
        text = content.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise AcfError(
                f"the file starts as {wide} text, but is cut off or is not text"
            ) from error
        text = content.decode("latin-1")
    if wide or content.translate(None, _TEXT_BYTES):
        _refuse_binary(text)
    if any(mark in text for mark in _GROUP_MARKS):
        text = _GROUPED_BY_SPACES.sub(lambda number: re.sub(r"\D", "", number[0]), text)
    # This turns full-width digits and brackets, and fixed spaces, into the ordinary ones.
    text = unicodedata.normalize("NFKC", text)
    for odd, plain in _PLAIN_REPLACEMENTS.items():
        if odd in text:
            text = text.replace(odd, plain)
    text = text.rstrip("\0")
    if "\r" not in text:
        return text.split("\n")
    lines = text.split("\r\n")
    if text.count("\r") == text.count("\n") == len(lines) - 1:
        return lines
    # A second conversion to Windows's line ends leaves a lone return before each of them.
    newlines = io.IncrementalNewlineDecoder(None, True)
    return newlines.decode(text.replace("\r\r\n", "\n"), True).split("\n")


def without_nan(values: Values) -> Values:
    """The values that are not missing."""
    return values[~np.isnan(values)]


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with a decimal point or comma, and perhaps grouped digits."""
    return _ANY_NUMBER.fullmatch(cell) is not None


def _without_numbers(cells: list[str]) -> Iterator[str]:
    return filterfalse(_ANY_NUMBER.fullmatch, cells)


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or says that there is no value."""
    word = cell.strip().lower()
    return word in _MISSING or _PRINTED_NAN.fullmatch(word) is not None


def _load(lines: list[str], separator: str | None, count: int = 0) -> Values | None:
    """The numbers in some lines, or in the first `count` cells of each; None if numpy fails."""
    try:
        columns = range(count) if count else None
        return np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2, usecols=columns)
    except ValueError:
        return None


def _load_by_spaces(lines: list[str], text: str) -> Values | None:
    """Like `_load`, for cells that white space separates. `text` holds the joined lines."""
    if len(lines[0].split()) > 1 or "," in text:
        return _load(lines, None)
    # numpy reads one long line much faster than many lines with one number each.
    row = _load([text.replace("\n", ",")], ",")
    return None if row is None else row.T


def _load_with_empty_cells(lines: list[str], text: str, separator: str) -> Values | None:
    """Like `_load`, with NaN for empty cells. `text` holds the joined lines."""
    count = lines[0].count(separator)
    # Many programs end every line in a separator.
    is_closed = text.endswith(separator) and text.count(separator + "\n") == len(lines) - 1
    if is_closed and text.count(separator) == count * len(lines):
        if (values := _load(lines, separator, count)) is not None:
            return np.column_stack([values, np.full(len(values), np.nan)])
    elif (values := _load(lines, separator)) is not None:
        return values
    text = f"\n{text}\n"
    between = separator, separator
    for before, after in ("\n", separator), between, between, (separator, "\n"):
        text = text.replace(before + after, f"{before}nan{after}")
    return _load(text[1:-1].split("\n"), separator)


@dataclass(frozen=True)
class Dialect:
    """The way in which a table is written.

    separator       The character between cells, or None for any white space.
    note            What had to be assumed about the dialect, as a sentence for the user; or "".
    number_columns  The indices of the columns that must hold numbers. The others may hold labels.
                    If the set is empty, no labels are allowed.
    decimal         The decimal mark, "." or ",", or "" if the file shows none. The other of the two
                    marks groups thousands.
    """

    separator: str | None
    note: str = ""
    number_columns: frozenset[int] = frozenset()
    decimal: str = ""

    def value(self, cell: str) -> float | None:
        """The number in a cell, NaN if it is missing, and None if it is neither or ambiguous."""
        cell = cell.strip()
        for mark, pattern in _GROUPED.items():
            if mark in cell and pattern.fullmatch(cell):
                # In "1,234" the mark may group thousands or start the decimals. A point starts the
                # decimals unless the file's decimal mark is the comma.
                if _NUMBER.fullmatch(cell) and mark == (self.decimal or "."):
                    break
                if _NUMBER.fullmatch(cell) and not self.decimal:
                    return None
                return float(cell.replace(mark, "").replace(",", "."))
        if _NUMBER.fullmatch(cell):
            return float(cell.replace(",", "."))
        return float("nan") if is_missing(cell) else None

    def split(self, line: str) -> list[str]:
        """The cells of a line, without their quotes, but perhaps with spaces around them."""
        if self.separator is None and ("ata" in line or "ATA" in line):
            line = _NO_DATA.sub("NaN", line)
        if '"' not in line:
            return line.split(self.separator)
        try:
            source = line if self.separator else line.strip()
            return next(
                csv.reader([source], delimiter=self.separator or " ", skipinitialspace=True)
            )
        except (csv.Error, StopIteration):
            return [line]

    def parse_row(self, line: str) -> list[float] | None:
        """The values of a line, with NaN for empty cells and labels; None if it is not a row."""
        if "_" not in line and not (self.decimal == "," and "." in line):
            plain = '"' not in line and self.separator != "," == self.decimal
            cells = self.split(line.replace(",", ".") if plain else line)
            with contextlib.suppress(ValueError):
                return [float(cell or "nan") for cell in cells]
        cells = self.split(line)
        values = [self.value(cell) for cell in cells]
        labels = [index for index, value in enumerate(values) if value is None]
        if labels and not self._allows_labels(cells, labels):
            return None
        return [float("nan") if value is None else value for value in values]

    def parse_plain_rows(self, lines: list[str]) -> Values | None:
        """The values of many lines at once, as `parse_row` gives them one by one.

        The result is None unless each line has the same number of cells, with at least one plain
        number and nothing else but empty cells.
        """
        text, mark = "\n".join(lines), self.separator
        if not text.isascii() or (self.decimal == "," and "." in text):
            return None
        plain = text.replace(",", ".") if mark != "," == self.decimal else text
        plain = _QUOTED_NUMBER.sub(r"\1", plain) if '"' in plain else plain
        if plain != text:
            text, lines = plain, plain.split("\n")
        values = _load_with_empty_cells(lines, text, mark) if mark else _load_by_spaces(lines, text)
        if values is None or len(values) != len(lines):
            return None
        return None if np.isnan(values[np.isnan(values[:, 0])]).all(axis=1).any() else values

    def _allows_labels(self, cells: list[str], labels: list[int]) -> bool:
        """Whether cells make a row of numbers, although those at the indices `labels` are text."""
        filled = [i for i in self.number_columns if i < len(cells) and is_number(cells[i].strip())]
        return (
            2 * len(filled) >= len(self.number_columns) > 0
            and self.number_columns.isdisjoint(labels)
            and not any(is_number(_NUMBER_FORMATTING.sub("", cells[index])) for index in labels)
            and not any("\t" in cells[index].strip() for index in labels)
            # A unit beside each number might change from line to line.
            and not any(parse_unit(cells[index])[1] == "m" for index in labels)
        )

    def _number_rows(self, lines: Sequence[str]) -> list[list[str]]:
        """The cells of those lines that hold numbers and nothing else."""
        return [
            row
            for row in self._split_lines(lines)
            if any(map(is_number, row)) and all(map(is_missing, _without_numbers(row)))
        ]

    def _split_lines(self, lines: Sequence[str]) -> list[list[str]]:
        """The first cells of each line, without the spaces around them."""
        return [list(map(str.strip, self.split(line)[:_SAMPLED_CELLS])) for line in lines]

    def _with_labels(self, lines: Sequence[str]) -> tuple[Dialect, int]:
        """Return (this dialect with its `number_columns` found, how many lines it reads as rows).

        If too few lines hold numbers, return (this dialect unchanged, 0).
        """
        places = (
            list(compress(range(len(row)), map(_ANY_NUMBER.fullmatch, row)))
            for row in self._split_lines(lines)
        )
        # A list of settings has one number in each line too, but after its name.
        rows = [row for row in places if len(row) >= 2 or (self.separator and row == [0])]
        counts = Counter(chain.from_iterable(rows))
        if len(rows) < _FEWEST_LABELLED_ROWS:
            return self, 0
        columns = frozenset(i for i, count in counts.items() if count > len(rows) / 4)
        if _SAMPLED_CELLS - 1 in columns:
            columns |= set(range(_SAMPLED_CELLS, max(len(self.split(line)) for line in lines)))
        dialect = replace(self, number_columns=columns, decimal=self.decimal or ".")
        count = sum(dialect.parse_row(line) is not None for line in lines)
        return replace(self, number_columns=columns), count


def _one_column_or_two(rows: list[list[str]]) -> Dialect:
    """The dialect of lines like "3,25" or "3,250.5", in which a comma may have two meanings.

    The comma separates x from z if the numbers before it run one way. Otherwise each line is one
    number.
    """
    cells = [row[0] for row in rows if re.match(r"[-+]?\d{1,18},", row[0])]
    if any(cell.count(",") > 1 for cell in cells):
        return Dialect(",")
    steps = [b - a for a, b in pairwise(int(cell.split(",")[0]) for cell in cells)]
    steps_against_trend = min(sum(step <= 0 for step in steps), sum(step >= 0 for step in steps))
    # Thousands seldom change from line to line, so beside a decimal point x may start again.
    allowed = len(steps) // 5 if any("." in cell for cell in cells) else 0
    if (
        steps
        and steps_against_trend <= allowed
        and not any(re.search(r",0\d", cell) for cell in cells)
    ):
        return Dialect(",", "Commas were read as separating x from z, not as decimal commas.")
    return Dialect(None)


def _decimal_mark(rows: list[list[str]]) -> str:
    """The decimal mark of some rows: "," or ".", or "" if they do not show it.

    It is the only mark that stands where it cannot group thousands. Raise an AcfError if the
    meaning of the comma is ambiguous.
    """
    cells = list(filter(_ANY_NUMBER.fullmatch, chain.from_iterable(rows)))
    marked = {mark: [cell for cell in cells if mark in cell] for mark in ",."}
    surely_decimal = {
        mark: list(filterfalse(_GROUPED[mark].fullmatch, marked[mark])) for mark in ",."
    }
    if bool(surely_decimal[","]) != bool(surely_decimal["."]):
        return "," if surely_decimal[","] else "."
    others = surely_decimal["."] or [cell for cell in cells if "," not in cell and cell != "0"]
    if marked[","] and others:
        comma = (surely_decimal[","] or marked[","])[0]
        raise AcfError(
            f"it is ambiguous whether the comma in '{comma}' marks decimals or thousands, as the "
            f"file also has '{others[0]}'. Save it with one decimal mark and no digit grouping"
        )
    return "," if marked[","] else ""


def detect_dialect(lines: Sequence[str]) -> Dialect:
    """The dialect under which most of a sample of lines are rows of numbers."""
    filled = list(filter(str.lstrip, lines[:: len(lines) // _MOST_SEARCHED_LINES | 1]))
    is_wide = bool(filled) and len(filled[len(filled) // 2]) > _LONG_LINE
    sample = filled[:: len(filled) // (_SAMPLED_LONG_LINES if is_wide else _SAMPLED_LINES) | 1]
    # A comma is a separator only if nothing else explains the lines.
    candidates = [Dialect(mark) for mark in "\t;|" if any(mark in line for line in sample)]
    found = [
        (dialect, dialect._number_rows(sample))
        for dialect in (*candidates, Dialect(None), Dialect(","))
    ]
    most = max(len(rows) for _, rows in found)
    if most < len(sample) / 2:
        labelled, count = max(
            (dialect._with_labels(sample) for dialect, _ in found),
            key=lambda pair: (pair[1], len(pair[0].number_columns), pair[0].separator is not None),
        )
        if count > 2 * most:
            used = [line for line in sample if replace(labelled, decimal=".").parse_row(line)]
            return replace(labelled, decimal=_decimal_mark(labelled._split_lines(used)))
    dialect, rows = next(pair for pair in found if len(pair[1]) >= 0.9 * most)
    single = all(len(row) == 1 for row in rows) and any("," in row[0] for row in rows)
    if single and len(found[-1][1]) >= 0.9 * most and not any('"' in line for line in sample):
        dialect = _one_column_or_two(rows)
    if dialect.separator == "\t" and _is_aligned_by_tabs(rows):
        dialect = Dialect(None)
    dialect = replace(dialect, decimal=_decimal_mark(dialect._number_rows(sample)))
    # If the table has a separator, a remark on a few lines stays in a column of its own, so it can
    # be allowed as a label.
    return dialect._with_labels(sample)[0] if dialect.separator else dialect


def _is_aligned_by_tabs(rows: list[list[str]]) -> bool:
    """Whether the tabs only line up the columns, so that two tabs do not mean an empty cell.

    Such tabs make rows that have different numbers of cells, but equally many values.
    """
    lengths = {len("\t".join(row).rstrip("\t").split("\t")) for row in rows}
    return len(lengths) > 1 and len({sum(map(bool, row)) for row in rows}) == 1
