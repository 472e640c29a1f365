"""The front for a Gwyddion without pygwy. Gwyddion runs it through its plug-in proxy.

Gwyddion writes the active channel to a file, waits, and adds what is then in that file as a new,
untitled channel. So results go to a window, or to a second file that the running Gwyddion is asked
to open. A channel is returned only if neither is possible.

numpy is loaded late, so that Gwyddion hardly waits for the window, and a failure can be shown.
"""

from __future__ import annotations

import contextlib
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from ..common.text import sentence
from ..core.errors import AcfError
from .install.menu_entries import FAILED
from .plugin_proxy import remote, window_entry
from .window.jobs import failure_reason

# What to write when there is no channel to return: a data field without a size. Gwyddion adds no
# channel for this, whereas it does add one for an empty file. A non-zero exit status would also
# work, but the entries' scripts take that to mean that Python did not start.
NO_CHANNEL = b"/0/data=[\n["


def _report_failure(why: str, dump: Path) -> bytes | None:
    """Show an error in a message box, or else in the running Gwyddion, and return None.

    If neither is possible, return a dump of the channel with the message written across it.
    """
    message = f"{FAILED}: {why}"
    print(message, file=sys.stderr)
    with contextlib.suppress(AcfError):
        window_entry.show_error(FAILED, sentence(why))
        return None
    from ..files.gwy_writer import message_file
    from .plugin_proxy.levelling_entry import captioned_copy

    if not remote.is_reachable():
        return captioned_copy(dump, message)
    remote.open_later(message_file(FAILED, message), dump)
    return None


def run(degree: int | None, dump: Path) -> None:
    """Measure the channel in `dump`, in the window if no degree is given."""
    returned = None
    try:
        if degree is None:
            window_entry.open_window(dump)
        else:
            from .plugin_proxy.levelling_entry import measure_dump

            returned = measure_dump(dump, degree)
    except Exception as error:
        returned = _report_failure(failure_reason(error), dump)
    # Gwyddion holds this file open, so on Windows it cannot be replaced by renaming.
    dump.write_bytes(returned or NO_CHANNEL)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a menu entry, and return the exit status.

    Gwyddion calls `PROGRAM run MODE FILE`. The program's name ends in the degree or in "window".
    """
    program, *arguments = sys.argv if argv is None else argv
    entry = re.search(r"_(?:(\d)|window)$", Path(program).stem)
    if entry is None or len(arguments) != 3 or arguments[0] != "run":
        print("This program is for Gwyddion to run. See 'acfcorr install'.", file=sys.stderr)
        return 2
    run(int(entry[1]) if entry[1] else None, Path(arguments[2]))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
