"""Pictures, workbooks, graphs, and the formats of SurfaceTopography."""

import struct
import sys
import tracemalloc

import numpy as np
import openpyxl
import pytest
import tifffile
from gwyfile.objects import GwyContainer, GwyObject, GwySIUnit
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, PngImagePlugin

from acfcorr import AcfError
from acfcorr.files import converter
from acfcorr.files.reading import read_channels
from acfcorr.files.scale import Scale
from acfcorr.measuring.channel import Channel, choose_channels
from helpers import DX, DY, Z, write_gwy
from reference import write_gsf

LEVELS = np.rint(Z * 1e12 + 30000).astype("u2")
BYTES = (LEVELS >> 8).astype("u1")
X = DX * np.arange(Z.shape[1])


@pytest.fixture(params=["with a converter", "without"])
def any_converter(request, tmp_path, monkeypatch):
    """A user who once imported a picture, at a scale of 5 µm and 100 nm."""
    (tmp_path / ".gwyddion").mkdir()
    (tmp_path / ".gwyddion" / "settings").write_text(
        "Gwyddion Settings 1.0\n"
        '"/module/pixmap/xreal" double 5\n"/module/pixmap/zreal" double 100\n'
        '"/module/pixmap/xyunit" string "µm"\n"/module/pixmap/zunit" string "nm"\n'
        '"/module/rawxyz/xy-units" string "mm"\n"/module/rawxyz/z-units" string "mm"\n'
    )
    monkeypatch.setenv("HOME", str(tmp_path))
    if request.param == "without":
        monkeypatch.setattr(converter, "find_gwyddion", lambda: None)
        monkeypatch.setitem(sys.modules, "gwyddionpy_converter", None)


def test_grey_images_are_heights_without_a_scale(tmp_path, any_converter):
    images = {f"{z.dtype}.tif": z for z in (Z, Z.astype("f4"), LEVELS, LEVELS.astype("i4"), BYTES)}
    for name, z in images.items():
        tifffile.imwrite(tmp_path / name, z)
    Image.fromarray(LEVELS).save(tmp_path / "lzw.tif", compression="tiff_lzw")
    Image.fromarray(LEVELS).save(tmp_path / "grey.png")
    for name, z in {**images, "lzw.tif": LEVELS, "grey.png": LEVELS}.items():
        (channel,) = read_channels(tmp_path / name)
        assert_array_equal(channel.z, z)
        assert (channel.dx, channel.lateral_unit, channel.height_unit) == (1, "px", "")


@pytest.mark.parametrize("name", ["scan.xyz", "scan.dat", "scan.txt"])
def test_xyz_takes_no_units_from_the_settings(tmp_path, any_converter, name):
    np.savetxt(tmp_path / name, [(j, 2 * i, z) for (i, j), z in np.ndenumerate(Z[:20, :30])])
    (channel,) = read_channels(tmp_path / name)
    assert_array_equal(channel.z, Z[:20, :30])
    assert (channel.dy / channel.dx, channel.lateral_unit, channel.height_unit) == (2, "", "")


