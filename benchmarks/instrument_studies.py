"""Studies of the tip, and of trace against retrace."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy import ndimage

import acfcorr
from acfcorr.core.analysis import analyse
from acfcorr.core.options import Options
from acfcorr.core.scan import Scan
from acfcorr.core.simulate import model_surface
from acfcorr.core.spectrum.estimate import spectrum_of
from acfcorr.files.reading import read_channels
from acfcorr.importing.channel import choose_channels
from artefact_studies import SHARED
from spectrum_studies import HURST_SURFACES
from surfaces import MAKERS, Array, Random, matern, radial_truth, with_acf
from trials import Context, Tally, percent, seeded, table

SIGMA, STEP, SIDE, RADII = 5.0, 2.0, 512, (1, 2, 5, 10, 20, 50)
# Each entry is a function (side, random) that makes a surface, and the surface's Hurst exponent, or
# None if it is not self-affine.
TIP_SURFACES: dict[str, tuple[Callable[[int, Random], Array], float | None]] = {
    "Gaussian, T 20 nm": (lambda n, r: model_surface((n, n), 10, 2, r), None),
    "Gaussian, T 40 nm": (lambda n, r: model_surface((n, n), 20, 2, r), None),
    "grains, T 40 nm": (lambda n, r: MAKERS["grains"](n, 20, r), None),
    **{
        f"self-affine, H {h}": (lambda n, r, h=h: HURST_SURFACES["sharp roll-off"](h, r), h)
        for h in (0.3, 0.5, 0.8)
    },
    "aliased, H 0.5": (lambda n, r: with_acf(matern(0.5))(n, 22, r), 0.5),
}
REAL_SCANS = (
    "scans/nanoscope_grains_300nm.di",
    "scans/nanoscope_grains_10um.di",
    "scans/nanoscope_rough_10um.di",
    "scans/asylum_film_2um.ibw",
    "corpus/oxide_film_2um.gsf",
    "rough/brass_grains.gsf",
    "rough/oxide_fine.gsf",
    "rough/oxide_grains.gsf",
    "rough/polymer_islands.gsf",
)


def under_tip(z: Array, radius: float, step: float) -> Array:
    """The heights as a paraboloid tip with the given radius measures them."""
    reach = int(np.sqrt(2 * radius * np.ptp(z)) / step) + 1
    tip = -((step * np.arange(-reach, reach + 1)) ** 2) / (2 * radius)
    along = ndimage.grey_dilation(z, structure=tip[None, :])
    return np.asarray(ndimage.grey_dilation(along, structure=tip[:, None]))


def _misses(span: tuple[float, float] | None, true: float | None) -> bool:
    """Whether an interval misses the true value. False if either is unknown."""
    return bool(span and true and not span[0] <= true <= span[1])


def _tip_case(name: str, repeats: int) -> Array:
    """The means over the repeats, as an array [radius, statistic].

    The statistics are the changes in sigma and in T, whether there is the warning `tip`, whether
    there is a silent miss, whether H is given, and H (counted as 0 where it is not given).
    """
    (make, hurst), random, found = TIP_SURFACES[name], seeded("tip", name), []
    surfaces = [make(SIDE, random) for _ in range(repeats)]
    scale, length = np.mean([radial_truth(z, 200) for z in surfaces], axis=0)
    for z in surfaces:
        z, noise = z * SIGMA / scale, 0.05 * random.standard_normal(z.shape)
        own = acfcorr.estimate(z + noise, STEP)
        for radius in RADII:
            scans = [Scan(under_tip(z, radius, STEP) + noise, None, "rows")]
            analysis = analyse(scans, STEP, Options(tip_radius=radius))
            result, spectrum = analysis.result, spectrum_of(analysis)
            wrong = _misses(result.sigma_interval, SIGMA) or _misses(
                result.T_interval, STEP * length
            )
            wrong = wrong or _misses(spectrum.hurst_interval, hurst)
            warned = "tip" in [warning.code for warning in result.warnings]
            changes = result.sigma / own.sigma - 1, result.T / own.T - 1
            silent = wrong and not result.warnings
            found.append(
                [*changes, warned, silent, spectrum.hurst is not None, spectrum.hurst or 0]
            )
    return np.asarray(np.reshape(found, (repeats, len(RADII), -1)).mean(axis=0))


def _compare_with_surface_topography(name: str) -> list[str]:
    """A table row of a scan's shortest reliable wavelength, by acfcorr and SurfaceTopography."""
    from SurfaceTopography import Topography

    channel = choose_channels(read_channels(SHARED / name), None)[0]
    z, dx, row = 1e9 * channel.z, 1e9 * channel.dx, [name.split("/")[1], f"{1e9 * channel.dx:.3g}"]
    peer = Topography(z.T, (dx * z.shape[1], 1e9 * channel.dy * len(z)))
    for radius in (10, 50):
        ours = acfcorr.estimate(z, dx, 2, tip_radius=radius).tip_wavelength or 0
        theirs = peer.scanning_probe_reliability_cutoff(radius)
        row.append(" / ".join(f"{v:.0f}" if v and v > 2 * dx else "none" for v in (ours, theirs)))
    return row


