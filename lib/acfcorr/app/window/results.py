"""The window's panel for a result: the verdict, the next step, the values and the remarks."""

from __future__ import annotations

import tkinter
from collections.abc import Callable, Collection, Sequence
from tkinter import ttk

from ...common.text import counted, sentence
from ...measuring.rows import Measurement
from ...report.measurement import doubtful_of, next_step_of, remarks_of, value_table, verdict_of
from .controls import add_shortcut, marked

_ALERT, _STALE = "#b00000", "#909090"
_LINES, _APPLY = 8, "Appl_y"


class Results(ttk.Frame):
    """Shows a result. The warnings are counted, so that none can hide below the panel's edge."""

    def __init__(self, parent: tkinter.Misc, apply: Callable[[], None]) -> None:
        super().__init__(parent)
        top = ttk.Frame(self)
        self.verdict, self.step = ttk.Label(top, style="Heading.TLabel"), ttk.Label(top)
        self.step.configure(wraplength="7i")
        self.apply = ttk.Button(top, command=apply, state="disabled", **marked(_APPLY))
        add_shortcut(_APPLY, self.apply)
        self.verdict.grid(columnspan=2, sticky="w")
        self.step.grid(row=1, column=0, sticky="w", padx=(0, 8))
        self.apply.grid(row=1, column=1, sticky="w")
        top.columnconfigure(1, weight=1)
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

    def _head(self, verdict: str, step: str, count: str, has_advice: bool) -> None:
        for label, text in ((self.verdict, verdict), (self.step, step), (self.count, count)):
            label.configure(text=text, foreground="")
        self.apply.state(["!disabled" if has_advice else "disabled"])
        (self.apply.grid if has_advice else self.apply.grid_remove)()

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

    def show(self, row: Measurement) -> None:
        """Show a result."""
        # Only the line on a band stays above the warnings, as its values mean nothing without it.
        remarks, first = remarks_of(row), int(bool(row.band))
        remarks[first:] = sorted(remarks[first:], key=lambda remark: not remark[1])
        self._fill(
            value_table(row, marked=True), doubtful_of(row), "\n".join(text for text, _ in remarks)
        )
        count = sum(is_warning for _, is_warning in remarks)
        heading = counted(count, "warning") if count else "No warnings"
        self._head(verdict_of(row), next_step_of(row), heading, bool(row.roughness.advice))

    def show_message(self, text: str, alert: bool) -> None:
        """Show why there is no result."""
        self._fill([], (), sentence(text), "alert" if alert else "")
        self._head("", "", "No result" if alert else "", False)

    def fade(self) -> None:
        """Grey out what no longer matches the controls."""
        self.remarks.tag_add("stale", "1.0", "end")
        self.apply.state(["disabled"])
        for label in (self.verdict, self.step, self.count, *self.table.winfo_children()):
            label["foreground"] = _STALE
