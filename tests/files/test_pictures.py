"""Heights in TIFF, PNG and PGM files."""

import subprocess

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, PngImagePlugin

from acfcorr import AcfError
from acfcorr.files import limits
from acfcorr.files.reading import read_channels
from helpers import ACFCORR, DX, DY, Z

LEVELS = np.rint(Z * 1e12 + 30000).astype("u2")
BYTES = (LEVELS >> 8).astype("u1")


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


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    "z", [Z, Z.astype("f4"), LEVELS, LEVELS.astype("i4")], ids=lambda z: z.dtype
)
@pytest.mark.parametrize("predictor", [False, True])
def test_lzw_of_any_type_and_byte_order(tmp_path, order, z, predictor):
    path = tmp_path / "scan.tif"
    tifffile.imwrite(path, z, byteorder=order, compression="lzw", predictor=predictor)
    assert_array_equal(read_channels(path)[0].z, z)


def test_a_palette_on_sixteen_bits_is_for_display(tmp_path, any_converter):
    palette = np.tile(np.arange(65536, dtype="u2")[::-1], (3, 1))
    tifffile.imwrite(tmp_path / "scan.tif", LEVELS, photometric="palette", colormap=palette)
    assert_array_equal(read_channels(tmp_path / "scan.tif")[0].z, LEVELS)


@pytest.mark.parametrize("bits", [10, 12, 16])
def test_a_pgm_keeps_its_numbers(tmp_path, bits):
    z, path = LEVELS >> (16 - bits), tmp_path / "scan.pgm"
    header = b"\n# 8 9\n260 # wide\n150\n%d\n" % (2**bits - 1)
    text = b"\n".join(b" ".join(b"%d" % value for value in row) for row in z.reshape(-1, 12))
    for content in (b"P5" + header + z.astype(">u2").tobytes(), b"P2" + header + text):
        path.write_bytes(content)
        assert_array_equal(read_channels(path)[0].z, z)
        path.write_bytes(content[:-99])
        with pytest.raises(AcfError, match="cut off|cannot be decoded"):
            read_channels(path)
    path.write_bytes(b"P5 260 150 255 " + BYTES.tobytes())
    with pytest.raises(AcfError, match="colours"):
        read_channels(path)


@pytest.mark.parametrize("suffix", ["png", "tif", "pgm"])
def test_the_only_limit_on_the_size_is_ours(tmp_path, monkeypatch, suffix):
    Image.fromarray(LEVELS).save(path := tmp_path / f"scan.{suffix}")
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert_array_equal(read_channels(path)[0].z, LEVELS)
    monkeypatch.setattr(limits, "MAX_POINTS", LEVELS.size - 1)
    with pytest.raises(AcfError, match="beyond the limit"):
        read_channels(path)


def test_no_warning_of_a_library_reaches_the_terminal(tmp_path):
    odd = [(274, "H", 1, 99, True), (305, "s", 0, b"\x81\xff", True)]
    tifffile.imwrite(tmp_path / "odd.tif", LEVELS, compression="lzw", extratags=odd)
    content = (tmp_path / "odd.tif").read_bytes()
    (tmp_path / "cut.tif").write_bytes(content[: len(content) // 2])
    (tmp_path / "damaged.tif").write_bytes(content[:999] + bytes(range(256)) + content[1255:])
    done = subprocess.run([*ACFCORR, "measure", tmp_path], capture_output=True, text=True)
    assert done.stderr == "" and done.stdout.count("cannot be decoded") == 2


@pytest.mark.parametrize("place", range(1, 7))
def test_a_plain_pgm_may_have_a_comment_anywhere(tmp_path, place):
    words = ["P2\n", "260", " 150", " 65535", *(f"\n{value}" for value in LEVELS.flat)]
    words.insert(place, "# made by script 7\n")
    (tmp_path / "scan.pgm").write_text("".join(words))
    assert_array_equal(read_channels(tmp_path / "scan.pgm")[0].z, LEVELS)


@pytest.mark.parametrize(
    "lines, step, heights",
    [
        ("unit=\\u00B5m\ncf=0\nc0=-3\nc1=0.01\nvunit=nm", 2.5e-7, lambda v: 1e-9 * (0.01 * v - 3)),
        (
            "unit=nm\ncf=1\nc0=0\nc1=2\nc2=0.5\nvunit=um",
            2.5e-10,
            lambda v: 1e-6 * (2 * v + v**2 / 2),
        ),
        ("unit=micron\nvunit=nm", 2.5e-7, lambda v: 1e-9 * v),
        ("unit=micron\ncf=7\nc0=1\nvunit=nm", 2.5e-7, lambda v: v),
        ("unit=inch\ncf=20\nvunit=Gray Value", 1, lambda v: v),
    ],
)
@pytest.mark.parametrize("form", [{}, {"byteorder": ">"}, {"bigtiff": True}])
def test_the_scale_that_imagej_stored(tmp_path, form, lines, step, heights):
    levels = np.rint(1e11 * Z[:30, :40] + 3000).astype("u2")
    form = form | {"description": "ImageJ=1.54f\n" + lines, "resolution": (4, 2), "metadata": None}
    tifffile.imwrite(tmp_path / "a.tif", levels, **form)
    (channel,) = read_channels(tmp_path / "a.tif")
    assert_allclose(channel.z, heights(1.0 * levels))
    assert_allclose([channel.dx, channel.dy], [step, step if step == 1 else 2 * step])
    assert (channel.height_unit == "m") == (channel.z.max() < 1e3)
    assert any("not applied" in note for note in channel.notes) == ("cf=7" in lines)
