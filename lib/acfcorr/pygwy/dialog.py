"""A dialog like Gwyddion's own: options on the left, a live result on the right."""

from __future__ import absolute_import

import os
import threading

import gobject
import gtk
import gwy

from ..common.text import escape_markup, native, sentence, to_text
from ..core.errors import AcfError
from ..core.options import DEFAULTS
from ..measuring.errors import error_row
from ..measuring.first_look import Look
from ..measuring.paths import check_outputs, system_path, write_atomically
from ..report.answer import (
    dialog_remarks,
    dialog_table,
    for_dialog,
    headlines,
    help_text,
    saved_report,
)
from ..report.forms import analysed, shown_values, still_typed
from ..report.records import table_csv
from ..report.values import DOUBT
from .controls import bold, left_label
from .message_box import show_message
from .views import WIDTH, Views

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..report.forms import Values
    from .controls import Controls
    from .views import Drawn, Source

    # It reads what it needs from Gwyddion, and returns the slow rest of the work.
    Start = Callable[[Values], Callable[[], Look]]

_ALERT = '<span foreground="#b00000">%s</span>'
_RESET = 1
# In pixels. More values or remarks than fit scroll, so that the buttons stay on a small screen.
_HEIGHT, _TALLEST_TABLE, _REMARKS_HEIGHT = 590, 130, 110
# Measuring waits this long after a change, so that typing or Reset is measured only once.
_PAUSE_MS = 200
# In seconds: how long the dialog waits for its work between two chances to repaint.
_TURN = 0.02


def _paragraph(width):
    # type: (int) -> Any
    label = left_label()
    label.set_line_wrap(True)
    label.set_size_request(width, -1)
    label.set_alignment(0.0, 0.0)
    return label


def _scrolling(child, height):
    # type: (Any, int) -> Any
    window = gtk.ScrolledWindow()
    window.set_policy(gtk.POLICY_NEVER, gtk.POLICY_AUTOMATIC)
    window.set_size_request(-1, height)
    window.add_with_viewport(child)
    return window


