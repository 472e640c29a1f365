"""Generalised least squares of the exact expectation."""

from __future__ import division

from functools import partial

import numpy as np
from scipy.linalg import eigh

from ..covariance import model_covariance
from ..inversion import continued_acf
from ..layout import GridBias
from ..models import EXPONENT, EXPONENTS, LOG_LENGTH, NOISE, Model
from ..numerics.decay import rough_length
from ..numerics.record import REQUIRED, Record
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
_REWEIGHT_CHANGE = 0.05


class Weights(Record):
    """The weights of a fit, as the eigenvalues and eigenvectors of the ACF's covariance.

    A ridge is multiplied by `unit` and added to the eigenvalues.
    """

    values = vectors = REQUIRED  # type: Array
    unit = 1.0

    def whitener(self, ridge):
        # type: (float) -> Array
        """The matrix that turns residuals into weighted ones."""
        return np.asarray((self.vectors / np.sqrt(self.values + ridge * self.unit)).T)


class Problem(Record):
    """A fit of (log sigma^2, log T, p, white noise variance) to an ACF's `data` on a grid."""

    observed = REQUIRED  # type: Observed
    bias = REQUIRED  # type: GridBias
    data = noise_shape = REQUIRED  # type: Array

    def levelled(self, x):
        # type: (Array) -> Array
        """Three rows: the expected ACF without noise, and its derivatives for log T and for p.

        They are for the parameters `x`, after levelling, at the fitted lags of the grid.
        """
        true, count = Model(x).acf_and_slopes(self.bias.grid), len(self.data)
        return np.asarray(true[:, :count] - self.bias.pooled(true, count))

    def residuals_and_jacobian(self, x):
        # type: (Array) -> tuple[Array, Array]
        """Model minus data at the fitted lags, and its derivatives [lag, parameter]."""
        rows = np.vstack([self.levelled(x), self.noise_shape])
        return rows[0] + x[NOISE] * self.noise_shape - self.data, rows.T

    def weighted(self, x, whitener):
        # type: (Array, Array) -> tuple[Array, Array]
        """The weighted residuals and their Jacobian, with a penalty as one more residual.

        The penalty grows once levelling removes most of sigma. Without it, short rows of a rough
        surface fit almost as well with sigma and T both far too large.
        """
        residuals, jacobian = self.residuals_and_jacobian(x)
        lost = self.observed.n_terms * np.exp(x[LOG_LENGTH]) / self.observed.n_samples
        penalty = (lost / _PENALTY_SCALE) ** 2
        slopes = np.vstack([whitener.dot(jacobian), [0.0, 2 * penalty, 0.0, 0.0]])
        return np.append(whitener.dot(residuals), penalty), slopes

    def weights(self, x):
        # type: (Array) -> Weights
        """The Weights that follow from the model with the parameters `x`."""
        model, step = Model(x), self.bias.step
        covariance = model_covariance(self.observed, model, step, len(self.data))
        values, vectors = eigh(covariance, check_finite=False)
        unit = covariance[0, 0] * max(model.length / step, 1.0)
        return Weights(values=np.maximum(values, 0.0), vectors=vectors, unit=unit)

    def fit(self, model, start, weights, ridge, tolerance=TOLERANCE):
        # type: (str, Array, Weights, float, float) -> WeightedFit
        """The best parameters of a model, for given weights."""
        free = np.array([True, True, EXPONENTS[model] is None, True])
        evaluate = partial(self.weighted, whitener=weights.whitener(ridge))
        x = minimise(evaluate, start, free, self.observed.n_samples, tolerance)
        return WeightedFit(self, model, x, free, weights, ridge)


def rough_fit(observed):
    # type: (Observed) -> WeightedFit
    """A mildly weighted fit with a free exponent, from which others take their weights."""
    guess = rough_length(observed.acf)
    lags = max(observed.lags_up_to(PAST_CROSSING), min(_FEWEST_LAGS, len(observed.acf)))
    step = max(1, int(min(guess, lags) / _STEPS_IN_T))
    count = min((lags - 1) // step + 1, _MOST_LAGS * (4 if observed.cutoff else 1))
    bias = GridBias(observed.layout, step, count)
    data = observed.acf[::step][: min(count, len(bias.grid) - 1)]
    noise_shape = (np.arange(len(data)) == 0) - observed.n_terms / observed.n_samples
    problem = Problem(observed=observed, bias=bias, data=data, noise_shape=noise_shape)
    start = np.array([0.0, np.log(guess), 1.5, 0.0])
    return problem.fit("power", start, problem.weights(start), 10 * RIDGE, tolerance=0.03)


def fit_from(model, rough):
    # type: (str, WeightedFit) -> WeightedFit
    """A fit with the weights that the model implies at the sigma and T of an earlier fit."""
    start, problem = rough.parameters.copy(), rough.problem
    start[EXPONENT] = EXPONENTS[model] or start[EXPONENT]
    fit = problem.fit(model, start, problem.weights(start), RIDGE)
    if np.abs(fit.parameters - start)[[LOG_LENGTH, EXPONENT]].max() > _REWEIGHT_CHANGE:
        fit = problem.fit(model, fit.parameters, problem.weights(fit.parameters), RIDGE)
    return fit


class WeightedFit(Model):
    """A model that was fitted to `observed`. `model` is its name, and `bias` its grid's bias."""

    def __init__(self, problem, model, parameters, free, weights, ridge):
        # type: (Problem, str, Array, Array, Weights, float) -> None
        Model.__init__(self, parameters)
        self.problem, self.model, self.parameters = problem, model, parameters
        self.free, self.weights, self.ridge = free, weights, ridge
        self.observed, self.bias = problem.observed, problem.bias

    def refitted(self, ridge):
        # type: (float) -> WeightedFit
        """A new fit of this model with another ridge."""
        return self.problem.fit(self.model, self.parameters, self.weights, ridge)

    def gradient(self):
        # type: () -> Array
        """[parameter, lag in pixels]: the four parameters' derivatives with respect to the ACF."""
        step, whitener = self.bias.step, self.weights.whitener(self.ridge)
        gradient = np.zeros((4, (len(whitener) - 1) * step + 1))
        jacobian = self.problem.weighted(self.parameters, whitener)[1]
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
        return np.vstack([rows, (lags == 0) + self.problem.noise_shape[-1]])

    def estimate(self, threshold):
        # type: (float) -> Estimate
        """This fit as an Estimate, with T at the `threshold`."""
        gradient = self.gradient()
        lags = np.arange(gradient.shape[1])
        rows = self.expected(len(lags))
        fitted = rows[0] + self.noise * rows[NOISE] * (lags > 0)
        acf = self.observed.acf
        corrected = continued_acf(acf, acf[: len(lags)] + self.acf(lags) - fitted)
        return self.as_estimate("weighted", self.model, gradient, fitted, corrected, threshold)
