"""An image or profile with its scale, and the choice among the channels of a file."""

from __future__ import division, unicode_literals

import copy
import numbers
import re

from ..common.text import listed, to_text
from ..common.units import PIXELS
from ..core.errors import AcfError
from .titles import named_direction, names_height, names_other_signal, signal_of

MYPY = False
if MYPY:
    from collections.abc import Iterable, Sequence

    from ..core.hints import Array
    from ..core.warning import Warnings

# A channel with such a title holds an interferometer's heights, if it is in metres. The phase of an
# AFM does not match, because an AFM adds the direction to the title.
_PHASE_MAP = re.compile(r"(unwrapped )?phase( ?(map|data|image))?( ?\d+)?$", re.I)
_DIRECTION = re.compile(r"trace|forward|backward", re.I)
# What Gwyddion's importers call the direction of the lines, and its two values.
DIRECTION_KEYS = re.compile(r"(?i)(line direction|trace(retrace)?|(.*::)?x scanning direction)$")
_DIRECTIONS = [
    ("retrace", re.compile(r"(?i).*retrace|backward|right to left")),
    ("trace", re.compile(r"(?i).*trace|forward|left to right")),
]


def line_direction(values):
    # type: (Iterable[str]) -> str
    """The direction in which a channel's lines were scanned: "trace", "retrace", or "" if unknown.

    `values` holds the texts in the channel's metadata whose keys match DIRECTION_KEYS.
    """
    return next((name for v in values for name, words in _DIRECTIONS if words.match(v)), "")


class Channel(object):
    """Values z[row, column] (or a profile) with steps dx and dy, all in base units.

    An empty unit means that the numbers are the file's own, in an unknown unit.

    mask            True at the points that are marked in the file; or None.
    found_outliers  True at the points that acfcorr has put into the mask as outliers; or None.
    notes           Sentences for the user about how the file was read.
    warnings        The warnings that go into each result from this channel.
    line_direction  "trace" or "retrace" if the file's metadata state it, and otherwise "".
    log             The entries of Gwyddion's processing log, oldest first.
    written_in      The factors that converted the file's (lateral, height) numbers to base units.
    separate_lines  Whether the rows are unrelated profiles, so that columns and dy mean nothing.
    retrace         The channel of the other direction, once that has been asked for and found.
    rivals          If the channel was chosen by a guess, the others that may hold the heights.
    palette         The name of the palette in which Gwyddion shows the image, or "".
    """

    palette = ""
    retrace = None  # type: Channel | None
    found_outliers = None  # type: Array | None
    rivals = ()  # type: Sequence[str]

    def __init__(self, z, dx=1.0, dy=1.0, lateral_unit=PIXELS, height_unit="", title="", number=0):
        # type: (Array, float, float, str, str, str, int) -> None
        self.z, self.dx, self.dy = z, dx, dy
        self.lateral_unit, self.height_unit = lateral_unit, height_unit
        self.title, self.number = title.strip() or "Untitled", number
        self.mask = None  # type: Array | None
        self.notes = []  # type: list[str]
        self.warnings = []  # type: Warnings
        self.line_direction = ""
        self.log = []  # type: list[str]
        self.written_in = 1.0, 1.0
        self.separate_lines = False

    def step(self, direction):
        # type: (str) -> float
        """The step along the analysed lines."""
        if self.separate_lines and direction == "columns":
            raise AcfError("each profile was read as a row, so the direction must be 'rows'")
        return self.dy if direction == "columns" and self.z.ndim == 2 else self.dx

    def left_out(self, masking):
        # type: (str) -> Array | None
        """A mask of the points to leave out, or None, for the given mode of `masking`.

        As in Gwyddion, if the channel has no mask, every mode takes all points.
        """
        if self.mask is None or masking == "ignore":
            return None
        return self.mask if masking == "exclude" else ~self.mask

    def cropped(self, rows, columns):
        # type: (slice, slice) -> Channel
        """A rectangular part of the channel, with a note that says which part it is."""
        part = copy.copy(self)
        part.z = self.z[rows, columns]
        part.mask = None if self.mask is None else self.mask[rows, columns]
        if self.found_outliers is not None:
            part.found_outliers = self.found_outliers[rows, columns]
        where = columns.start, columns.stop - 1, rows.start, rows.stop - 1
        part.notes = self.notes + ["Selection only: columns %d to %d, rows %d to %d." % where]
        return part

    def height_rank(self):
        # type: () -> int
        """A rank from 0, if the values are surely heights, to 3, if they surely are not."""
        is_length = self.height_unit == "m"
        if names_height(self.title):
            return 0 if is_length else 2
        if names_other_signal(self.title):
            return 1 if is_length and _PHASE_MAP.match(self.title) else 3
        return 1 if is_length else 3 if self.height_unit else 2

    def is_other_signal(self):
        # type: () -> bool
        """Whether the values are known not to be heights."""
        return self.height_rank() == 3

    def direction(self):
        # type: () -> str
        """The direction of the lines, by the title or the metadata: "trace", "retrace" or ""."""
        return named_direction(self.title) or self.line_direction

    def describe(self):
        # type: () -> str
        """The channel's number and title, and the direction of its lines if the title lacks it."""
        show_direction = self.line_direction and not _DIRECTION.search(self.title)
        return "%d %s%s" % (
            self.number,
            self.title,
            " (%s)" % self.line_direction if show_direction else "",
        )


