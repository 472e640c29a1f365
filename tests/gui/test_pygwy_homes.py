"""A real pygwy, for users whose home folder it misreads."""

import pytest
from test_pygwy_gwyddion import DIALOG, GRAPH, open_dialog

from helpers import write_gwy


@pytest.fixture(params=[r"Users\tom", r"Users\admin", r"Users\bénédicte Δ"])
def home(tmp_path, request):
    folder = tmp_path / request.param
    (folder / ".local" / "share").mkdir(parents=True)
    return folder


def test_the_menu_works(bare_pygwy, home, start):
    desktop = start(write_gwy(home / "scan.gwy"), *bare_pygwy)
    open_dialog(desktop)
    desktop.focus(DIALOG)
    desktop.keys("alt+o")
    desktop.focus(GRAPH)
    desktop.menu("alt+g", "End", "Right", "Return")
    assert desktop.window("^Correct ACF Bias$|^acfcorr$")
