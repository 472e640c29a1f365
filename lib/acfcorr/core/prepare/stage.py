"""Decide, once each, what was done before, what to leave out, the ripple and the degree."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..measure.stage import measure
from ..numerics.record import REQUIRED, Record
from ..options import MAX_DEGREE
from ..ripples.pursuit import BOW
from ..ripples.separation import find_ripples, separate
from ..rows import BLOCK_POINTS
from ..scan import level, numbered
from .degree import choose_degree
from .earlier_flattening import lost_backgrounds
from .earlier_levelling import levelled_across, levelled_along
from .outliers import masked, matter, outliers_of, raw_values, thinned, worth_a_search

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..options import Options
    from ..ripples.separation import Separation
    from ..scan import LevelledScan, Scan
    from .degree import Degree
    from .earlier_levelling import Levelled

# The automatic choice first looks at this degree, so that no bow hides the dust.
_FIRST_LOOK = 3
# The ripple and the degree of an image of more blocks than this are decided on so many of its rows.
_MOST_BLOCKS, _PREVIEW_ROWS = 5, 64
# Fewer periods in a line may as well be waviness.
_SURE_PERIODS = 2.75


class Prepared(Record):
    """What there is to measure.

    stored    The scans, with their rare patches masked if those are excluded.
    bare      The scans with all their patches masked.
    surface   `stored` without a `ripple`, if that is set apart.
    cleaned   `surface` without the patches that it still has, or None. With any that were
              excluded they cover `outlier_share` of the area. `has_features` if they are common.
    first     The scans as they came, levelled, and `across` the levelling of their other lines.
    filters   The earlier steps that changed the roughness; `flattened` if they took long waves.
    """

    stored = surface = bare = REQUIRED  # type: list[Scan]
    cleaned = None  # type: list[Scan] | None
    ripple = None  # type: Separation | None
    degree = REQUIRED  # type: Degree
    first = ()  # type: Sequence[LevelledScan]
    across = ()  # type: Sequence[Levelled | None]
    filters = ()  # type: Sequence[str]
    outlier_share, has_features, flattened = 0.0, False, False


def _first_look(scan, degree, cutoff):
    # type: (Scan, int | str, float | None) -> LevelledScan
    if degree == "auto":
        try:
            return level(scan, _FIRST_LOOK, cutoff)
        except AcfError:
            degree = 0
    return level(scan, int(degree), cutoff)


def _preview(scan, first):
    # type: (Scan, LevelledScan) -> Scan
    """A small scan itself, or some rows of a large one."""
    if scan.heights.size <= _MOST_BLOCKS * BLOCK_POINTS or first.n_rows <= _PREVIEW_ROWS:
        return scan
    if "preview" not in scan.kept:
        some = first.rows.sample(_PREVIEW_ROWS, BLOCK_POINTS)
        scan.kept["preview"] = thinned(scan, some)
        # No interval is wanted of it.
        scan.kept["preview"].strips = 1
    return scan.kept["preview"]


def _can_be_measured(scan, first, degree, cutoff):
    # type: (Scan, LevelledScan, int, float | None) -> bool
    try:
        return bool(level(_preview(scan, first), degree, cutoff))
    except AcfError:
        return False


def _patches(scan, first, lowest, cutoff, always):
    # type: (Scan, LevelledScan, int, float | None, bool) -> tuple[Array | None, Array | None]
    """The rare patches, and all. Those that would leave nothing to measure were the surface."""
    if not (always or worth_a_search(first)):
        return None, None
    rare, common = (
        None if m is None or not _can_be_measured(masked(scan, m), first, lowest, cutoff) else m
        for m in outliers_of(scan)
    )
    return rare, rare if common is None else common


def _would_mislead(scans, plain, first, cutoff):
    # type: (list[Scan], list[Scan], list[LevelledScan], float | None) -> bool
    """Whether kept outliers matter where the ripple and the degree are decided."""
    degree, views = min(look.degree for look in first), (scans, plain)
    try:
        seen = [measure(list(map(_preview, view, first)), degree, cutoff) for view in views]
    except AcfError:
        return True
    return matter(*map(raw_values, seen))


def _ripple(scans, first, degree, cutoff):
    # type: (list[Scan], list[LevelledScan], int, float | None) -> Separation | None
    previews = [_preview(scan, look) for scan, look in zip(scans, first)]
    splits = find_ripples(numbered(previews, lambda scan: level(scan, degree, cutoff)))
    if not any(splits):
        return None
    return separate(scans, splits, [level(scan, degree, cutoff) for scan in scans])


def prepare(scans, options, cutoff):
    # type: (list[Scan], Options, float | None) -> Prepared
    """`cutoff` is in pixels."""
    automatic, exclude = options.degree == "auto", options.outliers == "exclude"
    first = numbered(scans, lambda scan: _first_look(scan, options.degree, cutoff))
    lowest = max([0 if automatic else int(options.degree)] + [s.history.along for s in scans])
    lowest = max(levelled_along(look, min(lowest, MAX_DEGREE), len(scans)) for look in first)
    pairs = list(zip(scans, first))
    lost = [name for scan, look in pairs for name in lost_backgrounds(look, scan.history, lowest)]

    rare, patches = zip(*[_patches(scan, look, lowest, cutoff, exclude) for scan, look in pairs])
    plain, bare = list(map(masked, scans, rare)), list(map(masked, scans, patches))
    stored = surface = plain if exclude else scans
    if plain != stored and not _would_mislead(scans, plain, first, cutoff):
        plain = scans

    # Without its long waves, any surface looks rippled.
    probe = max(lowest, min(BOW, min(look.degree for look in first)) * automatic)
    ripple = None if lost else _ripple(plain, first, probe, cutoff)
    if ripple and all(_can_be_measured(s, f, lowest, cutoff) for s, f in zip(ripple.rest, first)):
        # A ripple passes for a background, so the rest chooses the degree.
        plain = ripple.rest
        if options.method == "auto":
            surface = [rest.changed(rest.heights, s.masks) for rest, s in zip(plain, stored)]
    degree = choose_degree(list(map(_preview, plain, first)), lowest, automatic, cutoff)
    if ripple and min(look.n_samples for look in first) < _SURE_PERIODS * ripple.period():
        degree = degree.replace(has_background=True, settled=None)

    points = sum(np.count_nonzero(mask) for mask in patches if mask is not None)
    cleaned = bare if surface is stored else list(map(masked, surface, patches))
    return Prepared(
        stored=stored,
        surface=surface,
        bare=bare,
        cleaned=None if bare == stored else cleaned,
        ripple=ripple,
        degree=degree,
        first=first,
        across=[
            levelled_across(look, s.history.across) if options.direction == "columns" else None
            for s, look in pairs
        ],
        filters=[name for scan in scans for name in scan.history.filters] + lost,
        flattened=bool(lost),
        outlier_share=points / float(sum(look.pairs[0] for look in first)),
        has_features=any(some is not every for some, every in zip(rare, patches)),
    )
