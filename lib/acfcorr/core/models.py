"""The models exp(-(tau/T)^p), and the paper's closed forms for them after levelling.

s = tau/T, alpha = T/L, and n is the number of levelling terms (degree + 1). The closed forms are
for sigma = 1 and hold to second order in alpha.
"""

from __future__ import division

import numpy as np
from scipy.special import erf, gamma, gammainc

MYPY = False
if MYPY:
    from .hints import Array

# None marks a free exponent.
EXPONENTS = {"gaussian": 2.0, "exponential": 1.0, "power": None}  # type: dict[str, float | None]
# Above 2 the function is no ACF; far below 1 it has no usable correlation length.
MIN_EXPONENT, MAX_EXPONENT = 0.3, 2.0


def correlation(s, p):
    # type: (Array, float) -> Array
    """The true ACF."""
    return np.exp(-(s**p))


def correlation_and_slopes(s, p):
    # type: (Array, float) -> Array
    """Three rows: the true ACF and its derivatives by log T and by p."""
    power = s**p
    value = np.exp(-power)
    return np.array([value, p * power * value, -power * value * np.log(np.maximum(s, 1e-300))])


def biased_gaussian(s, alpha, n):
    # type: (Array, float, int) -> Array
    """The expected ACF of levelled rows for p = 2."""
    a = n * alpha
    value = np.exp(-s * s) * (1 + a * a) - np.sqrt(np.pi) * a * (1 - alpha * s * (n * erf(s) - 1))
    return np.asarray(value)


def biased_exponential(s, alpha, n):
    # type: (Array, float, int) -> Array
    """The expected ACF of levelled rows for p = 1."""
    a = n * alpha
    return np.asarray(np.exp(-s) * (1 + 2 * a * a) - 2 * a + 2 * a * (n - 1) * alpha * s)


def biased_power(s, alpha, n, p):
    # type: (Array, float, int, float) -> Array
    """The expected ACF of levelled rows for any p, with the factor 2/p that the paper omits."""
    a, x = n * alpha, s**p
    first, second = gamma(1 / p), gamma(2 / p)
    curvature = second * (1 - gammainc(2 / p, x)) + s * first * gammainc(1 / p, x)
    return np.asarray(np.exp(-x) + 2 / p * (a * a * curvature - a * first * (1 + alpha * s)))


def biased(s, alpha, n, p):
    # type: (Array, float, int, float) -> Array
    """The expected ACF of levelled rows, by the cheapest form that holds for p."""
    if p == 2:
        return biased_gaussian(s, alpha, n)
    if p == 1:
        return biased_exponential(s, alpha, n)
    return biased_power(s, alpha, n, p)
