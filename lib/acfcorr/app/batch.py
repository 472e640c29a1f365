"""Measure many files in parallel."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..core.options import DEFAULTS, Options
from ..files.defaults import TIMEOUT
from ..files.reading import read_channels
from ..files.scale import Scale
from ..files.text_reader import Columns
from ..measuring.channel import Channel, is_all
from ..measuring.driver import Driver
from ..measuring.paths import expand
from ..measuring.samples import FOLDER, Samples, samples_of
from ..report.measurement import Measurement
from ..report.text import to_text
from .workers import Workers

Measured = tuple[Measurement, Channel | None]
PathLike = str | os.PathLike[str]


@dataclass
class Batch:
    """A batch whose finished rows, in `measured`, outlive an interruption."""

    paths: Sequence[str]
    options: Options
    channel: int | str | None = None
    scale: Scale = field(default_factory=Scale)
    timeout: float = TIMEOUT
    pool: bool = False
    columns: Columns = None
    samples: Samples | None = None
    follow_advice: bool = False

    def __post_init__(self) -> None:
        sources = [(to_text(path), self.reader(path)) for path in self.paths]
        self._driver = Driver(
            sources, self.options, self.channel, self.pool, self.samples, self.follow_advice
        )

    def reader(self, file: str) -> Callable[[], list[Channel]]:
        """A function that reads one of the files, by its row's name. It can be sent to a worker."""
        path = file if file in self.paths else next(p for p in self.paths if to_text(p) == file)
        return partial(read_channels, path, self.scale, self.timeout, self.columns)

    @property
    def measured(self) -> list[Measured]:
        """The rows so far in order, each with its channel where that was kept."""
        return self._driver.measured

    def run(self, workers: Workers, keep: int = 0) -> None:
        """Measure the files, and keep the channels of the first `keep`."""
        self._driver.run(workers.each, keep)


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
    """Measure files, folders and wildcards; return a row for each file and channel, in order.

    channel   A number, a title or "all". None means each file's first height channel.
    pool      Whether to add the pooled result as the last row.
    executor  Any `concurrent.futures` executor, which is left running. By default, all cores.
    scale     Step and units for files that have none.
    columns   The columns of a table to use, by number (from 1) or heading.
    recursive Whether to search subfolders.
    group     "folder", or a regular expression for the files' names: what makes a sample. Each ends
              in a pooled row with `ratios` to the `reference`, by default the first.
    trend     Whether to end with a row whose `laws` are the power laws of sigma and T.
    follow_advice  Whether to measure again as advised. A row's `applied_advice` says what changed.
    options   degree, method, model, direction, threshold, cutoff (in metres), masking, outliers,
              and spectrum, areal and band, which give a row those attributes. A band is "auto",
              the longest wavelength in metres, or (shortest, longest). tip_radius is in metres, and
              retrace is True or the number of the other direction's channel.

    A row has `file`, `channel`, and either `result` (a Roughness in base units) or `error`.
    """
    listed = [files] if isinstance(files, str | os.PathLike) else files
    paths = expand([os.fspath(file) for file in listed], recursive or group == FOLDER)
    samples = samples_of(paths, group, reference, trend, is_all(channel))
    chosen = DEFAULTS.replace(**options)
    reading = channel, scale or Scale(), timeout, pool, columns
    batch = Batch(paths, chosen, *reading, samples, follow_advice)
    with Workers(executor, progress=progress) as workers:
        batch.run(workers)
    return [row for row, _ in batch.measured]
