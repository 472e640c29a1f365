"""The tables of numbers in a text file, each with the header lines above it."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...core.errors import AcfError
from ..limits import check_claim
from .decoding import text_lines
from .dialect import SPREADSHEET_ERRORS, Dialect, detect_dialect, is_missing, is_number

Values = NDArray[np.float64]
NARROWEST_IMAGE = 8
_COMMENTS = ("#", "%", "//", '"#')
# Short lines of numbers above a table are a header, such as a size or a date.
_TITLE_LINES, _TITLE_CELLS = 32, 4
# Rows on the two sides of a gap belong to different blocks if they differ this many times more
# than neighbouring rows do.
_JUMP = 5.0


@dataclass
class Table:
    """values[row, column], with NaN in empty cells. `notes` say what had to be assumed.

    `uneven` says which row is short, if one is; some layouts allow that. `cells` holds all values
    in reading order. `corner` is the text before a first row that is an axis, `line` the
    number of the header's first line, and `row_cells` the cells in a row, with those of text.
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

    def require_even_rows(self) -> None:
        """Raise an AcfError if a row is short."""
        if self.uneven:
            raise AcfError(self.uneven)


@dataclass
class _Block:
    """A run of lines of numbers, as it is collected. `gaps` holds the comments before a row."""

    header: list[tuple[int, str]]
    cells: array[float] = field(default_factory=lambda: array("d"))
    lengths: list[int] = field(default_factory=list)
    used: list[int] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    gaps: dict[int, list[str]] = field(default_factory=dict)

    def add(self, number: int, values: list[float]) -> None:
        used = len(values)
        while used and math.isnan(values[used - 1]):
            used -= 1
        self.cells.extend(values)
        self.lengths.append(len(values))
        self.used.append(used)
        self.numbers.append(number)

    def is_ended_by(self, comment: str) -> bool:
        """Whether a comment heads another profile: it names units, or repeats the header."""
        shapes = (_shape(line) for _, line in self.header[-8:] if _shape(line))
        return self.lengths[-1] < NARROWEST_IMAGE and (
            re.search(r"[\[(]\D{1,3}[\])]", comment) is not None or _shape(comment) in shapes
        )


def _shape(line: str) -> str:
    return re.sub(r"[\W\d_]+", "", line).lower()


def repeats_header(first: Table, other: Table) -> bool:
    """Whether a table's header has a line of the first table's, but for its numbers."""
    return bool({_shape(line) for line in first.header} & set(map(_shape, other.header)) - {""})


def _blocks(
    lines: list[str], dialect: Dialect, starts_table: Callable[[str], bool]
) -> list[_Block]:
    """The runs of numbers; the last block holds only what text follows them."""
    blocks = [_Block([])]
    for number, line in enumerate(lines, 1):
        block, bare = blocks[-1], line.strip(" \t;,|")
        if not bare or (bare.strip('";,') == "" and len(bare) > 2):
            block.gaps.setdefault(len(block.numbers), [])
            continue
        is_comment = bare.startswith(_COMMENTS) and not bare[:9].lower().startswith(
            SPREADSHEET_ERRORS
        )
        # Dashes underline the headings; further down, they are a missing point.
        is_rule = not block.numbers and not bare.strip("- \t;,|")
        values = None if is_comment or is_rule else dialect.numbers(line)
        if values is not None:
            block.add(number, values)
        elif not block.numbers:
            block.header.append((number, line))
        elif not is_comment or starts_table(line) or block.is_ended_by(line):
            above = block.gaps.pop(len(block.numbers), [])
            blocks.append(_Block([(number, text) for text in (*above, line)]))
        else:
            block.gaps.setdefault(len(block.numbers), []).append(line)
    return blocks


def _is_label(cell: str) -> bool:
    return re.search(r"[^\W\d]", cell) is not None and not is_number(cell) and not is_missing(cell)


