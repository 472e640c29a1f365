"""Values for papers are rounded to their uncertainty."""

import pytest

from acfcorr.report.values import rounded, with_deviation, with_interval


@pytest.mark.parametrize(
    "value, interval, text",
    [
        (3.273, (2.826, 3.951), "3.3 nm (2.8 to 4.0)"),
        (3.273, (3.221, 3.328), "3.27 nm (3.22 to 3.33)"),
        (537.2, (221.4, 3084.0), "540 nm (220 to 3080)"),
        (0.31, (-0.0091, 0.66), "0.3 nm (-0.01 to 0.7)"),
        (16.53, (29e-6, 9375.0), "17 nm"),
        (349.2, None, "350 nm"),
    ],
)
def test_a_value_with_its_interval(value, interval, text):
    assert with_interval(value, interval, "nm") == text
    assert rounded(value, interval) == text.split()[0]


@pytest.mark.parametrize(
    "mean, deviation, text",
    [(3.273, 0.412, "3.3 ± 0.4"), (6.432, 0.287, "6.43 ± 0.29"), (537.2, 83.1, "540 ± 80")],
)
def test_a_mean_with_its_deviation(mean, deviation, text):
    assert with_deviation(mean, deviation) == text


def test_the_interval_of_a_ratio_shows_whether_it_holds_one():
    assert with_interval(1.43, (1.021, 2.0), neutral=1.0) == "1.4 (1.02 to 2.0)"
    assert with_interval(1.43, (0.9962, 2.0), neutral=1.0) == "1.4 (0.996 to 2.0)"
