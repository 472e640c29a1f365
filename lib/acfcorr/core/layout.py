"""The rows that an ACF was averaged over, as far as its bias depends on them."""

from __future__ import division

import numpy as np

from .expectation import ExactBias, series_bias
from .levelling import polynomial_basis

MYPY = False
if MYPY:
    from collections.abc import Callable

    from .hints import Array

# Rows longer than this many grid steps have so small an alpha that the series is exact enough.
GRID_POINTS = 1024


class Layout(object):
    """Row lengths, and the share of the pairs at each lag that rows of each length supply."""

    def __init__(self, n_terms, pairs_by_length):
        # type: (int, list[tuple[int, Array]]) -> None
        self.n_terms = n_terms
        total = np.sum([pairs for _, pairs in pairs_by_length], axis=0)
        self.shares = {}  # type: dict[int, Array]
        for length, pairs in pairs_by_length:
            self.shares[length] = self.shares.get(length, 0.0) + pairs / total
        # The harmonic mean, because the bias goes as 1/N.
        self.n_samples = 1 / sum(float(share[0]) / n for n, share in self.shares.items())

    def average(self, of_length, lags):
        # type: (Callable[[int], Array], Array | slice) -> Array
        """The pooled value at `lags` of something that depends on the row length."""
        return np.asarray(sum(share[lags] * of_length(n) for n, share in self.shares.items()))


class GridBias(object):
    """The bias of a smooth ACF that is sampled every `step` pixels.

    The bias is smoother than the ACF, so a step of up to T/8 loses nothing, and the cost no longer
    grows with T or N.
    """

    def __init__(self, layout, step):
        # type: (Layout, int) -> None
        self._layout, self.step = layout, step
        points = {n: max(int(round(n / step)), layout.n_terms + 1) for n in layout.shares}
        self._exact = {
            n: ExactBias(polynomial_basis(count, layout.n_terms))
            for n, count in points.items()
            if count <= GRID_POINTS
        }
        self.grid = step * np.arange(min(max(points.values()), GRID_POINTS), dtype=float)

    def of_length(self, acf, n_samples, count):
        # type: (Array, int, int) -> Array
        """The bias at the first `count` grid lags in rows of one length; `acf` is (..., grid)."""
        exact = self._exact.get(n_samples)
        if exact is None:
            bias = series_bias(acf, n_samples / self.step, self._layout.n_terms)
        else:
            n = exact.n_samples
            bias = exact.products(acf) * (n * self.step / n_samples / (n - np.arange(n)))
        return bias[..., np.minimum(np.arange(count), bias.shape[-1] - 1)]

    def pooled(self, acf, count):
        # type: (Array, int) -> Array
        """The bias at the first `count` grid lags, averaged over the layout."""
        lags = slice(0, count * self.step, self.step)
        return self._layout.average(lambda n: self.of_length(acf, n, count), lags)
