"""Missing points that a file stores as numbers, such as -9999 or 1e38. Such a number is a "code".

A surface reaches a clipped height gradually, but it jumps to a code. So a value is judged by the
jump from the neighbouring points to the points that have it. The jump is measured in typical height
steps between other neighbours, so that no tilt can hide it.
"""

from __future__ import division, unicode_literals

import re

import numpy as np

from ..common.text import Note

MYPY = False
if MYPY:
    from ..core.hints import Array
    from .channel import Channel

# The ends of the integer types. Zygo's 2147483640 equals the last in single precision.
_INTEGER_LIMITS = (32766, 32767, 32768, 65535, 2.0**32, 2.0**31)
# A code keeps its digits when a file in nm or another multiple is saved again in metres.
_MULTIPLES = (1, 1e-3, 1e-6, 1e-9, 1e-10, 1e-12)
# The least jump, in typical height steps, that shows a value to be a code.
# For a value that unusually many points share. The rim of a particle reaches a jump of 2.
_JUMP_FOR_SHARED = 3.0
# For a customary code, such as -9999, at few points. Noise reaches 6 at a single point.
_JUMP_FOR_CUSTOMARY = 10.0
# For a shared value that is the highest: several spikes may end at the scanner's upper limit.
_JUMP_FOR_SHARED_MAXIMUM = 1e3
# For any other value. A spike may reach a hundred times the range of the heights.
_JUMP_FOR_OTHER = 3e4
_LARGEST_SPIKE_SHARE = 0.1
_ABSURD_HEIGHT = 1e20
_COMMONEST_CODES = (0, -9999)
_SAMPLE_SIZE = 4096
# With fewer different heights, the data are a drawing of levels, any of which may stand apart.
_FEW_LEVELS = 8


def _is_customary_code(value, in_metres):
    # type: (float, bool) -> bool
    """Whether a value is a usual code: all nines, a large power of ten, or an integer limit.

    If `in_metres`, the value may also be such a code in nm or another multiple of the metre.
    """
    return any(
        re.match(r"(9{3,}(\.9+)?(e.*)?|1e\+\d+|10{5,}1?)$", "%.7g" % (abs(value) / multiple))
        or any(abs(abs(value) / multiple / limit - 1) < 2e-7 for limit in _INTEGER_LIMITS)
        for multiple in (_MULTIPLES if in_metres else (1,))
    )


