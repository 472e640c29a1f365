"""The sample sheet: a row for each file, with its sample, its number and whether it counts.

docs/experiments.md describes the columns. They are format 1.
"""

from __future__ import division, unicode_literals

import re
import unicodedata
from collections import OrderedDict

from ..common.sheet_cells import INCLUDE, NEEDED, column_key
from ..common.text import csv_bytes, listed, to_text
from ..common.units import checked_unit, parse_length
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Record
from ..importing.channel import is_all
from ..measuring.scale import Scale
from .numbers import in_one_unit, number_in_cell, reading_of_marks

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..common.sheet_cells import Cells

_OPTIONAL = "series", "channel", "step", "xy_unit", "z_unit", "note", "specimen"
_MOST_ERRORS = 5
_LOST_LETTERS = (
    "Some samples' names hold question marks, which Excel writes for the letters that it cannot "
    "save, and so may count as one. Type them again, and save the sheet as 'CSV UTF-8'."
)


class Entry(Record):
    """One row of the sheet. Its fields are the columns, and `line` is where it stands."""

    file = REQUIRED  # type: str
    include, line = True, 0
    number = None  # type: float | None
    sample = series = channel = step = xy_unit = z_unit = note = specimen = ""

    def scale(self, default):
        # type: (Scale) -> Scale
        """Return the scale of the file. What the row leaves empty comes from the `default`."""
        step, unit = parse_length(self.step) if self.step else (None, "")
        unit = unit or checked_unit(self.xy_unit)
        if step is None:
            step, unit = (None, unit) if unit and default.step is None else default[:2]
        height_unit = checked_unit(self.z_unit) or default.height_unit
        return Scale(step, unit or default.lateral_unit, height_unit, *default[3:])


class Sheet(Record):
    """The `entries` of a sheet, and the heading of its column of numbers, which labels the `axis`.

    `remarks` are sentences on cells that were not understood, but that stop nothing.
    `number_column` is the index of the column that the numbers were read from, or None.
    """

    entries = REQUIRED  # type: list[Entry]
    axis = "Number"
    number_column = None  # type: int | None
    remarks = ()  # type: Sequence[str]

    @property
    def unit(self):
        # type: () -> str
        """The unit of the numbers, which the heading has in brackets; or ""."""
        found = re.search(r"[(\[]([^()\[\]]*)[)\]]$", self.axis)
        return found.group(1) if found else ""

    def meaning(self):
        # type: () -> list[tuple[object, ...]]
        """Return what is equal for two sheets that lead to the same comparison."""
        names = (
            "file",
            "sample",
            "number",
            "series",
            "channel",
            "step",
            "xy_unit",
            "z_unit",
            "specimen",
        )
        rows = [tuple(getattr(e, name) for name in names) for e in self.entries if e.include]
        return sorted(rows, key=lambda row: row[0])

    def as_csv(self):
        # type: () -> bytes
        """Return the content of the sheet's file."""

        def cells(entry):
            # type: (Entry) -> list[object]
            number = entry.number
            shown = int(number) if number is not None and number == int(number) < 1e9 else number
            first = [entry.file, entry.sample, "yes" if entry.include else "no", shown]
            return first + [getattr(entry, name) for name in _OPTIONAL]

        return csv_bytes(NEEDED + (self.axis,) + _OPTIONAL, map(cells, self.entries))


def check_one_channel(channel):
    # type: (int | str | None) -> None
    """Raise an AcfError if the choice of channel for a comparison is "all"."""
    if is_all(channel):
        raise AcfError("samples are compared in one channel: name it, in place of 'all'")


def refuse(problems):
    # type: (Sequence[tuple[int, str]]) -> None
    """Raise an AcfError that names each wrong row by its line, if there are any (line, cause)."""
    if problems:
        texts = ["line %d: %s" % problem for problem in sorted(problems)[:_MOST_ERRORS]]
        more = len(problems) - len(texts)
        raise AcfError("; ".join(texts + (["and %d more" % more] if more else [])))


