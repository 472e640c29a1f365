"""Find out whether a Gwyddion has pygwy, and give its Python numpy and scipy."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ..core.errors import AcfError

# The last releases for Python 2.7.
PACKAGES = ("numpy==1.16.6", "scipy==1.2.3")
_HAS_PACKAGES = (
    "import numpy, scipy.special;"
    "version = lambda m: [int(part) for part in m.__version__.split('.')[:2]];"
    "assert version(numpy) >= [1, 14] and version(scipy) >= [1, 0]"
)
_DESCRIBE = (
    "import sys, struct, platform;"
    "assert sys.version_info[:2] == (2, 7);"
    "print('%d %d %s' % (sys.maxunicode > 65535, 8 * struct.calcsize('P'), platform.machine()))"
)


def _output(*command: str, timeout: float = 60) -> str | None:
    """What a command prints, or None if it fails."""
    try:
        done = subprocess.run(
            command, capture_output=True, timeout=timeout, stdin=subprocess.DEVNULL
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout.decode(errors="replace") if done.returncode == 0 else None


def find_pygwy(gwyddion: str) -> Path | None:
    """The pygwy module among those of a Gwyddion."""
    prefix = Path(shutil.which(gwyddion) or gwyddion).resolve().parents[1]
    for folder in ("lib*", "lib*/*", "Resources/lib"):
        for module in prefix.glob(f"{folder}/gwyddion/modules/pygwy.*"):
            if module.suffix in (".so", ".dll", ".dylib"):
                return module
    return None


def is_python2(python: str) -> bool:
    """Whether a program is a working Python 2.7."""
    return _output(python, "-c", _DESCRIBE) is not None


def find_python2(pygwy: Path) -> str | None:
    """The Python whose library pygwy loads, or else any 2.7."""
    candidates = ["python2.7", "python2", r"C:\Python27\python.exe"]
    if linked := re.search(r"libpython2\.7\S* => (/.*) \(", _output("ldd", str(pygwy)) or ""):
        candidates[:0] = [str(folder / "bin" / "python2.7") for folder in Path(linked[1]).parents]
    return next(filter(is_python2, candidates), None)


def has_packages(python: str, private: Path | None = None) -> bool:
    """Whether a Python can import numpy and scipy, by itself or from the private folder."""
    setup = "import sys; sys.path[:0] = sys.argv[1:];"
    folders = [str(private)] if private else []
    return _output(python, "-B", "-c", setup + _HAS_PACKAGES, *folders) is not None


def _wheel_options(python: str) -> list[str]:
    wide, bits, machine = (_output(python, "-c", _DESCRIBE) or "0 64 x86_64").split()
    platforms = {
        "win32": "win32" if bits == "32" else "win_amd64",
        "darwin": "macosx_10_9_x86_64",
    }
    platform = platforms.get(sys.platform, f"manylinux1_{'i686' if bits == '32' else machine}")
    abi = "cp27mu" if wide == "1" else "cp27m"
    return ["--python-version=2.7", "--implementation=cp", f"--abi={abi}", f"--platform={platform}"]


def download_packages(python: str) -> dict[str, bytes]:
    """The files of numpy and scipy for a Python 2.7, which need not have a pip of its own."""
    for installer, options in ((sys.executable, _wheel_options(python)), (python, [])):
        with tempfile.TemporaryDirectory(prefix="acfcorr-") as folder:
            pip = [installer, "-m", "pip", "install", "--only-binary=:all:", "--no-compile"]
            _output(*pip, "--no-deps", f"--target={folder}", *options, *PACKAGES, timeout=1800)
            if has_packages(python, Path(folder)) and Path(folder, "scipy").is_dir():
                paths = (path for path in Path(folder).rglob("*") if path.is_file())
                return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    raise AcfError(
        f"could not download numpy and scipy for {python}. Check the network and run 'acfcorr "
        f"install' again, or run: {python} -m pip install --user {' '.join(PACKAGES)}"
    )
