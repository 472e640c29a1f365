# coding: utf-8
"""The band, the verdict, the next step and the views in the dialog and the console."""

import gtk
import gwy
import numpy as np
import pytest
from session import (
    DX,
    Z,
    cancel,
    choose,
    graphs,
    named,
    ok,
    open_image,
    read_into,
    repeat_last,
    reset,
    run_dialog,
    widgets,
)

from acfcorr import estimate, estimate_band
from acfcorr.pygwy import batch, roughness_action
from acfcorr.report.picture import OUTLIERS
from reference import write_gsf

FAULTY = Z + 2e-8 * np.linspace(-1, 1, Z.shape[1]) ** 2
FAULTY[40:46, 100:106] += 2e-7


def nm(value):
    return "%#.4g nm" % (value * 1e9)


def stored(name):
    return gwy.gwy_app_settings_get()["/module/acfcorr_roughness/" + name]


def test_the_dialog_opens_with_the_advice_and_one_click_takes_it_away():
    texts, container, advised = [], open_image(FAULTY), estimate(FAULTY, DX, 2, outliers="exclude")
    steps = read_into(texts), choose(follow_advice=False), read_into(texts)
    run_dialog(container, *steps + (choose(follow_advice=True), ok))
    assert "σ and T can be published" in texts[0] and nm(advised.T) in texts[0]
    assert "advice was followed" in texts[0] and "at degree 2, and without dust" in texts[0]
    assert "With the outliers, σ is " + nm(estimate(FAULTY, DX, 2).sigma) in texts[0]
    assert "Do not publish" in texts[1] and nm(estimate(FAULTY, DX).T) + " (?)" in texts[1]
    assert not any(word in text for word in ("sigma", "alpha", "--", "[") for text in texts)
    assert container["/3/meta"]["Roughness: T"] == nm(advised.T)


def test_what_the_advice_chose_never_passes_to_the_next_scan():
    run_dialog(open_image(FAULTY), ok)
    assert (stored("degree"), stored("outliers")) == (1, "keep")
    for z, expected in (Z, estimate(Z, DX)), (FAULTY, estimate(FAULTY, DX, 2, outliers="exclude")):
        container = open_image(z)
        repeat_last(container)
        assert container["/3/meta"]["Roughness: T"] == nm(expected.T)


def test_what_the_user_chose_is_kept_from_the_advice_until_reset():
    run_dialog(open_image(FAULTY), choose(outliers="keep"), ok)
    container = open_image(FAULTY)
    repeat_last(container)
    assert container["/3/meta"]["Roughness: sigma"] == nm(estimate(FAULTY, DX, 2).sigma)
    texts = []
    run_dialog(container, reset, read_into(texts), cancel)
    assert "without dust" in texts[0]


def test_a_degree_that_a_release_stored_is_the_users_own():
    gwy.gwy_app_settings_get()["/module/acfcorr_roughness/degree"] = 3
    container = open_image(FAULTY)
    repeat_last(container)
    assert container["/3/meta"]["Roughness: T"] == nm(estimate(FAULTY, DX, 3, outliers="exclude").T)


def test_ticking_an_output_measures_nothing_again(monkeypatch):
    calls, look = [], roughness_action.first_look
    monkeypatch.setattr(roughness_action, "first_look", lambda *a: calls.append(1) or look(*a))
    container = open_image()
    run_dialog(container, choose(add_hhcf=True), choose(view=1), ok)
    assert len(calls) == 1 and len(graphs(container)) == 2


def test_scans_are_overlaid_in_an_existing_graph():
    first, second = open_image(), open_image(2 * Z)
    repeat_last(second)
    (model,), count = graphs(second), graphs(second)[0].get_n_curves()
    assert "degree 1: σ = " + nm(estimate(2 * Z, DX).sigma) in model.get_property("title")
    gwy.gwy_app_data_browser_select_data_field(first, 3)
    run_dialog(first, choose(target=1), ok)
    repeat_last(first)
    assert not graphs(first) and model.get_n_curves() == count + 2
    curve = model.get_curve(count)
    assert curve.get_ydata()[0] == pytest.approx(estimate(Z, DX).corrected_acf[0], rel=1e-6, abs=0)
    assert nm(estimate(Z, DX).T) in curve.get_property("description")


def test_help_needs_no_network_and_the_image_has_its_own_palette():
    texts, is_grey = [], []

    def look(dialog):
        colours = np.frombuffer(named(dialog, "image").get_pixbuf().get_pixels(), np.uint8)
        is_grey.append(np.ptp(colours.reshape(-1, 3), axis=1).max() == 0)

    container = open_image()
    container["/3/base/palette"] = "Gray"
    run_dialog(
        container, look, lambda d: d.response(gtk.RESPONSE_HELP), read_into(texts), cancel, cancel
    )
    container["/3/base/palette"] = "Gwyddion.net"
    run_dialog(container, look, cancel)
    assert is_grey == [True, False] and "α = T/L" in texts[0] and "Maximum lag: " in texts[0]


def test_a_band_is_shown_stored_and_remembered():
    texts, container, band = [], open_image(), estimate_band(Z, DX, 1e-6, 2e-7)
    steps = choose(band="1u"), read_into(texts), choose(band="0.2µm:1um"), read_into(texts), ok
    run_dialog(container, *steps)
    assert "Type the band" in texts[0] and nm(estimate(Z, DX).T) in texts[0]
    assert nm(band.sigma) in texts[1] and "from 200 nm to 1 µm" in texts[1]
    assert container["/3/meta"]["Roughness: Band T"] == nm(band.T)
    run_dialog(container, read_into(texts), cancel)
    assert texts[2] == texts[1]


def test_a_damaged_band_in_the_settings_gives_way():
    gwy.gwy_app_settings_get()["/module/acfcorr_roughness/band"] = "2um:1um"
    texts = []
    run_dialog(open_image(), read_into(texts), cancel)
    assert "can be published" in texts[0] and "Band σ" not in texts[0]


def test_the_views():
    seen = []

    def look(dialog):
        (graph,) = [widget for widget in widgets(dialog) if isinstance(widget, gwy.Graph)]
        model = graph.get_model()
        seen.append((model.get_property("title"), model.get_property("y-logarithmic")))

    def ringed(dialog):
        pixbuf = named(dialog, "image").get_pixbuf()
        colours = np.frombuffer(pixbuf.get_pixels(), np.uint8).reshape(-1, pixbuf.get_width(), 3)
        places = np.argwhere((colours == OUTLIERS).all(axis=2)).mean(axis=0) / colours.shape[:2]
        assert places * Z.shape == pytest.approx([43, 103], abs=2)

    steps = choose(view=3), look, choose(view=2), look, choose(view=0), look, ringed, cancel
    run_dialog(open_image(FAULTY), *steps)
    titles = "Bias-corrected PSDF of Height", "Roughness of Height by degree"
    assert seen == list(zip(titles + ("Bias-corrected ACF of Height",), (True, False, False)))


def test_a_console_batch_has_one_band(tmpdir):
    files = [str(write_gsf(tmpdir.join("%d.gsf" % n), Z[:, :n])) for n in (260, 110)]
    rows = batch(files, pool=True, band="auto", csv=str(tmpdir.join("t.csv")))
    assert [row.band.longest for row in rows] == [5e-7] * 3
    assert pytest.approx(1, rel=1e-4) == rows[0].band.T / estimate_band(Z, DX, 5e-7).T
    assert b"band_sigma band_T" in tmpdir.join("t.csv").read("rb")