def _as_it_was_written(sample, file):
    # type: (str, str) -> str
    """Undo what a spreadsheet does to a name that looks like a number, as 1E13 or 0.50 does."""
    number = number_in_cell(sample.replace(",", "."), False)
    if number is None or number.word or sample in file.split("/"):
        return sample
    for part in re.split(r"[\\/_ ]", re.sub(r"\.[A-Za-z]\w*$", "", file)):
        own = number_in_cell(part.replace(",", "."), False)
        if own is not None and not own.word and own.value == number.value:
            return part
    return sample


def _entry(line, cells):
    # type: (int, dict[str, str]) -> Entry
    """Return the Entry of a row, from its cells by column. Raise an AcfError if it is wrong."""
    file, include = cells["file"], INCLUDE.get(cells["include"].lower())
    if include is None:
        raise AcfError("include must be yes or no, not '%s'" % cells["include"])
    texts = {str(name): cells.get(name, "") for name in _OPTIONAL}
    # A letter with an accent can be stored in two ways, which must not make two samples.
    texts.update(
        (str(n), unicodedata.normalize("NFC", cells.get(n, "")))
        for n in ("sample", "series", "specimen")
    )
    entry = Entry(file=file, include=include, line=line, **texts)
    if not include:
        return entry
    if not (file and entry.sample):
        raise AcfError("the row names no %s" % ("sample" if file else "file"))
    check_one_channel(entry.channel)
    try:
        entry.scale(Scale())
    except AcfError as error:
        raise AcfError("in step, xy_unit or z_unit, %s" % to_text(error))
    return entry


def _with_names_restored(entries):
    # type: (Sequence[Entry]) -> list[Entry]
    """Restore each sample's name, if all of its files agree on how that was written."""
    names = {}  # type: dict[str, set[str]]
    for entry in entries:
        names.setdefault(entry.sample, set()).add(_as_it_was_written(entry.sample, entry.file))
    return [
        e.replace(sample=min(names[e.sample])) if len(names[e.sample]) == 1 else e for e in entries
    ]


def _counting_cells(entries, cells):
    # type: (Sequence[Entry], Sequence[str]) -> dict[int, str]
    """Return the filled cells of a column that speak for a sample, by the index of their entry.

    A row that is set to "no" speaks for its sample only where no other row of it does.
    """
    filled = [index for index, cell in enumerate(cells) if cell]
    spoken = {index for index in filled if entries[index].include}

    def of_sample(entry):
        # type: (Entry) -> set[int]
        return {
            index
            for index, other in enumerate(entries)
            if other.include and other.sample == entry.sample
            if other.series == entry.series or not (other.series and entry.series)
        }

    counting = []
    for index in filled:
        others = set() if index in spoken else of_sample(entries[index])
        if index in spoken or (others and not others & spoken):
            counting.append((index, cells[index]))
    return OrderedDict(counting)


def _both_readings(cell):
    # type: (str) -> str
    """Return the error for a number such as "1.000", with the two ways to write it clearly."""
    whole, mark, rest = re.findall(r"(\d+)([.,])(\d{3})", cell)[0]
    decimal = (
        whole
        if rest == "000"
        else whole + mark + (rest.rstrip("0") if rest[2] == "0" else rest + "0")
    )
    text = "the mark in '%s' may stand for thousands or for decimals; write %s or %s"
    return text % (cell, whole + rest, decimal)


