"""The small pictures of one scan in the HTML report.

Charts are given as coordinates for the browser to draw, because making a matplotlib figure would
take longer than measuring the scan.
"""

from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from PIL import Image

from ...common.units import round_length, scaled_unit
from ...core.errors import AcfError
from ...core.scan import Scan
from ...importing.channel import Channel, choose_channels
from ...measuring.levelled import Levelled
from ...measuring.rows import Measurement
from ...report.curves import RAW, Curve, acf_graph
from ...report.picture import picture_with_range
from ..plots.style import label

# The size of a chart's plotting area, and the most points that a line in it has.
WIDTH, HEIGHT, _POINTS = 290, 200, 600
# The limits to the longer side of an image, in pixels.
_LEAST_SIDE, _MOST_SIDE = 256, 384
_BINS = 80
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
    """A scan's `acf` chart if it is wanted, and either a `profile` chart or an `image` (JPEG).

    bar           The length of the image's scale bar as text, and as a percentage of its width.
    range         The heights at the two ends of the colours, as text.
    distribution  Some levelled heights, and the probability density at each.
    heights       The levelled image, thinned out. Its width over its height is `aspect`, and its
                  colours span the `limits`.
    """

    acf: Chart | None = None
    profile: Chart | None = None
    image: bytes = b""
    caption: str = ""
    bar: tuple[str, float] = ("", 0.0)
    range: tuple[str, str] = ("", "")
    distribution: tuple[Array, Array] | None = None
    heights: NDArray[np.float32] | None = None
    limits: tuple[float, float] = (0.0, 0.0)
    aspect: float = 1.0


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


def _distribution(heights: Array) -> tuple[Array, Array]:
    """Return the middles of the bins of a histogram, and the probability density in each."""
    reach = 5 * float(heights.std()) or 1.0
    counts, edges = np.histogram(heights, _BINS, (-reach, reach))
    return (edges[1:] + edges[:-1]) / 2, counts / (heights.size * (edges[1] - edges[0]))


def _scale_bar(width: float, unit: str) -> tuple[str, float]:
    """Return a round length of at most 30 % of a `width`, as text and as a percentage."""
    power = 10 ** np.floor(np.log10(0.3 * width))
    length = max(digit * power for digit in (1, 2, 5) if digit * power <= 0.301 * width)
    return round_length(length, unit), round(100 * length / width, 2)


def sketch_of(row: Measurement, source: Source) -> Sketch:
    """The pictures of a row that has a result.

    If the row's file can no longer be read, the sketch has only the chart of the ACF.
    """
    factor, unit = scaled_unit(row.lateral_unit, row.roughness.T)
    z_factor, z_unit = scaled_unit(row.height_unit, row.roughness.sigma)
    labels = label("τ", unit), label("G", z_unit, "²")
    acf = _chart(acf_graph(row).curves, (factor, z_factor**2), labels)
    try:
        return replace(heights_sketch(row, channel_of(row, source)), acf=acf, heights=None)
    except (AcfError, OSError):
        return Sketch(acf)


def heights_sketch(row: Measurement, channel: Channel, scan: Scan | None = None) -> Sketch:
    """The pictures of a row's heights alone."""
    sketch, (z_factor, z_unit) = Sketch(), scaled_unit(row.height_unit, row.roughness.sigma)
    image, masked = Levelled(channel, row, scan), channel.left_out(row.options.masking)
    z = image.z if masked is None else np.where(masked, np.nan, image.z)
    counted = np.isfinite(z) if image.left_out is None else np.isfinite(z) & ~image.left_out
    sketch.distribution, width = _distribution(z[counted]), z.shape[-1] * channel.dx
    if z.ndim == 1 or len(z) == 1:
        factor, unit = scaled_unit(row.lateral_unit, width)
        line = Curve("Levelled profile", channel.dx * np.arange(z.size), z.ravel(), RAW)
        sketch.profile = _chart([line], (factor, z_factor), (label("x", unit), label("z", z_unit)))
        return sketch
    side, aspect = min(max(*z.shape, _LEAST_SIDE), _MOST_SIDE), width / (len(z) * channel.dy)
    pixels, (low, high) = picture_with_range(z, image.outliers, aspect, side)
    sketch.image, sketch.bar = _jpeg(Image.fromarray(pixels)), _scale_bar(width, row.lateral_unit)
    rows, columns = (-(-count // _MOST_SIDE) for count in z.shape)
    sketch.heights = z[::rows, ::columns].astype(np.float32)
    sketch.limits, sketch.aspect = (float(low), float(high)), aspect
    sketch.range = (
        f"{float(f'{low / z_factor:.2g}'):g}",
        f"{float(f'{high / z_factor:.2g}'):g} {z_unit}",
    )
    sketch.caption = f"Levelled, {round_length(width, row.lateral_unit)} wide."
    if image.outliers is not None and image.outliers.any():
        treatment = "left out" if row.options.outliers == "exclude" else "kept"
        sketch.caption += f" The ringed outliers were {treatment}."
    return sketch
