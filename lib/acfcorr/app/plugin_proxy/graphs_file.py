"""Results for a running Gwyddion, in a file that opens as few windows as it can."""

from __future__ import annotations

import io

from gwyfile.objects import GwyObject

from ...files.gwy_reader import MAGIC
from ...files.gwy_writer import results_file
from ...measuring.channel import Channel
from ...report.measurement import Measurement

_ACF = "/0/graph/graph/1"
_WHERE_WARNINGS_ARE = "\u2028In full: Info → Show Data Browser → Graphs"


def graphs_file(row: Measurement, channel: Channel, open_all: bool = False) -> bytes:
    """The content of a .gwy file with a row's results.

    When Gwyddion opens the file, it shows only the graph of the ACF, or with `open_all` every graph
    that has data. The rest can be found in the Data Browser.
    """
    items = GwyObject.fromfile(io.BytesIO(results_file([(row, channel)])))
    for key in [key for key in items if key.endswith("/visible")]:
        owner = key.removesuffix("/visible")
        # An axis label marks a graph with data: images and the graph that holds the warnings have
        # none.
        items[key] = owner == _ACF or (open_all and bool(items[owner].get("left_label")))
    items[_ACF]["title"] += f", degree {row.roughness.degree}"
    if row.warnings():
        items[_ACF]["curves"][1]["description"] += _WHERE_WARNINGS_ARE
    return MAGIC + bytes(items.serialize())
