"""Gather what the page shows, and fill in its template."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Any

import jinja2

from ... import __version__
from ...core.errors import AcfError
from ...core.spectrum.result import Spectrum
from ...measuring.measure import spectrum_for
from ...measuring.paths import short_names
from ...measuring.shared_advice import shared_flags
from ...report.measurement import Measurement
from ...report.records import MARKER, table_csv
from ...report.series import TrendRow, comparison
from ...report.text import counted
from ...report.values import is_in_doubt, tabled
from ..batch import Batch
from ..plots.documents import figure_bytes, single_figure, summary
from ..plots.graphs import draw_acf, draw_spectrum
from ..plots.panels import Drawing
from ..plots.series import alike, draw_acfs, draw_spectra
from ..workers import Workers
from . import sketches
from .methods import CITATION, methods_of
from .sketches import Source, channel_of, sketch_of

# More scans than this on one pair of axes cannot be told apart.
_MOST_CURVES = 12
_TYPES = {"svg": "image/svg+xml", "png": "image/png", "jpeg": "image/jpeg", "csv": "text/csv"}


def _data_uri(content: bytes, form: str) -> str:
    return f"data:{_TYPES[form]};base64,{base64.b64encode(content).decode()}"


def _files(drawing: Drawing) -> dict[str, bytes]:
    figure = single_figure(drawing)
    return {form: figure_bytes(figure, form) for form in ("svg", "png")}


def _spectrum(row: Measurement, sources: Sequence[Source]) -> Spectrum | None:
    try:
        members = zip(row.members or [row], sources, strict=True)
        return row.spectrum or spectrum_for(row, [channel_of(*member) for member in members])
    except (AcfError, OSError):
        return None


def _curves(
    rows: Sequence[Measurement], names: dict[Measurement, str], spectra: dict[int, Spectrum | None]
) -> dict[str, Drawing]:
    """The ACFs and the spectra on shared axes. One result has its raw curves too."""
    found = {rows[i]: spectrum for i, spectrum in sorted(spectra.items()) if spectrum}
    if len(rows) == 1:
        own = [partial(draw_spectrum, row=row, spectrum=found[row]) for row in found]
        return dict(zip(("acf", "spectrum"), [partial(draw_acf, row=rows[0]), *own], strict=False))
    drawings: dict[str, Drawing] = {}
    if rows:
        drawings["acfs"] = partial(draw_acfs, rows=rows, names=[names[row] for row in rows])
    if found:
        drawings["spectra"] = partial(
            draw_spectra, rows=[*found], names=[names[r] for r in found], spectra=[*found.values()]
        )
    return drawings


def _columns(rows: Sequence[Measurement]) -> dict[str, str]:
    """Return the title of each column of the table of samples, by its quantity's key."""
    titles: dict[str, str] = {}
    for row in rows:
        in_band = [quantity.key for quantity in row.band.quantities] if row.band else []
        for quantity in (q for q in tabled(row.quantities) if q.in_summary):
            waves = f", {row.wavelengths()}" if quantity.key in in_band else ""
            titles.setdefault(quantity.key, quantity.label.replace("sigma", "σ") + waves)
    return titles


def _render(**values: Any) -> bytes:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(data_uri=_data_uri, counted=counted, comparison=comparison)
    templates.filters["tabled"], templates.tests["in_doubt"] = tabled, is_in_doubt
    templates.globals.update(WIDTH=sketches.WIDTH, HEIGHT=sketches.HEIGHT)
    return templates.get_template("page.html").render(values).encode(errors="replace")


def page_of(batch: Batch, workers: Workers) -> bytes:
    """The report of a batch that has run."""
    rows = [row for row, _ in batch.measured]
    scans = [row for row in rows if not row.pooled and not isinstance(row, TrendRow)]
    pooled, results = [row for row in rows if row.pooled], [row for row in scans if row.result]
    names = dict(zip(scans, short_names([row.file for row in scans]), strict=True))
    if len(set(names.values())) < len(scans):
        names = {
            row: f"{name}: {row.channel}" if row.channel else name for row, name in names.items()
        }
    names |= {row: row.group or f"All scans: {row.channel or 'none'}" for row in pooled}
    sources: dict[Measurement, Source] = {
        row: channel or batch.reader(row.file) for row, channel in batch.measured if row in results
    }
    drawn = alike(pooled) or alike(results)[:_MOST_CURVES]
    behind = {i: (r, [sources[m] for m in r.members or [r]]) for i, r in enumerate(drawn)}
    curves = _curves(drawn, names, workers.each(_spectrum, behind, "Spectra"))
    values = summary(rows) if len(results) > 1 else {}
    tasks = {name: (drawing,) for name, drawing in (values | curves).items()}
    figures = workers.each(_files, tasks, "Figures")
    heads = pooled or (results if len(results) == 1 else [])
    return _render(
        marker=MARKER,
        version=__version__,
        names=names,
        heads=heads,
        columns=_columns(heads),
        results=results,
        failed=[row for row in scans if row.result is None],
        by_sample=[(group, list(some)) for group, some in groupby(results, lambda row: row.group)],
        sketches=workers.each(sketch_of, {row: (row, sources[row]) for row in results}, "Pictures"),
        trend=next((row for row in rows if isinstance(row, TrendRow)), None),
        flags=shared_flags(rows),
        value_figures={name: figures[name] for name in values},
        curve_figures={name: figures[name] for name in curves},
        n_curves=len(drawn),
        methods=methods_of(rows),
        citation=CITATION,
        table=table_csv(rows),
    )
