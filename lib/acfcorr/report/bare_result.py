"""How a result of the Python API shows itself, at a prompt and in a notebook. It has no units."""

from __future__ import unicode_literals

from ..core.result import ADVISED, Roughness
from .details import TERMINAL, details_of
from .layout import report_html, report_text
from .text import native
from .values import Writer, table_heading, tabled
from .verdict import verdict_line

MYPY = False
if MYPY:
    from ..core.result_base import Result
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
