"""The menu entries that level to a fixed degree. They work without Tk."""

from __future__ import annotations

from pathlib import Path

from ...core.errors import AcfError
from ...core.options import Options
from ...files.dump import dump_bytes, read_dump
from ...measuring.levelled import Levelled
from ...measuring.measure import measure
from . import remote
from .caption import captioned
from .graphs_file import graphs_file


def measure_dump(dump: Path, degree: int) -> bytes | None:
    """Measure the channel in Gwyddion's dump file, and show the result.

    If a running Gwyddion answers, it is asked to open the graph, and None is returned. Otherwise
    the return value is a dump of the levelled channel with the results written across it.
    """
    channel = read_dump(dump)
    channel.title = ""
    row = measure("", channel, Options(degree=degree))
    if row.result is None:
        raise AcfError(row.error)
    if remote.is_reachable():
        remote.open_later(graphs_file(row, channel), dump)
        return None
    z, title = Levelled(channel, row).z, row.levelled_title()
    intervals = [f"{name}: {span} (95 %)" for name, _, _, span in row.values()[1:]]
    return dump_bytes(z, channel, title, captioned(z, [title, *intervals]))


def captioned_copy(dump: Path, message: str) -> bytes:
    """A dump of the unchanged channel, with a message written across it."""
    channel = read_dump(dump)
    return dump_bytes(channel.z, channel, message, captioned(channel.z, [message]))
