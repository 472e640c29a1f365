"""Open a scratch .gwy file in the running Gwyddion, and remove it afterwards."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ...files.locations import find_gwyddion
from . import detached
from .detached import QUIET

# The request returns before Gwyddion has read the file, and nothing tells when it has.
_READING_TIME = 8.0


def _ask_gwyddion(*arguments: str) -> bool:
    """Whether a running Gwyddion answered. One that is slow to answer is there, but busy."""
    # Without this flag, each run empties the log of the Gwyddion that is running.
    command = [find_gwyddion() or "gwyddion", "--no-log-to-file", *arguments]
    try:
        done = subprocess.run(
            command, stdin=QUIET, stdout=QUIET, stderr=QUIET, timeout=_READING_TIME
        )
    except subprocess.TimeoutExpired:
        return True
    except OSError:
        return False
    return done.returncode == 0


def is_possible() -> bool:
    """Whether there is a Gwyddion to ask. That for macOS has no remote control."""
    return sys.platform != "darwin" and find_gwyddion() is not None


def is_reachable() -> bool:
    """Whether there is a Gwyddion window that can be asked to open a file."""
    return _ask_gwyddion("--remote-query")


def open_later(content: bytes, dump: Path | None = None) -> None:
    """Leave the file to a detached helper. It waits for the plug-in that has `dump` to end."""
    result = Path(tempfile.mkdtemp(prefix="acfcorr-"), "Roughness.gwy")
    result.write_bytes(content)
    detached.start(__name__, str(result), *([str(dump.absolute())] if dump else []))


def _path_for_gwyddion(file: Path) -> str:
    """On Windows it takes its arguments in the code page, which may lack letters of the folder."""
    if sys.platform == "win32" and not str(file).isascii():
        import ctypes

        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(file.parent), short, len(short)):
            file = Path(short.value, file.name)
    return str(file)


def _open_and_remove(result: Path, dump: Path | None = None) -> None:
    written = result.stat().st_mtime_ns
    # Gwyddion deletes the dump as soon as it is responsive again.
    deadline = time.monotonic() + 2
    while dump and dump.exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    if _ask_gwyddion("--remote-existing", _path_for_gwyddion(result)):
        time.sleep(_READING_TIME)
    # The file stays only if the user has saved over it.
    if result.stat().st_mtime_ns == written:
        result.unlink()
        result.parent.rmdir()


if __name__ == "__main__":
    _open_and_remove(*map(Path, sys.argv[1:]))
