"""The window: options on the left, the image and a graph beside them, and the values below."""

from __future__ import annotations

import os
import tkinter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tkinter import filedialog, font, messagebox, scrolledtext, ttk
from typing import TYPE_CHECKING

from ...common.text import sentence, to_text, without_flags
from ...common.units import as_typed
from ...core.errors import AcfError
from ...report.forms import WINDOW_FORM, fixed_by, options_of, still_typed
from ..plugin_proxy import remote
from . import actions, jobs
from .actions import ActionBar
from .controls import Controls, add_shortcut, marked
from .jobs import Document, Outcome
from .results import Results
from .settings import Settings
from .toolkit import fit_to_screen
from .worker import Picture, Worker

if TYPE_CHECKING:
    from .folder_window import FolderWindow

TITLE = "Bias-Corrected Roughness"
# The default and the smallest size, in pixels at 96 dots per inch. With a title bar and a task bar,
# the default fits a screen of 1366 x 768.
_SIZE, _SMALLEST = (1240, 660), (1000, 600)
# Measuring waits this long after a change, so that a quick series of changes, as from typing or
# Reset, is measured only once.
_PAUSE_MS = 250
_SEND, _FOLDER = "Send Graphs to Gwyddion", "_Folder..."


class MainWindow:
    """The main window, which measures again whenever a control changes.

    `outcome` is the displayed result. It is None whenever the display does not match the controls.
    """

    def __init__(self, root: tkinter.Tk, settings: Settings) -> None:
        self.root, self.settings = root, settings
        self.document: Document | None = None
        self.outcome: Outcome | None = None
        self.folders: dict[Path, FolderWindow] = {}
        self._pause_timer: str | None = None
        self._closing = False
        self._running_exports = 0
        self.worker = Worker(root, self._update_buttons)
        self._lay_out()
        fit_to_screen(root, _SIZE, _SMALLEST)
        self.results.show_message("open a scan, a profile or a folder to measure it", alert=False)
        root.protocol("WM_DELETE_WINDOW", self.close)
        root.createcommand("::tk::mac::Quit", self.close)
        root.report_callback_exception = lambda _, error, __: self._show_error(error)
        root.bind("<Control-o>", lambda _: self._ask_open())
        self._update_buttons()

    def _lay_out(self) -> None:
        self._bold = font.nametofont("TkDefaultFont", self.root).copy()
        self._bold.configure(weight="bold")
        ttk.Style(self.root).configure("Heading.TLabel", font=self._bold)
        frame = ttk.Frame(self.root, padding=8)
        frame.pack(fill="both", expand=True)

        source = ttk.Frame(frame)
        source.grid(row=0, column=0, sticky="ew", padx=(0, 10))
        ttk.Button(source, text="Open...", command=self._ask_open).pack(side="left")
        button = ttk.Button(source, command=self._ask_folder, **marked(_FOLDER))
        button.pack(side="left", padx=(4, 8))
        add_shortcut(_FOLDER, button)
        self.file_name = ttk.Label(source, width=1)
        self.file_name.pack(fill="x", expand=True)
        self.channel = self._chooser(frame, "_Channel:", 1, self._on_change)
        self.view = self._chooser(frame, "_View:", 2, self._show_view)
        self.bar = ActionBar(frame, self._ask_save)
        self.controls = Controls(
            frame, WINDOW_FORM, self.settings.options, self._on_change, self.bar.hint
        )
        self.controls.grid(row=1, column=0, rowspan=2, sticky="nw", padx=(0, 10), pady=6)
        self.heights, self.graph = (Picture(frame, self.worker, self._show_error) for _ in range(2))
        self.heights.grid(row=1, column=1, padx=(0, 4), sticky="nsew", pady=6)
        self.graph.grid(row=1, column=2, sticky="nsew", pady=6)
        self.results = Results(frame)
        self.results.grid(row=2, column=1, columnspan=2, sticky="nsew")
        self.bar.grid(row=3, columnspan=3, sticky="ew", pady=(6, 0))
        self.bar.lift()  # Last in the order of the Tab key.
        self.bar.add_button("Help", "h", "Explain the results and the controls", self._help)
        self.bar.add_button("Reset", "r", "Go back to the default options", self._reset)
        self.bar.add_button("Copy Report", "C", "Copy the report to the clipboard", self._copy)
        self.bar.add_save_menu()
        if remote.is_possible():
            self.bar.add_button(_SEND, "g", "Open the graphs in a running Gwyddion", self._send)
        self.bar.add_button("Close", "w", "Close the window", self.close)
        frame.columnconfigure(1, weight=10, uniform="plots")
        frame.columnconfigure(2, weight=11, uniform="plots")
        frame.rowconfigure(1, weight=1)
        self.root.title(TITLE)

    def _chooser(
        self, parent: ttk.Frame, label: str, column: int, chosen: Callable[[], None]
    ) -> ttk.Combobox:
        """Add a labelled drop-down list to the top row. `chosen` is called after a choice."""
        frame = ttk.Frame(parent)
        frame.grid(row=0, column=column, sticky="ew", padx=(0, 10))
        ttk.Label(frame, **marked(label)).pack(side="left", padx=(0, 6))
        box = ttk.Combobox(frame, state="disabled", width=1, height=20)
        box.pack(fill="x")
        box.bind("<<ComboboxSelected>>", lambda _: chosen())
        add_shortcut(label, box)
        return box

    @property
    def busy(self) -> bool:
        """Whether anything is still to be read, measured, drawn or saved."""
        return self._pause_timer is not None or len(self.worker) > 0

    def _update_buttons(self) -> None:
        """Enable the usable buttons. If the window is closing, quit once the exports end."""
        if self._closing and not self._running_exports:
            self.root.quit()
        ready = self.outcome is not None and "open" not in self.worker
        for name in {"Copy Report", "Save", _SEND} & self.bar.buttons.keys():
            self.bar.buttons[name].state(["!disabled" if ready else "disabled"])
        self.bar.set_busy(self.busy)

    def _show_error(self, error: BaseException, subject: str = "") -> None:
        """Show an error in a message box, after the text `subject`. Ctrl-C closes the window."""
        if isinstance(error, KeyboardInterrupt):
            self.close()
            return
        self._closing = False
        self.bar.set_status("")
        messagebox.showerror(
            "acfcorr",
            subject + without_flags(sentence(jobs.failure_reason(error))),
            parent=self.root,
        )

    def _ask_open(self) -> None:
        if path := filedialog.askopenfilename(parent=self.root, initialdir=self._last_folder()):
            self.open(Path(path))

    def _ask_folder(self) -> None:
        title = "Compare the Samples in a Folder"
        if path := filedialog.askdirectory(
            parent=self.root, title=title, initialdir=self._last_folder(), mustexist=True
        ):
            self.open_folder(Path(path).absolute())

    def open_folder(self, path: Path) -> None:
        """Show the window of a folder. The options of this window do not reach it."""
        from .folder_window import FolderWindow  # It loads numpy.

        def closed() -> None:
            self.folders.pop(path).top.destroy()
            self._update_buttons()

        self.settings.folder = str(path)
        if path not in self.folders:
            self.folders[path] = FolderWindow(
                tkinter.Toplevel(self.root), path, self.worker, closed
            )
        self.folders[path].top.lift()

    def _last_folder(self) -> str | None:
        return self.settings.folder if os.path.isdir(self.settings.folder) else None

    def open(self, path: Path, read: Callable[[Path], Document] = jobs.open_file) -> None:
        """Read a file and measure its default channel. If reading fails, the last file stays."""
        name = to_text(path.name) if read is jobs.open_file else "the image"
        self.bar.set_status(f"Reading {name}...")
        failed = partial(self._show_error, subject=f"Cannot open {name}.\n\n")
        self.worker.submit("open", partial(read, path.absolute()), self._opened, failed)

    def _opened(self, document: Document) -> None:
        self.document = document
        name = document.name if document.path is None else to_text(document.path.name)
        if document.path is not None:
            self.settings.folder = str(document.path.parent)
        self.root.title(f"{name} - {TITLE}")
        self.file_name.configure(text=name)
        names = [c.describe() if c.title else "The active one" for c in document.channels]
        self.channel.configure(values=names, state="readonly" if len(names) > 1 else "disabled")
        self.channel.current(document.channels.index(document.default))
        self._clear("measuring", alert=False)
        self._measure()

    def _help(self) -> None:
        from ...report.answer import help_text

        top = tkinter.Toplevel(self.root)
        top.title("Help")
        top.bind("<Escape>", lambda _: top.destroy())
        text = scrolledtext.ScrolledText(top, wrap="word", font="TkDefaultFont", padx=10, pady=8)
        text.insert("end", help_text(WINDOW_FORM))
        text.configure(state="disabled", spacing3=3)
        text.pack(fill="both", expand=True)

    def _reset(self) -> None:
        self.controls.set_values(WINDOW_FORM.defaults)

    def _on_change(self) -> None:
        self.outcome = None
        self.worker.drop("measure")
        if self.document is not None:
            self.results.fade()
        if self._pause_timer is not None:
            self.root.after_cancel(self._pause_timer)
        self._pause_timer = self.root.after(_PAUSE_MS, self._after_pause)
        self._update_buttons()

    def _after_pause(self) -> None:
        self._pause_timer = None
        self._measure()
        self._update_buttons()

    def _measure(self) -> None:
        self.worker.drop("measure")
        try:
            if hint := still_typed(values := self.controls.values()):
                self.bar.set_status(hint)
                return
            options = options_of(values)
        except AcfError as error:
            self._clear(to_text(error))
            return
        self.settings.options = values
        if self.document is None:
            return
        channel = self.document.channels[self.channel.current()]
        self.controls.widgets["masking"].state(
            ["disabled" if channel.mask is None else "!disabled"]
        )
        self.bar.set_status("Measuring...")
        source = self.document.name, channel, options, self.document.channels
        job = partial(jobs.measure_for_window, *source, fixed_by(values))
        self.worker.submit(
            "measure", job, self._show, lambda e: self._clear(jobs.failure_reason(e))
        )

    def _clear(self, why: str, alert: bool = True) -> None:
        """Remove the displayed result, and show the message `why` in its place."""
        self.outcome = None
        self.bar.set_status("")
        self.results.show_message(why, alert)
        self.view.configure(state="disabled")
        self.heights.show(None)
        self.graph.show(None)

    def _show(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.bar.set_status("")
        self.results.show(outcome.look)
        self.controls.show_advice(as_typed(outcome.look.advice, outcome.row.lateral_unit))
        titles = list(outcome.views)
        self.view.configure(values=titles, state="readonly")
        self.view.set(self.settings.view if self.settings.view in titles else titles[0])
        self.graph.show(outcome.views[self.view.get()])
        self.heights.show(outcome.heights)

    def _show_view(self) -> None:
        self.settings.view = self.view.get()
        if self.outcome is not None:
            self.graph.show(self.outcome.views[self.view.get()])

    def _copy(self) -> None:
        if self.outcome is not None:
            from ...report.answer import saved_report

            self.root.clipboard_clear()
            self.root.clipboard_append(saved_report(self.outcome.look))
            self.bar.set_status("The report is on the clipboard.")

    def _ask_save(self, export: actions.Export) -> None:
        outcome, view = self.outcome, self.view.get()
        if outcome is None or self.document is None:
            return
        source = self.document.path
        chosen = filedialog.asksaveasfilename(
            parent=self.root,
            title="Save " + marked(export.label)["text"],
            initialdir=source.parent if source else self._last_folder(),
            initialfile=f"{source.stem + '-' if source else ''}{export.stem}.{export.formats[0]}",
            defaultextension="." + export.formats[0],
            filetypes=[(form.upper(), "." + form) for form in export.formats],
        )
        if chosen:
            path = Path(chosen)
            self.settings.folder = str(path.parent)
            job = partial(actions.save, export, outcome, view, path, source)
            self._run_export(job, "Saving...", f"Saved {to_text(path.name)}.")

    def _send(self) -> None:
        if self.outcome is not None:
            job = partial(jobs.send_graphs, self.outcome)
            self._run_export(job, "Sending...", "The graphs are in Gwyddion, as Roughness.gwy.")

    def _run_export(self, job: Callable[[], None], busy_status: str, done_status: str) -> None:
        """Run a job that saves or sends a result, and show its state in the status line.

        No later job replaces it, and closing the window waits for it to end.
        """

        def ended(error: BaseException | None) -> None:
            self._running_exports -= 1
            if error is None:
                self.bar.set_status(done_status)
            else:
                self._show_error(error)

        self._running_exports += 1
        self.bar.set_status(busy_status)
        self.worker.submit(job, job, ended, ended)

    def close(self) -> None:
        """End the main loop, once all that is being saved has been written."""
        self._closing = True
        for window in list(self.folders.values()):
            window.close()
        self._update_buttons()
