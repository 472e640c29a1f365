"""Compare the samples in a folder, for its window. Nothing here touches Tk."""

from __future__ import annotations

import contextlib
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.errors import AcfError
from ...experiment.listing import REPORT, files_in, latest_sheet, results_folder
from ...experiment.settings import SETTINGS_FILE, Request, read_settings, text_of_setting
from ...measuring.stopping import Stopped

if TYPE_CHECKING:
    from ...experiment.folder import Folder
    from ...experiment.records import Experiment
    from ...experiment.settings import Asked

# So many files are tried for the titles of their channels.
_MOST_TRIED = 5


@dataclass(frozen=True)
class Findings:
    """An `experiment` in the words of the window. The `table` starts with its heading."""

    experiment: Experiment
    table: list[list[str]]
    conclusion: str
    remarks: list[str]


def _findings_of(experiment: Experiment) -> Findings:
    from ...report import summary

    remedies = summary.Remedies(
        "set Dust and outliers to Keep", "set Dust and outliers to Exclude", "press Add New Scans"
    )
    remarks = summary.remarks_on(experiment, remedies)
    if not experiment.is_written:
        remarks.insert(0, summary.not_written(experiment))
    table = summary.table_of(experiment.samples)
    return Findings(experiment, table, summary.findings_text(experiment), remarks)


class FolderJob:
    """The slow work on one `folder`.

    Another thread may read `state`, which is (title, tasks done, total tasks), and `channels`,
    which are the titles in the folder's files. It may set `cancelled` to stop a comparison.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.channels = folder, list[str]()
        self.state, self.cancelled = ("Reading", 0, 1), False
        self._usual_out = self._out = Path(results_folder(str(folder)))

    @property
    def sheet(self) -> Path:
        """The sheet that the next run reads, if it exists."""
        return Path(latest_sheet(str(self._out)))

    @property
    def report(self) -> Path:
        """The report that a run writes."""
        return self._out / REPORT

    def remembered(self) -> dict[str, str]:
        """Return the text of each setting that the folder remembers. A wrong file gives none."""
        try:
            stored = read_settings(str(self._out / SETTINGS_FILE))[0]
        except (AcfError, OSError):
            return {}  # The comparison names the wrong line.
        return {name: text_of_setting(name, value) for name, value in stored.items()}

    def _progress(self, title: str, done: int, total: int) -> None:
        if self.cancelled:
            raise Stopped
        self.state = title, done, total

    def _make_out(self) -> None:
        """Make the folder for the results. It is a temporary one if the drive is read-only."""
        try:
            self._out.mkdir(exist_ok=True)
        except OSError:
            self._out = Path(tempfile.mkdtemp(prefix="roughness-"))

    def _find_channels(self, folder: Folder) -> None:
        rows = [row for row in zip(folder.sheet.entries, folder.paths) if row[0].include]
        for entry, path in rows[:_MOST_TRIED]:
            if not self.channels:
                with contextlib.suppress(Exception):  # The comparison names the cause.
                    titles = [channel.title for channel in folder.source(entry, path).read()]
                    self.channels = list(dict.fromkeys(filter(None, titles)))

    def compare(self, changes: Asked, add_new: bool) -> Findings | None:
        """Compare the samples, and remember the `changes` of the settings. None after Cancel."""
        from ..comparison import measured_folder, opened_folder, written
        from ..workers import Workers

        files_in(os.fspath(self.folder))  # A folder without files gets its error, and nothing else.
        self._make_out()
        request = Request(
            folder=str(self.folder),
            out=None if self._out == self._usual_out else str(self._out),
            asked=changes,
            remember=bool(changes),
            add_new=add_new,
        )
        folder = opened_folder(request)
        self._find_channels(folder)
        # Processes must not be forked from a window.
        with contextlib.suppress(Stopped), Workers(jobs=1, progress=self._progress) as workers:
            experiment = measured_folder(folder, workers)
            if experiment.is_complete:
                return _findings_of(written(folder, experiment, workers))
        return None
