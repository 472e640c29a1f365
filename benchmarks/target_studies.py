"""Simulations behind the claims on errors, intervals, masks and warnings. Each returns Markdown."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np

import acfcorr
import surfaces
from acfcorr.core.simulate import model_surface
from surfaces import Array, Random
from trials import EXPONENTS, Context, Tally, geometric_mean, observed, pair, percent, seeded, table

T = 12.0
METHODS = ("fit", "inversion", "weighted", "auto")


def _family_case(model: str, alpha: float, degree: int, repeats: int) -> dict[str, Tally]:
    random, size = seeded("family", model, alpha, degree), round(T / alpha)
    tallies = {method: Tally(1, T) for method in METHODS}
    for _ in range(repeats):
        z = model_surface((size, size), T, EXPONENTS[model], random)
        for method, tally in tallies.items():
            tally.add(acfcorr.estimate, z, 1, degree, method, "auto" if method == "auto" else model)
    return tallies


def families(context: Context) -> str:
    """Gaussian and exponential surfaces

    150 square images a row, with T = 12 px. `fit` and `weighted` are given the true model, and
    `auto` is not. At alpha = 0.08 the warning is mostly `short_scan`.
    """
    cases = list(product(EXPONENTS, (0.03, 0.05, 0.08), (0, 2)))
    results = context.run(_family_case, [(*case, context.repeats(150)) for case in cases])
    ratios = {m: [r[m].error() / r["fit"].error() for r in results] for m in METHODS[1:]}
    errors = [
        [*case, percent(result["fit"].error()), *(pair(ratios[m][i]) for m in ratios)]
        for i, (case, result) in enumerate(zip(cases, results, strict=True))
    ]
    errors.append(
        ["**Geometric mean**", "", "", "", *(pair(geometric_mean(r)) for r in ratios.values())]
    )
    intervals = [
        [
            *case,
            *(f"{percent(r[m].coverage(), '.0f')} ({pair(r[m].width(), '.1f')})" for m in METHODS),
            f"{100 * r['auto'].warned():.1f}",
        ]
        for case, r in zip(cases, results, strict=True)
    ]
    names = ["Surface", "alpha", "Degree"]
    return (
        table([*names, "`fit` error, %", *(f"`{m}` : `fit`" for m in ratios)], errors)
        + "\n\nCoverage in %, with the width over the ideal in brackets, on the same surfaces:\n\n"
        + table([*names, *(f"`{m}`" for m in METHODS), "`auto` warns, %"], intervals)
    )


OUTSIDE_CASES = ((0.02, 1), (0.035, 2), (0.05, 0), (0.05, 2), (0.08, 1))


def _outside_case(name: str, size: int, repeats: int) -> list[tuple[Tally, Tally]]:
    sample = surfaces.sample(name, size, T, seeded("outside", name))
    results = []
    for alpha, degree in OUTSIDE_CASES:
        auto, inversion = Tally(sample.sigma, sample.T), Tally(sample.sigma, sample.T)
        side = round(sample.T / alpha)
        for z in sample.scans(side, side)[:repeats]:
            auto.add(acfcorr.estimate, z, 1, degree)
            inversion.add_corrected(observed([z], degree), "inversion")
        results.append((auto, inversion))
    return results


def outside(context: Context) -> str:
    """Shapes outside the models

    Up to 64 scans a case are cut from one large surface of each shape in `benchmarks/surfaces.py`,
    whose radially averaged 2D ACF gives the truth. Errors are geometric means over five cases of
    (alpha, degree): (0.02, 1), (0.035, 2), (0.05, 0), (0.05, 2) and (0.08, 1). The last three
    columns are over the first four. A silent miss is an interval that misses with no warning.
    """
    size = max(1000, round(4800 * min(context.effort, 1) ** 0.5))
    results = context.run(_outside_case, [(n, size, context.repeats(64)) for n in surfaces.MAKERS])
    rows, means = [], []
    for name, cases in zip(surfaces.MAKERS, results, strict=True):
        ratios = [auto.error() / inversion.error() for auto, inversion in cases]
        means.append(geometric_mean(ratios))
        sound = [
            auto
            for (auto, _), (alpha, _) in zip(cases, OUTSIDE_CASES, strict=True)
            if alpha <= 0.05
        ]
        rows.append(
            [
                name,
                percent(geometric_mean([inversion.error() for _, inversion in cases])),
                pair(means[-1]),
                pair(np.max(ratios, axis=0)),
                percent(np.mean([tally.coverage() for tally in sound], axis=0), ".0f"),
                f"{100 * np.mean([tally.warned() for tally in sound]):.0f}",
                f"{100 * np.mean([tally.silent_misses() for tally in sound]):.0f}",
            ]
        )
    rows.append(["**Geometric mean**", "", pair(geometric_mean(means)), "", "", "", ""])
    heading = ["Shape", "`inversion` error, %", "`auto` : `inversion`", "Worst case"]
    return table([*heading, "`auto` coverage, %", "Warned, %", "Silent misses, %"], rows)


def _conditioned(name: str, p: float, random: Random) -> tuple[list[Array], Any]:
    """The scans and masks of one trial under a condition."""

    def surface(rows: int = 300, columns: int = 300, across: float = T) -> Array:
        return model_surface((rows, columns), T, p, random, across)

    if name.startswith("T across"):
        return [surface(across=T * float(name.split()[-2]))], None
    if name.endswith("in blobs"):
        size = T * float(name.split()[0]) / 2
        return [surface()], [surfaces.blob_mask((300, 300), size, 0.2, random)]
    if name == "white noise of 0.3 sigma":
        return [surface() + 0.3 * random.standard_normal((300, 300))], None
    if name == "three scans of different sizes":
        return [surface(200, 240), surface(), surface(150, 500)], None
    if name == "four scans, sigma varying by 15 %":
        return [
            surface() * np.exp(0.15 * random.standard_normal() - 0.15**2) for _ in range(4)
        ], None
    if name == "40 rows":
        return [surface(40)], None
    return [surface(1, round(T * float(name.split()[-2])))], None


CONDITIONS = (
    "T across rows 0.02 T",
    "T across rows 0.3 T",
    "T across rows 3 T",
    "40 rows",
    "one profile of 25 T",
    "one profile of 200 T",
    "white noise of 0.3 sigma",
    "1 T wide, 20 % masked in blobs",
    "6 T wide, 20 % masked in blobs",
    "three scans of different sizes",
    "four scans, sigma varying by 15 %",
)


def _condition_case(name: str, model: str, repeats: int) -> list[Tally]:
    random, tallies = seeded("condition", name, model), [Tally(1, T), Tally(1, T)]
    for _ in range(repeats):
        scans, masks = _conditioned(name, EXPONENTS[model], random)
        tallies[0].add(acfcorr.estimate_pooled, scans, 1, 1, "weighted", model, masks)
        tallies[1].add(acfcorr.estimate_pooled, scans, 1, 1, mask=masks)
    return tallies


def conditions(context: Context) -> str:
    """Anisotropy, profiles, noise, masks and pooling

    100 trials a row, at degree 1 and T = 12 px, on 300 x 300 px unless the condition says so.
    Widths are in brackets.
    """
    cases = list(product(CONDITIONS, EXPONENTS))
    results = context.run(_condition_case, [(*case, context.repeats(100)) for case in cases])
    rows = []
    for case, tallies in zip(cases, results, strict=True):
        row = list(case)
        for tally in tallies:
            row.append(percent(tally.bias(), "+.1f"))
            row.append(f"{percent(tally.coverage(), '.0f')} ({pair(tally.width(), '.1f')})")
        rows.append([*row, f"{100 * tallies[1].warned():.0f}"])
    heading = [f"`{m}` {what}, %" for m in ("weighted", "auto") for what in ("bias", "coverage")]
    return table(["Condition", "Surface", *heading, "`auto` warns, %"], rows)


_X = np.linspace(-1, 1, 300)
# What is added to a Gaussian surface with sigma = 1, and the warning that it should raise.
FAULTS = {
    "bow of 0.5 sigma rms": (0.5 * np.sqrt(5) * (1.5 * _X**2 - 0.5), "background"),
    "waviness of 0.7 sigma rms, 2.5 periods a line": (np.sin(2.5 * np.pi * _X), "background"),
    "a step of 4 sigma": (4.0 * (_X > 0.2), "background"),
    "ripple of 0.7 sigma rms, period 3 T": (np.sin(2 * np.pi * 150 * _X / (3 * T)), "periodic"),
    "ripple of 0.7 sigma rms, period T": (np.sin(2 * np.pi * 150 * _X / T), "periodic"),
}


def _fault_case(name: str, repeats: int) -> tuple[Tally, Tally]:
    random, tallies = seeded("fault", name), (Tally(1, T), Tally(1, T))
    for _ in range(repeats):
        z = model_surface((300, 300), T, 2, random) + FAULTS[name][0]
        tallies[0].add(acfcorr.estimate, z, 1)
        tallies[1].add(acfcorr.estimate, z, 1, "auto")
    return tallies


def faults(context: Context) -> str:
    """Backgrounds and ripples

    60 Gaussian surfaces of 300 x 300 px a row, with T = 12 px. The options are the defaults, then
    `degree="auto"`. The bias is against the surface without what was added,
    so a ripple counts as one.
    """
    results = context.run(_fault_case, [(name, context.repeats(60)) for name in FAULTS])
    rows = [
        [
            name,
            percent(t.bias(), "+.0f"),
            f"`{code}`",
            f"{100 * t.warned(code):.0f}",
            f"{100 * t.warned():.0f}",
            percent(auto.bias(), "+.0f"),
            f"{100 * auto.silent_misses():.0f}",
        ]
        for (name, (_, code)), (t, auto) in zip(FAULTS.items(), results, strict=True)
    ]
    heading = ["Added", "Bias, %", "Code", "That warning, %", "Any warning, %"]
    return table([*heading, "Automatic degree: bias, %", "Its silent misses, %"], rows)
