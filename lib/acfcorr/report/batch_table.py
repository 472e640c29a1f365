"""A batch as a line for each file, with its warnings and notes explained once below."""

from __future__ import unicode_literals

import re
import textwrap
import unicodedata
from collections import OrderedDict

from ..core.summary import DOUBT
from .series import TrendRow, comparison, samples_in

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .measurement import Measurement

    Remarks = OrderedDict[str, list[tuple[str, str]]]

_WIDTH = 100
_GAP = "  "


def _columns_taken(text):
    # type: (str) -> int
    """The width of text in a terminal, where an accent takes no column and a kanji two."""
    return sum(
        0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )


def _one_line(text):
    # type: (str) -> str
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)


def _note_key(row, note):
    # type: (Measurement, str) -> str
    """What is the same in notes that differ only in their numbers. Where the numbers are the point,
    as in the names of a pool's scans or in the advice that was followed, that is the whole note."""
    if row.pooled or row.applied_advice:
        return note
    return re.sub(r"[-+]?\d[\d.]*(e[-+]?\d+)?", "", note)


def _remarks(rows):
    # type: (Sequence[Measurement]) -> tuple[Remarks, Remarks]
    """The warnings by code and the notes by wording, each as its (file, text) in every row."""
    warnings, notes = OrderedDict(), OrderedDict()  # type: Remarks, Remarks
    for row in rows:
        if row.result is None:
            continue
        for code, text in row.warnings():
            warnings.setdefault(code, []).append((row.name(), text))
        for note in row.notes:
            notes.setdefault(_note_key(row, note), []).append((row.name(), note))
    return warnings, notes


def _levelling(row):
    # type: (Measurement) -> str
    """The degree if it is not the one that was typed, and what it removed beyond the tilt."""
    result, height = row.roughness, row.formats()[0]
    if result.background_rms:
        return "degree %d removed %s" % (result.degree, height(result.background_rms))
    return "degree %d" % result.degree if row.options.degree == "auto" else ""


def _asked_for(row):
    # type: (Measurement) -> list[str]
    """A cell for each value that is there only if the options ask for it."""
    values = {name: value for name, _, value, _ in row.marked_values()}
    cells = [_levelling(row)]
    if row.options.band:
        band = row.wavelengths(), values.get("Band sigma"), values.get("Band T")
        cells.append("%s: sigma %s, T %s" % band if row.band else "no band")
    if row.options.retrace is not False:
        share, sigma = row.roughness.repeatable_share, values.get("Repeatable sigma", "none")
        cells.append(
            "no retrace" if share is None else "%.0f %% repeats: sigma %s" % (100 * share, sigma)
        )
    if row.roughness.tip_wavelength:
        cells.append("trust over " + row.formats()[1](row.roughness.tip_wavelength))
    if row.spectrum:
        cells.append("H none" if row.spectrum.hurst is None else "H %.2f" % row.spectrum.hurst)
    if row.options.areal:
        cells += ["%s %s" % (name, values.get(name, "none")) for name in ("Sal", "Str")]
    return cells


def _cells(row, note_keys):
    # type: (Measurement, list[str]) -> list[str]
    """The last cell runs on, and is not aligned."""
    if row.result is None:
        return [row.name(), "Error: %s" % row.error]
    cells = [row.name(), row.channel or ""]
    for name, write in zip(("sigma", "T"), row.formats()):
        interval = getattr(row.result, name + "_interval")
        doubt = DOUBT * (name not in row.result.trusted)
        cells.append("%s %s%s" % (name, write(getattr(row.result, name)), doubt))
        cells.append("(%s to %s)" % _bounds(*map(write, interval)) if interval else "")
    cells += _asked_for(row)
    numbers = sorted({note_keys.index(_note_key(row, note)) + 1 for note in row.notes})
    return cells + [" ".join(row.codes() + ["[%d]" % number for number in numbers])]


def _bounds(low, high):
    # type: (str, str) -> tuple[str, str]
    """Two values, with the unit written once if it is the same."""
    number, _, unit = low.partition(" ")
    return (number if unit == high.partition(" ")[2] else low), high


def _aligned(table):
    # type: (list[list[str]]) -> list[str]
    widths = {}  # type: dict[int, int]
    for cells in table:
        for index, cell in enumerate(cells[:-1]):
            widths[index] = max(widths.get(index, 0), _columns_taken(cell))
    return [
        _GAP.join(
            cell + " " * (widths.get(index, 0) - _columns_taken(cell))
            for index, cell in enumerate(cells)
            if cell or widths.get(index)
        ).rstrip()
        for cells in table
    ]


def _explained(label, cases):
    # type: (str, list[tuple[str, str]]) -> str
    """The first case stands for all, and is named if the others differ."""
    file, text = cases[0]
    whose = "" if all(other == text for _, other in cases) else "(as for %s) " % file
    line = _one_line("%s %s%s" % (label, whose, text))
    return textwrap.fill(
        line, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )


def batch_text(rows):
    # type: (Sequence[Measurement]) -> str
    """The readable table of a batch."""
    warnings, notes = _remarks(rows)
    lines = _aligned([[_one_line(cell) for cell in _cells(row, list(notes))] for row in rows])
    below = [_explained(code + ":", cases) for code, cases in warnings.items()]
    below += [_explained("[%d]" % number, cases) for number, cases in enumerate(notes.values(), 1)]
    results = [row.result for row in rows if row.result is not None]
    if results:
        state = "uncorrected" if results[0].method == "standard" else "corrected"
        doubts = " Those with%s are in doubt." % DOUBT if DOUBT in "".join(lines) else ""
        text = "Values are %s, with 95 %% intervals.%s --full prints each report."
        below.append(text % (state, doubts))
    return "\n".join(lines + [""] * bool(below) + below)


def _sample_lines(row):
    # type: (Measurement) -> list[list[str]]
    """A line for each quantity."""
    if row.result is None:
        return [[row.group or "", "Error: %s" % row.error]]
    findings = {name: [ratio, finding] for name, finding, ratio in comparison(row)}
    values = {line[0].replace("Band", "band"): line[2] for line in row.marked_values()}
    lines = []
    for prefix, result in [("", row.result)] + [("band ", row.band)] * bool(row.band):
        for name in ("sigma", "T"):
            scatter = getattr(result, name + "_scatter")
            cells = [prefix + name, values[prefix + name]]
            cells += ["" if scatter is None else "%.1f %%" % (100 * scatter)]
            last = ["reference" * (row.group == row.reference), ""]
            lines.append(["", ""] + cells + findings.get(prefix + name, last))
    lines[0][:2] = row.group or "", "%d" % row.result.n_scans
    return lines


def series_text(rows):
    # type: (Sequence[Measurement]) -> str
    """The samples against their reference, and any trend; or nothing."""
    samples = samples_in(rows)
    if not samples:
        return ""
    table = [["Sample", "Scans", "", "Value", "Scatter", "Ratio (95 % interval)", ""]]
    table += [list(map(_one_line, line)) for row in samples for line in _sample_lines(row)]
    bands = ["The band is that of the waves %s." % row.wavelengths() for row in samples if row.band]
    trends = [row.text() for row in rows if isinstance(row, TrendRow)]
    return "\n\n".join(["\n".join(_aligned(table) + bands[:1])] + trends)
