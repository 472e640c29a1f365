"""The window's panel for a result: the verdict, the next step, the values and the remarks."""

from __future__ import annotations

import tkinter
from collections.abc import Collection, Sequence
from tkinter import ttk
from typing import TYPE_CHECKING

from ...common.text import counted, sentence, without_flags

if TYPE_CHECKING:
    from ...measuring.first_look import Look

_ALERT, _STALE = "#b00000", "#909090"
_LINES = 8


class Results(ttk.Frame):
    """Shows a result. The warnings are counted, so that none can hide below the panel's edge."""

    def __init__(self, parent: tkinter.Misc) -> None:
        super().__init__(parent)
        top = ttk.Frame(self)
        self.verdict, self.step = ttk.Label(top, style="Heading.TLabel"), ttk.Label(top)
        for label in self.verdict, self.step:
            label.configure(wraplength="7.5i")
            label.grid(sticky="w")
        top.grid(row=0, columnspan=3, sticky="ew", pady=(0, 4))
        self.table = ttk.Frame(self)
        self.count = ttk.Label(self, style="Heading.TLabel")
        self.remarks = tkinter.Text(self, width=30, height=_LINES, wrap="word", state="disabled")
        self.remarks.configure(font="TkDefaultFont", relief="flat", padx=6, pady=2, spacing3=3)
        self.remarks.tag_configure("alert", foreground=_ALERT)
        self.remarks.tag_configure("stale", foreground=_STALE)
        bar = ttk.Scrollbar(self, command=self.remarks.yview)
        self.remarks.configure(yscrollcommand=bar.set, background="white", foreground="black")
        self.table.grid(row=1, column=0, rowspan=2, sticky="nw")
        self.count.grid(row=1, column=1, sticky="w")
        self.remarks.grid(row=2, column=1, sticky="nsew")
        bar.grid(row=2, column=2, sticky="ns")
        self.columnconfigure(1, weight=1)
        self.rowconfigure(2, weight=1)

    def _head(self, verdict: str, step: str, count: str) -> None:
        for label, text in ((self.verdict, verdict), (self.step, step), (self.count, count)):
            label.configure(text=text, foreground="")

    def _fill(
        self, values: Sequence[Sequence[str]], doubtful: Collection[str], text: str, tag: str = ""
    ) -> None:
        for cell in self.table.winfo_children():
            cell.destroy()
        for i, line in enumerate(values):
            for j, item in enumerate(line):
                label = ttk.Label(self.table, text=item, style="" if i else "Heading.TLabel")
                label.configure(foreground=_ALERT if j > 1 and line[0] in doubtful else "")
                label.grid(row=i, column=j, sticky="w", padx=(0, 16))
        self.remarks.configure(state="normal")
        self.remarks.delete("1.0", "end")
        self.remarks.insert("end", text, tag)
        self.remarks.configure(state="disabled")

    def show(self, look: Look) -> None:
        """Show a result."""
        from ...report.answer import dialog_remarks, dialog_table, for_dialog, headlines
        from ...report.measurement import doubtful_of

        warnings, others = dialog_remarks(look.row)
        doubtful = list(map(for_dialog, doubtful_of(look.row)))
        self._fill(dialog_table(look.row), doubtful, "\n".join(warnings + others))
        self._head(
            *headlines(look), counted(len(warnings), "warning") if warnings else "No warnings"
        )

    def show_message(self, text: str, alert: bool) -> None:
        """Show why there is no result."""
        self._fill([], (), without_flags(sentence(text)), "alert" if alert else "")
        self._head("", "", "No result" if alert else "")

    def fade(self) -> None:
        """Grey out what no longer matches the controls."""
        self.remarks.tag_add("stale", "1.0", "end")
        for label in (self.verdict, self.step, self.count, *self.table.winfo_children()):
            label["foreground"] = _STALE
