"""Roughness in a band, against direct convolutions and known spectra."""

from __future__ import division

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage

from acfcorr import AcfError, estimate_band
from reference import blobs, codes, levelled, surface, surfaces

Z, X = surface((120, 300), 8.0, across=3.0, seed=31), np.linspace(-1, 1, 300)


def smoothed(z, cutoff):
    """ISO 16610-21's weights, summed directly over the points that each row has."""
    lags, alpha = np.subtract.outer(*[np.arange(z.shape[1])] * 2), np.sqrt(np.log(2) / np.pi)
    weights = np.exp(-np.pi * (lags / (alpha * cutoff)) ** 2)
    return z.dot(weights) / weights.sum(axis=0)


def values(band):
    return np.array([band.sigma, band.T, band.slope])


def of_acf(acf):
    end = int(np.argmax(acf < acf[0] / np.e)) + 1
    return acf[0] ** 0.5, np.interp(-acf[0] / np.e, -acf[:end], np.arange(end))


def truth(longest, shortest=0, length=8.0):
    lags, f = np.arange(4096), np.fft.rfftfreq(4096)
    spectrum = np.fft.rfft(np.exp(-((np.minimum(lags, 4096 - lags) / length) ** 2)))
    kept = (1 - 0.5 ** ((longest * f) ** 2)) * 0.5 ** ((shortest * f) ** 2)
    acf = np.fft.irfft(spectrum * kept**2)
    return np.array(of_acf(acf) + ((2 * (acf[0] - acf[1])) ** 0.5,))


