"""The dialog, Repeat Last, the graph action and a console batch in a real Gwyddion with pygwy."""

import csv
import subprocess
import time
from pathlib import Path

import gwyfile
import numpy as np
import pytest
from desktop import Desktop, wait_for
from numpy.testing import assert_allclose

from acfcorr import estimate, estimate_band, find_outliers
from acfcorr.app.command_line.demo import write_experiment
from acfcorr.files.reading import read_channels
from helpers import CORPUS, DX, SCANS, Z, needs_corpus, needs_scans, run_json, write_gwy
from reference import ROOT

DIALOG, GRAPH = "^Bias-Corrected Roughness$", "^Bias-corrected ACF"


def open_dialog(desktop):
    desktop.menu("alt+d", "s", "Down", "Down", "Down", "Return")


def unfold(desktop, page):
    """Open the folded controls at a page, counted from 0."""
    desktop.keys("alt+i")
    time.sleep(0.7)
    desktop.keys(*page * ["Right"])


def console(desktop, line):
    if not desktop.windows("^Pygwy Console"):
        desktop.menu("alt+d", "End", "Up", "Up", "Up", "Return")
    desktop.click("^Pygwy Console", 200, -12)
    desktop.keys("ctrl+a")
    desktop.type(line)
    desktop.keys("Return")


