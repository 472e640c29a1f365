"""Which rows and columns of a table are positions, which are heights, and which are neither."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core.errors import AcfError
from ...importing.profiles import even_step, name_without_numbering
from ...importing.titles import names_height
from .blocks import NARROWEST_IMAGE
from .dialect import Values, without_nan
from .headings import Column, is_other_signal, names_position, names_profile
from .table import Table

# The fewest values that make an axis, if they are evenly spaced and if they are not. A few heights
# may rise or fall throughout by chance, but they are hardly ever evenly spaced as well.
_FEWEST_EVEN, _FEWEST_UNEVEN = 7, 16
# In a tilted image, the first line of heights may run one way, like an axis. But then the second
# line nearly does so too (in this share of its steps), and the first line differs from the second
# about as much as the second does from the third (not this many times more).
_NEARLY_ONE_WAY, _AXIS_DIFFERENCE_RATIO = 0.8, 5.0

CHOOSE_COLUMNS_ADVICE = "Choose x and z on the command line (--columns)"
# A profile may take up this many columns: x, y, z and a flag.
_WIDEST_GROUP = 4


def _share_one_way(values: Values) -> float:
    """The share of the non-zero steps between values that go in the more common direction."""
    steps = np.diff(without_nan(values))
    steps = steps[steps != 0]
    return max(np.mean(steps > 0), np.mean(steps < 0)) if len(steps) else 0.0


def runs_one_way(values: Values) -> bool:
    """Whether values rise throughout or fall throughout.

    Values may repeat, because they were rounded in print. But they must change more than once, and
    at more than a tenth of the points, so that a column of flags does not pass.
    """
    changes = np.count_nonzero(np.diff(without_nan(values)))
    return bool(changes > max(1, len(without_nan(values)) / 10)) and _share_one_way(values) == 1


def is_evenly_spaced(values: Values) -> bool:
    """Whether values rise or fall in equal steps, and are enough to make an axis."""
    if len(without_nan(values)) < _FEWEST_EVEN or not runs_one_way(values):
        return False
    try:
        return even_step(values) > 0
    except AcfError:
        return False


def is_counter(values: Values) -> bool:
    """Whether values only number the points, from 0 or 1, upwards or downwards."""
    found = without_nan(values)
    return len(found) > 1 and found.min() in (0, 1) and bool((np.abs(np.diff(found)) == 1).all())


def is_axis(lines: Values) -> bool:
    """Whether the first of some lines is an axis, judged by how it differs from the next two.

    `lines` holds the first rows of a matrix, or its first columns as rows.
    """
    if len(lines) < 2 or not runs_one_way(lines[0]):
        return False
    even = is_evenly_spaced(lines[0])
    if not even and len(without_nan(lines[0])) < _FEWEST_UNEVEN:
        return False
    if _share_one_way(lines[1]) < _NEARLY_ONE_WAY or (even and not is_evenly_spaced(lines[1])):
        return True
    differences = np.nan_to_num(np.abs(np.diff(lines[:3], axis=0))).sum(axis=1)
    return len(differences) == 2 and bool(differences[0] > _AXIS_DIFFERENCE_RATIO * differences[1])


def sweeps(values: Values) -> list[slice]:
    """The slices of a column of x values in each of which x runs one way, before it starts again.

    The list is empty if the values do not look like x.
    """
    if runs_one_way(values):
        return [slice(0, len(values))]
    index = np.flatnonzero(~np.isnan(values))
    steps = np.diff(values[index])
    if len(steps) < 2:
        return []
    steps = steps * (1 if np.mean(steps > 0) > np.mean(steps < 0) else -1)
    back = np.flatnonzero(steps < 0)
    # A restart goes back by a whole profile, unlike a wiggle of heights.
    if not len(back) or (steps[back] > -(_FEWEST_EVEN - 2) * steps[steps >= 0].mean()).any():
        return []
    parts = [slice(a, b) for a, b in pairwise([0, *index[back + 1], len(values)])]
    return parts if all(is_evenly_spaced(values[part]) for part in parts) else []


def left_out_note(taken: list[Column], others: list[Column]) -> list[str]:
    """A list with a note that the columns `taken` were measured; empty if there are no `others`."""
    if not others:
        return []

    def listed(columns: list[Column]) -> str:
        more = f" and {len(columns) - 3} more" if len(columns) > 3 else ""
        return ", ".join(column.describe() for column in columns[:3]) + more

    return [
        f"The heights are from {listed(taken)}, and not from {listed(others)}. "
        "To measure other columns, choose them on the command line (--columns)."
    ]


def column_groups(columns: list[Column]) -> list[list[Column]]:
    """The columns in groups that each begin with their own x, or else all in one group."""
    for size in range(2, _WIDEST_GROUP + 1):
        xs, zs = columns[::size], columns[1::size]
        if len(columns) % size or len(xs) < 2 or not all(runs_one_way(x.values) for x in xs):
            continue
        if any(x.name for x in xs) and len({name_without_numbering(x.name) for x in xs} - {""}) > 1:
            continue
        # In a tilted image, or with tilted profiles after one x, the other columns run one way too.
        repeated = all(np.array_equal(x.values, xs[0].values) for x in xs)
        if repeated or all(is_axis(np.array([x.values, z.values])) for x, z in zip(xs, zs)):
            return [columns[start : start + size] for start in range(0, len(columns), size)]
    return [columns]


def is_flag(column: Column, parts: list[slice]) -> bool:
    """Whether a column has at most two different values in the rows of each profile (`parts`)."""
    return all(len(np.unique(without_nan(column.values[part]))) <= 2 for part in parts)


def abscissa(columns: list[Column], chosen: bool) -> Column | None:
    """The column that holds x, or None if none does. Raise an AcfError if that is ambiguous.

    `chosen` says whether the user chose the columns. Of three or more chosen columns, only the
    first can be x.
    """
    if len(columns) == 1:
        return None
    first, second = columns[:2]
    if len(columns) == 2:
        if sweeps(first.values):
            return first
        if is_evenly_spaced(second.values):
            return second
        return None if all(names_profile(column.name) for column in columns) else first
    longest = max(len(without_nan(column.values)) for column in columns[:NARROWEST_IMAGE])
    found = [
        column
        for index, column in enumerate(columns[: 1 if chosen else None])
        if index < NARROWEST_IMAGE or names_position(column.name)
        if 2 * len(without_nan(column.values)) > longest and sweeps(column.values)
    ]
    if named := [c for c in found if names_position(c.name)]:
        return named[0]
    found = [column for column in found if not names_height(column.name)] or found[:1]
    if len(found) > 1 and (is_counter(found[0].values) or is_other_signal(found[0])):
        return found[1] if found[1] is second or is_evenly_spaced(found[1].values) else found[0]
    if len(found) > 1 and is_evenly_spaced(found[0].values) and is_evenly_spaced(found[1].values):
        both = f"{found[0].describe()} and {found[1].describe()}"
        raise AcfError(f"it is ambiguous which of {both} is x. {CHOOSE_COLUMNS_ADVICE}")
    return found[0] if found else None


def refuse_unusable_heights(heights: list[Column]) -> None:
    """Raise an AcfError if there are any `heights`: columns headed as heights that are unusable.

    No other column may be measured in the place of such a column.
    """
    if heights:
        raise AcfError(
            f"{heights[0].describe()} is headed as heights, but has too few different numbers. "
            f"Check that column. {CHOOSE_COLUMNS_ADVICE} if another column holds the heights"
        )


def _refuse_flat_lengths(columns: list[Column], signal: Column, parts: list[slice]) -> None:
    """Raise an AcfError if a column of lengths is flat, so that `signal` would be measured instead.

    `signal` is a column that holds no heights. It must not be measured merely for that reason.
    """
    for column in columns:
        is_length = column.unit or names_position(column.name) or names_profile(column.name)
        if is_length and not is_other_signal(column) and is_flag(column, parts):
            raise AcfError(
                f"{column.describe()} is flat, and {signal.describe()} holds no heights. "
                f"{CHOOSE_COLUMNS_ADVICE} if you want to measure one of them"
            )


def height_columns(columns: list[Column], parts: list[slice]) -> list[Column]:
    """The columns that may hold heights, the likeliest first. `parts` holds each profile's rows.

    Columns are ruled out by one test after another. A test that would rule out all is skipped.
    """
    longest = max(len(without_nan(column.values)) for column in columns)
    has_z, given = any(names_profile(column.name) for column in columns), columns
    for is_no_height in (
        lambda c: 10 * len(without_nan(c.values)) < longest,
        lambda c: is_flag(c, parts),
        lambda c: not names_profile(c.name) and is_evenly_spaced(c.values[parts[0]]),
        is_other_signal,
        lambda c: has_z and not names_profile(c.name),
        lambda c: not c.unit,
    ):
        columns = [column for column in columns if not is_no_height(column)] or columns
    if not any(names_profile(column.name) for column in columns):
        refuse_unusable_heights([column for column in given if names_height(column.name)])
    if all(map(is_other_signal, columns)):
        _refuse_flat_lengths(given, columns[0], parts)
    return sorted(columns, key=lambda column: bool(re.search("(?i)wav|wellig", column.name)))


def swap_reversed_headings(x: Column, z: Column) -> tuple[Column, Column]:
    """The columns x and z, with their names and units swapped if these are in the wrong order.

    A title such as "Height (nm) vs distance (um)" names z first, although x is the first column.
    """
    if names_profile(x.name) and names_position(z.name) and not is_evenly_spaced(z.values):
        return replace(x, name=z.name, unit=z.unit), replace(z, name=x.name, unit=x.unit)
    return x, z


def has_profiles_in_columns(table: Table, columns: list[Column]) -> bool:
    """Whether a table that is wide enough to be an image holds a profile in each column instead."""
    values = np.array([column.values for column in columns[:4]])
    inner = table.values[:, columns[1].number - 1 :]
    if table.corner or any(
        is_axis(rows) and is_evenly_spaced(rows[0])
        for rows in (inner[:3], inner[1:4], inner[:-4:-1])
    ):
        return False
    names = [column.name for column in columns]
    positions = [column for column in columns if names_position(column.name)]
    if 0 < len(positions) <= 2 and sweeps(positions[0].values):
        return True
    if all(names_profile(name) or re.match("(?i)line|trace|scan", name) for name in names[1:]):
        return not re.match(r"(?i)y(?![a-z])", names[0])
    # The columns of an image are numbered or lettered, if they are headed at all.
    if len({name_without_numbering(name) for name in names[1:] if len(name) > 3}) > 2:
        return True
    # An unnamed axis runs along the long side, or else it numbers the rows of an image.
    return len(table.values) > 2 * len(columns) and is_axis(values) and not names[0]
