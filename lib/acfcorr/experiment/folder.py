"""Compare the samples in a lab's folder: open it, and take its files through the steps.

Every front calls `open_folder`, `compare_folder`, and then `write` in outputs.py.
"""

from __future__ import unicode_literals

import os

from ..common.sheet_cells import Cells, cells_of_text, from_heading_on
from ..common.text import to_text
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Frozen
from ..measuring.errors import reason
from ..measuring.left_out import (
    BY_SHEET,
    COPY,
    DOCUMENT,
    NO_SAMPLE,
    UNREACHABLE,
    UNREADABLE,
    LeftOut,
)
from ..measuring.measure import Procedure
from ..measuring.paths import why_unreachable
from ..measuring.survey import Source, surveyed
from .compare import compare
from .design import design_of_sheet, guessed_sheet, sample_once_called, with_reference
from .listing import (
    SHEET,
    files_in,
    is_document,
    latest_sheet,
    locate,
    other_files,
    other_sheets,
    results_folder,
)
from .plan import SETTINGS, USER, plan
from .provenance import provenance_of
from .records import Experiment
from .run import run
from .settings import SETTINGS_FILE, options_of, read_settings, scale_of, wrong_setting
from .sheet import Entry, Sheet, check_one_channel, refuse, sheet_of

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..common.sheet_cells import Line
    from ..importing.channel import Channel
    from ..measuring.scale import Scale
    from ..measuring.stopping import Runner
    from ..measuring.survey import Survey
    from .design import Design
    from .run import Illustrate
    from .settings import Asked, Request

_NOT_USED = "The sheet %s was not used. To use it, save it as %s, or name it with --sheet."
_GROUP_NOT_USED = "The sheet names the samples, so the group was not used."


class Readers(Frozen):
    """How a front reads files. Gwyddion has no functions for workbooks.

    scan             Given a path, a Scale and the columns, it returns a function that reads a scan.
    workbook         It returns the rows of each table in the workbook at a path.
    longer_workbook  Given a path, a table's index and some rows, it returns the workbook with them.
    """

    scan = REQUIRED  # type: Callable[[str, Scale, Any], Callable[[], list[Channel]]]
    workbook = None  # type: Callable[[str], list[list[Line]]] | None
    longer_workbook = None  # type: Callable[[str, int, Sequence[Sequence[str]]], bytes] | None


class Folder(Frozen):
    """A folder as it was found before any scan was read.

    out            The folder of the results.
    asked          The settings of the `request`, over those that the folder remembers.
    setting_lines  The line in settings.ini of each setting that comes from there.
    files          The path of each file that may be a scan, by its name from the folder.
    sheet_path     The sheet that was read, or else the one that is to be written.
    sheet          That sheet. If there is none yet, it has a row without a sample for each file.
    paths          The path of each of its files, or "" for a missing one that does not count.
    new_files      The files that the sheet lacks.
    added          The rows that this run has added to the sheet.
    """

    request = REQUIRED  # type: Request
    readers = REQUIRED  # type: Readers
    out = sheet_path = REQUIRED  # type: str
    asked = REQUIRED  # type: Asked
    setting_lines = {}  # type: dict[str, int]
    files = {}  # type: dict[str, str]
    has_sheet, sheet = False, Sheet(entries=[])
    paths = new_files = other_sheets = ()  # type: Sequence[str]
    unreachable = ()  # type: Sequence[LeftOut]
    added = ()  # type: Sequence[Entry]

    @property
    def settings_path(self):
        # type: () -> str
        """The path of the file in which the folder remembers its settings."""
        return os.path.join(self.out, str(SETTINGS_FILE))

    def source(self, entry, path):
        # type: (Entry, str) -> Source
        """Return how to read the file of a row."""
        scale, channel = (
            entry.scale(scale_of(self.asked)),
            entry.channel or self.asked.get("channel"),
        )
        read = self.readers.scan(path, scale, self.asked.get("columns"))
        return Source(file=to_text(path), read=read, channel=channel)


def cells_at(path, folder):
    # type: (str, Folder) -> Cells
    """Return the cells of the sheet at a path, which is text or a workbook."""
    if not os.path.isfile(path):
        raise AcfError("nothing can be read: there is no such file")
    with open(path, "rb") as file:
        content = file.read()
    if not content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return cells_of_text(content, list(folder.files))
    if not folder.readers.workbook:
        raise AcfError("nothing can be read: Gwyddion opens no workbooks, so save it as CSV")
    tables = [from_heading_on(rows) for rows in folder.readers.workbook(path)]
    index = next((index for index, rows in enumerate(tables) if rows), 0)
    return Cells(rows=tables[index] if tables else [], worksheet=index)


