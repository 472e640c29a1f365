"""The menu entries in a real Gwyddion without pygwy."""

import re
import shlex
import sys
import time

import gwyfile
from desktop import TOOLS, wait_for
from numpy.testing import assert_allclose

from acfcorr import estimate
from helpers import DX, SCANS, Z, needs_programs, needs_scans, run, write_gwy
from reference import blobs, levelled

pytestmark = needs_programs("gwyddion", *TOOLS)
GRAPH, WINDOW = "^Bias-corrected ACF", "^Image from Gwyddion - Bias-Corrected Roughness$"


def click_entry(desktop, degree):
    desktop.menu("alt+d", "p", "Right", "Right", str(degree))


def saved_results(desktop):
    desktop.save_as(GRAPH, desktop.home / "results.gwy")
    return gwyfile.load(str(desktop.home / "results.gwy"))


def opened_since(desktop, before):
    time.sleep(1)
    return sorted(set(desktop.titles()) - set(before))


def test_a_fixed_degree_opens_one_graph_and_leaves_the_file_alone(home, start):
    mask = blobs(Z.shape, 10, 0.3, seed=1)
    desktop, result = start(write_gwy(home / "scan.gwy", mask=mask)), estimate(Z, DX, 2, mask=mask)
    before, log = desktop.titles(), home / ".gwyddion" / "gwyddion.log"
    log.write_text("the user's log")
    click_entry(desktop, 2)
    desktop.window(GRAPH)
    (title,) = opened_since(desktop, before)
    assert title.startswith("Bias-corrected ACF, degree 2: σ = ")
    results = saved_results(desktop)
    corrected = results["/0/graph/graph/1"]["curves"][1]
    assert_allclose(corrected["ydata"], result.corrected_acf[: len(corrected["ydata"])], 1e-6)
    assert f"{result.T_interval[1] * 1e9:#.4g} nm" in corrected["description"]
    assert_allclose(results["/0/data"].data, levelled(Z, 2, mask), atol=1e-17)
    wait_for(lambda: not list(desktop.scratch.glob("acfcorr*")), "the temporary files to go")
    assert log.read_text() == "the user's log"


def test_the_window_opens_on_the_active_image_and_sends_its_graphs(home, start):
    # As pygwy's users have it. The numpy for Python 2.7 cannot be imported by Python 3.
    (home / "python27").mkdir()
    (home / "python27" / "numpy.py").write_text("print 'for Python 2'")
    mask = blobs(Z.shape, 10, 0.3, seed=1)
    scan = write_gwy(home / "scan.gwy", mask=mask)
    desktop = start(scan, env={"PYTHONPATH": str(home / "python27")})
    click_entry(desktop, "w")
    desktop.window(WINDOW)
    # Gwyddion answers while the window is open.
    desktop.save_as("^scan.gwy .Height", home / "saved.gwy")
    saved = gwyfile.load(str(home / "saved.gwy"))
    assert (saved["/0/data"].data == Z).all()
    assert [key for key in saved if key.startswith(("/1/", "/0/graph", "/0/meta"))] == []

    desktop.press_until(WINDOW, ["ctrl+g"], GRAPH)
    desktop.window("^Bias-corrected HHCF")
    curve = saved_results(desktop)["/0/graph/graph/1"]["curves"][1]["ydata"]
    assert_allclose(curve, estimate(Z, DX, mask=mask).corrected_acf[: len(curve)], 1e-6)
    wait_for(lambda: not list(desktop.scratch.glob("acfcorr*")), "the temporary files to go")


@needs_scans
def test_a_real_scan_with_a_warning(start):
    desktop = start(SCANS / "asylum_film_2um.ibw")
    click_entry(desktop, 0)
    results = saved_results(desktop)
    raw, corrected, _ = results["/0/graph/graph/1"]["curves"]
    assert round(raw["ydata"][0] ** 0.5 * 1e9, 2) == 0.64
    assert "Warning: earlier levelling" in corrected["description"]
    assert "Data Browser" in corrected["description"] and not desktop.windows("^Roughness warn")
    assert "already levelled" in results["/0/graph/graph/3"]["curves"][0]["description"]


def test_with_no_window_to_reach_the_channel_carries_the_numbers(home, start):
    desktop = start(write_gwy(home / "scan.gwy"), env={"ACFCORR_GWYDDION": "false"})
    click_entry(desktop, 1)
    desktop.save_as("^scan.gwy .Unknown", home / "saved.gwy")
    saved = gwyfile.load(str(home / "saved.gwy"))
    assert_allclose(saved["/1/data"].data, levelled(Z, 1), atol=1e-17)
    assert (saved["/1/show"].data[:40] == 1).mean() > 0.5


def test_a_failure_is_one_message_box(home, start):
    desktop = start(write_gwy(home / "scan.gwy", 0 * Z))
    before = desktop.titles()
    click_entry(desktop, 1)
    desktop.window("^acfcorr failed$")
    assert opened_since(desktop, before) == ["acfcorr failed"]
    assert "the data are flat" in desktop.log.read_text()


def test_a_python_that_does_not_start_is_shown_with_what_it_said(home, start):
    desktop = start(write_gwy(home / "scan.gwy"))
    entry = home / ".gwyddion" / "plugins" / "process" / "acfcorr_degree_1"
    entry.write_text(entry.read_text().replace(shlex.quote(sys.executable), "'/<moved>/pythön'"))
    click_entry(desktop, 1)
    desktop.save_as("^acfcorr failed$", home / "message.gwy")
    message = gwyfile.load(str(home / "message.gwy"))["/0/graph/graph/1"]["curves"][0]
    assert re.search(r"/\(moved\)/pyth\?+n:\s+(not|No)", message["description"])
    assert not desktop.windows("Unknown channel") and "markup" not in desktop.log.read_text()


def test_the_graphs_of_a_written_file_open(home, start, capsys):
    scan = write_gwy(home / "scan.gwy", title="<b> & $x")
    assert run(capsys, "measure", scan, "--gwy", home / "result.gwy")[0] == 0
    desktop = start(home / "result.gwy")
    assert desktop.window("^Bias-corrected ACF of <b> & ")
    assert "markup" not in desktop.log.read_text()
