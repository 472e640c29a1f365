"""Where a sampled ACF falls to a given level."""

from __future__ import division

import numpy as np

from ..options import ONE_OVER_E

MYPY = False
if MYPY:
    from ..hints import Array


def decay_length(lags, acf, level):
    # type: (Array, Array, float) -> float | None
    """The first lag at which a curve falls to a level, interpolated; None if it never does."""
    below = np.flatnonzero(acf <= level)
    if not len(below):
        return None
    k = int(below[0])
    return float(np.interp(level, acf[[k, k - 1]], lags[[k, k - 1]])) if k else 0.0


def decay_lag(acf, fraction):
    # type: (Array, float) -> float | None
    """The first lag, in steps, at which an ACF falls to a `fraction` of acf[0], or None."""
    return decay_length(np.arange(len(acf)), acf, fraction * acf[0]) or None


def zero_crossing(acf):
    # type: (Array) -> float
    """The first zero of the ACF, or its last lag if it has none."""
    return decay_lag(acf, 0.0) or len(acf) - 1.0


def rough_length(acf):
    # type: (Array) -> float
    """A first guess at T that white noise, which sits at lag 0 alone, does not spoil."""
    if acf[1] <= 0.05 * acf[0]:
        return 1.0
    return 1.0 + (decay_lag(acf[1:], ONE_OVER_E) or len(acf))
