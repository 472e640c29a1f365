"""Add a guessed row to the sheet for each new file, and leave its other rows as they are."""

from __future__ import unicode_literals

import os
import re
import shutil
import tempfile

from ..common.sheet_cells import column_key, with_rows_added
from ..common.text import to_text
from ..core.errors import AcfError
from ..measuring.left_out import NO_SAMPLE, LeftOut
from ..measuring.paths import write_atomically
from ..measuring.places import uncounted
from ..measuring.survey import load, surveyed
from .design import design_of_sheet
from .folder import cells_at, guess, no_scans_among, noted, with_sheet_read
from .listing import is_document
from .outputs import check_not_held
from .settings import options_of
from .sheet import Entry, sheet_of

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..common.sheet_cells import Cells
    from ..core.options import Options
    from ..measuring.stopping import Runner
    from ..measuring.survey import Survey
    from .folder import Folder

    # A row of the sheet, and that row as acfcorr would guess it.
    Pair = tuple[Entry, Entry]

# A new row takes these from the rows of its sample's files of the same format, where they agree.
_READING = "channel", "step", "xy_unit", "z_unit"


def _only(values):
    # type: (Sequence[str]) -> str
    """Return the value that all of some values have, or ""."""
    return values[0] if len(set(values)) == 1 else ""


def _sample_like(new, old):
    # type: (Entry, Sequence[Pair]) -> Entry | None
    """Return a row of the sample that a `new` file belongs to, or None if it starts a sample.

    That is the sample which the user gave to the files with the same guess. If those are in
    several, it is that of the files whose names start most like the new one.
    """
    alike = [row for row, guessed in old if guessed.sample == new.sample]
    shared = [len(os.path.commonprefix([row.file, new.file])) for row in alike]
    nearest = [row for row, length in zip(alike, shared) if length == max(shared)]
    return nearest[0] if _only([row.sample for row in nearest]) else None


def _in_the_sheets_terms(new, old):
    # type: (Entry, Sequence[Pair]) -> Entry
    """Return a guessed row with the names and numbers that the user has put in the sheet."""
    like = _sample_like(new, old)
    same_piece = [row for row, e in old if (e.sample, e.specimen) == (new.sample, new.specimen)]
    if same_piece:
        new = new.replace(specimen=_only([row.specimen for row in same_piece]))
    if like is None:
        numbered = [pair for pair in old if pair[0].number is not None]
        is_same_axis = numbered and all(row.number == guessed.number for row, guessed in numbered)
        series = [row.series for row, guessed in old if guessed.series == new.series and row.series]
        new = new.replace(
            number=new.number if is_same_axis else None, series=_only(series) or new.series
        )
        relatives = [row for row, _ in old]
    else:
        relatives = [
            row for row, _ in old if row.sample == like.sample and row.series in ("", like.series)
        ]
        numbers = [row.number for row in relatives if row.number is not None]
        new = new.replace(
            sample=like.sample, series=like.series, number=numbers[0] if numbers else None
        )
    ending = os.path.splitext(new.file)[1].lower()
    relatives = [row for row in relatives if row.include and row.file.lower().endswith(ending)]
    return new.replace(**{str(n): _only([getattr(row, n) for row in relatives]) for n in _READING})


def _uncounted_in_sample(index, entries, surveys, options):
    # type: (int, Sequence[Entry], dict[int, Survey], Options) -> LeftOut | None
    """Return why a row's scan would not count among those of its sample, or None."""
    key = entries[index].sample, entries[index].series
    own = [i for i in sorted(surveys) if surveys[i].channels and entries[i].include]
    own = [i for i in own if (entries[i].sample, entries[i].series) == key]
    if index not in own or any(getattr(entries[index], name) for name in _READING):
        return None  # The survey has not read it as its row says.
    scans = [(entries[i].file, load(surveys[i].source, options)[0][0]) for i in own]
    return uncounted(scans, options.masking, True).get(own.index(index))


