"""Choose the model, how far to trust its detail, and for "auto" the method."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..fitting.weighted import RIDGE, fit_from
from ..inversion import invert
from ..measure.stage import FEW_ROWS
from ..numerics.record import REQUIRED, Record
from .goodness import chances

MYPY = False
if MYPY:
    from ..fitting.weighted import WeightedFit
    from ..measure.stage import Observed
    from ..models import Estimate

# A model with a fixed exponent gets the fine ridge if it passes the tests at a larger and a smaller
# ridge. Set for the least error on `families` that left `outside` no worse than inversion.
_FINE_RIDGE = 3e-6
_TEST_RIDGES = (3e-5, 3e-7)
# A wrong model is best fitted to the overall shape; `outside` shows it.
COARSE_RIDGE = 0.1
# Significance levels. Rejecting a right model costs only precision, so they can be generous.
# They trade the gain on `families` against the worst cases of `outside`.
_SHAPE_LEVELS = {"gaussian": 0.003, "exponential": 0.01, "power": 0.03}
_LONGER_SCALE_LEVEL = 0.03
_POOR_FIT_LEVEL = 0.002
# Cusped ACFs of many shapes look alike in fewer than this many areas of T by T (`outside`).
_FEWEST_CELLS = 220
# With a lower free exponent the weighted fit is hardly more precise than inversion (`outside`).
_LOWEST_USEFUL_EXPONENT = 1.5
# In pixels. A shorter ACF has too few lags for four parameters.
_SHORTEST_RESOLVED = 1.5
# Limits of `departure`. A right model stays _CLOSE in nearly all images of `families`, and is
# FAR_OFF in few profiles of `conditions`.
_CLOSE, FAR_OFF = 0.08, 0.25
# Less of the variance than this moves sigma by under 0.05 %.
_LEAST_NOISE = 1e-3


def _is_resolved(roughness):
    # type: (Estimate | WeightedFit) -> bool
    """Whether roughness stands out from white noise."""
    return roughness.length >= _SHORTEST_RESOLVED and roughness.variance >= 0.02


class Candidate(Record):
    """A weighted `fit`, with the outcome of its tests.

    holds  Whether the model's shape holds down to the finest detail.
    poor   Whether the model fails even in its overall shape.
    tail   The p-value `Chances.tail`, if the model holds.
    """

    fit = REQUIRED  # type: WeightedFit
    holds = poor = False
    tail = 0.0


def tested_candidate(fit):
    # type: (WeightedFit) -> Candidate
    """Test a fit, and return it as a Candidate, refitted with the ridge that the tests justify."""
    shape = chances(fit, RIDGE).shape
    if shape < _POOR_FIT_LEVEL:
        return Candidate(fit=fit.refitted(COARSE_RIDGE), poor=True)
    if shape > _SHAPE_LEVELS["gaussian"]:
        # The edges of gaps add noise to the finest detail.
        fine = fit.refitted(min(_FINE_RIDGE * fit.observed.pieces_per_row**3, RIDGE))
        found = [chances(fine, ridge) for ridge in _TEST_RIDGES]
        if all(each.strict > _SHAPE_LEVELS[fit.model] for each in found):
            return Candidate(
                fit=fit if fit.model == "power" else fine, holds=True, tail=found[0].tail
            )
    return Candidate(fit=fit)


def best_candidate(rough):
    # type: (WeightedFit) -> Candidate
    """The fixed-exponent model that holds, or else the power model."""
    free = fit_from("power", rough)
    candidate = tested_candidate(
        fit_from("gaussian" if free.exponent > 1.5 else "exponential", free)
    )
    return candidate if candidate.holds else tested_candidate(free)


def departure(estimate, observed, inverted):
    # type: (Estimate, Observed, Estimate | None) -> float
    """How far a fit is from the curve or from the inversion, whatever their errors.

    It is the larger of the rms residual over G(0) and a third of the difference in log T, which
    come to about the same for a fit that is wrong in T alone.
    """
    assert estimate.fitted is not None
    lags = slice(1, min(observed.lags_up_to(1.0), len(estimate.fitted)))
    residual = np.sqrt(np.mean((estimate.fitted[lags] - observed.acf[lags]) ** 2))
    if inverted is None or estimate.method == "standard":
        return float(residual)
    return float(max(residual, abs(np.log(estimate.length / inverted.length)) / 3))


def invert_without_noise(observed, noise, threshold):
    # type: (Observed, float, float) -> tuple[Estimate | None, bool]
    """Invert the ACF with white noise of the variance `noise` removed, or else with it kept.

    Returns the inversion, or None if it has no solution, and whether the result is free of noise.
    """
    for variance in (noise, 0.0) if noise > _LEAST_NOISE else (0.0,):
        try:
            inverted = invert(observed.without_noise(variance), threshold)
        except AcfError:
            continue
        if not variance or _is_resolved(inverted):
            return inverted, bool(variance) or noise <= _LEAST_NOISE
    return None, False


def reason_against_fit(candidate, fitted, inverted):
    # type: (Candidate, Estimate, Estimate) -> str | None
    """Why "auto" should not use a fit, if there is a reason."""
    fit, observed = candidate.fit, candidate.fit.observed
    n, few = observed.n_samples, observed.independent_rows < FEW_ROWS
    if not _is_resolved(fit):
        return "the ACF decays too fast to test a model"
    if not candidate.holds:
        return "no model describes the ACF"
    if min(candidate.tail, 1 - candidate.tail * (fit.model != "gaussian")) < _LONGER_SCALE_LEVEL:
        return "the tail of the ACF departs from the %s model" % fit.model
    # In a few profiles the noise outweighs any error of shape, and inversion amplifies it.
    if fit.model != "gaussian" and not (few and n > 10 * fit.length):
        if observed.independent_rows * n / max(inverted.length, fit.length) < _FEWEST_CELLS:
            return "the scan is too small to confirm the %s model" % fit.model
        if fit.model == "power" and fit.exponent < _LOWEST_USEFUL_EXPONENT:
            return "a fit with a free exponent would be no more precise"
    # The ACF of a short profile is itself this far from the truth. Rows that are all alike get no
    # such tolerance, because a background is a more likely cause than chance.
    scatter = np.sqrt(2 * fit.length / n / observed.n_rows)
    if departure(fitted, observed, inverted) > np.clip(scatter, _CLOSE, FAR_OFF):
        return "the %s model strays from the measured ACF" % fit.model
    return None
