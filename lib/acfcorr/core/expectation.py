"""What levelling does to the ACF, in expectation: exactly, and by the paper's series."""

from __future__ import division

import numpy as np

from .levelling import Leveller
from .numerics.fourier import fast_length, irfft, lagged_sums, rfft, single_thread_product
from .numerics.sampling import means

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from .hints import Array
    from .rows import Rows

# Enough rows to keep the bias of the masks in the `conditions` benchmark under 1 %.
_SAMPLE_ROWS = 64
# Bounds the memory that `speed` measures.
_CHUNK_POINTS = 16000


class ExactBias(object):
    """The exact bias of the lagged products of rows levelled with an orthonormal basis.

    With Q the basis, P = I - Q Q' and C the Toeplitz matrix of the true ACF, levelled rows have
    the covariance P C P = C - Q V' - V Q', where V = C Q - Q (Q' C Q) / 2. C Q is a convolution
    and the diagonal sums of Q V' are correlations, so the cost is O(n N log N).

    `basis` has shape (..., n, N). For rows with gaps, `weights` (..., N) is 0 in the gaps and 1
    elsewhere, and each row has its own basis, orthonormal under its weights.
    """

    def __init__(self, basis, weights=None):
        # type: (Array, Array | None) -> None
        self.basis, self.n_samples = basis, basis.shape[-1]
        self._weights = np.ones(self.n_samples) if weights is None else weights

    def lost_power(self, acf, length, window=1.0):
        # type: (Array, int, Array | float) -> Array
        """The power spectrum that levelling removes from a row: that of Q V' + V Q'.

        `acf` holds true ACFs (..., up to N lags). The row is multiplied by the `window`, and
        `length` is the length of the transform.
        """
        n, valid = self.n_samples, self._weights[..., np.newaxis, :]
        q, padded = self.basis * valid, fast_length(2 * n - 1)
        spectrum = 2 * rfft(acf[..., :n], padded).real - acf[..., :1]
        v = irfft(rfft(q, padded) * spectrum[..., np.newaxis, :], padded)[..., :n]
        v -= 0.5 * np.matmul(np.matmul(v, np.swapaxes(q, -1, -2)), self.basis)
        cross = rfft(v * (valid * window), length) * rfft(q * window, length).conj()
        return np.asarray(2 * cross.real.sum(axis=-2))

    def products(self, acf):
        # type: (Array) -> Array
        """How much levelling lowers the expected sum of z[m] z[m + k], for each lag k < N."""
        length = fast_length(2 * self.n_samples - 1)
        return np.asarray(irfft(self.lost_power(acf, length), length)[..., : self.n_samples])

    def pairs(self):
        # type: () -> Array
        """The number of valid pairs z[m] z[m + k] at each lag k < N."""
        return lagged_sums(self._weights)


def loss_matrix(basis, n_lags):
    # type: (Array, int) -> Array
    """[k, u]: how much levelling lowers the sum of z[m] z[m + k] for a true ACF of 1 at lag u.

    The true ACF is 0 at all other lags. The rows are for k < `n_lags`, and the columns for u from 1
    - N to N - 1.

    With H = Q Q', the loss is H C + C H - H C H. For polynomials, the first two terms have the same
    diagonal sums: the sum of the (u - k)-th diagonal of H, without its first k terms.
    """
    n, length = basis.shape[1], fast_length(2 * basis.shape[1])
    spectra = rfft(basis, length)
    overlaps = irfft(spectra[:, np.newaxis] * spectra.conj(), length)
    overlaps = np.concatenate([overlaps[..., 1 - n :], overlaps[..., :n]], axis=2)
    once, corner = np.zeros((n_lags, 2 * n - 1)), single_thread_product(basis[:, :n_lags].T, basis)
    once[0] = np.trace(overlaps)
    for k in range(1, n_lags):
        once[k, 1:] = once[k - 1, :-1]
        once[k, n:] -= corner[k - 1, :-1]
    overlaps = overlaps.reshape(-1, 2 * n - 1)
    return np.asarray(
        2 * once - single_thread_product(overlaps[:, n - 1 :][:, :n_lags].T, overlaps)
    )


def expected_acf(acf, basis):
    # type: (Array, Array) -> Array
    """The expected 1/(N - k) estimate at all N lags, for any true ACF and orthonormal basis (n, N).

    The true ACF is taken to be zero beyond the lags given.
    """
    n = basis.shape[-1]
    true = np.zeros(n)
    true[: len(acf)] = acf[:n]
    return np.asarray(true - ExactBias(basis).products(true) / (n - np.arange(n)))


def series_coefficients(lags, n_samples, n_terms):
    # type: (Array, float, int) -> Array
    """Rows a, b, c of the paper's series for polynomial levelling: bias = a M0 - b M1 - c I."""
    a = 2 * n_terms / (n_samples - lags)
    c = a * n_terms / n_samples
    return np.array([a, c * (n_samples + lags) / n_samples, c])


def trapezoid_weights(n_lags):
    # type: (int) -> Array
    """Weights that turn a sum over lags into the integral from lag 0."""
    weights = np.ones(n_lags)
    weights[0] = 0.5
    return weights


def series_bias(acf, n_samples, n_terms):
    # type: (Array, float, int) -> Array
    """The bias to second order in alpha, for true ACFs (..., lags) that are zero further out."""
    lags = np.arange(acf.shape[-1], dtype=float)
    a, b, c = series_coefficients(lags, n_samples, n_terms)
    weighted = acf * trapezoid_weights(len(lags))
    m0, m1 = np.cumsum(weighted, axis=-1), np.cumsum(weighted * lags, axis=-1)
    return np.asarray(a * m0[..., -1:] - b * m1[..., -1:] - c * (lags * m0 - m1))


def gap_pattern(rows, count):
    # type: (Rows, int) -> Array
    """[row, stretch]: the share of valid points in `count` stretches, for a sample of the rows."""
    blocks = rows.blocks(rows.sample(_SAMPLE_ROWS))
    return np.concatenate(
        [np.ones((len(z), count)) if w is None else means(w, count) for z, w in blocks]
    )


def distinct_rows(pattern):
    # type: (Array) -> tuple[Array, Array]
    """Return a pattern of gaps with one row for all its complete ones, and what each row counts.

    Dust leaves most rows complete, and these all lose the same.
    """
    is_complete = (pattern > 1 - 1e-9).all(axis=1)
    gappy, complete = pattern[~is_complete], pattern[is_complete]
    counts = [1] * len(gappy) + [len(complete)] * len(complete[:1])
    return np.concatenate([gappy, complete[:1]]), np.array(counts, dtype=float)


def gappy_rows(pattern, n_terms):
    # type: (Array, int) -> Iterator[ExactBias]
    """Yield an ExactBias for a few rows of a gap `pattern` at a time, to limit the memory.

    Each row has its own orthonormal polynomials.
    """
    size = _CHUNK_POINTS // pattern[0].size // n_terms + 1
    leveller = Leveller(pattern.shape[1], n_terms)
    for weights in np.split(pattern, range(size, len(pattern), size)):
        yield ExactBias(leveller.bases(weights), weights)


def gappy_bias(pattern, n_terms, true):
    # type: (Array, int, Array) -> Array
    """The exact bias of rows with a pattern of gaps, for a true ACF at their points."""
    distinct, counts = distinct_rows(pattern)
    lost = counts.dot(
        np.concatenate([rows.products(true) for rows in gappy_rows(distinct, n_terms)])
    )
    return np.asarray(lost / np.maximum(lagged_sums(pattern).sum(axis=0), 1e-6))
