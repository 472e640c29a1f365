"""A folder remembers its choices, takes in new scans, and says how to repeat a run."""

import datetime
import html
import re
import shlex
from pathlib import Path

import openpyxl
import pytest
from labs import SHEET, compared, edit_sheet, heights, lab, summary, table, write

from acfcorr import __version__
from acfcorr.app.batch import compare
from acfcorr.app.cli import main
from acfcorr.experiment.plan import ACFCORR, SETTINGS, USER
from helpers import field, run_json, write_gwy
from reference import levelled

pytestmark = pytest.mark.usefixtures("quick")
STORED = Path("lab/roughness/settings.ini")


def store(content):
    STORED.parent.mkdir(exist_ok=True)
    STORED.write_bytes(content.encode() if isinstance(content, str) else content)


def test_all_samples_get_the_degree_of_one_that_was_levelled_before(capsys):
    lab({"A": 1}, places=2)
    for place in range(2):
        write(f"B/{place}.gsf", levelled(heights(2, place + 5), 3))
    assert {row["degree"] for row in run_json(capsys, "compare", "lab", "--jobs=1")} == {3}
    assert "degree 3, as some had been levelled so before" in summary(capsys)


def test_a_forgotten_channel_is_named_and_a_remembered_one_is_used(capsys):
    for seed, name in enumerate("AB"):
        Path("lab", name).mkdir(parents=True)
        other = {"/3/data": field(heights(1 + 4 * seed, seed + 7)), "/3/data/title": "Z sensor"}
        write_gwy(Path("lab", name, "a.gwy"), heights(1, seed), **other)
    first = compared(capsys, "--channel", "Z sensor")
    assert re.search("the last run's: channel is [^;]*, and was Z sensor.", summary(capsys))
    assert "last run" not in summary(capsys) and not STORED.exists()
    summary(capsys, "--channel", "Z sensor", "--remember")
    assert compared(capsys) == first and first["B"]["sigma_ratio"] > 3
    assert "remembers these in settings.ini: channel." in summary(capsys)
    assert compared(capsys, "--channel=", "--remember")["B"]["sigma_ratio"] < 2
    assert "channel" not in STORED.read_text()


FLAGS = [
    *("--degree=2", "--outliers=keep", "--band=80nm:0.5um", "--reference=B", "--threshold=0.2"),
    *("--cutoff=30px", "--tip-radius=2nm", "--z-factor=2", "--spectrum", "--method=weighted"),
]


def test_the_settings_and_the_reports_command_both_repeat_a_run(capsys):
    lab({"A": 1, "B": 2}, places=1)
    first = compared(capsys, *FLAGS, "--remember")
    content = STORED.read_bytes()
    assert compared(capsys, "--remember") == first and STORED.read_bytes() == content
    page, results = (
        Path("lab/roughness/report.html").read_text("utf-8"),
        table("lab/roughness/results.csv"),
    )
    assert f"Height was measured on {datetime.date.today()} with acfcorr {__version__}" in page
    STORED.unlink()
    command = shlex.split(html.unescape(re.search('id="command">(.*?)<', page)[1]))
    assert command[0] == "acfcorr" and main([*command[1:], "--jobs=1"]) == 0
    again = table("lab/roughness/results.csv")
    assert [row | {"file": ""} for row in again] == [row | {"file": ""} for row in results]


def test_a_flag_wins_even_if_it_is_the_default_and_the_plan_says_who_chose():
    lab({"A": 1, "B": 2}, places=1)
    store("# mine\ndegree = 2\noutliers = keep\n")
    experiment = compare("lab", outliers="exclude")
    assert (experiment[0].result.degree, experiment[0].result.outliers) == (2, "exclude")
    choosers = [experiment.plan.who_chose(name) for name in ("degree", "outliers", "band")]
    assert choosers == [SETTINGS, USER, ACFCORR]
    for record in experiment, experiment.plan, experiment[0], experiment.samples[0]:
        with pytest.raises(AttributeError, match="cannot be changed"):
            record.samples = []
    compare("lab", degree="auto", remember=True)
    assert STORED.read_text().splitlines() == ["# mine", "degree = auto", "outliers = keep"]


@pytest.mark.parametrize(
    "content",
    [
        "[compare]\r\nformat = 1\r\ndegree = 2\r\nband = 0.5um\r\nreference = B\r\n",
        '\ufeffDegree=2 ; a bow\n\nBand: 0,5 µm\nreference = "B"',
        "degree = 2\nband = 500nm\nreference = B\n".encode("utf-16"),
        "degree = 2\nband = 0.5 µm\nreference = B\n".encode("cp1252"),
    ],
)
def test_settings_as_people_save_them(capsys, content):
    lab({"A": 1, "B": 2}, places=1)
    store(content)
    row = compared(capsys)["A"]
    assert (row["degree"], row["band_longest"], row["reference"]) == (2, 5e-7, "B")


