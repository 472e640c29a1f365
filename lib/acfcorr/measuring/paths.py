"""The files of a batch: which go in, and how results are written."""

from __future__ import unicode_literals

import os
import re
import uuid

from ..core.errors import AcfError
from ..report.records import CSV_SIGNATURE, MARKER
from ..report.text import native, to_text

MYPY = False
if MYPY:
    from collections.abc import Iterable, Sequence

_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_MARKER_REACH = 4096


def system_path(path):
    # type: (str) -> str
    """A path, as text or in UTF-8, in the form that Python 2.7 needs for accents in any locale."""
    return to_text(path) if os.name == "nt" else native(path)


def _is_own_result(path):
    # type: (str) -> bool
    try:
        with open(path, "rb") as file:
            head = file.read(_MARKER_REACH)
            file.seek(max(0, os.path.getsize(path) - _MARKER_REACH))
            return head.startswith(CSV_SIGNATURE) or MARKER.encode() in head + file.read()
    except EnvironmentError:
        return False


def _natural(name):
    # type: (str) -> list[str]
    return [
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", to_text(name))
    ]


def expand(paths):
    # type: (Iterable[str]) -> list[str]
    """The paths, with each folder replaced by its files in natural order (2 before 10).

    Subfolders, hidden files and acfcorr's own results are passed over. A folder with nothing else
    stays in the list, so that it gets an error row.
    """
    files = []  # type: list[str]
    for path in paths:
        try:
            names = sorted(os.listdir(path), key=_natural)
        except EnvironmentError:
            names = []
        names = [
            n for n in names if to_text(n)[0] != "." and to_text(n).lower() not in _SYSTEM_FILES
        ]
        inside = [os.path.join(path, name) for name in names]
        files += [p for p in inside if os.path.isfile(p) and not _is_own_result(p)] or [path]
    return files


def check_input(path):
    # type: (str) -> None
    """Raise an AcfError if the path is not a file with something in it."""
    if os.path.isdir(path):
        raise AcfError("the folder holds no files to measure")
    if not os.path.exists(path):
        raise AcfError("there is no such file")
    if not os.path.isfile(path):
        raise AcfError("this is not an ordinary file")
    if os.path.getsize(path) == 0:
        raise AcfError("the file is empty")


def _identity(path):
    # type: (str) -> object
    if os.path.exists(path) and os.stat(path).st_ino:
        return os.stat(path).st_dev, os.stat(path).st_ino
    return os.path.normcase(to_text(os.path.realpath(path)))


def check_outputs(outputs, inputs):
    # type: (Sequence[str], Iterable[str]) -> None
    """Raise an AcfError, before any work is done, if an output cannot or must not be written."""
    sources, targets = {_identity(path) for path in inputs}, [_identity(path) for path in outputs]
    for path, identity in zip(outputs, targets):
        folder = os.path.dirname(os.path.abspath(path))
        if identity in sources:
            problem = "it is one of the input files"
        elif targets.count(identity) > 1:
            problem = "it is named for two outputs"
        elif os.path.exists(path) and not os.path.isfile(path):
            problem = "it is a folder or a device"
        elif not os.path.isdir(folder):
            problem = "its folder does not exist"
        elif not os.access(folder, os.W_OK):
            problem = "its folder is read-only"
        else:
            continue
        raise AcfError("cannot write %s: %s" % (to_text(path), problem))


def write_atomically(path, content):
    # type: (str, bytes) -> None
    """Replace a file in one step, so that a failure leaves the old one whole."""
    target = os.path.realpath(path)
    scratch = os.path.join(os.path.dirname(target), str(".acfcorr-%s.tmp" % uuid.uuid4().hex))
    try:
        with open(scratch, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(scratch, os.stat(target).st_mode & 0o777)
            if os.name == "nt" and not hasattr(os, "replace"):
                # Python 2.7 on Windows cannot rename over a file.
                os.remove(target)
        getattr(os, "replace", os.rename)(scratch, target)
    except EnvironmentError as error:
        raise AcfError("cannot write %s: %s" % (to_text(path), to_text(error)))
    finally:
        if os.path.exists(scratch):
            os.remove(scratch)
