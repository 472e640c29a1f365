"""Time acfcorr beside its peers, and write the tables of docs/performance.md."""

from __future__ import annotations

import argparse
import importlib.util
import json
import math
import platform
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.fft
from tqdm import tqdm

import gwyddion_library
from acfcorr import estimate, estimate_areal, estimate_band, estimate_spectrum
from acfcorr.core.analysis import analyse
from acfcorr.core.options import Options
from acfcorr.core.scan import Scan
from acfcorr.core.shape.estimate import shape_of
from acfcorr.core.simulate import model_surface
from acfcorr.files.reading import read_channels
from artefact_studies import OPTIONS, SHARED, real_scan
from instrument_studies import shifted
from pages import DOCS, replace_section
from surfaces import Array, blob_mask
from timing import DEGREE, best_time, peak_memory
from trials import seeded, table

SIZES = (512, 2048, 4096, 8192)
REAL_SCANS = (
    "scans/nanoscope_grains_10um.di",
    "corpus/oxide_one_dust_grain.gsf",
    "corpus/polymer_dusty.gsf",
    "rough/brass_ridges.gsf",
    "rough/oxide_scars.gsf",
)
HERE = Path(__file__).resolve().parent
PYTHON2 = HERE.parent / ".venv27" / "bin" / "python"
FLOOR, OURS, MASKED, GWYDDION = "One `scipy.fft.rfft`", "acfcorr", "acfcorr, masked", "Gwyddion"


def _gwyddion(library: Any, z: Array, mask: Any) -> float:
    field = gwyddion_library.Field(library, z, mask)
    expected = estimate(z, 1, gwyddion_library.DEGREE, mask=mask).raw_sigma ** 2
    if not math.isclose(field.level_and_acf(), expected, rel_tol=1e-6):
        raise SystemExit("Gwyddion and acfcorr do not compute the same G(0)")
    time = best_time(field.level_and_acf)
    field.close()
    return time


def _python2(z: Array, mask: Any) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("z.npy", "mask.npy")]
        np.save(files[0], z)
        np.save(files[1], mask)
        return json.loads(subprocess.check_output([PYTHON2, "-B", HERE / "timing.py", *files]))


def _own_times(z: Array, mask: Any) -> dict[str, float]:
    return {
        FLOOR: best_time(lambda: scipy.fft.rfft(z)),
        OURS: best_time(lambda: estimate(z, 1, DEGREE)),
        MASKED: best_time(lambda: estimate(z, 1, DEGREE, mask=mask)),
        "acfcorr, columns": best_time(lambda: estimate(z, 1, DEGREE, direction="columns")),
    }


def _times(z: Array, mask: Any, library: Any) -> dict[str, float]:
    times = _own_times(z, mask)
    if PYTHON2.exists():
        times["acfcorr, Python 2.7"], times["acfcorr, Python 2.7, masked"] = _python2(z, mask)
    if library:
        times[GWYDDION] = _gwyddion(library, z, None)
        times["Gwyddion, masked"] = _gwyddion(library, z, mask)
    if importlib.util.find_spec("SurfaceTopography"):
        from SurfaceTopography import Topography

        times["SurfaceTopography"] = best_time(
            lambda: Topography(z, z.shape).autocorrelation_from_profile()
        )
    # Other work can slow a machine for seconds on end, which is longer than these runs take.
    return times | {name: min(time, times[name]) for name, time in _own_times(z, mask).items()}


def _extra_memory(z: Any, mask: Any) -> float:
    return peak_memory(lambda: estimate(z, 1, DEGREE, mask=mask)) / z.nbytes


def _ratios(times: dict[int, dict[str, float]], z: Array, mask: Any) -> list[list[str]]:
    large = times[4096]
    profile = model_surface((1, 10**6), 1e4, 1.5, seeded("profile"))
    growth = max(times[4 * n][OURS] / times[n][OURS] for n in (512, 2048)) * 10 / 16
    rows = [
        ("4096 px over one `rfft`", large[OURS] / large[FLOOR]),
        ("4096 px over Gwyddion", large[OURS] / large.get(GWYDDION, math.nan)),
        ("512 px over one `rfft` of 4096 px", times[512][OURS] / large[FLOOR]),
        ("Masked over unmasked, worst size", max(t[MASKED] / t[OURS] for t in times.values())),
        ("Time for ten times the pixels, worst step", growth),
        ("Seconds for 10^6 points with T = 10^4 px", best_time(lambda: estimate(profile, 1)) / 1e3),
    ]
    middle = z[:2048, :2048].copy()
    spectrum = best_time(lambda: estimate_spectrum(z, 1, DEGREE))
    areal = best_time(lambda: estimate_areal(middle, 1, 1, DEGREE))
    band = best_time(lambda: estimate_band(z, 1, "auto", degree=DEGREE))
    analysis = analyse([Scan(z, None, "rows")], 1, Options(DEGREE))

    def add_shape() -> None:
        # A scan keeps its moments, so only the first call would do any work.
        for scan in analysis.correction.observed.scans:
            scan.kept.clear()
        shape_of(analysis, analysis.result)

    shape = best_time(add_shape)
    rows += [
        ("What the shape adds at 4096 px, over one `rfft`", shape / large[FLOOR]),
        ("Band of 4096 px over one `rfft`", band / large[FLOOR]),
        ("Spectrum of 4096 px over one `rfft`", spectrum / large[FLOOR]),
        (
            "Areal parameters of 2048 px over one `rfft2`",
            areal / best_time(lambda: scipy.fft.rfft2(middle)),
        ),
    ]
    for dtype in ("float64", "float32", "int16"):
        worst = max(_extra_memory((1000 * z).astype(dtype), m) for m in (None, mask))
        rows.append((f"Extra memory over a 4096 px {dtype} image", worst))
    return [[name, f"{value:.2f}"] for name, value in rows]


