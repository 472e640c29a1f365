"""Sum the powers of the levelled heights over the tiles of a scan, in one pass."""

from __future__ import division

import numpy as np

from ..levelling import Leveller
from ..numerics.decay import rough_length
from ..numerics.parallel import map_in_shares
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import split

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..scan import LevelledScan

# The scatter between tiles gives the intervals. Tiles are nearly independent if they are so many
# correlation lengths long, and hold so many independent rows. The `shape` benchmark set both.
_LENGTHS_A_TILE, _ROWS_A_TILE = 5.0, 4.0
# Fewer tiles give no useful scatter, and more would only be less independent.
_FEWEST_TILES, _MOST_STRIPS, _MOST_TILES = 4, 6, 36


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
