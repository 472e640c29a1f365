"""The record of which files in Gwyddion's user folder are ours, so that no others are touched."""

from __future__ import annotations

import contextlib
import hashlib
import json
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from ...core.errors import AcfError
from ...measuring.paths import write_atomically

FORMAT = 1
NAME = "acfcorr-installed.json"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Manifest:
    """The files that were installed under a folder, each with the checksum that it had."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, str] = {}
        if (path := folder / NAME).exists():
            try:
                stored = json.loads(path.read_bytes())
                if stored["format"] != FORMAT:
                    raise ValueError("it is from a newer acfcorr")
                self.files = dict(stored["files"])
                if any(name.startswith("/") or ".." in name for name in self.files):
                    raise ValueError("it names files outside the folder")
            except (ValueError, KeyError, TypeError, AttributeError) as error:
                raise AcfError(f"cannot use {path} ({error}); move it away and try again") from None

    def _content(self, name: str) -> str | None:
        """The checksum of what is there now: None for nothing, "" for a link or a folder."""
        path = self.folder / name
        if path.is_symlink() or path.is_dir():
            return ""
        return _digest(path.read_bytes()) if path.exists() else None

    def _save(self) -> None:
        if self.files:
            text = json.dumps({"format": FORMAT, "files": self.files}, indent=1, sort_keys=True)
            write_atomically(str(self.folder / NAME), text.encode())
        else:
            (self.folder / NAME).unlink(missing_ok=True)

    def add(self, files: dict[str, bytes]) -> None:
        """Write files. If one would replace something of the user's, write none."""
        present = {name: self._content(name) for name in files}
        for name, content in files.items():
            if present[name] not in (None, _digest(content), self.files.get(name)):
                raise AcfError(
                    f"{self.folder / name} is not acfcorr's, or was edited, so nothing was "
                    "changed. Move it away and try again"
                )
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, content in files.items():
                path = self.folder / name
                if present[name] != _digest(content):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    write_atomically(str(path), content)
                    self._remove_compiled(path)
                if name.startswith("plugins/") and not name.endswith(".rgi"):
                    path.chmod(0o755)
                self.files[name] = _digest(content)
        finally:
            self._save()

    def remove(self, names: Iterable[str]) -> list[Path]:
        """Remove our files, and our folders once empty. Returns the edited ones, which stay."""
        kept = []
        for name in list(names):
            path = self.folder / name
            if self._content(name) in (None, self.files.pop(name)):
                path.unlink(missing_ok=True)
                self._remove_compiled(path)
            else:
                kept.append(path)
            for parent in PurePosixPath(name).parents:
                if "acfcorr" in str(parent):
                    with contextlib.suppress(OSError):
                        (self.folder / parent).rmdir()
        self._save()
        return kept

    @staticmethod
    def _remove_compiled(path: Path) -> None:
        # Python 2.7 would go on importing a .pyc whose source is gone.
        if path.suffix == ".py":
            for suffix in (".pyc", ".pyo"):
                path.with_suffix(suffix).unlink(missing_ok=True)
