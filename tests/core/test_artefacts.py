"""Dust, scars, noise, clipping, tip changes, unseen tails and the degree, on known surfaces."""

from __future__ import division

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage

from acfcorr import AcfError, estimate, estimate_from_acf, estimate_pooled, find_outliers
from reference import codes, direct_acf, levelled, surface, surfaces

Z = surface((240, 300), 8.0, seed=31)
CLEAN = estimate(Z, 1)
ROWS, COLUMNS = np.indices(Z.shape)
X = np.linspace(-1, 1, 300)
NOISE = np.random.RandomState(32).standard_normal(Z.shape)
GRAIN = 40 * np.exp(-((ROWS - 60) ** 2 + (COLUMNS - 250) ** 2) / 25)
SCARS = 5.0 * ((ROWS % 20 == 7) & (abs(COLUMNS - ROWS - 20) < 35))
SPIKES = 30.0 * ((ROWS % 23 == 3) & (COLUMNS % 41 == 5))
FAULTS = {"dust": GRAIN, "pit": -GRAIN, "scars": SCARS, "spikes": SPIKES}


def values(result):
    return [result.sigma, result.T]


def message(result, code):
    return result.warnings[codes(result).index(code)].message


@pytest.mark.parametrize("name", sorted(FAULTS))
def test_outliers_are_found_reported_and_left_out_on_request(name):
    z = Z + FAULTS[name] + 20 * X
    kept, excluded = estimate(z, 1), estimate(z, 1, outliers="exclude")
    assert codes(kept)[0] == "outliers" and codes(excluded) == []
    assert kept.raw_sigma == pytest.approx(direct_acf(z, 1, 1)[0] ** 0.5)
    assert_allclose(values(excluded), values(CLEAN), 0.03)
    assert [kept.sigma_without_outliers, kept.T_without_outliers] == values(excluded)
    assert "%#.4g" % excluded.sigma in message(kept, "outliers")

    found = find_outliers(z)
    assert found[abs(FAULTS[name]) > 4].mean() > 0.98
    assert found[~ndimage.binary_dilation(abs(FAULTS[name]) > 0.1, iterations=3)].mean() < 0.002
    assert kept.outlier_share == pytest.approx(found.mean())
    assert excluded.raw_sigma == pytest.approx(direct_acf(z, 1, 1, found)[0] ** 0.5)


def test_outliers_in_columns_pools_profiles_and_beside_a_mask():
    z = Z + GRAIN
    assert (find_outliers(z.T, direction="columns") == find_outliers(z).T).all()
    assert not find_outliers(z, mask=GRAIN > 0.01).any()
    pooled = estimate_pooled([z[:120], z[120:]], 1)
    assert codes(pooled) == ["outliers"]
    assert pooled.sigma_without_outliers == pytest.approx(CLEAN.sigma, rel=0.02)
    profile = surface((1, 1500), 8.0, seed=33)[0]
    spiked = profile + 50.0 * (np.arange(1500) % 400 == 99)
    assert codes(estimate(spiked, 1))[0] == "outliers" and find_outliers(spiked)[499]
    assert_allclose(
        values(estimate(spiked, 1, outliers="exclude")), values(estimate(profile, 1)), 0.1
    )


def test_a_speck_gives_no_warning_but_the_interval_takes_in_the_value_without_it():
    z = Z + GRAIN / 4.5
    kept, excluded = estimate(z, 1), estimate(z, 1, outliers="exclude")
    assert codes(kept) == [] and kept.sigma > 1.01 * excluded.sigma
    assert kept.sigma_interval[0] <= excluded.sigma_interval[0] * (1 + 1e-9)


@pytest.mark.parametrize(
    "skewed, tolerance",
    [
        (lambda z: z, 0.05),
        (lambda z: np.exp(0.4 * z), 0.12),
        (np.abs, 0.05),
        (lambda z: z - 20 * ndimage.gaussian_filter(1.0 * (z[::-1] > 1), 1), 0.05),
    ],
)
def test_surfaces_that_are_skewed_by_nature_are_seldom_trimmed(skewed, tolerance):
    whole = []
    for z in map(skewed, surfaces(7, Z.shape, 8.0, seed=33)):
        kept, trimmed = estimate(z, 1), estimate(z, 1, outliers="exclude")
        is_close = np.allclose(values(trimmed), values(kept), tolerance, 0)
        whole.append(is_close and "outliers" not in codes(kept))
    assert sum(whole) >= 5


@pytest.mark.parametrize("p", [1.0, 1.5, 2.0])
def test_auto_leaves_noise_out_whether_it_fits_or_inverts(p):
    z = surface(Z.shape, 10.0, p, seed=34)
    clean, noisy = estimate(z, 1), estimate(z + 0.5 * NOISE, 1)
    assert noisy.noise == pytest.approx(0.5, rel=0.12) and clean.noise < 0.15
    # Left in, this noise would raise sigma by 12 %, and shorten T by 12 to 22 %.
    assert_allclose(noisy.sigma, clean.sigma, 0.06)
    assert_allclose(noisy.T, clean.T, 0.1)
    assert noisy.corrected_acf[0] == pytest.approx(noisy.sigma**2, rel=0.05)
    assert "%#.4g" % np.hypot(noisy.sigma, noisy.noise) in message(noisy, "noisy")


