"""Find out whether a Gwyddion has a working pygwy, and give its Python numpy and scipy."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

from ..core.errors import AcfError
from ..files.converter import gwyddion_version
from ..files.locations import prefix_of, program_path, registry_values
from ..pygwy.packages import OLDEST, OLDEST_GWYDDION
from .install import wheels
from .install.pygwy_files import missing_pygtk

_HAS_PACKAGES = (
    "import sys; sys.path[:0] = sys.argv[1:]; import numpy, scipy.special;"
    "version = lambda name: tuple(map(int, sys.modules[name].__version__.split('.')[:2]));"
    f"sys.exit(any(version(name) < oldest for name, oldest in {OLDEST}))"
)
_DESCRIBE = (
    "import sys, struct, platform;"
    "assert sys.version_info[:2] == (2, 7);"
    "print('%d %d %s' % (sys.maxunicode > 65535, 8 * struct.calcsize('P'), platform.machine()))"
)
_PYTHON_KEY = r"Software\Python\PythonCore\2.7\InstallPath"


def _output(*command: str) -> str | None:
    """What a command prints, or None if it fails."""
    try:
        done = subprocess.run(command, capture_output=True, timeout=60, stdin=subprocess.DEVNULL)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout.decode(errors="replace") if done.returncode == 0 else None


def find_pygwy(gwyddion: str) -> Path | None:
    """The path of a Gwyddion's pygwy module, or None if it has none."""
    prefix = prefix_of(gwyddion)
    for folder in ("lib*", "lib*/*", "Resources/lib"):
        for module in prefix.glob(f"{folder}/gwyddion/modules/pygwy.*"):
            if module.suffix in (".so", ".dll", ".dylib"):
                return module
    return None


def _registered_python() -> Path | None:
    """The Python that pygwy takes on Windows: the user's own, or else the machine's 32-bit one."""
    folders = registry_values(_PYTHON_KEY, "", bits=32)
    return Path(folders[0], "python.exe") if folders else None


def pygwy_problem(gwyddion: str, pygwy: Path) -> str | None:
    """Why an installed pygwy cannot run acfcorr, or None if it can.

    Gwyddion's 32-bit Windows package always includes pygwy, even where it cannot work.
    """
    if () < gwyddion_version(program_path(gwyddion)) < OLDEST_GWYDDION:
        return "acfcorr needs that of Gwyddion {}.{} or later".format(*OLDEST_GWYDDION)
    if os.name != "nt":
        absent = re.findall(r"(libpython\S+) => not found", _output("ldd", str(pygwy)) or "")
        return f"its {absent[0]} is missing" if absent else None
    python = _registered_python()
    if python is None or not python.is_file():
        return "it needs a 32-bit Python 2.7 with PyGTK"
    missing = missing_pygtk(str(python.parent))
    return f"the Python 2.7 in {python.parent} lacks {missing}" if missing else None


def is_python2(python: str) -> bool:
    """Whether a program is a working Python 2.7."""
    return _output(python, "-c", _DESCRIBE) is not None


def find_python2(pygwy: Path) -> str | None:
    """The Python whose library pygwy loads, or else any Python 2.7. None if there is none."""
    if registered := _registered_python():
        return str(registered) if is_python2(str(registered)) else None
    candidates = ["python2.7", "python2"]
    if linked := re.search(r"libpython2\.7\S* => (/.*) \(", _output("ldd", str(pygwy)) or ""):
        candidates[:0] = [str(folder / "bin" / "python2.7") for folder in Path(linked[1]).parents]
    return next(filter(is_python2, candidates), None)


def has_packages(python: str, private: Path | None = None) -> bool:
    """Whether a Python has a recent numpy and scipy, by itself or from the private folder."""
    folders = [str(private)] if private else []
    return _output(python, "-B", "-c", _HAS_PACKAGES, *folders) is not None


def download_packages(python: str) -> dict[str, bytes]:
    """Download numpy and scipy for a Python 2.7, which need not have a pip of its own.

    Returns the content of each file by its path.
    """
    wide, bits, *machine = (_output(python, "-c", _DESCRIBE) or "0 64 x86_64").split()
    options = wheels.platform_options(sys.platform, "".join(machine), int(bits), wide == "1")
    try:
        return wheels.download(sys.executable, options)
    except AcfError as error:
        # Our own environment may have been made without pip.
        try:
            return wheels.download(program_path(python))
        except AcfError:
            raise error from None
