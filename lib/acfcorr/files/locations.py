"""Where Gwyddion and its user folder are."""

from __future__ import annotations

import os
import shutil
from pathlib import Path


def find_gwyddion() -> str | None:
    """The program that ACFCORR_GWYDDION names, else the one on the PATH or in a usual place."""
    if named := os.environ.get("ACFCORR_GWYDDION"):
        return named
    usual = [Path("/Applications/Gwyddion.app/Contents/MacOS/Gwyddion")]
    for variable in ("ProgramFiles", "ProgramFiles(x86)"):
        if variable in os.environ:
            usual.append(Path(os.environ[variable], "Gwyddion", "bin", "gwyddion.exe"))
    return shutil.which("gwyddion") or next((str(path) for path in usual if path.is_file()), None)


def user_folder(windows: bool = os.name == "nt") -> Path:
    """Gwyddion's folder for the user's own modules. GLib prefers HOME, on Windows too."""
    named = Path(os.environ.get("HOME", ""))
    home = named if named.is_absolute() else Path.home()
    return home / ("gwyddion" if windows else ".gwyddion")
