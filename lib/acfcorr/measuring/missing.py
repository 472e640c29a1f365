"""Missing points that a file stores as numbers, such as -9999 or 1e38."""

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
# How far outside the other heights a value must lie, in their ranges. Heights that are clipped at
# a code adjoin the rest, a pit may end at zero, and a spike may reach a hundred ranges.
_GAP_FOR_CODE, _GAP_FOR_ZERO, _GAP_FOR_ANY = 0.1, 1.0, 1000.0
_ABSURD = 1e20
_COMMONEST_CODE = -9999
_SAMPLE = 4096
# With fewer different heights, the data are a drawing of levels, any of which may stand apart.
_FEWEST_LEVELS = 8


def _gap_needed(value, in_metres):
    # type: (float, bool) -> float
    if value == 0:
        return _GAP_FOR_ZERO
    for multiple in _MULTIPLES if in_metres else (1,):
        size = abs(value) / multiple
        digits = "%.7g" % size
        if re.match(r"(9{3,}(\.9+)?(e.*)?|1e\+\d+|10{5,}1?)$", digits) or any(
            abs(size / limit - 1) < 2e-7 for limit in _INTEGER_LIMITS
        ):
            return _GAP_FOR_CODE
    return _GAP_FOR_ANY


def _stands_apart(value, others, gap):
    # type: (float, Array, float) -> bool
    low, high = float(others.min()), float(others.max())
    return max(low - value, value - high) > gap * (high - low)


def _between(z, low, high):
    # type: (Array, float, float) -> Array
    return z[(z > low) & (z < high)]


def _codes(z, in_metres):
    # type: (Array, bool) -> Array | None
    """The points at an extreme that stands for a missing point; None if there are none."""
    low, high = float(np.fmin.reduce(z, None)), float(np.fmax.reduce(z, None))
    if np.isinf([low, high]).any():
        return None
    if max(-low, high) > _ABSURD and (np.abs(z) <= _ABSURD).any():
        return np.abs(z) > _ABSURD
    # A sample clears nearly every scan, without a further pass over all its points.
    sample = _between(z.flat[:: z.size // _SAMPLE | 1], low, high)
    if len(sample) < _SAMPLE // 16:
        sample = _between(z, low, high)
    if len(np.unique(sample)) < _FEWEST_LEVELS:
        return None
    for value in (low, high):
        gap = _gap_needed(value, in_metres)
        if _stands_apart(value, sample, gap) and _stands_apart(value, _between(z, low, high), gap):
            found = z == value
            # Any scan whose lowest point was set to zero has one such point.
            if value != 0 or np.count_nonzero(found) > 1:
                return found
    if low <= _COMMONEST_CODE <= high:
        # Among real heights, it shows as a lone peak of their histogram.
        found = z == _COMMONEST_CODE
        near = _between(z, _COMMONEST_CODE - 6, _COMMONEST_CODE + 6)
        if np.count_nonzero(found) > max(2, 0.6 * len(near)):
            return found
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


def mark_missing(channel):
    # type: (Channel) -> None
    """Note the points without a value, and add to them those that hold a code for none."""
    if channel.height_unit not in ("m", "") or channel.z.size == 0:
        return
    with np.errstate(all="ignore"):
        if np.isnan(channel.z.min()):
            channel.notes.append("Missing in the file: %s." % _share(np.isnan(channel.z)))
        # A file may have a code for too low, one for too high and one for no signal.
        for _ in range(3):
            points = _codes(channel.z, channel.height_unit == "m")
            if points is None:
                break
            set_missing(channel, points, "stored as %.7g" % channel.z.flat[points.argmax()])
