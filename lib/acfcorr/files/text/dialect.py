"""How a text table separates its cells and writes its numbers."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...core.errors import AcfError
from ...report.units import parse_unit

SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!")
_MISSING = frozenset(
    ["", "no data", *"- -- --- *** ? na n/a null none bad nodata invalid missing".split()]
    + list(SPREADSHEET_ERRORS)
)
# How C libraries print a NaN: "-nan(ind)", "1.#QNAN", "-1.#IND00e+000".
_PRINTED_NAN = re.compile(r"[-+]?(nan[qs]?(\(\w*\))?|1[.,]#(ind|[qs]nan|inf|io|j)\d*(e[-+]\d+)?)")
_NO_DATA = re.compile(r"\bno data\b", re.I)
_NUMBER = re.compile(r"[-+]?((\d+([.,]\d+)?|\d+\.|[.,]\d+)(e[-+]?\d+)?|inf(inity)?)", re.I | re.A)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_SAMPLED_LINES = 60
_SAMPLED_CELLS = 200
# Fewer lines of text and numbers in the same places are a header, not a table with labels.
_FEWEST_LABELLED = 8


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with a decimal point or comma."""
    return _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or says that there is no value."""
    word = cell.strip().lower()
    return word in _MISSING or _PRINTED_NAN.fullmatch(word) is not None


def _value(cell: str) -> float | None:
    if is_missing(cell):
        return float("nan")
    return float(cell.strip().replace(",", ".")) if is_number(cell.strip()) else None


@dataclass(frozen=True)
class Dialect:
    """`separator` None means any white space. Text is allowed outside the `number_columns`."""

    separator: str | None
    note: str = ""
    number_columns: frozenset[int] = frozenset()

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

    def numbers(self, line: str) -> list[float] | None:
        """The values of a line, NaN in empty cells and labels; None if it is no row of numbers."""
        if "_" not in line:
            plain = '"' not in line and self.separator != ","
            try:
                return list(map(float, self.split(line.replace(",", ".") if plain else line)))
            except ValueError:
                pass
        cells = self.split(line)
        values = [_value(cell) for cell in cells]
        labels = [index for index, value in enumerate(values) if value is None]
        if labels and not self._allows(cells, labels):
            return None
        return [float("nan") if value is None else value for value in values]

    def _allows(self, cells: list[str], labels: list[int]) -> bool:
        filled = [i for i in self.number_columns if i < len(cells) and is_number(cells[i].strip())]
        return (
            2 * len(filled) >= len(self.number_columns) > 0
            and self.number_columns.isdisjoint(labels)
            # A unit beside each number might change from line to line.
            and not any(parse_unit(cells[index])[1] == "m" for index in labels)
        )

    def _cells(self, lines: Sequence[str]) -> list[list[str]]:
        """The cells of those lines that hold numbers and nothing else."""
        return [
            row
            for row in self._rows(lines)
            if any(map(is_number, row)) and all(is_number(c) or is_missing(c) for c in row)
        ]

    def _rows(self, lines: Sequence[str]) -> list[list[str]]:
        return [[cell.strip() for cell in self.split(line)[:_SAMPLED_CELLS]] for line in lines]

    def _with_labels(self, lines: Sequence[str]) -> tuple[Dialect, int]:
        """This dialect with the columns that hold numbers, and how many lines are rows in it."""
        # A list of settings has one number in each line too, but after its name.
        rows = [
            row
            for row in self._rows(lines)
            if sum(map(is_number, row)) >= 2 or (self.separator and row and is_number(row[0]))
        ]
        counts = Counter(i for row in rows for i, cell in enumerate(row) if is_number(cell))
        if len(rows) < _FEWEST_LABELLED:
            return self, 0
        columns = frozenset(i for i, count in counts.items() if count > len(rows) / 4)
        if _SAMPLED_CELLS - 1 in columns:
            columns |= set(range(_SAMPLED_CELLS, max(len(self.split(line)) for line in lines)))
        dialect = replace(self, number_columns=columns)
        return dialect, sum(dialect.numbers(line) is not None for line in lines)


def _one_column_or_two(rows: list[list[str]]) -> Dialect:
    """Lines like "3,25" hold x and z if x runs one way, and one decimal number if it does not."""
    first = [int(row[0].split(",")[0] or 0) for row in rows if re.match(r"[-+]?\d{1,18},", row[0])]
    steps = [b - a for a, b in pairwise(first)]
    padded = any(re.search(r",0\d", row[0]) for row in rows)
    if steps and (min(steps) > 0 or max(steps) < 0) and not padded:
        return Dialect(",", "Commas were read as separating x from z, not as decimal commas.")
    return Dialect(None)


def _refuse_mixed_marks(rows: list[list[str]]) -> None:
    cells = [cell for row in rows for cell in row if is_number(cell)]
    commas = [cell for cell in cells if "," in cell]
    others = [cell for cell in cells if "," not in cell and cell != "0"]
    if (
        commas
        and others
        and (any("." in c for c in others) or all(map(_THOUSANDS.fullmatch, commas)))
    ):
        raise AcfError(
            f"it is ambiguous whether the comma in '{commas[0]}' marks decimals or thousands, as "
            f"the file also has '{others[0]}'. Save it with one decimal mark and no digit grouping"
        )


def detect_dialect(lines: Sequence[str]) -> Dialect:
    """The dialect under which most of a sample of lines are rows of numbers."""
    filled = [line for line in lines if line and not line.isspace()]
    sample = filled[:: len(filled) // _SAMPLED_LINES | 1]
    # A comma is a separator only if nothing else explains the lines.
    candidates = [Dialect(mark) for mark in "\t;|" if any(mark in line for line in sample)]
    found = [
        (dialect, dialect._cells(sample)) for dialect in (*candidates, Dialect(None), Dialect(","))
    ]
    most = max(len(rows) for _, rows in found)
    if most < len(sample) / 2:
        labelled, count = max(
            (dialect._with_labels(sample) for dialect, _ in found),
            key=lambda pair: (pair[1], len(pair[0].number_columns), pair[0].separator is not None),
        )
        if count > 2 * most:
            _refuse_mixed_marks(labelled._rows([s for s in sample if labelled.numbers(s)]))
            return labelled
    dialect, rows = next(pair for pair in found if len(pair[1]) >= 0.9 * most)
    single = all(len(row) == 1 for row in rows) and any("," in row[0] for row in rows)
    if single and len(found[-1][1]) >= 0.9 * most and not any('"' in line for line in sample):
        dialect = _one_column_or_two(rows)
    if dialect.separator == "\t" and _is_aligned_by_tabs(rows):
        dialect = Dialect(None)
    _refuse_mixed_marks(dialect._cells(sample))
    # Between separators, a remark on a few lines keeps to a column of its own.
    return dialect._with_labels(sample)[0] if dialect.separator else dialect


def _is_aligned_by_tabs(rows: list[list[str]]) -> bool:
    """Tabs that only line up columns make rows of unequal length with equally many values."""
    lengths = {len("\t".join(row).rstrip("\t").split("\t")) for row in rows}
    return len(lengths) > 1 and len({sum(map(bool, row)) for row in rows}) == 1
