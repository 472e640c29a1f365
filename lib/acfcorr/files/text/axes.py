"""Which rows and columns of a table are positions, and not heights."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ...core.errors import AcfError
from ...measuring.spacing import even_step
from .table import Values

# So few heights run one way by chance; so few that are evenly spaced hardly do.
_FEWEST_EVEN, _FEWEST_UNEVEN = 7, 16
# In a tilted image, a line that runs one way has a neighbour that nearly does, and is no farther
# from it than that is from the next.
_NEARLY_ONE_WAY, _APART = 0.8, 5.0


def known(values: Values) -> Values:
    """The values that are not missing."""
    return values[~np.isnan(values)]


def _share_one_way(values: Values) -> float:
    steps = np.diff(known(values))
    steps = steps[steps != 0]
    return max(np.mean(steps > 0), np.mean(steps < 0)) if len(steps) else 0.0


def runs_one_way(values: Values) -> bool:
    """Whether values rise or fall throughout. Rounded in print, they may repeat; a flag stays."""
    changes = np.count_nonzero(np.diff(known(values)))
    return bool(changes > max(1, len(known(values)) / 10)) and _share_one_way(values) == 1


def is_even(values: Values) -> bool:
    """Whether values rise or fall evenly."""
    if len(known(values)) < _FEWEST_EVEN or not runs_one_way(values):
        return False
    try:
        return even_step(values) > 0
    except AcfError:
        return False


def counts(values: Values) -> bool:
    """Whether values only number the points, from 0 or 1, upwards or downwards."""
    found = known(values)
    return len(found) > 1 and found.min() in (0, 1) and bool((np.abs(np.diff(found)) == 1).all())


def is_axis(lines: Values) -> bool:
    """Whether the first of a matrix's rows, or of its transpose's, is an axis."""
    if len(lines) < 2 or not runs_one_way(lines[0]):
        return False
    even = is_even(lines[0])
    if not even and len(known(lines[0])) < _FEWEST_UNEVEN:
        return False
    if _share_one_way(lines[1]) < _NEARLY_ONE_WAY or (even and not is_even(lines[1])):
        return True
    gaps = np.nan_to_num(np.abs(np.diff(lines[:3], axis=0))).sum(axis=1)
    return len(gaps) == 2 and bool(gaps[0] > _APART * gaps[1])


def sweeps(values: Values) -> list[slice]:
    """The stretches in which x runs one way before it starts again; none if these are no x."""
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
    return parts if all(is_even(values[part]) for part in parts) else []
