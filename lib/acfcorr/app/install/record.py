"""The record of which files in Gwyddion's user folder are ours, so that no others are touched."""

from __future__ import unicode_literals

import hashlib
import json
import os
import posixpath

from ...common.text import to_text
from ...core.errors import AcfError
from ...measuring.paths import system_path, write_atomically

MYPY = False
if MYPY:
    from collections.abc import Iterable

FORMAT = 1
NAME = "acfcorr-installed.json"


def read_bytes(path):
    # type: (str) -> bytes
    """The content of a file."""
    with open(path, "rb") as file:
        return file.read()


def _digest(content):
    # type: (bytes) -> str
    return hashlib.sha256(content).hexdigest()


def _remove(path):
    # type: (str) -> None
    if os.path.exists(path):
        os.remove(path)


class Manifest(object):
    """The files that were installed under a folder, each with the checksum that it had."""

    def __init__(self, folder):
        # type: (str) -> None
        self.folder = folder
        self.files = {}  # type: dict[str, str]
        if os.path.exists(self.path(NAME)):
            try:
                stored = json.loads(read_bytes(self.path(NAME)))
                if stored["format"] != FORMAT:
                    raise ValueError("it is from a newer acfcorr")
                self.files = dict(stored["files"])
                if any(n.startswith(("/", "\\")) or ".." in n or ":" in n for n in self.files):
                    raise ValueError("it names files outside the folder")
            except (ValueError, KeyError, TypeError, AttributeError) as error:
                place = to_text(self.path(NAME)), to_text(error)
                raise AcfError("cannot use %s (%s); move it away and try again" % place)

    def path(self, name):
        # type: (str) -> str
        """The full path of a file, given its name in the record."""
        return os.path.normpath(os.path.join(self.folder, system_path(name)))

    def _current_digest(self, name):
        # type: (str) -> str | None
        """The checksum of a file as it is now: None if it is absent, "" for a link or folder."""
        path = self.path(name)
        if os.path.islink(path) or os.path.isdir(path):
            return ""
        return _digest(read_bytes(path)) if os.path.exists(path) else None

    def _save(self):
        # type: () -> None
        if self.files:
            text = json.dumps({"format": FORMAT, "files": self.files}, indent=1, sort_keys=True)
            write_atomically(self.path(NAME), text.encode())
        else:
            _remove(self.path(NAME))

    def _write(self, name, content):
        # type: (str, bytes) -> None
        if not os.path.isdir(os.path.dirname(self.path(name))):
            os.makedirs(os.path.dirname(self.path(name)))
        write_atomically(self.path(name), content)
        self._remove_compiled(name)

    def add(self, files):
        # type: (dict[str, bytes]) -> None
        """Write and record files, given as their contents by name.

        If any of them would replace a file that the user made or edited, none is written.
        """
        present = {name: self._current_digest(name) for name in files}
        for name, content in files.items():
            if present[name] not in (None, _digest(content), self.files.get(name)):
                raise AcfError(
                    "%s is not acfcorr's, or was edited, so nothing was changed. Move it away "
                    "and try again" % to_text(self.path(name))
                )
        try:
            for name, content in files.items():
                if present[name] != _digest(content):
                    self._write(name, content)
                if name.startswith("plugins/") and not name.endswith(".rgi"):
                    os.chmod(self.path(name), 0o755)
                self.files[name] = _digest(content)
        finally:
            self._save()

    def remove(self, names):
        # type: (Iterable[str]) -> list[str]
        """Remove the named files, and our folders that become empty.

        A file that the user has edited is kept. Returns the paths of the kept files.
        """
        kept = []
        try:
            for name in list(names):
                if self._current_digest(name) in (None, self.files[name]):
                    _remove(self.path(name))
                    self._remove_compiled(name)
                else:
                    kept.append(self.path(name))
                del self.files[name]
                self._remove_empty(posixpath.dirname(name))
        finally:
            # Windows refuses to remove a library that Gwyddion has loaded. The files that were not
            # removed must then stay in the record.
            self._save()
        return kept

    def _remove_empty(self, folder):
        # type: (str) -> None
        """Remove a folder and then its parents, as long as they are empty and acfcorr's own."""
        try:
            while "acfcorr" in folder:
                os.rmdir(self.path(folder))
                folder = posixpath.dirname(folder)
        except OSError:
            pass

    def _remove_compiled(self, name):
        # type: (str) -> None
        # Python 2.7 would go on importing a .pyc whose source is gone.
        if name.endswith(".py"):
            for letter in "co":
                _remove(self.path(name + letter))
