"""The table of values, with the warnings and remarks beside it."""

from __future__ import annotations

import tkinter
from collections.abc import Sequence
from tkinter import ttk

from ...report.measurement import Measurement
from ...report.text import sentence

_ALERT, _STALE = "#b00000", "#909090"
_LINES = 9


class Results(ttk.Frame):
    """The warnings come first and are counted, so that none can hide below the edge."""

    def __init__(self, parent: tkinter.Misc) -> None:
        super().__init__(parent)
        self.table = ttk.Frame(self)
        self.count = ttk.Label(self, style="Heading.TLabel")
        self.remarks = tkinter.Text(self, width=30, height=_LINES, wrap="word", state="disabled")
        self.remarks.configure(font="TkDefaultFont", relief="flat", padx=6, pady=2, spacing3=3)
        self.remarks.tag_configure("alert", foreground=_ALERT)
        self.remarks.tag_configure("stale", foreground=_STALE)
        bar = ttk.Scrollbar(self, command=self.remarks.yview)
        self.remarks.configure(yscrollcommand=bar.set, background="white", foreground="black")
        self.table.grid(row=0, column=0, rowspan=2, sticky="nw")
        self.count.grid(row=0, column=1, sticky="w")
        self.remarks.grid(row=1, column=1, sticky="nsew")
        bar.grid(row=1, column=2, sticky="ns")
        self.columnconfigure(1, weight=1)
        self.rowconfigure(1, weight=1)

    def _fill(self, values: Sequence[Sequence[str]], remarks: Sequence[tuple[str, bool]]) -> None:
        for cell in self.table.winfo_children():
            cell.destroy()
        for i, line in enumerate(values):
            for j, text in enumerate(line):
                label = ttk.Label(self.table, text=text, style="" if i else "Heading.TLabel")
                label.grid(row=i, column=j, sticky="w", padx=(0, 16))
        self.remarks.configure(state="normal")
        self.remarks.delete("1.0", "end")
        for text, alert in sorted(remarks, key=lambda remark: not remark[1]):
            self.remarks.insert("end", text + "\n", "alert" if alert else ())
        self.remarks.delete("end-2c")
        self.remarks.configure(state="disabled")

    def show(self, row: Measurement) -> None:
        """Show a result."""
        self._fill(row.values(), remarks := row.remarks())
        count = sum(alert for _, alert in remarks)
        text = f"{count or 'No'} warning{'s' * (count != 1)}"
        self.count.configure(text=text, foreground=_ALERT if count else "")

    def show_message(self, text: str, alert: bool) -> None:
        """Show why there is no result."""
        self._fill([], [(sentence(text), alert)])
        self.count.configure(text="No result" if alert else "", foreground=_ALERT)

    def fade(self) -> None:
        """Grey out what no longer matches the controls."""
        self.remarks.tag_add("stale", "1.0", "end")
        for label in (self.count, *self.table.winfo_children()):
            label["foreground"] = _STALE
