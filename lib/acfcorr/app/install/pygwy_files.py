"""Install the plugin into a Gwyddion with pygwy, the Flatpak too.

The Flatpak has pygwy on a Python 2.7 with wide characters, but no numpy, no network and no access
to files.
"""

from __future__ import annotations

import os
import platform
import sys
from pathlib import Path

from ...core.errors import AcfError
from . import wheels
from .record import read_bytes

_NAME = "net.gwyddion.Gwyddion"
# The installer only prints this command. It widens the sandbox, so the user must run it.
PERMISSION = f"flatpak override --user --filesystem=~/.gwyddion {_NAME}"

PYGWY_MENU = "Data Process > Statistics > Bias-Corrected Roughness"
_PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))
_FOR_PYGWY = ("core", "report", "measuring", "pygwy")
# pygwy stays off unless it finds each of these.
_PYGTK = (("PyGTK", "gtk-2.0/gtk"), ("PyGObject", "gtk-2.0/gobject"), ("PyCairo", "cairo"))


def is_installed() -> bool:
    """Whether Gwyddion's Flatpak is installed, for this user or for all users."""
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return any(Path(root, "flatpak", "app", _NAME).is_dir() for root in (data, "/var/lib"))


def download_packages() -> dict[str, bytes]:
    """Download numpy and scipy for the Flatpak's Python. Returns each file's content by path."""
    options = wheels.platform_options("linux", platform.machine(), 64, wide=True)
    return wheels.download(sys.executable, options)


def pygwy_files():
    # type: () -> dict[str, bytes]
    """The content of each file of the pygwy front, by its path in Gwyddion's user folder."""
    # The Gwyddion modules are in plugin/, which is inside the package in a wheel, and at the top of
    # the repository in a checkout.
    places = [os.path.join(_PACKAGE, place) for place in ("plugin", "../../plugin")]
    modules = next((place for place in places if os.path.isdir(place)), None)
    if modules is None:
        raise AcfError("this copy of acfcorr lacks its Gwyddion modules; install it again")
    paths = {"pygwy/" + name: os.path.join(modules, name) for name in os.listdir(modules)}
    paths["pygwy/acfcorr/__init__.py"] = os.path.join(_PACKAGE, "__init__.py")
    for part in _FOR_PYGWY:
        for folder, _, names in os.walk(os.path.join(_PACKAGE, part)):
            inside = "pygwy/acfcorr/%s/" % os.path.relpath(folder, _PACKAGE).replace(os.sep, "/")
            paths.update((inside + name, os.path.join(folder, name)) for name in names)
    return {name: read_bytes(path) for name, path in paths.items() if name.endswith(".py")}


def missing_pygtk(python_folder):
    # type: (str) -> str
    """The libraries that pygwy would not find in a Python on Windows, as a list in words."""
    packages = os.path.join(python_folder, "Lib", "site-packages")
    return ", ".join(
        name
        for name, place in _PYGTK
        if not os.path.isfile(os.path.join(packages, place, "__init__.py"))
    )
