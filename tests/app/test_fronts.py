"""Outliers, the degree, the log, the spectrum and the areal parameters on the command line."""

import csv
from pathlib import Path
from xml.etree import ElementTree

import gwyfile
import numpy as np
import pytest
from numpy.testing import assert_allclose

import acfcorr
from helpers import DX, DY, SCANS, Z, field, needs_gwyddion, needs_scans, run, run_json, write_gwy
from reference import close_to, levelled, write_gsf

CORPUS = SCANS.parent / "corpus"
ROWS, COLUMNS = np.indices(Z.shape)
DUSTY = Z + 2e-7 * np.exp(-((ROWS - 40) ** 2 + (COLUMNS - 200) ** 2) / 16)


@pytest.fixture(autouse=True)
def scan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_gwy(Path("scan.gwy"))
    write_gwy(Path("dusty.gwy"), DUSTY)


def read_csv(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def svg_text(path):
    return "".join(ElementTree.parse(path).getroot().itertext())


def codes(row):
    return [warning["code"] for warning in row["warnings"]]


def test_kept_outliers_are_shown_in_every_output(capsys):
    outputs = "--csv=t.csv", "--gwy=out.gwy", "--plot=p.svg"
    (row,) = run_json(capsys, "measure", "dusty.gwy", *outputs)
    without = acfcorr.estimate(DUSTY, DX, outliers="exclude")
    assert f"sigma is {without.sigma * 1e9:#.4g} nm" in row["warnings"][0]["message"]
    assert float(read_csv("t.csv")[0]["T_without_outliers"]) == close_to(without.T)
    saved = gwyfile.load("out.gwy")
    assert "/0/mask" not in saved and saved["/1/data/title"].startswith("Outliers found")
    assert (saved["/1/mask"].data == acfcorr.find_outliers(DUSTY)).all()
    assert "Outliers, kept" in svg_text("p.svg") and "Levelling degree" in svg_text("p.svg")
    assert "nm and T is" in " ".join(run(capsys, "measure", "dusty.gwy", "scan.gwy")[1].split())


def test_excluded_outliers_are_left_out_of_the_levelling(capsys):
    (row,) = run_json(capsys, "measure", "dusty.gwy", "--outliers=exclude", "--gwy=out.gwy")
    saved, found = gwyfile.load("out.gwy"), acfcorr.find_outliers(DUSTY)
    assert row["sigma"] == close_to(acfcorr.estimate(Z, DX).sigma, rel=0.02)
    assert (saved["/0/mask"].data == found).all() and row["outliers"] == "exclude"
    assert_allclose(saved["/0/data"].data, levelled(DUSTY, 1, found), atol=1e-17)


def test_the_automatic_degree_in_a_pooled_batch(capsys):
    bowed = Z + 3e-8 * np.linspace(-1, 1, 260) ** 2
    files = write_gwy(Path("a.gwy"), bowed[:75]), write_gwy(Path("b.gwy"), bowed[75:])
    options = "--degree=auto", "--pool", "--csv=t.csv", "--plot=p.svg"
    assert run(capsys, "measure", *files, *options)[1].count("degree 2") == 3
    assert {(row["degree"], row["requested_degree"]) for row in read_csv("t.csv")} == {
        ("2", "auto")
    }
    assert svg_text("p.svg").count("Levelling degree") == 3


@pytest.mark.parametrize(
    "data, cause",
    [
        (field(1e3 * Z), "far above T"),
        (field(Z, dx=2e-11), "far above T"),
        (field(1e9 * Z, dx=1, dy=1), "sigma is"),
        (field(1e-7 * Z), "sigma is"),
    ],
)
def test_a_scale_that_no_surface_has(capsys, data, cause):
    (row,) = run_json(capsys, "measure", write_gwy(Path("odd.gwy"), **{"/0/data": data}))
    assert codes(row) == ["implausible_scale"] and cause in row["warnings"][0]["message"]


@pytest.mark.parametrize("direction, step", [("rows", DX), ("columns", DY)])
def test_the_spectrum_and_the_areal_parameters_in_every_output(capsys, direction, step):
    options = "--spectrum", "--areal", "--direction", direction
    outputs = "--csv=t.csv", "--curves=c.csv", "--gwy=out.gwy", "--plot=p.svg"
    (row,) = run_json(capsys, "measure", "scan.gwy", *options, *outputs)
    spectrum = acfcorr.estimate_spectrum(Z, step, direction=direction)
    areal, (line,) = acfcorr.estimate_areal(Z, DX, DY, direction=direction), read_csv("t.csv")
    # T is 8 DX along x and 4 DY along y.
    assert areal.Sal == close_to(4 * DY * np.log(5) ** 0.5, rel=0.1)
    assert [row["Sal"], float(line["Str_low"])] == close_to([areal.Sal, areal.Str_interval[0]])
    assert (row["hurst"], row["hurst_note"]) == (None, spectrum.hurst_note)

    curves = read_csv("c.csv")
    assert_allclose(
        [float(c["corrected_psdf"]) for c in curves if c["k"]], spectrum.corrected, 1e-6
    )
    (peak,) = [c for c in curves if c["lag_x"] and float(c["lag_x"]) == float(c["lag_y"]) == 0]
    assert float(peak["corrected_areal_acf"]) / areal.Sq**2 == pytest.approx(1)

    saved = gwyfile.load("out.gwy")
    graph, acf = saved["/0/graph/graph/3"], saved["/1/data"]
    assert graph["x_is_logarithmic"] and graph["x_unit"]["unitstr"] == "m^-1"
    assert_allclose(graph["curves"][3]["ydata"][:9], spectrum.corrected[1:10], 1e-6)
    assert acf.data.max() / areal.Sq**2 == pytest.approx(1)
    assert acf.xreal / acf.data.shape[1] / DX == pytest.approx(1)
    report = run(capsys, "measure", "scan.gwy", *options)[1]
    for text in (report, svg_text("p.svg")):
        assert f"{areal.Sal * 1e9:#.4g} nm" in text and "Hurst" in text


def test_a_ripple_in_every_output_and_in_the_spectrum(capsys):
    rippled = Z + 1.5e-8 * np.sin(2 * np.pi * (COLUMNS + ROWS / 2) / 52)
    outputs = "--csv=t.csv", "--curves=c.csv", "--plot=p.svg", "--gwy=out.gwy"
    file = write_gwy(Path("rippled.gwy"), rippled)
    (row,) = run_json(capsys, "measure", file, "--degree=2", "--spectrum", "--areal", *outputs)
    total = np.hypot(acfcorr.estimate(Z, DX).sigma, 1.5e-8 / 2**0.5)
    assert codes(row)[0] == "periodic" and row["sigma"] / total == pytest.approx(1, abs=0.04)
    assert row["ripple"]["period"] / DX == pytest.approx(52, rel=0.02)
    assert float(read_csv("t.csv")[0]["random_T_low"]) == row["ripple"]["T_interval"][0]
    k, w = np.array([[c["k"], c["corrected_psdf"]] for c in read_csv("c.csv") if c["k"]], float).T
    assert np.diff(k) @ (w[1:] + w[:-1]) / total**2 == pytest.approx(1, abs=0.08)
    assert "Random: sigma" in svg_text("p.svg")
    assert "period" in gwyfile.load("out.gwy")["/0/meta"]["Roughness: Ripple"]
    pooled = acfcorr.estimate_pooled([rippled[:40, :100], rippled[:, ::2]], [DX, 2 * DX], 2)
    assert pooled.sigma / total == pytest.approx(1, abs=0.06)


def test_the_default_report_has_none_of_them(capsys):
    assert len(run(capsys, "measure", "scan.gwy", "--curves=c.csv")[1].splitlines()) <= 13
    assert list(read_csv("c.csv")[0])[-1] == "height_unit"


def test_a_profile_has_a_spectrum_but_no_areal_parameters(capsys):
    np.save("profile.npy", Z[:3].ravel())
    (row,) = run_json(capsys, "measure", "profile.npy", "--areal", "--spectrum", "--plot=p.png")
    assert "hurst" in row and "Sal" not in row and row["notes"][-1].startswith("No areal")


def test_separate_profiles_have_no_areal_parameters(capsys):
    x = np.arange(260)
    np.savetxt("lines.txt", np.column_stack([x, *Z[::8]]), header="x" + " z" * 19)
    (row,) = run_json(capsys, "measure", "lines.txt", "--areal", "--plot=p.svg")
    assert row["n_rows"] == 19 and row["notes"][-1].startswith("No areal")


def test_scans_of_several_sizes_are_pooled(capsys):
    scans, steps = [Z[:75, :130].astype("f4"), Z[75:, ::2].astype("f4")], [DX, 2 * DX]
    files = [write_gsf(Path(f"{i}.gsf"), z, dx) for i, (z, dx) in enumerate(zip(scans, steps))]
    outputs = "--curves=c.csv", "--gwy=out.gwy", "--plot=p.pdf"
    *_, row = run_json(capsys, "measure", *files, "--pool", "--spectrum", *outputs)
    assert row["T"] / acfcorr.estimate_pooled(scans, steps).T == pytest.approx(1)
    assert row["T"] / (8 * DX) == pytest.approx(1, rel=0.15)
    pooled = [float(c["k"]) for c in read_csv("c.csv") if c["k"] and c["file"] == "(pooled)"]
    assert_allclose(pooled, acfcorr.estimate_spectrum(scans, steps).k)


# The values are those of each folder's SOURCES.md.
@needs_scans
@pytest.mark.parametrize(
    "path, raw_sigma",
    [
        (CORPUS / "oxide_one_dust_grain.gsf", 0.24e-9),
        (CORPUS / "polymer_dusty.gsf", 0.21e-9),
        (SCANS / "native_4ch_particles.gwy", 0.42e-9),
        (SCANS.parent / "inputs" / "dust_3x3_no_warning.gsf", 3.93e-9),
    ],
    ids=lambda value: getattr(value, "stem", ""),
)
def test_real_dust(capsys, path, raw_sigma):
    assert codes(run_json(capsys, "measure", path)[0])[0] == "outliers"
    (row,) = run_json(capsys, "measure", path, "--outliers=exclude")
    assert row["raw_sigma"] / raw_sigma == pytest.approx(1, rel=0.15)


@needs_scans
@needs_gwyddion
def test_real_sound_and_bowed_scans(capsys):
    sound = "oxide_film_2um.gsf", "oxide_film_5um.gsf", "optical_long_tail.opd"
    rows = run_json(capsys, "measure", *(CORPUS / name for name in sound))
    assert [codes(row) for row in rows] == [[], [], []]
    (row,) = run_json(capsys, "measure", CORPUS / "polymer_bowed.gsf", "--degree=auto")
    assert (row["degree"], codes(row)) == (2, [])
    (row,) = run_json(capsys, "measure", CORPUS / "oxide_bowed.gsf")
    assert row["model"] is None and row["T"] > row["raw_T"] and "background" in codes(row)
    (row,) = run_json(capsys, "measure", CORPUS / "oxide_bowed.gsf", "--method=weighted")
    assert "poor_fit" in codes(row)
