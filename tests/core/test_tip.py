"""The tip, on surfaces that were dilated by direct search. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest

import acfcorr
from acfcorr.core.instrument.tip import _dilated
from reference import codes, surface, surfaces, under_tip

SMOOTH = surface((128, 256), 8.0, seed=3)
BLUNTED = under_tip(SMOOTH, 16.0)


def self_affine(hurst):
    q = 2 * np.pi * np.hypot(np.fft.fftfreq(192)[:, None], np.fft.rfftfreq(512))
    noise = np.fft.rfft2(np.random.RandomState(0).standard_normal((192, 512)))
    z = np.fft.irfft2(noise * np.maximum(q, 0.03) ** (-1 - hurst))
    return z / z.std()


def test_the_limit_of_a_cosine_is_where_its_second_difference_reaches_half_the_curvature():
    z = (
        3 * np.cos(2 * np.pi * (np.arange(400) + 7.3 * np.arange(40)[:, None]) / 40)
        + 0.01 * SMOOTH[:40, :1]
    )
    half = acfcorr.estimate(z, 1, 0, "inversion", tip_radius=12).tip_wavelength / 2
    assert 6 * (1 - np.cos(2 * np.pi * half / 40)) / half**2 == pytest.approx(1 / 24, rel=0.05)
    sharp = acfcorr.estimate(z, 1, 0, "inversion", tip_radius=5)
    assert sharp.tip_wavelength == 2
    assert sharp.peak_radius == pytest.approx((40 / 2 / np.pi) ** 2 / 3, rel=0.02)


@pytest.mark.parametrize("radius, error", [(3.0, 1e-12), (4000.0, 0.15)])
def test_the_trial_tip_is_a_dilation(radius, error):
    lines, x = SMOOTH[:4].copy(), np.arange(256)
    lines[1, 50:60] = np.nan
    direct = np.nanmax(lines[:, None] - (x - x[:, None]) ** 2 / (2 * radius), axis=2) + 0 * lines
    np.testing.assert_allclose(_dilated(lines, 1 / (2 * radius)), direct, atol=error)


def test_a_blunt_tip_is_warned_of_and_changes_no_value():
    plain, judged = (acfcorr.estimate(BLUNTED, 1, tip_radius=r) for r in (None, 16))
    assert plain.sigma < 0.9 * acfcorr.estimate(SMOOTH, 1).sigma and not plain.warnings
    assert (judged.sigma, judged.T_interval) == (plain.sigma, plain.T_interval)
    assert (codes(judged), judged.trusted, judged.advice) == (["tip"], (), {})
    assert plain.tip_wavelength is None and "trust only wavelengths over" in str(judged)
    assert "tip" in codes(acfcorr.estimate_areal(BLUNTED, 1, 1, tip_radius=16))
    small = acfcorr.estimate(1e-9 * BLUNTED[:, ::-1], 1e-9, tip_radius=16e-9)
    assert small.tip_wavelength == pytest.approx(1e-9 * judged.tip_wavelength, 1e-6, 0)


def test_noise_and_spikes_are_not_blamed_on_a_sharp_tip():
    random, blamed = np.random.RandomState(1), []
    for smooth in surfaces(10, SMOOTH.shape, 8.0, seed=3):
        z = 0.05 * (smooth + 0.4 * random.standard_normal(SMOOTH.shape))
        blamed.append("tip" in codes(acfcorr.estimate(z, 0.2, tip_radius=1)))
    assert sum(blamed) <= 1
    z = SMOOTH.copy()
    z[5::20, 9::50] += 20
    assert "tip" not in codes(acfcorr.estimate(z, 1, tip_radius=1))


def test_hurst_is_fitted_above_the_limit():
    z = under_tip(self_affine(0.5), 5.0)
    blind, told = (acfcorr.estimate_spectrum(z, 1, tip_radius=r) for r in (None, 5))
    assert blind.hurst_interval[0] > 0.5 and 2.5 < blind.peak_radius < 7.5
    assert "a tip near that size" in str(blind) and "a tip near" not in str(told)
    assert told.hurst_interval[0] < 0.5 < told.hurst_interval[1]
    assert told.hurst_range[1] <= 2 * np.pi / told.tip_wavelength < blind.hurst_range[1]
    assert "tip leaves less" in acfcorr.estimate_spectrum(z, 1, tip_radius=300).hurst_note


def test_the_slope_of_a_band_stops_at_the_limit():
    plain, band = (acfcorr.estimate_band(BLUNTED, 1, 80, tip_radius=r) for r in (None, 16))
    assert (band.sigma, band.shortest, plain.slope_shortest) == (plain.sigma, None, None)
    assert (
        band.slope == acfcorr.estimate_band(BLUNTED, 1, 80, band.slope_shortest).slope < plain.slope
    )
    assert codes(band) == ["tip"] and "the tip's limit" in " ".join(str(band).split())
    assert acfcorr.estimate_band(SMOOTH, 1, 80, tip_radius=0.5).trusted == ("sigma", "T")


def test_a_join_takes_no_waves_from_a_scan_whose_tip_spoils_them():
    coarse, fine = (
        0.5 * surface((128, 256), 4.0, p=1.0, seed=1),
        6 * surface((128, 512), 8.0, p=1.0, seed=2),
    )
    alone = acfcorr.estimate_spectrum(coarse, 2, tip_radius=1)
    limit = acfcorr.estimate(fine, 1, tip_radius=1).tip_wavelength
    assert alone.tip_wavelength == 4 < 8 < limit
    wide = np.hstack([coarse, coarse[::-1, ::-1]])
    joints = [acfcorr.estimate_spectrum([wide, fine], [2, 1], tip_radius=r) for r in (None, 1)]
    between = 2 * np.pi / np.array([8.0, 7.0, 6.0])
    blind, told = (
        np.interp(between, s.k, s.raw) / np.interp(between, alone.k, alone.raw) for s in joints
    )
    assert blind.min() > 5 and told == pytest.approx(1, rel=0.4)
    assert joints[1].tip_wavelength == 4 and codes(joints[1]).count("tip") == 1


@pytest.mark.parametrize("radius", [0, -1, "10nm", float("nan")])
def test_a_bad_radius(radius):
    with pytest.raises(acfcorr.AcfError, match="tip_radius must be"):
        acfcorr.estimate(SMOOTH, 1, tip_radius=radius)
