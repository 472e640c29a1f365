"""Open graphs in the running Gwyddion, which cannot take them from a plug-in."""

from __future__ import annotations

import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ...files.locations import all_gwyddions, find_gwyddion
from ...importing.channel import Channel
from ...measuring.rows import Measurement

QUIET = subprocess.DEVNULL

# Seconds to allow for Gwyddion to read a file. The request returns before the file has been read,
# and there is no signal when the reading is done.
_READING_TIME = 8.0

_ACF = "/0/graph/graph/1"
_WHERE_WARNINGS_ARE = "\u2028In full: Data Browser → Graphs"


def start(module: str, *arguments: str) -> None:
    """Start a module in a new process, which ignores PYTHONPATH if this Python ignores it."""
    flags = ["-E"] if sys.flags.ignore_environment else []
    subprocess.Popen(
        [sys.executable, *flags, "-m", module, *arguments],
        # Python would import from the current folder.
        cwd=Path(sys.executable).parent,
        stdin=QUIET,
        stdout=QUIET,
        stderr=QUIET,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _answers(gwyddion: str, *arguments: str) -> bool:
    """Run `gwyddion` with remote-control arguments; return whether a running one answered.

    A timeout counts as an answer, because it means that Gwyddion is running but busy.
    """
    # Without this flag, each run empties the log of the Gwyddion that is running.
    command = [gwyddion, "--no-log-to-file", *arguments]
    try:
        done = subprocess.run(
            command, stdin=QUIET, stdout=QUIET, stderr=QUIET, timeout=_READING_TIME
        )
    except subprocess.TimeoutExpired:
        return True
    except OSError:
        return False
    return done.returncode == 0


def _ask_gwyddion(*arguments: str) -> bool:
    """Send a request to the first Gwyddion that is running. The one that started us comes first."""
    return any(_answers(program, *arguments) for program in all_gwyddions() or ["gwyddion"])


def is_possible() -> bool:
    """Whether a Gwyddion with remote control is installed. The macOS build has none."""
    return sys.platform != "darwin" and find_gwyddion() is not None


def is_reachable() -> bool:
    """Whether there is a Gwyddion window that can be asked to open a file."""
    return _ask_gwyddion("--remote-query")


def open_later(content: bytes, dump: Path | None = None) -> None:
    """Write a temporary .gwy file, and start a detached process that has Gwyddion open it.

    If `dump` is given, that process first waits for the plug-in that was given this dump to end.
    """
    result = Path(tempfile.mkdtemp(prefix="acfcorr-"), "Roughness.gwy")
    result.write_bytes(content)
    start(__name__, str(result), *([str(dump.absolute())] if dump else []))


def _path_for_gwyddion(file: Path) -> str:
    """A file's path in a form that Gwyddion can take as an argument.

    On Windows, Gwyddion reads its arguments in the code page, which may lack letters of the
    folder's name. The folder's short name is then used.
    """
    if sys.platform == "win32" and not str(file).isascii():
        import ctypes

        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(file.parent), short, len(short)):
            file = Path(short.value, file.name)
    return str(file)


def _open_and_remove(result: Path, dump: Path | None = None) -> None:
    """Ask Gwyddion to open the `result` file, give it time to do so, and remove the file."""
    written = result.stat().st_mtime_ns
    # Gwyddion deletes the dump as soon as it is responsive again.
    deadline = time.monotonic() + 2
    while dump and dump.exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    if _ask_gwyddion("--remote-existing", _path_for_gwyddion(result)):
        time.sleep(_READING_TIME)
    # The file stays only if the user has saved over it.
    if result.stat().st_mtime_ns == written:
        result.unlink()
        result.parent.rmdir()


if __name__ == "__main__":
    _open_and_remove(*map(Path, sys.argv[1:]))


def graphs_file(row: Measurement, channel: Channel, open_all: bool = False) -> bytes:
    """The content of a .gwy file with a row's results.

    When Gwyddion opens the file, it shows only the graph of the ACF, or with `open_all` every graph
    that has data. The rest can be found in the Data Browser.
    """
    # These need numpy, whose failure the plug-in must still be able to report.
    from gwyfile.objects import GwyObject

    from ...files.gwy_objects import MAGIC
    from ...files.gwy_writer import results_file
    from ...report.curves import acf_graph, told_apart
    from ...report.measurement import warnings_of

    items = GwyObject.fromfile(io.BytesIO(results_file([(row, channel)])))
    for key in [key for key in items if key.endswith("/visible")]:
        owner = key.removesuffix("/visible")
        # An axis label marks a graph with data: images and the graph that holds the warnings have
        # none.
        items[key] = owner == _ACF or (open_all and bool(items[owner].get("left_label")))
    items[_ACF]["title"] = told_apart(acf_graph(row), row).title
    if warnings_of(row):
        items[_ACF]["curves"][1]["description"] += _WHERE_WARNINGS_ARE
    return MAGIC + bytes(items.serialize())
