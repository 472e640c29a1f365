"""What Gwyddion's Flatpak needs, going by its manifest.

It has pygwy on a Python 2.7 with wide characters, but no numpy, no network and no access to files.
"""

from __future__ import annotations

import os
import platform
import sys
from pathlib import Path

from . import wheels

_NAME = "net.gwyddion.Gwyddion"
# The user runs this, as it widens the sandbox.
PERMISSION = f"flatpak override --user --filesystem=~/.gwyddion {_NAME}"


def is_installed() -> bool:
    """Whether the Flatpak is there, for this user or for all."""
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return any(Path(root, "flatpak", "app", _NAME).is_dir() for root in (data, "/var/lib"))


def download_packages() -> dict[str, bytes]:
    """The files of numpy and scipy for its Python."""
    options = wheels.platform_options("linux", platform.machine(), 64, wide=True)
    return wheels.download(sys.executable, options)
