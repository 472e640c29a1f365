"""The models exp(-(tau/T)^p), and the paper's closed form for them after levelling.

s = tau/T, alpha = T/L, and n is the number of levelling terms (degree + 1). The closed form is
for sigma = 1 and holds to second order in alpha.
"""

from __future__ import division

from functools import partial

import numpy as np
from scipy.special import gamma, gammainc

from .numerics.record import REQUIRED, Record

MYPY = False
if MYPY:
    from .hints import Array

# None marks a free exponent.
EXPONENTS = {"gaussian": 2.0, "exponential": 1.0, "power": None}  # type: dict[str, float | None]
# Above 2 the function is no ACF; far below 1 it has no usable correlation length.
MIN_EXPONENT, MAX_EXPONENT = 0.3, 2.0
# exp(-this) counts as nothing.
_NEGLIGIBLE_POWER = 100.0
# The places of the parameters in the vector that a fit varies, and in its derivatives.
LOG_VARIANCE, LOG_LENGTH, EXPONENT, NOISE = range(4)


def correlation(s, p):
    # type: (Array, float) -> Array
    """The true ACF for sigma = 1, at s = tau/T and with the exponent p."""
    return np.exp(-(s**p))


class Estimate(Record):
    """The result of one method, in pixels, for an ACF scaled to a raw G(0) of 1.

    length     The lag of the decay to 1/e.
    reported   The lag of the decay to the user's threshold.
    gradient   Two rows: the derivatives of log sigma and of log `reported` with respect to the
               measured ACF.
    corrected  The corrected ACF at every lag.
    count      The number of lags used.
    fitted     The model as it should look after levelling, at the lags used.
    """

    method, count = "", 0
    variance = length = reported = 0.0
    gradient = corrected = REQUIRED  # type: Array
    model = None  # type: str | None
    exponent = None  # type: float | None
    fitted = None  # type: Array | None

    def logs(self):
        # type: () -> Array
        """The array [log sigma, log T], where T is the `reported` length."""
        return np.log([np.sqrt(self.variance), self.reported])


class Model(object):
    """The ACF variance exp(-(lag/length)^exponent), plus white noise of the variance `noise`."""

    def __init__(self, vector):
        # type: (Array) -> None
        self.variance, self.length = (float(v) for v in np.exp(vector[[LOG_VARIANCE, LOG_LENGTH]]))
        self.exponent = float(vector[EXPONENT])
        self.noise = float(vector[NOISE]) if len(vector) > NOISE else 0.0

    def acf(self, lags):
        # type: (Array) -> Array
        """The true ACF, without the noise."""
        return self.variance * correlation(lags / self.length, self.exponent)

    def acf_and_slopes(self, lags):
        # type: (Array) -> Array
        """Three rows: the ACF's derivatives with respect to log variance, log length and exponent.

        The first row is also the ACF itself.
        """
        s = lags / self.length
        # Numbers near the smallest float would slow every product that they enter.
        power = np.minimum(s**self.exponent, _NEGLIGIBLE_POWER)
        value, logs = self.variance * np.exp(-power), np.log(np.maximum(s, 1e-300))
        return np.array([value, self.exponent * power * value, -power * value * logs])

    def logs(self, threshold):
        # type: (float) -> tuple[Array, Array]
        """The array [log sigma, log T] for a threshold, and the 2 x 3 matrix of its derivatives.

        The derivatives are with respect to log variance, log length and the exponent.
        """
        depth, p = np.log(-np.log(threshold)), self.exponent
        logs = np.array([np.log(self.variance) / 2, np.log(self.length) + depth / p])
        return logs, np.array([[0.5, 0.0, 0.0], [0.0, 1.0, -depth / p**2]])

    def as_estimate(self, method, name, gradient, fitted, corrected, threshold):
        # type: (str, str, Array, Array, Array, float) -> Estimate
        """This fitted model as an Estimate.

        `name` is the model's name, and `gradient` holds the derivatives of its parameters with
        respect to the measured ACF.
        """
        logs, chain = self.logs(threshold)
        return Estimate(
            method=method,
            model=name,
            variance=self.variance,
            length=self.length,
            exponent=self.exponent,
            reported=float(np.exp(logs[1])),
            gradient=chain.dot(gradient[:NOISE]),
            corrected=corrected,
            fitted=fitted,
            count=len(fitted),
        )


def biased_power(s, alpha, n, p):
    # type: (Array, float, int, float) -> Array
    """The expected ACF of levelled rows for any p, with the factor 2/p that the paper omits."""
    a, x = n * alpha, s**p
    first, second = gamma(1 / p), gamma(2 / p)
    curvature = second * (1 - gammainc(2 / p, x)) + s * first * gammainc(1 / p, x)
    return np.asarray(np.exp(-x) + 2 / p * (a * a * curvature - a * first * (1 + alpha * s)))


biased_gaussian, biased_exponential = partial(biased_power, p=2.0), partial(biased_power, p=1.0)