class ResultsPanel(object):
    """Shows a Look. `file` is the data's own, which saving must not replace."""

    def __init__(self, window, file, views):
        # type: (Any, str, Views) -> None
        self._window, self._file, self._views = window, file, views
        self._look = None  # type: Look | None
        self._verdict, self._remarks = _paragraph(WIDTH), _paragraph(WIDTH - 30)
        self._cells, self._columns = gtk.HBox(False, 18), [left_label() for _ in range(4)]
        for label in self._columns:
            label.set_alignment(0.0, 0.0)
            self._cells.pack_start(label, False, False, 0)
        self._table, values = _scrolling(self._cells, -1), gtk.HBox(False, 0)
        self._buttons = gtk.VBox(False, 0)
        self._add_button("copy", gtk.STOCK_COPY, "Copy the report to the clipboard", self._copy)
        self._add_button("save", gtk.STOCK_SAVE, "Save the report, as a table if .csv", self._save)
        values.pack_start(self._table, True, True, 0)
        values.pack_end(self._buttons, False, False, 0)
        remarks = _scrolling(self._remarks, _REMARKS_HEIGHT)
        self._fading = self._verdict, values, self._remarks
        self._verdict.set_name("verdict")
        self.box = gtk.VBox(False, 6)
        self.box.set_border_width(4)
        for widget in self._verdict, values, views.box, remarks:
            self.box.pack_start(widget, widget is views.box, True, 0)

    def _add_button(self, name, stock, tip, action):
        # type: (str, str, str, Callable[[Look], None]) -> None
        button = gtk.Button()
        button.set_name(name)
        button.set_image(gtk.image_new_from_stock(stock, gtk.ICON_SIZE_SMALL_TOOLBAR))
        button.set_relief(gtk.RELIEF_NONE)
        button.set_tooltip_text(tip)
        button.connect("clicked", lambda _: action(self._look) if self._look else None)
        self._buttons.pack_start(button, False, False, 0)

    def fade(self):
        # type: () -> None
        """Grey out what no longer matches the controls."""
        self._look = None
        for widget in self._fading:
            widget.set_sensitive(False)

    def show_hint(self, text):
        # type: (str) -> None
        """Say what the user is to do, above values that stay grey."""
        self._verdict.set_markup(native(escape_markup(text)))
        self._verdict.set_sensitive(True)

    def show(self, look, drawn):
        # type: (Look, Drawn) -> None
        """Show the values of a measurement, or its error."""
        row = look.row
        self._look = look if row.result else None
        for widget in self._fading:
            widget.set_sensitive(True)
        self._buttons.set_sensitive(bool(row.result))
        self._views.show(drawn)
        if row.result is None:
            cause = for_dialog(sentence(row.error or ""))
            self._verdict.set_markup(native(_ALERT % escape_markup(cause)))
            for label in self._columns + [self._remarks]:
                label.set_markup("")
            return
        verdict, rest = headlines(look)
        self._verdict.set_markup(bold(verdict) + native("\n" + escape_markup(rest)))
        values = dialog_table(row)
        for i, label in enumerate(self._columns):
            cells = [
                (_ALERT if i > 1 and line.value.endswith(DOUBT) else "%s") % escape_markup(line[i])
                for line in values[1:]
            ]
            label.set_markup(bold(values[0][i]) + native("\n" + "\n".join(cells)))
        self._table.set_size_request(-1, min(self._cells.size_request()[1] + 6, _TALLEST_TABLE))
        warnings, others = dialog_remarks(row)
        lines = ["<b>Warning:</b> " + escape_markup(text) for text in warnings]
        self._remarks.set_markup(native("\n".join(lines + list(map(escape_markup, others)))))

    def _copy(self, look):
        # type: (Look) -> None
        gtk.clipboard_get("CLIPBOARD").set_text(native(saved_report(look)))

    def _save(self, look):
        # type: (Look) -> None
        buttons = (gtk.STOCK_CANCEL, gtk.RESPONSE_CANCEL, gtk.STOCK_SAVE, gtk.RESPONSE_OK)
        chooser = gtk.FileChooserDialog(
            "Save Report", self._window, gtk.FILE_CHOOSER_ACTION_SAVE, buttons
        )
        chooser.set_do_overwrite_confirmation(True)
        chooser.set_default_response(gtk.RESPONSE_OK)
        source, (folder, name) = system_path(self._file), os.path.split(self._file)
        if folder:
            chooser.set_current_folder(native(folder))
        stem = os.path.splitext(name)[0] + "-" if folder else ""
        chooser.set_current_name(native(stem + "roughness.txt"))
        path = chooser.get_filename() if chooser.run() == gtk.RESPONSE_OK else None
        chooser.destroy()
        if path is None:
            return
        path = system_path(path)
        is_table = os.path.splitext(path)[1].lower() == ".csv"
        try:
            check_outputs([(path, ["txt", "csv"])], [source])
            content = table_csv([look.row]) if is_table else saved_report(look).encode("utf-8")
            write_atomically(path, content)
        except AcfError as error:
            show_message(to_text(error), self._window)


def _show_help(text, parent):
    # type: (str, Any) -> None
    buttons = gtk.STOCK_CLOSE, gtk.RESPONSE_CLOSE
    dialog, label = gtk.Dialog("Help", parent, gtk.DIALOG_MODAL, buttons), _paragraph(WIDTH)
    label.set_markup(native(escape_markup(text)))
    margin = gtk.VBox(False, 0)
    margin.set_border_width(12)
    margin.pack_start(label, True, True, 0)
    dialog.get_content_area().pack_start(_scrolling(margin, 480), True, True, 0)
    dialog.show_all()
    dialog.run()
    dialog.destroy()


class _Work(threading.Thread):
    """Runs a `job` beside the dialog. The job must not call Gwyddion or GTK."""

    def __init__(self, job):
        # type: (Callable[[], Any]) -> None
        threading.Thread.__init__(self)
        self._job = job
        self.outcome = None  # type: Any
        self.start()

    def run(self):
        # type: () -> None
        try:
            self.outcome = self._job()
        except Exception as error:
            self.outcome = error


