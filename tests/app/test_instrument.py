"""The tip and the retrace from files: pairing the channels, pooling, and the exports."""

import csv

import gwyfile
import numpy as np
import pytest

from acfcorr import estimate
from acfcorr.app.batch import measure_files
from acfcorr.importing.channel import Channel
from acfcorr.importing.directions import with_retrace
from helpers import DX, SCANS, Z, field, needs_gwyddion, needs_scans, run, run_json, write_gwy
from reference import close_to, vibration, with_hysteresis, write_gsf

TRACE = Z + 5e-9 * vibration(Z.shape, 0)
RETRACE = with_hysteresis(Z, 0.02) + 5e-9 * vibration(Z.shape, 1)


def channels_of(titles, surfaces=None):
    """Each channel is a pass of its own, with its own vibration."""
    passes = [z + 1e-9 * vibration(Z.shape, n) for n, z in enumerate(surfaces or [Z] * len(titles))]
    return [Channel(passes[n], 1, 1, "m", "m", title, n) for n, title in enumerate(titles)]


@pytest.fixture
def both(tmp_path):
    more = {"/1/data": field(Z), "/1/data/title": "Height sensor retrace"}
    more |= {"/2/data": field(RETRACE), "/2/data/title": "Height retrace"}
    return write_gwy(tmp_path / "both.gwy", TRACE, "Height trace", **more)


@pytest.mark.parametrize(
    "titles, partner",
    [
        ("HeightTrace|ZSensorRetrace|AmplitudeRetrace|HeightRetrace", 3),
        ("Z-Axis backward|Z-AxisSensor forward|Z-Axis forward", 2),
        ("Height (measured) trace|Height retrace|Height (measured) retrace", 2),
        ("Topography_Fwd|Topography_Bwd", 1),
        ("Höhe [Forward]|Höhe [Forward]|Höhe [Backward]", 2),
        ("Topography [Right]|Current [Left]|Topography [Left]", 2),
        ("Z raw|M1A raw|R-Z raw", 2),
        ("1F:Height (1)|1F:Phase (2)|1B:Height (3)", 2),
        ("Height|Height (measured)|Height (retrace)", 2),
        ("Height|Height", 1),
        ("Height (1)|Height (2)", 1),
        ("Height|Height|Height", None),
        ("Height trace|Height trace", None),
        ("Height trace|Height Sensor retrace|Height error retrace", None),
    ],
)
def test_the_other_direction_is_of_the_same_signal(titles, partner):
    channels = channels_of(titles.split("|"))
    paired = with_retrace(channels[0], channels, True)
    assert (paired.retrace and paired.retrace.number) == partner
    assert bool(paired.notes) == (partner is None or titles.endswith(("|Height", "(2)")))
    assert not channels[0].notes and not channels[0].retrace


def test_the_heights_choose_among_the_frames_of_several_places():
    titles = ["1F:Height (1)", "1B:Height (2)", "1F:Height (3)", "1B:Height (4)"]
    channels = channels_of(titles, [Z, Z, Z[::-1], Z[::-1]])
    assert [with_retrace(c, channels, True).retrace.number for c in channels] == [1, 0, 3, 2]
    unrelated = channels_of(["Height (1)", "Height (2)"], [Z, Z[::-1]])
    assert with_retrace(unrelated[0], unrelated, True).retrace is None


def test_two_channels_of_one_pass_are_not_two_directions():
    first, second = channels_of(["Height", "Height"])
    second.log = first.log = ["file::jpkscan(filename=a.jpk-qi-image)@2026-01-05 10:00:00.0Z"]
    assert with_retrace(first, [first, second], True).retrace is None
    second.log = first.log = []
    second.z = 0.98 * first.z + 3e-9 + 1e-11 * np.random.RandomState(0).randn(*Z.shape)
    assert with_retrace(first, [first, second], True).retrace is None
    assert with_retrace(first, [first, second], 1).retrace is second


