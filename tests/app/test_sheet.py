"""The sample sheet, as spreadsheets save it and as people get it wrong."""

import csv
import io
import unicodedata
from pathlib import Path

import openpyxl
import pytest

from acfcorr import AcfError
from acfcorr.common.sheet_cells import Cells, cells_of_text, from_heading_on
from acfcorr.experiment.design import design_of_sheet
from acfcorr.experiment.listing import locate
from acfcorr.experiment.sheet import Entry, Sheet, sheet_of
from acfcorr.files.workbook import cells_of_workbook

ROWS = [
    ["file", "sample", "include", "Temperature (°C)", "step", "note"],
    ["é/a.gsf", "=cold; wet", "yes", "-20.5", "", 'a "good", long\nnote'],
    ["1E13/b.gsf", "1E13", "yes", "1000", "19.5nm", ""],
    ["1E13/c.png", "", "no", "", "", ""],
]
EXPECTED = [
    ("é/a.gsf", "=cold; wet", True, -20.5),
    ("1E13/b.gsf", "1E13", True, 1000),
    ("1E13/c.png", "", False, None),
]


def text_of(rows, delimiter=",", **dialect):
    csv.writer(stream := io.StringIO(newline=""), delimiter=delimiter, **dialect).writerows(rows)
    return stream.getvalue()


def changed(changes):
    return [[changes.get(cell, cell) for cell in row] for row in ROWS]


def read(content):
    return sheet_of(cells_of_text(content if isinstance(content, bytes) else content.encode()))


def essence(sheet):
    return [(e.file, e.sample, e.include, e.number) for e in sheet.entries]


ONE_LINE = changed({ROWS[1][5]: "a, b"})
GERMAN = changed({"-20.5": "-20,5", "1E13": "1,00E+13", "19.5nm": "19,5 nm", "no": "FALSCH"})


@pytest.mark.parametrize(
    "content",
    [
        text_of(ROWS).encode("utf-8-sig"),
        text_of(ROWS, lineterminator="\r").encode(),
        text_of(ROWS, "\t").encode("utf-16"),
        text_of(ROWS, "\t").encode("utf-16-be"),
        text_of(GERMAN, ";").encode("cp1252"),
        ("sep=;\r\n" + text_of([[*row, "", ""] for row in [*GERMAN, []]], ";")).encode(),
        text_of([[line] for line in text_of(ONE_LINE).splitlines()], ";").encode(),
        text_of(
            changed({"1000": "1,000", "1E13": "1E+13", "yes": " Yes ", "file": "File"})
        ).encode(),
        text_of(changed({"=cold; wet": "'=cold; wet", "-20.5": "−20.5"})).encode(),
        text_of(changed({"1000": "1,000.0", "-20.5": "－２０．５"})).encode(),
        text_of(changed({"1000": "1.000", "-20.5": "-20,5"}), ";").encode(),
        text_of([row[::-1] for row in ROWS]).encode(),
    ],
    ids=range(12),
)
def test_a_sheet_reads_the_same_however_it_was_saved(content):
    sheet = read(content)
    assert essence(sheet) == EXPECTED and (sheet.axis, sheet.unit) == ("Temperature (°C)", "°C")


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    page = book.create_sheet()
    for row in changed(
        {"-20.5": -20.5, "1E13": 1e13, "yes": True, "=cold; wet": "'=cold; wet", "": None}
    ):
        page.append(row)
    book.save(tmp_path / "s.xlsx")
    notes, rows = map(from_heading_on, cells_of_workbook(str(tmp_path / "s.xlsx")))
    assert notes == [] and essence(sheet_of(Cells(rows=rows))) == EXPECTED


def test_names_are_written_as_text_and_come_back():
    names = ["=1+1", "-20C", "@home", "007", "1E13", 'a,"b"']
    content = Sheet(entries=[Entry(file=f"{name}/a", sample=name) for name in names]).as_csv()
    cells = [cell for row in csv.reader(content.decode("utf-8-sig").splitlines()) for cell in row]
    assert not any(cell.startswith(("=", "-", "@")) for cell in cells)
    assert [entry.sample for entry in read(content).entries] == names


@pytest.mark.parametrize(
    "rows, message",
    [
        ("a,A,yes,1\n\nb,B,maybe,2", "line 4: include must be yes or no, not 'maybe'"),
        ("a,,yes,1\n,B,yes,2", "line 2: the row names no sample; line 3: the row names no file"),
        ("a,A,yes,1,3 parsecs", "line 2: in step, xy_unit or z_unit, 'parsecs' is not a known"),
        ("a,A,yes,1\nb,A,yes,2", "line 3: the sample 'A' has the number 2 here, but 1 in line 2"),
        ("a,A,yes,1nm\nb,B,yes,2min", "line 3: '2min' has another unit"),
        ("a,A,yes,0,5,1nm,x", "line 2: the row has more cells"),
    ],
)
def test_a_wrong_row_is_named_with_its_line(rows, message):
    with pytest.raises(AcfError, match=message):
        design_of_sheet(read("file,sample,include,x,step\n" + rows))


