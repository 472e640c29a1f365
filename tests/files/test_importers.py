"""The faults of Gwyddion's importers are mended, whatever was done to the image since."""

import subprocess
import sys

import numpy as np
import pytest
from gwyfile.objects import GwyContainer
from numpy.testing import assert_allclose, assert_array_equal

from acfcorr.core.options import DEFAULTS
from acfcorr.files.dump import dump_bytes, read_dump
from acfcorr.files.reading import read_channels
from acfcorr.files.scale import Scale
from acfcorr.importing.channel import Channel, choose_channels
from acfcorr.importing.mending import mend_import
from acfcorr.measuring.measure import measure
from helpers import DX, DY, Z, field, needs_gwyddion, run, write_gwy, write_logged
from reference import blobs, codes, write_surf, write_wsxm

HOLES = blobs(Z.shape, 3, 0.01, seed=3)
# So noisy that no jump gives the filled points away.
NOISY = 1e-9 * np.random.RandomState(1).randint(40000, size=Z.shape)
SURF, WSXM = 'file::surffile(filename="a.sur")', 'file::wsxmfile(filename="a.top")'
LATER = ["proc::acfcorr_roughness(degree=1)", "proc::fix_zero()", "tool::GwyToolCrop(all=False)"]


@pytest.fixture
def gwyddion_alone(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "gwyddionpy_converter", None)
    monkeypatch.setenv("HOME", str(tmp_path))


def opened(path, z, steps, dx=DX):
    """An image as pygwy holds it after some steps."""
    channel = Channel(z, dx, dx, "m", "m")
    channel.log = [step + "@" for step in steps]
    mend_import([channel], str(path))
    return channel


@needs_gwyddion
def test_wsxm_has_its_true_size_and_the_log_is_left_alone(tmp_path, gwyddion_alone):
    log = tmp_path / ".gwyddion" / "gwyddion.log"
    log.parent.mkdir()
    log.write_text("the user's messages")
    (channel,) = read_channels(write_wsxm(tmp_path / "2µm.top", Z * 1e12))
    assert_allclose([channel.dx, channel.dy, np.ptp(channel.z)], [15e-6 / 260, 4e-8, 3e-8])
    assert log.read_text() == "the user's messages"


def test_wsxm_after_later_steps(tmp_path):
    path, misread = write_wsxm(tmp_path / "a.top", Z), 15e-9 / 260
    assert_allclose(opened(path, Z[:50, :90], [WSXM, *LATER], misread).dx, 15e-6 / 260)
    assert_allclose(opened(path, Z.T, [WSXM, "proc::rotate_90_cw()"], 4e-11).dx, 4e-8)
    assert opened(path, Z, [WSXM, "proc::calibrate()"], 10 * misread).dx == 10 * misread


def test_wsxm_without_its_header_is_warned_of(tmp_path):
    def warned(dx, scale=None):
        items = {"/0/data": field(Z / 100, dx=dx)}
        path = write_logged(tmp_path / "a.gwy", Z, [WSXM, *LATER], **items)
        return codes(measure("", read_channels(path, scale)[0], DEFAULTS).result)

    assert warned(15e-9 / 260) == ["implausible_scale"]
    assert warned(15e-6 / 260) == warned(15e-9 / 260, Scale(0.1, "nm", override=True)) == []
    unlogged = Channel(Z / 1e3, 4e-12, 4e-12, "m", "m")
    assert codes(measure("", unlogged, DEFAULTS).result) == ["implausible_scale"]


@needs_gwyddion
@pytest.mark.parametrize("flag, inverted", [(1, 0), (1, 1), (0, 0)])
def test_digital_surfs_non_measured_points(tmp_path, gwyddion_alone, flag, inverted):
    (channel,) = read_channels(write_surf(tmp_path / "scan.sur", Z * 1e12, HOLES, flag, inverted))
    assert_array_equal(np.isnan(channel.z), HOLES & bool(flag))
    command = ["gwyddion", f"--convert-to-gwy={tmp_path}/saved.gwy", tmp_path / "scan.sur"]
    subprocess.run(command, check=True, capture_output=True)
    assert_array_equal(np.isnan(read_channels(tmp_path / "saved.gwy")[0].z), HOLES)


def test_digital_surf_after_later_steps(tmp_path):
    z = np.where(HOLES, NOISY.min() - 2e-9, NOISY)
    path, part = write_surf(tmp_path / "a.sur", NOISY * 1e9, HOLES), np.s_[20:120, 30:200]
    z = (z - z.min())[part]
    saved = read_channels(write_logged(tmp_path / "a.gwy", z, [SURF, *LATER]))[0]
    for channel in (opened(path, z, [SURF, *LATER]), saved):
        assert_array_equal(np.isnan(channel.z), HOLES[part])


