"""Generalised least squares of the exact expectation."""

from __future__ import division

import numpy as np
from scipy.linalg import eigh

from ..covariance import model_covariance
from ..inversion import continued
from ..layout import GridBias
from ..models import EXPONENT, EXPONENTS, LOG_LENGTH, NOISE, Model
from ..numerics.decay import rough_length
from .least_squares import TOLERANCE, minimise, sensitivity

MYPY = False
if MYPY:
    from ..hints import Array
    from ..measure.stage import Observed
    from ..models import Estimate

# Beyond this many zero crossings, steps in T or lags, the errors in the `families` benchmark
# stopped falling.
PAST_CROSSING, _STEPS_IN_T, _MOST_LAGS = 1.5, 8, 60
# Twice the number of parameters.
_FEWEST_LAGS = 8
# In units of the variance of G(0) times T in grid steps. The smaller the ridge, the more the fit
# trusts the model's finest detail. This one is safe for the roughly right models of `outside`.
RIDGE = 3e-3
# The n alpha at which the penalty reaches one standard error; set on the 100 px of `gaussian`.
_PENALTY_SCALE = 0.4
# A change in log T or p that calls for new weights. A smaller one costs time in `speed` alone.
_STALE = 0.05


class Weights(object):
    """The covariance of the ACF at the fitted lags, in its eigenbasis."""

    def __init__(self, observed, model, step, count):
        # type: (Observed, Model, int, int) -> None
        covariance = model_covariance(observed, model, step, count)
        values, self.vectors = eigh(covariance, check_finite=False)
        self.values = np.maximum(values, 0.0)
        self._unit = covariance[0, 0] * max(model.length / step, 1.0)

    def whitener(self, ridge):
        # type: (float) -> Array
        """The matrix that turns residuals into weighted ones."""
        return np.asarray((self.vectors / np.sqrt(self.values + ridge * self._unit)).T)

    def variances(self, ridge):
        # type: (float) -> Array
        """The variance of each weighted residual: 1, less what the ridge takes."""
        return np.asarray(self.values / (self.values + ridge * self._unit))


