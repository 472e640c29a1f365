"""The second stage: correct a measured ACF by the method that the options ask for."""

import numpy as np

from ..areal.across import AcrossCorrection
from ..errors import AcfError
from ..numerics.decay import decay_lag
from ..sums.noise import white_noise
from .gaps import GapCorrection
from .selection import Selection

MYPY = False
if MYPY:
    from ..options import Options
    from ..scan import LevelledScan
    from ..sums.measured_acf import Observed


class Correction(object):
    """A corrected ACF, with what is needed to judge it.

    observed    The ACF with what `gaps` and levelling `across` the lines took from it put back.
    raw_length  T of the uncorrected ACF, whose sigma is `raw_sigma`.
    noise       The variance of the white noise, over the raw G(0).
    estimate    The result. Selection explains `pilot`, `note`, `poor_fit` and `noise_free`.
    basis       The estimate whose sampling error the intervals describe.
    shown       The estimate if it has a model, else the best model, for judging the choice.
    """

    def __init__(self, observed, scans, options):
        # type: (Observed, list[LevelledScan], Options) -> None
        self.across = AcrossCorrection(observed, scans, options.direction)
        self.gaps = GapCorrection(self.across.observed, scans)
        self.observed, self.threshold = self.gaps.observed, options.threshold
        raw_length = decay_lag(observed.raw, options.threshold)
        if raw_length is None:
            raise AcfError(
                "the ACF ends before it falls to %.3g of G(0), so it has no correlation length"
                % options.threshold
            )
        self.raw_sigma, self.raw_length = float(np.sqrt(observed.scale)), raw_length
        self.noise = white_noise(observed.raw, observed.n_rows * observed.n_samples)
        selection = Selection(self.observed, self.noise, options)
        self.estimate, self.pilot, self.note = selection.estimate, selection.pilot, selection.note
        self.poor_fit, self.noise_free = selection.poor_fit, selection.noise_free
        # "auto" promises no model, so its intervals are those of the inversion where there is one.
        self.automatic = automatic = options.method == "auto"
        self.basis = (selection.model_free if automatic else None) or self.estimate
        self.inversion_failed = automatic and selection.model_free is None
        if not np.isfinite(self.estimate.logs()).all():
            raise AcfError("the %s method found no solution for this ACF" % self.estimate.method)
        self.shown = self.estimate if self.estimate.model else selection.chosen.estimate(0.5)

    def values(self, dx):
        # type: (float) -> tuple[float, float]
        """sigma and T in the caller's units."""
        sigma, length = np.exp(self.estimate.logs())
        return float(self.raw_sigma * sigma), float(dx * length)
