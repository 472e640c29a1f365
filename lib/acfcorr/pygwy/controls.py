"""A form's controls in Gwyddion, and its values in Gwyddion's settings.

Gwyddion writes all that is under /module/NAME/ into the log entry of the function NAME.
"""

from __future__ import absolute_import

import gtk
import gwy

from ..common.text import escape_markup, native, to_text
from ..core.options import Choice, Number, Typed
from ..report.answer import for_dialog
from ..report.forms import edited
from .fields import item

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..core.options import Option
    from ..report.forms import Form, Values


class Settings(object):
    """The saved values of one menu action's form. Options in `not_saved` are left out."""

    def __init__(self, function, form, not_saved=()):
        # type: (str, Form, Sequence[str]) -> None
        self._prefix, self._form = "/module/%s/" % function, form
        self.defaults = {n: v for n, v in form.defaults.items() if n not in not_saved}

    def load(self):
        # type: () -> Values
        """The remembered values, with the default for each that is missing or damaged."""
        store = gwy.gwy_app_settings_get()
        return self._form.restore(lambda name: item(store, native(self._prefix + name)))

    def save(self, values):
        # type: (Values) -> None
        """Remember the values."""
        store = gwy.gwy_app_settings_get()
        for name in self.defaults:
            # A container refuses to change the type of an item, and a damaged item may have the
            # wrong type. So the item is removed first.
            store.remove_by_name(native(self._prefix + name))
            value = values[name]
            store[native(self._prefix + name)] = native(value) if hasattr(value, "lower") else value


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
    """The controls of a form in a `box`, with their `widgets` by name.

    `values` are the user's own. Each edit updates them, and calls `on_change`. `label_suffixes`
    gives, by the name of a switch, text to put after its label.
    """

    def __init__(self, form, values, **label_suffixes):
        # type: (Form, Values, **str) -> None
        self.form, self.values, self._label_suffixes = form, dict(values), label_suffixes
        self.widgets = {}  # type: dict[str, Any]
        self.on_change = None  # type: Callable[[], None] | None
        self._row, self._is_displaying = 0, False
        self._table = None  # type: Any
        self._access = {}  # type: dict[str, tuple[Callable[[], Any], Callable[[Any], None]]]
        self._spins = []  # type: list[Any]
        self.box, pages = gtk.VBox(False, 4), gtk.Notebook()
        self.box.pack_start(self._table_of(form.groups[0][1]), False, False, 0)
        for heading, options in form.groups[1:]:
            pages.append_page(self._table_of(options), gtk.Label(native(heading)))
        self._fold = gtk.Expander(native(form.fold_label(self.values)))
        self._fold.set_use_underline(True)
        self._fold.add(pages)
        self._fold.connect("notify::expanded", lambda *_: pages.grab_focus())
        self.box.pack_start(self._fold, False, False, 0)

    def _table_of(self, options):
        # type: (Sequence[Option]) -> Any
        self._table, self._row = gtk.Table(1, 3), 0
        self._table.set_row_spacings(2)
        self._table.set_col_spacings(6)
        self._table.set_border_width(4)
        for option in options:
            if isinstance(option, Choice):
                self._choice(option)
            elif isinstance(option, Number):
                self._number(option)
            elif isinstance(option, Typed):
                self._text(option)
            else:
                self._switch(option)
            self._row += 1
        return self._table

    def _changed(self):
        # type: () -> None
        self._fold.set_label(native(self.form.fold_label(self.values)))
        if self.on_change is not None:
            self.on_change()

    def _attach(self, widget, left, right, padding=0):
        # type: (Any, int, int, int) -> None
        self._table.attach(widget, left, right, self._row, self._row + 1, gtk.FILL, 0, 0, padding)

    def _bind(self, option, widget, signal, read, write):
        # type: (Option, Any, str, Callable[[], Any], Callable[[Any], None]) -> None
        """Connect a widget to an option. `read` and `write` get and set the widget's value."""

        def changed(_):
            # type: (Any) -> None
            if not self._is_displaying:
                self.values = edited(self.values, option.name, read())
                self._changed()

        write(self.values[option.name])
        self.widgets[option.name], self._access[option.name] = widget, (read, write)
        widget.set_name(native(option.name))
        widget.connect(signal, changed)
        widget.set_tooltip_text(native(for_dialog(option.help)))

    def _attach_labelled(self, option, widget, unit=""):
        # type: (Option, Any, str) -> None
        label = left_label()
        label.set_text_with_mnemonic(native(option.label + ":"))
        label.set_mnemonic_widget(widget)
        self._attach(label, 0, 1)
        self._attach(widget, 1, 2 if unit else 3)
        if unit:
            self._attach(left_label(unit), 2, 3)

    def _choice(self, option):
        # type: (Choice) -> None
        values, combo = list(option.choices), gtk.combo_box_new_text()
        for text in option.choices.values():
            combo.append_text(native(text))
        self._bind(
            option,
            combo,
            "changed",
            lambda: values[combo.get_active()],
            lambda value: combo.set_active(values.index(value)),
        )
        self._attach_labelled(option, combo)

    def _number(self, option):
        # type: (Number) -> None
        step = 0.01 if option.digits else 1
        adjustment = gtk.Adjustment(0, option.limits[0], option.limits[1], step, 10 * step, 0)
        spin = gtk.SpinButton(adjustment, 1, option.digits)
        spin.set_activates_default(True)
        self._spins.append(spin)
        self._bind(
            option,
            spin,
            "value-changed",
            lambda: option.from_shown(spin.get_value()),
            spin.set_value,
        )
        self._attach_labelled(option, spin, option.unit)

    def _text(self, option):
        # type: (Typed) -> None
        entry = gtk.Entry()
        entry.set_width_chars(8)
        entry.set_activates_default(True)
        self._bind(
            option,
            entry,
            "changed",
            lambda: to_text(entry.get_text()).strip(),
            lambda value: entry.set_text(native(value)),
        )
        self._attach_labelled(option, entry, option.hint)

    def _switch(self, option):
        # type: (Option) -> None
        button = gtk.CheckButton(native(option.label + self._label_suffixes.get(option.name, "")))
        self._bind(option, button, "toggled", lambda: bool(button.get_active()), button.set_active)
        self._attach(button, 0, 3)

    def commit(self):
        # type: () -> None
        """Update `values` with any number that is still being typed."""
        for spin in self._spins:
            spin.update()

    def display(self, values):
        # type: (Values) -> None
        """Show some values in the controls, which does not make them the user's own."""
        self._is_displaying = True
        try:
            for name, (read, write) in self._access.items():
                if read() != values[name]:
                    write(values[name])
        finally:
            self._is_displaying = False

    def set_values(self, values):
        # type: (Values) -> None
        """Replace some of the user's values, and show them."""
        self.values = dict(self.values, **values)
        self.display(self.values)
        self._changed()
