"""Samples against their reference, and their trend, in words."""

from __future__ import division, unicode_literals

import math
from collections import OrderedDict, namedtuple

from ..core.samples.ratio import DEPENDS, HIGHER, LOWER, NO_DIFFERENCE
from .layout import paragraphs
from .measurement import Measurement
from .rounding import with_interval
from .text import listed, native
from .values import DOUBT

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.options import Options
    from ..core.samples.ratio import Ratio
    from ..core.samples.trend import PowerLaw

# The keys of the quantities in which samples are compared, each with the value that it rests on.
COMPARED = OrderedDict([("sigma", "sigma"), ("T", "T"), ("band_sigma", "sigma"), ("band_T", "T")])
# The words for a choice that overturns a finding. Any other is the code of a warning.
_CHOICES = {
    "degree": "the levelling degree",
    "outliers": "whether dust and other outliers count",
    "odd_scan": "one scan that differs from the others",
    "ripple": "whether the ripple counts",
    "retrace": "whether only what repeats in the retrace counts",
    "undersampled": "detail that the pixels do not resolve",
    "clipped": "heights that are clipped",
    "filtered": "an earlier filter",
    "prelevelled": "earlier levelling",
    "flat_rows": "lines that are flat",
    "noisy": "the noise",
    "not_height": "a signal that is not a height",
}
_LARGEST_RULED_OUT = 10.0
# The mean and the standard deviation of a quantity over `count` scans. One scan gives no `sd`.
Spread = namedtuple("Spread", "mean sd count")


def samples_in(rows):
    # type: (Sequence[Measurement]) -> list[Measurement]
    """The pooled row of each sample."""
    return [row for row in rows if row.pooled and row.group]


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
    return with_interval(ratio.value, ratio.interval, neutral=1.0) + DOUBT * (not ratio.trusted)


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
    return listed(
        [_CHOICES.get(name, "the fault that the warning '%s' names" % name) for name in choices]
    )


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


class TrendRow(Measurement):
    """The last row of a series. It has no `result`, but a PowerLaw for each key in `laws`.

    `obstacles` says, for any of these keys, why its samples cannot be compared in it.
    """

    obstacles = {}  # type: dict[str, str]

    def __init__(self, options, series=""):
        # type: (Options, str) -> None
        Measurement.__init__(self, "(trend)", options)
        self.group, self.laws = "", {}  # type: str | None, dict[str, PowerLaw]
        self.series = series

    def finding(self, key):
        # type: (str) -> str
        """Return a sentence or two on the trend of a quantity."""
        law = self.laws[key]
        if key in self.obstacles:
            return "The exponent means nothing, as %s." % self.obstacles[key]
        text = "exponent " + with_interval(law.exponent, law.interval) + DOUBT * (not law.trusted)
        text += "." if key.startswith("band_") else "; raw %.2f." % law.raw_exponent
        if law.fits:
            return "Growth " + text
        side = "above" if law.offset > 0 else "below"
        off = self.members[law.worst].group, 100 * abs(law.offset), side, text
        return "No power law fits: %s lies %.0f %% %s the best one, which has the %s" % off

    def findings(self):
        # type: () -> list[tuple[str, str]]
        """Return the name of each quantity, and a sentence or two on its trend."""
        return [(key.replace("_", " "), self.finding(key)) for key in self.laws]

    def text(self):
        # type: () -> str
        if self.error:
            return Measurement.text(self)
        notes = [("Note", note) for note in self.notes]
        heading = "Trend over %d samples" % len(self.members) + (
            self.series and " of " + self.series
        )
        heading += ", fitted to the geometric mean of each sample's scans"
        return "\n".join([heading] + paragraphs(self.findings() + notes))

    def __repr__(self):
        # type: () -> str
        laws = ", ".join("%s exponent %.3f" % (n, law.exponent) for n, law in self.laws.items())
        return native("<%s: %s>" % (self.file, "error: " + self.error if self.error else laws))
