"""The moments of the height distribution, with their intervals.

The intervals come from the jackknife: each tile is left out in turn.
"""

from __future__ import division

import numpy as np
from scipy.special import stdtrit

from ..checks.intervals import with_scatter_between
from ..levelling import Leveller
from ..numerics.decay import rough_length
from ..numerics.fourier import map_in_shares
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import split

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array, Interval
    from ..scan import LevelledScan

# The scatter between tiles gives the intervals. Tiles are nearly independent if they are so many
# correlation lengths long, and hold so many independent rows. The `shape` benchmark set both.
_LENGTHS_A_TILE, _ROWS_A_TILE = 5.0, 4.0
# Fewer tiles give no useful scatter, and more would only be less independent.
_FEWEST_TILES, _MOST_STRIPS, _MOST_TILES = 4, 6, 36

# The `shape` benchmark set these four. Neighbouring tiles are not quite independent, so the error
# is raised by a factor.
_DEPENDENCE = 1.2
# Where a few tiles carry a moment, other places hold still higher peaks. The interval then reaches
# further on their side, by up to this many times its half width.
_RARE_PEAKS = 2.5
# Levelling that takes a share of the variance takes up to these multiples of that share from the
# ratio of Sa to sigma, the skewness and the log kurtosis, each counted from its Gaussian value.
_LOSS_BY_LEVELLING = np.array([2.0, 2.0, 3.0])
# A scan of n independent cells mostly lacks the rarest peaks. That acts like the loss of this
# share of the variance, over the root of n.
_LOSS_BY_FEW_CELLS = 1.5
_GAUSSIAN = np.array([np.log(np.sqrt(2 / np.pi)), 0.0, np.log(3.0)])
# Pooled scans widen an interval only if chance alone would scatter them so much this rarely.
_DIFFER = 0.02


class Moments(Record):
    """The levelled heights z of one scan, in units of their rms.

    sums    [tile, term]: the sums of z^0 to z^4 over the valid points, and then the sum of |z|.
    extent  The distance from the lowest to the highest point.
    cells   The number of independent cells, each two correlation lengths long, that the scan has.
    """

    sums = REQUIRED  # type: Array
    extent = cells = REQUIRED  # type: float


def _tiling(scan):
    # type: (LevelledScan) -> tuple[list[Array], Array]
    """Return the rows of each strip of tiles, and the column at which each tile starts."""
    n_strips = int(np.clip(scan.independent_rows / _ROWS_A_TILE, 1, _MOST_STRIPS))
    strips = split(scan.rows.usable, n_strips)
    fitting = scan.n_samples / (_LENGTHS_A_TILE * rough_length(scan.sums.acf()))
    count = np.clip(fitting, np.ceil(_FEWEST_TILES / len(strips)), _MOST_TILES / len(strips))
    return strips, np.arange(int(count)) * scan.n_samples // int(count)


def _sum_strip(scan, strip, starts):
    # type: (LevelledScan, Array, Array) -> tuple[Array, float, float]
    """Return the sums of a strip's tiles, and its lowest and highest point."""
    leveller, n = Leveller(scan.n_samples, scan.degree + 1), scan.n_samples
    buffers = np.empty((2, min(scan.rows.block_size(), len(strip)), n))
    by_column, lowest, highest = np.zeros((6, n)), 0.0, 0.0
    for values, weights in scan.rows.blocks(strip):
        z, squares = buffers[:, : len(values)]
        leveller.subtract(values, leveller.fit(values, weights)[1], z)
        # Gaps become 0, which lies between the extremes.
        z *= scan.variance**-0.5 if weights is None else weights * scan.variance**-0.5
        lowest, highest = min(lowest, z.min()), max(highest, z.max())
        np.square(z, squares)
        by_column[0] += len(z) if weights is None else weights.sum(axis=0)
        by_column[1] += np.einsum("ij->j", z)
        by_column[2] += np.einsum("ij->j", squares)
        by_column[3] += np.einsum("ij,ij->j", squares, z)
        by_column[4] += np.einsum("ij,ij->j", squares, squares)
        by_column[5] += np.einsum("ij->j", np.abs(z, z))
    return np.add.reduceat(by_column, starts, axis=1).T, lowest, highest


def moments_of(scan):
    # type: (LevelledScan) -> Moments
    """Return the Moments of the valid points of a levelled scan, which keeps them for a pool."""
    if "moments" not in scan.kept:
        scan.kept["moments"] = _summed_moments(scan)
    return scan.kept["moments"]


def _summed_moments(scan):
    # type: (LevelledScan) -> Moments
    strips, starts = _tiling(scan)

    def sum_strips(some):
        # type: (Sequence[Array]) -> list[tuple[Array, float, float]]
        return [_sum_strip(scan, strip, starts) for strip in some]

    sums, lowest, highest = zip(*map_in_shares(sum_strips, strips, scan.n_rows * scan.n_samples))
    tiles = np.concatenate(sums)
    return Moments(
        sums=tiles[tiles[:, 0] > 0],
        extent=float(max(highest) - min(lowest)),
        cells=scan.independent_rows * scan.n_samples / (2 * rough_length(scan.sums.acf())),
    )