def _even_sample(values):
    # type: (Array) -> Array
    """A few thousand of the values, taken at even intervals; all of them if there are fewer."""
    return values.flat[:: values.size // _SAMPLE_SIZE | 1]


def _jump(z, points, value):
    # type: (Array, Array, float) -> float
    """The median jump from their neighbours to the `points` with `value`, in median height steps.

    It is found along the rows and along the columns, and the larger of the two is returned.
    """
    jumps = [0.0]
    for lines, marked in ((z, points), (z.T, points.T))[: z.ndim]:
        lines, marked = np.atleast_2d(lines, marked)

        def unmarked_heights(rows, columns, lines=lines, marked=marked):
            # type: (Array, Array, Array, Array) -> Array
            inside = np.clip(columns, 0, lines.shape[1] - 1)
            usable = (inside == columns) & ~marked[rows, inside]
            return np.where(usable, lines[rows, inside].astype(float), np.nan)

        rows, columns = map(_even_sample, np.nonzero(marked[:, 1:] != marked[:, :-1]))
        away = np.where(marked[rows, columns], 1, -1)
        columns = columns + (away > 0)
        beside = unmarked_heights(rows, columns)
        jump_sizes, steps_nearby = (
            np.abs(beside - value),
            np.abs(beside - unmarked_heights(rows, columns + away)),
        )
        rows, columns = np.unravel_index(_even_sample(np.flatnonzero(~marked)), marked.shape)
        steps_anywhere = np.abs(
            unmarked_heights(rows, columns) - unmarked_heights(rows, columns + 1)
        )
        # Beside a steep feature the steps are larger, and in whole numbers most may be zero.
        steps = [
            np.median(part[part > 0]) for part in (steps_nearby, steps_anywhere) if (part > 0).any()
        ]
        if steps and (jump_sizes > 0).any():
            jumps.append(float(np.median(jump_sizes[jump_sizes > 0]) / max(steps)))
    return max(jumps)


def is_unusually_common(z, value):
    # type: (Array, float) -> bool
    """Whether many more points have `value` than have any of the values next to it.

    At least 3 points must have it, and equally many points with the nearest other values must be
    spread over several levels.
    """
    distances = np.abs(z[(z < value) | (z > value)] - np.float64(value))
    count = int(np.count_nonzero(z == value))
    nearest = np.partition(distances, count)[:count] if count < len(distances) else distances
    return count > 2 and len(np.unique(nearest)) >= min(count, _FEW_LEVELS)


def _least_jump(z, value, count, in_metres):
    # type: (Array, float, int, bool) -> float
    """The jump, in typical height steps, above which a value at `count` points is a code."""
    customary = _is_customary_code(value, in_metres) or (value == 0 and count > 1)
    if count < 3 or not is_unusually_common(z, value):
        return _JUMP_FOR_CUSTOMARY if customary else _JUMP_FOR_OTHER
    may_be_spikes = count < _LARGEST_SPIKE_SHARE * z.size and not (z > value).any()
    return _JUMP_FOR_SHARED_MAXIMUM if may_be_spikes and not customary else _JUMP_FOR_SHARED


def _points_with_code(z, in_metres):
    # type: (Array, bool) -> Array | None
    """A mask of the points that hold the first code that is found; None if none is found."""
    low, high = np.fmin.reduce(z, None), np.fmax.reduce(z, None)
    if not np.isfinite([low, high]).all():
        return None
    if max(-float(low), float(high)) > _ABSURD_HEIGHT and (np.abs(z) <= _ABSURD_HEIGHT).any():
        return np.abs(z) > _ABSURD_HEIGHT
    levels, counts = np.unique(_even_sample(z), return_counts=True)
    known = ~np.isnan(levels)
    values = [low, high] + [code for code in _COMMONEST_CODES if low < code < high]
    if known.any() and counts[known].max() > 2:
        values.append(levels[known][counts[known].argmax()])
    if known.sum() < _FEW_LEVELS + 2 and len(np.unique(z[~np.isnan(z)])) < _FEW_LEVELS + 2:
        return None
    for value in sorted(set(values), key=values.index):
        points = z == value
        count, number = int(np.count_nonzero(points)), float(value)
        # A value at a single point is no code if it is near the other sampled heights. This quick
        # test spares nearly every scan the search for a jump.
        inner = levels[(levels > low) & (levels < high)].astype(float)
        lone = count < 2 and not _is_customary_code(number, in_metres) and len(inner) > 0
        if not count or (lone and abs(number - inner.mean()) < _JUMP_FOR_CUSTOMARY * np.ptp(inner)):
            continue
        jump = _jump(z, points, number)
        if jump > _JUMP_FOR_SHARED and jump > _least_jump(z, number, count, in_metres):
            return points
    return None


def _describe_share(points):
    # type: (Array) -> str
    """The number and the share of the True points, as in "12 of the points (0.3 %)"."""
    count = np.count_nonzero(points)
    return "%d of the points (%.2g %%)" % (count, round(100 * count / points.size, 6))


def set_missing(channel, points, why):
    # type: (Channel, Array, str) -> None
    """Make points NaN, which every mode of masking leaves out, and note why."""
    if points.any():
        channel.z = np.where(points, np.nan, channel.z)
        channel.notes.append(Note.of("Left out as missing: %s, %s.", _describe_share(points), why))


def note_missing(channel):
    # type: (Channel) -> None
    """Add a note to a channel on how many of its points are NaN, if any are."""
    with np.errstate(all="ignore"):
        if np.isnan(channel.z.min()):
            channel.notes.append(
                Note.of("Missing in the file: %s.", _describe_share(np.isnan(channel.z)))
            )


def mark_missing(channel):
    # type: (Channel) -> None
    """Note how many points of a channel are NaN, and make those NaN that hold a code.

    A channel whose values are known not to be lengths is left as it is.
    """
    if channel.height_unit not in ("m", "") or channel.z.size == 0:
        return
    note_missing(channel)
    with np.errstate(all="ignore"):
        # A file may have a code for too low, one for too high and one for no signal.
        for _ in range(3):
            points = _points_with_code(channel.z, channel.height_unit == "m")
            if points is None:
                break
            set_missing(channel, points, "stored as %.7g" % channel.z.flat[points.argmax()])
