# coding: utf-8
"""The samples of an experiment in words and columns: their values, ratios and trends."""

from __future__ import division, unicode_literals

import math
from collections import namedtuple

import numpy as np

from ..common.text import csv_bytes, listed, sentence
from ..common.units import scaled_unit
from ..core.quantity import HEIGHT, LENGTH
from ..core.warning import KINDS
from ..experiment.numbers import is_unit
from ..experiment.ratios import DEPENDS, HIGHER, LEVEL, LOWER, NO_DIFFERENCE
from ..experiment.scan_values import PLAIN
from ..experiment.trend import DIP, FALLS, PEAK, RISES
from .layout import paragraphs
from .values import DOUBT, rounded, with_deviation, with_interval

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator, Sequence

    from ..experiment.ratios import Ratio
    from ..experiment.records import ScanRow, TrendRow
    from ..experiment.trend import Course
    from ..measuring.rows import Measurement

# The words for a choice that overturns a finding. Any other is the code of a warning.
_CHOICES = {
    "degree": "the levelling degree",
    "outliers": "whether dust and other outliers count",
    "odd_scan": "one scan that differs from the others",
    "ripple": "whether the ripple counts",
    "retrace": "whether only what repeats in the retrace counts",
}
_LARGEST_RULED_OUT = 10.0
# The mean and the standard deviation of a quantity over `count` scans. One scan gives no `sd`.
Spread = namedtuple("Spread", "mean sd count")

_PAIR_COLUMNS = (
    "sample series reference quantity ratio ratio_low ratio_high finding depends_on cause "
    "remedy p p_adjusted paired other_outliers_ratio"
).split()


def _value_in(row, key):
    # type: (ScanRow, str) -> float | None
    quantity = row.quantity(key)
    return quantity.value if quantity else row.plain.get(key)


def _spread(values):
    # type: (Sequence[float | None]) -> Spread | None
    known = [value for value in values if value is not None]
    if not known:
        return None
    count, mean = len(known), math.fsum(known) / len(known)
    squares = math.fsum((value - mean) ** 2 for value in known)
    return Spread(mean, math.sqrt(squares / (count - 1)) if count > 1 else None, count)


def spread_of(sample, key):
    # type: (Measurement, str) -> Spread | None
    """Return the Spread of a quantity over the scans of a sample, or None if they lack it."""
    return _spread([_value_in(row, key) for row in sample.compared])


def _over_replicates(sample, value_of):
    # type: (Measurement, Callable[[ScanRow], float | None]) -> Spread | None
    """Return a Spread over the means of a sample's specimens, or over its scans if it has one."""
    specimens = {}  # type: dict[str | None, list[float | None]]
    for row in sample.compared:
        specimens.setdefault(row.specimen, []).append(value_of(row))
    spreads = [spread for spread in map(_spread, specimens.values()) if spread]
    return spreads[0] if len(spreads) == 1 else _spread([spread.mean for spread in spreads])


def tabled_spread(sample, key):
    # type: (Measurement, str) -> Spread | None
    """Return the Spread that a table shows: of the values that are compared, by replicate."""
    return _over_replicates(
        sample, lambda row: row.values[key].value if key in row.values else _value_in(row, key)
    )


def other_shape(sample, key):
    # type: (Measurement, str) -> str
    """Write a sample's Ssk or Sku under the other treatment of outliers, if that is another answer.

    That is so if it differs by more than the scans' intervals allow their mean.
    """
    intervals = [
        q.interval for q in (row.quantity(key) for row in sample.compared) if q and q.interval
    ]
    own = tabled_spread(sample, key)
    other = _over_replicates(sample, lambda row: row.other_shape.get(key, _value_in(row, key)))
    if not (intervals and own and other):
        return ""
    margin = float(np.mean(np.diff(intervals))) / 2 / math.sqrt(len(intervals))
    is_another = any(key in row.other_shape for row in sample.compared)
    is_another = is_another and abs(other.mean - own.mean) > margin
    return "%.*f" % (1 if abs(other.mean) < 10 else 0, other.mean) if is_another else ""


def other_treatment(row):
    # type: (Measurement) -> str
    """Return the words for the treatment of outliers that a row did not get."""
    return "without the outliers" if row.options.outliers == "keep" else "with the outliers"


