"""The objects in a .gwy file, as Gwyddion 2 and Gwyddion 3 serialise them.

An object is the name of its type, its size in bytes, and its items. An item is a key, a letter for
its type, and its value. A capital letter means an array, which starts with its length. Sizes and
lengths have 32 bits in Gwyddion 2 and 64 bits in Gwyddion 3.

gwyfile, which writes our files, reads only the first kind, and can loop on a damaged file.
"""

from __future__ import annotations

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..common.text import to_text
from ..core.errors import AcfError
from ..importing.mending import GWYDDION_3_MAGIC

MAGIC = b"GWYP"
# For the first bytes of each format: the type of the object that holds all, and that of a size.
_FORMATS = {MAGIC: (b"GwyContainer\0", "<I"), GWYDDION_3_MAGIC: (b"GwyFile\0", "<Q")}
MAGICS = tuple(_FORMATS)
# The types of numbers, by Gwyddion's letter, as `struct` and numpy name them.
_NUMBERS = {"b": "<?", "c": "<B", "h": "<h", "i": "<i", "q": "<q", "f": "<f", "d": "<d"}
# "r" is a plain structure, such as a colour, which is stored like an object.
_OBJECTS = "o", "r"


def damaged(what: str) -> AcfError:
    """The error for a file that is not as Gwyddion would write it."""
    return AcfError(f"the .gwy file is damaged: {what}")


@dataclass(frozen=True)
class Stored:
    """An object whose items lie in `content[start:end]`, and are parsed only when asked for."""

    type_name: str
    content: bytearray
    start: int
    end: int
    size_type: str

    def items(self) -> dict[str, Any]:
        """The values by their keys. An array of numbers shares the memory of `content`."""
        cursor, items = _Cursor(self), {}
        while cursor.at < self.end:
            key = cursor.text()
            items[key] = cursor.value(chr(cursor.number("<B")))
        return items

    def raw(self) -> bytes:
        """The bytes of the items."""
        return bytes(self.content[self.start : self.end])


class _Cursor:
    """Reads the values in an object one after the other, and never beyond the object's end."""

    def __init__(self, within: Stored) -> None:
        self.within, self.at = within, within.start

    def _skip(self, size: int) -> int:
        """Move past `size` bytes, and return where they start."""
        if size > self.within.end - self.at:
            raise damaged("an item claims more than the file holds")
        self.at += size
        return self.at - size

    def number(self, kind: str) -> Any:
        return struct.unpack_from(kind, self.within.content, self._skip(struct.calcsize(kind)))[0]

    def text(self) -> str:
        end = self.within.content.find(0, self.at, self.within.end)
        if end < 0:
            raise damaged("a name has no end")
        return to_text(bytes(self.within.content[self._skip(end + 1 - self.at) : end]))

    def _array(self, letter: str) -> Any:
        length = self.number(self.within.size_type)
        if letter in _NUMBERS:
            start = self._skip(length * struct.calcsize(_NUMBERS[letter]))
            return np.frombuffer(self.within.content, _NUMBERS[letter], length, start)
        if length > self.within.end - self.at:
            raise damaged("an item claims more than the file holds")
        return [self.value(letter) for _ in range(length)]

    def value(self, letter: str) -> Any:
        if letter in _NUMBERS:
            return self.number(_NUMBERS[letter])
        if letter == "s":
            return self.text()
        if letter in _OBJECTS:
            name = self.text()
            start = self._skip(self.number(self.within.size_type))
            return Stored(name, self.within.content, start, self.at, self.within.size_type)
        if letter.lower() in (*_NUMBERS, "s", *_OBJECTS):
            return self._array(letter.lower())
        raise damaged("an item has an unknown type")


def load(path: Path) -> Stored:
    """The object that holds all in a .gwy file: a GwyContainer, or Gwyddion 3's GwyFile."""
    with path.open("rb") as file:
        name, size_type = _FORMATS.get(file.read(len(MAGIC)), (b"", ""))
        head = file.read(head_size := len(name) + struct.calcsize(size_type))
        if not name or len(head) < head_size or not head.startswith(name):
            raise AcfError("the .gwy file is cut off or damaged: it has no data container")
        (claimed,) = struct.unpack_from(size_type, head, len(name))
        if claimed > (held := path.stat().st_size - file.tell()):
            raise AcfError(
                f"the file is cut off: its header claims {claimed} bytes, but it holds {held}"
            )
        file.readinto(content := bytearray(claimed))
    return Stored(to_text(name[:-1]), content, 0, claimed, size_type)
