"""Whole figures, and their files."""

from __future__ import annotations

import io
import warnings
from collections.abc import Sequence

import matplotlib
from matplotlib.figure import Figure

from ...measuring.channel import Channel
from ...report.measurement import Measurement
from ...report.records import MARKER
from .batch_summary import draw_by_file
from .panels import draw_result
from .style import STYLE

_WIDTH, _ROW_HEIGHT = 12.0, 3.6


def results_figure(measured: Sequence[tuple[Measurement, Channel | None]], most: int) -> Figure:
    """A summary if there are several results, then the pooled one and the first `most` in full."""
    results = [(row, channel) for row, channel in measured if row.result is not None]
    singles = [pair for pair in results if not pair[0].pooled]
    detailed = [pair for pair in results if pair[0].pooled][:most] + singles[:most]
    count = len(detailed) + (len(results) > 1)
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(_WIDTH, _ROW_HEIGHT * count), layout="constrained")
        parts = list(figure.subfigures(count, 1, squeeze=False)[:, 0])
        if len(results) > 1:
            part, rows = parts.pop(0), [row for row, _ in results]
            rest = f"; the first {most} follow in full" if len(singles) > most else ""
            part.suptitle(
                f"All results, with 95 % intervals{rest}", x=0.01, ha="left", weight="bold"
            )
            left, right = part.subplots(1, 2)
            draw_by_file(left, rows, "sigma", "height_unit")
            draw_by_file(right, rows, "T", "lateral_unit")
        for part, (row, channel) in zip(parts, detailed, strict=True):
            draw_result(part, row, channel)
    return figure


def figure_bytes(figure: Figure, form: str) -> bytes:
    """A figure as PNG, PDF or SVG."""
    stream = io.BytesIO()
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        key = "Software" if form == "png" else "Creator"
        figure.savefig(stream, format=form, dpi=200, metadata={key: MARKER})
    return stream.getvalue()
