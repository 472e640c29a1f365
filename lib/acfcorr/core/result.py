"""The result of the main analysis, with its two optional parts."""

from __future__ import division

from .numerics.record import REQUIRED
from .quantity import HEIGHT, LENGTH, NUMBER, SHARE, Declaration, Judged, Result
from .warning import RoughnessWarning, trusted_of

MYPY = False
if MYPY:
    from typing import Any

    from .hints import Array, Interval
    from .quantity import Quantity

# Pickles of earlier releases look for RoughnessWarning in this module.
__all__ = ["ADVISED", "Repeatable", "Ripple", "Roughness", "RoughnessWarning"]

# The options that the advice can change, in the order in which it names them.
ADVISED = "degree", "outliers", "band"


class Ripple(Result):
    """The periodic part of a surface, and the random roughness beside it.

    It is the `ripple` of a `Roughness`, whose warnings judge it. All values are in the units of the
    data, and cannot be changed.

    Attributes
    ----------
    period : float
        The period along the analysed lines.
    amplitude : float
        The amplitude of a sine wave with the same rms height.
    sigma, T : float
        The corrected rms height and correlation length of the random part.
    sigma_interval, T_interval : (float, float) or None
        Their 95 % intervals.

    Examples
    --------
    >>> import numpy as np
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> ripple = acfcorr.estimate(z + 5 * np.sin(2 * np.pi * np.arange(256) / 20), dx=10.0).ripple
    >>> print(round(ripple.period), round(ripple.amplitude), round(ripple.sigma))
    200 5 2
    """

    DECLARED = tuple(
        Declaration(key=key, field=field, label=label, dimension=dimension, in_table=False)
        for key, field, label, dimension in (
            ("ripple_period", "period", "Ripple period", LENGTH),
            ("ripple_amplitude", "amplitude", "Ripple amplitude", HEIGHT),
            ("random_sigma", "sigma", "Random sigma", HEIGHT),
            ("random_T", "T", "Random T", LENGTH),
        )
    )

    period = amplitude = sigma = T = REQUIRED  # type: float
    sigma_interval = T_interval = REQUIRED  # type: Interval | None

    @property
    def variance(self):
        # type: () -> float
        """What the ripple adds to sigma squared."""
        return self.amplitude**2 / 2


class Repeatable(Judged):
    """The part of the roughness that trace and retrace share.

    It is the `repeatable` of a `Roughness`. What does not repeat is vibration, hum or feedback. All
    values are in the units of the data, and cannot be changed.

    Attributes
    ----------
    share : float
        The share of the variance that repeats, from 0 to 1.
    sigma, T : float or None
        The corrected rms height and correlation length of that part. They are None if under a fifth
        of the variance repeats.
    sigma_interval, T_interval : (float, float) or None
        Their 95 % intervals.
    raw_sigma, raw_T : float or None
        The values before the correction for levelling.
    shift : float
        The largest shift between the two directions, as a length.
    mirrored : bool
        Whether the retrace was stored mirrored.
    warnings, trusted, quantities
        As in a `Roughness`, but for this part.

    Examples
    --------
    >>> import numpy as np
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> trace, retrace = z + np.random.RandomState(1).normal(0, 2, (2, 256, 256))
    >>> part = acfcorr.estimate(trace, dx=10.0, retrace=retrace).repeatable
    >>> print(round(part.share, 1), round(part.sigma))
    0.5 2
    """

    PREFIX = "repeatable_"
    DECLARED = (
        Declaration(
            field="share", label="Repeating share", dimension=SHARE, in_table=False, in_summary=True
        ),
        Declaration(
            field="sigma",
            label="Repeatable sigma",
            dimension=HEIGHT,
            in_summary=True,
            is_averaged=False,
        ),
        Declaration(
            field="T",
            label="Repeatable T",
            dimension=LENGTH,
            rests_on="T",
            in_summary=True,
            is_averaged=False,
        ),
    )
    DETAILS = "shift", "mirrored", "trusted"

    share, shift, mirrored = 0.0, 0.0, False
    sigma = T = raw_sigma = raw_T = None  # type: float | None
    sigma_interval = T_interval = None  # type: Interval | None

    @property
    def trusted(self):
        # type: () -> tuple[str, ...]
        """Which of "sigma" and "T" the part has, and no warning puts in doubt."""
        return trusted_of(self.warnings) if self.sigma else ()


