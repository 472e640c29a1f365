"""A window with the findings of a folder, from which the user opens the sheet and runs again."""

from __future__ import annotations

import tkinter
import webbrowser
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tkinter import scrolledtext, ttk

from ...measuring.opening import open_document
from ...report.text import to_text
from .controls import add_shortcut, marked

_COLUMNS, _MOST_LINES = 101, 28


class FindingsWindow(tkinter.Toplevel):
    """The summary of a comparison, or the error in its sheet. `report` is None after an error."""

    def __init__(
        self,
        parent: tkinter.Tk,
        folder: Path,
        text: str,
        sheet: Path,
        report: Path | None,
        again: Callable[[], None],
    ) -> None:
        super().__init__(parent)
        self.title(f"Findings: {to_text(folder.name)}")
        self.transient(parent)
        self.geometry(f"+{parent.winfo_rootx() + 60}+{parent.winfo_rooty() + 30}")
        frame = ttk.Frame(self, padding=12)
        frame.pack(fill="both", expand=True)
        bar = ttk.Frame(frame)
        bar.pack(side="bottom", anchor="e", pady=(10, 0))
        height = min(text.count("\n") + len(text) // (10 * _COLUMNS) + 3, _MOST_LINES)
        self.text = scrolledtext.ScrolledText(frame, width=_COLUMNS, height=height, wrap="word")
        self.text.insert("1.0", text)
        self.text.configure(state="disabled")
        self.text.pack(fill="both", expand=True)
        actions: dict[str, Callable[[], object] | None] = {
            "Open _Report": partial(webbrowser.open, report.as_uri()) if report else None,
            "Open _Sheet": partial(open_document, str(sheet)) if sheet.exists() else None,
            "Run _Again": again,
            "_Close": self.destroy,
        }
        self.buttons: dict[str, ttk.Button] = {}
        for label, action in actions.items():
            if action:
                button = self.buttons[label.replace("_", "")] = ttk.Button(
                    bar, command=action, **marked(label)
                )
                button.pack(side="left", padx=(6, 0))
                add_shortcut(label, button)
        self.buttons["Close"].focus_set()
        self.bind("<Escape>", lambda _: self.destroy())
