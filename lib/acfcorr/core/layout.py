"""The lengths of the rows that an ACF was averaged over, and the bias that follows from them."""

from __future__ import division

import numpy as np

from .expectation import ExactBias, loss_matrix, series_bias, series_coefficients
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
        """The mean of `of_length(n)` over the row lengths n, weighted by their pairs at `lags`."""
        return np.asarray(sum(share[lags] * of_length(n) for n, share in self.shares.items()))


class GridBias(object):
    """The bias of a smooth ACF that is sampled every `step` pixels.

    The bias is smoother than the ACF, so a step of up to T/8 loses nothing, and the cost no longer
    grows with T or N. A fit asks for the first `fast_lags` lags many times, so their bias is
    computed with a stored matrix.
    """

    def __init__(self, layout, step, fast_lags=0):
        # type: (Layout, int, int) -> None
        self._layout, self.step, self._fast_lags = layout, step, fast_lags
        self._points = {n: max(int(round(n / step)), layout.n_terms + 1) for n in layout.shares}
        self.grid = step * np.arange(min(max(self._points.values()), GRID_POINTS), dtype=float)
        self._matrices = {}  # type: dict[int, Array]

    def _matrix(self, n_samples):
        # type: (int) -> Array
        """[true lag, fast lag]: the matrix that turns a true ACF on the grid into its bias."""
        n, n_terms = self._points[n_samples], self._layout.n_terms
        lags = np.arange(min(self._fast_lags, n), dtype=float)
        if n > GRID_POINTS:
            a, b, c = series_coefficients(lags, n_samples / self.step, n_terms)
            u = np.arange(GRID_POINTS)[:, np.newaxis]
            return np.asarray((a - b * u - c * np.maximum(lags - u, 0)) / (1 + (u == 0)))
        both = loss_matrix(polynomial_basis(n, n_terms), len(lags))
        both[:, n:] += both[:, n - 2 :: -1]
        return np.asarray(both[:, n - 1 :].T * (n * self.step / n_samples / (n - lags)))

    def of_length(self, acf, n_samples, count):
        # type: (Array, int, int) -> Array
        """The bias at the first `count` grid lags in rows of one length; `acf` is (..., grid)."""
        n, n_terms = self._points[n_samples], self._layout.n_terms
        if count <= self._fast_lags:
            if n_samples not in self._matrices:
                self._matrices[n_samples] = self._matrix(n_samples)
            bias = acf[..., :n].dot(self._matrices[n_samples])
        elif n > GRID_POINTS:
            bias = series_bias(acf, n_samples / self.step, n_terms)
        else:
            bias = ExactBias(polynomial_basis(n, n_terms)).products(acf)
            bias *= n * self.step / n_samples / (n - np.arange(n))
        return bias.take(np.arange(count), axis=-1, mode="clip")

    def pooled(self, acf, count):
        # type: (Array, int) -> Array
        """The bias at the first `count` grid lags, averaged over the layout."""
        lags = slice(0, count * self.step, self.step)
        return self._layout.average(lambda n: self.of_length(acf, n, count), lags)