class _OwnCopy(object):
    """A field that holds a dict. Each reader gets a copy, and so cannot change the result."""

    def __init__(self, name):
        # type: (str) -> None
        self._name = name

    def __get__(self, result, kind=None):
        # type: (Any, Any) -> dict[str, Any]
        return dict(vars(result).get(self._name, ()) if result is not None else ())

    def __set__(self, result, value):
        # type: (Any, Any) -> None
        raise AttributeError("a result cannot be changed")


class Roughness(Judged):
    """The roughness of a scan or of a pool of scans, corrected for the levelling of its lines.

    Heights are in the unit of `z`, and lengths in the unit of `dx`. The result cannot be changed.
    Print it for a report that starts with what can be published.

    Attributes
    ----------
    sigma, T : float
        The corrected rms height and correlation length.
    sigma_interval, T_interval : (float, float) or None
        Their 95 % intervals. `interval_note` says what they rest on, or why there are none.
    raw_sigma, raw_T : float
        The values of the levelled lines, before the correction.
    warnings : tuple of RoughnessWarning
        The reasons for care. Causes come before their effects.
    trusted : tuple of str
        Which of "sigma" and "T" no warning puts in doubt.
    advice : dict
        The values of `degree`, `outliers` and `band` that mend what options can mend. The last is
        the argument `longest` of `estimate_band`.
    quantities : list of Quantity
        sigma and T, and the values of any tip, ripple and retrace.
    alpha : float
        The lag at which the ACF falls to 1/e, over the length of a line. Aim for 0.05 or less.
    degree, method, model, exponent
        The levelling degree, and the method and the model that were really used. An inversion has
        no model or exponent. `degree_note` and `method_note` say why "auto" chose them.
    settled_degree : int or None
        The lowest degree, from `degree` up, that leaves no background.
    background_rms : float or None
        The rms height that the levelling removed beyond each line's tilt.
    noise : float
        The rms height of the white noise, or 0 if none shows. `noise_free` says whether sigma and T
        leave it out.
    outliers : str
        The option as it was given: "keep" or "exclude".
    outlier_share : float
        The share of the area that outliers cover. Kept features count in it, unless there is the
        warning "outliers".
    sigma_without_outliers, T_without_outliers : float or None
        The values without that share of the area.
    feature_share, excluded_share : float
        The shares of the area that common features cover, and that was left out as outliers.
    dominated_by : str or None
        "features" or "ripple", if those make over half of the variance.
    ripple : Ripple or None
        The periodic part, if the surface has one.
    repeatable : Repeatable or None
        The part that the retrace repeats, if one was given. `repeatable_share` is its share.
    tip_radius, tip_wavelength, tip_change, peak_radius : float or None
        With a tip radius: that radius, the shortest wavelength to trust, the relative change of
        sigma under a tip twice as blunt, and the radius of the sharpest peaks.
    sigma_scatter, T_scatter : float or None
        The relative standard deviations between pooled scans.
    lags, raw_acf, corrected_acf : ndarray
        The autocorrelation function (ACF) in squared heights, before and after the correction.
    raw_hhcf, corrected_hhcf : ndarray
        The height-height correlation function, 2 (G(0) - G), at the same lags.
    fitted_acf : ndarray
        The model named by `fitted_model` as levelling leaves it, to compare with `raw_acf`.
    cutoff, zero_crossing : float
        The longest lag that was used, and the first zero of the raw ACF. `cutoff_given` says
        whether the caller chose that lag.
    dx, threshold, direction
        The arguments as they were given.
    n_samples, n_rows, n_scans : int
        The number of points in a line, of lines, and of scans.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> result = acfcorr.estimate(z, dx=10.0)
    >>> low, high = result.T_interval
    >>> print(result.raw_T < result.T, low < 80 < high, result.trusted)
    True True ('sigma', 'T')
    """

    DECLARED = (
        Declaration(field="sigma", label="sigma", dimension=HEIGHT, in_summary=True),
        Declaration(field="T", label="T", dimension=LENGTH, rests_on="T", in_summary=True),
    ) + tuple(
        Declaration(
            field=field,
            label=label,
            dimension=dimension,
            only_with="tip_radius",
            in_table=False,
            in_summary=field == "tip_wavelength",
        )
        for field, label, dimension in (
            ("tip_radius", "Tip radius", LENGTH),
            ("tip_wavelength", "Tip's limit", LENGTH),
            ("tip_change", "Change under a blunter tip", NUMBER),
            ("peak_radius", "Peak radius", LENGTH),
        )
    )
    DETAILS = tuple(
        "alpha degree method model exponent direction threshold cutoff zero_crossing dx n_samples "
        "n_rows n_scans method_note interval_note noise outliers outlier_share "
        "sigma_without_outliers T_without_outliers settled_degree degree_note background_rms "
        "advice".split()
    )

    sigma = T = raw_sigma = raw_T = alpha = REQUIRED  # type: float
    sigma_interval = REQUIRED  # type: Interval | None
    T_interval = REQUIRED  # type: Interval | None
    exponent = REQUIRED  # type: float | None
    model = REQUIRED  # type: str | None
    direction = REQUIRED  # type: str | None
    method = fitted_model = method_note = interval_note = REQUIRED  # type: str
    degree = n_samples = n_scans = REQUIRED  # type: int
    n_rows = REQUIRED  # type: int | None
    dx = threshold = cutoff = zero_crossing = REQUIRED  # type: float
    lags = raw_acf = corrected_acf = fitted_acf = REQUIRED  # type: Array

    # Defaults, for results that were pickled without them.
    noise = outlier_share = feature_share = 0.0
    cutoff_given = noise_free = False
    background_rms = None  # type: float | None
    outliers, degree_note = "keep", ""
    sigma_without_outliers = T_without_outliers = None  # type: float | None
    settled_degree = None  # type: int | None
    advice = _OwnCopy("advice")
    ripple = None  # type: Ripple | None
    repeatable = None  # type: Repeatable | None
    tip_radius = tip_wavelength = tip_change = peak_radius = None  # type: float | None

    @property
    def repeatable_share(self):
        # type: () -> float | None
        """The share of the variance that repeats in the retrace, if one was given."""
        return self.repeatable.share if self.repeatable else None

    @property
    def excluded_share(self):
        # type: () -> float
        """The share of the area that was left out as outliers."""
        excluded = self.outliers == "exclude"
        return max(self.outlier_share - self.feature_share, 0.0) if excluded else 0.0

    @property
    def raw_hhcf(self):
        # type: () -> Array
        """The height-height correlation function 2 (G(0) - G) of the raw ACF."""
        return 2 * (self.raw_acf[:1] - self.raw_acf)

    @property
    def corrected_hhcf(self):
        # type: () -> Array
        """The height-height correlation function of the corrected ACF."""
        return 2 * (self.corrected_acf[:1] - self.corrected_acf)

    @property
    def quantities(self):
        # type: () -> list[Quantity]
        """sigma and T, and the values of any tip, ripple and retrace."""
        found = [self._quantity(declaration) for declaration in self.declarations()]
        if self.ripple:
            found += self.ripple.replace(warnings=self.warnings).quantities
        return found + (self.repeatable.quantities if self.repeatable else [])

    def quantity(self, key):
        # type: (str) -> Quantity | None
        """Return the one of the `quantities` that has a key, such as "sigma", or None."""
        own = Judged.quantity(self, key)
        if own or not (self.ripple or self.repeatable):
            return own
        return next((quantity for quantity in self.quantities if quantity.key == key), None)