@pytest.mark.parametrize(
    "line, cause",
    [
        ("degre = 2", "there is no setting 'degre'"),
        ("degree = 9", "degree must be one of"),
        ("band = wide", "band: "),
        ("outliers = exclude", "set in line 1 already"),
        ("reference = C", "there is no sample 'C'"),
        ("format = 2", "needs a later version"),
        ("keep the dust", "name = value"),
    ],
)
def test_a_wrong_setting_is_named_with_its_line(capsys, line, cause):
    lab({"A": 1, "B": 2}, places=1)
    store(f"outliers = keep\n\n{line}\n")
    said = summary(capsys, "--remember", status=2)
    assert "settings.ini, line 3: " in said and cause in said and line in STORED.read_text()


def test_another_programs_settings_are_neither_read_nor_replaced(capsys):
    lab({"A": 1, "B": 2}, places=1)
    store("[Scanner]\ngain = 3\n")
    assert "remembers" not in summary(capsys)
    assert "is not a result of acfcorr" in summary(capsys, "--remember", status=2)
    assert STORED.read_text() == "[Scanner]\ngain = 3\n"


def test_new_scans_join_the_samples_as_the_user_has_named_them(capsys):
    lab({"1nm": 1, "2nm": 2}, places=1)
    summary(capsys)
    edit_sheet(lambda row: {"sample": row["sample"].replace("1nm", "dünn")})
    before = SHEET.read_bytes()
    write("1nm/p1.gsf", heights(1, 50))
    write("2.5nm/=p0.gsf", heights(3, 51))
    write("2nm/z copy.gsf", heights(2, 10))
    Path("lab/notes.pdf").write_bytes(b"%PDF")
    assert "--add-new" in summary(capsys) and SHEET.read_bytes() == before
    assert "1nm/p1.gsf (dünn)" in summary(capsys, "--add-new")
    after, found = SHEET.read_bytes(), compared(capsys, "--add-new")
    assert after.startswith(before) and SHEET.read_bytes() == after
    samples = {name: (r["n_scans"], r["group_number"]) for name, r in found.items() if name}
    assert samples == {"dünn": (2, 1), "2nm": (1, 2), "2.5nm": (1, 2.5)}
    assert b"2nm/z copy.gsf;2nm;no" in after and b"notes.pdf;;no" in after
    said = summary(capsys)
    assert "1 copy of a scan" in said and "1 document" in said and "lacks" not in said


@pytest.mark.parametrize(
    "content",
    [
        b"file,sample,include\nA/p0.gsf,A,yes\nB/p0.gsf,B,yes",
        "My scans\r\nInclude\tSample\tFile\r\nyes\tA\tA/p0.gsf\r\nyes\tB\tB/p0.gsf\r\n".encode(
            "utf-16"
        ),
        b'"file,sample,include"\r\n"A/p0.gsf,A,yes"\r\n"B/p0.gsf,B,yes"\r\n',
        b"file;sample;include;note\r\nA/p0.gsf;A;yes;gr\xfcn\r\nB/p0.gsf;B;yes;\r\n",
    ],
)
def test_rows_are_added_to_a_sheet_however_it_was_saved(content):
    lab({"A": 1, "B": 2}, places=1)
    write("=Ж; x/p0.gsf", heights(3, 50))
    SHEET.parent.mkdir()
    SHEET.write_bytes(content)
    assert sorted(s.group for s in compare("lab", add_new=True).samples) == ["=Ж; x", "A", "B"]
    # The Western code page lacks the new letter.
    kept = content.decode("cp1252").encode("utf-8-sig") if b"gr\xfcn" in content else content
    assert SHEET.read_bytes().startswith(kept)


def test_rows_are_added_to_a_workbook_unless_that_would_harm_it(capsys):
    lab({"A": 1, "B": 2}, places=1)
    book, path = openpyxl.Workbook(), SHEET.with_suffix(".xlsx")
    for row in ["file", "sample", "include"], ["A/p0.gsf", "first", "yes"]:
        book.active.append(row)
    SHEET.parent.mkdir()
    book.save(path)
    assert list(compared(capsys, "--add-new")) == ["B", "first"]
    assert list(openpyxl.load_workbook(path).active.values)[2] == ("B/p0.gsf", "B", "yes")
    book.create_sheet()["A1"] = "=1+1"
    book.save(path)
    before = path.read_bytes()
    assert "formulas" in summary(capsys, "--add-new", status=2) and path.read_bytes() == before
