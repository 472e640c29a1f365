"""Take the ripple out of scans, so that what is left can be analysed like any other roughness."""

from __future__ import division

import numpy as np

from ..levelling import levelled_sample
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import split as in_strips
from ..rows import BLOCK_POINTS
from .pursuit import WANDER, find_waves

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..scan import LevelledScan, Scan
    from .pursuit import Split

# Enough to show how the ripple's strength varies over a scan.
_STRIPS = 8
# A fit may swing wildly in a row's gaps. It counts with at most this many times the amplitude that
# the valid points show, which leaves the masked ripples of `ripples` unbiased.
_MOST_GAIN = 1.15
# A wave at half the frequency of the strongest sets the period if it has this share of its power.
_SUBHARMONIC = 0.1


class Separation(Record):
    """Scans without their ripple, and the ripple as a sum of sine waves.

    rest       The scans with only their random part.
    periods    The period of each wave, in pixels.
    variances  The variance of each wave.
    error      The standard error of the sum of the `variances`.
    filled     The share of the random part that the waves hid, so that a model had to supply it.
    """

    rest = REQUIRED  # type: list[Scan]
    periods = variances = REQUIRED  # type: Array
    error = filled = 0.0

    def acf(self, n_lags):
        # type: (int) -> Array
        """The true ACF of the ripple."""
        phases = 2 * np.pi * np.arange(n_lags)
        waves = zip(self.variances, self.periods)
        return np.asarray(sum(variance * np.cos(phases / period) for variance, period in waves))

    def period(self):
        # type: () -> float
        """The ripple's period in pixels: the mean over the strongest wave and those beside it.

        It is doubled if there is a strong enough wave at half the frequency.
        """
        strongest = self.variances.argmax()
        multiples = self.periods / self.periods[strongest]
        near = np.abs(1 / multiples - 1) < WANDER
        weights = self.variances[near] + 1e-300
        period = 1 / np.average(1 / self.periods[near], weights=weights)
        double = self.variances[np.abs(multiples - 2) < 0.1].sum()
        return float(2 * period if double > _SUBHARMONIC * weights.sum() else period)


def find_ripples(scans):
    # type: (Sequence[LevelledScan]) -> list[Split | None]
    """The ripple of each scan, if any. Scans with lines of one length are searched together."""
    found = {}
    for n in {scan.n_samples for scan in scans}:
        group = [scan for scan in scans if scan.n_samples == n]
        rows = np.concatenate([levelled_sample(scan.rows, scan.degree) for scan in group])
        independent = sum(scan.off_peak for scan in group)
        found[n] = find_waves(rows, group[0].degree, independent)
    return [found[scan.n_samples] for scan in scans]


def _stand_in_coefficients(expected, n_rows, rows_alike):
    # type: (Array, int, float) -> Array
    """Coefficients [row, term] with the `expected` power, to stand in for the random part's.

    The ripple's own phases would make all rows look alike. These turn ever faster from row to row,
    so that they agree over about as many rows as the random part does.
    """
    place = np.arange(n_rows)[:, np.newaxis] - (n_rows - 1) / 2
    rates = np.sqrt(1 + np.arange(len(expected) // 2)) * np.pi / (n_rows * rows_alike)
    phases = rates * place**2 + np.pi / 4
    pairs = np.stack([np.cos(phases), np.sin(phases)], axis=2).reshape(n_rows, -1)
    return np.asarray(pairs * np.sqrt(expected / np.mean(pairs**2, axis=0)))


def _separated(source, scan, split):
    # type: (Scan, LevelledScan, Split) -> Separation
    """The Separation of one `source`. `scan` is that source levelled, and `split` its ripple."""
    rows, waves, n = scan.rows, split.waves, scan.n_samples
    fitted, shown, left, counts = [], [], [], []
    for values, weights in rows.blocks(rows.usable):
        coefficients, visible = waves.fit(values, weights)
        own = coefficients[:, waves.own]
        fitted.append(own.dot(waves.amplitudes))
        gain = np.linalg.norm(own, axis=1) / (np.linalg.norm(visible, axis=1) + 1e-300)
        shown.append(fitted[-1] / np.maximum(gain / _MOST_GAIN, 1.0)[:, np.newaxis])
        left.append(np.sum(waves.residuals(values, weights, coefficients) ** 2, axis=1))
        counts.append(np.full(len(values), n) if weights is None else weights.sum(axis=1))
    points, rest = np.concatenate(counts), np.concatenate(left)
    # Rows, and pooled scans, differ in roughness, and each keeps its own.
    levels = rest / points / split.left
    level = float(np.average(levels, weights=points))
    alike = max(scan.n_rows / split.independent_rows, 1.0)
    stand_in = (
        _stand_in_coefficients(split.expected, scan.n_rows, alike) * np.sqrt(levels)[:, np.newaxis]
    )
    # The sines take their sign from the ripple, so that a mirrored scan has the mirrored result.
    stand_in[:, 1::2] *= np.sign(sum(part[:, 0].dot(part[:, 1]) for part in fitted)) or 1.0
    change = stand_in.dot(waves.amplitudes) - np.concatenate(fitted)
    heights, size = np.array(rows.heights, dtype=float, order="C"), max(1, BLOCK_POINTS // n)
    for start in range(0, len(change), size):
        block = slice(start, start + size)
        heights[rows.usable[block], rows.columns] += change[block].dot(waves.functions)

    squares = np.concatenate(shown) ** 2 / 2
    random = level * split.expected.dot(waves.amplitudes**2) / 2
    own = np.average(squares, axis=0, weights=points) - random
    # The random part beats with the ripple, and the ripple itself varies between rows.
    independent = min(split.independent_rows, scan.n_rows)
    beats = np.sum(4 * np.maximum(own, 0.0) * random) / max(independent / 1.5, 1.0)
    strips = [strip.mean() for strip in in_strips(squares.sum(axis=1), _STRIPS)]
    return Separation(
        rest=[source.with_heights(heights, source.masks)],
        periods=n / waves.cycles,
        variances=np.maximum(own.reshape(-1, 2).sum(axis=1), 0.0),
        error=float(np.sqrt(max(beats, np.var(strips) / max(len(strips) - 1, 1)))),
        filled=float(split.expected.sum() / (split.expected.sum() + n * split.left)),
    )


def separate(sources, splits, scans):
    # type: (list[Scan], list[Split | None], list[LevelledScan]) -> Separation
    """Remove from each of the `sources` the ripple that `find_ripples` gave in `splits`.

    `scans` are the same sources, levelled and summed.
    """
    rest, parts, points = list(sources), [], sum(scan.pairs[0] for scan in scans)
    for i, (scan, split) in enumerate(zip(scans, splits)):
        if split is not None:
            parts.append((scan.pairs[0] / points, _separated(sources[i], scan, split)))
            rest[i] = parts[-1][1].rest[0]
    return Separation(
        rest=rest,
        periods=np.concatenate([part.periods for _, part in parts]),
        variances=np.concatenate([share * part.variances for share, part in parts]),
        error=float(np.sqrt(sum((share * part.error) ** 2 for share, part in parts))),
        filled=sum(share * part.filled for share, part in parts),
    )
