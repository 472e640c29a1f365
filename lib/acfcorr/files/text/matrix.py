"""An image as a matrix: bare, with axes, wrapped into other lines, or as Gwyddion exports it."""

from __future__ import annotations

import math
import re

import numpy as np

from ...common.text import Note
from ...common.units import as_length, parse_unit
from ...core.errors import AcfError
from ...importing.channel import Channel
from ...importing.profiles import even_step
from ..scale import scaled_channel
from .blocks import NARROWEST_IMAGE
from .dialect import Values
from .headings import name_and_unit, names_position, names_profile, plain_units, read_columns
from .metadata import Metadata
from .roles import CHOOSE_COLUMNS_ADVICE, is_axis, is_counter, is_evenly_spaced
from .table import Table

# The smallest side of a square image that is recognised without a header, and how many times the
# mean change between points the median change between rows must be. In a true profile, the median
# of 31 changes is below the mean change, and never reaches twice the mean by chance.
_SMALLEST_SQUARE, _ROW_JUMP = 32, 2.0
_MOST_HEADER_NUMBERS = 1000

_KEYS = {
    "title": "channel|kanál|kanal|canal|canale|チャネル|채널|канал",
    "width": "width|šířka|breite|anchura|largeur|larghezza|幅|폭|largura|ширина",
    "height": "height|výška|höhe|altura|hauteur|altezza|高さ|높이|высота",
    "unit": "value units|jednotky hodnot|einheiten|unités|unità valore|値の単位|값 단위|"
    "unidades de valor|единицы измерения",
}
_FIELD = re.compile(r"\"?#\s*([^:\uff1a]+?)\s*[:\uff1a](.*)")
_QUANTITY = re.compile(r"-?(\d*[.,]?\d+(?:e[-+]?\d+)?)\.?\s*([^\d.,].*|10(?:\^|<sup>).*)?", re.I)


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
        table.notes.append(
            Note.of("The list starts anew every %d points, so it is read as an image.", width)
        )
        return True
    return False


def _field(line: str) -> tuple[str, str] | None:
    """The (name in _KEYS, value) of a header line such as "# Width: 5 µm"; None for other lines."""
    match = _FIELD.match(line.strip())
    for name, keys in _KEYS.items():
        if match and match[1].lower() in keys.split("|"):
            return name, match[2].strip(' \t;,"')
    return None


def starts_export(line: str) -> bool:
    """Whether a line begins the header of an exported channel."""
    return (_field(line) or ("", ""))[0] in ("title", "width")


def export_fields(table: Table) -> dict[str, str]:
    """The texts for "title", "width", "height" and "unit", as far as a table's header has them."""
    return dict(filter(None, map(_field, table.header)))


def _length(text: str) -> tuple[float, str]:
    """The (value in base units, base unit) of a size in the header, such as "5.0 µm"."""
    match = _QUANTITY.fullmatch(plain_units(text).replace('"', ""))
    if not match or re.search(r"\s\d+(\s|$)", text):
        raise AcfError(f"the header's size '{text[:40]}' is not a number with a unit")
    factor, unit = parse_unit(match[2] or "")
    return float(match[1].replace(",", ".")) * factor, unit


def read_export(table: Table) -> list[Channel] | None:
    """The image in a table that Gwyddion exported; None unless the header has width and height."""
    fields, z = export_fields(table), table.values
    if "width" not in fields or "height" not in fields:
        return None
    table.require_even_rows()
    (width, unit), (height, other_unit) = _length(fields["width"]), _length(fields["height"])
    if unit != other_unit:
        raise AcfError("the header's width and height are in different kinds of unit")
    if table.blanks and not math.isclose(width / z.shape[1], height / z.shape[0], rel_tol=1e-3):
        z = table.with_blank_rows()
    steps = width / z.shape[1], height / z.shape[0]
    channel = scaled_channel(z, steps, unit, plain_units(fields.get("unit", "")))
    if steps[0] > 0 and not 0.99 < steps[1] / steps[0] < 1.01:
        size = f"{z.shape[1]} x {z.shape[0]}"
        channel.notes.append(
            Note.of("The %s pixels are not square; check that no row is missing.", size)
        )
    return [channel]


def _count_axis_lines(lines: Values) -> int:
    """How many of the first lines are axes: 0, 1, or 2 if the points are numbered too."""
    if (
        len(lines) > 2
        and is_evenly_spaced(lines[0])
        and is_evenly_spaced(lines[1])
        and is_axis(lines[1:4])
    ):
        return 2
    return int(is_axis(lines[:3]))


def _split_off_axis_row(z: Values) -> tuple[Values, Values | None, str]:
    """Remove the axis that is the first or the last row of a matrix.

    Return (the other rows, the axis, "first" or "last"), or (z, None, "") if there is no axis. If
    two rows are axes, both are removed, and positions are returned in preference to a counter.
    """
    for rows, end, order in ((z, "first", 1), (z[::-1], "last", -1)):
        # The corner may hold anything.
        count = _count_axis_lines(rows[:4, 1:-1])
        if count and (end == "first" or is_evenly_spaced(rows[count - 1, 1:-1])):
            axes = sorted(rows[:count], key=lambda axis: is_counter(axis[1:-1]))
            return rows[count:][::order], axes[0], end
    return z, None, ""


