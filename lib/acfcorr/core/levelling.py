"""Polynomial row levelling in an orthonormal basis."""

from __future__ import division

from weakref import WeakKeyDictionary

import numpy as np

from .numerics.fourier import single_thread_product
from .rows import BLOCK_POINTS, fewest_points, oriented

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from .hints import Array
    from .rows import Rows

# Keeps the Cholesky factor finite when the valid points of a row crowd into a short stretch.
_JITTER = 1e-12
# The points of a long row whose polynomials stay in the cache together.
_PIECE = 16384

# The degree and the result of the last `levelled_sample`, for as long as its rows exist.
_LAST_SAMPLE = WeakKeyDictionary()  # type: WeakKeyDictionary[Rows, tuple[int, Array]]


def _norms(n_samples, n_terms):
    # type: (int, int) -> Array
    """The factors a in the Gram polynomials' recurrence.

    The recurrence is x p[j] = a[j] p[j + 1] + a[j - 1] p[j - 1].
    """
    j = np.arange(1.0, n_terms)
    return np.asarray(j * np.sqrt((float(n_samples) ** 2 - j * j) / (16 * j * j - 4)))


def polynomial_basis(n_samples, n_terms, part=slice(None)):
    # type: (int, int, slice) -> Array
    """The discrete orthonormal (Gram) polynomials, one to a row, at all points or at a `part`."""
    x = np.arange(*part.indices(n_samples)) - (n_samples - 1) / 2
    basis = np.empty((n_terms, len(x)))
    basis[0] = n_samples**-0.5
    norms = _norms(n_samples, n_terms)
    for j in range(1, n_terms):
        np.multiply(x, basis[j - 1], out=basis[j])
        if j > 1:
            basis[j] -= norms[j - 2] * basis[j - 2]
        basis[j] /= norms[j - 1]
    return basis


def _projections(rows, functions):
    # type: (Array, Array) -> Array
    """[row, function]: the dot product of each row with each function."""
    # With so few functions, a product for each is faster than one matrix product.
    return np.array([rows.dot(function) for function in functions]).T


def _product_expansion(n_samples, n_terms):
    # type: (int, int) -> Array
    """[i n_terms + j, k]: the k-th polynomial's share in the product of the i-th and the j-th."""
    count = min(2 * n_terms - 1, n_samples)
    norms = _norms(n_samples, count)
    # Multiplying by x acts on coefficients as this matrix does, so the recurrence holds for it too.
    times_x = np.diag(norms, 1) + np.diag(norms, -1)
    matrices = [np.zeros((count, count)), np.eye(count) * n_samples**-0.5]
    for i in range(n_terms - 1):
        matrices.append((times_x.dot(matrices[-1]) - norms[i - 1] * matrices[-2]) / norms[i])
    return np.array(matrices[1:])[:, :n_terms].reshape(n_terms**2, count)


