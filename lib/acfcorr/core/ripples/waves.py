"""Find the peaks of a spectrum, and fit the waves that make them."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc

from ..levelling import polynomial_basis
from ..numerics.fourier import fast_length, lagged_sums, power_of
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import spread

MYPY = False
if MYPY:
    from ..hints import Array

# A ripple with less of the variance than this moves the corrected sigma by about 1 % at most.
LEAST_SHARE = 0.06
# How far a peak must rise above its neighbours, and how rarely chance may do that. Lower ones
# send more sound images on to the slower fit, and higher ones miss ripples in `ripples`.
_LEAST_RATIO, _CHANCE = 2.0, 0.002
# The neighbours lie from one to two and a half widths away. A width is one cycle, or this share
# of the frequency if that is more, since real ripples wander.
_WIDTH = 0.15
# The share of a sine wave's peak that leaks into those neighbours.
_LEAKAGE = 0.02

# Waves closer than one cycle a line cannot be distinguished.
SPACING = 0.95
# Keeps the fit finite where gaps leave a wave undetermined.
_JITTER = 1e-6
# In cycles. A longer step could leave the peak.
_LARGEST_STEP = 0.25
# This many rows are sampled to find what gaps do to the fit. That is enough for the masks of
# `ripples`.
_GAPPY_ROWS = 24


def fewest_cycles(degree):
    # type: (int) -> float
    """The lowest frequency that a ripple can have in rows levelled to a degree.

    Longer waves are background: what levelling leaves of a bow peaks at degree/2 + 1/2 cycles.
    """
    return max(2.5, degree / 2 + 1.25)


def row_spectrum(levelled):
    # type: (Array) -> tuple[Array, Array]
    """Frequencies about half a cycle apart, and the mean power of the rows at each.

    The rows must have zeros in their gaps. The power of white noise equals its variance.
    """
    n = levelled.shape[1]
    length = fast_length(2 * n)
    return np.arange(length // 2 + 1) * n / length, power_of(levelled, length) / levelled.size


def strongest_peak(cycles, power, degree, independent_rows):
    # type: (Array, Array, int, float) -> float | None
    """The frequency of the strongest peak in a row spectrum that could be a ripple."""
    step, sums = cycles[1], np.append(0.0, np.cumsum(power))
    # A peak holds its share within a few widths, so weak frequencies need no closer look.
    width = np.maximum(1.0, _WIDTH * cycles)
    strong = (power * 2 * width > LEAST_SHARE * sums[-1] * step) & (cycles < 0.9 * cycles[-1])
    strong[1:-1] &= (power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:])
    at = np.flatnonzero(strong & (cycles > fewest_cycles(degree) - step / 2))
    if len(at) == 0:
        return None

    def mean(first, last):
        # type: (Array, Array) -> Array
        """The mean power between each `first` and `last` frequency."""
        i, j = (np.clip(np.rint(f / step).astype(int), 0, len(power) - 1) for f in (first, last))
        return np.asarray((sums[j + 1] - sums[i]) / (j + 1 - i))

    centre, width = cycles[at], width[at]
    # Levelling has emptied the frequencies below this.
    kept = np.minimum(degree / 2 + 1, centre - width)
    below = mean(np.maximum(centre - 2.5 * width, kept), centre - width)
    around = (below + mean(centre + width, centre + 2.5 * width)) / 2
    core = (width - 1) / 2
    peak = mean(centre - core, centre + core)
    around = np.maximum(around - _LEAKAGE * peak / width, around / 3)
    ratio = peak / around
    chance = fdtrc(2 * independent_rows * width, 8 * independent_rows * width, ratio)
    excess = (mean(centre - width, centre + width) - around) * (2 * width + step)
    real = (ratio > _LEAST_RATIO) & (chance < _CHANCE) & (excess > LEAST_SHARE * sums[-1] * step)
    if not real.any():
        return None
    best = np.flatnonzero(real)[excess[real].argmax()]
    return float(
        centre[np.where(np.abs(centre - centre[best]) < width[best], power[at], 0).argmax()]
    )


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
