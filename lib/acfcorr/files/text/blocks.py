"""The runs of lines of numbers in a text file, and the text between them."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise, takewhile

import numpy as np

from .dialect import SPREADSHEET_ERRORS, Dialect, Values

# The fewest columns that an image has.
NARROWEST_IMAGE = 8
COMMENTS = ("#", "%", "//", '"#')
# Short lines of numbers above a table are a header, such as a size or a date. These are the most
# lines in such a header, and the most cells in each line.
TITLE_LINES, TITLE_CELLS = 32, 4
# The number of lines that are parsed at once. If one of them is not plain, all are read one by one.
_LINES_AT_ONCE = 2048


@dataclass
class Block:
    """A run of lines of numbers, which grows while the file is read.

    header        The lines of text above the numbers, each as (line number, text).
    cells         The values of all rows, one row after another.
    lengths       The number of cells in each row.
    widths        The number of cells in each row, up to the last one that has a value.
    line_numbers  The line of the file that each row comes from.
    gaps          The comments above each row that follows a comment or an empty line, by its index.
    blanks        For each line of empty cells, the index of the row that follows it.
    """

    header: list[tuple[int, str]]
    cells: array[float] = field(default_factory=lambda: array("d"))
    lengths: array[int] = field(default_factory=lambda: array("q"))
    widths: array[int] = field(default_factory=lambda: array("q"))
    line_numbers: array[int] = field(default_factory=lambda: array("q"))
    gaps: dict[int, list[str]] = field(default_factory=dict)
    blanks: list[int] = field(default_factory=list)

    def add(self, line_number: int, values: list[float]) -> None:
        """Append a row of values."""
        used = len(values)
        while used and math.isnan(values[used - 1]):
            used -= 1
        self.cells.extend(values)
        self.lengths.append(len(values))
        self.widths.append(used)
        self.line_numbers.append(line_number)

    def add_rows(self, first_line_number: int, values: Values) -> None:
        """Append the rows of consecutive lines. Each row has at least one value."""
        count, length = values.shape
        self.cells.frombytes(values.tobytes())
        self.lengths += array("q", [length]) * count
        missing = np.isnan(values)
        # Nearly always, all rows end at the same cell.
        if missing.tobytes() == missing[0].tobytes() * count:
            self.widths += array("q", [length - int(missing[0, ::-1].argmin())]) * count
        else:
            widths = length - missing[:, ::-1].argmin(axis=1)
            self.widths.frombytes(widths.astype(np.int64).tobytes())
        self.line_numbers.frombytes(
            (first_line_number + np.arange(count, dtype=np.int64)).tobytes()
        )

    def rows(self, start: int, stop: int) -> list[list[float]]:
        """The values of the rows from index `start` up to, but not including, `stop`."""
        edges = accumulate(self.lengths[start:stop], initial=sum(self.lengths[:start]))
        return [self.cells[first:last].tolist() for first, last in pairwise(edges)]

    def is_ended_by(self, comment: str) -> bool:
        """Whether a comment heads another profile: it names units, or repeats the header."""
        header_letters = (letters_of(line) for _, line in self.header[-8:] if letters_of(line))
        return self.lengths[-1] < NARROWEST_IMAGE and (
            re.search(r"[\[(]\D{1,3}[\])]", comment) is not None
            or letters_of(comment) in header_letters
        )


def letters_of(line: str) -> str:
    """A line's letters, without its numbers and punctuation."""
    return re.sub(r"[\W\d_]+", "", line).lower()


def _add_line(
    blocks: list[Block],
    number: int,
    line: str,
    dialect: Dialect,
    starts_table: Callable[[str], bool],
) -> bool:
    """Add a line to the last of the blocks, or start a new block. Return whether it is a row."""
    block, bare = blocks[-1], line.strip(" \t;,|")
    if not bare.strip() or (bare.strip('";,') == "" and len(bare) > 2):
        block.gaps.setdefault(len(block.line_numbers), [])
        if block.widths and dialect.separator and len(dialect.split(line)) >= block.widths[-1]:
            block.blanks.append(len(block.line_numbers))
        return False
    is_comment = bare.startswith(COMMENTS) and not bare[:9].lower().startswith(SPREADSHEET_ERRORS)
    # Dashes underline the headings; further down, they are a missing point.
    is_underline = not block.line_numbers and not bare.strip("- \t;,|")
    values = None if is_comment or is_underline else dialect.parse_row(line)
    if values is not None:
        block.add(number, values)
    elif not block.line_numbers:
        block.header.append((number, line))
    elif not is_comment or starts_table(line) or block.is_ended_by(line):
        above = block.gaps.pop(len(block.line_numbers), [])
        blocks.append(Block([(number, text) for text in (*above, line)]))
    else:
        block.gaps.setdefault(len(block.line_numbers), []).append(line)
    return values is not None


def read_blocks(
    lines: list[str], dialect: Dialect, starts_table: Callable[[str], bool]
) -> list[Block]:
    """Split the lines of a file into blocks of numbers, each with the text above it.

    Text that is not a comment always ends a block. A comment does so if `starts_table` is True for
    it, or if it heads another profile. Any text after the last numbers makes a last block, which
    has no rows.
    """
    blocks, done, tried = [Block([])], 0, 0
    while done < len(lines):
        done += 1
        if not _add_line(blocks, done, lines[done - 1], dialect, starts_table) or done < tried:
            continue
        # A row is usually followed by many like it, up to the next empty line.
        following = lines[done : done + _LINES_AT_ONCE]
        following = following[: following.index("")] if "" in following else following
        values = dialect.parse_plain_rows(following) if following and following[0].strip() else None
        if values is None:
            # A line of spaces is empty too, but it takes longer to find.
            shorter = list(takewhile(str.lstrip, following))
            if 0 < len(shorter) < len(following):
                values = dialect.parse_plain_rows(shorter)
            following = shorter
        tried = done + len(following)
        if values is not None:
            blocks[-1].add_rows(done + 1, values)
            done = tried
    return blocks
