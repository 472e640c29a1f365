"""Ordinary least squares up to the zero crossing: the paper's biased fit, and the standard one."""

from __future__ import division

import numpy as np

from ..inversion import continued_acf
from ..models import EXPONENTS, Model, biased_power
from ..numerics.decay import rough_length
from .least_squares import minimise, sensitivity

MYPY = False
if MYPY:
    from ..hints import Array
    from ..measure.stage import Observed
    from ..models import Estimate

_DERIVATIVE_STEP = 1e-6


def fit_model(observed, method, model, threshold):
    # type: (Observed, str, str, float) -> Estimate
    """Fit a model with (method "fit") or without (method "standard") the bias in it."""
    # The first negative value is the last one used.
    count = min(observed.lags_up_to(1.0) + (observed.cutoff is None), len(observed.acf))
    data, lags, layout = observed.acf[:count], np.arange(count), observed.layout
    free = np.array([True, True, EXPONENTS[model] is None])

    def curve(x):
        # type: (Array) -> Array
        """The model's ACF at the fitted lags, for the parameters `x`."""
        trial = Model(x)
        if method == "standard":
            return trial.acf(lags)
        s, terms, p = lags / trial.length, layout.n_terms, trial.exponent
        shape = layout.average(lambda n: biased_power(s, trial.length / n, terms, p), slice(count))
        return np.asarray(trial.variance * shape)

    def evaluate(x):
        # type: (Array) -> tuple[Array, Array]
        """The residuals and their Jacobian, for the parameters `x`."""
        values = curve(x)
        jacobian = np.zeros((count, 3))
        jacobian[:, 0] = values
        for i in np.flatnonzero(free)[1:]:
            jacobian[:, i] = (
                curve(x + _DERIVATIVE_STEP * np.eye(3)[i]) - values
            ) / _DERIVATIVE_STEP
        return values - data, jacobian

    start = np.array([0.0, np.log(rough_length(observed.acf)), EXPONENTS[model] or 1.5])
    # Beyond n alpha = 1 the closed forms turn round, and a longer T fakes a smaller bias.
    longest = observed.n_samples / (observed.n_terms if method == "fit" else 1)
    x = minimise(evaluate, start, free, longest)
    residuals, jacobian = evaluate(x)
    best = Model(x)
    corrected = continued_acf(observed.acf, best.acf(lags) - residuals)
    gradient = sensitivity(jacobian, free)
    return best.as_estimate(method, model, gradient, data + residuals, corrected, threshold)
