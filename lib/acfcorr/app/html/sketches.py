"""The small pictures of one scan in the HTML report.

Charts are given as coordinates for the browser to draw, because making a matplotlib figure would
take longer than measuring the scan.
"""

from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from PIL import Image

from ...core.errors import AcfError
from ...measuring.channel import Channel, choose_channels
from ...measuring.levelled import Levelled
from ...report.curves import RAW, Curve, acf_graph
from ...report.measurement import Measurement
from ...report.picture import picture
from ...report.units import round_length, scaled_unit
from ..plots.style import label

# The size of a chart's plotting area, the most points that a line in it has, and the size of the
# image and of its thumbnail in pixels.
WIDTH, HEIGHT, _POINTS, _SIDE, _THUMBNAIL = 290, 200, 600, 256, 72
Array = NDArray[np.float64]
Source = Channel | Callable[[], list[Channel]]


@dataclass
class Chart:
    """A line chart, in the coordinates of its plotting area.

    Each of `lines` is (name, colour, whether it is dashed, its points as SVG text). Each tick is
    (position along the axis, label).
    """

    lines: list[tuple[str, str, bool, str]]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    x_label: str
    y_label: str


@dataclass
class Sketch:
    """A scan's `acf` chart, and either a `profile` chart or an `image` and `thumbnail` (JPEG)."""

    acf: Chart
    profile: Chart | None = None
    image: bytes = b""
    thumbnail: bytes = b""
    caption: str = ""


def _axis(values: Array, size: int) -> tuple[Callable[[Array], Array], list[tuple[float, str]]]:
    """Fit an axis of length `size` to the values.

    Returns a function that turns values into positions on the axis, and the axis's ticks.
    """
    low, high = float(values.min()), float(values.max())

    def place(value: Array) -> Array:
        return np.round(size * (value - low) / (high - low or 1.0), 1)

    ticks = np.array(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high))
    ticks = ticks[(ticks >= low) & (ticks <= high)]
    return place, [(float(at), f"{tick + 0.0:g}") for at, tick in zip(place(ticks), ticks)]


def _chart(curves: list[Curve], factors: tuple[float, float], labels: tuple[str, str]) -> Chart:
    """A chart of the curves, whose x and y are divided by the two `factors`."""
    points = [np.array([curve.x, curve.y]).T[np.isfinite(curve.y)] / factors for curve in curves]
    (across, x_ticks), (up, y_ticks) = map(_axis, np.vstack(points).T, (WIDTH, HEIGHT))
    lines = []
    for curve, own in zip(curves, points, strict=True):
        x, y = own[:: len(own) // _POINTS + 1].T
        text = " ".join(f"{a:g},{HEIGHT - b:.1f}" for a, b in zip(across(x), up(y), strict=True))
        lines.append((curve.name, to_hex(curve.colour), curve.dashed, text))
    return Chart(lines, x_ticks, y_ticks, *labels)


def _jpeg(image: Image.Image) -> bytes:
    # By default JPEG halves the resolution of colours, which would fade the thin rings around
    # outliers.
    image.save(stream := io.BytesIO(), "JPEG", quality=80, subsampling=0)
    return stream.getvalue()


def channel_of(row: Measurement, source: Source) -> Channel:
    """A row's channel, which is read again if it was not kept."""
    return choose_channels(source(), row.channel_number)[0] if callable(source) else source


def sketch_of(row: Measurement, source: Source) -> Sketch:
    """The pictures of a row that has a result.

    If the row's file can no longer be read, the sketch has only the chart of the ACF.
    """
    factor, unit = scaled_unit(row.lateral_unit, row.roughness.T)
    z_factor, z_unit = scaled_unit(row.height_unit, row.roughness.sigma)
    labels = label("τ", unit), label("G", z_unit, "²")
    sketch = Sketch(_chart(acf_graph(row).curves, (factor, z_factor**2), labels))
    try:
        channel = channel_of(row, source)
    except (AcfError, OSError):
        return sketch
    image, masked = Levelled(channel, row), channel.left_out(row.options.masking)
    z = image.z if masked is None else np.where(masked, np.nan, image.z)
    width = z.shape[-1] * channel.dx
    if z.ndim == 1 or len(z) == 1:
        factor, unit = scaled_unit(row.lateral_unit, width)
        line = Curve("Levelled profile", channel.dx * np.arange(z.size), z.ravel(), RAW)
        sketch.profile = _chart([line], (factor, z_factor), (label("x", unit), label("z", z_unit)))
        return sketch
    whole = Image.fromarray(picture(z, image.outliers, width / (len(z) * channel.dy), _SIDE))
    sketch.image = _jpeg(whole)
    whole.thumbnail((_THUMBNAIL, _THUMBNAIL))
    sketch.thumbnail = _jpeg(whole)
    sketch.caption = f"Levelled, {round_length(width, row.lateral_unit)} wide."
    if image.outliers is not None and image.outliers.any():
        treatment = "left out" if row.options.outliers == "exclude" else "kept"
        sketch.caption += f" The ringed outliers were {treatment}."
    return sketch
