"""Run a function for many arguments: in parallel, with progress, and cleanly after a failure."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from multiprocessing import active_children, parent_process
from typing import Any, TypeVar

from tqdm import tqdm

from ..core.errors import AcfError
from ..core.numerics.fourier import cores
from ..files.programs import scratch_folder
from ..measuring.errors import WorkerLost, reason
from ..measuring.stopping import Stopped, cleaning_up_on_signals, never_cancelled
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
    """The state of one of our own worker processes. Ctrl-C stops its work without a traceback."""

    busy = stopped = False

    @classmethod
    def start(cls, scratch: str | None) -> None:
        signal.signal(signal.SIGINT, cls._interrupt)
        for name in {"SIGTERM", "SIGHUP"} & set(dir(signal)):
            if callable(signal.getsignal(getattr(signal, name))):
                signal.signal(getattr(signal, name), signal.SIG_DFL)
        # The parent removes this folder, and so whatever a killed worker has left in it.
        tempfile.tempdir = scratch
        threading.Thread(target=cls._end_with_parent, args=(scratch,), daemon=True).start()
        silence_libraries()
        # Once a large block has been freed, glibc keeps smaller ones for reuse. Otherwise every
        # array of a scan's size gets fresh pages from the system, which takes a tenth of the time.
        bytes(_LARGE_BLOCK)

    @staticmethod
    def _end_with_parent(scratch: str | None) -> None:
        if parent := parent_process():
            parent.join()
            shutil.rmtree(scratch or "", ignore_errors=True)
            os._exit(1)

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
    """A pool of `count` worker processes, whose work stops when the block is left early."""
    others = set(active_children())
    count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
    with contextlib.ExitStack() as stack:
        try:
            scratch = str(stack.enter_context(scratch_folder()))
        except OSError:
            scratch = None
        pool = ProcessPoolExecutor(count, initializer=_Worker.start, initargs=(scratch,))
        stack.enter_context(pool)
        try:
            yield pool
        except BaseException:
            # A terminal signals the workers too, but `kill` does not.
            for worker in set(active_children()) - others:
                with contextlib.suppress(OSError):
                    os.kill(worker.pid or os.getpid(), signal.SIGINT)
            raise


def _raise_failure(_: object, error: Exception) -> Any:
    raise AcfError(f"a figure cannot be made: {reason(error)}")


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
        self._own_pool, self._n_workers = contextlib.ExitStack(), 0
        self._state = "", 0, 1
        self._keep_finished_results: Callable[[], None] = lambda: None

    def __enter__(self) -> Workers:
        self.enter_context(cleaning_up_on_signals())
        self.enter_context(self._own_pool)
        self.callback(lambda: self._keep_finished_results())
        return self

    @property
    def checkpoint(self) -> Callable[[], None]:
        """A function that a long task calls between its scans, so that `progress` can stop it."""
        is_here = self._executor is None and self._jobs == 1
        return self._report if is_here and callable(self._progress) else never_cancelled

    def _report(self) -> None:
        if callable(self._progress):
            self._progress(*self._state)

    def each(
        self,
        function: Callable[..., T],
        tasks: Mapping[Key, tuple[Any, ...]],
        title: str,
        failed: Callable[[Key, Exception], T] = _raise_failure,
    ) -> dict[Key, T]:
        """Call `function` with each tuple of arguments in `tasks`; return the results by key.

        If a task lacks memory or ends its worker, `failed(key, error)` supplies its result. `title`
        labels the progress. An interruption raises Stopped, which holds the results so far.
        """
        done: dict[Key, T] = {}
        try:
            self._finish(self._run(function, tasks, done, failed), len(tasks), title)
        except KeyboardInterrupt as interruption:
            self._stop(interruption)
            raise Stopped(done) from None
        return done

    def _stop(self, interruption: KeyboardInterrupt) -> None:
        """End our own workers, and keep what they had finished."""
        if self._n_workers:
            self._own_pool.__exit__(type(interruption), interruption, None)
            self._executor, self._n_workers = None, 0
        self._keep_finished_results()

    def _finish(self, finished: Iterator[None], total: int, title: str) -> None:
        """Wait for a `total` number of tasks, and show the progress."""
        count = min(self._jobs, total)
        if self._executor is None and count > 1:
            self._start_workers(count)
        # tqdm's disable=None shows the bar on a terminal only.
        hidden = None if self._progress and not callable(self._progress) and total > 1 else True
        tqdm.monitor_interval = 0  # Its thread would make forking the workers unsafe.
        with tqdm(desc=title, total=total, leave=False, disable=hidden) as bar:
            for number in range(total):
                self._state = title, number, total
                self._report()
                next(finished)
                bar.update()

    def _start_workers(self, count: int) -> Executor:
        """Start our own workers, in place of any that have failed."""
        self._own_pool.close()
        self._executor, self._n_workers = self._own_pool.enter_context(_processes(count)), count
        return self._executor

    def _replace_workers(self) -> bool:
        """Start new workers after one has died. Return whether they work."""
        try:
            self._start_workers(self._n_workers or self._jobs).submit(int).result()
        except (BrokenExecutor, OSError):
            return False
        return True

    def _submit(self, function: Callable[..., T], arguments: tuple[Any, ...]) -> Future[T]:
        """Start a task. If the workers have failed already, the Future holds that error."""
        assert self._executor is not None
        try:
            return self._executor.submit(_run_interruptibly, function, *arguments)
        except (BrokenExecutor, OSError) as error:
            future: Future[T] = Future()
            future.set_exception(BrokenExecutor(error))
            return future

    def _run(
        self,
        function: Callable[..., T],
        tasks: Mapping[Key, tuple[Any, ...]],
        done: dict[Key, T],
        failed: Callable[[Key, Exception], T],
    ) -> Iterator[None]:
        """Run the tasks and put their results into `done`. Yields once as each task ends."""
        if self._executor is None:
            for key, arguments in tasks.items():
                try:
                    done[key] = function(*arguments)
                except MemoryError:
                    done[key] = failed(key, MemoryError())
                yield
            return
        waiting, can_work = deque(tasks), True
        while waiting and can_work:
            # A worker that dies takes the tasks of all others with it. Each of those is tried
            # again alone, so that only one that ends its worker once more is lost.
            suspects = yield from self._until_broken(function, tasks, waiting, done, failed)
            can_work = not suspects or self._replace_workers()
            for key in suspects:
                if not can_work or (
                    yield from self._until_broken(function, tasks, deque([key]), done, failed)
                ):
                    done[key] = failed(key, WorkerLost())
                    can_work = can_work and self._replace_workers()
                    yield
        for key in waiting:
            done[key] = failed(key, WorkerLost())
            yield

    def _until_broken(
        self,
        function: Callable[..., T],
        tasks: Mapping[Key, tuple[Any, ...]],
        waiting: deque[Key],
        done: dict[Key, T],
        failed: Callable[[Key, Exception], T],
    ) -> Generator[None, None, list[Key]]:
        """Run the `waiting` tasks until a worker dies. Return those that were under way then."""
        running: dict[Future[T], Key] = {}
        suspects: list[Key] = []

        def keep_finished_results() -> None:
            for future, key in running.items():
                if not future.cancel() and future.done() and future.exception() is None:
                    done[key] = future.result()

        self._keep_finished_results = keep_finished_results
        most_running = 2 * self._n_workers or len(tasks)
        while running or (waiting and not suspects):
            while waiting and not suspects and len(running) < most_running:
                key = waiting.popleft()
                running[self._submit(function, tasks[key])] = key
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                key = running[future]
                try:
                    done[key] = future.result()
                except BrokenExecutor:
                    suspects.append(running.pop(future))
                    continue
                except Exception as error:
                    done[key] = failed(key, error)
                del running[future]
                yield
        return suspects
