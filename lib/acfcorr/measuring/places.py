"""Which scans of a pool count as places on the sample, and why the others do not."""

from __future__ import division, unicode_literals

import numpy as np

from ..core.samples.copies import is_part_of, landmarks_of, shows_same_place
from ..report.left_out import COPY, NO_SCALE, NOT_HEIGHT, OTHER_UNITS, LeftOut
from ..report.units import PIXELS
from .directions import is_other_direction, same_grid

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import TypeVar

    from ..core.hints import Array
    from .channel import Channel

    Item = TypeVar("Item")

# The steps of a scan and of its export agree this well, although the export's size is rounded.
_SAME_STEP = 0.02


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
