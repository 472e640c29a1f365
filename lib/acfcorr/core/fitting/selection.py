"""Choose the model, how far to trust its detail, and for "auto" the method."""

from __future__ import division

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
_COARSE_RIDGE = 0.1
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
            self.fit = fit.refitted(_COARSE_RIDGE)

    @property
    def poor(self):
        # type: () -> bool
        """Whether even the overall shape is wrong."""
        return self._coarse_shape < _POOR_FIT_LEVEL

    def objection(self, cells):
        # type: (float) -> str | None
        """Why "auto" should not use this fit, if there is a reason."""
        fit = self.fit
        if fit.length < _SHORTEST_RESOLVED or fit.variance < 0.02:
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


class Selection(object):
    """The estimate that the options ask for.

    pilot     The best model fit, whatever the method: intervals and warnings lean on it.
    poor_fit  Whether the estimate rests on a model that does not describe the data.
    note      What "auto" chose, and why.
    """

    def __init__(self, observed, options):
        # type: (Observed, Options) -> None
        fitter = WeightedFitter(observed)
        rough = fitter.rough_fit()
        best = chosen = best_candidate(fitter, rough)
        if options.model in EXPONENTS and options.model != best.fit.model:
            chosen = Candidate(fitter.fit_from(options.model, rough))
        self.pilot, self.chosen, self.note = best.fit, chosen.fit, ""
        self.inversion_failed = False

        if options.method == "auto":
            self.estimate = self._automatic(observed, chosen, options)
        elif options.method == "inversion":
            self.estimate = invert(observed, options.threshold)
        elif options.method == "weighted":
            self.estimate = chosen.fit.estimate(options.threshold)
        else:
            self.estimate = fit_model(observed, options.method, chosen.fit.model, options.threshold)
        self.poor_fit = self.estimate.model is not None and chosen.poor

    def _automatic(self, observed, candidate, options):
        # type: (Observed, Candidate, Options) -> Estimate
        try:
            inverted = invert(observed, options.threshold)
        except AcfError:
            self.note = "Weighted fit, because the inversion has no solution."
            self.inversion_failed = True
            return candidate.fit.estimate(options.threshold)
        length = max(inverted.length, candidate.fit.length)
        cells = observed.independent_rows * observed.n_samples / length
        objection = candidate.objection(cells)
        if objection is None:
            self.note = "Weighted fit, because the %s model holds." % candidate.fit.model
            return candidate.fit.estimate(options.threshold)
        if options.model != "auto":
            objection = objection.replace("no model describes", "the model does not describe")
        self.note = "Inversion, because %s." % objection
        return inverted
