"""Gwyddion loads this file at start-up. The work is done in the acfcorr package beside it."""

import os
import sys

import gwy

_found = dict(globals())
plugin_type = "PROCESS"
plugin_menu = "/_Statistics/Bias-Corrected Roughness..."
plugin_desc = "Measure roughness, corrected for the bias of line levelling"
plugin_sens = gwy.MENU_FLAG_DATA


class _RunModes(object):
    """pygwy reads all modules in one namespace, where our names would hold for later modules too.

    It reads `plugin_run` last, as a number. That puts the namespace back as this file found it.
    """

    def __int__(self):
        # type: () -> int
        modes, found, names = gwy.RUN_INTERACTIVE | gwy.RUN_IMMEDIATE, _found, globals()
        names.clear()
        names.update(found)
        return modes


plugin_run = _RunModes()


def _importable(folder):
    # type: (str) -> str
    """Convert a folder's UTF-8 name from Gwyddion into one that Python can import from.

    On Windows, Python 2.7 needs the name in the code page. If the code page lacks any of its
    letters, the folder's short name is used.
    """
    if sys.platform == "win32":
        import ctypes

        name = folder.decode("utf-8") if isinstance(folder, bytes) else folder
        short = ctypes.create_unicode_buffer(32768)
        if name.encode("mbcs", "replace").decode("mbcs") != name:
            ctypes.windll.kernel32.GetShortPathNameW(name, short, len(short))
        name = short.value or name
        folder = name if isinstance(name, str) else name.encode("mbcs")
    return folder


# Put the user's pygwy folder on sys.path. pygwy tries to do so itself, but it reads the \t of
# Users\tom as a tab. This runs at start-up, so the graph action and the console benefit too.
if hasattr(gwy, "gwy_get_user_dir"):
    _folder = _importable(os.path.join(gwy.gwy_get_user_dir(), "pygwy"))
    if _folder not in sys.path:
        sys.path.append(_folder)


def run(data=None, mode=0):
    # type: (object, int) -> None
    # The arguments have defaults because a Gwyddion that is too old passes none, and its user
    # should still get a message.
    from acfcorr.pygwy.launch import run_roughness

    run_roughness(data, mode)
