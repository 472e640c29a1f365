"""Figures of the results, fit for a paper."""

from __future__ import annotations

import io
import os
import textwrap
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from ..measuring.channel import Channel
from ..measuring.measure import levelled
from ..report.curves import CORRECTED, MODEL, RAW, acf_graph
from ..report.measurement import Measurement
from ..report.records import MARKER
from ..report.units import scaled_unit

# Names stay text, whatever they hold; and fonts stay editable in PDF and SVG.
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
}
_WIDTH, _ROW_HEIGHT = 12.0, 3.6
_IMAGE_SIDE = 1024
_NAMED_FILES = 40


def _label(name: str, unit: str, power: str = "") -> str:
    return f"{name} ({unit}{power})" if unit else f"{name} (no unit)"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _draw_heights(axes: Axes, row: Measurement, channel: Channel) -> None:
    z = levelled(channel, row)
    left_out = channel.left_out(row.options.masking)
    if left_out is not None:
        z[left_out] = np.nan
    z_factor, z_unit = scaled_unit(row.height_unit, row.roughness.sigma)
    factor, unit = scaled_unit(row.lateral_unit, z.shape[-1] * channel.dx)
    axes.set_xlabel(_label("x", unit))
    if z.ndim == 1:
        axes.plot(np.arange(len(z)) * channel.dx / factor, z / z_factor, color=RAW, linewidth=0.6)
        axes.set_ylabel(_label("Levelled z", z_unit))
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
    axes.set_ylabel(_label("y", unit))
    axes.figure.colorbar(image, ax=axes, label=_label("Levelled z", z_unit), shrink=0.85)


def _draw_acf(axes: Axes, row: Measurement) -> None:
    graph, result = acf_graph(row), row.roughness
    factor, unit = scaled_unit(row.lateral_unit, result.T)
    z_factor, z_unit = scaled_unit(row.height_unit, result.sigma)
    axes.axhline(0, color="0.8", linewidth=0.6)
    for curve in graph.curves:
        style = "--" if curve.dashed else "-"
        axes.plot(
            curve.x / factor, curve.y / z_factor**2, style, color=curve.colour, label=curve.name
        )
    axes.axvline(result.cutoff / factor, color="0.5", linestyle=":", label="Cut-off")
    axes.set(xlabel=_label(graph.x_label, unit), ylabel=_label(graph.y_label, z_unit, "²"))
    axes.margins(x=0)
    axes.legend(frameon=True, edgecolor="none", loc="upper right")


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
        lines += textwrap.wrap(_printable(f"{name}: {text}"), 58, subsequent_indent="    ")
    axes.set_axis_off()
    size = min(9.0, 180 / len(lines))
    axes.text(
        0, 1, "\n".join(lines), va="top", size=size, transform=axes.transAxes, in_layout=False
    )


def _draw_result(part: SubFigure, row: Measurement, channel: Channel | None) -> None:
    part.suptitle(_printable(row.heading())[-150:], x=0.01, ha="left", weight="bold")
    axes = part.subplots(1, 3 if channel else 2, width_ratios=(1, 1.15, 1.2) if channel else (2, 1))
    if channel:
        _draw_heights(axes[0], row, channel)
    _draw_acf(axes[-2], row)
    _draw_values(axes[-1], row)


def _draw_by_file(axes: Axes, rows: Sequence[Measurement], name: str, unit_name: str) -> None:
    units = [getattr(row, unit_name) for row in rows]
    unit = max(units, key=units.count)
    # Values in other units, such as a phase among heights, cannot share the axis.
    alike = [(i, row) for i, row in enumerate(rows) if units[i] == unit]
    factor, shown = scaled_unit(unit, float(np.median([getattr(r.result, name) for _, r in alike])))
    labels: dict[str, Artist] = {}
    for i, row in alike:
        result = row.roughness
        value = getattr(result, name) / factor
        colour, marker = (MODEL, "D") if row.pooled else (CORRECTED, "o")
        if interval := getattr(result, f"{name}_interval"):
            axes.plot([i, i], np.divide(interval, factor), color=colour)
        kind = "Pooled" if row.pooled else row.values()[0][2]
        face, kind = ("white", f"{kind}, with a warning") if result.warnings else (colour, kind)
        (labels[kind],) = axes.plot(i, value, marker, color=colour, mfc=face)
        (labels["Raw"],) = axes.plot(i, getattr(result, f"raw_{name}") / factor, "x", color=RAW)
    axes.legend(list(labels.values()), list(labels), fontsize=8)
    axes.set(ylabel=_label("σ" if name == "sigma" else name, shown), xlim=(-0.5, len(rows) - 0.5))
    low, high = axes.dataLim.intervaly
    if high > 50 * low > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
    if len(rows) > _NAMED_FILES:
        axes.set_xlabel("Result, in input order from 0")
        return
    names = [os.path.basename(row.file) for row in rows]
    if len(set(names)) < len(names):
        names = [f"{name}: {row.channel}" for name, row in zip(names, rows, strict=True)]
    ticks = [_printable(name)[-30:] for name in names]
    axes.set_xticks(range(len(rows)), ticks, rotation=35, ha="right", size=7)


def results_figure(measured: Sequence[tuple[Measurement, Channel | None]], most: int) -> Figure:
    """A summary if there are several results, then the pooled one and the first `most` in full."""
    results = [(row, channel) for row, channel in measured if row.result is not None]
    singles = [pair for pair in results if not pair[0].pooled]
    detailed = [pair for pair in results if pair[0].pooled][:most] + singles[:most]
    count = len(detailed) + (len(results) > 1)
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(_WIDTH, _ROW_HEIGHT * count), layout="constrained")
        parts = list(figure.subfigures(count, 1, squeeze=False)[:, 0])
        if len(results) > 1:
            part, rows = parts.pop(0), [row for row, _ in results]
            rest = f"; the first {most} follow in full" if len(singles) > most else ""
            part.suptitle(
                f"All results, with 95 % intervals{rest}", x=0.01, ha="left", weight="bold"
            )
            left, right = part.subplots(1, 2)
            _draw_by_file(left, rows, "sigma", "height_unit")
            _draw_by_file(right, rows, "T", "lateral_unit")
        for part, (row, channel) in zip(parts, detailed, strict=True):
            _draw_result(part, row, channel)
    return figure


def figure_bytes(figure: Figure, form: str) -> bytes:
    """A figure as PNG, PDF or SVG."""
    stream = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        key = "Software" if form == "png" else "Creator"
        figure.savefig(stream, format=form, dpi=200, metadata={key: MARKER})
    return stream.getvalue()
