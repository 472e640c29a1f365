"""A power law through the values of a series of samples."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc, stdtrit

from ..core.numerics.record import Frozen

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Array
    from .ratios import Summary

FEWEST_SAMPLES = 3
# The chance of rejecting a true law (`trend` benchmark).
_LEVEL = 0.05
# A law that no sample misses by more than this is as good as any, however precise the samples.
_NEGLIGIBLE = 0.03


class PowerLaw(Frozen):
    """The law value = `factor` x^`exponent`, the exponent's 95 % `interval`, and `raw_exponent`.

    fits     Whether the samples follow it within their errors.
    worst    The place of the sample that lies furthest off, and its `offset` as a share of the law.
    trusted  Whether it fits, and no sample's value is in doubt.
    """

    factor = exponent = raw_exponent = offset = 0.0
    interval, worst, fits, trusted = (0.0, 0.0), 0, False, False

    def is_clear(self):
        # type: () -> bool
        """Return whether the law fits, and its interval shows whether the values grow or fall."""
        return self.fits and not self.interval[0] <= 0 <= self.interval[1]


def _line_fit(x, weights):
    # type: (Array, Array) -> Array
    """The matrix that takes values at `x` to the (intercept, slope) of a weighted straight line."""
    middle = np.average(x, weights=weights)
    slope = weights * (x - middle) / weights.dot((x - middle) ** 2)
    return np.array([weights / weights.sum() - middle * slope, slope])


def _weights(samples):
    # type: (Sequence[Summary]) -> Array
    """The weights of the samples. A few places give their own scatter too poorly for a weight, so
    all samples share one scatter here."""
    counts = np.array([len(sample.scans) for sample in samples])
    sampling = np.array([sample.sampling_variance for sample in samples])
    between = counts * np.array([sample.own.variance for sample in samples]) - sampling
    shared = np.average(between, weights=counts - 1 if counts.max() > 1 else None)
    return np.asarray(counts / (sampling + shared))


def _chance_of_misfit(x, y, variances, freedoms):
    # type: (Array, Array, Array, Array) -> float
    """The p-value of a straight line, when each y has its own estimated variance.

    This is the test of Welch and James, in the form of S. Johansen, Biometrika 67 (1980) 85.
    """
    spare = len(x) - 2
    to_fitted = np.column_stack([np.ones(len(x)), x]).dot(_line_fit(x, 1 / variances))
    squares = np.sum((y - to_fitted.dot(y)) ** 2 / variances)
    doubt = np.sum((1 - np.diag(to_fitted)) ** 2 / freedoms)
    scale = spare + 2 * doubt - 6 * doubt / (spare + 2)
    return float(fdtrc(spare, spare * (spare + 2) / (3 * doubt), squares / scale))


def power_law(positions, samples):
    # type: (Sequence[float], Sequence[Summary]) -> PowerLaw
    """Fit a power law to one quantity of some samples, by weighted least squares on logarithms.

    `positions` are the samples' positive numbers, such as their thicknesses.
    """
    x, spare, weights = np.log(positions), len(samples) - 2, _weights(samples)
    y, variances, freedoms, allowances = np.transpose(
        [(s.own.mean, s.own.variance, s.own.freedom, s.own.allowance) for s in samples]
    )
    y += [np.mean([scan.precision.shortfall for scan in sample.scans]) for sample in samples]
    raw = [np.mean(np.log([scan.raw or scan.value for scan in s.scans])) for s in samples]
    fit = _line_fit(x, weights)
    (start, exponent), slope = fit.dot(y), fit[1]
    offsets = y - start - exponent * x
    fits = _chance_of_misfit(x, y, variances, freedoms) > _LEVEL
    fits = bool(fits or np.abs(offsets).max() < _NEGLIGIBLE)

    misfit, parts = weights.dot(offsets**2) / spare, slope**2 * variances
    if fits and any(len(sample.scans) > 1 for sample in samples):
        freedom = parts.sum() ** 2 / np.sum(parts**2 / freedoms)
        variance = max(parts.sum(), misfit * np.sum(slope**2 / weights))
    else:
        # Only the offsets tell how far a sample can be from the law, as in a plain regression.
        sampling = np.dot(slope**2, [s.sampling_variance / len(s.scans) for s in samples])
        freedom, variance = spare, max(sampling, misfit * np.sum(slope**2 / weights))
    half, tail = stdtrit(freedom, 0.975) * np.sqrt(variance), slope.dot(allowances)
    worst = int(np.argmax(offsets**2 * weights))
    return PowerLaw(
        factor=float(np.exp(start)),
        exponent=float(exponent),
        interval=(float(exponent - half + min(tail, 0)), float(exponent + half + max(tail, 0))),
        raw_exponent=float(slope.dot(raw)),
        fits=fits,
        worst=worst,
        offset=float(np.expm1(offsets[worst])),
        trusted=fits and all(sample.is_sound for sample in samples),
    )
