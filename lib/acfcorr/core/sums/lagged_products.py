"""Level rows and sum their lagged products, in one pass over the heights."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..levelling import Leveller
from ..numerics.fourier import fast_length, packed_irfft, packed_rfft
from ..numerics.parallel import map_in_shares
from ..numerics.record import REQUIRED, Record

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..rows import Rows


class NotFinite(Exception):
    """Rows that were taken to be complete hold a NaN or an infinity."""


class _StripSummer(object):
    """Sums one strip at a time, in blocks of rows that stay in the cache."""

    def __init__(self, rows, degree, n_lags, frequencies):
        # type: (Rows, int, int, Sequence[float] | Array) -> None
        n = rows.n_samples
        self._rows, self._n_lags = rows, min(n_lags, n)
        # Padding by the longest lag is enough to keep the circular products apart.
        self._length = length = fast_length(n + self._n_lags - 1)
        self._leveller = Leveller(n, degree + 1)
        self._buffer = np.empty((rows.block_size(), length))
        bins = np.unique(np.clip(np.rint(length * np.array(frequencies)), 1, length // 2 - 1))
        self._kept = (2 * bins.astype(int)[:, np.newaxis] + [-1, 0]).ravel()

    def _lagged(self, squares):
        # type: (Array) -> Array
        squares[1:-1:2] += squares[2::2]
        squares[2::2] = 0.0
        return packed_irfft(squares)[: self._n_lags].copy()

    def __call__(self, strip):
        # type: (Array) -> tuple[Array, ...]
        n, complete = self._rows.n_samples, 0
        power, gap_power = np.zeros((2, self._length))
        coefficients, kept, peaks = [], [], []
        for values, weights in self._rows.blocks(strip):
            block = self._buffer[: len(values)]
            removed, polynomial = self._leveller.fit(values, weights)
            self._leveller.subtract(values, polynomial, block[:, :n])
            block[:, n:] = 0.0
            if weights is not None:
                block[:, :n] *= weights
            peaks.append(np.maximum(block.max(axis=1), -block.min(axis=1)))
            spectra = packed_rfft(block)
            power += np.einsum("ij,ij->j", spectra, spectra)
            coefficients.append(removed)
            kept.append(spectra.take(self._kept, axis=1))
            gappy = values[:0] if weights is None else weights[~weights.all(axis=1)]
            complete += len(values) - len(gappy)
            if len(gappy):
                block = block[: len(gappy)]
                block[:, :n], block[:, n:] = gappy, 0.0
                spectra = packed_rfft(block)
                gap_power += np.einsum("ij,ij->j", spectra, spectra)
        products, pairs = self._lagged(power), complete * (n - np.arange(self._n_lags, dtype=float))
        if not np.isfinite(products).all():
            raise NotFinite()
        if complete < len(strip):
            pairs += np.rint(self._lagged(gap_power))
        return (products, pairs) + tuple(np.concatenate(a) for a in (coefficients, kept, peaks))


class RowSums(Record):
    """The sums behind the ACF, kept apart for each strip of neighbouring rows.

    products      [strip, k]: the sum of z[m] z[m + k] over the levelled rows of the strip.
    pairs         [strip, k]: the number of terms in that sum, N - k for each complete row.
    coefficients  [row, j]: what levelling removed, in the row's orthonormal basis.
    spectra       [row, i]: each row's transform at `frequencies` (cycles a pixel), if asked for.
    peaks         [row]: the largest levelled height, up or down.
    """

    products = pairs = coefficients = spectra = peaks = REQUIRED  # type: Array

    def acf(self):
        # type: () -> Array
        """The mean product at each lag, up to the first lag that no pair of points spans."""
        return mean_products(self.products.sum(axis=0), self.pairs.sum(axis=0))


def row_sums(rows, strips, degree, n_lags, frequencies=()):
    # type: (Rows, list[Array], int, int, Sequence[float] | Array) -> RowSums
    """Level some strips of rows, and sum each to so many lags."""

    def sum_strips(share):
        # type: (Sequence[Array]) -> list[tuple[Array, ...]]
        summer = _StripSummer(rows, degree, n_lags, frequencies)
        # The error state belongs to the thread.
        with np.errstate(all="ignore"):
            return [summer(strip) for strip in share]

    points = rows.n_samples * sum(len(strip) for strip in strips)
    products, pairs, coefficients, spectra, peaks = zip(*map_in_shares(sum_strips, strips, points))
    parts = np.concatenate(spectra)
    return RowSums(
        products=np.array(products),
        pairs=np.array(pairs),
        coefficients=np.concatenate(coefficients),
        spectra=parts.view(complex) if parts.size else parts,
        peaks=np.concatenate(peaks),
    )


def mean_products(products, pairs):
    # type: (Array, Array) -> Array
    """products / pairs, up to the first lag without pairs."""
    empty = np.flatnonzero(pairs <= 0)
    end = int(empty[0]) if len(empty) else len(pairs)
    if end < 4:
        raise AcfError("the mask leaves no pair of valid points %d pixels apart" % end)
    return products[:end] / pairs[:end]
