"""Measure a folder, and write one HTML report of it. Nothing here touches Tk."""

from __future__ import annotations

import itertools
import os
import tempfile
import webbrowser
from pathlib import Path

from ...core.errors import AcfError
from ...core.options import Options
from ...measuring.paths import expand, write_atomically
from ...measuring.samples import FOLDER, Samples, positions_of

_STEM = "roughness-report"


class Cancelled(Exception):
    """The user has pressed Cancel."""


class FolderJob:
    """A job that measures a folder when it is called.

    Another thread may read `state`, which is (title, tasks done, total tasks), and may set
    `cancelled` to stop the job.
    """

    def __init__(self, folder: Path, options: Options) -> None:
        self._folder, self._options = folder, options
        self.state, self.cancelled = ("Measuring", 0, 1), False

    def _progress(self, title: str, done: int, total: int) -> None:
        if self.cancelled:
            raise Cancelled
        self.state = title, done, total

    def _free_name(self) -> Path:
        """A path for the report in the measured folder, which no earlier report has."""
        names = (f"{_STEM}{f'-{n}' * (n > 1)}.html" for n in itertools.count(1))
        return next(path for name in names if not os.path.lexists(path := self._folder / name))

    def __call__(self) -> Path:
        """Write the report, open it in the browser, and return its path.

        If the files are in several folders, each folder is one sample.
        """
        from ...core.samples.trend import FEWEST_SAMPLES
        from ..batch import Batch
        from ..html.page import page_of
        from ..workers import Workers

        paths = expand([str(self._folder)], recursive=True)
        if paths == [str(self._folder)]:
            raise AcfError("the folder holds no files to measure")
        samples = Samples(paths, FOLDER)
        numbers = {number for number in positions_of(samples.names)[0].values() if number > 0}
        samples.trend = len(numbers) >= FEWEST_SAMPLES
        batch = Batch(paths, self._options, samples=samples if len(samples.names) > 1 else None)
        # Processes must not be forked from a window.
        with Workers(jobs=1, progress=self._progress) as workers:
            batch.run(workers)
            page = page_of(batch, workers)
        try:
            write_atomically(str(path := self._free_name()), page)
        except AcfError:
            write_atomically(str(path := Path(tempfile.mkdtemp(), f"{_STEM}.html")), page)
        webbrowser.open(path.as_uri())
        return path
