"""The report of a batch: gather what its page shows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ...core.errors import AcfError
from ...core.spectrum.result import Spectrum
from ...experiment.groups import ComparedGroups
from ...experiment.records import TrendRow
from ...measuring.advice import shared_flags
from ...measuring.batch import Outcome
from ...measuring.measure import spectrum_for
from ...measuring.paths import short_names
from ...measuring.rows import Measurement
from ...report.measurement import wavelengths_of
from ...report.records import table_csv
from ...report.values import tabled
from ..batch import Batch
from ..plots.documents import Drawing, column_files, summary
from ..plots.graphs import draw_acf, draw_spectrum
from ..plots.overlays import acf_overlay, alike, spectra_overlay
from ..workers import Workers
from .experiment_page import experiment_page, figures_of
from .methods import methods_of
from .sketches import Source, channel_of, sketch_of
from .templates import render

# More scans than this on one pair of axes cannot be told apart.
_MOST_CURVES = 12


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
        drawings["acfs"] = acf_overlay(rows, [names[row] for row in rows])
    if found:
        drawings["spectra"] = spectra_overlay(
            [*found], [names[r] for r in found], [*found.values()]
        )
    return drawings


def _columns(rows: Sequence[Measurement]) -> dict[str, str]:
    """Return the title of each column of the table of results, by its quantity's key."""
    titles: dict[str, str] = {}
    for row in rows:
        in_band = [quantity.key for quantity in row.band.quantities] if row.band else []
        for quantity in (q for q in tabled(row.quantities) if q.in_summary):
            waves = f", {wavelengths_of(row)}" if quantity.key in in_band else ""
            titles.setdefault(quantity.key, quantity.label.replace("sigma", "σ") + waves)
    return titles


def page_of(batch: Batch, outcome: Outcome, workers: Workers) -> bytes:
    """The report of a batch that has run."""
    rows = outcome.rows
    scans = [row for row in rows if not row.pooled and not isinstance(row, TrendRow)]
    pooled, results = [row for row in rows if row.pooled], [row for row in scans if row.result]
    names = dict(zip(scans, short_names([row.file for row in scans]), strict=True))
    if len(set(names.values())) < len(scans):
        names = {
            row: f"{name}: {row.channel}" if row.channel else name for row, name in names.items()
        }
    names |= {row: row.group or f"All scans: {row.channel or 'none'}" for row in pooled}
    sources: dict[Measurement, Source] = {
        row: channel or batch.reader(row.file)
        for row, channel in outcome.measured
        if row in results
    }
    drawn = alike(pooled) or alike(results)[:_MOST_CURVES]
    behind = {i: (r, [sources[m] for m in r.members or [r]]) for i, r in enumerate(drawn)}
    spectra = workers.each(_spectrum, behind, "Spectra")
    if isinstance(outcome, ComparedGroups) and (experiment := outcome.experiment).samples:
        found = {drawn[i]: spectrum for i, spectrum in spectra.items() if spectrum}
        return experiment_page(experiment, figures_of(experiment, found, workers))
    curves = _curves(drawn, names, spectra)
    values = summary(rows) if len(results) > 1 else {}
    tasks = {name: (drawing,) for name, drawing in (values | curves).items()}
    figures = workers.each(column_files, tasks, "Figures")
    heads = pooled or (results if len(results) == 1 else [])
    return render(
        "batch.html",
        is_complete=outcome.is_complete,
        names=names,
        heads=heads,
        columns=_columns(heads),
        results=results,
        failed=[row for row in scans if row.result is None],
        sketches=workers.each(sketch_of, {row: (row, sources[row]) for row in results}, "Pictures"),
        flags=shared_flags(rows),
        figures={name: figures[name] for name in tasks},
        value_figures=list(values),
        curve_figures=list(curves),
        n_curves=len(drawn),
        methods=methods_of(rows),
        table=table_csv(rows),
    )
