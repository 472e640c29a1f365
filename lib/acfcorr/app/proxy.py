"""The front for Gwyddion without pygwy, which runs it through its plug-in proxy.

Gwyddion writes the active channel to a file, waits, and adds what is then in that file as a new
channel. It shows nothing of a plug-in that fails, so a failure too returns as a channel.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..core.errors import AcfError
from ..core.options import Options
from ..files.dump import dump_bytes, read_dump, title_line
from ..files.gwy_writer import graphs_file
from ..measuring.measure import levelled, measure, reason
from ..report.curves import acf_graph, hhcf_graph, text_graph
from .menu_entries import FAILED


def _open_in_gwyddion(content: bytes, dump: Path) -> None:
    """Hand a .gwy file to a detached helper, as Gwyddion can open it only after we have exited."""
    result = Path(tempfile.mkdtemp(prefix="acfcorr-"), "Roughness.gwy")
    result.write_bytes(content)
    quiet = subprocess.DEVNULL
    subprocess.Popen(
        [sys.executable, "-m", "acfcorr.app.remote", str(result), str(dump)],
        cwd=result.anchor,
        stdin=quiet,
        stdout=quiet,
        stderr=quiet,
        start_new_session=True,
    )


def run(degree: int, dump: Path) -> None:
    """Replace the channel in `dump` with the levelled one, and open its graphs."""
    try:
        channel = read_dump(dump)
        channel.title = ""
        row = measure("", channel, Options(degree=degree))
        if row.result is None:
            raise AcfError(row.error)
        returned = dump_bytes(levelled(channel, row), channel, row.levelled_title())
        shown = [acf_graph(row)]
        if row.result.warnings:
            shown.append(text_graph("Roughness warnings", [text for _, text in row.cautions()]))
        graphs = graphs_file(shown, [hhcf_graph(row)])
    except Exception as error:
        message = FAILED + reason(error)
        print(message, file=sys.stderr)
        returned = title_line(message) + dump.read_bytes()
        graphs = graphs_file([text_graph(FAILED.rstrip(": "), [message])])
    # Gwyddion holds this file open, so on Windows it cannot be replaced by renaming.
    dump.write_bytes(returned)
    try:
        _open_in_gwyddion(graphs, dump)
    except OSError as error:
        print(f"acfcorr: cannot open the graphs: {reason(error)}", file=sys.stderr)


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
