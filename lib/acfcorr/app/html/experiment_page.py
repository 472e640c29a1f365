"""The report of an experiment: its figures, and what its page shows."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...common.text import counted, listed, sentence
from ...core.spectrum.result import Spectrum
from ...core.warning import KINDS
from ...experiment.ratios import NOT_COMPARABLE, Ratio
from ...experiment.records import COMPARED, Experiment, SampleRow, ScanRow
from ...experiment.scan_values import PLAIN
from ...measuring.advice import shared_flags
from ...measuring.paths import short_names
from ...measuring.rows import Measurement
from ...report.findings import are_paired, band_of, leading_key, shows_band
from ...report.records import averaged_keys, table_csv
from ...report.samples import (
    Column,
    column_of,
    dependence,
    other_shape,
    other_treatment,
    p_text,
)
from ...report.summary import (
    FLAGS,
    counts_of,
    findings_text,
    remarks_on,
    short_finding,
    short_ratio,
)
from ..plots.documents import column_files
from ..plots.overlays import Overlay, acf_overlay, alike, heights_overlay, spectra_overlay
from ..plots.sample_values import ValuesFigure, values_figure
from ..plots.typical_scans import Tile, TypicalScans
from ..workers import Workers
from .methods import methods_of
from .templates import render

FIGURE_NAMES = (*COMPARED, "acf", "heights", "spectra", "scans")
# The content of each file of each figure, by the figure's name and the file's ending.
Figures = dict[str, dict[str, bytes]]
Drawing = ValuesFigure | Overlay | TypicalScans
# A note that more scans have than this gives their number, and not their names.
_MOST_NAMED = 3
# The scatter between the scans shows the first of these, and the findings speak of the second.
_NO_FAULTS = "imprecise", "outliers"


def _files(figure: Drawing) -> dict[str, bytes]:
    return column_files(figure) | {"csv": figure.as_csv()}


def _typical_scan(sample: SampleRow) -> ScanRow:
    """Return the scan of a sample whose sigma is nearest to the median."""
    middle = float(np.median([row.roughness.sigma for row in sample.compared]))
    return min(sample.compared, key=lambda row: abs(math.log(row.roughness.sigma / middle)))


def _typical_scans(samples: Sequence[SampleRow]) -> TypicalScans | None:
    """Return the figure with an image of each sample, or None if there are only profiles."""
    column, tiles = column_of(samples, "sigma"), []
    for sample in (sample for sample in samples if sample.compared):
        row = _typical_scan(sample)
        sketch = row.illustration
        if column and column.suits(sample) and sketch.heights is not None:
            low, high = (limit / column.factor for limit in sketch.limits)
            heights = sketch.heights / column.factor
            tiles.append(
                Tile(
                    sample.name_of_sample,
                    sample.series,
                    row.label,
                    heights,
                    (low, high),
                    sketch.aspect,
                    sketch.bar,
                )
            )
    return TypicalScans(tiles, column.unit) if column and tiles else None


def figures_of(
    experiment: Experiment, spectra: Mapping[Any, Spectrum], workers: Workers
) -> Figures:
    """Draw the figures of an experiment. The samples that are to show a spectrum have `spectra`."""
    figures: dict[str, Drawing | None] = {"scans": _typical_scans(experiment.samples)}
    figures |= {key: values_figure(experiment, key, experiment.axis) for key in COMPARED}
    heights = [sample for sample in experiment.samples if sample.holds_heights()]
    if samples := alike(heights or experiment.samples):
        figures["acf"] = acf_overlay(samples, [sample.name_of_sample for sample in samples])
        distributions = [[row.illustration.distribution for row in s.compared] for s in samples]
        figures["heights"] = heights_overlay(samples, distributions)
    if shown := [sample for sample in samples if sample in spectra]:
        names = [sample.name_of_sample for sample in shown]
        figures["spectra"] = spectra_overlay(shown, names, [spectra[sample] for sample in shown])
    # A band that decides nothing is not drawn, but its data are kept.
    hidden = () if shows_band(experiment) else ("band_sigma", "band_T")
    tasks = {name: (each,) for name, each in figures.items() if each and name not in hidden}
    files = workers.each(_files, tasks, "Figures")
    return {
        name: files.get(name) or {"csv": each.as_csv()} for name, each in figures.items() if each
    }


def _faults(row: ScanRow, key: str) -> list[str]:
    """Return the words for each fault that a scan has in the leading quantity."""
    part = row.band if key.startswith("band_") else row.result
    warnings = [w for w in (part.warnings if part else ()) if "sigma" in w.spoils]
    return list(dict.fromkeys(KINDS[w.code].words for w in warnings if w.code not in _NO_FAULTS))


def _caption(row: ScanRow, column: Column | None) -> str:
    """Return the line under a scan: its value in the leading quantity, and its faults."""
    if column is None or column.key not in row.values or not column.suits(row):
        return "This scan is not compared."
    value, faults = column.written(row.values[column.key].value), _faults(row, column.key)
    return f"{column.name} {value}." + (" " + sentence(listed(faults)) if faults else "")


def _outcome(ratio: Ratio) -> str:
    """Return a ratio with its finding, and with what that depends on."""
    if ratio.finding == NOT_COMPARABLE:
        return f"not comparable, as {ratio.cause}"
    words = "depends on " + dependence(ratio.depends_on) if ratio.depends_on else ""
    return f"{short_ratio(ratio)}, {words or short_finding(ratio)}"


def _tests(samples: Sequence[SampleRow], key: str) -> tuple[list[str], list[tuple[str, list[str]]]]:
    """Return the titles of the table of tests, and the names and the cells of each of its rows."""
    found = [(s, s.counterpart, s.across) for s in samples if key in s.across]
    found += [
        (s, s.reference, s.ratios) for s in samples if key in s.ratios and s.group != s.reference
    ]
    of_length, prefix = key.replace("sigma", "T"), "band " if key.startswith("band_") else ""
    titles = [f"Ratio of {prefix}σ", "p", "Holm's p", f"Ratio of {prefix}T"]
    has_two = any(ratios[key].has_two_answers() for _, _, ratios in found)
    if has_two:
        titles.insert(3, f"The ratio {other_treatment(samples[0])}")
    rows = []
    for sample, other, ratios in found:
        ratio, length = ratios[key], ratios.get(of_length)
        cells = [_outcome(ratio), p_text(ratio.p), p_text(ratio.p_adjusted)]
        if has_two:
            cells.append(short_ratio(ratio.other_outliers) if ratio.other_outliers else "")
        cells.append(_outcome(length) if length else "")
        if length and length.other_outliers and length.has_two_answers():
            cells[-1] += f"; {short_ratio(length.other_outliers)} {other_treatment(sample)}"
        rows.append((f"{sample.group} / {other}", cells))
    return titles, rows


def _reading_notes(
    scans: Sequence[Measurement], names: Mapping[Measurement, str]
) -> dict[str, str]:
    """Return each note of some scans once, with the scans that have it."""
    files: dict[str, list[str]] = {}
    for row in scans:
        for note in row.notes:
            files.setdefault(note, []).append(names[row])
    return {
        note: listed(own) if len(own) <= _MOST_NAMED else counted(len(own), "scan")
        for note, own in files.items()
    }


def experiment_page(experiment: Experiment, figures: Figures) -> bytes:
    """Return the report of an experiment."""
    samples, key = experiment.samples, leading_key(experiment.samples)

    def columns(*keys: str) -> list[Column]:
        return [column for each in keys if (column := column_of(samples, each))]

    scans = [row for row in experiment if not row.pooled and row not in experiment.trends]
    names = dict(zip(scans, short_names([row.file for row in scans]), strict=True))
    members = {row for sample in samples for row in sample.members}
    left_out: dict[str, list[str]] = {}
    for each in experiment.left_out:
        left_out.setdefault(each.note(), []).append(each.file)
    length_key, (test_titles, tests) = key.replace("sigma", "T"), _tests(samples, key)
    whole = [s.ratios["sigma"] for s in samples if "sigma" in s.ratios and s.group != s.reference]
    return render(
        "experiment.html",
        experiment=experiment,
        is_complete=experiment.is_complete,
        findings=findings_text(experiment),
        samples=samples,
        key=key,
        length_key=length_key,
        band=band_of(samples),
        replicate="specimen" if any(sample.n_specimens > 1 for sample in samples) else "scan",
        is_paired=are_paired(samples),
        is_corrected=all(sample.options.method != "standard" for sample in samples),
        counts=counts_of(samples),
        columns=columns(*PLAIN, "sigma", "T"),
        compares_whole=key == "sigma" or any(ratio.finding != NOT_COMPARABLE for ratio in whole),
        band_columns=columns("band_sigma", "band_T") if shows_band(experiment) else [],
        remarks=remarks_on(experiment, FLAGS),
        flags="" if experiment.provenance else shared_flags(experiment),
        gallery=[(sample, _typical_scan(sample)) for sample in samples if sample.compared],
        has_faults=any(_faults(row, key) for sample in samples for row in sample.compared),
        caption_of=partial(_caption, column=column_of(samples, key)),
        tests=tests,
        test_titles=test_titles,
        by_pairs=sorted((s for s in samples if key in s.ratios), key=lambda s: len(s.pairs)),
        shape_columns=columns(*(each for each in averaged_keys() if each not in COMPARED)),
        other_shape=other_shape,
        other_treatment=other_treatment,
        figures=figures,
        more_figures=[
            n for n in ("scans", length_key, "acf", "heights", "spectra") if n in figures
        ],
        names=names,
        uncounted=[row for row in scans if row not in members],
        left_out=left_out,
        reading_notes=_reading_notes([row for row in scans if row in members], names),
        methods=methods_of(experiment, experiment.left_out),
        table=None if experiment.sheet else table_csv(experiment),
    )
