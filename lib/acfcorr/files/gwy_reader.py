"""The images and curves in the .gwy files of Gwyddion 2 and Gwyddion 3."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.text import to_text
from ..common.units import parse_unit
from ..importing import masked_outliers
from ..importing.channel import DIRECTION_KEYS, Channel, line_direction
from ..importing.mending import mend_import
from ..importing.profiles import graph_acf, graph_profiles
from .gwy_objects import Stored, damaged, load
from .limits import check_claim
from .scale import scaled_channel

# The title, x, y, and the units of x and y.
Curve = tuple[str, NDArray[Any], NDArray[Any], str, str]


@dataclass(frozen=True)
class _Names:
    """What one Gwyddion calls the parts of a file. In a key, %s stands for a number."""

    image: str
    title: str
    log: str
    mask: str
    meta: str
    palette: str
    graph: str
    image_type: str
    mask_type: str
    lateral_unit: str
    height_unit: str


# The names, by the type of the object that holds the file.
_NAMES = {
    "GwyContainer": _Names(
        image="/%s/data",
        title="/%s/data/title",
        log="/%s/data/log",
        mask="/%s/mask",
        meta="/%s/meta",
        palette="/%s/base/palette",
        graph="/0/graph/graph/%s",
        image_type="GwyDataField",
        mask_type="GwyDataField",
        lateral_unit="si_unit_xy",
        height_unit="si_unit_z",
    ),
    "GwyFile": _Names(
        image="/image/%s",
        title="/image/%s/title",
        log="/image/%s/log",
        mask="/image/%s/mask",
        meta="/image/%s/meta",
        palette="/image/%s/palette",
        graph="/graph/%s",
        image_type="GwyField",
        mask_type="GwyNield",
        lateral_unit="unit_xy",
        height_unit="unit_z",
    ),
}


def _items(value: object) -> dict[str, Any]:
    """The items of an object. Any other value has none."""
    return value.items() if isinstance(value, Stored) else {}


def _numbers(file: dict[str, Any], key: str) -> list[str]:
    """The numbers that stand in a file's keys in the place of the %s in `key`, the lowest first."""
    pattern = re.compile(key % "([0-9]{1,9})")
    return sorted((match[1] for match in map(pattern.fullmatch, file) if match), key=int)


def _field(value: object, type_name: str) -> dict[str, Any]:
    """The items of an image or a mask, after a check that the object has the type `type_name`."""
    if not isinstance(value, Stored) or value.type_name != type_name:
        raise damaged(f"an image or its mask is no {type_name}")
    return value.items()


def _field_values(field: dict[str, Any]) -> NDArray[Any]:
    """The values of an image or a mask as a 2D array, after a check of its size."""
    data, rows, columns = field.get("data"), field.get("yres"), field.get("xres")
    if not isinstance(data, np.ndarray) or type(rows) is not int or type(columns) is not int:
        raise damaged("an image lacks its size or its values")
    check_claim((rows, columns), data.itemsize, data.nbytes)
    if data.size != rows * columns:
        raise damaged("an image has more values than its size says")
    return data.reshape(rows, columns)


def _text(value: object) -> str:
    """An item as a string; "" if it is not text."""
    # gwyfile writes a one-letter title as a character, which is a number.
    if type(value) is int and 0 < value < 128:
        return chr(value)
    return value if isinstance(value, str) else ""


def _unit(owner: dict[str, Any], key: str) -> str:
    """The name of the unit that an image or a graph stores under `key`, or ""."""
    return _text(_items(owner.get(key)).get("unitstr"))


def _listed(value: object) -> list[Any]:
    """The strings or the objects in an array. Any other value has none."""
    return value if isinstance(value, list) else []


def _line_direction(meta: object) -> str:
    """The direction of the lines, from a channel's metadata: "trace", "retrace" or "".

    Metadata are thousands of strings, which a regular expression searches faster than they parse.
    """
    pairs = re.findall(rb"([^\0]*)\0s([^\0]*)\0", meta.raw()) if isinstance(meta, Stored) else []
    return line_direction(
        to_text(text) for key, text in pairs if DIRECTION_KEYS.match(to_text(key))
    )


def _image(file: dict[str, Any], names: _Names, number: str) -> Channel:
    """One image of a file, with its title, mask, log, palette and the direction of its lines."""
    field = _field(file[names.image % number], names.image_type)
    z, width, height = _field_values(field), field.get("xreal"), field.get("yreal")
    steps = None
    if isinstance(width, int | float) and isinstance(height, int | float):
        steps = width / z.shape[1], height / z.shape[0]
    channel = scaled_channel(
        z,
        steps,
        _unit(field, names.lateral_unit),
        _unit(field, names.height_unit),
        _text(file.get(names.title % number)),
        int(number),
        find_missing=False,
    )
    if names.mask % number in file:
        channel.mask = _field_values(_field(file[names.mask % number], names.mask_type)) > 0
        record = file.get(masked_outliers.KEY % channel.number)
        channel.found_outliers = masked_outliers.from_text(record, channel.z.shape)
    entries = _listed(_items(file.get(names.log % number)).get("strings"))
    channel.log = [entry for entry in entries if isinstance(entry, str)]
    channel.line_direction = _line_direction(file.get(names.meta % number))
    channel.palette = _text(file.get(names.palette % number))
    return channel


def _curves(file: dict[str, Any], names: _Names) -> Iterator[Curve]:
    """Yield each curve in the graphs of a file, in base units."""
    for number in _numbers(file, names.graph):
        graph = _items(file[names.graph % number])
        for curve in map(_items, _listed(graph.get("curves"))):
            x, y = curve.get("xdata"), curve.get("ydata")
            if isinstance(x, np.ndarray) and isinstance(y, np.ndarray):
                title = _text(curve.get("description")) or _text(graph.get("title"))
                x_factor, lateral = parse_unit(_unit(graph, "x_unit"))
                y_factor, height = parse_unit(_unit(graph, "y_unit"))
                yield title, x * x_factor, y * y_factor, lateral, height


def _open(path: Path) -> tuple[dict[str, Any], _Names]:
    """The items of a .gwy file by their keys, and the names that its format uses."""
    whole = load(path)
    return whole.items(), _NAMES[whole.type_name]


def read_gwy(path: Path, source: Path | None = None) -> list[Channel]:
    """All images of a .gwy file, with their masks; if it has none, the profiles among its graphs.

    `source` is the file that Gwyddion converted to this one.
    """
    file, names = _open(path)
    channels = [_image(file, names, number) for number in _numbers(file, names.image)]
    mend_import(channels, str(source or path))
    with np.errstate(all="ignore"):
        return channels or graph_profiles(list(_curves(file, names)))


def read_gwy_acf(path: Path, wanted: Sequence[int | str] | None = None) -> Channel:
    """The first ACF among the curves of a .gwy file, or the one that `wanted` names."""
    with np.errstate(all="ignore"):
        return graph_acf(list(_curves(*_open(path))), wanted)
