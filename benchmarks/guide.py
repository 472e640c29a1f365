"""Make the pictures and the figures of docs/guide.md from simulated scans."""

from __future__ import annotations

import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright

from acfcorr.app.batch import compare
from acfcorr.app.command_line.demo import write_experiment
from acfcorr.app.plots.documents import Drawing
from acfcorr.app.plots.graphs import draw_degrees, draw_spectrum
from acfcorr.app.plots.images import draw_heights
from acfcorr.app.plots.style import STYLE
from acfcorr.core.options import Options
from acfcorr.core.simulate import model_surface
from acfcorr.importing.channel import Channel
from acfcorr.measuring.first_look import look_after
from acfcorr.measuring.measure import measure
from acfcorr.measuring.rows import Measurement
from acfcorr.report.answer import answer_text
from acfcorr.report.measurement import wavelengths_of
from pages import DOCS, replace_section
from trials import seeded

SIZE, STEP, SIGMA, T = 384, 5e-6 / 384, 2e-9, 120e-9


def dusty_and_bowed() -> Channel:
    """A film with five grains of dust, as a scanner with a bow sees it."""
    random, x = seeded("guide"), np.linspace(-1, 1, SIZE)
    z = model_surface((SIZE, SIZE), T / STEP, 1.8, random) + 0.03 * random.randn(SIZE, SIZE)
    for _ in range(5):
        across, along = np.exp(-(((x - random.uniform(-0.8, 0.8, (2, 1))) / 0.025) ** 2))
        z += random.uniform(15, 30) * np.outer(across, along)
    z += 4 * x**2 + 8 * x + random.randn(SIZE, 1)
    return Channel(SIGMA * z, STEP, STEP, "m", "m", "Height")


def save(name: str, *drawings: Drawing) -> None:
    """Save two drawings side by side in docs/images."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(8.4, 3.2), layout="constrained")
        for axes, draw in zip(figure.subplots(1, 2), drawings, strict=True):
            draw(axes)
        figure.savefig(DOCS / "images" / name, dpi=90)


def report_opening(row: Measurement, channel: Channel) -> str:
    """The start of a row's report, up to the end of its table, as a Markdown code block."""
    text = answer_text(look_after(row, channel), row)
    return "```text\n" + "\n\n".join(text.split("\n\n")[:2]).split("\n", 1)[1] + "\n```"


def sentence(row: Measurement) -> str:
    """The guide's example of how to state a row's result in a paper, as a Markdown quotation."""
    result, band = row.roughness, row.band
    assert band and result.sigma_interval and result.T_interval
    sigma = "{:.2f} nm (95 % interval {:.2f} to {:.2f})".format(
        *np.multiply([result.sigma, *result.sigma_interval], 1e9)
    )
    length = "{:.0f} nm ({:.0f} to {:.0f})".format(
        *np.multiply([result.T, *result.T_interval], 1e9)
    )
    return (
        f"> Lines of 5 µm ({SIZE} points) were levelled to degree {result.degree}, without dust on "
        f"{100 * result.outlier_share:.1f} % of the area.\n> Corrected for the levelling with "
        f"acfcorr, the rms roughness is {sigma} and the\n> correlation length {length}. For "
        f"wavelengths {wavelengths_of(row)} (ISO 16610-21), the rms roughness is\n"
        f"> {band.sigma * 1e9:.2f} nm."
    )


def _photograph(page: Path) -> None:
    """Save the top of a report in docs/images."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1020, "height": 888})
        tab.goto(page.as_uri())
        tab.screenshot(path=DOCS / "images" / "report.png")


def experiment() -> None:
    """Go through the guide's second part, and put what it prints and draws into the docs."""
    with tempfile.TemporaryDirectory() as name:
        os.chdir(name)
        write_experiment("films")
        replace_section(DOCS / "guide.md", "summary", f"```text\n{compare('films')}\n```")
        sheet = Path("films/roughness/samples.csv")
        sheet.write_bytes(sheet.read_bytes().replace(b"Number (nm)", b"Thickness (nm)"))
        compare("films")
        shutil.copy("films/roughness/figures/sigma.png", DOCS / "images" / "guide-films.png")
        _photograph(Path("films/roughness/report.html").absolute())
        os.chdir(DOCS)


def main() -> None:
    experiment()
    channel = dusty_and_bowed()
    first = measure("scan.gwy", channel, Options())
    second = measure(
        "scan.gwy", channel, Options(**first.roughness.advice, band="auto", spectrum=True)
    )
    assert first.roughness.advice == {"degree": 2, "outliers": "exclude"} and second.spectrum
    heights = [partial(draw_heights, row=row, channel=channel) for row in (first, second)]
    save("guide-first.png", heights[0], partial(draw_degrees, row=second, channels=[channel]))
    save("guide-band.png", heights[1], partial(draw_spectrum, row=second, spectrum=second.spectrum))
    for name, text in (
        ("first", report_opening(first, channel)),
        ("second", report_opening(second, channel)),
    ):
        replace_section(DOCS / "guide.md", name, text)
    replace_section(DOCS / "guide.md", "sentence", sentence(second))


if __name__ == "__main__":
    main()
