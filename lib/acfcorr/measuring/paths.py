"""The files of a batch: which go in, and how results replace earlier ones."""

from __future__ import unicode_literals

import errno
import glob
import os
import re
import stat
import uuid
from collections import OrderedDict

from ..common.text import PYTHON2, native, to_text
from ..core.errors import AcfError
from .contents import is_own_result, is_sheet, may_hold_heights

MYPY = False
if MYPY:
    from collections.abc import Iterable, Mapping, Sequence

_SYSTEM_FILES = (
    "thumbs.db",
    "desktop.ini",
    "$recycle.bin",
    "system volume information",
    "lost+found",
)
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def _name_beside(target):
    # type: (str) -> str
    return os.path.join(os.path.dirname(target), str(".acfcorr-%s.tmp" % uuid.uuid4().hex))


def _remove(path):
    # type: (str) -> None
    try:
        os.remove(path)
    except EnvironmentError:
        pass  # It was never made, or a virus scanner holds it.


class _Replacement(object):
    """One file of a set. Its new `content` is None if the file is to be removed."""

    def __init__(self, path, content):
        # type: (str, bytes | None) -> None
        self.path, self._content, self._target = path, content, os.path.realpath(path)
        self._new, self._old = _name_beside(self._target), _name_beside(self._target)
        self._existed, self._is_swapping = os.path.exists(self._target), False

    def prepare(self):
        # type: () -> None
        """Write the content beside the file. A full disk shows here."""
        if self._content is not None:
            with open(self._new, "wb") as file:
                file.write(self._content)
                file.flush()
                os.fsync(file.fileno())
            if self._existed:
                os.chmod(self._new, os.stat(self._target).st_mode & 0o777)

    def swap(self):
        # type: () -> None
        """Put the new file in place, and the old one aside. A file that Excel holds shows here."""
        self._is_swapping = True
        if self._existed:
            os.rename(self._target, self._old)
        if self._content is not None:
            os.rename(self._new, self._target)

    def undo(self):
        # type: () -> None
        """Bring back the old file, however far `swap` has come."""
        if self._is_swapping and (os.path.exists(self._old) or not self._existed):
            _remove(self._target)
            if self._existed:
                os.rename(self._old, self._target)
        _remove(self._new)

    def finish(self):
        # type: () -> None
        """Remove the old file."""
        _remove(self._old)


def replace_together(contents):
    # type: (Mapping[str, bytes | None]) -> None
    """Give each path its content, or remove the file if that is None.

    After an error or an interruption, all files are as they were.
    """
    files = [_Replacement(path, contents[path]) for path in sorted(contents)]
    try:
        for step in _Replacement.prepare, _Replacement.swap:
            for file in files:
                try:
                    step(file)
                except EnvironmentError as error:
                    raise AcfError("cannot write %s: %s" % (to_text(file.path), to_text(error)))
    except BaseException:
        for file in files:
            file.undo()
        raise
    for file in files:
        file.finish()


def system_path(path):
    # type: (str) -> str
    """A path, as text or in UTF-8, in the form that Python 2.7 needs for accents in any locale."""
    return to_text(path) if os.name == "nt" else native(path)


def _natural_sort_key(name):
    # type: (str) -> list[str]
    """A key that sorts the numbers in names by their value, so that 2 comes before 10."""
    return [
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", to_text(name))
    ]


def _is_listed(path):
    # type: (str) -> bool
    """Whether a file or folder is the user's own: not hidden, nor Excel's lock on a workbook.

    A point before a digit starts a number, as in ".5nm", and hides nothing.
    """
    name = to_text(os.path.basename(path.rstrip(str("/" + os.sep))))
    return not re.match(r"\.(?!\d)|~\$", name) and name.lower() not in _SYSTEM_FILES


def why_unreachable(path):
    # type: (str) -> str
    """Why nobody can tell what an entry of a folder holds; "" if it is within reach."""
    try:
        if stat.S_ISDIR(os.stat(path).st_mode):
            os.listdir(path)
    except EnvironmentError as error:
        if os.path.islink(path) and error.errno != errno.EACCES:
            return "this link leads to no file or folder"
        kind = "folder" if os.path.isdir(path) else "file"
        return "this %s cannot be opened (%s)" % (kind, to_text(error))
    return ""