def tip(context: Context) -> str:
    """The tip

    25 surfaces a row, of 512 x 512 px with a step of 2 nm, sigma = 5 nm and noise of 0.05 nm, are
    dilated with a paraboloid. The change is against the same surface with no tip. A silent miss is
    an interval of sigma, T or H that misses the truth with no warning. The second table has the
    shortest wavelength to trust in real scans, by acfcorr / by SurfaceTopography.
    """
    results, rows = (
        context.run(_tip_case, [(name, context.repeats(25)) for name in TIP_SURFACES]),
        [],
    )
    for name, by_radius in zip(TIP_SURFACES, results, strict=True):
        for radius, (*changes, warned, silent, given, total) in zip(RADII, by_radius, strict=True):
            shares = [f"{100 * share:.0f}" for share in (warned, silent, given)]
            mean = f"{total / given:.2f}" if given else ""
            rows.append([name, radius, percent(np.array(changes), "+.1f"), *shares, mean])
    heading = [
        "Surface",
        "Radius, nm",
        "Change, %",
        "`tip`, %",
        "Silent misses, %",
        "H given, %",
        "H",
    ]
    text = (
        table(heading, rows)
        + f"\n\nSilent misses in all: {100 * np.mean(results, (0, 1))[3]:.1f} %."
    )
    if SHARED.is_dir() and importlib.util.find_spec("SurfaceTopography"):
        heading = ["Scan", "Step, nm", "For a radius of 10 nm", "For 50 nm"]
        text += "\n\n" + table(
            heading, context.run(_compare_with_surface_topography, [(name,) for name in REAL_SCANS])
        )
    return text


SHAPE = (256, 256)
RETRACE_SURFACES: dict[str, Callable[[Random], Array]] = {
    "Gaussian, T 8 px": lambda random: model_surface(SHAPE, 8, 2, random),
    "exponential, T 8 px": lambda random: model_surface(SHAPE, 8, 1, random),
}


def _coloured(length: float, random: Random) -> Array:
    """Noise of variance 1 that is correlated over `length` pixels along the rows."""
    noise = ndimage.gaussian_filter1d(random.standard_normal(SHAPE), length / 2)
    return np.asarray(noise / noise.std())


def _hum(locked: bool, random: Random) -> Array:
    """Mains hum of variance 1, as it appears in the trace and in the retrace.

    If `locked`, the tip's path out and back takes a whole number of periods, so that the hum is the
    same in every row.
    """
    n_rows, n = SHAPE
    periods = random.randint(10, 80) + (0 if locked else random.uniform(0.05, 0.45))
    phase = 2 * np.pi * periods * np.arange(2 * n * n_rows).reshape(n_rows, 2 * n) / (2 * n)
    hum = np.sqrt(2) * np.sin(phase + random.uniform(0, 2 * np.pi))
    return np.array([hum[:, :n], hum[:, : n - 1 : -1]])


# Each function makes the disturbances that are added to the trace and to the retrace. They have the
# same variance as the surface, unless the name says otherwise.
DISTURBANCES: dict[str, Callable[[Random], Array]] = {
    "none": lambda r: np.zeros((2, *SHAPE)),
    "white": lambda r: r.standard_normal((2, *SHAPE)),
    "coloured, a tenth": lambda r: 0.1**0.5 * np.array([_coloured(5, r) for _ in range(2)]),
    "coloured, 3 px": lambda r: np.array([_coloured(3, r) for _ in range(2)]),
    "coloured, 20 px": lambda r: np.array([_coloured(20, r) for _ in range(2)]),
    "hum": lambda r: _hum(False, r),
    "hum in step with the lines": lambda r: _hum(True, r),
    "coloured and hum": lambda r: 0.5**0.5 * (_hum(False, r) + [_coloured(8, r), _coloured(8, r)]),
}


def shifted(z: Array, share: float) -> Array:
    """The image under hysteresis, which moves the middle of each line by `share` of its length."""
    rows, x = np.meshgrid(np.arange(len(z)), np.linspace(0, 1, z.shape[1]), indexing="ij")
    places = (x + 4 * share * x * (1 - x)) * (z.shape[1] - 1)
    return np.asarray(ndimage.map_coordinates(z, [rows, places], mode="nearest"))


def _retrace_case(surface: str, disturbance: str, repeats: int) -> list[str]:
    random, errors, codes, tally = seeded("retrace", surface, disturbance), [], [], Tally(1, 8)
    for _ in range(repeats):
        z, added = RETRACE_SURFACES[surface](random), DISTURBANCES[disturbance](random)
        retrace = (shifted(z, random.uniform(-0.03, 0.03)) + added[1])[:, :: random.choice([1, -1])]
        result, own = acfcorr.estimate(z + added[0], 1, retrace=retrace), acfcorr.estimate(z, 1)
        part = result.repeatable
        assert part and part.sigma and part.T
        errors.append([part.sigma / own.sigma - 1, part.T / own.T - 1, part.share])
        codes.append(["unrepeatable" in [w.code for w in result.warnings], "sigma" in part.trusted])
        tally.add(lambda found: found, part)
    changes, share = np.array(errors)[:, :2], np.mean(errors, axis=0)[2]
    within = np.mean(np.abs(changes[:, 0]) < 0.05)
    cells = [f"{share:.2f}", percent(changes.mean(axis=0), "+.1f"), percent(changes.std(axis=0))]
    shares = [f"{100 * value:.0f}" for value in (within, *np.mean(codes, axis=0))]
    return [*cells, shares[0], percent(tally.coverage(), ".0f"), *shares[1:]]


def retrace(context: Context) -> str:
    """Trace against retrace

    40 surfaces of 256 x 256 px a row. Each direction has its own disturbance, with the variance of
    the surface. The retrace is shifted by up to 3 % of the line, and mirrored in half of the cases.
    The repeatable values are compared with those of the same surface undisturbed, and their
    intervals with the truth.
    """
    cases = list(product(RETRACE_SURFACES, DISTURBANCES))
    results = context.run(_retrace_case, [(*case, context.repeats(40)) for case in cases])
    heading = ["Surface", "Disturbance", "Share", "Bias, %", "Spread, %", "sigma within 5 %, %"]
    heading += ["Coverage, %", "`unrepeatable`, %", "sigma trusted, %"]
    return table(heading, [[*case, *row] for case, row in zip(cases, results, strict=True)])
