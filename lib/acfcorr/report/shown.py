# coding: utf-8
"""How a result, a row and an experiment show themselves, at a prompt and in a notebook."""

from __future__ import unicode_literals

from ..common.text import escape_markup, native
from ..core.result import ADVISED, Roughness
from .details import TERMINAL, details_of
from .layout import report_html, report_text
from .measurement import brief_of, heading_of, sections_of, text_of
from .values import Writer, table_heading, tabled
from .verdict import verdict_line

MYPY = False
if MYPY:
    from ..core.quantity import Result
    from ..measuring.rows import Measurement
    from .layout import Paragraphs
    from .values import Written

_ADVICE_IN_PYTHON = {
    "degree": "set degree=%d",
    "outliers": "set outliers='%s'",
    "band": "call estimate_band with longest=%g",
}


def _sections(result):
    # type: (Result) -> tuple[Paragraphs, list[Written], Paragraphs]
    """Return the opening paragraphs, the table of values and the remarks of a result's report."""
    write, opening, warnings = Writer(), [], list(result.warnings)
    quantities, is_corrected = tabled(result.quantities), True
    if isinstance(result, Roughness):
        part, advice = result.repeatable, result.advice
        verdict = verdict_line(
            result.trusted, "", part.trusted if part else (), result.dominated_by
        )
        steps = [_ADVICE_IN_PYTHON[name] % advice[name] for name in ADVISED if name in advice]
        opening = [("Verdict", verdict), ("Next step", ", ".join(steps))]
        warnings += result.further_warnings(part, "In the part that repeats")
        is_corrected = result.method != "standard"
    table = [write.quantity(quantity) for quantity in quantities]
    heading = [table_heading(quantities, is_corrected)] if table else []
    return opening, heading + table, write.warnings(warnings) + details_of(result, write, TERMINAL)


def as_text(result):
    # type: (Result) -> str
    """Return the report of a result as plain text."""
    return native(report_text(*_sections(result)))


def as_html(result):
    # type: (Result) -> str
    """Return the report of a result as a piece of HTML."""
    return report_html(*_sections(result))


def row_as_text(row):
    # type: (Measurement) -> str
    """Return the report of a row as plain text."""
    return native(text_of(row))


def row_in_brief(row):
    # type: (Measurement) -> str
    """Return a row in one line."""
    outcome = "error: %s" % row.error if row.result is None else brief_of(row)
    return native("<%s: %s>" % (heading_of(row), outcome))


def row_as_html(row):
    # type: (Measurement) -> str
    """Return the report of a row as a piece of HTML."""
    if row.result is None:
        return "<pre>%s</pre>" % escape_markup("%s" % row)
    return "<p><b>%s</b></p>%s" % (escape_markup(heading_of(row)), report_html(*sections_of(row)))
