"""What gaps, and earlier levelling across the lines, have taken from an ACF.

Levelling the rows lowers the ACF along the columns too. The two-dimensional ACF shows by how much.
"""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..expectation import gap_pattern, gappy_bias
from ..fitting import rough_fit
from ..layout import GRID_POINTS
from ..models import LOG_LENGTH, LOG_VARIANCE
from ..plane import MOST_LOSS, image_acf, middle, restore

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..acf import Observed
    from ..hints import Array
    from ..prepare.earlier import Levelled

# Enough steps to keep the bias of the masks in the `conditions` benchmark under 1 %.
_STEPS_IN_T = 4

# Beyond this share of the variance, the errors in the `columns` benchmark are as large as the bias
# that is removed.
MOST_TRUSTED_LOSS = 0.4


def pooled(excesses, observed):
    # type: (Array, Observed) -> Array
    """What the pooled ACF has lost, given each scan's loss in `excesses` [scan, lag]."""
    pairs = [scan.pairs[: len(observed.acf)] for scan in observed.scans]
    return np.asarray(np.average(excesses, axis=0, weights=pairs)) if pairs else 0 * observed.acf


def lost_to_gaps(observed):
    # type: (Observed) -> tuple[Array, Array]
    """How much more each scan's ACF lost to levelling than that of complete rows would have.

    Returns this excess [scan, lag], and the gradient of its logarithm with respect to the ACF.

    The excess depends on the true ACF, so it is iterated with a model fit. It is a small part of
    the bias, so the model need only be roughly right.
    """
    scans, n_lags = observed.scans, len(observed.acf)
    excesses, total = np.zeros((len(scans), n_lags)), np.zeros(n_lags)
    if not any(scan.rows.has_gaps for scan in scans):
        return excesses, np.zeros(0)
    fit, patterns = rough_fit(observed), {}
    for i, scan in enumerate(scans):
        n = scan.n_samples
        step = max(min(fit.length / _STEPS_IN_T, n / 64), min(n // GRID_POINTS, fit.length), 1)
        if scan.rows.has_gaps:
            patterns[i] = gap_pattern(scan.rows, n // int(step))
    for _ in range(10):
        for i, pattern in patterns.items():
            grid = np.arange(pattern.shape[1]) * scans[i].n_samples / pattern.shape[1]
            gappy, complete = (
                gappy_bias(p, observed.n_terms, fit.acf(grid)) for p in (pattern, pattern[:1] ** 0)
            )
            excesses[i] = np.interp(np.arange(n_lags), grid, gappy - complete)
        previous, total = total, pooled(excesses, observed)
        if abs(total[0] - previous[0]) < 0.005:
            break
        fit = rough_fit(observed.with_acf(observed.acf + total))
    # The excess is close to proportional to sigma^2 T.
    return excesses, fit.gradient()[[LOG_VARIANCE, LOG_LENGTH]].sum(axis=0)


def lost_across(observed, levellings):
    # type: (Observed, Sequence[Levelled | None]) -> tuple[Array, bool]
    """What each scan's ACF lost to the `levellings` of the lines that cross the analysed ones.

    Returns the loss [scan, lag], and whether it is small enough to be corrected reliably.
    """
    n_lags, trusted = len(observed.acf), True
    excesses = np.zeros((len(observed.scans), n_lags))
    exponent = rough_fit(observed).exponent if any(levellings) else 0.0
    for excess, scan, across in zip(excesses, observed.scans, levellings):
        if not across:
            continue
        try:
            acf = image_acf(scan.rows, scan.degree, np.sqrt(scan.variance))[0]
        except AcfError:
            trusted = False
            continue
        found = restore(acf, np.ones(2), (scan.rows, scan.degree), across, exponent, MOST_LOSS)
        lost = np.interp(np.arange(n_lags), found.lags[1], found.lost_across) * found.settled
        excess[:] = lost * scan.variance / observed.scale
        trusted &= found.settled and lost[0] <= MOST_TRUSTED_LOSS * (acf[middle(acf)] + lost[0])
    return excesses, bool(trusted)
