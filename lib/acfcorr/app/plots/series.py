"""Samples side by side: their values, their ACFs and their spectra."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from ...core.spectrum.result import Spectrum
from ...report.curves import CORRECTED, MODEL, RAW
from ...report.measurement import Measurement
from ...report.series import TrendRow, samples_in
from ...report.units import scaled_unit
from .graphs import shade_tip
from .style import label, label_decades, printable

_LONGEST_NAME = 28
# A spectrum is drawn only where it is above this share of its peak. One that joins several scan
# sizes can span more decades, but without the limit the plot of a steep spectrum would be mostly
# rounding errors.
_LOWEST_SHOWN_SHARE = 1e-9


def alike(rows: Sequence[Measurement]) -> list[Measurement]:
    """The rows that have a result in the most common units, and so can share axes."""
    units = [(row.lateral_unit, row.height_unit) for row in rows if row.result]
    common = max(units, key=units.count, default=None)
    return [row for row in rows if row.result and (row.lateral_unit, row.height_unit) == common]


def _short(name: str) -> str:
    """A printable name for a label. A long name loses its beginning."""
    return printable(name if len(name) <= _LONGEST_NAME else "…" + name[1 - _LONGEST_NAME :])


def _set_plain_ticks(axis: Any, ticks: Sequence[float]) -> None:
    """Give a logarithmic axis these ticks alone, labelled as plain numbers."""
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def _round_values(low: float, high: float) -> list[float]:
    """Ticks for a logarithmic axis, which may span much less than a decade."""
    if high < 5 * low:
        return [t for t in MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high) if t > 0]
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    return [
        digit * 10.0**power for power in powers for digit in (1, 2, 5)[: 1 + 2 * (len(powers) < 6)]
    ]


def _set_up_x_axis(axes: Axes, samples: Sequence[Measurement], logarithmic: bool) -> list[float]:
    """Set up the x axis, and return each sample's position on it.

    If every sample has a different number in its name, the axis shows those numbers. Otherwise it
    shows the names, evenly spaced.
    """
    numbers = [row.position for row in samples if row.position is not None]
    if len(set(numbers)) < len(samples):
        names = [_short(row.group or "") for row in samples]
        axes.set_xticks(range(len(samples)), names, rotation=30, ha="right")
        axes.set_xlim(-0.5, len(samples) - 0.5)
        return list(range(len(samples)))
    word = printable(samples[0].position_unit)
    axes.set_xlabel("Number in the sample's name" + f" ({word})" * bool(word))
    if logarithmic and min(numbers) > 0:
        axes.set_xscale("log")
        _set_plain_ticks(
            axes.xaxis, _round_values(min(numbers), max(numbers)) if len(numbers) > 7 else numbers
        )
    elif len(numbers) <= 7 and np.diff(sorted(numbers)).min(initial=np.inf) > np.ptp(numbers) / 12:
        axes.set_xticks(numbers)
    return numbers


def draw_samples(axes: Axes, rows: Sequence[Measurement], name: str, in_band: bool = False) -> None:
    """Draw one quantity for each sample, with its interval, its scans and its raw value.

    `name` is "sigma" or "T". A power law is drawn too, if one fits. With `in_band`, the band's
    values are drawn instead, without raw values or a power law.
    """
    samples = [row for row in alike(samples_in(rows)) if row.band or not in_band]
    trend = next((row for row in rows if isinstance(row, TrendRow) and row.laws), None)
    law = trend.laws[name] if trend and not in_band else None

    def source(row: Measurement) -> Any:
        return row.band if in_band else row.result

    unit = samples[0].height_unit if name == "sigma" else samples[0].lateral_unit
    factor, shown = scaled_unit(unit, float(np.median([getattr(source(r), name) for r in samples])))
    places, marks = _set_up_x_axis(axes, samples, bool(law and law.fits)), {}
    for x, row in zip(places, samples, strict=True):
        own = [getattr(source(scan), name) / factor for scan in row.members if source(scan)]
        (marks["Scans"],) = axes.plot([x] * len(own), own, ".", color="0.62", zorder=1)
        if interval := getattr(source(row), f"{name}_interval"):
            axes.plot([x, x], np.divide(interval, factor), "_-", color=CORRECTED)
        trusted, value = name in source(row).trusted, getattr(source(row), name) / factor
        kind, face = ("Sample", CORRECTED) if trusted else ("Sample, in doubt", "white")
        (marks[kind],) = axes.plot(x, value, "o", color=CORRECTED, mfc=face, zorder=3)
        if not in_band:
            raw = getattr(row.result, f"raw_{name}") / factor
            (marks["Raw"],) = axes.plot(x, raw, "x", color=RAW)
    if law and trend and law.fits and all(row.position is not None for row in samples):
        ends = [row.position or 0.0 for row in trend.members]
        along, kind = np.geomspace(min(ends), max(ends)), f"Exponent {law.exponent:.2f}"
        (marks[kind],) = axes.plot(along, law.factor * along**law.exponent / factor, "--", c=MODEL)
    low, high = axes.dataLim.intervaly
    if axes.get_xscale() == "log" or high > 50 * low:
        axes.set_yscale("log")
        _set_plain_ticks(axes.yaxis, _round_values(low, high))
    else:
        axes.set_ylim(bottom=0)
    quantity = "σ" if name == "sigma" else name
    axes.set_ylabel(
        label(f"{quantity}, {samples[0].wavelengths()}" if in_band else quantity, shown)
    )
    axes.legend(list(marks.values()), list(marks), fontsize=8, edgecolor="none")


def _overlay(axes: Axes, curves: Sequence[tuple[Any, Any]], names: Sequence[str]) -> None:
    """Draw (x, y) curves on the same axes, each in its own colour, with a legend of `names`."""
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(curves)))
    lines = [axes.plot(*xy, color=c, lw=1.2)[0] for xy, c in zip(curves, colours, strict=True)]
    # matplotlib hides a label that starts with an underscore, unless the labels are passed to the
    # legend directly.
    axes.legend(lines, [_short(name) for name in names], fontsize=7.5, edgecolor="none")


def _scales(rows: Sequence[Measurement]) -> tuple[float, str, float, str]:
    """Units that suit the rows' median T and sigma, as (factor, unit, z_factor, z_unit)."""
    sigma, length = np.median([(row.roughness.sigma, row.roughness.T) for row in rows], axis=0)
    return *scaled_unit(rows[0].lateral_unit, length), *scaled_unit(rows[0].height_unit, sigma)


