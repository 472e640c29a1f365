# coding: utf-8
"""One row of a report: a result or an error, with where it came from and its units."""

from __future__ import unicode_literals

from collections import OrderedDict
from functools import partial

from .. import __version__
from ..core.options import LEVELLING_NAMES
from ..core.warning import plain_number
from .details import DIALOG, TERMINAL, details_of, wavelengths
from .layout import report_html, report_text
from .next_step import beyond_options, flags, in_words
from .text import escape_markup, native
from .units import formatter, round_length
from .values import Writer, is_in_doubt, table_heading, tabled
from .verdict import verdict_line

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from ..core.areal.result import Areal
    from ..core.band.result import Band
    from ..core.options import Options
    from ..core.quantity import Quantity
    from ..core.result import Roughness
    from ..core.result_base import Result
    from ..core.samples.ratio import Ratio
    from ..core.samples.summary import Choice, Summary
    from ..core.shape.result import Shape
    from ..core.spectrum.result import Spectrum
    from ..core.warning import RoughnessWarning
    from .layout import Paragraphs
    from .values import Format, Written

POOLED = "(pooled)"
# The attributes of a row that hold its results, in the order of the table of values.
PARTS = "result", "shape", "band", "spectrum", "areal"


class Measurement(object):
    """One row of a batch: the results of a file's channel or of a pool, or the reason for none.

    Print it for a report with units. All numbers are in base units, such as metres.

    Attributes
    ----------
    file, channel, channel_number
        Where the heights came from.
    result : Roughness or None
        sigma and T. It is None if the row has an `error`.
    error : str or None
        Why there is no result.
    shape, band, spectrum, areal : Shape, Band, Spectrum, Areal or None
        The further results that the `options` asked for.
    quantities : list of Quantity
        The numbers of all these results.
    lateral_unit, height_unit : str
        The base units. An empty one means the file's own numbers.
    notes : list of str
        What was assumed in reading the file, and why an extra result is missing.
    masked_share : float
        The share of the points that the file's mask left out.
    retrace_number : int or None
        The number of the channel that served as the retrace.
    applied_advice : dict or None
        The options that were changed to follow the advice, if that was asked for.
    pooled : bool
        Whether the row pools other rows, which are then its `members`.
    chosen : dict
        The options that the batch chose for all its rows, in place of "auto" or of pixels.
    group : str or None
        The name of the row's sample. It is empty for a file that belongs to none.
    position : float or None
        On a sample's pooled row, the number in the sample's name, in `position_unit`.
    ratios : dict of Ratio
        On a sample's pooled row, its ratios to the sample named in `reference`, by the quantity's
        key.
    pairs : dict of dict of Ratio
        On a sample's pooled row, its ratios to the reference and to each earlier sample, by name.
    compared : list of Measurement
        On a sample's pooled row, the scans by which it is compared: its members of one size.
    series : str
        On a sample's pooled row and on a trend's row, the name of the series, or "".
    """

    band = None  # type: Band | None
    shape = None  # type: Shape | None
    masked_share = 0.0
    retrace_number = None  # type: int | None
    group = reference = None  # type: str | None
    position, position_unit = None, ""  # type: float | None, str
    ratios = {}  # type: dict[str, Ratio]
    chosen = {}  # type: dict[str, Any]
    applied_advice = None  # type: dict[str, Any] | None
    pairs = {}  # type: dict[str, dict[str, Ratio]]
    compared = ()  # type: Sequence[Measurement]
    series = ""

    # The fields below are internal. A scan of a sample has its name within the sample, what the
    # other choices would do to its values, and the pictures for a report. A sample has the
    # statistics of its scans' values, and knows whether only a band can compare it. A row that
    # `lacked_memory` might hold more in another run. `channel_rivals` are the other channels that
    # may hold the heights, and `shared_scans` the files that a sample shares with each other one.
    has_unlike_size = lacked_memory = False
    channel_rivals = ()  # type: Sequence[str]
    shared_scans = {}  # type: dict[str, tuple[str, str]]
    label = ""
    factors = {}  # type: dict[str, dict[Choice, float]]
    illustration = None  # type: Any
    summaries = {}  # type: dict[str, Summary]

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

    @property
    def name_of_sample(self):
        # type: () -> str
        """The name of the row's sample, or "" if it has none."""
        return self.group or ""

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
        """Return whether the row has a result, from a channel that may be a height."""
        return bool(self.result) and all(w.code != "not_height" for w in self.roughness.warnings)

    def parts(self):
        # type: () -> list[Result]
        """Return all the results that the row has."""
        return [getattr(self, name) for name in PARTS if self.result and getattr(self, name)]

    @property
    def quantities(self):
        # type: () -> list[Quantity]
        """The quantities of all the results. One that two results share, as Sa, is listed once."""
        found = OrderedDict()  # type: dict[str, Quantity]
        for quantity in (quantity for part in self.parts() for quantity in part.quantities):
            found.setdefault(quantity.key, quantity)
        return list(found.values())

    def quantity(self, key):
        # type: (str) -> Quantity | None
        """Return the quantity with a key, such as "band_sigma", or None if the row lacks it."""
        found = (part.quantity(key) for part in self.parts())
        return next((quantity for quantity in found if quantity), None)

    def formats(self):
        # type: () -> tuple[Format, Format]
        """Return two functions that write a height and a length with their units."""
        result = self.roughness
        return formatter(self.height_unit, result.sigma), formatter(self.lateral_unit, result.T)

    def _write_slope(self, value):
        # type: (float) -> str
        units = self.height_unit or "1", self.lateral_unit or "1"
        return plain_number(value) + ("" if units[0] == units[1] else " %s/%s" % units)

    def writer(self):
        # type: () -> Writer
        """Return a Writer for the units of this row."""
        height, length = self.formats()
        writer = Writer(height, length, self._write_slope)
        writer.round_length = partial(round_length, unit=self.lateral_unit)
        return writer

    def written(self, key):
        # type: (str) -> Written
        """Return the text of a quantity that the row has, marked if its value is in doubt."""
        quantity = self.quantity(key)
        assert quantity is not None
        return self.writer().quantity(quantity)

    def name(self):
        # type: () -> str
        """Return the name of the file, or of the sample on its pooled row."""
        return "%s %s" % (self.group, POOLED) if self.pooled and self.group else self.file

    def heading(self):
        # type: () -> str
        """Return the name of the file with that of the channel."""
        if not self.channel:
            return self.name()
        if self.channel_number is None:
            return "%s: %s" % (self.name(), self.channel)
        return "%s: %s (channel %d)" % (self.file, self.channel, self.channel_number)

    def wavelengths(self):
        # type: () -> str
        """Describe the band, as in "under 2 µm". Return "" if the row has none."""
        return wavelengths(self.band, self.writer().round_length) if self.band else ""

    def table_heading(self):
        # type: () -> Written
        """Return the heading that fits sigma and T, which says whether they are corrected."""
        return table_heading(self.roughness.quantities, self.roughness.method != "standard")

    def values(self, marked=False):
        # type: (bool) -> list[Written]
        """Return the table of values, with its heading. Those in doubt can be `marked`."""
        write = self.writer()
        heading = table_heading(self.quantities, self.roughness.method != "standard")
        return [heading] + [write.quantity(q, marked) for q in tabled(self.quantities)]

    def doubtful(self):
        # type: () -> list[str]
        """Return the labels of the values in the table that a warning puts in doubt."""
        return [quantity.label for quantity in tabled(self.quantities) if is_in_doubt(quantity)]

    def trusted(self):
        # type: () -> list[str]
        """Return which of "sigma", "T", "band_sigma" and "band_T" no warning puts in doubt."""
        of_band = self.band.trusted if self.band else ()
        return list(self.roughness.trusted) + ["band_" + name for name in of_band]

    def _dominated_by(self):
        # type: () -> str | None
        """Name the part that makes most of the sigma that can be published, if one does."""
        whole, band = self.roughness, self.band
        if band is None or whole.trusted or not band.trusted:
            return whole.dominated_by
        return band.dominated_by or band.dominated_by_ripple(whole.ripple)

    def verdict(self):
        # type: () -> str
        """Return one line on what can be published."""
        part = self.roughness.repeatable
        repeatable = part.trusted if part else ()
        line = verdict_line(self.trusted(), self.wavelengths(), repeatable, self._dominated_by())
        corrected = self.roughness.method != "standard"
        return line if corrected else line + " They are not corrected for levelling."

    def next_step(self, with_flags=False):
        # type: (bool) -> str
        """Return the advice in words, and what is needed that no option can do. It may be ""."""
        advice, unit = self.roughness.advice, self.lateral_unit
        parts = [in_words(advice, unit) + (". Add:\n" + flags(advice, unit) if with_flags else ".")]
        warnings = self._warnings()  # type: Sequence[RoughnessWarning]
        for part in (self.roughness.repeatable, self.band):
            if part and "sigma" in set(part.trusted) - set(self.roughness.trusted):
                warnings = part.warnings
        length = "The band's T" if "T" in self.roughness.trusted else "T"
        parts = parts * bool(advice) + [beyond_options(warnings, bool(advice), length)]
        return " ".join(filter(None, parts[::-1] if with_flags else parts))

    def _details(self, place):
        # type: (str | None) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]
        """Return the details that the values mean nothing without, and then all others."""
        write = self.writer()
        leading = [part for part in (self.band, self.shape) if part]  # type: list[Result]
        others = [part for part in self.parts() if part not in leading]
        first, last = (
            [pair for part in some for pair in details_of(part, write, place)]
            for some in (leading, others)
        )
        return first, last

    def details(self, place=None):
        # type: (str | None) -> list[tuple[str, str]]
        """Return (name, text) for how the results were reached: all, or what a `place` shows."""
        first, last = self._details(place)
        return first + last

    def _warnings(self):
        # type: () -> list[RoughnessWarning]
        """Return the warnings of the whole, and any further ones of the band and of the retrace."""
        whole = self.roughness
        found = list(whole.warnings) + whole.further_warnings(self.band, "In the band")
        return found + whole.further_warnings(whole.repeatable, "In the part that repeats")

    def warnings(self):
        # type: () -> list[tuple[str, str]]
        """Return the code of each warning, and its message with units."""
        height, length = self.formats()
        return [(w.code, w.describe(length, height)) for w in self._warnings()]

    def codes(self):
        # type: () -> list[str]
        """Return the codes of the warnings, each once."""
        codes = [warning.code for warning in self._warnings()]
        return sorted(set(codes), key=codes.index)

    def cautions(self):
        # type: () -> list[tuple[str, str]]
        """Return ("Warning", text) for each warning, and ("Note", text) for each note."""
        return self.writer().warnings(self._warnings()) + [("Note", note) for note in self.notes]

    def remarks(self):
        # type: () -> list[tuple[str, bool]]
        """Return the lines under a dialog's table, each with whether it is a warning."""
        first, last = (
            [("%s: %s" % pair, False) for pair in some] for some in self._details(DIALOG)
        )
        warnings = [(text, True) for _, text in self.writer().warnings(self._warnings())]
        return first + warnings + [(note, False) for note in self.notes] + last

    def brief(self):
        # type: () -> str
        """Return the corrected values and the codes of the warnings in one line."""
        codes = "".join(" [%s]" % code for code in self.codes())
        return "σ = %s, T = %s%s" % (self.written("sigma").value, self.written("T").value, codes)

    def levelled_title(self):
        # type: () -> str
        """Return a title for the levelled image."""
        state = "uncorrected" if self.roughness.method == "standard" else "corrected"
        name = LEVELLING_NAMES[self.roughness.degree].lower()
        return "Levelled (%s), %s %s" % (name, state, self.brief())

    def _sections(self):
        # type: () -> tuple[Paragraphs, list[Written], Paragraphs]
        """Return the opening paragraphs, the table of values and the remarks of the report."""
        first, last = self._details(TERMINAL)
        opening = [("Verdict", self.verdict()), ("Next step", self.next_step(with_flags=True))]
        return opening, self.values(marked=True), first + self.cautions() + last

    def text(self):
        # type: () -> str
        """Return the readable report."""
        if self.result is None:
            return "%s\nError: %s" % (self.heading(), self.error)
        return "%s\n%s" % (self.heading(), report_text(*self._sections()))

    def report(self):
        # type: () -> str
        """Return the report as a dialog copies and saves it, with the version at its end."""
        return self.text() + "\nacfcorr %s\n" % __version__

    def _repr_html_(self):
        # type: () -> str
        """Return the report as HTML, which a Jupyter notebook shows."""
        if self.result is None:
            return "<pre>%s</pre>" % escape_markup(self.text())
        return "<p><b>%s</b></p>%s" % (
            escape_markup(self.heading()),
            report_html(*self._sections()),
        )

    def __str__(self):
        # type: () -> str
        return native(self.text())

    def __repr__(self):
        # type: () -> str
        outcome = "error: %s" % self.error if self.result is None else self.brief()
        return native("<%s: %s>" % (self.heading(), outcome))
