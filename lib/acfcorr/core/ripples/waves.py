"""Fit sine waves of given frequencies to each row, with the row's own amplitudes and phases."""

from __future__ import division

import numpy as np

from ..levelling import polynomial_basis
from ..numerics.fourier import lagged_sums
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import spread

MYPY = False
if MYPY:
    from ..hints import Array

# Waves closer than one cycle a line cannot be distinguished.
SPACING = 0.95
# Keeps the fit finite where gaps leave a wave undetermined.
_JITTER = 1e-6
# In cycles. A longer step could leave the peak.
_LARGEST_STEP = 0.25
# This many rows are sampled to find what gaps do to the fit. That is enough for the masks of
# `ripples`.
_GAPPY_ROWS = 24


class Waves(Record):
    """A cosine and a sine for each frequency in `cycles`, fitted with the levelling polynomial.

    functions   [term, point]: the cosine and then the sine of each wave.
    places      The phase at each point for a wave of one cycle a line.
    basis       Orthonormal functions: the polynomials, then what they leave of `functions`.
    own         The slice of `basis` that follows the polynomials.
    amplitudes  The matrix that turns coefficients of `basis[own]` into those of `functions`.
    """

    cycles = places = functions = basis = amplitudes = REQUIRED  # type: Array
    n_samples, degree, own = 0, 0, slice(None)

    def _factors(self, weights):
        # type: (Array) -> Array
        """For each row, the triangular matrix that makes `basis` orthonormal under its weights."""
        gram = np.array([(self.basis * row).dot(self.basis.T) for row in weights])
        return np.linalg.inv(np.linalg.cholesky(gram + _JITTER * np.eye(len(self.basis))))

    def overlaps(self, weights):
        # type: (Array | None) -> Array
        """[term, k]: the lagged sums of the functions behind the second result of `fit`."""
        if weights is None:
            return lagged_sums(self.basis[self.own])
        some = weights[spread(len(weights), _GAPPY_ROWS)]
        own = [f[self.own].dot(self.basis) * row for f, row in zip(self._factors(some), some)]
        return np.asarray(sum(lagged_sums(f) / row.mean() for f, row in zip(own, some)) / len(some))

    def fit(self, values, weights):
        # type: (Array, Array | None) -> tuple[Array, Array]
        """Fit the polynomial and the waves to each row, and return two arrays [row, term].

        The first holds the coefficients in `basis`. The second holds those of the waves alone, as
        far as the valid points show them. A fit can swing wildly in long gaps, so the second uses a
        basis that is orthonormal on the valid points, scaled to give the power of a complete row.

        Where 0/1 `weights` mark gaps, the values must be 0.
        """
        coefficients = values.dot(self.basis.T)
        if weights is None:
            return coefficients, coefficients[:, self.own]
        factors = self._factors(weights)
        shown = np.einsum("rij,rj->ri", factors, coefficients)
        coefficients = np.einsum("rij,ri->rj", factors, shown)
        return coefficients, shown[:, self.own] / np.sqrt(weights.mean(axis=1))[:, np.newaxis]

    def residuals(self, values, weights, coefficients):
        # type: (Array, Array | None, Array) -> Array
        """The rows minus their fit, with zeros in the gaps."""
        left = values - coefficients.dot(self.basis)
        return np.asarray(left if weights is None else left * weights)

    def tuned(self, values, weights, lowest):
        # type: (Array, Array | None, float) -> Waves
        """Waves whose frequencies fit better, by one Gauss-Newton step for each."""
        coefficients, shown = self.fit(values, weights)
        pairs = shown.dot(self.amplitudes).reshape(len(values), -1, 2)
        # The derivatives of the functions with respect to the frequency, without the part that the
        # fit absorbs anyway.
        slopes = self.functions.reshape(-1, 2, self.n_samples)[:, ::-1] * self.places
        slopes = (slopes * [[-1], [1]]).reshape(self.functions.shape)
        slopes -= slopes.dot(self.basis.T).dot(self.basis)
        along = self.residuals(values, weights, coefficients).dot(slopes.T).reshape(pairs.shape)
        norms = np.sum(slopes**2, axis=1).reshape(-1, 2)
        steps = np.sum(pairs * along, axis=(0, 2)) / np.sum(pairs**2 * norms, axis=(0, 2))
        cycles = self.cycles.copy()
        for i, step in enumerate(np.clip(np.nan_to_num(steps), -_LARGEST_STEP, _LARGEST_STEP)):
            trial = np.clip(cycles[i] + step, lowest, self.n_samples / 2 - SPACING)
            if (np.abs(np.delete(cycles, i) - trial) >= SPACING).all():
                cycles[i] = trial
        return waves_of(self.n_samples, self.degree, cycles)


def waves_of(n_samples, degree, cycles):
    # type: (int, int, Array) -> Waves
    """The Waves with the frequencies `cycles`, for rows of `n_samples` levelled to a degree."""
    own = slice(degree + 1, None)
    places = 2 * np.pi * (np.arange(n_samples) - (n_samples - 1) / 2) / n_samples
    phases = np.outer(cycles, places)
    functions = np.stack([np.cos(phases), np.sin(phases)], axis=1).reshape(-1, n_samples)
    q, r = np.linalg.qr(np.vstack([polynomial_basis(n_samples, degree + 1), functions]).T)
    return Waves(
        n_samples=n_samples,
        degree=degree,
        cycles=cycles,
        own=own,
        places=places,
        functions=functions,
        basis=q.T,
        amplitudes=np.linalg.inv(r[own, own]).T,
    )
