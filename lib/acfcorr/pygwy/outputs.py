"""What a measurement of an image adds to its file in Gwyddion."""

from __future__ import absolute_import, division

import gwy

from ..measuring import masked_outliers
from ..measuring.channel import Channel
from ..measuring.levelled import Levelled, acf_image
from ..measuring.measure import by_degree
from ..report.curves import acf_graph, degree_graph, hhcf_graph, spectrum_graph
from ..report.records import META_PREFIX, metadata
from ..report.text import native
from .fields import item, new_field
from .graphs import add_graph

MYPY = False
if MYPY:
    from typing import Any

    from ..core.hints import Array
    from ..report.forms import Values
    from ..report.measurement import Measurement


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
    number = _add_channel(container, field, row.levelled_title(), channel.number, row)
    if image.outliers is not None and row.options.outliers == "exclude":
        mask = image.left_out
    if mask is not None:
        _store_mask(container, number, mask, image.excluded, channel)


def add_results(container, channel, row, values):
    # type: (Any, Channel, Measurement, Values) -> None
    """Add the report as metadata, the ACF graph, and any other outputs that `values` ask for."""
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
        add_graph(container, hhcf_graph(row))
    if values["add_degrees"]:
        add_graph(container, degree_graph(row, by_degree(row, [channel])))
    if row.spectrum:
        add_graph(container, spectrum_graph(row, row.spectrum))
    add_graph(container, acf_graph(row))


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
