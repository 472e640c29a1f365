# coding: utf-8
import math
import os
import subprocess
import sys

import gobject
import gtk
import gwy
import numpy as np
import pygwy_loader
import pytest
from numpy.testing import assert_allclose
from session import (
    DX,
    DY,
    GRAPH,
    ROUGHNESS,
    Z,
    array_of,
    cancel,
    choose,
    field_of,
    graphs,
    named,
    ok,
    open_image,
    read_into,
    repeat_last,
    reset,
    run_dialog,
)

from acfcorr import estimate
from acfcorr.core import scan
from reference import ROOT, blobs, close_to, direct_acf, levelled, write_surf, write_wsxm

MASK = blobs(Z.shape, 10, 0.4, seed=1)
SETTINGS = "/module/acfcorr_roughness/"


def nm(value):
    return "%#.4g nm" % (value * 1e9)


def assert_shows(container, result):
    meta, curve = container["/3/meta"], graphs(container)[-1].get_curve(1)
    stored = [meta["Roughness: " + name] for name in ("sigma", "T", "sigma, raw", "T, raw")]
    assert stored == [nm(v) for v in (result.sigma, result.T, result.raw_sigma, result.raw_T)]
    assert_allclose(curve.get_ydata(), result.corrected_acf[: curve.get_ndata()], 1e-6)
    assert nm(result.T) in curve.get_property("description")


def test_the_modules_register_without_heavy_imports():
    assert pygwy_loader.load(ROUGHNESS)["plugin_menu"].startswith("/_Statistics/Bias-Corrected")
    assert pygwy_loader.load(GRAPH)["plugin_type"] == "GRAPH"
    code = "import sys, pygwy_loader; pygwy_loader.load(sys.argv[1]); import acfcorr.pygwy.launch;"
    code += "sys.exit('numpy' in sys.modules)"
    path = os.pathsep.join(os.path.join(ROOT, folder) for folder in ("mock_gwy", "lib"))
    subprocess.check_call(
        [sys.executable, "-c", code, ROUGHNESS], env=dict(os.environ, PYTHONPATH=path)
    )


def test_the_graph_and_the_metadata():
    container = open_image()
    container["/3/meta"] = shared = gwy.Container()
    shared["Tip"] = "new"
    run_dialog(container, choose(degree=2, method="fit", model="gaussian"), ok)
    assert_shows(container, estimate(Z, DX, 2, "fit", "gaussian"))
    (graph,) = graphs(container)
    raw = graph.get_curve(0)
    assert graph.get_n_curves() == 3
    assert_allclose(raw.get_xdata(), DX * np.arange(raw.get_ndata()))
    assert_allclose(raw.get_ydata(), direct_acf(Z, 2, raw.get_ndata()), 1e-8)
    units = [graph.get_property("si-unit-" + a).get_string(gwy.SI_UNIT_FORMAT_PLAIN) for a in "xy"]
    labels = [graph.get_property("axis-label-" + side) for side in ("bottom", "left")]
    assert units + labels == ["m", "m^2", "τ", "G"]
    assert (array_of(container["/3/data"]) == Z).all()
    assert container["/3/meta"]["Tip"] == "new" and shared.keys_by_name() == ["Tip"]


def test_columns_threshold_and_cutoff():
    container = open_image()
    run_dialog(container, choose(direction="columns", threshold=0.2, cutoff=12), ok)
    assert_shows(container, estimate(Z.T, DY, threshold=0.2, cutoff=12 * DY))


@pytest.mark.parametrize(
    "masking, left_out", [("exclude", MASK), ("include", ~MASK), ("ignore", None)]
)
def test_masking(masking, left_out):
    container = open_image(mask=MASK)
    run_dialog(container, choose(masking=masking), ok)
    assert_shows(container, estimate(Z, DX, mask=left_out))


def test_the_selection():
    container, selection = open_image(mask=MASK), gobject.new("GwySelectionRectangle")
    selection.set_max_objects(1)
    selection.set_object(0, [229.5 * DX, 10.5 * DY, 20.5 * DX, 119.5 * DY])
    container["/3/select/rectangle"] = selection
    repeat_last(container)
    assert_shows(container, estimate(Z[10:120, 20:230], DX, mask=MASK[10:120, 20:230]))
    run_dialog(container, choose(use_selection=False), ok)
    assert_shows(container, estimate(Z, DX, mask=MASK))


def test_the_extra_outputs():
    container = open_image(mask=MASK)
    run_dialog(container, choose(degree=2, add_levelled=True, add_hhcf=True), ok)
    (number,) = [n for n in (0, 4) if container.contains_by_name("/%d/data" % n)]
    field = container["/%d/data" % number]
    assert_allclose(array_of(field), levelled(Z, 2, MASK), atol=1e-17)
    assert field.get_yreal() == close_to(150 * DY)
    assert (array_of(container["/%d/mask" % number]) == MASK).all()
    curve = graphs(container)[0].get_curve(1)
    expected = estimate(Z, DX, 2, mask=MASK).corrected_hhcf
    assert_allclose(curve.get_ydata(), expected[: curve.get_ndata()], 1e-6)
    assert gwy.gwy_app_data_browser_get_current(gwy.APP_DATA_FIELD_ID) == 3


