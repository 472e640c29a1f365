"""A matrix of heights, perhaps with an axis along its top, its left side, or both."""

from __future__ import annotations

import math
import re

import numpy as np

from ...core.errors import AcfError
from ...measuring.channel import Channel
from ...measuring.spacing import even_step
from ...report.units import as_length
from ..scale import scaled_channel
from .axes import is_axis, is_counter, is_evenly_spaced
from .dialect import Values
from .headings import name_and_unit, names_position, names_profile
from .metadata import Metadata
from .roles import CHOOSE_COLUMNS_ADVICE
from .table import Table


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
        notes += [f"The {end} {side} is an axis, not heights, and was left out."] * bool(end)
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
        notes = [f"The {len(z)} profiles down the columns were taken as lines of one measurement."]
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
        notes.append("Its step was used for the rows; if it is x, give --direction columns.")
    if "factor" in meta.lengths:
        z = z * meta.lengths["factor"]
        notes.append(f"The heights are scaled by the header's line '{meta.sources['factor']}'.")
    channel = scaled_channel(z[0] if len(z) == 1 else z, steps, lateral, height or meta.height_unit)
    channel.notes[:0], channel.separate_lines = notes, separate
    if meta.shape and z.shape[1] == meta.shape[1] and len(z) < meta.shape[0]:
        channel.notes.append(f"The header says {meta.shape[0]} rows, but there are {len(z)}.")
    return [channel]