@pytest.mark.parametrize(
    "titles, flag",
    [("Height (measured)|Height|Height (retrace)", "--channel 1"), ("Z1|Z2", "--retrace 1")],
)
def test_the_likely_channel_is_named(titles, flag):
    channels = channels_of(titles.split("|"))
    paired = with_retrace(channels[0], channels, True)
    assert paired.retrace is None and flag in paired.notes[0]


def test_every_output_has_both(capsys, both, tmp_path):
    expected = estimate(TRACE, DX, tip_radius=1e-6, retrace=RETRACE)
    table, gwy, page = (tmp_path / f"out.{form}" for form in ("csv", "gwy", "html"))
    flags = "--tip-radius=1um", "--csv", table, "--gwy", gwy, "--html", page, "--spectrum"
    (row,) = run_json(capsys, "measure", "--retrace", both, *flags)
    (line,) = csv.DictReader(table.read_text("utf-8-sig").splitlines())
    values = {"repeatable_share": expected.repeatable_share, "retrace_channel": 2}
    values |= {"repeatable_T": expected.repeatable.T, "tip_wavelength": expected.tip_wavelength}
    for name, value in values.items():
        assert row[name] == float(line[name]) == close_to(value)
    assert line["warnings"] == "unrepeatable tip" and row["trusted"] == []
    shown = f"{1e9 * expected.repeatable.sigma:#.4g} nm"
    assert gwyfile.load(str(gwy))["/0/meta"]["Roughness: Repeatable sigma"] == shown
    for part in (shown, "Repeatable σ", "For a tip radius of 1 µm", "were aligned"):
        assert part in page.read_text("utf-8")
    plain = run_json(capsys, "measure", both)[0]
    assert not [key for key in plain if key.startswith(("tip", "repeatable", "retrace"))]


def test_a_batch_with_a_file_of_one_direction(capsys, both, tmp_path):
    single = write_gwy(tmp_path / "single.gwy", Z[::-1, ::-1])
    out = run(capsys, "measure", both, single, "--retrace", "--pool", "--jobs=1")[1]
    assert "Repeating share" in out and "one direction only" in out and "Only 1 of the 2" in out
    row, plain = (run_json(capsys, "measure", single, *more)[0] for more in (["--retrace"], []))
    assert row["repeatable_share"] is None and row["sigma"] == plain["sigma"]


@pytest.mark.parametrize(
    "flags, status, text",
    [
        ("--retrace 2", 0, "Repeatable sigma"),
        ("--channel 2 --retrace 0", 0, "Repeatable sigma"),
        ("--retrace 1", 0, "another signal"),
        ("--retrace 0", 0, "the one measured"),
        ("--retrace 9", 0, "no channel '9'"),
        ("--retrace=x", 2, "not the number"),
        ("--tip-radius 10", 0, "with a unit"),
        ("--tip-radius 10furlong", 2, "not a known unit"),
        ("--tip-radius 10nm --z-unit V --override-scale", 0, "in one unit"),
    ],
)
def test_the_flags(capsys, both, flags, status, text):
    code, out, err = run(capsys, "measure", both, *flags.split())
    assert code == status and text in out + err


def test_two_directions_are_never_two_scans(capsys, both, tmp_path):
    rows = run_json(capsys, "measure", both, "--channel=all", "--pool", "--retrace")
    assert [row["n_scans"] for row in rows if row["pooled"]] == [1, 1, 1]
    images = {"a_trace": TRACE, "a_retrace": RETRACE[:, ::-1], "b_retrace": np.roll(Z, 50, 0)}
    files = [write_gsf(tmp_path / f"{name}.gsf", z) for name, z in images.items()]
    pooled = run_json(capsys, "measure", *files, "--pool", "--jobs=1")[-1]
    assert pooled["n_scans"] == 2 and "other direction" in pooled["notes"][0]


@needs_scans
@needs_gwyddion
def test_real_files():
    names = "nanoscope_grains_10um.di", "nanoscope_grains_300nm.di", "nanoscope_rough_10um.di"
    *grains, sensor = measure_files([SCANS / name for name in names], retrace=True)
    for row in grains:
        assert row.result.repeatable_share > 0.95 and "unrepeatable" not in row.codes()
    assert sensor.result.repeatable is None and "one direction" in sensor.notes[0]
