"""Polynomial row levelling in an orthonormal basis."""

from __future__ import division

import numpy as np

from .rows import BLOCK_POINTS, fewest_points, oriented

MYPY = False
if MYPY:
    from .hints import Array

# Keeps the Cholesky factor finite when the valid points of a row crowd into a short stretch.
_JITTER = 1e-13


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


def gram_factors(basis, weights):
    # type: (Array, Array) -> Array
    """For each row of 0/1 weights, the matrix W that makes W basis orthonormal on its points.

    W is lower triangular, so the first j functions still span the polynomials below degree j.
    """
    gram = np.empty((len(weights), len(basis), len(basis)))
    for j, function in enumerate(basis):
        gram[:, j] = weights.dot((basis * function).T)
    return np.linalg.inv(np.linalg.cholesky(gram + _JITTER * np.eye(len(basis))))


def fit_background(values, weights, basis):
    # type: (Array, Array | None, Array) -> tuple[Array, Array]
    """Each row's orthonormal coefficients, and its polynomial at every point.

    Where `weights` is 0, `values` must be 0.
    """
    coefficients = values.dot(basis.T)
    if weights is None:
        return coefficients, coefficients.dot(basis)
    factors = gram_factors(basis, weights)
    coefficients = np.einsum("rij,rj->ri", factors, coefficients)
    return coefficients, np.einsum("rij,ri->rj", factors, coefficients).dot(basis)


def levelled_image(z, mask, degree, direction):
    # type: (Array, Array | None, int, str) -> Array
    """A copy of an image with the polynomial of each line subtracted, from masked points too.

    A line with too few unmasked points for a fit loses only its mean. Missing points stay NaN.
    """
    image = np.array(z, dtype=float)
    lines, masks = oriented(image, mask, direction)
    basis = polynomial_basis(lines.shape[1], degree + 1)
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
            block[fitted] -= fit_background(values, valid[fitted].astype(float), basis)[1]
    return image
