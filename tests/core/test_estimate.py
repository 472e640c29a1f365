"""The public functions on single inputs."""

from __future__ import division

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import acfcorr
from acfcorr import AcfError, estimate, estimate_from_acf, estimate_pooled
from acfcorr.core.levelling import levelled_image
from reference import blobs, codes, direct_acf, expected_model, levelled, surface

METHODS = ["auto", "weighted", "inversion", "fit", "standard"]
Z = surface((150, 300), 10.0, across=5.0)
MASK = blobs(Z.shape, 6, 0.2, seed=3)


def numbers(result):
    return [result.sigma, result.T, result.raw_sigma, result.raw_T, result.alpha] + list(
        result.sigma_interval + result.T_interval
    )


@pytest.mark.parametrize("degree", range(6))
@pytest.mark.parametrize("mask", [None, MASK], ids=["whole", "masked"])
def test_the_raw_acf_equals_direct_sums(degree, mask):
    result = estimate(Z, 0.5, degree, mask=mask)
    direct = direct_acf(Z, degree, len(result.lags), mask)
    assert_allclose(result.raw_acf, direct, atol=1e-9)
    assert_allclose(result.lags, 0.5 * np.arange(len(direct)))
    assert result.raw_sigma == pytest.approx(np.sqrt(direct[0]))
    assert np.interp(result.raw_T, result.lags, direct) == pytest.approx(direct[0] / np.e)


@pytest.mark.parametrize("gap", [False, True])
def test_an_image_large_enough_for_threads(gap):
    z = np.tile(Z, (14, 7)) + np.random.RandomState(1).standard_normal((2100, 2100))
    z[2000, 7] = np.nan if gap else 0
    assert_allclose(estimate(z, 1, 0).raw_acf[:3], direct_acf(z, 0, 3), atol=1e-9)


def test_a_very_long_profile_with_a_long_correlation():
    noise = np.random.RandomState(2).standard_normal(400000)
    z = signal.lfilter([1], [1, -np.exp(-1 / 2000)], noise)
    for method in ("weighted", "inversion"):
        result = estimate(z, 1, 1, method, "exponential")
        assert pytest.approx(2000, rel=0.35) == result.T and result.cutoff > 4000


def test_columns_are_the_rows_of_the_transpose():
    assert_allclose(numbers(estimate(Z, 1, direction="columns")), numbers(estimate(Z.T.copy(), 1)))
    assert pytest.approx(5, rel=0.1) == estimate(Z, 1, direction="columns").T


def test_a_profile_has_a_model_based_interval():
    result = estimate(Z[0], 1)
    assert_allclose(result.raw_acf, direct_acf(Z[0], 1, len(result.lags)), atol=1e-12)
    assert result.T_interval[0] < result.T < result.T_interval[1]
    assert "model" in result.interval_note


@pytest.mark.parametrize("method", METHODS)
def test_results_do_not_depend_on_units_or_background(method):
    x = np.linspace(-1, 1, Z.shape[1])
    metres = estimate(1e-10 * (Z + 1e4 + 300 * x - 20 * x**2), 2e-9, 2, method)
    scale = [1e-10, 2e-9, 1e-10, 2e-9, 1, 1e-10, 1e-10, 2e-9, 2e-9]
    assert_allclose(np.divide(numbers(metres), scale), numbers(estimate(Z, 1, 2, method)), 1e-5)


def test_every_way_to_leave_points_out_is_the_same():
    spoilt = np.where(MASK, np.inf, Z)
    expected = numbers(estimate(Z, 1, mask=MASK))
    for z, mask in [
        (np.where(MASK, np.nan, Z), None),
        (np.ma.array(spoilt, mask=MASK), None),
        (spoilt, MASK.astype(float)),
    ]:
        assert_allclose(numbers(estimate(z, 1, mask=mask)), expected)


def test_nearly_empty_rows_are_dropped_and_empty_margins_cropped():
    z = Z.copy()
    z[:10, 5:] = z[:, 250:] = np.nan
    result = estimate(z, 1)
    assert (result.n_rows, result.n_samples) == (140, 250)
    assert_allclose(numbers(result), numbers(estimate(Z[10:, :250], 1)))


@pytest.mark.parametrize("dtype", ["f4", ">f8", "i2", "u2"])
def test_other_number_types(dtype):
    z = np.rint(1000 * Z + 20000)
    assert_allclose(numbers(estimate(z.astype(dtype), 1)), numbers(estimate(z, 1)))


