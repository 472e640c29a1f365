"""Add graphs to Gwyddion, and read an ACF from one of Gwyddion's graphs."""

from __future__ import absolute_import

import gwy
import numpy as np

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..measuring.spacing import lag_step
from ..report.gwyddion_graph import LOWER_LEFT, UPPER_RIGHT, curve_properties
from ..report.text import native, to_text
from ..report.units import square_root
from .fields import unit_name

MYPY = False
if MYPY:
    from typing import Any

    from ..report.curves import Graph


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
        curve = gwy.GraphCurveModel()
        curve.set_data(x, y)
        curve.set_property("description", native(description))
        curve.set_property("color", gwy.RGBA(red, green, blue, 1.0))
        curve.set_property("mode", mode)
        curve.set_property("line-style", style)
        model.add_curve(curve)
    if graph.logarithmic:
        model.set_property("x-logarithmic", True)
        model.set_property("y-logarithmic", True)
    model.set_property("y-max", graph.y_limit or 0.0)
    model.set_property("y-max-set", bool(graph.y_limit))
    model.set_property("label-position", LOWER_LEFT if graph.logarithmic else UPPER_RIGHT)


def add_graph(container, graph):
    # type: (Any, Graph) -> None
    """Add a graph to a file and show it."""
    model = gwy.GraphModel()
    fill_model(model, graph)
    gwy.gwy_app_data_browser_add_graph_model(model, container, True)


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
