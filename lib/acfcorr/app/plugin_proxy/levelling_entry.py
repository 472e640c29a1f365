"""The plug-in entries that measure at one degree, without a window."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.errors import AcfError
from ...core.options import Options
from ...files.dump import dump_bytes, read_dump
from ...measuring.levelled import Levelled
from ...measuring.measure import measure
from ...report.measurement import levelled_title_of, value_table
from . import remote
from .remote import graphs_file

_COLUMNS = 32


def _lettering(paragraphs: Sequence[str], width: int) -> NDArray[Any]:
    """Render paragraphs as an image `width` pixels wide, with 1 for paper and 0 for ink."""
    # These are slow to load, and seldom needed.
    from matplotlib import get_data_path
    from PIL import Image, ImageDraw, ImageFont

    size = max(6, int(1.5 * width / _COLUMNS))
    font = ImageFont.truetype(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"), size)
    lines = [line for text in paragraphs for line in textwrap.wrap(text, _COLUMNS)]
    paper = Image.new("L", (width, (size + 2) * len(lines) + 6), 255)
    for number, line in enumerate(lines):
        ImageDraw.Draw(paper).text((3, 2 + number * (size + 2)), line, fill=0, font=font)
    return np.asarray(paper) / 255


def captioned(z: NDArray[Any], paragraphs: Sequence[str]) -> NDArray[Any]:
    """A picture of the heights with text at its top, to lay over them as a presentation."""
    picture = np.where(np.isfinite(z), z, 0.0)
    picture = (picture - picture.min()) / (np.ptp(picture) or 1.0)
    banner = _lettering(paragraphs, z.shape[1])[: len(z)]
    picture[: len(banner)] = banner
    return picture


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
    z, title = Levelled(channel, row).z, levelled_title_of(row)
    intervals = [f"{name}: {span} (95 %)" for name, _, _, span in value_table(row)[1:]]
    return dump_bytes(z, channel, title, captioned(z, [title, *intervals]))


def captioned_copy(dump: Path, message: str) -> bytes:
    """A dump of the unchanged channel, with a message written across it."""
    channel = read_dump(dump)
    return dump_bytes(channel.z, channel, message, captioned(channel.z, [message]))
