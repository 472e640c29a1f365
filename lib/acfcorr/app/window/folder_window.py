"""The window of a folder: the choices on the left, the samples beside them, the findings below."""

from __future__ import annotations

import tkinter
import webbrowser
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tkinter import font, scrolledtext, ttk
from typing import TYPE_CHECKING

from ...common.text import sentence, to_text
from ...core.errors import AcfError
from ...core.options import CHOICES, OPTIONS
from ...experiment.settings import value_of
from ...measuring.opening import open_document
from .controls import add_shortcut, marked
from .folder_job import Findings, FolderJob
from .jobs import failure_reason
from .toolkit import fit_to_screen
from .worker import Worker

if TYPE_CHECKING:
    from ...experiment.settings import Asked

AUTOMATIC = "Automatic"
# In pixels at 96 dots per inch.
_SIZE, _SMALLEST = (1240, 620), (860, 480)
_POLL_MS, _ROWS = 100, 14
# A longer name is cut short in the table, so that the numbers stay in sight.
_WIDEST_CELL = 28 * "n"
# The label of each choice, by its setting's name.
_LABELS = {
    "channel": "C_hannel",
    "reference": "Re_ference",
    "degree": OPTIONS["degree"].label,
    "outliers": OPTIONS["outliers"].label,
    "band": OPTIONS["band"].label,
}
# The words that a control shows for some texts of its setting.
_WORDS = {
    "degree": {str(degree): words for degree, words in CHOICES["degree"].items()},
    "outliers": {"keep": "Keep", "exclude": "Exclude"},
    "band": {"auto": AUTOMATIC, "none": "None"},
}


class Choices(ttk.Frame):
    """The `boxes` of the choices, by name. Each is Automatic, or holds a value."""

    def __init__(self, parent: tkinter.Misc, on_change: Callable[[], None]) -> None:
        super().__init__(parent)
        self.boxes: dict[str, ttk.Combobox] = {}
        self.chosen: dict[str, ttk.Label] = {}
        self._texts = {name: tkinter.StringVar(self, AUTOMATIC) for name in _LABELS}
        self._stored = dict.fromkeys(_LABELS, AUTOMATIC)
        for row, (name, label) in enumerate(_LABELS.items()):
            state = "readonly" if name in CHOICES else "normal"
            box = ttk.Combobox(self, textvariable=self._texts[name], state=state, width=19)
            self.boxes[name], self.chosen[name] = box, ttk.Label(self, width=1, foreground="#555")
            ttk.Label(self, **marked(label + ":")).grid(
                row=2 * row, column=0, sticky="w", padx=(0, 6)
            )
            box.grid(row=2 * row, column=1)
            self.chosen[name].grid(row=2 * row + 1, column=1, sticky="ew", pady=(0, 6))
            add_shortcut(label, box)
            self.offer(name, list(_WORDS.get(name, {}).values()))
            self._texts[name].trace_add("write", lambda *_: on_change())

    def offer(self, name: str, values: Sequence[str]) -> None:
        """Set the list of a choice."""
        self.boxes[name].configure(values=list(dict.fromkeys([AUTOMATIC, *values])))

    def show_remembered(self, texts: dict[str, str]) -> None:
        """Show the settings that the folder remembers."""
        for name in _LABELS:
            text = texts.get(name, AUTOMATIC)
            self._stored[name] = _WORDS.get(name, {}).get(text, text)
            self._texts[name].set(self._stored[name])

    def show_chosen(self, texts: dict[str, str]) -> None:
        """Show under each automatic choice what the last run has made of it."""
        for name, label in self.chosen.items():
            text = texts.get(name, "") if self._stored[name] == AUTOMATIC else ""
            label.configure(text=_WORDS.get(name, {}).get(text, text))

    def has_changes(self) -> bool:
        """Return whether any choice differs from what the folder remembers."""
        return any(self._texts[name].get() != self._stored[name] for name in _LABELS)

    def changes(self) -> Asked:
        """Return the choices that the user has changed, with None for Automatic.

        The others are not asked for, so that an edit of the settings' file still counts.
        """
        found: Asked = {}
        for name in (name for name in _LABELS if self._texts[name].get() != self._stored[name]):
            shown = self._texts[name].get().strip() or AUTOMATIC
            text = {words: text for text, words in _WORDS.get(name, {}).items()}.get(shown, shown)
            try:
                found[name] = None if shown == AUTOMATIC else value_of(name, text)
            except AcfError as error:
                raise AcfError(f"{marked(_LABELS[name])['text']}: {error}") from None
        return found


