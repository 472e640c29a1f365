"""The menu entry in a real Gwyddion 3. It needs a compiler, the headers, and dbus-daemon."""

import subprocess
import sys
import time

import numpy as np
import pytest
from desktop import Desktop, wait_for

from acfcorr.app import installer
from acfcorr.files.reading import read_channels
from helpers import Z, run, run_in_home, run_json, script, write_logged

WINDOW, FAILURE = "Bias-Corrected Roughness$", "^acfcorr failed$"
IMAGE = r"\[Height\]"
STEPS = ["image::align_rows(method=0, max_degree=2)"]
STRICT = "-Wall -Wextra -Werror"


@pytest.fixture
def desktop(gwyddion3, home):
    """A desktop with a session bus of its own, through which Gwyddion 3 takes files."""
    desktop = Desktop(home, {})
    command = ["dbus-daemon", "--session", "--nofork", "--print-address"]
    with subprocess.Popen(command, env=desktop.env, stdout=subprocess.PIPE, text=True) as bus:
        desktop.env["DBUS_SESSION_BUS_ADDRESS"] = bus.stdout.readline().strip()
        yield desktop
        desktop.close()
        bus.terminate()


@pytest.fixture
def scan(home):
    more = {"mask": 1.0 * (2 * Z.std() < Z), "/0/base/palette": "Gold"}
    return write_logged(home / "a $(scan) é.gwy", Z, STEPS, **more)


def open_in(desktop, gwyddion3, file, title=IMAGE):
    program = desktop.start(gwyddion3, "--no-splash", "--no-log-to-file", "--log-to-console", file)
    desktop.window(title)
    time.sleep(1)
    return program


def choose_the_entry(desktop):
    """Statistics is the last submenu of Image, and ours is the fourth entry in it."""
    desktop.click(IMAGE, 28, 12)
    desktop.keys("Up", "Right", "Down", "Down", "Down", "Return")


def complaints(desktop):
    lines = desktop.log.read_text().splitlines()
    return [line for line in lines if "Gwy" in line and "-DEBUG" not in line]


def install_with_python(python, gwyddion3, home, monkeypatch):
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("ACFCORR_GWYDDION", gwyddion3)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "executable", str(python))
        installer.install()


def test_the_entry_opens_the_window_and_the_graphs_come_back(
    gwyddion3, desktop, home, scan, capsys
):
    said = run_in_home(home, "install", ACFCORR_GWYDDION=gwyddion3, CFLAGS=STRICT).stdout
    assert "use Image > Statistics" in said
    (expected,) = run_json(capsys, "measure", scan)
    before = scan.read_bytes()
    open_in(desktop, gwyddion3, scan)
    titles = desktop.titles()
    choose_the_entry(desktop)
    desktop.press_until(WINDOW, ["ctrl+g"], "Bias-corrected ACF")
    graph = next(title for title in desktop.titles() if "Bias-corrected ACF" in title)
    assert expected["degree"] == 2 and f"degree 2: σ = {expected['sigma'] * 1e9:.3f} nm" in graph
    assert set(titles) <= set(desktop.titles()) and scan.read_bytes() == before
    desktop.focus(WINDOW)
    desktop.keys("ctrl+w")
    desktop.wait_closed(WINDOW)
    wait_for(lambda: not list(desktop.scratch.glob("acfcorr-*")), "the temporary files to go")
    assert not complaints(desktop) and not desktop.windows(FAILURE)


def test_the_copy_is_whole_and_a_failure_is_shown(gwyddion3, desktop, home, scan, monkeypatch):
    python = home / 'py "3" $x\\n'
    script(python, 'cp "$4" ~/copy.gwy; printf %s "$5" > ~/origin; echo No numpy >&2; exit 1')
    install_with_python(python, gwyddion3, home, monkeypatch)
    program = open_in(desktop, gwyddion3, scan)
    choose_the_entry(desktop)
    desktop.focus(FAILURE)
    (original,), (copy,) = read_channels(scan), read_channels(home / "copy.gwy")
    assert np.array_equal(copy.z, original.z) and np.array_equal(copy.mask, original.mask)
    assert (copy.title, copy.dx, copy.log[:1]) == ("Height", original.dx, original.log)
    assert (home / "origin").read_text() == str(scan) and copy.palette == "Gold"
    desktop.keys("Escape")
    desktop.wait_closed(FAILURE)

    python.unlink()
    choose_the_entry(desktop)
    desktop.window(FAILURE)
    assert program.poll() is None and not list(desktop.scratch.glob("acfcorr-*"))


def test_a_module_for_another_version_says_so_and_does_nothing(gwyddion3, desktop, home, scan):
    """The module also calls a function that this Gwyddion lacks, as an older one well may."""
    (header := home.parent / "older.h").write_text(
        "#include <gwy.h>\n#undef GWY_VERSION_MINOR\n#define GWY_VERSION_MINOR 1\n"
        "GwyFile* gwy_gone(void);\n#define gwy_file_new gwy_gone\n"
    )
    run_in_home(home, "install", ACFCORR_GWYDDION=gwyddion3, CFLAGS=f"-include '{header}'")
    assert b"gwy_gone" in (home / ".gwyddion3/modules/image/acfcorr.so").read_bytes()
    program = open_in(desktop, gwyddion3, scan)
    desktop.focus(FAILURE)
    desktop.keys("Escape")
    choose_the_entry(desktop)
    desktop.window("^Entropy")
    assert program.poll() is None and not desktop.windows(WINDOW)


def test_our_results_open_without_a_warning(gwyddion3, desktop, home, scan, capsys):
    run(capsys, "measure", scan, "--areal", "--spectrum", "--gwy", home / "result.gwy")
    open_in(desktop, gwyddion3, home / "result.gwy", "Bias-corrected ACF")
    assert not complaints(desktop)
    assert all(title.startswith(("result.gwy [", "Gwyddion")) for title in desktop.titles())
