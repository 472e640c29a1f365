"""The public functions.

They import the numerics on first use, so that `import acfcorr` is instant, and works in a
Gwyddion that has no numpy yet.
"""

from .options import DEFAULTS, ISO_THRESHOLD, MAX_DEGREE, Options, positive, positive_steps, whole

MYPY = False
if MYPY:
    from collections.abc import Iterable
    from typing import Any

    from .areal.result import Areal
    from .band.result import Band
    from .hints import Array
    from .result import Roughness
    from .scan import Scan
    from .spectrum.result import Spectrum


def _is_list(dx):
    # type: (Any) -> bool
    return hasattr(dx, "__iter__") and getattr(dx, "ndim", 1) > 0 and not hasattr(dx, "lower")


def _pool_of(images, dx, masks, direction, retraces):
    # type: (Any, Any, Any, str, Any) -> tuple[list[Scan], list[float]]
    """The distinct scans among some images, and the step of each. `dx` is one step or a list."""
    from .scan import scans_of, without_copies

    scans = scans_of(images, masks, direction, retraces)
    steps = positive_steps(dx if _is_list(dx) else [dx] * len(scans), len(scans))
    return without_copies(scans, steps)


def _advised(scans, steps, options):
    # type: (list[Scan], list[Any], Options) -> Roughness
    from .advice import advice_for
    from .sizes.analysis import analyse_sizes

    result = analyse_sizes(scans, steps, options).result
    return result.replace(advice=advice_for(result, scans, steps, options))


def estimate(
    z,  # type: Any
    dx,  # type: float
    degree=DEFAULTS.degree,  # type: int | str
    method=DEFAULTS.method,  # type: str
    model=DEFAULTS.model,  # type: str
    mask=None,  # type: Any
    direction=DEFAULTS.direction,  # type: str
    threshold=DEFAULTS.threshold,  # type: float
    cutoff=None,  # type: float | None
    outliers=DEFAULTS.outliers,  # type: str
    tip_radius=None,  # type: float | None
    retrace=None,  # type: Any
):
    # type: (...) -> Roughness
    """Measure the roughness of one image or profile.

    z          Heights, z[row, column], or one profile. Never modified.
    dx         Step along the analysed direction. Results are in the units of z and dx.
    degree     Degree of the polynomial subtracted from each row, 0 to 5, or "auto" for the lowest
               that leaves no background.
    method     "auto", "weighted", "inversion", "fit" or "standard" (uncorrected).
    model      "auto", "gaussian", "exponential" or "power".
    mask       True where a point is to be left out. NaN and masked arrays mean the same.
    direction  "rows" or "columns".
    threshold  T is the lag at which the ACF falls to this fraction of G(0).
    cutoff     Longest lag used, in the units of dx. By default the first zero crossing sets it.
    outliers   "keep" dust, pits, spikes and scars, and warn if they matter; or "exclude" them.
    tip_radius  For `tip_wavelength` and the warning "tip". z and dx must then share its unit.
    retrace    The heights from the other scan direction, for `repeatable`.

    Raises AcfError, naming the cause, if the input allows no result.
    """
    from .scan import Scan

    options = Options(
        degree,
        method,
        model,
        direction,
        threshold,
        cutoff,
        outliers=outliers,
        tip_radius=tip_radius,
    )
    scan = Scan(z, mask, options.direction).with_retrace(retrace)
    return _advised([scan], [positive("the step dx", dx)], options)


def estimate_pooled(
    scans,  # type: Iterable[Any]
    dx,  # type: Any
    degree=DEFAULTS.degree,  # type: int | str
    method=DEFAULTS.method,  # type: str
    model=DEFAULTS.model,  # type: str
    mask=None,  # type: Iterable[Any] | None
    direction=DEFAULTS.direction,  # type: str
    threshold=DEFAULTS.threshold,  # type: float
    cutoff=None,  # type: float | None
    outliers=DEFAULTS.outliers,  # type: str
    tip_radius=None,  # type: float | None
    retrace=None,  # type: Any
):
    # type: (...) -> Roughness
    """Measure one roughness from several scans of a sample, whatever their sizes.

    dx is one step, or a list with the step of each scan. `mask` and `retrace` hold an array or
    None for each scan. The other arguments are those of `estimate`. A copy of a scan counts once.
    """
    options = Options(
        degree,
        method,
        model,
        direction,
        threshold,
        cutoff,
        outliers=outliers,
        tip_radius=tip_radius,
    )
    sources, steps = _pool_of(scans, dx, mask, options.direction, retrace)
    return _advised(sources, steps, options)


def estimate_from_acf(
    acf,  # type: Any
    dx,  # type: float
    n_samples,  # type: int
    degree,  # type: int
    method=DEFAULTS.method,  # type: str
    model=DEFAULTS.model,  # type: str
    threshold=DEFAULTS.threshold,  # type: float
    cutoff=None,  # type: float | None
    n_profiles=None,  # type: int | None
):
    # type: (...) -> Roughness
    """Correct an ACF that was computed elsewhere, with the 1/(N - k) normalisation.

    acf         Values at lags 0, dx, 2 dx, ...; it may be cut short.
    n_samples   N, the number of points in a full row, however long `acf` is.
    degree      Degree of the polynomial that was subtracted from each row.
    n_profiles  How many independent profiles were averaged. Without it there are no intervals.
    """
    from .analysis import analyse_acf

    options = Options(degree, method, model, threshold=threshold, cutoff=cutoff)
    return analyse_acf(acf, dx, n_samples, n_profiles, options)