def shape_notes(sample):
    # type: (Measurement) -> list[str]
    """Return the sentence on what the outliers do to a sample's shape, if they do much."""
    parts = [
        "%s is %s" % (k, other_shape(sample, k)) for k in ("Ssk", "Sku") if other_shape(sample, k)
    ]
    return [sentence("%s, %s" % (other_treatment(sample), listed(parts)))] if parts else []


def p_text(p):
    # type: (float | None) -> str
    """Write a p value, with enough digits to show on which side of the level it is."""
    if p is None or p < 0.001:
        return "" if p is None else "< 0.001"
    texts = ["%.*f" % (decimals, p) for decimals in range(3 if p < 0.01 else 2, 9)]
    return next((text for text in texts if float(text) != LEVEL), texts[0])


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
        return "even a tenfold difference is not ruled out"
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
    return "is not comparable, as %s (%s)" % (ratio.cause, ratio.remedy)


def comparison(row):
    # type: (Measurement) -> list[tuple[str, str, str]]
    """Return (key, finding, ratio) as text, for each quantity in which a sample is compared."""
    ratios = row.ratios.items() if row.group != row.reference else ()
    found = []
    for key, ratio in ratios:
        text = ratio_text(ratio)
        if ratio.other_outliers and ratio.has_two_answers():
            text += ", but %s %s" % (ratio_text(ratio.other_outliers), other_treatment(row))
        found.append((key, finding_text(ratio), text))
    return found


def comparison_text(row):
    # type: (Measurement) -> str
    """Return how a sample compares with the reference as one sentence, or ""."""
    parts = [
        "%s %s%s" % (key.replace("_", " "), finding, ratio and ": " + ratio)
        for key, finding, ratio in comparison(row)
    ]
    return "Against %s, %s." % (row.reference, "; ".join(parts)) if parts else ""


def _where(sample):
    # type: (Measurement) -> str
    """Return the words for a sample in a trend: "at 300 °C", or else "in" and its name."""
    unit = "°C" if sample.position_unit == "C" else sample.position_unit
    if not unit or (unit.isalpha() and not is_unit(unit)):
        return "in " + sample.name_of_sample
    return "at %s %s" % (("%g" % (sample.position or 0.0)).replace("e+", "e"), unit)


def _course_text(course, column, samples):
    # type: (Course, Column, Sequence[Measurement]) -> str
    """Return the words for which way a quantity goes through some samples."""
    points = ["%s %s" % (column.written(value), _where(samples[i])) for i, value in course.points]
    if course.direction in (RISES, FALLS):
        return "%s from %s to %s" % (course.direction, points[0], points[1])
    if course.direction in (PEAK, DIP):
        verbs = (RISES, "peak", FALLS) if course.direction == PEAK else (FALLS, "dip", RISES)
        words = verbs[0], points[0], verbs[1], points[1], verbs[2], points[2]
        return "%s from %s to a %s of %s, and %s to %s" % words
    if len(points) > 2:
        return "goes up and down: it is " + listed(points)
    return "shows no clear trend from %s to %s" % (points[0], points[1])


def law_text(trend, key):
    # type: (TrendRow, str) -> str
    """Return the sentence on the power law of a quantity."""
    law = trend.laws[key]
    exponent = with_interval(law.exponent, law.interval) + (DOUBT if law.fits > law.trusted else "")
    if law.other_outliers:
        other = with_interval(law.other_outliers.exponent, law.other_outliers.interval)
        exponent += ", or %s %s" % (other, other_treatment(trend))
    if law.fits:
        return "The best power law has the exponent %s." % exponent
    side = "above" if law.offset > 0 else "below"
    off = trend.members[law.worst].group, 100 * abs(law.offset), side, exponent
    return "No power law fits: %s lies %.0f %% %s the best one, which has the exponent %s." % off


