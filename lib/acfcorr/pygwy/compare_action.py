"""Data Process > Statistics > Compare Samples in a Folder."""

from __future__ import absolute_import, unicode_literals

import io
import os
import subprocess
import textwrap

import gtk
import gwy

from ..core.errors import AcfError
from ..measuring.experiment.find import files_in
from ..measuring.experiment.locations import latest_sheet, results_folder
from ..measuring.opening import open_document
from ..measuring.paths import system_path
from ..report.text import escape_markup, native, sentence, to_text
from .console import run_comparison
from .message_box import show_message
from .packages import PYTHON3_NOTE

_TITLE = "Compare Samples in a Folder"
_SHEET, _AGAIN = 1, 2
_NO_REPORT = (
    "For the report and its figures, install acfcorr with Python 3, and run `acfcorr install`."
)
_CREATE_NO_WINDOW = 0x08000000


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
            subprocess.Popen(
                command,
                cwd=os.path.dirname(command[0]),
                stdin=quiet,
                stdout=quiet,
                stderr=quiet,
                creationflags=_CREATE_NO_WINDOW if os.name == "nt" else 0,
            )
    except (EnvironmentError, UnicodeError):
        return False
    return True


def _argument(word):
    # type: (str) -> str
    """Return a word of a command as Python 2.7 passes it on. Raise a UnicodeError if it cannot."""
    if os.name != "nt":
        return native(word)
    encoded = to_text(word).encode("mbcs")
    if encoded.decode("mbcs") != to_text(word):
        raise UnicodeError(word)
    return encoded  # type: ignore[return-value]


def _show_findings(text, sheet):
    # type: (str, str) -> bool
    """Show the findings until the user closes them. Return whether the user wants to run again."""
    buttons = str("Open _Sheet"), _SHEET, str("Run _Again"), _AGAIN
    dialog = gtk.Dialog(str("Findings"), None, 0, buttons + (gtk.STOCK_CLOSE, gtk.RESPONSE_CLOSE))
    dialog.set_response_sensitive(_SHEET, os.path.exists(sheet))
    label = gtk.Label()
    label.set_markup(native("<tt>%s</tt>" % escape_markup(text)))
    label.set_selectable(True)
    label.set_padding(12, 12)
    dialog.get_content_area().pack_start(label)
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
    return bool(response == _AGAIN)


def run():
    # type: () -> None
    """Ask for a folder, and compare its samples."""
    folder = _ask_folder()
    if folder is None:
        return
    files_in(folder)  # A folder without files gets its error, and nothing else.
    if _open_window(folder):
        return
    again = True
    while again:
        try:
            text = run_comparison(folder, {}).text() + "\n\n" + _NO_REPORT
        except AcfError as error:
            text = "\n".join(textwrap.wrap(sentence(to_text(error)), 100))
        again = _show_findings(text, latest_sheet(results_folder(folder)))
