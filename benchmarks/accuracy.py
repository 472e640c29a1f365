"""Run the accuracy studies, and write their tables and figures into docs/accuracy.md."""

from __future__ import annotations

import argparse
import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import partial
from typing import Any

from tqdm import tqdm

import paper_studies
import target_studies
from pages import DOCS, replace_section
from trials import Context

STUDIES = {
    study.__name__: study
    for study in (
        target_studies.families,
        target_studies.outside,
        target_studies.conditions,
        target_studies.faults,
        paper_studies.gaussian,
        paper_studies.pyramids,
        paper_studies.strips,
    )
}


def run_jobs(name: str, function: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]) -> list[Any]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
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

    def save_figure(figure: Any, name: str) -> str:
        if publish:
            figure.savefig(DOCS / "images" / f"accuracy-{name}.png", dpi=80)
        return f"![Bias, spread and total error by image size](images/accuracy-{name}.png)"

    for name in arguments.only:
        if name == "strips" and not paper_studies.GRAINS.exists():
            print(f"strips: skipped, because {paper_studies.GRAINS} is missing")
            continue
        text = STUDIES[name](Context(partial(run_jobs, name), arguments.effort, save_figure))
        if publish:
            replace_section(DOCS / "accuracy.md", name, text)
        else:
            print(f"\n{name}\n\n{text}")


if __name__ == "__main__":
    main()
