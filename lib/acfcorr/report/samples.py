# coding: utf-8
"""The samples of an experiment in words and columns: their values, ratios and trends."""

from __future__ import division, unicode_literals

import math
from collections import namedtuple

import numpy as np

from ..common.text import csv_bytes, listed
from ..common.units import scaled_unit
from ..core.quantity import HEIGHT, LENGTH
from ..core.warning import KINDS
from ..experiment.ratios import DEPENDS, HIGHER, LOWER, NO_DIFFERENCE
from .layout import paragraphs
from .values import DOUBT, rounded, with_deviation, with_interval

MYPY = False
if MYPY:
    from collections.abc import Iterator, Sequence

    from ..core.hints import Interval
    from ..core.quantity import Quantity
    from ..experiment.ratios import Ratio
    from ..experiment.records import TrendRow
    from ..measuring.rows import Measurement

# The words for a choice that overturns a finding. Any other is the code of a warning.
_CHOICES = {
    "degree": "the levelling degree",
    "odd_scan": "one scan that differs from the others",
    "ripple": "whether the ripple counts",
    "retrace": "whether only what repeats in the retrace counts",
}
_LARGEST_RULED_OUT = 10.0
# The mean and the standard deviation of a quantity over `count` scans. One scan gives no `sd`.
Spread = namedtuple("Spread", "mean sd count")

_PAIR_COLUMNS = (
    "sample series reference quantity ratio ratio_low ratio_high finding depends_on cause"
).split()


def values_of(sample, key):
    # type: (Measurement, str) -> list[float]
    """Return the value of a quantity in each scan by which a sample is compared."""
    quantities = [row.quantity(key) for row in sample.compared]
    return [quantity.value for quantity in quantities if quantity and quantity.value is not None]


def spread_of(sample, key):
    # type: (Measurement, str) -> Spread | None
    """Return the Spread of a quantity over the scans of a sample, or None if they lack it."""
    values = values_of(sample, key)
    if not values:
        return None
    count, mean = len(values), math.fsum(values) / len(values)
    squares = math.fsum((value - mean) ** 2 for value in values)
    return Spread(mean, math.sqrt(squares / (count - 1)) if count > 1 else None, count)


def ratio_text(ratio):
    # type: (Ratio) -> str
    """Write a ratio with its interval, and mark it if it is in doubt. "" if there is none."""
    if ratio.value is None:
        return ""
    return with_interval(ratio.value, ratio.interval, neutral=1.0) + (
        "" if ratio.trusted else DOUBT
    )


def ruled_out(ratio):
    # type: (Ratio) -> str
    """Say how large a difference the interval of a ratio rules out, on both sides."""
    low, high = ratio.interval or (1.0, 1.0)
    factor = max(high, 1 / low)
    if factor > _LARGEST_RULED_OUT:
        return "the scans scatter too much to rule out even a tenfold difference"
    if factor < 2:
        return "a difference of over %.0f %% is ruled out" % math.ceil(100 * (factor - 1))
    return "a factor of over %g is ruled out" % (math.ceil(10 * factor) / 10)


def dependence(choices):
    # type: (Sequence[str]) -> str
    """Name the choices on which a finding depends."""
    return listed([_CHOICES.get(name) or KINDS[name].words for name in choices])


def finding_text(ratio):
    # type: (Ratio) -> str
    """Return what a ratio says, as the words that follow the name of its quantity."""
    if ratio.finding in (HIGHER, LOWER):
        return "is " + ratio.finding
    if ratio.finding == NO_DIFFERENCE:
        return "shows no clear difference (%s)" % ruled_out(ratio)
    if ratio.finding == DEPENDS:
        return "depends on " + dependence(ratio.depends_on)
    return "is not comparable, as " + ratio.cause


def comparison(row):
    # type: (Measurement) -> list[tuple[str, str, str]]
    """Return (key, finding, ratio) as text, for each quantity in which a sample is compared."""
    ratios = row.ratios.items() if row.group != row.reference else ()
    return [(key, finding_text(ratio), ratio_text(ratio)) for key, ratio in ratios]


def comparison_text(row):
    # type: (Measurement) -> str
    """Return how a sample compares with the reference as one sentence, or ""."""
    parts = [
        "%s %s%s" % (key.replace("_", " "), finding, ratio and ": " + ratio)
        for key, finding, ratio in comparison(row)
    ]
    return "Against %s, %s." % (row.reference, "; ".join(parts)) if parts else ""


def trend_finding(trend, key):
    # type: (TrendRow, str) -> str
    """Return a sentence or two on the trend of a quantity."""
    law = trend.laws[key]
    if key in trend.obstacles:
        return "The exponent means nothing, as %s." % trend.obstacles[key]
    text = "exponent " + with_interval(law.exponent, law.interval) + ("" if law.trusted else DOUBT)
    text += "." if key.startswith("band_") else "; raw %.2f." % law.raw_exponent
    if law.fits:
        return "Growth " + text
    side = "above" if law.offset > 0 else "below"
    off = trend.members[law.worst].group, 100 * abs(law.offset), side, text
    return "No power law fits: %s lies %.0f %% %s the best one, which has the %s" % off


