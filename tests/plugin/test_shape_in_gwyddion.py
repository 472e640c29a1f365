"""The shape of the heights in the dialog and the console."""

from numpy.testing import assert_allclose
from session import DX, Z, cancel, choose, ok, open_image, read_into, run_dialog

from acfcorr import estimate_shape
from acfcorr.pygwy import batch


def test_the_shape_is_shown_stored_and_remembered():
    texts, container, expected = [], open_image(Z), estimate_shape(Z, DX)
    run_dialog(container, choose(shape=True), read_into(texts), ok)
    assert "%.3f" % expected.Sku in texts[0] and "Sz grows with the area" in texts[0]
    assert container["/3/meta"]["Roughness: Ssk"] == "%.3f" % expected.Ssk
    run_dialog(container, read_into(texts), cancel)
    assert texts[1] == texts[0]


def test_the_console_gives_the_shape_and_follows_advice():
    dusty = Z.copy()
    dusty[40:46, 100:106] += 2e-7
    open_image(dusty)
    (row,) = batch(shape=True, follow_advice=True)
    assert row.applied_advice == {"outliers": "exclude"}
    assert_allclose(row.shape.Sku, estimate_shape(dusty, DX, outliers="exclude").Sku, 1e-6)
