"""The graphs of one result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from ...common.units import scaled_unit
from ...core.options import MAX_DEGREE
from ...core.spectrum.result import Spectrum
from ...importing.channel import Channel
from ...measuring.measure import by_degree
from ...measuring.rows import Measurement
from ...report.curves import (
    BAND,
    TIP,
    Curve,
    Graph,
    acf_graph,
    degree_graph,
    hhcf_graph,
    spectrum_graph,
)
from .style import label, label_decades


def _plot(
    axes: Axes, curves: Sequence[Curve], x_factor: float, y_factor: float, **style: Any
) -> None:
    for curve in curves:
        line = "--" if curve.dashed else "-"
        x, y = curve.x / x_factor, curve.y / y_factor
        axes.plot(x, y, line, color=curve.colour, label=curve.name, **style)


def _draw_by_lag(axes: Axes, row: Measurement, graph: Graph, corner: str) -> None:
    """Draw a graph whose x axis is the lag, with its legend in the given corner."""
    result = row.roughness
    factor, unit = scaled_unit(row.lateral_unit, result.T)
    z_factor, z_unit = scaled_unit(row.height_unit, result.sigma)
    axes.axhline(0, color="0.8", linewidth=0.6)
    _plot(axes, graph.curves, factor, z_factor**2)
    axes.axvline(result.cutoff / factor, color="0.5", linestyle=":", label="Maximum lag")
    axes.set(xlabel=label(graph.x_label, unit), ylabel=label(graph.y_label, z_unit, "²"))
    axes.margins(x=0)
    axes.legend(frameon=True, edgecolor="none", loc=corner)  # type: ignore[call-overload]


def draw_acf(axes: Axes, row: Measurement) -> None:
    """Draw the raw and corrected ACF, with the model and the longest lag used (the cut-off)."""
    _draw_by_lag(axes, row, acf_graph(row), "upper right")


def draw_hhcf(axes: Axes, row: Measurement) -> None:
    """Draw the raw and corrected height-height correlation function."""
    _draw_by_lag(axes, row, hhcf_graph(row), "lower right")


def draw_degrees(axes: Axes, row: Measurement, channels: Sequence[Channel]) -> None:
    """Draw sigma and T against the levelling degree.

    If the result is reliable, the corrected curves are flat.
    """
    graph = degree_graph(row, by_degree(row, channels))
    axes.axhline(100, color="0.8", linewidth=0.6)
    axes.axvline(row.roughness.degree, color="0.5", linestyle=":")
    _plot(axes, graph.curves, 1, 1, marker="o", markersize=3)
    axes.set(xlabel=graph.x_label, ylabel=graph.y_label, xticks=range(MAX_DEGREE + 1))
    if graph.y_limit:
        axes.set_ylim(0, graph.y_limit)
    axes.legend(fontsize=7, edgecolor="none", handlelength=2.6)


def shade_tip(axes: Axes, spectra: Sequence[Spectrum], factor: float) -> None:
    """Shade the short waves that the tip distorts in any of the spectra.

    `factor` is the size of the plot's length unit, in base units.
    """
    if limits := [limit for spectrum in spectra if (limit := spectrum.tip_k())]:
        end = max(spectrum.k[-1] for spectrum in spectra)
        axes.axvspan(min(limits) * factor, end * factor, color=TIP, alpha=0.15, linewidth=0)


def draw_spectrum(axes: Axes, row: Measurement, spectrum: Spectrum) -> None:
    """Draw the raw and corrected PSDF, its 95 % limits, and the range of the power law."""
    factor, unit = scaled_unit(row.lateral_unit, row.roughness.T)
    z_factor, z_unit = scaled_unit(row.height_unit, row.roughness.sigma)
    k, scale = spectrum.k[1:] * factor, z_factor**2 * factor
    curves = [curve for curve in spectrum_graph(row, spectrum).curves if curve.colour != BAND]
    _plot(axes, curves, 1 / factor, scale, linewidth=1)
    axes.set(xscale="log", yscale="log")
    label_decades(axes.xaxis)
    label_decades(axes.yaxis)
    limits = axes.get_ylim()
    band = spectrum.low[1:] / scale, spectrum.high[1:] / scale
    axes.fill_between(k, *band, color=BAND, linewidth=0, label="95 % limits")
    if spectrum.hurst_range is not None:
        low, high = (end * factor for end in spectrum.hurst_range)
        axes.axvspan(low, high, color="0.93", zorder=0, label=f"H = {spectrum.hurst:.2f}")
    shade_tip(axes, [spectrum], factor)
    y_unit = " ".join(filter(None, (z_unit and z_unit + "²", unit)))
    axes.set(xlabel=label("k", unit and f"rad/{unit}"), ylabel=label("W", y_unit))
    axes.set_ylim(limits[0], max(limits[1], min(band[1].max(), 10 * limits[1])))
    axes.legend(edgecolor="none", loc="lower left")
