"""Rows with gaps lose more to levelling. This finds the excess, so that it can be put back."""

from __future__ import division

import numpy as np

from ..expectation import ExactBias
from ..layout import GRID_POINTS
from ..levelling import Leveller
from ..models import LOG_LENGTH, LOG_VARIANCE
from ..numerics.fourier import lagged_sums
from ..numerics.sampling import means
from .weighted import rough_fit

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from ..hints import Array
    from ..measure.stage import Observed
    from ..rows import Rows

# Enough rows and steps to keep the bias of the masks in the `conditions` benchmark under 1 %.
_SAMPLE_ROWS, _STEPS_IN_T = 64, 4
# Bounds the memory that `speed` measures.
_CHUNK_POINTS = 16000


def gap_pattern(rows, count):
    # type: (Rows, int) -> Array
    """[row, stretch]: the share of valid points in `count` stretches, for a sample of the rows."""
    blocks = rows.blocks(rows.sample(_SAMPLE_ROWS))
    return np.concatenate(
        [np.ones((len(z), count)) if w is None else means(w, count) for z, w in blocks]
    )


def distinct_rows(pattern):
    # type: (Array) -> tuple[Array, Array]
    """Return a pattern of gaps with one row for all its complete ones, and what each row counts.

    Dust leaves most rows complete, and these all lose the same.
    """
    is_complete = (pattern > 1 - 1e-9).all(axis=1)
    gappy, complete = pattern[~is_complete], pattern[is_complete]
    counts = [1] * len(gappy) + [len(complete)] * len(complete[:1])
    return np.concatenate([gappy, complete[:1]]), np.array(counts, dtype=float)


def gappy_rows(pattern, n_terms):
    # type: (Array, int) -> Iterator[ExactBias]
    """Yield an ExactBias for a few rows of a gap `pattern` at a time, to limit the memory.

    Each row has its own orthonormal polynomials.
    """
    size = _CHUNK_POINTS // pattern[0].size // n_terms + 1
    leveller = Leveller(pattern.shape[1], n_terms)
    for weights in np.split(pattern, range(size, len(pattern), size)):
        yield ExactBias(leveller.bases(weights), weights)


def gappy_bias(pattern, n_terms, true):
    # type: (Array, int, Array) -> Array
    """The exact bias of rows with a pattern of gaps, for a true ACF at their points."""
    distinct, counts = distinct_rows(pattern)
    lost = counts.dot(
        np.concatenate([rows.products(true) for rows in gappy_rows(distinct, n_terms)])
    )
    return np.asarray(lost / np.maximum(lagged_sums(pattern).sum(axis=0), 1e-6))


def pooled(excesses, observed):
    # type: (Array, Observed) -> Array
    """What the pooled ACF has lost, given each scan's loss in `excesses` [scan, lag]."""
    pairs = [scan.pairs[: len(observed.acf)] for scan in observed.scans]
    return np.asarray(np.average(excesses, axis=0, weights=pairs)) if pairs else 0 * observed.acf


def lost_to_gaps(observed):
    # type: (Observed) -> tuple[Array, Array]
    """How much more each scan's ACF lost to levelling than that of complete rows would have.

    Returns this excess [scan, lag], and the gradient of its logarithm with respect to the ACF.

    The excess depends on the true ACF, so it is iterated with a model fit. It is a small part of
    the bias, so the model need only be roughly right.
    """
    scans, n_lags = observed.scans, len(observed.acf)
    excesses, total = np.zeros((len(scans), n_lags)), np.zeros(n_lags)
    if not any(scan.rows.has_gaps for scan in scans):
        return excesses, np.zeros(0)
    fit, patterns = rough_fit(observed), {}
    for i, scan in enumerate(scans):
        n = scan.n_samples
        step = max(min(fit.length / _STEPS_IN_T, n / 64), min(n // GRID_POINTS, fit.length), 1)
        if scan.rows.has_gaps:
            patterns[i] = gap_pattern(scan.rows, n // int(step))
    for _ in range(10):
        for i, pattern in patterns.items():
            grid = np.arange(pattern.shape[1]) * scans[i].n_samples / pattern.shape[1]
            gappy, complete = (
                gappy_bias(p, observed.n_terms, fit.acf(grid)) for p in (pattern, pattern[:1] ** 0)
            )
            excesses[i] = np.interp(np.arange(n_lags), grid, gappy - complete)
        previous, total = total, pooled(excesses, observed)
        if abs(total[0] - previous[0]) < 0.005:
            break
        fit = rough_fit(observed.with_acf(observed.acf + total))
    # The excess is close to proportional to sigma^2 T.
    return excesses, fit.gradient()[[LOG_VARIANCE, LOG_LENGTH]].sum(axis=0)