class Leveller(object):
    """Fits polynomials to rows. Where 0/1 `weights` mark gaps, the values there must be 0.

    Very long rows are taken in pieces, so that the polynomials are never held whole. With no terms,
    nothing is subtracted.
    """

    def __init__(self, n_samples, n_terms):
        # type: (int, int) -> None
        self.n_samples, self.n_terms = n_samples, n_terms
        self._whole = {}  # type: dict[int, Array]
        self._padded = np.zeros((0, 0))
        self._expansion = None  # type: Array | None

    def _pieces(self, n_terms):
        # type: (int) -> Iterator[tuple[slice, Array]]
        """Yield each piece of a row as a slice, with the first `n_terms` polynomials on it."""
        if self.n_samples <= BLOCK_POINTS:
            if n_terms not in self._whole:
                self._whole[n_terms] = polynomial_basis(self.n_samples, n_terms)
            yield slice(None), self._whole[n_terms]
            return
        for start in range(0, self.n_samples, _PIECE):
            part = slice(start, start + _PIECE)
            yield part, polynomial_basis(self.n_samples, n_terms, part)

    def _project(self, rows, n_terms):
        # type: (Array, int) -> Array
        """[row, term]: the dot product of each row with each of the first `n_terms` polynomials."""
        pieces = self._pieces(n_terms)
        return np.asarray(sum(_projections(rows[:, part], basis) for part, basis in pieces))

    def factors(self, weights):
        # type: (Array) -> Array
        """For each row, the matrix W that makes the polynomials orthonormal under its weights.

        W is lower triangular, so the first j functions still span the polynomials below degree j.
        """
        n_terms = self.n_terms
        if self._expansion is None:
            self._expansion = _product_expansion(self.n_samples, n_terms)
        # A product of two basis functions is a polynomial, so 2 n - 1 moments give all n^2.
        has_gaps = (weights != 1).any(axis=1)
        gappy = weights if has_gaps.all() else weights[has_gaps]
        moments = self._project(gappy, self._expansion.shape[1])
        gram = moments.dot(self._expansion.T).reshape(-1, n_terms, n_terms)
        factors = np.tile(np.eye(n_terms), (len(weights), 1, 1))
        if len(gappy):
            factors[has_gaps] = np.linalg.inv(np.linalg.cholesky(gram + _JITTER * np.eye(n_terms)))
        return factors

    def bases(self, weights):
        # type: (Array) -> Array
        """[row, term, point]: the polynomials that are orthonormal under each row's weights."""
        return np.matmul(self.factors(weights), polynomial_basis(self.n_samples, self.n_terms))

    def fit(self, values, weights):
        # type: (Array, Array | None) -> tuple[Array, Array]
        """Fit a polynomial to each row, and return its coefficients [row, term] in two bases.

        The first basis is orthonormal under the row's own `weights`, and the second is
        `polynomial_basis`. Without gaps, the two are the same.
        """
        if not self.n_terms:
            return np.zeros((len(values), 0)), np.zeros((len(values), 0))
        coefficients = self._project(values, self.n_terms)
        if weights is None:
            return coefficients, coefficients
        factors = self.factors(weights)
        coefficients = np.einsum("rij,rj->ri", factors, coefficients)
        return coefficients, np.einsum("rij,ri->rj", factors, coefficients)

    def subtract(self, values, polynomials, out):
        # type: (Array, Array, Array) -> Array
        """Subtract a polynomial from each row of `values`, write the rows to `out`, and return it.

        `polynomials` is the second result of `fit`. `out` must not be the same array as `values`.
        If it is wider, its further columns are set to zero.
        """
        n = self.n_samples
        if not self.n_terms:
            out[:, :n], out[:, n:] = values, 0.0
            return out
        if n <= BLOCK_POINTS and out.dtype == float:
            # With no array in between, a block of rows stays in the cache.
            if self._padded.shape[1] != out.shape[1]:
                self._padded = np.zeros((self.n_terms, out.shape[1]))
                self._padded[:, :n] = next(self._pieces(self.n_terms))[1]
            np.subtract(
                values, single_thread_product(polynomials, self._padded, out)[:, :n], out[:, :n]
            )
            return out
        for part, basis in self._pieces(self.n_terms):
            np.subtract(
                values[:, part], single_thread_product(polynomials, basis), out[:, :n][:, part]
            )
        out[:, n:] = 0.0
        return out


def levelled_sample(rows, degree):
    # type: (Rows, int) -> Array
    """Levelled rows from all over an image, for the checks that look at the heights themselves.

    Several checks ask for the same rows in turn, so the last sample is kept, and is read-only.
    """
    last = _LAST_SAMPLE.get(rows)
    if last is None or last[0] != degree:
        blocks = levelled_blocks(rows, rows.sample(16, BLOCK_POINTS), degree)
        last = degree, np.concatenate(list(blocks))
        last[1].setflags(write=False)
        _LAST_SAMPLE.clear()
        _LAST_SAMPLE[rows] = last
    return last[1]


def levelled_blocks(rows, index, degree):
    # type: (Rows, Array, int) -> Iterator[Array]
    """Yield the rows with the numbers in `index`, levelled, a few at a time. Gaps are NaN."""
    leveller = Leveller(rows.n_samples, degree + 1)
    for values, weights in rows.blocks(index):
        block = leveller.subtract(values, leveller.fit(values, weights)[1], np.empty(values.shape))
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
            polynomials = leveller.fit(values, valid[fitted].astype(float))[1]
            block[fitted] = leveller.subtract(block[fitted], polynomials, values)
    return image
