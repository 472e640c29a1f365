"""Tests of whether a fitted model describes the ACF. Each returns a p-value."""

from __future__ import division

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtr, stdtr

from ..models import EXPONENT

MYPY = False
if MYPY:
    from ..fitting.weighted import WeightedFit
    from ..hints import Array

# Fewer samples of the error than this estimate no variance.
_FEWEST_ERRORS = 3
# The scale, in T, that the weak waviness of the `outside` benchmark shows at.
_LONGER_SCALE = 3.0
# How much less likely the theory may find a misfit than the strips do; set on `outside`.
_THEORY_DISCOUNT = 1e3
# With more stretches a row, the theory rejected right models under the masks of `conditions`.
_MOST_PIECES = 1.2


class Residuals(object):
    """The weighted residuals of a fit, less what its free parameters could absorb.

    A small ridge looks at fine detail, a large one at the overall shape. Residuals are judged
    against the scatter between strips of rows, which knows about anisotropy and non-Gaussian
    heights. With too few strips, the theory for Gaussian heights stands in.
    """

    def __init__(self, fit, ridge):
        # type: (WeightedFit, float) -> None
        self._fit = fit
        whitener = fit.weights.whitener(ridge)
        span = np.linalg.qr(whitener.dot(fit.jacobian[:, fit.free]))[0]
        self._keep = np.eye(len(span)) - span.dot(span.T)
        self._transform = self._keep.dot(whitener)
        self._values = -self._transform.dot(fit.residuals)
        self._variances = fit.weights.variances(ridge)
        # The edges of gaps add fine detail that the theory leaves out.
        self._trust_theory = fit.observed.pieces_per_row < _MOST_PIECES
        self._sample = fit.error_samples().dot(self._transform.T)

    def _overall(self):
        # type: () -> tuple[float, float]
        """The chance of so large a sum of squares: by theory, and by the strips."""
        covariance = (self._keep * self._variances).dot(self._keep)
        mean, total = np.trace(covariance), self._values.dot(self._values)
        if mean < 1e-12:
            return 1.0, 1.0
        # Satterthwaite: a chi-square with the same mean and variance.
        freedom, count = mean**2 / np.sum(covariance**2), len(self._sample)
        theory = float(chdtrc(freedom, freedom * total / mean))
        if count < _FEWEST_ERRORS:
            return theory, theory
        gram = self._sample.dot(self._sample.T)
        sizes = np.diag(gram)
        mean = max(sizes.mean(), 1e-6 * mean)
        overlap = (np.sum(gram**2) - sizes.dot(sizes)) / count / (count - 1)
        freedom = max(1.0, min(freedom, mean**2 / max(overlap, 1e-300)))
        strips = float(fdtrc(freedom, freedom * count, total / mean))
        return theory if self._trust_theory else strips, strips

    def _excess(self, shape):
        # type: (Array) -> tuple[float, float]
        """The chance of at least so much of a shape in the residuals: by theory, by the strips."""
        direction = self._transform.dot(shape)
        amount = direction.dot(self._values)
        theory = float(ndtr(-amount / np.sqrt((direction**2).dot(self._variances) + 1e-300)))
        if len(self._sample) < _FEWEST_ERRORS:
            return theory, theory
        spread = np.sqrt(np.mean(self._sample.dot(direction) ** 2) + 1e-300)
        strips = float(stdtr(len(self._sample), -amount / spread))
        return theory if self._trust_theory else strips, strips

    def _exponent(self):
        # type: () -> float
        """Would another exponent fit better?"""
        if self._fit.free[EXPONENT]:
            return 1.0
        theory, strips = (2 * min(p, 1 - p) for p in self._excess(self._fit.jacobian[:, EXPONENT]))
        # A wrong exponent inflates the scatter between strips too, which blunts that test.
        return min(theory, strips) if strips < 0.1 else strips

    def longer_scale(self):
        # type: () -> float
        """Near 0 if the data hold more long-range correlation than the model, near 1 if less."""
        return self._excess(self._fit.levelled_gaussian(_LONGER_SCALE * self._fit.length))[1]

    def shape(self):
        # type: () -> float
        """Near 0 if the residuals are too large, or another exponent would fit better."""
        return min(self._overall()[1], self._exponent())

    def strict_shape(self):
        # type: () -> float
        """As `shape`, but strips that scatter far more than in theory excuse no misfit."""
        theory, strips = self._overall()
        return min(_THEORY_DISCOUNT * theory, strips, self._exponent())
