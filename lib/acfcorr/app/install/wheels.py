"""numpy and scipy for Python 2.7, as the files of their wheels."""

from __future__ import unicode_literals

import fnmatch
import os
import shutil
import subprocess
import tempfile
import zipfile

from ...common.text import to_text
from ...core.errors import AcfError
from ...pygwy.packages import NEWEST

MYPY = False
if MYPY:
    from collections.abc import Sequence


def platform_options(system, machine, bits, wide):
    # type: (str, str, int, bool) -> list[str]
    """The options that make the pip of any Python download wheels for a given Python 2.7.

    `system` is as in sys.platform, and `machine` as in platform.machine(). `bits` is 32 or 64.
    `wide` is whether that Python was built with 4-byte Unicode characters.
    """
    intel = machine.lower() in ("amd64", "x86_64", "x86", "i386", "i486", "i586", "i686")
    platform = {
        "win32": "win32" if bits == 32 else "win_amd64",
        "darwin": intel and "macosx_10_9_x86_64",
        "linux": intel and ("manylinux1_i686" if bits == 32 else "manylinux1_x86_64"),
    }.get(system)
    if not platform:
        raise AcfError(
            "numpy and scipy have no builds for Python 2.7 on %s (%s). Take them from your "
            "system's packages, or compile them with: python2.7 -m pip install --user %s. "
            "The Plug-Ins entries work without them" % (machine, system, " ".join(NEWEST))
        )
    abi = "--abi=cp27mu" if wide else "--abi=cp27m"
    return ["--python-version=2.7", "--implementation=cp", abi, "--platform=%s" % platform]


def _scratch_folder():
    # type: () -> str
    """Make a temporary folder, with an ASCII path if possible: Python 2.7's pip needs one."""
    places = tempfile.gettempdir(), os.environ.get("PUBLIC", ""), str("/tmp")
    plain = [p for p in places if os.access(p, os.W_OK) and all(ord(c) < 128 for c in p)]
    return tempfile.mkdtemp(prefix=str("acfcorr-"), dir=plain[0] if plain else None)


def download(python, options=()):
    # type: (str, Sequence[str]) -> dict[str, bytes]
    """Download numpy and scipy with the pip of `python`. Returns each file's content by path."""
    words = "-m pip download --quiet --no-deps --no-cache-dir --only-binary=:all:".split()
    command = [python] + [str(word) for word in words + list(options) + list(NEWEST)]
    folder = _scratch_folder()
    try:
        env = dict(os.environ, TMPDIR=folder)
        pip = subprocess.Popen(
            command, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        output = to_text(pip.communicate()[0]).strip().splitlines() or ["no reason given"]
        if pip.returncode:
            raise AcfError(
                "could not download numpy and scipy (%s). Check the network, and try again"
                % output[-1]
            )
        files = {}  # type: dict[str, bytes]
        for name in fnmatch.filter(os.listdir(folder), str("*.whl")):
            with zipfile.ZipFile(os.path.join(folder, name)) as wheel:
                files.update((n, wheel.read(n)) for n in wheel.namelist() if not n.endswith("/"))
        return files
    finally:
        shutil.rmtree(folder, ignore_errors=True)