def test_the_papers_inversion_keeps_the_noise_and_says_so():
    result = estimate(Z + 0.5 * NOISE, 1, method="inversion")
    assert result.sigma == pytest.approx(np.hypot(estimate(Z, 1, 1, "inversion").sigma, 0.5), 0.01)
    assert "counts in these values" in message(result, "noisy")
    assert codes(estimate(Z + 0.15 * NOISE, 1)) == []
    bare = estimate_from_acf(direct_acf(Z + 0.5 * NOISE, 1, 80), 1, 300, 1)
    assert bare.noise == pytest.approx(0.5, rel=0.05)


def test_few_independent_rows_are_no_evidence_for_a_model():
    # All rows share a bow and a step, over fine roughness that an exponential does describe.
    z = 0.5 * surface(Z.shape, 2.0, 1.0, seed=35) + 2 * X**2 + (abs(X - 0.4) < 0.1)
    result, inverted = estimate(z, 1), estimate(z, 1, method="inversion")
    assert result.method == "inversion" and result.T > 0.8 * inverted.T
    forced = estimate(z, 1, 1, "weighted", "exponential")
    assert "poor_fit" in codes(forced) or 0.5 < forced.T / inverted.T < 2


@pytest.mark.simulation
def test_intervals_hold_on_weak_waviness():
    short, wavy = surfaces(40, (180, 180), 7.0, seed=36), surfaces(40, (180, 180), 24.0, seed=37)
    lags = np.linspace(0, 30, 3001)
    truth = lags[
        np.argmax(0.85 * np.exp(-((lags / 7) ** 2)) + 0.15 * np.exp(-((lags / 24) ** 2)) < 1 / np.e)
    ]
    results = [estimate(0.85**0.5 * a + 0.15**0.5 * b, 1, 2) for a, b in zip(short, wavy)]
    assert np.mean([r.T for r in results]) < 0.97 * truth
    assert np.mean([r.T_interval[0] < truth < r.T_interval[1] for r in results]) >= 0.88


@pytest.mark.parametrize("sign", [1, -1])
def test_clipped(sign):
    z = sign * np.minimum(Z + X, np.percentile(Z + X, 97))
    assert message(estimate(z, 1), "clipped").startswith(("2.", "3"))
    assert "clipped" in codes(estimate_pooled([Z, z], 1))
    assert "clipped" in codes(estimate(sign * np.minimum(Z[:4].ravel(), 1.0), 1))


@pytest.mark.parametrize("levels", [3, 30])
def test_whole_numbered_heights_are_not_clipped(levels):
    assert "clipped" not in codes(estimate(np.rint(levels * Z).astype("i2"), 1))


@pytest.mark.parametrize("changed", [ndimage.gaussian_filter(Z, 5), 1.7 * Z])
@pytest.mark.parametrize("direction", ["rows", "columns"])
def test_a_tip_change(changed, direction):
    z = np.vstack([Z[:130], changed[130:]])
    assert "uneven" in codes(estimate(z, 1, direction=direction))


def test_a_profile_whose_halves_differ():
    profile = surface((1, 1500), 5.0, seed=38)[0]
    assert codes(estimate(profile, 1)) == []
    assert "uneven" in codes(estimate(profile * np.repeat([1, 2.5], 750), 1))


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_automatic_degree_is_the_one_that_the_warning_names(degree):
    z = Z + 4 * np.polynomial.legendre.Legendre.basis(degree)(X)
    chosen = estimate(z, 1, "auto")
    assert chosen.degree == chosen.settled_degree == degree and codes(chosen) == []
    assert values(chosen) == values(estimate(z, 1, degree)) and "no background" in str(chosen)
    assert "degree %d" % degree in message(estimate(z, 1, degree - 1), "background")
    assert estimate_pooled([z[:120], z[120:]], 1, "auto").degree == degree


def test_the_automatic_degree_with_dust_earlier_levelling_and_a_step():
    assert estimate(Z + GRAIN + 4 * X**2, 1, "auto").degree == 2
    before = estimate(levelled(Z, 2), 1, "auto")
    assert before.degree == 2 and codes(before) == []
    stepped = estimate(Z + 5.0 * (X > 0.2), 1, "auto")
    assert stepped.settled_degree is None and "no higher levelling degree" in message(
        stepped, "background"
    )
    with pytest.raises(AcfError, match="degree"):
        estimate_from_acf(CLEAN.raw_acf, 1, 300, "auto")


def test_the_cause_leads_and_advice_does_not_clash():
    bowed = estimate(Z + 12 * X**2, 1)
    assert codes(bowed) == ["background", "short_scan"]
    assert "degree 2" in message(bowed, "short_scan") and "Scan lines" not in str(bowed)
    tiny = estimate(Z[:, :72:4], 1)
    assert "short_scan" in codes(tiny) and "smaller area" not in message(tiny, "undersampled")


def test_the_first_and_last_rows_are_outliers_only_with_a_scar():
    z = surface((150, 260), 8.0, across=4.0, seed=2)
    assert not find_outliers(z).any()
    z[0, 50:120] += 4
    assert find_outliers(z)[0, 50:120].mean() > 0.9