class FolderWindow:
    """The window that compares the samples in a `folder`. It starts to compare them at once.

    It fills `top`, and calls `closed` when the user closes that.
    """

    def __init__(
        self,
        top: tkinter.Tk | tkinter.Toplevel,
        folder: Path,
        worker: Worker,
        closed: Callable[[], None],
    ) -> None:
        self.top, self.job, self._worker, self._closed = top, FolderJob(folder), worker, closed
        self._timer: str | None = None
        self._has_report = self._has_new_files = False
        self.buttons: dict[str, ttk.Button] = {}
        top.title(f"Compare Samples: {to_text(folder.name)}")
        self._lay_out()
        fit_to_screen(top, _SIZE, _SMALLEST)
        top.protocol("WM_DELETE_WINDOW", self.close)
        top.bind("<Escape>", lambda _: self.cancel() if self.is_busy else self.close())
        self.choices.show_remembered(self.job.remembered())
        self.compare()

    def _lay_out(self) -> None:
        frame = ttk.Frame(self.top, padding=10)
        frame.pack(fill="both", expand=True)
        self.choices = Choices(frame, self._on_change)
        self.choices.grid(row=0, column=0, sticky="nw", padx=(0, 12))
        plain = font.nametofont("TkDefaultFont", self.top)
        ttk.Style(self.top).configure("Treeview", rowheight=plain.metrics("linespace") + 3)
        self.table = ttk.Treeview(frame, show="headings", height=_ROWS, selectmode="none")
        self.table.grid(row=0, column=1, sticky="nsew")
        scroll = ttk.Scrollbar(frame, command=self.table.yview)
        scroll.grid(row=0, column=2, sticky="ns")
        self.table.configure(yscrollcommand=scroll.set)
        self._bold = plain.copy()
        self._bold.configure(weight="bold")
        self.text = scrolledtext.ScrolledText(
            frame, height=3, wrap="word", font=plain, state="disabled"
        )
        self.text.configure(spacing3=3, padx=6, pady=4)
        self.text.tag_configure("lead", font=self._bold)
        self.text.grid(row=1, columnspan=3, sticky="nsew", pady=8)
        bar = ttk.Frame(frame)
        bar.grid(row=2, columnspan=3, sticky="ew")
        self.progress, self.status = ttk.Progressbar(bar, length="1i"), ttk.Label(bar, width=1)
        self.progress.grid(row=0, column=0, padx=(0, 6))
        self.status.grid(row=0, column=1, sticky="ew")
        actions: dict[str, Callable[[], object]] = {
            "_Compare": self.compare,
            "_Add New Scans": partial(self.compare, add_new=True),
            "Open _Sheet": self._open_sheet,
            "Open _Report": lambda: webbrowser.open(self.job.report.as_uri()),
            "Cancel": self.cancel,
            "Cl_ose": self.close,
        }
        for place, (label, action) in enumerate(actions.items(), 2):
            button = self.buttons[label.replace("_", "")] = ttk.Button(
                bar, command=action, **marked(label)
            )
            button.grid(row=0, column=place, padx=(6, 0))
            add_shortcut(label, button)
        bar.columnconfigure(1, weight=1)
        frame.columnconfigure(1, weight=1)
        frame.rowconfigure(1, weight=1)

    @property
    def is_busy(self) -> bool:
        """Whether a comparison is running."""
        return self._timer is not None

    def _update_buttons(self) -> None:
        usable = {
            "Compare": not self.is_busy,
            "Add New Scans": self._has_new_files and not self.is_busy,
            "Open Sheet": self.job.sheet.exists(),
            "Open Report": self._has_report and not self.is_busy,
            "Cancel": self.is_busy and not self.job.cancelled,
        }
        for name, is_usable in usable.items():
            self.buttons[name].state(["!disabled" if is_usable else "disabled"])
        for box in self.choices.boxes.values():
            box.state(["disabled" if self.is_busy else "!disabled"])

    def _on_change(self) -> None:
        """Fade the results for as long as they are not those of the choices on show."""
        is_stale = self.choices.has_changes()
        self.status.configure(text="Press Compare to use these choices." if is_stale else "")
        colour = "#909090" if is_stale else "black"
        self.text.configure(foreground=colour)
        self.table.tag_configure("sample", foreground=colour)

    def _say(self, lead: str, remarks: Sequence[str] = ()) -> None:
        self.text.configure(state="normal", foreground="black")
        self.text.delete("1.0", "end")
        self.text.insert("end", lead, "lead", "".join("\n" + remark for remark in remarks), ())
        self.text.configure(state="disabled")

    def _open_sheet(self) -> None:
        try:
            open_document(str(self.job.sheet))
        except AcfError as error:
            self._say(sentence(to_text(error)))

    def compare(self, add_new: bool = False) -> None:
        """Compare the samples with the choices on show, and remember those with the folder."""
        try:
            changes = self.choices.changes()
        except AcfError as error:
            self._say(sentence(to_text(error)))
            return
        self.job.cancelled, self.job.state = False, ("Reading", 0, 1)
        self._worker.submit(
            self, partial(self.job.compare, changes, add_new), self._show, self._fail
        )
        self.progress.grid()
        self._follow_progress()
        self._update_buttons()

    def _follow_progress(self) -> None:
        title, done, total = self.job.state
        self.status.configure(
            text="Stopping..." if self.job.cancelled else f"{title}: {done + 1} of {total}"
        )
        self.progress.configure(value=100 * done / total)
        self._timer = self.top.after(_POLL_MS, self._follow_progress)

    def _stop_following(self) -> None:
        if self._timer is not None:
            self.top.after_cancel(self._timer)
        self._timer = None
        self.progress.grid_remove()
        self.choices.offer("channel", self.job.channels)
        self._on_change()

    def _show(self, findings: Findings | None) -> None:
        self._stop_following()
        if findings is None:
            self.status.configure(text="Cancelled. No report was written.")
        else:
            self._show_findings(findings)
        self._update_buttons()

    def _show_findings(self, findings: Findings) -> None:
        experiment = findings.experiment
        self._has_report, self._has_new_files = bool(experiment.report), bool(experiment.new_files)
        if experiment.is_written:
            self.choices.show_remembered(self.job.remembered())
            webbrowser.open(self.job.report.as_uri())
        self.choices.show_chosen(experiment.provenance.choices if experiment.provenance else {})
        self.choices.offer("reference", [sample.name_of_sample for sample in experiment.samples])
        self._fill(findings.table)
        self._say(findings.conclusion, findings.remarks)

    def _fill(self, table: Sequence[Sequence[str]]) -> None:
        self.table.delete(*self.table.get_children())
        self.table.configure(columns=[str(index) for index in range(len(table[0]) if table else 0)])
        plain = font.nametofont("TkDefaultFont", self.top)
        for column, (title, *texts) in enumerate(zip(*table)):
            needed = max([self._bold.measure(title), *map(plain.measure, texts)])
            width = min(needed, plain.measure(_WIDEST_CELL)) + plain.measure("nn")
            self.table.column(column, width=width, minwidth=width)
            self.table.heading(column, text=title, anchor="w")
        for cells in table[1:]:
            item = self.table.insert("", "end", tags="sample")
            for column, cell in enumerate(cells):
                self.table.set(item, column, cell)

    def _fail(self, error: BaseException) -> None:
        self._stop_following()
        self._has_report = False
        self._fill([])
        self.choices.show_chosen({})
        self._say(sentence(failure_reason(error)))
        self._update_buttons()

    def cancel(self) -> None:
        """Ask the comparison to stop. It does so once the current scan has been measured."""
        self.job.cancelled = True
        self._update_buttons()

    def close(self) -> None:
        """Stop any comparison, and close the window."""
        self.job.cancelled = True
        self._worker.drop(self)
        self._stop_following()
        self._closed()
