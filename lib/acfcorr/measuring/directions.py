"""Trace and retrace: which channels and files show one place in both directions."""

from __future__ import unicode_literals

import copy
import ntpath
import re

import numpy as np

from ..core.errors import AcfError
from ..core.instrument.pair import aligned
from ..core.scan import Scan
from .channel import choose_channels, names_other_signal

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Array
    from .channel import Channel

# A long word may follow a letter, as in "HeightRetrace". WSxM puts a letter in the file's name.
_WORDS = [
    ("retrace", r"re-?trace|backwards?|(?<![a-z])(bwd|bkwd?|back|reverse)(?![a-z])|\.b(?=\.)"),
    ("trace", r"trace|forwards?|(?<![a-z])(fwd|forw)(?![a-z])|\.f(?=\.)"),
]
_SENSOR = re.compile(r"(?i)sens[oe]r|zsns|measured|detector")
# Two directions of one place correlate by more than this, even where most of each is noise.
_SAME_PLACE = 0.25
_ONE_DIRECTION = "No retrace: the file holds this channel in one direction only."


def _named_direction(text):
    # type: (str) -> str
    return next((name for name, words in _WORDS if re.search(words, text, re.I)), "")


def _direction(channel):
    # type: (Channel) -> str
    return _named_direction(channel.title) or channel.line_direction


def _signal(channel):
    # type: (Channel) -> str
    """The title without its direction."""
    words = "|".join(words for _, words in _WORDS)
    return re.sub(r"(?u)[\W_]+", "", re.sub(words, "", channel.title.lower()))


def _same_grid(channel, other):
    # type: (Channel, Channel) -> bool
    steps = np.allclose([channel.dx, channel.dy], [other.dx, other.dy], rtol=1e-3, atol=0)
    units = [(each.lateral_unit, each.height_unit) for each in (channel, other)]
    return channel.z.shape == other.z.shape and steps and units[0] == units[1]


def _objection(channel, other):
    # type: (Channel, Channel) -> str
    """Why one cannot be the other's retrace; or nothing."""
    kinds = [(names_other_signal(c.title), bool(_SENSOR.search(c.title))) for c in (channel, other)]
    if other.number == channel.number:
        return "it is the one measured"
    if kinds[0] != kinds[1]:
        return "it is another signal"
    if not _same_grid(channel, other):
        return "its size, step or unit differs"
    if _direction(channel) and _direction(channel) == _direction(other):
        return "it was scanned in the same direction"
    return ""


def _other_direction(channel, channels):
    # type: (Channel, Sequence[Channel]) -> Channel | None
    """The nearest channel of the same signal. Where neither tells its direction, it must be the
    only one, and no mere copy."""
    alike = [c for c in channels if _signal(c) == _signal(channel) and not _objection(channel, c)]
    told = [other for other in alike if _direction(other) or _direction(channel)]
    if told:
        return min(told, key=lambda c: (not _direction(c), abs(c.number - channel.number)))
    return alike[0] if len(alike) == 1 and not np.array_equal(alike[0].z, channel.z) else None


def with_retrace(channel, channels, wanted):
    # type: (Channel, Sequence[Channel], bool | int) -> Channel
    """The channel with its `retrace` among those of its file, or with a note that it has none.

    `wanted` is the option: False, True, or the number of the retrace.
    """
    if wanted is False:
        return channel
    paired = copy.copy(channel)
    if wanted is True:
        paired.retrace = _other_direction(channel, channels)
    else:
        paired.retrace = choose_channels(channels, wanted)[0]
        objection = _objection(channel, paired.retrace)
        if objection:
            names = paired.retrace.describe(), channel.describe(), objection
            raise AcfError("channel %s cannot be the retrace of %s: %s" % names)
    if paired.retrace is None:
        paired.notes = channel.notes + [_ONE_DIRECTION]
    elif wanted is True and not (_direction(channel) or _direction(paired.retrace)):
        note = "Channel %d has the same title, and was taken for the other direction."
        paired.notes = channel.notes + [note % paired.retrace.number]
    return paired


def _as_scan(z):
    # type: (Array) -> Scan
    scan = Scan(z, np.isinf(z), "rows")
    scan.complete = False
    return scan


def cropped_pair(channel, rows, columns):
    # type: (Channel, slice, slice) -> Channel
    """A rectangular part, with the same place of any retrace, which may be mirrored or shifted."""
    part = channel.cropped(rows, columns)
    if channel.retrace:
        source = aligned(_as_scan(channel.z), _as_scan(channel.retrace.z)).source[columns]
        other = part.retrace = copy.copy(channel.retrace)
        other.z = other.z[rows].take(source, axis=1, mode="clip")
        other.z[:, (source < 0) | (source >= channel.z.shape[1])] = np.nan
        other.mask = None if other.mask is None else other.mask[rows].take(source, 1, mode="clip")
    return part


def is_other_direction(first, second):
    # type: (tuple[str, Channel], tuple[str, Channel]) -> bool
    """Whether two (file, channel) are named as opposite directions, and show the same place."""
    # ntpath knows the separators of every system.
    named = {
        _direction(c) or _named_direction(ntpath.basename(file)) for file, c in (first, second)
    }
    if named != {"trace", "retrace"} or not _same_grid(first[1], second[1]):
        return False
    own, other = first[1].z, second[1].z
    # Aligning finds some match anywhere. Another half of the image shows how much.
    elsewhere = np.roll(other, len(other) // 2, axis=0)
    match, by_chance = (aligned(_as_scan(own), _as_scan(z)).match for z in (other, elsewhere))
    return match > max(_SAME_PLACE, 2 * by_chance)
