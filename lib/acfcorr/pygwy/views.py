"""A dialog's views: the levelled image with its outliers, and a choice of graphs."""

from __future__ import absolute_import, division

import gtk
import gwy
import numpy as np

from ..common.text import native
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Frozen
from ..measuring.levelled import Levelled
from ..measuring.measure import by_degree, spectrum_for
from ..report.curves import acf_graph, degree_graph, hhcf_graph, spectrum_graph
from ..report.picture import OUTLIERS, SHADES, picture
from .controls import left_label
from .fields import item
from .outputs import fill_model

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..core.hints import Array
    from ..importing.channel import Channel
    from ..measuring.rows import Measurement
    from ..report.curves import Graph
    from ..report.forms import Values

    # The graph, the colours of the image, and the markup of its caption.
    Drawn = tuple[Graph | None, Array | None, str]

SIDE, WIDTH = 220, 600
_TITLES = "ACF", "Height-height correlation", "By degree", "Spectrum"


class Source(Frozen):
    """The image behind a dialog: its `part` for some values, and the colours of its heights."""

    part = REQUIRED  # type: Callable[[Values], Channel]
    palette = REQUIRED  # type: Array


def _graph(view, row, channel):
    # type: (int, Measurement, Channel | None) -> Graph | None
    """Return the graph with an index in _TITLES, or None if the row has none."""
    try:
        if channel is None or view < 2:
            return (acf_graph, hhcf_graph)[view](row)
        if view == 2:
            return degree_graph(row, by_degree(row, [channel]))
        return spectrum_graph(row, spectrum_for(row, [channel]))
    except AcfError:
        return None


def _image(row, channel, palette):
    # type: (Measurement, Channel, Array) -> tuple[Array, str]
    """Return the colours of the levelled image, and the markup of its caption."""
    image, (n_rows, n_columns) = Levelled(channel, row), channel.z.shape
    masked = channel.left_out(row.options.masking)
    z = image.z if masked is None else np.where(masked, np.nan, image.z)
    aspect, text = n_columns * channel.dx / (n_rows * channel.dy), "Levelled image"
    if image.outliers is not None and image.outliers.any():
        treatment = "left out" if row.options.outliers == "exclude" else "kept"
        text += '; <span foreground="#%02x%02x%02x">outliers, %s</span>' % (OUTLIERS + (treatment,))
    return picture(z, image.outliers, aspect, SIDE, palette), text


class Views(object):
    """The levelled image beside a graph. `on_choice` is called when the user wants another graph.

    Without a `source`, as when only an ACF is known, there is no image and there are fewer graphs.
    """

    def __init__(self, source, on_choice):
        # type: (Source | None, Callable[[], None]) -> None
        self._source, self._model = source, gwy.GraphModel()
        # The last image, and what it depends on. Levelling a large image is slower than a new fit.
        self._kept = (), (None, "")  # type: tuple[tuple[object, ...], tuple[Array | None, str]]
        self._choice, label = gtk.combo_box_new_text(), left_label()
        for title in _TITLES if source else _TITLES[:2]:
            self._choice.append_text(title)
        self._choice.set_name("view")
        self._choice.set_active(0)
        self._choice.connect("changed", lambda _: on_choice())
        label.set_text_with_mnemonic("Vie_w:")
        label.set_mnemonic_widget(self._choice)
        graph = gwy.Graph(self._model)
        graph.set_size_request(WIDTH - SIDE - 6, SIDE)
        graph.enable_user_input(False)
        self._image, self._caption = gtk.Image(), left_label()
        self._image.set_name("image")
        self._image.set_size_request(SIDE, SIDE)

        top, below, self.box = gtk.HBox(False, 6), gtk.HBox(False, 6), gtk.VBox(False, 2)
        top.pack_start(self._caption, False, False, 0)
        top.pack_end(self._choice, False, False, 0)
        top.pack_end(label, False, False, 0)
        if source:
            below.pack_start(self._image, False, False, 0)
        below.pack_start(graph, True, True, 0)
        self.box.pack_start(top, False, False, 0)
        self.box.pack_start(below, True, True, 0)

    def drawing(self, values):
        # type: (Values) -> Callable[[Measurement], Drawn]
        """Return a function that prepares the views of a row, without calling Gwyddion or GTK."""
        view, source = self._choice.get_active(), self._source
        channel = source.part(values) if source else None

        def draw(row):
            # type: (Measurement) -> Drawn
            if row.result is None:
                return None, None, ""
            o = row.options
            state = channel, row.roughness.degree, o.direction, o.masking, o.outliers, row.codes()
            if source and channel and state != self._kept[0]:
                self._kept = state, _image(row, channel, source.palette)
            return (_graph(view, row, channel),) + self._kept[1]

        return draw

    def show(self, drawn):
        # type: (Drawn) -> None
        """Show what a `drawing` has prepared."""
        graph, colours, caption = drawn
        self._model.remove_all_curves()
        if graph:
            fill_model(self._model, graph, with_text=False)
        self._caption.set_markup(native(caption))
        if colours is None:
            self._image.clear()
            return
        height, width = colours.shape[:2]
        data = colours.tobytes(), gtk.gdk.COLORSPACE_RGB, False, 8, width, height, 3 * width
        self._image.set_from_pixbuf(gtk.gdk.pixbuf_new_from_data(*data))


def palette_of(container, number):
    # type: (Any, int) -> Array
    """Return the colours in which Gwyddion shows a channel."""
    name = item(container, "/%d/base/palette" % number, "")
    gradient, colours = gwy.gwy_gradients_get_gradient(name), []
    for share in np.linspace(0, 1, SHADES):
        colour = gwy.RGBA(0.0, 0.0, 0.0, 1.0)
        gradient.get_color(float(share), colour)
        colours.append((colour.r, colour.g, colour.b))
    return np.asarray(np.rint(255 * np.array(colours)), np.uint8)
