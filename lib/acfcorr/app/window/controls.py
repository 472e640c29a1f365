"""A form as a column of labelled controls."""

from __future__ import annotations

import contextlib
import tkinter
from collections.abc import Callable, Sequence
from functools import partial
from tkinter import ttk
from typing import Any

from ...core.errors import AcfError
from ...core.options import Choice, Number, Option, Typed
from ...report.forms import OWN_SWITCHES, Form


def marked(label: str) -> dict[str, Any]:
    """Tk's `text` and `underline` options for a label whose underscore marks the shortcut."""
    return {"text": label.replace("_", ""), "underline": label.find("_")}


def add_shortcut(label: str, widget: ttk.Widget, first: Callable[[], None] = lambda: None) -> None:
    """Make Alt with the label's marked letter focus a widget, and press a switch or button."""

    def go(_: object) -> str:
        first()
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
    """The controls of a form, with their `widgets` by name. Most are folded away.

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
        self._form, self._on_change, self._on_hint = form, on_change, on_hint
        self._texts = {name: tkinter.StringVar(self) for name in form.options}
        self.widgets: dict[str, ttk.Widget] = {}
        # The user's own values of the controls that show the advice in their place.
        self._behind_advice: dict[str, Any] = {}
        self._is_displaying = False
        self._group(self, form.groups[0][1]).grid(sticky="ew")
        self._is_open = tkinter.BooleanVar(self, False)
        self.fold = ttk.Checkbutton(self, variable=self._is_open, command=self._fold)
        self.fold.grid(sticky="w", pady=(8, 2))
        add_shortcut(form.fold_label(values), self.fold)
        self._pages = ttk.Notebook(self)
        for heading, options in form.groups[1:]:
            self._pages.add(self._group(self._pages, options), text=heading, padding=4)
        self._display(values)
        self.fold.configure(**marked(form.fold_label(values)))
        for name, text in self._texts.items():
            text.trace_add("write", partial(self._on_edit, name))

    def _group(self, parent: tkinter.Misc, options: Sequence[Option]) -> ttk.Frame:
        frame = ttk.Frame(parent)
        for row, option in enumerate(options):
            self._add(frame, option, row)
        return frame

    def _fold(self) -> None:
        if self._is_open.get():
            self._pages.grid(sticky="ew")
        else:
            self._pages.grid_remove()

    def _reveal(self, page: ttk.Frame) -> None:
        """Bring a group of controls into sight, as a shortcut to one of them does."""
        if page.master is self._pages:
            self._is_open.set(True)
            self._fold()
            self._pages.select(page)  # type: ignore[no-untyped-call]
            self.update_idletasks()

    def _on_edit(self, name: str, *_: str) -> None:
        if self._is_displaying:
            return
        self._behind_advice.pop(name, None)
        if OWN_SWITCHES.get(name) in self._form.options:
            self._display({OWN_SWITCHES[name]: True})
        self._changed()

    def _changed(self) -> None:
        with contextlib.suppress(AcfError):  # A number is still being typed.
            self.fold.configure(**marked(self._form.fold_label(self.values())))
        self._on_change()

    def _add(self, frame: ttk.Frame, option: Option, row: int) -> None:
        text = self._texts[option.name]
        widget: ttk.Widget
        if isinstance(option, Choice):
            names = list(option.choices.values())
            width = max(map(len, names)) - 3
            widget = ttk.Combobox(
                frame, textvariable=text, values=names, state="readonly", width=width
            )
            widget.grid(row=row, column=1, columnspan=2, sticky="ew", pady=1)
        elif isinstance(option, Number):
            (low, high), step = option.limits, 0.01 if option.digits else 1
            widget = ttk.Spinbox(frame, textvariable=text, from_=low, to=high, increment=step)
            widget.configure(width=8, format=f"%.{option.digits}f")
            widget.grid(row=row, column=1, sticky="w", pady=1)
            ttk.Label(frame, text=option.unit).grid(row=row, column=2, sticky="w", padx=4)
            frame.columnconfigure(2, weight=1)
        elif isinstance(option, Typed):
            widget = ttk.Combobox(frame, textvariable=text, values=["", *option.usual], width=9)
            widget.grid(row=row, column=1, sticky="w", pady=1)
            ttk.Label(frame, text=option.hint).grid(row=row, column=2, sticky="w", padx=4)
        else:
            widget = ttk.Checkbutton(frame, variable=text, **marked(option.label))
            widget.grid(row=row, columnspan=3, sticky="w")
        if not isinstance(widget, ttk.Checkbutton):
            label = ttk.Label(frame, **marked(option.label + ":"))
            label.grid(row=row, column=0, sticky="w", padx=(0, 6))
        add_shortcut(option.label, widget, partial(self._reveal, frame))
        widget.bind("<Enter>", lambda _: self._on_hint(option.help.replace("sigma", "σ")))
        widget.bind("<Leave>", lambda _: self._on_hint(""))
        self.widgets[option.name] = widget

    def _display(self, values: dict[str, Any]) -> None:
        """Show some values, without counting that as an edit."""
        self._is_displaying = True
        for name, value in values.items():
            option = self._form.options[name]
            if isinstance(option, Choice):
                self._texts[name].set(option.choices[value])
            elif isinstance(option, Typed):
                self._texts[name].set(value)
            else:
                self._texts[name].set(f"{value:.{getattr(option, 'digits', 0)}f}")
        self._is_displaying = False

    def show_advice(self, advice: dict[str, Any]) -> None:
        """Show the values that the advice has chosen, in place of any that it chose before."""
        own = self.values()
        self._display(self._behind_advice | advice)
        self._behind_advice = {name: own[name] for name in advice}

    def set_values(self, values: dict[str, Any]) -> None:
        """Replace some of the user's values."""
        self._display(self._behind_advice | values)
        self._behind_advice = {}
        self._changed()

    def values(self) -> dict[str, Any]:
        """The user's own value of each option. Raises AcfError if a number is not valid."""
        values: dict[str, Any] = {}
        for name, option in self._form.options.items():
            text = self._texts[name].get()
            if isinstance(option, Choice):
                values[name] = next(key for key, shown in option.choices.items() if shown == text)
            elif isinstance(option, Typed):
                values[name] = text.strip()
            else:
                values[name] = _number(option, text) if isinstance(option, Number) else text == "1"
        return values | self._behind_advice
