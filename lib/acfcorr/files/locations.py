"""Where Gwyddion and its user folder are."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
from pathlib import Path

# Gwyddion's installer writes both of these keys in the Windows registry. The 32-bit and the 64-bit
# build share the second key, so each overwrites the other's value.
_GWYDDION_KEY = r"Software\Gwyddion\2.0"
_APP_PATH_KEY = r"Software\Microsoft\Windows\CurrentVersion\App Paths\gwyddion.exe"


def registry_values(key: str, name: str, bits: int) -> list[str]:
    """The texts in the Windows registry for `name` in `key`: the user's, then the machine's.

    `bits`, 32 or 64, chooses the registry as a program of that kind sees it. On other systems the
    list is empty.
    """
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


def program_path(program: str) -> str:
    """The absolute path of a program that is given by its path, or by its name on the PATH."""
    return os.path.abspath(shutil.which(program) or program)


def prefix_of(program: str) -> Path:
    """The folder that a program is installed under, such as /usr. Links to it are followed."""
    return Path(shutil.which(program) or program).resolve().parent.parent


def _candidate_programs() -> list[Path]:
    """The paths at which Gwyddion's program may be, the preferred one first."""
    found: list[Path] = []
    # Gwyddion tells its plug-ins where its libraries are: PREFIX/lib[/ARCHITECTURE]/gwyddion.
    for prefix in Path(os.environ.get("GWYPLUGINLIB", "")).parents[1:3]:
        found.append(prefix / "bin" / ("gwyddion.exe" if os.name == "nt" else "gwyddion"))
    if on_path := shutil.which("gwyddion"):
        found.append(Path(on_path))
    for bits in (64, 32):
        folders = registry_values(_GWYDDION_KEY, "InstallDir", bits)
        found += [Path(folder, "bin", "gwyddion.exe") for folder in folders]
        found += map(Path, registry_values(_APP_PATH_KEY, "", bits))
    found.append(Path("/Applications/Gwyddion.app/Contents/MacOS/Gwyddion"))
    if on_path := shutil.which("gwyddion3"):
        found.append(Path(on_path))
    return found


def all_gwyddions() -> list[str]:
    """The path that ACFCORR_GWYDDION names, or else the path of each Gwyddion that is installed."""
    if named := os.environ.get("ACFCORR_GWYDDION"):
        return [named]
    distinct: dict[str, str] = {}
    for path in filter(os.path.isfile, _candidate_programs()):
        distinct.setdefault(os.path.normcase(os.path.realpath(path)), str(path))
    return list(distinct.values())


def find_gwyddion() -> str | None:
    """The path of the preferred Gwyddion, or None if there is none.

    The order of preference is: the program that ACFCORR_GWYDDION names, the one that runs this
    plug-in, the one on the PATH, a 64-bit installation, a 32-bit installation, and Gwyddion 3.
    """
    return next(iter(all_gwyddions()), None)


def user_folder(windows: bool = os.name == "nt") -> Path:
    """Gwyddion's folder for the user's own modules.

    It is in HOME if that is set, because GLib, which Gwyddion uses, prefers HOME on Windows too.
    """
    named = Path(os.environ.get("HOME", ""))
    home = named if named.is_absolute() else Path.home()
    return home / ("gwyddion" if windows else ".gwyddion")


def gwyddion3_user_folder() -> Path:
    """The same for Gwyddion 3."""
    return user_folder().with_name(user_folder().name + "3")
