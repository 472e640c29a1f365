"""Ratios, findings, power laws and copies, against textbook statistics. 2.7 and 3."""

from __future__ import division

import numpy as np
import pytest
from scipy import stats

from acfcorr.core.numerics.precision import Precision
from acfcorr.core.prepare.needs import common_degree
from acfcorr.experiment.means import ScanValue, Summary
from acfcorr.experiment.ratios import ratio_of, with_holm
from acfcorr.experiment.trend import course_of, power_law
from acfcorr.measuring.places import is_part_of
from reference import surface


def sample(logs, error=1e-4, allowance=0.0, **choices):
    """The sigma of a sample whose places have these log sigma, and a factor for each choice."""
    scans = [
        ScanValue(
            label="%d" % i,
            value=float(np.exp(log)),
            raw=float(np.exp(0.9 * log)),
            precision=Precision(error=error, allowance=allowance),
            factors={(name, 0): factors[i] for name, factors in choices.items()},
        )
        for i, log in enumerate(logs)
    ]
    return Summary(scans, "sigma", 0.1)


A, B = np.array([0.0, 0.1, -0.07]), np.array([0.3, 0.45, 0.38, 0.2, 0.33])


def test_the_ratio_has_welchs_interval():
    ratio = ratio_of(sample(B), sample(A))
    assert ratio.value == pytest.approx(np.exp(B.mean() - A.mean())) and ratio.trusted
    for end in ratio.interval:
        assert stats.ttest_ind(B - np.log(end), A, equal_var=False)[1] == pytest.approx(0.05)
    others = sample(A), sample(B), sample(B + 0.05)
    assert [ratio_of(one, sample(B)).finding for one in others[::2]] == ["lower", "no_difference"]
    assert ratio.finding == "higher"


def test_scans_that_agree_by_chance_are_no_surer_than_sampling_allows():
    ratio = ratio_of(sample([0.15, 0.1501] * 2, error=0.14), sample([0.0, 0.0001] * 2, error=0.14))
    assert ratio.finding == "no_difference"
    assert np.log(ratio.interval[1] / ratio.value) == pytest.approx(
        stats.t.ppf(0.975, 10) * 0.14 / 2**0.5
    )


def test_two_scans_borrow_the_usual_scatter():
    assert ratio_of(sample([0.7, 0.9]), sample([0.0, 0.02])).finding == "higher"
    assert ratio_of(sample([0.1, 0.101]), sample([0.0, 0.001])).finding == "no_difference"


def test_an_allowance_that_both_share_is_not_counted():
    plain, shared, unequal = (
        ratio_of(sample(B, allowance=own), sample(A, allowance=other)).interval
        for own, other in ((0, 0), (0.3, 0.3), (0.4, 0.3))
    )
    assert shared == plain and unequal == pytest.approx((plain[0], plain[1] * np.exp(0.1)))


def test_a_finding_falls_only_to_a_doubt_that_is_large_enough():
    overturned = ratio_of(sample(B, degree=[0.7] * 5), sample(A))
    assert (overturned.finding, overturned.depends_on) == ("depends", ("degree",))
    assert not overturned.trusted
    assert ratio_of(sample(B + 3, degree=[0.7] * 5), sample(A)).finding == "higher"
    assert ratio_of(sample(B, degree=[0.7] * 5), sample(A, degree=[0.7] * 3)).finding == "higher"
    # Dust on one scan only adds scatter.
    assert ratio_of(sample(B), sample(A, outliers=[3, 1, 1])).finding == "higher"


def test_a_scan_that_does_not_belong_is_tried_without():
    close = np.array([0.0, 0.02, -0.02, 0.01])
    mixed = sample(np.append(close + 0.3, -1.5))
    assert mixed.odd_scans == ["4"]
    assert ratio_of(mixed, sample(close)).depends_on == ("odd_scan",)


def pieces(name, means, places=3):
    """A sample whose specimens have these mean log sigma."""
    scans = [
        scan.replace(specimen="%s%d" % (name, index))
        for index, mean in enumerate(means)
        for scan in sample(mean + np.linspace(-0.1, 0.1, places + index)).scans
    ]
    return Summary(scans, "sigma", 0.1)


def test_specimens_are_the_replicates_however_many_places_each_has():
    ratio = ratio_of(pieces("b", B), pieces("a", A))
    assert ratio.value == pytest.approx(np.exp(B.mean() - A.mean())) and not ratio.paired
    assert ratio.p == pytest.approx(stats.ttest_ind(B, A, equal_var=False)[1])
    assert ratio.interval == pytest.approx(ratio_of(sample(B), sample(A)).interval)


def test_a_specimen_in_both_samples_is_compared_with_itself():
    after = 5 * B + [0.1, 0.2, 0.15, 0.12, 9.0]
    ratio = ratio_of(pieces("s", after), pieces("s", 5 * B[:4]))
    assert ratio.paired and ratio.finding == "higher"
    assert ratio.p == pytest.approx(stats.ttest_rel(after[:4], 5 * B[:4])[1])
    assert ratio.means[1] == pytest.approx(np.exp(5 * B[:4].mean()))


def test_one_specimen_beside_several_is_as_uncertain_as_one_of_them():
    ratio, spread = ratio_of(pieces("x", [0.7], 30), pieces("b", B)), B.std(ddof=1)
    t = (0.7 - B.mean()) / (spread * np.sqrt(1 + 1 / len(B)))
    assert ratio.p == pytest.approx(2 * stats.t.sf(t, len(B) - 1))


