"""Trace against retrace, on a surface whose undisturbed values are known. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest

import acfcorr
from reference import blobs, codes, levelled, surface, vibration, with_hysteresis

SHAPE = 192, 256
Z, X = surface(SHAPE, 8.0, across=4.0, seed=5), np.arange(256)
CLEAN = acfcorr.estimate(Z, 1)
TRACE, RETRACE = Z + vibration(SHAPE, 0), with_hysteresis(Z, 0.03) + vibration(SHAPE, 1)


def assert_recovers(result, clean=CLEAN):
    assert result.repeatable.sigma == pytest.approx(clean.sigma, rel=0.05)
    assert pytest.approx(clean.T, rel=0.1) == result.repeatable.T


def test_the_share_and_the_raw_sigma_are_direct_sums():
    other = Z + 0.3 * vibration(SHAPE, 1)
    trace = Z + 0.3 * vibration(SHAPE, 0)
    part = acfcorr.estimate(trace, 1, 3, retrace=other).repeatable
    a, b = levelled(trace, 3), levelled(other, 3)
    assert part.shift == 0 and part.raw_sigma == pytest.approx(np.sqrt(np.mean(a * b)))
    assert part.share == pytest.approx(np.mean(a * b) / np.mean(a * a))


@pytest.mark.parametrize("order", [1, -1])
def test_vibration_is_found_and_left_out(order):
    result, plain = (
        acfcorr.estimate(TRACE, 2, retrace=RETRACE[:, ::order]),
        acfcorr.estimate(TRACE, 2),
    )
    assert_recovers(result, acfcorr.estimate(Z, 2))
    part = result.repeatable
    assert (
        result.repeatable_share == pytest.approx(0.5, abs=0.05) and plain.repeatable_share is None
    )
    assert part.mirrored == (order < 0) and part.shift == pytest.approx(2 * 0.03 * 256, abs=2)
    assert (result.sigma, result.T) == (plain.sigma, plain.T) and not plain.warnings
    assert (codes(result), result.trusted, part.trusted) == (["unrepeatable"], (), ("sigma", "T"))
    assert "of the part that repeats can be published" in str(result)


@pytest.mark.parametrize("drift", [0.0, 0.9])
def test_hum_whether_or_not_it_keeps_step_with_the_lines(drift):
    phase = 2 * np.pi * X / 19.0 + drift * np.arange(192)[:, None]
    trace, retrace = Z + 1.4 * np.sin(phase), with_hysteresis(Z, -0.01) + 1.4 * np.sin(phase + 2.5)
    result = acfcorr.estimate(trace, 1, retrace=retrace)
    assert_recovers(result)
    assert "unrepeatable" in codes(result) and result.repeatable.trusted == ("sigma", "T")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("period, strength", [(19.3, 7), (31.7, 7), (90.1, 3)])
def test_hum_that_runs_on_through_the_turn_does_not_mirror_a_shifted_retrace(
    period, strength, order
):
    hum = strength * np.sin(2 * np.pi * np.arange(2 * Z.size) / period).reshape(len(Z), -1)
    retrace = np.roll(Z, 18, axis=1) + hum[:, :255:-1]
    part = acfcorr.estimate(Z + hum[:, :256], 1, retrace=retrace[:, ::order]).repeatable
    assert part.mirrored == (order < 0) and part.shift == pytest.approx(18, abs=3)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("height", [10, 300])
@pytest.mark.parametrize("direction", ["rows", "columns"])
def test_a_masked_grain_is_left_out_of_both_directions(direction, height, order):
    distance = np.hypot(X - 70, np.arange(192)[:, None] - 80)
    z, mask = Z + height * np.sqrt(np.maximum(1 - (distance / 32) ** 2, 0)), distance < 34
    retrace = with_hysteresis(z, 0.03)[:, ::order]
    result = acfcorr.estimate(z, 1, mask=mask, direction=direction, retrace=retrace)
    assert_recovers(result, acfcorr.estimate(Z, 1, mask=mask, direction=direction))
    assert result.repeatable_share > 0.95 and result.repeatable.mirrored == (order < 0)


@pytest.mark.parametrize(
    "z",
    [Z, Z + 5 * X, Z + 3 * np.sin((X + 0.3 * np.arange(192)[:, None]) / 2)],
    ids=["plain", "steep", "grating"],
)
def test_what_repeats_gets_no_warning(z):
    result = acfcorr.estimate(z, 1, retrace=with_hysteresis(z, 0.03))
    assert result.repeatable_share > 0.95 and codes(result) == codes(acfcorr.estimate(z, 1))


def test_white_noise_is_left_out_of_sigma_anyway():
    noise = 0.7 * np.random.RandomState(0).standard_normal((2,) + SHAPE)
    result = acfcorr.estimate(Z + noise[0], 1, retrace=Z + noise[1])
    assert result.repeatable_share < 0.7 and codes(result) == ["noisy"]


def test_nothing_repeats():
    result = acfcorr.estimate(Z, 1, retrace=vibration(SHAPE, 2))
    assert (result.repeatable.sigma, result.repeatable.trusted) == (None, ())
    assert codes(result) == ["unrepeatable"] and "Do not publish" in str(result)


def test_gaps_scars_and_columns():
    mask, scarred = blobs(SHAPE, 10, 0.15, seed=1), RETRACE.copy()
    scarred[50:52, 30:200] += 500
    scarred[100:120, 60:90] = np.nan
    result = acfcorr.estimate(TRACE, 1, mask=mask, outliers="exclude", retrace=scarred)
    assert_recovers(result, acfcorr.estimate(Z, 1, mask=mask))
    assert_recovers(acfcorr.estimate(TRACE.T, 1, direction="columns", retrace=RETRACE.T))
    across = acfcorr.estimate(TRACE, 1, direction="columns", retrace=RETRACE[:, ::-1])
    assert_recovers(across, acfcorr.estimate(Z, 1, direction="columns"))


def test_a_band_and_a_pool_are_judged_too():
    assert "unrepeatable" in codes(acfcorr.estimate_band(TRACE, 1, 50, retrace=RETRACE))
    assert not acfcorr.estimate_band(Z, 1, 170, retrace=Z).warnings
    halves = [np.split(z, 2) for z in (TRACE, RETRACE)]
    pooled = acfcorr.estimate_pooled(halves[0], 1, retrace=halves[1])
    assert_recovers(pooled)
    assert pooled.n_scans == 2 and codes(pooled) == ["unrepeatable"]
    assert "unrepeatable" in codes(
        acfcorr.estimate_pooled(halves[0], 1, retrace=[halves[1][0], None])
    )


@pytest.mark.parametrize(
    "retrace, cause",
    [
        (Z[1:], "has shape"),
        (Z * np.nan, "retrace, every point"),
        (Z * np.inf, "infinite"),
        (True, "image"),
    ],
)
def test_a_bad_retrace(retrace, cause):
    with pytest.raises(acfcorr.AcfError, match=cause):
        acfcorr.estimate(Z, 1, retrace=retrace)
