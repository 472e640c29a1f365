"""Pick, split and average points, in ways that give the mirrored result for mirrored data."""

from __future__ import division

import numpy as np

MYPY = False
if MYPY:
    from ..hints import Array


def spread(total, count):
    # type: (int, int) -> Array
    """About `count` evenly spread indices below `total`, or all of them."""
    if count >= total:
        return np.arange(total)
    half = ((np.arange((count + 1) // 2) + 0.5) * total / count).astype(int)
    return np.union1d(half, total - 1 - half)


def split(items, count):
    # type: (Array, int) -> list[Array]
    """Split the items into at most `count` consecutive runs of nearly equal length.

    An odd number of items gives an odd number of runs, so that the split is symmetric.
    """
    total = len(items)
    count = min(count - total % 2 * (1 - count % 2), total)
    half = (np.arange(count // 2 + 1) * total / count + 0.5).astype(int)
    return np.split(items, np.union1d(half, total - half)[1:-1])


def means(values, count):
    # type: (Array, int) -> Array
    """Rows averaged down to `count` points. A point on a border counts in part on each side."""
    n = values.shape[1]
    if count == n:
        return np.array(values)
    edges = np.arange(count + 1) * n / count
    at = np.minimum(edges.astype(int), n - 1)
    sums = np.cumsum(values, axis=1)[:, at] - (at + 1 - edges) * values[:, at]
    return np.asarray(np.diff(sums) * count / n)


def linear_bin_sums(values, width):
    # type: (Array, float) -> Array
    """Sum the values into bins at the indices 0, `width`, 2 `width`, and so on.

    Each value is divided between the two nearest bins, and the nearer bin gets the larger part.
    """
    cell, part = np.divmod(np.arange(len(values)) / width, 1)
    cell, size = cell.astype(int), int(cell[-1]) + 2
    return np.bincount(cell, values * (1 - part), size) + np.bincount(cell + 1, values * part, size)