def _damage(line: str, dialect: Dialect, row: list[str]) -> str:
    """The cell that keeps a line from being like a `row` of the table, if it nearly is."""
    cells = [cell.strip() for cell in dialect.split(line)]
    if len(cells) == len(row):
        cells = [cell for cell, model in zip(cells, row) if not _is_label(model)]
    cells = [cell for cell in cells if not is_missing(cell)]
    width = sum(not _is_label(cell) for cell in "\t".join(row).rstrip("\t").split("\t"))
    wrong = [cell for cell in cells if not is_number(cell)]
    numeric = [bool(re.search(r"\d[.,]\d", cell)) or is_number(cell) for cell in cells]
    if width > _TITLE_CELLS:
        nearly = width / 2 < sum(numeric) and len(wrong) < len(cells) <= width + 1
    else:
        # "Points,600" and "Run 3" are headers; "0.5,abc" and "about 0.5,3" are not.
        nearly = len(cells) == width > len(wrong) and numeric[0]
    return wrong[0] if wrong and nearly and not line.lstrip().startswith(_COMMENTS) else ""


def _refuse_damaged_rows(
    header: list[tuple[int, str]], beside: list[tuple[int, str]], dialect: Dialect, row: list[str]
) -> None:
    """Rows must not be dropped in silence: one `beside` the table, or many in its header."""
    for lines, fewest in ((beside, 1), (header, NARROWEST_IMAGE)):
        damaged = [
            (number, cell) for number, line in lines if (cell := _damage(line, dialect, row))
        ]
        if len(damaged) >= fewest:
            raise AcfError(f"line {damaged[0][0]}: '{damaged[0][1][:40]}' is not a number")


def _runs_one_way(values: Values) -> bool:
    steps = np.diff(values)
    return len(steps) > 1 and values[0] != values[-1] and (min(steps) >= 0 or max(steps) <= 0)


def _labelled_axis(line: str, dialect: Dialect, width: int) -> tuple[str, list[float]] | None:
    """The corner's text and the numbers of a line such as "y/x (um),0,0.5,1"."""
    cells = [cell.strip() for cell in dialect.split(line) if cell.strip()]
    count = next((i for i, cell in enumerate(reversed(cells)) if not is_number(cell)), len(cells))
    values = [float(cell.replace(",", ".")) for cell in cells[len(cells) - count :]]
    if width - 1 <= count <= width and _runs_one_way(np.array(values)):
        return " ".join(cells[: len(cells) - count]), [math.nan] * (width - count) + values
    return None


