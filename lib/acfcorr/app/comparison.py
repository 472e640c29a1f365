"""Compare a folder on Python 3: with all readers, in parallel, and with the report and figures."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial

from ..files.defaults import TIMEOUT
from ..files.reading import read_channels
from ..files.scale import Scale
from ..files.text_reader import Columns
from ..files.workbook import cells_of_workbook
from ..measuring.channel import Channel
from ..measuring.experiment.folder import FolderComparison, Request
from ..measuring.experiment.locations import REPORT
from ..report.experiment import Experiment
from ..report.text import to_text
from .html.experiment_page import FIGURE_NAMES, experiment_page, figures_of
from .html.sketches import sketch_of
from .workers import Workers


class Comparison:
    """The comparison of a folder. Making one checks the request, the sheet and the outputs.

    `experiment` holds the rows once `measure` has ended, or has been interrupted.
    """

    def __init__(self, request: Request, timeout: float = TIMEOUT, columns: Columns = None) -> None:
        def reader(path: str, scale: Scale) -> Callable[[], list[Channel]]:
            return partial(read_channels, path, scale, timeout, columns)

        self._folder = FolderComparison(request, reader, cells_of_workbook)
        self._report = os.path.join(self._folder.out, REPORT)
        self._figure_paths = {
            (name, form): os.path.join(self._folder.out, "figures", f"{name}.{form}")
            for name in FIGURE_NAMES
            for form in ("svg", "png", "csv")
        }
        self._folder.check_outputs([self._report, *self._figure_paths.values()])
        self.experiment = Experiment()

    def measure(self, workers: Workers) -> None:
        """Measure and compare the samples."""
        try:
            self._folder.run(workers, sketch_of)
        finally:
            self.experiment = self._folder.experiment()

    def write(self, workers: Workers) -> None:
        """Write the tables, the figures and the report, unless better ones would be replaced."""
        experiment = self.experiment
        if not self._folder.may_write(experiment):
            return
        spectra = {sample: sample.spectrum for sample in experiment.samples if sample.spectrum}
        figures = figures_of(experiment, spectra, workers)
        contents = {
            path: figures[name][form]
            for (name, form), path in self._figure_paths.items()
            if name in figures
        }
        contents[self._report] = experiment_page(experiment, figures)
        self._folder.write(experiment, contents)
        experiment.report = to_text(self._report)
