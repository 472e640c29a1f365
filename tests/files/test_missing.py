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
    ],
    ids=["clipped", "through -9999", "spikes", "a pit at zero", "full scale", "two levels"],
)
def test_heights_are_kept(z):
    channel = read(z)
    assert channel.z is z and not channel.notes
