# coding: utf-8
"""Write values for reading and for papers: each is rounded to its own uncertainty."""

from __future__ import division, unicode_literals

import math

MYPY = False
if MYPY:
    from ..core.hints import Interval

# An interval whose ends differ by more than this factor says nothing, and is not shown.
_WIDEST = 1000.0


def _decimals(value, uncertainty):
    # type: (float, float | None) -> int
    """Return how many decimals to show. A value of unknown uncertainty gets three digits.

    An uncertainty gets one significant digit, or two if it starts with 1 or 2. A value gets two
    digits at the least, unless it is smaller than its uncertainty.
    """
    size = int(math.floor(math.log10(abs(value)))) if value else 0
    if not uncertainty:
        return 2 - size
    decimals = -int(math.floor(math.log10(uncertainty / 3)))
    return min(max(decimals, 1 - size), 5 - size) if abs(value) > uncertainty else decimals


def _written(value, decimals):
    # type: (float, int) -> str
    return "%.*f" % (max(decimals, 0), round(value, decimals) + 0.0)


def is_informative(interval):
    # type: (Interval | None) -> bool
    """Return whether there is an interval, and it is narrow enough to be worth showing."""
    return interval is not None and not 0 < _WIDEST * interval[0] < interval[1]


def _decimals_within(value, interval):
    # type: (float, Interval | None) -> int
    """Return how many decimals a value gets. Without a useful interval, it gets two digits."""
    if interval is None or not is_informative(interval):
        return _decimals(value, None) - 1
    low, high = interval
    return _decimals(value, min(value - low, high - value) or (high - low) / 2)


def rounded(value, interval):
    # type: (float, Interval | None) -> str
    """Write a value alone, with as many digits as its interval supports."""
    return _written(value, _decimals_within(value, interval))


def _end(end, decimals, neutral):
    # type: (float, int, float) -> str
    """Write an end of an interval, with enough digits to show on which side of `neutral` it is."""
    while end != neutral and round(end, decimals) == neutral:
        decimals += 1
    return _written(end, decimals)


def with_interval(value, interval, unit="", neutral=0.0):
    # type: (float, Interval | None, str, float) -> str
    """Write a value and its interval, as in "3.3 nm (2.8 to 4.0)". All are in `unit` already.

    `neutral` is the value that means no effect. For a ratio, that is 1.
    """
    unit, decimals = unit and " " + unit, _decimals_within(value, interval)
    if interval is None or not is_informative(interval):
        return _written(value, decimals) + unit
    low, high = (_end(end, decimals, neutral) for end in interval)
    return "%s%s (%s to %s)" % (_written(value, decimals), unit, low, high)


def with_deviation(mean, deviation):
    # type: (float, float) -> str
    """Write a mean and its standard deviation, as in "3.3 ± 0.4"."""
    decimals = _decimals(mean, deviation)
    return "%s ± %s" % (_written(mean, decimals), _written(deviation, decimals))
