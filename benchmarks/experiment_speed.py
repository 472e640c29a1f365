"""Time `acfcorr compare` against numpy.loadtxt, and measure its memory, for docs/performance.md."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from acfcorr.core.simulate import model_surface
from artefact_studies import dust
from pages import DOCS, replace_section
from text_tables import SIDE, xyz_text
from timing import best_time
from trials import seeded, table

PLACES = 10


def write_scans(folder: Path, samples: int) -> list[Path]:
    """Write dusty, bowed and noisy scans as XYZ text, with ten places on each sample."""
    random, paths, x = seeded("experiment"), [], np.linspace(-1, 1, SIDE)
    for number in range(1, samples + 1):
        (sample := folder / f"{10 * number}nm").mkdir(parents=True)
        for place in range(PLACES):
            sigma, length = number ** np.array([0.3, 0.15]) * np.exp(0.08 * random.randn(2))
            z = dust(model_surface((SIDE, SIDE), 5 * length, 1.7, random), random)
            z += 0.05 * random.randn(SIDE, SIDE) + random.randn(SIDE, 1) + 3 * x**2
            paths.append(sample / f"place_{place}.txt")
            paths[-1].write_bytes(xyz_text(sigma * z).encode())
    return paths


def _command(folder: Path) -> list[str]:
    shutil.rmtree(folder / "roughness", ignore_errors=True)
    return [sys.executable, "-m", "acfcorr", "compare", str(folder), "--jobs=2"]


def _compare(folder: Path) -> None:
    subprocess.run(_command(folder), check=True, stdout=subprocess.DEVNULL)


def _peak_megabytes(folder: Path) -> float:
    """The most memory that the command and its workers hold together. Shared pages count once."""
    process, peak = psutil.Popen(_command(folder), stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        try:
            family = [process, *process.children()]
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return peak / 1e6


def _load_all(paths: list[Path]) -> None:
    for path in paths:
        np.loadtxt(path, skiprows=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the docs")
    write, rows = parser.parse_args().write, []
    # An installed package does not compile its source at each start.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for samples in (7, 70):
        with tempfile.TemporaryDirectory() as name:
            paths = write_scans(folder := Path(name), samples)
            loadtxt = best_time(partial(_load_all, paths), 5) / 1e3
            own = best_time(partial(_compare, folder), 30) / 1e3
            times = (f"{figure:.1f}" for figure in (loadtxt, own, own / loadtxt))
            report = (folder / "roughness" / "report.html").stat().st_size / 1e6
            rows.append([len(paths), *times, f"{_peak_megabytes(folder):.0f}", f"{report:.0f}"])
    heading = ["Scans", "`numpy.loadtxt`, s", "`compare`, s", "Ratio"]
    print(text := table([*heading, "Memory, MB", "Report, MB"], rows))
    if write:
        replace_section(DOCS / "performance.md", "experiment", text)


if __name__ == "__main__":
    main()
