"""The files that make up the pygwy front, and what it needs of a Python 2.7 on Windows."""

import os

from ...core.errors import AcfError
from .record import read_bytes

PYGWY_MENU = "Data Process > Statistics > Bias-Corrected Roughness"
_PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(os.path.realpath(__file__))))
_FOR_PYGWY = ("common", "core", "experiment", "importing", "measuring", "pygwy", "report")
# pygwy stays off unless it finds each of these.
_PYGTK = (("PyGTK", "gtk-2.0/gtk"), ("PyGObject", "gtk-2.0/gobject"), ("PyCairo", "cairo"))


def plugin_folder():
    # type: () -> str
    """The folder of the modules that Gwyddion loads."""
    # It is inside the package in a wheel, and at the top of the repository in a checkout.
    for place in ("plugin", "../../plugin"):
        if os.path.isdir(os.path.join(_PACKAGE, place)):
            return os.path.join(_PACKAGE, place)
    raise AcfError("this copy of acfcorr lacks its Gwyddion modules; install it again")


def pygwy_files():
    # type: () -> dict[str, bytes]
    """The content of each file of the pygwy front, by its path in Gwyddion's user folder."""
    modules = plugin_folder()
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