def _split_off_axes(z: Values, notes: list[str]) -> tuple[Values, Values | None, Values | None]:
    """Split a matrix into (heights, the axis along the rows, the axis along the columns).

    An axis that the matrix lacks is None. A note on each axis that was found is added to `notes`.
    """
    z, top, row_end = _split_off_axis_row(z)
    width = z.shape[1]
    columns, left, column_end = _split_off_axis_row(z.T)
    # A corner that does not continue the top axis shows an axis on the left, however short.
    has_corner = top is not None and (
        np.isnan(top[0]) or (is_evenly_spaced(top[1:]) and not is_evenly_spaced(top))
    )
    if left is None and has_corner:
        columns, left, column_end = z.T[1:], z[:, 0], "first"
    z = columns.T
    if top is not None:
        top = top[width - z.shape[1] :] if column_end == "first" else top[: z.shape[1]]
        # Profiles in rows may each have their own copy of x.
        z = z[~(z == top).all(axis=1)] if len(z) > 1 and (z[1] == top).all() else z
    for end, side in ((row_end, "row"), (column_end, "column")):
        if end:
            notes.append(f"The {end} {side} is an axis, not heights, and was left out.")
    if any(
        is_evenly_spaced(z[:, i]) and is_axis(z.T[i : i + 3]) for i in range(min(4, z.shape[1]))
    ):
        raise AcfError(
            f"some columns are positions, so this is not an image. {CHOOSE_COLUMNS_ADVICE}"
        )
    return z, top, left


def _corner_units(corner: str) -> tuple[str, str]:
    """The lateral and the height unit in a corner such as "y\\x (um)" or "z (nm)"."""
    parts = [name_and_unit(part) for part in re.split(r"(?<=[\])])\s*[\\/;,]?", corner) if part]
    lateral = [as_length(unit) for name, unit in parts if unit and not names_profile(name)]
    height = [as_length(unit) for name, unit in parts if unit and names_profile(name)]
    return lateral[0] if len(set(lateral)) == 1 else "", (height or [""])[0]


def _axis_step(axis: Values | None, has_unit: bool) -> float | None:
    """The step of an axis; None if there is none, or if it has no unit and only counts points."""
    return None if axis is None or (is_counter(axis) and not has_unit) else even_step(axis)


def _is_same_length(step: float, metres: float) -> bool:
    """Whether an axis without a unit has the header's step, in some multiple of the metre."""
    power = math.log10(step / metres)
    return abs(power - round(power)) < 0.01


def read_matrix(table: Table, meta: Metadata) -> list[Channel]:
    """Read a table as a matrix: one channel, which is a profile if there is only one row."""
    table.require_even_rows()
    filled = ~np.isnan(table.values).all(axis=0)
    notes: list[str] = []
    z, top, left = _split_off_axes(table.values[:, filled.argmax() :], notes)
    # Lines of empty cells are missing rows, unless the matrix is complete without them: it has the
    # size that the header states, or its left axis has no gaps.
    is_complete = meta.shape == z.shape or (left is not None and is_evenly_spaced(left))
    if table.blanks and not is_complete:
        notes = []
        z, top, left = _split_off_axes(table.with_blank_rows()[:, filled.argmax() :], notes)
    lateral, height = _corner_units(table.corner)
    corner = name_and_unit(table.corner)[0]
    corner_names_x = names_position(corner) and not re.search(r"(?i)\by\b", corner)
    separate = False
    if (
        corner_names_x
        and top is not None
        and left is not None
        and is_counter(top) > is_counter(left)
    ):
        separate = True
        z, top, left = z.T, left, None
        notes = [
            Note.of(
                "The %d profiles down the columns were taken as lines of one measurement.", len(z)
            )
        ]
    dx = _axis_step(top, bool(lateral))
    # Profiles may lie at any distances from each other.
    dy = _axis_step(left, bool(lateral)) if left is not None and is_evenly_spaced(left) else None
    if left is not None and top is None and not is_evenly_spaced(left):
        notes.append("It is not evenly spaced, so it gives no step.")
    step, header_steps = dx or dy, meta.steps(z.shape)
    steps = (step, dy or step) if step else None
    lateral = lateral or meta.lateral_unit
    if header_steps and (not step or (not lateral and _is_same_length(step, header_steps[0][0]))):
        steps, lateral = header_steps[0], "m"
        notes.append(header_steps[1])
    elif dy and not dx:
        notes.append(
            "Its step was used for the rows; if it is x, measure columns (--direction columns)."
        )
    if "factor" in meta.lengths:
        z = z * meta.lengths["factor"]
        notes.append(f"The heights are scaled by the header's line '{meta.sources['factor']}'.")
    channel = scaled_channel(z[0] if len(z) == 1 else z, steps, lateral, height or meta.height_unit)
    channel.notes[:0], channel.separate_lines = notes, separate
    if meta.shape and z.shape[1] == meta.shape[1] and len(z) < meta.shape[0]:
        channel.notes.append(
            Note.of("The header says %d rows, but there are %d.", meta.shape[0], len(z))
        )
    return [channel]
