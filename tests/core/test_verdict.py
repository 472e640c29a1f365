"""What is trusted, and the advice that is to be enough in one round."""

from __future__ import division

import pickle

import numpy as np
import pytest

from acfcorr import RoughnessWarning, estimate, estimate_band, estimate_pooled
from reference import codes, levelled, surface

Z, X = surface((200, 300), 8.0, seed=41), np.linspace(-1, 1, 300)
BOTH = ("sigma", "T")


def dusty(z, height=30):
    z = z.copy()
    z[50:56, 100:106] += height
    z[120:125, 200:205] += height
    return z


@pytest.mark.parametrize(
    "z, options, code, trusted",
    [
        (Z, {}, None, BOTH),
        (Z[:, ::4], {}, "undersampled", ("sigma",)),
        (levelled(Z, 2), {}, "prelevelled", BOTH),
        (Z + 1.5 * np.sin(40 * X), {}, "periodic", ("sigma",)),
        (Z + 1.5 * np.sin(40 * X), {"method": "inversion"}, "periodic", ()),
        (Z + np.random.RandomState(1).randn(*Z.shape) / 2, {}, "noisy", BOTH),
        (Z + np.random.RandomState(1).randn(*Z.shape) / 2, {"method": "inversion"}, "noisy", ()),
        (np.minimum(Z, 1.5), {}, "clipped", ()),
    ],
)
def test_each_warning_spoils_its_own_quantities(z, options, code, trusted):
    result = estimate(z, 1, **options)
    assert codes(result) == [code] * bool(code) and result.trusted == trusted
    assert str(result).startswith("Verdict") and str(result).count("(?)") == 2 - len(trusted)


@pytest.mark.parametrize(
    "z, advice",
    [
        (Z, {}),
        (dusty(Z), {"outliers": "exclude"}),
        (Z + 3 * X**2, {"degree": 2}),
        (dusty(Z + 3 * X**2), {"degree": 2, "outliers": "exclude"}),
        # The bow hides this dust until it is levelled away.
        (dusty(Z + 60 * X**2), {"degree": 2, "outliers": "exclude"}),
    ],
)
def test_one_round_of_advice_is_enough(z, advice):
    first = estimate(z, 1)
    assert first.advice == advice and (first.degree, first.outliers) == (1, "keep")
    second = estimate(z, 1, **advice)
    assert (second.trusted, second.advice) == (BOTH, {})
    assert pickle.loads(pickle.dumps(first)).advice == advice


def test_a_large_image_gets_the_same_advice_from_some_of_its_rows():
    z = surface((1300, 1200), 10.0, seed=44) + 4 * np.linspace(-1, 1, 1200) ** 2
    z[500:520, 300:320] += 60
    assert estimate(z, 1).advice == {"degree": 2, "outliers": "exclude"}
    assert estimate(z, 1, 2, outliers="exclude").trusted == BOTH


def test_a_band_is_advised_where_the_lines_are_too_short_for_the_whole():
    z = dusty(surface(Z.shape, 5.0, seed=42) + 6 * surface(Z.shape, 70.0, across=15.0, seed=43), 60)
    options = estimate(z, 2.0).advice
    longest = options.pop("band")
    assert longest == 100 and options["outliers"] == "exclude"
    assert estimate(z, 2.0, **options).trusted == ()
    assert "sigma" in estimate_band(z, 2.0, longest, **options).trusted


def test_no_band_is_advised_that_would_not_help():
    assert estimate(np.minimum(Z, 1.5), 1).advice == {}
    assert estimate(Z, 1, method="fit", model="exponential").advice == {}


def test_pooled_scans_get_advice_too():
    assert estimate_pooled([Z[:100] + 3 * X**2, Z[100:] + 3 * X**2], 1).advice == {"degree": 2}


def test_results_and_warnings_that_were_pickled_without_a_verdict_have_one():
    old = object.__new__(RoughnessWarning)
    old.__setstate__({"code": "undersampled", "_text": "Too coarse."})
    result = estimate(Z, 1).replace(warnings=(old,))
    del vars(result)["advice"]
    assert (result.trusted, result.advice) == (("sigma",), {})
