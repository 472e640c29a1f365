"""Values that were once trusted and wrong, on surfaces whose truth is known."""

from __future__ import division

import numpy as np
import pytest
from numpy.testing import assert_allclose

from acfcorr import estimate, estimate_band, estimate_from_acf, estimate_pooled, estimate_spectrum
from acfcorr.core import advice
from reference import blobs, codes, levelled, surface, surfaces, vibration, with_hysteresis

SHAPE = 256, 256
X = np.linspace(-1, 1, SHAPE[1])
FINE = surface(SHAPE, 6.0, seed=21)
WAVY = 0.4**0.5 * FINE + 0.6**0.5 * surface(SHAPE, 40.0, seed=23)


def bumps(count, height, width, seed):
    (rows, columns), random = np.indices(SHAPE), np.random.RandomState(seed)
    places = random.uniform(2 * width, 256 - 2 * width, (count, 2))
    return sum(
        height * np.exp(-((rows - y) ** 2 + (columns - x) ** 2) / width**2) for y, x in places
    )


SPECKS = bumps(250, 3.0, 2.0, 1)
SPECKLED = 0.15 * surface(SHAPE, 3.0, seed=22) + SPECKS


@pytest.mark.parametrize("count, width", [(2, 5.0), (2, 11.0), (6, 7.0)])
def test_grains_among_specks_are_outliers(count, width):
    z, truth = SPECKLED + bumps(count, 100.0, width, 2), estimate(SPECKLED, 1)
    kept, excluded = estimate(z, 1), estimate(z, 1, outliers="exclude")
    assert codes(kept)[:2] == ["outliers", "features"] and kept.advice["outliers"] == "exclude"
    assert kept.sigma_without_outliers == excluded.sigma and kept.sigma > 3 * excluded.sigma
    assert "sigma" in excluded.trusted and excluded.sigma == pytest.approx(truth.sigma, rel=0.07)
    assert "outliers" in codes(estimate_band(z, 1, 50))
    band = estimate_band(z, 1, 50, outliers="exclude")
    assert band.sigma == pytest.approx(estimate_band(SPECKLED, 1, 50).sigma, rel=0.07)


def test_the_ground_between_features_is_levelled_by_its_own_degree():
    ground = 0.15 * surface(SHAPE, 3.0, seed=22)
    result = estimate(ground + 10 * SPECKS + 1.5 * X**2, 1)
    assert result.degree == 1 and "features" in codes(result)
    assert_allclose([result.sigma_without_outliers, result.T_without_outliers], [0.15, 3], 0.15)
    assert result.feature_share == pytest.approx(np.mean(SPECKS > 1.5), rel=0.3)


def test_the_verdict_says_what_makes_most_of_sigma():
    grating = estimate(0.3 * FINE + np.sin(40 * X), 1)
    weak = estimate(FINE + 0.7 * np.sin(40 * X), 1)
    assert grating.dominated_by == "ripple" and "ripple" in str(grating).split("\n\n")[0]
    assert weak.ripple and weak.dominated_by is None
    droplets = estimate(SPECKLED, 1)
    assert droplets.dominated_by == "features" and "particles" in str(droplets).split("\n\n")[0]
    assert estimate_band(SPECKLED, 1, 50).dominated_by == "features"


def wavy_surfaces(count):
    pairs = zip(surfaces(count, SHAPE, 6.0, seed=21), surfaces(count, SHAPE, 40.0, seed=23))
    return [0.4**0.5 * fine + 0.6**0.5 * waves for fine, waves in pairs]


@pytest.mark.simulation
def test_a_degree_that_takes_waviness_is_seldom_advised_or_trusted():
    first, third, fifth = ([estimate(z, 1, d) for z in wavy_surfaces(16)] for d in (1, 3, 5))
    assert sum("sigma" not in r.trusted and list(r.advice) == ["band"] for r in first) >= 8
    assert sum("degree" in r.advice for r in first) <= 5
    for results in third, fifth:
        assert np.median([r.sigma for r in results]) < 0.9
        assert sum("sigma" in r.trusted for r in results) <= 5
    assert sum("waviness" in codes(r) for r in fifth) >= 2
    assert sum(list(r.advice) == ["band"] for r in fifth) >= 10


@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.parametrize("direction", ["rows", "columns"])
def test_a_shared_bow_stays_trusted(masked, direction):
    z, mask = FINE + 30 * X**2 + 8 * X**3, blobs(SHAPE, 8.0, 0.2, 3) & masked
    if direction == "columns":
        z, mask = z.T, mask.T
    assert estimate(z, 1, mask=mask, direction=direction).advice == {"degree": 3}
    assert estimate(z, 1, 3, mask=mask, direction=direction).trusted == ("sigma", "T")


