"""Pools, ratios between samples, and growth exponents. Each returns Markdown."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from acfcorr.measuring.samples import Samples
from acfcorr.measuring.series import series_of

import acfcorr
from acfcorr.core.options import DEFAULTS
from acfcorr.core.samples.comparison import ratio_of
from acfcorr.core.simulate import model_surface
from acfcorr.measuring.channel import Channel
from acfcorr.measuring.measure import measure
from acfcorr.report.series import TrendRow
from surfaces import Array, Random
from trials import Context, pair, percent, seeded, table

SHAPE, PLACES = (128, 256), 0.1
NAMES = ("sigma", "T")
THICKNESSES, GROWTH = np.array([1, 2, 5, 10, 20]), np.array([0.3, 0.5])


def _place(sigma: float, length: float, p: float, random: Random, scatter: float) -> Array:
    factors = np.exp(scatter * random.standard_normal(2))
    return np.asarray(sigma * factors[0] * model_surface(SHAPE, length * factors[1], p, random))


def _ratio_case(count: int, scatter: float, repeats: int) -> list[str]:
    random, found, warned = seeded("ratios", count, scatter), [], []
    named: list[bool] = []
    truth = np.array([1.3, 1.5])
    for _ in range(repeats):
        scans = [
            [_place(sigma, 6 * length, 1.5, random, scatter) for _ in range(count)]
            for sigma, length in ((1, 1), truth)
        ]
        reference, sample = (acfcorr.estimate_pooled(some, 1) for some in scans)
        ratios = list(map(ratio_of, sample.quantities[:2], reference.quantities[:2]))
        found.append([[r.value, *(r.interval or (0, np.inf))] for r in ratios])
        warned += ["scans_disagree" in repr(each) for each in (reference, sample)]
        if count > 1 and len(named) < repeats / 4:
            odd = acfcorr.estimate_pooled([2 * scans[0][0], *scans[0][1:]], 1)
            named.append("sigma of scan 1 is" in str(odd.warnings))
    values, low, high = np.log(np.array(found) / truth[:, None] + 1e-9).T
    error = np.sqrt(np.mean(values**2, axis=1))
    return [
        percent(values.mean(axis=1), "+.1f"),
        percent(np.mean((low < 0) & (high > 0), axis=1), ".0f"),
        pair(np.median(high - low, axis=1) / 3.92 / error, ".1f"),
        *(f"{100 * np.mean(share):.0f}" if count > 1 else "" for share in (warned, named)),
    ]


def pools(context: Context) -> str:
    """Ratios between two samples, and scans that do not belong

    100 pairs of samples a row, of 256 x 128 px scans with p = 1.5. One sample has T = 6 px, and the
    other 1.3 times its sigma and 1.5 times its T. Both values scatter between places by the share
    given. For the last column, one scan is made twice as rough in a quarter of the trials.
    """
    cases = [(1, 0.0), (3, 0.0), (2, PLACES), (3, PLACES), (6, PLACES)]
    results = context.run(_ratio_case, [(*case, context.repeats(100)) for case in cases[::-1]])
    rows = [[n, f"{100 * s:.0f}", *row] for (n, s), row in zip(cases, results[::-1], strict=True)]
    heading = ["Scans a sample", "Scatter, %", "Bias, %", "Coverage, %", "Width"]
    return table([*heading, "`scans_disagree`, %", "The odd scan is named, %"], rows)


def _each(function: Callable[..., Any], tasks: dict[Any, Any], _: str) -> dict[Any, Any]:
    return {key: function(*arguments) for key, arguments in tasks.items()}


def _trend_case(p: float, count: int, bend: float, repeats: int) -> list[str]:
    random, found = seeded("trend", p, count, bend), []
    names = [f"{thickness}nm/{i}" for thickness in THICKNESSES for i in range(count)]
    for _ in range(repeats):
        files = []
        for name, thickness in zip(names, np.repeat(THICKNESSES, count), strict=True):
            sigma, length = (min(thickness, bend) / THICKNESSES[-1]) ** GROWTH
            channel = Channel(_place(sigma, length * 0.07 * SHAPE[1], p, random, PLACES / 2))
            files.append([(measure(name, channel, DEFAULTS), channel)])
        last = series_of(files, Samples(names, "folder", trend=True), DEFAULTS, _each, {})[-1][0]
        assert isinstance(last, TrendRow)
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

    30 series a row, with the default options. Five samples have thicknesses from 1 to 20, and sigma
    and T grow with the exponents 0.3 and 0.5, up to alpha = 0.07. Scans have 256 x 128 px, and
    places differ by 5 %. In the last row, growth stops at a thickness of 4.
    """
    cases = [(p, count, np.inf) for count, p in product((3, 1), (2.0, 1.5, 1.0))] + [(1.5, 3, 4)]
    results = context.run(_trend_case, [(*case, context.repeats(30)) for case in cases])
    rows = [[*case[:2], *row] for case, row in zip(cases, results, strict=True)]
    heading = ["p", "Scans a sample", "Raw bias", "Bias", "Spread", "Coverage, %"]
    return table([*heading, '"No power law", %'], rows)
