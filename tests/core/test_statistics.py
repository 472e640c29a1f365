"""Small seeded versions of the studies in benchmarks/. The bounds allow for their small size."""

from __future__ import division

import numpy as np
import pytest

from acfcorr import estimate, estimate_pooled
from reference import blobs, codes, surfaces

SHAPE, T = (200, 200), 8.0


def errors(results, length=T):
    return np.array([[r.sigma - 1, r.T / length - 1] for r in results])


def rms(results, length=T):
    return np.sqrt(np.mean(errors(results, length) ** 2, axis=0))


def coverage(results):
    spans = np.array([[r.sigma_interval, np.divide(r.T_interval, T)] for r in results])
    covered = np.mean((spans[..., 0] < 1) & (spans[..., 1] > 1), axis=0)
    return covered, np.mean(spans[..., 1] - spans[..., 0], axis=0) / (3.92 * rms(results))


@pytest.mark.parametrize("model, p, gain", [("gaussian", 2, 0.45), ("exponential", 1, 0.9)])
@pytest.mark.simulation
def test_errors_intervals_and_false_alarms_on_model_surfaces(model, p, gain):
    images = surfaces(80, SHAPE, T, p, seed=11)
    results = {
        m: [estimate(z, 1, 2, m, model) for z in images] for m in ("fit", "weighted", "inversion")
    }
    results["auto"] = [estimate(z, 1, 2) for z in images]
    assert np.mean([r.raw_T for r in results["auto"]]) < 0.87 * T
    assert (abs(errors(results["weighted"]).mean(axis=0)) < 0.04).all()
    assert (rms(results["weighted"]) < [1.15, gain] * rms(results["fit"])).all()
    assert rms(results["auto"])[1] < (1 + gain) / 2 * rms(results["fit"])[1]
    assert np.mean([r.model == model for r in results["auto"]]) > 0.7
    for method, some in results.items():
        covered, width = coverage(some)
        # Those of "auto" allow for tails that these surfaces happen not to have.
        assert (covered > 0.86).all() and (width < (4.5 if method == "auto" else 1.7)).all()
        assert np.mean([bool(r.warnings) for r in some]) <= 0.075


@pytest.mark.parametrize("across", [0.1, 24.0])
@pytest.mark.simulation
def test_intervals_follow_the_correlation_between_rows(across):
    images = surfaces(60, SHAPE, T, across=across, seed=12)
    covered, width = coverage([estimate(z, 1, 1, "inversion") for z in images])
    assert (covered > 0.85).all() and (width < 1.6).all()


def test_auto_keeps_to_inversion_on_two_scales():
    pairs = zip(surfaces(15, SHAPE, 3.0, seed=13), surfaces(15, SHAPE, 10.0, seed=14))
    for z in [a + b for a, b in pairs]:
        result = estimate(z, 1)
        assert (result.method, result.model) == ("inversion", None) and result.method_note
        assert result.T == estimate(z, 1, method="inversion").T


def test_a_nearly_right_model_stays_nearly_right():
    images = surfaces(10, SHAPE, T, 1.8, seed=15)
    bias = errors([estimate(z, 1, 1, "weighted", "gaussian") for z in images]).mean(axis=0)
    assert (abs(bias) < 0.07).all()


def test_white_noise_does_not_move_the_weighted_fit():
    images = surfaces(10, SHAPE, T, across=1.0, seed=16)
    noise = 0.7 * np.random.RandomState(17).standard_normal(SHAPE)
    results = [estimate(z + noise, 1, 1, "weighted", "gaussian") for z in images]
    assert (abs(errors(results).mean(axis=0)) < 0.02).all()


@pytest.mark.parametrize("method", ["weighted", "inversion", "fit"])
@pytest.mark.simulation
def test_masks_add_no_bias(method):
    images = surfaces(12, SHAPE, T, across=1.0, seed=18)
    masks = [blobs(SHAPE, 16, 0.2, seed) for seed in range(12)]
    masked = [estimate(z, 1, 2, method, "gaussian", mask) for z, mask in zip(images, masks)]
    whole = [estimate(z, 1, 2, method, "gaussian") for z in images]
    assert (abs((errors(masked) - errors(whole)).mean(axis=0)) < 0.012).all()


@pytest.mark.parametrize("method", ["weighted", "inversion", "fit"])
def test_pooling_scans_of_very_different_sizes(method):
    scans = surfaces(3, (300, 110), T, across=1.0, seed=19) + surfaces(2, (100, 500), T, 2, 1.0, 20)
    result = estimate_pooled(scans, 1, 2, method, "gaussian")
    assert (abs(errors([result])) < 0.04).all() and result.raw_T < 0.88 * T
    assert result.n_scans == 5 and codes(result) == []
