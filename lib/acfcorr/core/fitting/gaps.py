"""Rows with gaps lose more to levelling. This finds the excess, so that it can be put back."""

from __future__ import division

import numpy as np

from ..expectation import ExactBias
from ..layout import GRID_POINTS
from ..levelling import Leveller
from ..models import LOG_LENGTH, LOG_VARIANCE
from .weighted import WeightedFitter

MYPY = False
if MYPY:
    from ..hints import Array
    from ..scan import LevelledScan
    from ..sums.blocks import Rows
    from ..sums.measured_acf import Observed
    from .weighted import WeightedFit

# Enough rows and steps to keep the bias of the masks in the `conditions` benchmark under 1 %.
_SAMPLE_ROWS, _STEPS_IN_T = 64, 4
# Bounds the memory that `speed` measures.
_CHUNK_POINTS = 16000


class GapPattern(object):
    """Where a sample of a scan's rows have gaps, on a grid of `step` pixels."""

    def __init__(self, rows, degree, step):
        # type: (Rows, int, int) -> None
        self._step, self._n_terms = step, degree + 1
        self._count = count = rows.n_samples // step
        parts = []
        for values, weights in rows.blocks(rows.sample(_SAMPLE_ROWS)):
            valid = np.ones(values.shape) if weights is None else weights
            parts.append(valid[:, : count * step].reshape(len(valid), count, step).mean(axis=2))
        self._weights = np.concatenate(parts)

    def _bias(self, weights, true):
        # type: (Array, Array) -> Array
        """The exact bias of the pooled ACF of rows with these weights."""
        n, leveller = self._count, Leveller(self._count, self._n_terms)
        lost, pairs = np.zeros(n), np.zeros(n)
        size = max(1, _CHUNK_POINTS // (n * self._n_terms))
        for start in range(0, len(weights), size):
            part = weights[start : start + size]
            operator = ExactBias(np.matmul(leveller.factors(part), leveller.basis), part)
            lost += operator.products(true).sum(axis=0)
            pairs += operator.pairs().sum(axis=0)
        return lost / np.maximum(pairs, 1e-6)

    def excess(self, fit, n_lags):
        # type: (WeightedFit, int) -> Array
        """The bias of these rows less that of complete ones, for the fitted true ACF."""
        grid = self._step * np.arange(self._count, dtype=float)
        true = fit.acf(grid)
        excess = self._bias(self._weights, true) - self._bias(np.ones((1, self._count)), true)
        return np.interp(np.arange(n_lags), grid, excess)


class GapCorrection(object):
    """The ACF that complete rows would have given.

    The excess bias depends on the true ACF, so it is iterated with a model fit. It is a small part
    of the bias, so the model need only be roughly right.

    observed  With the excess added back.
    excesses  The excess of each scan.
    """

    def __init__(self, observed, scans):
        # type: (Observed, list[LevelledScan]) -> None
        n_lags = len(observed.acf)
        self.observed, self.excesses = observed, [np.zeros(n_lags) for _ in scans]
        self.total = np.zeros(n_lags)
        self._feedback = np.zeros(0)
        if any(scan.has_gaps for scan in scans):
            self._iterate(observed, scans)

    def _iterate(self, observed, scans):
        # type: (Observed, list[LevelledScan]) -> None
        n_lags = len(observed.acf)
        fit = WeightedFitter(observed).rough_fit()
        patterns = {}
        for i, scan in enumerate(scans):
            if scan.has_gaps:
                n = scan.n_samples
                step = max(1, int(min(fit.length / _STEPS_IN_T, n / 64)))
                step = max(step, min(n // GRID_POINTS, int(fit.length)))
                patterns[i] = GapPattern(scan.rows, scan.degree, step)
        pairs = np.array([scan.pairs[:n_lags] for scan in scans])
        for _ in range(10):
            for i, pattern in patterns.items():
                self.excesses[i] = pattern.excess(fit, n_lags)
            previous, self.total = self.total, np.average(self.excesses, axis=0, weights=pairs)
            self.observed = observed.with_acf(observed.acf + self.total)
            if abs(self.total[0] - previous[0]) < 0.005:
                break
            fit = WeightedFitter(self.observed).rough_fit()
        # The excess is close to proportional to sigma^2 T.
        self._feedback = fit.gradient()[[LOG_VARIANCE, LOG_LENGTH]].sum(axis=0)

    def pull_back(self, gradient):
        # type: (Array) -> Array
        """Turn gradients by the corrected ACF into gradients by the raw one."""
        feedback = self._feedback
        result = np.zeros((len(gradient), max(gradient.shape[1], len(feedback))))
        result[:, : gradient.shape[1]] = gradient
        gain = 1 / max(1 - feedback.dot(self.total[: len(feedback)]), 0.2)
        result[:, : len(feedback)] += gain * np.outer(
            gradient.dot(self.total[: gradient.shape[1]]), feedback
        )
        return result
