"""Gwyddion loads this file at start-up. The work is done in the acfcorr package beside it."""

import os
import sys

import gwy

plugin_type = "PROCESS"
plugin_menu = "/_Statistics/Bias-Corrected Roughness..."
plugin_desc = "Measure roughness, corrected for the bias of line levelling"


def _importable(folder):
    # type: (str) -> str
    """Gwyddion's UTF-8 as a name to import from: on Windows, Python 2.7 wants the code page."""
    if sys.platform == "win32":
        import ctypes

        name = folder.decode("utf-8") if isinstance(folder, bytes) else folder
        short = ctypes.create_unicode_buffer(32768)
        if name.encode("mbcs", "replace").decode("mbcs") != name:
            ctypes.windll.kernel32.GetShortPathNameW(name, short, len(short))
        name = short.value or name
        folder = name if isinstance(name, str) else name.encode("mbcs")
    return folder


# pygwy means to do this, but it reads the \t of Users\tom as a tab. Done at start-up, it serves the
# graph action and the console too.
if hasattr(gwy, "gwy_get_user_dir"):
    _folder = _importable(os.path.join(gwy.gwy_get_user_dir(), "pygwy"))
    if _folder not in sys.path:
        sys.path.append(_folder)


def run(data=None, mode=0):
    # type: (object, int) -> None
    # A Gwyddion that is too old passes no arguments, and is to get a message.
    from acfcorr.pygwy.launch import run_roughness

    run_roughness(data, mode)
