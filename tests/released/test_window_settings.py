"""The window's settings as versions 0.2.0 to 0.4.0 stored them (format 1)."""

import json

import pytest

from acfcorr.app.window import settings

OPTIONS = {
    "degree": "auto",
    "direction": "columns",
    "masking": "include",
    "outliers": "exclude",
    "method": "fit",
    "model": "power",
    "threshold": 0.2,
    "cutoff": 14,
    "spectrum": True,
    "areal": True,
}
LATER = {"band": "80nm:2um", "tip_radius": "10nm", "retrace": True}
STORED = {"format": 1, "options": OPTIONS, "view": "Spectrum", "folder": "C:\\Měření"}


@pytest.mark.parametrize("options", [OPTIONS, OPTIONS | LATER, OPTIONS | LATER | {"shape": True}])
def test_every_value_opens_and_is_saved_under_its_old_key(tmp_path, options):
    (tmp_path / "acfcorr-window.json").write_text(json.dumps(STORED | {"options": options}))
    path = tmp_path / settings.NAME
    loaded = settings.load(path)
    assert options.items() <= loaded.options.items()
    assert (loaded.view, loaded.folder) == (STORED["view"], STORED["folder"])
    loaded.options["degree"] = 2
    settings.save(path, loaded)
    saved = json.loads(path.read_text())
    assert (options | {"degree": 2}).items() <= saved["options"].items()
    assert (saved["view"], saved["folder"]) == (STORED["view"], STORED["folder"])
