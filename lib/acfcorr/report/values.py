"""Write quantities with their units, singly and as the table of values."""

from __future__ import division, unicode_literals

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

# This mark follows a value that a warning puts in doubt.
DOUBT = " (?)"
# A quantity as text. `raw` and `interval` are empty if it is of a kind that has none.
Written = namedtuple("Written", ["label", "raw", "value", "interval"])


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
            self.number(quantity.value, dimension) + DOUBT * (marked and is_doubtful),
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
