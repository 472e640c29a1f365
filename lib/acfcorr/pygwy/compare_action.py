"""Data Process > Statistics > Compare Samples in a Folder."""

from __future__ import absolute_import, unicode_literals

import io
import os
import subprocess
import tempfile
import textwrap
from functools import partial

import gobject
import gtk
import gwy

from ..common.text import escape_markup, native, sentence, to_text
from ..core.errors import AcfError
from ..experiment.listing import files_in, latest_sheet, results_folder
from ..measuring.opening import open_document
from ..measuring.paths import system_path
from ..report.summary import Remedies, summary_text
from .console import run_comparison
from .message_box import errors_as_messages, show_message
from .packages import PYTHON3_NOTE

MYPY = False
if MYPY:
    from typing import IO, Any

_TITLE = "Compare Samples in a Folder"
_SHEET, _AGAIN, _ADD_NEW = 1, 2, 3
_REMEDIES = Remedies(
    "write outliers = keep in settings.ini, beside the sheet",
    "write outliers = exclude in settings.ini, beside the sheet",
    "press Add New Scans",
)
# The pixels to leave free on the screen for the box's title and buttons, and for a task bar.
_MARGIN = 160
_NO_REPORT = (
    "For the report and its figures, install acfcorr with Python 3, and run `acfcorr install`."
)
_FAILED = (
    "The window that compares the samples has failed in Python 3: %s\n\nRunning `acfcorr install` "
    "again may mend that. Meanwhile, Run Again compares the samples here, without the report."
)
_CREATE_NO_WINDOW = 0x08000000
_POLL_MS = 200


def _ask_folder():
    # type: () -> str | None
    buttons = gtk.STOCK_CANCEL, gtk.RESPONSE_CANCEL, gtk.STOCK_OK, gtk.RESPONSE_OK
    chooser = gtk.FileChooserDialog(
        native(_TITLE), None, gtk.FILE_CHOOSER_ACTION_SELECT_FOLDER, buttons
    )
    chooser.set_default_response(gtk.RESPONSE_OK)
    chooser.set_current_folder(gwy.gwy_app_get_current_directory())
    try:
        chosen = chooser.get_filename() if chooser.run() == gtk.RESPONSE_OK else None
    finally:
        chooser.destroy()
    return system_path(chosen) if chosen else None


def _open_window(folder):
    # type: (str) -> bool
    """Hand the folder to acfcorr's window, which draws the report. Return whether it started."""
    note = os.path.join(
        os.path.dirname(os.path.dirname(os.path.abspath(__file__))), str(PYTHON3_NOTE)
    )
    try:
        with io.open(note, encoding="utf-8") as file, open(os.devnull, "r+b") as quiet:
            python = system_path(file.read().strip())
            # Python 2.7 on Windows starts programs in the local code page. A path that this cannot
            # hold raises an error here, and the folder is then compared inside Gwyddion.
            command = [_argument(word) for word in (python, "-E", "-m", "acfcorr", "gui", folder)]
            # The file stays open for as long as the window runs.
            errors = tempfile.TemporaryFile()  # noqa: SIM115
            window = subprocess.Popen(
                command,
                cwd=os.path.dirname(command[0]),
                stdin=quiet,
                stdout=quiet,
                stderr=errors,
                creationflags=_CREATE_NO_WINDOW if os.name == "nt" else 0,
            )
    except (EnvironmentError, UnicodeError):
        return False
    gobject.timeout_add(_POLL_MS, partial(_watch, window, errors, folder))
    return True


def _watch(window, errors, folder):
    # type: (subprocess.Popen[bytes], IO[bytes], str) -> bool
    """Return whether the window still runs. If it has failed, say why, from its `errors`."""
    if window.poll() is None:
        return True
    with errors:
        errors.seek(0)
        lines = to_text(errors.read()).strip().splitlines()
    if window.returncode:
        cause = lines[-1] if lines else "it stopped with the status %d" % window.returncode
        with errors_as_messages():
            if _show_findings(_wrapped(_FAILED % (cause.rstrip(".") + ".")), folder) == _AGAIN:
                _compare_here(folder)
    return False


def _wrapped(text):
    # type: (str) -> str
    return "\n".join(textwrap.fill(line, 100) for line in text.splitlines())


def _argument(word):
    # type: (str) -> str
    """Return a word of a command as Python 2.7 passes it on. Raise a UnicodeError if it cannot."""
    if os.name != "nt":
        return native(word)
    encoded = to_text(word).encode("mbcs")
    if encoded.decode("mbcs") != to_text(word):
        raise UnicodeError(word)
    return encoded  # type: ignore[return-value]


def _scrolling(label):
    # type: (Any) -> Any
    """Return a widget that shows all of a label, and scrolls only if the screen is too small."""
    window, screen = gtk.ScrolledWindow(), gtk.gdk.screen_get_default()
    window.set_policy(gtk.POLICY_AUTOMATIC, gtk.POLICY_AUTOMATIC)
    window.add_with_viewport(label)
    width, height = label.size_request()
    window.set_size_request(
        min(width + 30, screen.get_width() - 40), min(height + 10, screen.get_height() - _MARGIN)
    )
    return window


def _show_findings(text, folder, has_new_files=False):
    # type: (str, str, bool) -> int
    """Show the findings, and return the response of the button that has closed them."""
    sheet = latest_sheet(results_folder(folder))
    buttons = str("Open _Sheet"), _SHEET, str("Run _Again"), _AGAIN, str("Add _New Scans"), _ADD_NEW
    dialog = gtk.Dialog(str("Findings"), None, 0, buttons + (gtk.STOCK_CLOSE, gtk.RESPONSE_CLOSE))
    dialog.set_response_sensitive(_ADD_NEW, has_new_files)
    dialog.set_response_sensitive(_SHEET, os.path.exists(sheet))
    label = gtk.Label(str(""))
    label.set_markup(native("<tt>%s</tt>" % escape_markup(text)))
    label.set_selectable(True)
    label.set_padding(12, 12)
    dialog.get_content_area().pack_start(_scrolling(label), True, True, 0)
    dialog.set_default_response(gtk.RESPONSE_CLOSE)
    dialog.show_all()
    try:
        response = dialog.run()
        while response == _SHEET:
            try:
                open_document(sheet)
            except AcfError as error:
                show_message(to_text(error), dialog)
            response = dialog.run()
    finally:
        dialog.destroy()
    return int(response)


def _compare_here(folder):
    # type: (str) -> None
    """Compare the samples inside Gwyddion, for as long as the user wants to run again."""
    response = _AGAIN
    while response in (_AGAIN, _ADD_NEW):
        try:
            experiment = run_comparison(folder, {}, add_new=response == _ADD_NEW)
        except AcfError as error:
            response = _show_findings(_wrapped(sentence(to_text(error))), folder)
        else:
            text = summary_text(experiment, remedies=_REMEDIES) + "\n\n" + _NO_REPORT
            response = _show_findings(text, folder, bool(experiment.new_files))


def run():
    # type: () -> None
    """Ask for a folder, and compare its samples."""
    folder = _ask_folder()
    if folder is None:
        return
    files_in(folder)  # A folder without files gets its error, and nothing else.
    if not _open_window(folder):
        _compare_here(folder)
