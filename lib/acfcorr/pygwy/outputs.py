# coding: utf-8
"""What a measurement adds to its file in Gwyddion: graphs, channels, metadata and a mask."""

from __future__ import absolute_import, division

import os

import gwy
import numpy as np

from ..common.text import native, to_text
from ..common.units import square_root, squared
from ..core.errors import AcfError
from ..importing import masked_outliers
from ..importing.channel import Channel
from ..importing.profiles import lag_step
from ..measuring.levelled import Levelled
from ..measuring.measure import by_degree
from ..report.curves import (
    LOWER_LEFT,
    UPPER_RIGHT,
    acf_graph,
    curve_properties,
    degree_graph,
    hhcf_graph,
    spectrum_graph,
    told_apart,
)
from ..report.measurement import levelled_title_of, written_value
from ..report.picture import acf_image
from ..report.records import META_PREFIX, metadata
from .fields import item, new_field, unit_name

MYPY = False
if MYPY:
    from typing import Any

    from ..core.hints import Array
    from ..measuring.rows import Measurement
    from ..report.curves import Graph
    from ..report.forms import Values


def _curve(description, x, y, colour):
    # type: (str, list[float], list[float], Any) -> Any
    curve = gwy.GraphCurveModel()
    curve.set_data(x, y)
    curve.set_property("description", native(description))
    curve.set_property("color", colour)
    return curve


def fill_model(model, graph, with_text=True):
    # type: (Any, Graph, bool) -> None
    """Replace the curves, labels and units of a Gwyddion graph model with those of `graph`."""
    model.remove_all_curves()
    # A model that stays logarithmic would refuse the negative values of the next graph.
    model.set_property("x-logarithmic", False)
    model.set_property("y-logarithmic", False)
    model.set_property("title", native(graph.title))
    model.set_property("axis-label-bottom", native(graph.x_label))
    model.set_property("axis-label-left", native(graph.y_label))
    model.set_property("si-unit-x", gwy.SIUnit(native(graph.x_unit)))
    model.set_property("si-unit-y", gwy.SIUnit(native(graph.y_unit)))
    for description, x, y, (red, green, blue), mode, style in curve_properties(graph, with_text):
        curve = _curve(description, x, y, gwy.RGBA(red, green, blue, 1.0))
        curve.set_property("mode", mode)
        curve.set_property("line-style", style)
        model.add_curve(curve)
    if graph.logarithmic:
        model.set_property("x-logarithmic", True)
        model.set_property("y-logarithmic", True)
    model.set_property("y-max", graph.y_limit or 0.0)
    model.set_property("y-max-set", bool(graph.y_limit))
    model.set_property("label-position", LOWER_LEFT if graph.logarithmic else UPPER_RIGHT)


def add_graph(container, graph, row):
    # type: (Any, Graph, Measurement) -> None
    """Add a graph of a row to a file and show it."""
    model = gwy.GraphModel()
    fill_model(model, told_apart(graph, row))
    gwy.gwy_app_data_browser_add_graph_model(model, container, True)


def target_graphs(channel):
    # type: (Channel) -> list[tuple[Any, str]]
    """Return the file and the key of each open graph whose units suit a channel's ACF."""
    units = [
        unit_name(gwy.SIUnit(native(u)))
        for u in (channel.lateral_unit, squared(channel.height_unit))
    ]
    found = []
    for container in gwy.gwy_app_data_browser_get_containers():
        for number in gwy.gwy_app_data_browser_get_graph_ids(container):
            key = "/0/graph/graph/%d" % number
            if [
                unit_name(container[key].get_property("si-unit-" + axis)) for axis in "xy"
            ] == units:
                found.append((container, key))
    return found


def _overlay(target, row):
    # type: (tuple[Any, str], Measurement) -> None
    """Add a row's corrected ACF to an existing graph, in a colour of its own."""
    model, graph = target[0][target[1]], acf_graph(row)
    _, x, y, _, mode, _ = list(curve_properties(graph, False))[1]
    values = [written_value(row, key).value for key in ("sigma", "T")]
    name = "%s, %s" % (os.path.basename(row.file), row.channel)
    text = to_text("%s, degree %d: σ = %s, T = %s") % (
        name,
        row.roughness.degree,
        values[0],
        values[1],
    )
    curve = _curve(text, x, y, gwy.gwy_graph_get_preset_color(model.get_n_curves()))
    curve.set_property("mode", mode)
    model.add_curve(curve)


def curve_names(model):
    # type: (Any) -> list[tuple[int, str]]
    """The index and description of each curve that has points."""
    curves = [model.get_curve(i) for i in range(model.get_n_curves())]
    names = [
        (i, to_text(c.get_property("description"))) for i, c in enumerate(curves) if c.get_ndata()
    ]
    if not names:
        raise AcfError("the graph has no curve")
    return names


