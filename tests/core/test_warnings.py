from __future__ import division

import re

import numpy as np
import pytest

from acfcorr import estimate, estimate_from_acf, estimate_pooled
from reference import blobs, codes, expected_model, levelled, surface

Z = surface((240, 300), 8.0, seed=5)
X = np.linspace(-1, 1, 300)


def test_a_sound_surface_has_none():
    assert codes(estimate(Z, 1)) == codes(estimate(Z, 1, direction="columns")) == []


@pytest.mark.parametrize("method", ["auto", "fit", "weighted", "standard"])
def test_short_scan_names_a_length_that_is_enough(method):
    result = estimate(surface((400, 100), 20.0, across=3.0), 2.0, 2, method)
    message = dict(zip(codes(result), result.warnings))["short_scan"].message
    length, pixels = re.search(r"at least (\S+) long \((\d+) px", message).groups()
    assert float(length) == pytest.approx(2 * int(pixels), rel=1e-3) and 200 <= int(pixels) < 600


def test_short_scan_counts_only_the_stretches_that_a_mask_leaves():
    columns = np.arange(300)
    mask = np.array([(columns < i % 240) | (columns >= i % 240 + 60) for i in range(240)])
    assert "short_scan" in codes(estimate(Z, 1, mask=mask))


def test_undersampled():
    assert codes(estimate(Z[:, ::4], 1)) == ["undersampled"]
    assert "undersampled" in codes(estimate(np.random.RandomState(0).randn(100, 200), 1))


@pytest.mark.parametrize("slant", [0, 1])
def test_periodic(slant):
    rows, columns = np.indices(Z.shape)
    assert "periodic" in codes(estimate(Z + np.sin((columns + slant * rows) / 4), 1))


@pytest.mark.parametrize("stored", [1, 2, 3])
def test_prelevelled_rows_are_corrected_for_their_own_degree(stored):
    plane = 5 + 0.1 * np.arange(240)[:, np.newaxis] + 3 * X
    result = estimate(levelled(Z, stored) + plane, 1, 0)
    assert codes(result) == ["prelevelled"] and result.degree == stored
    assert pytest.approx(estimate(Z, 1, stored).T) == result.T
    assert codes(estimate(levelled(Z, stored), 1, stored)) == []


def test_prelevelling_is_found_with_masks_in_profiles_and_in_pools():
    mask = blobs(Z.shape, 10, 0.2, seed=1)
    assert estimate(levelled(Z, 2), 1, 0, mask=mask).degree == 2
    assert estimate(levelled(Z, 2, mask), 1, 0, mask=mask).degree == 2
    assert estimate(levelled(Z[0], 2), 1, 0).degree == 2
    assert estimate_pooled([Z[:120], levelled(Z[120:], 2)], 1, 0).degree == 2


def test_columns_of_levelled_rows_are_flagged():
    assert "prelevelled" in codes(estimate(levelled(Z, 1), 1, direction="columns"))


@pytest.mark.parametrize("method", ["fit", "weighted", "standard"])
def test_poor_fit(method):
    assert codes(estimate(Z, 1, 1, method, "exponential")) == ["poor_fit"]
    assert codes(estimate(Z, 1, 1, method, "gaussian")) == []


def test_auto_does_not_use_a_named_model_that_fails():
    result = estimate(Z, 1, model="exponential")
    assert result.method == "inversion" and codes(result) == []


@pytest.mark.parametrize("added", [2 * X**2, 3.0 * (X > 0.3), np.sin(2.5 * np.pi * X)])
def test_background(added):
    assert "background" in codes(estimate(Z + added, 1))


def test_a_high_enough_degree_ends_the_background_warning():
    assert codes(estimate(Z + 2 * X**2, 1, 2)) == []


def test_the_flat_rest_of_an_aborted_scan():
    z = Z.copy()
    z[200:] = 0
    assert "flat_rows" in codes(estimate(z, 1))


def test_an_acf_that_ends_early():
    acf = expected_model(500, 10.0, 2, 0)
    assert codes(estimate_from_acf(acf[:14], 1, 500, 0)) == ["short_acf"]
    assert codes(estimate_from_acf(acf[:40], 1, 500, 0)) == []
