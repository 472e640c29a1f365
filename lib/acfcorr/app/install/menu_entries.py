"""The files that put acfcorr into Data Process > Plug-Ins: the window, and each levelling."""

from __future__ import annotations

import shlex
import sys
import tempfile
from pathlib import Path

from ...core.options import LEVELLING_NAMES

DEGREES = range(4)
FAILED = "acfcorr failed"
_NO_PYTHON = "acfcorr/no-python.gwy"
# The number of bytes kept free in the _NO_PYTHON file for Python's error output. They are spaces
# inside a markup tag, so those that stay unused are not displayed.
_ROOM = 900

# Gwyddion shows nothing when a plug-in fails. So if Python itself is missing or broken, this script
# copies the error output into the _NO_PYTHON file, which was written at installation, and asks
# Gwyddion to open the copy.
_SCRIPT = """#!/bin/sh
# Written by 'acfcorr install'.
if [ "$1" = register ]; then exec cat "$0.rgi"; fi
# Python would import from the current folder, and from a PYTHONPATH meant for Python 2.7.
said=$(cd / && {python} -E -m acfcorr.app.proxy {name} "$@" 2>&1)
status=$?
[ -z "$said" ] || printf '%s\\n' "$said" >&2
[ $status = 0 ] && exit
folder=$(mktemp -d "${{TMPDIR:-/tmp}}/acfcorr-XXXXXX") || exit
cp "$(dirname "$0")/../../{message}" "$folder/Failure.gwy"
said=$(printf '%s\\n' "${{said:-Its exit status was $status.}}" | tail -n 8 |
    LC_ALL=C tr '<>&' '()+' | LC_ALL=C tr -c '\\n -~' '?' | fold -s -w 60 | tail -c {room})
printf '%s<b' "$said" | dd of="$folder/Failure.gwy" bs=1 seek={place} conv=notrunc 2>/dev/null
(
    "${{ACFCORR_GWYDDION:-gwyddion}}" --no-log-to-file --remote-existing "$folder/Failure.gwy" &&
        sleep 8
    rm -r "$folder"
) >/dev/null 2>&1 &
exit 1
"""


def _no_python_message() -> tuple[bytes, int]:
    """The .gwy file with the message that is shown when Python does not start.

    Returns the file's content, and the offset in bytes at which the script writes the error.
    """
    from ...files.gwy_writer import message_file

    # `message_file` would wrap and escape the blank space. So it is given a placeholder of the same
    # length, which is replaced afterwards.
    lead = f"{FAILED}. Its Python said:"
    content = message_file(FAILED, f"{lead} {'#' * _ROOM}")
    first, end = content.index(lead.encode()) + len(lead), content.rindex(b"###") + 3
    blank = f"\n<b{' ' * (end - first - 8)}></b>".encode()
    return content[:first] + blank + content[end:], first + 1


def _launcher(name: str) -> bytes:
    """The content of a menu entry's .exe file. On Windows, Gwyddion runs no other kind.

    The launcher is like those that pip makes, but it ignores PYTHONPATH.
    """
    from distlib.scripts import ScriptMaker

    with tempfile.TemporaryDirectory(prefix="acfcorr-") as folder:
        maker = ScriptMaker(None, folder)
        maker.executable, maker.variants = sys.executable, {""}
        options = {"gui": True, "interpreter_args": ["-E"]}
        (path,) = maker.make(f"{name} = acfcorr.app.proxy:main", options)
        return Path(path).read_bytes()


def proxy_files(windows: bool) -> dict[str, bytes]:
    """The content of each file of the menu entries, by its path in Gwyddion's user folder."""
    # Gwyddion's plug-in proxy does not tell a program which entry was chosen, so each entry has its
    # own program.
    entries = {"acfcorr_window": ("Open _Window...", "interactive")}
    for degree in DEGREES:
        label = f"_{degree} {LEVELLING_NAMES[degree]} Levelling"
        entries[f"acfcorr_degree_{degree}"] = label, "noninteractive with_defaults"
    message, place = _no_python_message()
    files = {} if windows else {_NO_PYTHON: message}
    python = shlex.quote(sys.executable)
    for name, (label, modes) in entries.items():
        # With a registration file, Gwyddion need not run the program at start-up.
        path = f"plugins/process/{name}"
        files[path + ".rgi"] = f"{name}\n/Bias-Corrected Roughness/{label}\n{modes}\n".encode()
        if windows:
            files[path + ".exe"] = _launcher(name)
        else:
            files[path] = _SCRIPT.format(
                python=python, name=name, message=_NO_PYTHON, room=_ROOM, place=place
            ).encode(errors="surrogateescape")
    return files
