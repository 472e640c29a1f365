"""The faults of real scans: simulated on known surfaces, and met in the tile test."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage

import acfcorr
from acfcorr.core.simulate import model_surface
from acfcorr.files.reading import read_channels
from acfcorr.importing.channel import choose_channels
from surfaces import Array, Random
from trials import EXPONENTS, Context, Tally, percent, seeded, table

SIZE, T = 256, 8.0
SHARED = Path(__file__).resolve().parents[2] / "shared"
# Sound scans of 35 T a row or more, each with the degree at which it settles.
SOUND_SCANS = {
    "scans/nanoscope_grains_10um.di": 1,
    "corpus/oxide_film_2um.gsf": 1,
    "corpus/oxide_film_5um.gsf": 1,
    "corpus/optical_long_tail.opd": 1,
    "corpus/polymer_bowed.gsf": 2,
}
OPTIONS: dict[str, dict[str, Any]] = {
    "defaults": {},
    "automatic degree, outliers excluded": {"degree": "auto", "outliers": "exclude"},
}
Fault = Callable[[Array, Random], Array]


def dust(z: Array, random: Random) -> Array:
    """Add 1 to 8 grains or pits, 4 to 30 sigma high and 2 to 6 px in radius."""
    rows, columns = np.indices(z.shape)
    sign = random.choice([1, 1, -1])
    for _ in range(random.randint(1, 9)):
        distance = np.hypot(rows - random.uniform(0, SIZE), columns - random.uniform(0, SIZE))
        height = sign * np.exp(random.uniform(np.log(4), np.log(30)))
        z = z + height * np.exp(-((distance / random.uniform(2, 6)) ** 2))
    return z


def spikes(z: Array, random: Random) -> Array:
    """Raise single points by 3 to 30 sigma, on 0.02 to 0.5 % of the area."""
    hit = random.uniform(size=z.shape) < random.uniform(0.0002, 0.005)
    return z + hit * random.uniform(6, 20) * random.uniform(0.5, 1.5, z.shape)


def scars(z: Array, random: Random) -> Array:
    """Shift 5 to 25 stretches of one or two rows, 15 to 100 px long, by 2 to 8 sigma."""
    z = z.copy()
    for _ in range(random.randint(5, 26)):
        row, start = random.randint(SIZE), random.randint(SIZE - 15)
        offset = random.choice([-1, 1]) * random.uniform(2, 8)
        z[row : row + random.randint(1, 3), start : start + random.randint(15, 101)] += offset
    return z


def noise(z: Array, random: Random) -> Array:
    """Add white noise of 0.1 to 0.7 sigma."""
    return z + random.uniform(0.1, 0.7) * random.standard_normal(z.shape)


def clipping(z: Array, random: Random) -> Array:
    """Tilt the surface, and cut off its highest 0.1 to 20 %."""
    z = z + random.uniform(0, 3) * np.linspace(-1, 1, SIZE)
    return np.minimum(z, np.quantile(z, 1 - 10 ** random.uniform(-3, -0.7)))


def _from_some_row_on(z: Array, changed: Array, random: Random) -> Array:
    row = random.randint(SIZE // 4, 3 * SIZE // 4)
    return np.vstack([z[:row], changed[row:]])


def blunted_tip(z: Array, random: Random) -> Array:
    """Blur the image by 0.3 to 1 T, from a random row on."""
    return _from_some_row_on(z, ndimage.gaussian_filter(z, T * random.uniform(0.3, 1)), random)


def changed_contrast(z: Array, random: Random) -> Array:
    """Make the heights 1.3 to 2 times larger or smaller, from a random row on."""
    return _from_some_row_on(z, z * random.uniform(1.3, 2) ** random.choice([-1, 1]), random)


FAULTS: dict[str, Fault] = {
    "none": lambda z, _: z,
    **{
        fault.__name__.replace("_", " "): fault
        for fault in (dust, spikes, scars, noise, clipping, blunted_tip, changed_contrast)
    },
    "dust, scars and noise": lambda z, random: noise(scars(dust(z, random), random), random),
}


def _artefact_case(name: str, model: str, repeats: int) -> tuple[Tally, Tally]:
    """Two tallies for surfaces with a fault: with the outliers kept, and with them excluded."""
    random, kept, excluded = seeded("artefact", name, model), Tally(1, T), Tally(1, T)
    for _ in range(repeats):
        z = FAULTS[name](model_surface((SIZE, SIZE), T, EXPONENTS[model], random), random)
        kept.add(acfcorr.estimate, z, 1)
        excluded.add(acfcorr.estimate, z, 1, outliers="exclude")
    return kept, excluded


def _porous_case(share: float, repeats: int) -> Array:
    """The change in sigma and T from excluding outliers, where pores are the surface."""
    random, changes = seeded("pores", share), []
    for _ in range(repeats):
        field, z = (model_surface((SIZE, SIZE), 5, 2, random) for _ in range(2))
        z -= 20 * ndimage.gaussian_filter(1.0 * (field > np.quantile(field, 1 - share)), 1)
        kept, excluded = (acfcorr.estimate(z, 1, outliers=how) for how in ("keep", "exclude"))
        changes.append([excluded.sigma / kept.sigma - 1, excluded.T / kept.T - 1])
    return np.asarray(np.mean(changes, axis=0))


def artefacts(context: Context) -> str:
    """Faults of a scan

    Each fault, in a random strength that `benchmarks/artefact_studies.py` states, is put on 100
    surfaces of 256 x 256 px with T = 8 px. The options are the defaults, then `outliers="exclude"`.
    A silent miss is an interval that misses sigma or T with no warning.
    """
    cases = list(product(FAULTS, EXPONENTS))
    results = context.run(_artefact_case, [(*case, context.repeats(100)) for case in cases])
    rows = [
        [
            *case,
            percent(kept.bias(), "+.0f"),
            f"{100 * kept.warned():.0f}",
            kept.commonest_warning(),
            f"{100 * kept.silent_misses():.0f}",
            percent(excluded.bias(), "+.1f"),
            f"{100 * excluded.silent_misses():.0f}",
        ]
        for case, (kept, excluded) in zip(cases, results, strict=True)
    ]
    shares = (0.03, 0.06, 0.1, 0.3)
    changes = context.run(_porous_case, [(share, context.repeats(20)) for share in shares])
    heading = ["Fault", "Surface", "Bias, %", "Warned, %", "Mostly", "Silent misses, %"]
    return (
        table([*heading, "Excluded: bias, %", "Excluded: silent misses, %"], rows)
        + "\n\nSurfaces with many pores, 20 times as deep as the roughness between them:\n\n"
        + table(
            ["Area of the pores, %", "Change by excluding outliers, %"],
            [[f"{100 * s:g}", percent(c, "+.0f")] for s, c in zip(shares, changes, strict=True)],
        )
    )


def _flattened_case(model: str, length: float, degree: int, repeats: int) -> Tally:
    random, tally = seeded("flattening", model, length, degree), Tally(1, length)
    basis = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, SIZE), degree))[0]
    for _ in range(repeats):
        z = model_surface((SIZE, SIZE), length, EXPONENTS[model], random)
        tally.add(acfcorr.estimate, z - basis @ (basis.T @ z @ basis) @ basis.T, 1)
    return tally


def flattening(context: Context) -> str:
    """Polynomials of the whole image

    A polynomial of the same degree along both axes is taken from each of 60 surfaces of 256 x 256
    px, as by Gwyddion's Polynomial Background. There is no log, so the heights alone must show it.
    """
    cases = [
        (*surface, degree)
        for surface in (("gaussian", 12), ("exponential", 12), ("gaussian", 6))
        for degree in (2, 3, 4, 5, 6, 8, 11)
    ]
    tallies = context.run(_flattened_case, [(*case, context.repeats(60)) for case in cases])
    rows = [
        [
            *case,
            percent(tally.bias(), "+.0f"),
            *(f"{100 * tally.warned(code):.0f}" for code in ("filtered", "periodic")),
            f"{100 * tally.silent_misses():.0f}",
        ]
        for case, tally in zip(cases, tallies, strict=True)
    ]
    heading = ["Surface", "T, px", "Degree", "Bias, %", "`filtered`, %", "`periodic`, %"]
    return table([*heading, "Silent misses, %"], rows)


def real_scan(name: str | Path) -> Array:
    """The heights of a file in SHARED, with NaN where it is masked."""
    (channel,) = choose_channels(read_channels(SHARED / name), None)
    return channel.z if channel.mask is None else np.where(channel.mask, np.nan, channel.z)


def _changes(path: Path, options: dict[str, Any]) -> tuple[float, bool, float]:
    """How much a scan's result changes when the scan is flipped or loses three rows.

    Returns the largest relative change in sigma or T from a flip, whether a flip changes the
    warnings, and the larger relative change from dropping the first three rows.
    """
    z = real_scan(path)
    first, *others = (acfcorr.estimate(y, 1, **options) for y in (z, z[::-1], z[:, ::-1], z[3:]))
    changes = [max(abs(r.sigma / first.sigma - 1), abs(r.T / first.T - 1)) for r in others]
    codes = {tuple(warning.code for warning in r.warnings) for r in (first, *others[:2])}
    return max(changes[:2]), len(codes) > 1, changes[2]


def steadiness(context: Context) -> str:
    """Flips and dropped rows on real scans

    Each .gsf file of `../shared/rough` and `../shared/corpus` is flipped both ways, and measured
    without its first three rows. A change is the larger of those in sigma and in T.
    """
    paths = [path for name in ("rough", "corpus") for path in sorted((SHARED / name).glob("*.gsf"))]
    rows = []
    for name, options in OPTIONS.items():
        flips, warnings, drops = np.array(context.run(_changes, [(p, options) for p in paths])).T
        by_flips = f"{100 * flips.max():.2f}", int(warnings.sum())
        rows.append([name, len(paths), *by_flips, f"{100 * drops.max():.1f}", sum(drops > 0.05)])
    flipped = ["Flips: largest change, %", "Scans with other warnings"]
    return table(["Options", "Scans", *flipped, "Dropped: largest change, %", "Over 5 %"], rows)


def _tile_case(name: str) -> Tally:
    z = real_scan(name)
    whole = acfcorr.estimate(z, 1, SOUND_SCANS[name])
    tally = Tally(whole.sigma, whole.T)
    for count in (3, 4):
        for band in np.array_split(z, count):
            for tile in np.array_split(band, count, axis=1):
                tally.add(acfcorr.estimate, tile, 1, SOUND_SCANS[name])
    return tally


def _trusted_statistics(tally: Tally) -> list[str]:
    """The coverage, bias and median interval width of the trusted values, as table cells."""
    doubted = np.where(tally.trusted, 0.0, np.nan)
    low, high = np.moveaxis(np.array(tally.intervals), 2, 0)
    covered, errors = ((low <= 1) & (high >= 1)) + doubted, np.add(tally.values, doubted)
    return [
        percent(np.nanmean(covered, axis=0), ".0f"),
        percent(np.nanmean(errors, axis=0), "+.0f"),
        percent(np.nanmedian(high - low + doubted, axis=0), ".0f"),
    ]


def tiles(context: Context) -> str:
    """The tile test on real scans

    Each scan is cut into 3 x 3 and 4 x 4 tiles, which are measured with the default method. The
    whole scan's values stand for the truth. `../shared` holds the scans, with their credits.
    """
    tallies = context.run(_tile_case, [(name,) for name in SOUND_SCANS])
    names = [*(Path(name).name for name in SOUND_SCANS), "**All**"]
    rows = [
        [
            name,
            len(tally.codes),
            percent(np.mean(tally.trusted, axis=0), ".0f"),
            *_trusted_statistics(tally),
        ]
        for name, tally in zip(names, [*tallies, Tally.joined(tallies)], strict=True)
    ]
    heading = ["Scan", "Tiles", "Trusted, %", "Their coverage, %", "Their bias, %"]
    return table([*heading, "Median width, %"], rows)
