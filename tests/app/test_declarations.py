"""A quantity and an option that are added as docs/contributing.md says reach every output."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from labs import heights, lab, table

import acfcorr
from reference import ROOT, direct_acf

# For each file of the package, a piece of its text and what a contributor makes of that.
EDITS = {
    "core/shape/result.py": [
        ('("Sz", "Pt (Rt)", HEIGHT),', '("Sz", "Pt (Rt)", HEIGHT), ("Shalf", "Phalf", HEIGHT),'),
        ("    is_profile = False", "    is_profile = False\n    Shalf = REQUIRED"),
    ],
    "core/shape/estimate.py": [("Sz=found.extent,", "Sz=found.extent, Shalf=found.extent / 2,")],
    "core/options.py": [
        (
            "    CORRECTION,\n",
            '    CORRECTION,\n    Switch("made_up", False, "Made up", "A test"),\n',
        )
    ],
}


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """A function that runs Python with a copy of the package that has the EDITS."""
    lib = tmp_path_factory.mktemp("lib")
    shutil.copytree(Path(acfcorr.__file__).parent, lib / "acfcorr")
    for name, edits in EDITS.items():
        path = lib / "acfcorr" / name
        for old, new in edits:
            assert path.read_text("utf-8").count(old) == 1
            path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")

    def python(*words):
        environment = {**os.environ, "PYTHONPATH": str(lib)}
        return subprocess.check_output([sys.executable, *words], env=environment, encoding="utf-8")

    return python


def test_they_reach_a_comparison(extended, quick):
    lab({"A": 1, "B": 2}, places=2)
    rows = json.loads(
        extended("-m", "acfcorr", "compare", "lab", "--made-up", "--remember", "--json")
    )
    assert rows[2]["Shalf_mean"] == pytest.approx((rows[0]["Sz"] + rows[1]["Sz"]) / 4)
    assert all(row["made_up"] for row in rows)
    stored = table("lab/roughness/results.csv")[2]
    assert float(stored["Shalf_sd"]) == rows[2]["Shalf_sd"] and stored["made_up"] == "True"
    assert list(stored)[-4:] == ["Shalf", "Shalf_mean", "Shalf_sd", "made_up"]
    assert "Shalf" in Path("lab/roughness/report.html").read_text("utf-8")
    assert "made-up = yes" in Path("lab/roughness/settings.ini").read_text()
    assert "Shalf" in extended("-m", "acfcorr", "measure", "lab/A", "--pool", "--shape", "--full")


def test_the_option_reaches_refit_and_the_cache_of_the_dialogs(extended, quick):
    np.savetxt("acf.txt", np.c_[np.arange(160), direct_acf(1e9 * heights(1, 0), 1, 160)])
    words = "refit", "acf.txt", "--samples=160", "--degree=1", "--made-up", "--json"
    assert json.loads(extended("-m", "acfcorr", *words))[0]["made_up"] is True
    code = """if True:
        from acfcorr.app.window import jobs
        from acfcorr.core.options import Options
        from acfcorr.core.simulate import example_surface
        from acfcorr.importing.channel import Channel
        channel = Channel(example_surface())
        for options in Options(), Options(degree=2), Options(made_up=True):
            jobs.measure_for_window("", channel, options, [], [])
            print(jobs._scan.cache_info().misses)"""
    assert extended("-c", code).split() == ["1", "1", "2"]


def test_mypy_catches_a_misspelt_option(tmp_path):
    pytest.importorskip("mypy")
    code = "from acfcorr.core.options import DEFAULTS\nDEFAULTS.degree\nDEFAULTS.degre\n"
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--config-file=",
        "--follow-imports=silent",
        "-c",
        code,
    ]
    environment = {**os.environ, "MYPYPATH": os.path.join(ROOT, "lib")}
    said = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert '"Options" has no attribute "degre"' in said.stdout and "Found 1 error" in said.stdout