class Distribution(Record):
    """The shape of the levelled heights of some scans.

    absolute  The mean absolute height over the rms height.
    extent    The mean, over the scans, of the distance from the lowest to the highest point.
    """

    absolute = skewness = kurtosis = extent = REQUIRED  # type: float
    absolute_interval = skewness_interval = kurtosis_interval = REQUIRED  # type: Interval

    def mean_absolute(self, sigma, sigma_interval):
        # type: (float, Interval | None) -> tuple[float, Interval | None]
        """Return the mean absolute height that goes with a sigma, and its interval."""
        value = sigma * self.absolute
        if sigma_interval is None:
            return value, None
        of_sigma = np.log(np.divide(sigma_interval, sigma))
        below, above = np.hypot(of_sigma, np.log(np.divide(self.absolute_interval, self.absolute)))
        return value, (float(value / np.exp(below)), float(value * np.exp(above)))


def _statistics(sums):
    # type: (Array) -> Array
    """Return [..., (log of the mean absolute height over the rms, skewness, log kurtosis)]."""
    mean, second, third, fourth, absolute = (sums[..., i] / sums[..., 0] for i in range(1, 6))
    # The mean of all tiles is 0, but that of all tiles but one is not.
    fourth = fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4
    third = third - 3 * mean * second + 2 * mean**3
    second = second - mean**2
    values = np.log(absolute / second**0.5), third / second**1.5, np.log(fourth / second**2)
    return np.stack(values, axis=-1)


def _margins(by_scan):
    # type: (Sequence[Array]) -> tuple[Array, Array]
    """Return how far the intervals of `_statistics` reach down and up, from each scan's tiles."""
    tiles = np.concatenate(by_scan)
    left_out = _statistics(tiles.sum(axis=0) - tiles)
    influence = np.nan_to_num(left_out.mean(axis=0) - left_out)
    squares, freedom = np.sum(influence**2, axis=0) + 1e-300, max(len(tiles) - 1, 1)
    variance = _DEPENDENCE**2 * squares * freedom / len(tiles)
    if len(by_scan) > 1:
        totals = np.array([scan.sum(axis=0) for scan in by_scan])
        shares, own = totals[:, 0] / totals[:, 0].sum(), _statistics(totals)
        between = shares.dot((own - shares.dot(own)) ** 2)
        wider = with_scatter_between(variance, freedom, between, shares.dot(shares), len(by_scan))
        variance, freedom = wider[:2] if wider[2] < _DIFFER else (variance, freedom)
    half = stdtrit(freedom, 0.975) * np.sqrt(variance)
    # From -1 to 1: at either end, a single tile makes all of the scatter.
    lopsided = np.sum((influence / np.sqrt(squares)) ** 3, axis=0)
    down, up = (1 + _RARE_PEAKS * np.maximum(side * lopsided, 0) for side in (-1, 1))
    return half * down, half * up


def distribution_of(scans, rms_heights, steps, lost_share=0.0):
    # type: (Sequence[LevelledScan], Sequence[float], Sequence[float], float) -> Distribution
    """Return the Distribution of all the levelled points of some scans.

    rms_heights  The rms height of each scan, in one unit.
    steps        The step of each scan. A scan counts by the total length of its lines.
    lost_share   The share of the variance that the levelling took.
    """
    moments, largest = [moments_of(scan) for scan in scans], max(rms_heights)
    by_scan = [
        own.sums * (rms / largest) ** np.array([0, 1, 2, 3, 4, 1]) * (step / steps[0])
        for own, rms, step in zip(moments, rms_heights, steps)
    ]
    values, (down, up) = _statistics(np.concatenate(by_scan).sum(axis=0)), _margins(by_scan)
    # Levelling and a small scan both bring a distribution nearer to the Gaussian one.
    lost_share += _LOSS_BY_FEW_CELLS / np.sqrt(sum(own.cells for own in moments))
    lost = _LOSS_BY_LEVELLING * lost_share * (values - _GAUSSIAN)
    low, high = values - down + np.minimum(lost, 0), values + up + np.maximum(lost, 0)
    # No distribution has a mean absolute height above its rms, or a kurtosis below 1.
    high[0], low[2], high[2] = min(high[0], 0.0), max(low[2], 0.0), min(high[2], 100.0)
    return Distribution(
        absolute=float(np.exp(values[0])),
        absolute_interval=(float(np.exp(max(low[0], -100.0))), float(np.exp(high[0]))),
        skewness=float(values[1]),
        skewness_interval=(float(low[1]), float(high[1])),
        kurtosis=float(np.exp(values[2])),
        kurtosis_interval=(float(np.exp(low[2])), float(np.exp(high[2]))),
        extent=float(np.mean([own.extent * rms for own, rms in zip(moments, rms_heights)])),
    )
