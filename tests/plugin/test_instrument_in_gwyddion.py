"""The tip and the retrace in the dialog and the console."""

import gobject
import gwy
import pytest
from session import DX, DY, Z, cancel, choose, field_of, ok, open_image, read_into, run_dialog

from acfcorr import estimate
from acfcorr.pygwy import batch
from reference import close_to, vibration, with_hysteresis

TRACE = Z + 5e-9 * vibration(Z.shape, 0)
RETRACE = (with_hysteresis(Z, 0.03) + 5e-9 * vibration(Z.shape, 1))[:, ::-1]


def open_both():
    """Three channels of one title, which only their metadata tell apart."""
    container = open_image(TRACE)
    for number, z, direction in ((3, None, "Trace"), (4, Z, "Trace"), (5, RETRACE, "Retrace")):
        if z is not None:
            container["/%d/data" % number] = field_of(z)
            container["/%d/data/title" % number] = "Height"
        meta = gwy.Container()
        meta["Line Direction"] = direction
        container["/%d/meta" % number] = meta
    gwy.gwy_app_data_browser_select_data_field(container, 3)
    return container


def test_both_are_shown_stored_and_remembered():
    texts, container = [], open_both()
    expected = estimate(TRACE, DX, tip_radius=1e-6, retrace=RETRACE)
    run_dialog(container, choose(retrace=True, tip_radius="1um"), read_into(texts), ok)
    assert "of the variance repeats" in texts[0] and texts[0].count("Warning:") == 2
    stored = container["/3/meta"]["Roughness: Repeatable sigma"]
    assert stored == "%#.4g nm" % (1e9 * expected.repeatable.sigma)
    run_dialog(container, read_into(texts), cancel)
    assert texts[1] == texts[0]


def test_a_selection_is_compared_with_the_same_place():
    container, selection = open_both(), gobject.new("GwySelectionRectangle")
    selection.set_max_objects(1)
    selection.set_object(0, [20.5 * DX, 0.5 * DY, 139.5 * DX, 129.5 * DY])
    container["/3/select/rectangle"] = selection
    run_dialog(container, choose(retrace=True), ok)
    sigma = float(container["/3/meta"]["Roughness: Repeatable sigma"].split()[0])
    assert sigma == pytest.approx(1e9 * estimate(Z[:130, 20:140], DX).sigma, rel=0.06)


def test_the_console():
    open_both()
    (row,) = batch(retrace=True, tip_radius=1e-6)
    expected = estimate(TRACE, DX, tip_radius=1e-6, retrace=RETRACE)
    assert row.retrace_number == 5
    assert row.result.repeatable_share == pytest.approx(expected.repeatable_share)
    assert row.result.tip_wavelength == close_to(expected.tip_wavelength)