@pytest.mark.parametrize("masked", [False, True])
def test_background_rms_is_what_levelling_removed_beyond_the_tilt(masked):
    z, mask = FINE + 5 * X**2 + 9 * X, blobs(SHAPE, 8.0, 0.2, 3) & masked
    removed = (levelled(z, 1, mask) - levelled(z, 3, mask))[~mask]
    result = estimate(z, 1, 3, mask=mask)
    assert result.background_rms == pytest.approx(np.sqrt(np.mean(removed**2)), rel=1e-6)
    assert [estimate(z, 1, degree).background_rms for degree in (0, 1)] == [0, 0]
    assert estimate_from_acf(result.raw_acf, 1, 256, 3).background_rms is None


def test_a_wide_interval_is_no_result():
    places = [FINE[:128], 1.25 * FINE[128:]]
    for result in (estimate_pooled(places, 1), estimate_band(places, [1, 1], 30)):
        low, high = result.sigma_interval
        assert high > 2 * low and codes(result) == ["imprecise"] and result.trusted == ()
        assert "more places" in result.warnings[0].message


@pytest.mark.parametrize("degree, p", [(0, 2.0), (1, 2.0), (2, 1.0)])
def test_a_band_along_the_columns_of_levelled_rows(degree, p):
    ratios = []
    for z in surfaces(6, SHAPE, 10.0, p, seed=24):
        whole, cut = (
            estimate_band(h, 1, 60, direction="columns") for h in (z, levelled(z, degree))
        )
        assert codes(cut) == ["prelevelled"] and cut.trusted == ("sigma", "T")
        ratios.append([getattr(cut, n) / getattr(whole, n) for n in ("sigma", "T", "slope")])
    assert_allclose(np.mean(ratios, axis=0), 1, atol=0.03)


def test_a_band_is_in_doubt_where_earlier_levelling_cannot_be_undone():
    smooth = surface(SHAPE, 40.0, seed=25)
    across = estimate_band(levelled(smooth, 3), 1, 60, direction="columns")
    along = estimate_band(levelled(smooth, 5), 1, 100)
    assert along.sigma < 0.9 * estimate_band(smooth, 1, 100).sigma
    for band in (across, along):
        assert "prelevelled" in codes(band) and band.trusted == ()
    assert codes(estimate_band(levelled(FINE, 3), 1, 50)) == []


def test_a_pooled_band_does_not_choose_scans_by_their_own_length():
    scans = [surface((96, 128), t, seed=i) for i, t in enumerate(np.linspace(3.8, 4.8, 10))]
    own = np.array([estimate_band(z, 1, 40).T for z in scans])
    pooled = estimate_band(scans, [1] * 10, 40)
    assert own.min() < 3 < own.max()
    assert pytest.approx(own.mean(), rel=0.015) == pooled.T
    assert pooled.T_scatter == pytest.approx(np.std(np.log(own), ddof=1), rel=0.01)


def test_copies_of_a_scan_count_once():
    z = np.where(blobs(SHAPE, 8.0, 0.05, 3), np.nan, FINE)
    copies, alone = [z, z, z.copy(), z], estimate(z, 1)
    pooled = estimate_pooled(copies, 1)
    assert (pooled.n_scans, pooled.sigma_interval) == (1, alone.sigma_interval)
    assert estimate_band(copies, 1, 50).T_interval == estimate_band(z, 1, 50).T_interval
    assert_allclose(estimate_spectrum(copies, [1] * 4).low, estimate_spectrum(z, 1).low)
    halves = [np.indices(SHAPE)[0] < 128, np.indices(SHAPE)[0] >= 128]
    assert estimate_pooled([FINE, FINE], 1, mask=halves).n_scans == 2


def test_the_advice_for_a_large_scan_knows_the_retrace(monkeypatch):
    pairs = [[z + 0.8 * vibration(SHAPE, seed) for seed in (0, 1)] for z in wavy_surfaces(8)]
    # The retrace spares some of these scans the band that the trace alone would need.
    spared = [
        (z, other)
        for z, other in pairs
        if "band" in estimate(z, 1).advice and estimate(z, 1, retrace=other).advice == {}
    ]
    monkeypatch.setattr(advice, "_MOST_POINTS", 1000)
    monkeypatch.setattr(advice, "_TRIAL_ROWS", 120)
    still = [estimate(z, 1, retrace=other).advice == {} for z, other in spared]
    assert spared and np.mean(still) >= 0.5


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_retrace_that_is_shifted_by_seven_per_cent(mirrored):
    wide = surface((128, 300), 6.0, seed=26)
    for other in (wide[:, 18:274], with_hysteresis(wide[:, :256], 0.07)):
        part = estimate(wide[:, :256], 1, retrace=other[:, :: -1 if mirrored else 1]).repeatable
        assert part.share > 0.95 and part.mirrored == mirrored and abs(part.shift - 18) <= 2


def test_a_bow_is_no_proof_that_the_surface_repeats():
    result = estimate(FINE + 20 * X**2, 1, retrace=surface(SHAPE, 6.0, seed=27))
    assert result.repeatable_share < 0.15 and "unrepeatable" in codes(result)
