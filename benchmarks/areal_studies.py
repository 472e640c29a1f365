"""Simulations behind the claims on areal parameters, columns and ripples. Each returns Markdown."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

import numpy as np

import acfcorr
from acfcorr.core.analysis import Analysis
from acfcorr.core.areal.parameters import areal_of
from acfcorr.core.levelling import levelled_image
from acfcorr.core.options import Options
from acfcorr.core.scan import Scan
from acfcorr.core.simulate import surface_with_acf
from surfaces import Array, Random, blob_mask, matern
from trials import Context, Tally, percent, seeded, table

SIZE = 256
# Each falls to 1/e at 1.
SHAPES: dict[str, Callable[[Array], Array]] = {
    "Gaussian": lambda s: np.exp(-(s**2)),
    "exponential": lambda s: np.exp(-s),
    "self-affine": lambda s: matern(0.8)(1.4312 * s),
}


def decay(shape: str, level: float) -> float:
    """Where one of SHAPES falls to a level."""
    s = np.linspace(0, 4, 4001)
    return float(np.interp(-level, -SHAPES[shape](s), s))


def turned(shape: str, long: float, short: float, lay: float, dy: float, random: Random) -> Array:
    """A surface with sigma = 1 whose long axis is `lay` degrees anticlockwise from the rows."""
    cos, sin = np.cos(np.radians(lay)), np.sin(np.radians(lay))

    def acf(x: Array, y: Array) -> Array:
        u, v = x * cos - y * dy * sin, x * sin + y * dy * cos
        return np.asarray(SHAPES[shape](np.hypot(u / long, v / short)))

    return surface_with_acf((SIZE, SIZE), acf, int(decay(shape, 0.02) * 2 * long), random)


def along(long: float, short: float, angle: float) -> float:
    """T at an angle, in degrees, to the long axis."""
    return float(1 / np.hypot(np.cos(np.radians(angle)) / long, np.sin(np.radians(angle)) / short))


# A name, the ratio of the axes, the lay, dy/dx, and the masked share.
TEXTURES = (
    ("isotropic", 1, 0, 1.0, 0.0),
    ("2:1 along the rows", 2, 0, 1.0, 0.0),
    ("2:1 across the rows", 2, 90, 1.0, 0.0),
    ("3:1 at 30 degrees", 3, 30, 1.0, 0.0),
    ("2:1 at 120 degrees, dy = 1.5 dx, 20 % masked", 2, 120, 1.5, 0.2),
)


def _areal_case(shape: str, texture: int, degree: int, repeats: int) -> list[str]:
    name, ratio, lay, dy, masked = TEXTURES[texture]
    random = seeded("areal", shape, texture, degree)
    short = 0.04 * SIZE / along(ratio, 1, lay)
    truth = np.array([short * decay(shape, 0.2), 1 / ratio])
    raw, corrected, covered, heights = [], [], [], []
    for _ in range(repeats):
        z = turned(shape, ratio * short, short, lay, dy, random) + 5 * random.randn(SIZE, 1)
        mask = blob_mask(z.shape, 8, masked, random) if masked else None
        areal = areal_of(Analysis([Scan(z, mask, "rows")], 1, Options(degree)), dy)
        raw.append([areal.raw_Sal, areal.raw_Str or np.nan])
        corrected.append([areal.Sal, areal.Str or np.nan])
        spans = np.array([areal.Sal_interval or (np.nan, np.nan), areal.Str_interval])
        covered.append((spans[:, 0] <= truth) & (truth <= spans[:, 1]))
        heights.append([areal.Sq - 1, areal.Sa / np.sqrt(2 / np.pi) - 1])
    errors = np.array(corrected) / truth - 1
    return [
        f"{shape}, {name}",
        str(degree),
        percent(np.nanmean(raw, axis=0) / truth - 1, "+.0f"),
        percent(np.nanmean(errors, axis=0), "+.1f"),
        percent(np.nanstd(errors, axis=0), ".0f"),
        percent(np.mean(covered, axis=0), ".0f"),
        percent(np.mean(heights, axis=0), "+.1f"),
    ]


def areal(context: Context) -> str:
    cases = product(SHAPES, range(len(TEXTURES)), (1, 2))
    rows = context.run(_areal_case, [(*case, context.repeats(50)) for case in cases])
    heading = ["Raw bias", "Corrected bias", "Spread", "Coverage"]
    return "Sal / Str in %, at alpha = 0.04 along the rows, with random row offsets:\n\n" + table(
        ["Surface", "Degree", *heading, "Bias of Sq / Sa"], rows
    )


# The shape, T along and across the columns, the lay, the rows' degree, the masked share, scans.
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
    random, length = seeded("columns", case), along(long, short, 90 - lay)
    raw, corrected, unlevelled = (Tally(1, length) for _ in range(3))
    doubted = 0
    for _ in range(repeats):
        images = [turned(shape, long, short, lay, 1, random) for _ in range(count)]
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
    rows = context.run(_columns_case, [(i, context.repeats(70)) for i in range(len(CROSSINGS))])
    heading = ["Surface", "Rows' degree", "Raw bias", "Corrected bias", "Rows never levelled"]
    return f"sigma / T in % along the columns of {SIZE} px images, at degree 1:\n\n" + table(
        [*heading, "Coverage", "Never levelled", "Called unreliable"], rows
    )
