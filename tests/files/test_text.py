import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import AcfError
from acfcorr.files.text_reader import read_acf_text, read_text
from reference import close_to

Z = np.round(np.random.RandomState(0).normal(0, 30, (12, 20)), 3)
X = 0.15625 * np.arange(Z.size)


def lines(values, separator="\t", form="{:.3f}"):
    return "".join(separator.join(form.format(v) for v in row) + "\n" for row in values)


def export(separator="\t"):
    return "# Channel: Höhe\n# Width: 10.00 µm\n# Height: 6.00 µm\n# Value units: nm\n" + lines(
        Z, separator
    )


def profile(separator="\t"):
    heading = f"x [µm]{separator}z [nm]\n"
    return heading + lines(np.column_stack([X, Z.ravel()]), separator, "{:.5f}")


def read(text):
    (channel,) = read_text(text if isinstance(text, bytes) else text.encode())
    return channel


SAVED = {
    "clean": lambda make: make(),
    "utf-8 mark": lambda make: make().encode("utf-8-sig"),
    "utf-16": lambda make: make().encode("utf-16"),
    "utf-16 without a mark": lambda make: make().encode("utf-16-be"),
    "utf-32": lambda make: make().encode("utf-32"),
    "latin-1": lambda make: make().encode("latin-1"),
    "crlf": lambda make: make().replace("\n", "\r\n"),
    "cr": lambda make: make().replace("\n", "\r"),
    "crcrlf": lambda make: make().replace("\n", "\r\r\n"),
    "commas": lambda make: make(","),
    "commas and spaces": lambda make: make(", "),
    "semicolons": lambda make: make(";"),
    "spaces": lambda make: make("   "),
    "decimal commas, tabs": lambda make: make().replace(".", ","),
    "decimal commas, semicolons": lambda make: make(";").replace(".", ","),
    "decimal commas, spaces": lambda make: make(" ").replace(".", ","),
    "quoted": lambda make: "".join(
        '"' + line.replace(".", ",").replace("\t", '","') + '"\n' for line in make().splitlines()
    ),
    "title rows": lambda make: "Gold, 50 nm, run 3\n2026-01-05\n\n" + make(),
    "empty rows": lambda make: make(";").replace("\n", "\n\n;;\n"),
    "trailing separators": lambda make: make(",").replace("\n", ",,\n"),
    "footer": lambda make: make() + "End of data\n",
    "um": lambda make: make().replace("µ", "u"),
    "greek mu": lambda make: make().replace("µ", "\u03bc"),
    "full-width": lambda make: make().translate({ord(c): ord(c) + 0xFEE0 for c in "019[]"}),
    "minus sign": lambda make: make().replace("-", "\u2212"),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("make, z, dx", [(export, Z, 5e-7), (profile, Z.ravel(), 1.5625e-7)])
def test_text_as_people_save_it(saved, make, z, dx):
    channel = read(saved(make))
    assert_allclose(channel.z, z * 1e-9)
    assert channel.dx == close_to(dx, rel=1e-9)
    assert (channel.lateral_unit, channel.height_unit) == ("m", "m")


@pytest.mark.parametrize(
    "keys",
    [
        ("Kanal:", "Breite:", "Höhe:", "Einheiten:"),
        ("Canal :", "Largeur :", "Hauteur :", "Unités :"),
        ("チャネル：", "幅:", "高さ：", "値の単位:"),
    ],
)
def test_localised_headers(keys):
    values = "Topo", "2 µm", "3000 Å", "m"
    channel = read("".join(f"# {k} {v}\n" for k, v in zip(keys, values)) + lines(Z))
    assert (channel.title, channel.height_unit) == ("Topo", "m")
    assert_allclose([channel.dx, channel.dy], [1e-7, 2.5e-8])


def test_several_exported_channels():
    first, second = read_text((export() + "\n" + export().replace("Höhe", "Phase")).encode())
    assert (first.title, second.title, second.number) == ("Höhe", "Phase", 1)


@pytest.mark.parametrize(
    "text, z",
    [
        (lines(Z), Z),
        ("20 12\n" + lines(Z, " "), Z),
        (lines(Z.reshape(-1, 1)), Z.ravel()),
        (lines(Z.reshape(-1, 1)).replace(".", ","), Z.ravel()),
        (lines(Z.reshape(1, -1), ","), Z.ravel()),
        ("Film of 50 nm\n" + lines(Z.reshape(-1, 1)), Z.ravel()),
        (lines([[np.nan, *range(20)], *([i, *row] for i, row in enumerate(Z))], ","), Z),
    ],
)
def test_no_scale_is_invented(text, z):
    channel = read(text)
    assert_allclose(channel.z, z)
    assert (channel.dx, channel.lateral_unit, channel.height_unit) == (1, "px", "")


@pytest.mark.parametrize(
    "heading, lateral, height",
    [
        ("Lateral um,Raw Angstrom,", 1e-6, 1e-10),
        ("x/mm,height_nm", 1e-3, 1e-9),
        ("Position (µm),Z (Å)", 1e-6, 1e-10),
        ("x,z\nnm,pm", 1e-9, 1e-12),
        ("X (\u039cM),Z (NM)", 1e-6, 1e-9),
        ("x,z [nm]", 1, 1e-9),
    ],
)
def test_units_in_headings_and_x_rounded_in_print(heading, lateral, height):
    rows = "".join(f"{x:.1f},{z}\n" for x, z in zip(X, Z.ravel()))
    channel = read(heading + "\n" + rows)
    assert channel.dx == close_to(0.15625 * lateral, rel=1e-4)
    assert_allclose(channel.z, Z.ravel() * height)


def test_empty_cells_are_missing_points():
    z = Z.copy()
    z[0, 0] = z[3, 4] = z[5, -1] = np.nan
    for separator in "\t,;":
        for missing in ("", "#DIV/0!"):
            assert_allclose(read(lines(z, separator).replace("nan", missing)).z, z)
        text = lines(np.column_stack([X, z.ravel()]), separator).replace("nan", "")
        assert_allclose(read(text).z, z.ravel())


def test_z_before_x_and_a_missing_x():
    swapped = read("z [nm],x [um]\n" + lines(np.column_stack([Z.ravel(), X]), ",", "{:.5f}"))
    for channel in (swapped, read(profile().replace("\n0.15625\t", "\n\t"))):
        assert_allclose(channel.z, Z.ravel() * 1e-9)
        assert_allclose(channel.dx, 1.5625e-7)


def test_integer_pairs_are_two_columns():
    channel = read("".join(f"{2 * i},{10 + i % 7}\n" for i in range(50)))
    assert channel.dx == 2 and channel.z[3] == 13 and "Commas" in channel.notes[0]


def spoil(text, row):
    rows = text.splitlines()
    rows[row] += "x"
    return "\n".join(rows)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("Dear reader,\nthere are no data here.\n", "no table"),
        (lines(Z)[:-30], "line 12 has .* cut off"),
        (spoil(lines(Z), 0), "line 1: .* not a number"),
        (spoil(lines(Z), 5), "line 6"),
        (spoil(profile(), 200), "line 201"),
        (spoil(profile(), -1), "line 241"),
        (profile().replace("\n0.00000", "\nabout 0.00000"), "line 2"),
        (profile().replace("\n15.62500", "\nPaused\n15.62500"), "both sides"),
        (lines(np.column_stack([X**1.1, Z.ravel()])), "not evenly spaced"),
        (lines(np.column_stack([X + 3 * (X > 9), Z.ravel()])), "not evenly spaced.*point 59"),
        (lines(X.reshape(-1, 1), form="{:.1f}"), "positions and no heights"),
        (lines(Z.reshape(-1, 3)), "3 columns"),
        (lines(np.abs(Z) * 40, "\t", "{:,.0f}"), "ambiguous"),
        (export().replace("10.00 µm", "wide"), "not a number with a unit"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_read_safely_is_refused(text, cause):
    with pytest.raises(AcfError, match=cause):
        read(text)


ACF = np.exp(-np.arange(30) / 5)
CURVE = np.column_stack([2e-8 * np.arange(30), 1e-18 * ACF])


@pytest.mark.parametrize(
    "text",
    [
        "ACF     \nτ     G    \n[m]     [m<sup>2</sup>]    \n" + lines(CURVE, "  ", "{:.8g}"),
        "ACF;ACF;\nτ;G;\n[m];[m<sup>2</sup>];\n" + lines(CURVE, ";", "{:.8g}").replace("\n", ";\n"),
        2 * ("# ACF\n# τ   G\n# [m]    [m<sup>2</sup>]\n" + lines(CURVE, "   ", "{:.8g}") + "\n\n"),
        "[m]  [m^2]  [m]  [m^2]\n" + lines(np.hstack([CURVE, CURVE]), " ", "{:.8g}") + "- - 1 1\n",
        "[m];[m^2];[m^2]\n" + "".join(f"{x:.8g};{g:.8g};\n{x:.8g};;1\n" for x, g in CURVE),
        "lag (nm),G (nm²)\n" + lines(CURVE * [1e9, 1e18], ",", "{:.8g}"),
    ],
)
def test_exported_graphs(text):
    curve = read_acf_text(text.encode())
    assert_allclose(curve.z, 1e-18 * ACF, 1e-7)
    assert (curve.dx, curve.lateral_unit, curve.height_unit) == (close_to(2e-8), "m", "m")
