import csv
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import gwyfile
import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import AcfError, __version__, estimate, estimate_pooled
from acfcorr.measuring.paths import write_atomically
from helpers import DX, DY, Z, field, needs_gwyddion, run, run_json, write_gwy
from reference import blobs, direct_acf, levelled, write_gsf

MASK = blobs(Z.shape, 10, 0.3, seed=1)
SCALARS = "sigma T raw_sigma raw_T alpha degree".split()


@pytest.fixture(autouse=True)
def scan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_gwy(Path("scan.gwy"))


def assert_same(row, result):
    assert_allclose([row[key] for key in SCALARS], [getattr(result, key) for key in SCALARS], 1e-6)
    assert (row["method"], row["model"]) == (result.method, result.model)
    assert_allclose(row["T_interval"], result.T_interval, 1e-5)


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_json_and_the_table_give_the_numbers_of_the_api(capsys):
    result = estimate(Z, DX)
    (row,) = run_json(capsys, "measure", "scan.gwy")
    assert_same(row, result)
    assert (row["file"], row["channel"], row["warnings"]) == ("scan.gwy", "Height", [])
    status, out, err = run(capsys, "measure", "scan.gwy")
    assert (status, err) == (0, "") and f"{result.T * 1e9:#.4g} nm" in out


@pytest.mark.parametrize("cutoff", ["0.36um", "12px", "3.6e-7"])
def test_options(capsys, cutoff):
    options = "--degree=2 --method=fit --model=power --direction=columns --threshold=0.2".split()
    (row,) = run_json(capsys, "measure", "scan.gwy", *options, "--cutoff", cutoff)
    assert_same(row, estimate(Z.T, DY, 2, "fit", "power", threshold=0.2, cutoff=12 * DY))


@pytest.mark.parametrize("option, mask", [([], MASK), (["--masking=include"], ~MASK)])
def test_a_stored_mask(capsys, option, mask):
    (row,) = run_json(capsys, "measure", write_gwy(Path("masked.gwy"), mask=MASK), *option)
    assert_same(row, estimate(Z, DX, mask=mask))


def test_a_file_without_a_scale_is_marked(capsys):
    np.save("bare.npy", Z * 1e9)
    (row,) = run_json(capsys, "measure", "bare.npy")
    assert_same(row, estimate(Z * 1e9, 1))
    assert (row["lateral_unit"], row["height_unit"], len(row["notes"])) == ("px", "", 2)
    assert " px" in run(capsys, "measure", "bare.npy")[1]
    (row,) = run_json(capsys, "measure", "bare.npy", "--step=20nm", "--z-unit=nm")
    assert_same(row, estimate(Z, DX))


def test_columns_and_an_overridden_scale(capsys):
    table = np.c_[np.arange(260), Z[0], Z[50] * 1e10]
    np.savetxt("table.txt", table, header="x[mm] first[m] second[m]")
    options = "--columns=x,second", "--override-scale", "--step=20nm", "--z-unit=A"
    (row,) = run_json(capsys, "measure", "table.txt", *options, "--z-factor=2")
    assert_same(row, estimate(2 * Z[50], DX))
    assert sum("overridden" in note for note in row["notes"]) == 2


def test_channels(capsys):
    write_gwy(Path("two.gwy"), title="Deflection", **{"/4/data": field(2 * Z)})
    out = run(capsys, "channels", "two.gwy")[1]
    assert "4 Untitled: 260 x 150 px, step 20.00 nm x 30.00 nm, values in m (default)" in out
    first, second = run_json(capsys, "measure", "two.gwy", "--channel=all")
    assert second["sigma"] / first["sigma"] == pytest.approx(2)
    assert first["warnings"][0]["code"] == "not_height" and not second["warnings"]


def test_pooling(capsys):
    files = write_gwy(Path("a.gwy"), Z[:70]), write_gwy(Path("b.gwy"), Z[70:, :200])
    *_, pooled = run_json(capsys, "measure", *files, "a.gwy", "--pool")
    assert_same(pooled, estimate_pooled([Z[:70], Z[70:, :200]], DX))
    assert pooled["pooled"] and pooled["n_scans"] == 2


def test_scans_in_unlike_units_are_not_pooled(capsys):
    files = "scan.gwy", write_gsf(Path("other.gsf"), Z[:90, ::-1], unit="V")
    *rows, pooled = run_json(capsys, "measure", *files, "--pool", status=1)
    assert all("sigma" in row for row in rows) and "units differ" in pooled["error"]


def test_refit(capsys):
    curve = np.column_stack([DX * np.arange(60), direct_acf(Z, 2, 60)])
    np.savetxt("acf.txt", curve, "%.8g", header="[m] [m<sup>2</sup>]")
    options = "--samples=260", "--degree=2", "--method=inversion", "--plot=acf.png", "--gwy=acf.gwy"
    (row,) = run_json(capsys, "refit", "acf.txt", *options)
    expected = estimate(Z, DX, 2, "inversion")
    assert_allclose([row["sigma"], row["T"]], [expected.sigma, expected.T], 1e-6)
    assert row["sigma_interval"] is None and row["height_unit"] == "m"


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "measure",
        "measure scan.gwy --degree 6",
        "measure scan.gwy --threshold 2",
        "measure scan.gwy --step 0nm",
        "measure scan.gwy --z-unit furlong",
        "measure scan.gwy --plot out.bmp",
        "measure scan.gwy --gwy ./scan.gwy",
        "measure scan.gwy --csv link",
        "measure . --csv scan.gwy",
        "measure scan.gwy --csv out --curves out",
        "measure scan.gwy --csv nowhere/out.csv",
        "measure scan.gwy --csv out.xlsx",
        "measure scan.gwy --curves out.XLS",
        "measure scan.gwy --override-scale",
        "measure scan.gwy --z-factor 0",
        "measure scan.gwy --columns 1,,2",
        "refit scan.gwy",
    ],
)
def test_wrong_usage(capsys, scan, arguments):
    Path("link").symlink_to(scan)
    before = scan.read_bytes()
    status, out, err = run(capsys, *arguments.split())
    assert (status, out) == (2, "") and "error" in err and scan.read_bytes() == before


