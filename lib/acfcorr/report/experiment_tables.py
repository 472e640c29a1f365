# coding: utf-8
"""The tables of an experiment: its samples as text, and all its pairs as CSV."""

from __future__ import division, unicode_literals

from collections import namedtuple

import numpy as np

from ..core.quantity import HEIGHT, LENGTH
from .records import csv_bytes
from .rounding import rounded, with_deviation, with_interval
from .series import spread_of
from .units import scaled_unit
from .values import DOUBT

MYPY = False
if MYPY:
    from collections.abc import Iterator, Sequence

    from ..core.hints import Interval
    from ..core.quantity import Quantity
    from ..core.samples.ratio import Ratio
    from .measurement import Measurement

_PAIR_COLUMNS = (
    "sample series reference quantity ratio ratio_low ratio_high finding depends_on cause"
).split()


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