def read_acf(model, index):
    # type: (Any, int) -> Channel
    """Read a curve as an ACF. Its height unit is the square root of the graph's y unit."""
    curve = model.get_curve(index)
    step = lag_step(np.array(curve.get_xdata()))
    return Channel(
        np.array(curve.get_ydata()),
        step,
        step,
        unit_name(model.get_property("si-unit-x")),
        square_root(unit_name(model.get_property("si-unit-y")))[1],
        to_text(model.get_property("title")),
    )


def _store_metadata(container, number, row):
    # type: (Any, int, Measurement) -> None
    key = "/%d/meta" % number
    # Some importers give all channels one shared object, so this channel gets its own.
    meta = item(container, key, gwy.Container()).duplicate()
    for name in meta.keys_by_name():
        if name.startswith(native(META_PREFIX)):
            meta.remove_by_name(name)
    for name, text in metadata(row).items():
        meta[native(name)] = native(text)
    container[key] = meta


def _log(container, source, target):
    # type: (Any, int, int) -> None
    """Add this action to the log of channel `target`, which was made from channel `source`."""
    # Gwyddion can log only a function that it runs itself, not one called from a script.
    if gwy.gwy_process_func_current():
        gwy.gwy_app_channel_log_add_proc(container, source, target)


def _store_mask(container, number, mask, outliers, like):
    # type: (Any, int, Array, Array | None, Channel) -> None
    """Set the mask of a channel, with the record of any `outliers` that acfcorr has put into it."""
    unitless = Channel(mask, like.dx, like.dy, like.lateral_unit)
    container["/%d/mask" % number] = new_field(mask.astype(float), unitless)
    if outliers is not None:
        container[masked_outliers.KEY % number] = masked_outliers.as_text(outliers)


def _add_channel(container, field, title, source, row):
    # type: (Any, Any, str, int, Measurement) -> int
    """Add a field as a new channel made from channel `source`, and return its number."""
    number = gwy.gwy_app_data_browser_add_data_field(field, container, True)  # type: int
    container["/%d/data/title" % number] = native(title)
    _store_metadata(container, number, row)
    _log(container, source, number)
    # Repeat Last should measure the user's image again, not the new one.
    gwy.gwy_app_data_browser_select_data_field(container, source)
    return number


def _add_levelled(container, channel, row):
    # type: (Any, Channel, Measurement) -> None
    image, mask = Levelled(channel, row), channel.mask
    field = new_field(image.z, channel)
    number = _add_channel(container, field, levelled_title_of(row), channel.number, row)
    if image.outliers is not None and row.options.outliers == "exclude":
        mask = image.left_out
    if mask is not None:
        _store_mask(container, number, mask, image.excluded, channel)


def add_results(container, channel, row, values, target=None):
    # type: (Any, Channel, Measurement, Values, tuple[Any, str] | None) -> None
    """Add the report as metadata, the ACF graph, and any other outputs that `values` ask for.

    The ACF goes into any `target`, which is one of the `target_graphs`.
    """
    _store_metadata(container, channel.number, row)
    _log(container, channel.number, channel.number)
    if values["add_levelled"]:
        _add_levelled(container, channel, row)
    if row.areal:
        acf = acf_image(row, row.areal)
        field = new_field(acf.z, acf)
        field.set_xoffset(-field.get_xreal() / 2)
        field.set_yoffset(-field.get_yreal() / 2)
        number = _add_channel(container, field, acf.title, channel.number, row)
        container["/%d/data/realsquare" % number] = True
    if values["add_hhcf"]:
        add_graph(container, hhcf_graph(row), row)
    if values["add_degrees"]:
        add_graph(container, degree_graph(row, by_degree(row, [channel])), row)
    if row.spectrum:
        add_graph(container, spectrum_graph(row, row.spectrum), row)
    if target:
        _overlay(target, row)
    else:
        add_graph(container, acf_graph(row), row)


def mask_outliers(container, channel, found, masking):
    # type: (Any, Channel, Array, str) -> None
    """Change the image's mask so that it leaves out the outliers too, as one step of Undo."""
    if not found.any():
        return
    if channel.mask is not None:
        mask = channel.mask & ~found if masking == "include" else channel.mask | found
    else:
        # Without a mask every point was measured, so a mask to include must mark all the others.
        mask = ~found if masking == "include" else found
    if channel.found_outliers is not None:
        found = found | channel.found_outliers
    gwy.gwy_app_undo_checkpoint(
        container, [key % channel.number for key in ("/%d/mask", masked_outliers.KEY)]
    )
    _store_mask(container, channel.number, mask, found, channel)
