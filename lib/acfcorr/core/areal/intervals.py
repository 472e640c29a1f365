"""95 % intervals for Sal and Str, from the sampling error of the ACF where each ray decays."""

from __future__ import division

import numpy as np

from ..numerics.fourier import fast_length
from ..plane.products import middle
from ..plane.rays import sample

MYPY = False
if MYPY:
    from ..hints import Array, Interval
    from ..plane.rays import Rays

# The number of standard errors from a value to each end of its interval. The least of many noisy
# radii lies below the least true one, so the upper ends need more than 1.96. Set by the isotropic
# surfaces of the `areal` benchmark.
_BELOW, _ABOVE_SAL, _ABOVE_STR = 1.96, 2.4, 2.8
# The share of the threshold by which the ACF is followed below it.
_DEEPEST = 0.6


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
