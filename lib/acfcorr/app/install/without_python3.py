"""Install the pygwy front alone, with the Python 2.7 that pygwy uses. install.py starts this."""

from __future__ import absolute_import

import os
import sys

from ...pygwy.packages import package_problem
from . import steps, wheels
from .pygwy_files import PYGWY_MENU, missing_pygtk, pygwy_files
from .record import Manifest


def _user_folder():
    # type: () -> str
    """Gwyddion's user folder, found by the same rule as in files/locations.py.

    On Windows the path is not taken from os.environ, which would lose letters that the code page
    lacks.
    """
    if os.name != "nt":
        return os.path.expanduser("~/.gwyddion")
    import _winreg  # type: ignore[import-not-found]

    variable = b"%HOME%" if os.path.isabs(os.environ.get("HOME", "")) else b"%USERPROFILE%"
    return os.path.join(_winreg.ExpandEnvironmentStrings(variable.decode()), "gwyddion")


def install():
    # type: () -> None
    """Install or update. The Plug-Ins entries of an earlier installation stay."""
    manifest = Manifest(_user_folder())
    steps.update(manifest, pygwy_files(), "pygwy/")
    sys.path.insert(0, manifest.path(steps.PRIVATE))
    if package_problem():
        steps.print_line("This Python lacks a recent numpy or scipy. Downloading them now.")
        steps.add_packages(manifest, wheels.download(sys.executable))
    if os.name == "nt" and sys.maxsize > 2**32:
        steps.print_line(
            "This Python is 64-bit, but pygwy needs a 32-bit one. Run this with that one."
        )
    elif os.name == "nt" and missing_pygtk(sys.prefix):
        steps.print_line("pygwy stays off until this Python has %s." % missing_pygtk(sys.prefix))
    else:
        steps.print_line("In a Gwyddion with pygwy, use %s." % PYGWY_MENU)
    steps.print_line("The command line and the Plug-Ins entries need Python 3.10 or later.")


def uninstall():
    # type: () -> None
    """Remove what either installer wrote."""
    steps.remove_all(Manifest(_user_folder()))
