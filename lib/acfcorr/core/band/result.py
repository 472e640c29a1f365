"""The roughness in a band."""

from __future__ import division

from ..numerics.record import REQUIRED
from ..result import Judged, dominant_part
from ..summary import marked, plain_number, report_text, value_row, warning_rows

MYPY = False
if MYPY:
    from ..hints import Interval
    from ..result import Ripple
    from ..summary import Format, ValueRow


class Band(Judged):
    """In the caller's units. It cannot be changed; docs/band.md lists the fields."""

    sigma = T = slope = longest = noise = REQUIRED  # type: float
    sigma_interval = T_interval = slope_interval = REQUIRED  # type: Interval
    shortest = REQUIRED  # type: float | None
    slope_resolved = REQUIRED  # type: bool

    slope_shortest = None  # type: float | None

    def describe(self, length):
        # type: (Format) -> str
        """Its wavelengths."""
        if self.shortest is None:
            return "under %s" % length(self.longest)
        return "from %s to %s" % (length(self.shortest), length(self.longest))

    def dominated_by_ripple(self, ripple):
        # type: (Ripple | None) -> str | None
        """Whether the part of a scan's ripple that lies in the band makes most of its variance.

        The answer has the form of `dominated_by`.
        """
        if ripple is None:
            return None
        smoothed = 0.5 ** (((self.shortest or 0.0) / ripple.period) ** 2)
        passed = smoothed * (1 - 0.5 ** ((self.longest / ripple.period) ** 2))
        return dominant_part(self.sigma, 0.0, passed**2 * ripple.variance)

    def value_rows(self, height, length, slope=plain_number):
        # type: (Format, Format, Format) -> list[ValueRow]
        """Rows to go under those of a Roughness. Nothing is corrected, so none has a raw value."""
        return [
            value_row("Band sigma", None, self.sigma, self.sigma_interval, height),
            value_row("Band T", None, self.T, self.T_interval, length),
            value_row("Band slope", None, self.slope, self.slope_interval, slope),
        ]

    def detail_rows(self, length):
        # type: (Format) -> list[tuple[str, str]]
        """The cut-offs, without which the values mean nothing."""
        text = "Wavelengths %s (Gaussian filter, ISO 16610-21)." % self.describe(length)
        if self.slope_shortest and self.slope_shortest != self.shortest:
            text += " The slope is of those over %s, the tip's limit." % length(self.slope_shortest)
        if not self.slope_resolved:
            text += " The slope is set by the pixel size: for one that is not, "
            text += "raise the short cut-off." if self.shortest else "give a short cut-off too."
        return [("Band", text)]

    def __str__(self):
        # type: () -> str
        values = [("", "", "Value", "95 % interval")] + self.value_rows(plain_number, plain_number)
        remarks = self.detail_rows(plain_number) + warning_rows(self.warnings)
        return report_text(marked(values, self.doubtful("Band ")), remarks)

    def __repr__(self):
        # type: () -> str
        codes = [warning.code for warning in self.warnings]
        values = self.describe(plain_number), self.sigma, self.T, codes
        return "<Band %s sigma=%.4g T=%.4g warnings=%s>" % values