def _title_rows(block: _Block, width: int) -> int:
    """How many of the first rows are a header of bare numbers."""
    rows, cells, first = len(block.numbers), np.frombuffer(block.cells), 0
    odd = np.flatnonzero(np.array(block.lengths) != block.lengths[-1])
    # Lines of several lengths above a table that is even throughout.
    if (
        len({block.lengths[row] for row in odd[:_TITLE_LINES]}) > 2
        and odd[-1] < _TITLE_LINES < rows / 4
    ):
        return int(odd[-1]) + 1
    # An image's row with so few values is no loss, but a profile's first z may be missing.
    sizes = block.used if width >= NARROWEST_IMAGE else block.lengths
    while first < min(_TITLE_LINES, rows // 2) and sizes[first] <= min(_TITLE_CELLS, width - 1):
        first += 1
    if first or width >= NARROWEST_IMAGE or (cells[width:] % 1 == 0).all():
        return first
    # pandas heads columns with their numbers, and its index with nothing.
    numbered = cells[math.isnan(cells[0]) : width]
    is_no_point = width > 1 and rows > 1 and (math.isnan(cells[0]) or cells[width] == 0)
    if is_no_point and not block.header and (numbered == np.arange(len(numbered))).all():
        return 1
    for count in range(1, min(_TITLE_CELLS, rows // 8) + 1):
        above = cells[: sum(block.lengths[:count])]
        if rows - count in above or (width > 2 and rows - count == above[0] * above[1]):
            return count
        if width == 1 < count and min(above[:2]) > 1 and rows - count == above[0] * above[1]:
            raise AcfError(
                f"the column seems to hold an image of {above[0]:g} x {above[1]:g} points, but "
                "does not say which is its width. Save it as a matrix"
            )
    return 0


def _grid(block: _Block, first: int, width: int) -> tuple[Values, str]:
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


def _table(
    block: _Block, below: list[tuple[int, str]], lines: list[str], dialect: Dialect
) -> Table:
    header = [line for _, line in block.header]
    width = max(block.used)
    first = _title_rows(block, width)
    width = max(block.used[first:]) or width
    check_claim((len(block.numbers) - first, width), 0, 0)
    values, uneven = _grid(block, first, width)
    cells = np.frombuffer(block.cells)[sum(block.lengths[:first]) :]
    line = (block.header or [(block.numbers[0], "")])[0][0]
    table = Table(header, values, dialect, [dialect.note] * bool(dialect.note), cells, line, uneven)
    axis = _labelled_axis(header[-1], dialect, width) if header and not first else None
    widest = block.numbers[block.used.index(width, first) if any(block.used[first:]) else first]
    row = [cell.strip() for cell in dialect.split(lines[widest - 1])]
    _refuse_damaged_rows(block.header, block.header[-1:] * (axis is None) + below, dialect, row)
    table.row_cells = len(row)
    if axis and width >= NARROWEST_IMAGE:
        table.header, table.corner = header[:-1], axis[0]
        table.values = np.vstack([axis[1], values])
    if first:
        span = f"Lines {block.numbers[0]} to" if first > 1 else "Line"
        table.notes.append(f"{span} {block.numbers[first - 1]}: numbers taken for a header.")
    if label := next(filter(_is_label, row), ""):
        table.notes.append(f"Text such as '{label[:20]}' beside the numbers was left out.")
    skipped = block.numbers[-1] - block.numbers[first] + 1 - len(values)
    if width == 1 and 0 < skipped < len(values) - 1:
        table.notes.append(f"{skipped} empty lines were skipped; write NaN for a missing point.")
    return table


def _parts(table: Table, block: _Block) -> Iterator[Table]:
    """A matrix, or its blocks of equal size that a comment or an empty line and a jump part."""
    values, offset = table.values, len(block.numbers) - len(table.values)
    gaps = {
        row - offset: text for row, text in block.gaps.items() if 0 < row - offset < len(values)
    }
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
        yield replace(table, header=gaps.get(start, table.header), values=values[start:stop])


def read_tables(
    content: bytes, starts_table: Callable[[str], bool] = lambda _: False
) -> list[Table]:
    """The tables of a file, without the few numbers that stand in its header or footer.

    Text parts one table from the next, but a comment only where it `starts_table`, or plainly
    heads another profile or block.
    """
    lines = text_lines(content)
    dialect = detect_dialect(lines)
    blocks = [*_blocks(lines, dialect, starts_table), _Block([])]
    widths = {i: max(block.used) for i, block in enumerate(blocks) if any(block.used)}
    if not widths:
        middle = lines[(len(lines) - 1) // 2].strip()[:60]
        raise AcfError(
            f"the file holds no table of plain numbers: line {(len(lines) + 1) // 2} is '{middle}'"
        )
    main = max(widths, key=lambda i: len(blocks[i].cells))
    tables: list[Table] = []
    header: list[tuple[int, str]] = []
    for index, width in widths.items():
        block, size = blocks[index], len(blocks[index].cells)
        if width == widths[main]:
            is_data = index >= main or size > _TITLE_CELLS
        else:
            is_data = width >= NARROWEST_IMAGE and 10 * size >= len(blocks[main].cells)
        if is_data or any(starts_table(line) for _, line in block.header):
            block.header = header + block.header
            tables += _parts(_table(block, blocks[index + 1].header[:1], lines, dialect), block)
        # The header goes on after its own numbers.
        header = [] if tables else header + block.header
    return tables
