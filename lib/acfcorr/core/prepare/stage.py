"""Prepare scans: decide their earlier processing, outliers, ripple and degree, each once."""

from __future__ import division

import numpy as np

from ..acf import observe_scans
from ..errors import AcfError
from ..numerics.record import REQUIRED, Record
from ..options import MAX_DEGREE
from ..ripples.pursuit import BOW_DEGREE
from ..ripples.separation import find_ripples, separate
from ..rows import BLOCK_POINTS
from ..scan import level, numbered
from .degree import choose_degree, settled_degree
from .earlier import levelled_across, levelled_along, lost_backgrounds
from .outliers import differ_notably, masked, patches_of, raw_values, thinned, worth_a_search

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..options import Options
    from ..ripples.separation import Separation
    from ..rows import Rows
    from ..scan import LevelledScan, Scan
    from .degree import Degree
    from .earlier import Levelled

# For an image of more than _MOST_BLOCKS blocks, the ripple and the degree are decided on a preview
# of about _PREVIEW_ROWS rows.
_MOST_BLOCKS, _PREVIEW_ROWS = 5, 64

# With an automatic degree, the scans are first levelled to this one, so that no bow hides the dust.
_FIRST_DEGREE = 3
# A ripple with fewer periods in a line could equally be waviness.
_SURE_PERIODS = 2.75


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


class Prepared(Record):
    """The versions ("views") of the scans that are to be measured, and what was decided on them.

    scans          Each scan as it was prepared.
    counted        The scans, with their outliers masked if those are excluded.
    without_ripple `counted` without the `ripple` if that is set apart, and else `counted` itself.
    cleaned        `without_ripple` less the outliers that it still has, or None if it has none.
    outlier_share  The share of the area that the outliers cover, whether excluded or kept.
    ground         `cleaned` without the common features too, or None if there are none.
    feature_share  The share of the area that the features cover.
    ground_degree  The lowest degree that leaves no background in the ground, if there is one. A bow
                   that is negligible beside tall features can dominate the ground between them.
    first          The scans as they were given, levelled and summed.
    across         For each scan, the earlier levelling of the lines that cross the analysed ones.
    filters        The names of the earlier steps that changed the roughness.
    flattened      Whether any of those steps removed long waves.
    """

    scans = REQUIRED  # type: list[PreparedScan]
    counted = without_ripple = REQUIRED  # type: list[Scan]
    cleaned = ground = None  # type: list[Scan] | None
    ripple = None  # type: Separation | None
    degree = REQUIRED  # type: Degree
    ground_degree = None  # type: int | None
    first = ()  # type: Sequence[LevelledScan]
    across = ()  # type: Sequence[Levelled | None]
    filters = ()  # type: Sequence[str]
    outlier_share, feature_share, flattened = 0.0, 0.0, False


def _first_levelling(scan, degree, cutoff):
    # type: (Scan, int | str, float | None) -> LevelledScan
    """A scan levelled to the requested degree. "auto" takes _FIRST_DEGREE, or 0 if that fails."""
    if degree == "auto":
        try:
            return level(scan, _FIRST_DEGREE, cutoff)
        except AcfError:
            degree = 0
    return level(scan, int(degree), cutoff)


def _previews(scans, first):
    # type: (list[Scan], list[LevelledScan]) -> list[Scan]
    return [preview(scan, levelled.rows) for scan, levelled in zip(scans, first)]


def _outliers_would_mislead(scans, without_outliers, first, cutoff):
    # type: (list[Scan], list[Scan], list[LevelledScan], float | None) -> bool
    """Whether the outliers notably change the previews on which ripple and degree are decided."""
    degree, views = min(levelled.degree for levelled in first), (scans, without_outliers)
    try:
        seen = [observe_scans(_previews(view, first), degree, cutoff) for view in views]
    except AcfError:
        return True
    return differ_notably(*map(raw_values, seen))


