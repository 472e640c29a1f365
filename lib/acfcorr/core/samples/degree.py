"""One levelling degree for all the scans of an experiment."""

from __future__ import division

from ..errors import AcfError
from ..options import DEFAULTS
from ..prepare.degree import choose_degree
from ..prepare.outliers import masked, patches_of
from ..prepare.scan import preview
from ..ripples.pursuit import BOW_DEGREE
from ..rows import usable_rows

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..scan import Scan

# A degree above that of a scanner's bow is used only if this share of the scans needs it.
_LEAST_SHARE = 0.25
# A degree removes the surface's own waves if keeping them would raise sigma by this factor.
_WAVY = 1.05


def needed_degree(scan):
    # type: (Scan) -> int | None
    """Return the lowest degree that leaves no background in a scan without its outliers.

    The result is None if no degree does, or if that degree would remove the surface's own waves.
    """
    lowest = int(DEFAULTS.degree)
    try:
        rows = usable_rows(scan.heights, scan.masks, lowest, scan.complete)
        outliers = patches_of(scan).outliers
        cleaned = scan if outliers is None else masked(scan, outliers)
        degree = choose_degree([preview(cleaned, rows)], lowest, True, None)
    except AcfError:
        return None
    return None if degree.waviness > _WAVY else degree.settled


def common_degree(needed):
    # type: (Sequence[int]) -> int
    """Return the degree for an experiment, from the degrees that its scans need.

    One scan with a bow is enough for degree 2, which costs the others little. A higher degree also
    removes roughness, so a quarter of the scans, and at least two, must need it.
    """
    ranked = sorted(needed, reverse=True) or [0]
    rank = min(max(1, int(_LEAST_SHARE * len(ranked))), len(ranked) - 1)
    return max(int(DEFAULTS.degree), min(BOW_DEGREE, ranked[0]), ranked[rank])