@pytest.mark.parametrize("longest, shortest", [(60, None), (60, 10), (260, None), (260, 130)])
def test_the_values_are_those_of_a_direct_convolution(longest, shortest):
    z = Z if longest == 60 else surface((20, 1001), 25.0, seed=35)
    primary = smoothed(levelled(z, 2), shortest) if shortest else levelled(z, 2)
    rough = (primary - smoothed(primary, longest))[:, longest // 2 : -longest // 2]
    rough -= rough.mean()
    acf = np.array([np.mean(rough[:, : -k or None] * rough[:, k:]) for k in range(90)])
    sigma, length = of_acf(acf)
    band = estimate_band(5e-9 * z, 2e-8, longest * 2e-8, shortest and shortest * 2e-8)
    expected = 5e-9 * sigma, 2e-8 * length, np.sqrt(np.mean(np.diff(rough) ** 2)) / 4
    assert_allclose(values(band), expected, 3e-3 if shortest == 130 else 1e-4)
    assert band.longest == longest * 2e-8
    assert [warning.code for warning in band.warnings] == ["imprecise"] * (shortest == 130)


def test_a_wave_at_the_cut_off_keeps_half_of_its_amplitude():
    wave = np.sin(2 * np.pi * np.arange(4000) / 100)
    assert estimate_band(wave, 1, 100).sigma == pytest.approx(0.5 / 2**0.5, rel=0.005)
    assert estimate_band(wave, 1, 1000, 100).sigma == pytest.approx(0.5 / 2**0.5, rel=0.005)


def test_sigma_is_a_peers_rq_on_a_profile():
    peer = pytest.importorskip("surfalize", reason="surfalize is not installed")
    profile = surface((1, 2000), 8.0, seed=32)[0] + np.linspace(0, 5, 2000)
    # Across equal rows, the areal filter is the profile filter.
    rough = peer.Surface(np.tile(profile, (3, 1)), 1, 1).filter("highpass", 100)
    expected = peer.Surface(rough.data[:, 50:-50], 1, 1).Sq()
    assert estimate_band(profile, 1, 100).sigma == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.simulation
def test_bowed_surfaces_are_unbiased_and_covered(masked):
    mask = blobs(Z.shape, 8, 0.2, 1) if masked else None
    images = surfaces(40, Z.shape, 8.0, across=2.0, seed=33)
    bands = [estimate_band(z + 30 * X**2, 1, 50, mask=mask) for z in images]
    errors = np.array([values(band) for band in bands]) / truth(50) - 1
    spans = [[b.sigma_interval, b.T_interval, b.slope_interval] for b in bands]
    low, high = (np.array(spans) / truth(50)[:, np.newaxis]).T
    assert (abs(errors.mean(axis=0)) < 0.02).all()
    assert (np.mean((low < 1) & (high > 1), axis=1) >= 0.8).all()
    assert (np.mean(high - low, axis=1) < 1.7 * 3.92 * errors.std(axis=0)).all()


@pytest.mark.simulation
@pytest.mark.parametrize("grooves", [0, 10])
def test_the_slope_of_one_profile_has_an_interval_as_wide_as_its_scatter(grooves):
    random, x = np.random.RandomState(4), np.arange(3000)
    profiles = ndimage.gaussian_filter1d(random.randn(100, len(x)), 6.0, mode="wrap")
    profiles += grooves * np.sin(x / 24 + random.uniform(0, 7, (100, 1)))
    bands = [estimate_band(profile, 1, 400, 5) for profile in profiles]
    slopes = np.array([band.slope for band in bands])
    low, high = np.transpose([band.slope_interval for band in bands]) / np.mean(slopes)
    assert np.mean((low < 1) & (high > 1)) >= 0.85 and (high / low).max() < 1.5


def test_degrees_columns_flips_and_missing_points_agree():
    z, mask = Z + 9 * X**2 + 4 * X**3, blobs(Z.shape, 5, 0.05, 2)
    expected = values(estimate_band(z, 1, 60, mask=mask))
    assert_allclose(values(estimate_band(z, 1, 60, degree=3, mask=mask)), expected, 0.01)
    for same in (
        estimate_band(z.T, 1, 60, mask=mask.T, direction="columns"),
        estimate_band(z[::-1, ::-1], 1, 60, mask=mask[::-1, ::-1]),
        estimate_band(np.where(mask, np.nan, z), 1, 60),
    ):
        assert_allclose(values(same), expected, 1e-3)


def test_pooled_scans_of_other_sizes_and_steps():
    scans = [Z, surface((200, 140), 8.0, across=2.0, seed=34), surface(Z.shape, 4.0, 2, 1.0, 35)]
    band = estimate_band(scans, [1, 1, 2], 70, 12)
    assert_allclose(values(band), truth(70, 12), 0.04)
    assert codes(band) == []
    with pytest.raises(AcfError, match="scan 2: lines of 140 .* between 5 and 93.33"):
        estimate_band(scans, [1, 1, 2], 100)


def test_dust_that_a_bow_hides_is_warned_of_and_can_be_excluded():
    z = Z + 300 * X**2
    z[40:46, 100:106] += 25
    kept, excluded = estimate_band(z, 1, 60), estimate_band(z, 1, 60, outliers="exclude")
    assert codes(kept) == ["outliers"] and kept.trusted == () and "(?)" in str(kept)
    assert codes(excluded) == []
    assert_allclose(values(excluded), values(estimate_band(Z, 1, 60)), 0.02)


def test_noise_counts_and_sets_the_slope_unless_a_short_cut_off_takes_it():
    z = Z + 0.4 * np.random.RandomState(36).standard_normal(Z.shape)
    clean, noisy, cut = (
        estimate_band(Z, 1, 60),
        estimate_band(z, 1, 60),
        estimate_band(z, 1, 60, 14),
    )
    assert noisy.sigma == pytest.approx(np.hypot(clean.sigma, 0.4), rel=0.03)
    assert noisy.noise == pytest.approx(0.4, rel=0.1) and "noisy" in codes(noisy)
    assert [band.slope_resolved for band in (clean, noisy, cut)] == [True, False, True]
    assert "depends on the pixel size" in " ".join(str(noisy).split()) and codes(cut) == []


def test_faults_of_the_scan_reach_the_band():
    assert "clipped" in codes(estimate_band(np.minimum(Z, 1.2), 1, 60))
    assert "uneven" in codes(estimate_band(np.vstack([Z[:60], 2 * Z[60:]]), 1, 60))
    assert "flat_rows" in codes(estimate_band(np.vstack([Z, 0 * Z[:20]]), 1, 60))
    assert estimate_band(Z[:, ::4], 1, 15).trusted == ("sigma",)


@pytest.mark.parametrize("dx, longest", [(1, 50), (2e-8, 1e-6), (3.1, 200)])
def test_auto_is_a_round_length_near_a_fifth_of_the_line(dx, longest):
    band = pickle.loads(pickle.dumps(estimate_band(Z, dx, "auto")))
    assert (band.longest, band.shortest) == (longest, None)


@pytest.mark.parametrize(
    "z, arguments, cause",
    [
        (Z, (201,), "lines of 300 cannot hold a band up to 201: .* between 5 and 200"),
        (Z, (4,), "between 5 and 200"),
        (Z, (50, 50), "must be below its longest"),
        (Z, (-1,), "longest wavelength must be positive"),
        (Z, (None,), "longest wavelength must be a positive number"),
        (Z, ("2um",), "longest wavelength must be a positive number"),
        (0 * Z + X, (50,), "flat"),
        (np.where(Z > 2, np.inf, Z), (50,), "infinite"),
    ],
)
def test_refusals(z, arguments, cause):
    with pytest.raises(AcfError, match=cause):
        estimate_band(z, 1, *arguments)
