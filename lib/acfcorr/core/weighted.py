"""Generalised least squares of the exact expectation."""

from __future__ import division

import numpy as np
from scipy.linalg import eigh

from .covariance import model_covariance
from .decay import rough_length
from .estimates import model_estimate
from .inversion import continued
from .layout import GridBias
from .least_squares import TOLERANCE, minimise, sensitivity
from .models import EXPONENTS, correlation, correlation_and_slopes

MYPY = False
if MYPY:
    from .estimates import Estimate
    from .hints import Array
    from .observed import Observed

PAST_CROSSING = 1.5
_STEPS_IN_T = 8
_MOST_LAGS = 60
_FEWEST_LAGS = 8
# In units of the variance of G(0) times T in grid steps. The smaller the ridge, the more the fit
# trusts the model's finest detail; this one is safe for a model that is only roughly right.
RIDGE = 3e-3
_PENALTY_SCALE = 0.4
# A change in log T or p that calls for new weights.
_STALE = 0.05


class Weights(object):
    """The covariance of the ACF at the fitted lags, in its eigenbasis."""

    def __init__(self, fitter, parameters):
        # type: (WeightedFitter, Array) -> None
        step = fitter.bias.step
        covariance = model_covariance(fitter.observed, parameters, step, fitter.count)
        values, self.vectors = eigh(covariance, check_finite=False)
        self.values = np.maximum(values, 0.0)
        self._unit = covariance[0, 0] * max(np.exp(parameters[1]) / step, 1.0)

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
        self.noise_shape = np.full(self.count, -observed.layout.n_terms / observed.layout.n_samples)
        self.noise_shape[0] += 1

    def on_grid(self, values):
        # type: (Array) -> Array
        """The values (..., lag in pixels) at the fitted lags."""
        return values[..., :: self.bias.step][..., : self.count]

    def evaluate(self, x):
        # type: (Array) -> Array
        """The expected ACF on the grid without noise, and its derivatives by log T and p."""
        true = np.exp(x[0]) * correlation_and_slopes(self.bias.grid / np.exp(x[1]), x[2])
        return np.asarray(true[:, : self.count] - self.bias.pooled(true, self.count))

    def residuals_and_jacobian(self, x):
        # type: (Array) -> tuple[Array, Array]
        """Model minus data at the fitted lags, and its derivatives [lag, parameter]."""
        rows = np.vstack([self.evaluate(x), self.noise_shape])
        return rows[0] + x[3] * self.noise_shape - self.data, rows.T

    def penalty(self, x):
        # type: (Array) -> tuple[float, Array]
        """An extra residual, and its derivatives, that grows once levelling takes most of sigma.

        Short rows of a rough surface fit almost as well with sigma and T both far too large.
        """
        layout = self.observed.layout
        value = (layout.n_terms * np.exp(x[1]) / layout.n_samples / _PENALTY_SCALE) ** 2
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

        x = minimise(evaluate, start, free, self.observed.layout.n_samples, tolerance)
        return WeightedFit(self, model, x, free, weights, ridge)

    def rough_fit(self):
        # type: () -> WeightedFit
        """A mildly weighted fit with a free exponent, from which others take their weights."""
        start = np.array([0.0, np.log(self.guess), 1.5, 0.0])
        return self.fit("power", start, Weights(self, start), 10 * RIDGE, tolerance=0.03)

    def fit_from(self, model, rough):
        # type: (str, WeightedFit) -> WeightedFit
        """A fit with the weights that the model implies at the sigma and T of an earlier fit."""
        start = rough.parameters.copy()
        start[2] = EXPONENTS[model] or start[2]
        fit = self.fit(model, start, Weights(self, start), RIDGE)
        if np.abs(fit.parameters - start)[1:3].max() > _STALE:
            fit = self.fit(model, fit.parameters, Weights(self, fit.parameters), RIDGE)
        return fit


class WeightedFit(object):
    """One fitted model."""

    def __init__(self, fitter, model, parameters, free, weights, ridge):
        # type: (WeightedFitter, str, Array, Array, Weights, float) -> None
        self.fitter, self.model, self.parameters = fitter, model, parameters
        self.free, self.weights, self.ridge = free, weights, ridge
        self.residuals, self.jacobian = fitter.residuals_and_jacobian(parameters)
        self.variance, self.length = (float(v) for v in np.exp(parameters[:2]))

    def refitted(self, ridge):
        # type: (float) -> WeightedFit
        """The same model fitted with another ridge."""
        return self.fitter.fit(self.model, self.parameters, self.weights, ridge)

    def gradient(self):
        # type: () -> Array
        """The derivatives of the four parameters by the ACF, [parameter, lag in pixels]."""
        step, whitener = self.fitter.bias.step, self.weights.whitener(self.ridge)
        gradient = np.zeros((4, (self.fitter.count - 1) * step + 1))
        jacobian = np.vstack([whitener.dot(self.jacobian), self.fitter.penalty(self.parameters)[1]])
        gradient[:, ::step] = sensitivity(jacobian, self.free)[:, :-1].dot(whitener)
        return gradient

    def true(self, n_lags):
        # type: (int) -> Array
        """The fitted true ACF at every pixel, without the noise."""
        return self.variance * correlation(np.arange(n_lags) / self.length, self.parameters[2])

    def expected(self, n_lags):
        # type: (int) -> Array
        """At every pixel, the derivatives [parameter, lag] of the ACF expected after levelling.

        Row 0 is also that ACF itself, without the noise.
        """
        fitter, x, lags = self.fitter, self.parameters, np.arange(n_lags)
        grid, step = fitter.bias.grid, fitter.bias.step
        count = (min(n_lags + step, len(fitter.observed.acf)) - 1) // step + 1
        on_grid = self.variance * correlation_and_slopes(grid / self.length, x[2])
        bias = fitter.bias.pooled(on_grid, count)
        rows = self.variance * correlation_and_slopes(lags / self.length, x[2])
        rows -= [np.interp(lags, step * np.arange(count), row) for row in bias]
        return np.vstack([rows, (lags == 0) + fitter.noise_shape[-1]])

    def estimate(self, threshold):
        # type: (float) -> Estimate
        """The fit as a result."""
        gradient = self.gradient()
        count = gradient.shape[1]
        rows = self.expected(count)
        fitted = rows[0] + self.parameters[3] * rows[3] * (np.arange(count) > 0)
        acf = self.fitter.observed.acf
        corrected = continued(acf, acf[:count] + self.true(count) - fitted)
        return model_estimate(
            "weighted", self.model, self.parameters, gradient, fitted, corrected, threshold
        )
