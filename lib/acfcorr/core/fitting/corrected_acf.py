"""What every method returns, before intervals, warnings and units are added."""

from __future__ import division

import math

import numpy as np

from ..models import NOISE

MYPY = False
if MYPY:
    from ..hints import Array
    from ..models import Model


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


def model_estimate(method, name, model, gradient, fitted, corrected, threshold):
    # type: (str, str, Model, Array, Array, Array, float) -> Estimate
    """The Estimate of a fit, from its model and the gradients of its parameters by the ACF."""
    logs, chain = model.logs(threshold)
    gradient = chain.dot(gradient[:NOISE])
    estimate = Estimate(
        method, model.variance, model.length, np.exp(logs[1]), gradient, corrected, len(fitted)
    )
    estimate.model, estimate.exponent, estimate.fitted = name, model.exponent, fitted
    return estimate
