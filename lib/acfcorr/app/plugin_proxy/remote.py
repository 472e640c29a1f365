"""Open a scratch .gwy file in the running Gwyddion, and remove it afterwards."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ...files.locations import find_gwyddion

# The request returns before Gwyddion has read the file, and nothing tells when it has.
_READING_TIME = 8.0
_QUIET = subprocess.DEVNULL


def _ask(*arguments: str) -> bool:
    """Whether a running Gwyddion answered. One that is slow to answer is there, but busy."""
    command = [find_gwyddion() or "gwyddion", *arguments]
    try:
        done = subprocess.run(command, stdout=_QUIET, stderr=_QUIET, timeout=_READING_TIME)
    except subprocess.TimeoutExpired:
        return True
    except OSError:
        return False
    return done.returncode == 0


def is_reachable() -> bool:
    """Whether there is a Gwyddion window that can be asked to open a file."""
    return _ask("--remote-query")


def open_later(content: bytes, dump: Path) -> None:
    """Leave the file to a detached helper, as Gwyddion waits until its plug-in has exited."""
    result = Path(tempfile.mkdtemp(prefix="acfcorr-"), "Roughness.gwy")
    result.write_bytes(content)
    subprocess.Popen(
        [sys.executable, "-m", __name__, str(result), str(dump.absolute())],
        cwd=result.anchor,
        stdin=_QUIET,
        stdout=_QUIET,
        stderr=_QUIET,
        start_new_session=True,
    )


def _deliver(result: Path, dump: Path) -> None:
    written = result.stat().st_mtime_ns
    # Gwyddion deletes the dump as soon as it is responsive again.
    deadline = time.monotonic() + 2
    while dump.exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    if _ask("--remote-existing", str(result)):
        time.sleep(_READING_TIME)
    # The file stays only if the user has saved over it.
    if result.stat().st_mtime_ns == written:
        result.unlink()
        result.parent.rmdir()


if __name__ == "__main__":
    _deliver(Path(sys.argv[1]), Path(sys.argv[2]))
