"""Measure a simulated surface whose roughness is known."""

from __future__ import annotations

import numpy as np

from ...core.options import Options
from ...core.simulate import model_surface
from ...measuring.channel import Channel
from ...measuring.measure import measure
from ...measuring.paths import check_outputs, write_atomically
from ..plots.documents import figure_bytes, results_figure

SIGMA, LENGTH, STEP = 5e-9, 200e-9, 10e-9
ROWS, COLUMNS = 1024, 512
PLOT = "acfcorr-demo.png"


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
    height, length = row.formats()
    print(f"Truth: sigma = {height(SIGMA)}, T = {length(LENGTH)}\n")
    print(row.text())
    write_atomically(PLOT, figure_bytes(results_figure([(row, channel)], 1), "png"))
    print(f"\nWrote {PLOT}")
