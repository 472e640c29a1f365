"""Open the window, and run it until it is closed."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from ...files.locations import user_folder
from ...measuring.stopping import cleaning_up_on_signals
from . import jobs, settings
from .toolkit import new_root


@cleaning_up_on_signals()
def run(path: Path | None, read: Callable[[Path], jobs.Document] = jobs.open_file) -> None:
    """Show the window until it is closed. A file is opened with `read`, and a folder compared."""
    # One file's matrices are too small for threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    root = new_root()
    from .main_window import MainWindow

    store = user_folder() / settings.NAME
    window = MainWindow(root, settings.load(store))
    if path is not None and not path.is_dir():
        window.open(path, read)
    root.deiconify()
    if path is not None and path.is_dir():
        root.after_idle(window.compare_folder, path.absolute())
    try:
        root.mainloop()
    finally:
        if window.progress is not None:
            window.progress.cancel()
        settings.save(store, window.settings)
        root.withdraw()
        root.update_idletasks()
        window.worker.stop()
        root.destroy()
