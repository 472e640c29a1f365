"""Level rows and sum their lagged products, in one pass over the heights."""

from __future__ import division

import numpy as np

from .errors import AcfError
from .fourier import fast_length, irfft, rfft
from .levelling import fit_background, polynomial_basis

MYPY = False
if MYPY:
    from .hints import Array
    from .rows import Rows


class NotFinite(Exception):
    """Rows that were taken to be complete hold a NaN or an infinity."""


def _power(spectra):
    # type: (Array) -> Array
    parts = np.ascontiguousarray(spectra).view(float)
    return np.einsum("ij,ij->j", parts, parts)


class RowSums(object):
    """The sums behind the ACF, kept apart for each strip of neighbouring rows.

    products      [strip, k]: the sum of z[m] z[m + k] over the levelled rows of the strip.
    pairs         [strip, k]: the number of terms in that sum, N - k for each complete row.
    coefficients  [row, j]: what levelling removed, in the row's orthonormal basis.
    spectra       [row, i]: each row's transform at `frequencies` (cycles a pixel), if asked for.
    """

    def __init__(self, rows, strips, degree, n_lags, frequencies=None):
        # type: (Rows, list[Array], int, int, Array | None) -> None
        n = rows.n_samples
        n_lags = min(n_lags, n)
        # Padding by the longest lag is enough to keep the circular products apart.
        length = fast_length(n + n_lags - 1)
        basis = polynomial_basis(n, degree + 1)
        bins = np.unique(np.rint(length * np.array([] if frequencies is None else frequencies)))
        bins = bins.astype(int)

        def lagged(power):
            # type: (Array) -> Array
            return irfft(power[::2] + power[1::2], length)[:n_lags]

        self.products = np.empty((len(strips), n_lags))
        self.pairs = np.empty((len(strips), n_lags))
        self.spectra = np.empty((sum(len(s) for s in strips), len(bins)), dtype=complex)
        self.coefficients = np.empty((len(self.spectra), degree + 1))
        padded = np.zeros((0, length))
        done = 0
        for i, strip in enumerate(strips):
            power, gap_power, complete = np.zeros(length + 2), np.zeros(length + 2), 0
            for values, weights in rows.blocks(strip):
                if len(padded) < len(values):
                    padded = np.zeros((len(values), length))
                block = padded[: len(values)]
                here = slice(done, done + len(values))
                done += len(values)
                self.coefficients[here], background = fit_background(values, weights, basis)
                if weights is not None:
                    background *= weights
                np.subtract(values, background, out=block[:, :n])
                spectra = rfft(block)
                power += _power(spectra)
                self.spectra[here] = spectra[:, bins]
                if weights is None:
                    complete += len(values)
                else:
                    block[:, :n] = weights
                    gap_power += _power(rfft(block))
            if not np.isfinite(power[:2]).all():
                raise NotFinite()
            self.products[i] = lagged(power)
            self.pairs[i] = complete * (n - np.arange(n_lags))
            if complete < len(strip):
                self.pairs[i] += np.rint(lagged(gap_power))
        if not np.isfinite(self.products).all():
            raise NotFinite()

    def acf(self):
        # type: () -> Array
        """The mean product at each lag, up to the first lag that no pair of points spans."""
        return mean_products(self.products.sum(axis=0), self.pairs.sum(axis=0))


def mean_products(products, pairs):
    # type: (Array, Array) -> Array
    """products / pairs, up to the first lag without pairs."""
    empty = np.flatnonzero(pairs <= 0)
    end = int(empty[0]) if len(empty) else len(pairs)
    if end < 4:
        raise AcfError("the mask leaves no pair of valid points %d pixels apart" % end)
    return products[:end] / pairs[:end]
