"""Open the window, and run it until it is closed."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from ...files.locations import user_folder
from . import jobs, settings
from .toolkit import new_root


def run(path: Path | None, read: Callable[[Path], jobs.Document] = jobs.open_file) -> None:
    """Show the window until it is closed. If there is a path, open it with `read`."""
    # One file's matrices are too small for threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    root = new_root()
    from .main_window import MainWindow

    store = user_folder() / settings.NAME
    window = MainWindow(root, settings.load(store))
    if path is not None:
        window.open(path, read)
    root.deiconify()
    try:
        root.mainloop()
    finally:
        settings.save(store, window.settings)
        root.withdraw()
        root.update_idletasks()
        window.worker.stop()
        root.destroy()
