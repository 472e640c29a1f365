"""The outlier mask, the graph by degree, the spectrum and the 2D ACF in Gwyddion."""

from __future__ import division

import gobject
import gwy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from session import DX, DY, Z, array_of, choose, graphs, ok, open_image, read_into, run_dialog

from acfcorr import estimate, estimate_areal, estimate_spectrum, find_outliers
from acfcorr.pygwy import batch

ROWS, COLUMNS = np.indices(Z.shape)
DUSTY = Z + 2e-7 * np.exp(-((ROWS - 40) ** 2 + (COLUMNS - 200) ** 2) / 16)
OWN_MASK = (ROWS > 130) & (COLUMNS < 30)


@pytest.mark.parametrize("own", [None, OWN_MASK])
def test_outliers_join_the_mask_and_undo_takes_them_out(own):
    gwy.gwy_undo_set_enabled(True)
    container, texts = open_image(DUSTY, own), []
    run_dialog(container, choose(mask_outliers=True), read_into(texts), ok)
    assert "With the outliers" in texts[0] and (array_of(container["/3/data"]) == DUSTY).all()
    expected = find_outliers(DUSTY, mask=own) | (False if own is None else own)
    assert expected[40, 200] and (array_of(container["/3/mask"]) == expected).all()
    gwy.gwy_undo_undo_container(container)
    if own is None:
        assert not container.contains_by_name("/3/mask")
    else:
        assert (array_of(container["/3/mask"]) == own).all()


@pytest.mark.parametrize(
    "own, masking", [(None, "exclude"), (OWN_MASK, "exclude"), (None, "include")]
)
def test_masking_the_outliers_again_changes_nothing(own, masking):
    # Specks of all heights, so that each search of the rest would find the next lower ones.
    random, z = np.random.RandomState(1), Z.copy()
    for row, column, height in random.uniform(0, [150, 260, 1], (150, 3)):
        z += 6e-8 * height**2 * np.exp(-((ROWS - row) ** 2 + (COLUMNS - column) ** 2) / 8)
    found = find_outliers(z, mask=own)
    assert find_outliers(z, mask=found if own is None else found | own).any()
    container, masks, sigmas = open_image(z, own), [], set()
    for _ in range(3):
        run_dialog(container, choose(mask_outliers=True, outliers="exclude", masking=masking), ok)
        masks.append(array_of(container["/3/mask"]))
        sigmas.add(container["/3/meta"]["Roughness: sigma"])
    assert (masks[0] == masks[2]).all()
    assert sigmas == {"%#.4g nm" % (1e9 * estimate(z, DX, mask=own, outliers="exclude").sigma)}


def test_a_new_mask_for_including_marks_all_but_the_outliers():
    container = open_image(DUSTY)
    run_dialog(container, choose(mask_outliers=True, masking="include"), ok)
    assert (array_of(container["/3/mask"]) == ~find_outliers(DUSTY)).all()


def test_outliers_of_a_selection_are_masked_in_their_place():
    container, selection = open_image(DUSTY), gobject.new("GwySelectionRectangle")
    selection.set_max_objects(1)
    selection.set_object(0, [229.5 * DX, 10.5 * DY, 20.5 * DX, 119.5 * DY])
    container["/3/select/rectangle"] = selection
    run_dialog(container, choose(mask_outliers=True), ok)
    mask = array_of(container["/3/mask"])
    assert mask[40, 200] and mask.sum() == find_outliers(DUSTY[10:120, 20:230]).sum()


def test_the_automatic_degree_and_its_graph():
    z = DUSTY + 3e-8 * np.linspace(-1, 1, 260) ** 2
    container, texts = open_image(z), []
    run_dialog(
        container, choose(degree="auto", outliers="exclude", add_degrees=True), read_into(texts), ok
    )
    assert "degree 2, the lowest" in texts[0]
    sigmas = np.array([estimate(z, DX, d, outliers="exclude").sigma for d in range(6)])
    assert_allclose(graphs(container)[0].get_curve(0).get_ydata(), 100 * sigmas / sigmas[2])
    assert gwy.gwy_app_settings_get()["/module/acfcorr_roughness/degree"] == "auto"


def test_the_spectrum_and_the_areal_parameters():
    container, texts, areal = open_image(), [], estimate_areal(Z, DX, DY)
    run_dialog(container, read_into(texts), choose(spectrum=True, areal=True), read_into(texts), ok)
    sal = "%#.4g nm" % (areal.Sal * 1e9)
    assert sal not in texts[0] and sal in texts[1] and container["/3/meta"]["Roughness: Sal"] == sal
    graph = graphs(container)[0]
    assert graph.get_property("x-logarithmic") and graph.get_property("y-logarithmic")
    assert_allclose(graph.get_curve(3).get_ydata()[:9], estimate_spectrum(Z, DX).corrected[1:10])
    (number,) = [n for n in (0, 4) if container.contains_by_name("/%d/data" % n)]
    assert array_of(container["/%d/data" % number]).max() / areal.Sq**2 == pytest.approx(1)


def test_the_console_batch_takes_the_same_options():
    open_image(DUSTY)
    (row,) = batch(degree="auto", outliers="exclude", spectrum=True, areal=True)
    expected = estimate_areal(DUSTY, DX, DY, "auto", outliers="exclude")
    assert row.areal.Sal / expected.Sal == pytest.approx(1) and len(row.spectrum.k) == 131
