"""Tests of whether a fitted model describes the ACF.

Residuals are judged against the scatter between strips of rows, which includes the effects of
anisotropy and non-Gaussian heights. With too few strips, the theory for Gaussian heights is used.
"""

from __future__ import division

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtr, stdtr

from ..models import EXPONENT
from ..numerics.record import Record

MYPY = False
if MYPY:
    from ..fitting.weighted import WeightedFit
    from ..hints import Array

# Fewer samples of the error than this cannot estimate a variance.
_FEWEST_ERRORS = 3
# The scale, in T, that the weak waviness of the `outside` benchmark shows at.
_LONGER_SCALE = 3.0
# The p-value by theory is multiplied by this before it can overrule that from the strips. Set on
# `outside`.
_THEORY_DISCOUNT = 1e3
# With more stretches a row, the theory rejected right models under the masks of `conditions`.
_MOST_PIECES = 1.2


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
