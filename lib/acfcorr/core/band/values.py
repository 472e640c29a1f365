"""sigma, T and the rms slope of filtered scans, with their intervals.

Each rests on one weighted sum of the ACF's lags, whose scatter the strips or the theory give.
"""

from __future__ import division

import numpy as np
from scipy.special import stdtrit

from ..checks.intervals import ENOUGH_FREEDOM, with_scatter_between
from ..checks.sampling import MIN_PIXELS
from ..errors import AcfError
from ..numerics.decay import decay_length
from ..numerics.fourier import fast_length, rfft
from ..numerics.precision import Precision
from ..numerics.record import REQUIRED, Record

MYPY = False
if MYPY:
    from ..hints import Array, Interval
    from .part import Part

# Steps within this share count as one.
_SAME_STEP = 1.01
# A step that is coarser than the finest by less than this factor shows about the same T.
_NEARLY_AS_FINE = 1.5
# Beyond this many zero crossings, the ACF of a profile adds more noise to the theory than signal.
_CROSSINGS = 4
# A slope that falls by more than this when the step is doubled has not converged.
_SLOPE_CHANGE = 0.05
# Pooled scans widen an interval only if their scatter has a p-value below this. Otherwise two or
# three similar scans would get an interval that is up to twice too wide (`band`).
_SCATTER_LEVEL = 0.02


class Value(Record):
    """A `value` with its 95 % `interval`, and its `precision` by sampling alone."""

    value, interval = 0.0, (0.0, 0.0)  # type: float, Interval
    precision = REQUIRED  # type: Precision


def _variance_of_sum(part, weights):
    # type: (Part, Array) -> tuple[float, float]
    """The variance of the sum of `weights` times the ACF, and its degrees of freedom.

    It comes from samples of the sum's error, and partly from theory if there are few of them.
    """
    observed = part.observed
    samples = observed.scan_errors[0][:, : len(weights)].dot(weights)
    from_theory = max(1 - len(samples) / ENOUGH_FREEDOM, 0.0)
    variance = (1 - from_theory) * samples.dot(samples) / max(len(samples), 1)
    if from_theory:
        # Bartlett's formula for Gaussian heights, as a sum over the spectrum.
        acf = observed.acf[: observed.lags_up_to(_CROSSINGS)]
        length = fast_length(4 * len(observed.acf))
        terms = (2 * rfft(acf, length).real - acf[0]) * rfft(weights, length).real
        points = observed.scans[0].pairs[0] * observed.independent_rows / observed.n_rows
        variance += from_theory * 2 * np.mean(terms**2) / points
    return float(variance), max(len(samples), ENOUGH_FREEDOM * (1 + 2 * from_theory))


def _weighted_sum(part, weights):
    # type: (Part, Array) -> Array
    """The sum of `weights` times the ACF, as an array [value, variance, degrees of freedom].

    The value and its variance are in the caller's units.
    """
    value, unit = (
        part.observed.acf[: len(weights)].dot(weights),
        part.variance ** np.array([1, 2, 0]),
    )
    return np.asarray(np.append(value, _variance_of_sum(part, weights)) * unit)


def _pooled(parts, sums):
    # type: (list[Part], list[Array]) -> Value
    """The weighted mean of `sums`, which holds [value, variance, freedom] for each part.

    Its interval is symmetric, and its precision is that of the value itself, not of its logarithm.
    """
    shares = np.array([part.weight for part in parts]) / sum(part.weight for part in parts)
    values, errors, freedoms = np.transpose(sums)
    mean, variance = float(shares.dot(values)), errors.dot(shares**2)
    freedom = 1 / np.sum((errors * shares**2 / variance) ** 2 / freedoms)
    precision = Precision(error=float(np.sqrt(variance)), freedom=float(freedom))
    if len(parts) > 1:
        between, squares = shares.dot((values - mean) ** 2), float(shares.dot(shares))
        wider = with_scatter_between(variance, freedom, between, squares, len(parts))
        variance, freedom = wider[:2] if wider[2] < _SCATTER_LEVEL else (variance, freedom)
    half = float(stdtrit(freedom, 0.975) * np.sqrt(variance))
    return Value(value=mean, interval=(mean - half, mean + half), precision=precision)


