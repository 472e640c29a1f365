"""The menu entry that opens the window, and the error box that all entries use.

Each window or box runs in a process of its own.
"""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from pathlib import Path

from ..window import jobs, start, toolkit
from . import remote


def open_window(dump: Path) -> None:
    """Open a new window on a copy of the image. Raises AcfError if no window can be opened."""
    toolkit.new_root().destroy()
    handle, copy = tempfile.mkstemp(prefix="acfcorr-", suffix=".dump")
    os.close(handle)
    try:
        shutil.copyfile(dump, copy)
        remote.start(__name__, "image", copy)
    except OSError:
        os.remove(copy)
        raise


def show_error(title: str, text: str) -> None:
    """Open a message box. Raises AcfError if no window can be opened."""
    if sys.platform != "win32":
        toolkit.new_root().destroy()
    remote.start(__name__, "error", title, text)


def _read_and_remove(copy: Path) -> jobs.Document:
    try:
        return jobs.open_dump(copy)
    finally:
        copy.unlink()


if __name__ == "__main__":
    if sys.argv[1] == "error":
        toolkit.show_error(*sys.argv[2:])
    else:
        start.run(Path(sys.argv[2]), _read_and_remove)
