"""Which scans count as places on a sample. An export, a crop or a second pass does not.

The finest detail of a scan is like a fingerprint. Its signs stay the same when the scan is
levelled, saved in another unit or rounded, and no two places share them.
"""

from __future__ import division, unicode_literals

import numpy as np
from scipy.special import ndtri

from ..common.units import PIXELS
from ..core.errors import AcfError
from ..core.instrument.alignment import levelled_lines, without_strong_patterns
from ..core.numerics.record import REQUIRED, Record
from ..core.numerics.sampling import spread
from ..importing.directions import is_other_direction, same_grid
from .left_out import COPY, NO_SCALE, NOT_HEIGHT, OTHER_UNITS, LeftOut

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import TypeVar

    from ..core.hints import Array
    from ..importing.channel import Channel

    Item = TypeVar("Item")

# A block of about this many points is compared, and of no more rows than this.
_BLOCK_POINTS, _BLOCK_ROWS = 4096, 48
_PROFILE_ORDER = 8
# Copies correlate by more than this, even after rounding. Chance is allowed for on top of it.
_LEAST_CORRELATION, _STANDARD_ERRORS = 0.5, 6.0
# The detail of a copy has the same size within this factor.
_SAME_SIZE = 1.05
# Two passes are compared on so many points a side, cut off at so many times the median height.
_LANDMARKS, _FEWEST_LANDMARKS, _FARTHEST = 96, 32, 4.0
# They correlate by more than this, and by more than this many standard errors. Among 200 real and
# simulated scans, different places reached 0.25 and 5, and real retraces mostly 0.7 and 12.
_SAME_PLACE, _PLACE_ERRORS = 0.35, 8.0

# The steps of a scan and of its export agree this well, although the export's size is rounded.
_SAME_STEP = 0.02


def _detail(z):
    # type: (Array) -> Array
    """Return high differences, in which a ripple or a grating hardly shows. Gaps give 0.

    An image loses all that its rows share. A profile needs a higher order for the same effect.
    """
    with np.errstate(all="ignore"):
        z = np.asarray(z, dtype=float)
        detail = np.diff(np.diff(z, 2), axis=0) if len(z) > 1 else np.diff(z, _PROFILE_ORDER)
        return np.asarray(np.nan_to_num(detail))


def _needed_sum(signs):
    # type: (Array) -> float
    """Return the sum of products with some signs of `_detail` above which another has them too."""
    # Each change of sign is about one independent point.
    independent = int(np.count_nonzero(signs[:, 1:] * signs[:, :-1] < 0))
    if not independent:
        return np.inf
    return float(_LEAST_CORRELATION + _STANDARD_ERRORS / independent**0.5) * np.count_nonzero(signs)


