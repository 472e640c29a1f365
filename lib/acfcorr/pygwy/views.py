"""A dialog's views: the levelled image with its outliers, and a choice of graphs."""

from __future__ import absolute_import, division

from collections import OrderedDict

import gtk
import gwy
import numpy as np

from ..common.text import native
from ..core.errors import AcfError
from ..measuring.levelled import Levelled
from ..measuring.measure import by_degree
from ..report.curves import acf_graph, degree_graph, hhcf_graph, spectrum_graph
from ..report.picture import OUTLIERS, picture
from .controls import left_label
from .outputs import fill_model

MYPY = False
if MYPY:
    from collections.abc import Callable

    from ..importing.channel import Channel
    from ..measuring.rows import Measurement
    from ..report.curves import Graph

    # Two functions: one returns the channel of the displayed row, and the other measures that row
    # again with its spectrum.
    Source = tuple[Callable[[], Channel], Callable[[], Measurement]]

SIDE, WIDTH = 256, 740


class Views(object):
    """The levelled image beside a graph that the user chooses.

    Without a `source`, as when only an ACF is known, there is no image and there are fewer graphs.
    """

    def __init__(self, source):
        # type: (Source | None) -> None
        self._source, self._model = source, gwy.GraphModel()
        self._row = None  # type: Measurement | None
        self._shown = ()  # type: tuple[object, ...]
        self._graphs = OrderedDict([("ACF", acf_graph), ("Height-height correlation", hhcf_graph)])  # type: dict[str, Callable[[Measurement], Graph]]
        if source:
            self._graphs["By degree"] = lambda row: degree_graph(row, by_degree(row, [source[0]()]))
            self._graphs["Spectrum"] = lambda row: _spectrum(row if row.spectrum else source[1]())
        self._choice, label = gtk.combo_box_new_text(), left_label()
        for title in self._graphs:
            self._choice.append_text(title)
        self._choice.set_name("view")
        self._choice.set_active(0)
        self._choice.connect("changed", lambda _: self._show_graph())
        label.set_text_with_mnemonic("Vie_w:")
        label.set_mnemonic_widget(self._choice)
        graph = gwy.Graph(self._model)
        graph.set_size_request(WIDTH - SIDE, SIDE)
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

    def show(self, row):
        # type: (Measurement | None) -> None
        """Show a row's result, or clear the views if `row` is None."""
        self._row = row
        self._show_graph()
        if row and self._source:
            # Redraw the image only if it has changed, because levelling a large image takes longer
            # than fitting a new model.
            channel, o = self._source[0](), row.options
            state = channel, row.roughness.degree, o.direction, o.masking, o.outliers, row.codes()
            if state != self._shown:
                self._shown = state
                self._show_image(row, channel)
        else:
            self._shown = ()
            self._image.clear()
            self._caption.set_markup("")

    def _show_graph(self):
        # type: () -> None
        self._model.remove_all_curves()
        if self._row:
            try:
                graph = list(self._graphs.values())[self._choice.get_active()](self._row)
            except AcfError:
                return
            fill_model(self._model, graph, with_text=False)

    def _show_image(self, row, channel):
        # type: (Measurement, Channel) -> None
        image, (n_rows, n_columns) = Levelled(channel, row), channel.z.shape
        masked = channel.left_out(row.options.masking)
        z = image.z if masked is None else np.where(masked, np.nan, image.z)
        colours = picture(z, image.outliers, n_columns * channel.dx / (n_rows * channel.dy), SIDE)
        height, width = colours.shape[:2]
        data = colours.tobytes(), gtk.gdk.COLORSPACE_RGB, False, 8, width, height, 3 * width
        self._image.set_from_pixbuf(gtk.gdk.pixbuf_new_from_data(*data))
        text = "Levelled image"
        if image.outliers is not None and image.outliers.any():
            treatment = "left out" if row.options.outliers == "exclude" else "kept"
            text += '; <span foreground="#%02x%02x%02x">outliers, %s</span>' % (
                OUTLIERS + (treatment,)
            )
        self._caption.set_markup(native(text))


def _spectrum(row):
    # type: (Measurement) -> Graph
    if row.spectrum is None:
        raise AcfError(row.error)
    return spectrum_graph(row, row.spectrum)
