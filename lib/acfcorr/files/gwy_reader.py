"""Gwyddion's native .gwy files, through gwyfile."""

from __future__ import annotations

import re
import struct
from pathlib import Path
from typing import Any

import numpy as np
from gwyfile.objects import GwyObject

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..report.text import to_text
from .limits import check_claim
from .scale import scaled_channel

MAGIC = b"GWYP"
_HEAD = MAGIC + b"GwyContainer\0"


class _Bytes(np.ndarray[Any, Any]):
    """What gwyfile needs of `bytes`, with slices that neither copy nor run past the end.

    On plain bytes it copies the rest of the file for each item, and can loop on a damaged one.
    """

    def __getitem__(self, where: Any) -> Any:
        if isinstance(where, int):
            return self[where : where + 1][0]
        start, stop = where.start or 0, len(self) if where.stop is None else where.stop
        if not 0 <= start <= stop <= len(self):
            raise AcfError("the .gwy file is damaged: an item claims more than the file holds")
        part = super().__getitem__(where)
        return part.tobytes() if where.stop is not None and stop - start == 1 else part

    def find(self, byte: bytes, start: int = 0) -> int:
        for at in range(start, len(self), 4096):
            found = super().__getitem__(slice(at, at + 4096)).tobytes().find(byte)
            if found >= 0:
                return at + found
        raise AcfError("the .gwy file is damaged: a name has no end")

    def decode(self, _encoding: str) -> str:
        return to_text(self.tobytes())


def _load(path: Path) -> GwyObject:
    with path.open("rb") as file:
        head = file.read(len(_HEAD) + 4)
    if len(head) < len(_HEAD) + 4 or not head.startswith(_HEAD):
        raise AcfError("the .gwy file is cut off or damaged: it has no data container")
    claimed, held = struct.unpack("<I", head[-4:])[0], path.stat().st_size - len(head)
    if claimed > held:
        raise AcfError(
            f"the file is cut off: its header claims {claimed} bytes, but it holds {held}"
        )
    content = np.fromfile(path, np.uint8, len(head) + claimed).view(_Bytes)
    try:
        return GwyObject.frombuffer(content[len(MAGIC) :])
    except AcfError:
        raise
    except (ValueError, TypeError, KeyError, AssertionError, RuntimeError, struct.error) as error:
        raise AcfError(f"the .gwy file is damaged ({type(error).__name__})") from error


def _values(field: Any) -> Any:
    data, shape = field.get("data"), (field.get("yres"), field.get("xres"))
    if not isinstance(data, np.ndarray) or not all(isinstance(side, int) for side in shape):
        raise AcfError("the .gwy file is damaged: an image lacks its size or its values")
    check_claim(shape, data.itemsize, data.nbytes)
    if data.size != shape[0] * shape[1]:
        raise AcfError("the .gwy file is damaged: an image has more values than its size says")
    return data.reshape(shape)


def _text(value: object) -> str:
    # gwyfile writes a one-letter title as a character, and reads that as a number.
    if isinstance(value, int) and 0 < value < 128:
        return chr(value)
    return value if isinstance(value, str) else ""


def _unit(field: Any, key: str) -> str:
    unit = field.get(key)
    return _text(unit.get("unitstr")) if isinstance(unit, GwyObject) else ""


def _is_field(value: object) -> bool:
    return getattr(value, "name", None) == "GwyDataField"


def _log(strings: object) -> list[str]:
    entries = strings.get("strings") if isinstance(strings, GwyObject) else None
    return [e for e in entries if isinstance(e, str)] if isinstance(entries, list) else []


def read_gwy(path: Path) -> list[Channel]:
    """All images, with their masks. gwyfile's own list drops untitled and repeated titles."""
    container, channels = _load(path), []
    for key, field in container.items():
        if not (match := re.fullmatch(r"/([0-9]{1,9})/data", key)) or not _is_field(field):
            continue
        z, size = _values(field), (field.get("xreal"), field.get("yreal"))
        has_size = all(isinstance(side, int | float) for side in size)
        channel = scaled_channel(
            z,
            (size[0] / z.shape[1], size[1] / z.shape[0]) if has_size else None,
            _unit(field, "si_unit_xy"),
            _unit(field, "si_unit_z"),
            _text(container.get(f"{key}/title")),
            int(match[1]),
        )
        if _is_field(mask := container.get(f"/{match[1]}/mask")):
            channel.mask = _values(mask) > 0
        channel.log = _log(container.get(f"{key}/log"))
        channels.append(channel)
    return sorted(channels, key=lambda channel: channel.number)
