"""Results as a .gwy file whose graphs open in Gwyddion."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import numpy as np
from gwyfile.objects import GwyObject
from numpy.typing import NDArray

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..measuring.levelled import Levelled, acf_image
from ..report.curves import Graph, acf_graph, hhcf_graph, spectrum_graph, text_graph
from ..report.gwyddion_graph import LOWER_LEFT, UPPER_RIGHT, curve_properties
from ..report.measurement import Measurement
from ..report.records import MARKER, metadata
from .gwy_reader import MAGIC

_LARGEST_FILE = 2**32 - 2**26


def _object(name: str, items: dict[str, Any]) -> GwyObject:
    # gwyfile would guess a character for a one-letter string, and cannot guess a list at all.
    typecodes = {
        k: "s" if isinstance(v, str) else "O" for k, v in items.items() if isinstance(v, str | list)
    }
    return GwyObject(name, items, typecodes)


def _unit(name: str) -> GwyObject:
    return _object("GwySIUnit", {"unitstr": name})


def _graph(graph: Graph) -> GwyObject:
    curves = []
    for description, x, y, colour, mode, style in curve_properties(graph):
        items: dict[str, Any] = {"xdata": np.array(x), "ydata": np.array(y)}
        items |= {"description": description, "type": mode, "line_style": style}
        items |= dict(zip(("color.red", "color.green", "color.blue"), colour, strict=True))
        curves.append(_object("GwyGraphCurveModel", items))
    return _object(
        "GwyGraphModel",
        {
            "curves": curves,
            "title": graph.title,
            "bottom_label": graph.x_label,
            "left_label": graph.y_label,
            "x_unit": _unit(graph.x_unit),
            "y_unit": _unit(graph.y_unit),
            "x_is_logarithmic": graph.logarithmic,
            "y_is_logarithmic": graph.logarithmic,
            "label.position": LOWER_LEFT if graph.logarithmic else UPPER_RIGHT,
        },
    )


def _field(values: NDArray[Any], like: Channel, unit: str) -> GwyObject:
    rows, columns = values.shape
    return _object(
        "GwyDataField",
        {
            "xres": columns,
            "yres": rows,
            "xreal": float(columns * like.dx),
            "yreal": float(rows * like.dy),
            "si_unit_xy": _unit(like.lateral_unit),
            "si_unit_z": _unit(unit),
            "data": np.nan_to_num(values.astype(float, copy=False)).ravel(),
        },
    )


def _channel_items(
    number: int, values: NDArray[Any], like: Channel, title: str, mask: NDArray[Any] | None = None
) -> dict[str, Any]:
    items = {
        f"/{number}/data": _field(values, like, like.height_unit),
        f"/{number}/data/title": title,
        f"/{number}/data/visible": number == 0,
    }
    if mask is not None and mask.any():
        items[f"/{number}/mask"] = _field(mask, like, "")
    return items


def _image_items(
    number: int, row: Measurement, channel: Channel, spare: Iterator[int]
) -> dict[str, Any]:
    """The levelled image as a channel of a given number, and what goes with it under spare ones."""

    def titled(title: str) -> str:
        return ", ".join(filter(None, (title, row.heading())))

    image = Levelled(channel, row)
    left_out = np.isnan(image.z) if image.left_out is None else image.left_out | np.isnan(image.z)
    items = _channel_items(number, image.z, channel, titled(row.levelled_title()), left_out)
    items[f"/{number}/meta"] = _object("GwyContainer", metadata(row))
    if image.outliers is not None and "outliers" in dict(row.warnings()):
        title = titled("Outliers found")
        items |= _channel_items(next(spare), image.z, channel, title, left_out | image.outliers)
    if row.areal:
        acf, at = acf_image(row, row.areal), next(spare)
        items |= _channel_items(at, acf.z, acf, titled(acf.title))
        items[f"/{at}/data/realsquare"], field = True, items[f"/{at}/data"]
        field["xoff"], field["yoff"] = -field["xreal"] / 2, -field["yreal"] / 2
    return items


def _file(graphs: Iterable[tuple[Graph, bool]], items: dict[str, Any]) -> bytes:
    items = {"/acfcorr": MARKER, **items}
    for number, (graph, visible) in enumerate(graphs, 1):
        items[f"/0/graph/graph/{number}"] = _graph(graph)
        items[f"/0/graph/graph/{number}/visible"] = visible
    return MAGIC + bytes(_object("GwyContainer", items).serialize())


def message_file(title: str, text: str) -> bytes:
    """A file that opens as a window with a text in it."""
    return _file([(text_graph(title, [text]), True)], {})


def results_file(measured: Iterable[tuple[Measurement, Channel | None]]) -> bytes:
    """The graphs of each result, and its levelled image with the report as metadata."""
    results = [(row, channel) for row, channel in measured if row.result is not None]
    images = [(row, channel) for row, channel in results if channel and channel.z.ndim == 2]
    fields = (4 if row.roughness.outlier_share else 1 + (c.mask is not None) for row, c in images)
    if sum(8 * c.z.size * n for (_, c), n in zip(images, fields, strict=True)) > _LARGEST_FILE:
        raise AcfError("the images exceed the 4 GiB of a .gwy file; write fewer at a time")
    items: dict[str, Any] = {}
    spare = count(len(images))
    for number, (row, channel) in enumerate(images):
        items |= _image_items(number, row, channel, spare)
    graphs = []
    for index, (row, _) in enumerate(results):
        shown = index == 0 or row.pooled
        own = [(acf_graph(row), shown), (hhcf_graph(row), False)]
        if row.warnings():
            texts = [row.verdict(), row.next_step(), *(text for _, text in row.cautions())]
            own.append((text_graph("Roughness warnings", texts), shown))
        if row.spectrum:
            own.append((spectrum_graph(row, row.spectrum), shown))
        for graph, _ in own:
            graph.title += f" in {row.name()}" if row.file else ""
        graphs += own
    return _file(graphs, items)