class WeightedFitter(object):
    """Fits of (log sigma^2, log T, p, white noise variance) to one ACF, on a grid of lags."""

    def __init__(self, observed):
        # type: (Observed) -> None
        self.observed = observed
        self.guess = rough_length(observed.acf)
        lags = max(observed.lags_up_to(PAST_CROSSING), min(_FEWEST_LAGS, len(observed.acf)))
        step = max(1, int(min(self.guess, lags) / _STEPS_IN_T))
        most = _MOST_LAGS * (4 if observed.cutoff else 1)
        self.count = min((lags - 1) // step + 1, most)
        self.bias = GridBias(observed.layout, step)
        self.count = min(self.count, len(self.bias.grid) - 1)
        self.data = self.on_grid(observed.acf)
        self.noise_shape = np.full(self.count, -observed.n_terms / observed.n_samples)
        self.noise_shape[0] += 1

    def on_grid(self, values):
        # type: (Array) -> Array
        """The values (..., lag in pixels) at the fitted lags."""
        return values[..., :: self.bias.step][..., : self.count]

    def evaluate(self, x):
        # type: (Array) -> Array
        """The expected ACF on the grid without noise, and its derivatives by log T and p."""
        true = Model(x).acf_and_slopes(self.bias.grid)
        return np.asarray(true[:, : self.count] - self.bias.pooled(true, self.count))

    def residuals_and_jacobian(self, x):
        # type: (Array) -> tuple[Array, Array]
        """Model minus data at the fitted lags, and its derivatives [lag, parameter]."""
        rows = np.vstack([self.evaluate(x), self.noise_shape])
        return rows[0] + x[NOISE] * self.noise_shape - self.data, rows.T

    def penalty(self, x):
        # type: (Array) -> tuple[float, Array]
        """An extra residual, and its derivatives, that grows once levelling takes most of sigma.

        Short rows of a rough surface fit almost as well with sigma and T both far too large.
        """
        observed = self.observed
        value = (
            observed.n_terms * np.exp(x[LOG_LENGTH]) / observed.n_samples / _PENALTY_SCALE
        ) ** 2
        return value, np.array([0.0, 2 * value, 0.0, 0.0])

    def fit(self, model, start, weights, ridge, tolerance=TOLERANCE):
        # type: (str, Array, Weights, float, float) -> WeightedFit
        """The best parameters of a model, for given weights."""
        free = np.array([True, True, EXPONENTS[model] is None, True])
        whitener = weights.whitener(ridge)

        def evaluate(x):
            # type: (Array) -> tuple[Array, Array]
            residuals, jacobian = self.residuals_and_jacobian(x)
            penalty, slope = self.penalty(x)
            return np.append(whitener.dot(residuals), penalty), np.vstack(
                [whitener.dot(jacobian), slope]
            )

        x = minimise(evaluate, start, free, self.observed.n_samples, tolerance)
        return WeightedFit(self, model, x, free, weights, ridge)

    def _weights(self, x):
        # type: (Array) -> Weights
        return Weights(self.observed, Model(x), self.bias.step, self.count)

    def rough_fit(self):
        # type: () -> WeightedFit
        """A mildly weighted fit with a free exponent, from which others take their weights."""
        start = np.array([0.0, np.log(self.guess), 1.5, 0.0])
        return self.fit("power", start, self._weights(start), 10 * RIDGE, tolerance=0.03)

    def fit_from(self, model, rough):
        # type: (str, WeightedFit) -> WeightedFit
        """A fit with the weights that the model implies at the sigma and T of an earlier fit."""
        start = rough.parameters.copy()
        start[EXPONENT] = EXPONENTS[model] or start[EXPONENT]
        fit = self.fit(model, start, self._weights(start), RIDGE)
        if np.abs(fit.parameters - start)[[LOG_LENGTH, EXPONENT]].max() > _STALE:
            fit = self.fit(model, fit.parameters, self._weights(fit.parameters), RIDGE)
        return fit


class WeightedFit(Model):
    """A model that was fitted to `observed`. `model` is its name, and `bias` its grid's bias."""

    def __init__(self, fitter, model, parameters, free, weights, ridge):
        # type: (WeightedFitter, str, Array, Array, Weights, float) -> None
        Model.__init__(self, parameters)
        self._fitter, self.model, self.parameters = fitter, model, parameters
        self.free, self.weights, self.ridge = free, weights, ridge
        self.observed, self.bias = fitter.observed, fitter.bias
        self.residuals, self.jacobian = fitter.residuals_and_jacobian(parameters)

    def refitted(self, ridge):
        # type: (float) -> WeightedFit
        """The same model fitted with another ridge."""
        return self._fitter.fit(self.model, self.parameters, self.weights, ridge)

    def error_samples(self):
        # type: () -> Array
        """The samples of the ACF's error, at the fitted lags."""
        return self._fitter.on_grid(self.observed.errors)

    def levelled_gaussian(self, length):
        # type: (float) -> Array
        """What levelling leaves of a Gaussian ACF of unit variance, at the fitted lags."""
        return self._fitter.evaluate(np.array([0.0, np.log(length), 2.0]))[0]

    def gradient(self):
        # type: () -> Array
        """The derivatives of the four parameters by the ACF, [parameter, lag in pixels]."""
        step, whitener = self.bias.step, self.weights.whitener(self.ridge)
        gradient = np.zeros((4, (len(self.residuals) - 1) * step + 1))
        penalty_slope = self._fitter.penalty(self.parameters)[1]
        jacobian = np.vstack([whitener.dot(self.jacobian), penalty_slope])
        gradient[:, ::step] = sensitivity(jacobian, self.free)[:, :-1].dot(whitener)
        return gradient

    def expected(self, n_lags):
        # type: (int) -> Array
        """At every pixel, the derivatives [parameter, lag] of the ACF expected after levelling.

        Row 0 is also that ACF itself, without the noise.
        """
        lags, step = np.arange(n_lags), self.bias.step
        count = (min(n_lags + step, len(self.observed.acf)) - 1) // step + 1
        bias = self.bias.pooled(self.acf_and_slopes(self.bias.grid), count)
        rows = self.acf_and_slopes(lags)
        rows -= [np.interp(lags, step * np.arange(count), row) for row in bias]
        return np.vstack([rows, (lags == 0) + self._fitter.noise_shape[-1]])

    def estimate(self, threshold):
        # type: (float) -> Estimate
        """The fit as a result."""
        gradient = self.gradient()
        lags = np.arange(gradient.shape[1])
        rows = self.expected(len(lags))
        fitted = rows[0] + self.noise * rows[NOISE] * (lags > 0)
        acf = self.observed.acf
        corrected = continued(acf, acf[: len(lags)] + self.acf(lags) - fitted)
        return self.as_estimate("weighted", self.model, gradient, fitted, corrected, threshold)
