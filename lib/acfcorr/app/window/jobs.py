"""The slow work behind the window: reading, measuring and drawing. Nothing here touches Tk."""

from __future__ import annotations

import importlib
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...common.text import to_text
from ...core.errors import AcfError
from ...core.options import Options
from ...importing.channel import Channel, choose_channels
from ...measuring.errors import reason
from ...measuring.rows import Measurement

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ...core.scan import Scan
    from ...measuring.first_look import Look

    Drawing = Callable[[Axes], None]

FROM_GWYDDION = "Image from Gwyddion"


@dataclass
class Document:
    """The file or image that is open, with its channels and the one to measure by default.

    `path` is None for an image from Gwyddion, which does not pass on the file's name.
    """

    path: Path | None
    channels: list[Channel]
    default: Channel

    @property
    def name(self) -> str:
        return FROM_GWYDDION if self.path is None else to_text(str(self.path))


@dataclass
class Outcome:
    """A measurement that has a result, with the drawings of its heights and of its graphs."""

    look: Look
    channel: Channel
    heights: Drawing
    views: dict[str, Drawing]

    @property
    def row(self) -> Measurement:
        return self.look.row


def open_file(path: Path) -> Document:
    """Read any supported file."""
    from ...files.reading import read_channels

    channels = read_channels(path)
    return Document(path, channels, choose_channels(channels, None)[0])


def open_dump(path: Path) -> Document:
    """Read the image that Gwyddion handed over."""
    from ...files.dump import read_dump

    channel = read_dump(path)
    channel.title = ""
    return Document(None, [channel], channel)


@dataclass(frozen=True)
class _ScanOptions:
    """Some `options`, which count as equal to all others that can use the same Scan."""

    key: tuple[object, ...]
    options: Options = field(compare=False)


@lru_cache(maxsize=1)
def _scan(
    channel: Channel, others: tuple[Channel, ...], wanted: _ScanOptions
) -> tuple[Channel, Scan]:
    """The channel, paired with any retrace, and its Scan."""
    from ...importing.directions import with_retrace
    from ...measuring.measure import scan_of

    paired = with_retrace(channel, others, wanted.options.retrace)
    return paired, scan_of(paired, wanted.options)


def measure_for_window(
    name: str, channel: Channel, options: Options, others: Sequence[Channel], fixed: Sequence[str]
) -> Outcome:
    """Measure a channel, reusing the sums of the last call if they still apply.

    `others` are the channels of the same file, among which a retrace is looked for. The advice
    is followed on all options but the `fixed` ones.
    """
    from ...measuring.first_look import first_look
    from ..plots.documents import views
    from ..plots.images import draw_heights

    channel, scan = _scan(channel, tuple(others), _ScanOptions(options.scan_key(), options))
    look = first_look(name, channel, options, scan, fixed)
    if (row := look.row).result is None:
        raise AcfError(row.error)
    heights = partial(draw_heights, row=row, channel=channel, palette=channel.palette)
    return Outcome(look, channel, heights, views(row, channel))


def figure_of(drawing: Drawing) -> Figure:
    """A new figure for a drawing, so that no colour bar or axis is left from another view."""
    from ..plots.documents import single_figure

    return single_figure(drawing)


# Caches the two displayed figures, the image and the graph, so that resizing the window does not
# level the image again.
_kept_figure = lru_cache(maxsize=2)(figure_of)


def picture(drawing: Drawing, width: int, height: int, dpi: float) -> bytes:
    """A drawing in the PPM format, which Tk shows without any extension."""
    import matplotlib
    import numpy as np
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    from ..plots.style import STYLE

    figure = _kept_figure(drawing)
    figure.set_dpi(dpi)
    figure.set_size_inches(width / dpi, height / dpi)
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        # matplotlib warns of missing glyphs, and of a window too small for the labels.
        warnings.simplefilter("ignore", UserWarning)
        pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    colours = np.frombuffer(pixels, np.uint8).reshape(-1, 4)[:, :3]
    return b"P6 %d %d 255\n" % size + colours.tobytes()


def failure_reason(error: BaseException) -> str:
    """The reason why a job failed, as text. Works even if numpy cannot be loaded."""
    if isinstance(error, AcfError):
        return to_text(error)
    try:
        importlib.import_module("...measuring.measure", __package__)
    except Exception:
        return f"acfcorr cannot load its libraries: {to_text(error).strip()}"
    return reason(error)


def send_graphs(outcome: Outcome) -> None:
    """Open all the graphs in the running Gwyddion."""
    from ..plugin_proxy import remote
    from ..plugin_proxy.remote import graphs_file

    if not remote.is_reachable():
        raise AcfError("no running Gwyddion answers. Save a Gwyddion file, and open that")
    remote.open_later(graphs_file(outcome.row, outcome.channel, open_all=True))
