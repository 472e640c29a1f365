"""Simulations behind the claims on areal parameters, columns and ripples. Each returns Markdown."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np
from scipy import signal

import acfcorr
from acfcorr.core.acf import observe_scans
from acfcorr.core.analysis import analyse
from acfcorr.core.areal.estimate import areal_of
from acfcorr.core.correct.losses import lost_to_gaps, pooled
from acfcorr.core.inversion import invert
from acfcorr.core.levelling import levelled_image
from acfcorr.core.options import ONE_OVER_E, Options
from acfcorr.core.plane import rays_of
from acfcorr.core.ripples.separation import find_ripples
from acfcorr.core.scan import Scan
from acfcorr.core.simulate import surface_with_acf
from surfaces import MAKERS, Array, Random, Sample, blob_mask, matern
from trials import Context, Tally, percent, seeded, table

SIZE = 256
# Radial ACFs. Each falls to 1/e at a lag of 1.
SHAPES: dict[str, Callable[[Array], Array]] = {
    "Gaussian": lambda s: np.exp(-(s**2)),
    "exponential": lambda s: np.exp(-s),
    "self-affine": lambda s: matern(0.8)(1.4312 * s),
}


def decay(shape: str, level: float) -> float:
    """The lag at which the ACF SHAPES[shape] falls to `level`."""
    s = np.linspace(0, 4, 4001)
    return float(np.interp(-level, -SHAPES[shape](s), s))


def anisotropic_surface(
    shape: str, long: float, short: float, lay: float, dy: float, random: Random
) -> Array:
    """A surface with sigma = 1 whose long axis is `lay` degrees anticlockwise from the rows.

    `long` and `short` are T along the two axes, and `dy` is the step between rows, all in units of
    the step along the rows.
    """
    cos, sin = np.cos(np.radians(lay)), np.sin(np.radians(lay))

    def acf(x: Array, y: Array) -> Array:
        u, v = x * cos - y * dy * sin, x * sin + y * dy * cos
        return np.asarray(SHAPES[shape](np.hypot(u / long, v / short)))

    return surface_with_acf((SIZE, SIZE), acf, int(decay(shape, 0.02) * 1.5 * long), random)


def length_at_angle(long: float, short: float, angle: float) -> float:
    """T at `angle` degrees to the long axis, given T along the `long` and `short` axes."""
    return float(1 / np.hypot(np.cos(np.radians(angle)) / long, np.sin(np.radians(angle)) / short))


# Each texture has a name, the ratio of its axes, its lay, dy/dx, and the masked share.
TEXTURES = (
    ("isotropic", 1, 0, 1.0, 0.0),
    ("2:1 along the rows", 2, 0, 1.0, 0.0),
    ("2:1 across the rows", 2, 90, 1.0, 0.0),
    ("3:1 at 30 degrees", 3, 30, 1.0, 0.0),
    ("2:1 at 120 degrees, dy = 1.5 dx, 20 % masked", 2, 120, 1.5, 0.2),
)


def _never_levelled(z: Array, dy: float) -> list[float]:
    """Sal and Str of an image that is not levelled, so that only random scatter affects them."""
    pairs = SIZE - np.abs(np.arange(1 - SIZE, SIZE))
    acf = signal.fftconvolve(z, z[::-1, ::-1]) / np.outer(pairs, pairs)
    near = slice(SIZE // 2, -SIZE // 2)
    radii = rays_of(acf[near, near], np.array([dy, 1]), 0.2).decay(0.2)
    return [radii.min(), radii.min() / radii.max() or np.nan]


def _areal_case(shape: str, texture: int, repeats: int) -> list[str]:
    name, ratio, lay, dy, masked = TEXTURES[texture]
    random = seeded("areal", shape, texture)
    short = 0.04 * SIZE / length_at_angle(ratio, 1, lay)
    truth = np.array([short * decay(shape, 0.2), 1 / ratio])
    raw, corrected, ideal, covered, heights = [], [], [], [], []
    for _ in range(repeats):
        z = anisotropic_surface(shape, ratio * short, short, lay, dy, random)
        ideal.append(_never_levelled(z, dy))
        z += 5 * random.randn(SIZE, 1)
        mask = blob_mask(z.shape, 8, masked, random) if masked else None
        areal = areal_of(analyse([Scan(z, mask, "rows")], 1, Options(2)), dy)
        raw.append([areal.raw_Sal, areal.raw_Str or np.nan])
        corrected.append([areal.Sal, areal.Str or np.nan])
        spans = np.array([areal.Sal_interval or (np.nan, np.nan), areal.Str_interval])
        covered.append((spans[:, 0] <= truth) & (truth <= spans[:, 1]))
        heights.append([areal.Sq - 1, areal.Sa / np.sqrt(2 / np.pi) - 1])
    errors = np.array(corrected) / truth - 1
    return [
        f"{shape}, {name}",
        percent(np.nanmean(raw, axis=0) / truth - 1, "+.0f"),
        percent(np.nanmean(errors, axis=0), "+.1f"),
        percent(np.nanmean(ideal, axis=0) / truth - 1, "+.1f"),
        percent(np.nanstd(errors, axis=0), ".0f"),
        percent(np.mean(covered, axis=0), ".0f"),
        percent(np.mean(heights, axis=0), "+.1f"),
    ]


def areal(context: Context) -> str:
    """Areal parameters

    45 stretched and turned surfaces of known 2D ACF a row. "Never levelled" is the bias that the
    same surfaces show with no levelling at all.
    """
    cases = product(SHAPES, range(len(TEXTURES)))
    rows = context.run(_areal_case, [(*case, context.repeats(45)) for case in cases])
    heading = ["Raw bias", "Corrected bias", "Never levelled", "Spread", "Coverage"]
    return "Sal / Str in %, at alpha = 0.04 and degree 2, with random row offsets:\n\n" + table(
        ["Surface", *heading, "Bias of Sq / Sa"], rows
    )


# Each case has the shape, T along the long and the short axis, the lay, the degree to which the
# rows were levelled, the masked share, and the number of scans.
CROSSINGS = (
    ("Gaussian", 10, 10, 0, 0, 0.0, 1),
    ("Gaussian", 10, 10, 0, 2, 0.0, 1),
    ("Gaussian", 20, 7, 0, 2, 0.0, 1),
    ("Gaussian", 24, 7, 40, 2, 0.0, 1),
    ("Gaussian", 10, 10, 0, 2, 0.25, 1),
    ("Gaussian", 10, 10, 0, 1, 0.0, 3),
    ("exponential", 8, 8, 0, 1, 0.0, 1),
    ("exponential", 14, 6, 150, 2, 0.0, 1),
    ("self-affine", 10, 10, 0, 2, 0.0, 1),
    ("Gaussian", 40, 8, 0, 2, 0.0, 1),
)


def _columns_case(case: int, repeats: int) -> list[str]:
    shape, long, short, lay, degree, masked, count = CROSSINGS[case]
    random, length = seeded("columns", case), length_at_angle(long, short, 90 - lay)
    raw, corrected, unlevelled = (Tally(1, length) for _ in range(3))
    doubted = 0
    for _ in range(repeats):
        images = [anisotropic_surface(shape, long, short, lay, 1, random) for _ in range(count)]
        masks = [blob_mask(z.shape, 8, masked, random) if masked else None for z in images]
        stored = [levelled_image(z, m, degree, "rows") for z, m in zip(images, masks, strict=True)]
        result = acfcorr.estimate_pooled(stored, 1, mask=masks, direction="columns")
        raw.add_values(result.raw_sigma, result.raw_T)
        corrected.add(lambda found: found, result)
        doubted += any("cannot be corrected" in warning.message for warning in result.warnings)
        unlevelled.add(acfcorr.estimate_pooled, images, 1, mask=masks, direction="columns")
    name = f"{shape}, T {long} x {short} px at {lay} degrees"
    return [
        name + f", {masked:.0%} masked" * bool(masked) + f", {count} scans" * (count > 1),
        str(degree),
        percent(raw.bias(), "+.0f"),
        *(percent(tally.bias(), "+.1f") for tally in (corrected, unlevelled)),
        *(percent(tally.coverage(), ".0f") for tally in (corrected, unlevelled)),
        f"{100 * doubted / repeats:.0f}",
    ]


def columns(context: Context) -> str:
    """Columns of levelled rows

    60 surfaces a row, whose rows were levelled before their columns are analysed.
    """
    rows = context.run(_columns_case, [(i, context.repeats(60)) for i in range(len(CROSSINGS))])
    heading = ["Surface", "Rows' degree", "Raw bias", "Corrected bias", "Rows never levelled"]
    return f"sigma / T in % along the columns of {SIZE} px images, at degree 1:\n\n" + table(
        [*heading, "Coverage", "Never levelled", "Called unreliable"], rows
    )


def _phase(kind: str, cycles: float, random: Random) -> Array:
    """The phase, at each pixel, of a ripple with `cycles` periods per line."""
    y, x = np.indices((SIZE, SIZE)) / SIZE - 0.5
    if kind == "slanted":
        x = x + 0.7 * y
    elif kind == "curved":
        x = np.hypot(x + 1.3, y) * 1.03
    elif kind == "chirped":
        x = x + 0.25 * x**2 + 0.3 * y**2
    elif kind == "phase by row":
        x = x + random.rand(SIZE, 1)
    return np.asarray(2 * np.pi * (cycles * x + random.rand()))


def ripple(kind: str, cycles: float, random: Random) -> Array:
    """A ripple with a variance of 1/2, as a sine wave of amplitude 1 has."""
    phase = _phase(kind, cycles, random)
    if kind == "sawtooth":
        return np.asarray(6**0.5 * (phase / (2 * np.pi) % 1 - 0.5))
    if kind == "square":
        return np.asarray(np.sign(np.sin(phase)) / 2**0.5)
    return np.asarray(np.sin(phase))


# The kind, the periods a line, the amplitude over sigma, the shape, T in pixels, and the degree.
RIPPLES = (
    *(("straight", cycles, 1.4, "Gaussian", 8, 2) for cycles in (3, 3.5, 4, 5, 6, 12, 30)),
    *(("straight", 4.3, amplitude, "Gaussian", 8, 2) for amplitude in (0.4, 0.7, 1, 3, 20)),
    *(("straight", 3.2, 2, "exponential", 6, degree) for degree in (0, 1, 2, 3)),
    *(
        (kind, cycles, 2, "self-affine", 6, 2)
        for kind in ("slanted", "curved", "chirped", "phase by row", "sawtooth", "square")
        for cycles in (3.3, 5.5)
    ),
    ("masked", 4.3, 2, "Gaussian", 8, 2),
    ("one profile", 4.3, 1.4, "Gaussian", 3, 2),
    ("one profile", 4.3, 4, "Gaussian", 3, 2),
)


@cache
def _random_part(shape: str, length: float, number: int) -> Array:
    return anisotropic_surface(
        shape, length, length, 0, 1, seeded("random part", shape, length, number)
    )


def _ripple_case(case: int, repeats: int) -> list[str]:
    kind, cycles, amplitude, shape, length, degree = RIPPLES[case]
    random, sigma = seeded("ripples", case), (1 + amplitude**2 / 2) ** 0.5
    totals, covered, waves, rest = [], [], [], Tally(1, length)
    for i in range(repeats):
        z = _random_part(shape, length, i) + amplitude * ripple(kind, cycles, random)
        z = z[0] if kind == "one profile" else z
        mask = blob_mask(z.shape, 8, 0.25, random) if kind == "masked" else None
        result = acfcorr.estimate(z, 1, degree, mask=mask)
        measured = observe_scans([Scan(z, mask, "rows")], degree, None)
        excess = pooled(lost_to_gaps(measured)[0], measured)
        inverted = invert(measured.with_acf(measured.acf + excess), ONE_OVER_E)
        totals.append([result.raw_sigma, result.raw_sigma * inverted.variance**0.5, result.sigma])
        low, high = result.sigma_interval or (np.nan, np.nan)
        covered.append(low <= sigma <= high)
        if found := result.ripple:
            waves.append([found.period * cycles / SIZE - 1, found.amplitude / amplitude - 1])
            spans = [span or (np.nan, np.nan) for span in (found.sigma_interval, found.T_interval)]
            rest.add_values(found.sigma, found.T)
            rest.intervals.append(np.array(spans) / [[1], [length]])
    errors = np.array(totals) / sigma - 1
    parts = ["", "", ""]
    if waves:
        biases = np.mean(waves, axis=0), rest.bias()
        parts = [*(percent(bias, "+.1f") for bias in biases), percent(rest.coverage(), ".0f")]
    return [
        f"{kind}, {cycles} a line, amplitude {amplitude}",
        f"{shape}, degree {degree}",
        f"{100 * len(waves) / repeats:.0f}",
        percent(np.nanmean(errors, axis=0), "+.1f"),
        f"{100 * errors[:, 2].std():.1f}",
        f"{100 * np.mean(covered):.0f}",
        *parts,
    ]


def ripples(context: Context) -> str:
    """Ripples

    12 surfaces a row. `benchmarks/areal_studies.py` defines the kinds of ripple.
    """
    rows = context.run(_ripple_case, [(i, context.repeats(12)) for i in range(len(RIPPLES))])
    total = ["Bias of the total sigma: raw / `inversion` / `auto`", "Spread", "Coverage"]
    parts = ["Bias of period / amplitude", "Bias of random sigma / T", "Their coverage"]
    return f"In %, on {SIZE} px images whose random part has sigma = 1:\n\n" + table(
        ["Ripple", "Random part", "Found", *total, *parts], rows
    )


# The size of a scan, and the degree.
SOUND_SCANS = (((256, 256), 1), ((200, 200), 2), ((100, 100), 1), ((16, 256), 2), ((1, 512), 1))


def _false_ripple_case(name: str, repeats: int) -> list[tuple[int, int]]:
    sample = Sample(MAKERS[name](1800, 8, seeded("false ripples", name)), 1, 8)
    counts = []
    for shape, degree in SOUND_SCANS:
        images = sample.scans(*shape)
        images = images[:: max(len(images) // repeats, 1)][:repeats]
        scans = (observe_scans([Scan(z, None, "rows")], degree, None).scans for z in images)
        counts.append((sum(any(find_ripples(some)) for some in scans), len(images)))
    return counts


def false_ripples(context: Context) -> str:
    """Ripples that are not there

    How often a ripple is found on the shapes of `benchmarks/surfaces.py`.
    """
    results = context.run(_false_ripple_case, [(name, context.repeats(60)) for name in MAKERS])
    rows = [
        [f"{shape[0]} x {shape[1]}", degree, count, f"{100 * found / count:.1f}"]
        for (shape, degree), (found, count) in zip(SOUND_SCANS, np.sum(results, 0), strict=True)
    ]
    return f"On {len(MAKERS)} kinds of sound surface, with T near 8 px:\n\n" + table(
        ["Scan, px", "Degree", "Scans", "Ripple found, %"], rows
    )
