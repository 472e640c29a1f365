# coding: utf-8
"""One row of a report: a result or an error, with where it came from and its units."""

from __future__ import unicode_literals

from .. import __version__
from ..core.options import LEVELLING_NAMES
from ..core.summary import report_text
from .text import native
from .units import formatter

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from ..core.areal.result import Areal
    from ..core.options import Options
    from ..core.result import Roughness
    from ..core.spectrum.result import Spectrum

POOLED = "(pooled)"
_ROUTINE = ("Lines", "Threshold", "Cut-off", "Intervals")


class Measurement(object):
    """`result` is a Roughness in `lateral_unit` and `height_unit`, or None with an `error`.

    An empty unit means the file's own numbers. `notes` say how the data were read. `spectrum`
    and `areal` are there if the options ask for them. A pooled row has the rows of its `members`.
    """

    def __init__(self, file, options, channel=None, channel_number=None, error=None):
        # type: (str, Options, str | None, int | None, str | None) -> None
        self.file, self.options, self.error = file, options, error
        self.channel, self.channel_number = channel, channel_number
        self.result = None  # type: Roughness | None
        self.lateral_unit = self.height_unit = ""
        self.notes = []  # type: Sequence[str]
        self.pooled = False
        self.members = []  # type: list[Measurement]
        self.spectrum = None  # type: Spectrum | None
        self.areal = None  # type: Areal | None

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
        height, length = self.formats()
        areal = self.areal.value_rows(height, length) if self.areal else []
        return self.roughness.value_rows(height, length) + areal

    def details(self):
        # type: () -> list[tuple[str, str]]
        """How the result was reached."""
        height, length = self.formats()
        rows = self.roughness.detail_rows(length, height)
        rows += self.spectrum.detail_rows(length) if self.spectrum else []
        return rows + (self.areal.detail_rows() if self.areal else [])

    def warnings(self):
        # type: () -> list[tuple[str, str]]
        """The code of each warning, and its message with units."""
        height, length = self.formats()
        return [(w.code, w.describe(length, height)) for w in self.roughness.warnings]

    def cautions(self):
        # type: () -> list[tuple[str, str]]
        """The warnings and the notes."""
        notes = [("Note", note) for note in self.notes]
        return self.roughness.warning_rows(*self.formats()[::-1]) + notes

    def key_details(self):
        # type: () -> list[tuple[str, str]]
        """The details that the options do not tell, for a dialog or a figure."""
        hidden = _ROUTINE + (() if self.roughness.degree_note else ("Levelling",))
        return [pair for pair in self.details() if pair[0] not in hidden]

    def remarks(self):
        # type: () -> list[tuple[str, bool]]
        """The lines under a dialog's table, each with whether it is a warning."""
        lines = [("%s: %s" % pair, False) for pair in self.key_details()]
        return lines + [(text, kind == "Warning") for kind, text in self.cautions()]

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
        name = LEVELLING_NAMES[self.roughness.degree].lower()
        return "Levelled (%s), %s %s" % (name, state, self.brief())

    def text(self):
        # type: () -> str
        """The readable report."""
        if self.result is None:
            return "%s\nError: %s" % (self.heading(), self.error)
        body = report_text(self.values(), self.details() + self.cautions())
        return "%s\n%s" % (self.heading(), body)

    def report(self):
        # type: () -> str
        """The report as a dialog copies and saves it."""
        return self.text() + "\nacfcorr %s\n" % __version__

    def __str__(self):
        # type: () -> str
        return native(self.text())

    def __repr__(self):
        # type: () -> str
        outcome = "error: %s" % self.error if self.result is None else self.brief()
        return native("<%s: %s>" % (self.heading(), outcome))
