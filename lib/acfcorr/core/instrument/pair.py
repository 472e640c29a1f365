"""A scan and its retrace, aligned, as their mean and half their difference.

Take any quantity that is quadratic in the heights, such as the ACF. Its value for the mean, minus
its value for the half difference, is the cross term of trace and retrace. Whatever does not repeat
drops out of that cross term.
"""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..levelling import Leveller, polynomial_basis
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import spread
from ..prepare.outliers import masked, patches_of
from ..rows import BLOCK_POINTS, usable_rows
from .alignment import alignment_of, widened, without_hum

MYPY = False
if MYPY:
    from ..hints import Array
    from ..scan import Scan
    from .alignment import Alignment

# To save time (`speed` benchmark), larger scans are compared on evenly spread lines that hold this
# many points.
_MOST_POINTS = 2**19
# The alignment may be off by this many pixels, so a gap in the other direction is made wider.
_MARGIN = 2
_FEWEST_LINES, _BACKGROUND_TERMS = 16, 4


class Pair(Record):
    """A trace and its retrace, aligned.

    trace       The part of the trace that is compared.
    mean        The mean of the two directions, without the hum.
    difference  Half their difference, without the hum. It has the same gaps as `mean`.
    tones       The frequencies of the hum.
    alignment   The alignment along the fast axis.
    bow         The polynomial that the lines of the trace share. The retrace was given it too.
    """

    trace = mean = difference = REQUIRED  # type: Scan
    bow = REQUIRED  # type: Array
    tones = REQUIRED  # type: list[float]
    alignment = REQUIRED  # type: Alignment


def _lines(scan, index, across=False):
    # type: (Scan, Array, bool) -> Array
    """A copy of the analysed lines in `index`, with NaN at the gaps.

    With `across`, the index refers to the lines that cross the analysed ones.
    """
    heights, masks = scan.heights, scan.masks
    lines = (heights.T if across else heights)[index].astype(float, copy=False)
    for mask in masks:
        lines[(mask.T if across else mask)[index] != 0] = np.nan
    if np.isinf(lines).any():
        raise AcfError("the heights contain infinite values; mask them or make them NaN")
    return lines


def _spread_line_indices(scan, points, across=False):
    # type: (Scan, int, bool) -> Array
    """The indices, for `_lines`, of evenly spread lines that hold about `points` points."""
    count, length = scan.heights.shape[:: -1 if across else 1]
    return spread(count, max(points // length, _FEWEST_LINES))


def aligned(scan, retrace, across=False):
    # type: (Scan, Scan, bool) -> Alignment
    """The Alignment of a retrace with a scan: along the analysed lines, or `across` them."""
    index = _spread_line_indices(scan, BLOCK_POINTS // 2, across)
    if not across:
        # A mask may leave only a narrow strip.
        usable = usable_rows(scan.heights, scan.masks, 0, scan.complete).usable
        index = usable[spread(len(usable), len(index))]
    return alignment_of(_lines(scan, index, across), _lines(retrace, index, across))


def _background(lines):
    # type: (Array) -> Array
    """The polynomial that the lines share.

    The retrace's polynomial is replaced by that of the trace, because hysteresis bends a tilt into
    a bow, which can be many times sigma and differs between the directions. The levelling judges
    later whether a bow is left.
    """
    n, gaps = lines.shape[1], np.isnan(lines)
    leveller, basis = Leveller(n, _BACKGROUND_TERMS), polynomial_basis(n, _BACKGROUND_TERMS)
    if not gaps.any():
        return np.asarray(basis.dot(lines.mean(axis=0)).dot(basis))
    counts = n - gaps.sum(axis=1)
    full = counts >= max(counts.max() / 2, 1)
    if not full.any():
        raise AcfError("every point is masked or missing")
    values, weights = np.where(gaps, 0.0, lines)[full], 1.0 * ~gaps[full]
    return np.asarray(leveller.fit(values, weights)[1].mean(axis=0).dot(basis))


def _share_gaps(own, other, source):
    # type: (Array, Array, Array) -> None
    """Give each direction the gaps of the other too. `other[:, source]` shows the places of `own`.

    A masked grain must not bend the background that is fitted to the other direction.
    """
    of_own, of_other = np.zeros(other.shape, dtype=bool), np.isnan(other)
    of_own[:, source] = np.isnan(own)
    own[widened(of_other, _MARGIN).take(source, axis=1)] = np.nan
    other[widened(of_own, _MARGIN)] = np.nan


def _pair(scan, retrace, is_turned):
    # type: (Scan, Scan, bool) -> Pair
    """Align a scan with its retrace, remove the hum, and return the Pair.

    `is_turned` says that the analysed lines are the columns of the image.
    """
    alignment, index = aligned(scan, retrace), _spread_line_indices(scan, _MOST_POINTS)
    # The tip ran along the image's rows, unless the image is stored turned.
    can_cross = is_turned and len(scan.heights) >= _FEWEST_LINES
    across = aligned(scan, retrace, True) if can_cross else alignment
    if across.match > alignment.match:
        alignment, index = across, np.intersect1d(index, across.shared())
        own, other = _lines(scan, index), _lines(retrace, across.source[index])
        source = np.arange(own.shape[1])
    else:
        first, last = alignment.shared()[[0, -1]]
        own, other = _lines(scan, index)[:, first : last + 1], _lines(retrace, index)
        source = alignment.source[first : last + 1]
    _share_gaps(own, other, source)
    other = (other - _background(other)).take(source, axis=1)
    bow = _background(own)
    other += bow
    hum_free, tones = without_hum(own, other)
    other += hum_free
    other *= 0.5
    own[np.isnan(other)] = np.nan
    scans = [scan.with_heights(heights, []) for heights in (own, other, hum_free - other)]
    for each in scans:
        each.complete = True
    return Pair(
        trace=scans[0],
        mean=scans[1],
        difference=scans[2],
        bow=bow,
        tones=tones,
        alignment=alignment,
    )


def pair_of(scan, exclude):
    # type: (Scan, bool) -> Pair
    """The Pair of a scan that has a `retrace`. The result is cached in the scan.

    With `exclude`, the outliers of each direction are masked first.
    """
    if scan.retrace is None:
        raise AcfError("the scan has no retrace")
    kept = scan.kept.setdefault("pairs", {})  # type: dict[bool, Pair]
    if exclude not in kept:
        both = [masked(s, patches_of(s).outliers) if exclude else s for s in (scan, scan.retrace)]
        kept[exclude] = _pair(both[0], both[1], scan.is_turned)
    return kept[exclude]
