"""The right side of a dialog: its views, the verdict, the values, and buttons."""

from __future__ import absolute_import

import os

import gtk

from ..core.errors import AcfError
from ..measuring.paths import check_outputs, system_path, write_atomically
from ..report.next_step import as_typed
from ..report.records import table_csv
from ..report.text import escape_markup, native, sentence, to_text
from ..report.values import Written
from .controls import bold, left_label
from .message_box import show_message
from .views import WIDTH, Views

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..report.forms import Values
    from ..report.measurement import Measurement
    from .views import Source

_ALERT = '<span foreground="#b00000">%s</span>'


def _paragraph(width):
    # type: (int) -> Any
    label = left_label()
    label.set_line_wrap(True)
    label.set_size_request(width, -1)
    return label


class ResultsPanel(object):
    """Shows a measurement. `file` is the data's own, which saving must not replace.

    `apply` gets the values that the advice asks for, when the user takes it.
    """

    def __init__(self, window, file, source, apply):
        # type: (Any, str, Source | None, Callable[[Values], None]) -> None
        self._window, self._file, self._views = window, file, Views(source)
        self._row = None  # type: Measurement | None
        self._verdict, self._remarks = _paragraph(WIDTH - 80), _paragraph(WIDTH - 30)
        self._remarks.set_alignment(0.0, 0.0)
        self._apply, top = gtk.Button("Appl_y"), gtk.HBox(False, 6)
        self._apply.set_name("apply")
        self._apply.set_tooltip_text("Set the options that the next step names")
        self._on_click(
            self._apply, lambda row: apply(as_typed(row.roughness.advice, row.lateral_unit))
        )
        top.pack_start(self._verdict, True, True, 0)
        top.pack_end(self._apply, False, False, 0)

        table = gtk.HBox(False, 18)
        self._columns = [left_label() for _ in range(4)]
        for label in self._columns:
            label.set_alignment(0.0, 0.0)
            table.pack_start(label, False, False, 0)
        # Many warnings must not push the dialog's buttons off a small screen.
        remarks = gtk.ScrolledWindow()
        remarks.set_policy(gtk.POLICY_NEVER, gtk.POLICY_AUTOMATIC)
        remarks.set_size_request(-1, 110)
        remarks.add_with_viewport(self._remarks)

        self._buttons, corner = gtk.HBox(False, 0), gtk.VBox(False, 0)
        self._add_button("save", gtk.STOCK_SAVE, "Save the report, as a table if .csv", self._save)
        self._add_button("copy", gtk.STOCK_COPY, "Copy the report to the clipboard", self._copy)
        corner.pack_end(self._buttons, False, False, 0)
        table.pack_end(corner, False, False, 0)
        self.box = gtk.VBox(False, 6)
        self.box.set_border_width(4)
        self.box.pack_start(self._views.box, True, True, 0)
        for widget in (top, table, remarks):
            self.box.pack_start(widget, False, False, 0)

    def _on_click(self, button, action):
        # type: (Any, Callable[[Measurement], None]) -> None
        button.connect("clicked", lambda _: action(self._row) if self._row else None)

    def _add_button(self, name, stock, tip, action):
        # type: (str, str, str, Callable[[Measurement], None]) -> None
        button = gtk.Button()
        button.set_name(name)
        button.set_image(gtk.image_new_from_stock(stock, gtk.ICON_SIZE_SMALL_TOOLBAR))
        button.set_relief(gtk.RELIEF_NONE)
        button.set_tooltip_text(tip)
        self._on_click(button, action)
        self._buttons.pack_end(button, False, False, 0)

    def show(self, row):
        # type: (Measurement) -> None
        """Show the values of a measurement, or its error."""
        self._row = row if row.result else None
        self._views.show(self._row)
        self._buttons.set_sensitive(bool(row.result))
        self._apply.set_sensitive(bool(row.result and row.result.advice))
        if row.result is None:
            values, doubtful = [Written("", "", "", "")] * 3, []
            self._verdict.set_markup(native(_ALERT % escape_markup(sentence(row.error or ""))))
        else:
            values, doubtful = row.values(marked=True), row.doubtful()
            step = "\n" + escape_markup(row.next_step())
            self._verdict.set_markup(bold(row.verdict()) + native(step))
        for i, label in enumerate(self._columns):
            cells = [
                (_ALERT if i > 1 and line[0] in doubtful else "%s") % escape_markup(line[i])
                for line in values[1:]
            ]
            label.set_markup(bold(values[0][i]) + native("\n" + "\n".join(cells)))
        remarks = "\n".join(text for text, _ in row.remarks()) if row.result else ""
        self._remarks.set_markup(native(escape_markup(remarks)))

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
        path, source = system_path(path), system_path(self._file)
        is_table = os.path.splitext(path)[1].lower() == ".csv"
        try:
            check_outputs([(path, ["txt", "csv"])], [source])
            write_atomically(path, table_csv([row]) if is_table else row.report().encode("utf-8"))
        except AcfError as error:
            show_message(to_text(error), self._window)
