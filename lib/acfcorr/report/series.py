"""Samples against their reference, and their trend, in words."""

from __future__ import division, unicode_literals

from .layout import paragraphs
from .measurement import Measurement
from .text import native
from .values import DOUBT

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.options import Options
    from ..core.samples.comparison import Ratio
    from ..core.samples.trend import PowerLaw


def samples_in(rows):
    # type: (Sequence[Measurement]) -> list[Measurement]
    """The pooled row of each sample."""
    return [row for row in rows if row.pooled and row.group]


def ratio_text(ratio):
    # type: (Ratio) -> str
    """Write a ratio with its interval, and mark it if it is in doubt."""
    span = " (%.3g to %.3g)" % ratio.interval if ratio.interval else ""
    return "%.3g%s%s" % (ratio.value, span, DOUBT * (not ratio.trusted))


def _finding(ratio):
    # type: (Ratio) -> str
    if not ratio.interval:
        return "cannot be compared"
    if ratio.trusted:
        words = "is higher", "is lower", "shows no clear difference"
    else:
        words = "seems higher, but is in doubt", "seems lower, but is in doubt", "is in doubt"
    return words[int(ratio.value < 1) if ratio.differs() else 2]


def comparison(row):
    # type: (Measurement) -> list[tuple[str, str, str]]
    """Return (key, finding, ratio) as text, for each quantity in which a sample is compared."""
    ratios = row.ratios.items() if row.group != row.reference else ()
    return [(key, _finding(ratio), ratio_text(ratio)) for key, ratio in ratios]


def comparison_text(row):
    # type: (Measurement) -> str
    """Return how a sample compares with the reference as one sentence, or ""."""
    parts = [
        "%s %s: %s" % (key.replace("_", " "), finding, ratio)
        for key, finding, ratio in comparison(row)
    ]
    return "Against %s, %s." % (row.reference, "; ".join(parts)) if parts else ""


class TrendRow(Measurement):
    """The last row of a series. It has no `result`, but a PowerLaw for each name in `laws`."""

    def __init__(self, options):
        # type: (Options) -> None
        Measurement.__init__(self, "(trend)", options)
        self.group, self.laws = "", {}  # type: str | None, dict[str, PowerLaw]

    def findings(self):
        # type: () -> list[tuple[str, str]]
        """Return the key of each quantity, and a sentence or two on its trend."""
        found = []
        for name, law in self.laws.items():
            values = (law.exponent,) + law.interval + (DOUBT * (not law.trusted), law.raw_exponent)
            text = "exponent %.3f (%.3f to %.3f)%s; raw %.3f." % values
            if law.fits:
                text = "Growth " + text
            else:
                side = "above" if law.offset > 0 else "below"
                off = self.members[law.worst].group, 100 * abs(law.offset), side, text
                text = "No power law fits: %s lies %.0f %% %s the best one, which has the %s" % off
            found.append((name, text))
        return found

    def text(self):
        # type: () -> str
        if self.error:
            return Measurement.text(self)
        notes = [("Note", note) for note in self.notes]
        heading = "Trend over %d samples" % len(self.members)
        return "\n".join([heading] + paragraphs(self.findings() + notes))

    def __repr__(self):
        # type: () -> str
        laws = ", ".join("%s exponent %.3f" % (n, law.exponent) for n, law in self.laws.items())
        return native("<%s: %s>" % (self.file, "error: " + self.error if self.error else laws))