def read_table(path):
    wait_for(path.exists, "the table")
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_plugin_tests_pass_against_the_real_modules(pygwy, home):
    python = Path(ROOT, ".venv27", "bin", "python")
    assert python.exists(), "./run-tests.sh makes the Python 2.7 environment"
    desktop = Desktop(home, {**pygwy[1], "ACFCORR_REAL_GWY": "1"})
    try:
        command = [python, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", "tests/plugin"]
        done = subprocess.run(command, cwd=ROOT, env=desktop.env, capture_output=True, text=True)
    finally:
        desktop.close()
    assert done.returncode == 0, done.stdout + done.stderr


@needs_scans
def test_the_dialog_repeat_last_and_saving(pygwy, home, start, capsys):
    scan = SCANS / "nanoscope_grains_10um.di"
    desktop = start(scan, *pygwy)
    open_dialog(desktop)
    desktop.focus(DIALOG)
    desktop.keys("alt+l", "Up")
    unfold(desktop, 1)
    desktop.keys("alt+m", "Down", "Down", "Down", "alt+e", "Down", "alt+o")
    desktop.focus(GRAPH)
    desktop.menu("ctrl+f")
    wait_for(lambda: len(desktop.windows(GRAPH)) == 2, "the graph of Repeat Last")
    desktop.save_as(GRAPH, home / "saved.gwy")

    saved = gwyfile.load(str(home / "saved.gwy"))
    (row,) = run_json(capsys, "measure", scan, "--degree=0", "--method=fit", "--model=gaussian")
    stored = [saved["/0/meta"]["Roughness: " + key] for key in ("sigma, raw", "T, raw", "T")]
    assert stored == ["14.12 nm", "181.2 nm", f"{row['T'] * 1e9:#.4g} nm"]
    log = [entry for entry in saved["/0/data/log"]["strings"] if "acfcorr_roughness" in entry]
    assert len(log) == 2 and "degree=0" in log[1] and 'method="fit"' in log[1]
    again = start(home / "saved.gwy", *pygwy)
    assert len(again.windows(GRAPH)) == 2


def test_the_graph_action(pygwy, home, start):
    desktop = start(write_gwy(home / "scan.gwy"), *pygwy)
    console(
        desktop,
        "c = gwy.gwy_app_data_browser_get_containers()[0]; m = gwy.GraphModel();"
        "a = c['/0/data'].area_row_acf(c['/0/data'], gwy.MASK_IGNORE, 0, 0, 260, 150, 1);"
        "k = gwy.GraphCurveModel(); k.set_data_from_dataline(a, 0, 80); m.add_curve(k);"
        "m.set_units_from_data_line(a); m.props.title = 'Own ACF';"
        "gwy.gwy_app_data_browser_add_graph_model(m, c, True)",
    )
    desktop.focus("^Own ACF")
    desktop.menu("alt+g", "End", "Right", "Return")
    desktop.focus("^Correct ACF Bias$")
    desktop.keys("alt+f")
    desktop.type("260")
    unfold(desktop, 0)
    desktop.keys("alt+m", "Down", "Down", "alt+o")
    desktop.save_as(GRAPH, home / "saved.gwy")
    ydata = gwyfile.load(str(home / "saved.gwy"))["/0/graph/graph/2"]["curves"][1]["ydata"]
    assert_allclose(ydata[:30], estimate(Z, DX, 0, "inversion").corrected_acf[:30], 1e-6)


def test_console_batches_and_their_cancel_button(pygwy, home, start, capsys):
    (home / "scans").mkdir()
    scan = write_gwy(home / "scans" / "a.gwy")
    write_gwy(home / "scans" / "b.gwy", Z[40:, :200])
    (home / "scans" / "c.di").write_text("not a scan")
    desktop = start(scan, *pygwy)
    console(
        desktop, "from acfcorr.pygwy import batch; batch('~/scans', pool=True, csv='~/all.csv')"
    )
    table = read_table(home / "all.csv")
    run_json(capsys, "measure", home / "scans", "--pool", "--csv", home / "cli.csv", status=1)
    expected = read_table(home / "cli.csv")
    assert list(table[0]) == list(expected[0]) and "cannot read" in table[2]["error"]
    for i in (0, 1, 3):
        for key in ("sigma", "T", "T_low", "sigma_high"):
            assert float(table[i][key]) / float(expected[i][key]) == pytest.approx(1, rel=1e-6)

    console(desktop, "batch(csv='~/open.csv')")
    assert [row["T"] for row in read_table(home / "open.csv")] == [table[0]["T"]]
    console(desktop, "rows = batch(['~/scans'] * 5000, csv='~/some.csv')")
    desktop.click("^Please Wait", -30, -20)
    assert 0 < len(read_table(home / "some.csv")) < 15000


def compare_from_the_menu(desktop, folder, title):
    desktop.menu("alt+d", "s", "Down", "Down", "Down", "Down", "Return")
    desktop.focus("^Compare Samples in a Folder$")
    time.sleep(1)
    desktop.xdotool("type", "--delay", 60, f"~/{folder}/")
    # The chooser ignores keys while it loads a folder.
    wait_for(lambda: desktop.keys("Return") or not desktop.windows("^Compare Samples in"), "OK")
    desktop.window(title)


def test_a_folder_from_the_menu_and_from_the_console(pygwy, home, start, capsys):
    write_experiment(str(home / "films"), thicknesses=(10, 20, 80), places=2)
    run_json(capsys, "compare", home / "films", "--out", home / "cli")
    expected, out = read_table(home / "cli" / "pairs.csv"), home / "films" / "roughness"
    desktop = start(write_gwy(home / "scan.gwy"), pygwy[0], {**pygwy[1], "BROWSER": "true"})
    console(desktop, "from acfcorr.pygwy import compare; compare('~/films', '~/console')")
    wait_for((home / "console" / "samples.csv").exists, "the sheet")
    for own, theirs in zip(read_table(home / "console" / "pairs.csv"), expected, strict=True):
        assert own["finding"] == theirs["finding"]
        assert float(own["ratio_low"]) == pytest.approx(float(theirs["ratio_low"]), rel=1e-5)
    assert read_table(home / "console" / "samples.csv") == read_table(home / "cli" / "samples.csv")

    # With Python 3, the entry hands the folder to the window, which draws the report.
    compare_from_the_menu(desktop, "films", "^Compare Samples: films$")
    wait_for((out / "samples.csv").exists, "the results")
    wait_for((out / "report.html").exists, "the report")
    wait_for((out / "pairs.csv").exists, "the pairs")
    assert read_table(out / "pairs.csv") == expected
    assert not desktop.windows("^Bias-Corrected Roughness$")
    desktop.focus("^Compare Samples: films$")
    desktop.keys("alt+o")
    desktop.wait_closed("^Compare Samples: films$")

    (home / ".gwyddion" / "pygwy" / "acfcorr" / "python3.txt").unlink()
    compare_from_the_menu(desktop, "films", "^Findings$")
    (out / "samples.csv").write_bytes(
        (out / "samples.csv").read_bytes().replace(b'"80nm"', b"thick")
    )
    desktop.focus("^Findings$")
    desktop.keys("alt+a")
    wait_for(lambda: "thick" in (out / "pairs.csv").read_text("utf-8"), "the second run")
    desktop.window("^Findings$")


def test_a_flat_image_gives_a_message_box(pygwy, home, start):
    desktop = start(write_gwy(home / "scan.gwy", 0 * Z), *pygwy)
    open_dialog(desktop)
    assert desktop.window("^acfcorr$") and not desktop.windows(DIALOG)


def test_without_numpy_gwyddion_starts_quietly_and_the_action_explains(bare_pygwy, home, start):
    (home / "broken").mkdir()
    (home / "broken" / "numpy.py").write_text("raise ImportError('No module named numpy')")
    env = {"PYTHONPATH": f"{home / 'broken'}:{bare_pygwy[1]['PYTHONPATH']}"}
    desktop = start(write_gwy(home / "scan.gwy"), bare_pygwy[0], env, install_for="/bin/true")
    assert not desktop.windows("^acfcorr$")
    open_dialog(desktop)
    assert desktop.window("^acfcorr$")


def test_the_outlier_mask_undo_and_the_extra_outputs(pygwy, home, start):
    rows, columns = np.indices(Z.shape)
    z = Z + 2e-7 * np.exp(-((rows - 40) ** 2 + (columns - 200) ** 2) / 16)
    desktop = start(write_gwy(home / "scan.gwy", z), *pygwy)
    open_dialog(desktop)
    desktop.focus(DIALOG)
    unfold(desktop, 2)
    desktop.keys("alt+p", "alt+a", "ctrl+Page_Down", "alt+y", "alt+f", "alt+o")
    for title in ("^Bias-corrected PSDF", "by degree, ", "Corrected 2D ACF"):
        desktop.window(title)
    desktop.save_as(GRAPH, home / "masked.gwy")
    saved = gwyfile.load(str(home / "masked.gwy"))
    assert (saved["/0/mask"].data == find_outliers(z)).all()
    assert "left out" in saved["/0/meta"]["Roughness: Outliers"]
    assert (read_channels(home / "masked.gwy")[0].found_outliers == find_outliers(z)).all()
    desktop.focus(".Height. 1:1")
    desktop.keys("ctrl+z")
    desktop.save_as(GRAPH, home / "undone.gwy")
    assert "/0/mask" not in gwyfile.load(str(home / "undone.gwy"))


def test_the_log_that_gwyddion_itself_writes(pygwy, home, start, capsys):
    desktop = start(write_gwy(home / "scan.gwy"), *pygwy)
    console(
        desktop,
        "c = gwy.gwy_app_data_browser_get_containers()[0]; s = gwy.gwy_app_settings_get();"
        "s['/module/linematch/method'] = 0; s['/module/linematch/max_degree'] = 2;"
        "[gwy.gwy_process_func_run(f, c, gwy.RUN_IMMEDIATE) for f in ('align_rows', 'median-bg')]",
    )
    desktop.save_as("^scan.gwy", home / "saved.gwy")
    (row,) = run_json(capsys, "measure", home / "saved.gwy")
    assert row["degree"] == 2 and "Median Level" in row["warnings"][0]["message"]


def test_undo_a_quarter_turn_and_a_high_polynomial_in_the_log(pygwy, home, start, capsys):
    desktop = start(write_gwy(home / "scan.gwy", Z[:, :150]), *pygwy)

    def measured_after(line):
        console(desktop, line)
        desktop.save_as("^(scan|0).gwy .Height", home / "saved.gwy")
        rows = run_json(capsys, "measure", home / "saved.gwy", "--channel=all", "--degree=0")
        return rows[-1]["degree"], [warning["code"] for warning in rows[-1]["warnings"]]

    assert measured_after(
        "c = gwy.gwy_app_data_browser_get_containers()[0]; s = gwy.gwy_app_settings_get();"
        "go = lambda f: gwy.gwy_process_func_run(f, c, gwy.RUN_IMMEDIATE);"
        "s['/module/linematch/method'] = 0; s['/module/linematch/max_degree'] = 5;"
        "[(go(f), gwy.gwy_app_undo_undo_container(c)) for f in ('align_rows', 'median-bg')]"
    ) == (0, [])
    assert measured_after(
        "s['/module/polylevel/col_degree'] = s['/module/polylevel/row_degree'] = 11;go('polylevel')"
    ) == (0, ["filtered"])
    assert measured_after(
        "gwy.gwy_app_undo_undo_container(c); s['/module/linematch/method'] = 7;"
        "s['/module/linematch/direction'] = 1; s['/module/rotate/angle'] = 1.5707963267949;"
        "go('align_rows'); go('rotate')"
    ) == (1, ["prelevelled"])


@needs_corpus
def test_an_importers_fault_stays_mended(pygwy, home, start):
    desktop = start(CORPUS / "digitalsurf_holes.sur", *pygwy)
    open_dialog(desktop)
    desktop.focus(DIALOG)
    desktop.keys("alt+v", "alt+o")  # Without the advice, which leaves out the outliers.
    desktop.focus(GRAPH)
    console(
        desktop,
        "c = gwy.gwy_app_data_browser_get_containers()[0];"
        "[gwy.gwy_process_func_run(f, c, gwy.RUN_IMMEDIATE) for f in"
        " ('acfcorr_roughness', 'fix_zero', 'acfcorr_roughness')]",
    )
    wait_for(lambda: len(desktop.windows(GRAPH)) == 3, "three graphs")
    desktop.save_as(GRAPH, home / "saved.gwy")
    saved = gwyfile.load(str(home / "saved.gwy"))
    graphs = [saved[f"/0/graph/graph/{number}"]["curves"] for number in (1, 2, 3)]
    assert len({curves[1]["description"] for curves in graphs}) == 1
    assert "σ = 11.34 nm" in graphs[0][0]["description"]
    assert max(curve["ydata"].max() for curve in graphs[0]) < 2 * graphs[0][1]["ydata"][0]


def test_the_advice_a_band_and_the_views(pygwy, home, start):
    z = Z + 2e-8 * np.linspace(-1, 1, Z.shape[1]) ** 2
    z[40:46, 100:106] += 2e-7
    desktop = start(write_gwy(home / "scan.gwy", z), *pygwy)
    open_dialog(desktop)
    desktop.focus(DIALOG)
    unfold(desktop, 2)
    desktop.keys("alt+z", "alt+w", "Down", "Down", "Down", "Up", "alt+b")
    desktop.type("1um")
    desktop.keys("alt+o")
    desktop.save_as(GRAPH, home / "saved.gwy")
    saved = gwyfile.load(str(home / "saved.gwy"))
    band = estimate_band(z, DX, 1e-6, degree=2, outliers="exclude", shape=True)
    assert saved["/0/meta"]["Roughness: Band sigma"] == f"{band.sigma * 1e9:#.4g} nm"
    assert saved["/0/meta"]["Roughness: Band Rku"] == f"{band.Rku:.3f}"
    assert saved["/0/meta"]["Roughness: In doubt"] == "none"
    assert 'band="1um"' in saved["/0/data/log"]["strings"][-1]
