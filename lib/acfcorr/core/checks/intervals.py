"""95 % intervals for sigma and T, from the first-order effect of the ACF's sampling error."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc, stdtrit

from ..acf import FEW_ROWS
from ..correct.selection import COARSE_RIDGE
from ..covariance import model_covariance
from ..errors import AcfError
from ..inversion import invert
from ..models import NOISE
from ..numerics.precision import Precision
from ..numerics.record import Record
from ..numerics.sampling import linear_bin_sums
from ..warning import JUDGED

MYPY = False
if MYPY:
    from typing import Any

    from ..acf import Observed
    from ..correct.stage import Correction
    from ..fitting import WeightedFit
    from ..hints import Array, Interval
    from ..models import Estimate
    from ..options import Options

# Where the strips give fewer degrees of freedom than this, the theory makes up the rest. Set
# by the coverage for 40 rows in the `conditions` benchmark.
ENOUGH_FREEDOM = 8
# The theory is quadratic in its lags; more than this changed no interval.
_THEORY_LAGS = 96
# A scan cannot exclude a long tail of the ACF. The area under that tail, in units of sigma^2 T, is
# taken as this over the exponent of the best model. It is the least that covers the real scans of
# `tiles` and the two scales of `outside`.
_UNSEEN_AREA = 1.25
# A model with a lower exponent is mostly extrapolation.
_LOWEST_EXPONENT = 0.6
# An interval whose ends differ by more than this factor gives no information.
_WIDEST = 400.0


class Intervals(Record):
    """The 95 % intervals of `sigma` and `T` in the caller's units. Each may be None.

    note       How the intervals were obtained, or why there are none.
    precision  The Precision of sigma and of T, by name.
    """

    sigma = T = None  # type: Interval | None
    note, precision = "", {}  # type: str, dict[str, Precision]


def interval_or_none(low, high):
    # type: (float, float) -> Interval | None
    """The interval (low, high), or None if it is too wide to give any information."""
    return (float(low), float(high)) if high < _WIDEST * low else None


def _padded(gradient, n_lags):
    # type: (Array, int) -> Array
    """The rows of a gradient, extended with zeros to `n_lags` lags."""
    result = np.zeros((len(gradient), n_lags))
    result[:, : gradient.shape[1]] = gradient
    return result


def _centre(estimate, observed, pilot, threshold):
    # type: (Estimate, Observed, WeightedFit, float) -> tuple[Array, Array]
    """log sigma and log T at the middle of the intervals, and their gradients for the ACF.

    Inversion drops the ACF beyond its cut-off, so it stays low on surfaces with a long tail. That
    bias is measured by inverting the noise-free pilot model with the same cut-off.
    """
    if estimate.method != "inversion" or pilot.length < 1 or pilot.variance < 0.02:
        return estimate.logs(), estimate.gradient
    true_logs, chain = pilot.logs(threshold)
    if observed.independent_rows < FEW_ROWS:
        # The ACF is too ragged for its local slope to say how precise T is.
        return true_logs, chain.dot(pilot.gradient()[:NOISE])
    expected = pilot.expected(len(observed.acf))
    try:
        seen = invert(observed.with_acf(expected[0]).replace(cutoff=estimate.count - 1), threshold)
    except AcfError:
        return estimate.logs(), estimate.gradient
    by_parameters = chain - seen.gradient.dot(expected[:NOISE, : seen.gradient.shape[1]].T)
    by_acf = by_parameters.dot(pilot.gradient()[:NOISE])
    n_lags = max(by_acf.shape[1], estimate.gradient.shape[1])
    gradient = _padded(estimate.gradient, n_lags) + _padded(by_acf, n_lags)
    return estimate.logs() + true_logs - seen.logs(), gradient


def _theory_variance(gradient, observed, pilot):
    # type: (Array, Observed, WeightedFit) -> Array
    """The variance of each gradient . ACF if the heights are Gaussian with the pilot's ACF."""
    step, n_lags = pilot.bias.step, gradient.shape[1]
    step *= 1 + n_lags // (step * _THEORY_LAGS)
    count = (n_lags - 1) // step + 1 + (step > 1)
    coarse = np.array([linear_bin_sums(row, step)[:count] for row in gradient])
    covariance = model_covariance(observed, pilot, step, count)
    return np.asarray(np.maximum(np.einsum("ik,kl,il->i", coarse, covariance, coarse), 0.0))


def _by_raw_acf(gradient, correction):
    # type: (Array, Correction) -> Array
    """Convert gradients to be with respect to the ACF before the loss to gaps was added back."""
    feedback, excess = correction.feedback, correction.of_gaps
    result = _padded(gradient, max(gradient.shape[1], len(feedback)))
    gain = 1 / max(1 - feedback.dot(excess[: len(feedback)]), 0.2)
    result[:, : len(feedback)] += gain * np.outer(
        gradient.dot(excess[: gradient.shape[1]]), feedback
    )
    return result


