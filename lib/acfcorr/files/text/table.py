"""The tables of numbers in a text file, each with the header lines above it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...core.errors import AcfError
from ..limits import check_claim
from .blocks import NARROWEST_IMAGE, TITLE_CELLS, TITLE_LINES, Block, read_blocks, wording
from .decoding import text_lines
from .dialect import Dialect, detect_dialect, is_number
from .leftovers import (
    is_label,
    leads_into,
    refuse_damaged_rows,
    refuse_unread_numbers,
    set_strays_aside,
    span,
)

Values = NDArray[np.float64]
# Rows on the two sides of a gap belong to different blocks if they differ this many times more
# than neighbouring rows do.
_JUMP = 5.0


@dataclass
class Table:
    """values[row, column], with NaN in empty cells. `notes` say what had to be assumed.

    `uneven` says which row is short, if one is; some layouts allow that. `cells` holds all values
    in reading order. `corner` is the text before a first row that is an axis, `line` the
    number of the header's first line, and `row_cells` the cells in a row, with those of text.
    `lines` holds the line of each row, and `blanks` the row that follows each line of empty cells.
    `gaps` holds the comments above each row that follows a comment or an empty line.
    """

    header: list[str]
    values: Values
    dialect: Dialect
    notes: list[str]
    cells: Values
    line: int
    uneven: str = ""
    corner: str = ""
    row_cells: int = 0
    lines: list[int] = field(default_factory=list)
    blanks: list[int] = field(default_factory=list)
    gaps: dict[int, list[str]] = field(default_factory=dict)

    def with_blank_rows(self) -> Values:
        """The values with NaN for each line of empty cells, unless one follows every row."""
        if len(set(self.blanks)) >= len(self.values) - 2:
            return self.values
        return np.insert(self.values, self.blanks, np.nan, axis=0)

    def require_placed(self, x: Values, z: Values) -> None:
        """Raise an AcfError if one of the last rows has a height, but no position."""
        if len(lost := np.flatnonzero(np.isnan(x) & ~np.isnan(z))):
            line = self.lines[len(self.lines) - len(x) + lost[0]]
            raise AcfError(f"line {line} has a height, but no position. Fill it in, or delete it")

    def require_even_rows(self) -> None:
        """Raise an AcfError if a row is short."""
        if self.uneven:
            raise AcfError(self.uneven)


def repeats_header(first: Table, other: Table) -> bool:
    """Whether a table's header has a line of the first table's, but for its numbers."""
    return bool({wording(line) for line in first.header} & set(map(wording, other.header)) - {""})


def _runs_one_way(values: Values) -> bool:
    steps = np.diff(values)
    return len(steps) > 1 and values[0] != values[-1] and (min(steps) >= 0 or max(steps) <= 0)


def _labelled_axis(line: str, dialect: Dialect, width: int) -> tuple[str, list[float]] | None:
    """The corner's text and the numbers of a line such as "y/x (um),0,0.5,1"."""
    cells = [cell.strip() for cell in dialect.split(line) if cell.strip()]
    count = next((i for i, cell in enumerate(reversed(cells)) if not is_number(cell)), len(cells))
    values = [dialect.value(cell) or 0.0 for cell in cells[len(cells) - count :]]
    if width - 1 <= count <= width and _runs_one_way(np.array(values)):
        return " ".join(cells[: len(cells) - count]), [math.nan] * (width - count) + values
    return None