def _middle_block(z):
    # type: (Array) -> Array
    """Return the middle of an image. It has the same margin on opposite sides."""
    top = max(len(z) - _BLOCK_ROWS, 0) // 2
    left = max(z.shape[1] - _BLOCK_POINTS // (len(z) - 2 * top), 0) // 2
    return z[top : len(z) - top, left : z.shape[1] - left]


def _sums_of_products(whole, block):
    # type: (Array, Array) -> Array
    """Return the sum of the products of a block with the `whole`, wherever it fits in that."""
    if whole.shape == block.shape:
        return np.array([np.vdot(whole, block)])
    spectrum = np.fft.rfft2(whole) * np.fft.rfft2(block, whole.shape, (0, 1)).conj()
    rows, columns = np.subtract(whole.shape, block.shape) + 1
    return np.asarray(np.fft.irfft2(spectrum, whole.shape, (0, 1))[:rows, :columns])


def is_part_of(part, whole):
    # type: (Array, Array) -> bool
    """Return whether the heights `part` are a copy or a crop of the heights `whole`.

    They may be upside down, as some exports are. Points that are NaN are not compared.
    """
    part, whole = np.atleast_2d(part), np.atleast_2d(whole)
    if np.greater(part.shape, whole.shape).any() or (len(part) == 1) != (len(whole) == 1):
        return False
    block = _middle_block(part)
    if part.shape == whole.shape:
        if np.array_equal(block, _middle_block(whole)) and np.array_equal(part, whole):
            return True
        whole = _middle_block(whole)
    signs, searched = np.sign(_detail(block)), np.sign(_detail(whole))
    return any(
        np.abs(_sums_of_products(searched, turned)).max() > _needed_sum(signs)
        for turned in (signs, signs[::-1])
    )


class Fingerprint(Record):
    """The `signs` of the detail in the middle of a scan of some `shape`, and its typical `size`."""

    signs = REQUIRED  # type: Array
    shape = REQUIRED  # type: tuple[int, ...]
    size = REQUIRED  # type: float


def fingerprint_of(z):
    # type: (Array) -> Fingerprint
    """Return the Fingerprint of some heights."""
    detail = _detail(_middle_block(np.atleast_2d(z)))
    size = float(np.abs(detail).sum()) / max(detail.size, 1)
    return Fingerprint(signs=np.sign(detail).astype(np.int8), shape=z.shape, size=size)


def same_scans(prints):
    # type: (Sequence[Fingerprint]) -> list[tuple[int, int]]
    """Return the indices of each two scans that have the same heights, or the same upside down.

    A scan that was multiplied by a factor is another one, unless that only changed its unit.
    """
    found = []
    for shape in {each.shape for each in prints}:
        alike = [index for index, each in enumerate(prints) if each.shape == shape]
        signs = np.array([prints[index].signs for index in alike], dtype=np.float32)
        flat, turned = (each.reshape(len(alike), -1) for each in (signs, signs[:, ::-1]))
        sums = np.maximum(np.abs(flat.dot(flat.T)), np.abs(flat.dot(turned.T)))
        needed = np.array([_needed_sum(each) for each in signs])
        for first, second in np.argwhere(np.triu(sums > needed, 1)):
            thousands = np.log10(prints[alike[first]].size / prints[alike[second]].size) / 3
            if abs(thousands - round(thousands)) < np.log10(_SAME_SIZE) / 3:
                found.append((alike[first], alike[second]))
    return sorted(found)


def landmarks_of(z):
    # type: (Array) -> Array | None
    """Return the spectrum by which `shows_same_place` knows an image. Gaps in `z` are NaN.

    It is that of the irregular part, on a coarse grid. It is None if the image is too small.
    """
    if z.ndim < 2 or min(z.shape) < _FEWEST_LANDMARKS:
        return None
    coarse = z[np.ix_(*[spread(side, _LANDMARKS) for side in z.shape])].astype(float)
    try:
        lines = levelled_lines(coarse)
    except AcfError:
        return None
    # A grain of dust would match any other grain.
    limit = _FARTHEST * np.median(np.abs(lines))
    rest = without_strong_patterns(np.clip(lines, -limit, limit))
    return np.asarray(np.fft.rfft2(rest / (np.sqrt(np.vdot(rest, rest)) or 1.0)))


def shows_same_place(landmarks, others):
    # type: (Array, Array) -> bool
    """Return whether two images on one grid show one place, as two passes of the tip do.

    Their correlation must be high at some small shift, and far above what it is at all others.
    """
    correlation = np.fft.irfft2(landmarks * others.conj())
    near = [np.arange(-(side // 8), side // 8 + 1) for side in correlation.shape]
    best = correlation[np.ix_(*near)].max()
    by_chance = np.median(np.abs(correlation)) / ndtri(0.75)
    return bool(best > max(_SAME_PLACE, _PLACE_ERRORS * by_chance))


def real_units(units):
    # type: (tuple[str, str]) -> int
    """Return how many of the (lateral, height) units are real ones."""
    return sum(unit not in ("", PIXELS) for unit in units)


def main_units(all_units):
    # type: (Sequence[tuple[str, str]]) -> tuple[str, str]
    """Return the (lateral, height) units that count: real ones if any, and then the most common."""
    return max(all_units, key=lambda units: (real_units(units), all_units.count(units)))


def main_heights(candidates):
    # type: (Sequence[tuple[Item, bool, tuple[str, str]]]) -> list[Item]
    """Return the items that count, of some (item, whether it holds heights, its units).

    Other signals count only if there are no heights. Of the rest, those in the main units count.
    """
    has_heights = any(is_height for _, is_height, _ in candidates)
    kept = [(item, units) for item, is_height, units in candidates if is_height == has_heights]
    main = main_units([units for _, units in kept]) if kept else None
    return [item for item, units in kept if units == main]


def _units(channel):
    # type: (Channel) -> tuple[str, str]
    return channel.lateral_unit, channel.height_unit


def _counted_heights(channel, masking):
    # type: (Channel, str) -> Array
    left_out = channel.left_out(masking)
    return channel.z if left_out is None else np.where(left_out, np.nan, channel.z)


def _may_share_pixels(channel, other):
    # type: (Channel, Channel) -> bool
    if channel.lateral_unit != other.lateral_unit:
        return True
    return abs(channel.dx / other.dx - 1) < _SAME_STEP


def original_of(scan, places, masking):
    # type: (tuple[str, Channel], Sequence[tuple[str, Channel]], str) -> str | None
    """Return the name of the one of some (name, channel) of which a scan is a copy, or None."""
    for place in places:
        if any(why.reason is COPY for why in uncounted([place, scan], masking, False).values()):
            return place[0]
    return None


def uncounted(scans, masking, by_units):
    # type: (Sequence[tuple[str, Channel]], str, bool) -> dict[int, LeftOut]
    """Return why each scan that a pool cannot count is left out, by its index in (name, channel).

    Other signals do not count beside heights. A copy of a scan, a crop or a second pass is
    no further place, but would narrow the intervals. With `by_units`, scans in other units than
    the main ones do not count either.
    """
    found = {}  # type: dict[int, LeftOut]
    channels = [channel for _, channel in scans]
    heights = [i for i, channel in enumerate(channels) if not channel.is_other_signal()]
    for index in set(range(len(scans))) - set(heights) if heights else ():
        found[index] = LeftOut(scans[index][0], NOT_HEIGHT, channels[index].title)

    def quality(index):
        # type: (int) -> tuple[int, int]
        return real_units(_units(channels[index])), channels[index].z.size

    places, landmarks = {}, {}  # type: dict[int, Array], dict[int, Array | None]

    def is_second_pass(index, z, other):
        # type: (int, Array, int) -> bool
        if not same_grid(channels[index], channels[other]):
            return False
        for each, heights in (index, z), (other, places[other]):
            if each not in landmarks:
                landmarks[each] = landmarks_of(heights)
        own, others = landmarks[index], landmarks[other]
        if own is not None and others is not None and shows_same_place(own, others):
            return True
        return is_other_direction(scans[index], scans[other])

    for index in sorted(heights or range(len(scans)), key=quality, reverse=True):
        channel, z = channels[index], _counted_heights(channels[index], masking)
        for other in sorted(places):
            is_copy = _may_share_pixels(channel, channels[other]) and is_part_of(z, places[other])
            if is_copy or is_second_pass(index, z, other):
                found[index] = LeftOut(scans[index][0], COPY, scans[other][0])
                break
        else:
            places[index] = z
    if by_units and places:
        main = main_units([_units(channels[index]) for index in sorted(places)])
        for index in (index for index in places if _units(channels[index]) != main):
            lacks_units = real_units(_units(channels[index])) < real_units(main)
            found[index] = LeftOut(scans[index][0], NO_SCALE if lacks_units else OTHER_UNITS)
    return found
