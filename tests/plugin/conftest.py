"""These tests run against mock_gwy, or against the real modules if ACFCORR_REAL_GWY is set."""

import os
import sys

import pytest

from reference import ROOT

MOCK = os.path.join(ROOT, "mock_gwy")
if os.environ.get("ACFCORR_REAL_GWY"):
    import gobject  # noqa: F401
    import gtk  # noqa: F401
    import gwy

    assert gwy.gwy_version_string()
sys.path.append(MOCK)


@pytest.fixture(autouse=True)
def fresh_gwyddion():
    import gwy
    import pygwy_loader

    yield
    pygwy_loader.restart()
    for container in gwy.gwy_app_data_browser_get_containers():
        gwy.gwy_app_data_browser_remove(container)
    settings = gwy.gwy_app_settings_get()
    for key in settings.keys_by_name():
        if key.startswith("/module/acfcorr"):
            settings.remove_by_name(key)
