"""The result of a spectral analysis."""

from __future__ import division

import math

from ..numerics.record import REQUIRED
from ..quantity import NUMBER, Declaration, Result

MYPY = False
if MYPY:
    from ..hints import Array, Interval


class Spectrum(Result):
    """The power spectral density function (PSDF) of the lines, corrected for their levelling.

    k is in radians per unit of `dx`. The density is in squared heights times that unit, and its
    integral over all k, negative too, is the variance. The result cannot be changed.

    Attributes
    ----------
    k : ndarray
        The spatial frequencies, from 0 to pi/dx.
    raw, corrected : ndarray
        The density of the levelled lines, and the estimate for the surface itself.
    low, high : ndarray
        The 95 % interval of each corrected value.
    fitted : ndarray or None
        The density of the `model` behind sigma and T. It is None after an inversion.
    hurst : float or None
        The Hurst exponent H, where the density falls as k^-(1 + 2 H). If there is none,
        `hurst_note` says why.
    hurst_interval, hurst_range : (float, float) or None
        The 95 % interval of H, and the lowest and highest k of the power law.
    sizes : tuple
        For scans of several sizes: the line length, k and the corrected density of each size.
    tip_radius, tip_wavelength, peak_radius : float or None
        As in a `Roughness`.
    warnings, quantities
        As in a `Roughness`.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> spectrum = acfcorr.estimate_spectrum(z, dx=10.0)
    >>> print(spectrum.raw[0] < spectrum.corrected[0], len(spectrum.k))
    True 129
    """

    DECLARED = (
        Declaration(field="hurst", label="H", dimension=NUMBER, in_table=False, in_summary=True),
    )
    DETAILS = "hurst_range", "hurst_note", "peak_radius"

    k = raw = corrected = low = high = REQUIRED  # type: Array
    fitted = REQUIRED  # type: Array | None
    model = REQUIRED  # type: str | None
    hurst = REQUIRED  # type: float | None
    hurst_interval = hurst_range = REQUIRED  # type: Interval | None
    hurst_note = REQUIRED  # type: str
    sizes = ()  # type: tuple[tuple[float, Array, Array], ...]
    tip_radius = tip_wavelength = peak_radius = None  # type: float | None

    def tip_k(self):
        # type: () -> float | None
        """Return the k beyond which the tip spoils the spectrum, or None if it spoils none."""
        limit = 2 * math.pi / (self.tip_wavelength or 1e-300)
        return limit if limit < 0.999 * self.k[-1] else None
