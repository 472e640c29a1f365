"""Places that differ, scans that do not belong, and lines of very different lengths. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest

from acfcorr import estimate, estimate_band, estimate_pooled, estimate_spectrum
from acfcorr.core.simulate import model_surface, surface_with_acf
from reference import codes, surface, surfaces

SCANS = surfaces(5, (150, 200), 5.0, seed=21)


def scaled(*factors):
    return [factor * z for factor, z in zip(factors, SCANS)]


def test_places_that_differ_by_a_tenth_widen_the_interval_and_are_no_fault():
    scans = scaled(0.88, 1.0, 1.12, 0.95, 1.08)
    alike, unlike = estimate_pooled(SCANS, 1), estimate_pooled(scans, 1)
    assert codes(alike) == codes(unlike) == codes(estimate_band(scans, 1, 40)) == []
    assert np.diff(unlike.sigma_interval) > 2 * np.diff(alike.sigma_interval)
    logs = np.log([(r.sigma, r.T) for r in (estimate(z, 1) for z in scans)])
    assert (unlike.sigma_scatter, unlike.T_scatter) == pytest.approx(logs.std(0, ddof=1), 1e-3)
    assert "between the scans" in str(unlike) and estimate(SCANS[0], 1).sigma_scatter is None


@pytest.mark.parametrize("count", [3, 5])
def test_a_scan_that_does_not_belong_is_named(count):
    scans = scaled(1, 1, 2, 1, 1)[:count]
    for result in (estimate_pooled(scans, 1), estimate_band(scans, 1, 40)):
        (warning,) = result.warnings
        assert warning.code == "scans_disagree" and warning.message.count("scan ") == 1
        factor = warning.message.split("The sigma of scan 3 is ")[1].split()[0]
        assert float(factor) == pytest.approx(2, abs=0.15)


def test_a_vague_scan_does_not_hide_that_it_is_far_rougher():
    result = estimate_pooled([1.1 * SCANS[0], 29 * surface((150, 200), 20.0, seed=3)], 1)
    assert "scans_disagree" in codes(result) and result.trusted == ()


def test_a_scan_with_another_length_does_not_belong_either():
    result = estimate_pooled(SCANS[:3] + [surface((150, 200), 12.0, seed=4)], 1)
    assert "The T of scan 4" in result.warnings[codes(result).index("scans_disagree")].message


@pytest.mark.parametrize("length", [15.0, 60.0, 300.0])
@pytest.mark.parametrize("step, method", [(1, "auto"), (1.002, "auto"), (1, "weighted")])
@pytest.mark.simulation
def test_short_lines_do_not_spoil_long_ones(length, step, method):
    random = np.random.RandomState(5)
    lines = np.vstack([model_surface((1, 8192), length, 2.0, random) for _ in range(24)])
    alone = estimate(lines, 1, method=method)
    pooled = estimate_pooled([lines, surface((128, 128), length)], [1, step], method=method)
    assert pooled.trusted == ("sigma", "T") and "short_scan" not in codes(pooled)
    for name, truth in (("sigma", 1.0), ("T", length)):
        (low, high), before = (getattr(each, name + "_interval") for each in (pooled, alone))
        assert low < truth < high and high - low < 1.2 * np.diff(before)
    assert pooled.n_scans == 2 or "Without scan 2" in pooled.method_note


def smooth(step, seed):
    """Its spectrum falls as k^-4, so that the fine scan holds next to nothing of sigma^2."""

    def acf(x, y):
        r = step * np.hypot(x, y) / 60
        return (1 + r) * np.exp(-r)

    return surface_with_acf((200, 200), acf, 800 // step, np.random.RandomState(seed))


@pytest.mark.parametrize("factor", [1, 20**-0.5, 20**0.5])
def test_sizes_whose_spectra_differ_twentyfold(factor):
    scans = [factor * smooth(1, 1), smooth(8, 2)]
    spectrum = estimate_spectrum(scans, [1, 8])
    assert ("scans_disagree" in codes(spectrum)) == (factor != 1)
    assert [length for length, _, _ in spectrum.sizes] == pytest.approx([1600, 200])
    assert np.allclose(spectrum.sizes[0][1], estimate_spectrum(scans[1], 8).k)


def test_joined_sizes_warn_once_and_with_their_joint_values():
    scans = [surface((200, 200), 12.0 / step, seed=step) for step in (1, 2, 3)]
    for z in scans:
        z[50:55, 60:65] = 40
    result = estimate_pooled(scans, [1, 2, 3])
    warning = result.warnings[codes(result).index("outliers")]
    assert len(set(codes(result))) == len(codes(result))
    assert warning.message.startswith("In scan 1 and scan 2 and scan 3: ")
    assert "sigma is %#.4g " % result.sigma_without_outliers in warning.message
