"""A dialog like Gwyddion's own: options on the left, a live result on the right."""

from __future__ import absolute_import

import gobject
import gtk
import gwy

from ..core.errors import AcfError
from ..core.options import DEFAULTS
from ..report.measurement import Measurement
from ..report.text import to_text
from .results_panel import ResultsPanel

MYPY = False
if MYPY:
    from collections.abc import Callable

    from ..measuring.channel import Channel
    from ..report.forms import Values
    from .controls import Controls

    Compute = Callable[[Values], Measurement]
    Part = Callable[[Values], Channel]

_RESET = 1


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
            return Measurement(self._file, DEFAULTS, error=to_text(error))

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
