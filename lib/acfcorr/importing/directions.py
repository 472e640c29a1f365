"""Trace and retrace: which channels and files show one place in both directions."""

from __future__ import unicode_literals

import copy
import ntpath
import re

import numpy as np

from ..common.text import to_text
from ..core.errors import AcfError
from ..core.instrument.pair import aligned
from ..core.numerics.sampling import spread
from ..core.scan import Scan
from .channel import choose_channels
from .mending import importer
from .titles import named_direction, names_other_signal, signal_of

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Array
    from .channel import Channel

_SENSOR = re.compile(r"(?i)sens[oe]r|zsns|measured|detector")
# Two directions of one place correlate by more than this, even where most of each is noise.
_SAME_PLACE = 0.25
# Two passes of the tip never share their line noise. If the steps from row to row correlate by more
# than this, two channels were recorded in one pass.
_SAME_PASS = 0.99
_COMPARED_ROWS = 32
# An image that is narrower than this was scanned along its other side.
_SHORTEST_ALIGNED = 24
# JPK's titles mark every retrace. Channels of one title, as in a QI image, are of one pass.
_MARKS_EVERY_RETRACE = "jpkscan"


def same_grid(channel, other):
    # type: (Channel, Channel) -> bool
    """Whether two channels have the same size, steps and units."""
    steps = all(abs(a - b) <= 1e-3 * b for a, b in ((channel.dx, other.dx), (channel.dy, other.dy)))
    units = [(each.lateral_unit, each.height_unit) for each in (channel, other)]
    return channel.z.shape == other.z.shape and steps and units[0] == units[1]


def _objection(channel, other):
    # type: (Channel, Channel) -> str
    """Return why the `other` channel cannot be the retrace of a channel, or "" if it can."""
    kinds = [(names_other_signal(c.title), bool(_SENSOR.search(c.title))) for c in (channel, other)]
    if other.number == channel.number:
        return "it is the one measured"
    if kinds[0] != kinds[1]:
        return "it is another signal"
    if not same_grid(channel, other):
        return "its size, step or unit differs"
    if channel.direction() and channel.direction() == other.direction():
        return "it was scanned in the same direction"
    return ""


def _as_scan(z):
    # type: (Array) -> Scan
    scan = Scan(z, np.isinf(z), "rows")
    scan.complete = False
    return scan


