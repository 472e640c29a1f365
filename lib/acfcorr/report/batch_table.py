"""A batch as a line for each file, with its warnings and notes explained once below."""

from __future__ import unicode_literals

import textwrap
import unicodedata
from collections import OrderedDict

from ..common.text import Note
from ..common.units import scaled_unit
from ..core.quantity import HEIGHT
from ..core.warning import plain_number
from .details import shape_caveat
from .measurement import formats_of, name_of, warnings_of, wavelengths_of, writer_for
from .values import DOUBT, is_in_doubt

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.quantity import Quantity
    from ..measuring.rows import Measurement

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


def one_line(text):
    # type: (str) -> str
    """Return the text with a space in place of each line break or other control character."""
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)


def _note_key(note):
    # type: (str) -> str
    """Return what is the same in notes that differ only in their numbers."""
    return note.kind if isinstance(note, Note) else note


def _remarks(rows):
    # type: (Sequence[Measurement]) -> tuple[Remarks, Remarks]
    """The warnings by code and the notes by wording, each as its (file, text) in every row."""
    warnings, notes = OrderedDict(), OrderedDict()  # type: Remarks, Remarks
    for row in rows:
        if row.result is None:
            continue
        for code, text in warnings_of(row):
            warnings.setdefault(code, []).append((name_of(row), text))
        for note in row.notes:
            notes.setdefault(_note_key(note), []).append((name_of(row), note))
    return warnings, notes


def _levelling(row):
    # type: (Measurement) -> str
    """The degree if it is not the one that was typed, and what it removed beyond the tilt."""
    result, height = row.roughness, formats_of(row)[0]
    if result.background_rms:
        return "degree %d removed %s" % (result.degree, height(result.background_rms))
    return "degree %d" % result.degree if row.options.degree == "auto" else ""


def _summarised(row):
    # type: (Measurement) -> list[Quantity]
    """Return the quantities of a row that a batch's line and the table of samples show."""
    return [quantity for quantity in row.quantities if quantity.in_summary]


def _further_cells(row):
    # type: (Measurement) -> dict[str, str]
    """Return a cell for each value beyond sigma and T, by a key that is the same in all rows."""
    write, cells = writer_for(row), OrderedDict([("levelling", _levelling(row))])
    for quantity in _summarised(row)[2:]:
        if quantity.key == "band_sigma":
            cells["band"] = "waves %s:" % wavelengths_of(row)
        cells[quantity.key] = "%s %s" % (quantity.label, write.quantity(quantity).value)
    return cells


def _cells(row, further_keys, note_keys):
    # type: (Measurement, Sequence[str], list[str]) -> list[str]
    """Return the cells of a row's line. The last cell runs on, and is not aligned."""
    if row.result is None:
        return [name_of(row), "Error: %s" % row.error]
    write, cells = writer_for(row), [name_of(row), row.channel or ""]
    for quantity in _summarised(row)[:2]:
        cells.append("%s %s" % (quantity.label, write.quantity(quantity).value))
        cells.append(_interval(row, quantity))
    further = _further_cells(row)
    cells += [further.get(key, "") for key in further_keys]
    numbers = sorted({note_keys.index(_note_key(note)) + 1 for note in row.notes})
    return cells + [" ".join(row.codes() + ["[%d]" % number for number in numbers])]


def _interval(row, quantity):
    # type: (Measurement, Quantity) -> str
    """Write the interval of a height or a length, with its unit once; or ""."""
    if not quantity.interval:
        return ""
    base = row.height_unit if quantity.dimension == HEIGHT else row.lateral_unit
    factor, unit = scaled_unit(base, quantity.value or 0.0)
    low, high = (plain_number(end / factor) for end in quantity.interval)
    return "(%s)" % " ".join(filter(None, (low, "to", high, unit)))


def aligned(table):
    # type: (list[list[str]]) -> list[str]
    """Return the lines of a table, whose columns are aligned but for the last."""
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
    """Return a warning or a note as a paragraph, from its (file, text) in each row.

    The first text stands for all. Its file is named if the other texts differ.
    """
    file, text = cases[0]
    whose = "" if all(other == text for _, other in cases) else "(as for %s) " % file
    line = one_line("%s %s%s" % (label, whose, text))
    return textwrap.fill(
        line, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )


def batch_text(rows):
    # type: (Sequence[Measurement]) -> str
    """The readable table of a batch."""
    warnings, notes = _remarks(rows)
    keys = list(OrderedDict.fromkeys(k for row in rows if row.result for k in _further_cells(row)))
    lines = aligned([list(map(one_line, _cells(row, keys, list(notes)))) for row in rows])
    below = [_explained(code + ":", cases) for code, cases in warnings.items()]
    below += [_explained("[%d]" % number, cases) for number, cases in enumerate(notes.values(), 1)]
    results = [row.result for row in rows if row.result is not None]
    if results:
        state = "uncorrected" if results[0].method == "standard" else "corrected"
        has_doubts = any(is_in_doubt(quantity) for row in rows for quantity in _summarised(row))
        doubts = " Those with%s are in doubt." % DOUBT if has_doubts else ""
        text = "Values are %s, with 95 %% intervals.%s --full prints each report."
        below.append(text % (state, doubts))
    below += [shape_caveat(row.shape) for row in rows if row.result and row.shape][:1]
    return "\n\n".join("\n".join(part) for part in (lines, below) if part)
