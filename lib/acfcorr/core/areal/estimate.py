"""ISO 25178's areal parameters of a scan, with their intervals."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..numerics.fourier import fast_length
from ..options import OPTIONS, positive
from ..plane import MOST_LOSS, image_acf, lags_of, middle, rays_of, restore, sample
from ..warning import RoughnessWarning
from .result import Areal

MYPY = False
if MYPY:
    from ..acf import Observed
    from ..analysis import Analysis
    from ..hints import Array, Interval
    from ..plane import Rays, Restoration
    from ..result import Roughness
    from ..warning import Warnings

# The number of standard errors from a value to each end of its interval. The least of many noisy
# radii lies below the least true one, so the upper ends need more than 1.96. Set by the isotropic
# surfaces of the `areal` benchmark.
_BELOW, _ABOVE_SAL, _ABOVE_STR = 1.96, 2.4, 2.8
# The share of the threshold by which the ACF is followed below it.
_DEEPEST = 0.6

# The restored share of the variance is less certain than the rest. Set by the coverage in `areal`.
_ERROR_PER_LOSS = 0.5
# The most of the variance that may count as noise: something must be left to decay.
_MOST_NOISE = 0.9
# With these warnings the central lobe is not that of plain roughness, and would be overcorrected.
_OVERCORRECTION_CODES = ("short_scan", "background", "periodic")


def overlap_of(true):
    # type: (Array) -> Array
    """The lagged sums of a normalised ACF that is zero beyond its grid, on the same grid."""
    size = [fast_length(2 * n) for n in true.shape]
    power = np.abs(np.fft.rfft2(true / true[middle(true)], size)) ** 2
    return np.asarray(np.fft.fftshift(np.fft.irfft2(power, size))[1:, 1:])


def bartlett(overlap, strides, across, along, level):
    # type: (Array, Array, Array, Array, float) -> Array
    """Bartlett's covariance of G(lag) - level G(0) between the lags (`across`, `along`).

    It is for Gaussian heights, divided by G(0) squared and multiplied by the number of points.
    `overlap` comes from `overlap_of`, and `strides` is the spacing of its grid in pixels.
    """
    y, x = np.append(across, 0.0) / strides[0], np.append(along, 0.0) / strides[1]
    both = sample(overlap, y[:, np.newaxis] + [[-y], [y]], x[:, np.newaxis] + [[-x], [x]], 3)
    contrast = np.column_stack([np.eye(len(across)), np.full(len(across), -level)])
    return np.asarray(
        contrast.dot(np.nan_to_num(both).sum(axis=0)).dot(contrast.T) * strides.prod()
    )


def _log_radius_limits(rays, level, errors):
    # type: (Rays, float, Array) -> tuple[Array, Array]
    """The lower and the upper limit of each ray's log decay radius, for an ACF with `errors`.

    They are where the ACF minus its error, and plus its error, falls to the `level`. An upper limit
    is inf if the ACF never does.
    """
    inner = rays.decay(np.minimum(level + errors, (1 + level) / 2))
    # An ACF need not fall below zero, so a larger error is extrapolated from a smaller one.
    part = np.minimum(errors, _DEEPEST * level)
    logs, outer = np.log(rays.decay(level)), np.log(rays.decay(level - part))
    outer = np.where(np.isfinite(outer), logs + (outer - logs) * errors / part, np.inf)
    return np.log(np.minimum(inner, rays.ends)), outer


def _difference_margins(first, second, correlation):
    # type: (Array, Array, Array) -> Array
    """[i, j]: the error margin of a difference whose terms have the margins first[i], second[j]."""
    a, b = first[:, np.newaxis], second
    margins = np.sqrt(np.maximum(a**2 + b**2 - 2 * correlation * a * b, 0.0))
    return np.where(np.isfinite(a + b), margins, np.inf)


def decay_intervals(rays, level, covariance):
    # type: (Rays, float, Array) -> tuple[Interval | None, Interval]
    """The intervals of Sal (the shortest decay length) and Str (the shortest over the longest).

    `covariance` is that of the ACF at the points where the rays fall to the `level`. The interval
    of Sal is None if it has no upper end.
    """
    errors = np.sqrt(np.maximum(np.diag(covariance), 1e-12))
    correlation = covariance / np.outer(errors, errors)
    radii = rays.decay(level)
    logs = np.log(np.minimum(radii, rays.ends))
    inner, outer = _log_radius_limits(rays, level, _BELOW * errors)
    highest = _log_radius_limits(rays, level, _ABOVE_SAL * errors)[1].min()
    shortest = float(np.exp(inner.min())), float(np.exp(highest))

    # Each pair of rays bounds the ratio, as the true one is the least over all pairs.
    ratios = logs[:, np.newaxis] - logs
    low = (ratios - _difference_margins(logs - inner, outer - logs, correlation)).min()
    inner, outer = _log_radius_limits(rays, level, _ABOVE_STR * errors)
    high = (ratios + _difference_margins(outer - logs, logs - inner, correlation)).min()
    ratio = float(np.exp(low)) if np.isfinite(radii).all() else 0.0, float(np.exp(min(high, 0.0)))
    return shortest if np.isfinite(highest) else None, ratio


def _most_loss(result, noise):
    # type: (Roughness, float) -> float
    """The largest loss at lag 0 that agrees with the `result` for the lines.

    The loss and the `noise` are shares of the raw variance.
    """
    if result.method == "standard" or result.sigma_interval is None:
        return MOST_LOSS
    doubtful = any(warning.code in _OVERCORRECTION_CODES for warning in result.warnings)
    highest = result.sigma if doubtful else result.sigma_interval[1]
    return min(max((highest / result.raw_sigma) ** 2 + noise - 1, 0.0), MOST_LOSS)


def _covariance(restoration, rays, level, observed, variance):
    # type: (Restoration, Rays, float, Observed, float) -> Array
    """The covariance of the ACF between the points where the rays fall to the `level`.

    It comes from theory, and is enlarged if the strips of rows vary more than theory predicts.
    """
    across, along = rays.pixels(rays.angles, np.minimum(rays.decay(level), rays.ends))
    lag = min(int(np.ceil(along[0])), len(observed.raw) - 1)
    across, along = np.append(0, across), np.append(lag, along)
    theory = bartlett(overlap_of(restoration.true), restoration.strides, across, along, level)
    theory /= observed.scans[0].pairs[0]
    errors, gain = (
        (observed.errors[:, lag] - observed.raw[lag] * observed.errors[:, 0]) / variance,
        1.0,
    )
    if len(errors) > 1 and theory[0, 0] > 0:
        gain = max(np.mean(errors**2) / theory[0, 0], 1.0)
    return np.asarray(
        theory[1:, 1:] * gain * (1 + _ERROR_PER_LOSS * restoration.loss / variance) ** 2
    )


def _decay_parameters(rays, level, columns):
    # type: (Rays, float, bool) -> tuple[float, float | None, float]
    """Sal, Str and the lay in degrees. Str is None if some ray never falls to the `level`.

    `columns` says that the analysed lines are the columns of the image.
    """
    radii, angle = rays.decay(level), np.degrees(rays.slowest(level))
    if np.isinf(radii).all():
        raise AcfError(
            "the ACF falls to %.3g in no direction: the image is too small for this roughness. "
            "Scan a larger area or raise the threshold" % level
        )
    ratio = float(radii.min() / radii.max()) if np.isfinite(radii).all() else None
    # Later rows are further down, so the angle of the rays runs clockwise.
    return float(radii.min()), ratio, float(round(angle - 90 if columns else -angle, 6) % 180)


def _no_decay_warnings(rays, level, lay):
    # type: (Rays, float, float) -> Warnings
    """A warning if the ACF does not fall to the `level` in some direction."""
    endless = np.isinf(rays.decay(level))
    if not endless.any():
        return []
    text = (
        "Along the lay, at %.0f degrees, the ACF does not fall to %.3g within {length}, so Str "
        "has only an upper limit. Unless the surface is grooved, scan a larger area." % (lay, level)
    )
    return [RoughnessWarning("no_decay", text, float(rays.ends[endless].min()))]


def areal_of(analysis, dy, threshold=0.2):
    # type: (Analysis, float, float) -> Areal
    """The areal parameters of the one image of an analysis. `dy` is the step across its lines."""
    result, scans = analysis.result, analysis.correction.observed.scans
    steps = np.array([positive("the step across the lines", dy), result.dx])
    level = OPTIONS["threshold"].checked(threshold)
    if len(scans) != 1:
        raise AcfError("areal parameters are for one image, not for %d pooled scans" % len(scans))
    scan, columns, rms = scans[0], result.direction == "columns", result.raw_sigma

    with np.errstate(all="ignore"):
        image, mean_absolute = image_acf(scan.rows, scan.degree, rms)
        raw_Sal, raw_Str, raw_lay = _decay_parameters(rays_of(image, steps, level), level, columns)

        noise = min((result.noise / rms) ** 2, _MOST_NOISE)
        image[middle(image)] -= noise
        across, exponent = analysis.prepared.across[0], analysis.correction.pilot.exponent
        along, most = (scan.rows, scan.degree), _most_loss(result, noise)
        restoration = restore(image, steps, along, across, exponent, most, level)
        acf, raw = restoration.corrected(), restoration.measured
        raw[middle(raw)] += noise
        variance = float(acf[middle(acf)])
        rays = rays_of(acf, steps, level)
        Sal, Str, lay = _decay_parameters(rays, level, columns)
        covariance = _covariance(restoration, rays, level, analysis.correction.observed, variance)
        Sal_interval, Str_interval = decay_intervals(rays, level, covariance)

    Sq = rms * variance**0.5 if result.method == "standard" else result.sigma
    acf *= Sq**2 / variance
    raw *= rms**2
    lags = [step * pixels for step, pixels in zip(steps, lags_of(acf))]
    if columns:
        acf, raw, lags = acf.T, raw.T, lags[::-1]
    isotropic = "The surface may be isotropic, and the lay a matter of chance."
    return Areal(
        Sq=Sq,
        Sa=Sq * mean_absolute,
        Sal=Sal,
        Str=Str,
        lay=lay,
        acf=acf,
        raw_Sq=rms,
        raw_Sa=rms * mean_absolute,
        raw_Sal=raw_Sal,
        raw_Str=raw_Str,
        raw_lay=raw_lay,
        raw_acf=raw,
        Sal_interval=Sal_interval,
        Str_interval=Str_interval,
        lags_x=lags[1],
        lags_y=lags[0],
        threshold=level,
        degree=result.degree,
        note=isotropic if Str_interval[1] >= 1 else "",
        warnings=result.warnings + tuple(_no_decay_warnings(rays, level, lay)),
    )
