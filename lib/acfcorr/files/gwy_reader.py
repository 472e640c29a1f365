"""Gwyddion's native .gwy files, through gwyfile."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gwyfile.objects import GwyObject, component_from_buffer

from ..common.text import to_text
from ..common.units import parse_unit
from ..core.errors import AcfError
from ..importing import masked_outliers
from ..importing.channel import DIRECTION_KEYS, Channel, line_direction
from ..importing.mending import GWYDDION_3, GWYDDION_3_MAGIC, mend_import
from ..importing.profiles import graph_profiles
from .limits import check_claim
from .scale import scaled_channel

MAGIC = b"GWYP"
_HEAD = MAGIC + b"GwyContainer\0"
_WANTED_KEYS = re.compile(rb"/\d+/(data|mask|data/log)|/0/graph/graph/\d+")
_PARSER_ERRORS = (ValueError, TypeError, KeyError, AttributeError, AssertionError, RuntimeError)
_CURVE_DATA = ("xdata", "ydata")


class _Bytes(np.ndarray[Any, Any]):
    """A stand-in for `bytes` in gwyfile, whose slices neither copy nor run past the end.

    Given plain bytes, gwyfile copies the rest of the file for each item, and can loop on a damaged
    file.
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


def _items(content: Any) -> Iterator[tuple[str, Any]]:
    """Yield the (key, value) pairs in the bytes of a container, without the unwanted objects.

    These are skipped because gwyfile fails on some valid objects of other kinds. Metadata are
    yielded as bytes that are not yet parsed.
    """
    while len(content):
        end = content.find(b"\0")
        if content[end + 1 : end + 2] == b"o" and not _WANTED_KEYS.fullmatch(
            content[:end].tobytes()
        ):
            start = content.find(b"\0", end + 2) + 1
            size = start + 4 + struct.unpack("<I", content[start : start + 4])[0]
            if content[:end].tobytes().endswith(b"/meta"):
                yield to_text(content[:end].tobytes()), bytes(content[start + 4 : size])
        else:
            key, value, _, size = component_from_buffer(content, return_size=True)
            yield key, value
        content = content[size:]


def _load_container(path: Path) -> dict[str, Any]:
    """The items of a .gwy file by their keys, such as "/0/data"."""
    with path.open("rb") as file:
        head = file.read(len(_HEAD) + 4)
    if head.startswith(GWYDDION_3_MAGIC):
        raise AcfError(GWYDDION_3)
    if len(head) < len(_HEAD) + 4 or not head.startswith(_HEAD):
        raise AcfError("the .gwy file is cut off or damaged: it has no data container")
    claimed, held = struct.unpack("<I", head[-4:])[0], path.stat().st_size - len(head)
    if claimed > held:
        raise AcfError(
            f"the file is cut off: its header claims {claimed} bytes, but it holds {held}"
        )
    content = np.fromfile(path, np.uint8, len(head) + claimed).view(_Bytes)
    try:
        return dict(_items(content[len(head) :]))
    except AcfError:
        raise
    except (*_PARSER_ERRORS, struct.error) as error:
        raise AcfError(f"the .gwy file is damaged ({type(error).__name__})") from error


def _field_values(field: Any) -> Any:
    """The values of a GwyDataField as a 2D array, after a check of its size."""
    data, shape = field.get("data"), (field.get("yres"), field.get("xres"))
    if not isinstance(data, np.ndarray) or not all(isinstance(side, int) for side in shape):
        raise AcfError("the .gwy file is damaged: an image lacks its size or its values")
    check_claim(shape, data.itemsize, data.nbytes)
    if data.size != shape[0] * shape[1]:
        raise AcfError("the .gwy file is damaged: an image has more values than its size says")
    return data.reshape(shape)


def _text(value: object) -> str:
    """A value that gwyfile has read, as a string; "" if it is not text."""
    # gwyfile writes a one-letter title as a character, and reads that as a number.
    if isinstance(value, int) and 0 < value < 128:
        return chr(value)
    return value if isinstance(value, str) else ""