def _check_files(entries, paths, unreachable):
    # type: (Sequence[Entry], Sequence[str | None], Sequence[LeftOut]) -> None
    """Raise an AcfError for the rows whose files are missing, or are included twice."""
    problems, lines = [], {}  # type: list[tuple[int, str]], dict[tuple[str, str], int]
    for entry, path in zip(entries, paths):
        if entry.include and path is None:
            causes = [
                "'%s' cannot be read, as %s" % (each.file, each.detail)
                for each in unreachable
                if (entry.file + "/").startswith(each.file + "/")
            ]
            problems.append((entry.line, (causes or ["there is no file '%s'" % entry.file])[0]))
        elif entry.include and path:
            first = lines.setdefault((path, entry.channel), entry.line)
            if first != entry.line:
                problems.append((entry.line, "line %d has the same file" % first))
    refuse(problems)
    if not any(entry.include for entry in entries):
        raise AcfError("no file is included")


def with_sheet_read(folder):
    # type: (Folder) -> Folder
    """Return a folder with its sheet as that is now. Raise an AcfError if the sheet is wrong."""
    try:
        sheet = sheet_of(cells_at(folder.sheet_path, folder))
        paths = locate([e.file for e in sheet.entries], folder.files, folder.request.folder)
        _check_files(sheet.entries, paths, folder.unreachable)
        design_of_sheet(sheet)
    except (AcfError, EnvironmentError) as error:
        raise AcfError("in the sheet %s, %s" % (to_text(folder.sheet_path), to_text(error)))
    named, listed = {e.file for e in sheet.entries}, {os.path.abspath(p) for p in paths if p}
    out, top = os.path.abspath(folder.out), os.path.abspath(folder.request.folder)
    return folder.replace(
        has_sheet=True,
        sheet=sheet,
        paths=[path or "" for path in paths],
        unreachable=[each for each in folder.unreachable if each.file not in named],
        new_files=[
            name
            for name, path in folder.files.items()
            if os.path.abspath(path) not in listed
            if out == top or os.path.dirname(os.path.abspath(path)) != out
        ],
    )


def open_folder(request, readers):
    # type: (Request, Readers) -> Folder
    """List a folder, and read its settings and its sheet. Raise an AcfError if any is wrong."""
    files, out = files_in(request.folder), request.out or results_folder(request.folder)
    settings_path = os.path.join(out, str(SETTINGS_FILE))
    stored, lines = read_settings(settings_path)
    asked = {k: v for k, v in dict(stored, **request.asked).items() if v is not None}
    check_one_channel(asked.get("channel"))
    sheet_path, others = asked.get("sheet") or latest_sheet(out), other_sheets(request.folder, out)
    own = [
        sheet_path,
        settings_path,
        os.path.join(results_folder(request.folder), str(SETTINGS_FILE)),
    ]
    no_scans, unreachable = set(map(os.path.abspath, others + own)), []
    for name, path in list(files.items()):
        cause = "" if is_document(name) else why_unreachable(path)
        if cause:
            unreachable.append(LeftOut(name, UNREACHABLE, cause))
        if cause or os.path.abspath(path) in no_scans:
            del files[name]
    folder = Folder(
        request=request,
        readers=readers,
        out=out,
        asked=asked,
        setting_lines={name: line for name, line in lines.items() if name not in request.asked},
        files=files,
        unreachable=unreachable,
        sheet_path=sheet_path,
        other_sheets=others,
    )
    if "sheet" in asked or os.path.lexists(sheet_path):
        return with_sheet_read(folder)
    entries = [Entry(file=name, include=not is_document(name)) for name in files]
    return folder.replace(sheet=Sheet(entries=entries), paths=list(files.values()))


