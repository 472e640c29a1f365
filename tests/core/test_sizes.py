"""Scans of several sizes, against dense expectations and surfaces of known ACF. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest
from scipy.optimize import brentq

import acfcorr
from acfcorr.core.multiscale.analysis import analyse_sizes
from acfcorr.core.options import Options
from acfcorr.core.scan import Scan
from reference import blobs, codes, surface, surfaces

FINE, LONG, SHAPE = 4.0, 100.0, (200, 200)


def true_acf(lags, share=0.5):
    return share * np.exp(-((lags / FINE) ** 2)) + (1 - share) * np.exp(-((lags / LONG) ** 2))


def true_length(share=0.5, threshold=1 / np.e):
    return brentq(lambda lag: true_acf(lag, share) - threshold, 0, 5 * LONG)


def scans(count, step, share=0.5, noise=0.0, shape=SHAPE):
    """Of different places on a surface with two scales, 25 times apart."""
    seed = int(10 * step)
    fine, wide = (surfaces(count, shape, t / step, seed=seed + int(t)) for t in (FINE, LONG))
    white = noise * np.random.RandomState(seed).standard_normal((count,) + shape)
    return np.sqrt(share) * np.array(fine) + np.sqrt(1 - share) * np.array(wide) + white


def scan(step, **more):
    return scans(1, step, **more)[0]


def joined(images, steps, masks=None, **options):
    options = Options(**options)
    masks = masks or [None] * len(images)
    sources = [Scan(z, mask, options.direction) for z, mask in zip(images, masks)]
    return analyse_sizes(sources, steps, options)


def covers(interval, value):
    return interval[0] < value < interval[1]


@pytest.mark.parametrize(
    "steps, share, noises",
    [((1, 20), 0.5, (0, 0)), ((1, 20), 0.8, (0.2, 0.3)), ((1, 5, 20), 0.3, (0.1, 0.2, 0.1))],
)
def test_two_scales(steps, share, noises):
    sets = zip(*[scans(8, step, share, noise) for step, noise in zip(steps, noises)])
    results, length = [joined(images, steps).result for images in sets], true_length(share)
    assert np.sqrt(np.mean([(r.sigma - 1) ** 2 for r in results])) < 0.035
    assert np.mean([r.T for r in results]) == pytest.approx(length, rel=0.06)
    assert sum(covers(r.sigma_interval, 1) and covers(r.T_interval, length) for r in results) >= 6
    assert np.median([r.sigma_interval[1] / r.sigma_interval[0] for r in results]) < 1.15
    assert np.median([r.noise for r in results]) == pytest.approx(noises[0], abs=0.04)
    assert sum(bool(r.warnings) for r in results) <= 1


def exact_rows(step, n):
    """Rows whose mean products are exactly those of the true ACF: the columns of a root of C."""
    lags = step * np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    values, vectors = np.linalg.eigh(true_acf(lags))
    root = (vectors * np.sqrt(np.maximum(values, 0))).dot(vectors.T)
    turn = np.linalg.qr(np.random.RandomState(0).standard_normal((n, n)))[0]
    return np.sqrt(n) * turn.dot(root)


@pytest.mark.parametrize("steps, degree", [((1, 20), 1), ((1, 20), 3), ((1, 4.3, 17.7), 2)])
def test_dense_expectation_gives_the_true_acf(steps, degree):
    r = joined([exact_rows(step, 200) for step in steps], steps, degree=degree).result
    near = r.lags <= r.cutoff
    assert np.abs(r.corrected_acf - true_acf(r.lags))[near].max() < 0.012
    assert pytest.approx(true_length(), rel=0.03) == r.T
    assert r.raw_sigma < 0.985 and r.raw_T < 0.9 * r.T


def test_joint_spectrum_is_free_of_aliases_and_of_the_coarse_noise():
    images = [scans(4, step, noise=noise) for step, noise in ((1, 0.05), (20, 0.4))]
    analysis = joined(list(images[0]) + list(images[1]), [1] * 4 + [20] * 4)
    s, r = analysis.spectrum(), analysis.result
    peaks = sum(t * np.exp(-((s.k * t / 2) ** 2)) for t in (FINE, LONG)) / (4 * np.sqrt(np.pi))
    true = peaks + 0.05**2 / (2 * np.pi)
    assert s.k[1] == pytest.approx(2 * np.pi / 4000) and s.k[-1] == pytest.approx(np.pi)
    assert (np.diff(s.k) > 0).all() and s.fitted is None
    for low, high in ((0, 0.02), (0.05, 0.16), (0.16, 1), (2, 4)):
        part = (s.k >= low) & (s.k < high)
        # The scans hold few of the long waves.
        margin = 0.1 if low > 0.1 else 0.3
        assert np.mean(s.corrected[part] / true[part]) == pytest.approx(1, abs=margin)
    assert np.mean((s.low < true) & (true < s.high)) > 0.8
    assert np.interp(0.06, s.k, s.raw / true) > 2
    integral = np.diff(s.k).dot(s.corrected[1:] + s.corrected[:-1])
    assert integral == pytest.approx(r.sigma**2 + r.noise**2, rel=0.04)


def test_hurst_exponent_spans_the_sizes():
    images = [surface((200, 160), 200.0 / step, 1.0, 0.1, step) for step in (1, 6, 36)]
    s = joined(images, [1, 6, 36]).spectrum()
    assert covers(s.hurst_interval, 0.5) and s.hurst_range[1] > 60 * s.hurst_range[0]


def test_fields():
    images = [scan(20), scan(1), scan(1.0005)[:50]]
    r, plain = joined(images, [20, 1, 1.0005]).result, acfcorr.estimate(images[0], 20)
    assert set(vars(r)) == set(vars(plain))
    assert (r.n_scans, r.n_rows, r.n_samples, r.model) == (3, 450, 200, None)
    assert r.dx == r.lags[1] == pytest.approx(1, rel=1e-3) and r.lags[-1] - r.lags[-2] == 20
    assert len(r.lags) == len(r.raw_acf) == len(r.corrected_acf) >= len(r.fitted_acf)
    assert r.corrected_acf[0] == pytest.approx(r.sigma**2)
    assert np.interp(r.T, r.lags, r.corrected_acf) == pytest.approx(r.sigma**2 / np.e)
    assert r.alpha == pytest.approx(r.T / 4000) and "Joined from 2 sizes" in str(r)


def test_order_units_direction_and_threshold():
    fine, coarse = scan(1), scan(20)
    plain = joined([fine, coarse], [1, 20]).result
    turned = joined([1e-9 * coarse.T, 1e-9 * fine.T], [2e-7, 1e-8], direction="columns").result
    assert np.allclose(np.divide(turned.sigma_interval, 1e-9), plain.sigma_interval, rtol=1e-4)
    assert np.allclose(np.divide(turned.T_interval, 1e-8), plain.T_interval, rtol=1e-4)
    high = joined([fine, coarse], [1, 20], threshold=0.8).result
    assert covers(high.T_interval, true_length(threshold=0.8)) and high.T_interval[1] < FINE


def test_one_step_is_plain_pooling():
    images = surfaces(2, length=6.0)
    analysis = joined(images, [2.0, 2.001], method="fit")
    assert pytest.approx(acfcorr.estimate_pooled(images, 2.0005, 1, "fit").T) == analysis.result.T
    assert len(analysis.spectrum().k) == 151


@pytest.mark.parametrize("cut", [np.s_[::2, ::2], np.s_[:120:2, :150:2], np.s_[::30, ::30]])
def test_a_scan_that_adds_little_changes_little(cut):
    z = surface((480, 480), 6.0, seed=3)
    analysis = joined([z, z[cut]], [1, cut[1].step])
    r, alone = analysis.result, acfcorr.estimate(z, 1, method="inversion")
    assert (r.sigma, r.T) == pytest.approx((alone.sigma, alone.T), rel=0.03)
    assert np.isfinite(analysis.spectrum().high).all()


def test_a_coarse_scan_that_resolves_nothing():
    r = joined([surface(SHAPE, FINE), surface(SHAPE, 0.2, seed=1)], [1, 20]).result
    assert covers(r.sigma_interval, 1) and covers(r.T_interval, FINE) and codes(r) == []


def test_masks_and_profiles():
    masks = [blobs(SHAPE, 5.0, 0.15, seed) for seed in (1, 2)]
    clean = [scan(step, share=0.8) for step in (1, 20)]
    images = [np.where(mask, 50.0, z) for mask, z in zip(masks, clean)]
    profiles = [scan(step, share=0.8, shape=(1, 700))[0] for step in (1, 20)]
    masked, whole = joined(images, [1, 20], masks).result, joined(clean, [1, 20]).result
    assert (masked.sigma, masked.T) == pytest.approx((whole.sigma, whole.T), rel=0.04)
    r = joined(profiles, [1, 20]).result
    assert covers(r.sigma_interval, 1) and covers(r.T_interval, true_length(0.8))


def test_noise_counts_in_an_inversion():
    images = [scan(1, noise=0.5), scan(20, noise=0.5)]
    auto, inverted = (joined(images, [1, 20], method=m).result for m in ("auto", "inversion"))
    assert inverted.sigma**2 - auto.sigma**2 == pytest.approx(0.25, abs=0.03)
    assert codes(auto) == ["noisy"] and codes(inverted)[0] == "noisy"


@pytest.mark.parametrize("factors", [(1.6, 1), (0.5, 1), (1, 1.6), (1, 0.6)])
def test_disagreement(factors):
    r = joined([factor * scan(step) for factor, step in zip(factors, (1, 20))], [1, 20]).result
    assert codes(r) == ["scans_disagree"] and "Scan 1 and scan 2" in r.warnings[0].message
    assert r.sigma_interval[0] < 1.05 * min(factors) and r.sigma_interval[1] > 0.95 * max(factors)


def test_heights_in_different_units_are_refused():
    z = surface(SHAPE, 20.0)
    with pytest.raises(acfcorr.AcfError, match="too unlike"):
        joined([1e-3 * surface((400, 150), 2.0), z[:10]], [1, 1.1], degree=2)


def test_gap():
    pairs = zip(scans(5, 1, shape=(200, 60)), scans(5, 25))
    results = [joined(pair, [1, 25]).result for pair in pairs]
    assert all("size_gap" in codes(r) for r in results)
    assert sum(codes(r) == ["size_gap"] for r in results) >= 3
    assert (
        sum(covers(r.sigma_interval, 1) and covers(r.T_interval, true_length()) for r in results)
        >= 4
    )


def test_cured_warnings_go_and_the_others_name_their_scan():
    fine, coarse = scan(1, share=0.2), scan(20, share=0.2)
    assert {"short_scan", "background"} & set(codes(acfcorr.estimate(fine, 1)))
    assert "noisy" in codes(acfcorr.estimate(coarse, 20))
    clean = joined([fine, coarse], [1, 20]).result
    assert codes(clean) == []
    assert "short_scan" in codes(joined([fine, coarse[:, :20]], [1, 20]).result)

    coarse[20:24, 50:54] = coarse[120:123, 150:153] = 30
    dusty = joined([fine, coarse], [1, 20]).result
    assert any(w.code == "outliers" and w.message.startswith("In scan 2: ") for w in dusty.warnings)
    assert dusty.sigma_without_outliers == pytest.approx(clean.sigma, rel=0.01)
    excluded = joined([fine, coarse], [1, 20], outliers="exclude").result
    assert excluded.sigma == dusty.sigma_without_outliers and codes(excluded) == []


@pytest.mark.parametrize(
    "steps, options, message",
    [
        ([1], {}, "1 steps were given for 2 scans"),
        ([1, -2], {}, "the step of scan 2 must be positive"),
        ([1, 20], {"method": "fit"}, "must be 'auto' or 'inversion', not 'fit'"),
        ([1, 20], {}, "scan 2: the data are flat"),
    ],
)
def test_refusals(steps, options, message):
    with pytest.raises(acfcorr.AcfError, match=message):
        joined([scan(1), np.ones(SHAPE)], steps, **options)
