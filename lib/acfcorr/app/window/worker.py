"""Do slow work in a background thread, and hand each outcome back to the window."""

from __future__ import annotations

import tkinter
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
_POLL_MS = 20


class Worker:
    """Runs jobs one after another in a background thread.

    There is only one thread, because two could not share a scan's cached sums or matplotlib's
    settings. A job replaces the last one of the same name, whose outcome is then never delivered.
    Jobs must not touch Tk; `done` and `failed` run in Tk's thread.
    """

    def __init__(self, widget: tkinter.Misc, on_change: Callable[[], None]) -> None:
        self._widget, self._on_change = widget, on_change
        self._thread = ThreadPoolExecutor(1)
        self._jobs: dict[Hashable, tuple[Future[Any], Callable[..., None], Callable[..., None]]]
        self._jobs = {}
        self._timer = widget.after(_POLL_MS, self._poll)

    def __contains__(self, name: Hashable) -> bool:
        return name in self._jobs

    def __len__(self) -> int:
        return len(self._jobs)

    def submit(
        self,
        name: Hashable,
        job: Callable[[], T],
        done: Callable[[T], None],
        failed: Callable[[BaseException], None],
    ) -> None:
        """Queue a job. `done` is later called with its result, or `failed` with its error."""
        self.drop(name)
        self._jobs[name] = self._thread.submit(job), done, failed
        self._on_change()

    def drop(self, name: Hashable) -> None:
        """Cancel a job. If it has already started, it finishes, but its outcome is ignored."""
        if name in self._jobs:
            self._jobs.pop(name)[0].cancel()

    def _poll(self) -> None:
        self._timer = self._widget.after(_POLL_MS, self._poll)
        name = next((name for name, job in self._jobs.items() if job[0].done()), None)
        if name is not None:
            future, done, failed = self._jobs.pop(name)
            if error := future.exception():
                failed(error)
            else:
                done(future.result())
            self._on_change()

    def stop(self) -> None:
        """Drop the waiting jobs, and wait for the one that is running."""
        self._widget.after_cancel(self._timer)
        self._thread.shutdown(cancel_futures=True)
