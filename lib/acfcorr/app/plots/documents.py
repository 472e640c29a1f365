"""Put the drawings together: the panels of one result, the summary of a batch, and their files."""

from __future__ import annotations

import contextlib
import io
import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from ...common.text import MARKER
from ...common.units import scaled_unit
from ...core.quantity import Quantity
from ...experiment.records import COMPARED, TrendRow
from ...importing.channel import Channel
from ...measuring.rows import Measurement
from ...report.curves import CORRECTED, MODEL, RAW
from ...report.details import FIGURE
from ...report.measurement import (
    all_details,
    cautions_of,
    heading_for_values,
    heading_of,
    verdict_of,
    writer_for,
)
from ...report.values import tabled
from .graphs import draw_acf, draw_degrees, draw_hhcf, draw_spectrum
from .images import draw_areal, draw_heights
from .sample_values import values_figure
from .style import COLUMN_SIZE, COLUMN_STYLE, STYLE, label, label_decades, printable

_NAMED_FILES = 40

Drawing = Callable[[Axes], None]
# The points of height, and the characters at a size of 9 points, that fit into a panel.
_TEXT_HEIGHT, _TEXT_WIDTH = 185, 52

_WIDTH, _ROW_HEIGHT = 14.0, 3.6
_DPI, _COLUMN_DPI = 200, 300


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
        kind = "Pooled" if row.pooled else heading_for_values(row).value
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


def _value_lines(row: Measurement, quantities: Sequence[Quantity]) -> list[str]:
    """Write some quantities of a row as lines of text."""
    heading, lines = heading_for_values(row), []
    for name, raw, value, interval in map(writer_for(row).quantity, quantities):
        symbol = name.replace("sigma", "σ")
        if raw:
            lines.append(f"{symbol} = {value} ({heading.value.lower()}; raw {raw})")
            if interval:
                lines.append(f"    {heading.interval}: {interval}")
        else:
            lines.append(f"{symbol} = {value}" + (f" ({interval})" if interval else ""))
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
    part.suptitle(printable(heading_of(row))[-150:], x=0.01, ha="left", weight="bold")
    areal = tabled(row.areal.quantities) if row.areal else []
    main = [q for q in tabled(row.quantities) if q.key not in [other.key for other in areal]]
    remarks = [("Verdict", verdict_of(row)), *all_details(row, FIGURE), *cautions_of(row)]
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


def _figure(*heights: int) -> tuple[Figure, list[SubFigure]]:
    """A figure and its parts, from top to bottom. `heights` are in rows of panels."""
    figure = Figure(figsize=(_WIDTH, _ROW_HEIGHT * sum(heights)), layout="constrained")
    parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)
    return figure, list(parts[:, 0])


def _channels(row: Measurement, known: dict[Measurement, Channel | None]) -> list[Channel]:
    """The channels that a row was measured from, or an empty list if any is not in `known`."""
    found = [known.get(member) for member in row.members or [row]]
    return [channel for channel in found if channel] if all(found) else []


def summary(rows: Sequence[Measurement]) -> dict[str, Drawing]:
    """The drawings that sum up a batch, by name.

    "sigma" and "T" show each sample, or each result if there are no samples. If any sample has a
    band, "band_sigma" and "band_T" follow.
    """
    if figures := {key: figure for key in COMPARED if (figure := values_figure(rows, key))}:
        return dict(figures)
    results = [row for row in rows if row.result]
    units = {"sigma": "height_unit", "T": "lateral_unit"}
    return {n: partial(draw_by_file, rows=results, name=n, unit_name=u) for n, u in units.items()}


def single_figure(drawing: Drawing) -> Figure:
    """A new figure that holds one drawing."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(5.0, _ROW_HEIGHT), layout="constrained")
        drawing(figure.subplots())
    return figure


def column_files(drawing: Drawing) -> dict[str, bytes]:
    """A drawing as SVG and as PNG, as wide as a journal's column. It may state its own `size`."""
    with _saving(COLUMN_STYLE):
        figure = Figure(figsize=getattr(drawing, "size", COLUMN_SIZE), layout="constrained")
        drawing(figure.subplots())
        # The layout takes longer than the drawing, so it is made once for both files.
        figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
        figure.set_layout_engine(None)
        return {form: _saved(figure, form, _COLUMN_DPI) for form in ("svg", "png")}


