"""Polynomial row levelling in an orthonormal basis."""

from __future__ import division

import numpy as np

from .sums.blocks import BLOCK_POINTS, fewest_points, oriented

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from .hints import Array
    from .sums.blocks import Rows

# Keeps the Cholesky factor finite when the valid points of a row crowd into a short stretch.
_JITTER = 1e-12


def polynomial_basis(n_samples, n_terms):
    # type: (int, int) -> Array
    """The discrete orthonormal (Gram) polynomials, one to a row: shape (n_terms, n_samples)."""
    x = np.arange(n_samples) - (n_samples - 1) / 2
    basis = np.empty((n_terms, n_samples))
    basis[0] = n_samples**-0.5
    norm = 0.0
    for j in range(1, n_terms):
        row = x * basis[j - 1]
        if j > 1:
            row -= norm * basis[j - 2]
        norm = np.sqrt(row.dot(row))
        basis[j] = row / norm
    return basis


def _projections(rows, functions):
    # type: (Array, Array) -> Array
    # With so few functions, a product for each is faster than one matrix product.
    return np.array([rows.dot(function) for function in functions]).T


class Leveller(object):
    """Fits polynomials to rows. Where 0/1 `weights` mark gaps, the values there must be 0."""

    def __init__(self, n_samples, n_terms):
        # type: (int, int) -> None
        self.basis = polynomial_basis(n_samples, n_terms)
        self._moments = None  # type: tuple[Array, Array] | None

    def factors(self, weights):
        # type: (Array) -> Array
        """For each row, the matrix W that makes W basis orthonormal under its weights.

        W is lower triangular, so the first j functions still span the polynomials below degree j.
        """
        n_terms, n_samples = self.basis.shape
        if self._moments is None:
            # A product of two basis functions is a polynomial, so 2 n - 1 moments give all n^2.
            wider = polynomial_basis(n_samples, min(2 * n_terms - 1, n_samples))
            expansion = np.array(
                [_projections(self.basis * function, wider) for function in self.basis]
            )
            self._moments = wider, expansion.reshape(n_terms**2, -1)
        wider, expansion = self._moments
        gram = _projections(weights, wider).dot(expansion.T).reshape(-1, n_terms, n_terms)
        return np.linalg.inv(np.linalg.cholesky(gram + _JITTER * np.eye(n_terms)))

    def fit(self, values, weights):
        # type: (Array, Array | None) -> tuple[Array, Array]
        """Each row's coefficients: in its own orthonormal basis, and in `basis`."""
        coefficients = _projections(values, self.basis)
        if weights is None:
            return coefficients, coefficients
        factors = self.factors(weights)
        coefficients = np.einsum("rij,rj->ri", factors, coefficients)
        return coefficients, np.einsum("rij,ri->rj", factors, coefficients)


def levelled_blocks(rows, index, degree):
    # type: (Rows, Array, int) -> Iterator[Array]
    """Some rows, levelled, a few at a time. Gaps are NaN."""
    leveller = Leveller(rows.n_samples, degree + 1)
    for values, weights in rows.blocks(index):
        block = values - leveller.fit(values, weights)[1].dot(leveller.basis)
        yield block if weights is None else np.where(weights, block, np.nan)


def levelled_image(z, mask, degree, direction):
    # type: (Array, Array | None, int, str) -> Array
    """A copy of an image with the polynomial of each line subtracted, from masked points too.

    A line with too few unmasked points for a fit loses only its mean. Missing points stay NaN.
    """
    image = np.array(z, dtype=float)
    lines, masks = oriented(image, mask, direction)
    leveller = Leveller(lines.shape[1], degree + 1)
    size = max(1, BLOCK_POINTS // lines.shape[1])
    for start in range(0, len(lines), size):
        block = lines[start : start + size]
        block[np.isinf(block)] = np.nan
        known = ~np.isnan(block)
        block -= (np.nansum(block, axis=1) / np.maximum(known.sum(axis=1), 1))[:, np.newaxis]
        valid = known & (masks[0][start : start + size] == 0) if masks else known
        fitted = valid.sum(axis=1) >= fewest_points(degree)
        values = np.where(valid, block, 0.0)[fitted]
        if len(values):
            block[fitted] -= leveller.fit(values, valid[fitted].astype(float))[1].dot(
                leveller.basis
            )
    return image
