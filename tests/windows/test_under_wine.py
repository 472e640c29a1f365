"""Windows' own Python, under Wine. scripts/windows-python.sh provides it.

gwyddion.exe is not among what is run: a stand-in takes its place.
"""

import csv
import json
import os
import re
import shutil
import sys
from pathlib import Path

import gwyfile
import pytest
from numpy.testing import assert_allclose
from wine import NO_STREAMS, Wine, windows

from acfcorr import estimate
from acfcorr.app.proxy import NO_CHANNEL
from acfcorr.files.dump import dump_bytes, read_dump
from acfcorr.importing.channel import Channel
from helpers import DX, DY, SCANS, Z, needs_scans, run, run_json, write_gwy
from reference import ROOT, levelled

sys.path.append(str(Path(ROOT, "tests", "gui")))
from desktop import Desktop, wait_for  # noqa: E402

PYTHON = os.environ.get("ACFCORR_WINDOWS_PYTHON")
pytestmark = pytest.mark.skipif(
    not PYTHON, reason="set ACFCORR_WINDOWS_PYTHON as scripts/windows-python.sh says"
)
HERE = Path(__file__).parent
PYTHON_KEY = r"HKLM\Software\Python\PythonCore\2.7\InstallPath"
GWYDDION_KEY = r"HKLM\Software\Gwyddion\2.0"


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    """acfcorr as a user installs it: unpacked in her home folder, and then install.py."""
    desktop = Desktop(tmp_path_factory.mktemp("wine"), {}, "1366x768")
    wine = Wine(desktop)
    try:
        wine.checkout = wine.home / "my tools" / "acfcorr"
        shutil.copytree(ROOT, wine.checkout, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        if SCANS.is_dir():
            wine.checkout.with_name("shared").symlink_to(SCANS.parent.resolve())
        wheels = Path(PYTHON).with_name("wheels")
        wine.env |= {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": windows(wheels), "PIP_COMPILE": "0"}
        wine.installed = wine.run(Path(PYTHON), wine.checkout / "install.py", timeout=1800)
        wine.python = wine.checkout / ".venv" / "Scripts" / "python.exe"
        wine.acfcorr = wine.python.with_name("acfcorr.exe")
        wine.entries = wine.home / "gwyddion" / "plugins" / "process"
        extras = windows(wine.checkout) + "[test,converter]"
        wine.run(wine.python, "-m", "pip", "install", "-q", extras, timeout=1800)
        shutil.copy(HERE / "stand_in_gwyddion.py", wine.python.parents[1] / "Lib" / "site-packages")
        yield wine
    finally:
        wine.close()
        desktop.close()


def stand_in(wine, name):
    folder = wine.drive / name / "bin"
    folder.mkdir(parents=True)
    code = "import sys, distlib.scripts as s; m = s.ScriptMaker(None, sys.argv[1]);"
    wine.run(wine.python, "-c", code + "m.make('gwyddion = stand_in_gwyddion:main')", folder)
    return folder / "gwyddion.exe"


def calls(gwyddion):
    return [json.loads(line) for line in gwyddion.with_name("calls.txt").read_text().splitlines()]


def dump_of(wine, z):
    (dump := wine.home / "dump").write_bytes(dump_bytes(z, Channel(z, DX, DY, "m", "m"), ""))
    return dump


def screenshot(wine, name):
    if folder := os.environ.get("ACFCORR_SCREENSHOTS"):
        wine.desktop.screenshot(Path(folder, f"wine_{name}.png"))


@pytest.fixture
def for_python2(wine):
    (folder := wine.drive / "for27").mkdir(exist_ok=True)
    (folder / "numpy.py").write_text("print 'for Python 2'")
    return windows(folder)


def test_install_py_installs_both_fronts(wine):
    assert "Gwyddion was not found" in wine.installed and "Zoë" in wine.installed
    assert len(list(wine.entries.glob("*.exe"))) == len(list(wine.entries.glob("*.rgi"))) == 5
    assert (wine.home / "gwyddion/pygwy/acfcorr/core/checks/__init__.py").exists()


def test_the_demo(wine, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert wine.run(wine.acfcorr, "demo") == run(capsys, "demo")[1]
    assert (wine.home / "acfcorr-demo.png").read_bytes().startswith(b"\x89PNG")


def test_a_parallel_batch_with_names_in_many_scripts(wine):
    (folder := wine.home / "měření").mkdir()
    names = ["1 2µm.gwy", "2 Δσ.gwy", "3 表面.gwy"]
    for i, name in enumerate(names):
        write_gwy(folder / name, Z[20 * i :], title="Výška")
    said = wine.run(wine.acfcorr, "measure", r"měření\*.gwy", "--jobs=3", "--csv=výsledky.csv")
    assert all(f"měření\\{name}" in said for name in names) and said.count("Výška") == 3
    rows = list(csv.DictReader((wine.home / "výsledky.csv").read_text("utf-8-sig").splitlines()))
    assert [row["file"] for row in rows] == ["měření\\" + name for name in names]
    expected = [estimate(Z[20 * i :], DX).T for i in range(3)]
    assert_allclose([float(row["T"]) for row in rows], expected, 1e-6)


def test_more_jobs_than_windows_allows(wine):
    (folder := wine.home / "many").mkdir()
    for i in range(64):
        write_gwy(folder / f"{i}.gwy", Z[:20])
    # The real pool judges the number asked for, but then starts only two processes.
    code = """if True:
        import sys, concurrent.futures.process as p
        judge = p.ProcessPoolExecutor.__init__
        def two(self, count, *rest, **named):
            judge(self, count, *rest, **named)
            print('asked for', count)
            self._max_workers = 2
        p.ProcessPoolExecutor.__init__ = two
        from acfcorr.app.cli import main
        sys.exit(main(['measure', 'many', '--jobs=100']))"""
    said = wine.run(wine.python, "-c", code)
    assert "asked for 61" in said and said.count("Height") == 64


@needs_scans
def test_a_vendor_file_and_a_temporary_folder_that_are_not_ascii(wine, capsys):
    (temporary := wine.home / "Δočasné").mkdir()
    scan = shutil.copyfile(SCANS / "asylum_film_2um.ibw", wine.home / "2µm 表.ibw")
    code = "import sys, tempfile; tempfile.tempdir = sys.argv.pop(); from acfcorr.app import cli;"
    command = "measure", scan, "--json", temporary
    (row,) = json.loads(wine.run(wine.python, "-c", code + "sys.exit(cli.main())", *command))
    (expected,) = run_json(capsys, "measure", scan)
    assert_allclose([row["sigma"], row["T"]], [expected["sigma"], expected["T"]], 1e-5)
    # Wine's console host may still hold the converter's log, but no copy of the data stays.
    assert {path.name for path in temporary.rglob("*") if path.is_file()} <= {"log"}


def test_gwyddion_as_the_converter(wine):
    gwyddion = stand_in(wine, "Converting")
    write_gwy(gwyddion.with_name("converted.gwy"))
    (scan := wine.home / "3µm.xyz0").write_bytes(bytes(range(256)))
    code = "import sys; sys.modules['gwyddionpy_converter'] = None; from acfcorr.app import cli;"
    command = wine.python, "-c", code + "sys.exit(cli.main())", "measure", scan, "--json"
    named = {"ACFCORR_GWYDDION": windows(gwyddion)}
    assert "needs 2.61" in wine.run(*command, status=1, STAND_IN_VERSION="2.55", **named)
    assert calls(gwyddion) == [["--version"]]
    # The result is still held open when its folder is to be removed.
    (row,) = json.loads(wine.run(*command, **named))
    assert_allclose(row["T"], estimate(Z, DX).T, 1e-6)
    assert "--no-log-to-file" in calls(gwyddion)[-1]


def test_an_entry_returns_the_numbers_where_no_gwyddion_answers(wine, for_python2):
    dump = dump_of(wine, Z)
    wine.run_plug_in(wine.entries / "acfcorr_degree_2.exe", dump, PYTHONPATH=for_python2)
    assert_allclose(read_dump(dump).z, levelled(Z, 2), atol=1e-17)
    assert f"T = {estimate(Z, DX, 2).T * 1e9:#.4g} nm".encode() in dump.read_bytes()


def test_an_entry_sends_its_graph(wine, for_python2):
    dump, gwyddion = dump_of(wine, Z), stand_in(wine, "Running")
    env = {"ACFCORR_GWYDDION": windows(gwyddion), "PYTHONPATH": for_python2}
    wine.run_plug_in(wine.entries / "acfcorr_degree_3.exe", dump, **env)
    wait_for(gwyddion.with_name("opened.gwy").exists, "the graph", 120)
    curve = gwyfile.load(str(gwyddion.with_name("opened.gwy")))["/0/graph/graph/1"]["curves"][1]
    assert_allclose(curve["ydata"][:20], estimate(Z, DX, 3).corrected_acf[:20], 1e-6)
    assert dump.read_bytes() == NO_CHANNEL
    assert all("--no-log-to-file" in call for call in calls(gwyddion))


def test_a_failure_is_a_message_box(wine):
    wine.run_plug_in(wine.entries / "acfcorr_degree_1.exe", dump := dump_of(wine, 0 * Z))
    wine.desktop.focus("^acfcorr failed$")
    screenshot(wine, "failure")
    wine.desktop.keys("Return")
    wine.desktop.wait_closed("^acfcorr failed$")
    assert dump.read_bytes() == NO_CHANNEL


def test_the_window_entry(wine, for_python2):
    dump, gwyddion = dump_of(wine, Z), stand_in(wine, "Beside")
    env = {"ACFCORR_GWYDDION": windows(gwyddion), "PYTHONPATH": for_python2}
    wine.run_plug_in(wine.entries / "acfcorr_window.exe", dump, **env)
    assert dump.read_bytes() == NO_CHANNEL

    def sent():
        wine.desktop.focus("^Image from Gwyddion")
        wine.desktop.keys("ctrl+g", *20 * ["shift"])
        return gwyddion.with_name("opened.gwy").exists()

    wait_for(sent, "the graphs", 180)
    screenshot(wine, "window")
    curve = gwyfile.load(str(gwyddion.with_name("opened.gwy")))["/0/graph/graph/1"]["curves"][1]
    assert_allclose(curve["ydata"][:20], estimate(Z, DX).corrected_acf[:20], 1e-6)
    wine.desktop.keys("ctrl+w")
    wait_for((wine.home / "gwyddion" / "acfcorr-window.json").exists, "the settings")


def test_a_file_dropped_on_the_window_program(wine):
    scan = write_gwy(wine.home / "4µm.gwy")
    program = wine.python.with_name("acfcorr-gui.exe")
    wine.launch(f"s.Popen(sys.argv[1:], {NO_STREAMS})", program, scan)
    wait_for(lambda: wine.desktop.windows("^4.+m.gwy - Bias"), "the window", 120)
    wine.desktop.focus("m.gwy - Bias")
    wine.desktop.keys("ctrl+w")
    wine.desktop.wait_closed("m.gwy - Bias")


def test_the_installer_finds_both_builds_and_judges_pygwy(wine):
    wide, narrow = stand_in(wine, "Tools/G64"), stand_in(wine, "Tools/G32")
    (narrow.parents[1] / "lib/gwyddion/modules").mkdir(parents=True)
    (narrow.parents[1] / "lib/gwyddion/modules/pygwy.dll").touch()
    (python := wine.drive / "Tools" / "Py27").mkdir()
    (python / "python.exe").touch()

    def advice():
        lines = wine.run(wine.acfcorr, "install").splitlines()
        assert any(line.startswith(f"{windows(wide)} has no pygwy") for line in lines)
        return next(line for line in lines if line.startswith(windows(narrow)))

    try:
        wine.register(GWYDDION_KEY, "InstallDir", wide.parents[1], 64)
        wine.register(GWYDDION_KEY, "InstallDir", narrow.parents[1], 32)
        wine.register(PYTHON_KEY, "", python, 64)
        assert "needs a 32-bit Python 2.7" in advice()
        wine.register(PYTHON_KEY, "", python, 32)
        assert "lacks PyGTK, PyGObject, PyCairo" in advice()
        for place in ("gtk-2.0/gtk", "gtk-2.0/gobject", "cairo"):
            (python / "Lib/site-packages" / place).mkdir(parents=True)
            (python / "Lib/site-packages" / place / "__init__.py").touch()
        assert "has pygwy: use Data Process > Statistics" in advice()
    finally:
        shutil.rmtree(wine.drive / "Tools")


def test_the_pygwy_module_finds_a_name_for_a_folder_outside_the_code_page(wine):
    """With Python 3 in the place of 2.7, which would import by this name in the code page."""
    (folder := wine.drive / "users" / "Σοφία" / "gwyddion" / "pygwy").mkdir(parents=True)
    (folder / "beside.py").write_text("print('found')")
    code = """if True:
        import sys, gwy, pygwy_loader
        gwy.gwy_get_user_dir = lambda: sys.argv[2]
        pygwy_loader.load(sys.argv[1])
        sys.path[-1] = sys.path[-1].encode('mbcs').decode('mbcs')
        import beside"""
    module, mock = wine.checkout / "plugin" / "acfcorr_roughness.py", wine.checkout / "mock_gwy"
    assert wine.run(wine.python, "-c", code, module, folder.parent, cwd=mock) == "found\n"


def test_the_suite(wine):
    """What cannot run on Windows is skipped by posix_only.py, each with its reason."""
    # Tcl keeps the standard handles, which pytest's usual capture closes between tests.
    command = wine.python, "-m", "pytest", "-q", "--tb=short", "--capture=sys", "-p", "posix_only"
    print(said := wine.run(*command, cwd=wine.checkout, timeout=3600, PYTHONPATH=windows(HERE)))
    passed, skipped = map(int, re.search(r"(\d+) passed, (\d+) skipped", said).groups())
    assert passed > 3 * skipped


def test_uninstall(wine):
    wine.run(Path(PYTHON), wine.checkout / "install.py", "--uninstall")
    left = [path.name for path in (wine.home / "gwyddion").rglob("*") if path.is_file()]
    assert set(left) <= {"acfcorr-window.json"}