def no_scans_among(entries, paths, surveys):
    # type: (Sequence[Entry], Sequence[str], dict[int, Survey]) -> dict[int, LeftOut]
    """Return why each row's file is no scan, if it is none. All go by the index of the row."""
    read = sorted(surveys)
    names = [entries[index].file for index in read]
    found = other_files(names, [paths[i] for i in read], [surveys[i] for i in read])
    documents = {
        i: LeftOut(e.file, DOCUMENT)
        for i, e in enumerate(entries)
        if is_document(e.file) and i not in surveys
    }
    return dict(list(documents.items()) + [(read[place], why) for place, why in found.items()])


def _lengths(entries, surveys):
    # type: (Sequence[Entry], dict[int, Survey]) -> dict[str, float]
    """Return the length of each file's lines in metres, where that is known."""
    return {
        entries[index].file: facts.line[0]
        for index, survey in surveys.items()
        for facts in survey.channels
        if facts.line and facts.units[0] == "m"
    }


def guess(folder, entries, surveys):
    # type: (Folder, Sequence[Entry], dict[int, Survey]) -> tuple[Sheet, str]
    """Return what `guessed_sheet` does for some rows, whose `surveys` go by their indices."""
    top, asked = to_text(os.path.abspath(folder.request.folder)), folder.asked
    wishes = asked.get("group"), asked.get("trend", False), asked.get("reference")
    return guessed_sheet(entries, top, _lengths(entries, surveys), *wishes)


def _first_sheet(folder, surveys):
    # type: (Folder, dict[int, Survey]) -> tuple[Sheet, str, dict[int, LeftOut]]
    """Leave out what is no scan, and guess the samples of the rest.

    Returns the Sheet, the origin of its samples, and why each other file is left out.
    """
    entries = folder.sheet.entries
    left_out = no_scans_among(entries, folder.paths, surveys)
    if not any(survey.channels for survey in surveys.values()):
        failed = [
            i for i in sorted(surveys) if i not in left_out or left_out[i].reason is UNREADABLE
        ]
        errors = [(entries[i].file, surveys[i].source.error) for i in failed]
        causes = [". The first is %s: %s" % (file, reason(e)) for file, e in errors if e]
        text = "no file in %s can be read as a scan" % to_text(folder.request.folder)
        raise AcfError(text + "".join(causes[:1]))
    scans = [entry.replace(include=i not in left_out) for i, entry in enumerate(entries)]
    sheet, origin = guess(folder, scans, surveys)
    for index, entry in enumerate(sheet.entries):
        if entry.include and not entry.sample:
            left_out[index] = LeftOut(entry.file, NO_SAMPLE)
    counted = [entry.replace(include=i not in left_out) for i, entry in enumerate(sheet.entries)]
    return sheet.replace(entries=counted), origin, left_out


def _has_noted_reason(entry):
    # type: (Entry) -> bool
    """Return whether a row is set to "no" with a note, as the first sheet does it.

    The note may be the user's or out of date, so the reason is found anew from the file.
    """
    return bool(entry.note) and not entry.include


def _excluded_by_sheet(folder, surveys):
    # type: (Folder, dict[int, Survey]) -> dict[int, LeftOut]
    """Return why each row that a stored sheet sets to "no" is left out, by its index."""
    entries, found = folder.sheet.entries, {}
    no_scans = no_scans_among(entries, folder.paths, surveys)
    for index, entry in ((i, entry) for i, entry in enumerate(entries) if not entry.include):
        why = LeftOut(entry.file, BY_SHEET)
        if index in no_scans and _has_noted_reason(entry):
            why = no_scans[index]
        elif index in surveys:
            why = LeftOut(entry.file, NO_SAMPLE if surveys[index].channels else UNREADABLE)
        found[index] = why._replace(sheets_note=entry.note)
    return found


def _design(folder, sheet, surveys):
    # type: (Folder, Sheet, dict[int, Survey]) -> Design
    design, name = design_of_sheet(sheet, folder.asked.get("trend", False)), None
    if "reference" in folder.asked:
        top, files = (
            to_text(os.path.abspath(folder.request.folder)),
            [e.file for e in sheet.entries],
        )
        lengths = _lengths(sheet.entries, surveys)
        name = sample_once_called(folder.asked["reference"], design, top, files, lengths)
    try:
        return with_reference(design, name)
    except AcfError as error:
        if "reference" not in folder.setting_lines:
            raise
        raise wrong_setting(folder.settings_path, folder.setting_lines["reference"], to_text(error))