def _title_rows(block: Block, width: int) -> int:
    """How many of the first rows are a header of bare numbers."""
    rows, cells, first = len(block.numbers), np.frombuffer(block.cells), 0
    odd = np.flatnonzero(np.array(block.lengths) != block.lengths[-1])
    # Lines of several lengths above a table that is even throughout.
    if (
        len({block.lengths[row] for row in odd[:TITLE_LINES]}) > 2
        and odd[-1] < TITLE_LINES < rows / 4
    ):
        return int(odd[-1]) + 1
    # An image's row with so few values is no loss, but a profile's first z may be missing.
    sizes = block.used if width >= NARROWEST_IMAGE else block.lengths
    while first < min(TITLE_LINES, rows // 2) and sizes[first] <= min(TITLE_CELLS, width - 1):
        first += 1
    if first or width >= NARROWEST_IMAGE or (cells[width:] % 1 == 0).all():
        return first
    # pandas heads columns with their numbers, and its index with nothing.
    numbered = cells[math.isnan(cells[0]) : width]
    is_no_point = width > 1 and rows > 1 and (math.isnan(cells[0]) or cells[width] == 0)
    if is_no_point and not block.header and (numbered == np.arange(len(numbered))).all():
        return 1
    for count in range(1, min(TITLE_CELLS, rows // 8) + 1):
        above = cells[: sum(block.lengths[:count])]
        if rows - count in above or (width > 2 and rows - count == above[0] * above[1]):
            return count
        if width == 1 < count and min(above[:2]) > 1 and rows - count == above[0] * above[1]:
            raise AcfError(
                f"the column seems to hold an image of {above[0]:g} x {above[1]:g} points, but "
                "does not say which is its width. Save it as a matrix"
            )
    return 0


def _grid(block: Block, first: int, width: int) -> tuple[Values, str]:
    """The rows from `first` on, padded to one width, and the error about a short one."""
    lengths, cells = np.array(block.lengths), np.frombuffer(block.cells)
    starts = (np.cumsum(lengths) - lengths)[first:]
    lengths = lengths[first:]
    if (lengths == lengths[0]).all():
        return cells[starts[0] :].reshape(len(lengths), -1)[:, :width], ""
    lengths = np.minimum(lengths, width)
    # Without a corner cell, the axis above a matrix is one value short.
    bare_axis = lengths[0] == width - 1 and _runs_one_way(cells[starts[0] : starts[1]])
    short = np.flatnonzero(lengths[int(bare_axis) :] < width) + first + bare_axis
    uneven = "".join(
        f"line {block.numbers[row]} has {block.lengths[row]} values, but line "
        f"{block.numbers[block.used.index(width)]} has {width}: its rows are uneven, so the file "
        "is cut off or is not one table"
        for row in short[:1]
    )
    if width * len(lengths) > 100 * len(cells):
        raise AcfError(uneven)
    values = np.full((len(lengths), width), np.nan)
    for row, start, length in zip(values, starts, lengths):
        row[:length] = cells[start : start + length]
    if bare_axis:
        values[0] = np.roll(values[0], 1)
    return values, uneven


def _table(block: Block, below: list[tuple[int, str]], lines: list[str], dialect: Dialect) -> Table:
    header, strays = [line for _, line in block.header], set_strays_aside(block)
    # A few wide rows do not make the first of the others a header.
    first = _title_rows(block, int(np.percentile(block.used, 75)) or max(block.used))
    if first and leads_into(block.rows(0, first), block.rows(first, first + 3)):
        first = 0
    width = max(block.used[first:]) or max(block.used)
    check_claim((len(block.numbers) - first, width), 0, 0)
    values, uneven = _grid(block, first, width)
    cells = np.frombuffer(block.cells)[sum(block.lengths[:first]) :]
    line = (block.header or [(block.numbers[0], "")])[0][0]
    table = Table(header, values, dialect, [dialect.note] * bool(dialect.note), cells, line, uneven)
    axis = _labelled_axis(header[-1], dialect, width) if header and not first else None
    widest = block.numbers[block.used.index(width, first) if any(block.used[first:]) else first]
    row = [cell.strip() for cell in dialect.split(lines[widest - 1])]
    refuse_damaged_rows(block.header, block.header[-1:] * (axis is None) + below, dialect, row)
    table.row_cells, table.lines = len(row), block.numbers[first:]
    table.notes += strays
    if axis and width >= NARROWEST_IMAGE:
        table.header, table.corner = header[:-1], axis[0]
        table.values, table.lines = (
            np.vstack([axis[1], values]),
            [block.header[-1][0], *table.lines],
        )
    offset = len(block.numbers) - len(table.values)
    table.blanks = [
        row - offset for row in block.blanks if max(offset, 0) < row < len(block.numbers)
    ]
    table.gaps = {
        row - offset: text for row, text in block.gaps.items() if offset < row < len(block.numbers)
    }
    if first:
        lines_above = span(block.numbers[0], block.numbers[first - 1])
        table.notes.append(f"{lines_above}: numbers taken for a header.")
    if label := next(filter(is_label, row), ""):
        table.notes.append(f"Text such as '{label[:20]}' beside the numbers was left out.")
    skipped = block.numbers[-1] - block.numbers[first] + 1 - len(values)
    if width == 1 and 0 < skipped < len(values) - 1:
        table.notes.append(f"{skipped} empty lines were skipped; write NaN for a missing point.")
    return table


def _parts(table: Table) -> Iterator[Table]:
    """A matrix, or its blocks of equal size that a comment or an empty line and a jump part."""
    values, gaps = table.values, table.gaps
    edges = [0, *gaps, len(values)]
    sizes = set(np.diff(edges))
    if not gaps or len(sizes) > 1 or min(*sizes, values.shape[1]) < NARROWEST_IMAGE:
        yield table
        return
    changes = np.nan_to_num(np.abs(np.diff(values, axis=0))).sum(axis=1)
    usual = np.median(changes[: edges[1] - 1])
    if not all(text or changes[row - 1] > _JUMP * usual for row, text in gaps.items()):
        yield table
        return
    for start, stop in pairwise(edges):
        header, lines = gaps.get(start, table.header), table.lines[start:stop]
        yield replace(table, header=header, values=values[start:stop], lines=lines, blanks=[])


def read_tables(
    content: bytes, starts_table: Callable[[str], bool] = lambda _: False
) -> list[Table]:
    """The tables of a file, without the few numbers that stand in its header or footer.

    Text parts one table from the next, but a comment only where it `starts_table`, or plainly
    heads another profile or block.
    """
    lines = text_lines(content)
    dialect = detect_dialect(lines)
    blocks = [*read_blocks(lines, dialect, starts_table), Block([])]
    text = [block.header for block in blocks]
    widths = {i: max(block.used) for i, block in enumerate(blocks) if any(block.used)}
    if not widths:
        middle = lines[(len(lines) - 1) // 2].strip()[:60]
        raise AcfError(
            f"the file holds no table of plain numbers: line {(len(lines) + 1) // 2} is '{middle}'"
        )
    main = max(widths, key=lambda i: len(blocks[i].cells))
    tables: list[Table] = []
    header: list[tuple[int, str]] = []
    unused = []
    for index, width in widths.items():
        block, size = blocks[index], len(blocks[index].cells)
        if width == widths[main]:
            is_data = index >= main or size > TITLE_CELLS
            is_data = is_data or leads_into(block.rows(0, size), blocks[main].rows(0, 3))
        else:
            is_data = width >= NARROWEST_IMAGE and 10 * size >= len(blocks[main].cells)
        if is_data or any(starts_table(line) for _, line in block.header):
            block.header = header + block.header
            tables += _parts(_table(block, blocks[index + 1].header[:1], lines, dialect))
        elif len(block.numbers) > 1 or width == widths[main]:
            unused.append(span(block.numbers[0], block.numbers[-1]))
        # The header goes on after its own numbers.
        header = [] if tables else header + block.header
    refuse_unread_numbers(text)
    if unused:
        more = f", nor {len(unused) - 1} more such parts" * (len(unused) > 1)
        for table in tables:
            table.notes.append(f"{unused[0]}: other numbers, which were not used{more}.")
    return tables