def _is_scan(path):
    # type: (str) -> bool
    """Whether a path is a file that may be a scan: any but acfcorr's results and sheets.

    What is out of reach may be one too, and so gets its error later.
    """
    if os.path.isfile(path):
        return not is_own_result(path) and not is_sheet(path)
    return not os.path.isdir(path) and bool(why_unreachable(path))


def _folder_entries(folder):
    # type: (str) -> list[str]
    """The paths of the user's files and folders in a folder, in natural order; [] if unreadable."""
    try:
        names = sorted(os.listdir(folder), key=_natural_sort_key)
    except EnvironmentError:
        return []
    return [path for path in (os.path.join(folder, name) for name in names) if _is_listed(path)]


def _is_pattern(path):
    # type: (str) -> bool
    """Whether a path has wildcards, and is not the name of something that exists."""
    return not os.path.lexists(path) and re.search(r"[*?]|\[.+\]", to_text(path)) is not None


def _glob(pattern):
    # type: (str) -> list[str]
    return glob.glob(pattern) if PYTHON2 else glob.glob(pattern, recursive=True)


def _matches(path):
    # type: (str) -> list[str]
    """The files and folders that a pattern matches; [] if the path is not a pattern.

    Brackets are first taken as part of a name, as in "run [2]/*.gwy", and only then as a wildcard.
    """
    for pattern in (path.replace(str("["), str("[[]")), path) if _is_pattern(path) else ():
        # A star does not match a leading point, as in ".5nm", by itself.
        forms = {pattern, re.sub(str(r"(?<![^\\/])\*(?!\*)"), str(".[0-9]*"), pattern, count=1)}
        found = [p for form in forms for p in _glob(form)]
        found = [p for p in found if _is_listed(p) and (os.path.isdir(p) or _is_scan(p))]
        if found:
            return sorted(found, key=_natural_sort_key)
    return []


def _walk(folder, recursive, seen):
    # type: (str, bool, set[object]) -> list[str]
    """The scans in a folder, and in its subfolders if `recursive`.

    `seen` collects the identities of the folders that were visited, so that none is visited twice.
    """
    if _identity(folder) in seen:  # A link may lead back.
        return []
    seen.add(_identity(folder))
    if why_unreachable(folder):
        return [folder]
    inside = _folder_entries(folder)
    below = [path for path in inside if recursive and os.path.isdir(path)]
    return list(filter(_is_scan, inside)) + [p for f in below for p in _walk(f, True, seen)]


def expand(paths, recursive=False):
    # type: (Iterable[str], bool) -> list[str]
    """The paths, with each folder or wildcard replaced by its files in natural order (2 before 10).

    Hidden files and acfcorr's own results are passed over, as are subfolders unless `recursive`.
    A folder or pattern with nothing else stays in the list, so that it gets an error row.
    """
    files = []  # type: list[str]
    for path in paths:
        found, seen = [], set()  # type: list[str], set[object]
        for match in _matches(path):
            found += _walk(match, recursive, seen) if os.path.isdir(match) else [match]
        if os.path.isdir(path):
            found = _walk(path, recursive, seen)
        # "**" matches both a folder and the files in it.
        files += list(OrderedDict.fromkeys(found)) or [path]
    return files


def skipped_subfolders(paths, files):
    # type: (Iterable[str], Iterable[str]) -> str
    """A sentence about the subfolders of `paths` from which none of `files` comes, or ""."""
    searched = {os.path.dirname(os.path.abspath(file)) for file in files}
    skipped = [
        to_text(inner)
        for path in paths
        for folder in _matches(path) or [path]
        for inner in _folder_entries(folder)
        if os.path.isdir(inner)
        and os.path.abspath(inner) not in searched
        and (_folder_entries(inner) or why_unreachable(inner))
    ]
    more = " and %d more" % (len(skipped) - 3) if len(skipped) > 3 else ""
    return "subfolders were skipped: %s%s" % (", ".join(skipped[:3]), more) if skipped else ""