def _derived(value, mean, gain):
    # type: (float, Value, float) -> Value
    """A Value for a number that depends on a pooled `mean`, with the interval that follows.

    The logarithm of `value` changes by `gain` times the change in the mean.
    """
    factor = float(np.exp(min(gain * (mean.interval[1] - mean.value), 10.0)))
    precision = mean.precision.replace(error=gain * mean.precision.error)
    return Value(value=value, interval=(value / factor, value * factor), precision=precision)


def _square_root(square):
    # type: (Value) -> Value
    return _derived(square.value**0.5, square, 0.5 / square.value)


def finest(parts):
    # type: (list[Part]) -> list[Part]
    """The parts that have the smallest step."""
    return [part for part in parts if part.step < _SAME_STEP * min(p.step for p in parts)]


def sigma_of(parts):
    # type: (list[Part]) -> Value
    """The rms height."""
    return _square_root(_pooled(parts, [_weighted_sum(part, np.ones(1)) for part in parts]))


def _variance_of_difference(part):
    # type: (Part) -> tuple[float, float]
    """The variance of the mean squared difference of neighbours, and its degrees of freedom.

    It comes from the strips of rows. If they are few, stretches along the rows make up the rest.
    """
    strips, along = part.errors, part.along_errors
    if along is None:
        return float(np.mean(strips**2)), len(strips)
    of_along = (ENOUGH_FREEDOM - len(strips)) * np.mean(along**2)
    freedom = min(len(strips) + max(len(along) - 1, 1), ENOUGH_FREEDOM)
    return float(strips.dot(strips) + of_along) / ENOUGH_FREEDOM, freedom


def slope_of(parts):
    # type: (list[Part]) -> Value
    """The rms slope between neighbouring points, from the finest scans."""
    parts, sums = finest(parts), []
    for part in parts:
        error = _variance_of_difference(part)
        unit = (part.variance / part.step**2) ** np.array([1, 2, 0])
        sums.append(np.append(part.difference, error) * unit)
    return _square_root(_pooled(parts, sums))


def resolves_slope(part):
    # type: (Part) -> bool
    """Whether a step twice as long would give about the same slope."""
    g = part.observed.acf
    # The ends of rows and of gaps tilt the ACF by as much as they falsify its first fall.
    tilt = g[0] - g[1] - part.difference / 2
    return bool((g[0] - g[2] - 2 * tilt) / (2 * part.difference) > (1 - _SLOPE_CHANGE) ** 2)


def _pooled_acf(parts):
    # type: (list[Part]) -> tuple[Array, Array]
    """The lags of the finest part, and the mean ACF at those lags."""
    curves = [(p.step * np.arange(len(p.observed.acf)), p.variance * p.observed.acf) for p in parts]
    lags = min(curves, key=lambda curve: curve[0][1])[0]
    acf = np.average([np.interp(lags, *c) for c in curves], 0, [part.weight for part in parts])
    return lags, acf


def resolving(parts, threshold):
    # type: (list[Part], float) -> list[Part]
    """The parts that T is taken from: all but those whose step is too coarse for it.

    Only the step decides. Choosing scans by their own T would favour those with the highest.
    """
    sharpest = finest(parts)
    lags, acf = _pooled_acf(sharpest)
    length = decay_length(lags, acf, threshold * acf[0]) or np.inf
    coarsest = max(length / MIN_PIXELS, _NEARLY_AS_FINE * sharpest[0].step)
    return [part for part in parts if part.step <= coarsest]


def length_of(parts, threshold):
    # type: (list[Part], float) -> Value
    """The lag at which the ACF falls to a share of G(0), from the scans that resolve it."""
    parts = resolving(parts, threshold)
    lags, acf = _pooled_acf(parts)
    length = decay_length(lags, acf, threshold * acf[0])
    if not length:
        raise AcfError("in the band, the ACF ends before it falls to %.3g of G(0)" % threshold)

    sums = []
    for part in parts:
        near = np.arange(min(int(length / part.step) + 2, len(part.observed.acf)))
        weights = np.maximum(1 - np.abs(near - length / part.step), 0.0) - threshold * (near == 0)
        sums.append(_weighted_sum(part, weights))
    # The slope is taken over a stretch, as the ACF of a profile is ragged from one lag to the next.
    reach = max(length / 4, lags[1] / 2)
    fall = -np.diff(np.interp([length - reach, length + reach], lags, acf))[0] / (2 * reach)
    return _derived(length, _pooled(parts, sums), 1 / max(fall * length, 1e-300))
