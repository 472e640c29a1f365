"""The menu entries in a real Gwyddion without pygwy."""

import gwyfile
from desktop import TOOLS, wait_for
from numpy.testing import assert_allclose

from acfcorr import estimate
from helpers import DX, SCANS, Z, needs_programs, needs_scans, run, write_gwy
from reference import blobs, levelled

pytestmark = needs_programs("gwyddion", *TOOLS)


def click_entry(desktop, degree):
    desktop.menu("alt+d", "p", "Right", "Right", str(degree))


def saved_results(desktop):
    desktop.save_as("^Bias-corrected ACF", desktop.home / "results.gwy")
    return gwyfile.load(str(desktop.home / "results.gwy"))


def test_a_masked_scan_gives_a_channel_and_a_graph(home, start):
    mask = blobs(Z.shape, 10, 0.3, seed=1)
    desktop, result = start(write_gwy(home / "scan.gwy", mask=mask)), estimate(Z, DX, 2, mask=mask)
    click_entry(desktop, 2)
    results = saved_results(desktop)
    corrected = results["/0/graph/graph/1"]["curves"][1]
    assert_allclose(corrected["ydata"], result.corrected_acf[: len(corrected["ydata"])], 1e-6)
    assert f"{result.T_interval[1] * 1e9:#.4g} nm" in corrected["description"]
    assert desktop.window(f"Levelled .*T = {result.T * 1e9:#.4g} nm")

    desktop.save_as("^scan.gwy .Height", home / "saved.gwy")
    saved = gwyfile.load(str(home / "saved.gwy"))
    assert_allclose(saved["/1/data"].data, levelled(Z, 2, mask), atol=1e-17)
    assert (saved["/0/data"].data == Z).all() and "/1/show" not in saved
    wait_for(lambda: not list(desktop.scratch.glob("acfcorr*")), "the temporary files to go")


@needs_scans
def test_a_real_scan_with_a_warning(start):
    desktop = start(SCANS / "asylum_film_2um.ibw")
    click_entry(desktop, 0)
    desktop.window("^Roughness warnings")
    results = saved_results(desktop)
    raw, corrected, _ = results["/0/graph/graph/1"]["curves"]
    assert round(raw["ydata"][0] ** 0.5 * 1e9, 2) == 0.64
    assert "Warning: prelevelled" in corrected["description"]
    assert "already levelled" in results["/0/graph/graph/3"]["curves"][0]["description"]


def test_with_no_window_to_reach_the_channel_carries_the_numbers(home, start):
    desktop = start(write_gwy(home / "scan.gwy"), env={"ACFCORR_GWYDDION": "false"})
    click_entry(desktop, 1)
    desktop.save_as("^scan.gwy .Unknown", home / "saved.gwy")
    saved = gwyfile.load(str(home / "saved.gwy"))
    assert_allclose(saved["/1/data"].data, levelled(Z, 1), atol=1e-17)
    assert (saved["/1/show"].data[:40] == 1).mean() > 0.5


def test_a_failure_is_shown_with_its_cause(home, start):
    desktop = start(write_gwy(home / "scan.gwy", 0 * Z))
    click_entry(desktop, 1)
    desktop.save_as("^acfcorr failed$", home / "message.gwy")
    message = gwyfile.load(str(home / "message.gwy"))["/0/graph/graph/1"]["curves"][0]
    assert "the data are flat" in message["description"]


def test_a_broken_python_is_shown_too(home, start):
    desktop = start(write_gwy(home / "scan.gwy"), env={"PYTHONHOME": "/nowhere"})
    click_entry(desktop, 1)
    assert desktop.window("^acfcorr failed$") and not desktop.windows("Unknown channel")


def test_the_graphs_of_a_written_file_open(home, start, capsys):
    scan = write_gwy(home / "scan.gwy", title="<b> & $x")
    assert run(capsys, "measure", scan, "--gwy", home / "result.gwy")[0] == 0
    desktop = start(home / "result.gwy")
    assert desktop.window("^Bias-corrected ACF of <b> & ")
    assert "markup" not in desktop.log.read_text()
