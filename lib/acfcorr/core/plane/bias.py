"""What levelling takes from the two-dimensional ACF, in expectation.

Two rows ky apart have the cross-covariance C[m, m + k] = G(k, ky), and P C P after levelling. On
a turned surface C is not symmetric, so the lags of both signs count.
"""

from __future__ import division

import numpy as np

from ..fitting.gaps import gap_excess, gap_pattern
from ..levelling import polynomial_basis
from ..models import Model

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows

# The bias varies on the scale of the line, so a line of this many points stands in for any longer
# one. The test against the dense expectation holds the difference under 1 % of the bias.
_POINTS = 128


def bias_matrix(n_samples, n_terms):
    # type: (int, int) -> Array
    """[k, u]: what the ACF at lag k loses for a true ACF of 1 at lag u alone; |k|, |u| < N.

    With H = Q Q', the loss is H C + C H - H C H. The first two have the same diagonal sums.
    """
    n, basis = n_samples, polynomial_basis(n_samples, n_terms)
    lags, m = np.arange(1 - n, n), np.arange(n)
    padded = np.zeros((n, 3 * n))
    padded[:, n : 2 * n] = basis.T.dot(basis)
    # running[d, j] is the sum of H[m, m + d] over m < j, for |d| < 2 N.
    running = np.zeros((4 * n - 1, n + 1))
    running[n : 3 * n - 1, 1:] = np.cumsum(padded[m, n + m + lags[:, np.newaxis]], axis=1)
    k = lags[:, np.newaxis]
    d = k - lags + 2 * n - 1
    once = running[d, np.minimum(n, n - k)] - running[d, np.maximum(0, -k)]
    overlaps = np.array([np.correlate(a, b, "full") for a in basis for b in basis])
    return np.asarray((2 * once - overlaps.T.dot(overlaps)) / (n - np.abs(k)))


def interpolation(places, count):
    # type: (Array, int) -> Array
    """The matrix that interpolates `count` values, with lag 0 in their middle, at `places`."""
    places = np.clip(places + count // 2, 0, count - 1)
    return np.asarray(np.maximum(1 - np.abs(places[:, np.newaxis] - np.arange(count)), 0.0))


def gap_gain(rows, degree, length, exponent):
    # type: (Rows, int, float, float) -> float
    """How many times more variance these rows lose than complete ones, for a model ACF."""
    if not rows.has_gaps:
        return 1.0
    n = rows.n_samples
    # The gain hardly depends on a length that is far below that of the row.
    length = max(length, n / _POINTS)
    model = Model(np.array([0.0, np.log(length), exponent]))
    step = max(1, int(min(length / 2, n / 64)))
    excess = gap_excess(gap_pattern(rows, n // step), n, degree + 1, model, 1)[0]
    lags = np.arange(-(n // 2), n // 2 + 1, step)
    lost = LineBias(n, degree, lags).of(model.acf(np.abs(lags)))
    return float(1 + excess / np.interp(0, lags, lost))


class LineBias(object):
    """The bias of lines of `n_samples` points, for ACFs that are sampled at evenly spaced `lags`.

    `gain` scales it for gaps.
    """

    def __init__(self, n_samples, degree, lags, gain=1.0):
        # type: (int, int, Array, float) -> None
        points = min(n_samples, _POINTS)
        matrix, scale = bias_matrix(points, degree + 1), points / n_samples
        weights = interpolation(scale * lags, len(matrix))
        used = np.flatnonzero(weights.any(axis=0))
        self._weights = weights[:, used]
        self._matrix = gain * scale * (lags[1] - lags[0]) * matrix[np.ix_(used, used)]

    def of(self, acf):
        # type: (Array) -> Array
        """The bias at the same lags, for true ACFs (..., lag) that are zero beyond them."""
        return np.asarray(acf.dot(self._weights).dot(self._matrix.T).dot(self._weights.T))
