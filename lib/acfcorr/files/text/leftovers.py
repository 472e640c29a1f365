"""Numbers outside a table.

If they may be damaged rows of the table, the file is refused. Otherwise they are left out, and a
note names them.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ...core.errors import AcfError
from .blocks import COMMENTS, NARROWEST_IMAGE, TITLE_CELLS, Block
from .dialect import Dialect, is_missing, is_number

# Fewer numbers than this are a remark or a result, and no profile.
FEW = 8
# A single column shows no separator, so a number and the remark after it look like one word.
_WITH_REMARK = re.compile(r"[-+]?\d*\.\d+(e[-+]?\d+)?[,;|]", re.I)


def cell_name(line: int, column: int) -> str:
    """The name that a spreadsheet gives to a cell, such as "H700". Both numbers count from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"


def describe_lines(first: int, last: int) -> str:
    """The words "Lines 3 to 7" or "Line 3", with which a note begins."""
    return f"Lines {first} to {last}" if last > first else f"Line {first}"


def _has_digits_and_no_words(line: str) -> bool:
    """Whether a line has digits and no words, and is not a comment."""
    return bool(re.search(r"\d", line)) and not re.search(r"(?i)[^\W\d_e]|^\s*(#|%|//)", line)


def is_label(cell: str) -> bool:
    """Whether a cell is a word."""
    return re.search(r"[^\W\d]", cell) is not None and not is_number(cell) and not is_missing(cell)


def _damaged_cell(line: str, dialect: Dialect, row: list[str]) -> str:
    """The first cell that is not a number, in a line that is otherwise like a row of the table.

    `row` holds the cells of a good row. The result is "" if the line has no such cell, is not like
    a row, or is a comment.
    """
    cells = [cell.strip() for cell in dialect.split(line)]
    if len(cells) == len(row):
        cells = [cell for cell, model in zip(cells, row) if not is_label(model)]
    cells = [cell for cell in cells if not is_missing(cell)]
    width = sum(not is_label(cell) for cell in "\t".join(row).rstrip("\t").split("\t"))
    wrong = [cell for cell in cells if dialect.value(cell) is None]
    numeric = [bool(re.search(r"\d[.,]\d", cell)) or is_number(cell) for cell in cells]
    if width > TITLE_CELLS:
        is_nearly_a_row = width / 2 < sum(numeric) and len(wrong) < len(cells) <= width + 1
    else:
        # "Points,600" and "Run 3" are headers; "0.5,abc", "about 0.5,3" and "about 0,0,3" are not.
        is_nearly_a_row = len(cells) == width and (
            (numeric[0] and len(wrong) < width)
            or (all(numeric) and _has_digits_and_no_words(line))
            or (width == 1 and _WITH_REMARK.match(cells[0]) is not None)
            or (width > 2 and len(wrong) == 1 and re.search(r"\d", wrong[0]) is not None)
        )
    return wrong[0] if wrong and is_nearly_a_row and not line.lstrip().startswith(COMMENTS) else ""


def refuse_damaged_rows(
    header: list[tuple[int, str]], adjacent: list[tuple[int, str]], dialect: Dialect, row: list[str]
) -> None:
    """Raise an AcfError if lines that were taken for text look like damaged rows of a table.

    Rows must not be dropped in silence. One such line is enough among the lines `adjacent` to the
    table, but its `header` must have many. Lines are given as (line number, text), and `row` holds
    the cells of a good row.
    """
    for lines, fewest in ((adjacent, 1), (header, NARROWEST_IMAGE)):
        damaged = [
            (number, cell) for number, line in lines if (cell := _damaged_cell(line, dialect, row))
        ]
        if len(damaged) >= fewest:
            raise AcfError(f"line {damaged[0][0]}: '{damaged[0][1][:40]}' is not a number")


def refuse_unread_numbers(texts: Sequence[Sequence[tuple[int, str]]]) -> None:
    """Raise an AcfError if the text around the tables has many successive lines of only digits.

    Such lines are data in a form that was not understood. Each of the `texts` is a list of (line
    number, text).
    """
    for text in texts:
        for is_numeric, run in groupby(text, lambda line: _has_digits_and_no_words(line[1])):
            if is_numeric and len(lines := list(run)) >= FEW:
                raise AcfError(f"line {lines[0][0]}: '{lines[0][1].strip()[:40]}' is not a number")


def x_continues_into(rows: Sequence[Sequence[float]], following: Sequence[Sequence[float]]) -> bool:
    """Whether x, the first value in each row, goes on evenly from `rows` into `following`."""
    steps = np.diff([row[0] for row in (*rows, *following)])
    has_x = len(following) > 2 and min(map(len, (*rows, *following))) > 1
    return has_x and bool((np.abs(steps - steps[-1]) < 0.5 * abs(steps[-1])).all())


def _footer_start(block: Block, usual_width: int) -> int:
    """The index of the first row of a block's footer, or the number of rows if it has no footer.

    A footer is a few rows after an empty line or a comment. They have at most half of the table's
    `usual_width` in values, or stand far below the table.
    """
    end = len(block.line_numbers)
    for start in sorted((row for row in block.gaps if end - FEW < row < end), reverse=True):
        counts = [sum(not math.isnan(value) for value in row) for row in block.rows(start, end)]
        if (
            2 * max(counts) > usual_width
            and block.line_numbers[start] - block.line_numbers[start - 1] <= FEW
        ):
            break
        end = start
    return end


def remove_cells_outside_table(block: Block) -> list[str]:
    """Remove from a block the few numbers that stand apart from its table, below or beside it.

    Return a list with the note that names these cells, or an empty list if there are none.
    """
    if len(block.widths) < 2 * FEW:
        return []
    used, lengths = np.array(block.widths), np.array(block.lengths)
    usual_width = int(np.bincount(used).argmax())
    end, starts = _footer_start(block, usual_width), np.cumsum(lengths) - lengths
    wider = np.flatnonzero(used[:end] > usual_width)
    # An extra value is apart from the table if an empty cell comes before it. Without that cell,
    # the row's values may have slipped sideways, unless all lines have equally many cells, as in a
    # spreadsheet.
    has_gap = all(math.isnan(block.cells[starts[row] + usual_width]) for row in wider)
    most = (
        min(FEW, end / 10) if usual_width < NARROWEST_IMAGE or not has_gap else max(FEW, end / 10)
    )
    is_table = np.count_nonzero(used == usual_width) > 0.8 * end and (
        has_gap or np.ptp(lengths) == 0
    )
    first_extra_column = dict.fromkeys(
        wider.tolist() if is_table and len(wider) < most else [], usual_width
    )
    names = []
    for row, first in (first_extra_column | dict.fromkeys(range(end, len(used)), 0)).items():
        for column in range(first, used[row]):
            if not math.isnan(block.cells[starts[row] + column]):
                names.append(cell_name(block.line_numbers[row], column + 1))
                block.cells[starts[row] + column] = math.nan
        block.widths[row] = first
    while end - 1 in first_extra_column and all(map(math.isnan, block.rows(end - 1, end)[0])):
        end -= 1
    del block.cells[int(lengths[:end].sum()) :], block.lengths[end:], block.widths[end:]
    del block.line_numbers[end:]
    listed = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
    return [f"Cells that stand apart from the table were left out: {listed}."] if names else []
