"""What version 0.4.0 promised of `compare`: its flags, its files, its keys and its attributes."""

import csv
from pathlib import Path

import pytest

from acfcorr.app.batch import compare
from helpers import run, run_json, write_gwy
from reference import surface

COMPARED = "sigma", "T", "band_sigma", "band_T"
PAIRS = "sample series reference quantity ratio ratio_low ratio_high finding depends_on cause"
SHEET = "file sample include series channel step xy_unit z_unit note"
FLAGS = (
    "--out=out --group=folder --reference=20nm --trend --channel=0 --jobs=1 --columns=1,2 "
    "--timeout=9 --degree=2 --direction=rows --masking=ignore --outliers=keep --method=inversion "
    "--model=auto --threshold=0.3 --cutoff=30px --band=1um --tip-radius=10nm --spectrum --areal "
    "--retrace --shape --step=20nm --xy-unit=nm --z-unit=m --override-scale --z-factor=2"
).split()


@pytest.fixture(autouse=True)
def films(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for thickness in (10, 20, 50):
        Path("films", f"{thickness}nm").mkdir(parents=True)
        z = 1e-10 * thickness * surface((90, 260), 8.0, across=3.0, seed=thickness)
        write_gwy(Path("films", f"{thickness}nm", "a.gwy"), z)


def heading(path):
    return next(csv.reader(Path(path).read_text("utf-8-sig").splitlines()))


def test_the_flags_the_files_and_the_keys(capsys):
    _, sample, *_, trend = run_json(capsys, "compare", "films", *FLAGS)
    endings = "_ratio", "_ratio_interval", "_finding"
    ratios = {key + ending for key in COMPARED for ending in endings}
    means = {key + end for key in (*COMPARED, "Sa", "Ssk", "Sku") for end in ("_mean", "_sd")}
    others = "group group_number reference comparison n_compared pairs".split()
    assert {*ratios, *means, *others} <= set(sample)
    assert {*ratios, "reference"} <= set(sample["pairs"][0])
    assert (sample["reference"], sample["sigma_finding"]) == ("20nm", "lower")
    endings = "_exponent", "_exponent_interval", "_power_law"
    assert {key + ending for key in COMPARED for ending in endings} <= set(trend)

    assert heading("out/pairs.csv")[:10] == PAIRS.split()
    assert set(SHEET.split()) < set(heading("out/samples.csv"))
    figures = [f"figures/sigma.{form}" for form in ("svg", "png", "csv")]
    assert all(Path("out", name).exists() for name in ["report.html", "results.csv", *figures])
    assert run(capsys, "compare", "films", "--sheet=none.csv")[0] == 2


def test_the_attributes_of_an_experiment():
    Path("films/notes.pdf").write_bytes(b"%PDF-1.4")
    experiment = compare("films")
    assert isinstance(experiment, list) and experiment.is_complete and not experiment.new_files
    assert Path(experiment.sheet) == Path(experiment.out, "samples.csv")
    assert experiment.axis == "Number (nm)" and "10nm" in str(experiment)
    assert [(each.file, bool(each.note())) for each in experiment.left_out] == [("notes.pdf", True)]
    last = experiment.samples[-1]
    assert (last.group, last.position, last.series, last.reference) == ("50nm", 50, "", "10nm")
    assert last.compared == last.members == [experiment[-3]]
    ratio = last.ratios["sigma"]
    assert (ratio.finding, ratio.trusted, ratio.depends_on, ratio.cause) == ("higher", True, (), "")
    assert last.pairs["20nm"]["sigma"].interval[0] < 2.5 < last.pairs["20nm"]["sigma"].interval[1]
    assert set(experiment.trends[0].laws) == set(COMPARED)