def test_the_table_is_live_and_a_new_model_reuses_the_acf(monkeypatch):
    passes, texts, original = [], [], scan.LevelledScan
    expected = estimate(Z, DX, 1, "fit", "exponential")
    monkeypatch.setattr(scan, "LevelledScan", lambda *a: passes.append(a) or original(*a))
    steps = read_into(texts), choose(method="fit", model="exponential"), read_into(texts), cancel
    run_dialog(open_image(), *steps)
    assert nm(expected.T) not in texts[0] and nm(expected.T) in texts[1]
    assert "Use the inversion" in texts[1] and nm(expected.T_interval[0]) in texts[1]
    assert len(passes) == 1


def test_cancel_changes_nothing():
    container = open_image()
    before = sorted(container.keys_by_name())
    run_dialog(container, choose(degree=3, add_levelled=True), cancel)
    assert sorted(container.keys_by_name()) == before
    assert not gwy.gwy_app_settings_get().contains_by_name(SETTINGS + "degree")


def test_settings_are_remembered_and_reset():
    container = open_image()
    run_dialog(container, choose(degree=3, method="inversion", threshold=0.2), ok)
    repeat_last(container)
    assert_shows(container, estimate(Z, DX, 3, "inversion", threshold=0.2))
    run_dialog(container, reset, ok)
    assert_shows(container, estimate(Z, DX))
    assert gwy.gwy_app_settings_get()[SETTINGS + "threshold"] == math.exp(-1)


def test_damaged_settings_fall_back_one_by_one():
    store, container = gwy.gwy_app_settings_get(), open_image()
    damaged = {"degree": 99, "model": 2, "threshold": float("nan"), "cutoff": -4, "direction": "é"}
    for name, value in dict(damaged, method="inversion", add_hhcf="yes").items():
        store[SETTINGS + name] = value
    repeat_last(container)
    assert_shows(container, estimate(Z, DX, method="inversion"))
    assert len(graphs(container)) == 1 and store[SETTINGS + "model"] == "auto"


def test_copy_and_save_the_report(tmpdir):
    def name_file(chooser):
        chooser.set_current_name("report.txt")

    steps = [
        lambda dialog: named(dialog, "copy").clicked(),
        lambda dialog: named(dialog, "save").clicked(),
        lambda chooser: chooser.set_current_folder(str(tmpdir)),
        name_file,
    ]
    run_dialog(open_image(title="Höhe <b> & $x$"), *(steps + [ok, cancel]))
    copied = gtk.clipboard_get("CLIPBOARD").wait_for_text()
    assert nm(estimate(Z, DX).T) in copied and "Höhe <b> & $x$" in copied
    saved = tmpdir.join("report.txt").read_binary()
    assert (saved if str is bytes else saved.decode("utf-8")).split() == copied.split()


@pytest.mark.parametrize("runner", [run_dialog, repeat_last])
@pytest.mark.parametrize(
    "z, cause", [(0 * Z, "flat"), (Z[:5, :5], "too short"), (np.where(MASK, np.inf, Z), "infinite")]
)
def test_bad_data_give_a_plain_message(runner, z, cause):
    def check(box):
        assert isinstance(box, gtk.MessageDialog)

    container, texts = open_image(z), []
    runner(container, check, read_into(texts), ok)
    assert cause in texts[0] and not graphs(container)


def test_an_error_that_a_setting_can_mend_shows_in_the_dialog():
    container, texts = open_image(mask=np.ones(Z.shape)), []
    run_dialog(container, read_into(texts), ok, choose(masking="ignore"), ok)
    assert "masked or missing" in texts[0]
    assert_shows(container, estimate(Z, DX))


def test_missing_scipy_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    monkeypatch.setitem(sys.modules, "scipy.special", None)
    texts = []
    run_dialog(open_image(), read_into(texts), ok)
    assert "acfcorr install" in texts[0] and "pip install" in texts[0]


@pytest.mark.parametrize("importer", ["surffile", "wsxmfile"])
def test_measuring_again_gives_the_same(tmpdir, importer):
    holes = blobs(Z.shape, 3, 0.01, seed=3)
    container, log = open_image(np.where(holes, Z.min() - 1e-12, Z)), gwy.StringList()
    path, dx = str(tmpdir.join("scan")), DX
    if importer == "surffile":
        write_surf(path, Z * 1e12, holes)
    else:
        write_wsxm(path, Z)
        container["/3/data"], dx = field_of(Z, 15e-9 / 260), 15e-6 / 260
    log.append('file::%s(filename="%s")@2026-01-05' % (importer, path))
    container["/filename"], container["/3/data/log"] = path, log
    expected = estimate(Z, dx, mask=holes & (importer == "surffile"))
    for count in (2, 3):
        repeat_last(container)
        assert container["/3/meta"]["Roughness: T"] == "%#.4g nm" % (1e9 * expected.T)
        # Only inside Gwyddion does the real module know of a function to log.
        assert container["/3/data/log"].get_length() == count or os.environ.get("ACFCORR_REAL_GWY")
