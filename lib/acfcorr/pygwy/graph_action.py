"""The menu action that corrects an existing ACF graph."""

from __future__ import absolute_import

import gwy

from ..core.errors import AcfError
from ..core.options import Choice
from ..measuring.first_look import Look
from ..measuring.measure import measure_acf
from ..report.curves import acf_graph, hhcf_graph
from ..report.forms import GRAPH_FORM, options_of
from .controls import Controls, Settings
from .dialog import LiveDialog
from .fields import file_name, read_channels
from .outputs import add_graph, curve_names, read_acf

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..importing.channel import Channel
    from ..report.forms import Values

SETTINGS = Settings("acfcorr_graph", GRAPH_FORM, not_saved=["n_samples"])


def _likely_row_length(container, acf):
    # type: (Any, Channel) -> int
    """The length of the rows that an ACF curve came from, or 0 if it is not certain.

    The length is taken as certain if an image in the file has lines with the curve's step and with
    exactly as many points as the curve.
    """
    lengths = set()
    for channel in read_channels(container):
        for step, length in zip((channel.dy, channel.dx), channel.z.shape):
            if abs(step - acf.dx) < 1e-6 * step and length >= len(acf.z):
                lengths.add(length)
    # A shorter curve may come from a selection, whose width only the user knows.
    return len(acf.z) if len(acf.z) in lengths else 0


def run(graph):
    # type: (Any) -> None
    """Ask for the row length and the degree, then add the corrected graph."""
    model, container = graph.get_model(), gwy.gwy_app_data_browser_get_current(gwy.APP_CONTAINER)
    curves, file = curve_names(model), file_name(container)
    first = curves[0][0]

    def start(values):
        # type: (Values) -> Callable[[], Look]
        if not values["n_samples"]:
            raise AcfError("enter the full row length, as the graph may be cut short")
        acf, options = read_acf(model, values["curve"]), options_of(values)
        return lambda: Look(row=measure_acf(file, acf, values["n_samples"], options))

    n_samples = _likely_row_length(container, read_acf(model, first))
    names = [(index, name.split(":")[0][:30]) for index, name in curves]
    form = GRAPH_FORM.with_main([Choice("curve", first, "Cur_ve", "The ACF to correct", names)])
    controls = Controls(form, dict(SETTINGS.load(), curve=first, n_samples=n_samples))
    look = LiveDialog("Correct ACF Bias", file, controls, SETTINGS.defaults, start).run()
    if look is not None:
        SETTINGS.save(controls.values)
        if controls.values["add_hhcf"]:
            add_graph(container, hhcf_graph(look.row), look.row)
        add_graph(container, acf_graph(look.row), look.row)
