"""The spectral density, with what the levelling took from it put back."""

from __future__ import division

import numpy as np
from scipy.special import gammaincinv

from ..expectation import gap_pattern, gappy_rows
from ..layout import GRID_POINTS, GridBias
from ..numerics.decay import rough_length
from ..numerics.fourier import irfft, power_of, rfft
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import linear_bin_sums
from .periodogram import hann, periodogram_of, transform_length, without_gaps

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..acf import Observed
    from ..hints import Array
    from ..rows import Rows
    from ..scan import LevelledScan

# A corrected ACF is cut near the zero crossing, and ragged before that. Continuing it from this
# share of its height kept the bias at k = 0 small on all shapes of the `spectrum` benchmark.
_TAIL_FROM = 0.15
# The tail ends at exp(-this).
_DEPTH = 36.0
# Each round shrinks the error by the share of the variance that levelling takes.
_ROUNDS = 3
# White noise of this share of the peak keeps the factor at 1 where the ACF predicts no power.
_WHITE = 0.002
# The bias is smooth, so _STEPS_IN_T steps in T are enough. It also affects only the lowest
# frequencies, so rows of more than _LONGEST points are averaged down to that many.
_STEPS_IN_T, _LONGEST = 8, 8192
# A frequency with less than this share left is judged together with the next.
_TOO_LITTLE = 0.2

# Under a Hann window, a sum over many frequencies scatters as if it had this many times fewer.
_HANN_BANDWIDTH = 35 / 18


def with_tail(acf, n_lags):
    # type: (Array, int) -> Array
    """An ACF of up to `n_lags` lags, whose end is replaced by the exponential that joins it."""
    # Lag 0 holds the noise, and what the step does not resolve.
    low = np.flatnonzero(acf[1:] < _TAIL_FROM * abs(acf[1]))
    end = min(int(low[0]) + 1 if len(low) else len(acf) - 1, n_lags - 1)
    start = end // 2
    if not 0 < acf[end] < acf[start]:
        return np.append(acf[:end], 0.0)
    rate = max(np.log(acf[start] / acf[end]) / (end - start), 0.5 / end)
    tail = np.exp(-rate * np.arange(min(n_lags - end, int(_DEPTH / rate) + 1)))
    return np.concatenate([acf[:end], acf[end] * tail])


def corrected_for_tail(corrected, observed):
    # type: (Array, Observed) -> Array
    """A `corrected` ACF, corrected again for the bias from the tail that it lacked.

    Both are in the units of the heights squared.
    """
    layout, lags = observed.layout, np.arange(len(observed.acf))
    step = max(
        1, int(min(rough_length(observed.acf) / _STEPS_IN_T, layout.n_samples / GRID_POINTS))
    )
    bias, count = GridBias(layout, step), (len(lags) - 1) // step + 1

    for _ in range(_ROUNDS):
        true = with_tail(corrected, step * len(bias.grid))
        lost = bias.pooled(np.interp(bias.grid, np.arange(len(true)), true, right=0.0), count)
        corrected = observed.scale * observed.acf + np.interp(lags, lags[::step], lost)
    return corrected


def transform(acf, length):
    # type: (Array, int) -> Array
    """The spectrum of an ACF of any length, at the frequencies j/length."""
    folded = acf if len(acf) <= length else np.bincount(np.arange(len(acf)) % length, acf, length)
    return np.asarray(2 * rfft(folded, length).real - acf[0])


def _lost_power(acf, rows, degree, length):
    # type: (Array, Rows, int, int) -> Array
    """What levelling takes from `Periodogram.power`, at the lowest frequencies or at all."""
    n = min(rows.n_samples, _LONGEST)
    width, window = rows.n_samples / n, hann(n)
    # The ACF of means over `width` points. Lag 0 also takes from the negative lags.
    peak, acf, length = acf[0], linear_bin_sums(acf, width) / width, int(round(length / width))
    acf[0] = 2 * acf[0] - peak / width
    pattern = gap_pattern(rows, n) if rows.has_gaps else np.ones((1, n))
    parts = [some.lost_power(acf, length, window) for some in gappy_rows(pattern, degree + 1)]
    lost = np.vstack(parts).sum(axis=0)
    if rows.has_gaps:
        lost = without_gaps(
            lost, power_of(pattern * window, length), power_of(window, length), length
        )
    return np.asarray(lost * width / n)


def expected_power(acf, rows, degree, length):
    # type: (Array, Rows, int, int) -> Array
    """The expectation of `Periodogram.power`, for a true ACF that is zero beyond its end."""
    n, acf = rows.n_samples, acf[: rows.n_samples]
    window = hann(min(n, _LONGEST))
    overlap = irfft(power_of(window, 2 * len(window)))[: len(window) + 1] / len(window)
    overlap = np.interp(np.arange(len(acf)) * len(window) / n, np.arange(len(overlap)), overlap)
    power, lost = transform(acf * overlap, length), _lost_power(acf, rows, degree, length)
    power[: len(lost)] -= lost
    return power


