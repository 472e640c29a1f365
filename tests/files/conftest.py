import sys

import pytest

from acfcorr.files import converter


@pytest.fixture(params=["with a converter", "without"])
def any_converter(request, tmp_path, monkeypatch):
    """A user who once imported a picture, at a scale of 5 µm and 100 nm."""
    (tmp_path / ".gwyddion").mkdir()
    (tmp_path / ".gwyddion" / "settings").write_text(
        "Gwyddion Settings 1.0\n"
        '"/module/pixmap/xreal" double 5\n"/module/pixmap/zreal" double 100\n'
        '"/module/pixmap/xyunit" string "µm"\n"/module/pixmap/zunit" string "nm"\n'
        '"/module/rawxyz/xy-units" string "mm"\n"/module/rawxyz/z-units" string "mm"\n'
    )
    monkeypatch.setenv("HOME", str(tmp_path))
    if request.param == "without":
        monkeypatch.setattr(converter, "find_gwyddion", lambda: None)
        monkeypatch.setitem(sys.modules, "gwyddionpy_converter", None)
