"""Sheets as people leave them."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from openpyxl.styles import Font

from acfcorr import AcfError
from acfcorr.files import limits, workbook
from acfcorr.files.reading import read_channels
from helpers import DX, Z

X = DX * np.arange(Z.shape[1])
PROFILE = [["x (m)", "z (m)"], *zip(X, Z[0])]
MATRIX = Z[:30, :20]


@pytest.fixture
def saved(tmp_path):
    def save(rows, **cells):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(list(row))
        for name, value in cells.items():
            setattr(book.active[name], "font" if isinstance(value, Font) else "value", value)
        book.save(tmp_path / "scan.xlsx")
        return tmp_path / "scan.xlsx"

    return save


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Ra", 0.5])
    profile, matrix = book.create_sheet("Profile"), book.create_sheet("Map")
    for row in [["Gold"], [], [None, "x (m)", "z (m)"], *zip([None] * 260, X, Z[0])]:
        profile.append(row)
    profile["C9"] = "#N/A"
    for row in Z[:8, :40].tolist():
        matrix.append(row)
    book.save(tmp_path / "scan.xlsx")
    first, second = read_channels(tmp_path / "scan.xlsx")
    assert_allclose(first.z, np.where(np.arange(260) == 5, np.nan, Z[0]))
    assert_allclose(second.z, Z[:8, :40])
    assert (first.title, second.title, first.height_unit) == ("Profile", "Map", "m")
    assert_allclose(first.dx, DX)


@pytest.mark.parametrize("cell", ["H700", "U5", "Z2", "B263", "A300", "AB31", "XFD1048576"])
@pytest.mark.parametrize("rows, z", [(PROFILE, Z[0]), (MATRIX, MATRIX)], ids=["profile", "map"])
def test_a_stray_number_is_named_and_left_out(saved, rows, z, cell):
    (channel,) = read_channels(saved(rows, **{cell: 4e-9}))
    assert_allclose(channel.z, z)
    assert channel.notes == [f"Cells that stand apart from the table were left out: {cell}."]


def test_a_styled_cell_far_away_adds_nothing_to_parse(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 600)
    (channel,) = read_channels(saved(PROFILE, XFD1048576=Font(bold=True), XFD9=Font(bold=True)))
    assert_allclose(channel.z, Z[0])


def test_too_many_cells_are_refused_before_any_is_parsed(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", MATRIX.size - 1)
    monkeypatch.delattr(workbook, "_worksheets")
    with pytest.raises(AcfError, match="more cells than the limit"):
        read_channels(saved(MATRIX))


def test_blank_rows_of_a_matrix_are_missing_rows(saved):
    z = np.where(np.isin(np.arange(30), [7, 8, 20])[:, None], np.nan, MATRIX)
    (channel,) = read_channels(saved([[] if np.isnan(row[0]) else row for row in z]))
    assert_allclose(channel.z, z)


def with_formulas(heading):
    return [*heading, *([x, z, f"=B{i}*2"] for i, (x, z) in enumerate(PROFILE[1:], 2))]


@pytest.mark.parametrize(
    "heading",
    [
        [],
        [["x (m)", "raw (V)", "z (m)"]],
        [["x (m)", "raw (m)", "z (m)"]],
        [["x (m)", "Signal", "Result"]],
    ],
)
def test_formulas_that_never_ran_and_may_be_the_heights(saved, heading):
    path = saved(with_formulas(heading))
    with pytest.raises(AcfError, match=f"260 formulas, from cell C{1 + len(heading)} on"):
        read_channels(path)
    assert_allclose(read_channels(path, columns=[1, 2])[0].z, Z[0])


@pytest.mark.parametrize("names", [("z (m)", "twice"), ("Roughness (m)", None), ("z (m)", "z2")])
def test_formulas_that_never_ran_beside_the_named_heights(saved, names):
    (channel,) = read_channels(saved(with_formulas([["x (m)", *names]])))
    assert_allclose(channel.z, Z[0])
    assert channel.height_unit == "m" and "260, from C2 on" in channel.notes[0]


def test_a_single_formula_that_never_ran_is_named(saved):
    (channel,) = read_channels(saved(PROFILE, D2="=AVERAGE(B:B)"))
    assert_allclose(channel.z, Z[0])
    assert "D2" in channel.notes[0]


def test_a_sheet_of_numbers_that_was_not_read_is_named(saved):
    book = openpyxl.load_workbook(path := saved(PROFILE))
    sheet = book.create_sheet("Uneven")
    for row in zip(X**2, Z[1, :200]):
        sheet.append(row)
    book.save(path)
    assert "Sheet 'Uneven' was not read: x is not evenly" in read_channels(path)[0].notes[0]