class LiveDialog(object):
    """A dialog that measures again whenever a control of the analysis changes.

    `start(values)` returns a function that gives the Look for the controls' values. Without a
    `source`, no image is shown.
    """

    def __init__(self, title, file, controls, defaults, start, source=None):
        # type: (str, str, Controls, Values, Start, Source | None) -> None
        self._controls, self._defaults, self._start, self._file = controls, defaults, start, file
        self._timer = None  # type: int | None
        self._work = None  # type: _Work | None
        # The values that were measured last, and their Look once it is known.
        self._measured = None  # type: Values | None
        self._look = None  # type: Look | None
        buttons = gtk.STOCK_HELP, gtk.RESPONSE_HELP, "_Reset", _RESET
        self._window = gtk.Dialog(
            title,
            gwy.gwy_app_main_window_get(),
            gtk.DIALOG_MODAL,
            buttons + (gtk.STOCK_CANCEL, gtk.RESPONSE_CANCEL, gtk.STOCK_OK, gtk.RESPONSE_OK),
        )
        self._window.set_default_response(gtk.RESPONSE_OK)
        # A longer table then takes room from the graph, and does not push the buttons down.
        self._window.set_default_size(-1, _HEIGHT)
        self._window.set_position(gtk.WIN_POS_CENTER)
        self._views = Views(source, lambda: self._begin_in(0))
        self._panel = ResultsPanel(self._window, file, self._views)
        sides = gtk.HBox(False, 8)
        sides.pack_start(controls.box, False, False, 0)
        sides.pack_start(self._panel.box, True, True, 0)
        self._window.get_content_area().pack_start(sides, True, True, 0)

    def _on_change(self):
        # type: () -> None
        if analysed(self._controls.values) != self._measured or self._timer is not None:
            self._window.set_response_sensitive(gtk.RESPONSE_OK, True)
            self._begin_in(_PAUSE_MS)

    def _cancel_timer(self):
        # type: () -> None
        if self._timer is not None:
            gobject.source_remove(self._timer)
        self._timer = None

    def _begin_in(self, milliseconds):
        # type: (int) -> None
        self._panel.fade()
        self._cancel_timer()
        self._timer = gobject.timeout_add(milliseconds, self._begin)

    def _begin(self):
        # type: () -> bool
        """Start the work for the controls as they are now, once any earlier work has ended."""
        if self._work is not None and self._is_working():
            self._timer = gobject.idle_add(self._begin)
            return False
        values, self._timer = dict(self._controls.values), None
        if analysed(values) != self._measured:
            self._measured, self._look = None, None
        if still_typed(values):
            self._panel.show_hint(still_typed(values))
            return False
        known, draw = self._look, self._views.drawing(values)
        compute = self._guarded(values)

        def job():
            # type: () -> tuple[Look, Drawn]
            look = known or compute()
            return look, draw(look.row)

        self._measured, self._work = analysed(values), _Work(job)
        self._timer = gobject.idle_add(self._finish)
        return False

    def _is_working(self):
        # type: () -> bool
        # Gwyddion never releases Python's lock, so the work goes on only during this wait.
        assert self._work is not None
        self._work.join(_TURN)
        return self._work.is_alive()

    def _finish(self):
        # type: () -> bool
        assert self._work is not None
        if self._is_working():
            return True
        self._timer, outcome = None, self._work.outcome
        if isinstance(outcome, Exception):
            outcome = Look(row=error_row(self._file, DEFAULTS, outcome)), (None, None, "")
        self._look, row = outcome[0], outcome[0].row
        self._controls.display(shown_values(self._controls.values, outcome[0]))
        self._panel.show(*outcome)
        self._window.set_response_sensitive(gtk.RESPONSE_OK, row.result is not None)
        return False

    def _guarded(self, values):
        # type: (Values) -> Callable[[], Look]
        """Return the work for some values. If they are wrong, it gives a Look at that error."""
        try:
            return self._start(values)
        except AcfError as error:
            failed = Look(row=error_row(self._file, DEFAULTS, error))
            return lambda: failed

    def _stop_work(self):
        # type: () -> None
        self._cancel_timer()
        if self._work is not None:
            self._work.join()

    def _accepted(self):
        # type: () -> Look | None
        """Return the Look for the controls as they are now. If it has no result, show why."""
        self._stop_work()
        values, look = self._controls.values, self._look
        if look is None or analysed(values) != self._measured:
            try:
                look = self._start(values)()
            except AcfError as error:
                look = Look(row=error_row(self._file, DEFAULTS, error))
        if look.row.result is None:
            self._measured = None
            self._panel.show(look, (None, None, ""))
        return look if look.row.result else None

    def run(self):
        # type: () -> Look | None
        """The Look that the user accepted, or None after Cancel."""
        self._controls.on_change = self._on_change
        try:
            self._panel.show_hint("Measuring...")
            self._begin_in(0)
            self._window.show_all()
            while True:
                response = self._window.run()
                self._controls.commit()
                if response == _RESET:
                    self._controls.set_values(self._defaults)
                elif response == gtk.RESPONSE_HELP:
                    _show_help(help_text(self._controls.form), self._window)
                elif response != gtk.RESPONSE_OK:
                    return None
                else:
                    look = self._accepted()
                    if look is not None:
                        return look
        finally:
            self._controls.on_change = None
            self._window.destroy()
            self._stop_work()
