"""The files that put acfcorr into Data Process > Plug-Ins, one entry for each levelling."""

from __future__ import annotations

import shlex
import sys
import sysconfig
from pathlib import Path

from ..core.options import CHOICES

DEGREES = range(4)
FAILED = "acfcorr failed: "

# If Python itself is gone or broken, the script still returns a channel that says so.
_SCRIPT = """#!/bin/sh
# Written by 'acfcorr install'.
if [ "$1" = register ]; then exec cat "$0.rgi"; fi
# Python would import from the current folder.
(cd / && {python} -m acfcorr.app.proxy {name} "$@") && exit
[ -f "$3" ] || exit
{{ printf '%s\\n' {title}; cat "$3"; }} > "$3.failed" && mv "$3.failed" "$3"
"""


def _script(name: str) -> bytes:
    title = f"/0/data/title={FAILED}its Python does not start. Run 'acfcorr install' again"
    text = _SCRIPT.format(python=shlex.quote(sys.executable), name=name, title=shlex.quote(title))
    return text.encode(errors="surrogateescape")


def proxy_files(windows: bool) -> dict[str, bytes]:
    """The content of each file, by its path in Gwyddion's user folder."""
    files = {}
    for degree in DEGREES:
        # The proxy does not tell a program which entry was chosen, so each has its own.
        name = f"acfcorr_degree_{degree}"
        menu = f"/Bias-Corrected Roughness/_{degree} {CHOICES['degree'][degree]} Levelling"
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
