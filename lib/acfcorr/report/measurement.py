# coding: utf-8
"""One row of a report: a result or an error, with where it came from and its units."""

from __future__ import unicode_literals

from ..core.options import CHOICES
from ..core.summary import caution_rows, detail_rows, summary_text, value_rows
from .text import native
from .units import formatter

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from ..core.options import Options
    from ..core.result import Roughness

POOLED = "(pooled)"


class Measurement(object):
    """`result` is a Roughness in `lateral_unit` and `height_unit`, or None with an `error`.

    An empty unit means the file's own numbers. `notes` say how the data were read.
    """

    def __init__(self, file, options, channel=None, channel_number=None, error=None):
        # type: (str, Options, str | None, int | None, str | None) -> None
        self.file, self.options, self.error = file, options, error
        self.channel, self.channel_number = channel, channel_number
        self.result = None  # type: Roughness | None
        self.lateral_unit = self.height_unit = ""
        self.notes = []  # type: Sequence[str]
        self.pooled = False

    @property
    def roughness(self):
        # type: () -> Roughness
        """The result of a row that is known to have one."""
        if self.result is None:
            raise AttributeError("this row has no result")
        return self.result

    def formats(self):
        # type: () -> tuple[Callable[[float], str], Callable[[float], str]]
        """Functions that write a height and a length with their units."""
        result = self.roughness
        return formatter(self.height_unit, result.sigma), formatter(self.lateral_unit, result.T)

    def heading(self):
        # type: () -> str
        """The file and the channel."""
        if not self.channel:
            return self.file
        if self.channel_number is None:
            return "%s: %s" % (self.file, self.channel)
        return "%s: %s (channel %d)" % (self.file, self.channel, self.channel_number)

    def values(self):
        # type: () -> list[tuple[str, str, str, str]]
        """The table of raw and corrected values, with its heading."""
        return value_rows(self.roughness, *self.formats())

    def details(self):
        # type: () -> list[tuple[str, str]]
        """How the result was reached."""
        return detail_rows(self.roughness, self.formats()[1])

    def cautions(self):
        # type: () -> list[tuple[str, str]]
        """The warnings and the notes."""
        return caution_rows(self.roughness, self.formats()[1], self.notes)

    def brief(self):
        # type: () -> str
        """The corrected values and the warning codes in one line."""
        result, (height, length) = self.roughness, self.formats()
        codes = "".join(" [%s]" % warning.code for warning in result.warnings)
        return "σ = %s, T = %s%s" % (height(result.sigma), length(result.T), codes)

    def levelled_title(self):
        # type: () -> str
        """The title of the levelled image."""
        state = "uncorrected" if self.roughness.method == "standard" else "corrected"
        name = CHOICES["degree"][self.roughness.degree].lower()
        return "Levelled (%s), %s %s" % (name, state, self.brief())

    def text(self):
        # type: () -> str
        """The readable report."""
        if self.result is None:
            return "%s\nError: %s" % (self.heading(), self.error)
        height, length = self.formats()
        return "%s\n%s" % (self.heading(), summary_text(self.result, height, length, self.notes))

    def __str__(self):
        # type: () -> str
        return native(self.text())

    def __repr__(self):
        # type: () -> str
        outcome = "error: %s" % self.error if self.result is None else self.brief()
        return native("<%s: %s>" % (self.heading(), outcome))
