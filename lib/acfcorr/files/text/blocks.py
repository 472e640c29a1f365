"""The runs of lines of numbers in a text file, and the text between them."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from .dialect import SPREADSHEET_ERRORS, Dialect

NARROWEST_IMAGE = 8
COMMENTS = ("#", "%", "//", '"#')
# Short lines of numbers above a table are a header, such as a size or a date.
TITLE_LINES, TITLE_CELLS = 32, 4


@dataclass
class Block:
    """A run of lines of numbers, as it is collected.

    Each row has its count of cells in `lengths`, that up to its last value in `used`, and its line
    in `numbers`. `gaps` holds the comments before a row, and `blanks` the row that follows each
    line of empty cells.
    """

    header: list[tuple[int, str]]
    cells: array[float] = field(default_factory=lambda: array("d"))
    lengths: list[int] = field(default_factory=list)
    used: list[int] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    gaps: dict[int, list[str]] = field(default_factory=dict)
    blanks: list[int] = field(default_factory=list)

    def add(self, number: int, values: list[float]) -> None:
        used = len(values)
        while used and math.isnan(values[used - 1]):
            used -= 1
        self.cells.extend(values)
        self.lengths.append(len(values))
        self.used.append(used)
        self.numbers.append(number)

    def rows(self, start: int, stop: int) -> list[list[float]]:
        """The values of some rows."""
        edges = accumulate(self.lengths[start:stop], initial=sum(self.lengths[:start]))
        return [self.cells[first:last].tolist() for first, last in pairwise(edges)]

    def is_ended_by(self, comment: str) -> bool:
        """Whether a comment heads another profile: it names units, or repeats the header."""
        shapes = (wording(line) for _, line in self.header[-8:] if wording(line))
        return self.lengths[-1] < NARROWEST_IMAGE and (
            re.search(r"[\[(]\D{1,3}[\])]", comment) is not None or wording(comment) in shapes
        )


def wording(line: str) -> str:
    """A line's letters, without its numbers and punctuation."""
    return re.sub(r"[\W\d_]+", "", line).lower()


def read_blocks(
    lines: list[str], dialect: Dialect, starts_table: Callable[[str], bool]
) -> list[Block]:
    """The runs of numbers; the last block holds only what text follows them."""
    blocks = [Block([])]
    for number, line in enumerate(lines, 1):
        block, bare = blocks[-1], line.strip(" \t;,|")
        if not bare or (bare.strip('";,') == "" and len(bare) > 2):
            block.gaps.setdefault(len(block.numbers), [])
            if block.used and dialect.separator and len(dialect.split(line)) >= block.used[-1]:
                block.blanks.append(len(block.numbers))
            continue
        is_comment = bare.startswith(COMMENTS) and not bare[:9].lower().startswith(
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
            blocks.append(Block([(number, text) for text in (*above, line)]))
        else:
            block.gaps.setdefault(len(block.numbers), []).append(line)
    return blocks
