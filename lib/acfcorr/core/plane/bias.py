"""What levelling takes from the two-dimensional ACF, in expectation.

Two rows ky apart have the cross-covariance C[m, m + k] = G(k, ky), and P C P after levelling. On
a turned surface C is not symmetric, so the lags of both signs count.
"""

from __future__ import division

import numpy as np

from ..expectation import loss_matrix
from ..fitting.gaps import gap_pattern, gappy_bias
from ..levelling import polynomial_basis
from ..models import correlation

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows

# The bias varies on the scale of the line, so a line of this many points stands in for any longer
# one. The test against the dense expectation holds the difference under 1 % of the bias.
_POINTS = 128


def interpolation(places, count):
    # type: (Array, int) -> Array
    """The matrix that interpolates `count` values, with lag 0 in their middle, at `places`."""
    places = np.clip(places + count // 2, 0, count - 1)
    return np.asarray(np.maximum(1 - np.abs(places[:, np.newaxis] - np.arange(count)), 0.0))


def line_bias(n_samples, degree, lags):
    # type: (int, int, Array) -> Array
    """[k, u]: the bias at lags[k] for a true ACF of 1 at lags[u]. The `lags` are evenly spaced."""
    points = min(n_samples, _POINTS)
    half = loss_matrix(polynomial_basis(points, degree + 1), points)
    half /= (points - np.arange(points))[:, np.newaxis]
    weights = interpolation(points / n_samples * lags, 2 * points - 1)
    matrix = weights.dot(np.vstack([half[:0:-1, ::-1], half])).dot(weights.T)
    return np.asarray(points / n_samples * (lags[1] - lags[0]) * matrix)


def gap_gain(rows, degree, length, exponent):
    # type: (Rows, int, float, float) -> float
    """How many times more variance these rows lose than complete ones, for a model ACF."""
    if not rows.has_gaps:
        return 1.0
    n = rows.n_samples
    # The gain hardly depends on a length that is far below that of the row.
    length = max(length, n / _POINTS)
    pattern = gap_pattern(rows, n // max(1, int(min(length / 2, n / 64))))
    true = correlation(np.arange(pattern.shape[1]) * n / pattern.shape[1] / length, exponent)
    gappy, complete = (gappy_bias(p, degree + 1, true)[0] for p in (pattern, pattern[:1] ** 0))
    return float(gappy / complete)
