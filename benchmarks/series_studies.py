"""Findings between samples, pools, and growth exponents. Each returns Markdown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import acfcorr
from acfcorr.app.workers import Workers
from acfcorr.core.numerics.precision import Precision
from acfcorr.core.simulate import model_surface
from acfcorr.experiment.compare import compare
from acfcorr.experiment.design import design_of_group
from acfcorr.experiment.means import ScanValue, Summary
from acfcorr.experiment.plan import USER, plan
from acfcorr.experiment.ratios import DEPENDS, HIGHER, LOWER
from acfcorr.experiment.records import Experiment
from acfcorr.experiment.run import run
from acfcorr.experiment.settings import COMPARE_DEFAULTS
from acfcorr.experiment.trend import power_law
from acfcorr.importing.channel import Channel
from acfcorr.measuring.measure import Procedure
from acfcorr.measuring.survey import Source, surveyed
from artefact_studies import dust
from surfaces import Array, Random
from trials import Context, pair, percent, seeded, table

SHAPE, PLACES = (128, 256), 0.1
NAMES = ("sigma", "T")
THICKNESSES, GROWTH = np.array([1, 2, 5, 10, 20]), np.array([0.3, 0.5])


def _place(sigma: float, length: float, p: float, random: Random, scatter: float) -> Array:
    factors = np.exp(scatter * random.standard_normal(2))
    return np.asarray(sigma * factors[0] * model_surface(SHAPE, length * factors[1], p, random))


def experiment_of(
    samples: Mapping[str, Sequence[Array]], trend: bool = False, **asked: Any
) -> Experiment:
    """Compare samples, given by the heights of their scans, with the steps of `acfcorr compare`."""
    # The step is 1 in an unnamed unit, because a T in pixels is not compared.
    sources = [
        Source(file=f"{name}/{place}", read=partial(list, [Channel(z, lateral_unit="")]))
        for name, scans in samples.items()
        for place, z in enumerate(scans)
    ]
    grouped = design_of_group([source.file for source in sources], "folder", None, trend, None)
    assert grouped is not None
    options = COMPARE_DEFAULTS.replace(shape=False, **asked)
    procedure, made_by = Procedure(asked=options, gives_advice=False), dict.fromkeys(asked, USER)
    with Workers(jobs=1) as workers, surveyed(sources, options, workers, True) as surveys:
        planned = plan(surveys, grouped.replace(has_sheet=True), procedure, made_by)
        return Experiment(compare(planned, run(planned, workers).rows), plan=planned)


def _lab_scans(factor: float, count: int, scatter: float, random: Random) -> list[Array]:
    """The scans of a sample with its own bow. Some of them have dust."""
    bow, dusty = random.uniform(0, 6) * np.linspace(-1, 1, SHAPE[1]) ** 2, random.uniform(0.3, 1)
    scans = [_place(factor, 5 * factor, 1.5, random, scatter) for _ in range(count)]
    # `dust` spreads its grains over twice as many rows as these scans have.
    return [(dust(dust(z, random), random) if random.rand() < dusty else z) + bow for z in scans]


def _findings_once(
    count: int, scatter: float, repeat: int
) -> list[tuple[float, list[list[float]]]]:
    """For each pair in an experiment: the true ratio, and the outcomes for three quantities."""
    random = seeded("findings", count, repeat)
    factors = dict(zip("abcdefghij", [1.0] * 5 + [1.3] * 5, strict=True))
    samples = {name: _lab_scans(factor, count, scatter, random) for name, factor in factors.items()}
    found = []
    for sample in experiment_of(samples).samples:
        for other, ratios in sample.pairs.items():
            truth, outcomes = factors[sample.name_of_sample] / factors[other], []
            for ratio in (ratios[key] for key in ("sigma", "T", "band_sigma")):
                low, high = ratio.interval or (0, np.inf)
                differs = ratio.finding in ((HIGHER,) if truth > 1 else (HIGHER, LOWER))
                outcomes.append(
                    [
                        differs,
                        ratio.finding == DEPENDS,
                        low < truth < high,
                        np.log((ratio.value or 1) / truth),
                    ]
                )
            found.append((truth, outcomes))
    return found


def findings(context: Context) -> str:
    """Findings of `compare`

    40 experiments a row, each with five equal samples and five whose sigma and T are 30 % higher.
    Scans have 256 x 128 px, with p = 1.5 and T = 5 px. Places differ by the scatter given. Each
    sample has its own bow of up to 6 sigma, and dust on 30 to 100 % of its scans. The targets are
    for sigma at 8 %: at most 6 % of equal pairs called different, and with five scans 90 % found.
    """
    cases = [(5, 0.08), (3, 0.08), (2, 0.08), (1, 0.08), (2, 0.3)]
    repeats, rows = context.repeats(40), []
    results = context.run(_findings_once, [(*case, i) for case in cases for i in range(repeats)])
    for index, (count, scatter) in enumerate(cases):
        pairs = [each for own in results[index * repeats : (index + 1) * repeats] for each in own]
        equal, unequal = (
            np.array([o for t, o in pairs if (t == 1) == same]) for same in (True, False)
        )
        every = np.concatenate([equal, unequal]).mean(axis=0)
        false = equal[:, :, 0].mean(axis=0)
        rows.append(
            [
                count,
                f"{100 * scatter:.0f}",
                percent(false[:2], ".1f"),
                f"{100 * false[2]:.1f}",
                percent(unequal[:, :2, 0].mean(axis=0), ".0f"),
                percent(every[:2, 1], ".1f"),
                percent(every[:2, 2], ".0f"),
                percent(unequal[:, :2, 3].mean(axis=0), "+.1f"),
            ]
        )
    heading = [
        "Scans a sample",
        "Scatter, %",
        "Equal, but called different, %",
        "The same in the band, %",
    ]
    return table([*heading, "30 % is found, %", "`depends`, %", "Coverage, %", "Bias, %"], rows)


def _pool_case(count: int, scatter: float, repeats: int) -> list[str]:
    random, warned, named = seeded("ratios", count, scatter), [], []
    for repeat in range(repeats):
        scans = [_place(1, 6, 1.5, random, scatter) for _ in range(count)]
        warned.append("scans_disagree" in repr(acfcorr.estimate_pooled(scans, 1)))
        if repeat < repeats / 4:
            odd = acfcorr.estimate_pooled([2 * scans[0], *scans[1:]], 1)
            named.append("sigma of scan 1 is" in str(odd.warnings))
    return [f"{100 * np.mean(share):.0f}" for share in (warned, named)]


def pools(context: Context) -> str:
    """Scans that do not belong

    200 pools a row, of 256 x 128 px scans with p = 1.5 and T = 6 px. Both sigma and T scatter
    between places by the share given. For the last column, one scan is made twice as rough in a
    quarter of the trials.
    """
    cases = [(3, 0.0), (2, PLACES), (3, PLACES), (6, PLACES)]
    results = context.run(_pool_case, [(*case, context.repeats(200)) for case in cases[::-1]])
    rows = [[n, f"{100 * s:.0f}", *row] for (n, s), row in zip(cases, results[::-1], strict=True)]
    heading = ["Scans a sample", "Scatter, %", "`scans_disagree`, %", "The odd scan is named, %"]
    return table(heading, rows)


def _trend_case(p: float, count: int, bend: float, repeats: int) -> list[str]:
    random, found = seeded("trend", p, count, bend), []
    for _ in range(repeats):
        samples: dict[str, Sequence[Array]] = {}
        for thickness in THICKNESSES:
            sigma, length = (min(thickness, bend) / THICKNESSES[-1]) ** GROWTH
            place = partial(_place, sigma, length * 0.07 * SHAPE[1], p, random, PLACES / 2)
            samples[f"{thickness}nm"] = [place() for _ in range(count)]
        (last,) = experiment_of(samples, True, degree=1, outliers="keep", band=None).trends
        found.append(
            [[w.raw_exponent, w.exponent, *w.interval, w.fits] for w in last.laws.values()]
        )
    raw, values, low, high, fits = np.transpose(found, (2, 0, 1))
    cells = [pair(errors.mean(axis=0) - GROWTH, "+.3f") for errors in (raw, values)]
    cells += [
        pair(values.std(axis=0), ".3f"),
        percent(np.mean((low < GROWTH) & (high > GROWTH), 0), ".0f"),
    ]
    return (cells if bend == np.inf else [""] * 4) + [percent(1 - fits.mean(axis=0), ".0f")]


def trend(context: Context) -> str:
    """Growth exponents

    30 series a row, at degree 1. Five samples have thicknesses from 1 to 20, and sigma
    and T grow with the exponents 0.3 and 0.5, up to alpha = 0.07. Scans have 256 x 128 px, and
    places differ by 5 %. In the last row, growth stops at a thickness of 4.
    """
    cases = [(p, count, np.inf) for count, p in product((3, 1), (2.0, 1.5, 1.0))] + [(1.5, 3, 4)]
    results = context.run(_trend_case, [(*case, context.repeats(30)) for case in cases])
    rows = [[*case[:2], *row] for case, row in zip(cases, results, strict=True)]
    heading = ["p", "Scans a sample", "Raw bias", "Bias", "Spread", "Coverage, %"]
    return table([*heading, '"No power law", %'], rows)


def _scatter_case(scatters: Sequence[float], count: int, repeats: int) -> list[str]:
    random, found = seeded("scatter", scatters, count), []
    precision = Precision(error=0.015)
    for _ in range(repeats):
        logs = 0.3 * np.log(THICKNESSES) + random.randn(count, len(THICKNESSES)) * scatters
        values = [[ScanValue(value=v, precision=precision) for v in own] for own in np.exp(logs.T)]
        law = power_law(THICKNESSES.tolist(), [Summary(own, "sigma", PLACES) for own in values])
        found.append([law.interval[0] < 0.3 < law.interval[1], not law.fits])
    return [f"{100 * share:.1f}" for share in np.mean(found, axis=0)]


def scatter(context: Context) -> str:
    """Exponents where the samples scatter unequally

    4000 series a row, which truly follow a power law. The scans' values are drawn directly, with
    the given scatter between places for the five thicknesses from 1 to 20.
    """
    patterns = [(5, 5, 5, 5, 5), (2, 3, 5, 10, 20), (20, 2, 2, 2, 20), (2, 2, 20, 2, 2)]
    cases = list(product(patterns, (2, 3, 10)))
    tasks = [(tuple(p / 100 for p in own), count, context.repeats(4000)) for own, count in cases]
    results = context.run(_scatter_case, tasks)
    rows = [[", ".join(map(str, c[0])), c[1], *row] for c, row in zip(cases, results, strict=True)]
    return table(["Scatter, %", "Scans a sample", "Coverage, %", '"No power law", %'], rows)
