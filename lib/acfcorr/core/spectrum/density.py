"""The corrected spectrum of scans with one step, and its sampling error, in the caller's units."""

from __future__ import division

import numpy as np
from scipy.special import gammaincinv

from ..numerics.record import REQUIRED, Record
from .periodogram import periodogram_of, transform_length
from .restoration import expected_power, reference_acf, restored, transform

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..scan import LevelledScan

# Under a Hann window, a sum over many frequencies scatters as if it had this many times fewer.
_HANN_BANDWIDTH = 35 / 18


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
