"""Each file of an experiment counts rightly, or is named with its cause."""

import errno
import os
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from labs import SHEET, compared, edit_sheet, heights, lab, summary, table, write

from acfcorr.app.batch import measure_files
from acfcorr.measuring.paths import expand
from helpers import DX, SCANS, field, run_json, write_gwy
from reference import with_hysteresis

pytestmark = pytest.mark.usefixtures("quick")
SCALE = "--step=20nm", "--z-unit=nm"


def write_text(name, z):
    Path("lab", name).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(Path("lab", name), 1e9 * z, "%.5f")


def test_a_leading_point_before_a_digit_hides_nothing(capsys):
    lab({".5nm": 1, "2nm": 2, ".old": 9}, places=1)
    samples = compared(capsys)
    assert {name: row["group_number"] for name, row in samples.items()} == {".5nm": 0.5, "2nm": 2}
    assert {Path(path).parent.name for path in expand(["lab/*nm/*.gsf"])} == {".5nm", "2nm"}


@pytest.mark.parametrize("has_sheet", [False, True])
def test_a_folder_that_cannot_be_read(capsys, monkeypatch, has_sheet):
    lab({"A": 1, "B": 2, "C": 3}, places=1)
    if has_sheet:
        compared(capsys)

    def refusing(path=".", listdir=os.listdir):
        if Path(path).name == "C":
            raise PermissionError(errno.EACCES, "Permission denied")
        return listdir(path)

    monkeypatch.setattr(os, "listdir", refusing)
    for _ in range(2):
        # A file that the sheet names may still be opened by its name.
        said = summary(capsys, status=1)
        assert "Error in C: this folder cannot be opened (Permission denied)" in said
    rows = run_json(capsys, "measure", "lab", "--recursive", "--jobs=1", status=1)
    assert "Permission denied" in rows[-1]["error"]


def test_a_dead_link(capsys):
    lab({"A": 1, "B": 2}, places=1)
    if os.name == "nt":
        pytest.skip("symbolic links need a privilege on Windows")
    Path("lab/B/gone.gsf").symlink_to("moved.gsf")
    for _ in range(2):
        assert "B/gone.gsf: this link leads to no file" in summary(capsys, status=1)
    assert "link leads to no file" in measure_files("lab/B")[0].error
    write("B/moved.gsf", heights(2, 5))
    assert "B/gone.gsf" in summary(capsys)


def test_a_newer_text_sheet_as_excel_saves_it_is_used(capsys):
    lab({"A": 1, "B": 2}, places=1)
    compared(capsys)
    text = "file\tsample\tinclude\r\nA/p0.gsf\tthin\tyes\r\nB/p0.gsf\tthick\tyes\r\n"
    SHEET.with_suffix(".txt").write_bytes(text.encode("utf-16"))
    os.utime(SHEET, (1e9, 1e9))
    assert set(compared(capsys)) == {"thin", "thick"} and "not used" not in summary(capsys)


@pytest.mark.parametrize(
    "edited, flags",
    [
        ("lab/samples.csv", []),
        ("lab/samples.xlsx", []),
        ("lab/roughness/samples - Copy.csv", []),
        ("lab/roughness/samples.csv", ["--out=other"]),
    ],
)
def test_an_edited_sheet_that_is_not_in_use_is_named(capsys, edited, flags):
    lab({"A": 1, "B": 2}, places=1)
    compared(capsys)
    if edited.endswith(".csv"):
        Path(edited).write_bytes(SHEET.read_bytes())
        assert "not used" not in summary(capsys, *flags)
        Path(edited).write_bytes(SHEET.read_bytes().replace(b'"B"', b"thick"))
    else:
        book = openpyxl.Workbook()
        for row in ["file", "sample", "include"], ["B/p0.gsf", "thick", "yes"]:
            book.active.append(row)
        book.save(edited)
    said = summary(capsys, *flags)
    assert f"{Path(edited).name} was not used" in said and "new file" not in said
    advised = summary(capsys, *flags, "--sheet", edited)
    assert "thick" in advised and "not used" not in advised


