"""Each formula against the dense exact expectation."""

from __future__ import division

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg

from acfcorr.core import models
from acfcorr.core.covariance import acf_covariance
from acfcorr.core.expectation import ExactBias, expected_acf, series_bias
from acfcorr.core.inversion import InversionSystem
from acfcorr.core.layout import GridBias, Layout
from acfcorr.core.levelling import Leveller, levelled_image, polynomial_basis
from reference import (
    blobs,
    dense_expectation,
    dense_products,
    expected_model,
    levelled,
    polynomials,
)

N, T = 1000, 20.0
LAGS = np.arange(N)


def up_to_crossing(acf):
    return slice(0, int(np.argmax(acf < 0)))


def layout(n_samples, degree):
    return Layout(degree + 1, [(n_samples, np.ones(n_samples))])


@pytest.mark.parametrize("n_samples", [9, 100, 100000])
def test_the_basis_is_orthonormal_and_spans_the_polynomials(n_samples):
    basis, powers = polynomial_basis(n_samples, 6), polynomials(n_samples, 5)
    assert_allclose(basis.dot(basis.T), np.eye(6), atol=1e-11)
    assert_allclose(basis.T.dot(basis.dot(powers)), powers, atol=1e-10)


@pytest.mark.parametrize("kind", ["polynomial", "cosine"])
@pytest.mark.parametrize("n_terms", [1, 3, 6])
def test_the_exact_operator_for_any_acf_and_basis(kind, n_terms):
    n, k = 151, np.arange(151)
    acf = np.exp(-k / 60.0) * np.cos(k / 7.0)
    functions = polynomials(n, n_terms - 1)
    if kind == "cosine":
        functions = np.cos(np.pi * np.outer(k + 0.5, np.arange(n_terms)) / n)
    basis = np.linalg.qr(functions)[0].T
    assert_allclose(expected_acf(acf, basis), dense_expectation(acf, functions), atol=1e-12)


def test_the_exact_operator_for_rows_with_gaps():
    valid, acf = ~blobs((4, 120), 6, 0.3, seed=1), np.exp(-np.arange(120) / 9.0)
    weights, basis = valid.astype(float), polynomial_basis(120, 3)
    bias = ExactBias(np.matmul(Leveller(120, 3).factors(weights), basis), weights)
    dense = [dense_products(acf, polynomials(120, 2), row) for row in valid]
    assert_allclose(bias.pairs() * acf - bias.products(acf), dense, atol=1e-8)


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize(
    "p, form",
    [
        (2.0, models.biased_gaussian),
        (1.0, models.biased_exponential),
        (2.0, lambda *a: models.biased_power(*a + (2.0,))),
        (1.5, lambda *a: models.biased_power(*a + (1.5,))),
        (1.0, lambda *a: models.biased_power(*a + (1.0,))),
    ],
)
def test_the_closed_forms(p, form, degree):
    exact = expected_model(N, T, p, degree)
    part = up_to_crossing(exact)
    assert_allclose(form(LAGS[part] / T, T / N, degree + 1), exact[part], atol=1e-3)


@pytest.mark.parametrize("p", [1.0, 1.4, 2.0])
def test_the_series(p):
    true, exact = np.exp(-((LAGS[:400] / T) ** p)), expected_model(N, T, p, 2)
    part = up_to_crossing(exact)
    assert_allclose((true - series_bias(true, N, 3))[part], exact[part], atol=4e-4)


@pytest.mark.parametrize("n_samples, step", [(1000, 2), (1001, 3), (1500, 1)])
@pytest.mark.parametrize("more", [(), (25,)])
def test_the_bias_on_a_coarse_grid(n_samples, step, more):
    grid = GridBias(layout(n_samples, 2), step, *more)
    true = np.exp(-grid.grid / 24)
    exact = expected_model(n_samples, 24.0, 1.0, 2)[::step][:25]
    assert_allclose(true[:25] - grid.pooled(true, 25), exact, atol=3e-4)


@pytest.mark.parametrize("degree", [0, 1, 2, 5])
def test_inversion_recovers_the_true_acf_from_the_exact_expectation(degree):
    system = InversionSystem(layout(N, degree), 90)
    recovered = system.solve(expected_model(N, T, 2.0, degree)[:90])
    # Degree 0 is exact; otherwise the series leaves an error of third order.
    tolerance = 3 * ((degree + 1) * T / N) ** 3 if degree else 1e-7
    assert_allclose(recovered[:50], np.exp(-((LAGS[:50] / T) ** 2)), atol=tolerance)


def test_the_fast_inversion_solves_the_papers_matrix_and_its_transpose():
    count, n = 70, 3
    k, j = np.mgrid[:count, :count].astype(float)
    bias = 2 * n / (N - k) * (1 - n * (N + k) * j / N**2 - n / N * np.maximum(k - j, 0))
    bias[:, 0] /= 2
    matrix, system = np.eye(count) - bias, InversionSystem(layout(N, n - 1), count)
    values = np.random.RandomState(0).standard_normal((2, count))
    assert_allclose(system.solve(values[0]), np.linalg.solve(matrix, values[0]), atol=1e-11)
    assert_allclose(system.pull_back(values), values.dot(np.linalg.inv(matrix)), atol=1e-11)


def test_the_covariance_of_the_acf_against_traces():
    n, count = 40, 9
    acf = np.exp(-((np.arange(n) / 6.0) ** 1.5))
    forms = [(np.eye(n, k=k) + np.eye(n, k=-k)) / 2 / (n - k) for k in range(count)]
    forms = [form.dot(linalg.toeplitz(acf)) for form in forms]
    exact = [[2 * np.trace(a.dot(b)) for a in forms] for b in forms]
    assert_allclose(acf_covariance(acf, count, n), exact, atol=1e-12)


@pytest.mark.parametrize("gaps", [False, True])
def test_a_row_that_is_levelled_in_pieces(gaps):
    n = 150001
    z = np.random.RandomState(0).standard_normal((2, n)).cumsum(axis=1)
    mask = (np.indices(z.shape)[1] // 7000 % 3 == 1) & gaps
    assert_allclose(levelled_image(z, mask, 4, "rows"), levelled(z, 4, mask), atol=1e-7)
