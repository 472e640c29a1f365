"""Records refuse wrong fields, and results list their quantities and show themselves. 2.7 and 3."""

import pickle

import numpy as np
import pytest

import acfcorr
from reference import surface

Z = surface((100, 200), 6.0, seed=45)
RESULT = acfcorr.estimate(Z + 2 * np.sin(np.arange(200) / 2.0), 1, tip_radius=2, retrace=Z)


def test_an_unknown_or_a_missing_field_is_refused():
    with pytest.raises(TypeError, match="no field sigam"):
        RESULT.replace(sigam=3)
    with pytest.raises(TypeError, match="no field trusted"):
        RESULT.replace(trusted=())
    with pytest.raises(TypeError, match="needs T, T_interval"):
        acfcorr.Ripple(period=1.0, amplitude=1.0, sigma=1.0, sigma_interval=None)
    assert RESULT.replace(sigma=3).sigma == 3


def test_a_result_that_was_pickled_without_later_fields_still_shows_itself():
    older = object.__new__(acfcorr.Roughness)
    later = "background_rms", "dominated_by", "feature_share", "cutoff_given", "advice"
    older.__setstate__({name: value for name, value in vars(RESULT).items() if name not in later})
    assert "%#.4g" % RESULT.sigma in str(pickle.loads(pickle.dumps(older, 2)))


def test_the_quantities_are_the_fields():
    found = {quantity.key: quantity for quantity in RESULT.quantities}
    sigma = found["sigma"]
    assert (sigma.raw, sigma.value) == (RESULT.raw_sigma, RESULT.sigma)
    assert (sigma.interval, sigma.dimension) == (RESULT.sigma_interval, "height")
    assert found["ripple_period"].value == RESULT.ripple.period
    assert found["repeatable_T"].interval == RESULT.repeatable.T_interval
    assert found["tip_wavelength"].value == RESULT.tip_wavelength
    coarse = acfcorr.estimate(Z[:, ::3], 1).quantities
    assert [(q.key, q.trusted) for q in coarse] == [("sigma", True), ("T", False)]


def test_every_result_shows_its_values_at_a_prompt_and_in_a_notebook():
    results = [RESULT, RESULT.ripple, RESULT.repeatable, acfcorr.estimate_band(Z, 1, 40)]
    results += [acfcorr.estimate_areal(Z, 1, 1), acfcorr.estimate_shape(Z, 1)]
    for result in results:
        first = next(q for q in result.quantities if q.dimension == "height")
        assert "%#.4g" % first.value in repr(result) and isinstance(repr(result), str)
        assert "%#.4g" % first.value in result._repr_html_()
    warned = RESULT.replace(warnings=(acfcorr.RoughnessWarning("uneven", "In <b>.gwy"),))
    assert "In &lt;b&gt;.gwy" in warned._repr_html_()
