"""Findings on the designs that labs use: specimens, pairs, particles, noise and trends.

Most studies measure a stock of scans once, and draw many experiments from it. That is exact,
because a scan's sigma and its errors scale with its heights.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from scipy import ndimage, stats

from acfcorr.core.simulate import model_surface
from acfcorr.experiment.means import ScanValue, Summary, usual_scatter
from acfcorr.experiment.ratios import HIGHER, LOWER, Ratio, ratio_of, with_holm
from acfcorr.experiment.trend import UNCLEAR, course_of, power_law
from series_studies import experiment_of
from surfaces import Array, Random
from trials import Context, seeded, table

SHAPE, PLACES = (128, 128), 0.08
_STOCK, _IN_ONE_JOB = 200, 20
# A scan's value, and its plain Rq.
Stock = Sequence[tuple[ScanValue, float]]


def _surface(kind: str, length: float, random: Random) -> Array:
    """A surface whose true sigma is 1. A tail is a fifth of the variance, at four times the T."""
    if kind == "With a long tail":
        fine, long = (model_surface(SHAPE, t, 1.5, random) for t in (0.8 * length, 4 * length))
        return np.asarray(0.8**0.5 * fine + 0.2**0.5 * long)
    return model_surface(
        SHAPE, length, {"Gaussian": 2.0, "Exponential": 1.0}.get(kind, 1.5), random
    )


def _measured(kind: str, length: float, noise: float, key: str, job: int) -> Stock:
    random = seeded("stock", kind, length, noise, job)
    scans = {
        f"n{index}": [_surface(kind, length, random) + noise * random.standard_normal(SHAPE)]
        for index in range(_IN_ONE_JOB)
    }
    found = experiment_of(scans, degree=2, band=None if key == "sigma" else 25.0)
    return [(row.values[key], row.plain["Rq"]) for s in found.samples for row in s.compared]


def _stock(
    context: Context, kind: str = "", length: float = 4, noise: float = 0, key: str = "sigma"
) -> Stock:
    jobs = [(kind, length, noise, key, job) for job in range(_STOCK // _IN_ONE_JOB)]
    return [each for own in context.run(_measured, jobs) for each in own]


def _draw(
    stock: Stock, means: dict[str, float], places: int, random: Random, scatter: float = PLACES
) -> Stock:
    """The scans of a sample whose specimens have these log sigma."""
    found = []
    for specimen, mean in means.items():
        for index in random.choice(len(stock), places, replace=False):
            (scan, plain), factor = stock[index], np.exp(mean + scatter * random.randn())
            found.append(
                (scan.replace(value=factor * scan.value, specimen=specimen), factor * plain)
            )
    return found


def _summaries(samples: Sequence[Stock]) -> list[Summary]:
    values = [[scan for scan, _ in sample] for sample in samples]
    return [Summary(own, "sigma", usual_scatter(values, "sigma")) for own in values]


def _ratio(sample: Stock, reference: Stock) -> Ratio:
    return ratio_of(*_summaries([sample, reference]))


def _differs(ratio: Ratio) -> bool:
    return ratio.finding in (HIGHER, LOWER)


def _share(trial: Callable[[], Sequence[bool]], repeats: int) -> list[str]:
    return [f"{100 * share:.1f}" for share in np.mean([trial() for _ in range(repeats)], axis=0)]


def _specimens_case(
    stock: Stock,
    counts: tuple[int, int],
    places: int,
    spread: float,
    effect: float,
    paired: bool,
    repeats: int,
) -> list[str]:
    random = seeded("specimens", counts, places, spread, effect, paired)

    def trial() -> list[bool]:
        first = {f"a{i}": spread * random.randn() for i in range(counts[0])}
        second = first if paired else {f"b{i}": spread * random.randn() for i in range(counts[1])}
        treated = {name: mean + np.log(1 + effect) for name, mean in second.items()}
        samples = [_draw(stock, means, places, random) for means in (treated, first)]
        as_places = [[(scan.replace(specimen=""), rq) for scan, rq in own] for own in samples]
        return [_differs(_ratio(*own)) for own in (samples, as_places)]

    return _share(trial, repeats)


def _holm_case(stock: Stock, count: int, repeats: int) -> list[str]:
    random = seeded("holm", count)

    def trial() -> list[bool]:
        first, *rest = _summaries([_draw(stock, {"": 0.0}, 4, random) for _ in range(count + 1)])
        found = [r for r in with_holm([ratio_of(own, first) for own in rest]) if _differs(r)]
        return [bool(found), any((ratio.p_adjusted or 0) < 0.05 for ratio in found)]

    return _share(trial, repeats)


def specimens(context: Context) -> str:
    """Specimens, pairs and many samples

    1500 experiments a row, drawn from 200 measured scans of 128 x 128 px with T = 4 px. Places
    differ by 8 %. The targets are at most 6 % of differences without an effect, and 90 % with the
    effect in four pairs. The second table has 500 experiments a row, of equal samples with four
    scans each.
    """
    stock = _stock(context)
    cases = [((3, 3), n, spread, 0.0, False) for n in (3, 5, 10) for spread in (0.08, 0.16)]
    cases += [(counts, 3, 0.16, 0.0, False) for counts in ((2, 2), (2, 5), (1, 3))]
    cases += [((4, 4), n, 0.3, effect, True) for effect, n in ((0.0, 3), (0.2, 3), (0.2, 5))]
    found = context.run(_specimens_case, [(stock, *case, context.repeats(1500)) for case in cases])
    rows = [
        [f"{a} pairs" if paired else f"{a} and {b}", n, f"{100 * s:.0f}", f"{100 * e:.0f}", *row]
        for ((a, b), n, s, e, paired), row in zip(cases, found, strict=True)
    ]
    heading = ["Specimens", "Places", "Specimens differ by, %", "Effect, %", "Called different, %"]
    counts = 4, 10, 20
    many = context.run(_holm_case, [(stock, count, context.repeats(500)) for count in counts])
    second = [
        "Samples beside the reference",
        "Any is called different, %",
        "After Holm's correction, %",
    ]
    return "\n\n".join(
        [
            table([*heading, "If places were the replicates, %"], rows),
            table(second, [[count, *row] for count, row in zip(counts, many, strict=True)]),
        ]
    )


def _equal_samples(first: Stock, second: Stock, scatter: float, repeats: int) -> list[str]:
    """How often two samples of five scans are called different: by acfcorr, and by the plain Rq."""
    random = seeded("equal", scatter, first[0][1])

    def trial() -> list[bool]:
        samples = [_draw(stock, {"": 0.0}, 5, random, scatter) for stock in (first, second)]
        plain = ([rq for _, rq in sample] for sample in samples)
        return [_differs(_ratio(*samples)), stats.ttest_ind(*plain, equal_var=False).pvalue < 0.05]

    return _share(trial, repeats)


def unlike_lengths(context: Context) -> str:
    """Equal sigma and unlike T

    1000 experiments a row, drawn from 200 measured scans of each kind. The two samples have the
    same sigma, and T = 3 and 10 px. Each has five scans of 128 x 128 px, levelled to degree 2. The
    plain Rq is compared by Welch's test. The target is at most 10 % of false differences.
    """
    kinds, scatters = ("Gaussian", "Exponential", "With a long tail"), (0.0, 0.05)
    stocks = {kind: [_stock(context, kind, length) for length in (3, 10)] for kind in kinds}
    cases = [(kind, scatter) for kind in kinds for scatter in scatters]
    jobs = [(*stocks[kind], scatter, context.repeats(1000)) for kind, scatter in cases]
    found = context.run(_equal_samples, jobs)
    rows = [[kind, f"{100 * s:.0f}", *row] for (kind, s), row in zip(cases, found, strict=True)]
    heading = ["ACF", "Places differ by, %", "False differences, %", "With the plain Rq, %"]
    return table(heading, rows)


def noise(context: Context) -> str:
    """A band with unlike noise

    1000 experiments a row, drawn from 200 measured scans of each kind. The two samples are the same
    surface, with five scans each and no scatter between places. The band is that of the waves under
    25 px. The first sample has noise of 0.25 sigma.
    """
    cases = [(kind, own) for kind in ("Gaussian", "") for own in (0.0, 0.6, 1.0)]
    quiet = {kind: _stock(context, kind, 5, 0.25, "band_sigma") for kind in ("Gaussian", "")}
    jobs = [
        (_stock(context, kind, 5, own, "band_sigma"), quiet[kind], 0.0, context.repeats(1000))
        for kind, own in cases
    ]
    rows = []
    for (kind, own), job, found in zip(cases, jobs, context.run(_equal_samples, jobs), strict=True):
        ratio = np.divide(*(stats.gmean([scan.value for scan, _ in stock]) for stock in job[:2]))
        rows.append([2 if kind else 1.5, own, f"{ratio:.3f}", found[0]])
    return table(["p", "Noise of the second, in sigma", "Mean ratio", "False differences, %"], rows)


def _particles(coverage: float, height: float, random: Random) -> tuple[Array, float]:
    """A film with particles on a share of its area, and the true sigma of such films."""
    width = 3.0
    density = coverage / (np.pi * np.log(2) * width**2)
    centres = random.poisson(density, SHAPE).astype(float)
    bumps = ndimage.gaussian_filter(centres, width / 2**0.5, mode="wrap") * np.pi * width**2
    truth = np.sqrt(1 + height**2 * density * np.pi * width**2 / 2)
    return _surface("", 4, random) + height * bumps, float(truth)


def _coverage_case(low: float, high: float, height: float, repeat: int) -> list[bool]:
    random, samples, truths = seeded("coverage", low, high, height, repeat), {}, []
    for name, coverage in ("a", low), ("b", high):
        scans, sigmas = zip(*[_particles(coverage, height, random) for _ in range(3)], strict=True)
        samples[name] = scans
        truths.append(sigmas[0])
    sample = experiment_of(samples, band=None).samples[1]
    ratio = sample.ratios["sigma"]
    assert ratio.interval
    is_wrong = not ratio.interval[0] < truths[1] / truths[0] < ratio.interval[1]
    has_two = ratio.has_two_answers()
    return [sample.options.outliers == "keep", is_wrong, has_two, is_wrong and not has_two]


def coverages(context: Context) -> str:
    """Particles that cover 1 to 12 % of a film

    Each row compares every pair of the coverages 1, 2, 4, 6, 8 and 12 %, eight times, with three
    scans of 128 x 128 px a sample. The particles are 5 px wide at half their height. A ratio is
    wrong if its interval misses the true ratio with the particles. The target is at most 6 % that
    are wrong and stated alone.
    """
    pairs, rows = list(combinations((0.01, 0.02, 0.04, 0.06, 0.08, 0.12), 2)), []
    for height in 6.0, 15.0, 50.0:
        jobs = [(*pair, height, i) for pair in pairs for i in range(context.repeats(8))]
        shares = np.mean(context.run(_coverage_case, jobs), axis=0)
        rows.append([f"{height:.0f}", *(f"{100 * share:.1f}" for share in shares)])
    heading = [
        "Height, in the film's sigma",
        "Outliers kept, %",
        "Wrong, %",
        "Both ratios given, %",
    ]
    return table([*heading, "Wrong and alone, %"], rows)


def _law_case(
    stock: Stock, count: int, pieces: int, places: int, exponent: float, spread: float, repeats: int
) -> list[str]:
    random = seeded("laws", count, pieces, places, exponent, spread)
    numbers = np.geomspace(1, 20, count).tolist()

    def trial() -> list[bool]:
        means = [
            {f"{x} {i}": exponent * np.log(x) + spread * random.randn() for i in range(pieces)}
            for x in numbers
        ]
        samples = _summaries([_draw(stock, own, places, random) for own in means])
        law, course = power_law(numbers, samples), course_of(numbers, samples, False)
        covers = law.interval[0] < exponent < law.interval[1]
        return [covers, not law.fits, law.is_clear(), course.direction != UNCLEAR]

    return _share(trial, repeats)


def laws(context: Context) -> str:
    """Trends through specimens that differ

    1000 series a row, drawn from 200 measured scans. The samples' numbers go from 1 to 20, sigma
    truly follows a power law, and places differ by 8 %. The targets are a coverage of 92 %, and at
    most 8 % of laws rejected.
    """
    stock = _stock(context)
    cases = [(count, 1, places, 0.3, 0.08) for count in (3, 4, 6) for places in (3, 5, 10)]
    cases += [(5, 1, 1, 0.3, 0.08), (4, 3, 3, 0.3, 0.08), (5, 1, 5, 0.0, 0.0)]
    cases += [(5, 1, 5, 0.0, 0.08), (5, 3, 3, 0.0, 0.08)]
    found = context.run(_law_case, [(stock, *case, context.repeats(1000)) for case in cases])
    rows = [[*c[:4], f"{100 * c[4]:.0f}", *row] for c, row in zip(cases, found, strict=True)]
    heading = [
        "Samples",
        "Specimens",
        "Places",
        "Exponent",
        "Specimens differ by, %",
        "Coverage, %",
    ]
    return table([*heading, "Rejected, %", "The exponent is clear, %", "A direction, %"], rows)
