"""The files that put acfcorr into Data Process > Plug-Ins, one entry for each levelling."""

from __future__ import annotations

import shlex
import sys
import sysconfig
from pathlib import Path

from ...core.options import LEVELLING_NAMES
from ...files.gwy_writer import message_file

DEGREES = range(4)
FAILED = "acfcorr failed"
_NO_PYTHON = "acfcorr/no-python.gwy"

# Gwyddion shows nothing of a plug-in that fails. So if Python itself is gone or broken, the script
# opens a message that was written beforehand.
_SCRIPT = """#!/bin/sh
# Written by 'acfcorr install'.
if [ "$1" = register ]; then exec cat "$0.rgi"; fi
# Python would import from the current folder.
(cd / && {python} -m acfcorr.app.proxy {name} "$@") && exit
"${{ACFCORR_GWYDDION:-gwyddion}}" --remote-existing "$(dirname "$0")/../../{message}" &
exit 1
"""


def _script(name: str) -> bytes:
    text = _SCRIPT.format(python=shlex.quote(sys.executable), name=name, message=_NO_PYTHON)
    return text.encode(errors="surrogateescape")


def proxy_files(windows: bool) -> dict[str, bytes]:
    """The content of each file, by its path in Gwyddion's user folder."""
    text = f"{FAILED}: its Python does not start. Install acfcorr again."
    files = {_NO_PYTHON: message_file(FAILED, text)}
    for degree in DEGREES:
        # The proxy does not tell a program which entry was chosen, so each has its own.
        name = f"acfcorr_degree_{degree}"
        menu = f"/Bias-Corrected Roughness/_{degree} {LEVELLING_NAMES[degree]} Levelling"
        # With a registration file, Gwyddion need not run the program at start-up.
        files[f"plugins/process/{name}.rgi"] = (
            f"{name}\n{menu}\nnoninteractive with_defaults\n".encode()
        )
        if windows:
            # Only an .exe will do there, so the launcher that pip made is copied.
            launcher = Path(sysconfig.get_path("scripts"), "acfcorr-proxy.exe")
            files[f"plugins/process/{name}.exe"] = launcher.read_bytes()
        else:
            files[f"plugins/process/{name}"] = _script(name)
    return files
