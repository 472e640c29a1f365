"""Replace a set of files: all of them, or none."""

from __future__ import unicode_literals

import os
import uuid

from ..core.errors import AcfError
from ..report.text import to_text

MYPY = False
if MYPY:
    from collections.abc import Mapping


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
