"""The tables of numbers in a text file, each with the header lines above it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ...core.errors import AcfError
from ..limits import check_claim
from .blocks import NARROWEST_IMAGE, TITLE_CELLS, TITLE_LINES, Block, letters_of, read_blocks
from .dialect import Dialect, Values, detect_dialect, is_number, text_lines
from .leftovers import (
    describe_lines,
    is_label,
    refuse_damaged_rows,
    refuse_unread_numbers,
    remove_cells_outside_table,
    x_continues_into,
)

# Rows on the two sides of a gap belong to different blocks if they differ this many times more
# than neighbouring rows do.
_BLOCK_JUMP_RATIO = 5.0


@dataclass
class Table:
    """A table of numbers, with the text above it.

    header     The lines of text above the numbers.
    values     The numbers as values[row, column], with NaN in empty cells.
    dialect    How the cells are separated and the numbers are written.
    notes      Sentences for the user about what had to be assumed.
    cells      All values in reading order, with no padding of short rows.
    line       The line number at which the table begins, with its header.
    uneven     The error message about a short row, or "" if there is none. Some layouts allow one.
    corner     The text at the start of the first row, if that row is an axis.
    row_cells  The number of cells in a row, including those that hold text.
    lines      The line number of each row.
    blanks     For each line of empty cells, the index of the row that follows it.
    gaps       The comments above each row that follows a comment or an empty line, by its index.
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
    lines: Sequence[int] = field(default_factory=list)
    blanks: list[int] = field(default_factory=list)
    gaps: dict[int, list[str]] = field(default_factory=dict)

    def with_blank_rows(self) -> Values:
        """The values, with a row of NaN for each line of empty cells.

        If such a line follows every row, it is only spacing, and no rows are added.
        """
        if len(set(self.blanks)) >= len(self.values) - 2:
            return self.values
        return np.insert(self.values, self.blanks, np.nan, axis=0)

    def require_positions(self, x: Values, z: Values) -> None:
        """Raise an AcfError if a row has a height z, but no position x.

        `x` and `z` hold the values of all rows of the table, or of its last rows.
        """
        if len(lost := np.flatnonzero(np.isnan(x) & ~np.isnan(z))):
            line = self.lines[len(self.lines) - len(x) + lost[0]]
            raise AcfError(f"line {line} has a height, but no position. Fill it in, or delete it")

    def require_even_rows(self) -> None:
        """Raise an AcfError if a row is short."""
        if self.uneven:
            raise AcfError(self.uneven)


def repeats_header(first: Table, other: Table) -> bool:
    """Whether the headers of two tables share a line, if only the letters are compared."""
    return bool(
        {letters_of(line) for line in first.header} & set(map(letters_of, other.header)) - {""}
    )


def _runs_one_way(values: Values) -> bool:
    steps = np.diff(values)
    return len(steps) > 1 and values[0] != values[-1] and (min(steps) >= 0 or max(steps) <= 0)


def _labelled_axis(line: str, dialect: Dialect, width: int) -> tuple[str, list[float]] | None:
    """Split a line such as "y/x (um),0,0.5,1" into (the corner's text, the values of the axis).

    The values are padded to `width` with a NaN for the corner. The result is None if the line is
    not an axis for a table of this width.
    """
    cells = [cell.strip() for cell in dialect.split(line) if cell.strip()]
    count = next((i for i, cell in enumerate(reversed(cells)) if not is_number(cell)), len(cells))
    values = [dialect.value(cell) or 0.0 for cell in cells[len(cells) - count :]]
    if width - 1 <= count <= width and _runs_one_way(np.array(values)):
        return " ".join(cells[: len(cells) - count]), [math.nan] * (width - count) + values
    return None


def _are_whole(values: Values) -> bool:
    """Whether all values are whole numbers. The first few usually show that they are not."""
    return all(bool((np.trunc(part) == part).all()) for part in (values[:64], values))


