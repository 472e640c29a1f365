"""Prepare one scan. Every quantity starts from a PreparedScan, so all see the same findings."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..numerics.record import REQUIRED, Record
from ..options import MAX_DEGREE
from ..rows import BLOCK_POINTS
from ..scan import level
from .earlier_flattening import lost_backgrounds
from .earlier_levelling import levelled_across, levelled_along
from .outliers import masked, patches_of, thinned

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..options import Options
    from ..rows import Rows
    from ..scan import LevelledScan, Scan
    from .earlier_levelling import Levelled

# For an image of more than _MOST_BLOCKS blocks, the ripple and the degree are decided on a preview
# of about _PREVIEW_ROWS rows.
_MOST_BLOCKS, _PREVIEW_ROWS = 5, 64


class PreparedScan(Record):
    """A `scan` with its `rows`, what was done to it before, and what stands out from it.

    along             The degree to which its lines were levelled before, but at least the degree
                      that the quantity allows for.
    across            The earlier levelling of the lines that cross them, or None.
    backgrounds       The names of earlier steps that removed long waves which count as roughness.
    without_outliers  The scan with its outliers masked.
    outlier_points    The number of points that the outliers cover.
    ground            The scan with its outliers and common features masked, or None if it has no
                      features.
    feature_share     The share of the area that the features cover.
    """

    scan = without_outliers = REQUIRED  # type: Scan
    rows = REQUIRED  # type: Rows
    ground = None  # type: Scan | None
    across = None  # type: Levelled | None
    backgrounds = ()  # type: Sequence[str]
    along, outlier_points, feature_share = 0, 0, 0.0

    def filters(self):
        # type: () -> list[str]
        """The names of all earlier steps whose change to the roughness cannot be restored."""
        return list(self.scan.history.filters) + list(self.backgrounds)


def preview(scan, rows):
    # type: (Scan, Rows) -> Scan
    """The scan itself if it is small, or else a scan of some of its usable `rows`."""
    if scan.heights.size <= _MOST_BLOCKS * BLOCK_POINTS or len(rows.usable) <= _PREVIEW_ROWS:
        return scan
    if "preview" not in scan.kept:
        scan.kept["preview"] = thinned(scan, rows.sample(_PREVIEW_ROWS, BLOCK_POINTS))
        # One strip is enough, because no interval is computed from a preview.
        scan.kept["preview"].strips = 1
    return scan.kept["preview"]


def can_be_measured(scan, rows, degree, cutoff):
    # type: (Scan, Rows, int, float | None) -> bool
    """Whether enough of a scan is left, after masking or without a ripple, to give an ACF."""
    try:
        return bool(level(preview(scan, rows), degree, cutoff))
    except AcfError:
        return False


def prepare_scan(scan, rows, levelled, degree, options, n_scans):
    # type: (Scan, Rows, LevelledScan, int, Options, int) -> PreparedScan
    """Find what was done to a scan before. `with_patches` adds the outliers and the features.

    levelled  The sums of all the usable `rows`, or of a sample of them.
    degree    Earlier levelling up to this degree does not change the quantity.
    n_scans   The number of scans in its pool, among which a false finding must stay rare.
    """
    lowest = min(max(degree, scan.history.along), MAX_DEGREE)
    along = max(levelled_along(rows, levelled, lowest, n_scans), degree)
    across = None
    if options.direction == "columns":
        across = levelled_across(rows, levelled, scan.history.across)
    return PreparedScan(
        scan=scan,
        rows=rows,
        along=along,
        across=across,
        backgrounds=lost_backgrounds(rows, levelled, scan.history, along),
        without_outliers=scan,
    )


def with_patches(prepared, degree, cutoff):
    # type: (PreparedScan, int, float | None) -> PreparedScan
    """A copy of a prepared scan with its outliers and common features filled in.

    The search is slow, so each quantity first calls `worth_a_search` on its own sums. If masking
    the patches leaves nothing to measure, they are the surface itself and are not masked.
    """
    scan, found = prepared.scan, patches_of(prepared.scan)

    def leaves_enough(mask):
        # type: (Array | None) -> bool
        return mask is not None and can_be_measured(
            masked(scan, mask), prepared.rows, degree, cutoff
        )

    if found.outliers is not None and leaves_enough(found.outliers):
        prepared = prepared.replace(
            without_outliers=masked(scan, found.outliers),
            outlier_points=int(np.count_nonzero(found.outliers)),
        )
    if leaves_enough(found.with_features):
        ground = masked(scan, found.with_features)
        prepared = prepared.replace(ground=ground, feature_share=found.feature_share)
    return prepared