def test_the_axis_is_the_first_column_of_numbers_and_series_part_samples():
    sheet = read(
        "file,sample,include,Number,who,Depth,later,series\n"
        "a,A,yes,,Li,500 nm,1,x\nb,A,yes,,Li,,2,x\nc,A,yes,,Li,2um,3,y\nd,RT,yes,,Li,?,4,"
    )
    samples = design_of_sheet(sheet)
    assert (sheet.axis, samples.positions) == ("Depth (um)", {"A, x": 0.5, "A, y": 2})
    assert samples.of_files == ["A, x", "A, x", "A, y", "RT"] and "'?' (line 5)" in sheet.remarks[0]


def test_paths_are_found_as_other_systems_write_them(tmp_path):
    files = {unicodedata.normalize("NFD", "é/a.gsf"): "first", "B/b.gsf": "second"}
    Path(tmp_path, "c.gsf").touch()
    found = locate(["é\\a.gsf", "./b/B.GSF", "c.gsf", "d.gsf"], files, str(tmp_path))
    assert found == ["first", "second", str(tmp_path / "c.gsf"), None]


def test_a_likely_slip_in_a_name_is_pointed_out():
    sheet = read("file,sample,include,x\na,Wet,yes,1\nb,wet,yes,2\nc,dry,yes,3-")
    assert "'3-' (line 4)" in sheet.remarks[0]
    assert sheet.remarks[1] == "'Wet' and 'wet' count as two samples."


def numbers(separator, *cells):
    rows = [["file", "sample", "include", "x"], *([c, c + "s", "yes", c] for c in cells)]
    return [entry.number for entry in read(text_of(rows, separator)).entries]


@pytest.mark.parametrize(
    "separator, cells, expected",
    [
        (";", "1,125 4", [1.125, 4]),
        (";", "1.125 4", [1.125, 4]),
        (";", "1.000 0,5", [1000, 0.5]),
        (";", "1,000 2.5", [1000, 2.5]),
        (",", "1,125 4", [1125, 4]),
        (",", "1.125 500", [1.125, 500]),
        ("\t", "1,000 500", [1000, 500]),
        (",", "1.000 2.000", [1, 2]),
        ("\t", "1.125 500", [1.125, 500]),
        (";", "1,500E+03 4", [1500, 4]),
    ],
)
def test_a_mark_with_two_meanings_is_settled_by_the_sheet(separator, cells, expected):
    assert numbers(separator, *cells.split()) == expected


@pytest.mark.parametrize(
    "separator, cells, remedy",
    [
        (";", "1.000 500", "1000 or 1"),
        (",", "2.500 500", "2500 or 2.5"),
        ("\t", "1,125 4", "1125 or 1,1250"),
    ],
)
def test_or_else_it_is_refused_with_both_readings(separator, cells, remedy):
    with pytest.raises(AcfError, match=f"line 2: .* write {remedy}$"):
        numbers(separator, *cells.split())
    for clear in remedy.split(" or "):
        assert numbers(separator, clear, "500")[0] == float(clear.replace(",", "."))


@pytest.mark.parametrize(
    "rest",
    ["b,B,yes,\nc,C,yes,", '"b","B","yes",""\n"c","C","yes",""', 'b,B,yes,tip 2"\nc,C,yes,'],
)
def test_a_quote_that_is_not_closed_swallows_no_rows(rest):
    with pytest.raises(AcfError, match="line 2: a quote is not closed"):
        read('file,sample,include,note\na,A,yes,"new tip\n' + rest)


@pytest.mark.parametrize(
    "page, name, is_in_path",
    [
        ("cp1251", "Образец", True),
        ("cp1251", "Образец", False),
        ("cp1251", "Б", False),
        ("cp1250", "Měření", True),
        ("cp932", "試料", True),
        ("cp1252", "Größe", False),
    ],
)
def test_a_sheet_in_a_code_page_of_windows(page, name, is_in_path):
    file = f"{name}/a.gsf" if is_in_path else "a.gsf"
    sheet = sheet_of(cells_of_text(f"file;sample;include\n{file};{name};yes".encode(page), [file]))
    assert essence(sheet) == [(file, name, True, None)]
    assert bool(sheet.remarks) == (page != "cp1252" and not is_in_path)


def test_a_row_that_is_set_to_no_still_gives_its_samples_number_and_series():
    text = "a,A,no,1,wet\nb,A,yes,,\nc,B,no,7,\nd,B,yes,2,\ne,C,no,3,"
    samples = design_of_sheet(read("file,sample,include,x,series\n" + text))
    assert (samples.positions, samples.series) == ({"A": 1, "B": 2}, {"A": "wet"})
