"""Samples: how files are grouped, what they share, and how they are compared."""

import csv
from pathlib import Path

import numpy as np
import pytest

from acfcorr import estimate_pooled
from acfcorr.app.batch import measure_files
from helpers import DX, run, run_json, write_gwy
from reference import close_to, surface

THICKNESSES, X = (2, 10, 40), np.linspace(-1, 1, 200)


def heights(thickness, place):
    length = 3.5 * thickness**0.2
    return 1e-9 * thickness**0.4 * surface((100, 200), length, across=2.0, seed=thickness + place)


@pytest.fixture(autouse=True)
def series(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for thickness in THICKNESSES:
        Path(f"films/{thickness}nm").mkdir(parents=True)
        for place in range(2):
            write_gwy(f"films/{thickness}nm/t{thickness}_{place}.gwy", heights(thickness, place))


def pooled(rows):
    return [row for row in rows if row["pooled"]]


def test_samples_end_in_their_pool_and_the_series_in_its_trend(capsys):
    flags = (
        "--group folder --trend --method inversion --band auto --jobs 1 --csv t.csv --plot p.svg"
    )
    *rows, trend = run_json(capsys, "measure", "films", *flags.split())
    names = [f"{thickness}nm" for thickness in THICKNESSES]
    assert [(r["group"], r["pooled"]) for r in rows] == [
        (n, i > 1) for n in names for i in range(3)
    ]
    first = rows[2]
    for thickness, row in zip(THICKNESSES, pooled(rows), strict=True):
        own = estimate_pooled([heights(thickness, i) for i in range(2)], DX, method="inversion")
        assert row["T"] == close_to(own.T) and row["T_scatter"] == close_to(own.T_scatter)
        assert (row["n_scans"], row["group_number"], row["reference"]) == (2, thickness, "2nm")
        bands = [
            [r["band_sigma"] for r in rows if r["group"] == own["group"]][:2]
            for own in (row, first)
        ]
        assert row["band_sigma_ratio"] == pytest.approx(
            np.sqrt(np.prod(bands[0]) / np.prod(bands[1])), rel=0.01
        )
        low, high = row["sigma_ratio_interval"]
        assert low <= (thickness / 2) ** 0.4 <= high
    assert "sigma is higher" in rows[-1]["comparison"] and first["comparison"] == ""
    for name, truth in (("sigma", 0.4), ("T", 0.2)):
        low, high = trend[f"{name}_exponent_interval"]
        assert low < truth < high and trend[f"raw_{name}_exponent"] < trend[f"{name}_exponent"]
    *lines, last = csv.DictReader(Path("t.csv").read_text("utf-8-sig").splitlines())
    assert float(last["T_exponent_low"]) == trend["T_exponent_interval"][0] and not last["error"]
    assert (lines[-1]["group"], float(lines[-1]["T_ratio"])) == ("40nm", rows[-1]["T_ratio"])
    assert "Exponent 0." in Path("p.svg").read_text("utf-8")


def test_a_pattern_and_a_reference(capsys):
    write_gwy("films/odd.gwy")
    Path("films/2nm/t2_9.gwy").write_text("broken")
    Path("films/40nm/t40_1.gwy").unlink()
    flags = "--recursive", "--group", r"^(t\d+)_", "--reference", "t10", "--jobs=1"
    rows = run_json(capsys, "measure", "films", *flags, status=1)
    assert [row["group"] for row in rows] == ["t2"] * 4 + ["t10"] * 3 + ["t40"] * 2 + [None]
    assert "error" in rows[2] and rows[3]["n_scans"] == 2 and "matches no" in rows[-1]["notes"][0]
    assert [row["sigma_ratio"] > 1 for row in pooled(rows)] == [False, False, True]
    assert ["other places" in str(row["notes"]) for row in pooled(rows)] == [False, False, True]
    table = run(capsys, "measure", "films", *flags)[1].split("\n\n")[-2].splitlines()
    assert table[1].startswith("t2 ") and table[2].endswith("reference") and "(0." in table[1]


def test_what_is_left_to_auto_is_chosen_once():
    for place in range(2):
        rough = 4e-9 * surface((100, 300), 8.0, 1.0, 2.0, place)
        write_gwy(f"films/40nm/t40_{place}.gwy", rough + 3e-8 * np.linspace(-1, 1, 300) ** 2)
    alone = [row.result for row in measure_files("films", recursive=True, degree="auto")]
    assert len({r.degree for r in alone}) > 1 and len({(r.method, r.model) for r in alone}) > 1
    rows = measure_files("films", group="folder", degree="auto", band="auto")
    chosen = {(r.result.degree, r.result.method, r.band.longest, r.options.degree) for r in rows}
    assert chosen == {(2, "inversion", 1e-6, "auto")}
    assert all(row.members == rows[i - 2 : i] for i, row in enumerate(rows) if row.pooled)


@pytest.mark.parametrize(
    "flags, message",
    [
        ("--trend", "needs samples"),
        ("--group folder --reference 3nm", "the samples are: 2nm, 10nm, 40nm"),
        ("--group *.gwy", "regular expression"),
        ("--group nothing", "no file's name matches"),
        ("--group folder --channel all", "one channel"),
    ],
)
def test_wrong_usage(capsys, flags, message):
    status, out, err = run(capsys, "measure", "films", "--recursive", *flags.split())
    assert (status, out) == (2, "") and message in err


def test_too_few_numbers_for_a_trend_lose_no_result(capsys):
    files = "films/2nm", "films/10nm"
    *rows, last = run_json(capsys, "measure", *files, "--group=folder", "--trend", status=1)
    assert len(pooled(rows)) == 2 and "needs 3 samples" in last["error"]
