"""Results as a .gwy file whose graphs open in Gwyddion."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import numpy as np
from gwyfile.objects import GwyObject
from numpy.typing import NDArray

from ..common.text import MARKER
from ..core.errors import AcfError
from ..importing.channel import Channel
from ..measuring.levelled import Levelled
from ..measuring.rows import Measurement
from ..report.curves import (
    LOWER_LEFT,
    UPPER_RIGHT,
    Graph,
    acf_graph,
    curve_properties,
    hhcf_graph,
    spectrum_graph,
    text_graph,
)
from ..report.measurement import (
    cautions_of,
    heading_of,
    levelled_title_of,
    name_of,
    next_step_of,
    verdict_of,
    warnings_of,
)
from ..report.picture import acf_image
from ..report.records import metadata
from .gwy_objects import MAGIC

_LARGEST_FILE = 2**32 - 2**26


def _object(name: str, items: dict[str, Any]) -> GwyObject:
    """A Gwyddion object of the type `name`, such as "GwyContainer", that holds `items`."""
    # State the types: gwyfile would store a one-letter string as a character, and cannot guess the
    # type of a list at all.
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
    """A GwyDataField of values in `unit`, with the steps and the lateral unit of `like`."""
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
    """The container's items for channel `number`: its image, scaled as `like`, title and mask."""
    items = {
        f"/{number}/data": _field(values, like, like.height_unit),
        f"/{number}/data/title": title,
        f"/{number}/data/visible": number == 0,
    }
    if mask is not None and mask.any():
        items[f"/{number}/mask"] = _field(mask, like, "")
    return items


def _image_items(
    number: int, row: Measurement, channel: Channel, spare_numbers: Iterator[int]
) -> dict[str, Any]:
    """The container's items for the images of one result.

    The levelled image becomes channel `number`. The image that marks the outliers and the 2D ACF,
    if there are any, take their channel numbers from `spare_numbers`.
    """

    def titled(title: str) -> str:
        return ", ".join(filter(None, (title, heading_of(row))))

    image = Levelled(channel, row)
    left_out = np.isnan(image.z) if image.left_out is None else image.left_out | np.isnan(image.z)
    items = _channel_items(number, image.z, channel, titled(levelled_title_of(row)), left_out)
    items[f"/{number}/meta"] = _object("GwyContainer", metadata(row))
    if image.outliers is not None and "outliers" in dict(warnings_of(row)):
        title = titled("Outliers found")
        items |= _channel_items(
            next(spare_numbers), image.z, channel, title, left_out | image.outliers
        )
    if row.areal:
        acf, acf_number = acf_image(row, row.areal), next(spare_numbers)
        items |= _channel_items(acf_number, acf.z, acf, titled(acf.title))
        items[f"/{acf_number}/data/realsquare"], field = True, items[f"/{acf_number}/data"]
        field["xoff"], field["yoff"] = -field["xreal"] / 2, -field["yreal"] / 2
    return items


def _file_bytes(graphs: Iterable[tuple[Graph, bool]], items: dict[str, Any]) -> bytes:
    """The content of a .gwy file with `items` and graphs, each given as (graph, is visible)."""
    # Gwyddion 3 warns of any key that it does not know. Gwyddion overwrites this one on loading.
    items = {"/filename": MARKER, **items}
    for number, (graph, visible) in enumerate(graphs, 1):
        items[f"/0/graph/graph/{number}"] = _graph(graph)
        items[f"/0/graph/graph/{number}/visible"] = visible
    return MAGIC + bytes(_object("GwyContainer", items).serialize())


def message_file(title: str, text: str) -> bytes:
    """The content of a .gwy file that opens as a window with a text in it."""
    return _file_bytes([(text_graph(title, [text]), True)], {})


def results_file(measured: Iterable[tuple[Measurement, Channel | None]]) -> bytes:
    """The content of a .gwy file with the graphs and the levelled image of each result.

    The report of a result is stored as the metadata of its image.
    """
    results = [(row, channel) for row, channel in measured if row.result is not None]
    images = [(row, channel) for row, channel in results if channel and channel.z.ndim == 2]
    field_counts = (
        4 if row.roughness.outlier_share else 1 + (c.mask is not None) for row, c in images
    )
    if (
        sum(8 * c.z.size * n for (_, c), n in zip(images, field_counts, strict=True))
        > _LARGEST_FILE
    ):
        raise AcfError("the images exceed the 4 GiB of a .gwy file; write fewer at a time")
    items: dict[str, Any] = {}
    spare = count(len(images))
    for number, (row, channel) in enumerate(images):
        items |= _image_items(number, row, channel, spare)
    graphs = []
    for index, (row, _) in enumerate(results):
        shown = index == 0 or row.pooled
        row_graphs = [(acf_graph(row), shown), (hhcf_graph(row), False)]
        if warnings_of(row):
            texts = [verdict_of(row), next_step_of(row), *(text for _, text in cautions_of(row))]
            row_graphs.append((text_graph("Roughness warnings", texts), shown))
        if row.spectrum:
            row_graphs.append((spectrum_graph(row, row.spectrum), shown))
        for graph, _ in row_graphs:
            graph.title += f" in {name_of(row)}" if row.file else ""
        graphs += row_graphs
    return _file_bytes(graphs, items)