@pytest.mark.parametrize("others", [write, write_text])
def test_a_cut_off_text_scan_is_an_error_and_counts_once_it_is_mended(capsys, others):
    ending = "gsf" if others is write else "txt"
    for seed, name in enumerate(["A/1", "A/2", "B/1"]):
        others(f"{name}.{ending}", heights(1, seed))
    Path("lab/B/settings.txt").write_text(
        "".join(f"Gain of loop {i}: {i}.5 V\n" for i in range(30))
    )
    write_text("B/2.txt", heights(1, 9))
    whole = Path("lab/B/2.txt").read_bytes()
    Path("lab/B/2.txt").write_bytes(whole[: len(whole) // 3])
    said = summary(capsys, *SCALE, status=1)
    assert "2.txt: line 27" in said and "cut off" in said and said.count("Error in") == 1
    Path("lab/B/2.txt").write_bytes(whole)
    assert compared(capsys, *SCALE)["B"]["n_scans"] == 2


def test_a_file_that_the_sheet_calls_unreadable_is_named_once_it_is_mended(capsys):
    lab({"A": 1, "B": 2}, places=1)
    Path("lab/B/late.txt").touch()
    for _ in range(2):
        assert "These cannot be read: B/late.txt" in summary(capsys, *SCALE)
    write_text("B/late.txt", heights(2, 9))
    said = summary(capsys, *SCALE)
    assert "can be read, but have no sample: B/late.txt" in said and "cannot be read" not in said
    edit_sheet(lambda row: {"include": "yes", "sample": row["file"][0]})
    assert compared(capsys, *SCALE)["B"]["n_scans"] == 2


@pytest.mark.parametrize("is_export", [False, True])
def test_one_scan_in_two_samples_decides_nothing_between_them(capsys, is_export):
    lab({"A": 1, "B": 1, "C": 3}, places=2)
    if is_export:
        write_text("B/twin.txt", heights(1, 0)[::-1] + 1e-11 * np.arange(160))
    else:
        shutil.copy("lab/A/p0.gsf", "lab/B/twin.gsf")
    _, b, c = compared(capsys, *SCALE).values()
    assert (b["sigma_finding"], c["sigma_finding"]) == ("not_comparable", "higher")
    assert "One scan is in two samples: A/p0.gsf is B/twin" in summary(capsys, *SCALE)


@pytest.mark.parametrize("names", [("x_F", "x_B"), ("TopoFwd", "TopoBwd"), ("0001", "0002")])
@pytest.mark.parametrize("rows", [0, 4])
def test_two_passes_over_one_place_count_once(capsys, names, rows):
    lab({"A": 1, "B": 2}, places=1)
    z, noise = heights(1, 7, shape=(84, 164)), np.random.RandomState(0).randn(2, 80, 160)
    write(f"A/{names[0]}.gsf", z[:80, :160] + 3e-10 * noise[0])
    write(f"A/{names[1]}.gsf", with_hysteresis(z[rows : 80 + rows, 4:], 0.01) + 3e-10 * noise[1])
    assert compared(capsys)["A"]["n_scans"] == 2
    assert measure_files("lab/A", pool=True)[-1].result.n_scans == 2


def test_places_that_share_a_grating_and_a_grain_of_dust_all_count(capsys):
    lab({"B": 2}, places=1)
    y, x = np.mgrid[:80, :160]
    shared = 5e-9 * np.sin(x / 3 + y / 9) + 1e-7 * np.exp(-((x - 50) ** 2 + (y - 30) ** 2) / 20)
    for place in range(4):
        write(f"A/{place}.gsf", heights(1, place) + np.roll(shared, place, 1))
    assert compared(capsys)["A"]["n_scans"] == 4


@pytest.mark.skipif(not SCANS.is_dir(), reason="../shared is absent")
def test_real_places_all_count():
    rows = measure_files(SCANS.with_name("series") / "1_layer", pool=True)
    assert rows[-1].result.n_scans == len(rows) - 1 > 1


def test_files_without_an_image_are_no_copies_of_each_other(capsys):
    lab({"A": 1, "B": 2}, places=1)
    for name in ("blank1", "blank2"):
        write(f"B/{name}.gsf", np.zeros((80, 160)))
    said = summary(capsys, status=1)
    assert said.count("the data are flat") == 2 and "cop" not in said
    assert {row["include"] for row in table(SHEET)} == {"yes"}


def test_scans_without_a_step_get_no_finding_on_a_length(capsys):
    for place in range(2):
        write_text(f"A/{place}.txt", heights(1, place, 4.0))
        write_text(f"B/{place}.txt", heights(2, 5 + place, 8.0))
    b = compared(capsys)["B"]
    assert [b[f"{key}_finding"] for key in ("sigma", "T", "band_T")] == [
        "higher",
        *["not_comparable"] * 2,
    ]
    assert "Fill in their step" in summary(capsys)
    edit_sheet(lambda row: {"step": "20nm"})
    assert compared(capsys)["B"]["T_finding"] == "higher"


def test_a_guessed_channel_is_named_with_the_others(capsys):
    Path("lab").mkdir()
    for seed, name in enumerate("AB"):
        second = {"/1/data": field(heights(3, 9 + seed)), "/1/data/title": "In 2"}
        write_gwy(f"lab/{name}.gwy", heights(1, seed), "In 1", **second)
    assert "In 1 is a guess. If the heights are in 1 In 2" in summary(capsys)
    edit_sheet(lambda row: {"channel": "1"})
    assert "is a guess" not in summary(capsys) and compared(capsys)["B"]["dx"] == pytest.approx(DX)
