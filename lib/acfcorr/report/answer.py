# coding: utf-8
"""The words of a first look, for the terminal and for the dialogs, and the dialogs' help."""

from __future__ import unicode_literals

import re

from .. import __version__
from ..common.text import listed, sentence, without_flags
from ..common.units import flags
from ..measuring.first_look import leading_sigma
from .details import DIALOG
from .layout import report_text
from .measurement import (
    all_details,
    heading_of,
    next_step_of,
    sections_of,
    text_of,
    value_table,
    verdict_of,
    warnings_of,
    wavelengths_of,
    writer_for,
)
from .values import Written

MYPY = False
if MYPY:
    from ..measuring.first_look import Look
    from ..measuring.rows import Measurement
    from .forms import Form

_HELP = """\
Levelling each scan line removes some roughness with the background. acfcorr corrects that.

σ is the rms height, and T the correlation length. Raw is what the levelled lines give, and \
Corrected is the value to publish, with its 95 % interval. A value with (?) is in doubt, and a \
warning says why. α = T/L compares T with the length L of a line: the larger it is, the more the \
levelling has taken.

acfcorr tries its own advice on each scan: a higher degree for a bow, leaving out dust, or a band \
of wavelengths. It never changes an option that you have set, and Reset hands them all back to it. \
Rings in the image mark the outliers. If they belong to your surface, keep them.

One scan tells nothing about other places. To compare samples, compare a folder of scans.

Please cite D. Nečas, Eng. Res. Express 6 (2024) 025560."""


def condition_of(row):
    # type: (Measurement) -> str
    """Return what a row's values rest on: its degree, and any outliers that were left out."""
    text, share = "at degree %d" % row.roughness.degree, row.roughness.excluded_share
    if share:
        percent = "%.2g" % (100 * share) if share >= 1e-4 else "under 0.01"
        return text + ", and without dust or other outliers on %s %% of the area" % percent
    return text


def outliers_text(look):
    # type: (Look) -> str
    """Return the sentence on sigma with the outliers, if they move it notably; or ""."""
    key = leading_sigma(look.row)
    kept = look.with_outliers.quantity(key) if look.with_outliers else None
    if kept is None or kept.value is None:
        return ""
    name = "sigma" if key == "sigma" else "sigma of the waves " + wavelengths_of(look.row)
    return "With the outliers, %s is %s." % (name, writer_for(look.row).height(kept.value))


def answer_text(look, asked):
    # type: (Look, Measurement) -> str
    """Return the terminal's report of one scan: the advised result, and then the row as `asked`."""
    if asked.result is None:
        return text_of(asked)
    row, (opening, table, remarks) = look.row, sections_of(asked)
    if not look.advice:
        opening = [opening[0], ("Outliers", outliers_text(look)), opening[1]]
        return "%s\n%s" % (heading_of(row), report_text(opening, table, remarks))
    verdict = verdict_of(row)
    verdict = verdict if verdict.startswith("T ") else verdict[0].lower() + verdict[1:]
    answer = [
        ("Result", sentence("%s, %s" % (condition_of(row), verdict))),
        ("Outliers", outliers_text(look)),
        ("Options", flags(look.advice, row.lateral_unit)),
        ("Next step", next_step_of(row, with_flags=True)),
    ]
    doubts = writer_for(row).warnings(row.all_warnings())
    as_asked = "The values as asked, %s:" % condition_of(asked)
    return "%s\n%s\n\n\n%s\n%s" % (
        heading_of(row),
        report_text(answer, value_table(row, marked=True), doubts),
        as_asked,
        report_text(opening, table, remarks),
    )


def saved_report(look):
    # type: (Look) -> str
    """Return the report as a dialog copies and saves it, with the version at its end."""
    row, (opening, table, remarks) = look.row, sections_of(look.row)
    basis = [("Measured", sentence(condition_of(row))), ("Outliers", outliers_text(look))]
    text = report_text([opening[0]] + basis + [opening[1]], table, remarks)
    return "%s\n%s\nacfcorr %s\n" % (heading_of(row), text, __version__)


def for_dialog(text):
    # type: (str) -> str
    """Spell a text for a dialog: with Greek letters, and without the flags in its brackets."""
    text = without_flags(text)
    return re.sub(r"\balpha\b", "α = T/L", re.sub(r"\bsigma\b", "σ", text))


def headlines(look):
    # type: (Look) -> tuple[str, str]
    """Return a dialog's verdict, and the text under it: what it rests on, and any next step."""
    row = look.row
    followed = [
        words
        for name, words in (
            ("degree", "the degree"),
            ("outliers", "the outliers"),
            ("band", "the band"),
        )
        if name in look.advice
    ]
    start = "The advice was followed on %s. " % listed(followed) if followed else ""
    step = "Next step: " + next_step_of(row) if row.roughness.advice else next_step_of(row)
    parts = [start + "Measured %s." % condition_of(row), outliers_text(look), step]
    return for_dialog(verdict_of(row)), for_dialog(" ".join(filter(None, parts)))


def dialog_table(row):
    # type: (Measurement) -> list[Written]
    """Return a dialog's table of values, with its heading."""
    return [Written(*map(for_dialog, line)) for line in value_table(row, marked=True)]


def dialog_remarks(row):
    # type: (Measurement) -> tuple[list[str], list[str]]
    """Return the warnings under a dialog's table, and the other lines that follow them."""
    others = list(row.notes) + ["%s: %s" % pair for pair in all_details(row, DIALOG)]
    return [for_dialog(text) for _, text in warnings_of(row)], list(map(for_dialog, others))


def help_text(form):
    # type: (Form) -> str
    """Return the help of a dialog: what the results mean, and what each control does."""
    controls = [
        "%s: %s." % (option.label.replace("_", ""), for_dialog(option.help))
        for _, options in form.groups
        for option in options
    ]
    return _HELP + "\n\n" + "\n".join(controls)
