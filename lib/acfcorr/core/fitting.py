"""Fit a model to an ACF: as the paper does, or with weights and the exact bias."""

from __future__ import division

from functools import partial

import numpy as np
from scipy.linalg import eigh

from .covariance import model_covariance
from .inversion import continued_acf
from .layout import GridBias
from .models import (
    EXPONENT,
    EXPONENTS,
    LOG_LENGTH,
    MAX_EXPONENT,
    MIN_EXPONENT,
    NOISE,
    Model,
    biased_power,
)
from .numerics.decay import rough_length
from .numerics.record import REQUIRED, Record

MYPY = False
if MYPY:
    from collections.abc import Callable

    from .acf import Observed
    from .hints import Array
    from .models import Estimate

# In pixels. A model this short is white noise already.
_SHORTEST = 0.05
# A step this small in every parameter ends the search.
TOLERANCE = 3e-4

_DERIVATIVE_STEP = 1e-6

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


def minimise(evaluate, start, free, longest, tolerance=TOLERANCE):
    # type: (Callable[[Array], tuple[Array, Array]], Array, Array, float, float) -> Array
    """The parameters with the least sum of squares; `evaluate` gives (residuals, Jacobian).

    Only the parameters marked in `free` are varied, and T stays at or below `longest`.

    scipy's bounded solver costs more than the rest of the analysis of a small image, and its
    unbounded one cannot hold p at 2, where Gaussian surfaces put it.
    """
    lower, upper = np.full(len(start), -np.inf), np.full(len(start), np.inf)
    lower[:NOISE] = -30, np.log(_SHORTEST), MIN_EXPONENT
    upper[:NOISE] = 30, np.log(longest), MAX_EXPONENT
    x = np.clip(start, lower, upper)  # type: Array
    residuals, jacobian = evaluate(x)
    damping = 1e-6
    for _ in range(100):
        descent = -jacobian.T.dot(residuals)
        moving = free & ~((x >= upper) & (descent > 0)) & ~((x <= lower) & (descent < 0))
        part = jacobian[:, moving]
        normal = part.T.dot(part)
        normal += np.diag(damping * np.diag(normal) + 1e-100)
        step = np.zeros(len(x))
        step[moving] = np.linalg.solve(normal, descent[moving])
        trial = np.clip(x + step / max(1.0, np.abs(step).max()), lower, upper)
        if np.abs(trial - x).max() < tolerance and damping < 1e-2:
            return np.asarray(trial)
        new_residuals, new_jacobian = evaluate(trial)
        # Gauss-Newton overshoots where residuals stay large; a parabola finds the better point.
        promised = descent.dot(trial - x)
        gained = residuals.dot(residuals) - new_residuals.dot(new_residuals)
        if 0 < promised > 2 * gained:
            trial = x + (trial - x) * max(promised / (2 * promised - gained), 0.1)
            new_residuals, new_jacobian = evaluate(trial)
        if new_residuals.dot(new_residuals) <= residuals.dot(residuals):
            x, residuals, jacobian = trial, new_residuals, new_jacobian
            damping = max(damping / 10, 1e-9)
        elif damping > 1e6:
            break
        else:
            damping = max(10 * damping, 1e-4)
    return x


def sensitivity(jacobian, free):
    # type: (Array, Array) -> Array
    """[parameter, datum]: the derivatives of the fitted parameters with respect to the data."""
    result = np.zeros(jacobian.T.shape)
    result[free] = np.linalg.pinv(jacobian[:, free], 1e-12)
    return result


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
        self._estimates = {}  # type: dict[float, Estimate]
        # The bias of the ACF and of its derivatives, at as many grid lags as were asked for so far.
        self._lost = np.empty((0, 0))  # type: Array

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
        if self._lost.shape[1] < count:
            self._lost = self.bias.pooled(self.acf_and_slopes(self.bias.grid), count)
        rows = self.acf_and_slopes(lags)
        rows -= [np.interp(lags, step * np.arange(count), row[:count]) for row in self._lost]
        return np.vstack([rows, (lags == 0) + self.problem.noise_shape[-1]])

    def estimate(self, threshold):
        # type: (float) -> Estimate
        """This fit as an Estimate, with T at the `threshold`. It is computed once."""
        if threshold not in self._estimates:
            self._estimates[threshold] = self._estimate(threshold)
        return self._estimates[threshold]

    def _estimate(self, threshold):
        # type: (float) -> Estimate
        gradient = self.gradient()
        lags = np.arange(gradient.shape[1])
        rows = self.expected(len(lags))
        fitted = rows[0] + self.noise * rows[NOISE] * (lags > 0)
        acf = self.observed.acf
        corrected = continued_acf(acf, acf[: len(lags)] + self.acf(lags) - fitted)
        return self.as_estimate("weighted", self.model, gradient, fitted, corrected, threshold)
