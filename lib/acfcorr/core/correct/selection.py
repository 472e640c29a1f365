"""Test the models against the ACF, and choose between a fit and the inversion.

Residuals are judged against the scatter between strips of rows, which includes the effects of
anisotropy and non-Gaussian heights. With too few strips, the theory for Gaussian heights is used.
"""

from __future__ import division

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtr, stdtr

from ..acf import FEW_ROWS
from ..errors import AcfError
from ..fitting import RIDGE, fit_from
from ..inversion import invert
from ..models import EXPONENT
from ..numerics.record import REQUIRED, Record

MYPY = False
if MYPY:
    from ..acf import Observed
    from ..fitting import WeightedFit
    from ..hints import Array
    from ..models import Estimate

# Fewer samples of the error than this cannot estimate a variance.
_FEWEST_ERRORS = 3
# The scale, in T, that the weak waviness of the `outside` benchmark shows at.
_LONGER_SCALE = 3.0
# The p-value by theory is multiplied by this before it can overrule that from the strips. Set on
# `outside`.
_THEORY_DISCOUNT = 1e3
# With more stretches a row, the theory rejected right models under the masks of `conditions`.
_MOST_PIECES = 1.2

# A model with a fixed exponent gets the fine ridge if it passes the tests at a larger and a smaller
# ridge. Set for the least error on `families` that left `outside` no worse than inversion.
_FINE_RIDGE = 3e-6
_TEST_RIDGES = (3e-5, 3e-7)
# A wrong model is best fitted to the overall shape; `outside` shows it.
COARSE_RIDGE = 0.1
# Significance levels. Rejecting a right model costs only precision, so they can be generous.
# They trade the gain on `families` against the worst cases of `outside`.
_SHAPE_LEVELS = {"gaussian": 0.003, "exponential": 0.01, "power": 0.03}
_LONGER_SCALE_LEVEL = 0.03
_POOR_FIT_LEVEL = 0.002
# A model is not even fitted if the free exponent differs from its own by this much, and by this
# many standard errors. No model that held in `families` or on the real scans was as far off.
_FAR_EXPONENT, _SURE_ERRORS = 0.25, 8.0
# Cusped ACFs of many shapes look alike in fewer than this many areas of T by T (`outside`).
_FEWEST_CELLS = 220
# With a lower free exponent the weighted fit is hardly more precise than inversion (`outside`).
_LOWEST_USEFUL_EXPONENT = 1.5
# In pixels. A shorter ACF has too few lags for four parameters.
_SHORTEST_RESOLVED = 1.5
# Limits of `departure`. A right model stays _CLOSE in nearly all images of `families`, and is
# FAR_OFF in few profiles of `conditions`.
_CLOSE, FAR_OFF = 0.08, 0.25
# Less of the variance than this moves sigma by under 0.05 %.
_LEAST_NOISE = 1e-3


class Chances(Record):
    """The p-values of a fit's residuals.

    shape   Near 0 if the residuals are too large, or another exponent would fit better.
    strict  Like `shape`, but also near 0 if a misfit passes only because the strips scatter far
            more than in theory.
    tail    Near 0 if the data hold more long-range correlation than the model, near 1 if less.
    """

    shape = strict = tail = 1.0


def _overall_p_values(values, covariance, sample):
    # type: (Array, Array, Array) -> tuple[float, float]
    """Two p-values for the sum of squares of the residual `values`.

    The first uses their `covariance` in theory, and the second a `sample` of their error.
    """
    mean, total = np.trace(covariance), values.dot(values)
    if mean < 1e-12:
        return 1.0, 1.0
    # Satterthwaite: a chi-square with the same mean and variance.
    freedom, count = mean**2 / np.sum(covariance**2), len(sample)
    theory = float(chdtrc(freedom, freedom * total / mean))
    if count < _FEWEST_ERRORS:
        return theory, theory
    gram = sample.dot(sample.T)
    sizes = np.diag(gram)
    mean = max(sizes.mean(), 1e-6 * mean)
    overlap = (np.sum(gram**2) - sizes.dot(sizes)) / count / (count - 1)
    freedom = max(1.0, min(freedom, mean**2 / max(overlap, 1e-300)))
    return theory, float(fdtrc(freedom, freedom * count, total / mean))


