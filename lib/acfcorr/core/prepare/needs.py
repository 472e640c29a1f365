"""What a scan needs of the levelling and of the outliers, and one degree for many scans."""

from __future__ import division

from ..errors import AcfError
from ..numerics.record import Record
from ..options import DEFAULTS
from ..quantity import dominant_part
from ..ripples.pursuit import BOW_DEGREE
from ..scan import level
from .degree import choose_degree
from .outliers import masked, patches_of
from .stage import prepare_scan, preview

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..options import Options
    from ..rows import Rows
    from ..scan import Scan

# A degree above that of a scanner's bow is used only if this share of the scans needs it.
_LEAST_SHARE = 0.25
# A degree removes the surface's own waves if keeping them would raise sigma by this factor.
_WAVY = 1.05
# One false finding of earlier levelling would raise the degree of all scans, so it must be as rare
# as in a pool of this many.
_AMONG_MANY = 100


class Needs(Record):
    """What a scan needs of the choices that a comparison makes once for all scans.

    earlier  The degree to which its lines were levelled before. No lower one can be corrected.
    settled  The lowest degree that leaves no background in it without its outliers. It is None if
             no degree does, or if that degree would remove the surface's own waves.
    has_features  Whether common particles or pores make most of its variance.
    """

    earlier, has_features = 0, False
    settled = None  # type: int | None


def needs_of(scan, options):
    # type: (Scan, Options) -> Needs
    """Return the Needs of a scan. One that cannot be levelled needs nothing."""
    lowest, earlier = int(DEFAULTS.degree), 0
    try:
        levelled = level(scan, lowest, None)
        earlier = prepare_scan(scan, levelled.rows, levelled, lowest, options, _AMONG_MANY).along
        cleaned = masked(scan, patches_of(scan).outliers)
        degree = choose_degree([preview(cleaned, levelled.rows)], lowest, True, None)
    except AcfError:
        return Needs(earlier=earlier)
    return Needs(
        earlier=earlier,
        settled=None if degree.waviness > _WAVY else degree.settled,
        has_features=_features_dominate(scan, levelled.rows, max(degree.value, earlier)),
    )


def _features_dominate(scan, rows, degree):
    # type: (Scan, Rows, int) -> bool
    found = patches_of(scan)
    if found.with_features is None:
        return False
    try:
        whole, ground = (
            level(preview(masked(scan, mask), rows), degree, None).variance
            for mask in (found.outliers, found.with_features)
        )
    except AcfError:
        return False  # The patches are the surface itself.
    return dominant_part(whole**0.5, whole - ground) is not None


def common_degree(needed):
    # type: (Sequence[int]) -> int
    """Return the degree for an experiment, from the degrees that its scans need.

    One scan with a bow is enough for degree 2, which costs the others little. A higher degree also
    removes roughness, so a quarter of the scans, and at least two, must need it.
    """
    ranked = sorted(needed, reverse=True) or [0]
    rank = min(max(1, int(_LEAST_SHARE * len(ranked))), len(ranked) - 1)
    return max(int(DEFAULTS.degree), min(BOW_DEGREE, ranked[0]), ranked[rank])
