"""Level rows and sum their lagged products, in one pass over the heights."""

from __future__ import division

from functools import partial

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


def _sum_strips(rows, degree, n_lags, frequencies, strips):
    # type: (Rows, int, int, Sequence[float] | Array, Sequence[Array]) -> list[tuple[Array, ...]]
    """The fields of RowSums for each strip, from blocks of rows that stay in the cache."""
    n, n_lags, results = rows.n_samples, min(n_lags, rows.n_samples), []
    # Padding by the longest lag is enough to keep the circular products apart.
    length, leveller = fast_length(n + n_lags - 1), Leveller(n, degree + 1)
    buffer = np.empty((min(rows.block_size(), max(map(len, strips))), length))
    bins = np.unique(np.clip(np.rint(length * np.array(frequencies)), 1, length // 2 - 1))
    columns = (2 * bins.astype(int)[:, np.newaxis] + [-1, 0]).ravel()
    for strip in strips:
        power, complete, by_row = np.zeros((1 + rows.has_gaps, length)), 0, []
        for values, weights in rows.blocks(strip):
            block, (removed, polynomial) = buffer[: len(values)], leveller.fit(values, weights)
            leveller.subtract(values, polynomial, block)
            if weights is not None:
                block[:, :n] *= weights
            peaks = np.maximum(block.max(axis=1), -block.min(axis=1))
            spectra = packed_rfft(block)
            power[0] += np.einsum("ij,ij->j", spectra, spectra)
            by_row.append((removed, spectra.take(columns, axis=1), peaks))
            gappy = values[:0] if weights is None else weights
            if gappy.all(axis=1).any():
                gappy = gappy[~gappy.all(axis=1)]
            complete += len(values) - len(gappy)
            if len(gappy):
                block = block[: len(gappy)]
                block[:, :n], block[:, n:] = gappy, 0.0
                spectra = packed_rfft(block)
                power[1] += np.einsum("ij,ij->j", spectra, spectra)
        power[:, 1:-1:2] += power[:, 2::2]
        power[:, 2::2] = 0.0
        lagged = packed_irfft(power)[:, :n_lags].copy()
        if not np.isfinite(lagged).all():
            raise NotFinite()
        pairs = complete * (n - np.arange(n_lags)) + np.rint(lagged[1:].sum(axis=0))
        results.append((lagged[0], pairs) + tuple(map(np.concatenate, zip(*by_row))))
    return results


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
    """Level the rows of each strip, and sum their lagged products at the first `n_lags` lags.

    Each strip is an array of row indices. Each row's transform is kept at the `frequencies`.
    """
    sum_strips = partial(_sum_strips, rows, degree, n_lags, frequencies)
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
