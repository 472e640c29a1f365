import os
import subprocess
import time

import pytest
from numpy.testing import assert_allclose

from acfcorr import estimate
from acfcorr.app import installer, python2
from acfcorr.files.dump import read_dump
from acfcorr.files.locations import user_folder
from helpers import DX, DY, Z, run_in_home, script
from reference import blobs, levelled


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's $HOME dir"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.delenv("DISPLAY", raising=False)
    (tmp_path / "prefix" / "bin").mkdir(parents=True)
    monkeypatch.setenv(
        "ACFCORR_GWYDDION", script(tmp_path / "prefix" / "bin" / "gwyddion", "exit 1")
    )
    return folder


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_install_repeats_and_uninstall_leaves_what_is_the_users(home):
    own = home / ".gwyddion" / "pygwy" / "acfcorr" / "mine.txt"
    own.parent.mkdir(parents=True)
    own.write_text("mine")
    assert "no pygwy" in run_in_home(home, "install").stdout
    installed = files_in(home)
    assert run_in_home(home, "install").returncode == 0 and files_in(home) == installed
    (own.parent / "__init__.pyc").write_text("compiled")
    edited = home / ".gwyddion" / "pygwy" / "acfcorr_graph.py"
    edited.write_text("edited")
    assert str(edited) in run_in_home(home, "uninstall").stdout
    assert files_in(home) == {own: b"mine", edited: b"edited"}
    assert "not installed" in run_in_home(home, "uninstall").stdout


def test_a_file_in_the_way_stops_the_install_before_any_change(home):
    other = home / ".gwyddion" / "plugins" / "process" / "acfcorr_degree_3"
    other.parent.mkdir(parents=True)
    other.write_text("someone else's")
    done = run_in_home(home, "install")
    assert done.returncode == 1 and str(other) in done.stderr and list(files_in(home)) == [other]


def test_an_update_removes_the_files_of_the_older_version(home, monkeypatch):
    current = installer._pygwy_files()
    older = {**current, "pygwy/acfcorr/old.py": b"", "pygwy/acfcorr/__init__.py": b"# old"}
    for files in (older, current):
        monkeypatch.setattr(installer, "_pygwy_files", lambda files=files: files)
        installer.install()
    package = home / ".gwyddion" / "pygwy" / "acfcorr"
    assert not (package / "old.py").exists() and "estimate" in (package / "__init__.py").read_text()


def test_with_pygwy_missing_packages_go_to_a_private_folder(home, monkeypatch, capsys):
    modules = home.parent / "prefix" / "lib" / "x86_64-linux-gnu" / "gwyddion" / "modules"
    modules.mkdir(parents=True)
    (modules / "pygwy.so").touch()
    monkeypatch.setattr(python2, "find_python2", lambda _: "python2.7")
    monkeypatch.setattr(python2, "has_packages", lambda *_: False)
    monkeypatch.setattr(python2, "download_packages", lambda _: {"numpy/__init__.py": b""})
    installer.install()
    private = home / ".gwyddion" / "pygwy" / "acfcorr-packages"
    assert "has pygwy" in capsys.readouterr().out and (private / "numpy" / "__init__.py").exists()
    installer.uninstall()
    assert not private.exists() and not files_in(home)


def test_the_user_folder_follows_gwyddion(home):
    assert (user_folder(False), user_folder(True)) == (home / ".gwyddion", home / "gwyddion")


def run_entry(home, z, mask=None):
    """Run the menu entry for degree 2 as the proxy does, with no window to reach."""
    dump, scratch = home / "dump", home / "tmp"
    scratch.mkdir()
    with dump.open("wb") as file:
        for key, values in [("/0/data", z)] + [("/0/mask", mask)] * (mask is not None):
            rows, columns = values.shape
            items = f"xres={columns} yres={rows} xreal={columns * DX} yreal={rows * DY}"
            for item in [*items.split(), "unit-xy=m", "unit-z=m"]:
                file.write(f"{key}/{item}\n".encode())
            file.write(f"{key}=[\n[".encode() + values.astype("<f8").tobytes() + b"]]\n")
    installer.install()
    entry = home / ".gwyddion" / "plugins" / "process" / "acfcorr_degree_2"
    env = {**os.environ, "TMPDIR": str(scratch)}
    subprocess.run([entry, "run", "noninteractive", dump], env=env, check=True, capture_output=True)
    deadline = time.monotonic() + 30
    while list(scratch.iterdir()):
        assert time.monotonic() < deadline, "a temporary file stays"
        time.sleep(0.1)
    return dump.read_bytes().split(b"\n")[0].decode(), read_dump(dump)


def test_the_proxy_entry_returns_the_levelled_channel(home):
    mask = blobs(Z.shape, 10, 0.3, seed=1)
    title, channel = run_entry(home, Z, mask)
    result = estimate(Z, DX, 2, mask=mask)
    assert f"σ = {result.sigma * 1e9:#.4g} nm, T = {result.T * 1e9:#.4g} nm" in title
    assert_allclose(channel.z, levelled(Z, 2, mask), atol=1e-17)
    assert_allclose([channel.dx, channel.dy], [DX, DY])


def test_a_failure_returns_the_data_with_the_cause(home):
    title, channel = run_entry(home, 0 * Z + 1)
    assert title.startswith("/0/data/title=acfcorr failed") and "flat" in title
    assert (channel.z == 1).all()