def _new_rows(folder, runner):
    # type: (Folder, Runner) -> list[Entry]
    """Return the row of each new file."""
    old, options = list(folder.sheet.entries), options_of(folder.asked)
    entries = old + [Entry(file=name, include=not is_document(name)) for name in folder.new_files]
    paths = list(folder.paths) + [folder.files[name] for name in folder.new_files]
    read, new = [i for i, e in enumerate(entries) if e.include], range(len(old), len(entries))
    with surveyed([folder.source(entries[i], paths[i]) for i in read], options, runner) as found:
        surveys = dict(zip(read, found))
        left_out = no_scans_among(entries, paths, surveys)
        scans = [
            e.replace(include=i not in left_out if i in new else bool(e.sample))
            for i, e in enumerate(entries)
        ]
        guessed = guess(folder, scans, surveys)[0].entries
        pairs = [pair for pair in zip(old, guessed) if pair[0].sample]
        for index in new:
            row = guessed[index]
            if row.include and row.sample:
                entries[index] = _in_the_sheets_terms(row, pairs)
            else:
                why = left_out.get(index) or LeftOut(row.file, NO_SAMPLE)
                entries[index] = noted(row.replace(include=False), why)
        reasons = {index: _uncounted_in_sample(index, entries, surveys, options) for index in new}
    return [noted(entries[i], why) if why else entries[i] for i, why in sorted(reasons.items())]


def _number_cell(number, folder, saved):
    # type: (float | None, Folder, Cells) -> str
    """Write a number as the sheet writes its others: with their decimal mark and their unit."""
    rows, column = dict(saved.rows), folder.sheet.number_column or 0
    cells = [(e.number, rows[e.line][column]) for e in folder.sheet.entries if e.number is not None]
    if number is None or not cells:
        return ""
    if number in dict(cells):
        return dict(cells)[number]
    text, written = "%.12g" % number, "".join(cell for _, cell in cells)
    if "," in written or (saved.separator == ";" and "." not in written):
        text = text.replace(".", ",")
    return re.sub(r"[-+]?\d[\d.,]*([eE][-+]?\d+)?", text, cells[0][1], count=1)


def _longer_sheet(folder, saved, entries):
    # type: (Folder, Cells, Sequence[Entry]) -> bytes
    """Return the content of the sheet with some further rows, in its own columns."""
    keys, rows = [column_key(heading) for heading in saved.rows[0][1]], []
    for entry in entries:
        texts = {
            name: getattr(entry, name)
            for name in ("file", "sample", "series", "note", "specimen") + _READING
        }
        texts["include"] = "yes" if entry.include else "no"
        cells = [texts.get(key, "") for key in keys]
        if folder.sheet.number_column is not None:
            cells[folder.sheet.number_column] = _number_cell(entry.number, folder, saved)
        rows.append(cells)
    if saved.worksheet is not None and folder.readers.longer_workbook:
        return folder.readers.longer_workbook(folder.sheet_path, saved.worksheet, rows)
    with open(folder.sheet_path, "rb") as file:
        return with_rows_added(file.read(), saved, rows)


def _reads_back(content, folder, entries):
    # type: (bytes, Folder, Sequence[Entry]) -> bool
    """Return whether a sheet's `content` gives the old rows and then the new `entries`."""
    place = tempfile.mkdtemp(prefix=str("acfcorr-"))
    try:
        path = os.path.join(place, str("sheet") + os.path.splitext(folder.sheet_path)[1])
        with open(path, "wb") as file:
            file.write(content)
        sheet = sheet_of(cells_at(path, folder))
        design_of_sheet(sheet)
    except AcfError:
        return False
    finally:
        shutil.rmtree(place, ignore_errors=True)
    meant = list(folder.sheet.entries) + list(entries)
    return [(e.file, e.include, e.include and e.number) for e in sheet.entries] == [
        (e.file, e.include, e.include and e.number) for e in meant
    ]


def with_new_files_added(folder, runner):
    # type: (Folder, Runner) -> Folder
    """Add the new files to the stored sheet, if the request says so. Return the folder as it is."""
    if not (folder.request.add_new and folder.new_files):
        return folder
    check_not_held(folder.sheet_path)
    rows = _new_rows(folder, runner)
    # The user may have saved the sheet while the files were read.
    folder = with_sheet_read(folder)
    saved, rows = (
        cells_at(folder.sheet_path, folder),
        [r for r in rows if r.file in folder.new_files],
    )
    # A new number can change how the marks in the others are read. It is then left to the user.
    for added in rows, [row.replace(number=None) for row in rows]:
        content = _longer_sheet(folder, saved, added)
        if _reads_back(content, folder, added):
            write_atomically(folder.sheet_path, content)
            return with_sheet_read(folder).replace(added=added)
    text = (
        "the new files cannot be added to %s without changing its meaning. Add their rows by hand"
    )
    raise AcfError(text % to_text(folder.sheet_path))
