"""Codes for missing points are found, and real heights are left alone."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from acfcorr.files.reading import read_channels
from acfcorr.files.scale import scaled_channel
from helpers import Z
from reference import blobs, write_gsf

NM = 1e9 * Z
HOLES = blobs(Z.shape, 3, 0.01, seed=3)


def read(z):
    return scaled_channel(z, None, "", "")


@pytest.mark.parametrize(
    "code", [-9999, 9999, -999.99, -99999.9999, -32768, 65535, 2147483640, 1000001, 1e10, 3.4e38]
)
@pytest.mark.parametrize("holes", [HOLES, ~HOLES, NM[3, 4] == NM], ids=["few", "most", "one"])
def test_codes(code, holes):
    channel = read(np.where(holes, code, NM).astype("f4"))
    assert_array_equal(channel.z, np.where(holes, np.nan, NM).astype("f4"))
    (note,) = channel.notes
    assert f"missing: {holes.sum()} of the points" in note


@pytest.mark.parametrize(
    "z",
    [
        np.where(HOLES, -32768, np.rint(1000 * NM)).astype("i2"),
        np.where(HOLES, -9999, np.rint(1000 * NM / 2) * 2),
        np.where(HOLES, 0, NM + 500),
        np.where(HOLES, np.where(NM > 0, 9999, -9999), NM),
        np.where(HOLES, -123456.7, NM),
    ],
    ids=["integers", "among the heights", "zero", "two codes", "any number far away"],
)
def test_other_ways_to_mark_a_point(z):
    assert_array_equal(np.isnan(read(z).z), HOLES)


ROWS, COLUMNS = np.indices(Z.shape)


@pytest.mark.parametrize(
    "holes", [HOLES, (ROWS > 60) | (COLUMNS < 90), ROWS > 140], ids=["few", "most", "last rows"]
)
@pytest.mark.parametrize(
    "code, z",
    [
        (-25400, NM),
        (25400, NM),
        (0, np.round(NM + 80 + 40 * ROWS, 2)),
        (0, np.round(NM + 9 * ROWS - 6 * COLUMNS, 4) + 1e-5),
        (-1, NM + 100 + 0.2 * (COLUMNS - 130) ** 2),
        (NM.min() - 0.01, NM),
    ],
    ids=["low", "high", "on a slope", "within a slope", "on a bow", "just below"],
)
def test_any_value_that_the_surface_does_not_lead_to(code, z, holes):
    assert_array_equal(np.isnan(read(np.where(holes, code, z)).z), holes)


def test_zeros_among_levelled_heights():
    assert_array_equal(np.isnan(read(np.where(HOLES, 0, NM)).z), HOLES)


def test_zeros_at_the_end_of_a_profile():
    assert_array_equal(read(np.append(NM[0] + 30, [0] * 9)).z, np.append(NM[0] + 30, [np.nan] * 9))


def test_a_code_in_a_file_that_was_converted_to_metres(tmp_path):
    (channel,) = read_channels(write_gsf(tmp_path / "scan.gsf", np.where(HOLES, -9999e-9, Z)))
    assert_array_equal(np.isnan(channel.z), HOLES)


@pytest.mark.parametrize(
    "z",
    [
        np.rint(NM * 4000).clip(-32768, 32767),
        np.rint(NM * 1500),
        np.where(HOLES, 500.0, NM),
        np.where(NM[3, 4] == NM, 0, NM + 500),
        (NM - NM.min()) / np.ptp(NM) * 65535,
        np.where(HOLES, 0, 100),
        np.maximum(NM + ROWS, 70),
        np.sqrt(np.maximum(NM - 4, 0)),
        np.rint(np.random.RandomState(1).normal(9, 2, (600, 600))),
        np.rint(NM / 3),
        np.where(NM[3, 4] == NM, -3000, NM),
    ],
    ids=[
        *("clipped", "through -9999", "spikes", "a pit at zero", "full scale", "two levels"),
        *("tilted and clipped", "particles on a floor", "coarse noise", "coarse", "a deep spike"),
    ],
)
def test_heights_are_kept(z):
    channel = read(z)
    assert channel.z is z and not channel.notes
