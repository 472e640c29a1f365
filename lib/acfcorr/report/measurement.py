# coding: utf-8
"""One row of a report: a result or an error, with where it came from and its units."""

from __future__ import unicode_literals

from .. import __version__
from ..core.options import LEVELLING_NAMES, ONE_OVER_E
from ..core.summary import marked, plain_number, report_text, verdict_line, warning_rows
from .next_step import beyond_options, flags, in_words
from .text import native
from .units import formatter, round_length

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..core.areal.result import Areal
    from ..core.band.result import Band
    from ..core.options import Options
    from ..core.result import Roughness, RoughnessWarning
    from ..core.samples.comparison import Ratio
    from ..core.spectrum.result import Spectrum

POOLED = "(pooled)"
_ROUTINE = ("Lines", "Threshold", "Cut-off", "Intervals")


class Measurement(object):
    """`result` is a Roughness in `lateral_unit` and `height_unit`, or None with an `error`.

    An empty unit means the file's own numbers. `notes` say how the data were read. `spectrum`,
    `areal` and `band` are there if the options ask for them. A pooled row has its `members`.
    `chosen` holds the options that a series chose in place of "auto". `retrace_number` is that of
    the channel that it was compared with. `applied_advice` holds the options that were changed
    to follow the advice, or is None if that was not asked for.

    In a series, `group` is the sample's name, or empty for none. A sample's pooled row has its
    `ratios` to the `reference`, by name, and any `position` that its name holds.
    """

    band = None  # type: Band | None
    retrace_number = None  # type: int | None
    group = reference = None  # type: str | None
    position, position_unit = None, ""  # type: float | None, str
    ratios = {}  # type: dict[str, Ratio]
    chosen = {}  # type: dict[str, Any]
    applied_advice = None  # type: dict[str, Any] | None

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

    def add_note(self, note):
        # type: (str) -> None
        """Add a note, unless the row has it already."""
        if note not in self.notes:
            self.notes = list(self.notes) + [note]

    def record_applied(self, advice):
        # type: (dict[str, Any]) -> None
        """Record the advice that was followed to get this row."""
        self.applied_advice = dict(advice)
        if advice and self.result:
            self.add_note("The advice was followed: %s." % flags(advice, self.lateral_unit))

    def holds_heights(self):
        # type: () -> bool
        """Whether the row has a result, from a channel that may be a height."""
        return bool(self.result) and all(w.code != "not_height" for w in self.roughness.warnings)

    def formats(self):
        # type: () -> tuple[Callable[[float], str], Callable[[float], str]]
        """Functions that write a height and a length with their units."""
        result = self.roughness
        return formatter(self.height_unit, result.sigma), formatter(self.lateral_unit, result.T)

    def name(self):
        # type: () -> str
        """The file, or the sample."""
        return "%s %s" % (self.group, POOLED) if self.pooled and self.group else self.file

    def heading(self):
        # type: () -> str
        """The file and the channel."""
        if not self.channel:
            return self.name()
        if self.channel_number is None:
            return "%s: %s" % (self.name(), self.channel)
        return "%s: %s (channel %d)" % (self.file, self.channel, self.channel_number)

    def wavelengths(self):
        # type: () -> str
        """Those of the band, if there is one."""
        return self.band.describe(self._round_length) if self.band else ""

    def _round_length(self, value):
        # type: (float) -> str
        return round_length(value, self.lateral_unit)

    def _slope(self, value):
        # type: (float) -> str
        units = self.height_unit or "1", self.lateral_unit or "1"
        return plain_number(value) + ("" if units[0] == units[1] else " %s/%s" % units)

    def values(self):
        # type: () -> list[tuple[str, str, str, str]]
        """The table of raw and corrected values, with its heading."""
        height, length = self.formats()
        band = self.band.value_rows(height, length, self._slope) if self.band else []
        areal = self.areal.value_rows(height, length) if self.areal else []
        part = self.roughness.repeatable
        repeatable = part.value_rows(height, length) if part else []
        return self.roughness.value_rows(height, length) + band + repeatable + areal

    def trusted(self):
        # type: () -> list[str]
        """Those of "sigma", "T", "band_sigma" and "band_T" that no warning puts in doubt."""
        of_band = self.band.trusted if self.band else ()
        return list(self.roughness.trusted) + ["band_" + name for name in of_band]

    def doubtful(self):
        # type: () -> list[str]
        """The names in `values` that a warning puts in doubt, with those that rest on them."""
        sharing = {"sigma": ["Sq", "Sa"], "T": ["Sal", "Str"]}
        names = [name for own in self.roughness.doubtful() for name in [own] + sharing[own]]
        if self.band:
            names += self.band.doubtful("Band ")
            names += ["Band slope"] * ("sigma" not in self.band.trusted)
        if self.roughness.repeatable:
            names += self.roughness.repeatable.doubtful("Repeatable ")
        return names

    def marked_values(self):
        # type: () -> list[tuple[str, str, str, str]]
        """The table with a mark after each doubtful value."""
        return marked(self.values(), self.doubtful())

    def _dominated_by(self):
        # type: () -> str | None
        """The part that makes most of the whole sigma, or of the band's if only that is trusted."""
        whole, band = self.roughness, self.band
        if band is None or whole.trusted or not band.trusted:
            return whole.dominated_by
        return band.dominated_by or band.dominated_by_ripple(whole.ripple)

    def verdict(self):
        # type: () -> str
        """One line on what can be published."""
        part = self.roughness.repeatable
        repeatable = part.trusted if part else ()
        line = verdict_line(self.trusted(), self.wavelengths(), repeatable, self._dominated_by())
        corrected = self.roughness.method != "standard"
        return line if corrected else line + " They are not corrected for levelling."

    def next_step(self, with_flags=False):
        # type: (bool) -> str
        """The advice, and what no advice can do; or nothing."""
        advice, unit = self.roughness.advice, self.lateral_unit
        parts = [in_words(advice, unit) + (". Add:\n" + flags(advice, unit) if with_flags else ".")]
        warnings = self._warnings()  # type: Sequence[RoughnessWarning]
        for part in (self.roughness.repeatable, self.band):
            if part and "sigma" in set(part.trusted) - set(self.roughness.trusted):
                warnings = part.warnings
        length = "The band's T" if "T" in self.roughness.trusted else "T"
        parts = parts * bool(advice) + [beyond_options(warnings, bool(advice), length)]
        return " ".join(filter(None, parts[::-1] if with_flags else parts))

    def details(self):
        # type: () -> list[tuple[str, str]]
        """How the result was reached."""
        height, length = self.formats()
        rows = self.band.detail_rows(self._round_length) if self.band else []
        rows += self.roughness.detail_rows(length, height)
        rows += self.spectrum.detail_rows(length) if self.spectrum else []
        return rows + (self.areal.detail_rows() if self.areal else [])

    def _warnings(self):
        # type: () -> list[RoughnessWarning]
        """Those of the whole, then those of the band and the repeatable part that tell more."""
        whole = self.roughness
        found = list(whole.warnings) + whole.beside(self.band, "In the band")
        return found + whole.beside(whole.repeatable, "In the part that repeats")

    def warnings(self):
        # type: () -> list[tuple[str, str]]
        """The code of each warning, and its message with units."""
        height, length = self.formats()
        return [(w.code, w.describe(length, height)) for w in self._warnings()]

    def codes(self):
        # type: () -> list[str]
        """Those of the warnings, each once."""
        codes = [warning.code for warning in self._warnings()]
        return sorted(set(codes), key=codes.index)

    def cautions(self):
        # type: () -> list[tuple[str, str]]
        """The warnings and the notes."""
        notes = [("Note", note) for note in self.notes]
        return warning_rows(self._warnings(), *self.formats()[::-1]) + notes

    def key_details(self):
        # type: () -> list[tuple[str, str]]
        """The details that the options do not tell, for a dialog or a figure."""
        is_plain = not (self.roughness.degree_note or self.roughness.background_rms)
        hidden = _ROUTINE + ("Levelling",) * is_plain
        return [pair for pair in self.details() if pair[0] not in hidden]

    def remarks(self):
        # type: () -> list[tuple[str, bool]]
        """The lines under a dialog's table, each with whether it is a warning."""
        details = [("%s: %s" % pair, False) for pair in self.key_details()]
        return self._around(details, [(text, kind == "Warning") for kind, text in self.cautions()])

    def _around(self, details, cautions):
        # type: (list[Any], list[Any]) -> list[Any]
        """The band's cut-offs belong to the values, and the other details come last."""
        count = int(bool(self.band))
        return details[:count] + cautions + details[count:]

    def brief(self):
        # type: () -> str
        """The corrected values and the warning codes in one line."""
        _, sigma, length = self.marked_values()[:3]
        codes = "".join(" [%s]" % code for code in self.codes())
        return "σ = %s, T = %s%s" % (sigma[2], length[2], codes)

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
        usual = {
            "Threshold": self.options.threshold == ONE_OVER_E,
            "Cut-off": not self.options.cutoff,
        }
        details = [pair for pair in self.details() if not usual.get(pair[0])]
        opening = [("Verdict", self.verdict()), ("Next step", self.next_step(with_flags=True))]
        body = report_text(self.marked_values(), self._around(details, self.cautions()), opening)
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
