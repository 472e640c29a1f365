"""The window's bar of buttons, and the files that it can save."""

from __future__ import annotations

import tkinter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tkinter import ttk

from ...core.errors import AcfError
from ...files.limits import PLOT_FORMATS
from .controls import marked
from .jobs import Outcome, figure_of


@dataclass(frozen=True)
class Export:
    """An entry of the Save menu.

    `stem` is the last part of the suggested file name. `content(outcome, view, format)` returns the
    bytes of the file, where `view` is the title of the graph that is displayed.
    """

    label: str
    stem: str
    formats: tuple[str, ...]
    content: Callable[[Outcome, str, str], bytes]


# These functions load numpy only when they run, so that the window opens at once.


def _report(outcome: Outcome, *_: str) -> bytes:
    from ...report.answer import saved_report

    return saved_report(outcome.look).encode()


def _table(outcome: Outcome, *_: str) -> bytes:
    from ...report.records import table_csv

    return table_csv([outcome.row])


def _curves(outcome: Outcome, *_: str) -> bytes:
    from ...report.records import curves_csv

    return curves_csv([outcome.row])


def _figure(outcome: Outcome, _: str, form: str) -> bytes:
    from ..plots.documents import figure_bytes, results_figure

    return figure_bytes(results_figure([(outcome.row, outcome.channel)], 1), form)


def _graph(outcome: Outcome, view: str, form: str) -> bytes:
    from ..plots.documents import figure_bytes

    return figure_bytes(figure_of(outcome.views[view]), form)


def _gwy(outcome: Outcome, *_: str) -> bytes:
    from ...files.gwy_writer import results_file

    return results_file([(outcome.row, outcome.channel)])


EXPORTS = (
    Export("_Report", "roughness", ("txt",), _report),
    Export("_Figure with the values", "roughness", PLOT_FORMATS, _figure),
    Export("_Graph on show", "graph", PLOT_FORMATS, _graph),
    Export("_Table of values", "roughness", ("csv",), _table),
    Export("_Curves", "curves", ("csv",), _curves),
    Export("G_wyddion file", "roughness", ("gwy",), _gwy),
)


def save(export: Export, outcome: Outcome, view: str, path: Path, source: Path | None) -> None:
    """Write an export to `path`. `source` is the file that was measured, if there is one.

    Refuses to overwrite a scan, or to use an extension that is not one of the export's formats.
    """
    from ...measuring.paths import check_outputs, write_atomically

    check_outputs([(str(path), export.formats)], [str(source)] if source else [])
    form = path.suffix[1:].lower()
    if form not in export.formats:
        raise AcfError(f"the name must end in .{' or .'.join(export.formats)}")
    write_atomically(str(path), export.content(outcome, view, form))


class ActionBar(ttk.Frame):
    """The status line and the `buttons`, by name. Each button has a Ctrl shortcut."""

    def __init__(self, parent: tkinter.Misc, save: Callable[[Export], None]) -> None:
        super().__init__(parent)
        self.buttons: dict[str, ttk.Button | ttk.Menubutton] = {}
        self._save, self._status_text = save, ""
        self._progress = ttk.Progressbar(self, mode="indeterminate", length=70)
        self.status = ttk.Label(self, width=1)
        self.status.grid(row=0, column=1, sticky="ew")
        self.columnconfigure(1, weight=1)

    def _add(self, name: str, button: ttk.Button | ttk.Menubutton, key: str, hint: str) -> None:
        button.grid(row=0, column=self.grid_size()[0], padx=(6, 0), sticky="ns")
        press = "<<Invoke>>"
        self.winfo_toplevel().bind(f"<Control-{key}>", lambda _: button.event_generate(press))
        keys = ("Shift+" if key.isupper() else "") + key.upper()
        button.bind("<Enter>", lambda _: self.hint(f"{hint} (Ctrl+{keys})"))
        button.bind("<Leave>", lambda _: self.hint(""))
        self.buttons[name] = button

    def add_button(self, text: str, key: str, hint: str, command: Callable[[], None]) -> None:
        """Add a button to the right of the others."""
        self._add(text, ttk.Button(self, text=text, command=command), key, hint)

    def add_save_menu(self) -> None:
        """Add the button that offers each export."""
        button = ttk.Menubutton(self, text="Save", direction="above")
        button["menu"] = self.menu = tkinter.Menu(button, tearoff=False)
        for export in EXPORTS:
            label = marked(f"{export.label} (.{', .'.join(export.formats)})...")
            command = partial(self._save, export)
            self.menu.add_command(
                label=label["text"], underline=label["underline"], command=command
            )
        self._add("Save", button, "s", "Save the report, a figure, a table or a Gwyddion file")

    def set_status(self, text: str) -> None:
        """Set the text of the status line."""
        self._status_text = text
        self.hint("")

    def hint(self, text: str) -> None:
        """Show a hint in place of the status. An empty text brings the status back."""
        self.status.configure(text=text or self._status_text)

    def set_busy(self, busy: bool) -> None:
        """Show or hide the moving bar that indicates work in progress."""
        if busy and not self._progress.winfo_manager():
            self._progress.grid(row=0, column=0, padx=(0, 6))
            self._progress.start(30)
        elif not busy:
            self._progress.stop()
            self._progress.grid_forget()
