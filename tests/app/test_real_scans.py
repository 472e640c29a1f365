import sys

import numpy as np
import pytest

import acfcorr
from acfcorr.files import converter
from acfcorr.files.reading import read_channels
from helpers import CORPUS, SCANS, needs_corpus, needs_gwyddion, needs_scans, run_json
from reference import close_to

pytestmark = [needs_scans, needs_gwyddion]
GRAINS = SCANS / "nanoscope_grains_10um.di"


@pytest.mark.parametrize(
    "method, sigma, length", [("inversion", 14.40, 189.8), ("fit", 13.90, 202.3)]
)
def test_the_values_of_gwyddions_own_tool(capsys, method, sigma, length):
    (row,) = run_json(
        capsys, "measure", GRAINS, "--degree=0", "--method", method, "--model=gaussian"
    )
    raw = [f"{row[name] * 1e9:.4g}" for name in ("raw_sigma", "raw_T", "zero_crossing")]
    assert raw == ["14.12", "181.2", "577.5"]
    assert [row["sigma"] * 1e9, row["T"] * 1e9] == pytest.approx([sigma, length], rel=0.01)


NOT_RANDOM = {"outliers", "features", "periodic"}
# The warnings that each scan must have, and those that it must not have. Each comment is what
# SOURCES.md says of the scan. Linear levelling is the default, so it is not `prelevelled`.
WARNINGS = {
    # Isolated particles; rows already levelled linearly.
    "native_4ch_particles.gwy": ({"outliers"}, {"prelevelled"}),
    # Stationary random grains.
    "nanoscope_grains_10um.di": (set(), NOT_RANDOM),
    # Random grains, but only about 10 correlation lengths per row.
    "nanoscope_grains_300nm.di": ({"short_scan"}, NOT_RANDOM),
    # Random and multi-scale. Both files hold the same scan.
    "nanoscope_rough_10um.di": (set(), NOT_RANDOM),
    "gwyddion_ascii_rough_10um.txt": (set(), NOT_RANDOM),
    # Fine grains on waviness; rows already levelled linearly.
    "asylum_film_2um.ibw": ({"background"}, {"prelevelled"}),
    # Terraces and bow.
    "nanosurf_terraces_20um.nid": ({"background"}, set()),
    # Circular tool marks.
    "wyko_machined_a.opd": ({"periodic"}, set()),
    # Bow and spikes dominate.
    "dektak_profile.csv": ({"background"}, set()),
}


# From SOURCES.md: the step, the rms after a line is subtracted, and the 1/e lag in pixels.
@pytest.mark.parametrize(
    "name, channel, step, rms, pixels",
    [
        ("native_4ch_particles.gwy", "HeightRetrace", 39.2e-9, 4.63e-9, 5.0),
        ("nanoscope_grains_10um.di", "Height", 19.5e-9, 13.8e-9, 8.8),
        ("nanoscope_grains_300nm.di", "Height", 0.586e-9, 8.04e-9, 51.5),
        ("nanoscope_rough_10um.di", "ZSensor", 39.1e-9, 30.4e-9, 15.2),
        ("gwyddion_ascii_rough_10um.txt", "ZSensor", 39.1e-9, 30.4e-9, 15.2),
        ("asylum_film_2um.ibw", "HeightRetrace", 7.84e-9, 0.639e-9, 10.9),
        ("nanosurf_terraces_20um.nid", "Z-Axis forward", 78.1e-9, 2.9e-9, 33.0),
        ("wyko_machined_a.opd", "Untitled", 1.635e-6, 1.03e-6, 23.4),
        ("dektak_profile.csv", "Untitled", 0.156e-6, 94e-9, 1335),
    ],
)
def test_every_scan(capsys, name, channel, step, rms, pixels):
    (row,) = run_json(capsys, "measure", SCANS / name)
    assert (row["channel"], row["lateral_unit"], row["height_unit"]) == (channel, "m", "m")
    ratios = row["dx"] / step, row["raw_sigma"] / rms, row["raw_T"] / row["dx"] / pixels
    assert ratios == pytest.approx((1, 1, 1), rel=0.01)
    found = {warning["code"] for warning in row["warnings"]}
    required, forbidden = WARNINGS[name]
    assert required <= found and not forbidden & found


def test_stationary_random_grains_get_no_warning(capsys):
    (row,) = run_json(capsys, "measure", GRAINS)
    assert row["warnings"] == [] and row["trusted"] == ["sigma", "T"]


# From the corpus's SOURCES.md: SurfaceTopography's reading.
@needs_corpus
@pytest.mark.parametrize("packaged", [True, False])
@pytest.mark.parametrize(
    "name, expected",
    [
        ("zygo_phase.dat", {"raw_sigma": 13.15e-9, "dx": 1.098e-6}),
        ("digitalsurf_holes.sur", {"raw_sigma": 11.34e-9}),
        ("wsxm_15um.top", {"dx": 58.59e-9}),
        ("dektak_profile.opdx", {"n_samples": 3001}),
        ("profile_valid_column.hfm", {"raw_sigma": 245.3e-9, "dx": 0.5e-6}),
    ],
)
def test_awkward_formats(capsys, monkeypatch, name, expected, packaged):
    if not packaged:
        monkeypatch.setitem(sys.modules, "gwyddionpy_converter", None)
    (row,) = run_json(capsys, "measure", CORPUS / name)
    assert {key: row[key] for key in expected} == close_to(expected, rel=5e-4)
    assert row["height_unit"] == row["lateral_unit"] == "m"
    assert "not_height" not in [warning["code"] for warning in row["warnings"]]


def test_the_ascii_export_agrees_with_its_source(capsys):
    files = SCANS / "gwyddion_ascii_rough_10um.txt", SCANS / "nanoscope_rough_10um.di"
    text, binary = run_json(capsys, "measure", *files)
    assert [text[key] / binary[key] for key in ("sigma", "T")] == pytest.approx([1, 1], rel=1e-3)


def test_rows_that_the_instrument_levelled(capsys):
    (row,) = run_json(capsys, "measure", SCANS / "asylum_film_2um.ibw", "--degree=0")
    assert row["degree"] == 1 and row["warnings"][0]["code"] == "prelevelled"


def test_strips_of_a_scan_give_the_values_of_the_whole():
    z = read_channels(GRAINS)[0].z
    whole = acfcorr.estimate(z, 1, 1, "inversion")
    strips = acfcorr.estimate_pooled(np.hsplit(z, 2), 1, 2, "inversion")
    assert strips.raw_T < 0.83 * whole.T and strips.raw_sigma < 0.92 * whole.sigma
    assert [strips.sigma / whole.sigma, strips.T / whole.T] == pytest.approx([1, 1], rel=0.04)


def test_the_packaged_converter_reads_as_gwyddion_does(monkeypatch):
    pytest.importorskip("gwyddionpy_converter", reason="needs the 'converter' extra")
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "gwyddionpy_converter", None)
        expected = read_channels(SCANS / "wyko_machined_a.opd")[0]
    monkeypatch.setattr(converter, "find_gwyddion", lambda: None)
    channel = read_channels(SCANS / "wyko_machined_a.opd")[0]
    assert (channel.z == expected.z)[~expected.mask].all() and channel.dy == expected.dy
    assert channel.mask.any() and (channel.mask == expected.mask).all()
