"""Each layout of a text table, written out, reads back the same."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from acfcorr import AcfError
from acfcorr.files.text_reader import read_acf_text, read_text
from reference import close_to, surface

pytestmark = pytest.mark.filterwarnings("error")
SEEDED = settings(max_examples=40, derandomize=True, deadline=None, database=None)
Z = np.round(5 * surface((24, 60), 3.0, across=3.0, seed=4), 3)
X, Y = 0.02 * np.arange(60), 0.03 * np.arange(24)
SQUARE = np.round(surface((64, 128), 5.0, across=3.0, seed=1)[:, :64], 4)
LONG = np.round(surface((1, 4096), 5.0, seed=1)[0], 4)
UNITS = {"nm": 1e-9, "µm": 1e-6, "um": 1e-6, "mm": 1e-3, "Å": 1e-10, "kÅ": 1e-7, "µin": 2.54e-8}


class Style:
    """How a program writes cells, headings and files."""

    def __init__(self, marks=(",", "."), form="{} [{}]", missing="NaN", encoding="utf-8", end="\n"):
        self.separator, self.decimal = marks
        self.form, self.missing, self.encoding, self.end = form, missing, encoding, end

    def __repr__(self):
        return repr(vars(self))

    def cell(self, value):
        if isinstance(value, str):
            return value
        return self.missing if np.isnan(value) else f"{value:.9g}".replace(".", self.decimal)

    def write(self, rows):
        lines = (self.separator.join(map(self.cell, row)) + self.end for row in rows)
        return "".join(lines).encode(self.encoding)


styles = st.builds(
    Style,
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", "."), ("  ", ",")]),
    st.sampled_from(["{} [{}]", "{}({})", "{}/{}", "{}_{}", "{} in {}"]),
    st.sampled_from(["NaN", "No Data", "BAD", "-nan(ind)", "-1.#IND", "#N/A", "-9999", "1e38"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n"]),
)
units = st.sampled_from(list(UNITS))
steps = st.sampled_from([0.02, 0.15625, 2.0, 19.53125, 2.5e-8])


@st.composite
def heights(draw, rows=(8, 20), columns=(20, 60), holes=True):
    shape = draw(st.integers(*rows)), draw(st.integers(*columns))
    random = np.random.RandomState(draw(st.integers(0, 999)))
    z = np.round(5 * surface((24, 64), 2.0, across=2.0, seed=random.randint(99)), 5)
    z = z[: shape[0], : shape[1]] + draw(st.sampled_from([0, 100.5]))
    if holes and draw(st.booleans()):
        z[random.randint(shape[0], size=2), random.randint(1, shape[1] - 1, size=2)] = np.nan
    return z


def read(rows, columns=None, style=None):
    (channel,) = read_text((style or Style()).write(rows), columns)
    return channel


def check(channel, z, dx, lateral="µm", height="nm"):
    assert (channel.lateral_unit, channel.height_unit) == ("m", "m")
    assert_allclose(channel.z, np.squeeze(z) * UNITS[height], 1e-8)
    assert_allclose(channel.dx, dx * UNITS[lateral], 1e-6)


def down(*columns):
    return [list(row) for row in zip(*columns)]


@SEEDED
@given(
    heights(), steps, units, units, styles, st.sampled_from(["xy", "yx", "mixed"]), st.booleans()
)
def test_xyz(z, dx, lateral, height, style, order, omitted):
    rows = [[j * dx + 3 * dx, -2 * dx * (len(z) - i), v] for (i, j), v in np.ndenumerate(z)]
    rows = [row for row in rows if not (omitted and np.isnan(row[2]))]
    if order == "yx":
        rows.sort(key=lambda row: row[:2])
    elif order == "mixed":
        np.random.RandomState(0).shuffle(rows)
    heading = [style.form.format(*pair) for pair in zip("XYZ", (lateral, lateral, height))]
    channel = read([heading, *rows], style=style)
    check(channel, z, dx, lateral, height)
    assert_allclose(channel.dy, 2 * channel.dx, 1e-6)
    bare = read(rows, style=style)
    assert_allclose(bare.z, z)
    assert (bare.lateral_unit, bare.dx) == ("", close_to(dx))


@SEEDED
@given(heights((2, 12)), steps, units, units, styles, st.sampled_from(["x", "pairs", "stacked"]))
def test_several_profiles(z, dx, lateral, height, style, layout):
    x, x_name = dx * np.arange(z.shape[1]), style.form.format("x", lateral)
    names = [style.form.format(f"z{i}", height) for i in range(len(z))]
    if layout == "x":
        rows = [[x_name, *names], *down(x, *z)]
    elif layout == "pairs":
        rows = down(*(c for name, line in zip(names, z) for c in ([x_name, *x], [name, *line])))
    else:
        rows = [row for name, line in zip(names, z) for row in down([x_name, *x], [name, *line])]
    channel = read(rows, style=style)
    check(channel, z, dx, lateral, height)
    assert f"{len(z)} profiles" in channel.notes[0]
    with pytest.raises(AcfError, match="must be 'rows'"):
        channel.step("columns")


@SEEDED
@given(heights(), steps, styles, st.sampled_from(["", "0", "y\\x", "Y / X", None]), st.booleans())
def test_a_matrix_with_axes(z, dx, style, corner, descending):
    y = 3 * dx * np.arange(len(z))[:: -1 if descending else 1]
    top = [corner] * (corner is not None) + list(dx * np.arange(z.shape[1]))
    channel = read([top, *([at, *row] for at, row in zip(y, z))], style=style)
    assert_allclose(channel.z, z)
    assert_allclose([channel.dx, channel.dy], [dx, 3 * dx], 1e-6)
    assert channel.lateral_unit == ""


@SEEDED
@given(heights(holes=False), styles, st.sampled_from([["Intensity"], ["# Intensity"], []]))
def test_a_second_block(z, style, between):
    channel = read([*z, between, *np.rint(900 + 3 * z)], style=style)
    assert_allclose(channel.z, z)
    assert "2 blocks" in channel.notes[-1]


@SEEDED
@given(heights((1, 1)), steps, styles, st.sampled_from(["flag", "waviness", "y", "text", "index"]))
def test_a_profile_with_another_column(z, dx, style, other):
    count = z.size
    columns = [[style.form.format("x", "mm"), *dx * np.arange(count)], ["z [Å]", *z[0]]]
    place, column = {
        "flag": (2, ["state", *np.arange(count) % 7 // 6]),
        "waviness": (1, ["Waviness [Å]", *np.sin(np.arange(count) / 30)]),
        "y": (1, ["y [mm]", *[2.5] * count]),
        "text": (2, ["status", *["ok"] * count]),
        "index": (0, ["No.", *range(count)]),
    }[other]
    columns.insert(place, column)
    channel = read(down(*columns), style=style)
    check(channel, z, dx, "mm", "Å")
    # A column that only numbers the rows holds no data, so leaving it out needs no note.
    assert any("left out" in n or "not from" in n for n in channel.notes) == (other != "index")


@pytest.mark.parametrize("between", [[], [[]], [["# Profile 2"]], [[], ["Profile 2"]]])
def test_stacked_profiles_of_unequal_length(between):
    rows = [["# Profile 1"], ["x [um]", "z [nm]"], *down(X, Z[0]), *between, *down(X[:40], Z[9])]
    check(read(rows), [Z[0], np.where(X < 0.79, Z[9], np.nan)], 0.02)


@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_profiles_side_by_side_of_unequal_length(order):
    long, short = [X, Z[0]], [[*X[:40], *[""] * 20], [*Z[9, :40], *[""] * 20]]
    columns = [column for index in order for column in (long, short)[index]]
    text = Style(("\t", ".")).write([["[um]", "[nm]"] * 2, *down(*columns)])
    (channel,) = read_text(text.replace(b"\t\t\n", b"\n"))
    check(channel, np.array([Z[0], np.where(X < 0.79, Z[9], np.nan)])[order], 0.02)


def test_profiles_of_other_steps_or_kinds_are_not_joined():
    for rows in (
        down(X, Z[0], 2 * X, Z[9]),
        [["Texture", "", "Roughness", ""], ["x", "y", "x", "y"], *down(X, Z[0], X, Z[9])],
    ):
        first, second = read_text(Style().write(rows))
        assert_allclose([first.z, second.z], [Z[0], Z[9]])
        assert "2 channels" in first.notes[0]
    assert_allclose(read(down(X, Z[0], np.sin(X))).z, Z[0])


@pytest.mark.parametrize(
    "rows, z, dx",
    [
        (down(X, *Z[:12]), Z[:12], 0.02),
        ([["x", *range(1, 13)], *down(X, *Z[:12])], Z[:12], 0.02),
        ([["x", 1, 2, 3, 4], *down(X, *Z[:4])], Z[:4], 0.02),
        ([["x", "left", "middle", "right"], *down(X, *Z[:3])], Z[:3], 0.02),
        ([[f"Profile {i}" for i in range(9)], *Z[:9].T], Z[:9], 1),
        ([[*"abcdefghi", "x"], *down(*Z[:9], X)], Z[:9], 0.02),
        ([["x", "z"], ["---", "---"], *down(X, Z[0])], Z[0], 0.02),
        (down(Z[0], ["checked"] * 60), Z[0], 1),
        (down(X, Z[0], ['"40 K, 21 um, 5 bar"'] * 60), Z[0], 0.02),
        (
            [
                [1, 8, 3, 5],
                [0, 0, 640, 480, 1],
                [1, 0],
                *down(np.r_[X, X, X], Z[:3].flat, [1] * 180),
            ],
            Z[:3],
            0.02,
        ),
        (down(SQUARE.flat), SQUARE, 1),
        (down(LONG), LONG, 1),
        (
            [["line", "x", "z"], *([i, x, z] for i in range(9) for x, z in zip(X, Z[i]))],
            Z[:9],
            0.02,
        ),
        ([*([*row, y] for y, row in zip(Y, Z)), [*X, ""]], Z, 0.02),
        ([["", "", *range(60)], ["", "", *X], *([i, Y[i], *Z[i]] for i in range(24))], Z, 0.02),
        ([[j, i, X[j], Y[i], z] for (i, j), z in np.ndenumerate(Z)], Z, 0.02),
        ([["Row", "Column", "Z"], *([*at, z] for at, z in np.ndenumerate(Z))], Z, 1),
        (down(*[c for z in Z[:4] + 9e4 * X for c in (X, z)]), Z[:4] + 9e4 * X, 0.02),
        ([["Height"], *Z, ["Intensity"], *Z[:9]], Z, 1),
        ([["z1", "z2"], *Z[:2].T], Z[:2], 1),
        ([[f"V{i}" for i in range(60)], *Z], Z, 1),
        ([[f"Row {i}", *row] for i, row in enumerate(Z)], Z, 1),
        ([[at, *row] for at, row in zip(Y[::-1], Z)], Z, 0.03),
        ([X, Z[0]], Z[0], 0.02),
        ([X, Z[0], X, Z[1]], Z[:2], 0.02),
        ([[i + 1, x, z] for i in range(3) for x, z in zip(X, Z[i])], Z[:3], 0.02),
        ([[x, y, z] for i, y in enumerate([0, 5, 17]) for x, z in zip(X, Z[i])], Z[:3], 0.02),
        ([["x", "y", "z"], *down(0.6 * X, 0.8 * X, Z[0])], Z[0], 0.02),
        ([["x", "y", "z"], *down(0 * X, X, Z[0])], Z[0], 0.02),
        ([["t (s)", "Position", "Height"], *down(7 * X, X, Z[0])], Z[0], 0.02),
        ([[0, 1], *down(X, Z[0])], Z[0], 0.02),
        ([[60], *down(X, Z[0])], Z[0], 0.02),
        ([[60, 0.02], *down(X, Z[0])], Z[0], 0.02),
        ([[60], [0.02], *down(Z[0])], Z[0], 1),
        ([[60], [24], [0.02], [0.03], [1], *Z], Z, 1),
        ([[60, 24, *[""] * 58], *Z], Z, 1),
        ([["NumPoints = 60"], ["NumProfiles = 24"], *Z.reshape(-1, 10)], Z, 1),
        ([["Intensity"], *np.rint(90 + Z), ["Height"], *Z], Z, 1),
        (Z + 50 * np.add.outer(Y, X) * 40, Z + 50 * np.add.outer(Y, X) * 40, 1),
    ],
    ids=lambda value: "",
)
def test_other_arrangements(rows, z, dx):
    channel = read(rows)
    assert_allclose(channel.z, z)
    assert channel.dx == pytest.approx(dx)


def test_a_grid_with_scatter_rounding_and_a_missing_row():
    x, y = np.meshgrid(0.15625 * np.arange(60), Y)
    y = y + 2e-4 * np.random.RandomState(1).randn(*y.shape)
    z = np.where(np.arange(24)[:, None] == 5, np.nan, Z)
    rows = [row for row in down(np.round(x, 1).flat, y.flat, z.flat) if not np.isnan(row[2])]
    channel = read([["# Lateral units: um"], ["# Value units: nm"], *rows])
    assert_allclose(channel.z, z * 1e-9)
    assert_allclose([channel.dx, channel.dy], [0.15625e-6, 0.03e-6], 2e-3)


def test_headings_that_tabs_line_up():
    rows = [[x, y, z] for y, line in zip(Y, Z) for x, z in zip(X, line)]
    check(read([["X[um]", "", "Y[um]", "", "Z[nm]"], [], *rows], style=Style("\t.")), Z, 0.02)


def test_a_flag_marks_points_that_are_not_valid():
    channel = read([["X", "Y", "valid"], *down(X, Z[0], 1.0 * (np.arange(60) != 7))])
    assert_allclose(channel.z, np.where(np.arange(60) == 7, np.nan, Z[0]))


def test_columns_by_number_or_heading():
    rows = [["No.", "x (um)", "Roughness (nm)", "Waviness (nm)"], *down(range(60), X, *Z[:2])]
    for columns in ([2, 4], ["x", "waviness"], ["2", "Waviness (nm)"]):
        check(read(rows, columns), Z[1], 0.02)
    check(read(rows, ["2-4"]), Z[:2], 0.02)
    assert read(rows, [3]).lateral_unit == "px"
    with pytest.raises(AcfError, match="no column 'form'.*3 Roughness"):
        read(rows, ["x", "form"])


@pytest.mark.parametrize(
    "header, lateral, height",
    [
        ("Height (nm) vs distance (um)", 1e-6, 1e-9),
        ("Height (nm),distance (um)", 1e-6, 1e-9),
        ("# Lateral position (um) Surface height (nm)", 1e-6, 1e-9),
        ("Lateral (in),Height (µin)", 0.0254, 2.54e-8),
        ("Lateral (um),Height (A)", 1e-6, 1e-10),
        ("Lateral (um),Height (kA)", 1e-6, 1e-7),
        ("x,z\num,nm\nfirst,run", 1e-6, 1e-9),
        ("X unit,um\nZ unit,nm", 1e-6, 1e-9),
        ("Scan size (mm),Z range (um)\nx [um],z [nm]", 1e-6, 1e-9),
        ("Scan size (mm),Z range (um)\nx,z", 1, 1),
        ("Scan size (mm),Z range (um)", 1, 1),
        ("Scan length (mm): 4.8, Range (um): 50", 1, 1),
        ("Film (nm) on a wafer (mm)", 1, 1),
        ("Scan length (mm),Z range (um)", 1, 1),
        ("Wafer (mm) coating (nm)", 1, 1),
        ("x (um),z (nm)\nStart of data", 1e-6, 1e-9),
        ("x,z\nmil,A", 2.54e-5, 1e-10),
        ("Gold, scan in um", 1, 1),
        ("Stylus radius,um", 1, 1),
    ],
)
def test_units_come_from_the_headings_alone(header, lateral, height):
    channel = read([[header], *down(X, Z[0])])
    assert_allclose(channel.z, Z[0] * height)
    assert_allclose(channel.dx, 0.02 * lateral)
    assert channel.lateral_unit == channel.height_unit == ("" if height == 1 else "m")


@pytest.mark.parametrize(
    "header, dy",
    [
        ("Pixel size: 20 nm\nZ unit: nm", 2e-8),
        ("# pixel_size (um) = 0.02\n# Heights in nm", 2e-8),
        ("X step,0.02,um\nY step,0.03,um\nHeight (nm)", 3e-8),
        ('"XY Calibration","20","nm"\n"Unit","nm"', 2e-8),
        ("Scan size: 1.2 µm\nData unit: nm\nZ resolution: 0.1 nm", 2e-8),
        ("pixel size=2e-008 m\ndata unit=rad\nheight conversion factor (-> m)=1e-009", 2e-8),
        ("aISO-1.0\nXscale = 2.0E-8\nYscale = 3.0E-8\nZscale = 1.0E-9\n*", 3e-8),
        ("# Width: 1200 × 10<sup>-9</sup> m\n# Height: 0.72 µm\n# Value units: nm", 3e-8),
        ("# Width: 1.2 µm\n# Height: 0.72 µm\n# Value units: 10<sup>-9</sup> m", 3e-8),
    ],
)
def test_a_scale_in_the_header(header, dy):
    channel = read([[header], *Z])
    check(channel, Z, 0.02)
    assert_allclose(channel.dy, dy)


def test_markup_in_an_export_without_units():
    sizes = "# Width: 1.2 × 10<sup>3</sup>\n# Height: 0.48 × 10<sup>3</sup>"
    channel = read([[sizes], ["# Value units: m<sup>2</sup>"], *Z])
    assert (channel.dx, channel.lateral_unit, channel.height_unit) == (20, "", "m^2")


@pytest.mark.parametrize(
    "rows, cause",
    [
        ([["x", "y", "z"], *Z.reshape(-1, 3)], "regular grid"),
        (down(X, 3 * X + 1, Z[0]), "ambiguous which.*--columns"),
        (down(X**1.2, *Z[:12]), "not evenly spaced"),
        ([X**1.2, *Z], "not evenly spaced"),
        ([[60], [24], *Z.reshape(-1, 1)], "60 x 24"),
        ([*Z[:5], ["Paused"], *Z[5:]], "both sides"),
        ([["k [1/m]", "W [m^3]"], *down(X, Z[0])], "spectrum"),
        ([["Zygo ASCII Data File - Format 2"], *Z], "Save the measurement as .dat"),
        (down(X, [f"({-z})" if z < 0 else z for z in Z[0]], ["ok"] * 60), "not a number"),
        ([*([f"{-z}-" if z < 0 else z for z in row] for row in Z), ["B"], *Z], "not a number"),
        (down(*[column for z in Z[:5] for column in (z, X)], Z[9]), "not an image"),
        (down(X, Z[0], ["nm", "um"] * 30), "no table"),
    ],
    ids=lambda value: "",
)
def test_what_is_ambiguous_is_refused(rows, cause):
    with pytest.raises(AcfError, match=cause):
        read(rows)


@pytest.mark.parametrize(
    "header",
    ["[m<sup>-1</sup>],[m<sup>3</sup>]", "q (1/nm),C", "f (µm⁻¹),P", "x,y [nm^3]", "Frequency,PSD"],
)
def test_a_power_spectrum_is_no_acf(header):
    with pytest.raises(AcfError, match="power spectrum"):
        read_acf_text(Style().write([[header], *down(X, np.exp(-X))]))


@pytest.mark.parametrize("layout", ["x y", "y x", "counter", "empty z", "scattered", "pixels"])
def test_a_table_of_positions_alone_is_refused(layout):
    j, i = np.indices((20, 30)).reshape(2, -1)
    x, y, scatter = 19.5 * i, 19.5 * j, np.random.RandomState(0).uniform(-0.4, 0.4, len(i))
    columns = {
        "x y": [x, y],
        "y x": [y, x],
        "counter": [np.arange(len(x)), x, y],
        "empty z": [x, y, np.nan * x],
        "scattered": [x, y + scatter],
        "pixels": [i, j, x, y],
    }[layout]
    text = "\n".join(",".join(f"{value:g}" for value in row) for row in zip(*columns))
    with pytest.raises(AcfError, match="no column holds the heights"):
        read_text(text.encode())


@pytest.mark.parametrize("heading", ["x (nm),y (nm),Deflection (nm)", "x (nm),Deflection (nm)"])
def test_a_column_of_another_signal_is_known_as_such(heading):
    j, i = np.indices((20, 30)).reshape(2, -1)
    places = [20 * i, 20 * j] if "y" in heading else [20 * np.arange(len(i))]
    rows = zip(*places, np.random.RandomState(0).randn(len(i)))
    (channel,) = read_text("\n".join([heading, *(",".join(map(str, r)) for r in rows)]).encode())
    assert channel.is_other_signal()
