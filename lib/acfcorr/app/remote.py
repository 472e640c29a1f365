"""A detached helper: open a scratch .gwy file in the running Gwyddion, then remove it."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

from ..files.locations import find_gwyddion

# The request returns before Gwyddion has read the file, and nothing tells when it has.
_READING_TIME = 8.0
_LONGEST_WAIT = 30.0


def _deliver(result: Path, dump: Path) -> None:
    gwyddion = find_gwyddion()
    if gwyddion is None or (sys.platform == "linux" and not os.environ.get("DISPLAY")):
        return
    # Gwyddion deletes the dump as soon as it is responsive again.
    deadline = time.monotonic() + _READING_TIME
    while dump.exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    request = subprocess.run([gwyddion, "--remote-existing", str(result)], timeout=_LONGEST_WAIT)
    if request.returncode == 0:
        time.sleep(_READING_TIME)


def main(result: Path, dump: Path) -> None:
    """Open `result` once `dump` is gone. It is kept only if the user has saved over it."""
    written = result.stat().st_mtime_ns
    with contextlib.suppress(OSError, subprocess.TimeoutExpired):
        _deliver(result, dump)
    if result.stat().st_mtime_ns == written:
        result.unlink()
        result.parent.rmdir()


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
