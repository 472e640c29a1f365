"""The roughness in a band of wavelengths."""

from __future__ import division

from ..numerics.record import REQUIRED
from ..quantity import HEIGHT, LENGTH, NUMBER, SLOPE, Declaration, Judged, dominant_part

MYPY = False
if MYPY:
    from ..hints import Interval
    from ..result import Ripple


class Band(Judged):
    """The roughness of the waves between two wavelengths.

    Heights are in the unit of `z`, and lengths in the unit of `dx`. The result cannot be changed.
    The values need no correction, since levelling hardly reaches into a band.

    Attributes
    ----------
    sigma, T, slope : float
        The rms height (ISO's Rq), the correlation length, and the rms slope between neighbouring
        points, all of the filtered lines.
    sigma_interval, T_interval, slope_interval : (float, float)
        Their 95 % intervals.
    Ra, Rsk, Rku : float or None
        With `shape`: the mean absolute height, the skewness and ISO's kurtosis.
    Ra_interval, Rsk_interval, Rku_interval : (float, float) or None
        Their 95 % intervals.
    longest : float
        The wavelength at which the filter keeps half of the amplitude.
    shortest : float or None
        The wavelength below which the waves were smoothed away, if one was given.
    slope_resolved : bool
        False if the pixel size sets the slope. A `shortest` of ten steps or more mends that.
    slope_shortest : float or None
        The shortest wavelength in the slope: `shortest`, or the tip's limit if that is longer.
    noise : float
        The rms height of the white noise that passes the filter. It counts in all values.
    warnings, trusted, quantities, dominated_by, sigma_scatter, T_scatter
        As in a `Roughness`, but judged on the filtered lines.

    References
    ----------
    ISO 16610-21, the Gaussian profile filter.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> band = acfcorr.estimate_band(z, dx=10.0, longest=500.0)
    >>> print(round(band.sigma), band.trusted)
    1 ('sigma', 'T')
    """

    PREFIX = "band_"
    DECLARED = (
        Declaration(field="sigma", label="Band sigma", dimension=HEIGHT, in_summary=True),
        Declaration(field="T", label="Band T", dimension=LENGTH, rests_on="T", in_summary=True),
        Declaration(field="slope", label="Band slope", dimension=SLOPE, is_averaged=False),
        Declaration(
            field="Ra", label="Band Ra", dimension=HEIGHT, only_with="Ra", is_averaged=False
        ),
        Declaration(
            field="Rsk", label="Band Rsk", dimension=NUMBER, only_with="Rsk", is_averaged=False
        ),
        Declaration(
            field="Rku", label="Band Rku", dimension=NUMBER, only_with="Rku", is_averaged=False
        ),
    )
    DETAILS = "longest", "shortest", "slope_resolved", "slope_shortest"

    sigma = T = slope = longest = noise = REQUIRED  # type: float
    sigma_interval = T_interval = slope_interval = REQUIRED  # type: Interval
    shortest = REQUIRED  # type: float | None
    slope_resolved = REQUIRED  # type: bool
    slope_shortest = Ra = Rsk = Rku = None  # type: float | None
    Ra_interval = Rsk_interval = Rku_interval = None  # type: Interval | None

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
