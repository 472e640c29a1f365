"""The report of an experiment: its figures, and what its page shows."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.spectrum.result import Spectrum
from ...experiment.records import COMPARED, Experiment
from ...measuring.advice import shared_flags
from ...measuring.paths import short_names
from ...measuring.rows import Measurement
from ...report.findings import band_of, count_of_pairs, leading_key
from ...report.records import averaged_keys, table_csv
from ...report.samples import column_of
from ...report.summary import FLAGS, findings_text, remarks_on
from ..plots.documents import column_files
from ..plots.overlays import Overlay, acf_overlay, alike, heights_overlay, spectra_overlay
from ..plots.sample_values import ValuesFigure, values_figure
from ..workers import Workers
from .methods import methods_of
from .templates import render

FIGURE_NAMES = (*COMPARED, "acf", "heights", "spectra")
# The content of each file of each figure, by the figure's name and the file's ending.
Figures = dict[str, dict[str, bytes]]


def _files(figure: ValuesFigure | Overlay) -> dict[str, bytes]:
    return column_files(figure) | {"csv": figure.as_csv()}


def figures_of(
    experiment: Experiment, spectra: Mapping[Any, Spectrum], workers: Workers
) -> Figures:
    """Draw the figures of an experiment. The samples that are to show a spectrum have `spectra`."""
    figures: dict[str, ValuesFigure | Overlay | None] = {
        key: values_figure(experiment, key, experiment.axis) for key in COMPARED
    }
    heights = [sample for sample in experiment.samples if sample.holds_heights()]
    if samples := alike(heights or experiment.samples):
        figures["acf"] = acf_overlay(samples, [sample.name_of_sample for sample in samples])
        distributions = [[row.illustration.distribution for row in s.compared] for s in samples]
        figures["heights"] = heights_overlay(samples, distributions)
    if shown := [sample for sample in samples if sample in spectra]:
        names = [sample.name_of_sample for sample in shown]
        figures["spectra"] = spectra_overlay(shown, names, [spectra[sample] for sample in shown])
    tasks = {name: (figure,) for name, figure in figures.items() if figure}
    files = workers.each(_files, tasks, "Figures")
    return {name: files[name] for name in tasks}


def _typical_scan(sample: Measurement) -> Measurement:
    """Return the scan of a sample whose sigma is nearest to the median."""
    middle = float(np.median([row.roughness.sigma for row in sample.compared]))
    return min(sample.compared, key=lambda row: abs(math.log(row.roughness.sigma / middle)))


def experiment_page(experiment: Experiment, figures: Figures) -> bytes:
    """Return the report of an experiment."""
    samples, key = experiment.samples, leading_key(experiment.samples)
    measured = [sample for sample in samples if sample.compared]
    columns = {k: c for k in averaged_keys() if (c := column_of(samples, k))}
    leading = [key, key.replace("sigma", "T"), *(k for k in columns if k not in COMPARED)]
    scans = [row for row in experiment if not row.pooled and row not in experiment.trends]
    counted = {row for sample in samples for row in sample.members}
    return render(
        "experiment.html",
        experiment=experiment,
        is_complete=experiment.is_complete,
        findings=findings_text(experiment),
        samples=samples,
        by_pairs=sorted((s for s in samples if s.ratios), key=lambda sample: len(sample.pairs)),
        key=key,
        band=band_of(samples),
        columns=[columns[k] for k in leading if k in columns],
        compared=[columns[k] for k in COMPARED if k in columns],
        figures=figures,
        count_of_pairs=count_of_pairs(samples, key),
        remarks=remarks_on(experiment, FLAGS),
        flags="" if experiment.provenance else shared_flags(experiment),
        gallery=[(sample, _typical_scan(sample)) for sample in measured],
        names=dict(zip(scans, short_names([row.file for row in scans]), strict=True)),
        uncounted=[row for row in scans if row not in counted],
        methods=methods_of(experiment, experiment.left_out),
        table=None if experiment.sheet else table_csv(experiment),
    )
