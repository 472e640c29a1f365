"""Compile the module that puts acfcorr into the menu of Gwyddion 3."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from pathlib import Path

from ...core.errors import AcfError
from ...files.converter import gwyddion_version
from ...files.locations import prefix_of
from ...files.programs import run_program, scratch_folder
from .pygwy_files import plugin_folder

MENU = "Image > Statistics > Bias-Corrected Roughness"
_SOURCE = "acfcorr_gwyddion3.c"
_MODULE = "modules/image/acfcorr.so"
_TIMEOUT = 120.0
_INSTALL_PACKAGES = (
    "Install the packages gcc, pkg-config, libgtk-3-dev and libgwyddion-dev (as Debian names "
    "them), and then install acfcorr again"
)


def _string_macro(name: str, path: str) -> str:
    """The compiler's flag that defines a path as a string. Each byte is escaped, so any will do."""
    return '-D{}="{}"'.format(name, "".join(f"\\{byte:03o}" for byte in os.fsencode(path)))


def _header_flags(gwyddion: str, folder: Path) -> list[str]:
    """The flags with which the compiler finds the headers of this very version of Gwyddion."""
    # A user's own build keeps its description for pkg-config under its own prefix.
    prefix = prefix_of(gwyddion)
    places = [os.environ.get("PKG_CONFIG_PATH", ""), *map(str, prefix.glob("lib*/pkgconfig"))]
    env = {**os.environ, "PKG_CONFIG_PATH": os.pathsep.join(filter(None, places))}

    def ask(flag: str) -> str:
        command = ["pkg-config", flag, "libgwyapp3"]
        status, output = run_program("pkg-config", command, folder, _TIMEOUT, env)
        if status:
            raise AcfError(f"the headers of Gwyddion 3 or GTK 3 are missing. {_INSTALL_PACKAGES}")
        return output.strip()

    headers, program = ask("--modversion"), "{}.{}".format(*gwyddion_version(gwyddion))
    if headers.split(".")[:2] != program.split("."):
        raise AcfError(
            f"the headers are those of Gwyddion {headers}, not {program}. {_INSTALL_PACKAGES}"
        )
    return shlex.split(ask("--cflags"))


def module_files(gwyddion: str) -> dict[str, bytes]:
    """The module for a Gwyddion 3, by its path in the user's folder.

    Raises an AcfError that says what is needed, if the module cannot be compiled. The variables CC
    and CFLAGS are respected.
    """
    if sys.platform in ("win32", "darwin"):
        raise AcfError("acfcorr cannot compile one on Windows or macOS")
    compiler = shlex.split(os.environ.get("CC", "")) or ["cc"]
    for program in (compiler[0], "pkg-config"):
        if shutil.which(program) is None:
            raise AcfError(f"the program {program} is missing. {_INSTALL_PACKAGES}")
    with scratch_folder() as folder:
        # The module is linked to nothing, and looks up each function only when it calls it. So it
        # still loads in another version, whose libraries have other names, and can say so.
        command = [*compiler, "-shared", "-fPIC", "-O2", "-Wl,-z,lazy", "-o", "module.so"]
        command += shlex.split(os.environ.get("CFLAGS", "")) + _header_flags(gwyddion, folder)
        command += [
            _string_macro("ACFCORR_PYTHON", sys.executable),
            _string_macro("ACFCORR_GWYDDION", gwyddion),
            # A function that this version lacks must stop the compiler, and not Gwyddion.
            "-Werror=implicit-function-declaration",
            "-Werror=incompatible-pointer-types",
            os.path.join(plugin_folder(), _SOURCE),
        ]
        status, output = run_program("the compiler", command, folder, _TIMEOUT)
        if status:
            lines = output.strip().splitlines() or ["it gave no reason"]
            first_error = next((line for line in lines if "error" in line), lines[-1])
            raise AcfError(f"its module does not compile: {first_error.strip()}")
        return {_MODULE: (folder / "module.so").read_bytes()}
