"""What acfcorr needs to run in Gwyddion's Flatpak, according to the Flatpak's manifest.

The Flatpak has pygwy on a Python 2.7 with wide characters, but no numpy, no network and no access
to files.
"""

from __future__ import annotations

import os
import platform
import sys
from pathlib import Path

from . import wheels

_NAME = "net.gwyddion.Gwyddion"
# The installer only prints this command. It widens the sandbox, so the user must run it.
PERMISSION = f"flatpak override --user --filesystem=~/.gwyddion {_NAME}"


def is_installed() -> bool:
    """Whether Gwyddion's Flatpak is installed, for this user or for all users."""
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return any(Path(root, "flatpak", "app", _NAME).is_dir() for root in (data, "/var/lib"))


def download_packages() -> dict[str, bytes]:
    """Download numpy and scipy for the Flatpak's Python. Returns each file's content by path."""
    options = wheels.platform_options("linux", platform.machine(), 64, wide=True)
    return wheels.download(sys.executable, options)