def _with_numbers(entries, columns, separator):
    # type: (list[Entry], Sequence[tuple[int, str, list[str]]], str) -> Sheet
    """Return the Sheet. Its axis is the first (index, heading, cells) with mostly numbers."""
    for column, heading, cells in columns:
        filled = _counting_cells(entries, cells)
        comma, unclear = reading_of_marks(list(filled.values()), separator)
        found = {index: number_in_cell(cell, comma) for index, cell in filled.items()}
        numbers = OrderedDict((i, number) for i, number in sorted(found.items()) if number)
        if not numbers or 2 * len(numbers) < len(filled):
            continue
        refuse(
            [(entries[i].line, _both_readings(filled[i])) for i in numbers if filled[i] in unclear]
        )
        converted = in_one_unit(list(numbers.values()))
        if converted is None:
            odd = [i for i in numbers if not in_one_unit([numbers[min(numbers)], numbers[i]])]
            text = "'%s' has another unit than the numbers above it in '%s'"
            refuse([(entries[i].line, text % (filled[i], heading)) for i in odd or list(numbers)])
        values, word = converted or ([], "")
        by_index = dict(zip(numbers, values))
        others = [
            "'%s' (line %d)" % (filled[i], entries[i].line) for i in filled if i not in numbers
        ]
        remark = "In the column '%s', these cells are no numbers: %s." % (
            heading,
            listed(others[:_MOST_ERRORS]),
        )
        return Sheet(
            entries=[entry.replace(number=by_index.get(i)) for i, entry in enumerate(entries)],
            # Cells that have units overrule the unit in the heading.
            axis=re.sub(r"\s*(\(.*\))?$", "", heading) + " (%s)" % word if word else heading,
            remarks=[remark] if others else [],
            number_column=column,
        )
    return Sheet(entries=entries)


def sheet_of(saved):
    # type: (Cells) -> Sheet
    """Return the Sheet in the cells that were `saved`. Raise an AcfError for wrong rows."""
    refuse(saved.problems)
    rows = saved.rows
    if not rows:
        raise AcfError("no line names the columns %s" % listed(NEEDED))
    (first, headings), known = rows[0], NEEDED + _OPTIONAL
    keys, entries, problems = list(map(column_key, headings)), [], []
    refuse([(first, "two columns are called '%s'" % key) for key in known if keys.count(key) > 1])
    table = [(line, cells + [""] * (len(keys) - len(cells))) for line, cells in rows[1:]]
    table = [(line, cells) for line, cells in table if not _is_comment(cells)]
    for line, cells in table:
        try:
            if any(cells[len(keys) :]) and keys[-1] != "note":
                raise AcfError("the row has more cells than the heading")
            entries.append(_entry(line, dict(zip(keys, cells))))
        except AcfError as error:
            problems.append((line, to_text(error)))
    refuse(problems)
    others = [index for index, key in enumerate(keys) if key and key not in known]
    columns = [(index, headings[index], [cells[index] for _, cells in table]) for index in others]
    sheet = _with_numbers(_with_names_restored(entries), columns, saved.separator)
    remarks = list(saved.remarks) + list(sheet.remarks) + _on_similar_names(sheet.entries)
    remarks += _on_unnamed_specimens(sheet.entries)
    if any("??" in entry.sample for entry in entries if entry.include):
        remarks.append(_LOST_LETTERS)
    return sheet.replace(remarks=remarks)


def _on_similar_names(entries):
    # type: (Sequence[Entry]) -> list[str]
    """Return a remark for each name that seems to be a slip for another."""
    remarks, first = [], {}  # type: list[str], dict[tuple[str, str], str]
    for entry in (entry for entry in entries if entry.include):
        for kind, name in (
            ("samples", entry.sample),
            ("series", entry.series),
            ("specimens", entry.specimen),
        ):
            letters = unicodedata.normalize("NFKC", name).lower().replace(" ", "").rstrip(".")
            other = first.setdefault((kind, letters), name)
            if other != name:
                remarks.append("'%s' and '%s' count as two %s." % (other, name, kind))
    return sorted(set(remarks))


def _on_unnamed_specimens(entries):
    # type: (Sequence[Entry]) -> list[str]
    """Return a remark on the samples in which only some rows name a specimen, if there are any."""
    kinds = {(e.sample, e.series, bool(e.specimen)) for e in entries if e.include}
    mixed = {name for name, series, named in kinds if named and (name, series, False) in kinds}
    text = "In %s, the rows that name no specimen count as one further specimen."
    return [text % listed(sorted(mixed))] if mixed else []


def _is_comment(cells):
    # type: (Sequence[str]) -> bool
    """Return whether a row is a remark that starts with "#". A file's name may start so too."""
    return cells[0].startswith("#") and not any(cell.lower() in INCLUDE for cell in cells)