def chances(fit, ridge):
    # type: (WeightedFit, float) -> Chances
    """The p-values of a fit's residuals, when these are weighted with a `ridge`.

    A small ridge tests the fine detail, and a large one the overall shape.
    """
    residuals, jacobian = fit.problem.residuals_and_jacobian(fit.parameters)
    whitener = fit.weights.whitener(ridge)
    # What the free parameters could absorb is left out.
    span = np.linalg.qr(whitener.dot(jacobian[:, fit.free]))[0]
    keep = np.eye(len(span)) - span.dot(span.T)
    transform, variances = keep.dot(whitener), fit.weights.values * np.sum(whitener**2, axis=1)
    values = -transform.dot(residuals)
    sample = fit.observed.errors[:, :: fit.bias.step][:, : len(values)].dot(transform.T)

    def excess_p_values(shape):
        # type: (Array) -> tuple[float, float]
        """The p-values for the amount of a `shape` in the residuals: by theory, and by strips."""
        direction = transform.dot(shape)
        amount = direction.dot(values)
        theory = float(ndtr(-amount / np.sqrt((direction**2).dot(variances) + 1e-300)))
        if len(sample) < _FEWEST_ERRORS:
            return theory, theory
        spread = np.sqrt(np.mean(sample.dot(direction) ** 2) + 1e-300)
        return theory, float(stdtr(len(sample), -amount / spread))

    # The edges of gaps add fine detail that the theory leaves out.
    theory = 0 if fit.observed.pieces_per_row < _MOST_PIECES else 1
    overall = _overall_p_values(values, (keep * variances).dot(keep), sample)
    sides = [
        1.0 if fit.free[EXPONENT] else 2 * min(p, 1 - p)
        for p in excess_p_values(jacobian[:, EXPONENT])
    ]
    # A wrong exponent inflates the scatter between strips too, which blunts that test.
    shape = min(overall[1], sides[1], sides[theory] if sides[1] < 0.1 else 1.0)
    longer = fit.problem.levelled(np.array([0.0, np.log(_LONGER_SCALE * fit.length), 2.0]))[0]
    strict = min(_THEORY_DISCOUNT * overall[theory], shape)
    return Chances(shape=shape, strict=strict, tail=excess_p_values(longer)[1])


def _is_resolved(roughness):
    # type: (Estimate | WeightedFit) -> bool
    """Whether roughness stands out from white noise."""
    return roughness.length >= _SHORTEST_RESOLVED and roughness.variance >= 0.02


class Candidate(Record):
    """A weighted `fit`, with the outcome of its tests.

    holds  Whether the model's shape holds down to the finest detail.
    poor   Whether the model fails even in its overall shape.
    tail   The p-value `Chances.tail`, if the model holds.
    """

    fit = REQUIRED  # type: WeightedFit
    holds = poor = False
    tail = 0.0


def _holding(fit, shape):
    # type: (WeightedFit, float) -> Candidate | None
    """A fit as a Candidate if it holds, by the p-value of its `shape` and in the detail too."""
    if shape <= _SHAPE_LEVELS["gaussian"]:
        return None
    # The edges of gaps add noise to the finest detail.
    fine = fit.refitted(min(_FINE_RIDGE * fit.observed.pieces_per_row**3, RIDGE))
    tails = []
    for ridge in _TEST_RIDGES:
        found = chances(fine, ridge)
        if not found.strict > _SHAPE_LEVELS[fit.model]:
            return None
        tails.append(found.tail)
    return Candidate(fit=fit if fit.model == "power" else fine, holds=True, tail=tails[0])


def tested_candidate(fit):
    # type: (WeightedFit) -> Candidate
    """Test a fit, and return it as a Candidate, refitted with the ridge that the tests justify."""
    shape = chances(fit, RIDGE).shape
    if shape < _POOR_FIT_LEVEL:
        return Candidate(fit=fit.refitted(COARSE_RIDGE), poor=True)
    return _holding(fit, shape) or Candidate(fit=fit)


