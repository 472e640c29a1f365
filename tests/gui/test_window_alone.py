"""`acfcorr gui` on a small screen, worked with the keyboard."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest
from desktop import TOOLS, Desktop, wait_for

from acfcorr import estimate
from helpers import ACFCORR, DX, Z, needs_programs, write_gwy

WINDOW = "Bias-Corrected Roughness$"


@pytest.fixture
def desktop(home):
    screen = Desktop(home, {}, "1366x768")
    yield screen
    screen.close()
    assert "Traceback" not in screen.log.read_text()


def answer(desktop, dialog, path):
    desktop.focus(dialog)
    desktop.keys("ctrl+slash")
    desktop.type(path)
    desktop.keys("Return")
    desktop.wait_closed(dialog)


def saved_row(desktop, name):
    desktop.press_until(WINDOW, ["ctrl+s", "t"], "^Save Table")
    answer(desktop, "^Save Table", name)
    wait_for((desktop.home / name).exists, "the table")
    (row,) = csv.DictReader((desktop.home / name).read_text("utf-8-sig").splitlines())
    return row


@needs_programs(*TOOLS)
def test_open_change_save_and_start_again(home, desktop):
    scan = write_gwy(home / "scan.gwy")
    process = desktop.start(*ACFCORR, "gui")
    desktop.press_until(WINDOW, ["ctrl+o"], "^Open$")
    answer(desktop, "^Open$", scan.name)
    desktop.focus("^scan.gwy - " + WINDOW)
    desktop.keys("alt+l", "Down", "Down", "Return", "alt+t")
    desktop.type("0.2")
    # Away from the entry, which would take the "t" that comes while Save is still off.
    desktop.keys("alt+l")
    first = saved_row(desktop, "first.csv")
    assert float(first["T"]) / estimate(Z, DX, 2, threshold=0.2).T == pytest.approx(1)
    if folder := os.environ.get("ACFCORR_SCREENSHOTS"):
        desktop.screenshot(Path(folder, "window_alone.png"))
    desktop.focus(WINDOW)
    desktop.keys("ctrl+w")
    assert process.wait(30) == 0

    desktop.start(*ACFCORR, "gui", scan)
    assert saved_row(desktop, "second.csv") == first


@pytest.mark.parametrize(
    "setup, cause", [("", "cannot open a window"), ("sys.modules['tkinter'] = None", "needs Tk")]
)
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a screen")
def test_without_a_screen_or_tk_it_says_so(setup, cause):
    code = f"import sys\n{setup}\nfrom acfcorr.app.cli import main\nsys.exit(main(['gui']))"
    env = {**os.environ, "DISPLAY": ""}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert done.returncode == 1 and cause in done.stderr and "Traceback" not in done.stderr


def test_the_window_and_its_entry_start_without_numpy():
    code = (
        "import sys, acfcorr.app.proxy, acfcorr.app.window.start, acfcorr.app.window.main_window;"
    )
    subprocess.run([sys.executable, "-c", code + "sys.exit('numpy' in sys.modules)"], check=True)
