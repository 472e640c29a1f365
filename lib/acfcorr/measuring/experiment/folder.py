"""Compare the samples in a lab's folder. Every front does that with this one class."""

from __future__ import unicode_literals

import os

from ...core.errors import AcfError
from ...core.numerics.record import REQUIRED, Record
from ...core.options import COMPARE_OPTIONS, DEFAULTS
from ...report.experiment import Experiment
from ...report.experiment_tables import pairs_csv
from ...report.left_out import BY_SHEET, COPY, DOCUMENT, NO_SAMPLE, UNREACHABLE, UNREADABLE, LeftOut
from ...report.records import table_csv
from ...report.text import to_text
from ..channel import choose_channels
from ..contents import is_own_result
from ..driver import Driver
from ..errors import reason
from ..paths import check_outputs, why_unreachable
from ..replacing import replace_together
from ..scale import Scale
from .assign import guessed_sheet, samples_in_sheet
from .find import files_in, is_document, locate, other_files
from .locations import REPORT, SHEET, latest_sheet, other_sheets, results_folder
from .numbers import positions_of
from .samples import check_one_channel
from .sheet import Entry, Sheet, refuse, sheet_of
from .sheet_cells import Cells, cells_of_text, from_heading_on
from .survey import Source

MYPY = False
if MYPY:
    from collections.abc import Callable, Mapping, Sequence

    from ..channel import Channel
    from ..driver import Runner
    from .sample import Illustrate
    from .samples import Samples
    from .sheet_cells import Line
    from .survey import Survey

    # Returns a function that reads the file at a path, with a scale.
    Reader = Callable[[str, Scale], Callable[[], list[Channel]]]
    # Returns the rows of each table in a workbook.
    WorkbookReader = Callable[[str], list[list[Line]]]

COMPARE_DEFAULTS = DEFAULTS.replace(**COMPARE_OPTIONS)
_RESULTS, _PAIRS = str("results.csv"), str("pairs.csv")
_NOT_USED = "The sheet %s was not used. To use it, save it as %s, or name it with --sheet."
_MENDED = "%s can be read now. To count it, give it a sample in the sheet, and set include to yes."


class Request(Record):
    """What a user asks of a comparison. `acfcorr.app.batch.compare` explains the fields."""

    folder = REQUIRED  # type: str
    out = sheet = group = reference = None  # type: str | None
    channel = None  # type: int | str | None
    trend, scale, options = False, Scale(), COMPARE_DEFAULTS


