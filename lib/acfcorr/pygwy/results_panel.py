"""The right side of a dialog: the live graph, the values, and buttons to copy and save them."""

from __future__ import absolute_import

import os

import gtk
import gwy

from ..core.errors import AcfError
from ..measuring.paths import check_outputs, system_path, write_atomically
from ..report.curves import acf_graph
from ..report.records import table_csv
from ..report.text import escape_markup, native, sentence, to_text
from .controls import bold, left_label
from .graphs import fill_model
from .message_box import show_message

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..report.measurement import Measurement

_WIDTH = 600
_ALERT = '<span foreground="#b00000">%s</span>'


class ResultsPanel(object):
    """Shows a measurement. `source` is the data's own file, which saving must not replace."""

    def __init__(self, window, source):
        # type: (Any, str) -> None
        self._window, self._source = window, source
        self._row = None  # type: Measurement | None
        self._model = gwy.GraphModel()
        graph = gwy.Graph(self._model)
        graph.set_size_request(_WIDTH, 240)
        graph.enable_user_input(False)

        table = gtk.HBox(False, 18)
        self._columns = [left_label() for _ in range(4)]
        for label in self._columns:
            label.set_alignment(0.0, 0.0)
            table.pack_start(label, False, False, 0)
        self._remarks = left_label()
        self._remarks.set_alignment(0.0, 0.0)
        self._remarks.set_line_wrap(True)
        self._remarks.set_size_request(_WIDTH, -1)

        self._buttons = gtk.HBox(False, 0)
        self._add_button("save", gtk.STOCK_SAVE, "Save the report, as a table if .csv", self._save)
        self._add_button("copy", gtk.STOCK_COPY, "Copy the report to the clipboard", self._copy)
        self.box = gtk.VBox(False, 6)
        self.box.set_border_width(4)
        self.box.pack_start(graph, True, True, 0)
        for widget in (table, self._remarks, self._buttons):
            self.box.pack_start(widget, False, False, 0)

    def _add_button(self, name, stock, tip, action):
        # type: (str, str, str, Callable[[Measurement], None]) -> None
        button = gtk.Button()
        button.set_name(name)
        button.set_image(gtk.image_new_from_stock(stock, gtk.ICON_SIZE_SMALL_TOOLBAR))
        button.set_relief(gtk.RELIEF_NONE)
        button.set_tooltip_text(tip)
        button.connect("clicked", lambda _: action(self._row) if self._row else None)
        self._buttons.pack_end(button, False, False, 0)

    def show(self, row):
        # type: (Measurement) -> None
        """Show the values of a measurement, or its error."""
        self._row = row
        self._buttons.set_sensitive(row.result is not None)
        if row.result is None:
            self._model.remove_all_curves()
            values = [("", "", "", "")] * 3
            remarks = [_ALERT % escape_markup(sentence(row.error or ""))]
        else:
            fill_model(self._model, acf_graph(row), with_text=False)
            values = row.values()
            remarks = [
                (_ALERT if alert else "%s") % escape_markup(text) for text, alert in row.remarks()
            ]
        for label, texts in zip(self._columns, zip(*values)):
            body = "".join("\n" + text for text in texts[1:])
            label.set_markup(bold(texts[0]) + native(escape_markup(body)))
        self._remarks.set_markup(native("\n".join(remarks)))

    def _copy(self, row):
        # type: (Measurement) -> None
        gtk.clipboard_get("CLIPBOARD").set_text(native(row.report()))

    def _save(self, row):
        # type: (Measurement) -> None
        buttons = (gtk.STOCK_CANCEL, gtk.RESPONSE_CANCEL, gtk.STOCK_SAVE, gtk.RESPONSE_OK)
        chooser = gtk.FileChooserDialog(
            "Save Report", self._window, gtk.FILE_CHOOSER_ACTION_SAVE, buttons
        )
        chooser.set_do_overwrite_confirmation(True)
        chooser.set_default_response(gtk.RESPONSE_OK)
        chooser.set_current_name("roughness.txt")
        path = chooser.get_filename() if chooser.run() == gtk.RESPONSE_OK else None
        chooser.destroy()
        if path is None:
            return
        path, source = system_path(path), system_path(self._source)
        is_table = os.path.splitext(path)[1].lower() == ".csv"
        try:
            check_outputs([path], [source])
            write_atomically(path, table_csv([row]) if is_table else row.report().encode("utf-8"))
        except AcfError as error:
            show_message(to_text(error), self._window)
