"""The window's settings as version 0.2.0 stored them (format 1)."""

import json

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
STORED = {"format": 1, "options": OPTIONS, "view": "Spectrum", "folder": "C:\\Měření"}


def test_every_value_opens_and_is_saved_under_its_old_key(tmp_path):
    (tmp_path / "acfcorr-window.json").write_text(json.dumps(STORED))
    path = tmp_path / settings.NAME
    loaded = settings.load(path)
    assert OPTIONS.items() <= loaded.options.items()
    assert (loaded.view, loaded.folder) == (STORED["view"], STORED["folder"])
    loaded.options["degree"] = 2
    settings.save(path, loaded)
    saved = json.loads(path.read_text())
    assert (OPTIONS | {"degree": 2}).items() <= saved["options"].items()
    assert (saved["view"], saved["folder"]) == (STORED["view"], STORED["folder"])
