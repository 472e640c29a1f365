# coding: utf-8
"""The words for one row: its name, its values with their units, its verdict and its report."""

from __future__ import unicode_literals

from functools import partial

from ..common.units import flags, formatter, round_length
from ..core.options import LEVELLING_NAMES
from ..core.warning import plain_number
from ..measuring.rows import POOLED, Measurement
from .details import TERMINAL, details_of, wavelengths
from .layout import report_text
from .values import Writer, is_in_doubt, table_heading, tabled
from .verdict import beyond_options, in_words, verdict_line

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.quantity import Result
    from ..core.warning import RoughnessWarning
    from .layout import Paragraphs
    from .values import Format, Written


def formats_of(row):
    # type: (Measurement) -> tuple[Format, Format]
    """Return two functions that write a height and a length with their units."""
    result = row.roughness
    return formatter(row.height_unit, result.sigma), formatter(row.lateral_unit, result.T)


def _write_slope(row, value):
    # type: (Measurement, float) -> str
    units = row.height_unit or "1", row.lateral_unit or "1"
    return plain_number(value) + ("" if units[0] == units[1] else " %s/%s" % units)


def writer_for(row):
    # type: (Measurement) -> Writer
    """Return a Writer for the units of this row."""
    height, length = formats_of(row)
    writer = Writer(height, length, partial(_write_slope, row))
    writer.round_length = partial(round_length, unit=row.lateral_unit)
    return writer


def written_value(row, key):
    # type: (Measurement, str) -> Written
    """Return the text of a quantity that the row has, marked if its value is in doubt."""
    quantity = row.quantity(key)
    assert quantity is not None
    return writer_for(row).quantity(quantity)


def name_of(row):
    # type: (Measurement) -> str
    """Return the name of the file, or of the sample on its pooled row."""
    return "%s %s" % (row.group, POOLED) if row.pooled and row.group else row.file


def heading_of(row):
    # type: (Measurement) -> str
    """Return the name of the file with that of the channel."""
    if not row.channel:
        return name_of(row)
    if row.channel_number is None:
        return "%s: %s" % (name_of(row), row.channel)
    return "%s: %s (channel %d)" % (row.file, row.channel, row.channel_number)


def wavelengths_of(row):
    # type: (Measurement) -> str
    """Describe the band, as in "under 2 µm". Return "" if the row has none."""
    return wavelengths(row.band, writer_for(row).round_length) if row.band else ""


def heading_for_values(row):
    # type: (Measurement) -> Written
    """Return the heading that fits sigma and T, which says whether they are corrected."""
    return table_heading(row.roughness.quantities, row.roughness.method != "standard")


def value_table(row, marked=False):
    # type: (Measurement, bool) -> list[Written]
    """Return the table of values, with its heading. Those in doubt can be `marked`."""
    write = writer_for(row)
    heading = table_heading(row.quantities, row.roughness.method != "standard")
    return [heading] + [write.quantity(q, marked) for q in tabled(row.quantities)]


def doubtful_of(row):
    # type: (Measurement) -> list[str]
    """Return the labels of the values in the table that a warning puts in doubt."""
    return [quantity.label for quantity in tabled(row.quantities) if is_in_doubt(quantity)]


def _dominated_by(row):
    # type: (Measurement) -> str | None
    """Name the part that makes most of the sigma that can be published, if one does."""
    whole, band = row.roughness, row.band
    if band is None or whole.trusted or not band.trusted:
        return whole.dominated_by
    return band.dominated_by or band.dominated_by_ripple(whole.ripple)


def verdict_of(row):
    # type: (Measurement) -> str
    """Return one line on what can be published."""
    part = row.roughness.repeatable
    repeatable = part.trusted if part else ()
    line = verdict_line(row.trusted(), wavelengths_of(row), repeatable, _dominated_by(row))
    corrected = row.roughness.method != "standard"
    return line if corrected else line + " They are not corrected for levelling."


def next_step_of(row, with_flags=False):
    # type: (Measurement, bool) -> str
    """Return the advice in words, and what is needed that no option can do. It may be ""."""
    advice, unit = row.roughness.advice, row.lateral_unit
    ending = ". Add:\n" + flags(advice, unit) if with_flags else "."
    parts = [in_words(advice, unit) + ending] if advice else []
    warnings = row.all_warnings()  # type: Sequence[RoughnessWarning]
    for part in (row.roughness.repeatable, row.band):
        if part and "sigma" in set(part.trusted) - set(row.roughness.trusted):
            warnings = part.warnings
    length = "The band's T" if "T" in row.roughness.trusted else "T"
    parts.append(beyond_options(warnings, bool(advice), length))
    return " ".join(filter(None, parts[::-1] if with_flags else parts))


def _details(row, place):
    # type: (Measurement, str | None) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]
    """Return the details that the values mean nothing without, and then all others."""
    write = writer_for(row)
    leading = [part for part in (row.band, row.shape) if part]  # type: list[Result]
    others = [part for part in row.parts() if part not in leading]
    first, last = (
        [pair for part in some for pair in details_of(part, write, place)]
        for some in (leading, others)
    )
    return first, last


def all_details(row, place=None):
    # type: (Measurement, str | None) -> list[tuple[str, str]]
    """Return (name, text) for how the results were reached: all, or what a `place` shows."""
    first, last = _details(row, place)
    return first + last


def warnings_of(row):
    # type: (Measurement) -> list[tuple[str, str]]
    """Return the code of each warning, and its message with units."""
    height, length = formats_of(row)
    return [(w.code, w.describe(length, height)) for w in row.all_warnings()]


def cautions_of(row):
    # type: (Measurement) -> list[tuple[str, str]]
    """Return ("Warning", text) for each warning, and ("Note", text) for each note."""
    return writer_for(row).warnings(row.all_warnings()) + [("Note", note) for note in row.notes]


def brief_of(row):
    # type: (Measurement) -> str
    """Return the corrected values and the codes of the warnings in one line."""
    codes = "".join(" [%s]" % code for code in row.codes())
    return "σ = %s, T = %s%s" % (
        written_value(row, "sigma").value,
        written_value(row, "T").value,
        codes,
    )


def levelled_title_of(row):
    # type: (Measurement) -> str
    """Return a title for the levelled image."""
    state = "uncorrected" if row.roughness.method == "standard" else "corrected"
    name = LEVELLING_NAMES[row.roughness.degree].lower()
    return "Levelled (%s), %s %s" % (name, state, brief_of(row))


def sections_of(row):
    # type: (Measurement) -> tuple[Paragraphs, list[Written], Paragraphs]
    """Return the opening paragraphs, the table of values and the remarks of the report."""
    first, last = _details(row, TERMINAL)
    opening = [("Verdict", verdict_of(row)), ("Next step", next_step_of(row, with_flags=True))]
    return opening, value_table(row, marked=True), first + cautions_of(row) + last


def text_of(row):
    # type: (Measurement) -> str
    """Return the readable report."""
    if row.result is None:
        return "%s\nError: %s" % (heading_of(row), row.error)
    return "%s\n%s" % (heading_of(row), report_text(*sections_of(row)))
