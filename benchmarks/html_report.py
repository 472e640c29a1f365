"""Time the HTML report of 100 scans for docs/performance.md."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import gsffile
import numpy as np

from acfcorr.core.simulate import model_surface
from artefact_studies import dust
from pages import DOCS, replace_section
from timing import best_time
from trials import seeded, table

THICKNESSES, SIDE = (10, 20, 50, 100), 256


def _write_series(folder: Path, places: int) -> None:
    random = seeded("report")
    for thickness in THICKNESSES:
        (sample := folder / f"film_{thickness}nm").mkdir(parents=True)
        for place in range(1, places + 1):
            sigma, length = thickness ** np.array([0.3, 0.4]) * np.exp(0.05 * random.randn(2))
            z = dust(model_surface((SIDE, SIDE), 2 * length, 1.7, random), random)
            scale = {"XReal": 5e-6, "YReal": 5e-6, "XYUnits": "m", "ZUnits": "m", "Title": "Height"}
            gsffile.write_gsf(sample / f"place_{place}.gsf", (1e-9 * sigma * z).astype("f"), scale)


def _measure(*arguments: object) -> None:
    command = [sys.executable, "-m", "acfcorr", "measure", "--outliers=exclude"]
    subprocess.run([*command, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the docs")
    write, rows = parser.parse_args().write, []
    with tempfile.TemporaryDirectory() as name:
        many, page = Path(name, "many"), Path(name, "report.html")
        _write_series(many, 25)
        for flags in ("--recursive", "--group folder --trend"):
            bare, full = (
                best_time(partial(_measure, many, *flags.split(), *more)) / 1e3
                for more in ((), ("--html", page))
            )
            figures = bare, full, full / bare, page.stat().st_size / 1e6
            rows.append([f"`{flags}`", *(f"{figure:.1f}" for figure in figures)])
        print(text := table(["100 scans", "Seconds", "With `--html`", "Ratio", "MB"], rows))
        if write:
            replace_section(DOCS / "performance.md", "report", text)


if __name__ == "__main__":
    main()
