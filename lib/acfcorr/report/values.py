# coding: utf-8
"""Write quantities with their units: singly, rounded to their intervals, and as a table."""

from __future__ import division, unicode_literals

import math
from collections import namedtuple

from ..core.quantity import ANGLE, HEIGHT, LENGTH, NUMBER, SHARE, SLOPE
from ..core.warning import plain_number

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from ..core.hints import Interval
    from ..core.quantity import Quantity
    from ..core.warning import RoughnessWarning

    Format = Callable[[float], str]

# An interval whose ends differ by more than this factor says nothing, and is not shown.
_WIDEST = 1000.0

# This mark follows a value that a warning puts in doubt.
DOUBT = " (?)"
# A quantity as text. `raw` and `interval` are empty if it is of a kind that has none.
Written = namedtuple("Written", ["label", "raw", "value", "interval"])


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


class Writer(object):
    """Writes numbers in the units of one result. By default, they are written with no unit.

    `height`, `length` and `slope` write such values. `round_length` writes a length that was
    chosen, such as a band's limit, with no trailing zeros.
    """

    def __init__(self, height=plain_number, length=plain_number, slope=plain_number):
        # type: (Format, Format, Format) -> None
        self.height, self.length, self.round_length = height, length, length
        self._by_dimension = {
            HEIGHT: height,
            LENGTH: length,
            SLOPE: slope,
            NUMBER: lambda value: "%.3f" % value if abs(value) < 10 else plain_number(value),
            SHARE: lambda value: "%.0f %%" % (100 * value),
            ANGLE: lambda value: "%.1f deg" % value,
        }  # type: dict[str, Format]

    def number(self, value, dimension):
        # type: (float | None, str) -> str
        """Write one number of a dimension."""
        return "none" if value is None else self._by_dimension[dimension](value)

    def interval(self, interval, dimension):
        # type: (Interval | None, str) -> str
        """Write the two ends of an interval."""
        return " to ".join(self.number(end, dimension) for end in interval) if interval else "none"

    def quantity(self, quantity, marked=True):
        # type: (Quantity, bool) -> Written
        """Write a quantity. If it is `marked`, a value in doubt ends in the mark DOUBT."""
        dimension, is_doubtful = quantity.dimension, is_in_doubt(quantity)
        return Written(
            quantity.label,
            "" if quantity.raw is None else self.number(quantity.raw, dimension),
            self.number(quantity.value, dimension) + (DOUBT if marked and is_doubtful else ""),
            self.interval(quantity.interval, dimension) if quantity.needs_interval else "",
        )

    def warnings(self, warnings):
        # type: (Sequence[RoughnessWarning]) -> list[tuple[str, str]]
        """Write each warning as a paragraph that starts with its code."""
        return [
            ("Warning", "[%s] %s" % (w.code, w.describe(self.length, self.height)))
            for w in warnings
        ]


def is_in_doubt(quantity):
    # type: (Quantity) -> bool
    """Return whether a quantity has a value, and a warning puts that in doubt."""
    return quantity.value is not None and not quantity.trusted


def tabled(quantities):
    # type: (Sequence[Quantity]) -> list[Quantity]
    """Return the quantities that have a row in the table of values."""
    return [q for q in quantities if q.in_table and (q.value is not None or q.interval)]


def table_heading(quantities, is_corrected=True):
    # type: (Sequence[Quantity], bool) -> Written
    """Return the heading of the table of some quantities. It calls no biased value corrected."""
    if all(quantity.raw is None for quantity in quantities):
        return Written("", "", "Value", "95 % interval")
    if is_corrected and any(quantity.is_biased for quantity in quantities):
        return Written("", "Raw", "Value", "95 % interval")
    return Written("", "Raw", "Corrected" if is_corrected else "Uncorrected fit", "95 % interval")
