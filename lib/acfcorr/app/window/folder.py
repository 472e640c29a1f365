"""Compare the samples in a folder, for the window. Nothing here touches Tk."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.options import COMPARE_OPTIONS, DEFAULTS, Options
from ...measuring.experiment.locations import REPORT, latest_sheet, results_folder
from ...measuring.stopping import Cancelled

if TYPE_CHECKING:
    from ...report.experiment import Experiment


def comparison_options(shown: Options) -> Options:
    """Return the options for a folder. Those that the user has not changed are chosen for it."""
    untouched = [n for n in COMPARE_OPTIONS if getattr(shown, n) == getattr(DEFAULTS, n)]
    return shown.replace(**{name: COMPARE_OPTIONS[name] for name in untouched})


class FolderJob:
    """A job that compares the samples in a `folder` when it is called. It can be called again.

    Another thread may read `state`, which is (title, tasks done, total tasks), and may set
    `cancelled` to stop the job.
    """

    def __init__(self, folder: Path, options: Options) -> None:
        self.folder, self.options = folder, options
        self.state, self.cancelled = ("Reading", 0, 1), False
        self._out = Path(results_folder(str(folder)))

    @property
    def sheet(self) -> Path:
        """The sheet that the next run reads, if it exists."""
        return Path(latest_sheet(str(self._out)))

    @property
    def report(self) -> Path:
        """The report that a run writes."""
        return self._out / REPORT

    def _progress(self, title: str, done: int, total: int) -> None:
        if self.cancelled:
            raise Cancelled
        self.state = title, done, total

    def _make_out(self) -> None:
        """Make the folder for the results. It is a temporary one if the drive is read-only."""
        try:
            self._out.mkdir(exist_ok=True)
        except OSError:
            self._out = Path(tempfile.mkdtemp(prefix="roughness-"))

    def __call__(self) -> Experiment:
        """Compare the samples, write the report, and return the result."""
        from ...measuring.experiment.find import files_in
        from ...measuring.experiment.folder import Request
        from ..comparison import Comparison
        from ..workers import Workers

        files_in(os.fspath(self.folder))  # A folder without files gets its error, and nothing else.
        self._make_out()
        options = comparison_options(self.options)
        comparison = Comparison(
            Request(folder=str(self.folder), out=str(self._out), options=options)
        )
        # Processes must not be forked from a window.
        with Workers(jobs=1, progress=self._progress) as workers:
            comparison.measure(workers)
            comparison.write(workers)
        return comparison.experiment