def short_names(paths):
    # type: (Sequence[str]) -> list[str]
    """The paths without the folders that all of them start with."""
    parts = [re.split(r"[\\/]" if os.name == "nt" else "/", to_text(path)) for path in paths]
    shared = len(os.path.commonprefix([each[:-1] for each in parts]))
    return ["/".join(each[shared:]) for each in parts]


def check_input(path):
    # type: (str) -> None
    """Raise an AcfError if the path is not a file with something in it."""
    is_there = os.path.lexists(path) or path in _folder_entries(os.path.dirname(path))
    if is_there and why_unreachable(path):
        raise AcfError(why_unreachable(path))
    if os.path.isdir(path):
        inside = [inner for inner in _folder_entries(path) if os.path.isdir(inner)]
        if any(_walk(inner, True, set()) for inner in inside):
            raise AcfError(
                "the folder has only subfolders, which are not searched; name them, or use "
                "--recursive"
            )
        raise AcfError("the folder holds no files to measure")
    if not os.path.exists(path):
        has_wildcard = re.search("[*?]", to_text(path))
        raise AcfError("no file matches this pattern" if has_wildcard else "there is no such file")
    if not os.path.isfile(path):
        raise AcfError("this is not an ordinary file")
    if os.path.getsize(path) == 0:
        raise AcfError("the file is empty")


def _identity(path):
    # type: (str) -> object
    """A value that is equal for all paths that lead to the same file or folder."""
    if os.path.exists(path) and os.stat(path).st_ino:
        return os.stat(path).st_dev, os.stat(path).st_ino
    return os.path.normcase(to_text(os.path.realpath(path)))


def _reason_not_to_replace(path, endings):
    # type: (str, Sequence[str]) -> str
    """Why an output must not replace the file at a path; "" if it may.

    `endings` holds the suffixes, without the dot, that this kind of output has.
    """
    if not os.path.exists(path) or os.path.getsize(path) == 0 or is_own_result(path):
        return ""
    remedy = "Give the output a name of its own, such as roughness.%s" % endings[0]
    try:
        if is_sheet(path):
            return "that would replace a sample sheet. " + remedy
        if may_hold_heights(path):
            return "that would replace a file that may hold a scan. " + remedy
    except EnvironmentError as error:
        return "that would replace a file that cannot be read (%s). %s" % (to_text(error), remedy)
    if to_text(os.path.splitext(path)[1][1:]).lower() not in endings:
        return "that would replace a file of another kind. " + remedy
    return ""


def check_outputs(outputs, inputs):
    # type: (Sequence[tuple[str, Sequence[str]]], Iterable[str]) -> None
    """Raise an AcfError, before any work is done, if an output cannot or must not be written.

    Each output is a path, with the endings that such an output has, as in ("t.csv", ["csv"]). It
    may replace an empty file, an earlier output, or a file with such an ending and no heights.
    """
    sources = {_identity(path) for path in inputs}
    targets = [_identity(path) for path, _ in outputs]
    for (path, endings), identity in zip(outputs, targets):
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
            problem = _reason_not_to_replace(path, endings)
        if problem:
            raise AcfError("cannot write %s: %s" % (to_text(path), problem))


def check_csv_name(path):
    # type: (str) -> None
    """Raise an AcfError if CSV would be written under a name that Excel then refuses to open."""
    stem, suffix = os.path.splitext(to_text(path))
    if suffix.lower() in _WORKBOOKS:
        raise AcfError(
            "cannot write %s: the table is CSV, not a workbook. Name it %s.csv, which Excel opens"
            % (to_text(path), stem)
        )


def write_atomically(path, content):
    # type: (str, bytes) -> None
    """Replace a file in one step, so that a failure leaves the old one whole."""
    replace_together({path: content})


def check_not_replacing(path):
    # type: (str) -> None
    """Raise an AcfError if incomplete results would replace earlier ones at a path."""
    if os.path.exists(path) and os.path.getsize(path):
        raise AcfError(
            "%s is from an earlier run, and was kept because these results are incomplete. To "
            "write them all the same, remove it or choose another name" % to_text(path)
        )
