"""Measure many files in parallel, and compare the samples in a folder."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..common.text import to_text
from ..core.options import DEFAULTS, Options
from ..experiment.design import Design, design_of_group
from ..experiment.groups import compare_groups
from ..experiment.guess import FOLDER
from ..experiment.records import Experiment
from ..experiment.settings import Request, asked_of
from ..files.limits import TIMEOUT
from ..files.reading import read_channels
from ..files.text_reader import Columns
from ..importing.channel import Channel
from ..measuring.batch import Outcome, run_batch
from ..measuring.paths import expand
from ..measuring.rows import Measurement
from ..measuring.scale import Scale
from ..measuring.survey import Source
from .workers import Workers

Measured = tuple[Measurement, Channel | None]
PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Batch:
    """Some files, and how to read and measure them."""

    paths: Sequence[str]
    options: Options
    channel: int | str | None = None
    scale: Scale = field(default_factory=Scale)
    timeout: float = TIMEOUT
    pool: bool = False
    columns: Columns = None
    design: Design | None = None
    follow_advice: bool = False

    def reader(self, file: str) -> Callable[[], list[Channel]]:
        """A function that reads one of the files, by its row's name. It can be sent to a worker."""
        path = file if file in self.paths else next(p for p in self.paths if to_text(p) == file)
        return partial(read_channels, path, self.scale, self.timeout, self.columns)

    def run(self, workers: Workers, keep: int = 0, illustrated: bool = False) -> Outcome:
        """Measure the files, and keep the channels of the first `keep`.

        If the batch is `illustrated`, the scans of its samples get the pictures for a report.
        """
        sources = [
            Source(
                file=to_text(path),
                read=self.reader(path),
                channel=self.channel,
                is_kept=place < keep,
            )
            for place, path in enumerate(self.paths)
        ]
        if self.design is None:
            return run_batch(sources, self.options, workers, self.pool, self.follow_advice)
        illustrate = None
        if illustrated:
            from .html.sketches import heights_sketch

            illustrate = heights_sketch
        return compare_groups(
            sources, self.design, self.options, workers, self.follow_advice, illustrate
        )


def measure_files(
    files: PathLike | Iterable[PathLike],
    channel: int | str | None = None,
    pool: bool = False,
    *,
    executor: Executor | None = None,
    scale: Scale | None = None,
    timeout: float = TIMEOUT,
    progress: bool = False,
    columns: Columns = None,
    recursive: bool = False,
    group: str | None = None,
    reference: str | None = None,
    trend: bool = False,
    follow_advice: bool = False,
    **options: Any,
) -> list[Measurement]:
    """Measure the roughness in many files, in parallel, corrected for line levelling.

    Parameters
    ----------
    files : path or list of paths
        Files, folders and wildcards.
    channel : int or str, optional
        A channel's number or title, or "all". By default, each file's first height channel.
    pool : bool, optional
        Whether to add the pooled result of all scans as the last row.
    executor : concurrent.futures.Executor, optional
        It does the work, and is left running. By default a process is started for each core.
    scale : Scale, optional
        The step and the units, for files that have none.
    timeout : float, optional
        The seconds that a converter gets for one file.
    progress : bool, optional
        Whether to show a progress bar on a terminal.
    columns : list of int or str, optional
        The columns of a table to use, by number (from 1) or by heading.
    recursive : bool, optional
        Whether to search subfolders.
    group : str, optional
        What makes a sample: "folder", or a regular expression for the files' names. Each sample
        ends in a pooled row, with its `ratios` to the reference.
    reference : str, optional
        The name of the sample to compare with. By default it is the first.
    trend : bool, optional
        Whether to end with a row whose `laws` are power laws of sigma and T, against the numbers in
        the samples' names.
    follow_advice : bool, optional
        Whether to measure again as advised. A row's `applied_advice` says what was changed.
    **options
        `degree`, `method`, `model`, `direction`, `threshold`, `cutoff`, `outliers` and
        `tip_radius`, as in `acfcorr.estimate`, with lengths in metres. `masking` is "exclude",
        "include" or
        "ignore". `retrace` is True, or the number of that direction's channel. `shape`, `spectrum`
        and `areal` are True for those results. `band` is "auto", the longest wavelength, or
        (shortest, longest).

    Returns
    -------
    list of Measurement
        A row for each file and channel, in order. A row has `file`, `channel`, and either an
        `error` or a `result`, which is a Roughness in metres. Print a row for its report.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> import numpy as np
    >>> from acfcorr.app.batch import measure_files
    >>> from acfcorr.core.simulate import example_surface
    >>> from acfcorr.files.scale import Scale
    >>> np.save("scan.npy", example_surface())
    >>> (row,) = measure_files("scan.npy", scale=Scale(10, "nm", "nm"))
    >>> print("%.0e %s" % (row.result.sigma, row.height_unit))
    2e-09 m
    """
    listed = [files] if isinstance(files, str | os.PathLike) else files
    paths = expand([os.fspath(file) for file in listed], recursive or group == FOLDER)
    design = design_of_group(paths, group, reference, trend, channel)
    chosen = DEFAULTS.replace(**options)
    reading = channel, scale or Scale(), timeout, pool, columns
    batch = Batch(paths, chosen, *reading, design, follow_advice)
    with Workers(executor, progress=progress) as workers:
        outcome = batch.run(workers)
    if not outcome.is_complete:
        raise KeyboardInterrupt
    return outcome.rows


