"""`acfcorr compare`, from a lab's folder to findings."""

import contextlib
import os
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from labs import SHEET, compared, edit_sheet, heights, lab, table, write
from PIL import Image
from scipy import stats

from acfcorr import estimate
from acfcorr.app import comparison
from acfcorr.app.batch import compare
from acfcorr.app.workers import Workers
from acfcorr.experiment import run as running
from acfcorr.experiment.settings import Request
from acfcorr.measuring import survey
from helpers import DX, SCANS, run, run_json, write_gwy
from reference import close_to

pytestmark = pytest.mark.usefixtures("quick")
EXPERIMENTS = SCANS.with_name("experiments")
X = np.linspace(-1, 1, 160)


def test_one_command_gives_findings_tables_and_figures(capsys):
    lab({"500nm/2024-03-11": 1, "2um/spot1": 2, "8um": 4, "control": 1})
    status, out, err = run(capsys, "compare", "lab", "--jobs=2")
    assert (status, err) == (0, "") and len(out.splitlines()) <= 24 and "power law" not in out
    assert out.startswith("Compared with control, the rms roughness σ is higher in 2um (")
    assert out.splitlines()[-1] == f"Report: {Path('lab/roughness/report.html')}"
    assert "After Holm's correction for 3 comparisons" in " ".join(out.split())

    *rows, trend = table("lab/roughness/results.csv")
    samples = {row["group"]: row for row in rows if row["pooled"] == "True"}
    assert list(samples) == ["control", "500nm", "2um", "8um"]
    assert [row["sigma_finding"] for row in samples.values()] == [
        "",
        "no_difference",
        "higher",
        "higher",
    ]
    for key in ("sigma", "band_sigma"):
        assert float(trend[f"{key}_exponent_low"]) < 0.5 < float(trend[f"{key}_exponent_high"])
    values = {n: [float(r["sigma"]) for r in rows if r["group"] == n][:3] for n in samples}
    alone = estimate(heights(4, 20), DX, 1, "inversion", outliers="exclude")
    assert values["8um"][0] == close_to(alone.sigma, rel=0.01)
    assert float(samples["8um"]["sigma_mean"]) == close_to(np.mean(values["8um"]))
    assert float(samples["8um"]["sigma_sd"]) == close_to(np.std(values["8um"], ddof=1))
    pairs = {
        (r["sample"], r["reference"]): r
        for r in table("lab/roughness/pairs.csv")
        if r["quantity"] == "sigma"
    }
    ratio = stats.gmean(values["8um"]) / stats.gmean(values["2um"])
    assert len(pairs) == 6 and float(pairs["8um", "2um"]["ratio"]) == pytest.approx(ratio)

    points = [float(row["value"]) for row in table("lab/roughness/figures/sigma.csv")]
    assert points == pytest.approx([1e9 * value for own in values.values() for value in own])
    assert "Number (um)" in Path("lab/roughness/figures/sigma.svg").read_text("utf-8")
    with Image.open("lab/roughness/figures/acf.png") as picture:
        assert picture.width / picture.info["dpi"][0] * 25.4 == pytest.approx(85, abs=0.5)
    # Nothing that the first run wrote is taken for a scan, or is in the way.
    status, out, _ = run(capsys, "compare", "lab", "--band=")
    assert status == 0 and "come from the sheet" in out and "new file" not in out
    assert not list(Path("lab/roughness/figures").glob("band*"))