def trend_findings(trend):
    # type: (TrendRow) -> list[tuple[str, str]]
    """Return the name of each quantity, and a sentence or two on its trend."""
    return [(key.replace("_", " "), trend_finding(trend, key)) for key in trend.laws]


def trend_text(trend):
    # type: (TrendRow) -> str
    """Return the report of a trend."""
    if trend.error:
        return "%s\nError: %s" % (trend.file, trend.error)
    notes = [("Note", note) for note in trend.notes]
    series = " of " + trend.series if trend.series else ""
    heading = "Trend over %d samples%s, fitted to the geometric mean of each sample's scans"
    lines = paragraphs(trend_findings(trend) + notes)
    return "\n".join([heading % (len(trend.members), series)] + lines)


class Column(namedtuple("Column", "key name base factor unit")):
    """A quantity as all samples show it: divided by `factor`, it is in a `unit` of its `base`."""

    __slots__ = ()

    def title(self):
        # type: () -> str
        """Return the name with the unit, as in "σ (nm)"."""
        return "%s (%s)" % (self.name, self.unit) if self.unit else "%s" % self.name

    def suits(self, sample):
        # type: (Measurement) -> bool
        """Return whether a sample has this quantity in this unit, and from heights if others do."""
        return _base_unit(sample, self.key) == self.base

    def mean(self, sample):
        # type: (Measurement) -> str
        """Write the mean and the standard deviation of a sample's scans, or "".

        One scan has no deviation, so its own interval says how to round its value.
        """
        spread = spread_of(sample, self.key) if self.suits(sample) else None
        if spread is None:
            return ""
        if spread.sd is not None:
            return with_deviation(spread.mean / self.factor, spread.sd / self.factor)
        quantities = [row.quantity(self.key) for row in sample.compared]
        interval = next(self._interval(quantity) for quantity in quantities if quantity)
        return rounded(spread.mean / self.factor, interval)

    def _interval(self, quantity):
        # type: (Quantity) -> Interval | None
        """Return the interval of a quantity in this column's unit."""
        interval = quantity.interval
        return interval and (interval[0] / self.factor, interval[1] / self.factor)

    def pooled(self, row, with_unit=False):
        # type: (Measurement, bool) -> str
        """Write the value of a pool or of a scan with its interval, marked if in doubt; or ""."""
        quantity = row.quantity(self.key) if self.suits(row) else None
        if quantity is None or quantity.value is None:
            return ""
        unit = self.unit if with_unit else ""
        text = with_interval(quantity.value / self.factor, self._interval(quantity), unit)
        return text if quantity.trusted else text + DOUBT


def _base_unit(sample, key):
    # type: (Measurement, str) -> tuple[str, bool] | None
    """Return the base unit of a sample's quantity, and whether that is of heights; or None."""
    scans = sample.compared or [sample]
    quantity = next((found for found in (row.quantity(key) for row in scans) if found), None)
    if quantity is None:
        return None
    units = {HEIGHT: sample.height_unit, LENGTH: sample.lateral_unit}
    return units.get(quantity.dimension, ""), scans[0].holds_heights()


def column_of(samples, key):
    # type: (Sequence[Measurement], str) -> Column | None
    """Return the Column of a quantity, in the reference's unit; or None if no sample has it."""
    having = [sample for sample in samples if _base_unit(sample, key)]
    if not having:
        return None
    first = next((sample for sample in having if sample.group == sample.reference), having[0])
    base = _base_unit(first, key) or ("", True)
    spreads = [spread_of(sample, key) for sample in having if _base_unit(sample, key) == base]
    typical = float(np.median([abs(spread.mean) for spread in spreads if spread] or [0.0]))
    label = next(q.label for q in (row.quantity(key) for row in first.compared) if q)
    return Column(key, label.replace("sigma", "σ"), base, *scaled_unit(base[0], typical))


def pairs_in(samples, key):
    # type: (Sequence[Measurement], str) -> list[tuple[Measurement, str, Ratio]]
    """Return (sample, the other sample's name, their ratio) for each pair that was compared."""
    return [
        (sample, other, ratios[key])
        for sample in samples
        for other, ratios in sample.pairs.items()
        if key in ratios
    ]


def _pair_rows(rows):
    # type: (Sequence[Measurement]) -> Iterator[list[object]]
    for sample in rows:
        for other, ratios in sample.pairs.items():
            for key, ratio in ratios.items():
                low, high = ratio.interval or (None, None)
                names = [sample.group, sample.series, other, key]  # type: list[object]
                yield names + [
                    ratio.value,
                    low,
                    high,
                    ratio.finding,
                    " ".join(ratio.depends_on),
                    ratio.cause,
                ]


def pairs_csv(rows):
    # type: (Sequence[Measurement]) -> bytes
    """Return the table of all pairs of samples: a line for each pair and quantity."""
    return csv_bytes(_PAIR_COLUMNS, _pair_rows(rows))
