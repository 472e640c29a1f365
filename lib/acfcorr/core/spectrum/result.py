"""The result of a spectral analysis."""

from __future__ import division

import math

from ..numerics.record import REQUIRED
from ..result import Frozen
from ..summary import plain_number, report_text, warning_rows

MYPY = False
if MYPY:
    from ..hints import Array, Interval
    from ..result import RoughnessWarning
    from ..summary import Format


class Spectrum(Frozen):
    """The PSDF in the caller's units. It cannot be changed; docs/spectrum.md lists the fields."""

    k = raw = corrected = low = high = REQUIRED  # type: Array
    fitted = REQUIRED  # type: Array | None
    model = REQUIRED  # type: str | None
    hurst = REQUIRED  # type: float | None
    hurst_interval = REQUIRED  # type: Interval | None
    hurst_range = REQUIRED  # type: Interval | None
    hurst_note = REQUIRED  # type: str
    warnings = REQUIRED  # type: tuple[RoughnessWarning, ...]

    sizes = ()  # type: tuple[tuple[float, Array, Array], ...]
    tip_radius = tip_wavelength = peak_radius = None  # type: float | None

    def tip_k(self):
        # type: () -> float | None
        """The k beyond which the tip spoils the spectrum, if that lies within it."""
        limit = 2 * math.pi / (self.tip_wavelength or 1e-300)
        return limit if limit < 0.999 * self.k[-1] else None

    def detail_rows(self, length):
        # type: (Format) -> list[tuple[str, str]]
        """The Hurst exponent, with its range as wavelengths, or why there is none."""
        if self.hurst is None or self.hurst_interval is None or self.hurst_range is None:
            return [("Hurst", "None. " + self.hurst_note)]
        longest, shortest = (length(2 * math.pi / k) for k in self.hurst_range)
        values = (self.hurst,) + self.hurst_interval + (shortest, longest)
        text = "%.2f (%.2f to %.2f), at wavelengths from %s to %s" % values
        if self.peak_radius and not self.tip_radius:
            text += ". The sharpest peaks have a radius of %s: " % length(self.peak_radius)
            text += "a tip near that size makes H unreliable."
        return [("Hurst", text)]

    def __str__(self):
        # type: () -> str
        extent = "%d values, for k from 0 to %s" % (len(self.k), plain_number(self.k[-1]))
        warnings = warning_rows(self.warnings)
        return report_text([], [("Spectrum", extent)] + self.detail_rows(plain_number) + warnings)

    def __repr__(self):
        # type: () -> str
        hurst = "None" if self.hurst is None else "%.2f" % self.hurst
        codes = [warning.code for warning in self.warnings]
        return "<Spectrum of %d values, hurst=%s warnings=%s>" % (len(self.k), hurst, codes)
