"""Numbers outside a table. Those that may be its rows are refused, and the others are named."""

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
    """As in a spreadsheet: "H700"."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"


def span(first: int, last: int) -> str:
    """Some lines, to begin a note."""
    return f"Lines {first} to {last}" if last > first else f"Line {first}"


def _is_bare(line: str) -> bool:
    """Whether a line has digits and no words."""
    return bool(re.search(r"\d", line)) and not re.search(r"(?i)[^\W\d_e]|^\s*(#|%|//)", line)


def is_label(cell: str) -> bool:
    """Whether a cell is a word."""
    return re.search(r"[^\W\d]", cell) is not None and not is_number(cell) and not is_missing(cell)


def _damage(line: str, dialect: Dialect, row: list[str]) -> str:
    """The cell that keeps a line from being like a `row` of the table, if it nearly is."""
    cells = [cell.strip() for cell in dialect.split(line)]
    if len(cells) == len(row):
        cells = [cell for cell, model in zip(cells, row) if not is_label(model)]
    cells = [cell for cell in cells if not is_missing(cell)]
    width = sum(not is_label(cell) for cell in "\t".join(row).rstrip("\t").split("\t"))
    wrong = [cell for cell in cells if dialect.value(cell) is None]
    numeric = [bool(re.search(r"\d[.,]\d", cell)) or is_number(cell) for cell in cells]
    if width > TITLE_CELLS:
        nearly = width / 2 < sum(numeric) and len(wrong) < len(cells) <= width + 1
    else:
        # "Points,600" and "Run 3" are headers; "0.5,abc", "about 0.5,3" and "about 0,0,3" are not.
        nearly = len(cells) == width and (
            (numeric[0] and len(wrong) < width)
            or (all(numeric) and _is_bare(line))
            or (width == 1 and _WITH_REMARK.match(cells[0]) is not None)
            or (width > 2 and len(wrong) == 1 and re.search(r"\d", wrong[0]) is not None)
        )
    return wrong[0] if wrong and nearly and not line.lstrip().startswith(COMMENTS) else ""


def refuse_damaged_rows(
    header: list[tuple[int, str]], beside: list[tuple[int, str]], dialect: Dialect, row: list[str]
) -> None:
    """Rows must not be dropped in silence: one `beside` the table, or many in its header."""
    for lines, fewest in ((beside, 1), (header, NARROWEST_IMAGE)):
        damaged = [
            (number, cell) for number, line in lines if (cell := _damage(line, dialect, row))
        ]
        if len(damaged) >= fewest:
            raise AcfError(f"line {damaged[0][0]}: '{damaged[0][1][:40]}' is not a number")


def refuse_unread_numbers(texts: Sequence[Sequence[tuple[int, str]]]) -> None:
    """Many lines of digits in a row are data, in a form that was not understood."""
    for text in texts:
        for is_bare, run in groupby(text, lambda line: _is_bare(line[1])):
            if is_bare and len(lines := list(run)) >= FEW:
                raise AcfError(f"line {lines[0][0]}: '{lines[0][1].strip()[:40]}' is not a number")


def leads_into(rows: Sequence[Sequence[float]], following: Sequence[Sequence[float]]) -> bool:
    """Whether x runs on evenly from some rows into the next ones."""
    steps = np.diff([row[0] for row in (*rows, *following)])
    has_x = len(following) > 2 and min(map(len, (*rows, *following))) > 1
    return has_x and bool((np.abs(steps - steps[-1]) < 0.5 * abs(steps[-1])).all())


def _first_row_below(block: Block, usual: int) -> int:
    """Where a few rows begin that an empty line parts from the table, and that are unlike it."""
    end = len(block.numbers)
    for start in sorted((row for row in block.gaps if end - FEW < row < end), reverse=True):
        counts = [sum(not math.isnan(value) for value in row) for row in block.rows(start, end)]
        if 2 * max(counts) > usual and block.numbers[start] - block.numbers[start - 1] <= FEW:
            break
        end = start
    return end


def set_strays_aside(block: Block) -> list[str]:
    """Take away the few numbers that stand apart, below or beside a table, and give the note."""
    if len(block.used) < 2 * FEW:
        return []
    used, lengths = np.array(block.used), np.array(block.lengths)
    usual = int(np.bincount(used).argmax())
    end, starts = _first_row_below(block, usual), np.cumsum(lengths) - lengths
    wider = np.flatnonzero(used[:end] > usual)
    # Without an empty cell between them, only the even lines of a sheet show that none has slipped.
    parted = all(math.isnan(block.cells[starts[row] + usual]) for row in wider)
    most = min(FEW, end / 10) if usual < NARROWEST_IMAGE or not parted else max(FEW, end / 10)
    is_table = np.count_nonzero(used == usual) > 0.8 * end and (parted or np.ptp(lengths) == 0)
    strays = dict.fromkeys(wider.tolist() if is_table and len(wider) < most else [], usual)
    names = []
    for row, first in (strays | dict.fromkeys(range(end, len(used)), 0)).items():
        for column in range(first, used[row]):
            if not math.isnan(block.cells[starts[row] + column]):
                names.append(cell_name(block.numbers[row], column + 1))
                block.cells[starts[row] + column] = math.nan
        block.used[row] = first
    while end - 1 in strays and all(map(math.isnan, block.rows(end - 1, end)[0])):
        end -= 1
    del block.cells[int(lengths[:end].sum()) :], block.lengths[end:], block.used[end:]
    del block.numbers[end:]
    listed = ", ".join(names[:3]) + f" and {len(names) - 3} more" * (len(names) > 3)
    return [f"Left out, as apart from the table: cell {listed}."] * bool(names)
