"""The covariance of the estimated ACF, in theory, for Gaussian heights."""

from __future__ import division

import numpy as np

MYPY = False
if MYPY:
    from .acf import Observed
    from .hints import Array
    from .models import Model


def acf_covariance(acf, n_lags, n_samples):
    # type: (Array, int, float) -> Array
    """The covariance of the 1/(N - k) estimates at lags below `n_lags`, for one Gaussian row.

    This is Bartlett's formula with the exact number of terms in place of N. The difference comes
    from the ends of the row and rules the short lags of a smooth surface. `acf` is the true ACF,
    zero beyond the lags given. Levelling is ignored, which overstates the scatter a little.
    """
    support = int(min(len(acf), n_samples))
    padded = np.zeros(support + 2 * n_lags + 1)
    padded[:support] = acf[:support]
    # terms[a, i] = G(v - a/2) G(v + a/2) at v = i + (a mod 2)/2; it is even in v.
    a, i = np.arange(2 * n_lags - 1)[:, np.newaxis], np.arange(max(support, n_lags))
    padded = np.concatenate([padded, np.zeros(len(i))])
    terms = padded[np.abs(i - a // 2)] * padded[i + (a + 1) // 2]
    sums = 2 * terms.sum(axis=1) - np.where(a[:, 0] % 2, 0.0, terms[:, 0])
    # excess[a, j] = the sum over v of terms[a, v] max(0, |v| - v_j)
    beyond = np.cumsum(terms[:, ::-1], axis=1)
    excess = 2 * (np.cumsum(beyond, axis=1) - beyond)[:, ::-1]

    k = np.arange(n_lags)
    apart, total = np.abs(k[:, np.newaxis] - k), k[:, np.newaxis] + k
    overlap = n_samples - np.maximum(k[:, np.newaxis], k)
    covariance = overlap * (sums[apart] + sums[total])
    covariance -= excess[apart, apart // 2] + excess[total, apart // 2]
    return np.asarray(covariance / np.outer(n_samples - k, n_samples - k))


def model_covariance(observed, model, step, n_lags):
    # type: (Observed, Model, int, int) -> Array
    """The covariance of an observed ACF at every `step`-th lag, under a model with white noise."""
    n = observed.n_samples
    support = min(model.length * min(25 ** (1 / model.exponent), 12), n) / step + 2
    true = model.acf(step * np.arange(int(support)))
    # White noise differs from row to row, so it averages down faster than the roughness.
    noise, rows = max(model.noise, 0.0), observed.n_rows / observed.independent_rows
    true[0] += noise / step / rows
    covariance = acf_covariance(true, n_lags, max(n / step, n_lags))
    covariance += np.eye(n_lags) * noise**2 / n / rows
    return covariance / observed.independent_rows
