"""A small window that follows a folder's job, and can cancel it."""

from __future__ import annotations

import tkinter
from tkinter import ttk

from .folder import FolderJob

_POLL_MS = 100


class ProgressWindow(tkinter.Toplevel):
    """A progress bar with a Cancel button.

    The window stays open until its owner destroys it, because Cancel takes effect only after the
    current scan has been measured.
    """

    def __init__(self, parent: tkinter.Tk, title: str, job: FolderJob) -> None:
        super().__init__(parent)
        self._job = job
        self.title(title)
        self.transient(parent)
        self.resizable(False, False)
        self.geometry(f"+{parent.winfo_rootx() + 200}+{parent.winfo_rooty() + 200}")
        frame = ttk.Frame(self, padding=12)
        frame.pack()
        self.label, self.bar = ttk.Label(frame), ttk.Progressbar(frame, length="3.5i")
        self.button = ttk.Button(frame, text="Cancel", command=self.cancel)
        self.label.pack(anchor="w")
        self.bar.pack(pady=8)
        self.button.pack(anchor="e")
        self.button.focus_set()
        self.protocol("WM_DELETE_WINDOW", self.cancel)
        self.bind("<Escape>", lambda _: self.cancel())
        self._update_progress()

    def _update_progress(self) -> None:
        title, done, total = self._job.state
        text = "Stopping..." if self._job.cancelled else f"{title}: {done + 1} of {total}"
        self.label.configure(text=text)
        self.bar.configure(value=100 * done / total)
        self._timer = self.after(_POLL_MS, self._update_progress)

    def cancel(self) -> None:
        """Ask the job to stop."""
        self._job.cancelled = True
        self.button.state(["disabled"])

    def destroy(self) -> None:
        self._job.cancelled = True
        self.after_cancel(self._timer)
        super().destroy()
