"""Every format that a release read is still read, with its scale."""

import pytest
from formats import CONVERTED, FORMATS, LAST_RESORT, NM
from numpy.testing import assert_allclose

from acfcorr import AcfError
from acfcorr.files.reading import read_channels
from helpers import needs_gwyddion, script, write_logged


def check(path, write, z, step):
    write(path)
    (channel,) = read_channels(path)
    assert_allclose(channel.z, z, 1e-6)
    assert_allclose(channel.dx, step, 1e-6)
    assert (channel.lateral_unit == "m", channel.height_unit == "m") == (step < 1, z.max() < 1)


@pytest.mark.parametrize("name", FORMATS)
def test_own_readers(tmp_path, name):
    check(tmp_path / name, *FORMATS[name])


@needs_gwyddion
@pytest.mark.parametrize("name", CONVERTED)
def test_through_a_converter(tmp_path, name):
    check(tmp_path / name, *CONVERTED[name])


@pytest.mark.parametrize("name", LAST_RESORT)
def test_through_surface_topography(tmp_path, name):
    pytest.importorskip("SurfaceTopography", reason="needs the 'formats' extra")
    check(tmp_path / name, *LAST_RESORT[name])


def test_gwyddions_openexr_which_only_some_builds_read(tmp_path, monkeypatch):
    result = write_logged(tmp_path / "result", NM * 1e-9, ['file::openexr(filename="scan.exr")'])
    body = f"""[ "$1" = --version ] && echo "Gwyddion 2.99" && exit; cp '{result}' "${{1#*=}}" """
    monkeypatch.setenv("ACFCORR_GWYDDION", script(tmp_path / "gwyddion", body))
    start = b"v/1\x01\x02\0\0\0"
    check(
        tmp_path / "a.exr", lambda path: path.write_bytes(start + b"Gwy::XReal\0"), NM * 1e-9, 2e-8
    )
    with pytest.raises(AcfError, match="colours"):
        check(tmp_path / "b.exr", lambda path: path.write_bytes(start), NM, 1)
