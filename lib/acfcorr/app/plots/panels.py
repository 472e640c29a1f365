"""One result as the views of a window, or as panels side by side."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ...core.quantity import Quantity
from ...measuring.channel import Channel
from ...report.details import FIGURE
from ...report.measurement import Measurement
from ...report.values import tabled
from .graphs import draw_acf, draw_degrees, draw_hhcf, draw_spectrum
from .images import draw_areal, draw_heights
from .style import printable

Drawing = Callable[[Axes], None]
# The points of height, and the characters at a size of 9 points, that fit into a panel.
_TEXT_HEIGHT, _TEXT_WIDTH = 185, 52


def _value_lines(row: Measurement, quantities: Sequence[Quantity]) -> list[str]:
    """Write some quantities of a row as lines of text."""
    heading, lines = row.table_heading(), []
    for label, raw, value, interval in map(row.writer().quantity, quantities):
        symbol = label.replace("sigma", "σ")
        if raw:
            lines.append(f"{symbol} = {value} ({heading.value.lower()}; raw {raw})")
            lines += [f"    {heading.interval}: {interval}"] * bool(interval)
        else:
            lines.append(f"{symbol} = {value}" + f" ({interval})" * bool(interval))
    return lines


def _draw_text(axes: Axes, lines: list[str], remarks: Sequence[tuple[str, str]]) -> None:
    """Draw some lines and remarks in the largest type at which all of them fit."""
    for size in np.arange(9.0, 3.0, -0.5):
        text = [*lines, ""]
        for name, remark in remarks:
            width = int(_TEXT_WIDTH * 9 / size)
            text += textwrap.wrap(printable(f"{name}: {remark}"), width, subsequent_indent="    ")
        if size * len(text) <= _TEXT_HEIGHT:
            break
    axes.set_axis_off()
    axes.text(0, 1, "\n".join(text), va="top", size=size, transform=axes.transAxes, in_layout=False)


def _extra_views(row: Measurement) -> dict[str, Drawing]:
    drawings: dict[str, Drawing] = {}
    if row.spectrum:
        drawings["Spectrum"] = partial(draw_spectrum, row=row, spectrum=row.spectrum)
    if row.areal:
        drawings["2D ACF"] = partial(draw_areal, row=row, areal=row.areal)
    return drawings


def views(row: Measurement, channel: Channel) -> dict[str, Drawing]:
    """All that a window can show of a result, by title, with the ACF first."""
    return {
        "ACF": partial(draw_acf, row=row),
        "Height-height correlation": partial(draw_hhcf, row=row),
        "By degree": partial(draw_degrees, row=row, channels=[channel]),
        **_extra_views(row),
    }


def panel_rows(row: Measurement) -> int:
    """The number of rows of panels that `draw_result` needs."""
    return 1 + bool(_extra_views(row))


def draw_result(part: SubFigure, row: Measurement, channels: Sequence[Channel]) -> None:
    """Draw the image, the ACF, the result by degree and the values. Any extras go below them.

    `channels` are those behind the row, if they are at hand.
    """
    part.suptitle(printable(row.heading())[-150:], x=0.01, ha="left", weight="bold")
    areal = tabled(row.areal.quantities) if row.areal else []
    main = [q for q in tabled(row.quantities) if q.key not in [other.key for other in areal]]
    remarks = [("Verdict", row.verdict()), *row.details(FIGURE), *row.cautions()]
    first: list[tuple[Drawing, float]] = [(partial(draw_acf, row=row), 1.1)]
    if channels:
        first.append((partial(draw_degrees, row=row, channels=channels), 0.6))
        if not row.pooled:
            first.insert(0, (partial(draw_heights, row=row, channel=channels[0]), 1.0))
    text = partial(_draw_text, lines=_value_lines(row, main), remarks=remarks)
    rows: list[list[tuple[Drawing, float]]] = [
        [*first, (text, sum(width for _, width in first) / 2)]
    ]
    if extras := [(drawing, 1.0) for drawing in _extra_views(row).values()]:
        text = partial(_draw_text, lines=_value_lines(row, areal), remarks=[])
        rows.append([*extras, (text, 3.0 - len(extras))])
    for strip, panels in zip(part.subfigures(len(rows), squeeze=False)[:, 0], rows, strict=True):
        row_of_axes = strip.subplots(1, len(panels), width_ratios=[width for _, width in panels])
        for axes, (draw, _) in zip(row_of_axes, panels, strict=True):
            draw(axes)
