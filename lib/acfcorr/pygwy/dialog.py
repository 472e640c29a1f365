"""A dialog like Gwyddion's own: options on the left, a live result on the right."""

from __future__ import absolute_import

import os

import gobject
import gtk
import gwy

from ..common.text import escape_markup, native, sentence, to_text
from ..common.units import as_typed
from ..core.errors import AcfError
from ..core.options import DEFAULTS
from ..measuring.errors import error_row
from ..measuring.paths import check_outputs, system_path, write_atomically
from ..measuring.rows import Measurement
from ..report.measurement import (
    doubtful_of,
    next_step_of,
    remarks_of,
    report_of,
    value_table,
    verdict_of,
)
from ..report.records import table_csv
from ..report.values import Written
from .controls import bold, left_label
from .message_box import show_message
from .views import WIDTH, Views

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..importing.channel import Channel
    from ..measuring.rows import Measurement
    from ..report.forms import Values
    from .controls import Controls
    from .views import Source

    Compute = Callable[[Values], Measurement]
    Part = Callable[[Values], Channel]

_ALERT = '<span foreground="#b00000">%s</span>'

_RESET = 1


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
            values, doubtful = value_table(row, marked=True), doubtful_of(row)
            step = "\n" + escape_markup(next_step_of(row))
            self._verdict.set_markup(bold(verdict_of(row)) + native(step))
        for i, label in enumerate(self._columns):
            cells = [
                (_ALERT if i > 1 and line[0] in doubtful else "%s") % escape_markup(line[i])
                for line in values[1:]
            ]
            label.set_markup(bold(values[0][i]) + native("\n" + "\n".join(cells)))
        remarks = "\n".join(text for text, _ in remarks_of(row)) if row.result else ""
        self._remarks.set_markup(native(escape_markup(remarks)))

    def _copy(self, row):
        # type: (Measurement) -> None
        gtk.clipboard_get("CLIPBOARD").set_text(native(report_of(row)))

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
            write_atomically(path, table_csv([row]) if is_table else report_of(row).encode("utf-8"))
        except AcfError as error:
            show_message(to_text(error), self._window)


class LiveDialog(object):
    """A dialog that measures again whenever a control changes.

    `compute(values)` returns the measurement for the controls' values. `part(values)` returns the
    channel, or the selected part of it, that is measured. Without `part`, no image is shown.
    """

    def __init__(self, title, file, controls, defaults, compute, part=None):
        # type: (str, str, Controls, Values, Compute, Part | None) -> None
        self._controls, self._defaults, self._compute = controls, defaults, compute
        self._file = file
        self._pending = None  # type: int | None
        buttons = ("_Reset", _RESET, gtk.STOCK_CANCEL, gtk.RESPONSE_CANCEL)
        self._window = gtk.Dialog(
            title,
            gwy.gwy_app_main_window_get(),
            gtk.DIALOG_MODAL,
            buttons + (gtk.STOCK_OK, gtk.RESPONSE_OK),
        )
        self._window.set_default_response(gtk.RESPONSE_OK)
        source = None
        if part:
            source = (
                lambda: part(controls.values),
                lambda: self._measure(dict(controls.values, spectrum=True)),
            )
        self._panel = ResultsPanel(self._window, file, source, controls.set_values)
        sides = gtk.HBox(False, 8)
        sides.pack_start(controls.table, False, False, 0)
        sides.pack_start(self._panel.box, True, True, 0)
        self._window.get_content_area().pack_start(sides, True, True, 0)

    def _schedule(self):
        # type: () -> None
        # Waiting until the program is idle turns a burst of changes, as from Reset, into one.
        if self._pending is None:
            self._pending = gobject.idle_add(self._when_idle)

    def _when_idle(self):
        # type: () -> bool
        self._pending = None
        self._update()
        return False

    def _measure(self, values):
        # type: (Values) -> Measurement
        try:
            return self._compute(values)
        except AcfError as error:
            # This happens, for example, while a band is still being typed.
            return error_row(self._file, DEFAULTS, error)

    def _update(self):
        # type: () -> Measurement
        row = self._measure(self._controls.values)
        self._panel.show(row)
        self._window.set_response_sensitive(gtk.RESPONSE_OK, row.result is not None)
        return row

    def run(self):
        # type: () -> Measurement | None
        """The measurement that the user accepted, or None after Cancel."""
        self._controls.on_change = self._schedule
        try:
            self._update()
            self._window.show_all()
            while True:
                response = self._window.run()
                self._controls.commit()
                if response == _RESET:
                    self._controls.set_values(self._defaults)
                elif response != gtk.RESPONSE_OK:
                    return None
                else:
                    row = self._update()
                    if row.result is not None:
                        return row
        finally:
            self._controls.on_change = None
            if self._pending is not None:
                gobject.source_remove(self._pending)
            self._window.destroy()
