"""An output never replaces a scan, even one that is not among the inputs."""

import io
import os
from pathlib import Path

import numpy as np
import pytest
from gwyfile.objects import GwyContainer
from PIL import Image

from acfcorr.measuring.paths import expand
from helpers import Z, run, write_gwy
from reference import write_gsf

SMALL = Z[:40, :130]
ENDINGS = {"csv": "csv", "curves": "csv", "gwy": "gwy", "html": "html", "plot": "png"}


def table(z, separator=",", encoding="utf-8", header=""):
    text = io.StringIO()
    np.savetxt(text, z, delimiter=separator)
    return lambda path: path.write_text(header + text.getvalue(), encoding)


SCANS = {
    "gsf": lambda path: write_gsf(str(path), SMALL),
    "gwy": lambda path: write_gwy(path, SMALL),
    "gwy from a folder with our marker": lambda path: write_gwy(
        path, SMALL, **{"/filename": "D:\\acfcorr results\\scan.gwy"}
    ),
    "matrix": table(SMALL),
    "UTF-16": table(SMALL, "\t", "utf-16"),
    "profile": table(SMALL[0], header="Some words about this profile\n" * 30),
    "one line": table(SMALL[:1]),
    "a table that needs --columns": table(SMALL.T[:, :4]),
    "16-bit PNG": lambda path: Image.fromarray((1e12 * SMALL + 3e4).astype("u2")).save(path, "png"),
    "unknown binary": lambda path: path.write_bytes(SMALL.astype(">f4").tobytes()),
}


@pytest.fixture(autouse=True)
def scan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_gsf("input.gsf", SMALL)


@pytest.mark.parametrize("kind", SCANS)
@pytest.mark.parametrize("flag", ENDINGS)
def test_a_scan_is_kept_even_if_it_has_the_outputs_ending(capsys, flag, kind):
    for name in [f"first.{ENDINGS[flag]}", *["first.dat"] * (flag != "plot")]:
        SCANS[kind](Path(name))
        before = Path(name).read_bytes()
        status, out, err = run(capsys, "measure", f"--{flag}", name, "input.gsf")
        assert (status, out) == (2, "") and name in err and "may hold a scan" in err
        assert Path(name).read_bytes() == before and name in expand(["*"])


def test_refit_keeps_a_scan_too(capsys):
    np.savetxt("acf.txt", np.exp(-np.arange(50) / 9))
    arguments = "refit", "acf.txt", "--samples=300", "--degree=0", "--curves", "input.gsf"
    assert run(capsys, *arguments)[0] == 2 and Path("input.gsf").read_bytes()[:8] == b"Gwyddion"


def test_a_file_of_another_kind_is_kept(capsys):
    Path("thesis.tex").write_text("Chapter one")
    status, _, err = run(capsys, "measure", "--html", "thesis.tex", "input.gsf")
    assert status == 2 and "another kind" in err and Path("thesis.tex").read_text() == "Chapter one"


def test_empty_files_and_earlier_outputs_are_replaced_whatever_their_names(capsys):
    names = {flag: f"{flag}.{'svg' if flag == 'plot' else 'out'}" for flag in ENDINGS}
    for name in names.values():
        Path(name).touch()
    flags = [f"--{flag}={name}" for flag, name in names.items()]
    assert run(capsys, "measure", "input.gsf", *flags)[0] == 0
    first = Path("csv.out").read_bytes()
    assert run(capsys, "measure", "input.gsf", "--degree=2", *flags)[0] == 0
    assert Path("csv.out").read_bytes() != first and expand(["."]) == [
        os.path.join(".", "input.gsf")
    ]


def test_a_table_of_ours_is_known_after_a_spreadsheet_has_saved_it(capsys):
    run(capsys, "measure", "input.gsf", "--curves=c.csv")
    Path("c.csv").write_text(Path("c.csv").read_text("utf-8-sig").replace(",", ";"))
    assert run(capsys, "measure", "input.gsf", "--curves=c.csv")[0] == 0


@pytest.mark.parametrize(
    "flag, name, write",
    [
        ("csv", "old.CSV", lambda path: path.write_text("a,b,c\n1,2,3\n4,5,6\n7,8,9\n")),
        ("html", "old.htm", lambda path: path.write_text("<html>" + "1 2 3\n" * 50)),
        ("gwy", "old.gwy", lambda path: GwyContainer({"/note": "none"}).tofile(str(path))),
        ("plot", "old.png", lambda path: Image.new("RGB", (9, 9)).save(path)),
        ("plot", "old.pdf", lambda path: Image.new("RGB", (9, 9)).save(path)),
    ],
)
def test_a_file_with_the_outputs_ending_and_no_heights_is_replaced(capsys, flag, name, write):
    write(Path(name))
    before = Path(name).read_bytes()
    assert run(capsys, "measure", "input.gsf", f"--{flag}={name}")[0] == 0
    assert Path(name).read_bytes() != before and name not in expand(["*"])