def test_the_p_value_agrees_with_the_interval_whatever_widens_it():
    random = np.random.RandomState(5)
    for _ in range(150):
        both = [
            sample(shift + 0.1 * random.randn(random.randint(1, 6)), *random.uniform(0, 0.1, 2))
            for shift in (0.0, random.uniform(-0.6, 0.6))
        ]
        ratio = ratio_of(*both)
        assert (ratio.p < 0.05) == (not ratio.interval[0] <= 1 <= ratio.interval[1])


def test_holms_correction_is_that_of_the_textbook():
    ratio = ratio_of(sample(B), sample(A))
    found = with_holm([ratio.replace(p=p) for p in (0.01, None, 0.04, 0.03, 0.005)])
    assert found.pop(1).p_adjusted is None
    assert [each.p_adjusted for each in found] == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_the_replicates_that_are_said_to_be_needed_find_20_per_cent_four_times_in_five():
    count = ratio_of(sample(3 * A), sample(3 * A + 0.01)).needed
    draws = 3 * A.std(ddof=1) * np.random.RandomState(0).randn(2, count, 4000)
    found = stats.ttest_ind(draws[0] + np.log(1.2), draws[1])[1] < 0.05
    assert found.mean() == pytest.approx(0.81, abs=0.03)
    assert ratio_of(sample(A / 9), sample(A / 9)).needed == 0


@pytest.mark.parametrize(
    "values, direction",
    [
        ([1, 2, 2.05, 1.9], "rises"),
        ([3, 2, 1], "falls"),
        ([1, 2, 1.3], "peak"),
        ([2, 1, 1.2, 3], "dip"),
        ([2, 4, 1, 2], "unclear"),
        ([1, 0.95, 1.15], "unclear"),
        ([1, 1.03, 1.06, 1.09, 1.13, 1.16], "rises"),
    ],
)
def test_the_course_of_a_series_allows_for_specimens_that_differ(values, direction):
    samples = [sample(np.log(value) + A / 5) for value in values]
    assert course_of(range(len(values)), samples, False).direction == direction


X = np.array([1.0, 2, 5, 10, 20, 50])


def test_with_one_specimen_a_sample_the_law_is_that_of_a_plain_regression():
    y = 0.3 * np.log(X) + [0.06, -0.15, 0.12, 0.0, -0.09, 0.09]
    law, line = power_law(X, [sample([v]) for v in y]), stats.linregress(np.log(X), y)
    half = stats.t.ppf(0.975, 4) * line.stderr
    assert law.interval == pytest.approx((line.slope - half, line.slope + half))
    assert (law.factor, law.raw_exponent) == pytest.approx(
        (np.exp(line.intercept), 0.9 * line.slope)
    )
    assert law.fits and law.trusted


@pytest.mark.parametrize("scatters", [[0.1] * 6, [0.2, 0.02, 0.02, 0.02, 0.02, 0.2]])
@pytest.mark.simulation
def test_laws_cover_their_exponent_whatever_the_scatter(scatters):
    random, laws = np.random.RandomState(3), []
    for _ in range(300):
        means = 0.3 * np.log(X) + 0.08 * random.randn(len(X))
        places = [mean + scatter * random.randn(4) for mean, scatter in zip(means, scatters)]
        laws.append(power_law(X, [sample(logs, 0.01) for logs in places]))
    assert np.mean([low < 0.3 < high for low, high in (law.interval for law in laws)]) > 0.9
    assert np.mean([law.fits for law in laws]) > 0.9
    assert np.median([law.interval[1] - law.interval[0] for law in laws]) < 0.25


def test_a_step_is_no_power_law():
    values, scatter = np.log([2.2, 6.9, 6.8, 6.8]), np.array([-1, 0, 1])
    spreads = [0.12, 0.04, 0.02, 0.04]
    law = power_law([1, 2, 3, 4], [sample(v + s * scatter, 0.02) for v, s in zip(values, spreads)])
    assert not law.fits and not law.trusted


@pytest.mark.parametrize(
    "needed, degree",
    [
        ([], 1),
        ([1] * 9 + [2], 2),
        ([1] * 9 + [5], 2),
        ([5, 1], 2),
        ([3] * 4 + [1] * 6, 3),
        ([4], 4),
    ],
)
def test_one_odd_scan_does_not_set_the_degree(needed, degree):
    assert common_degree(needed) == degree


def test_exports_and_crops_are_known_and_other_places_are_not():
    random, x = np.random.RandomState(1), np.linspace(-1, 1, 120)
    shared = 5 * np.sin(40 * x) + 50 * (np.hypot(x, x[10:-10, np.newaxis]) < 0.03)
    z, other = (
        surface((100, 120), 5.0, seed=s) + shared + 0.05 * random.randn(100, 120) for s in (1, 2)
    )
    levelled = 1e9 * (z - random.randn(100, 1) * x - z.mean(axis=1, keepdims=True))
    for copy in (z, np.round(z, 1), levelled, z[::-1], z[3:-7, 20:], levelled[::-1][40:, :70]):
        assert is_part_of(copy, z) and not is_part_of(copy, other)
    assert not is_part_of(z, z[3:])
    assert is_part_of(z.ravel()[500:4000], z.ravel()) and not is_part_of(z.ravel(), other.ravel())
