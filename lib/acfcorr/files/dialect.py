"""How a text table separates its cells and writes its numbers."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..core.errors import AcfError

SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!")
MISSING = frozenset(["", *"- -- --- *** nan na n/a null none bad".split(), *SPREADSHEET_ERRORS])
_NUMBER = re.compile(r"[-+]?((\d+([.,]\d+)?|\d+\.|[.,]\d+)(e[-+]?\d+)?|inf(inity)?)", re.I | re.A)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_SAMPLED_LINES = 60
_SAMPLED_CELLS = 200


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with a decimal point or comma."""
    return _NUMBER.fullmatch(cell) is not None


@dataclass(frozen=True)
class Dialect:
    """`separator` None means any white space."""

    separator: str | None
    note: str = ""

    def split(self, line: str) -> list[str]:
        """The cells of a line, without their quotes, but perhaps with spaces around them."""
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
        """The values of a line, NaN in empty cells; None if some cell is not a number."""
        if "_" in line:
            return None
        plain = '"' not in line and self.separator != ","
        cells = self.split(line.replace(",", ".") if plain else line)
        try:
            return list(map(float, cells))
        except ValueError:
            pass
        try:
            return [
                float("nan") if cell.strip().lower() in MISSING else float(cell.replace(",", "."))
                for cell in cells
            ]
        except ValueError:
            return None

    def _cells(self, lines: Sequence[str]) -> list[list[str]]:
        """The cells of those lines that hold numbers and nothing else."""
        rows = ([cell.strip() for cell in self.split(line)[:_SAMPLED_CELLS]] for line in lines)
        return [
            row
            for row in rows
            if any(map(is_number, row)) and all(is_number(c) or c.lower() in MISSING for c in row)
        ]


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
    sample = filled[:: max(1, len(filled) // _SAMPLED_LINES)]
    # A comma is a separator only if nothing else explains the lines.
    candidates = [Dialect(mark) for mark in "\t;|" if any(mark in line for line in sample)]
    found = [
        (dialect, dialect._cells(sample)) for dialect in (*candidates, Dialect(None), Dialect(","))
    ]
    most = max(len(rows) for _, rows in found)
    dialect, rows = next(pair for pair in found if len(pair[1]) >= 0.9 * most)
    single = all(len(row) == 1 for row in rows) and any("," in row[0] for row in rows)
    if single and len(found[-1][1]) >= 0.9 * most and not any('"' in line for line in sample):
        dialect = _one_column_or_two(rows)
    if dialect.separator == "\t" and _is_aligned_by_tabs(rows):
        dialect = Dialect(None)
    _refuse_mixed_marks(dialect._cells(sample))
    return dialect


def _is_aligned_by_tabs(rows: list[list[str]]) -> bool:
    """Tabs that only line up columns make rows of unequal length with equally many values."""
    lengths = {len("\t".join(row).rstrip("\t").split("\t")) for row in rows}
    return len(lengths) > 1 and len({sum(map(bool, row)) for row in rows}) == 1
