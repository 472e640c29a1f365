"""The extra roughness that the filter removes from rows with gaps.

Beside a gap, the mean line rests on fewer points, follows them more closely, and so removes more.
"""

from __future__ import division

import numpy as np

from ..fitting.gaps import distinct_rows, gap_pattern
from ..numerics.sampling import linear_bin_sums, spread
from .gaussian import weights_at

MYPY = False
if MYPY:
    from ..hints import Array
    from ..models import Model
    from ..rows import Rows

# The loss is smooth, so it is found on a grid of _CELLS cells to a cut-off, in about _STRETCHES
# stretches of at most _LONGEST cells. The masked surfaces of the `band` benchmark show the bias
# that is left.
_CELLS, _STRETCHES, _LONGEST = 32, 32, 128


def _lost_to_mean_line(weights, covariance, longest):
    # type: (Array, Array, float) -> Array
    """What subtracting the mean line removes from the ACF, at each lag in cells.

    `weights` [row, cell] is the valid share of each cell, and `covariance` is that between the
    heights of the cells. The cut-off `longest` is in cells.
    """
    cells = np.arange(len(covariance))
    weights, counts = distinct_rows(weights)
    lags = np.abs(cells[:, np.newaxis] - cells)
    mean = weights_at(lags, longest) * weights[:, np.newaxis]
    mean /= mean.sum(axis=2, keepdims=True) + 1e-30
    shared = np.matmul(mean, covariance)
    lost = 2 * shared - np.matmul(shared, np.swapaxes(mean, 1, 2))
    used = weights * (np.minimum(cells, cells[::-1]) + 0.5 >= longest / 2)
    counted = used * counts[:, np.newaxis]
    products, pairs = np.einsum("ri,rij,rj->ij", counted, lost, used), counted.T.dot(used)
    return np.bincount(lags.ravel(), products.ravel()) / (
        np.bincount(lags.ravel(), pairs.ravel()) + 1e-9
    )


def lost_to_gaps(rows, longest, model, n_lags):
    # type: (Rows, float, Model, int) -> Array
    """How much more the filter removes from the ACF of these `rows` than from complete rows.

    The result is for a surface with this `model`, as a share of the variance that is left.
    """
    count = min(rows.n_samples, int(rows.n_samples * _CELLS / longest))
    width, size = rows.n_samples / count, min(count, _LONGEST)
    starts = spread(count - size + 1, min(count // size, _STRETCHES))
    pattern = gap_pattern(rows, count)
    stretches = pattern[spread(len(pattern), _STRETCHES // len(starts) + 1)]
    stretches = stretches[:, starts[:, np.newaxis] + np.arange(size)].reshape(-1, size)
    true = model.acf(np.arange(int(size * width) + 1))
    true[0] += max(model.noise, 0.0)
    of_cells = linear_bin_sums(true, width) / width
    of_cells[0] = 2 * of_cells[0] - true[0] / width
    covariance = of_cells[np.abs(np.arange(size)[:, np.newaxis] - np.arange(size))]
    gappy, complete = (
        _lost_to_mean_line(w, covariance, longest / width) for w in (stretches, np.ones((1, size)))
    )
    excess = np.interp(np.arange(n_lags) / width, np.arange(size), gappy - complete)
    return np.asarray(excess / max(true[0] - gappy[0], 2 * abs(excess[0]), 1e-300))