def _with_notes(sheet, left_out):
    # type: (Sheet, dict[int, LeftOut]) -> Sheet
    """Return a sheet that says why each file is left out."""
    entries = enumerate(sheet.entries)
    return sheet.replace(
        entries=[noted(e, left_out[i]) if i in left_out else e for i, e in entries]
    )


def noted(entry, why):
    # type: (Entry, LeftOut) -> Entry
    """Return the row of a file that is left out.

    A file that a cell can mend stays included, so that it counts once that cell is filled in.
    """
    return entry.replace(include=entry.include and why.reason is not COPY, note=why.note())


def _remarks(folder, sheet):
    # type: (Folder, Sheet) -> list[str]
    """Return the remarks on the `sheet` in use, and on any other that says something else."""

    def differs(path):
        # type: (str) -> bool
        try:
            return sheet_of(cells_at(path, folder)).meaning() != sheet.meaning()
        except (AcfError, EnvironmentError):
            return True

    usual, request = to_text(os.path.join(folder.out, SHEET)), folder.request
    others = [] if "sheet" in folder.asked else filter(differs, folder.other_sheets)
    remarks = list(sheet.remarks) + [_NOT_USED % (to_text(path), usual) for path in others]
    if folder.has_sheet and request.asked.get("group") is not None and not request.add_new:
        remarks.append(_GROUP_NOT_USED)
    return remarks


def _compare_surveyed(folder, surveys, runner, illustrate):
    # type: (Folder, dict[int, Survey], Runner, Illustrate | None) -> Experiment
    if folder.has_sheet:
        sheet, origin, left_out = folder.sheet, "sheet", _excluded_by_sheet(folder, surveys)
    else:
        sheet, origin, left_out = _first_sheet(folder, surveys)
    design, read = _design(folder, sheet, surveys), sorted(surveys)
    excluded = {name: [] for name in design.names}  # type: dict[str, list[Source]]
    for entry, path in zip(sheet.entries, folder.paths):
        for name in {entry.sample, "%s, %s" % (entry.sample, entry.series)} & set(excluded):
            if path and _has_noted_reason(entry):
                excluded[name].append(folder.source(entry, path))
    planned = plan(
        [surveys[index] for index in read],
        design.replace(
            of_files=[design.of_files[index] for index in read],
            specimens=[design.specimens[index] for index in read],
        ),
        Procedure(asked=options_of(folder.asked), gives_advice=False),
        {name: SETTINGS if name in folder.setting_lines else USER for name in folder.asked},
        excluded,
    )
    measured = run(planned, runner, illustrate)
    rows = compare(planned, measured.rows)
    indices = {to_text(path): index for index, path in enumerate(folder.paths)}
    for why in measured.left_out:
        entry = sheet.entries[indices[why.file]]
        note = "" if entry.include else entry.note
        left_out[indices[why.file]] = why._replace(file=entry.file, sheets_note=note)
    as_stored = sheet if origin == "sheet" else _with_notes(sheet, left_out)
    reasons = [left_out[index] for index in sorted(left_out)]
    provenance = provenance_of(folder.request, folder.asked, folder.out, rows).replace(
        origin=origin,
        sheet=_with_notes(sheet, left_out),
        remarks=_remarks(folder, as_stored),
        added=folder.added,
    )
    return Experiment(
        rows,
        plan=planned,
        provenance=provenance,
        axis=sheet.axis,
        sheet=to_text(folder.sheet_path),
        out=to_text(folder.out),
        left_out=reasons + list(folder.unreachable),
        new_files=list(folder.new_files),
        is_complete=measured.is_complete,
    )


def compare_folder(folder, runner, illustrate=None):
    # type: (Folder, Runner, Illustrate | None) -> Experiment
    """Measure and compare. If the user stops it, the Experiment has the finished samples."""
    options = options_of(folder.asked)
    rows = {
        index: folder.source(entry, path)
        for index, (entry, path) in enumerate(zip(folder.sheet.entries, folder.paths))
        if entry.include
        or (path and _has_noted_reason(entry) and not entry.sample and not is_document(entry.file))
    }
    is_open = options.degree == "auto" or "outliers" not in folder.asked
    sources = [rows[index] for index in sorted(rows)]
    try:
        with surveyed(sources, options, runner, is_open) as surveys:
            return _compare_surveyed(folder, dict(zip(sorted(rows), surveys)), runner, illustrate)
    except KeyboardInterrupt:
        return Experiment(is_complete=False)