def test_the_input_is_not_changed_and_the_result_cannot_be():
    z, mask = Z.copy(), MASK.copy()
    result = pickle.loads(pickle.dumps(estimate(z, 1, mask=mask), 2))
    assert (z == Z).all() and (mask == MASK).all()
    with pytest.raises(AttributeError):
        result.sigma = 1
    with pytest.raises(ValueError, match="read-only"):
        result.raw_acf[0] = 1


@pytest.mark.parametrize("method, tolerance", [("weighted", 0.002), ("fit", 0.01)])
@pytest.mark.parametrize("model, p", [("gaussian", 2), ("exponential", 1), ("power", 1.5)])
def test_fits_recover_the_truth_from_the_exact_expectation(method, tolerance, model, p):
    acf = 9 * expected_model(800, 20.0, p, 2)[:200]
    result = estimate_from_acf(acf, 0.5, 800, 2, method, model)
    assert_allclose([result.sigma, result.T, result.exponent], [3, 10, p], tolerance)
    assert result.alpha == pytest.approx(result.T / 400)
    assert_allclose(result.corrected_acf[:20], 9 * np.exp(-((np.arange(20) / 20) ** p)), 0.02)
    assert result.sigma_interval is None and "bare ACF" in result.interval_note


def test_the_standard_fit_stays_biased():
    result = estimate_from_acf(expected_model(400, 20.0, 2, 2), 1, 400, 2, "standard", "gaussian")
    assert result.T < 17 and result.sigma < 0.9
    assert_allclose(result.corrected_acf, result.raw_acf)


@pytest.mark.parametrize("method", ["inversion", "fit", "standard"])
def test_a_bare_acf_gives_what_its_image_gives(method):
    image = estimate(Z, 2, 2, method, "gaussian")
    bare = estimate_from_acf(direct_acf(Z, 2, 60), 2, 300, 2, method, "gaussian")
    assert_allclose([bare.sigma, bare.T], [image.sigma, image.T], 1e-6)


def test_a_known_number_of_profiles_gives_a_bare_acf_an_interval():
    acf = expected_model(1000, 10.0, 2, 0)
    low, high = estimate_from_acf(acf, 1, 1000, 0, "inversion", n_profiles=50).sigma_interval
    error = np.sqrt(2 * np.sqrt(np.pi / 2) * 10 / 1000 / 50) / 2
    assert (high - low) / 2 == pytest.approx(2 * error, rel=0.15)


@pytest.mark.parametrize("method", ["weighted", "inversion"])
def test_another_threshold(method):
    result = estimate_from_acf(expected_model(1000, 20.0, 2, 1), 1, 1000, 1, method, threshold=0.2)
    assert pytest.approx(20 * np.sqrt(np.log(5)), rel=0.01) == result.T
    assert result.alpha == pytest.approx(0.02, rel=0.01)


def test_the_cutoff_and_the_continuation_beyond_it():
    result = estimate(Z, 0.5, 2, "inversion")
    assert 0 <= 1.1 * result.zero_crossing - result.cutoff < 0.5
    result = estimate(Z, 0.5, 2, "inversion", cutoff=15)
    correction = result.corrected_acf - result.raw_acf
    assert result.cutoff == 15 and correction[29] != pytest.approx(correction[30])
    assert_allclose(correction[31:], correction[30])
    assert estimate(Z, 1, 0, "inversion", cutoff=200).cutoff == 200


def test_the_height_height_correlation():
    result = estimate(Z, 1, 0, "inversion")
    assert result.raw_hhcf[4] == pytest.approx(np.mean((Z[:, 4:] - Z[:, :-4]) ** 2), rel=0.05)
    assert_allclose(result.corrected_hhcf + 2 * result.corrected_acf, 2 * result.sigma**2)


def test_pooling_weights_by_pairs_and_one_scan_is_itself():
    parts = [Z[:50], Z[50:, :200]]
    pooled = estimate_pooled(iter(parts), 1)
    k = np.arange(len(pooled.lags))
    pairs = [len(z) * (z.shape[1] - k) for z in parts]
    direct = np.average([direct_acf(z, 1, len(k)) for z in parts], axis=0, weights=pairs)
    assert_allclose(pooled.raw_acf, direct, atol=1e-12)
    assert_allclose(numbers(estimate_pooled([Z], 1)), numbers(estimate(Z, 1)))