def test_the_sheet_is_corrected_and_never_overwritten(capsys):
    lab({"RT": 1, "100C": 2, "400C": 4})
    np.savetxt("lab/RT/bare.txt", 1e9 * heights(1, 77))
    status, out, _ = run(capsys, "compare", "lab", "--jobs=1")
    assert status == 0 and "1 file without units" in out and "step and z_unit" in out

    def change(row):
        cells = {"Number (C)": "", "Temperature (°C)": row["Number (C)"] or "25"}
        cells |= {"step": "20 nm", "z_unit": "nm"} if row["file"].endswith(".txt") else {}
        return cells | (
            {"include": "no", "note": "tip broke"} if row["file"] == "400C/p1.gsf" else {}
        )

    edit_sheet(change)
    write("RT/late.gsf", heights(1, 78))
    edited, experiment = SHEET.read_bytes(), compare("lab", reference="400C")
    assert [(s.group, s.position, len(s.compared)) for s in experiment.samples] == [
        ("RT", 25, 4),
        ("100C", 100, 3),
        ("400C", 400, 2),
    ]
    assert experiment.new_files == ["RT/late.gsf"] and "RT/late.gsf" in str(experiment)
    assert experiment.axis == "Temperature (°C)" and SHEET.read_bytes() == edited
    assert experiment.trends[0].laws["sigma"].exponent == pytest.approx(0.5, abs=0.05)
    assert "left out by choice (tip broke): 400C/p1.gsf" in Path(experiment.report).read_text(
        "utf-8"
    )

    Path("lab/100C/p0.gsf").unlink()
    status, out, err = run(capsys, "compare", "lab")
    assert (status, out) == (2, "") and "line 2: there is no file '100C/p0.gsf'" in err
    assert "sample sheet" in run(capsys, "measure", "lab/RT/p0.gsf", "--csv", SHEET)[2]


def test_a_newer_sheet_in_another_format_is_not_passed_over(capsys):
    lab({"a": 1, "b": 2}, places=1)
    compared(capsys)
    with zipfile.ZipFile(SHEET.with_suffix(".ods"), "w") as saved:
        saved.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    os.utime(SHEET, (1e9, 1e9))
    status, _, err = run(capsys, "compare", "lab", "--jobs=1")
    assert status == 2 and "samples.ods" in err and "as .xlsx or .csv" in err
    os.utime(SHEET.with_suffix(".ods"), (9e8, 9e8))
    assert list(compared(capsys)) == ["a", "b"]


@pytest.mark.parametrize("encoding, sigma", [("cp1252", "sigma"), ("utf-8", "σ")])
def test_a_script_can_print_the_findings_into_a_file(encoding, sigma):
    lab({"1nm": 1, "2nm": 2, "4nm": 4}, places=1)
    with ThreadPoolExecutor(1) as executor:
        experiment = compare("lab", executor=executor)
    with open("log.txt", "w", encoding=encoding) as log, contextlib.redirect_stdout(log):
        print(experiment)
    text = Path("log.txt").read_text(encoding)
    assert f"roughness {sigma} is higher" in text and f"{sigma} (nm)" in text


def test_what_is_no_scan_or_no_new_place_is_left_out_in_one_line(capsys):
    lab({"A": 1, "B": 2}, places=2)
    z = heights(1, 0)
    write("A/crop.gsf", z[3:, 5:-5])
    np.savetxt("lab/A/export.txt", 1e9 * z[::-1], "%.4g")
    write("A/signal.gsf", heights(5, 40), title="Amplitude")
    for name in ("A/p0.png", "A/preview.tif", "B/p0.jpg"):
        Image.fromarray((100 + 3e10 * z).astype("u1")).save(f"lab/{name}")
    Path("lab/notes.txt").write_text("The tip was changed after A.\n")
    Path("lab/paper.pdf").write_bytes(b"%PDF-1.4")
    Path("lab/B/other.csv").write_text("run,Rq\n" + "".join(f"{i},{i % 7}.5\n" for i in range(40)))
    status, out, err = run(capsys, "compare", "lab", "--jobs=1")
    assert (status, err) == (0, "") and out.count("Left out") == 1
    for words in (
        "2 copies of scans",
        "3 pictures",
        "2 documents",
        "1 file without heights",
        "1 table",
    ):
        assert words in " ".join(out.split())
    first, second = table("lab/roughness/results.csv"), compared(capsys)
    assert len(first) == 6 and [row["n_scans"] for row in second.values()] == [2, 2]
    notes = {row["file"]: (row["include"], row["note"]) for row in table(SHEET)}
    assert notes["A/crop.gsf"][0] == "no" and "of p0.gsf" in notes["A/crop.gsf"][1]
    assert "column channel" in notes["A/signal.gsf"][1]


