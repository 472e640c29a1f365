# coding: utf-8
"""The band, the verdict, the next step and the views in the dialog and the console."""

import gwy
import numpy as np
import pytest
from session import DX, Z, cancel, choose, named, ok, open_image, read_into, run_dialog, widgets

from acfcorr import estimate, estimate_band
from acfcorr.pygwy import batch
from acfcorr.report.picture import OUTLIERS
from reference import write_gsf

FAULTY = Z + 2e-8 * np.linspace(-1, 1, Z.shape[1]) ** 2
FAULTY[40:46, 100:106] += 2e-7


def nm(value):
    return "%#.4g nm" % (value * 1e9)


def apply_advice(dialog):
    named(dialog, "apply").clicked()


def test_the_advice_is_applied_only_by_its_button():
    texts, container = [], open_image(FAULTY)
    run_dialog(container, read_into(texts), apply_advice, read_into(texts), ok)
    assert "Do not publish" in texts[0] and nm(estimate(FAULTY, DX).T) + " (?)" in texts[0]
    assert "Level to degree 2 and exclude the outliers." in texts[0]
    assert "sigma and T can be published" in texts[1] and "(?)" not in texts[1]
    assert container["/3/meta"]["Roughness: T"] == nm(estimate(FAULTY, DX, 2, outliers="exclude").T)


def test_a_band_is_shown_stored_and_remembered():
    texts, container, band = [], open_image(), estimate_band(Z, DX, 1e-6, 2e-7)
    steps = choose(band="1u"), read_into(texts), choose(band="0.2µm:1um"), read_into(texts), ok
    run_dialog(container, *steps)
    assert "not a known unit" in texts[0]
    assert nm(band.sigma) in texts[1] and "from 200 nm to 1 µm" in texts[1]
    assert container["/3/meta"]["Roughness: Band T"] == nm(band.T)
    run_dialog(container, read_into(texts), cancel)
    assert texts[2] == texts[1]


def test_a_damaged_band_in_the_settings_gives_way():
    gwy.gwy_app_settings_get()["/module/acfcorr_roughness/band"] = "2um:1um"
    texts = []
    run_dialog(open_image(), read_into(texts), cancel)
    assert "can be published" in texts[0] and "Band sigma" not in texts[0]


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
