"""Do slow work, such as drawing a picture, in a background thread."""

from __future__ import annotations

import tkinter
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from . import jobs

if TYPE_CHECKING:
    from .jobs import Drawing

T = TypeVar("T")
_POLL_MS = 20

_SMALLEST = 50
_LOWEST_DPI = 96.0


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


class Picture(tkinter.Canvas):
    """A canvas that shows one drawing.

    The worker thread renders the drawing, because a large image takes matplotlib a second or more.
    """

    def __init__(
        self, parent: tkinter.Misc, worker: Worker, failed: Callable[[BaseException], None]
    ) -> None:
        super().__init__(parent, width=1, height=1, background="white", highlightthickness=0)
        self._worker, self._failed = worker, failed
        self._drawing: Drawing | None = None
        self.image: tkinter.PhotoImage | None = None
        self.bind("<Configure>", lambda _: self.show(self._drawing))

    def show(self, drawing: Drawing | None) -> None:
        """Replace the drawing, or clear it."""
        self._drawing = drawing
        size = max(self.winfo_width(), _SMALLEST), max(self.winfo_height(), _SMALLEST)
        if drawing is None:
            self._worker.drop(self)
            self._place(None)
        else:
            job = partial(jobs.picture, drawing, *size, max(self.winfo_fpixels("1i"), _LOWEST_DPI))
            self._worker.submit(self, job, self._place, self._fail)

    def _place(self, pixels: bytes | None) -> None:
        self.delete("all")
        self.image = None if pixels is None else tkinter.PhotoImage(master=self, data=pixels)
        if self.image is not None:
            self.create_image(0, 0, image=self.image, anchor="nw")

    def _fail(self, error: BaseException) -> None:
        self.show(None)
        self._failed(error)
