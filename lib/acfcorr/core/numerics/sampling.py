"""Take some of many points, in ways that give the same for their mirror image."""

from __future__ import division

import numpy as np

MYPY = False
if MYPY:
    from ..hints import Array


def spread(total, count):
    # type: (int, int) -> Array
    """About `count` evenly spread indices below `total`, or all of them."""
    count = min(count, total)
    half = ((np.arange((count + 1) // 2) + 0.5) * total / count).astype(int)
    return np.union1d(half, total - 1 - half)


def split(items, count):
    # type: (Array, int) -> list[Array]
    """At most `count` runs of nearly equal length. An odd number of items has an odd number."""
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
    """Sums at multiples of `width`, to which each value gives by how near it lies."""
    cell, part = np.divmod(np.arange(len(values)) / width, 1)
    cell, size = cell.astype(int), int(cell[-1]) + 2
    return np.bincount(cell, values * (1 - part), size) + np.bincount(cell + 1, values * part, size)