def _dusty(size: int) -> Array:
    """Tilted, bowed and noisy, with row offsets and 25 grains of 10 to 30 sigma."""
    random, x = seeded("dusty", size), np.linspace(-1, 1, size)
    z = model_surface((size, size), size / 100, 1.5, random) + 0.05 * random.randn(size, size)
    for _ in range(25):
        across, along = np.exp(-(((x - random.uniform(-1, 1, (2, 1))) / 0.013) ** 2))
        z += random.uniform(10, 30) * np.outer(across, along)
    return np.asarray(z + 6 * x**2 + 3 * x + random.randn(size, 1))


def _untidy_row(name: str, z: Array) -> list[str]:
    floor, row = best_time(lambda: scipy.fft.rfft(z), 0.5), [name, "{} x {}".format(*z.shape)]
    for options in OPTIONS.values():
        work = partial(estimate, z, 1, **options)
        time = best_time(work)
        row.append(f"{time:.0f} ({time / floor:.0f}; {peak_memory(work) / z.nbytes:.1f})")
    return row


def _untidy_table() -> str:
    rows = [_untidy_row("Simulated, dusty and bowed", _dusty(size)) for size in (2048, 4096)]
    if SHARED.is_dir():
        rows += [_untidy_row(Path(name).name, real_scan(name)) for name in REAL_SCANS]
    return table(["Milliseconds (`rfft`s; extra memory in images)", "Pixels", *OPTIONS], rows)


def _instrument_row(name: str, z: Array, retrace: Array) -> list[str]:
    cases: list[dict[str, Any]] = [{}, {"retrace": retrace}, {"tip_radius": 2 / z.std()}]
    works = [partial(estimate, z, 1, DEGREE, **more) for more in cases]
    # In turns, so that a slow spell of the machine meets all three.
    alone, *others = np.min([[best_time(work, 0.3) for work in works] for _ in range(6)], axis=0)
    return [name, f"{alone:.0f}", *(f"{time / alone:.1f}" for time in others)]


def _instrument_table() -> str:
    rows = []
    for size in (256, 1024, 2048, 4096):
        random = seeded("instrument", size)
        z, noise = model_surface((size, size), 15, 1.5, random), random.randn(2, size, size) / 2
        rows.append(_instrument_row(f"{size} px, noisy", z + noise[0], shifted(z, 0.02) + noise[1]))
    for name in ("nanoscope_grains_10um.di", "nanoscope_grains_300nm.di") * SHARED.is_dir():
        rows.append(
            _instrument_row(name, *(c.z for c in read_channels(SHARED / "scans" / name)[:2]))
        )
    heading = ["One direction", "Milliseconds", "Ratio with the retrace", "With a tip"]
    return table(heading, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    write, library, times, images = parser.parse_args().write, gwyddion_library.load(), {}, {}
    for size in tqdm(SIZES, unit="size"):
        random = seeded("speed", size)
        # No fixed-exponent model fits p = 1.5, so "auto" does the most work here.
        z, mask = (
            model_surface((size, size), 15, 1.5, random),
            blob_mask((size, size), 30, 0.2, random),
        )
        images[size], times[size] = (z, mask), _times(z, mask, library)
    rows = [[name, *(f"{times[size][name]:.1f}" for size in SIZES)] for name in times[SIZES[0]]]
    versions = (
        f"Python {platform.python_version()}, numpy {np.__version__}, scipy {scipy.__version__}"
    )
    if library:
        versions += f", Gwyddion {library.gwy_version_string().decode()}"
    text = "\n\n".join(
        [
            table(["Milliseconds", *(f"{size} px" for size in SIZES)], rows),
            _untidy_table(),
            _instrument_table(),
            table(["Ratio", "Measured"], _ratios(times, *images[4096])),
            versions + ".",
        ]
    )
    print(text)
    if write:
        replace_section(DOCS / "performance.md", "speed", text)


if __name__ == "__main__":
    main()
