"""Ripples on random roughness of known sigma and T. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest

from acfcorr import estimate, estimate_pooled
from acfcorr.core.acf import observe_scans
from acfcorr.core.ripples.separation import find_ripples
from acfcorr.core.ripples.waves import waves_of
from acfcorr.core.scan import Scan
from reference import blobs, codes, dense_products, levelled, polynomials, surfaces

N, T = 240, 7.0
Y, X = np.indices((N, N)) / N
RANDOM = surfaces(6, (N, N), T, across=4.0)


def wave(cycles, phase=1.0):
    return np.sin(2 * np.pi * cycles * X + phase)


def analysed(images, degree=2, masks=None):
    images = images if isinstance(images, list) else [images]
    return estimate_pooled(images, 2.0, degree, mask=masks)


def has_ripple(z, degree):
    return any(find_ripples(observe_scans([Scan(z, None, "rows")], degree, None).scans))


def test_the_power_that_waves_take_is_that_of_the_dense_matrices():
    n, cycles = 90, np.array([3.3, 6.6])
    true, valid = np.exp(-np.arange(n) / 4), np.arange(n) % 30 < 22
    phases = 2 * np.pi * np.outer(np.arange(n), cycles) / n
    both = np.hstack([polynomials(n, 2), np.cos(phases), np.sin(phases)])
    for weights in (None, valid):
        lost = dense_products(true, both[:, :3], weights) - dense_products(true, both, weights)
        overlaps = waves_of(n, 2, cycles).overlaps(None if weights is None else 1.0 * weights[None])
        share = 1 if weights is None else weights.mean()
        assert share * np.sum(2 * overlaps.dot(true) - overlaps[:, 0]) == pytest.approx(
            lost[0], rel=0.05 if weights is not None else 1e-9
        )


# Each has the variance of a sine wave of amplitude 1.
KINDS = {
    "3 periods": (3.0, lambda i: wave(3, i)),
    "5.5 periods": (5.5, lambda i: wave(5.5, i)),
    "slanted": (4.2, lambda i: wave(4.2, i + 15 * Y)),
    "curved": (5.0, lambda i: wave(5, i + 6 * (X - 0.5) ** 2 + 20 * Y**2)),
    "phase by row": (3.4, lambda i: wave(3.4, 7 * np.random.RandomState(i).rand(N, 1))),
    "triangular": (4.0, lambda i: np.sqrt(6) / np.pi * np.arcsin(wave(4, i))),
    "square": (3.5, lambda i: np.sign(wave(3.5, i)) / np.sqrt(2)),
}


@pytest.mark.parametrize("kind", sorted(KINDS))
def test_total_and_parts(kind):
    cycles, ripple = KINDS[kind]
    results = [analysed(z + 2 * ripple(i)) for i, z in enumerate(RANDOM[:4])]
    parts = [result.ripple for result in results]
    assert np.mean([r.sigma for r in results]) == pytest.approx(np.sqrt(3), rel=0.03)
    assert sum(r.sigma_interval[0] < np.sqrt(3) < r.sigma_interval[1] for r in results) >= 3
    assert np.mean([p.period for p in parts]) == pytest.approx(2 * N / cycles, rel=0.02)
    assert np.mean([p.amplitude for p in parts]) == pytest.approx(2, rel=0.05)
    assert np.mean([p.sigma for p in parts]) == pytest.approx(1, rel=0.06)
    assert np.mean([p.T for p in parts]) == pytest.approx(2 * T, rel=0.12)
    assert all(codes(result).count("periodic") == 1 for result in results)


def test_the_total_acf_is_that_of_both_parts():
    z = RANDOM[0] + 2 * wave(4.3, 15 * Y)
    result = analysed(z)
    true = np.exp(-((result.lags / 2 / T) ** 2)) + 2 * np.cos(np.pi * 4.3 * result.lags / N)
    assert np.abs(result.corrected_acf - true).max() < 0.08 * true[0]
    assert result.corrected_acf[0] == pytest.approx(result.sigma**2)
    length = result.lags[np.argmax(true < 3 / np.e)]
    assert length - 2.5 < result.T < length + 0.5
    assert result.T_interval[0] < result.T < result.T_interval[1]
    assert result.raw_sigma == pytest.approx(levelled(z, 2).std())


def test_masked_points_and_row_offsets_do_not_matter():
    z, mask = RANDOM[1] + 2 * wave(4.3), blobs((N, N), 6, 0.25, 3)
    offsets = 100 * np.random.RandomState(0).standard_normal((N, 1))
    plain, masked = analysed(z), analysed(np.where(mask, 1e6, z + offsets), masks=[mask])
    assert masked.sigma == pytest.approx(plain.sigma, rel=0.03)
    assert masked.ripple.sigma == pytest.approx(plain.ripple.sigma, rel=0.06)


def test_a_single_profile_and_a_pool_of_two_lengths():
    z = surfaces(1, (1, 800), 4.0)[0][0] + 3 * np.sin(2 * np.pi * np.arange(800) / 230)
    profile = analysed(z).ripple
    assert [profile.period, profile.amplitude] == pytest.approx([460, 3], rel=0.1)
    pooled = analysed([1e-9 * (RANDOM[0] + 2 * wave(5)), 1e-9 * (RANDOM[1] + 2 * wave(5))[:, :170]])
    assert [pooled.ripple.period, 1e9 * pooled.sigma] == pytest.approx([96, np.sqrt(3)], rel=0.05)


def test_a_wave_with_no_roughness_at_all():
    result = analysed(wave(3.3))
    assert result.sigma == pytest.approx(np.sqrt(0.5), rel=1e-3) and result.ripple.sigma < 1e-3


def test_a_bow_hides_no_ripple_and_is_still_warned_of():
    result = analysed(RANDOM[0] + 2 * wave(4.3) + 8 * (2 * X - 1) ** 2, degree=1)
    assert result.ripple.amplitude == pytest.approx(2, rel=0.1) and "background" in codes(result)


def test_sound_surfaces_and_backgrounds_have_no_ripple():
    sound = RANDOM + surfaces(12, (N, N), 10.0, seed=1) + surfaces(12, (N, N), 8.0, 1.0, seed=2)
    assert not any(has_ripple(z, degree) for z in sound for degree in (0, 2))
    for power in (2, 3, 4, 5):
        assert not has_ripple(RANDOM[0] + 20 * (2 * X - 1) ** power, 2)
    assert not has_ripple(RANDOM[0] + 5 * (X > 0.4), 1)


def test_other_methods_keep_their_numbers_and_warn():
    result = estimate(RANDOM[0] + 1.4 * wave(3.2), 1, 2, "inversion")
    assert result.ripple is None and result.sigma > 1.06 * np.sqrt(2)
    assert codes(result).count("periodic") == 1 and "automatic method" in " ".join(
        str(result).split()
    )


@pytest.mark.parametrize("bow, degrees", [(0, (0, 1)), (8, (2,))])
def test_the_random_part_chooses_the_degree(bow, degrees):
    result = estimate(RANDOM[0] + 2 * wave(3.2) + bow * (2 * X - 1) ** 2, 1, "auto")
    assert result.degree in degrees and codes(result) == ["periodic"]
    assert result.sigma == pytest.approx(np.sqrt(3), rel=0.08) and "Ripple" in str(result)


def test_the_values_without_the_outliers_still_hold_the_ripple():
    z = RANDOM[0] + 2 * wave(9)
    dusty = z + 60 * np.exp(-((X - 0.4) ** 2 + (Y - 0.6) ** 2) / 0.015**2)
    assert analysed(dusty).sigma_without_outliers == pytest.approx(analysed(z).sigma, rel=0.03)
