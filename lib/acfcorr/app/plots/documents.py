"""Whole figures, and their files."""

from __future__ import annotations

import contextlib
import io
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import matplotlib
from matplotlib.figure import Figure, SubFigure

from ...measuring.channel import Channel
from ...report.measurement import Measurement
from ...report.records import MARKER
from ...report.series import COMPARED, TrendRow
from .batch_summary import draw_by_file
from .panels import Drawing, draw_result, panel_rows
from .sample_values import values_figure
from .style import COLUMN_SIZE, COLUMN_STYLE, STYLE, printable

_WIDTH, _ROW_HEIGHT = 14.0, 3.6
_DPI, _COLUMN_DPI = 200, 300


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
    part.suptitle(printable(row.heading())[-150:], x=0.01, ha="left", weight="bold")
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
            *[1] * (len(results) > 1), *(panel_rows(row) for row, _ in detailed)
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
