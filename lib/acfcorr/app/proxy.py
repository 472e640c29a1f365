"""The front for Gwyddion without pygwy, which runs it through its plug-in proxy.

Gwyddion writes the active channel to a file, waits, and adds what is then in that file as a new,
untitled channel. Titles, graphs and messages reach the user in a second file, which the running
Gwyddion is asked to open. Where it cannot be asked, they are written across the new channel.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from ..core.errors import AcfError
from ..core.options import Options
from ..files.dump import dump_bytes, read_dump
from ..files.gwy_writer import message_file, results_file
from ..measuring.channel import Channel
from ..measuring.measure import levelled, measure, reason
from .install.menu_entries import FAILED
from .plugin_proxy import remote
from .plugin_proxy.caption import captioned


def _results(channel: Channel, degree: int) -> tuple[bytes, bytes | None]:
    """The dump to return, and the file to open if there is a window to open it in."""
    channel.title = ""
    row = measure("", channel, Options(degree=degree))
    if row.result is None:
        raise AcfError(row.error)
    z, title = levelled(channel, row), row.levelled_title()
    if remote.is_reachable():
        return dump_bytes(z, channel, title), results_file([(row, channel)])
    intervals = [f"{name}: {span} (95 %)" for name, _, _, span in row.values()[1:]]
    return dump_bytes(z, channel, title, captioned(z, [title, *intervals])), None


def run(degree: int, dump: Path) -> None:
    """Replace the channel in `dump` with the levelled one, and show the results."""
    channel = returned = None
    try:
        channel = read_dump(dump)
        returned, shown = _results(channel, degree)
    except Exception as error:
        message = f"{FAILED}: {reason(error)}"
        print(message, file=sys.stderr)
        shown = message_file(FAILED, message) if remote.is_reachable() else None
        if channel is not None:
            returned = dump_bytes(channel.z, channel, message, captioned(channel.z, [message]))
    # Gwyddion holds this file open, so on Windows it cannot be replaced by renaming.
    dump.write_bytes(returned or b"")
    if shown is not None:
        remote.open_later(shown, dump)


def main(argv: Sequence[str] | None = None) -> int:
    """PROGRAM run MODE FILE, where the program's name ends in the degree."""
    program, *arguments = sys.argv if argv is None else argv
    degree = re.search(r"_(\d)$", Path(program).stem)
    if degree is None or len(arguments) != 3 or arguments[0] != "run":
        print("This program is for Gwyddion to run. See 'acfcorr install'.", file=sys.stderr)
        return 2
    run(int(degree[1]), Path(arguments[2]))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