def estimate_spectrum(
    z,  # type: Any
    dx,  # type: Any
    degree=DEFAULTS.degree,  # type: int | str
    mask=None,  # type: Any
    direction=DEFAULTS.direction,  # type: str
    outliers=DEFAULTS.outliers,  # type: str
    tip_radius=None,  # type: float | None
    retrace=None,  # type: Any
):
    # type: (...) -> Spectrum
    """The power spectral density of the lines, raw and corrected, with the Hurst exponent.

    k is in radians per length, and W(k) is 1/(2 pi) times the Fourier transform of the ACF. The
    arguments are those of `estimate`. If dx is a list, z, `mask` and `retrace` are lists as for
    `estimate_pooled`, and the spectrum is that of all the scans.
    """
    from .scan import Scan
    from .sizes.analysis import analyse_sizes

    options = Options(degree, direction=direction, outliers=outliers, tip_radius=tip_radius)
    if _is_list(dx):
        scans, steps = _pool_of(z, dx, mask, direction, retrace)
        return analyse_sizes(scans, steps, options).spectrum()
    return analyse_sizes([Scan(z, mask, direction).with_retrace(retrace)], [dx], options).spectrum()


def estimate_areal(
    z,  # type: Any
    dx,  # type: float
    dy,  # type: float
    degree=DEFAULTS.degree,  # type: int | str
    threshold=ISO_THRESHOLD,  # type: float
    mask=None,  # type: Any
    direction=DEFAULTS.direction,  # type: str
    outliers=DEFAULTS.outliers,  # type: str
    tip_radius=None,  # type: float | None
    retrace=None,  # type: Any
):
    # type: (...) -> Areal
    """The 2D ACF of an image, corrected for line levelling, with Sq, Sa, Sal, Str and the lay.

    dx, dy     The steps along a row and along a column, whatever the direction.
    threshold  Sal and Str are taken where the ACF falls to this fraction of G(0).
    direction  The lines that are levelled.

    The other arguments are those of `estimate`.
    """
    from .analysis import analyse
    from .areal.parameters import areal_of
    from .scan import Scan

    options = Options(degree, direction=direction, outliers=outliers, tip_radius=tip_radius)
    steps = positive("the step dx", dx), positive("the step dy", dy)
    along, across = steps if direction == "rows" else steps[::-1]
    scan = Scan(z, mask, direction).with_retrace(retrace)
    return areal_of(analyse([scan], along, options), across, threshold)


def estimate_band(
    z,  # type: Any
    dx,  # type: Any
    longest,  # type: float | str
    shortest=None,  # type: float | None
    degree=DEFAULTS.degree,  # type: int | str
    mask=None,  # type: Any
    direction=DEFAULTS.direction,  # type: str
    outliers=DEFAULTS.outliers,  # type: str
    threshold=DEFAULTS.threshold,  # type: float
    tip_radius=None,  # type: float | None
    retrace=None,  # type: Any
):
    # type: (...) -> Band
    """sigma, T and the rms slope of the waves in a band, by the Gaussian filter of ISO 16610-21.

    longest   The cut-off wavelength, in the units of dx, or "auto" for a round length near a fifth
              of the line.
    shortest  A second cut-off, below which the waves are smoothed away.

    The other arguments are those of `estimate`. If z is a list of images, or dx a list of steps,
    the scans are pooled, and `mask` and `retrace` are lists too.
    """
    from .band.estimate import band_of
    from .band.limits import automatic_band
    from .band.part import line_of
    from .scan import Scan

    options = Options(
        degree, direction=direction, threshold=threshold, outliers=outliers, tip_radius=tip_radius
    )
    if _is_list(dx) or (isinstance(z, (list, tuple)) and z and getattr(z[0], "ndim", 0) == 2):
        scans, steps = _pool_of(z, dx, mask, direction, retrace)
    else:
        scans = [Scan(z, mask, direction).with_retrace(retrace)]
        steps = [positive("the step dx", dx)]
    if hasattr(longest, "lower") and longest == "auto":
        longest = automatic_band(list(map(line_of, scans, steps)))
    return band_of(scans, steps, options.replace(band=(shortest, longest)))


def find_outliers(z, degree=DEFAULTS.degree, mask=None, direction=DEFAULTS.direction):
    # type: (Any, int | str, Any, str) -> Array
    """True, in the shape of z, at the points that outliers="exclude" leaves out at any degree."""
    from .prepare.outliers import outlier_mask
    from .scan import Scan

    whole("degree", degree, 0, MAX_DEGREE)
    return outlier_mask(Scan(z, mask, Options(direction=direction).direction))
