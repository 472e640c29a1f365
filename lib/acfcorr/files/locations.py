"""Where Gwyddion and its user folder are."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
from pathlib import Path

# Gwyddion's installer writes both. The 32-bit and the 64-bit build overwrite each other's second.
_OWN_KEY = r"Software\Gwyddion\2.0"
_APP_PATH_KEY = r"Software\Microsoft\Windows\CurrentVersion\App Paths\gwyddion.exe"


def registry_values(key: str, name: str, bits: int) -> list[str]:
    """A text as a 32-bit or 64-bit program finds it in the registry: the user's, the machine's."""
    values: list[str] = []
    if sys.platform == "win32":
        import winreg

        view = winreg.KEY_WOW64_32KEY if bits == 32 else winreg.KEY_WOW64_64KEY
        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            with (
                contextlib.suppress(OSError),
                winreg.OpenKey(hive, key, access=winreg.KEY_READ | view) as opened,
            ):
                values.append(winreg.QueryValueEx(opened, name)[0])
    return [value.strip('"') for value in values if value and isinstance(value, str)]


def _candidates() -> list[Path]:
    found: list[Path] = []
    # Gwyddion tells its plug-ins where its libraries are: PREFIX/lib[/ARCHITECTURE]/gwyddion.
    for prefix in Path(os.environ.get("GWYPLUGINLIB", "")).parents[1:3]:
        found.append(prefix / "bin" / ("gwyddion.exe" if os.name == "nt" else "gwyddion"))
    if on_path := shutil.which("gwyddion"):
        found.append(Path(on_path))
    for bits in (64, 32):
        folders = registry_values(_OWN_KEY, "InstallDir", bits)
        found += [Path(folder, "bin", "gwyddion.exe") for folder in folders]
        found += map(Path, registry_values(_APP_PATH_KEY, "", bits))
    return [*found, Path("/Applications/Gwyddion.app/Contents/MacOS/Gwyddion")]


def all_gwyddions() -> list[str]:
    """The program that ACFCORR_GWYDDION names, or else each one that is installed."""
    if named := os.environ.get("ACFCORR_GWYDDION"):
        return [named]
    distinct: dict[str, str] = {}
    for path in filter(os.path.isfile, _candidates()):
        distinct.setdefault(os.path.normcase(os.path.realpath(path)), str(path))
    return list(distinct.values())


def find_gwyddion() -> str | None:
    """The one that runs this plug-in, else that on the PATH, else the 64-bit before the 32-bit."""
    return next(iter(all_gwyddions()), None)


def user_folder(windows: bool = os.name == "nt") -> Path:
    """Gwyddion's folder for the user's own modules. GLib prefers HOME, on Windows too."""
    named = Path(os.environ.get("HOME", ""))
    home = named if named.is_absolute() else Path.home()
    return home / ("gwyddion" if windows else ".gwyddion")
