"""Images whose rows are not the lines of the file: all on one line, in one column, or wrapped."""

from __future__ import annotations

import math
import re

import numpy as np

from .blocks import NARROWEST_IMAGE
from .dialect import Values
from .headings import read_columns
from .metadata import Metadata
from .table import Table

# The smallest side of a square image that is recognised without a header, and how many times the
# mean change between points the median change between rows must be. In a true profile, the median
# of 31 changes is below the mean change, and never reaches twice the mean by chance.
_SMALLEST_SQUARE, _ROW_JUMP = 32, 2.0
_MOST_HEADER_NUMBERS = 1000


def _jumps_after_each_row(z: Values, width: int) -> bool:
    """Whether a list of heights jumps after every `width` points, as where a new row begins."""
    changes = np.nan_to_num(np.abs(np.diff(z)))
    return bool(np.median(changes[width - 1 :: width]) > _ROW_JUMP * changes.mean())


def _repeats_after_each_row(z: Values, width: int) -> bool:
    """Whether heights that are `width` points apart are more alike than those half as far apart.

    In an image of this width they are neighbours in a column. In a true profile, points that are
    further apart differ more.
    """
    half, whole = (np.nan_to_num(np.abs(z[lag:] - z[:-lag])).mean() for lag in (width // 2, width))
    return bool(whole < 0.7 * half)


def _hidden_width(table: Table) -> int | None:
    """The width of the image that a single row or column of heights holds, or None.

    The widths that are tried are the numbers in the header, and the side of a square image.
    """
    z = table.values.ravel()
    numbers = re.findall(r"(?<![\d.])\d{1,5}(?![\d]|\.\d)", "\n".join(table.header))
    sides = {side for side in map(int, numbers[:_MOST_HEADER_NUMBERS]) if side >= NARROWEST_IMAGE}
    for width in sorted(side for side in sides if len(z) / side in sides):
        if _jumps_after_each_row(z, width) or _repeats_after_each_row(z, width):
            return width
    # Nanoscope writes a square image as a bare list, if its header is turned off.
    side = math.isqrt(len(z))
    is_square = side >= _SMALLEST_SQUARE and side**2 == len(z)
    return side if is_square and _jumps_after_each_row(z, side) else None


def _replace_with_image(table: Table, meta: Metadata, values: Values) -> None:
    """Replace a table's values with the image `values`, and keep its height unit in `meta`."""
    if table.values.shape[1] == 1:
        # The heading of the only column has the unit.
        meta.height_unit = "".join(c.unit for c in read_columns(table)[0]) or meta.height_unit
    table.values, table.uneven, table.blanks = values, "", []


def unwrap(table: Table, meta: Metadata) -> bool:
    """Return whether a table is known to hold an image, and if so give it the image's shape.

    The shape comes from the header, or from the pattern in a single row or column of heights.
    """
    if meta.shape and math.prod(meta.shape) == len(table.cells) and min(meta.shape) > 1:
        if table.uneven or table.values.shape not in (meta.shape, meta.shape[::-1]):
            _replace_with_image(table, meta, table.cells.reshape(meta.shape))
        return True
    if 1 in table.values.shape and (width := _hidden_width(table)):
        _replace_with_image(table, meta, table.values.reshape(-1, width))
        table.notes.append(f"The list starts anew every {width} points, so it is read as an image.")
        return True
    return False
