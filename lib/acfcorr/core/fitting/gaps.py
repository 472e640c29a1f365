"""Rows with gaps lose more to levelling. This finds the excess, so that it can be put back."""

from __future__ import division

import numpy as np

from ..expectation import ExactBias
from ..layout import GRID_POINTS
from ..levelling import Leveller
from ..models import LOG_LENGTH, LOG_VARIANCE
from ..numerics.sampling import means
from .weighted import WeightedFitter

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from ..hints import Array
    from ..measure.stage import Observed
    from ..models import Model
    from ..rows import Rows

# Enough rows and steps to keep the bias of the masks in the `conditions` benchmark under 1 %.
_SAMPLE_ROWS, _STEPS_IN_T = 64, 4
# Bounds the memory that `speed` measures.
_CHUNK_POINTS = 16000


def gap_pattern(rows, count):
    # type: (Rows, int) -> Array
    """The valid share of each of `count` stretches, in a sample of the rows."""
    blocks = rows.blocks(rows.sample(_SAMPLE_ROWS))
    return np.concatenate(
        [np.ones((len(z), count)) if w is None else means(w, count) for z, w in blocks]
    )


def gappy_bases(pattern, n_terms):
    # type: (Array, int) -> Iterator[tuple[Array, Array]]
    """A few rows at a time: their own orthonormal polynomials, and their weights."""
    leveller, size = (
        Leveller(pattern.shape[1], n_terms),
        _CHUNK_POINTS // pattern[0].size // n_terms,
    )
    for weights in np.split(pattern, range(size + 1, len(pattern), size + 1)):
        yield leveller.bases(weights), weights


def gap_excess(pattern, n_samples, n_terms, model, n_lags):
    # type: (Array, int, int, Model, int) -> Array
    """The exact bias of rows with a pattern of gaps, less that of complete ones."""
    count = pattern.shape[1]
    grid = np.arange(count) * n_samples / count
    true, biases = model.acf(grid), []
    for rows in (pattern, np.ones((1, count))):
        operators = [ExactBias(*part) for part in gappy_bases(rows, n_terms)]
        lost = sum(bias.products(true).sum(axis=0) for bias in operators)
        biases.append(lost / np.maximum(sum(bias.pairs().sum(axis=0) for bias in operators), 1e-6))
    return np.interp(np.arange(n_lags), grid, biases[0] - biases[1])


def pooled(excesses, observed):
    # type: (Array, Observed) -> Array
    """What the pooled ACF has lost, if each scan's has lost so much."""
    pairs = [scan.pairs[: len(observed.acf)] for scan in observed.scans]
    return np.asarray(np.average(excesses, axis=0, weights=pairs)) if pairs else 0 * observed.acf


def lost_to_gaps(observed):
    # type: (Observed) -> tuple[Array, Array]
    """Each scan's excess [scan, lag], and how its logarithm changes with the ACF.

    It depends on the true ACF, so it is iterated with a model fit. It is a small part of the bias,
    so the model need only be roughly right.
    """
    scans, n_lags = observed.scans, len(observed.acf)
    excesses, total = np.zeros((len(scans), n_lags)), np.zeros(n_lags)
    if not any(scan.rows.has_gaps for scan in scans):
        return excesses, np.zeros(0)
    fit, patterns = WeightedFitter(observed).rough_fit(), {}
    for i, scan in enumerate(scans):
        n = scan.n_samples
        step = max(min(fit.length / _STEPS_IN_T, n / 64), min(n // GRID_POINTS, fit.length), 1)
        if scan.rows.has_gaps:
            patterns[i] = gap_pattern(scan.rows, n // int(step))
    for _ in range(10):
        for i, pattern in patterns.items():
            excesses[i] = gap_excess(pattern, scans[i].n_samples, observed.n_terms, fit, n_lags)
        previous, total = total, pooled(excesses, observed)
        if abs(total[0] - previous[0]) < 0.005:
            break
        fit = WeightedFitter(observed.with_acf(observed.acf + total)).rough_fit()
    # The excess is close to proportional to sigma^2 T.
    return excesses, fit.gradient()[[LOG_VARIANCE, LOG_LENGTH]].sum(axis=0)
