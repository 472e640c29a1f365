"""Draw sigma and T of a batch, file by file."""

from __future__ import annotations

import os
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...report.curves import CORRECTED, MODEL, RAW
from ...report.measurement import Measurement
from ...report.units import scaled_unit
from .style import label, label_decades, printable

_NAMED_FILES = 40


def draw_by_file(axes: Axes, rows: Sequence[Measurement], name: str, unit_name: str) -> None:
    """Draw sigma or T, by its `name`, of every result, with its interval and its raw value."""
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
        kind = "Pooled" if row.pooled else row.table_heading().value
        face, kind = (colour, kind) if name in result.trusted else ("white", f"{kind}, in doubt")
        (labels[kind],) = axes.plot(i, value, marker, color=colour, mfc=face)
        (labels["Raw"],) = axes.plot(i, getattr(result, f"raw_{name}") / factor, "x", color=RAW)
    axes.legend(list(labels.values()), list(labels), fontsize=8)
    axes.set(ylabel=label("σ" if name == "sigma" else name, shown), xlim=(-0.5, len(rows) - 0.5))
    low, high = axes.dataLim.intervaly
    if high > 50 * low > 0:
        axes.set_yscale("log")
        label_decades(axes.yaxis)
    if len(rows) > _NAMED_FILES:
        axes.set_xlabel("Result, in input order from 0")
        return
    names = [os.path.basename(row.file) for row in rows]
    if len(set(names)) < len(names):
        names = [f"{name}: {row.channel}" for name, row in zip(names, rows, strict=True)]
    ticks = [printable(name)[-30:] for name in names]
    axes.set_xticks(range(len(rows)), ticks, rotation=35, ha="right", size=7)