def test_the_levelled_image():
    assert_allclose(levelled_image(Z, MASK, 2, "rows"), levelled(Z, 2, MASK), atol=1e-9)
    assert_allclose(levelled_image(Z, None, 1, "columns"), levelled(Z.T, 1).T, atol=1e-9)


def test_the_printed_report():
    result = estimate(Z[:, :60], 1)
    text = str(result)
    assert "%#.4g" % result.sigma in text and "%#.4g" % result.raw_T in text
    assert codes(result)[0] in text and "95 %" in text


INFINITE = Z.copy()
INFINITE[77, 5] = np.inf


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: estimate(np.full((20, 50), 3e-7), 1), "flat"),
        (lambda: estimate(np.zeros((20, 50)), 1), "flat"),
        (lambda: estimate(np.outer([1, 2], np.linspace(0, 1, 99)).astype("f4"), 1), "flat"),
        (lambda: estimate(Z[:, :6], 1, 5), "too short"),
        (lambda: estimate(INFINITE, 1), "infinite"),
        (lambda: estimate(1e200 * Z, 1), "too large"),
        (lambda: estimate(Z, 0), "step"),
        (lambda: estimate(Z, -1), "step"),
        (lambda: estimate(Z, float("nan")), "step"),
        (lambda: estimate(Z, "1"), "step"),
        (lambda: estimate(Z, 1, 6), "degree"),
        (lambda: estimate(Z, 1, 1.5), "degree"),
        (lambda: estimate(Z, 1, method="best"), "method"),
        (lambda: estimate(Z, 1, threshold=1), "threshold"),
        (lambda: estimate(Z, 1, cutoff=1000), "maximum lag"),
        (lambda: estimate(Z, 1, mask=MASK.T), "shape"),
        (lambda: estimate(Z * np.nan, 1), "masked or missing"),
        (lambda: estimate(Z, 1, mask=np.indices(Z.shape)[1] % 2), "no pair"),
        (lambda: estimate([], 1), "empty"),
        (lambda: estimate([[1, 2], [3]], 1), "rectangular"),
        (lambda: estimate(Z + 1j, 1), "real"),
        (lambda: estimate(np.ones((3, 30, 30)), 1), "3-D"),
        (lambda: estimate_pooled([], 1), "no scans"),
        (lambda: estimate_pooled(Z, 1), "list of scans"),
        (lambda: estimate_pooled([Z, 0 * Z], 1), "scan 2: .*flat"),
        (lambda: estimate_from_acf(np.linspace(1, 0, 50), 1, 40, 0), "more than"),
        (lambda: estimate_from_acf(np.linspace(0, 1, 50), 1, 99, 0), "not an ACF"),
        (lambda: estimate_from_acf(np.linspace(1, 0.8, 50), 1, 99, 0), "ends before"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(AcfError, match=cause):
        call()


def odd_input(random):
    shape = random.choice([1, 2, 7, 40]), random.choice([8, 13, 30, 200])
    z = random.standard_normal(shape)
    z = [
        z,
        z.cumsum(axis=1),
        z.cumsum(axis=1).cumsum(axis=1),
        1.0 * (z > 2),
        np.tile(z[0], (shape[0], 1)),
        np.sin(np.arange(shape[1]) * random.uniform(0, 4)) + 0 * z,
    ][random.randint(6)]
    return z, random.uniform(size=shape) < random.choice([0, 0, 0.1, 0.7])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(10))
def test_odd_input_gives_finite_numbers_or_an_error(seed):
    random, measured = np.random.RandomState(seed), 0
    for _ in range(25):
        z, mask = odd_input(random)
        try:
            result = acfcorr.estimate(
                z, 1, random.randint(6), str(random.choice(METHODS)), mask=mask
            )
        except AcfError:
            continue
        measured += 1
        assert 0 < result.sigma < np.inf and 0 < result.T < np.inf
        assert np.isfinite(result.corrected_acf).all() and np.isfinite(result.fitted_acf).all()
        for value, span in [(result.sigma, result.sigma_interval), (result.T, result.T_interval)]:
            assert span is None or 0 < span[0] <= value <= span[1] < np.inf
    assert measured >= 5
