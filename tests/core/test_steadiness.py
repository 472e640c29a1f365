"""What must not change a result: flips, units and offsets. And no cliff from dust to features."""

from __future__ import division

import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import estimate, estimate_pooled, find_outliers
from acfcorr.core.prepare import outliers
from reference import blobs, codes, surface


def particles(shape, share, random):
    """Caps of 6 px radius, about 15 high, on a share of the area."""
    (rows, columns), heights = np.indices(shape), np.zeros(shape)
    while np.mean(heights > 0) < share:
        y, x = random.uniform(size=2) * shape
        cap = np.sqrt(np.maximum(1 - ((rows - y) ** 2 + (columns - x) ** 2) / 36, 0))
        heights = np.maximum(heights, random.uniform(10, 20) * cap)
    return heights


def untidy_scan(seed):
    """A scan of any size with a random choice of faults, and its mask. Some need a preview."""
    random = np.random.RandomState(seed)
    shape = tuple(random.randint(90, 220, 2) + 500 * (seed % 6 == 5))
    z = surface(shape, random.uniform(3, 9), random.uniform(1, 2), seed=seed)
    x = np.linspace(-1, 1, shape[1])
    faults = [
        particles(shape, 0.002, random),
        random.uniform(1, 5) * (x + 0.3) ** 2 + random.randn(shape[0], 1),
        2 * np.sin(random.uniform(12, 30) * x + 1),
        0.3 * random.randn(*shape),
        6.0 * (random.rand(shape[0], 1) < 0.04) * (abs(x - 0.3) < 0.2),
    ]
    z = z + sum(fault for fault in faults if random.rand() < 0.6)
    return z, blobs(shape, 6, 0.1, seed) & (seed % 4 == 3)


def numbers(result, height=1.0, step=1.0):
    heights = [result.sigma, result.raw_sigma, result.sigma_without_outliers or 0]
    lengths = [result.T, result.raw_T, result.T_without_outliers or 0]
    heights += result.sigma_interval or [0, 0]
    lengths += result.T_interval or [0, 0]
    return np.r_[np.divide(heights, height), np.divide(lengths, step), result.outlier_share]


@pytest.mark.parametrize("seed", range(12))
def test_flips_units_and_offsets_change_nothing(seed):
    z, mask = untidy_scan(seed)
    options = {"degree": "auto", "outliers": "exclude"} if seed % 2 == seed // 6 else {}
    upright = estimate(z, 1, mask=mask, **options)
    for flip, height, step, offset in [
        (np.flipud, 1e-9, 4e-8, 3e-6),
        (np.fliplr, 250.0, 0.5, -1e5),
    ]:
        other = estimate(height * flip(z) + offset, step, mask=flip(mask), **options)
        assert (codes(other), other.degree) == (codes(upright), upright.degree)
        assert_allclose(numbers(other, height, step), numbers(upright), 0.005)


@pytest.mark.parametrize("share", [0.01, 0.04, 0.06, 0.11, 0.25])
def test_particles_are_either_left_out_or_named(share):
    ground = surface((220, 256), 5.0, seed=7)
    z = ground + particles(ground.shape, share, np.random.RandomState(8))
    result, truth = estimate(z, 1, outliers="exclude"), estimate(ground, 1)
    without = [result.sigma_without_outliers, result.T_without_outliers]
    assert_allclose(without, [truth.sigma, truth.T], 0.07 if share < 0.2 else 0.12)
    if share < 0.05:
        assert share < result.outlier_share < 1.6 * share
        assert codes(result) == [] and [result.sigma, result.T] == without
    else:
        assert codes(result)[0] == "features" and result.sigma > 2 * truth.sigma
        assert "%#.4g" % without[0] in result.warnings[0].message
        # Three quarters of a cap lie above half its height, and less of caps that touch.
        assert 0.6 * share < result.feature_share < 0.8 * share
        assert "%.2g %%" % (100 * result.feature_share) in result.warnings[0].message
        assert find_outliers(z).mean() < 0.002


def test_the_join_of_two_sizes_has_values_without_the_features_too():
    ground = [surface((200, 256), 20.0, seed=10), surface((200, 256), 5.0, seed=11)]
    scans = [ground[0], ground[1] + particles((200, 256), 0.11, np.random.RandomState(12))]
    result, truth = estimate_pooled(scans, [1, 4]), estimate_pooled(ground, [1, 4])
    assert "features" in codes(result)
    assert result.sigma_without_outliers == pytest.approx(truth.sigma, rel=0.05)


def test_one_search_serves_every_degree(monkeypatch):
    searched, search = [], outliers._search
    monkeypatch.setattr(outliers, "_search", lambda scan: searched.append(scan) or search(scan))
    z = surface((200, 200), 4.0, seed=9) + 8 * np.linspace(-1, 1, 200) ** 3
    z += particles(z.shape, 0.005, np.random.RandomState(9))
    assert estimate(z, 1, "auto", outliers="exclude").degree == 3
    assert len(searched) == 1
