"""Measure many files in parallel."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from dataclasses import dataclass, field
from functools import partial
from multiprocessing import active_children
from typing import Any

from tqdm import tqdm

from ..core.numerics.parallel import cores
from ..core.options import DEFAULTS, Options
from ..files.defaults import TIMEOUT
from ..files.reading import read_channels
from ..files.scale import Scale
from ..files.text_reader import Columns
from ..measuring import measure as measuring
from ..measuring.channel import Channel, is_all
from ..measuring.paths import expand
from ..measuring.together import share_band
from ..report.measurement import Measurement
from ..report.text import to_text

Measured = tuple[Measurement, Channel | None]
PathLike = str | os.PathLike[str]
Reader = Callable[[str], list[Channel]]
# The arguments of _measure_path, by the place of the file.
Tasks = dict[int, tuple[str, Reader, int | str | None, Options, bool]]
# The most processes that a pool can wait for on Windows.
_MOST_ON_WINDOWS = 61


class _Worker:
    """Ctrl-C in one of our own worker processes: drop the work cleanly, without a traceback."""

    busy = stopped = False

    @classmethod
    def start(cls) -> None:
        signal.signal(signal.SIGINT, cls._interrupt)

    @classmethod
    def _interrupt(cls, *_: object) -> None:
        first, cls.stopped = not cls.stopped, True
        if cls.busy and first:
            raise KeyboardInterrupt


def _measure_path(
    path: str, read: Reader, wanted: int | str | None, options: Options, keep: bool
) -> list[Measured]:
    _Worker.busy = True
    try:
        if _Worker.stopped:
            raise KeyboardInterrupt
        return measuring.measure_file(to_text(path), partial(read, path), wanted, options, keep)
    finally:
        _Worker.busy = False


@contextlib.contextmanager
def _processes(count: int) -> Iterator[Executor]:
    others = set(active_children())
    count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
    with ProcessPoolExecutor(count, initializer=_Worker.start) as executor:
        try:
            yield executor
        except KeyboardInterrupt:
            # A terminal signals the workers too, but `kill -INT` does not.
            for worker in set(active_children()) - others:
                with contextlib.suppress(OSError):
                    os.kill(worker.pid or os.getpid(), signal.SIGINT)
            raise


@dataclass
class Batch:
    """A batch whose finished rows, in `measured`, outlive an interruption."""

    options: Options
    channel: int | str | None
    scale: Scale
    timeout: float
    pool: bool
    columns: Columns = None
    _done: dict[int, list[Measured]] = field(default_factory=dict)

    @property
    def read(self) -> Reader:
        """The function that reads a file for this batch. It can be sent to a worker."""
        return partial(read_channels, scale=self.scale, timeout=self.timeout, columns=self.columns)

    @property
    def measured(self) -> list[Measured]:
        """The rows so far in input order, each with its channel where that was kept."""
        return [item for index in sorted(self._done) for item in self._done[index]]

    def run(
        self,
        paths: Sequence[str],
        executor: Executor | None = None,
        jobs: int | None = None,
        keep: int = 0,
        progress: bool = False,
    ) -> None:
        """Measure the files, and keep the channels of the first `keep`."""
        tasks = {
            index: (path, self.read, self.channel, self.options, self.pool or index < keep)
            for index, path in enumerate(paths)
        }
        self._measure(tasks, executor, jobs, progress)
        if self.options.band == "auto":
            again = share_band([[row for row, _ in self._done[index]] for index in tasks])
            tasks = {i: (*tasks[i][:3], options, tasks[i][4]) for i, options in again.items()}
            self._measure(tasks, executor, jobs, progress)
        if self.pool:
            pooled = measuring.pool(self.measured, self.options, is_all(self.channel))
            self._done[len(paths)] = [(row, None) for row in pooled]

    def _measure(
        self, tasks: Tasks, executor: Executor | None, jobs: int | None, progress: bool
    ) -> None:
        count = min(jobs or cores(), len(tasks))
        # tqdm's disable=None shows the bar on a terminal only.
        hidden = None if progress and len(tasks) > 1 else True
        tqdm.monitor_interval = 0  # Its thread would make forking the workers unsafe.
        with tqdm(total=len(tasks), unit="file", leave=False, disable=hidden) as bar:
            if executor is None and count <= 1:
                for index, task in tasks.items():
                    self._done[index] = _measure_path(*task)
                    bar.update()
            else:
                with contextlib.nullcontext(executor) if executor else _processes(count) as running:
                    self._gather(running, tasks, bar)

    def _gather(self, executor: Executor, tasks: Tasks, bar: tqdm[Any]) -> None:
        futures: dict[Future[list[Measured]], int] = {}
        try:
            for index, task in tasks.items():
                futures[executor.submit(_measure_path, *task)] = index
            for future in as_completed(futures):
                index = futures[future]
                try:
                    self._done[index] = future.result()
                except Exception as error:
                    cause = f"its worker failed, perhaps for lack of memory ({to_text(error)})"
                    row = Measurement(to_text(tasks[index][0]), self.options, error=cause)
                    self._done[index] = [(row, None)]
                bar.update()
        except KeyboardInterrupt:
            for future, index in futures.items():
                if not future.cancel() and future.done() and future.exception() is None:
                    self._done[index] = future.result()
            raise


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
    **options: Any,
) -> list[Measurement]:
    """Measure files, folders and wildcards; return a row for each file and channel, in order.

    channel   A number, a title or "all". None means each file's first height channel.
    pool      Whether to add the pooled result as the last row.
    executor  Any `concurrent.futures` executor, which is left running. By default, all cores.
    scale     Step and units for files that have none.
    columns   The columns of a table to use, by number (from 1) or heading.
    recursive Whether to search subfolders.
    options   degree, method, model, direction, threshold, cutoff (in metres), masking, outliers,
              and spectrum, areal and band, which give a row those attributes. A band is "auto",
              the longest wavelength in metres, or (shortest, longest).

    A row has `file`, `channel`, and either `result` (a Roughness in base units) or `error`.
    """
    listed = [files] if isinstance(files, str | os.PathLike) else files
    batch = Batch(DEFAULTS.replace(**options), channel, scale or Scale(), timeout, pool, columns)
    batch.run(expand([os.fspath(file) for file in listed], recursive), executor, progress=progress)
    return [row for row, _ in batch.measured]