def _ripple(scans, first, degree, cutoff):
    # type: (list[Scan], list[LevelledScan], int, float | None) -> Separation | None
    """The scans separated into their ripple and a random part, or None if none has a ripple."""
    splits = find_ripples(numbered(_previews(scans, first), lambda s: level(s, degree, cutoff)))
    if not any(splits):
        return None
    return separate(scans, splits, [level(scan, degree, cutoff) for scan in scans])


def _masked_alike(without_ripple, counted, views):
    # type: (list[Scan], list[Scan], list[Scan]) -> list[Scan]
    """The heights `without_ripple`, with the masks of `views`: other versions of `counted`."""
    if without_ripple is counted:
        return views
    return [
        rest.with_heights(rest.heights, view.masks) for rest, view in zip(without_ripple, views)
    ]


def prepare(scans, options, cutoff):
    # type: (list[Scan], Options, float | None) -> Prepared
    """Find the earlier processing, outliers, ripple and degree of scans. `cutoff` is in pixels."""
    automatic, exclude = options.degree == "auto", options.outliers == "exclude"
    first = numbered(scans, lambda scan: _first_levelling(scan, options.degree, cutoff))
    asked = 0 if automatic else int(options.degree)
    prepared_scans = [
        prepare_scan(scan, levelled.rows, levelled, asked, options, len(scans))
        for scan, levelled in zip(scans, first)
    ]
    lowest = max(one.along for one in prepared_scans)
    prepared_scans = [
        with_patches(one, lowest, cutoff) if exclude or worth_a_search(levelled) else one
        for one, levelled in zip(prepared_scans, first)
    ]
    flattened = any(one.backgrounds for one in prepared_scans)

    deciding_scans = without_outliers = [one.without_outliers for one in prepared_scans]
    counted = without_ripple = without_outliers if exclude else scans
    if deciding_scans != counted and not _outliers_would_mislead(
        scans, deciding_scans, first, cutoff
    ):
        deciding_scans = scans

    # Without its long waves, any surface looks rippled.
    ripple_degree = lowest
    if automatic:
        ripple_degree = max(lowest, min(BOW_DEGREE, min(levelled.degree for levelled in first)))
    ripple = None if flattened else _ripple(deciding_scans, first, ripple_degree, cutoff)
    if ripple and all(
        can_be_measured(rest, levelled.rows, lowest, cutoff)
        for rest, levelled in zip(ripple.rest, first)
    ):
        # A ripple can be mistaken for a background, so the degree is chosen without it.
        deciding_scans = ripple.rest
        if options.method == "auto":
            without_ripple = [
                rest.with_heights(rest.heights, s.masks) for rest, s in zip(deciding_scans, counted)
            ]
    degree = choose_degree(_previews(deciding_scans, first), lowest, automatic, cutoff)
    if ripple and min(levelled.n_samples for levelled in first) < _SURE_PERIODS * ripple.period():
        degree = degree.replace(has_background=True, settled=None)

    cleaned = ground = ground_degree = None
    if without_outliers != counted:
        cleaned = _masked_alike(without_ripple, counted, without_outliers)
    if any(one.ground for one in prepared_scans):
        ground = _masked_alike(
            without_ripple, counted, [o.ground or o.without_outliers for o in prepared_scans]
        )
        ground_degree = settled_degree(_previews(ground, first), degree.value, cutoff)
    points = [float(levelled.pairs[0]) for levelled in first]
    return Prepared(
        scans=prepared_scans,
        counted=counted,
        without_ripple=without_ripple,
        cleaned=cleaned,
        ground=ground,
        ground_degree=ground_degree,
        ripple=ripple,
        degree=degree,
        first=first,
        across=[one.across for one in prepared_scans],
        filters=[name for one in prepared_scans for name in one.filters()],
        flattened=flattened,
        outlier_share=sum(one.outlier_points for one in prepared_scans) / sum(points),
        feature_share=float(
            np.average([one.feature_share for one in prepared_scans], weights=points)
        ),
    )
