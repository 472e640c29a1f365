"""Start a Python that outlives the plug-in, as Gwyddion waits until its plug-in has exited."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

QUIET = subprocess.DEVNULL


def start(module: str, *arguments: str) -> None:
    """Start a module in a new process, which ignores PYTHONPATH if this Python ignores it."""
    flags = ["-E"] * bool(sys.flags.ignore_environment)
    subprocess.Popen(
        [sys.executable, *flags, "-m", module, *arguments],
        # Python would import from the current folder.
        cwd=Path(sys.executable).parent,
        stdin=QUIET,
        stdout=QUIET,
        stderr=QUIET,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
