"""What levelling does to the ACF, in expectation: exactly, and by the paper's series."""

from __future__ import division

import numpy as np

from .numerics.fourier import fast_length, irfft, lagged_sums, rfft

MYPY = False
if MYPY:
    from .hints import Array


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
        self._basis, self._weights = basis, weights
        self._weighted = basis if weights is None else basis * weights[..., np.newaxis, :]
        self.n_samples = basis.shape[-1]
        self._length = fast_length(2 * self.n_samples - 1)
        self._spectra = rfft(self._weighted, self._length)

    def products(self, acf):
        # type: (Array) -> Array
        """What the sum of z[m] z[m + k] loses, k < N, for true ACFs `acf` (..., up to N lags)."""
        n, length = self.n_samples, self._length
        acf = acf[..., :n]
        spectrum = 2 * rfft(acf, length).real - acf[..., :1]
        v = irfft(self._spectra * spectrum[..., np.newaxis, :], length)[..., :n]
        v -= 0.5 * np.matmul(np.matmul(v, np.swapaxes(self._weighted, -1, -2)), self._basis)
        if self._weights is not None:
            v *= self._weights[..., np.newaxis, :]
        cross = (rfft(v, length) * self._spectra.conj()).real.sum(axis=-2)
        return np.asarray(2 * irfft(cross, length)[..., :n])

    def pairs(self):
        # type: () -> Array
        """The number of terms in each of those sums."""
        n = self.n_samples
        if self._weights is None:
            return n - np.arange(n)
        return lagged_sums(self._weights)


def expected_acf(acf, basis):
    # type: (Array, Array) -> Array
    """The expected 1/(N - k) estimate at all N lags, for any true ACF and orthonormal basis (n, N).

    The true ACF is taken to be zero beyond the lags given.
    """
    n = basis.shape[-1]
    true = np.zeros(n)
    true[: len(acf)] = acf[:n]
    bias = ExactBias(basis)
    return np.asarray(true - bias.products(true) / bias.pairs())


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
