"""What every method returns, before intervals, warnings and units are added."""

from __future__ import division

import math

import numpy as np

MYPY = False
if MYPY:
    from .hints import Array


class Estimate(object):
    """A result in pixels, for an ACF scaled to a raw G(0) of 1.

    length     The lag of the decay to 1/e.
    reported   The lag of the decay to the user's threshold.
    gradient   Two rows: the derivatives of log sigma and of log `reported` by the measured ACF.
    corrected  The corrected ACF at every lag.
    count      The number of lags used.
    fitted     The model as it should look after levelling, at the lags used.
    """

    def __init__(self, method, variance, length, reported, gradient, corrected, count):
        # type: (str, float, float, float, Array, Array, int) -> None
        self.method, self.variance = method, float(variance)
        self.length, self.reported = float(length), float(reported)
        self.gradient, self.corrected, self.count = gradient, corrected, count
        self.model = None  # type: str | None
        self.exponent = None  # type: float | None
        self.fitted = None  # type: Array | None

    def logs(self):
        # type: () -> Array
        """log sigma and log `reported`."""
        return np.log([math.sqrt(self.variance), self.reported])


def model_logs(parameters, threshold):
    # type: (Array, float) -> tuple[Array, Array]
    """log sigma and log T at a threshold, and their derivatives by (log sigma^2, log T, p)."""
    log_variance, log_length, p = parameters[:3]
    depth = math.log(-math.log(threshold))
    logs = np.array([log_variance / 2, log_length + depth / p])
    return logs, np.array([[0.5, 0.0, 0.0], [0.0, 1.0, -depth / p**2]])


def model_estimate(method, model, parameters, gradient, fitted, corrected, threshold):
    # type: (str, str, Array, Array, Array, Array, float) -> Estimate
    """The Estimate of a fit, from (log sigma^2, log T, p) and their gradients by the ACF."""
    logs, chain = model_logs(parameters, threshold)
    variance, length = np.exp(parameters[:2])
    estimate = Estimate(
        method, variance, length, np.exp(logs[1]), chain.dot(gradient[:3]), corrected, len(fitted)
    )
    estimate.model, estimate.exponent, estimate.fitted = model, float(parameters[2]), fitted
    return estimate
