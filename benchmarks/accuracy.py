"""Run the accuracy studies, and write a page for each into docs/accuracy/.

A study's docstring is the title and the introduction of its page.
"""

from __future__ import annotations

import argparse
import inspect
import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from functools import partial
from typing import Any

from tqdm import tqdm

import areal_studies
import artefact_studies
import band_studies
import design_studies
import instrument_studies
import paper_studies
import series_studies
import shape_studies
import spectrum_studies
import target_studies
import waviness_studies
from pages import DOCS
from trials import Context

PAGES = DOCS / "accuracy"
NEED_SCANS = ("tiles", "steadiness", "advice", "strips")
STUDIES = {
    study.__name__: study
    for study in (
        artefact_studies.tiles,
        artefact_studies.steadiness,
        band_studies.advice,
        band_studies.band,
        waviness_studies.waviness,
        artefact_studies.artefacts,
        artefact_studies.flattening,
        target_studies.families,
        target_studies.outside,
        target_studies.conditions,
        target_studies.faults,
        spectrum_studies.spectrum,
        spectrum_studies.hurst,
        spectrum_studies.sizes,
        series_studies.findings,
        design_studies.specimens,
        design_studies.unlike_lengths,
        design_studies.coverages,
        design_studies.noise,
        design_studies.laws,
        series_studies.pools,
        series_studies.trend,
        series_studies.scatter,
        instrument_studies.tip,
        instrument_studies.retrace,
        shape_studies.shape,
        areal_studies.areal,
        areal_studies.columns,
        areal_studies.ripples,
        areal_studies.false_ripples,
        paper_studies.gaussian,
        paper_studies.pyramids,
        paper_studies.strips,
    )
}


def run_jobs(
    pool: Executor, name: str, function: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]
) -> list[Any]:
    futures = [pool.submit(function, *job) for job in jobs]
    for future in tqdm(as_completed(futures), name, len(futures), unit="case"):
        future.result()
    return [future.result() for future in futures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=STUDIES, default=list(STUDIES))
    parser.add_argument(
        "--effort", type=float, default=1.0, help="share of the surfaces; below 1, only print"
    )
    arguments = parser.parse_args()
    publish = arguments.effort >= 1
    # There is a process for each core already.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    pool = ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn"))

    def save_figure(figure: Any, name: str) -> str:
        if publish:
            figure.savefig(PAGES / f"{name}.png", dpi=80)
        return f"![Bias, spread and total error by image size]({name}.png)"

    for name in arguments.only:
        if name in NEED_SCANS and not artefact_studies.SHARED.is_dir():
            print(f"{name}: skipped, because {artefact_studies.SHARED} is missing")
            continue
        text = STUDIES[name](Context(partial(run_jobs, pool, name), arguments.effort, save_figure))
        if publish:
            origin = f"`benchmarks/accuracy.py --only {name}` writes this page."
            key = "[Accuracy](../accuracy.md#the-full-tables) says how to read it."
            page = f"# {inspect.getdoc(STUDIES[name])}\n\n{origin}\n{key}\n\n{text}\n"
            (PAGES / f"{name}.md").write_text(page, encoding="utf-8")
        else:
            print(f"\n{name}\n\n{text}")
    pool.shutdown()


if __name__ == "__main__":
    main()