def test_digital_surf_in_the_window_which_has_no_log(tmp_path):
    z = np.where(HOLES, Z.min() - 1e-12, Z) + 3e-6
    (tmp_path / "dump").write_bytes(dump_bytes(z, Channel(z, DX, DY, "m", "m"), ""))
    assert_array_equal(np.isnan(read_dump(tmp_path / "dump").z), HOLES)


def test_digital_surf_after_levelling_is_warned_of(tmp_path):
    z, steps = np.where(HOLES, Z.min(), Z) + 1e-11 * np.arange(260), [SURF, "proc::level()"]
    for flag in (0, 1):
        channel = opened(write_surf(tmp_path / "a.sur", Z * 1e12, HOLES, flag), z, steps)
        assert ("filled_points" in codes(measure("", channel, DEFAULTS).result)) == flag
    assert "may have points" in opened(tmp_path / "moved.sur", z, steps).notes[0]


def test_a_made_up_size_is_dropped_after_a_crop_too(tmp_path):
    steps = ['file::plufile(filename="a.plu")', *LATER]
    assert opened(tmp_path / "a.plu", Z[:, :99], steps, 1 / 260).lateral_unit == "px"
    assert opened(tmp_path / "a.plu", Z[:, :99], steps, 1e-6).lateral_unit == "m"


@pytest.mark.parametrize("order", [1, -1])
def test_jpks_measured_height_is_the_default(order):
    titles = ["Height (retrace)", "Error Signal", "Height (measured) (retrace)", "Height"][::order]
    channels = [Channel(Z, height_unit="m", title=title) for title in titles]
    assert choose_channels(channels, None)[0].title == "Height (measured) (retrace)"
    assert choose_channels(channels, "Height")[0].title == "Height"


def test_channels_tells_trace_from_retrace(tmp_path, capsys):
    items = {}
    for number, (title, key, value) in enumerate(
        [
            ("Height", "Line Direction", "Trace"),
            ("Height", "Line direction", "Retrace"),
            ("Z", "General Info::X scanning direction", "Backward"),
            ("HeightRetrace", "trace", "Retrace"),
            ("Z", "Profiler direction", "Forward"),
        ]
    ):
        items |= {f"/{number}/data": field(Z), f"/{number}/data/title": title}
        items[f"/{number}/meta"] = GwyContainer({"Scope dualtrace": "Dual", key: value})
    lines = run(capsys, "channels", write_gwy(tmp_path / "a.gwy", **items))[1].splitlines()
    assert [line.partition(":")[0].strip() for line in lines[1:]] == [
        *("0 Height (trace)", "1 Height (retrace)", "2 Z (retrace)", "3 HeightRetrace", "4 Z")
    ]


@pytest.mark.parametrize("traces", [5, 60])
def test_a_map_whose_traces_are_its_columns(traces):
    channel = Channel(Z[:traces].T, 50 * DX, DX, "m", "m")
    row = measure("", channel, DEFAULTS)
    assert "--direction columns" in (row.error if traces == 5 else row.notes[0])
    assert measure("", channel, DEFAULTS.replace(direction="columns")).notes == []


def chosen_among(*titles):
    channels = [Channel(Z, DX, DX, "m", "m", title, i) for i, title in enumerate(titles)]
    return choose_channels(channels, None)[0]


@pytest.mark.parametrize(
    "other, height",
    [
        ("LeverSig forward", "ZOutput forward"),
        ("NapHeightTrace", "ZSensorTrace"),
        ("Z_ERR", "Z_SENSE"),
        ("Z Error (Forward)", "Z Actuator (Forward)"),
        ("X Sensor", "Z Sensor"),
        ("PosX", "PosZ"),
        ("M1A raw", "R-Z raw"),
        ("1F:Mag (1)", "1F:SensHeight (2)"),
        ("DFL", "Высота"),
        ("Surface V", "Topography"),
        ("Sample thickness", "Topography"),
        ("dZ/dX", "Height"),
    ],
)
def test_titles_that_importers_write(other, height):
    chosen = chosen_among(other, height)
    assert (chosen.title, chosen.notes) == (height, []) and chosen_among(other).is_other_signal()


def test_a_choice_that_the_titles_do_not_settle_is_called_a_guess():
    chosen = chosen_among("Amplitude", "In 1 forward", "In 1 backward", "In 2", "")
    assert chosen.notes == [
        "The channel 1 In 1 forward is a guess. The heights may be in 3 In 2 or 4 Untitled instead."
    ]
    assert chosen_among("OPD", "Amplitude").notes == chosen_among("In 1", "Height").notes == []