def _scatter_between(gradient, correction, pilot):
    # type: (Array, Correction, WeightedFit) -> tuple[Array, float]
    """The weighted variance of the scans' log sigma and log T, and the sum of squared weights."""
    n_lags, bias, observed = gradient.shape[1], pilot.bias, correction.observed
    true, count = pilot.acf(bias.grid), n_lags // bias.step + 2
    pairs = np.array([scan.pairs[:n_lags] for scan in observed.scans])
    curves = correction.excesses[:, :n_lags].copy()
    for curve, scan, own_pairs in zip(curves, observed.scans, pairs):
        lost = bias.of_length(true, scan.n_samples, count)
        curve += np.interp(np.arange(n_lags), bias.step * np.arange(count), lost)
        curve += scan.products[:n_lags] / np.maximum(own_pairs, 1) / observed.scale
    shares = pairs / pairs.sum(axis=0)
    offsets, weights = (curves - np.sum(shares * curves, axis=0)).dot(gradient.T), shares[:, 0]
    return weights.dot((offsets - weights.dot(offsets)) ** 2), float(weights.dot(weights))


def with_scatter_between(variance, freedom, between, squares, n_scans):
    # type: (Any, Any, Any, float, int) -> tuple[Any, Any, float]
    """Add to a sampling variance what pooled scans differ in beyond sampling (a random effect).

    variance  The sampling variance of the pooled value, with `freedom` degrees of freedom.
    between   The weighted variance of the values of the single scans.
    squares   The sum of the squared weights of the scans.

    Returns the total variance, its degrees of freedom, and the probability that sampling alone
    gives so much scatter. For an array of values, that probability is the lowest among them.
    """
    others = n_scans - 1
    chance = float(np.min(fdtrc(others, freedom, between / others / variance)))
    extra = np.maximum(between - others * variance, 0) * squares / (1 - squares)
    total = variance + extra
    return total, total**2 / (variance**2 / freedom + extra**2 / others), chance


def _unseen_tail(lost, exponent, threshold):
    # type: (float, float, float) -> Array
    """How much higher log sigma and log T are if levelling hid a tail of the ACF.

    `lost` is alpha times the number of terms. Levelling lowers the whole ACF by twice that times
    the area under it, in units of sigma^2 T. A sharp peak goes with a long tail, and with a flat
    ACF at T, which then moves further.
    """
    p = max(exponent, _LOWEST_EXPONENT)
    lowered = 2 * lost * _UNSEEN_AREA / p
    return lowered * np.array([0.5, (1 - threshold) / (threshold * -np.log(threshold) * p)])


def intervals_of(correction, dx, options):
    # type: (Correction, float, Options) -> Intervals
    """The 95 % intervals of a corrected sigma and T.

    They come from the scatter between strips of rows, or from theory if there are few independent
    rows. For pooled scans they include the scatter between scans.
    """
    basis, observed, pilot = correction.basis, correction.observed, correction.pilot
    if options.method == "auto" and observed.independent_rows < FEW_ROWS:
        # So few rows cannot confirm the fine detail of a model.
        pilot = pilot.refitted(COARSE_RIDGE)
    middle, gradient = _centre(basis, observed, pilot, options.threshold)
    gradient, parts = _by_raw_acf(gradient, correction), observed.scan_errors
    count = sum(map(len, parts)) if all(map(len, parts)) else 0
    effects = [part[:, : gradient.shape[1]].dot(gradient.T) for part in parts if count]
    variance = sum(np.mean(effect**2, axis=0) for effect in effects) + np.full(2, 1e-100)
    freedom, note = np.full(2, float(count)), "From the scatter between strips of rows."
    from_theory = max(1 - count / ENOUGH_FREEDOM, 0.0)
    if from_theory:
        variance += from_theory * (_theory_variance(gradient, observed, pilot) - variance) + 1e-100
        # The theory rests on fitted parameters, so it is not exact either.
        freedom[:] = ENOUGH_FREEDOM * (1 + 2 * from_theory)
        note = "Partly from" if count else "From"
        note += " the model, for Gaussian heights: there are few independent rows."

    sampling = np.sqrt(variance), freedom
    if len(observed.scans) > 1:
        between, squares = _scatter_between(gradient, correction, pilot)
        count = len(observed.scans)
        variance, freedom, _ = with_scatter_between(variance, freedom, between, squares, count)
        note += " The scatter between scans is included."

    half = stdtrit(freedom, 0.975) * np.sqrt(variance)
    values = [basis.logs(), correction.estimate.logs()]
    # In theory the variance grows with T, so a T that came out low understates it.
    above = half * (1 + from_theory * half[1] / 3)
    low = np.minimum(middle - half, np.min(values, axis=0) - half / 4)
    high = np.maximum(middle + above, np.max(values, axis=0) + half / 4)
    tail = np.zeros(2)
    if basis.method == "standard":
        note += " They leave out the levelling bias, as this method does."
    elif basis.model is not None:
        note += " They hold as far as the model does."
    elif options.method == "auto":
        note += " They allow for an unseen tail."
        lost = observed.n_terms * basis.length / observed.n_samples
        tail = _unseen_tail(lost, pilot.exponent, options.threshold)
    else:
        note += " They hold if the ACF has no unseen tail."
    sigma, length = map(interval_or_none, *np.exp([low, high + tail]) * [correction.raw_sigma, dx])
    if not (sigma and length):
        note = "There is none where the data leave the value open by orders of magnitude."
    shortfall = middle - values[1] if correction.estimate.method == "inversion" else np.zeros(2)
    precision = {
        name: Precision(error=own[0], freedom=own[1], allowance=own[2], shortfall=own[3])
        for name, own in zip(JUDGED, np.transpose(sampling + (tail, shortfall)).tolist())
    }
    return Intervals(sigma=sigma, T=length, note=note, precision=precision)