def compare(
    folder: PathLike,
    out: PathLike | None = None,
    sheet: PathLike | None = None,
    group: str | None = None,
    reference: str | None = None,
    trend: bool = False,
    *,
    channel: int | str | None = None,
    executor: Executor | None = None,
    scale: Scale | None = None,
    timeout: float = TIMEOUT,
    progress: bool = False,
    columns: Columns = None,
    remember: bool = False,
    add_new: bool = False,
    **options: Any,
) -> Experiment:
    """Compare the roughness of the samples in a folder, and write a report with its figures.

    The first run guesses the samples, and writes that guess as samples.csv. Correct that sheet in a
    spreadsheet, and run again. One levelling degree, one band and one treatment of outliers are
    chosen for all scans.

    Parameters
    ----------
    folder : path
        The folder with the scans. Its subfolders are searched too.
    out : path, optional
        The folder for the results. By default it is "roughness" in `folder`.
    sheet : path, optional
        A sheet to use in place of the samples.csv in `out`. It may be an .xlsx workbook.
    group : str, optional
        How the first sheet finds the samples: "folder", or a regular expression for the files'
        names. By default it guesses.
    reference : str, optional
        The name of the sample to compare with. By default it is the one that is named as a control,
        or else the first.
    trend : bool, optional
        Whether a trend is required. Without it, one is fitted where the numbers are clear.
    channel, executor, scale, timeout, progress, columns
        As in `measure_files`.
    remember : bool, optional
        Whether to store this run's options as settings.ini in `out`. Later runs start from that
        file, and an argument wins over it.
    add_new : bool, optional
        Whether to add a guessed row to the sheet for each file that it lacks.
    **options
        As in `measure_files`. They override the choice. The defaults here are degree="auto",
        outliers="exclude", band="auto" and shape=True.

    Returns
    -------
    Experiment
        The list of rows that `measure_files` gives with `group`. Print it for the findings. Its
        `samples` are the pooled rows, each with its `ratios` to the reference.

    Raises
    ------
    AcfError
        If the folder has no scans, a row or a setting is wrong, or a result cannot be written.

    References
    ----------
    D. Necas, "Self-consistent autocorrelation for finite-area bias correction in roughness
    measurement", Eng. Res. Express 6 (2024) 025560, doi:10.1088/2631-8695/ad5302.

    Examples
    --------
    >>> from acfcorr.app.batch import compare
    >>> from acfcorr.app.command_line.demo import write_experiment
    >>> write_experiment("two films", thicknesses=(10, 80), places=2)
    >>> experiment = compare("two films")
    >>> print(experiment.samples[1].group, experiment.samples[1].ratios["sigma"].finding)
    80nm higher
    """
    from .comparison import measured_folder, opened_folder, written

    options |= {"group": group, "reference": reference, "trend": trend, "channel": channel}
    options |= {"sheet": sheet and os.fspath(sheet), "scale": scale, "columns": columns}
    request = Request(
        folder=os.fspath(folder),
        out=None if out is None else os.fspath(out),
        asked=asked_of(options),
        remember=remember,
        add_new=add_new,
    )
    opened = opened_folder(request, timeout)
    with Workers(executor, progress=progress) as workers:
        experiment = measured_folder(opened, workers)
        if not experiment.is_complete:
            raise KeyboardInterrupt
        return written(opened, experiment, workers)
