"""What a levelling before the measurement took from a band. Cut-offs are in pixels."""

from __future__ import division

import numpy as np

from ..correct.across import MOST_TRUSTED_LOSS
from ..errors import AcfError
from ..inversion import highest_alpha, invert
from ..measure.stage import observe_scans
from ..numerics.fourier import lagged_sums
from ..options import ONE_OVER_E
from ..prepare.earlier_levelling import leading_coefficients
from ..scan import Scan
from .filtering import filtered

MYPY = False
if MYPY:
    from ..hints import Array
    from ..measure.stage import Observed
    from ..rows import Rows

# This many polynomial terms after the levelled ones show how the lost terms vary from line to line.
_NEXT_TERMS = 3
# A loss of sigma below this share is no reason for a warning.
_HARMLESS = 0.02


def lost_across(heights, observed, degree):
    # type: (Array, Observed, int) -> tuple[Array, bool]
    """What the ACF of filtered lines lost when the lines across them were levelled to a degree.

    `observed` is the ACF of the filtered `heights`, and the loss is in its unit. The second result
    says whether the loss is small enough to rely on.

    Filtering along the lines leaves the crossing lines levelled. So the usual inversion of their
    ACF shows how much variance is missing.
    """
    n_lags = len(observed.acf)
    try:
        crossing = observe_scans([Scan(heights, None, "columns")], degree, None)
        restored = invert(crossing, ONE_OVER_E)
    except AcfError:
        return np.zeros(n_lags), False
    lost = max(restored.variance * crossing.scale / observed.scale - 1, 0.0)
    rows = crossing.scans[0].rows
    terms = leading_coefficients(rows, rows.usable, degree + 1 + _NEXT_TERMS)[:, degree + 1 :]
    sums = lagged_sums(terms.T).sum(axis=0) / np.arange(len(terms), 0, -1)
    shape = np.interp(np.arange(n_lags), np.arange(len(sums)), sums / sums[0])
    is_long = restored.length / crossing.n_samples <= highest_alpha(degree + 1)
    return lost * shape, is_long and lost <= MOST_TRUSTED_LOSS * (1 + lost)


def reaches_into_band(rows, degree, longest, shortest):
    # type: (Rows, int, float, float | None) -> bool
    """Whether the `rows` lost waves of a band when they were levelled to a degree.

    Each polynomial term takes more of a band than the one before. So the loss is at most about
    that which the next degree adds.
    """
    sigmas = []
    for trial in (degree, degree + 1):
        heights, unit, _ = filtered(rows, trial, longest, shortest)
        sigmas.append(unit * np.sqrt(np.nanmean(np.square(heights))))
    return bool(sigmas[1] < (1 - _HARMLESS) * sigmas[0])
