"""Roughness in a band, and the advice: simulated, and on real scans. Each returns Markdown."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import acfcorr
from acfcorr.core.levelling import levelled_image
from acfcorr.core.simulate import surface_with_acf
from artefact_studies import SHARED, dust, real_scan
from surfaces import Array, Random, blob_mask, matern
from trials import Context, pair, percent, seeded, table

SIZE = 256
SHAPES: dict[str, Callable[[Array], Array]] = {
    "Gaussian, T 8 px": lambda r: np.exp(-((r / 8) ** 2)),
    "exponential, T 8 px": lambda r: np.exp(-r / 8),
    "self-affine, T 60 px": lambda r: matern(0.7)(r / 45),
}
# A name, the two cut-offs in pixels, and the steps of the scans.
CONDITIONS: tuple[tuple[str, float, float | None, tuple[int, ...]], ...] = (
    ("plain", 50, None, (1,)),
    ("two cut-offs", 50, 8, (1,)),
    ("lines of 1.7 cut-offs", 150, None, (1,)),
    ("20 % masked", 50, None, (1,)),
    ("dust, excluded", 50, None, (1,)),
    ("columns of rows levelled to degree 2", 50, None, (1,)),
    ("one profile of 40 cut-offs", 50, None, (1,)),
    ("three scans of two steps", 80, 12, (1, 1, 2)),
)


def _truth(shape: str, longest: float, shortest: float | None) -> Array:
    """sigma, T and the slope, from the true spectrum and the transmission of ISO 16610-21."""
    lags, f = np.arange(8192), np.fft.rfftfreq(8192)
    kept = (1 - 0.5 ** ((longest * f) ** 2)) * 0.5 ** (((shortest or 0) * f) ** 2)
    acf = np.fft.irfft(np.fft.rfft(SHAPES[shape](np.minimum(lags, 8192 - lags))) * kept**2)
    end = int(np.argmax(acf < acf[0] / np.e)) + 1
    length = np.interp(-acf[0] / np.e, -acf[:end], lags[:end])
    return np.array([acf[0] ** 0.5, length, (2 * (acf[0] - acf[1])) ** 0.5])


def _scan(shape: str, name: str, step: int, random: Random) -> Array:
    size = (1, 2000) if "profile" in name else (SIZE, SIZE)
    margin = (250 if "affine" in shape else 64) // step
    z = surface_with_acf(size, lambda x, y: SHAPES[shape](step * np.hypot(x, y)), margin, random)
    x = np.linspace(-1, 1, size[1])
    z = z + 20 * x**2 + random.normal(5, 1, (len(z), 1)) * x + random.randn(len(z), 1)
    if "columns" in name:
        z = levelled_image(z, None, 2, "rows")
    if "masked" in name:
        z[blob_mask(size, 8, 0.2, random)] = np.nan
    return dust(z, random) if "dust" in name else z


def _band_case(shape: str, condition: int, repeats: int) -> list[str]:
    name, longest, shortest, steps = CONDITIONS[condition]
    random, found, warned = seeded("band", shape, name), [], 0
    options: dict[str, Any] = {"outliers": "exclude"} if "dust" in name else {}
    options |= {"direction": "columns"} if "columns" in name else {}
    for _ in range(repeats):
        scans = [_scan(shape, name, step, random) for step in steps]
        b = acfcorr.estimate_band(scans, steps, longest, shortest, **options)
        found.append(
            [[getattr(b, q), *getattr(b, q + "_interval")] for q in ("sigma", "T", "slope")]
        )
        warned += "sigma" not in b.trusted
    values, low, high = (np.array(found) / _truth(shape, longest, shortest)[:, None]).T
    error = np.sqrt(np.mean((values - 1) ** 2, axis=1))
    return [
        shape,
        name,
        percent(values.mean(axis=1) - 1, "+.1f"),
        percent(np.mean((low < 1) & (high > 1), axis=1), ".0f"),
        pair(np.mean(high - low, axis=1) / 3.92 / error, ".1f"),
        f"{100 * warned / repeats:.0f}",
    ]


def band(context: Context) -> str:
    """Roughness in a band

    120 trials a row, on 256 x 256 px with the default degree. Each line has an offset, a tilt and a
    bow of 20 times the whole sigma. The cut-off is 50 px, unless the condition needs another. Three
    numbers are sigma / T / slope, against the true spectrum times the filter's transmission.
    """
    cases = [(shape, i, context.repeats(120)) for shape in SHAPES for i in range(len(CONDITIONS))]
    heading = ["Surface", "Condition", "Bias, %", "Coverage, %", "Width", "sigma in doubt, %"]
    return table(heading, context.run(_band_case, cases))


def _agreement(z: Array) -> Array:
    """[comparison, (sigma, T)]: the relative differences."""
    z, n = np.where(acfcorr.find_outliers(z), np.nan, z), z.shape[1]

    def values(scans: list[Array], longest: float, degree: int = 1) -> Array:
        found = acfcorr.estimate_band(scans, [1] * len(scans), longest, degree=degree)
        return np.array([found.sigma, found.T])

    low, high = (acfcorr.estimate(z, 1, degree) for degree in (1, 3))
    ratios = [np.divide([high.sigma, high.T], [low.sigma, low.T])]
    ratios.append(values([z], n / 5, 3) / values([z], n / 5))
    ratios += [values(np.array_split(z, 3, 1), cut) / values([z], cut) for cut in (n / 15, n / 5)]
    return np.abs(np.array(ratios) - 1)


def _one_round(path: Path) -> tuple[Array, list[bool]]:
    z = real_scan(path)
    first = acfcorr.estimate(z, 1)
    options: dict[str, Any] = first.advice
    longest = options.pop("band", None)
    second = acfcorr.estimate(z, 1, **options)
    in_band = bool(longest) and "sigma" in acfcorr.estimate_band(z, 1, longest, **options).trusted
    whole, more = "sigma" in second.trusted, bool(set(second.advice) - {"band"})
    return _agreement(z), ["sigma" in first.trusted, whole, whole or in_band, more]


def advice(context: Context) -> str:
    """The band and the advice on real scans

    These are the .gsf files of `../shared/rough`, `../shared/corpus` and `../shared/series`. The
    comparisons leave out the outliers, and strips are pooled. Strips of only 1.7 cut-offs keep half
    as much of the area as the whole lines do, so they also differ by chance.
    """
    patterns = ("rough/*.gsf", "corpus/*.gsf", "series/*/*.gsf")
    paths = [path for pattern in patterns for path in sorted(SHARED.glob(pattern))]
    differences, outcomes = zip(*context.run(_one_round, [(path,) for path in paths]), strict=True)
    names = (
        "Whole values: degree 3 against 1",
        "Band at a fifth of the line: degree 3 against 1",
        "Strips a third as long against the whole, at a fifth of the strip",
        "The same at a fifth of the whole line",
    )
    rows = zip(
        names, *(map(percent, np.percentile(differences, q, 0)) for q in (50, 90)), strict=True
    )
    stages = (
        "sigma is trusted with the defaults",
        "After one round of advice, the whole sigma is trusted",
        "The whole sigma or the band's is",
        "There is more advice",
    )
    return (
        table(["Comparison", "Median difference, %", "Nine in ten within, %"], rows)
        + "\n\n"
        + table([f"Of {len(paths)} scans", "Scans"], zip(stages, np.sum(outcomes, 0), strict=True))
    )
