"""Take the ripple out of scans, so that what is left can be analysed like any other roughness."""

from __future__ import division

import numpy as np

from ..scan import Scan
from ..sums.blocks import BLOCK_POINTS
from ..sums.history import History
from .pursuit import WANDER, find_waves

MYPY = False
if MYPY:
    from ..hints import Array
    from ..scan import LevelledScan
    from .pursuit import Split

# Enough to show how the ripple's strength varies over a scan.
_STRIPS = 8
# A fit may swing wildly in a row's gaps. It counts with at most this many times the amplitude that
# the valid points show, which leaves the masked ripples of `ripples` unbiased.
_MOST_GAIN = 1.15
# A wave at half the frequency of the strongest sets the period if it has this share of its power.
_SUBHARMONIC = 0.1


def find_ripples(scans):
    # type: (list[LevelledScan]) -> list[Split | None]
    """The ripple of each scan, if any. Scans with lines of one length are searched together."""
    found = {}
    for n in {scan.n_samples for scan in scans}:
        group = [scan for scan in scans if scan.n_samples == n]
        rows = np.concatenate([scan.sample() for scan in group])
        independent = sum(scan.independent_rows_off_peak() for scan in group)
        found[n] = find_waves(rows, group[0].degree, independent)
    return [found[scan.n_samples] for scan in scans]


def _stand_in(expected, n_rows, rows_alike):
    # type: (Array, int, float) -> Array
    """Coefficients [row, term] with the `expected` power, to stand in for the random part's.

    The ripple's own phases would make all rows look alike. These turn ever faster from row to row,
    so that they agree over about as many rows as the random part does.
    """
    place = np.arange(n_rows)[:, np.newaxis]
    rates = np.sqrt(1 + np.arange(len(expected) // 2)) * np.pi / (n_rows * rows_alike)
    phases = rates * place * (place - n_rows) + np.pi / 4
    pairs = np.stack([np.cos(phases), np.sin(phases)], axis=2).reshape(n_rows, -1)
    return np.asarray(pairs * np.sqrt(expected / np.mean(pairs**2, axis=0)))


class _Part(object):
    """One scan's `heights` without the ripple, and the `variances` of its waves.

    error   The standard error of their sum.
    filled  The share of the random part that is a stand-in.
    """

    def __init__(self, scan, split):
        # type: (LevelledScan, Split) -> None
        rows, waves, n = scan.rows, split.waves, scan.n_samples
        fitted, shown, left, counts = [], [], [], []
        for values, weights in rows.blocks(rows.usable):
            coefficients, visible = waves.fit(values, weights)
            own = coefficients[:, waves.own]
            fitted.append(waves.amplitudes(own))
            gain = np.linalg.norm(own, axis=1) / (np.linalg.norm(visible, axis=1) + 1e-300)
            shown.append(fitted[-1] / np.maximum(gain / _MOST_GAIN, 1.0)[:, np.newaxis])
            left.append(np.sum(waves.residuals(values, weights, coefficients) ** 2, axis=1))
            counts.append(np.full(len(values), n) if weights is None else weights.sum(axis=1))
        points, rest = np.concatenate(counts), np.concatenate(left)
        # Rows, and pooled scans, differ in roughness, and each keeps its own.
        levels = rest / points / split.left
        level = float(np.average(levels, weights=points))
        alike = max(scan.n_rows / split.independent_rows, 1.0)
        stand_in = _stand_in(split.expected, scan.n_rows, alike) * np.sqrt(levels)[:, np.newaxis]
        change = waves.amplitudes(stand_in) - np.concatenate(fitted)
        self.heights = np.array(rows.heights, dtype=float, order="C")
        size = max(1, BLOCK_POINTS // n)
        for start in range(0, len(change), size):
            block = slice(start, start + size)
            self.heights[rows.usable[block], rows.columns] += change[block].dot(waves.functions)

        squares = np.concatenate(shown) ** 2 / 2
        random = level * split.expected.dot(waves.amplitudes(np.eye(len(split.expected))) ** 2) / 2
        own = np.average(squares, axis=0, weights=points) - random
        self.variances = np.maximum(own.reshape(-1, 2).sum(axis=1), 0.0)
        self.periods = n / waves.cycles
        self.filled = float(split.expected.sum() / (split.expected.sum() + n * split.left))

        # The random part beats with the ripple, and the ripple itself varies between rows.
        independent = min(split.independent_rows, scan.n_rows)
        beats = np.sum(4 * np.maximum(own, 0.0) * random) / max(independent / 1.5, 1.0)
        strips = [s.mean() for s in np.array_split(squares.sum(axis=1), min(_STRIPS, scan.n_rows))]
        self.error = float(np.sqrt(max(beats, np.var(strips) / max(len(strips) - 1, 1))))


class Separation(object):
    """Scans without their ripple, and the ripple as a sum of sine waves.

    `scans` are levelled, and `ripples` is what find_ripples gave for them. `sources` hold the same
    heights, perhaps with fewer points masked. `across` is the degree to which the lines across
    them were levelled, which no longer shows once the ripple is gone.

    sources    The random part.
    periods    Of the waves, in pixels, and `variances` theirs.
    error      The standard error of the sum of those.
    filled     The share of the random part that the waves hid, so that a model had to supply it.
    """

    def __init__(self, sources, scans, ripples, across=None):
        # type: (list[Scan], list[LevelledScan], list[Split | None], int | None) -> None
        self.sources, parts = list(sources), []
        points = float(sum(scan.pairs[0] for scan in scans))
        for i, (source, scan, split) in enumerate(zip(sources, scans, ripples)):
            if split is not None:
                part, known = _Part(scan, split), source.history
                crossed = known.across if across is None else across
                history = History(known.along, crossed, known.filters)
                self.sources[i] = Scan(part.heights, None, "rows", history)
                self.sources[i].masks = source.masks
                parts.append((scan.pairs[0] / points, part))
        self.periods = np.concatenate([part.periods for _, part in parts])
        self.variances = np.concatenate([share * part.variances for share, part in parts])
        self.error = float(np.sqrt(sum((share * part.error) ** 2 for share, part in parts)))
        self.filled = sum(share * part.filled for share, part in parts)

    def acf(self, n_lags):
        # type: (int) -> Array
        """The true ACF of the ripple."""
        phases = 2 * np.pi * np.arange(n_lags)
        waves = zip(self.variances, self.periods)
        return np.asarray(sum(variance * np.cos(phases / period) for variance, period in waves))

    def period(self):
        # type: () -> float
        """In pixels: the mean over the strongest wave and those beside it."""
        strongest = self.variances.argmax()
        multiples = self.periods / self.periods[strongest]
        near = np.abs(1 / multiples - 1) < WANDER
        weights = self.variances[near] + 1e-300
        period = 1 / np.average(1 / self.periods[near], weights=weights)
        double = self.variances[np.abs(multiples - 2) < 0.1].sum()
        return float(2 * period if double > _SUBHARMONIC * weights.sum() else period)