@pytest.mark.parametrize("places", [1, 2])
def test_the_findings_say_when_no_repeats_support_them(capsys, places):
    lab({"A": 1, "B": 2}, places)
    findings = " ".join(run(capsys, "compare", "lab", "--jobs=1")[1].split("\n\n")[0].split())
    assert ("Each sample has only one scan" in findings) == (places == 1)


def test_a_damaged_scan_is_an_error_and_costs_nothing_else(capsys):
    lab({"A": 1, "B": 2})
    Path("lab/B/p1.gsf").write_bytes(Path("lab/B/p1.gsf").read_bytes()[:900])
    status, out, _ = run(capsys, "compare", "lab", "--jobs=1")
    assert status == 1 and "higher in B" in out and "cut off" in out


def test_unlike_sizes_are_compared_only_in_a_band(capsys):
    for place in range(3):
        z = heights(1, place, 8.0, (60, 1024)) + heights(1, 9 + place, 120.0, (60, 1024))
        write(f"large/{place}.gsf", z[:, ::2], 2 * DX)
        write(f"small/{place}.gsf", z[:, :192])
    small = compared(capsys)["small"]
    assert (small["sigma_finding"], small["sigma_ratio"]) == ("not_comparable", None)
    assert small["band_sigma_finding"] == "no_difference" and small["band_shortest"] == 1e-7
    assert "σ of the waves from 100 nm to 1 µm" in run(capsys, "compare", "lab", "--jobs=1")[1]


def test_samples_with_several_sizes_are_compared_at_a_common_one(capsys):
    for seed, name in enumerate(["A/3.2um/a", "A/3.2um/b", "B/3.2um/a", "B/3.2um/b"]):
        write(f"{name}.gsf", heights(1, seed))
    for place in range(3):
        write(f"B/16x16/{place}.gsf", heights(3, 50 + place), 5 * DX)
    b = compared(capsys)["B"]
    assert (b["n_scans"], b["n_compared"], b["sigma_finding"]) == (5, 2, "no_difference")
    assert "also use the other 3 scans" in run(capsys, "compare", "lab", "--jobs=1")[1]


def test_another_signal_or_no_units_is_not_comparable(capsys):
    write("A/a.gsf", heights(1, 1), title="Amplitude")
    Path("lab/B").mkdir()
    np.savetxt("lab/B/b.txt", heights(1, 2))
    write("C/c.gsf", heights(1, 3))
    a, b, c = compared(capsys).values()
    assert (
        c["reference"] == "C" and "not a height" in a["comparison"] and "z_unit" in b["comparison"]
    )
    assert {row[f"{key}_finding"] for row in (a, b) for key in ("sigma", "band_T")} == {
        "not_comparable"
    }


def test_a_finding_survives_only_the_doubts_that_cannot_overturn_it(capsys):
    dust = 2e-8 * np.exp(-(X**2 + X[40:120, None] ** 2) / 0.05**2)
    for place in range(4):
        write(f"A/{place}.gsf", heights(1, place))
        write(f"dusty/{place}.gsf", heights(1, 10 + place) + 1.5 * np.roll(dust, 20 * place, 1))
        write(f"rough/{place}.gsf", 26 * (heights(1, 20 + place) + np.roll(dust, 20 * place, 1)))
    _, dusty, rough = compared(capsys).values()
    assert dusty["sigma_finding"] == "depends" and "outliers count" in dusty["comparison"]
    assert rough["sigma_finding"] == "higher" and rough["sigma_ratio"] == pytest.approx(26, rel=0.1)


def test_one_odd_scan_sets_neither_the_degree_nor_the_verdict(capsys):
    lab({"A": 1, "B": 2}, places=4)
    write("A/odd.gsf", heights(1, 30) + 2e-8 * np.polynomial.legendre.legval(X, [0] * 5 + [1]))
    write("B/odd.gsf", heights(2, 31) * np.where(np.arange(80)[:, None] < 30, 1.5, 0.7))
    a, b = compared(capsys).values()
    (uneven,) = [w["message"] for w in b["warnings"] if w["code"] == "uneven"]
    assert a["degree"] == b["degree"] == 2 and "sigma" in b["trusted"] and "odd.gsf" in uneven
    advised = run_json(capsys, "measure", "lab", "--group=folder", "--follow-advice", "--jobs=1")
    assert {row["degree"] for row in advised} <= {1, 2}


