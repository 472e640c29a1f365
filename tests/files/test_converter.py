"""The choice among converters, and what they need on Windows, with scripts in their place."""

import shutil
import subprocess
import sys
import tempfile
import types

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from acfcorr import AcfError
from acfcorr.files import converter
from acfcorr.files.reading import read_channels
from helpers import Z, needs_gwyddion, script, write_gwy


@pytest.fixture
def scan(tmp_path):
    (tmp_path / "scan.abc").write_bytes(b"\0\1\2\3 vendor")
    return tmp_path / "scan.abc"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Make a Gwyddion of some version, and perhaps a packaged converter. Each writes its name."""

    def make(version, packaged=None, body=""):
        gwyddion = f"""[ "$1" = --version ] && echo "Gwyddion {version} (2022-11-03)" && exit
            {body}
            cp '{write_gwy(tmp_path / "own", title="own")}' "${{1#*=}}" """
        monkeypatch.setenv("ACFCORR_GWYDDION", script(tmp_path / "gwyddion", gwyddion))
        module = None
        if packaged is not None:
            result = write_gwy(tmp_path / "packaged", title="packaged")
            path = script(tmp_path / "gwyconvert", f"{packaged}\ncp '{result}' \"$2\"")
            module = types.SimpleNamespace(binary_path=lambda: path)
        monkeypatch.setitem(sys.modules, "gwyddionpy_converter", module)
        monkeypatch.setitem(sys.modules, "SurfaceTopography", None)

    return make


@pytest.mark.parametrize(
    "version, packaged, body, used",
    [
        ("2.62", "", "", "packaged"),
        ("2.100", "", "", "own"),
        ("2.62", "exit 1", "", "own"),
        ("2.62", "kill -SEGV $$", "", "own"),
        ("2.100", "", "exit 1", "packaged"),
        ("2.60", "", "exec sleep 50", "packaged"),
    ],
)
def test_the_newest_converter_that_works(scan, install, version, packaged, body, used):
    install(version, packaged, body)
    assert read_channels(scan)[0].title == used


def test_too_old_a_gwyddion_is_not_started(scan, install, tmp_path):
    install("2.60", body=f"touch '{tmp_path}/started'")
    with pytest.raises(AcfError, match="2.60 cannot convert.*2.61.*gwyddionpy-converter"):
        read_channels(scan)
    assert not (tmp_path / "started").exists()


def test_an_unknown_format_is_not_called_damaged(scan, install):
    install("2.62", "kill -SEGV $$", 'echo "$2: No module can load this file type."; exit 1')
    with pytest.raises(AcfError, match="No module can load this file type$|crashed on this file$"):
        read_channels(scan)
    with pytest.raises(AcfError, match=".nms files: run 'pip install SurfaceTopography") as refusal:
        read_channels(scan.rename(scan.with_suffix(".nms")))
    assert "damaged" not in str(refusal.value)


def test_the_converter_is_given_ascii_alone(install, tmp_path, monkeypatch):
    folder = tmp_path / "Měření"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    for name in ("2µm.abc", "2µm.hdr"):
        (folder / name).write_bytes(b"\0\1\2")
    checks = """echo "$*" | LC_ALL=C grep -q '[^ -~]' && exit 1; [ -f "${2%abc}hdr" ] || exit 1"""
    install("2.62", body=checks)
    assert read_channels(folder / "2µm.abc")[0].title == "own"
    assert sorted(path.name for path in folder.iterdir()) == ["2µm.abc", "2µm.hdr"]


def test_a_failed_clean_up_keeps_the_conversion(scan, install, tmp_path, monkeypatch):
    def locked(*_, **__):
        raise PermissionError(32, "The file is in use")

    install("2.62")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(shutil, "rmtree", locked)
    assert_array_equal(read_channels(scan)[0].z, Z)


def test_a_size_that_the_converter_made_up_is_dropped(scan, install):
    install("2.62", body="echo 'Module-WARNING: Real x size is 0.0, fixing to 1.0'")
    assert read_channels(scan)[0].lateral_unit == "px"


def test_text_that_the_converter_refuses_gets_a_note(install, tmp_path):
    install("2.62", body='echo "$2: Bad sample."; exit 1')
    np.savetxt(tmp_path / "scan.asc", Z)
    assert "plain table" in (note := read_channels(tmp_path / "scan.asc")[0].notes[0])
    assert "Bad sample" in note


@needs_gwyddion
def test_the_version_of_gwyddion():
    said = subprocess.run(["gwyddion", "--version"], capture_output=True, text=True).stdout
    assert "Gwyddion {}.{}".format(*converter.gwyddion_version("gwyddion")) in said


def test_an_iso_28600_file_that_gwyddion_refuses_is_sent_to_what_reads_it(tmp_path, install):
    install("2.62", body="echo 'File contains no (importable) data.'; exit 1")
    path = tmp_path / "scan.spm"
    path.write_text("ISO/TC 201 SPM data transfer format\nend of header\n" + "1.5\n2.5\n" * 99)
    with pytest.raises(AcfError, match="Gwyddion 2.67 can.*gwyddionpy-converter") as refusal:
        read_channels(path)
    assert "SurfaceTopography" not in str(refusal.value)
