"""Find the waves of a ripple, each against a model of the random part that is left."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc

from ..acf import observe
from ..fitting import rough_fit
from ..layout import Layout
from ..levelling import Leveller
from ..numerics.decay import rough_length
from ..numerics.fourier import lagged_sums, rfft
from ..numerics.record import REQUIRED, Record
from ..scan import lags_to_keep
from ..sums import coherence
from .waves import LEAST_SHARE, SPACING, fewest_cycles, row_spectrum, strongest_peak, waves_of

MYPY = False
if MYPY:
    from ..hints import Array
    from .waves import Waves

# Waves are fitted with a polynomial of at least this degree, since a bow would hide them.
BOW_DEGREE = 2
# A wave needs this many times the power that the random part has there, since real roughness
# departs from any model by less. This keeps the false alarms in `false_ripples` rare.
_LEAST_RATIO = 2.5
# Once there is a ripple, its further waves need less. Set on the chirps and sawteeth of `ripples`.
_FURTHER_RATIO = 1.5
# How rarely chance may give the first wave, anywhere in the spectrum, or one more.
_FALSE_ALARMS, _FALSE_WAVES = 0.003, 0.02
# The share of the independent rows that is counted on for the first wave. Set by the false alarms
# on narrow strips in `false_ripples`.
_SURE_ROWS = 0.7
# A further wave with less than this share of the random part's variance stays in the random part.
_LEAST_GAIN = 0.003
# A ripple that wanders has waves up to this far from its frequency, as a share of it.
WANDER = 0.4
# _MOST_POINTS limits the waves times the row length, which bounds the memory for long profiles.
_MOST_WAVES, _MOST_POINTS = 24, 2000000
# In order: the Gauss-Newton steps for the frequencies, the fits of the model, the highest harmonic
# that is tried, and the further waves that are tried together.
_TUNINGS, _ROUNDS, _HARMONICS, _AT_A_TIME = 3, 8, 16, 4


class Split(Record):
    """Levelled rows, split into `waves` and a random part.

    The fitted waves also absorb the random part's power at their frequencies. A model that is
    fitted to the other frequencies estimates how much that is.

    expected          The random part's power in each term (cosine or sine) of the waves.
    power             The total power in each term.
    left              The variance of the residuals, which the fit of the waves leaves.
    spectrum          The spectrum of the residuals, at the frequencies `cycles`.
    modelled          The model's spectrum at those frequencies.
    bands             The number of independent frequencies that hold the random part.
    independent_rows  The number of independent rows of the random part.
    """

    waves = REQUIRED  # type: Waves
    expected = power = cycles = spectrum = modelled = REQUIRED  # type: Array
    left = bands = independent_rows = 0.0

    def _p_value(self, ratio, rows):
        # type: (Array, float) -> Array
        """The probability that the random part alone has `ratio` times its expected power.

        This is for one given frequency, in the mean of `rows` independent rows.
        """
        freedom = 2 * rows
        return np.asarray(fdtrc(freedom, freedom * min(self.bands, 20.0), ratio))

    def _is_strong(self, power, expected):
        # type: (Array, Array) -> Array
        """True for each further wave whose `power` is far enough above the `expected` power."""
        ratio, gain = power / expected, 2 * (power - expected) / self.waves.n_samples
        beyond_chance = self._p_value(ratio, self.independent_rows) < _FALSE_WAVES
        return (ratio > _FURTHER_RATIO) & (gain > _LEAST_GAIN * self.left) & beyond_chance

    def strong_waves(self):
        # type: () -> Array
        """True for each of the waves that is strong enough to be kept as a further wave."""
        return self._is_strong(_mean_by_wave(self.power), _mean_by_wave(self.expected))

    def is_ripple(self):
        # type: () -> bool
        """Whether the waves are strong enough to matter, and the first is beyond chance."""
        share = (self.power - self.expected).sum() / self.waves.n_samples
        share /= self.left + self.power.sum() / self.waves.n_samples
        ratio = self.power[:2].sum() / self.expected[:2].sum()
        # The rows stay alike for longer at a low frequency, and a few rows cannot show it.
        rows = max(_SURE_ROWS * (self.independent_rows - 1), 1.0)
        chance = self._p_value(ratio, rows) * 2 * self.bands
        strong = share > LEAST_SHARE and ratio > _LEAST_RATIO
        return bool(strong and chance < _FALSE_ALARMS)

    def further_frequencies(self):
        # type: () -> Array
        """The frequencies at which the residuals may hold further waves, the strongest first.

        They lie beside the first wave, at its harmonics, or at a new peak.
        """
        cycles, first = self.cycles, self.waves.cycles[0]
        related = np.abs(cycles - first) < WANDER * first
        related |= np.abs(cycles - np.maximum(np.rint(cycles / first), 0.5) * first) < cycles[1]
        peak = strongest_peak(cycles, self.spectrum, self.waves.degree, self.independent_rows)
        at = np.flatnonzero(related | (cycles == peak))
        at = at[self._is_strong(self.spectrum[at], self.modelled[at])]
        return np.asarray(cycles[at[np.argsort(self.modelled[at] - self.spectrum[at])]])


def _mean_by_wave(of_terms):
    # type: (Array) -> Array
    """The mean over the cosine term and the sine term of each wave."""
    return np.asarray(of_terms.reshape(-1, 2).mean(axis=1))


def split_rows(values, weights, waves):
    # type: (Array, Array | None, Waves) -> Split
    """Fit the waves, and a model to what they leave."""
    n, lags = waves.n_samples, np.arange(waves.n_samples)
    coefficients, shown = waves.fit(values, weights)
    power, residuals = np.mean(shown**2, axis=0), waves.residuals(values, weights, coefficients)
    valid, overlaps = np.ones((1, n)) if weights is None else weights, waves.overlaps(weights)
    acf = lagged_sums(residuals).mean(axis=0) / np.maximum(lagged_sums(valid).mean(axis=0), 1e-3)
    bands = rfft(residuals)[:, 1 : int(0.4 * n / rough_length(acf)) + 2]
    independent, expected = coherence(bands[:, :: bands.shape[1] // 24 + 1])[0], 0 * power
    for _ in range(_ROUNDS):
        filled = acf + expected.dot(overlaps) / (n - lags)
        filled = filled[: min(lags_to_keep(filled, None), n * 3 // 4)]
        layout = Layout(waves.degree + 1, [(n, np.ones(len(filled)))])
        model = rough_fit(observe(filled, layout, None, len(values), independent))
        true = filled[0] * (model.acf(lags) + (lags == 0) * max(model.noise, 0.0))
        # The random part cannot have more power there than the rows have.
        previous, modelled = expected, 2 * overlaps.dot(true) - true[0]
        expected = np.minimum(modelled, np.repeat(_mean_by_wave(power), 2))
        if abs(expected.sum() - previous.sum()) < 0.005 * n * filled[0]:
            break
    cycles, spectrum = row_spectrum(residuals)
    return Split(
        waves=waves,
        expected=expected,
        power=power,
        left=float(acf[0]),
        cycles=cycles,
        spectrum=spectrum / valid.mean(),
        modelled=2 * rfft(true * (1 - lags / n), 2 * len(cycles) - 2).real - true[0],
        bands=max(n / (np.pi * max(model.length, 1.0)), 2.0),
        independent_rows=independent,
    )


def _tuned_split(values, weights, degree, cycles):
    # type: (Array, Array | None, int, Array) -> Split
    """The Split for waves near the frequencies `cycles`, after these are adjusted to fit best."""
    waves = waves_of(values.shape[1], degree, cycles)
    for _ in range(_TUNINGS):
        waves = waves.tuned(values, weights, fewest_cycles(degree) - SPACING / 2)
    return split_rows(values, weights, waves)


def _with_more_waves(split, values, weights, candidates, count):
    # type: (Split, Array, Array | None, Array, int) -> Split
    """The split with up to `count` of the `candidates` added, if they prove to be strong waves.

    Returns `split` itself if none does. The candidates are tried together, since each would inflate
    the model for the others.
    """
    cycles, n, degree = list(split.waves.cycles), values.shape[1], split.waves.degree
    known = len(cycles)
    most = min(known + count, _MOST_WAVES, n // 8, max(_MOST_POINTS // n, 1))
    for candidate in candidates:
        if len(cycles) >= most:
            break
        is_free = np.abs(candidate - np.array(cycles)).min() >= SPACING
        if is_free and fewest_cycles(degree) - SPACING / 2 <= candidate <= n / 2 - SPACING:
            cycles.append(candidate)
    if len(cycles) == known:
        return split
    kept = split_rows(values, weights, waves_of(n, degree, np.array(cycles))).strong_waves()
    kept[:known] = True
    return (
        _tuned_split(values, weights, degree, np.array(cycles)[kept])
        if kept[known:].any()
        else split
    )


def find_waves(levelled, degree, independent_rows):
    # type: (Array, int, float) -> Split | None
    """The ripple in levelled rows that have NaN in their gaps, or None if there is none."""
    gaps = np.isnan(levelled)
    values, weights = np.where(gaps, 0.0, levelled), 1.0 - gaps if gaps.any() else None
    if degree < BOW_DEGREE:
        degree, leveller = BOW_DEGREE, Leveller(values.shape[1], BOW_DEGREE + 1)
        values = leveller.subtract(values, leveller.fit(values, weights)[1], np.empty(gaps.shape))
        values[gaps] = 0.0
    cycles, power = row_spectrum(values)
    first = strongest_peak(cycles, power, degree, min(independent_rows, len(values)))
    if first is None:
        return None
    split = _tuned_split(values, weights, degree, np.array([first]))
    if split.waves.cycles[0] < fewest_cycles(degree):
        return None
    harmonics = split.waves.cycles[0] * np.arange(2, _HARMONICS + 1)
    split = _with_more_waves(split, values, weights, harmonics, _HARMONICS)
    # Further waves are chosen for their strength, and would lower the model unfairly.
    if not split.is_ripple():
        return None
    first, beside = split.waves.cycles[0], np.array([1, -1, 2, -2, 3, -3])
    beside = first + beside[np.abs(beside) <= max(WANDER * first, 1)]
    split = _with_more_waves(split, values, weights, beside, len(beside))
    while True:
        extended = _with_more_waves(split, values, weights, split.further_frequencies(), _AT_A_TIME)
        if extended is split:
            return split
        split = extended
