"""Open the window, and run it until it is closed."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ...files.locations import user_folder
from ...measuring.stopping import cleaning_up_on_signals
from . import jobs, settings
from .toolkit import new_root

if TYPE_CHECKING:
    import tkinter

    from .worker import Worker


@cleaning_up_on_signals()
def run(path: Path | None, read: Callable[[Path], jobs.Document] = jobs.open_file) -> None:
    """Show the window until it is closed. A file is opened with `read`, and a folder compared."""
    # One file's matrices are too small for threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    root = new_root()
    if path is not None and path.is_dir():
        _run_folder_window(root, path.absolute())
    else:
        _run_main_window(root, path, read)


def _run_main_window(
    root: tkinter.Tk, path: Path | None, read: Callable[[Path], jobs.Document]
) -> None:
    from .main_window import MainWindow

    store = user_folder() / settings.NAME
    window = MainWindow(root, settings.load(store))
    if path is not None:
        window.open(path, read)
    root.deiconify()
    try:
        root.mainloop()
    finally:
        for folder in window.folders.values():
            folder.cancel()
        settings.save(store, window.settings)
        _end(root, window.worker)


def _run_folder_window(root: tkinter.Tk, folder: Path) -> None:
    from .folder_window import FolderWindow
    from .worker import Worker

    worker = Worker(root, lambda: None)
    window = FolderWindow(root, folder, worker, root.quit)
    root.createcommand("::tk::mac::Quit", window.close)
    root.deiconify()
    try:
        root.mainloop()
    finally:
        window.cancel()
        _end(root, worker)


def _end(root: tkinter.Tk, worker: Worker) -> None:
    """Hide the window at once, and destroy it when the running job has ended."""
    root.withdraw()
    root.update_idletasks()
    worker.stop()
    root.destroy()
