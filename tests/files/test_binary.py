import struct
import sys
import time
import tracemalloc

import numpy as np
import pytest
from gwyfile.objects import GwyContainer, GwyObject
from numpy.testing import assert_allclose

from acfcorr import AcfError
from acfcorr.files import converter
from acfcorr.files.limits import check_claim
from acfcorr.files.reading import read_channels
from acfcorr.files.scale import Scale
from acfcorr.importing import masked_outliers
from acfcorr.importing.channel import choose_channels
from helpers import DX, DY, Z, field, script, write_gwy
from reference import close_to, write_gsf


def test_gwy_channels_titles_units_and_masks(tmp_path):
    items = {
        "/12/data": field(Z, "nm"),
        "/12/data/title": "Height",
        "/1/data": field(Z),
        "/1/data/title": "Amplitude",
        "/2/data": field(Z, "V"),
        "/4/data": field(Z),
        "/4/data/title": "Height",
        "/4/mask": field(Z > 0),
        "/5/data": field(Z),
        "/5/data/title": "Z",
    }
    GwyContainer(items).tofile(str(tmp_path / "scan"))
    channels = read_channels(tmp_path / "scan")
    titles = ["1 Amplitude", "2 Untitled", "4 Height", "5 Z", "12 Height"]
    assert [channel.describe() for channel in channels] == titles
    assert [channel.height_unit for channel in channels] == ["m", "V", "m", "m", "m"]
    assert_allclose(channels[-1].z, Z * 1e-9)
    (height,) = choose_channels(channels, None)
    assert height.number == 4 and (height.mask == (Z > 0)).all()
    assert_allclose([height.dx, height.dy], [DX, DY])
    assert [choose_channels(channels, c)[0].number for c in (12, "2", "height")] == [12, 2, 4]
    assert "12" in height.notes[0]
    with pytest.raises(AcfError, match="no channel '0'.*4 Height"):
        choose_channels(channels, 0)


def test_the_processing_log(tmp_path):
    entries = ["file::gsffile(filename=é)@2026-01-05", "proc::align_rows(method=0)@2026-01-05"]
    log = GwyObject("GwyStringList", {"strings": entries}, {"strings": "S"})
    path = write_gwy(tmp_path / "scan.gwy", **{"/0/data/log": log, "/1/data": field(Z)})
    assert [channel.log for channel in read_channels(path)] == [entries, []]


@pytest.mark.parametrize("title", ["Höhe", "σ = 5 nm"])
def test_gsf(tmp_path, title):
    (channel,) = read_channels(write_gsf(tmp_path / "scan.gsf", Z, title=title))
    assert (channel.z == Z.astype("f4")).all() and channel.title == title
    assert_allclose([channel.dx, channel.dy], [DX, DY])


def test_the_users_scale_fills_in_but_never_overrides(tmp_path):
    np.save(tmp_path / "scan.npy", np.asfortranarray(Z))
    scale = Scale(5, "nm", "um")
    (bare,), (scaled,) = (read_channels(tmp_path / "scan.npy", s) for s in (None, scale))
    assert (bare.z == Z).all() and (bare.lateral_unit, bare.height_unit) == ("px", "")
    assert_allclose(scaled.z, Z * 1e-6)
    assert scaled.dx == close_to(5e-9) and scaled.lateral_unit == "m"
    (own,) = read_channels(write_gwy(tmp_path / "scan.gwy"), scale)
    assert own.dx == close_to(DX) and (own.z == Z).all() and len(own.notes) == 2


def test_the_record_of_masked_outliers_is_read_unless_it_is_damaged(tmp_path):
    points, key = Z > 8e-9, "/0/mask/acfcorr-outliers"
    text = masked_outliers.as_text(points)
    (channel,) = read_channels(write_gwy(tmp_path / "a.gwy", mask=points, **{key: text}))
    assert points.any() and (channel.found_outliers == points).all()
    for damaged in (text[:40], masked_outliers.as_text(points.T), 7):
        (channel,) = read_channels(write_gwy(tmp_path / "a.gwy", mask=points, **{key: damaged}))
        assert channel.found_outliers is None


def lying_files(side, folder):
    yield b"Gwyddion Simple Field 1.0\nXRes = %d\nYRes = %d\n\0\0\0\0" % (side, side)
    header = b"{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d)}\n" % (side, side)
    yield b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header
    real = write_gwy(folder / "real.gwy", Z[:10, :10]).read_bytes()
    yield real.replace(b"res\0i" + struct.pack("<i", 10), b"res\0i" + struct.pack("<i", side))


@pytest.mark.parametrize("side, cause", [(16384, "cut off"), (10**6, "limit"), (-5, "impossible")])
def test_false_headers_are_refused_without_allocating(tmp_path, side, cause):
    for content in lying_files(side, tmp_path):
        (tmp_path / "scan").write_bytes(content)
        tracemalloc.start()
        with pytest.raises(AcfError, match=cause):
            read_channels(tmp_path / "scan")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 5e6


def test_the_limit_admits_the_largest_scans():
    assert check_claim((16384, 16384), 8, 8 * 16384**2) is None


def test_pickles_and_pictures_are_refused(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}, 1]))
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n")
    for name, cause in [("objects.npy", "real numbers"), ("picture.png", "picture")]:
        with pytest.raises(AcfError, match=cause):
            read_channels(tmp_path / name)


@pytest.fixture
def vendor_file(tmp_path):
    (tmp_path / "-scan.xyz1").write_bytes(b"\0\1\2\3 vendor")
    return tmp_path / "-scan.xyz1"


@pytest.mark.parametrize(
    "body, cause",
    [
        ("exec sleep 50", "timed out after 0.5 s"),
        ("kill -SEGV $$", "crashed"),
        ('echo "$2: Bad block."; exit 1', "cannot read this file: Bad block"),
        ("exit 0", "no reason given"),
    ],
)
def test_a_converter_that_fails(tmp_path, vendor_file, monkeypatch, body, cause):
    monkeypatch.setenv("ACFCORR_GWYDDION", script(tmp_path / "converter", body))
    started = time.monotonic()
    with pytest.raises(AcfError, match=cause):
        read_channels(vendor_file, timeout=0.5 if "sleep" in body else 30)
    assert time.monotonic() - started < 40


def test_without_any_converter_the_error_says_what_to_install(vendor_file, monkeypatch):
    monkeypatch.setattr(converter, "find_gwyddion", lambda: None)
    monkeypatch.setitem(sys.modules, "gwyddionpy_converter", None)
    with pytest.raises(AcfError, match="Install Gwyddion.*gwyddionpy-converter"):
        read_channels(vendor_file)
