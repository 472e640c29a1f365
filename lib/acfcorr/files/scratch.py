"""A folder for temporary files."""

from __future__ import annotations

import contextlib
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

# The seconds to wait before each try to remove the folder. Under Wine, the console host keeps the
# converter's output open for a moment.
_WAITS = (0, 0.05, 0.15, 0.4)


def _remove(folder: str) -> None:
    for wait in _WAITS:
        time.sleep(wait)
        with contextlib.suppress(OSError):
            shutil.rmtree(folder)
            return


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder, and remove it when the `with` block ends.

    A failure to remove it is no error: on Windows, a virus scanner may hold a new file open.
    """
    folder = tempfile.mkdtemp(prefix="acfcorr-")
    try:
        yield Path(folder).absolute()
    finally:
        _remove(folder)
