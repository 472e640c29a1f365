"""Images whose rows are not the lines of the file: all on one line, in one column, or wrapped."""

from __future__ import annotations

import math
import re

import numpy as np

from .blocks import NARROWEST_IMAGE
from .headings import read_columns
from .metadata import Metadata
from .table import Table, Values

# In a true profile, the median of 31 changes is below their mean, and by chance never twice it.
_SMALLEST_SQUARE, _ROW_JUMP = 32, 2.0
_MOST_NUMBERS = 1000


def _jumps_after_each_row(z: Values, width: int) -> bool:
    changes = np.nan_to_num(np.abs(np.diff(z)))
    return bool(np.median(changes[width - 1 :: width]) > _ROW_JUMP * changes.mean())


def _repeats_after_each_row(z: Values, width: int) -> bool:
    """In a true profile, points that are further apart differ more."""
    half, whole = (np.nan_to_num(np.abs(z[lag:] - z[:-lag])).mean() for lag in (width // 2, width))
    return bool(whole < 0.7 * half)


def _hidden_width(table: Table) -> int | None:
    """The row length that a list of heights shows: one that its header names, or a square's."""
    z = table.values.ravel()
    numbers = re.findall(r"(?<![\d.])\d{1,5}(?![\d]|\.\d)", "\n".join(table.header))
    sides = {side for side in map(int, numbers[:_MOST_NUMBERS]) if side >= NARROWEST_IMAGE}
    for width in sorted(side for side in sides if len(z) / side in sides):
        if _jumps_after_each_row(z, width) or _repeats_after_each_row(z, width):
            return width
    # Nanoscope writes a square image so, if its header is turned off.
    side = math.isqrt(len(z))
    is_square = side >= _SMALLEST_SQUARE and side**2 == len(z)
    return side if is_square and _jumps_after_each_row(z, side) else None


def _fold(table: Table, meta: Metadata, values: Values) -> None:
    if table.values.shape[1] == 1:
        # The heading of the only column has the unit.
        meta.height_unit = "".join(c.unit for c in read_columns(table)[0]) or meta.height_unit
    table.values, table.uneven, table.blanks = values, "", []


def unwrap(table: Table, meta: Metadata) -> bool:
    """Give a table the shape of the image in it, if it has another. Say whether it holds one."""
    if meta.shape and math.prod(meta.shape) == len(table.cells) and min(meta.shape) > 1:
        if table.uneven or table.values.shape not in (meta.shape, meta.shape[::-1]):
            _fold(table, meta, table.cells.reshape(meta.shape))
        return True
    if 1 in table.values.shape and (width := _hidden_width(table)):
        _fold(table, meta, table.values.reshape(-1, width))
        table.notes.append(f"The list starts anew every {width} points, so it is read as an image.")
        return True
    return False
