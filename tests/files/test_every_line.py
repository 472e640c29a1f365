"""Each row of numbers in a text file is read, or else named."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import AcfError
from acfcorr.files.text.dialect import Dialect
from acfcorr.files.text_reader import read_text
from reference import surface

Z = np.round(5 * surface((48, 64), 4.0, across=3.0, seed=6), 1)
LINE = np.round(5 * surface((1, 400), 4.0, seed=7)[0], 1)
X = 12.5 * np.arange(400)


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def read(content, columns=None):
    (channel,) = read_text(content.encode(), columns)
    return channel


STYLES = [
    *((",", ".", separator) for separator in ("\t", ";", " ", '","')),
    *((".", ",", separator) for separator in ("\t", ";", " ", '","')),
    *((space, ",", separator) for space in "\u2009\u202f\xa0" for separator in ";\t "),
    *((" ", ",", ";"), (" ", ".", ","), (" ", ".", "\t"), ("\u2009", ".", ","), ("'", ".", ";")),
]


def grouped(rows, group, decimal, separator, form="{:,.1f}"):
    quote = '"' * ('"' in separator)
    marks = str.maketrans({",": group, ".": decimal})
    cells = (
        [v if isinstance(v, str) else form.format(v).translate(marks) for v in r] for r in rows
    )
    return "".join(quote + separator.join(row) + quote + "\n" for row in cells)


@pytest.mark.parametrize("style", STYLES, ids=repr)
def test_thousands(style):
    for x, z in [(X, LINE), (X / 5 + 3, LINE), (X + 5e3, 1e3 * LINE), (1e3 * X, LINE - 1e3)]:
        channel = read(grouped([["x[nm]", "z[nm]"], *zip(x, z)], *style))
        assert_allclose(channel.z, z * 1e-9)
        assert_allclose(channel.dx, (x[1] - x[0]) * 1e-9)
    assert_allclose(read(grouped(Z + 1e3, *style)).z, Z + 1e3)
    if " " not in style:
        assert_allclose(read(grouped(zip(LINE + 1e3), *style)).z, LINE + 1e3)


@pytest.mark.parametrize("style", [(",", ".", "\t"), (".", ",", ";")])
def test_whole_thousands_take_the_decimal_mark_from_the_other_column(style):
    rows = [[grouped([[x]], *style, "{:,.0f}").strip(), z] for x, z in zip(2 * X, LINE)]
    assert read(grouped(rows, *style)).dx == 25


def test_commas_that_part_columns_are_no_thousands():
    z = np.round(500 + 10 * LINE[:100], 1)
    assert_allclose(read(text(zip(range(100, 200), z))).z, z)
    assert_allclose(read(text(np.rint(Z + 200).astype(int))).z, np.rint(Z + 200))


@pytest.mark.parametrize("separator", ",;\t")
def test_lines_of_empty_cells_in_a_matrix(separator):
    z = np.where(np.isin(np.arange(48), [5, 6, 30])[:, None], np.nan, Z)
    content = text(z, separator).replace("nan", "")
    assert_allclose(read(content).z, z)
    assert_allclose(read("# Width: 64 nm\n# Height: 48 nm\n" + content).dy, 1e-9)
    spaced = text(Z, separator).replace("\n", "\n" + separator * 63 + "\n")
    assert_allclose(read(spaced).z, Z)
    with_axis = text([[2.5 * i, *row] for i, row in enumerate(Z)], separator).splitlines()
    assert_allclose(read("\n".join([*with_axis[:9], separator * 64, *with_axis[9:]])).z, Z)


@pytest.mark.parametrize("separator", [" ", "\n", ","])
@pytest.mark.parametrize(
    "header",
    [
        "Image Width : 64\nImage Height : 48",
        "Points per line = 64\nLines = 48",
        "# Width: 64\n# Height: 48",
        "Size 64 x 48",
        "Zeilen 48, Spalten 64",
    ],
)
def test_an_image_on_one_line_or_in_one_column(header, separator):
    assert_allclose(read(header + "\n" + text([Z.flat], separator)).z, Z)


def test_the_scale_of_a_listed_image():
    sizes = "Image Width: 64\nImage Height: 48\nReal Width: 1.28 um\nReal Height: 1.44 um\n"
    channel = read(sizes + "Height_Sensor(nm)\n" + text(zip(Z.flat)))
    assert_allclose([channel.dx, channel.dy, channel.z[1, 2]], [2e-8, 3e-8, Z[1, 2] * 1e-9])


def test_a_profile_whose_header_has_its_factors_stays_one():
    assert_allclose(read("Speed 10\nForce 40\n" + text(zip(LINE))).z, LINE)


PROFILE = text(zip(X, LINE))
ROWS = PROFILE.splitlines(keepends=True)


@pytest.mark.parametrize(
    "content, note",
    [
        (PROFILE + "Bearing curve\n" + text(Z[:20, :3]), "Lines 402 to 421: these numbers"),
        ("Results\n" + text(Z[:3, :3]) + "x,z\n" + PROFILE, "Lines 2 to 4: these numbers"),
        (PROFILE + "\n,0.25\n", "left out: B402"),
        (PROFILE.replace("\n", ",,,,,,,,\n").replace(",,\n", ",7,\n", 1), "left out: I1"),
    ],
)
def test_other_numbers_are_named(content, note):
    channel = read(content)
    assert_allclose(channel.z, LINE)
    assert any(note in each for each in channel.notes)


@pytest.mark.parametrize(
    "content, cause",
    [
        (text(zip(X, LINE[:20])) + text(zip(X[20:], LINE[20:], X[20:] % 7)), "line 1 has 2 values"),
        ("".join([*ROWS[:2], "Paused\n", *ROWS[2:]]), "line 3 .*both sides"),
        (PROFILE + text([["", z] for z in LINE[:30]]), "line 401 has a height, but no position"),
        (PROFILE + "Paused\n" + text(zip(X, LINE[:30])).replace(".", ":"), "line 402: "),
        (text([*([j, i, z] for (i, j), z in np.ndenumerate(Z)), [3, "", 1.5]]), "line 3073"),
        ("about " + text([j, i, z] for (i, j), z in np.ndenumerate(Z)), "line 1: 'about 0'"),
        (text(zip([*np.rint(10 * LINE + 500).astype(int), "1,234"]), ";"), "401.*1,234|ambiguous"),
        (text([[x, 1 / (1 + x), f"({abs(z)})"] for x, z in zip(X, LINE)]), "no table"),
        (PROFILE + "data BINARY\n" + "\0\1\2\3" * 9, "binary data begin in line 402"),
    ],
    ids=lambda value: "",
)
def test_rows_that_cannot_be_read_are_refused_by_their_line(content, cause):
    with pytest.raises(AcfError, match=cause):
        read(content)


@pytest.mark.parametrize("cell", ["", "#REF!", "0", "pending"])
def test_no_column_stands_in_for_the_heights(cell):
    content = text([["x (nm)", "U (V)", "Height (nm)"], *([x, z, cell] for x, z in zip(X, LINE))])
    with pytest.raises(AcfError, match=r"column 3 \('Height'\) is headed as heights"):
        read(content)
    assert_allclose(read(content, [1, 2]).z, LINE)


@pytest.mark.parametrize("seed", range(40))
def test_lines_that_are_parsed_at_once_give_what_each_gives_alone(seed):
    random = np.random.RandomState(seed)
    separator, decimal = [("\t", "."), (";", ","), (",", "."), (None, "."), (None, ",")][seed % 5]
    forms = ["1.5", "-2e-3", "7", " 4.25", '"3.5"', "nan"] + [""] * (seed % 2 * bool(separator))
    end = (separator or " ") * random.randint(2)
    rows = [["0.5", *random.choice(forms, 3)] for _ in range(12)]
    lines = [(separator or " ").join(row).replace(".", decimal) + end for row in rows]
    dialect = Dialect(separator, decimal=decimal)
    one_by_one = [[dialect.value(cell) for cell in dialect.split(line)] for line in lines]
    np.testing.assert_array_equal(dialect.parse_plain_rows(lines), one_by_one)
    for odd in ("# a remark", lines[0] + (separator or " ") + "9", (separator or " ") * 3):
        assert dialect.parse_plain_rows([*lines[:5], odd, *lines[5:]]) is None


def test_an_image_below_a_profile_is_no_further_line():
    heading = "XRes = 64\nYRes = 48\n"
    channel = read(heading + text(LINE[:, None]) + heading + text(Z.reshape(-1, 1)))
    assert_allclose(channel.z, LINE)
    assert "The file holds 2 blocks of numbers; the first was used." in channel.notes