def _unit(field: Any, key: str) -> str:
    """The name of the unit that a field or a graph stores under `key`, or ""."""
    unit = field.get(key)
    return _text(unit.get("unitstr")) if isinstance(unit, GwyObject) else ""


def _is_field(value: object) -> bool:
    return getattr(value, "name", None) == "GwyDataField"


def _log_entries(strings: object) -> list[str]:
    """The entries of a processing log, which the file stores as a GwyStringList."""
    entries = strings.get("strings") if isinstance(strings, GwyObject) else None
    return [e for e in entries if isinstance(e, str)] if isinstance(entries, list) else []


def _curves(container: dict[str, Any]) -> Iterator[tuple[str, Any, Any, str, str]]:
    """Yield (title, x, y, x unit, y unit) for each curve in the graphs, in base units."""
    keys = [key for key in container if re.fullmatch(r"/0/graph/graph/[0-9]{1,9}", key)]
    for key in sorted(keys, key=lambda key: (len(key), key)):
        graph = container[key]
        curves = graph.get("curves") if isinstance(graph, GwyObject) else None
        for curve in curves if isinstance(curves, list) else []:
            x, y = (curve.get(k) if isinstance(curve, GwyObject) else None for k in _CURVE_DATA)
            if isinstance(x, np.ndarray) and isinstance(y, np.ndarray):
                title = _text(curve.get("description")) or _text(graph.get("title"))
                x_factor, lateral = parse_unit(_unit(graph, "x_unit"))
                y_factor, height = parse_unit(_unit(graph, "y_unit"))
                yield title, np.asarray(x) * x_factor, np.asarray(y) * y_factor, lateral, height


def _line_direction(meta: object) -> str:
    """The direction of the lines, from the bytes of a channel's metadata: "trace", "retrace" or "".

    Metadata are thousands of strings, which gwyfile would be slow to parse, so they are searched
    with a regular expression.
    """
    pairs = re.findall(rb"([^\0]*)\0s([^\0]*)\0", meta) if isinstance(meta, bytes) else []
    return line_direction(
        to_text(text) for key, text in pairs if DIRECTION_KEYS.match(to_text(key))
    )


def read_gwy(path: Path, source: Path | None = None) -> list[Channel]:
    """All images of a .gwy file, with their masks; if it has none, the profiles among its graphs.

    `source` is the file that Gwyddion converted to this one. gwyfile's own list of images is not
    used, because it drops images that have no title or a repeated one.
    """
    container, channels = _load_container(path), []
    for key, field in container.items():
        if not (match := re.fullmatch(r"/([0-9]{1,9})/data", key)) or not _is_field(field):
            continue
        z, size = _field_values(field), (field.get("xreal"), field.get("yreal"))
        has_size = all(isinstance(side, int | float) for side in size)
        channel = scaled_channel(
            z,
            (size[0] / z.shape[1], size[1] / z.shape[0]) if has_size else None,
            _unit(field, "si_unit_xy"),
            _unit(field, "si_unit_z"),
            _text(container.get(f"{key}/title")),
            int(match[1]),
            find_missing=False,
        )
        if _is_field(mask := container.get(f"/{match[1]}/mask")):
            channel.mask = _field_values(mask) > 0
            record = container.get(masked_outliers.KEY % channel.number)
            channel.found_outliers = masked_outliers.from_text(record, channel.z.shape)
        channel.log = _log_entries(container.get(f"{key}/log"))
        channel.line_direction = _line_direction(container.get(f"/{match[1]}/meta"))
        channels.append(channel)
    mend_import(channels, str(source or path))
    if not channels:
        with np.errstate(all="ignore"):
            return graph_profiles(list(_curves(container)))
    return sorted(channels, key=lambda channel: channel.number)
