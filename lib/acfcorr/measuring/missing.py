"""Missing points that a file stores as numbers, such as -9999 or 1e38.

The surface runs into a height that was clipped, and jumps to a code. So a value is judged by the
jump to its points from their neighbours, in steps between other neighbours. No tilt hides that.
"""

from __future__ import division, unicode_literals

import re

import numpy as np

MYPY = False
if MYPY:
    from ..core.hints import Array
    from .channel import Channel

# The ends of the integer types. Zygo's 2147483640 equals the last in single precision.
_INTEGER_LIMITS = (32766, 32767, 32768, 65535, 2.0**32, 2.0**31)
# A code keeps its digits when a file in nm or another multiple is saved again in metres.
_MULTIPLES = (1, 1e-3, 1e-6, 1e-9, 1e-10, 1e-12)
# The least jump, in steps. Noise reaches 6 at a single point, and the rim of a particle 2. A spike
# may reach a hundred ranges of the heights, and several may end at the scanner's upper limit.
_FOR_HEAP, _FOR_CUSTOMARY, _FOR_HEAP_ON_TOP, _FOR_ANY = 3.0, 10.0, 1e3, 3e4
_MOST_SPIKES = 0.1
_ABSURD = 1e20
_COMMONEST_CODES = (0, -9999)
_SAMPLE = 4096
# With fewer different heights, the data are a drawing of levels, any of which may stand apart.
_FEW_LEVELS = 8


def _is_customary(value, in_metres):
    # type: (float, bool) -> bool
    return any(
        re.match(r"(9{3,}(\.9+)?(e.*)?|1e\+\d+|10{5,}1?)$", "%.7g" % (abs(value) / multiple))
        or any(abs(abs(value) / multiple / limit - 1) < 2e-7 for limit in _INTEGER_LIMITS)
        for multiple in (_MULTIPLES if in_metres else (1,))
    )


def _spread_out(values):
    # type: (Array) -> Array
    return values.flat[:: values.size // _SAMPLE | 1]


def _jump(z, points, value):
    # type: (Array, Array, float) -> float
    """The median jump to some points, in median steps: along the rows or the columns."""
    jumps = [0.0]
    for lines, marked in ((z, points), (z.T, points.T))[: z.ndim]:
        lines, marked = np.atleast_2d(lines, marked)

        def heights(rows, columns, lines=lines, marked=marked):
            # type: (Array, Array, Array, Array) -> Array
            inside = np.clip(columns, 0, lines.shape[1] - 1)
            usable = (inside == columns) & ~marked[rows, inside]
            return np.where(usable, lines[rows, inside].astype(float), np.nan)

        rows, columns = map(_spread_out, np.nonzero(marked[:, 1:] != marked[:, :-1]))
        away = np.where(marked[rows, columns], 1, -1)
        columns = columns + (away > 0)
        beside = heights(rows, columns)
        gaps, near = np.abs(beside - value), np.abs(beside - heights(rows, columns + away))
        rows, columns = np.unravel_index(_spread_out(np.flatnonzero(~marked)), marked.shape)
        anywhere = np.abs(heights(rows, columns) - heights(rows, columns + 1))
        # Beside a steep feature the steps are larger, and in whole numbers most may be zero.
        steps = [np.median(part[part > 0]) for part in (near, anywhere) if (part > 0).any()]
        if steps and (gaps > 0).any():
            jumps.append(float(np.median(gaps[gaps > 0]) / max(steps)))
    return max(jumps)


def is_heap(z, value):
    # type: (Array, float) -> bool
    """Whether more points have a value than have the few values next to it."""
    distances = np.abs(z[(z < value) | (z > value)] - np.float64(value))
    count = int(np.count_nonzero(z == value))
    nearest = np.partition(distances, count)[:count] if count < len(distances) else distances
    return count > 2 and len(np.unique(nearest)) >= min(count, _FEW_LEVELS)


def _least_jump(z, value, count, in_metres):
    # type: (Array, float, int, bool) -> float
    customary = _is_customary(value, in_metres) or (value == 0 and count > 1)
    if count < 3 or not is_heap(z, value):
        return _FOR_CUSTOMARY if customary else _FOR_ANY
    may_be_spikes = count < _MOST_SPIKES * z.size and not (z > value).any()
    return _FOR_HEAP_ON_TOP if may_be_spikes and not customary else _FOR_HEAP


def _codes(z, in_metres):
    # type: (Array, bool) -> Array | None
    """The points with a value that stands for a missing point; None if there are none."""
    low, high = np.fmin.reduce(z, None), np.fmax.reduce(z, None)
    if not np.isfinite([low, high]).all():
        return None
    if max(-float(low), float(high)) > _ABSURD and (np.abs(z) <= _ABSURD).any():
        return np.abs(z) > _ABSURD
    levels, counts = np.unique(_spread_out(z), return_counts=True)
    known = ~np.isnan(levels)
    values = [low, high] + [code for code in _COMMONEST_CODES if low < code < high]
    if known.any() and counts[known].max() > 2:
        values.append(levels[known][counts[known].argmax()])
    if known.sum() < _FEW_LEVELS + 2 and len(np.unique(z[~np.isnan(z)])) < _FEW_LEVELS + 2:
        return None
    for value in sorted(set(values), key=values.index):
        points = z == value
        count, number = int(np.count_nonzero(points)), float(value)
        # A lone extreme near the sampled heights clears nearly every scan without a closer look.
        inner = levels[(levels > low) & (levels < high)].astype(float)
        lone = count < 2 and not _is_customary(number, in_metres) and len(inner) > 0
        if not count or (lone and abs(number - inner.mean()) < _FOR_CUSTOMARY * np.ptp(inner)):
            continue
        jump = _jump(z, points, number)
        if jump > _FOR_HEAP and jump > _least_jump(z, number, count, in_metres):
            return points
    return None


def _share(points):
    # type: (Array) -> str
    count = np.count_nonzero(points)
    return "%d of the points (%.2g %%)" % (count, round(100 * count / points.size, 6))


def set_missing(channel, points, why):
    # type: (Channel, Array, str) -> None
    """Make points NaN, which every mode of masking leaves out, and note why."""
    if points.any():
        channel.z = np.where(points, np.nan, channel.z)
        channel.notes.append("Left out as missing: %s, %s." % (_share(points), why))


def note_missing(channel):
    # type: (Channel) -> None
    """Note the points without a value."""
    with np.errstate(all="ignore"):
        if np.isnan(channel.z.min()):
            channel.notes.append("Missing in the file: %s." % _share(np.isnan(channel.z)))


def mark_missing(channel):
    # type: (Channel) -> None
    """Note the points without a value, and add to them those that hold a code for none."""
    if channel.height_unit not in ("m", "") or channel.z.size == 0:
        return
    note_missing(channel)
    with np.errstate(all="ignore"):
        # A file may have a code for too low, one for too high and one for no signal.
        for _ in range(3):
            points = _codes(channel.z, channel.height_unit == "m")
            if points is None:
                break
            set_missing(channel, points, "stored as %.7g" % channel.z.flat[points.argmax()])