def reference_acf(corrected, length):
    # type: (Array, int) -> Array
    """A corrected ACF, prepared for predicting the periodogram.

    It gets a tail, and enough white noise to keep its spectrum above zero.
    """
    acf = with_tail(corrected, length)
    spectrum = transform(acf, length)
    acf[0] += _WHITE * spectrum.max() + 2 * max(-spectrum.min(), 0.0)
    return acf


def restored(values, expected, true):
    # type: (Array, Array, Array) -> Array
    """The measured spectrum `values`, multiplied by true/expected to undo levelling and window.

    The lowest frequencies share one factor if levelling leaves too little of them.
    """
    count = int(np.argmax(expected > _TOO_LITTLE * true))
    ratio = values / np.maximum(expected, _TOO_LITTLE * true)
    if count:
        ratio[:count] = values[: count + 1].sum() / np.maximum(expected[: count + 1], 0.0).sum()
    return np.asarray(ratio * true)


def cell_widths(k):
    # type: (Array) -> Array
    """The weights of the trapezoid rule."""
    return np.diff(np.concatenate([k[:1], (k[1:] + k[:-1]) / 2, k[-1:]]))


class Density(Record):
    """W(k), raw and corrected. Each corrected value has the variance level^2/independent.

    level   The corrected value, plus whatever was subtracted from it and left its scatter behind.
    spread  How many neighbouring values share one error.
    """

    k = raw = corrected = level = independent = spread = REQUIRED  # type: Array

    def with_variance(self, variance):
        # type: (float) -> Density
        """A copy with no negative values, whose integral over all k (of both signs) is `variance`.

        The window favours the middle of the rows, whereas sigma counts all points alike. So the
        integral and sigma^2 differ by chance. Values that scatter more take a larger share of that
        difference.
        """
        values, widths = np.maximum(self.corrected, 0.0), 2 * cell_widths(self.k)
        share = values * self.spread * np.gradient(self.k) / self.independent
        share /= share.max()

        def factor(amount):
            # type: (float) -> Array
            """The factor for each value: above 1 for a positive `amount`, below for a negative."""
            return np.asarray((1 + np.sinh(abs(amount)) * share) ** np.sign(amount))

        def excess(amount):
            # type: (float) -> float
            """The share by which the integral exceeds `variance` after those factors."""
            return float((values * factor(amount)).dot(widths) / variance - 1)

        # This library takes a quarter of a second to load, and most runs need no spectrum.
        from scipy.optimize import brentq

        change = factor(brentq(excess, -100, 100, xtol=1e-9))
        return self.replace(
            corrected=values * change, level=np.maximum(self.level, values) * change
        )

    def band(self):
        # type: () -> tuple[Array, Array]
        """The 95 % interval of each value, from the chi-squared distribution."""
        # The quantiles are smooth, and too slow to compute for each value of a long profile.
        logs = np.log(self.independent)
        grid = np.linspace(logs.min(), logs.max() + 1e-9, 64)
        quantiles = np.log(gammaincinv(np.exp(grid), np.array([[0.975], [0.025]]))) - grid
        low, high = (self.level * np.exp(-np.interp(logs, grid, q)) for q in quantiles)
        subtracted = self.level - self.corrected
        return np.maximum(low - subtracted, 0.0), high - subtracted


def corrected_density(scans, acf, dx):
    # type: (Sequence[LevelledScan], Array, float) -> Density
    """The spectrum of pooled scans, at the frequencies of the longest rows.

    `acf` is their corrected ACF.
    """
    length = transform_length(max(s.n_samples for s in scans), sum(s.n_rows for s in scans))
    points = np.array([float(scan.pairs[0]) for scan in scans])
    shares = points / points.sum()
    reference = reference_acf(acf / acf[0], length)
    parts = [
        periodogram_of(s.rows, s.degree, length, np.sqrt(acf[0]), s.sums.coefficients)
        for s in scans
    ]
    expected = np.array([expected_power(reference, s.rows, s.degree, length) for s in scans])
    pooled, true, unit = shares.dot(expected), transform(reference, length), dx / (2 * np.pi)
    # Shorter rows keep less of the lowest frequencies, and so count for less there.
    weights = shares[:, np.newaxis] * np.maximum(expected, 1e-6 * true)
    weights /= weights.sum(axis=0)
    return Density(
        k=2 * np.pi / (length * dx) * np.arange(len(true)),
        raw=unit * shares.dot([part.raw for part in parts]),
        corrected=unit * restored(shares.dot([part.power for part in parts]), pooled, true),
        level=unit * restored(shares.dot([part.level for part in parts]), pooled, true),
        independent=1 / np.sum(weights**2 / [part.independent for part in parts], axis=0),
        spread=np.full(len(true), _HANN_BANDWIDTH * length)
        * shares.dot([1 / s.n_samples for s in scans]),
    )
