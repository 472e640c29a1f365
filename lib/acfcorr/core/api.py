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
    from .shape.result import Shape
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


def _one_or_pool(z, dx, mask, direction, retrace):
    # type: (Any, Any, Any, str, Any) -> tuple[list[Scan], list[float]]
    """Return the scans and the steps of one image or profile, or of a list of them."""
    from .scan import Scan

    if _is_list(dx) or (isinstance(z, (list, tuple)) and z and getattr(z[0], "ndim", 0) == 2):
        return _pool_of(z, dx, mask, direction, retrace)
    return [Scan(z, mask, direction).with_retrace(retrace)], [positive("the step dx", dx)]


def _advised(scans, steps, options):
    # type: (list[Scan], list[Any], Options) -> Roughness
    """Return the result of some scans, with its advice."""
    from .advice import advice_for
    from .multiscale.analysis import analyse_sizes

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
    """Measure the roughness of an image or a profile, corrected for the levelling of its lines.

    Each line is levelled: a polynomial is subtracted from it. That removes some roughness along
    with the background, so the rms height sigma and the correlation length T come out too low. This
    function computes the autocorrelation function (ACF) of the levelled lines, and corrects it for
    that loss.

    Parameters
    ----------
    z : array_like
        The heights: an image `z[row, column]` or one profile, in any unit. They need not be
        levelled, and are never modified.
    dx : float
        The distance between neighbouring points of an analysed line, in any unit.
    degree : int or "auto", optional
        The degree of the polynomial that is subtracted from each line, from 0 to 5. "auto" takes
        the lowest degree that leaves no background. An earlier levelling is detected and allowed
        for.
    method : {"auto", "weighted", "inversion", "fit", "standard"}, optional
        How to correct. "auto" fits a model only where the data support one, and otherwise uses the
        model-free inversion. "standard" does not correct at all.
    model : {"auto", "gaussian", "exponential", "power"}, optional
        The shape of the ACF, for the methods that fit one.
    mask : array_like of bool, optional
        True where a point is to be left out. NaN heights and masked arrays mean the same.
    direction : {"rows", "columns"}, optional
        Which lines are levelled and analysed.
    threshold : float, optional
        T is the lag at which the ACF falls to this share of its peak. The default is 1/e.
    cutoff : float, optional
        The longest lag that is used, in the unit of `dx`. By default the first zero of the ACF sets
        it.
    outliers : {"keep", "exclude"}, optional
        Whether to keep dust, pits, spikes and scars and warn if they matter, or to leave them out.
    tip_radius : float, optional
        The radius of the tip, to judge whether it has changed the result. The heights and `dx` must
        then be in one unit, which is also that of the radius.
    retrace : array_like, optional
        The heights from the other scan direction, to judge how much of the roughness repeats.

    Returns
    -------
    Roughness
        `sigma` in the unit of `z` and `T` in the unit of `dx`, with their 95 % intervals, the raw
        values, the `warnings` and the `advice`. Publish only the values that are in `trusted`.

    Raises
    ------
    AcfError
        If the input allows no result. The message names the cause.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> result = acfcorr.estimate(z, dx=10.0, degree=2)
    >>> print("sigma %.1f nm, raw %.1f nm" % (result.sigma, result.raw_sigma))
    sigma 1.9 nm, raw 1.8 nm
    >>> result.trusted
    ('sigma', 'T')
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
    """Measure one corrected roughness from several scans of a sample, whatever their sizes.

    The lines of all scans are levelled and pooled into one ACF, which is then corrected. That is
    more accurate than the mean of their results. The intervals include the scatter between the
    scans.

    Parameters
    ----------
    scans : list of array_like
        The heights of each scan, all in one unit. A copy of a scan counts once.
    dx : float or list of float
        The distance between the points of a line: one for all scans, or one for each.
    mask, retrace : list, optional
        An array or None for each scan.
    degree, method, model, direction, threshold, cutoff, outliers, tip_radius
        As in `estimate`.

    Returns
    -------
    Roughness
        The result in the units of the heights and of `dx`, with `sigma_scatter` and `T_scatter`.

    Raises
    ------
    AcfError
        If the input allows no result. The message names the cause.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> result = acfcorr.estimate_pooled([z[:128], z[128:]], dx=10.0)
    >>> print(result.n_scans, round(result.sigma))
    2 2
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
    """Correct an ACF that was computed elsewhere for the levelling of the lines behind it.

    Parameters
    ----------
    acf : array_like
        The ACF in squared heights, at the lags 0, dx, 2 dx and so on. Each value must be the mean
        of its N - k products. The curve may be cut short.
    dx : float
        The distance between neighbouring lags, in any unit.
    n_samples : int
        N, the number of points in a full line, however long `acf` is.
    degree : int
        The highest degree of any polynomial that was subtracted from each line.
    method, model, threshold, cutoff
        As in `estimate`.
    n_profiles : int, optional
        The number of independent lines that were averaged. Without it there are no intervals.

    Returns
    -------
    Roughness
        `sigma` in the unit of the heights, and `T` in the unit of `dx`.

    Raises
    ------
    AcfError
        If the input allows no result. The message names the cause.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> measured = acfcorr.estimate(z, dx=10.0, degree=1).raw_acf
    >>> result = acfcorr.estimate_from_acf(measured, dx=10.0, n_samples=256, degree=1)
    >>> print(round(result.sigma), result.sigma_interval)
    2 None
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
    """Compute the power spectral density of the lines, corrected for their levelling.

    Parameters
    ----------
    z : array_like
        The heights: an image `z[row, column]` or one profile, in any unit. They need not be
        levelled, and are never modified.
    dx : float
        The distance between neighbouring points of an analysed line, in any unit.
    degree, mask, direction, outliers, tip_radius, retrace
        As in `estimate`.

    Returns
    -------
    Spectrum
        The raw and the corrected density W(k), with its interval and the Hurst exponent. k is in
        radians per unit of `dx`, and W is the Fourier transform of the ACF over 2 pi.

    Raises
    ------
    AcfError
        If the input allows no result. The message names the cause.

    Notes
    -----
    If `dx` is a list of steps, then `z` is a list of scans, which are pooled. `mask` and `retrace`
    are then lists too, with an array or None for each scan.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import numpy as np
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> spectrum = acfcorr.estimate_spectrum(z, dx=10.0)
    >>> variance = (2 * spectrum.corrected.sum() - spectrum.corrected[0]) * spectrum.k[1]
    >>> print(round(np.sqrt(variance)))
    2
    """
    from .multiscale.analysis import analyse_sizes
    from .scan import Scan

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
    """Compute the areal parameters of an image, corrected for line levelling.

    Parameters
    ----------
    z : array_like
        The heights of an image, `z[row, column]`, in any unit.
    dx, dy : float
        The distances between the points of a row and of a column, whatever the direction.
    threshold : float, optional
        Sal and Str are taken where the ACF falls to this share of its peak. ISO 25178 uses 0.2.
    degree, mask, direction, outliers, tip_radius, retrace
        As in `estimate`.

    Returns
    -------
    Areal
        Sq and Sa in the unit of `z`, Sal in the unit of `dx`, Str, the lay and the 2D ACF.

    Raises
    ------
    AcfError
        If the input allows no result. The message names the cause.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> areal = acfcorr.estimate_areal(z, dx=10.0, dy=10.0)
    >>> print(round(areal.Sq), areal.Str > 0.7)
    2 True
    """
    from .analysis import analyse
    from .areal.estimate import areal_of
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
    shape=False,  # type: bool
):
    # type: (...) -> Band
    """Measure the roughness of the waves in a band, which hardly depends on the levelling.

    Use it where the whole sigma is in doubt, or to compare scans of different sizes. The lines are
    filtered with the Gaussian filter of ISO 16610-21.

    Parameters
    ----------
    z : array_like
        The heights: an image `z[row, column]` or one profile, in any unit. They need not be
        levelled, and are never modified.
    dx : float
        The distance between neighbouring points of an analysed line, in any unit.
    longest : float or "auto"
        The longest wavelength, in the unit of `dx`. It must lie between five steps and two thirds
        of a line. "auto" takes a round length near a fifth of a line.
    shortest : float, optional
        The wavelength below which the waves are smoothed away.
    degree, mask, direction, outliers, threshold, tip_radius, retrace
        As in `estimate`.
    shape : bool, optional
        Whether to give Ra, Rsk and Rku too.

    Returns
    -------
    Band
        `sigma` in the unit of `z`, `T` in the unit of `dx`, and the rms `slope`, with 95 %
        intervals.

    Raises
    ------
    AcfError
        If the input allows no result. The message names the cause.

    Notes
    -----
    If `dx` is a list of steps, then `z` is a list of scans, which are pooled. `mask` and `retrace`
    are then lists too, with an array or None for each scan. A list of images may also share one
    step.

    References
    ----------
    ISO 16610-21, the Gaussian profile filter.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> band = acfcorr.estimate_band(z, dx=10.0, longest=500.0, shape=True)
    >>> print(band.sigma < acfcorr.estimate(z, dx=10.0).sigma, round(band.Rku))
    True 3
    """
    from .band.estimate import band_of
    from .band.limits import automatic_band
    from .band.part import line_of

    options = Options(
        degree, direction=direction, threshold=threshold, outliers=outliers, tip_radius=tip_radius
    )
    scans, steps = _one_or_pool(z, dx, mask, direction, retrace)
    if hasattr(longest, "lower") and longest == "auto":
        longest = automatic_band(list(map(line_of, scans, steps)))
    return band_of(scans, steps, options.replace(band=(shortest, longest), shape=shape))


def estimate_shape(
    z,  # type: Any
    dx,  # type: Any
    degree=DEFAULTS.degree,  # type: int | str
    mask=None,  # type: Any
    direction=DEFAULTS.direction,  # type: str
    outliers=DEFAULTS.outliers,  # type: str
):
    # type: (...) -> Shape
    """Measure the shape of the height distribution: Sa, skewness, kurtosis and range.

    The values are those of the levelled lines. Only Sa is corrected for that levelling.

    Parameters
    ----------
    z : array_like
        The heights: an image `z[row, column]` or one profile, in any unit. They need not be
        levelled, and are never modified.
    dx : float
        The distance between neighbouring points of an analysed line, in any unit.
    degree, mask, direction, outliers
        As in `estimate`.

    Returns
    -------
    Shape
        `Sa` and `Sz` in the unit of `z`, and `Ssk` and `Sku`. All but `Sz` have a 95 % interval.

    Raises
    ------
    AcfError
        If the input allows no result. The message names the cause.

    Notes
    -----
    If `dx` is a list of steps, then `z` is a list of scans, which are pooled. `mask` is then a list
    too, with an array or None for each scan. A list of images may also share one step.

    References
    ----------
    ISO 25178-2 for images, and ISO 21920-2 for profiles.

    Examples
    --------
    >>> import numpy as np
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> print(acfcorr.estimate_shape(np.exp(z / 4), dx=10.0).Ssk_interval[0] > 0)
    True
    """
    from .multiscale.analysis import analyse_sizes
    from .shape.estimate import shape_of

    options = Options(degree, direction=direction, outliers=outliers)
    scans, steps = _one_or_pool(z, dx, mask, direction, None)
    sizes = analyse_sizes(scans, steps, options)
    return shape_of(sizes.analysis, sizes.result)


def find_outliers(z, degree=DEFAULTS.degree, mask=None, direction=DEFAULTS.direction):
    # type: (Any, int | str, Any, str) -> Array
    """Find the dust, pits, spikes and scars that `outliers="exclude"` leaves out.

    Parameters
    ----------
    z : array_like
        The heights: an image `z[row, column]` or one profile, in any unit. They need not be
        levelled, and are never modified.
    degree : int, optional
        It has no effect, as the same points are found at every levelling degree.
    mask, direction
        As in `estimate`.

    Returns
    -------
    ndarray of bool
        True at the outliers, in the shape of `z`.

    Raises
    ------
    AcfError
        If the arguments are invalid. The message names the cause.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> z[100:104, 50:54] += 40.0
    >>> found = acfcorr.find_outliers(z)
    >>> print(found[101, 51], found.mean() < 0.01)
    True True
    """
    from .prepare.outliers import outlier_mask
    from .scan import Scan

    whole("degree", degree, 0, MAX_DEGREE)
    return outlier_mask(Scan(z, mask, Options(direction=direction).direction))
