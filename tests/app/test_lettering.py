"""The names of samples are readable in the figures, in whichever script they are written."""

import io
import warnings

import matplotlib
import pytest
from matplotlib.figure import Figure

from acfcorr.app.plots.style import STYLE


@pytest.mark.skipif(len(STYLE["font.family"]) < 2, reason="no East Asian font is installed")
def test_a_chinese_name_is_drawn_with_its_own_letters():
    def missing_letters(style):
        with matplotlib.rc_context(style), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            figure = Figure(figsize=(1, 1))
            figure.text(0, 0, "对照 σ")
            figure.savefig(io.BytesIO(), format="png")
        return [each for each in caught if "missing from" in str(each.message)]

    assert missing_letters({}) and not missing_letters(STYLE)
