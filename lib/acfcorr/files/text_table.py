"""The tables of numbers in a text file, each with the header lines above it."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..core.errors import AcfError
from .decoding import text_lines
from .dialect import MISSING, SPREADSHEET_ERRORS, Dialect, detect_dialect, is_number
from .limits import check_claim

_COMMENTS = ("#", "%", "//", '"#')
# Up to so many short lines of numbers above a wider table are a title, such as a size or a date.
_TITLE_LINES, _TITLE_CELLS = 3, 4


@dataclass
class Table:
    """values[row, column], with NaN in empty cells. `notes` say what had to be assumed."""

    header: list[str]
    values: NDArray[np.float64]
    dialect: Dialect
    notes: list[str]


@dataclass
class _Block:
    """A run of lines of numbers, as it is collected."""

    header: list[tuple[int, str]]
    cells: array[float] = field(default_factory=lambda: array("d"))
    lengths: list[int] = field(default_factory=list)
    used: list[int] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)

    def add(self, number: int, values: list[float]) -> None:
        used = len(values)
        while used and math.isnan(values[used - 1]):
            used -= 1
        self.cells.extend(values)
        self.lengths.append(len(values))
        self.used.append(used)
        self.numbers.append(number)

    @property
    def width(self) -> int:
        return max(self.used)

    def values(self) -> NDArray[np.float64]:
        lengths, width = np.array(self.lengths), self.width
        starts = np.cumsum(lengths) - lengths
        first = 0
        while (
            first < _TITLE_LINES and self.used[first] <= _TITLE_CELLS < width - 3 > lengths[first]
        ):
            first += 1
        short = np.flatnonzero(lengths[first:] < width) + first
        if len(short):
            longest = self.numbers[self.used.index(width)]
            raise AcfError(
                f"line {self.numbers[short[0]]} has {lengths[short[0]]} values, but line {longest} "
                f"has {width}: the file is cut off, or its rows are uneven"
            )
        check_claim((len(lengths) - first, width), 0, 0)
        cells = np.frombuffer(self.cells)
        if (lengths == lengths[0]).all():
            values = cells.reshape(len(lengths), -1)[first:, :width]
        else:
            values = np.array([cells[start : start + width] for start in starts[first:]])
        filled = [not np.isnan(values[:, column]).all() for column in range(min(width, 4))]
        # Empty columns beside a profile are layout; in an image they keep the lags right.
        return values[:, filled] if width <= 4 else values


def _blocks(
    lines: list[str], dialect: Dialect, starts_table: Callable[[str], bool]
) -> list[_Block]:
    """The runs of numbers; the last block holds only what text follows them."""
    blocks = [_Block([])]
    for number, line in enumerate(lines, 1):
        block, bare = blocks[-1], line.strip(" \t;,|")
        if not bare or (bare.strip('";,') == "" and len(bare) > 2):
            continue
        is_comment = bare.startswith(_COMMENTS) and not bare[:9].lower().startswith(
            SPREADSHEET_ERRORS
        )
        values = None if is_comment else dialect.numbers(line)
        if values is not None:
            block.add(number, values)
        elif not block.numbers:
            block.header.append((number, line))
        elif not is_comment or starts_table(line):
            blocks.append(_Block([(number, line)]))
    return blocks


def _refuse_damaged_row(number: int, line: str, dialect: Dialect, width: int) -> None:
    """A line next to the table that is nearly one of its rows must not be dropped in silence."""
    cells = [cell.strip() for cell in dialect.split(line) if cell.strip().lower() not in MISSING]
    wrong = [cell for cell in cells if not is_number(cell)]
    if width > _TITLE_CELLS:
        nearly = width / 2 < len(cells) <= width + 1 and len(wrong) < len(cells) / 2
    else:
        # "Points,600" and "Run 3" are headers; "0.5,abc" and "about 0.5,3" are not.
        numeric = [re.search(r"\d[.,]\d", cell) or is_number(cell) for cell in cells]
        nearly = len(cells) == width > len(wrong) and bool(numeric[0])
    if wrong and nearly and not line.lstrip().startswith(_COMMENTS):
        raise AcfError(f"line {number}: '{wrong[0][:40]}' is not a number")


def _table(blocks: list[_Block], index: int, dialect: Dialect) -> Table:
    block = blocks[index]
    below = blocks[index + 1].header[:1] if index + 1 < len(blocks) else []
    # A first row that counts the columns may have a word in its corner.
    above = block.header[-1:] if not _counts_columns(block.header[-1:], dialect) else []
    for number, line in above + below:
        _refuse_damaged_row(number, line, dialect, block.width)
    notes = [dialect.note] if dialect.note else []
    values = block.values()
    skipped = block.numbers[-1] - block.numbers[0] + 1 - len(block.numbers)
    if values.shape[1] == 1 and 0 < skipped < len(values) - 1:
        notes.append(f"{skipped} empty lines were skipped; write NaN for a missing point.")
    return Table([line for _, line in block.header], values, dialect, notes)


def _counts_columns(lines: list[tuple[int, str]], dialect: Dialect) -> bool:
    cells = [cell.strip() for _, line in lines for cell in dialect.split(line)[1:5]]
    return cells in (["0", "1", "2", "3"], ["1", "2", "3", "4"])


def read_tables(
    content: bytes, starts_table: Callable[[str], bool] = lambda _: False
) -> list[Table]:
    """The table of a file, or each of several whose headers have a line that `starts_table`."""
    lines = text_lines(content)
    dialect = detect_dialect(lines)
    blocks = _blocks(lines, dialect, starts_table)
    filled = [i for i, block in enumerate(blocks) if block.numbers and block.width]
    if not filled:
        middle = lines[(len(lines) - 1) // 2].strip()[:60]
        raise AcfError(
            f"the file holds no table of plain numbers: line {(len(lines) + 1) // 2} is '{middle}'"
        )
    main = [i for i in filled if any(starts_table(line) for _, line in blocks[i].header)]
    main = main or [max(filled, key=lambda i: len(blocks[i].cells))]
    tables = [_table(blocks, i, dialect) for i in main]
    for i in set(filled) - set(main):
        is_title = i < main[0] and len(blocks[i].cells) <= _TITLE_CELLS
        if blocks[i].width == blocks[main[0]].width and not is_title:
            number, line = blocks[max(i, main[0])].header[0]
            raise AcfError(
                f"line {number} ('{line.strip()[:40]}') is not numbers, but there are data on both "
                "sides of it. Mend it, or save each table in a file of its own"
            )
    return tables
