import os
import platform
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import AcfError, estimate
from acfcorr.app import installer, proxy, python2
from acfcorr.app.install import wheels
from acfcorr.app.window.toolkit import missing_tk
from acfcorr.files.dump import dump_bytes, read_dump
from acfcorr.files.locations import find_gwyddion, user_folder
from acfcorr.importing.channel import Channel
from helpers import DX, DY, Z, run_in_home, script
from reference import ROOT, blobs, levelled

PYTHON2 = Path(ROOT, ".venv27", "bin", "python")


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


def test_the_entries_ignore_a_pythonpath_meant_for_python_2(home, monkeypatch):
    for name in ("numpy", "re"):
        (home / f"{name}.py").write_text("print 'for Python 2'")
    monkeypatch.setenv("PYTHONPATH", str(home))
    monkeypatch.chdir(home)
    assert_allclose(run_entry(home, Z)[1].z, levelled(Z, 2), atol=1e-17)


def test_without_tk_the_installer_and_the_window_entry_say_what_to_install(
    home, monkeypatch, capsys
):
    monkeypatch.setitem(sys.modules, "tkinter", None)
    installer.install()
    assert "needs Tk" in capsys.readouterr().out
    (dump := home / "dump").write_bytes(dump_bytes(Z, Channel(Z, DX, DY, "m", "m"), ""))
    assert proxy.main(["acfcorr_window", "run", "modal", str(dump)]) == 0
    assert b"needs Tk" in dump.read_bytes().split(b"\n")[0] and (read_dump(dump).z == Z).all()


def test_a_broken_library_is_named(home):
    (home / "numpy.py").write_text("raise ImportError('its core is missing')")
    code = "from acfcorr.app.proxy import main; main(['acfcorr_degree_1', 'run', 'modal', 'dump'])"
    done = subprocess.run([sys.executable, "-c", code], cwd=home, capture_output=True, text=True)
    assert "acfcorr failed: acfcorr cannot load its libraries: its core is missing" in done.stderr


def test_the_pygwy_of_too_old_a_gwyddion_is_not_recommended(home, capsys):
    modules = home.parent / "prefix" / "lib" / "gwyddion" / "modules"
    modules.mkdir(parents=True)
    (modules / "pygwy.so").touch()
    script(home.parent / "prefix" / "bin" / "gwyddion", "echo Gwyddion 2.9")
    installer.install()
    said = capsys.readouterr().out
    assert "2.48 or later" in said and "Plug-Ins" in said and "Statistics" not in said


def test_a_plug_in_finds_the_gwyddion_that_runs_it(home, monkeypatch):
    program = os.environ["ACFCORR_GWYDDION"]
    monkeypatch.delenv("ACFCORR_GWYDDION")
    for libraries in ("lib", "lib/x86_64-linux-gnu"):
        monkeypatch.setenv("GWYPLUGINLIB", str(home.parent / "prefix" / libraries / "gwyddion"))
        assert find_gwyddion() == program


def test_the_flatpak_gets_packages_and_the_user_its_permission(home, monkeypatch, capsys):
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data"))
    (home / "data" / "flatpak" / "app" / "net.gwyddion.Gwyddion").mkdir(parents=True)
    asked = []
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    monkeypatch.setattr(
        wheels, "download", lambda *a: asked.append(a) or {"scipy/__init__.py": b""}
    )
    installer.install()
    installer.install()
    assert "flatpak override --user --filesystem=~/.gwyddion" in capsys.readouterr().out
    assert len(asked) == 1 and {"--abi=cp27mu", "--platform=manylinux1_x86_64"} < set(asked[0][1])


@pytest.mark.parametrize("system, machine", [("linux", "aarch64"), ("darwin", "arm64")])
def test_no_wheels_are_sought_where_none_exist(system, machine):
    with pytest.raises(AcfError, match=f"no builds for Python 2.7 on {machine}"):
        wheels.platform_options(system, machine, 64, wide=True)


def test_a_file_that_cannot_be_removed_stays_on_record(home, monkeypatch):
    installer.install()
    remove = os.remove

    def refuse(path):
        if path.endswith("levelling.py"):
            raise PermissionError(13, "in use", path)
        remove(path)

    with monkeypatch.context() as patch, pytest.raises(PermissionError):
        patch.setattr(os, "remove", refuse)
        installer.uninstall()
    installer.uninstall()
    assert not files_in(home)


@pytest.mark.skipif(not PYTHON2.exists(), reason="./run-tests.sh makes the Python 2.7 environment")
def test_python_2_alone_installs_the_pygwy_front_on_the_same_record(home):
    def run(*arguments):
        return subprocess.check_output([PYTHON2, "-B", *arguments], cwd=home.parent, text=True)

    assert "Statistics" in run(Path(ROOT, "install.py"))
    front, folder = files_in(home / ".gwyddion" / "pygwy"), home / ".gwyddion"
    code = "import sys; sys.path[:0] = sys.argv[1:]; import acfcorr, numpy;"
    code += "import acfcorr.experiment.folder, acfcorr.report.summary;"
    code += "print(acfcorr.estimate(numpy.load('z.npy'), 1).T)"
    np.save(home.parent / "z.npy", Z)
    assert float(run("-c", code, folder / "pygwy")) == pytest.approx(estimate(Z, 1).T, rel=1e-4)

    installer.install()
    both = files_in(folder / "plugins") | files_in(folder / "pygwy")
    note = {folder / "pygwy" / "acfcorr" / "python3.txt": sys.executable.encode()}
    assert files_in(folder / "pygwy") == front | (note if not missing_tk() else {})
    run(Path(ROOT, "install.py"))
    assert files_in(folder / "plugins") | files_in(folder / "pygwy") == both
    run(Path(ROOT, "install.py"), "--uninstall")
    assert not files_in(home)
