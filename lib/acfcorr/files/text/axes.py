"""Which rows and columns of a table are positions, and not heights."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ...core.errors import AcfError
from ...measuring.spacing import even_step
from .dialect import Values

# The fewest values that make an axis, if they are evenly spaced and if they are not. A few heights
# may rise or fall throughout by chance, but they are hardly ever evenly spaced as well.
_FEWEST_EVEN, _FEWEST_UNEVEN = 7, 16
# In a tilted image, the first line of heights may run one way, like an axis. But then the second
# line nearly does so too (in this share of its steps), and the first line differs from the second
# about as much as the second does from the third (not this many times more).
_NEARLY_ONE_WAY, _AXIS_DIFFERENCE_RATIO = 0.8, 5.0


def without_nan(values: Values) -> Values:
    """The values that are not missing."""
    return values[~np.isnan(values)]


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
