"""The band, the verdict and the next step on the command line and in its files."""

import csv
import re
from pathlib import Path

import gwyfile
import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import estimate, estimate_band
from acfcorr.app.batch import measure_files
from acfcorr.report.curves import spectrum_graph
from helpers import DX, SCANS, Z, run, run_json, write_gwy
from reference import close_to, surface, write_gsf

X = np.linspace(-1, 1, Z.shape[1])
ROUGH = SCANS.with_name("rough")
WAVY = Z + 3e-8 * surface(Z.shape, 70.0, across=12.0, seed=5)


@pytest.fixture(autouse=True)
def scans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dusty = Z.copy()
    dusty[40:46, 100:106] += 2e-7
    for name, z in {"sound": Z, "dusty": dusty, "bowed": Z + 2e-8 * X**2, "wavy": WAVY}.items():
        write_gwy(Path(name + ".gwy"), z)


def advised_flags(out):
    return re.search(r"(?:Add:\n +|for all of these: add )(--.*)", out)[1].split()


@pytest.mark.parametrize(
    "text, ends", [("1um", (1e-6, None)), ("0.2µm:1000 nm", (1e-6, 2e-7)), ("50px", (1e-6, None))]
)
def test_the_band_in_every_output(capsys, text, ends):
    outputs = "--csv=t.csv", "--gwy=g.gwy", "--plot=p.svg", "--spectrum"
    (row,) = run_json(capsys, "measure", "sound.gwy", "--band", text, *outputs)
    band = estimate_band(Z, DX, *ends)
    for name in "longest shortest sigma T slope sigma_interval T_interval slope_interval".split():
        assert_allclose(row["band_" + name] or 0, getattr(band, name) or 0, 1e-6)
    assert (row["trusted"], row["advice"]) == (["sigma", "T", "band_sigma", "band_T"], {})
    (line,) = csv.DictReader(Path("t.csv").read_text("utf-8-sig").splitlines())
    assert float(line["band_T_low"]) == row["band_T_interval"][0]
    assert line["trusted"] == "sigma T band_sigma band_T"
    meta = gwyfile.load("g.gwy")["/0/meta"]
    assert meta["Roughness: Band sigma"] == f"{band.sigma * 1e9:#.4g} nm"
    assert "1 µm" in meta["Roughness: Band"] and "can be published" in meta["Roughness: Verdict"]
    assert "Band cut-off, 1 µm" in Path("p.svg").read_text(encoding="utf-8")


def test_the_cut_offs_are_marked_on_the_spectrum():
    (row,) = measure_files("sound.gwy", band=(2e-7, 1e-6), spectrum=True)
    marks = [curve.x[0] for curve in spectrum_graph(row, row.spectrum).curves[-2:]]
    assert marks == pytest.approx([2 * np.pi / 1e-6, 2 * np.pi / 2e-7])


def test_a_band_that_is_too_long_becomes_a_note_with_the_longest_that_is_not(capsys):
    (row,) = run_json(capsys, "measure", "sound.gwy", "--band=5um")
    assert row["notes"][0].endswith("between 100 nm and 3.467 µm.") and "band_sigma" not in row
    assert run_json(capsys, "measure", "sound.gwy", "--band=3.467um")[0]["band_sigma"] > 0


@pytest.mark.parametrize("text", ["2um:80nm", "2 parsecs", "0", "3px:2um", "1um:2um:3um", ":"])
def test_a_band_that_makes_no_sense_is_wrong_usage(capsys, text):
    status, out, err = run(capsys, "measure", "sound.gwy", "--band", text)
    assert (status, out) == (2, "") and "Traceback" not in err


def test_auto_is_one_length_for_a_batch_and_its_pool(capsys):
    write_gwy(Path("short.gwy"), Z[:, :110])
    rows = run_json(capsys, "measure", "sound.gwy", "short.gwy", "--band=auto", "--pool")
    assert [row["band_longest"] for row in rows] == [5e-7] * 3
    assert rows[0]["band_sigma"] == close_to(estimate_band(Z, DX, 5e-7).sigma)


def test_a_file_that_cannot_hold_the_batchs_band_keeps_its_whole_values():
    write_gsf("coarse.gsf", Z, dx=100 * DX)
    sound, _, coarse = measure_files(["sound.gwy", "dusty.gwy", "coarse.gsf"], band="auto")
    assert sound.band.longest == 1e-6 and coarse.band is None and coarse.result.sigma > 0
    assert "cannot hold a band up to 1 µm" in coarse.notes[0]


@pytest.mark.parametrize("files", [["dusty"], ["wavy"], ["sound", "dusty", "bowed", "wavy"]])
def test_the_flags_that_are_printed_are_enough(capsys, files):
    files = [name + ".gwy" for name in files]
    out = run(capsys, "measure", *files)[1]
    assert "(?)" in out
    for row in run_json(capsys, "measure", *files, *advised_flags(out)):
        assert {"sigma", "band_sigma"} & set(row["trusted"]) and row["advice"] == {}


def test_the_report_opens_with_the_verdict_and_says_what_needs_a_new_scan(capsys):
    write_gwy(Path("coarse.gwy"), Z[:, ::4])
    lines = run(capsys, "measure", "coarse.gwy")[1].splitlines()
    assert lines[1] == "Verdict    sigma can be published; T is in doubt."
    assert lines[2] == "Next step  T needs a new scan, with a finer step."
    assert [line.split()[0] for line in lines if "(?)" in line] == ["T"]


@pytest.mark.skipif(not ROUGH.is_dir(), reason="../shared/rough is absent")
def test_one_round_gives_most_real_scans_a_trusted_sigma():
    first = measure_files(ROUGH / "*.gsf")
    second = [measure_files(row.file, **row.result.advice)[0] for row in first]
    assert np.mean([bool({"sigma", "band_sigma"} & set(row.trusted())) for row in second]) >= 0.85


def test_the_report_of_one_scan_opens_with_the_advised_result(capsys, tmp_path):
    z = Z + 2e-8 * np.linspace(-1, 1, Z.shape[1]) ** 2
    z[40:46, 100:106] += 2e-7
    file = write_gwy(tmp_path / "dusty.gwy", z)
    advised, kept, asked = (
        estimate(z, DX, *a, **k) for a, k in (([2], {"outliers": "exclude"}), ([2], {}), ([], {}))
    )
    status, out, _ = run(capsys, "measure", file)
    first, rest = (" ".join(part.split()) for part in out.split("The values as asked"))
    assert status == 0 and "Result At degree 2, and without dust" in first and "(?)" not in first
    assert f"{advised.sigma * 1e9:#.4g} nm" in first and f"{asked.sigma * 1e9:#.4g} nm (?)" in rest
    for flags in [], ["--follow-advice"], ["--degree=2", "--outliers=exclude"]:
        out = run(capsys, "measure", file, *flags)[1]
        assert f"With the outliers, sigma is {kept.sigma * 1e9:#.4g} nm" in out
        assert ("as asked" in out) == (not flags)
    assert run_json(capsys, "measure", file)[0]["sigma"] == close_to(asked.sigma)
    plain = run(capsys, "measure", file, write_gwy(tmp_path / "clean.gwy"), "--jobs=1")[1]
    assert plain.endswith("add --follow-advice\n")