def _count_header_rows(block: Block, width: int) -> int:
    """How many of the first rows are a header of bare numbers, above a table of `width` columns."""
    rows, cells, first = len(block.line_numbers), np.frombuffer(block.cells), 0
    odd = np.flatnonzero(np.array(block.lengths) != block.lengths[-1])
    # Lines of several lengths are a header if all the rows below them have one length.
    if (
        len({block.lengths[row] for row in odd[:TITLE_LINES]}) > 2
        and odd[-1] < TITLE_LINES < rows / 4
    ):
        return int(odd[-1]) + 1
    # In an image, count only the cells up to the last value: a row with so few values is no loss.
    # In a profile, count the empty cells too, because the first z may just be missing.
    sizes = block.widths if width >= NARROWEST_IMAGE else block.lengths
    while first < min(TITLE_LINES, rows // 2) and sizes[first] <= min(TITLE_CELLS, width - 1):
        first += 1
    if first or width >= NARROWEST_IMAGE or _are_whole(cells[width:]):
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


def _padded_rows(block: Block, first: int, width: int) -> tuple[Values, str]:
    """Return (the rows from index `first` on, padded with NaN to `width`, an error message).

    The message is about the first short row. It is "" if no row is short.
    """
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
        f"line {block.line_numbers[row]} has {block.lengths[row]} values, but line "
        f"{block.line_numbers[block.widths.index(width)]} has {width}: its rows are uneven, so "
        "the file is cut off or is not one table"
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
    """Make a table from a block. `below` holds the line of text that follows it, if there is one.

    `lines` holds all the lines of the file.
    """
    header, outside_notes = [line for _, line in block.header], remove_cells_outside_table(block)
    widest = int(np.max(block.widths))
    # A few wide rows do not make the first of the others a header.
    first = _count_header_rows(block, int(np.percentile(block.widths, 75)) or widest)
    if first and x_continues_into(block.rows(0, first), block.rows(first, first + 3)):
        first = 0
    width = int(np.max(block.widths[first:])) or widest
    check_claim((len(block.line_numbers) - first, width), 0, 0)
    values, uneven = _padded_rows(block, first, width)
    cells = np.frombuffer(block.cells)[sum(block.lengths[:first]) :]
    line = (block.header or [(block.line_numbers[0], "")])[0][0]
    table = Table(
        header, values, dialect, [dialect.note] if dialect.note else [], cells, line, uneven
    )
    axis = _labelled_axis(header[-1], dialect, width) if header and not first else None
    full_line = block.line_numbers[
        block.widths.index(width, first) if any(block.widths[first:]) else first
    ]
    row = [cell.strip() for cell in dialect.split(lines[full_line - 1])]
    refuse_damaged_rows(
        block.header, (block.header[-1:] if axis is None else []) + below, dialect, row
    )
    table.row_cells, table.lines = len(row), block.line_numbers[first:]
    table.notes += outside_notes
    if axis and width >= NARROWEST_IMAGE:
        table.header, table.corner = header[:-1], axis[0]
        table.values, table.lines = (
            np.vstack([axis[1], values]),
            [block.header[-1][0], *table.lines],
        )
    offset = len(block.line_numbers) - len(table.values)
    table.blanks = [
        row - offset for row in block.blanks if max(offset, 0) < row < len(block.line_numbers)
    ]
    table.gaps = {
        row - offset: text
        for row, text in block.gaps.items()
        if offset < row < len(block.line_numbers)
    }
    if first:
        lines_above = describe_lines(block.line_numbers[0], block.line_numbers[first - 1])
        table.notes.append(f"{lines_above}: these numbers were taken as part of the header.")
    if label := next(filter(is_label, row), ""):
        table.notes.append(f"Text such as '{label[:20]}' beside the numbers was left out.")
    skipped = block.line_numbers[-1] - block.line_numbers[first] + 1 - len(values)
    if width == 1 and 0 < skipped < len(values) - 1:
        table.notes.append(f"{skipped} empty lines were skipped. For a missing point, write NaN.")
    return table


def _split_stacked_matrices(table: Table) -> Iterator[Table]:
    """Yield the matrices of equal size that a table holds one below another, or else the table.

    Each must be separated from the next by a comment, or by an empty line and a jump in the values.
    """
    values, gaps = table.values, table.gaps
    edges = [0, *gaps, len(values)]
    sizes = set(np.diff(edges))
    if not gaps or len(sizes) > 1 or min(*sizes, values.shape[1]) < NARROWEST_IMAGE:
        yield table
        return
    changes = np.nan_to_num(np.abs(np.diff(values, axis=0))).sum(axis=1)
    usual = np.median(changes[: edges[1] - 1])
    if not all(text or changes[row - 1] > _BLOCK_JUMP_RATIO * usual for row, text in gaps.items()):
        yield table
        return
    for start, stop in pairwise(edges):
        header, lines = gaps.get(start, table.header), table.lines[start:stop]
        yield replace(table, header=header, values=values[start:stop], lines=lines, blanks=[])


def read_tables(
    content: bytes, starts_table: Callable[[str], bool] = lambda _: False
) -> list[Table]:
    """The tables of a file, without the few numbers that stand in its header or footer.

    A line of text separates one table from the next. A comment does so only if `starts_table` is
    True for it, or if it clearly heads another profile or block.
    """
    lines = text_lines(content)
    dialect = detect_dialect(lines)
    blocks = [*read_blocks(lines, dialect, starts_table), Block([])]
    text = [block.header for block in blocks]
    widths = {i: int(np.max(block.widths)) for i, block in enumerate(blocks) if any(block.widths)}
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
            is_data = is_data or x_continues_into(block.rows(0, size), blocks[main].rows(0, 3))
        else:
            is_data = width >= NARROWEST_IMAGE and 10 * size >= len(blocks[main].cells)
        if is_data or any(starts_table(line) for _, line in block.header):
            block.header = header + block.header
            tables += _split_stacked_matrices(
                _table(block, blocks[index + 1].header[:1], lines, dialect)
            )
        elif len(block.line_numbers) > 1 or width == widths[main]:
            unused.append(describe_lines(block.line_numbers[0], block.line_numbers[-1]))
        # Numbers above the first table are part of its header, so the text above them is too.
        header = [] if tables else header + block.header
    refuse_unread_numbers(text)
    if unused:
        more = f" Nor were {len(unused) - 1} more such parts." if len(unused) > 1 else ""
        for table in tables:
            table.notes.append(f"{unused[0]}: these numbers were not used.{more}")
    return tables