def draw_acfs(axes: Axes, rows: Sequence[Measurement], names: Sequence[str]) -> None:
    """Draw the corrected ACFs of the rows, up to a lag of four times the longest T."""
    factor, unit, z_factor, z_unit = _scales(rows)
    results = [row.roughness for row in rows]
    end, curves = 4 * max(result.T for result in results), []
    for result in results:
        shown = slice(0, int(np.searchsorted(result.lags, end)) + 1)
        curves.append((result.lags[shown] / factor, result.corrected_acf[shown] / z_factor**2))
    axes.axhline(0, color="0.8", linewidth=0.6)
    _overlay(axes, curves, names)
    axes.set(xlabel=label("τ", unit), ylabel=label("G", z_unit, "²"))
    axes.margins(x=0)


def draw_spectra(
    axes: Axes, rows: Sequence[Measurement], names: Sequence[str], spectra: Sequence[Spectrum]
) -> None:
    """Draw the corrected spectra of the rows.

    Dotted lines mark the limits of any band, and the waves that a tip distorts are shaded.
    """
    factor, unit, z_factor, z_unit = _scales(rows)
    curves = []
    for spectrum in spectra:
        shown = (spectrum.k > 0) & (
            spectrum.corrected > _LOWEST_SHOWN_SHARE * spectrum.corrected.max()
        )
        curves.append(
            (spectrum.k[shown] * factor, spectrum.corrected[shown] / z_factor**2 / factor)
        )
    _overlay(axes, curves, names)
    shade_tip(axes, spectra, factor)
    for cutoff in {c for r in rows if r.band for c in (r.band.longest, r.band.shortest) if c}:
        axes.axvline(2 * np.pi / cutoff * factor, color="0.5", linestyle=":")
    y_unit = " ".join(filter(None, (z_unit and z_unit + "²", unit)))
    axes.set(xscale="log", yscale="log")
    axes.set(xlabel=label("k", unit and f"rad/{unit}"), ylabel=label("W", y_unit))
    label_decades(axes.xaxis)
    label_decades(axes.yaxis)
