"""What gaps and earlier levelling take from a band.

Beside a gap, the mean line rests on fewer points, follows them more closely, and so removes more.
"""

from __future__ import division

import numpy as np

from ..acf import observe_scans
from ..correct.losses import MOST_TRUSTED_LOSS
from ..errors import AcfError
from ..expectation import distinct_rows, gap_pattern
from ..inversion import highest_alpha, invert
from ..numerics.fourier import lagged_sums
from ..numerics.sampling import linear_bin_sums, spread
from ..options import ONE_OVER_E
from ..prepare.earlier import leading_coefficients
from ..scan import Scan
from .filtering import filtered, weights_at

MYPY = False
if MYPY:
    from ..acf import Observed
    from ..hints import Array
    from ..models import Model
    from ..rows import Rows

# The loss is smooth, so it is found on a grid of _CELLS cells to a cut-off, in about _STRETCHES
# stretches of at most _LONGEST cells. The masked surfaces of the `band` benchmark show the bias
# that is left.
_CELLS, _STRETCHES, _LONGEST = 32, 32, 128

# This many polynomial terms after the levelled ones show how the lost terms vary from line to line.
_NEXT_TERMS = 3
# A loss of sigma below this share is no reason for a warning.
_HARMLESS = 0.02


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


def lost_across(heights, observed, degree):
    # type: (Array, Observed, int) -> tuple[Array, bool]
    """What the ACF of filtered lines lost when the lines across them were levelled to a degree.

    `observed` is the ACF of the filtered `heights`, and the loss is in its unit. The second result
    says whether the loss is small enough to rely on.

    Filtering along the lines leaves the crossing lines levelled. So the usual inversion of their
    ACF shows how much variance is missing.
    """
    n_lags = len(observed.acf)
    try:
        crossing = observe_scans([Scan(heights, None, "columns")], degree, None)
        restored = invert(crossing, ONE_OVER_E)
    except AcfError:
        return np.zeros(n_lags), False
    lost = max(restored.variance * crossing.scale / observed.scale - 1, 0.0)
    rows = crossing.scans[0].rows
    terms = leading_coefficients(rows, rows.usable, degree + 1 + _NEXT_TERMS)[:, degree + 1 :]
    sums = lagged_sums(terms.T).sum(axis=0) / np.arange(len(terms), 0, -1)
    shape = np.interp(np.arange(n_lags), np.arange(len(sums)), sums / sums[0])
    is_long = restored.length / crossing.n_samples <= highest_alpha(degree + 1)
    return lost * shape, is_long and lost <= MOST_TRUSTED_LOSS * (1 + lost)


def reaches_into_band(rows, degree, longest, shortest):
    # type: (Rows, int, float, float | None) -> bool
    """Whether the `rows` lost waves of a band when they were levelled to a degree.

    Each polynomial term takes more of a band than the one before. So the loss is at most about
    that which the next degree adds.
    """
    sigmas = []
    for trial in (degree, degree + 1):
        heights, unit, _ = filtered(rows, trial, longest, shortest)
        sigmas.append(unit * np.sqrt(np.nanmean(np.square(heights))))
    return bool(sigmas[1] < (1 - _HARMLESS) * sigmas[0])
