"""One scan filtered to a band: as it is reported, without its outliers, and without features."""

from __future__ import division

from ..errors import AcfError
from ..numerics.record import REQUIRED, Record
from ..prepare.outliers import worth_a_search
from ..prepare.scan import prepare_scan, with_patches
from ..scan import level
from .earlier_levelling import reaches_into_band
from .limits import check_band
from .part import harmless_degree, line_of, part_of, rows_of, sample_of

MYPY = False
if MYPY:
    from ..options import Options
    from ..prepare.scan import PreparedScan
    from ..scan import Scan
    from .part import Limits, Part


class Views(Record):
    """A `prepared` scan in a band.

    counted  The Part that gives the result. Its outliers are masked if they are excluded.
    cleaned  The Part without outliers. It is `counted` itself if that has no outliers.
    ground   The Part without outliers and common features. It is `cleaned` itself if there are no
             features.
    drained  Whether an earlier levelling of the lines removed waves of the band.
    """

    prepared = REQUIRED  # type: PreparedScan
    counted = cleaned = ground = REQUIRED  # type: Part
    drained = False


def views_of(scan, step, limits, degree, options, n_scans):
    # type: (Scan, float, Limits, int, Options, int) -> Views
    """The Views of one of `n_scans` pooled scans. `limits` are in the caller's units."""
    line, exclude = line_of(scan, step), options.outliers == "exclude"
    check_band(line, limits[0])
    degree = harmless_degree(line, limits[0], degree)
    rows = rows_of(scan, degree)
    levelled = level(sample_of(scan, rows), degree, None)
    prepared = prepare_scan(scan, rows, levelled, degree, options, n_scans)
    across = prepared.across[1] if prepared.across else None

    def filtered(view):
        # type: (Scan) -> Part
        return part_of(view, step, limits, degree, across)

    def filtered_or_none(view):
        # type: (Scan | None) -> Part | None
        """The Part of a view, or None if there is no view or nothing is left to measure in it.

        Patches whose masking leaves nothing to measure are the surface itself.
        """
        try:
            return None if view is None else filtered(view)
        except AcfError:
            return None

    # A bow can hide dust from the analysis of the whole, but not from this one.
    if exclude or worth_a_search(filtered(scan).observed.scans[0]):
        prepared = with_patches(prepared, degree, None)
    cleaned = filtered_or_none(prepared.without_outliers) or filtered(scan)
    cutoffs = limits[0] / step, limits[1] and limits[1] / step
    return Views(
        prepared=prepared,
        counted=cleaned if exclude else filtered(scan),
        cleaned=cleaned,
        ground=filtered_or_none(prepared.ground) or cleaned,
        drained=prepared.along > degree
        and reaches_into_band(levelled.rows, prepared.along, *cutoffs),
    )