def test_flags_override_the_choice_and_json_has_the_rows_of_measure(capsys):
    lab({"A": 1, "B": 2}, places=2)
    flags = (
        "--degree=3 --outliers=keep --band=600nm --direction=columns --spectrum --jobs=1".split()
    )
    own = run_json(capsys, "compare", "lab", "--out=elsewhere", *flags)
    theirs = run_json(capsys, "measure", "lab", "--group=folder", "--shape", *flags)
    assert own == [row | {"advice": {}} for row in theirs] and own[0]["degree"] == 3
    assert not Path("lab/roughness").exists() and Path("elsewhere/samples.csv").exists()


def test_each_file_is_read_once_and_each_scan_measured_once(capsys, monkeypatch):
    lab({"A": 1, "B": 2}, places=2)
    reads, read = [], comparison.read_channels
    monkeypatch.setattr(
        comparison, "read_channels", lambda path, *more: reads.append(path) or read(path, *more)
    )
    first = compared(capsys)
    assert len(reads) == 4
    monkeypatch.setattr(survey, "MOST_STORED", 0)
    assert compared(capsys) == first and len(reads) == 4 + 8


def test_an_interrupted_run_keeps_its_finished_samples_and_says_so(capsys, monkeypatch):
    lab({"A": 1, "B": 2, "C": 3}, places=2)
    measure = running.measure_sample

    def interrupted(sample, *settings):
        if sample.name == "C":
            raise KeyboardInterrupt
        return measure(sample, *settings)

    monkeypatch.setattr(running, "measure_sample", interrupted)
    status, out, _ = run(capsys, "compare", "lab", "--jobs=1")
    assert status == 130 and out.startswith("The run was interrupted") and "higher in B" in out
    assert "results are incomplete" in Path("lab/roughness/report.html").read_text("utf-8")
    assert {row["sample"] for row in table(SHEET)} == {"A", "B", "C"}


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("none", "there is no folder none"),
        ("lab/A/p0.gsf", "is a file"),
        ("lab --reference Z", "the samples are: A, B"),
        ("lab --sheet none.csv", "no such file"),
        ("lab --sheet lab/A/p0.gsf", "no line names the columns file, sample and include"),
        ("lab --channel all", "one channel"),
        ("lab --channel Phase", "no channel 'Phase'"),
        ("lab --out taken", "not a result of acfcorr"),
    ],
)
def test_wrong_usage_loses_nothing(capsys, arguments, message):
    lab({"A": 1, "B": 2}, places=1)
    Path("taken").mkdir()
    shutil.copy(write_gwy("a.gwy"), "taken/results.csv")
    status, out, err = run(capsys, "compare", *arguments.split(), "--jobs=1")
    assert (status, out) == (2, "") and message in err
    assert (
        Path("taken/results.csv").read_bytes() == Path("a.gwy").read_bytes() and not SHEET.exists()
    )


def test_a_required_trend_needs_numbers(capsys):
    lab({"S1": 1, "S2": 2, "S3": 3}, places=1)
    status, out, _ = run(capsys, "compare", "lab", "--jobs=1")
    assert status == 0 and "give each sample its number in the sheet" in out
    assert compared(capsys, "--trend")[None]["sigma_exponent"] == pytest.approx(1, abs=0.15)
    shutil.rmtree("lab")
    lab({"A": 1, "B": 2}, places=1)
    assert "needs 3 samples" in compared(capsys, "--trend", status=1)[None]["error"]


@pytest.mark.skipif(not EXPERIMENTS.is_dir(), reason="../shared/experiments is absent")
def test_a_real_flat_folder():
    brass = comparison.opened_folder(Request(folder=str(EXPERIMENTS / "brass"), out="out"))
    with Workers(jobs=2) as workers:
        brass = comparison.measured_folder(brass, workers)
    samples = {sample.group: sample for sample in brass.samples}
    assert len(samples) == 14 and len(samples["Control"].compared) == 2 and not brass.trends
    assert samples["0,5M at 80%A"].ratios["sigma"].finding == "higher"
