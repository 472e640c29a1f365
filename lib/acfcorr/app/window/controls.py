"""A form as a column of labelled controls."""

from __future__ import annotations

import tkinter
from collections.abc import Callable
from tkinter import ttk
from typing import Any

from ...core.errors import AcfError
from ...core.options import Choice, Number, Option, Typed
from ...report.forms import Form


def marked(label: str) -> dict[str, Any]:
    """Tk's `text` and `underline` options for a label whose underscore marks the shortcut."""
    return {"text": label.replace("_", ""), "underline": label.find("_")}


def add_shortcut(label: str, widget: ttk.Widget) -> None:
    """Make Alt with the label's marked letter focus a widget, and press a switch or button."""

    def go(_: object) -> str:
        widget.focus_set()
        widget.event_generate("<<TraverseIn>>")
        if isinstance(widget, ttk.Checkbutton | ttk.Button):
            widget.invoke()
        return "break"

    if "_" in label:
        widget.winfo_toplevel().bind(f"<Alt-Key-{label.split('_')[1][0].lower()}>", go)


def _number(option: Number, text: str) -> float:
    """The value of the text typed for an option. Raises AcfError if it is not valid."""
    low, high = option.limits
    try:
        value = float(text.replace(",", ".") if option.digits else text)
    except ValueError:
        value = float("nan")
    if not low <= value <= high or (not option.digits and value != int(value)):
        kind = "number" if option.digits else "whole number"
        raise AcfError(f"{marked(option.label)['text']} must be a {kind} from {low} to {high}")
    return option.from_shown(value)


class Controls(ttk.Frame):
    """The controls of a form, with their `widgets` by name.

    `on_change` is called after each edit. `on_hint` is called with the help text of the control
    under the pointer, and with "" when the pointer leaves it.
    """

    def __init__(
        self,
        parent: tkinter.Misc,
        form: Form,
        values: dict[str, Any],
        on_change: Callable[[], None],
        on_hint: Callable[[str], None],
    ) -> None:
        super().__init__(parent)
        self._form, self._on_hint = form, on_hint
        self._texts = {name: tkinter.StringVar(self) for name in form.options}
        self.widgets: dict[str, ttk.Widget] = {}
        for heading, options in form.groups:
            label = ttk.Label(self, text=heading, style="Heading.TLabel")
            label.grid(columnspan=3, sticky="w", pady=(6 if self.widgets else 0, 1))
            for option in options:
                self._add(option, self.grid_size()[1])
        self.set_values(values)
        for text in self._texts.values():
            text.trace_add("write", lambda *_: on_change())

    def _add(self, option: Option, row: int) -> None:
        text = self._texts[option.name]
        widget: ttk.Widget
        if isinstance(option, Choice):
            names = list(option.choices.values())
            width = max(map(len, names)) - 3
            widget = ttk.Combobox(
                self, textvariable=text, values=names, state="readonly", width=width
            )
            widget.grid(row=row, column=1, columnspan=2, sticky="ew", pady=1)
        elif isinstance(option, Number):
            (low, high), step = option.limits, 0.01 if option.digits else 1
            widget = ttk.Spinbox(self, textvariable=text, from_=low, to=high, increment=step)
            widget.configure(width=8, format=f"%.{option.digits}f")
            widget.grid(row=row, column=1, sticky="w", pady=1)
            ttk.Label(self, text=option.unit).grid(row=row, column=2, sticky="w", padx=4)
            self.columnconfigure(2, weight=1)
        elif isinstance(option, Typed):
            widget = ttk.Combobox(self, textvariable=text, values=["", *option.usual], width=9)
            widget.grid(row=row, column=1, sticky="w", pady=1)
            ttk.Label(self, text=option.hint).grid(row=row, column=2, sticky="w", padx=4)
        else:
            widget = ttk.Checkbutton(self, variable=text, **marked(option.label))
            widget.grid(row=row, columnspan=3, sticky="w")
        if not isinstance(widget, ttk.Checkbutton):
            label = ttk.Label(self, **marked(option.label + ":"))
            label.grid(row=row, column=0, sticky="w", padx=(0, 6))
        add_shortcut(option.label, widget)
        widget.bind("<Enter>", lambda _: self._on_hint(option.help))
        widget.bind("<Leave>", lambda _: self._on_hint(""))
        self.widgets[option.name] = widget

    def set_values(self, values: dict[str, Any]) -> None:
        """Set the controls that are named."""
        for name, value in values.items():
            option = self._form.options[name]
            if isinstance(option, Choice):
                self._texts[name].set(option.choices[value])
            elif isinstance(option, Typed):
                self._texts[name].set(value)
            else:
                self._texts[name].set(f"{value:.{getattr(option, 'digits', 0)}f}")

    def values(self) -> dict[str, Any]:
        """The value of each control, by name. Raises AcfError if a number is not valid."""
        values: dict[str, Any] = {}
        for name, option in self._form.options.items():
            text = self._texts[name].get()
            if isinstance(option, Choice):
                values[name] = next(key for key, shown in option.choices.items() if shown == text)
            elif isinstance(option, Typed):
                values[name] = text.strip()
            else:
                values[name] = _number(option, text) if isinstance(option, Number) else text == "1"
        return values