def _same_place(channel, other):
    # type: (Channel, Channel) -> bool
    """Whether two channels on one grid show the same surface, in either direction."""
    own, z = channel.z, other.z
    if own.ndim == 2 and own.shape[1] < min(len(own), _SHORTEST_ALIGNED):
        own, z = own.T, z.T
    # Aligning finds some match anywhere. Another half of the image shows how much.
    axis = -1 if len(z) < _SHORTEST_ALIGNED else 0
    elsewhere = np.roll(z, z.shape[axis] // 2, axis=axis)
    try:
        match, by_chance = (aligned(_as_scan(own), _as_scan(each)).match for each in (z, elsewhere))
    except AcfError:
        return False
    return match > max(_SAME_PLACE, 2 * by_chance)


def _same_pass(channel, other):
    # type: (Channel, Channel) -> bool
    """Whether two channels on one grid were recorded in one pass of the tip, or one is a copy."""
    if importer([channel]) == _MARKS_EVERY_RETRACE:
        return True
    rows = spread(len(channel.z) - 1, _COMPARED_ROWS if channel.z.ndim == 2 else len(channel.z))
    with np.errstate(all="ignore"):
        steps = np.array(
            [np.subtract(c.z[rows + 1], c.z[rows], dtype=float) for c in (channel, other)]
        )
        steps[:, ~np.isfinite(steps).all(axis=0)] = 0.0
        # Levelling shifts whole rows, in a copy too.
        steps -= steps.mean(axis=-1, keepdims=True)
        return not np.corrcoef(steps.reshape(2, -1))[0, 1] <= _SAME_PASS


def _other_direction(channel, channels):
    # type: (Channel, Sequence[Channel]) -> Channel | None
    """The channel of the same signal in the other direction. Where the titles do not tell which
    that is, the heights decide."""
    signal = signal_of(channel.title)
    alike = [c for c in channels if signal_of(c.title) == signal and not _objection(channel, c)]
    marked = [other for other in alike if other.direction() or channel.direction()]
    if len(marked) > 1:
        marked = [other for other in marked if _same_place(channel, other)] or marked
    if marked:
        return min(marked, key=lambda c: (not c.direction(), abs(c.number - channel.number)))
    passes = [other for other in alike if not _same_pass(channel, other)]
    if [other.title for other in passes] != [channel.title]:
        passes = [other for other in passes if _same_place(channel, other)]
    return passes[0] if len(passes) == 1 else None


def _why_no_retrace(channel, channels):
    # type: (Channel, Sequence[Channel]) -> str
    """The note for a channel without a retrace. It names any channel that may serve."""
    text = "No retrace: the file holds this channel in one direction only."
    for other in channels:
        is_pass = not _objection(channel, other) and not _same_pass(channel, other)
        if is_pass and _same_place(channel, other):
            text = "No retrace was found by its title, but channel %s shows the same place. "
            text += "If it is the retrace, name it on the command line (--retrace %d)."
            return text % (other.describe(), other.number)
    for other in channels:
        if other.height_rank() == 0 and _other_direction(other, channels):
            both = " Channel %s has both directions: to judge it, choose it (--channel %d)."
            return text + both % (other.describe(), other.number)
    return text


def _numbered_retrace(channel, channels, number):
    # type: (Channel, Sequence[Channel], int) -> Channel
    other = choose_channels(channels, number)[0]
    if _objection(channel, other):
        names = other.describe(), channel.describe(), _objection(channel, other)
        raise AcfError("channel %s cannot be the retrace of %s: %s" % names)
    return other


def with_retrace(channel, channels, wanted):
    # type: (Channel, Sequence[Channel], bool | int) -> Channel
    """The channel with its `retrace` among those of its file, or with a note on why it has none.

    `wanted` is the option: False, True, or the number of the retrace.
    """
    if wanted is False:
        return channel
    paired, note = copy.copy(channel), ""
    if wanted is True:
        other = paired.retrace = _other_direction(channel, channels)
        if other is None:
            note = _why_no_retrace(channel, channels)
        elif not (channel.direction() or other.direction()):
            note = "Channel %d has the same title, and was taken for the other direction."
            note %= other.number
    else:
        try:
            paired.retrace = _numbered_retrace(channel, channels, wanted)
        except AcfError as error:
            note = "No retrace: %s." % to_text(error)
    paired.notes = channel.notes + ([note] if note else [])
    return paired


def cropped_pair(channel, rows, columns):
    # type: (Channel, slice, slice) -> Channel
    """A rectangular part, with the same place of any retrace, which may be mirrored or shifted."""
    part = channel.cropped(rows, columns)
    if channel.retrace is None:
        return part
    try:
        source = aligned(_as_scan(channel.z), _as_scan(channel.retrace.z)).source[columns]
    except AcfError as error:
        part.retrace, part.notes = None, part.notes + ["No retrace: %s." % to_text(error)]
        return part
    other = part.retrace = copy.copy(channel.retrace)
    other.z = other.z[rows].take(source, axis=1, mode="clip")
    other.z[:, (source < 0) | (source >= channel.z.shape[1])] = np.nan
    other.mask = None if other.mask is None else other.mask[rows].take(source, 1, mode="clip")
    return part


def is_other_direction(first, second):
    # type: (tuple[str, Channel], tuple[str, Channel]) -> bool
    """Whether two (file, channel) are named as opposite directions, and show the same place."""
    # ntpath knows the separators of every system.
    by_name = {named_direction(ntpath.basename(file)) for file, _ in (first, second)}
    if not {"trace", "retrace"} <= by_name | {first[1].direction(), second[1].direction()}:
        return False
    return same_grid(first[1], second[1]) and _same_place(first[1], second[1])