def _preference(channel):
    # type: (Channel) -> tuple[bool, int, bool, bool]
    """A sort key that puts the channel first that is most likely to hold the heights.

    A unit of length counts for more than the title, except that a channel titled as a height comes
    before another signal in metres, such as an amplitude. Among equals, a "measured" channel comes
    first: JPK's "Height" is the position that the piezo was asked to reach, and "Height (measured)"
    is the position that a sensor saw.
    """
    nominal = "measured" not in channel.title.lower()
    plausible = channel.height_unit == "m" or names_height(channel.title)
    return not plausible, channel.height_rank(), names_other_signal(channel.title), nominal


def _is_rival(other, chosen):
    # type: (Channel, Channel) -> bool
    """Whether an `other` channel may hold the heights as well as the `chosen` one does."""
    directions = {other.direction(), chosen.direction()}
    if other is chosen or (
        signal_of(other.title) == signal_of(chosen.title) and len(directions) > 1
    ):
        return False
    return names_height(other.title) or other.height_rank() <= chosen.height_rank()


def _likeliest(channels):
    # type: (Sequence[Channel]) -> Channel
    """The channel that most likely holds the heights. It gets a note if that is a guess."""
    chosen = min(channels, key=_preference)
    if not (names_height(chosen.title) or chosen.is_other_signal() or chosen.rivals):
        chosen.rivals = [other.describe() for other in channels if _is_rival(other, chosen)]
        if chosen.rivals:
            text = "The channel %s is a guess. The heights may be in %s instead."
            chosen.notes.append(text % (chosen.describe(), listed(chosen.rivals, "or")))
    return chosen


def is_all(wanted):
    # type: (int | str | None) -> bool
    """Whether a choice of channel means every channel."""
    return to_text(wanted).strip().lower() == "all"


def choose_channels(channels, wanted):
    # type: (Sequence[Channel], int | str | None) -> list[Channel]
    """A list of the channels that `wanted` asks for.

    A number or a title gives that channel, "all" gives every channel, and None gives the first of
    the channels that are most likely to hold heights.
    """
    if not channels:
        raise AcfError("the file holds no image or profile")
    if wanted is None:
        return [_likeliest(channels)]
    text = to_text(wanted).strip()
    if is_all(wanted):
        return list(channels)
    found = [channel for channel in channels if "%d" % channel.number == text]
    if not found and not isinstance(wanted, numbers.Integral):
        found = [c for c in channels if c.title == text]
        found = found or [c for c in channels if c.title.lower() == text.lower()]
    if not found:
        names = ", ".join(channel.describe() for channel in channels)
        raise AcfError("there is no channel '%s'; the file has: %s" % (text, names))
    if len(found) > 1:
        others = ", ".join("%d" % channel.number for channel in found[1:])
        found[0].notes.append("The first channel of this title; choose %s by number." % others)
    return found[:1]