def trend_finding(trend, key):
    # type: (TrendRow, str) -> str
    """Return the words on the trend of a quantity, which follow its name."""
    column, course = column_of(trend.samples, key), trend.courses[key]
    if key in trend.obstacles or column is None:
        return "has no trend to report, as %s." % trend.obstacles[key]
    text, other = _course_text(course, column, trend.samples), course.other_outliers
    if other and (other.direction, len(other.points)) == (course.direction, 2):
        ends = " to ".join(column.written(value) for _, value in other.points)
        text += " (%s %s)" % (ends, other_treatment(trend))
    elif other:
        text += "; %s, it %s" % (other_treatment(trend), _course_text(other, column, trend.samples))
    return text + "." + (" " + law_text(trend, key) if trend.asks_law else "")


def trend_findings(trend):
    # type: (TrendRow) -> list[tuple[str, str]]
    """Return the name of each quantity, and the words on its trend."""
    return [(key.replace("_", " "), trend_finding(trend, key)) for key in trend.courses]


def trend_text(trend):
    # type: (TrendRow) -> str
    """Return the report of a trend."""
    if trend.error:
        return "%s\nError: %s" % (trend.file, trend.error)
    notes = [("Note", note) for note in trend.notes]
    series = " of " + trend.series if trend.series else ""
    lines = paragraphs(trend_findings(trend) + notes)
    return "\n".join(["Trend over %d samples%s" % (len(trend.samples), series)] + lines)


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

    def written(self, value):
        # type: (float) -> str
        """Write a value with two or three digits, and with its unit."""
        number = value / self.factor
        digits = 3 if ("%e" % number)[0] in "12" else 2
        decimals = max(digits - 1 - int(math.floor(math.log10(number))), 0)
        return ("%.*f %s" % (decimals, number, self.unit)).strip()

    def mean(self, sample):
        # type: (Measurement) -> str
        """Write the mean and the standard deviation of a sample's replicates, or "".

        One scan has no deviation, so its own interval says how to round its value.
        """
        spread = tabled_spread(sample, self.key) if self.suits(sample) else None
        if spread is None:
            return ""
        if spread.sd is not None:
            return with_deviation(spread.mean / self.factor, spread.sd / self.factor)
        quantities = [row.quantity(_like(self.key)) for row in sample.compared]
        quantity = next(quantity for quantity in quantities if quantity)
        shift, interval = spread.mean - (quantity.value or 0.0), quantity.interval
        ends = interval and tuple((end + shift) / self.factor for end in interval)
        return rounded(spread.mean / self.factor, ends and (ends[0], ends[1]) or None)


def _like(key):
    # type: (str) -> str
    """Return the key of the quantity whose unit and precision another one has."""
    return "sigma" if key in PLAIN else key


def _base_unit(sample, key):
    # type: (Measurement, str) -> tuple[str, bool] | None
    """Return the base unit of a sample's quantity, and whether that is of heights; or None."""
    scans = sample.compared or [sample]
    quantity = next((found for found in (row.quantity(_like(key)) for row in scans) if found), None)
    if quantity is None:
        return None
    units = {HEIGHT: sample.height_unit, LENGTH: sample.lateral_unit}
    return units.get(quantity.dimension, ""), scans[0].holds_heights()


def column_of(samples, key):
    # type: (Sequence[Measurement], str) -> Column | None
    """Return the Column of a quantity, in the reference's unit; or None if no sample has it."""
    if key in PLAIN:
        column = column_of(samples, _like(key))
        return column and column._replace(key=key, name=key)
    having = [sample for sample in samples if _base_unit(sample, key)]
    if not having:
        return None
    first = next((sample for sample in having if sample.group == sample.reference), having[0])
    base = _base_unit(first, key) or ("", True)
    spreads = [spread_of(sample, key) for sample in having if _base_unit(sample, key) == base]
    typical = float(np.median([abs(spread.mean) for spread in spreads if spread] or [0.0]))
    label = next(q.label for q in (row.quantity(key) for row in first.compared) if q)
    return Column(key, label.replace("sigma", "σ"), base, *scaled_unit(base[0], typical))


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
                    ratio.remedy,
                    ratio.p,
                    ratio.p_adjusted,
                    ratio.paired,
                    ratio.other_outliers.value if ratio.other_outliers else None,
                ]


def pairs_csv(rows):
    # type: (Sequence[Measurement]) -> bytes
    """Return the table of all pairs of samples: a line for each pair and quantity."""
    return csv_bytes(_PAIR_COLUMNS, _pair_rows(rows))
