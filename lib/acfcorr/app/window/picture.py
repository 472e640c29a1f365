"""A drawing that fills its place in the window."""

from __future__ import annotations

import tkinter
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from . import jobs
from .worker import Worker

if TYPE_CHECKING:
    from .jobs import Drawing

_SMALLEST = 50
_LOWEST_DPI = 96.0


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
