"""Run a function for many arguments: in parallel, with progress, and cleanly after Ctrl-C."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from multiprocessing import active_children
from typing import Any, TypeVar

from tqdm import tqdm

from ..core.errors import AcfError
from ..core.numerics.parallel import cores
from ..report.text import to_text
from .quiet import silence_libraries

Key = TypeVar("Key")
T = TypeVar("T")
# A function that is called with a title, the number of finished tasks and the total number. It may
# raise an exception to stop the work.
Progress = Callable[[str, int, int], None]
# The most processes that a pool can wait for on Windows.
_MOST_ON_WINDOWS = 61
_LARGE_BLOCK = 30 << 20


class _Worker:
    """Handles Ctrl-C in our own worker processes: the work stops without a traceback."""

    busy = stopped = False

    @classmethod
    def start(cls) -> None:
        signal.signal(signal.SIGINT, cls._interrupt)
        silence_libraries()
        # Once a large block has been freed, glibc keeps smaller ones for reuse. Otherwise every
        # array of a scan's size gets fresh pages from the system, which takes a tenth of the time.
        bytes(_LARGE_BLOCK)

    @classmethod
    def _interrupt(cls, *_: object) -> None:
        first, cls.stopped = not cls.stopped, True
        if cls.busy and first:
            raise KeyboardInterrupt


def _run_interruptibly(function: Callable[..., T], *arguments: Any) -> T:
    """Run one task so that Ctrl-C can stop it. After Ctrl-C, a worker starts no more tasks."""
    _Worker.busy = True
    try:
        if _Worker.stopped:
            raise KeyboardInterrupt
        return function(*arguments)
    finally:
        _Worker.busy = False


@contextlib.contextmanager
def _processes(count: int) -> Iterator[Executor]:
    """A pool of `count` worker processes, to which Ctrl-C is passed on."""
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


def _raise_failure(_: object, cause: str) -> Any:
    raise AcfError(cause)


class Workers(contextlib.ExitStack):
    """A context manager that runs tasks in parallel.

    The tasks run on `executor` if one is given. Otherwise they run on up to `jobs` processes, which
    start when they are first needed and end with the context. `progress` is either a function to
    call (see `Progress`), or whether to show a progress bar on a terminal.
    """

    def __init__(
        self,
        executor: Executor | None = None,
        jobs: int | None = None,
        progress: bool | Progress = False,
    ) -> None:
        super().__init__()
        self._executor, self._jobs, self._progress = executor, jobs or cores(), progress

    def each(
        self,
        function: Callable[..., T],
        tasks: Mapping[Key, tuple[Any, ...]],
        title: str,
        done: dict[Key, T] | None = None,
        failed: Callable[[Key, str], T] = _raise_failure,
    ) -> dict[Key, T]:
        """Call `function` with each tuple of arguments in `tasks`; return the results by key.

        The results go into `done` if it is given, so that the caller still has them after an
        interruption. If a worker fails, `failed(key, cause)` supplies that task's result. `title`
        labels the progress.
        """
        done, count = {} if done is None else done, min(self._jobs, len(tasks))
        if self._executor is None and count > 1:
            self._executor = self.enter_context(_processes(count))
        # tqdm's disable=None shows the bar on a terminal only.
        hidden = (
            None if self._progress and not callable(self._progress) and len(tasks) > 1 else True
        )
        tqdm.monitor_interval = 0  # Its thread would make forking the workers unsafe.
        finished = self._run(function, tasks, done, failed)
        with tqdm(desc=title, total=len(tasks), leave=False, disable=hidden) as bar:
            for number in range(len(tasks)):
                if callable(self._progress):
                    self._progress(title, number, len(tasks))
                next(finished)
                bar.update()
        return done

    def _run(
        self,
        function: Callable[..., T],
        tasks: Mapping[Key, tuple[Any, ...]],
        done: dict[Key, T],
        failed: Callable[[Key, str], T],
    ) -> Iterator[None]:
        """Run the tasks and put their results into `done`. Yields once as each task ends."""
        if self._executor is None:
            for key, arguments in tasks.items():
                done[key] = function(*arguments)
                yield
            return
        futures: dict[Future[T], Key] = {}

        def keep_finished_results() -> None:
            for future, key in futures.items():
                if not future.cancel() and future.done() and future.exception() is None:
                    done[key] = future.result()

        self.callback(keep_finished_results)
        for key, arguments in tasks.items():
            futures[self._executor.submit(_run_interruptibly, function, *arguments)] = key
        for future in as_completed(list(futures)):
            try:
                done[futures[future]] = future.result()
            except Exception as error:
                cause = f"its worker failed, perhaps for lack of memory ({to_text(error)})"
                done[futures[future]] = failed(futures[future], cause)
            del futures[future]
            yield