class FolderComparison(object):
    """The comparison of a folder. Making one only checks the request and the sheet.

    out         The folder of the results.
    sheet_path  The sheet that is read, or else the one that is to be written.
    """

    def __init__(self, request, reader, read_workbook=None):
        # type: (Request, Reader, WorkbookReader | None) -> None
        check_one_channel(request.channel)
        self._request, self._files = request, files_in(request.folder)
        self.out = request.out or results_folder(request.folder)
        self.sheet_path = request.sheet or latest_sheet(self.out)
        self._origin, self._is_complete, self._reader = "", False, reader
        self._read_workbook = read_workbook
        self._other_sheets = other_sheets(request.folder, self.out)
        self._unreachable = []  # type: list[LeftOut]
        self._set_aside_what_is_no_file()
        self._new_files, self._outputs = [], []  # type: list[str], list[str]
        self._left_out = {}  # type: dict[int, LeftOut]
        samples = None
        if request.sheet or os.path.lexists(self.sheet_path):
            try:
                self._sheet, self._paths = self._read_sheet()
                samples = samples_in_sheet(self._sheet)
            except (AcfError, EnvironmentError) as error:
                raise AcfError("in the sheet %s, %s" % (to_text(self.sheet_path), to_text(error)))
        else:
            self._sheet, self._paths = self._list_files()
        # The index in the sheet of each file that the driver gets.
        self._indices = [i for i, entry in enumerate(self._sheet.entries) if entry.include]
        sources = [self._source(index) for index in self._indices]
        self._driver = Driver(sources, request.options.replace(without_advice=True))
        if samples:
            self._driver.samples = self._as_requested(samples)
        else:
            self._driver.assign = self._guess

    def _set_aside_what_is_no_file(self):
        # type: () -> None
        """Take out of the files the sheets, and the folders and links that are out of reach."""
        sheets = set(map(os.path.abspath, self._other_sheets + [self.sheet_path]))
        for name, path in list(self._files.items()):
            cause = "" if is_document(name) else why_unreachable(path)
            if cause:
                self._unreachable.append(LeftOut(name, UNREACHABLE, cause))
            if cause or os.path.abspath(path) in sheets:
                del self._files[name]

    def _list_files(self):
        # type: () -> tuple[Sheet, list[str]]
        """Return a sheet that has a row for each file but no samples yet, and the files' paths."""
        entries = [Entry(file=name, include=not is_document(name)) for name in self._files]
        self._left_out = {
            i: LeftOut(e.file, DOCUMENT) for i, e in enumerate(entries) if not e.include
        }
        return Sheet(entries=entries), list(self._files.values())

    def _sheet_at(self, path):
        # type: (str) -> Sheet
        if not os.path.isfile(path):
            raise AcfError("nothing can be read: there is no such file")
        with open(path, "rb") as file:
            content = file.read()
        if not content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
            return sheet_of(cells_of_text(content, list(self._files)))
        if not self._read_workbook:
            raise AcfError("nothing can be read: Gwyddion opens no workbooks, so save it as CSV")
        tables = [from_heading_on(rows) for rows in self._read_workbook(path)]
        return sheet_of(Cells(rows=next((rows for rows in tables if rows), [])))

    def _read_sheet(self):
        # type: () -> tuple[Sheet, list[str]]
        """Return the user's sheet, and the path of each of its files."""
        sheet = self._sheet_at(self.sheet_path)
        paths = locate([entry.file for entry in sheet.entries], self._files, self._request.folder)
        _check_files(sheet.entries, paths, self._unreachable)
        named = {entry.file for entry in sheet.entries}
        self._unreachable = [each for each in self._unreachable if each.file not in named]
        listed = set(map(os.path.abspath, filter(None, paths + [self.sheet_path])))
        self._new_files = [
            name
            for name, path in self._files.items()
            if os.path.abspath(path) not in listed
            and os.path.dirname(os.path.abspath(path)) != self._own_folder()
        ]
        for index, entry in enumerate(sheet.entries):
            if not entry.include:
                self._left_out[index] = LeftOut.from_note(entry.file, entry.note)
        return sheet, [path or "" for path in paths]

    def _own_folder(self):
        # type: () -> str | None
        """Return the folder of the results, unless the scans are in it too."""
        out = os.path.abspath(self.out)
        return None if out == os.path.abspath(self._request.folder) else out

    def _source(self, index):
        # type: (int) -> Source
        entry, path = self._sheet.entries[index], self._paths[index]
        read = self._reader(path, entry.scale(self._request.scale))
        return Source(file=to_text(path), read=read, channel=entry.channel or self._request.channel)

    def _as_requested(self, samples):
        # type: (Samples) -> Samples
        """Return the samples of the whole sheet as the driver needs them."""
        samples.of_files = [samples.of_files[index] for index in self._indices]
        samples.set_reference(self._request.reference)
        samples.trend = True if self._request.trend else None
        if self._request.trend and not samples.positions:
            samples.positions, samples.unit = positions_of(samples.names)
        return samples

    def _guess(self, surveys):
        # type: (Sequence[Survey]) -> Samples
        """Leave out what is no scan, and guess the samples of the rest."""
        entries, request = list(self._sheet.entries), self._request
        names, paths = (
            [entries[i].file for i in self._indices],
            [self._paths[i] for i in self._indices],
        )
        for place, why in other_files(names, paths, surveys).items():
            self._left_out[self._indices[place]] = why
        if not any(survey.channels for survey in surveys):
            causes = [why for why in self._left_out.values() if why.reason is UNREADABLE]
            causes += [
                LeftOut(name, UNREADABLE, reason(survey.error))
                for place, (name, survey) in enumerate(zip(names, surveys))
                if survey.error and self._indices[place] not in self._left_out
            ]
            example = ". The first is %s: %s" % (causes[0].file, causes[0].detail) if causes else ""
            raise AcfError(
                "no file in %s can be read as a scan%s" % (to_text(request.folder), example)
            )
        entries = [e.replace(include=i not in self._left_out) for i, e in enumerate(entries)]
        folder, lengths = to_text(os.path.abspath(request.folder)), _line_lengths(names, surveys)
        sheet, self._origin = guessed_sheet(entries, folder, lengths, request.group, request.trend)
        for index, entry in enumerate(sheet.entries):
            if entry.include and not entry.sample:
                self._left_out[index] = LeftOut(entry.file, NO_SAMPLE)
                sheet.entries[index] = entry.replace(include=False)
        self._sheet = sheet
        return self._as_requested(samples_in_sheet(sheet))

    def check_outputs(self, others=()):
        # type: (Sequence[str]) -> None
        """Make the folder of the results. Raise an AcfError if a result must not be written there.

        `others` are the paths of any further results. The user has not named these files, so only
        an earlier result may be replaced.
        """
        paths = [os.path.join(self.out, name) for name in (_RESULTS, _PAIRS)] + list(others)
        for path in paths:
            _check_replaceable(path)
        self._outputs = paths
        for folder in sorted(set(map(os.path.dirname, paths))):
            try:
                if not os.path.isdir(folder):
                    os.makedirs(folder)
            except EnvironmentError as error:
                text = "cannot make the folder %s: %s. Choose another one for the results (--out)"
                raise AcfError(text % (to_text(folder), to_text(error)))
        outputs = [(path, [to_text(os.path.splitext(path)[1][1:])]) for path in paths]
        check_outputs(outputs, [self._paths[i] for i in self._indices] + [self.sheet_path])

    def run(self, runner, illustrate=None):
        # type: (Runner, Illustrate | None) -> None
        """Measure and compare. After an interruption, `experiment` has the finished samples."""
        self._driver.illustrate = illustrate
        self._driver.run(runner)
        self._is_complete = True

    def _all_left_out(self):
        # type: () -> dict[int, LeftOut]
        """Return why each file that does not count is left out, by its index in the sheet."""
        found = dict(self._left_out)
        for place, why in self._driver.left_out.items():
            index = self._indices[place]
            found[index] = why._replace(file=self._sheet.entries[index].file)
        return found

    def experiment(self):
        # type: () -> Experiment
        """Return the rows so far, with all that a report needs to know about them."""
        mended = self._on_mended_files()
        found, left_out = Experiment(row for row, _ in self._driver.measured), self._all_left_out()
        found.left_out = [left_out[index] for index in sorted(left_out)] + self._unreachable
        found.axis, found.origin, found.new_files = self._sheet.axis, self._origin, self._new_files
        found.out, found.sheet = to_text(self.out), to_text(self.sheet_path)
        found.is_complete = self._is_complete
        found.remarks = list(self._sheet.remarks) + self._on_other_sheets() + mended
        if self._request.group is not None and not self._origin:
            found.remarks.append("The sheet names the samples, so the group was not used.")
        return found

    def _on_other_sheets(self):
        # type: () -> list[str]
        """Return a remark on each sheet that says something else than the one in use."""

        def differs(path):
            # type: (str) -> bool
            try:
                other = self._sheet_at(path)
            except (AcfError, EnvironmentError):
                return True
            return (
                other.meaning() != (self._with_notes() if self._origin else self._sheet).meaning()
            )

        usual = to_text(os.path.join(self.out, SHEET))
        others = [] if self._request.sheet else filter(differs, self._other_sheets)
        return [_NOT_USED % (to_text(path), usual) for path in others]

    def _on_mended_files(self):
        # type: () -> list[str]
        """Return a remark on each file that the sheet calls unreadable, but that is not."""
        remarks = []
        for index, why in sorted(self._left_out.items()):
            if why.reason is UNREADABLE and self._is_complete and not self._origin:
                try:
                    choose_channels(self._source(index).read(), None)
                except Exception:
                    continue
                remarks.append(_MENDED % why.file)
                self._left_out[index] = LeftOut(why.file, BY_SHEET, "It could not be read before.")
        return remarks

    def may_write(self, experiment):
        # type: (Experiment) -> bool
        """Return whether to write an experiment. Incomplete results never replace earlier ones."""
        earlier = self._outputs + [os.path.join(self.out, REPORT)]
        return bool(experiment) and (experiment.is_whole() or not any(map(is_own_result, earlier)))

    def write(self, experiment, others):
        # type: (Experiment, Mapping[str, bytes]) -> None
        """Write the tables, and `others` by their paths: all or none. A sheet is never replaced.

        An earlier result that this run lacks is removed, so that it does not pass for a new one.
        """
        tables = {_RESULTS: table_csv(experiment), _PAIRS: pairs_csv(experiment)}
        if (self._origin or self._request.sheet) and not os.path.lexists(latest_sheet(self.out)):
            tables[SHEET] = self._with_notes().as_csv()
        contents = {}  # type: dict[str, bytes | None]
        for path in self._outputs:
            _check_replaceable(path)
            contents[path] = others.get(path)
        contents.update((os.path.join(self.out, name), tables[name]) for name in tables)
        try:
            replace_together(contents)
        except AcfError as error:
            raise AcfError("%s. No result was written or replaced" % to_text(error))
        experiment.is_written = True

    def _with_notes(self):
        # type: () -> Sheet
        """Return the first sheet, which says why each file is left out.

        A file that a cell can mend stays included, so that it counts once that cell is filled in.
        """
        entries = list(self._sheet.entries)
        for index, why in self._all_left_out().items():
            include = entries[index].include and why.reason is not COPY
            entries[index] = entries[index].replace(include=include, note=why.note())
        return self._sheet.replace(entries=entries)


def _line_lengths(names, surveys):
    # type: (Sequence[str], Sequence[Survey]) -> dict[str, float]
    """Return the length of each file's lines in metres, by its name, where that is known."""
    return {
        name: glance.line[0]
        for name, survey in zip(names, surveys)
        for glance in survey.channels
        if glance.line and glance.units[0] == "m"
    }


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
            problems += [(entry.line, "line %d has the same file" % first)] * (first != entry.line)
    refuse(problems)
    if not any(entry.include for entry in entries):
        raise AcfError("no file is included")


def _check_replaceable(path):
    # type: (str) -> None
    """Raise an AcfError unless a path is free, or has an earlier result that no program holds."""
    if not os.path.isfile(path) or not os.path.getsize(path):
        return
    if not is_own_result(path):
        text = "cannot write %s: that file is not a result of acfcorr. Move it, or choose another "
        raise AcfError(text % to_text(path) + "folder for the results (--out)")
    try:
        if os.name == "nt":
            open(path, "r+b").close()
    except EnvironmentError as error:
        text = "cannot write %s: %s. If it is open in another program, close it there"
        raise AcfError(text % (to_text(path), to_text(error)))
