"""Choose the model, how far to trust its detail, and for "auto" the method."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..inversion import invert
from ..models import EXPONENTS
from ..sums.measured_acf import FEW_ROWS
from .goodness import Residuals
from .ordinary import fit_model
from .weighted import RIDGE, WeightedFitter

MYPY = False
if MYPY:
    from ..options import Options
    from ..sums.measured_acf import Observed
    from .corrected_acf import Estimate
    from .weighted import WeightedFit

# A fixed-exponent model earns the fine ridge by passing the tests on either side of it.
# Set for the least error on `families` that left `outside` no worse than inversion.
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
# _FAR_OFF in few profiles of `conditions`.
_CLOSE, _FAR_OFF = 0.08, 0.25
# Less of the variance than this moves sigma by under 0.05 %.
_LEAST_NOISE = 1e-3


def _is_resolved(roughness):
    # type: (Estimate | WeightedFit) -> bool
    """Whether roughness stands out from white noise."""
    return roughness.length >= _SHORTEST_RESOLVED and roughness.variance >= 0.02


class Candidate(object):
    """A weighted fit, and whether its shape holds down to the finest detail."""

    def __init__(self, fit):
        # type: (WeightedFit) -> None
        self.fit = self._fine = fit
        self._coarse_shape = Residuals(fit, RIDGE).shape()
        level = _SHAPE_LEVELS[fit.model]
        self.holds = self._coarse_shape > _SHAPE_LEVELS["gaussian"]
        if self.holds:
            # The edges of gaps add noise to the finest detail.
            pieces = fit.observed.pieces_per_row
            self._fine = fit.refitted(min(_FINE_RIDGE * pieces**3, RIDGE))
            self.holds = all(Residuals(self._fine, r).strict_shape() > level for r in _TEST_RIDGES)
        if self.holds and fit.model != "power":
            self.fit = self._fine
        elif self.poor:
            self.fit = fit.refitted(COARSE_RIDGE)

    @property
    def poor(self):
        # type: () -> bool
        """Whether even the overall shape is wrong."""
        return self._coarse_shape < _POOR_FIT_LEVEL

    def objection(self, cells):
        # type: (float) -> str | None
        """Why "auto" should not use this fit, if there is a reason."""
        fit = self.fit
        if not _is_resolved(fit):
            return "the ACF decays too fast to test a model"
        # Negative noise is a rounded peak. Sampling alone rounds a cusp by about 1/(2 T).
        observed = fit.observed
        rounded = fit.noise < -fit.variance * (0.5 / fit.length + 0.02)
        if not self.holds or (rounded and observed.independent_rows >= FEW_ROWS):
            return "no model describes the ACF"
        tail = Residuals(self._fine, _TEST_RIDGES[0]).longer_scale()
        if tail < _LONGER_SCALE_LEVEL or (
            fit.model != "gaussian" and 1 - tail < _LONGER_SCALE_LEVEL
        ):
            return "the tail of the ACF departs from the %s model" % fit.model
        # In a few profiles the noise outweighs any error of shape, and inversion amplifies it.
        if observed.independent_rows < FEW_ROWS and observed.n_samples > 10 * fit.length:
            return None
        if fit.model != "gaussian" and cells < _FEWEST_CELLS:
            return "the scan is too small to confirm the %s model" % fit.model
        if fit.model == "power" and fit.exponent < _LOWEST_USEFUL_EXPONENT:
            return "a fit with a free exponent would be no more precise"
        return None


def best_candidate(fitter, rough):
    # type: (WeightedFitter, WeightedFit) -> Candidate
    """The fixed-exponent model that holds, or else the power model."""
    free = fitter.fit_from("power", rough)
    nearest = "gaussian" if free.exponent > 1.5 else "exponential"
    candidate = Candidate(fitter.fit_from(nearest, free))
    return candidate if candidate.holds else Candidate(free)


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


def _model_free(observed, noise, threshold):
    # type: (Observed, float, float) -> tuple[Estimate | None, bool]
    """The inversion, if it has a solution, and whether the white noise could be left out of it."""
    for variance in (noise, 0.0) if noise > _LEAST_NOISE else (0.0,):
        try:
            inverted = invert(observed.without_noise(variance), threshold)
        except AcfError:
            continue
        if not variance or _is_resolved(inverted):
            return inverted, bool(variance) or noise <= _LEAST_NOISE
    return None, False


class Selection(object):
    """The estimate that the options ask for.

    pilot       The best model fit, whatever the method: intervals and warnings lean on it.
    model_free  The inversion without the `noise` (a variance), or None if it has no solution.
    noise_free  Whether the estimate leaves the white noise out.
    poor_fit    Whether the estimate rests on a model that does not describe the data.
    note        What "auto" chose, and why.
    """

    def __init__(self, observed, noise, options):
        # type: (Observed, float, Options) -> None
        fitter, threshold = WeightedFitter(observed), options.threshold
        rough = fitter.rough_fit()
        best = chosen = best_candidate(fitter, rough)
        if options.model in EXPONENTS and options.model != best.fit.model:
            chosen = Candidate(fitter.fit_from(options.model, rough))
        self.pilot, self.chosen, self.note = best.fit, chosen.fit, ""
        self.model_free, separated = _model_free(observed, noise, threshold)

        if options.method == "auto":
            self.estimate = self._automatic(observed, chosen, options)
        elif options.method == "inversion":
            self.estimate = invert(observed, threshold)
        elif options.method == "weighted":
            self.estimate = chosen.fit.estimate(threshold)
        else:
            self.estimate = fit_model(observed, options.method, chosen.fit.model, threshold)
        self.noise_free = self.estimate.method == "weighted" or (
            options.method == "auto" and separated
        )
        self.poor_fit = self.estimate.model is not None and (
            chosen.poor or departure(self.estimate, observed, self.model_free) > _FAR_OFF
        )

    def _automatic(self, observed, candidate, options):
        # type: (Observed, Candidate, Options) -> Estimate
        fit, inverted = candidate.fit, self.model_free
        fitted = fit.estimate(options.threshold)
        fitted.corrected[0] -= fit.noise
        if inverted is None:
            self.note = "Weighted fit, because the inversion has no solution."
            return fitted
        cells = observed.independent_rows * observed.n_samples / max(inverted.length, fit.length)
        objection = candidate.objection(cells)
        # The ACF of a short profile is itself this far from the truth. Rows that are all alike
        # get no such leeway: they show a background more often than chance.
        scatter = np.sqrt(2 * fit.length / observed.n_samples / observed.n_rows)
        limit = np.clip(scatter, _CLOSE, _FAR_OFF)
        if objection is None and departure(fitted, observed, inverted) > limit:
            objection = "the %s model strays from the measured ACF" % fit.model
        if objection is None:
            self.note = "Weighted fit, because the %s model holds." % fit.model
            return fitted
        if options.model != "auto":
            objection = objection.replace("no model describes", "the model does not describe")
        self.note = "Inversion, because %s." % objection
        return inverted
