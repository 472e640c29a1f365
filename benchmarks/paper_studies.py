"""The paper's own studies, for the methods that keep its numbers. Each returns Markdown."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import acfcorr
import surfaces
from acfcorr.core.correct.stage import correct
from acfcorr.core.options import Options
from acfcorr.core.simulate import model_surface
from surfaces import Array
from trials import Context, Tally, observed, percent, seeded, table

GRAINS = Path(__file__).resolve().parents[2] / "shared" / "scans" / "nanoscope_grains_10um.di"
METHODS = ("raw", "standard", "fit", "inversion", "weighted")
DEGREES = (0, 1, 2)
GAUSSIAN_SIZES = {100: 300, 200: 300, 400: 200, 1000: 100, 2000: 50}
PYRAMID_SIZES = (128, 256, 512, 1024)
CUTS = (-10, 0, 10, 20, 30, 40)
Tallies = dict[tuple[int, int, str], Tally]


def _add_groups(tallies: Tallies, five: Sequence[Array], model: str) -> None:
    """Measure five images singly and pooled, at every degree and with every method."""
    for degree, group in product(DEGREES, [*([z] for z in five), five]):
        measured = observed(group, degree)
        raw = correct(measured, [], Options(method="standard", model=model))
        tallies[len(group), degree, "raw"].add_values(raw.raw_sigma, raw.raw_length)
        tallies[len(group), degree, "standard"].add_values(*raw.values(1))
        for method in METHODS[2:]:
            tallies[len(group), degree, method].add_corrected(measured, method, model)


def _tallies(sigma: float, length: float) -> Tallies:
    return {key: Tally(sigma, length) for key in product((1, 5), DEGREES, METHODS)}


def _gaussian_case(size: int, repeats: int) -> Tallies:
    random, tallies = seeded("paper", size), _tallies(1, 20)
    for _ in range(repeats // 5):
        five = [model_surface((size, size), 20, 2, random) for _ in range(5)]
        _add_groups(tallies, five, "gaussian")
    return tallies


def _figure(sizes: Sequence[int], results: Sequence[Tallies]) -> Figure:
    figure = Figure(figsize=(13, 13), layout="constrained")
    views = [("bias", 1), ("spread", 1), ("error", 1), ("error", 5)]
    axes = figure.subplots(6, len(views), sharex=True)
    for (i, name), degree, (column, (statistic, count)) in product(
        enumerate(("sigma", "T")), DEGREES, enumerate(views)
    ):
        plot = axes[3 * i + degree, column]
        for method in METHODS:
            values = [100 * getattr(r[count, degree, method], statistic)()[i] for r in results]
            plot.plot(sizes, values, "o--" if method in METHODS[:2] else "o-", ms=3, label=method)
        plot.set(xscale="log", yscale="linear" if statistic == "bias" else "log")
        plot.set_title(f"{name}, degree {degree}: {statistic} in %, {count} image(s)", fontsize=9)
        plot.grid(alpha=0.3)
    figure.supxlabel("Image size, px")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return figure


def _report(context: Context, name: str, sizes: Sequence[int], results: Sequence[Tallies]) -> str:
    def cell(tally: Tally) -> str:
        failed = f" ({tally.failures} refused)" if tally.failures else ""
        return percent(tally.error()) + failed

    rows = [
        [size, degree, count, *(cell(result[count, degree, method]) for method in METHODS)]
        for (size, result), degree, count in product(
            zip(sizes, results, strict=True), DEGREES, (1, 5)
        )
    ]
    picture = context.save_figure(_figure(sizes, results), name)
    heading = ["Size, px", "Degree", "Images", "Raw", *(f"`{m}`" for m in METHODS[1:])]
    return f"{picture}\n\nTotal error, %:\n\n{table(heading, rows)}"


def gaussian(context: Context) -> str:
    """The paper's Gaussian study

    T is 20 px. There are 300 images of the smallest size, down to 50 of the largest. They are
    measured singly, and pooled by five.
    """
    jobs = [(size, context.repeats(repeats)) for size, repeats in GAUSSIAN_SIZES.items()]
    # The slowest go first, so that no core waits at the end.
    results = context.run(_gaussian_case, jobs[::-1])[::-1]
    return _report(context, "gaussian", list(GAUSSIAN_SIZES), results)


@lru_cache(maxsize=1)
def _pyramid_surface(whole: int) -> surfaces.Sample:
    return surfaces.sample("pyramids", whole, 12.0, seeded("pyramids"))


def _pyramid_case(size: int, whole: int, repeats: int) -> tuple[float, Tallies, list[Tally]]:
    sample = _pyramid_surface(whole)
    scans, tallies = sample.scans(size, size)[:repeats], _tallies(sample.sigma, sample.T)
    for start in range(0, len(scans) - 4, 5):
        _add_groups(tallies, scans[start : start + 5], "auto")
    sweep = [Tally(sample.sigma, sample.T) for _ in CUTS]
    for z in scans:
        crossing = observed([z], 1).crossing
        for cut, tally in zip(CUTS, sweep, strict=True):
            tally.add_corrected(observed([z], 1, crossing * (1 + cut / 100)), "inversion")
    return sample.T, tallies, sweep


def pyramids(context: Context) -> str:
    """The paper's random pyramids

    Up to 150 scans a size are cut from one surface of randomly turned pyramids that grow out of
    each other. The truth is from its radially averaged 2D ACF. Every fit chooses its own model.
    """
    whole = max(3100, round(8000 * min(context.effort, 1) ** 0.5))
    jobs = [(size, whole, context.repeats(150)) for size in PYRAMID_SIZES]
    lengths, results, sweeps = zip(*context.run(_pyramid_case, jobs), strict=True)
    rows = [
        [size, *(percent(tally.error()) for tally in sweep)]
        for size, sweep in zip(PYRAMID_SIZES, sweeps, strict=True)
    ]
    return (
        f"The surface is {whole} px wide, and its true T is {lengths[0]:.1f} px.\n\n"
        + _report(context, "pyramids", PYRAMID_SIZES, results)
        + "\n\nTotal error of `inversion` at degree 1, %, by the cut-off past the crossing:\n\n"
        + table(["Size, px", *(f"{cut:+d} %" for cut in CUTS)], rows)
    )


def strips(_: Context) -> str:
    """The paper's test on a real scan

    A 512 x 512 px scan of grains is cut into strips, which are pooled. The table gives their
    difference in % from the whole image, inverted at degree 1. The scan is
    `test/file_format_examples/di-6.di` of SurfaceTopography (Lars Pastewka, Antoine Sanner, Till
    Junge and contributors; MIT licence), read as `../shared/scans/nanoscope_grains_10um.di`.
    """
    from acfcorr.files.reading import read_channels

    channel = read_channels(GRAINS)[0]
    whole = acfcorr.estimate(channel.z, channel.dx, 1, "inversion")
    truth = np.array([whole.sigma, whole.T])
    rows = []
    for width, degree in product((256, 128, 64), DEGREES):
        parts = np.hsplit(channel.z, channel.z.shape[1] // width)
        results = [
            acfcorr.estimate_pooled(parts, channel.dx, degree, m) for m in ("inversion", "auto")
        ]
        values = [(results[0].raw_sigma, results[0].raw_T), *((r.sigma, r.T) for r in results)]
        codes = ", ".join(f"`{warning.code}`" for warning in results[1].warnings)
        rows.append([width, degree, *(percent(v / truth - 1, "+.1f") for v in values), codes])
    return table(["Strip width, px", "Degree", "Raw", "`inversion`", "`auto`", "Warnings"], rows)
