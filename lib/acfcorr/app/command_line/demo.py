"""Simulated scans whose roughness is known: one to measure, or an experiment to compare."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...core.errors import AcfError
from ...core.options import Options
from ...core.simulate import model_surface
from ...files.array_readers import gsf_bytes
from ...importing.channel import Channel
from ...measuring.measure import measure
from ...measuring.paths import check_outputs, write_atomically
from ...report.measurement import formats_of, text_of
from ..plots.documents import figure_bytes, results_figure

SIGMA, LENGTH, STEP = 5e-9, 200e-9, 10e-9
ROWS, COLUMNS = 1024, 512
PLOT = "acfcorr-demo.png"
# The films of the experiment grow with these exponents, from this sigma and T at 10 nm.
SIGMA_EXPONENT, LENGTH_EXPONENT, FIRST_SIGMA, FIRST_LENGTH = 0.4, 0.2, 1e-9, 60e-9


def demo_channel(seed: int) -> Channel:
    """A Gaussian surface whose lines have their own offset and tilt, and a common bow."""
    random = np.random.RandomState(seed % 2**32)
    x = np.linspace(-1, 1, COLUMNS)
    background = random.normal(size=(ROWS, 1)) + random.normal(3, 0.5, (ROWS, 1)) * x + 4 * x**2
    z = SIGMA * (model_surface((ROWS, COLUMNS), LENGTH / STEP, 2, random) + background)
    return Channel(z, STEP, STEP, "m", "m", "Height")


def run_demo(seed: int) -> None:
    """Print the truth beside the raw and corrected values, and plot them."""
    check_outputs([(PLOT, ["png"])], [])
    channel = demo_channel(seed)
    row = measure("Simulated surface", channel, Options(degree=2))
    height, length = formats_of(row)
    print(f"Truth: sigma = {height(SIGMA)}, T = {length(LENGTH)}\n")
    print(text_of(row))
    write_atomically(PLOT, figure_bytes(results_figure([(row, channel)], 1), "png"))
    print(f"\nWrote {PLOT}")


def film_scan(sigma: float, length: float, random: np.random.RandomState) -> Channel:
    """One place on a film, with a scanner's bow and a grain of dust. Places differ by 5 %."""
    x = np.linspace(-1, 1, 256)
    surface = np.exp(0.05 * random.randn()) * model_surface((256, 256), length / STEP, 2, random)
    background = random.normal(size=(256, 1)) + 3 * x + 2 * x**2
    across, down = random.uniform(-0.8, 0.8, 2)
    dust = 15 * np.exp(-((x - across) ** 2 + (x[:, None] - down) ** 2) / 0.04**2)
    return Channel(sigma * (surface + background + dust), STEP, STEP, "m", "m", "Height")


def write_experiment(
    folder: str, seed: int = 1, thicknesses: Sequence[int] = (10, 20, 40, 80), places: int = 3
) -> None:
    """Write scans of films that grow rougher with their thickness in nm, into a new folder."""
    if Path(folder).exists():
        raise AcfError(f"{folder} exists already; name a new folder for the experiment")
    random = np.random.RandomState(seed % 2**32)
    for thickness in thicknesses:
        (own := Path(folder, f"{thickness}nm")).mkdir(parents=True)
        sigma = FIRST_SIGMA * (thickness / 10) ** SIGMA_EXPONENT
        length = FIRST_LENGTH * (thickness / 10) ** LENGTH_EXPONENT
        for place in range(1, places + 1):
            (own / f"place_{place}.gsf").write_bytes(gsf_bytes(film_scan(sigma, length, random)))


def offer_experiment(folder: str, seed: int) -> None:
    """Write the simulated experiment, and say what its truth is and what to do next."""
    write_experiment(folder, seed)
    print(f"Wrote {folder}: four simulated films of 10 to 80 nm, each scanned at three places.")
    print(f"Their sigma grows with the exponent {SIGMA_EXPONENT}, and T with {LENGTH_EXPONENT}.")
    print(f"Now run `acfcorr compare` on the folder {folder}.")
