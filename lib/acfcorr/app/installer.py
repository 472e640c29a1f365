"""Put both Gwyddion fronts into the user's Gwyddion folder, and take them out again."""

from __future__ import annotations

import os
from pathlib import Path

from ..core.errors import AcfError
from ..files.locations import find_gwyddion, user_folder
from ..pygwy.packages import PRIVATE_FOLDER
from . import python2
from .install.menu_entries import proxy_files
from .install.record import Manifest

_PACKAGE = Path(__file__).resolve().parents[1]
_FOR_PYGWY = ("core", "report", "measuring", "pygwy")
_PRIVATE = f"pygwy/{PRIVATE_FOLDER}/"
_PYGWY_MENU = "Data Process > Statistics > Bias-Corrected Roughness"
_PROXY_MENU = "Data Process > Plug-Ins > Bias-Corrected Roughness"


def _pygwy_files() -> dict[str, bytes]:
    # A wheel carries the modules inside the package; a checkout has them at its top.
    places = (_PACKAGE / "plugin", _PACKAGE.parents[1] / "plugin")
    modules = next((found for place in places if (found := list(place.glob("acfcorr_*.py")))), None)
    if modules is None:
        raise AcfError("this copy of acfcorr lacks its Gwyddion modules; install it again")
    files = {f"pygwy/{path.name}": path.read_bytes() for path in modules}
    sources = [path for part in _FOR_PYGWY for path in (_PACKAGE / part).rglob("*.py")]
    for path in (_PACKAGE / "__init__.py", *sources):
        files[f"pygwy/acfcorr/{path.relative_to(_PACKAGE).as_posix()}"] = path.read_bytes()
    return files


def _report_kept(paths: list[Path]) -> None:
    for path in paths:
        print(f"Kept {path}, because it was edited.")


def _provide_packages(manifest: Manifest, python: str) -> None:
    private = manifest.folder / _PRIVATE
    if python2.has_packages(python, private):
        print(f"Its Python ({python}) has numpy and scipy.")
        return
    print(f"Its Python ({python}) lacks numpy or scipy; downloading them to {private}", flush=True)
    files = python2.download_packages(python)
    manifest.add({_PRIVATE + name: content for name, content in files.items()})


def install(python: str | None = None) -> None:
    """Install or update both fronts. `python` is pygwy's Python 2.7, if it cannot be found."""
    if python is not None and not python2.is_python2(python):
        raise AcfError(f"{python} is not a working Python 2.7")
    manifest = Manifest(user_folder())
    files = _pygwy_files() | proxy_files(os.name == "nt")
    manifest.add(files)
    outdated = [
        name for name in manifest.files if name not in files and not name.startswith(_PRIVATE)
    ]
    _report_kept(manifest.remove(outdated))
    print(f"Installed into {manifest.folder}. Restart Gwyddion if it is running.")

    gwyddion = find_gwyddion()
    pygwy = python2.find_pygwy(gwyddion) if gwyddion else None
    if gwyddion is None:
        print(f"Gwyddion was not found. With pygwy it will show {_PYGWY_MENU};")
        print(f"without pygwy, {_PROXY_MENU}.")
    elif pygwy is None:
        print(f"{gwyddion} has no pygwy, so it uses the plug-in proxy: {_PROXY_MENU}.")
    else:
        print(f"{gwyddion} has pygwy: use {_PYGWY_MENU}.")
        python = python or python2.find_python2(pygwy)
        if python is None:
            print("Its Python 2.7 was not found. If numpy or scipy is missing, use --python2 PATH.")
    if python is not None:
        _provide_packages(manifest, python)


def uninstall() -> None:
    """Remove what `install` wrote, and nothing else."""
    manifest = Manifest(user_folder())
    if not manifest.files:
        print(f"acfcorr is not installed in {manifest.folder}.")
        return
    _report_kept(manifest.remove(manifest.files))
    print(f"Removed acfcorr from {manifest.folder}.")
