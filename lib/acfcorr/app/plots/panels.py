"""The panels of one result: its image, its graphs and its values."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ...measuring.channel import Channel
from ...measuring.measure import levelled
from ...report.curves import RAW, Graph, acf_graph, hhcf_graph
from ...report.measurement import Measurement
from ...report.units import scaled_unit
from .style import label, printable

_IMAGE_SIDE = 1024


def draw_heights(axes: Axes, row: Measurement, channel: Channel) -> None:
    """The levelled image or profile, blank where points were left out."""
    z = levelled(channel, row)
    left_out = channel.left_out(row.options.masking)
    if left_out is not None:
        z[left_out] = np.nan
    z_factor, z_unit = scaled_unit(row.height_unit, row.roughness.sigma)
    factor, unit = scaled_unit(row.lateral_unit, z.shape[-1] * channel.dx)
    axes.set_xlabel(label("x", unit))
    if z.ndim == 1:
        axes.plot(np.arange(len(z)) * channel.dx / factor, z / z_factor, color=RAW, linewidth=0.6)
        axes.set_ylabel(label("Levelled z", z_unit))
        return
    shown = z[:: 1 + len(z) // _IMAGE_SIDE, :: 1 + z.shape[1] // _IMAGE_SIDE] / z_factor
    low, high = np.nanpercentile(shown, (0.2, 99.8))
    width, height = z.shape[1] * channel.dx / factor, len(z) * channel.dy / factor
    image = axes.imshow(
        shown,
        cmap="viridis",
        vmin=low,
        vmax=high,
        extent=(0, width, height, 0),
        aspect="equal" if 0.2 < width / height < 5 else "auto",
    )
    axes.set_ylabel(label("y", unit))
    axes.figure.colorbar(image, ax=axes, label=label("Levelled z", z_unit), shrink=0.85)


def _draw_graph(axes: Axes, row: Measurement, graph: Graph) -> None:
    result = row.roughness
    factor, unit = scaled_unit(row.lateral_unit, result.T)
    z_factor, z_unit = scaled_unit(row.height_unit, result.sigma)
    axes.axhline(0, color="0.8", linewidth=0.6)
    for curve in graph.curves:
        style = "--" if curve.dashed else "-"
        axes.plot(
            curve.x / factor, curve.y / z_factor**2, style, color=curve.colour, label=curve.name
        )
    axes.axvline(result.cutoff / factor, color="0.5", linestyle=":", label="Cut-off")
    axes.set(xlabel=label(graph.x_label, unit), ylabel=label(graph.y_label, z_unit, "²"))
    axes.margins(x=0)
    axes.legend(frameon=True, edgecolor="none", loc="upper right")


def _draw_acf(axes: Axes, row: Measurement) -> None:
    _draw_graph(axes, row, acf_graph(row))


def _draw_values(axes: Axes, row: Measurement) -> None:
    heading, *values = row.values()
    lines = []
    for name, raw, value, interval in values:
        symbol = "σ" if name == "sigma" else name
        lines += [f"{symbol} = {value} ({heading[2].lower()})", f"    {heading[3]}: {interval}"]
        lines.append(f"    raw: {raw}")
    lines.append("")
    details = [
        pair for pair in row.details() if pair[0] in ("alpha", "Method", "Levelling", "Threshold")
    ]
    for name, text in details + row.cautions():
        lines += textwrap.wrap(printable(f"{name}: {text}"), 58, subsequent_indent="    ")
    axes.set_axis_off()
    size = min(9.0, 180 / len(lines))
    axes.text(
        0, 1, "\n".join(lines), va="top", size=size, transform=axes.transAxes, in_layout=False
    )


def views(row: Measurement, channel: Channel) -> dict[str, Callable[[Axes], None]]:
    """All that a window can show of a result, by title, with the ACF first."""
    return {
        "ACF": partial(_draw_acf, row=row),
        "Height-height correlation": partial(_draw_graph, row=row, graph=hhcf_graph(row)),
    }


def draw_result(part: SubFigure, row: Measurement, channel: Channel | None) -> None:
    """The image, the ACF and the values, side by side."""
    part.suptitle(printable(row.heading())[-150:], x=0.01, ha="left", weight="bold")
    axes = part.subplots(1, 3 if channel else 2, width_ratios=(1, 1.15, 1.2) if channel else (2, 1))
    if channel:
        draw_heights(axes[0], row, channel)
    _draw_acf(axes[-2], row)
    _draw_values(axes[-1], row)