def test_pictures_are_refused(tmp_path, any_converter):
    colours = Image.fromarray(np.dstack([BYTES, 255 - BYTES, BYTES // 2]))
    pictures = {f"colours.{suffix}": colours for suffix in "tif png bmp jpg gif".split()}
    pictures |= {"palette.tif": colours.quantize(), "grey.png": Image.fromarray(BYTES)}
    for name, picture in pictures.items():
        picture.save(tmp_path / name)
        with pytest.raises(AcfError, match="colours and not heights"):
            read_channels(tmp_path / name)


def test_the_preview_in_an_unknown_instruments_tiff_is_not_measured(tmp_path, any_converter):
    tifffile.imwrite(tmp_path / "scan.tif", BYTES, extratags=[(60001, "s", 0, "heights", True)])
    with pytest.raises(AcfError, match="SurfaceTopography"):
        read_channels(tmp_path / "scan.tif")


def test_a_png_with_gwyddions_scale(tmp_path):
    keys = PngImagePlugin.PngInfo()
    scale = {"XReal": 260 * DX, "YReal": 150 * DY, "ZMin": -3e-8, "ZMax": 35535e-12}
    for key, value in {**scale, "XYUnit": "m", "ZUnit": "m"}.items():
        keys.add_text(f"Gwy::{key}", str(value))
    Image.fromarray(LEVELS).save(tmp_path / "scan.png", pnginfo=keys)
    (channel,) = read_channels(tmp_path / "scan.png")
    assert_allclose(channel.z, Z, atol=1e-12)
    assert_allclose([channel.dx, channel.dy], [DX, DY])
    assert (channel.lateral_unit, channel.height_unit) == ("m", "m")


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


def graph(y_unit, *curves):
    models = [
        GwyObject("GwyGraphCurveModel", {"xdata": X[: len(y)], "ydata": y, "description": title})
        for title, y in curves
    ]
    units = {"x_unit": GwySIUnit(unitstr="m"), "y_unit": GwySIUnit(unitstr=y_unit)}
    return GwyObject("GwyGraphModel", {"curves": models, **units}, {"curves": "O"})


def test_profiles_in_graphs(tmp_path):
    graphs = {
        "/0/graph/graph/1": graph("m^2", ("ACF", Z[0] ** 2)),
        "/0/graph/graph/2": graph("m", ("Profile 1", Z[0]), ("Profile 2", Z[90])),
        "/0/graph/graph/10": graph("m", ("Waviness", Z[5, :100])),
    }
    GwyContainer(graphs).tofile(str(tmp_path / "graphs.gwy"))
    lines, waviness = read_channels(tmp_path / "graphs.gwy")
    assert_array_equal(lines.z, Z[[0, 90]])
    assert_allclose([lines.dx, waviness.dx], DX)
    assert len(read_channels(write_gwy(tmp_path / "both.gwy", **graphs))) == 1


def test_objects_that_gwyfile_cannot_parse_are_passed_over(tmp_path):
    other = GwyObject("Other", {"bytes": np.zeros(1, "i4")}, {"bytes": "I"})
    content = write_gwy(tmp_path / "scan.gwy", **{"/other": other}).read_bytes()
    (tmp_path / "scan.gwy").write_bytes(content.replace(b"bytes\0I\1", b"bytes\0C\4"))
    assert_array_equal(read_channels(tmp_path / "scan.gwy")[0].z, Z)


def test_a_negative_size_is_read_as_gwyddion_reads_it(tmp_path):
    (channel,) = read_channels(write_gsf(tmp_path / "scan.gsf", Z, dx=-DX))
    assert_allclose([channel.dx, channel.dy], [DX, DY])


def test_nanofocus_through_surface_topography(tmp_path):
    pytest.importorskip("SurfaceTopography", reason="needs the 'formats' extra")
    header = bytearray(3468)
    struct.pack_into("<2d", header, 16, 0.0, 65534e-6)
    struct.pack_into("<2I2d", header, 1368, 260, 150, 312.5, 625.0)
    (tmp_path / "scan.nms").write_bytes(header + LEVELS.tobytes())
    (channel,) = read_channels(tmp_path / "scan.nms")
    assert_allclose(channel.z, LEVELS * 1e-12)
    assert_allclose([channel.dx, channel.dy], [312.5e-9, 625e-9])


@pytest.mark.parametrize(
    "channels, chosen",
    [
        ([("Intensity", ""), ("Phase", "m")], 1),
        ([("Image", ""), ("Amplitude", "m")], 1),
        ([("Surface", ""), ("Data", "m")], 1),
        ([("Phase", "m"), ("Data", "m")], 1),
        ([("Amplitude", "m"), ("Height", "V")], 1),
        ([("Phase", "deg"), ("Untitled", "")], 1),
    ],
)
def test_a_length_beats_a_title(channels, chosen):
    found = [Channel(Z, height_unit=unit, title=title) for title, unit in channels]
    assert choose_channels(found, None) == [found[chosen]]


def test_overriding_a_files_scale(tmp_path):
    path = write_gwy(tmp_path / "scan.gwy")
    (channel,) = read_channels(path, Scale(40, "nm", override=True, height_factor=1.5))
    assert_allclose([channel.dx, channel.dy, channel.z[0, 0]], [2 * DX, 2 * DY, 1.5 * Z[0, 0]])
    assert (
        "20.00 nm, was overridden with 40.00 nm" in channel.notes[0] and "1.5" in channel.notes[1]
    )
    np.savetxt(tmp_path / "wrong.txt", np.c_[X * 1e6, Z[0] * 1e9], header="x [mm] z [um]")
    (channel,) = read_channels(tmp_path / "wrong.txt", Scale(None, "um", "nm", override=True))
    assert_allclose([channel.dx, *channel.z], [DX, *Z[0]])
    assert len(channel.notes) == 2


@pytest.mark.parametrize("name", ["line.csv", "line.asc"])
def test_too_long_a_line_is_refused_before_it_is_held(tmp_path, monkeypatch, name):
    monkeypatch.setattr(converter, "_converters", lambda _: [converter._Converter("false", ())])
    (tmp_path / name).write_bytes(b"x,z\n" + b"1.25," * 4_000_000)
    tracemalloc.start()
    with pytest.raises(AcfError, match="limit of 16 MB"):
        read_channels(tmp_path / name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6