def test_the_csv_files(capsys):
    write_gwy(Path("=1+1.gwy"), title="@Höhe; -x")
    run(capsys, "measure", "=1+1.gwy", "missing", "--csv=table.csv", "--curves=curves.csv")
    result, (row, failed) = estimate(Z, DX), read_csv("table.csv")
    assert (row["file"], row["channel"], row["version"]) == ("'=1+1.gwy", "'@Höhe; -x", __version__)
    values = [float(row[key]) for key in ("sigma", "T_low", "T_high")]
    assert_allclose(values, [result.sigma, *result.T_interval], 1e-6)
    assert "no such file" in failed["error"] and failed["sigma"] == ""
    curves = read_csv("curves.csv")
    assert_allclose([float(line["corrected_acf"]) for line in curves], result.corrected_acf, 1e-6)
    assert {line["file"] for line in curves} == {"'=1+1.gwy"}


def test_plots_keep_names_as_text_and_are_not_measured_again(capsys):
    name = r"$\oops$ <b>.gwy"
    write_gwy(Path(name), title="a & $b")
    np.save("profile.npy", Z[0])
    for form, start in [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]:
        outputs = f"--plot=out.{form}", "--csv=out.csv", "--gwy=out.gwy"
        assert len(run_json(capsys, "measure", ".", *outputs)) == 3
        assert Path(f"out.{form}").read_bytes().startswith(start)
    text = "".join(ElementTree.parse("out.svg").getroot().itertext())
    for expected in (
        f"{name}: a & $b",
        "Maximum lag",
        "τ (nm)",
        f"{estimate(Z, DX).T * 1e9:#.4g} nm",
    ):
        assert expected in text


@needs_gwyddion
def test_gwyddion_keeps_all_of_a_written_file(capsys):
    write_gwy(Path("masked.gwy"), mask=MASK)
    assert run(capsys, "measure", "masked.gwy", "--gwy=out.gwy")[0] == 0
    command = ["gwyddion", "--convert-to-gwy=again.gwy", "out.gwy"]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    saved, result = gwyfile.load("again.gwy"), estimate(Z, DX, mask=MASK)
    graph = saved["/0/graph/graph/1"]
    ydata = graph["curves"][1]["ydata"]
    assert_allclose(ydata, result.corrected_acf[: len(ydata)], 1e-6)
    assert (len(graph["curves"]), graph["y_unit"]["unitstr"]) == (3, "m^2")
    assert_allclose(saved["/0/data"].data, levelled(Z, 1, MASK), atol=1e-17)
    assert saved["/0/meta"]["Roughness: T"] == f"{result.T * 1e9:#.4g} nm"


def test_a_failed_write_leaves_the_old_file(scan, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = scan.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(AcfError, match="No space"):
        write_atomically("scan.gwy", b"new")
    assert scan.read_bytes() == before and os.listdir() == ["scan.gwy"]


def test_the_demo(capsys):
    status, out, _ = run(capsys, "demo")
    raw, _, corrected = next(line for line in out.splitlines() if line[:2] == "T ").split()[1:4]
    assert status == 0 and "T = 200.0 nm" in out
    assert float(raw) < 180 and float(corrected) == pytest.approx(200, rel=0.05)
    assert Path("acfcorr-demo.png").read_bytes().startswith(b"\x89PNG")


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "acfcorr", "measure", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "argparse" in loaded and not loaded & {"numpy", "scipy", "matplotlib"}


@pytest.mark.parametrize(
    "length", ["0,8um", "0.8UM", "800 NM", ",0008MM", "8,0E2nM", "0,800 \u039cM"]
)
def test_a_length_as_people_type_it(capsys, length):
    flags = "--band", length, "--threshold=0,2", "--z-factor=1,5", "--timeout=9,5"
    (row,) = run_json(capsys, "measure", "scan.gwy", *flags)
    assert (row["band_longest"], row["threshold"]) == (8e-7, 0.2)


@pytest.mark.parametrize(
    "length, meanings", [("1,000nm", "1000 or 1.000"), ("1,200.5nm", "1200.5")]
)
def test_a_comma_that_may_group_thousands_is_refused(capsys, length, meanings):
    status, _, err = run(capsys, "measure", "scan.gwy", "--band", length)
    assert status == 2 and f"thousands or decimals; write {meanings}\n" in err


def test_no_warning_of_a_library_reaches_the_terminal():
    code = (
        "import logging, sys, warnings; from acfcorr.app import cli;"
        "cli._dispatch = lambda _: warnings.warn('a') or logging.getLogger('b').warning('c');"
        "sys.argv[1:] = ['demo']; cli.main()"
    )
    errors = [
        subprocess.run([sys.executable, *flags, "-c", code], capture_output=True).stderr
        for flags in ([], ["-Wdefault"])
    ]
    assert errors[0] == b"" and b"UserWarning" in errors[1]
