"""Lines that cross levelled ones: the columns of an image whose rows were levelled before.

Levelling the rows lowers the ACF along the columns too. The two-dimensional ACF shows by how much.
"""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..fitting.weighted import rough_fit
from ..plane.products import image_acf, middle
from ..plane.restoration import MOST_LOSS, restore

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..measure.stage import Observed
    from ..prepare.earlier_levelling import Levelled

# Beyond this share of the variance, the errors in the `columns` benchmark are as large as the bias
# that is removed.
MOST_TRUSTED_LOSS = 0.4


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
