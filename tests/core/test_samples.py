"""Ratios and power laws, against textbook statistics. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest
from scipy import stats

from acfcorr import Quantity
from acfcorr.core.numerics.precision import Precision
from acfcorr.core.samples.comparison import ratio_of
from acfcorr.core.samples.trend import power_law


def sample(logs, error=1e-4, allowance=0.0, **more):
    """The sigma of a sample whose places have these log sigma."""
    scatter = np.std(logs, ddof=1) if len(logs) > 1 else None
    precision = Precision(error=error, allowance=allowance, scatter=scatter, places=len(logs))
    value = float(np.exp(np.mean(logs)))
    names = {"key": "sigma", "label": "sigma", "dimension": "height"}
    values = {"value": value, "raw": value**0.9, "interval": (value / 2, value * 2)}
    quantity = Quantity(trusted=True, is_sound=True, precision=precision, **dict(names, **values))
    return quantity.replace(**more)


A, B = np.array([0.0, 0.1, -0.07]), np.array([0.3, 0.45, 0.38, 0.2, 0.33])


def test_the_ratio_has_welchs_interval():
    ratio = ratio_of(sample(B), sample(A))
    assert ratio.value == pytest.approx(np.exp(B.mean() - A.mean())) and ratio.trusted
    for end in ratio.interval:
        assert stats.ttest_ind(B - np.log(end), A, equal_var=False)[1] == pytest.approx(0.05)
    assert ratio.differs() and not ratio_of(sample(A + 0.05), sample(A)).differs()


def test_an_allowance_that_both_share_is_not_counted():
    plain, shared, unequal = (
        ratio_of(sample(B, allowance=own), sample(A, allowance=other)).interval
        for own, other in ((0, 0), (0.3, 0.3), (0.4, 0.3))
    )
    assert shared == plain and unequal == pytest.approx((plain[0], plain[1] * np.exp(0.1)))


def test_a_ratio_is_no_surer_than_its_parts():
    doubtful = sample(A, trusted=False, is_sound=False)
    assert not ratio_of(sample(B), doubtful).trusted
    assert ratio_of(sample(B), sample(A, interval=None)).interval is None


X = np.array([1.0, 2, 5, 10, 20, 50])


def test_with_one_scan_a_sample_the_law_is_that_of_a_plain_regression():
    y = 0.3 * np.log(X) + [0.02, -0.05, 0.04, 0.0, -0.03, 0.03]
    law, line = power_law(X, [sample([v]) for v in y]), stats.linregress(np.log(X), y)
    half = stats.t.ppf(0.975, 4) * line.stderr
    assert law.interval == pytest.approx((line.slope - half, line.slope + half))
    assert (law.factor, law.raw_exponent) == pytest.approx(
        (np.exp(line.intercept), 0.9 * line.slope)
    )
    assert law.fits and law.trusted


def test_laws_cover_their_exponent_and_a_bend_is_noticed():
    random = np.random.RandomState(3)

    def law(x):
        samples = [sample(0.3 * np.log(v) + 0.1 * random.randn(4), 0.01) for v in x]
        return power_law(X, samples)

    laws = [law(X) for _ in range(200)]
    assert 0.93 < np.mean([low < 0.3 < high for low, high in (w.interval for w in laws)]) < 0.995
    assert np.mean([w.fits for w in laws]) > 0.96
    bent = law(X * [1, 1, 1, 8, 1, 1])
    assert (bent.fits, bent.trusted, bent.worst) == (False, False, 3) and bent.offset > 0.4
