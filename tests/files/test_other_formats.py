"""Graphs, the choice of channel and scale, and the formats of SurfaceTopography."""

import struct
import sys
import time
import tracemalloc

import numpy as np
import pytest
from gwyfile.objects import GwyContainer, GwyObject, GwySIUnit
from numpy.testing import assert_allclose, assert_array_equal

from acfcorr import AcfError
from acfcorr.files import converter
from acfcorr.files.reading import read_channels
from acfcorr.files.scale import Scale
from acfcorr.files.surface_topography import SUFFIXES
from acfcorr.importing.channel import Channel, choose_channels
from helpers import DX, DY, Z, write_gwy
from reference import write_gsf

LEVELS = np.rint(Z * 1e12 + 30000).astype("u2")
X = DX * np.arange(Z.shape[1])


@pytest.mark.parametrize("name", ["scan.xyz", "scan.dat", "scan.txt"])
def test_xyz_takes_no_units_from_the_settings(tmp_path, any_converter, name):
    np.savetxt(tmp_path / name, [(j, 2 * i, z) for (i, j), z in np.ndenumerate(Z[:20, :30])])
    (channel,) = read_channels(tmp_path / name)
    assert_array_equal(channel.z, Z[:20, :30])
    assert (channel.dy / channel.dx, channel.lateral_unit, channel.height_unit) == (2, "", "")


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


def test_surface_topography_is_advised_only_for_what_it_reads():
    readers = pytest.importorskip(
        "SurfaceTopography.IO", reason="needs the 'formats' extra"
    ).readers
    assert set(SUFFIXES) <= {suffix for reader in readers for suffix in reader.file_extensions()}


@pytest.mark.parametrize(
    "body, cause",
    [("import time; time.sleep(50)", "timed out after 4 s"), ("import os; os.abort()", "crashed")],
)
def test_a_surface_topography_that_hangs_or_crashes(tmp_path, monkeypatch, body, cause):
    (tmp_path / "SurfaceTopography.py").write_text(body)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "SurfaceTopography", raising=False)
    (tmp_path / "scan.nms").write_bytes(b"\0\1\2")
    started = time.monotonic()
    with pytest.raises(AcfError, match="SurfaceTopography " + cause):
        read_channels(tmp_path / "scan.nms", timeout=4 if "sleep" in body else 40)
    assert time.monotonic() - started < 40
