"""The left side of a dialog: a column of labelled controls in Gwyddion's style."""

from __future__ import absolute_import

import gtk

from ..core.options import CHOICES, ONE_OVER_E
from ..report.text import escape_markup, native
from .settings import RANGES

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterable
    from typing import Any

    from .settings import Values

_LABELS = {
    "degree": "Line _levelling:",
    "direction": "_Direction:",
    "method": "_Method:",
    "model": "ACF mod_el:",
    "masking": "Mas_king:",
    "threshold": "_Threshold:",
    "cutoff": "C_ut-off:",
    "n_samples": "_Full row length:",
    "curve": "Cur_ve:",
}
_TIPS = {
    "degree": "The polynomial that is subtracted from each line",
    "method": "Automatic uses a model only where the data support it",
    "threshold": "T is the lag at which the ACF falls to this share of G(0). ISO 25178 uses 0.2",
    "cutoff": "The longest lag used. With 0, the first zero crossing sets it",
    "n_samples": "The number of points in a whole line of the image, however short the graph is",
}


def left_label(text=""):
    # type: (str) -> Any
    """A label that starts at the left edge."""
    label = gtk.Label(native(text))
    label.set_alignment(0.0, 0.5)
    return label


def bold(text):
    # type: (str) -> str
    """Markup for a heading."""
    return native("<b>%s</b>" % escape_markup(text))


class Controls(object):
    """Controls that edit `values`, and call `on_change` after each edit."""

    def __init__(self, values):
        # type: (Values) -> None
        self.values = dict(values)
        self.on_change = None  # type: Callable[[], None] | None
        self.table = gtk.Table(1, 3)
        self.table.set_row_spacings(2)
        self.table.set_col_spacings(6)
        self.table.set_border_width(4)
        self._row = 0
        self._setters = {}  # type: dict[str, Callable[[Any], None]]
        self._spins = []  # type: list[Any]

    def _attach(self, widget, left, right, padding=0):
        # type: (Any, int, int, int) -> None
        self.table.attach(widget, left, right, self._row, self._row + 1, gtk.FILL, 0, 0, padding)

    def _add(self, name, widget, signal, read, write, unit=""):
        # type: (str, Any, str, Callable[[], Any], Callable[[Any], None], str) -> Any
        def changed(_):
            # type: (Any) -> None
            self.values[name] = read()
            if self.on_change is not None:
                self.on_change()

        write(self.values[name])
        self._setters[name] = write
        widget.set_name(name)
        widget.connect(signal, changed)
        if name in _TIPS:
            widget.set_tooltip_text(_TIPS[name])
        if name in _LABELS:
            label = left_label()
            label.set_text_with_mnemonic(_LABELS[name])
            label.set_mnemonic_widget(widget)
            self._attach(label, 0, 1)
            self._attach(widget, 1, 2)
            self._attach(left_label(unit), 2, 3)
        else:
            self._attach(widget, 0, 3)
        self._row += 1
        return widget

    def heading(self, text):
        # type: (str) -> None
        """Start a group."""
        label = left_label()
        label.set_markup(bold(text))
        self._attach(label, 0, 3, 4)
        self._row += 1

    def choice(self, name, items=None):
        # type: (str, Iterable[tuple[Any, str]] | None) -> Any
        """A combo box of (value, text) items; by default, the choices of the option."""
        values, texts = zip(*(items or CHOICES[name].items()))
        combo = gtk.combo_box_new_text()
        for value, text in zip(values, texts):
            combo.append_text(
                native("%s (degree %d)" % (text, value) if name == "degree" else text)
            )
        return self._add(
            name,
            combo,
            "changed",
            lambda: values[combo.get_active()],
            lambda value: combo.set_active(values.index(value)),
        )

    def number(self, name, digits, unit):
        # type: (str, int, str) -> Any
        """A spin button."""
        step = 0.01 if digits else 1
        adjustment = gtk.Adjustment(0, RANGES[name][0], RANGES[name][1], step, 10 * step, 0)
        spin = gtk.SpinButton(adjustment, 1, digits)
        spin.set_activates_default(True)
        self._spins.append(spin)

        def read():
            # type: () -> float
            # Leaving the field rounds its value to the digits shown, which would spoil 1/e.
            value = spin.get_value()  # type: float
            if not digits:
                return int(round(value))
            return ONE_OVER_E if abs(value - ONE_OVER_E) < 0.5 * 10**-digits else value

        return self._add(name, spin, "value-changed", read, spin.set_value, unit)

    def switch(self, name, text):
        # type: (str, str) -> Any
        """A check button."""
        button = gtk.CheckButton(native(text))
        return self._add(name, button, "toggled", button.get_active, button.set_active)

    def analysis_options(self):
        # type: () -> None
        """The group that both dialogs share."""
        self.heading("Correction")
        self.choice("method")
        self.choice("model")
        self.number("threshold", 4, "of G(0)")
        self.number("cutoff", 0, "px (0: auto)")

    def commit(self):
        # type: () -> None
        """Take in a number that is still being typed."""
        for spin in self._spins:
            spin.update()

    def reset(self, defaults):
        # type: (Values) -> None
        """Set the controls to the values given."""
        for name, value in defaults.items():
            self._setters[name](value)
