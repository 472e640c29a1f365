"""Compare a folder on Python 3: with all readers, in parallel, and with the report and figures."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial

from ..experiment.additions import with_new_files_added
from ..experiment.folder import Folder, Readers, compare_folder, open_folder
from ..experiment.listing import REPORT
from ..experiment.outputs import may_write, prepare_outputs, write
from ..experiment.records import Experiment
from ..experiment.settings import Request
from ..files.limits import TIMEOUT
from ..files.reading import read_channels
from ..files.text_reader import Columns
from ..files.workbook import cells_of_workbook, longer_workbook
from ..importing.channel import Channel
from ..measuring.scale import Scale
from .html.experiment_page import FIGURE_NAMES, experiment_page, figures_of
from .html.sketches import heights_sketch
from .workers import Workers

_FIGURE_FILES = {
    os.path.join("figures", f"{name}.{form}"): (name, form)
    for name in FIGURE_NAMES
    for form in ("svg", "png", "csv")
}


def readers(timeout: float = TIMEOUT) -> Readers:
    """Return the readers of Python 3. A converter gets `timeout` seconds for a file."""

    def scan(path: str, scale: Scale, columns: Columns) -> Callable[[], list[Channel]]:
        return partial(read_channels, path, scale, timeout, columns)

    return Readers(scan=scan, workbook=cells_of_workbook, longer_workbook=longer_workbook)


def opened_folder(request: Request, timeout: float = TIMEOUT) -> Folder:
    """Open a folder. Raise an AcfError if its sheet or settings are wrong, or a result is held."""
    folder = open_folder(request, readers(timeout))
    prepare_outputs(folder, [REPORT, *_FIGURE_FILES])
    return folder


def measured_folder(folder: Folder, workers: Workers) -> Experiment:
    """Add any new files that are wanted, and compare the samples."""
    return compare_folder(with_new_files_added(folder, workers), workers, heights_sketch)


def written(folder: Folder, experiment: Experiment, workers: Workers) -> Experiment:
    """Write the tables, the figures and the report, unless better ones would be replaced."""
    if not may_write(folder, experiment):
        return experiment
    spectra = {sample: sample.spectrum for sample in experiment.samples if sample.spectrum}
    figures = figures_of(experiment, spectra, workers)
    contents = {
        file: figures.get(name, {}).get(form) for file, (name, form) in _FIGURE_FILES.items()
    }
    return write(folder, experiment, contents | {REPORT: experiment_page(experiment, figures)})