def _draw_summary(part: SubFigure, rows: Sequence[Measurement], rest: str = "") -> None:
    """Draw sigma and T of all rows side by side. `rest` is added to the title."""
    part.suptitle(f"All results, with 95 % intervals{rest}", x=0.01, ha="left", weight="bold")
    for axes, drawing in zip(part.subplots(1, 2), summary(rows).values(), strict=False):
        drawing(axes)


def _draw_error(part: SubFigure, row: Measurement) -> None:
    part.suptitle(printable(heading_of(row))[-150:], x=0.01, ha="left", weight="bold")
    part.text(0.01, 0.85, textwrap.fill(printable(f"Error: {row.error}"), 140), va="top")


def results_figure(measured: Sequence[tuple[Measurement, Channel | None]], most: int) -> Figure:
    """One figure of all results.

    If there are several results, it starts with their summary. Then it shows in full the first
    `most` pooled results, and the first `most` results of single scans.
    """
    results = [(row, channel) for row, channel in measured if row.result is not None]
    singles = [pair for pair in results if not pair[0].pooled]
    detailed = [pair for pair in results if pair[0].pooled][:most] + singles[:most]
    with matplotlib.rc_context(STYLE):
        figure, parts = _figure(
            *([1] if len(results) > 1 else []), *(panel_rows(row) for row, _ in detailed)
        )
        if len(results) > 1:
            rest = f"; the first {most} follow, and a PDF has all" if len(singles) > most else ""
            _draw_summary(parts.pop(0), [row for row, _ in measured], rest)
        for part, (row, _) in zip(parts, detailed, strict=True):
            draw_result(part, row, _channels(row, dict(results)))
    return figure


@contextlib.contextmanager
def _saving(style: Any = STYLE) -> Iterator[None]:
    """A context for saving figures, in which no warning of matplotlib's reaches the user."""
    with matplotlib.rc_context(style), warnings.catch_warnings():
        # A name may have letters that the font lacks, or be too long for the layout.
        warnings.simplefilter("ignore", UserWarning)
        yield


def _saved(figure: Figure, form: str, dpi: int) -> bytes:
    key = "Software" if form == "png" else "Creator"
    figure.savefig(stream := io.BytesIO(), format=form, dpi=dpi, metadata={key: MARKER})
    return stream.getvalue()


def figure_bytes(figure: Figure, form: str) -> bytes:
    """The content of a figure's file. `form` is "png", "pdf" or "svg"."""
    with _saving():
        return _saved(figure, form, _DPI)


def pdf_pages(
    rows: Sequence[Measurement], measured: Iterable[tuple[Measurement, Channel | None]]
) -> bytes:
    """The content of a PDF with a page for each row, which shows its result or its error.

    If there are several results, a page with their summary comes first. `measured` yields the same
    rows as `rows`, each with its channel, and is iterated only once.
    """
    from matplotlib.backends.backend_pdf import PdfPages

    results = [row for row in rows if row.result is not None]
    members = {member for row in rows for member in row.members}
    pooled: dict[Measurement, Channel | None] = {}
    with _saving(), PdfPages(stream := io.BytesIO(), metadata={"Creator": MARKER}) as pages:
        if len(results) > 1:
            figure, (part,) = _figure(1)
            _draw_summary(part, rows)
            pages.savefig(figure, dpi=_DPI)
        for row, channel in measured:
            if isinstance(row, TrendRow):
                continue
            if row in members:
                pooled[row] = channel
            figure, (part,) = _figure(panel_rows(row))
            if row.result is None:
                _draw_error(part, row)
            else:
                draw_result(part, row, _channels(row, {**pooled, row: channel}))
            pages.savefig(figure, dpi=_DPI)
            # A figure has reference cycles, so it would keep its image in memory until the next
            # garbage collection.
            figure.clear()
    return stream.getvalue()
