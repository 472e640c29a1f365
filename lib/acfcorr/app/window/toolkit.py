"""Start Tk in a way that suits each system, or say what it lacks."""

from __future__ import annotations

import contextlib
import sys
from typing import TYPE_CHECKING

from ...core.errors import AcfError

if TYPE_CHECKING:
    import tkinter

# The width and height, in pixels, to leave free for the frame, the title bar and a task bar.
_MARGINS = (20, 100)
# MB_ICONERROR | MB_SETFOREGROUND
_ERROR_IN_FRONT = 0x10010


def missing_tk() -> str | None:
    """A message that says what to install if this Python has no Tk, or else None."""
    try:
        import tkinter  # noqa: F401
    except ImportError as error:
        remedies = {
            "win32": "Run Python's installer again, choose Modify, and tick 'tcl/tk and IDLE'",
            "darwin": "With Homebrew, run 'brew install python-tk@{}.{}'".format(*sys.version_info),
        }
        linux = "Install the package python3-tk (Debian, Ubuntu) or python3-tkinter (Fedora)"
        remedy = remedies.get(sys.platform, linux)
        return f"the window needs Tk, which this Python lacks ({error}). {remedy}"
    return None


def new_root() -> tkinter.Tk:
    """A main window that is not yet on the screen."""
    if problem := missing_tk():
        raise AcfError(problem)
    import tkinter

    if sys.platform == "win32":
        import ctypes

        # Without this, Windows blurs the window on a high-resolution screen.
        with contextlib.suppress(OSError, AttributeError):
            ctypes.windll.shcore.SetProcessDpiAwareness(1)
    try:
        root = tkinter.Tk(className="acfcorr")
    except tkinter.TclError as error:
        raise AcfError(f"cannot open a window: {error}") from None
    root.withdraw()
    if root.tk.call("tk", "windowingsystem") == "x11":
        _tidy_x11(root)
    return root


def _tidy_x11(root: tkinter.Tk) -> None:
    """Improve Tk's look and dialogs on X11. On other systems, Tk uses the native ones."""
    from tkinter import ttk

    style = ttk.Style(root)
    style.theme_use("clam")
    style.configure("TButton", padding=(8, 3), width=0)
    style.configure("TMenubutton", padding=(8, 3), width=0)
    # By default, this theme draws a read-only drop-down list as if it were disabled.
    style.map("TCombobox", fieldbackground=[("focus", "#4a6984"), ("!disabled", "white")])
    style.map("TCombobox", foreground=[("disabled", "#909090"), ("focus", "white")])
    # The file dialog would list all hidden folders first.
    root.tk.eval("auto_load ::tk::dialog::file::")
    root.tk.eval("set ::tk::dialog::file::showHiddenBtn 1")
    root.tk.eval("set ::tk::dialog::file::showHiddenVar 0")
    root.option_add("*Dialog.msg.font", "TkDefaultFont")
    root.option_add("*Dialog.msg.wrapLength", "5i")


def fit_to_screen(
    root: tkinter.Tk | tkinter.Toplevel, size: tuple[int, int], smallest: tuple[int, int]
) -> None:
    """Set the window's size and its smallest size, reduced if the screen is too small.

    Both are (width, height) in pixels at 96 dots per inch.
    """
    scale = max(1.0, root.winfo_fpixels("1i") / 96)
    screen = root.winfo_screenwidth(), root.winfo_screenheight()
    room = [int(side - scale * margin) for side, margin in zip(screen, _MARGINS)]
    width, height = (min(int(scale * side), most) for side, most in zip(size, room))
    root.minsize(min(int(scale * smallest[0]), width), min(int(scale * smallest[1]), height))
    root.geometry(f"{width}x{height}")
    if sys.platform == "win32":
        # Centre the window. Windows would offset it from the last one, and so push its buttons off
        # a small screen.
        root.geometry(f"+{(room[0] - width) // 2}+{(room[1] - height) // 2}")


def show_error(title: str, text: str) -> None:
    """Show an error box without a main window. On Windows this needs no Tk."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, title, _ERROR_IN_FRONT)
        return
    root = new_root()
    from tkinter import messagebox

    messagebox.showerror(title, text)
    root.destroy()
