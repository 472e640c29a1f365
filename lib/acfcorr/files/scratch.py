"""A folder for temporary files."""

from __future__ import annotations

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """A failure to remove it is no error: on Windows, a virus scanner may hold a new file open."""
    folder = tempfile.mkdtemp(prefix="acfcorr-")
    try:
        yield Path(folder).absolute()
    finally:
        with contextlib.suppress(OSError):
            shutil.rmtree(folder, ignore_errors=True)