def _rules_out(free, exponent):
    # type: (WeightedFit, float) -> bool
    """Whether a fit's free exponent is so surely another that no test could accept this one."""
    gradient, errors = free.gradient()[EXPONENT], free.observed.errors
    if len(errors) < FEW_ROWS or abs(free.exponent - exponent) < _FAR_EXPONENT:
        return False
    error = np.sqrt(np.mean(errors[:, : len(gradient)].dot(gradient) ** 2))
    return bool(abs(free.exponent - exponent) > _SURE_ERRORS * error)


def best_candidate(rough):
    # type: (WeightedFit) -> Candidate
    """The fixed-exponent model that holds, or else the power model."""
    free = fit_from("power", rough)
    model, exponent = ("gaussian", 2.0) if free.exponent > 1.5 else ("exponential", 1.0)
    if _rules_out(free, exponent):
        return tested_candidate(free)
    fixed = fit_from(model, free)
    return _holding(fixed, chances(fixed, RIDGE).shape) or tested_candidate(free)


def departure(estimate, observed, inverted):
    # type: (Estimate, Observed, Estimate | None) -> float
    """How far a fit is from the curve or from the inversion, whatever their errors.

    It is the larger of the rms residual over G(0) and a third of the difference in log T, which
    come to about the same for a fit that is wrong in T alone.
    """
    assert estimate.fitted is not None
    lags = slice(1, min(observed.lags_up_to(1.0), len(estimate.fitted)))
    residual = np.sqrt(np.mean((estimate.fitted[lags] - observed.acf[lags]) ** 2))
    if inverted is None or estimate.method == "standard":
        return float(residual)
    return float(max(residual, abs(np.log(estimate.length / inverted.length)) / 3))


def invert_without_noise(observed, noise, threshold):
    # type: (Observed, float, float) -> tuple[Estimate | None, bool]
    """Invert the ACF with white noise of the variance `noise` removed, or else with it kept.

    Returns the inversion, or None if it has no solution, and whether the result is free of noise.
    """
    for variance in (noise, 0.0) if noise > _LEAST_NOISE else (0.0,):
        try:
            inverted = invert(observed.without_noise(variance), threshold)
        except AcfError:
            continue
        if not variance or _is_resolved(inverted):
            return inverted, bool(variance) or noise <= _LEAST_NOISE
    return None, False


def reason_against_fit(candidate, inverted, threshold, is_only_model):
    # type: (Candidate, Estimate, float, bool) -> str | None
    """Why "auto" should not use a fit, if there is a reason. The user may have named its model."""
    fit, observed = candidate.fit, candidate.fit.observed
    n, few = observed.n_samples, observed.independent_rows < FEW_ROWS
    if not _is_resolved(fit):
        return "the ACF decays too fast to test a model"
    if not candidate.holds:
        return (
            "the model does not describe the ACF" if is_only_model else "no model describes the ACF"
        )
    chance = candidate.tail if fit.model == "gaussian" else min(candidate.tail, 1 - candidate.tail)
    if chance < _LONGER_SCALE_LEVEL:
        return "the tail of the ACF departs from the %s model" % fit.model
    # In a few profiles the noise outweighs any error of shape, and inversion amplifies it.
    if fit.model != "gaussian" and not (few and n > 10 * fit.length):
        if observed.independent_rows * n / max(inverted.length, fit.length) < _FEWEST_CELLS:
            return "the scan is too small to confirm the %s model" % fit.model
        if fit.model == "power" and fit.exponent < _LOWEST_USEFUL_EXPONENT:
            return "a fit with a free exponent would be no more precise"
    # The ACF of a short profile is itself this far from the truth. Rows that are all alike get no
    # such tolerance, because a background is a more likely cause than chance.
    scatter = np.sqrt(2 * fit.length / n / observed.n_rows)
    if departure(fit.estimate(threshold), observed, inverted) > np.clip(scatter, _CLOSE, FAR_OFF):
        return "the %s model strays from the measured ACF" % fit.model
    return None
