"""Sa, skewness, kurtosis and range, against direct sums and known distributions. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.ndimage import gaussian_filter1d

from acfcorr import estimate_areal, estimate_band, estimate_shape, find_outliers
from reference import blobs, levelled, surface, surfaces

Z = np.exp(0.4 * surface((150, 260), 6.0, seed=41))


def direct(heights):
    heights = heights[np.isfinite(heights)]
    skewness, kurtosis = stats.skew(heights), stats.kurtosis(heights, fisher=False)
    return [np.mean(np.abs(heights)), skewness, kurtosis, np.ptp(heights)]


def uncorrected(shape):
    return [shape.raw_Sa, shape.Ssk, shape.Sku, shape.Sz]


@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.parametrize("degree, direction", [(0, "rows"), (3, "rows"), (1, "columns")])
def test_the_values_are_those_of_the_levelled_heights(degree, direction, masked):
    mask = blobs(Z.shape, 6.0, 0.2, 1) & masked
    lines, gaps = (Z, mask) if direction == "rows" else (Z.T, mask.T)
    shape = estimate_shape(3e-9 * Z, 2e-8, degree, mask, direction)
    assert_allclose(uncorrected(shape), direct(3e-9 * levelled(lines, degree, gaps)[~gaps]), 1e-7)
    areal = estimate_areal(3e-9 * Z, 2e-8, 2e-8, degree, mask=mask, direction=direction)
    assert_allclose(shape.Sa, areal.Sa, 1e-5)
    assert shape.raw_Sa < shape.Sa and shape.Sa_interval[0] < shape.Sa < shape.Sa_interval[1]


def test_the_values_agree_with_surfalize():
    surfalize = pytest.importorskip("surfalize", reason="surfalize is not installed")
    theirs = surfalize.Surface(levelled(Z, 1), 1.0, 1.0)
    expected = [theirs.Sa(), theirs.Ssk(), theirs.Sku(), theirs.Sz()]
    assert_allclose(uncorrected(estimate_shape(Z, 1)), expected, 1e-5)


def test_the_choice_on_outliers_is_followed():
    z = surface((150, 260), 6.0, seed=42)
    z[70:74, 100:104] += 25
    kept, excluded = estimate_shape(z, 1), estimate_shape(z, 1, outliers="exclude")
    found = find_outliers(z)
    assert_allclose(uncorrected(excluded), direct(levelled(z, 1, found)[~found]), 1e-7)
    assert kept.Sku > 10 * excluded.Sku and not any(q.trusted for q in kept.quantities)
    assert uncorrected(kept.without_outliers) == pytest.approx(uncorrected(excluded))
    assert "Without the outliers" in " ".join(str(kept).split())


def test_a_profile_has_the_labels_of_a_profile():
    profile = surface((1, 1500), 6.0, seed=43)[0]
    shape = estimate_shape(profile, 1)
    assert_allclose(uncorrected(shape), direct(levelled(profile, 1)), 1e-7)
    assert [q.label for q in shape.quantities] == ["Pa (Ra)", "Psk (Rsk)", "Pku (Rku)", "Pt (Rt)"]
    assert [q.key for q in shape.quantities] == ["Sa", "Ssk", "Sku", "Sz"]


def test_a_pool_has_the_moments_of_all_points_and_the_mean_range():
    scans = [Z[:80], 1.1 * Z[80:]]
    shape, heights = estimate_shape(scans, 1), [levelled(z, 1) for z in scans]
    expected = direct(np.concatenate(heights))[:3] + [np.mean([np.ptp(z) for z in heights])]
    assert_allclose(uncorrected(shape), expected, 1e-7)


def test_a_band_has_the_shape_of_the_filtered_lines():
    lines = levelled(Z, 2)
    width = 50 * np.sqrt(np.log(2) / 2) / np.pi
    smooth = gaussian_filter1d(lines, width, mode="constant", truncate=8)
    smooth /= gaussian_filter1d(np.ones(Z.shape), width, mode="constant", truncate=8)
    rough = (lines - smooth)[:, 25:-25]
    band = estimate_band(Z, 1, 50, shape=True)
    assert_allclose([band.Ra, band.Rsk, band.Rku], direct(rough - rough.mean())[:3], 1e-3)
    assert estimate_band(Z, 1, 50).Ra is None and len(estimate_band(Z, 1, 50).quantities) == 3


def test_the_intervals_cover_a_skewed_surface():
    # The mean absolute deviation, skewness and kurtosis of a lognormal distribution.
    peer = stats.lognorm(0.3)
    deviation = 2 * peer.mean() * (2 * stats.norm.cdf(0.15) - 1)
    truth = deviation, float(peer.stats("s")), float(peer.stats("k")) + 3
    covered, widths = [], []
    for z in surfaces(25, (128, 200), 5.0, seed=44):
        spans = [q.interval for q in estimate_shape(np.exp(0.3 * z), 1).quantities[:3]]
        covered.append([low < true < high for (low, high), true in zip(spans, truth)])
        widths.append([(high - low) / true for (low, high), true in zip(spans, truth)])
    assert np.mean(covered, axis=0).min() >= 0.8
    assert (np.median(widths, axis=0) < [0.4, 1.3, 1.3]).all()
