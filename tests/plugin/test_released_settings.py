"""The dialogs' settings as versions 0.1.0 to 0.4.0 stored them (format 1)."""

import gwy
import pytest

from acfcorr.pygwy import graph_action, roughness_action

SHARED = {"degree": 3, "method": "fit", "model": "power", "threshold": 0.2, "cutoff": 14}
IMAGE = {"direction": "columns", "masking": "include", "use_selection": False, "add_levelled": True}
LATER = dict(IMAGE, degree="auto", outliers="exclude")
LATER.update(spectrum=True, areal=True, add_degrees=True, mask_outliers=True)
LATEST = dict(LATER, band="80nm:2um", tip_radius="10nm", retrace=True)


@pytest.mark.parametrize(
    "name, action, own",
    [
        ("roughness", roughness_action, IMAGE),
        ("roughness", roughness_action, LATER),
        ("roughness", roughness_action, LATEST),
        ("roughness", roughness_action, dict(LATEST, shape=True)),
        ("graph", graph_action, {}),
    ],
)
def test_every_value_opens_and_is_saved_under_its_old_key(name, action, own):
    stored, store = dict(SHARED, add_hhcf=True, **own), gwy.gwy_app_settings_get()
    keys = {key: "/module/acfcorr_%s/%s" % (name, key) for key in stored}
    for key, value in stored.items():
        store[keys[key]] = value
    values = action.SETTINGS.load()
    assert {key: values[key] for key in stored} == stored
    action.SETTINGS.save(dict(values, degree=2))
    assert {key: store[keys[key]] for key in stored} == dict(stored, degree=2)
