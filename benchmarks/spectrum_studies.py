"""Simulations behind the claims on the spectrum and on several sizes. Each returns Markdown."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
import scipy.fft
from scipy.optimize import brentq

from acfcorr.core.analysis import analyse
from acfcorr.core.multiscale.analysis import analyse_sizes
from acfcorr.core.options import Options
from acfcorr.core.scan import Scan
from acfcorr.core.simulate import model_surface, surface_with_acf
from acfcorr.core.spectrum.estimate import spectrum_of
from acfcorr.core.spectrum.result import Spectrum
from surfaces import Array, Random, blob_mask, matern
from trials import Context, Tally, pair, percent, seeded, table

SIDE = 256
Radial = Callable[[Array], Array]
# Radial ACFs. Each falls to 1/e near a lag of s = 1.
SHAPES: dict[str, Radial] = {
    "Gaussian": lambda s: np.exp(-s * s),
    "exponential": lambda s: np.exp(-s),
    "two Gaussian scales": lambda s: (np.exp(-((s / 0.5) ** 2)) + np.exp(-((s / 1.7) ** 2))) / 2,
    "self-affine, H 0.3": lambda s: matern(0.3)(s / 1.4),
}


def _spectrum(z: Array, mask: Any = None, **options: Any) -> tuple[Spectrum, float]:
    """The spectrum, and the variance that its integral should match."""
    analysis = analyse([Scan(z, mask, "rows")], 1.0, Options(**options))
    return spectrum_of(analysis), analysis.result.sigma**2


def _surface(radial: Radial, scale: float, margin: float, side: int, random: Random) -> Array:
    return surface_with_acf(
        (side, side), lambda x, y: radial(np.hypot(x, y) / scale), int(margin * scale), random
    )


def _true_spectrum(acf: Radial, k: Array, n_lags: int) -> Array:
    lags = np.arange(n_lags, dtype=float)
    return np.cos(np.outer(k, lags)) @ (acf(lags) * np.where(lags, 2, 1)) / (2 * np.pi)


def _numbers(values: Sequence[float] | Array) -> str:
    return ", ".join(f"{value:.2f}" for value in values)


def _spectrum_case(shape: str, alpha: float, degree: int, gaps: float, repeats: int) -> list[str]:
    random, length = seeded("spectrum", shape, alpha, degree, gaps), alpha * SIDE
    k = 2 * np.pi * np.arange(8) / SIDE
    true = _true_spectrum(lambda lags: SHAPES[shape](lags / length), k, 4 * SIDE)
    raw, corrected, inside, integrals = [], [], [], []
    for _ in range(repeats):
        z = _surface(SHAPES[shape], length, 12, SIDE, random)
        mask = blob_mask(z.shape, 6, gaps, random) if gaps else None
        s, variance = _spectrum(z, mask, degree=degree, method="inversion")
        raw.append(s.raw[:8] / true)
        corrected.append(s.corrected[:8] / true)
        inside.append((s.low[:8] < true) & (true < s.high[:8]))
        integrals.append(np.diff(s.k) @ (s.corrected[1:] + s.corrected[:-1]) / variance)
    return [
        _numbers(np.mean(raw, axis=0)[:3]),
        _numbers(np.mean(corrected, axis=0)[:4]),
        f"{100 * np.mean(inside):.0f}",
        f"{np.mean(integrals):.3f}",
    ]


def spectrum(context: Context) -> str:
    """The spectrum

    110 surfaces of 256 x 256 px a row. The ratios are means at the lowest frequencies, from k = 0.
    """
    cases = [(shape, 0.04, degree, 0.0) for shape, degree in product(SHAPES, (1, 2))]
    cases += [("exponential", 0.02, 3, 0.0), ("exponential", 0.04, 1, 0.15)]
    results = context.run(_spectrum_case, [(*case, context.repeats(110)) for case in cases])
    heading = ["Surface", "alpha", "Degree", "Masked", "Raw : true", "Corrected : true"]
    heading += ["Band covers, %", "Integral : sigma^2"]
    return table(heading, [[*case, *row] for case, row in zip(cases, results, strict=True)])


def _sharp(hurst: float, random: Random) -> Array:
    """A self-affine surface whose spectrum is flat below k = 0.04, with no sub-pixel detail."""
    q = 2 * np.pi * np.hypot(scipy.fft.fftfreq(640)[:, None], scipy.fft.rfftfreq(640))
    noise = scipy.fft.rfft2(random.standard_normal((640, 640)))
    z = scipy.fft.irfft2(noise * np.maximum(q, 0.04) ** (-1 - hurst))[:512, :512]
    return np.asarray(z / z.std())


HURST_SURFACES: dict[str, Callable[[float, Random], Array]] = {
    "sharp roll-off": _sharp,
    "the same, noise 0.1 sigma": lambda h, r: _sharp(h, r) + 0.1 * r.standard_normal((512, 512)),
    "soft roll-off, aliased": lambda h, r: _surface(matern(h), 25, 8, 512, r),
    "Gaussian, noise 0.05 sigma": lambda h, r: (
        model_surface((512, 512), 12, 2, r) + 0.05 * r.standard_normal((512, 512))
    ),
}


def _hurst_case(name: str, true: float, repeats: int) -> list[str]:
    random = seeded("hurst", name, true)
    spectra = [_spectrum(HURST_SURFACES[name](true, random))[0] for _ in range(repeats)]
    found = np.array([(s.hurst, *s.hurst_interval) for s in spectra if s.hurst_interval])
    given = f"{100 * len(found) / repeats:.0f}"
    if not len(found):
        return [given, "", "", ""]
    values, low, high = found.T
    covers = np.mean((low <= true) & (true <= high))
    mean = f"{values.mean():.2f} +- {values.std():.2f}"
    return [given, mean, f"{np.mean(high - low) / 2:.2f}", f"{100 * covers:.0f}"]


def hurst(context: Context) -> str:
    """The Hurst exponent

    45 surfaces of 512 x 512 px a row, with a known exponent or with none.
    """
    *affine, smooth = HURST_SURFACES
    cases = [*product(affine, (0.3, 0.5, 0.8)), (smooth, np.nan)]
    results = context.run(_hurst_case, [(*case, context.repeats(45)) for case in cases])
    rows = [
        [name, "none" if np.isnan(true) else true, *row]
        for (name, true), row in zip(cases, results, strict=True)
    ]
    return table(["Surface", "True H", "Given, %", "H", "Half-width", "Covers, %"], rows)


# Each case has the shape of the ACF, the fine scale's share of the variance, the step of each scan,
# and the noise of each scan.
SIZES_CASES = (
    ("Gaussian", 0.5, (1, 20), (0, 0)),
    ("Gaussian", 0.8, (1, 20), (0, 0)),
    ("Gaussian", 0.2, (1, 20), (0, 0)),
    ("Gaussian", 0.5, (1, 20), (0.2, 0.3)),
    ("exponential", 0.5, (1, 20), (0, 0)),
    ("Gaussian", 0.5, (1, 5, 20), (0.1, 0.1, 0.1)),
)
FINE, LONG = 4.0, 100.0


def _sizes_case(
    shape: str, share: float, steps: Sequence[int], noises: Sequence[float], repeats: int
) -> list[str]:
    def acf(lags: Array) -> Array:
        return share * SHAPES[shape](lags / FINE) + (1 - share) * SHAPES[shape](lags / LONG)

    def scan(step: int, noise: float) -> Scan:
        z = _surface(lambda s: acf(s * LONG), LONG / step, margin, SIDE, random)
        return Scan(z + noise * random.standard_normal(z.shape), None, "rows")

    random, margin = seeded("sizes", shape, share, steps, noises), 3.5 if shape == "Gaussian" else 7
    length = brentq(lambda lag: acf(np.array(lag)) - np.exp(-1), 0, 5 * LONG)
    joint, coarse, ratios, inside = Tally(1, length), Tally(1, length), [], []
    for _ in range(repeats):
        scans = [scan(step, noise) for step, noise in zip(steps, noises, strict=True)]
        analysis = analyse_sizes(scans, steps, Options())
        joint.add(getattr, analysis, "result")
        coarse.add(getattr, analyse(scans[-1:], steps[-1], Options()), "result")
        s = analysis.spectrum()
        true = _true_spectrum(acf, s.k, int(12 * LONG)) + noises[0] ** 2 / (2 * np.pi)
        used = s.k < 4 / FINE
        ratios.append((s.corrected / true)[used])
        inside.append(((s.low < true) & (true < s.high))[used])
    octaves = np.ceil(np.log2(np.maximum(s.k[used] / s.k[1], 1))).astype(int)
    means = np.bincount(octaves, np.mean(ratios, axis=0)) / np.bincount(octaves)
    return [
        percent(coarse.bias()),
        percent(joint.bias()),
        percent(joint.spread()),
        f"{percent(joint.coverage(), '.0f')} ({pair(joint.width(), '.1f')})",
        f"{100 * joint.warned():.0f}",
        f"{means.min():.2f} to {means.max():.2f}",
        f"{100 * np.mean(inside):.0f}",
    ]


def sizes(context: Context) -> str:
    """Scans of several sizes

    50 sets of 256 x 256 px scans a row, of a surface with two scales 25 times apart. Steps are in
    units of the finest, and each scan has its own white noise.
    """
    results = context.run(_sizes_case, [(*case, context.repeats(50)) for case in SIZES_CASES])
    rows = [
        [shape, share, *(", ".join(map(str, values)) for values in (steps, noises)), *row]
        for (shape, share, steps, noises), row in zip(SIZES_CASES, results, strict=True)
    ]
    heading = ["Scales", "Fine share", "Steps", "Noise", "Bias of the largest alone, %", "Bias, %"]
    heading += ["Spread, %", "Coverage, % (width)", "Warns, %", "Spectrum : true, by octaves"]
    return table([*heading, "Band covers, %"], rows)
