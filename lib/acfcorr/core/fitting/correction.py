"""The second stage: correct a measured ACF by the method that the options ask for."""

import numpy as np

from ..errors import AcfError
from ..numerics.decay import decay_lag
from .gaps import GapCorrection
from .selection import Selection

MYPY = False
if MYPY:
    from ..options import Options
    from ..scan import LevelledScan
    from ..sums.measured_acf import Observed


class Correction(object):
    """A corrected ACF, with what is needed to judge it.

    observed    The ACF as rows without gaps would have given it; `gaps` made it so.
    raw_length  T of the uncorrected ACF.
    estimate    The result. Selection explains `pilot`, `note` and the two flags.
    shown       The estimate if it has a model, else the best model, for judging the choice.
    """

    def __init__(self, observed, scans, options):
        # type: (Observed, list[LevelledScan], Options) -> None
        self.gaps = GapCorrection(observed, scans)
        self.observed, self.threshold = self.gaps.observed, options.threshold
        raw_length = decay_lag(observed.raw, options.threshold)
        if raw_length is None:
            raise AcfError(
                "the ACF ends before it falls to %.3g of G(0), so it has no correlation length"
                % options.threshold
            )
        self.raw_length = raw_length
        selection = Selection(self.observed, options)
        self.estimate, self.pilot, self.note = selection.estimate, selection.pilot, selection.note
        self.poor_fit, self.inversion_failed = selection.poor_fit, selection.inversion_failed
        if not np.isfinite(self.estimate.logs()).all():
            raise AcfError("the %s method found no solution for this ACF" % self.estimate.method)
        self.shown = self.estimate if self.estimate.model else selection.chosen.estimate(0.5)
