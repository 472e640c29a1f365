"""Gwyddion's data fields as channels, and arrays as data fields."""

from __future__ import absolute_import, division

import re

import gwy
import numpy as np

from ..common.text import native, to_text
from ..importing import masked_outliers
from ..importing.channel import DIRECTION_KEYS, Channel, line_direction
from ..importing.mending import mend_import
from ..importing.profiles import graph_profiles
from ..measuring.paths import system_path

MYPY = False
if MYPY:
    from typing import Any

    from ..core.hints import Array

_SMALLEST_SELECTION = 4


class _FieldMemory(object):
    """Lends numpy a field's memory, and keeps the field alive as long as the array is.

    gwyutils offers such a view too, but its shape differs between versions of Gwyddion.
    """

    def __init__(self, field, read_only):
        # type: (Any, bool) -> None
        self._field = field
        self.__array_interface__ = {
            "shape": (field.get_yres(), field.get_xres()),
            "typestr": np.dtype(float).str,
            "data": (field.get_data_pointer(), read_only),
            "version": 3,
        }


def as_array(field, read_only=True):
    # type: (Any, bool) -> Array
    """A view z[row, column] of a field's data. Do not resize the field while using the view."""
    return np.asarray(_FieldMemory(field, read_only))


def item(container, key, default=None):
    # type: (Any, str, Any) -> Any
    """The value that a container holds under a key, or `default` if it has none."""
    return container[key] if container.contains_by_name(key) else default


def unit_name(unit):
    # type: (Any) -> str
    """A Gwyddion unit as plain text."""
    return to_text(unit.get_string(gwy.SI_UNIT_FORMAT_PLAIN))


def file_name(container):
    # type: (Any) -> str
    """The path of an open file."""
    return to_text(item(container, "/filename", "(unsaved)"))


def _stored_image(container, number):
    # type: (Any, int) -> Channel
    field = container["/%d/data" % number]
    channel = Channel(
        as_array(field),
        field.get_xreal() / field.get_xres(),
        field.get_yreal() / field.get_yres(),
        unit_name(field.get_si_unit_xy()),
        unit_name(field.get_si_unit_z()),
        to_text(item(container, "/%d/data/title" % number, "")),
        number,
    )
    mask = item(container, "/%d/mask" % number)
    if mask is not None:
        channel.mask, record = as_array(mask) > 0, item(container, masked_outliers.KEY % number)
        channel.found_outliers = masked_outliers.from_text(record, channel.z.shape)
    meta = item(container, "/%d/meta" % number)
    keys = [] if meta is None else meta.keys_by_name()
    channel.line_direction = line_direction(
        to_text(meta[key]) for key in keys if DIRECTION_KEYS.match(to_text(key))
    )
    log = item(container, "/%d/data/log" % number)
    if log is not None:
        channel.log = [to_text(log.get(index)) for index in range(log.get_length())]
    return channel


def stored_images(container):
    # type: (Any) -> list[Channel]
    """All images of a file, by number, just as Gwyddion holds them."""
    # The data browser could list the images too, but it keeps a reference to any container that is
    # passed to it.
    parts = (key.split("/") for key in container.keys_by_name())
    numbers = [int(p[1]) for p in parts if p[2:] == ["data"] and p[1].isdigit()]
    return [_stored_image(container, number) for number in sorted(numbers)]


def read_channel(container, number):
    # type: (Any, int) -> Channel
    """One image with its scale, mask and processing log, and its missing points as NaN."""
    channel = _stored_image(container, number)
    mend_import([channel], system_path(file_name(container)))
    return channel


def read_profiles(container):
    # type: (Any) -> list[Channel]
    """The profiles among a file's graphs."""
    keys = [key for key in container.keys_by_name() if re.match(r"/0/graph/graph/\d+$", key)]
    curves = []
    for graph in (container[key] for key in sorted(keys, key=lambda key: (len(key), key))):
        lateral, height = (unit_name(graph.get_property("si-unit-" + axis)) for axis in "xy")
        for curve in map(graph.get_curve, range(graph.get_n_curves())):
            title = to_text(curve.get_property("description") or graph.get_property("title") or "")
            x, y = np.array(curve.get_xdata()), np.array(curve.get_ydata())
            curves.append((title, x, y, lateral, height))
    return graph_profiles(curves)


def read_channels(container):
    # type: (Any) -> list[Channel]
    """All images of an open file; if it has none, its profiles."""
    images = stored_images(container)
    mend_import(images, system_path(file_name(container)))
    return images or read_profiles(container)


def selected_area(container, channel):
    # type: (Any, Channel) -> tuple[slice, slice] | None
    """The slices (rows, columns) that a channel's rectangular selection touches.

    Returns None if there is no selection, or if it is tiny or covers the whole image.
    """
    selection = item(container, "/%d/select/rectangle" % channel.number)
    if selection is None or len(selection) == 0:
        return None
    x0, y0, x1, y1 = selection.get_object(0)

    def span(a, b, step, size):
        # type: (float, float, float, int) -> slice
        first, last = (int(min(max(v / step + 1e-6, 0), size - 1)) for v in sorted((a, b)))
        return slice(first, last + 1)

    n_rows, n_columns = channel.z.shape
    area = span(y0, y1, channel.dy, n_rows), span(x0, x1, channel.dx, n_columns)
    shape = channel.z[area].shape
    return None if shape == channel.z.shape or max(shape) < _SMALLEST_SELECTION else area


def new_field(values, like):
    # type: (Array, Channel) -> Any
    """A data field of the values, with the steps and units of the channel `like`.

    NaN becomes 0, because a field cannot hold NaN.
    """
    n_rows, n_columns = values.shape
    field = gwy.DataField(n_columns, n_rows, n_columns * like.dx, n_rows * like.dy, True)
    field.get_si_unit_xy().set_from_string(native(like.lateral_unit))
    field.get_si_unit_z().set_from_string(native(like.height_unit))
    as_array(field, read_only=False)[:] = np.nan_to_num(values)
    field.invalidate()
    return field
