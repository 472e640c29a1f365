"""Find the waves of a ripple, each against a model of the random part that is left."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc

from ..fitting.weighted import WeightedFitter
from ..layout import Layout
from ..levelling import Leveller
from ..numerics.decay import rough_length
from ..numerics.fourier import rfft
from ..scan import lags_to_keep
from ..sums.coherence import RowCoherence
from ..sums.measured_acf import Observed
from .peaks import LEAST_SHARE, fewest_cycles, row_spectrum, strongest_peak
from .waves import SPACING, Waves, lagged_sums

MYPY = False
if MYPY:
    from ..hints import Array

# Waves are fitted with a polynomial of at least this degree, since a bow would hide them.
BOW = 2
# A wave needs this many times the power that the random part has there, since real roughness
# strays from any model by less. It holds the alarms in `false_ripples` down.
_LEAST_RATIO = 2.5
# Once there is a ripple, its further waves need less. Set on the chirps and sawteeth of `ripples`.
_FURTHER_RATIO = 1.5
# How rarely chance may give the first wave, anywhere in the spectrum, or one more.
_FALSE_ALARMS, _FALSE_WAVES = 0.003, 0.02
# The share of the independent rows that is counted on for the first wave. Set by the false alarms
# on narrow strips in `false_ripples`.
_SURE_ROWS = 0.7
# A further wave with less than this share of the random part's variance is left in that.
_LEAST_GAIN = 0.003
# A ripple that wanders has waves up to this far from its frequency, as a share of it.
WANDER = 0.4
# The second bounds the memory for long profiles.
_MOST_WAVES, _MOST_POINTS = 24, 2000000
# Gauss-Newton steps for the frequencies, fits of the model, and the waves that are tried together.
_TUNINGS, _ROUNDS, _HARMONICS, _AT_A_TIME = 3, 8, 16, 4


class Split(object):
    """Levelled rows, split into `waves` and a random part.

    The waves take the random part's power at their frequencies too. A model that is fitted to the
    other frequencies tells how much that is.

    expected          That power, for each of the waves' terms of the basis.
    left              The variance that the fit leaves.
    independent_rows  Of the random part.
    """

    def __init__(self, values, weights, waves):
        # type: (Array, Array | None, Waves) -> None
        self.waves, n = waves, waves.n_samples
        coefficients, shown = waves.fit(values, weights)
        self.power = np.mean(shown**2, axis=0)
        residuals = waves.residuals(values, weights, coefficients)
        valid = np.ones((1, n)) if weights is None else weights
        pairs = np.maximum(lagged_sums(valid).mean(axis=0), 1e-3)
        acf = lagged_sums(residuals).mean(axis=0) / pairs
        self.left = float(acf[0])
        self._cycles, self._spectrum = row_spectrum(residuals)
        self._spectrum /= valid.mean()
        bands = rfft(residuals)[:, 1 : int(0.4 * n / rough_length(acf)) + 2]
        bands = bands[:, :: bands.shape[1] // 24 + 1]
        self.independent_rows = RowCoherence(bands).independent_rows()
        self._fit_model(acf, waves.overlaps(weights), len(values))

    def _fit_model(self, acf, overlaps, n_rows):
        # type: (Array, Array, int) -> None
        waves, n = self.waves, self.waves.n_samples
        lags = np.arange(n)
        self.expected = np.zeros(len(overlaps))
        for _ in range(_ROUNDS):
            filled = acf + self.expected.dot(overlaps) / (n - lags)
            filled = filled[: min(lags_to_keep(filled, None), n * 3 // 4)]
            layout = Layout(waves.degree + 1, [(n, np.ones(len(filled)))])
            observed = Observed(filled, layout, None, n_rows, self.independent_rows)
            model = WeightedFitter(observed).rough_fit()
            true = observed.scale * model.acf(lags)
            true[0] += observed.scale * max(model.noise, 0.0)
            previous = self.expected
            # The random part cannot have more power there than the rows have.
            self.expected = np.minimum(2 * overlaps.dot(true) - true[0], self._wave_power())
            if abs(self.expected.sum() - previous.sum()) < 0.005 * n * observed.scale:
                break
        tapered = true * (1 - lags / n)
        self._modelled = 2 * rfft(tapered, 2 * len(self._cycles) - 2).real - tapered[0]
        # The frequencies that hold the random part, and so determine the model.
        self._bands = max(n / (np.pi * max(model.length, 1.0)), 2.0)

    def _wave_power(self):
        # type: () -> Array
        return np.repeat(self.power.reshape(-1, 2).mean(axis=1), 2)

    def _chance(self, ratio, rows):
        # type: (Array, float) -> Array
        """That the random part alone has so many times its expected power at some frequency."""
        freedom = 2 * rows
        return np.asarray(fdtrc(freedom, freedom * min(self._bands, 20.0), ratio))

    def _count(self, power, expected):
        # type: (Array, Array) -> Array
        """Which further waves are strong enough to be set apart."""
        ratio, gain = power / expected, 2 * (power - expected) / self.waves.n_samples
        beyond_chance = self._chance(ratio, self.independent_rows) < _FALSE_WAVES
        return (ratio > _FURTHER_RATIO) & (gain > _LEAST_GAIN * self.left) & beyond_chance

    def strong_waves(self):
        # type: () -> Array
        """Which of the waves are worth keeping, as further ones."""
        return self._count(self._wave_power()[::2], self.expected.reshape(-1, 2).mean(axis=1))

    def is_ripple(self):
        # type: () -> bool
        """Whether the waves are strong enough to matter, and the first is beyond chance."""
        share = (self.power - self.expected).sum() / self.waves.n_samples
        share /= self.left + self.power.sum() / self.waves.n_samples
        ratio = self.power[:2].sum() / self.expected[:2].sum()
        # The rows stay alike for longer at a low frequency, and a few rows cannot show it.
        rows = max(_SURE_ROWS * (self.independent_rows - 1), 1.0)
        chance = self._chance(ratio, rows) * 2 * self._bands
        strong = share > LEAST_SHARE and ratio > _LEAST_RATIO
        return bool(strong and chance < _FALSE_ALARMS)

    def strongest_left(self):
        # type: () -> Array
        """Frequencies of further waves, best first: beside the first, harmonics, or a new peak."""
        cycles, first = self._cycles, self.waves.cycles[0]
        related = np.abs(cycles - first) < WANDER * first
        related |= np.abs(cycles - np.maximum(np.rint(cycles / first), 0.5) * first) < cycles[1]
        peak = strongest_peak(cycles, self._spectrum, self.waves.degree, self.independent_rows)
        at = np.flatnonzero(related | (cycles == peak))
        at = at[self._count(self._spectrum[at], self._modelled[at])]
        return np.asarray(cycles[at[np.argsort(self._modelled[at] - self._spectrum[at])]])


class _Pursuit(object):
    """Adds waves to a `split` for as long as they prove strong."""

    def __init__(self, values, weights, degree, first):
        # type: (Array, Array | None, int, float) -> None
        self._rows, self._degree, self._n = (values, weights), degree, values.shape[1]
        self._lowest = fewest_cycles(degree) - SPACING / 2
        self._most = min(_MOST_WAVES, self._n // 8, max(_MOST_POINTS // self._n, 1))
        self.split = self._tuned(np.array([first]))

    def _tuned(self, cycles):
        # type: (Array) -> Split
        (values, weights), waves = self._rows, Waves(self._n, self._degree, cycles)
        for _ in range(_TUNINGS):
            waves = waves.tuned(values, weights, self._lowest)
        return Split(values, weights, waves)

    def attempt(self, candidates, count):
        # type: (Array, int) -> bool
        """Try up to `count` waves together, since each would inflate the model for the others."""
        cycles = list(self.split.waves.cycles)
        known = len(cycles)
        for candidate in candidates:
            if len(cycles) >= min(known + count, self._most):
                break
            is_free = np.abs(candidate - np.array(cycles)).min() >= SPACING
            if is_free and self._lowest <= candidate <= self._n / 2 - SPACING:
                cycles.append(candidate)
        if len(cycles) == known:
            return False
        trial = Waves(self._n, self._degree, np.array(cycles))
        kept = Split(self._rows[0], self._rows[1], trial).strong_waves()
        kept[:known] = True
        if kept[known:].any():
            self.split = self._tuned(trial.cycles[kept])
        return bool(kept[known:].any())


def find_waves(levelled, degree, independent_rows):
    # type: (Array, int, float) -> Split | None
    """The ripple in levelled rows that have NaN in their gaps, or None if there is none."""
    gaps = np.isnan(levelled)
    values, weights = np.where(gaps, 0.0, levelled), 1.0 - gaps if gaps.any() else None
    if degree < BOW:
        degree, leveller = BOW, Leveller(values.shape[1], BOW + 1)
        leveller.subtract(values, leveller.fit(values, weights)[1], values)[gaps] = 0.0
    cycles, power = row_spectrum(values)
    first = strongest_peak(cycles, power, degree, min(independent_rows, len(values)))
    if first is None:
        return None
    pursuit = _Pursuit(values, weights, degree, first)
    first = pursuit.split.waves.cycles[0]
    if first < fewest_cycles(degree):
        return None
    pursuit.attempt(first * np.arange(2, _HARMONICS + 1), _HARMONICS)
    # Further waves are chosen for their strength, and would lower the model unfairly.
    if not pursuit.split.is_ripple():
        return None
    first = pursuit.split.waves.cycles[0]
    beside = np.array([1, -1, 2, -2, 3, -3])
    pursuit.attempt(first + beside[np.abs(beside) <= max(WANDER * first, 1)], len(beside))
    while pursuit.attempt(pursuit.split.strongest_left(), _AT_A_TIME):
        pass
    return pursuit.split
