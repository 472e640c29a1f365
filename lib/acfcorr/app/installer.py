"""Put acfcorr into the user's folders of Gwyddion 2 and Gwyddion 3, and take them out again."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from ..common.text import sentence, to_text
from ..core.errors import AcfError
from ..files.converter import gwyddion_version
from ..files.locations import all_gwyddions, gwyddion3_user_folder, program_path, user_folder
from . import python2
from .install import flatpak, gwyddion3_module, steps
from .install.menu_entries import proxy_files
from .install.pygwy_files import PYGWY_MENU
from .install.pygwy_files import pygwy_files as _pygwy_files
from .install.record import Manifest
from .install.steps import print_line
from .window.toolkit import missing_tk

_PROXY_MENU = "Data Process > Plug-Ins > Bias-Corrected Roughness"


def _check_pygwy(gwyddion: str) -> Path | None:
    """Print which menu to use in a Gwyddion. Return its pygwy module, or None if none works."""
    pygwy = python2.find_pygwy(gwyddion)
    if pygwy is None:
        print_line(f"{gwyddion} has no pygwy: use {_PROXY_MENU}.")
    elif problem := python2.pygwy_problem(gwyddion, pygwy):
        print_line(f"{gwyddion} cannot use its pygwy, as {problem}. Use {_PROXY_MENU}.")
        return None
    else:
        print_line(f"{gwyddion} has pygwy: use {PYGWY_MENU}.")
    return pygwy


def _provide_packages(manifest: Manifest, python: str) -> None:
    """Download numpy and scipy for pygwy's Python, unless it already has recent ones."""
    if python2.has_packages(python, Path(manifest.path(steps.PRIVATE))):
        print_line(f"Gwyddion's Python ({python}) has numpy and scipy.")
    else:
        print_line(
            f"Gwyddion's Python ({python}) lacks a recent numpy or scipy. Downloading them now."
        )
        steps.add_packages(manifest, python2.download_packages(python))


def _prepare_flatpak(manifest: Manifest) -> None:
    print_line(f"Gwyddion's Flatpak cannot see {manifest.folder} until you run")
    print_line(f"    {flatpak.PERMISSION}")
    print_line(f"It should then show {PYGWY_MENU}.")
    if not Path(manifest.path(steps.PRIVATE), "scipy", "__init__.py").exists():
        print_line("Gwyddion's Python lacks numpy and scipy. Downloading them now.")
        steps.add_packages(manifest, flatpak.download_packages())


def _install_for_gwyddion3(gwyddion: str) -> None:
    """Compile and install the module. If that is not possible, say what would make it so."""
    manifest = Manifest(str(gwyddion3_user_folder()))
    try:
        files = gwyddion3_module.module_files(gwyddion)
    except AcfError as error:
        # A module from an earlier installation may be for another version, or another Python.
        if manifest.files:
            steps.remove_all(manifest)
        print_line(f"{gwyddion} gets no menu entry, as {to_text(error)}.")
        print_line("Meanwhile, save your scan in Gwyddion, and open it with 'acfcorr gui FILE'.")
    else:
        steps.update(manifest, files)
        print_line(f"{gwyddion} is Gwyddion 3: use {gwyddion3_module.MENU}.")
    if problem := missing_tk():
        print_line(sentence(problem))


def _install_for_gwyddion2(gwyddions: list[str], python: str | None) -> None:
    """Install or update the pygwy front and the entries under Plug-Ins."""
    manifest = Manifest(str(user_folder()))
    files = _pygwy_files() | proxy_files(os.name == "nt")
    if not (problem := missing_tk()):
        # With this, pygwy's entry for a folder opens the window, which can draw the report.
        files[steps.PYTHON3] = sys.executable.encode(errors="replace")
    steps.update(manifest, files)
    if problem:
        print_line(sentence(problem) + " Until then, use the four entries with a fixed degree.")

    # Gwyddion's 32-bit and 64-bit builds share the user folder, and only the 32-bit build can have
    # pygwy.
    modules = [pygwy for gwyddion in gwyddions if (pygwy := _check_pygwy(gwyddion))]
    if modules and (python := python or python2.find_python2(modules[0])) is None:
        print_line(
            "Gwyddion's Python 2.7 was not found. If Gwyddion says that numpy or scipy is missing, "
            "install again with --python2 and the path of that Python."
        )
    if python is not None:
        _provide_packages(manifest, python)
    if flatpak.is_installed():
        _prepare_flatpak(manifest)


def install(python: str | None = None) -> None:
    """Install or update acfcorr. `python` is pygwy's Python 2.7, if it cannot be found."""
    if python is not None and not python2.is_python2(python):
        raise AcfError(f"{python} is not a working Python 2.7")
    older, newer = [], []
    for gwyddion in all_gwyddions():
        program = program_path(gwyddion)
        if gwyddion_version(program) >= (3,):
            newer.append(program)
        else:
            older.append(gwyddion)
    # A user who has only Gwyddion 3 needs none of the files for Gwyddion 2.
    if older or not newer or python or flatpak.is_installed() or Manifest(str(user_folder())).files:
        _install_for_gwyddion2(older, python)
    if newer:
        _install_for_gwyddion3(newer[0])
    elif not older and not flatpak.is_installed():
        print_line(f"Gwyddion was not found. With pygwy it will show {PYGWY_MENU}.")
        print_line(f"Without pygwy it will show {_PROXY_MENU}.")
        print_line("If you get Gwyddion 3, install acfcorr again.")


def uninstall() -> None:
    """Remove what `install` wrote, and nothing else."""
    manifests = [Manifest(str(folder)) for folder in (user_folder(), gwyddion3_user_folder())]
    for manifest in [one for one in manifests if one.files] or manifests[:1]:
        steps.remove_all(manifest)
