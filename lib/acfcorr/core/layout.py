"""The rows that an ACF was averaged over, as far as its bias depends on them."""

from __future__ import division

import numpy as np

from .expectation import loss_matrix, lost_products, series_bias
from .levelling import polynomial_basis
from .numerics.record import REQUIRED, Record

MYPY = False
if MYPY:
    from collections.abc import Callable

    from .hints import Array

# Rows longer than this many grid steps have so small an alpha that the series is exact enough.
GRID_POINTS = 1024


class Layout(Record):
    """For each row length, the `shares` of the pairs at each lag that such rows supply.

    `n_samples` is the harmonic mean of the lengths, because the bias goes as 1/N.
    """

    shares = REQUIRED  # type: dict[int, Array]
    n_terms, n_samples = 1, 1.0

    def average(self, of_length, lags):
        # type: (Callable[[int], Array], Array | slice) -> Array
        """The pooled value at `lags` of something that depends on the row length."""
        return np.asarray(sum(share[lags] * of_length(n) for n, share in self.shares.items()))


def layout_of(n_terms, pairs_by_length):
    # type: (int, list[tuple[int, Array]]) -> Layout
    """That of rows with these lengths and numbers of pairs."""
    total = np.sum([pairs for _, pairs in pairs_by_length], axis=0)
    shares = {}  # type: dict[int, Array]
    for length, pairs in pairs_by_length:
        shares[length] = shares.get(length, 0.0) + pairs / total
    mean = 1 / sum(float(share[0]) / n for n, share in shares.items())
    return Layout(n_terms=n_terms, shares=shares, n_samples=mean)


class GridBias(Record):
    """The bias of a smooth ACF that is sampled on a `grid`, every `step` pixels.

    The bias is smoother than the ACF, so a step of up to T/8 loses nothing, and the cost no longer
    grows with T or N. `bases` are those of the rows whose bias is exact, and `matrices` give it
    faster for the lags that a fit asks for again and again.
    """

    layout = REQUIRED  # type: Layout
    bases = matrices = REQUIRED  # type: dict[int, Array]
    grid = REQUIRED  # type: Array
    step = 1

    def of_length(self, acf, n_samples, count):
        # type: (Array, int, int) -> Array
        """The bias at the first `count` grid lags in rows of one length; `acf` is (..., grid)."""
        if n_samples in self.bases:
            n, matrix = self.bases[n_samples].shape[1], self.matrices[n_samples]
            fast = count <= len(matrix)
            bias = acf[..., :n].dot(matrix.T) if fast else lost_products(acf, self.bases[n_samples])
            bias *= n * self.step / n_samples / (n - np.arange(bias.shape[-1]))
        else:
            bias = series_bias(acf, n_samples / self.step, self.layout.n_terms)
        return bias.take(np.arange(count), axis=-1, mode="clip")

    def pooled(self, acf, count):
        # type: (Array, int) -> Array
        """The bias at the first `count` grid lags, averaged over the layout."""
        lags = slice(0, count * self.step, self.step)
        return self.layout.average(lambda n: self.of_length(acf, n, count), lags)


def grid_bias(layout, step, fast_lags=1):
    # type: (Layout, int, int) -> GridBias
    """That of a layout."""
    points = {n: max(int(round(n / step)), layout.n_terms + 1) for n in layout.shares}
    bases = {n: polynomial_basis(m, layout.n_terms) for n, m in points.items() if m <= GRID_POINTS}
    matrices = {}
    for n, basis in bases.items():
        backward, forward = np.hsplit(
            loss_matrix(basis, min(fast_lags, points[n])), [points[n] - 1]
        )
        forward[:, 1:] += backward[:, ::-1]
        matrices[n] = forward.copy()
    grid = step * np.arange(min(max(points.values()), GRID_POINTS), dtype=float)
    return GridBias(layout=layout, step=step, grid=grid, bases=bases, matrices=matrices)
