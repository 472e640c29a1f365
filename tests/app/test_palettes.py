"""The window shows an image in its own palette."""

import pytest

from acfcorr.app.window import jobs
from acfcorr.core.options import DEFAULTS
from acfcorr.files.locations import user_folder
from helpers import write_gwy

HEADING = "Gwyddion resource GwyGradient\n"
VIRIDIS_TOP = 0.993, 0.906, 0.144


@pytest.mark.parametrize(
    "palette, lines, top",
    [
        ("Mine", "0 0 0 0 1\n0.25 0 1 0 1\n1 1 0.5 0 1\n", (1, 0.5, 0)),
        ("Gray", "", (1, 1, 1)),
        ("Not installed", "", VIRIDIS_TOP),
        ("Mine", "0.5 0 0 0 1\n0.2 1 1 1 1\n", VIRIDIS_TOP),
        ("Mine", "no numbers\n", VIRIDIS_TOP),
    ],
)
def test_the_colour_of_the_highest_points(tmp_path, monkeypatch, palette, lines, top):
    monkeypatch.setenv("HOME", str(tmp_path))
    (folder := user_folder() / "gradients").mkdir(parents=True)
    (folder / "Mine").write_text(HEADING + lines)
    document = jobs.open_file(write_gwy(tmp_path / "scan.gwy", **{"/0/base/palette": palette}))
    outcome = jobs.measure_for_window("", document.default, DEFAULTS, [], [])
    (image,) = jobs.figure_of(outcome.heights).axes[0].images
    assert image.get_cmap()(1.0)[:3] == pytest.approx(top, abs=0.001)
