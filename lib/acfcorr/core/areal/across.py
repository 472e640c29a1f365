"""Lines that cross levelled ones: the columns of an image whose rows were levelled before.

Levelling the rows lowers the ACF along the columns too. The two-dimensional ACF tells by how much.
"""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..fitting.weighted import WeightedFitter
from ..numerics.decay import rough_length
from ..options import MAX_DEGREE
from ..result import RoughnessWarning
from ..sums.blocks import Rows
from ..sums.earlier_levelling import _FALSE_ALARMS, _stored_degree
from .products import ImageAcf, middle
from .restoration import Restoration

MYPY = False
if MYPY:
    from ..hints import Array
    from ..result import Warnings
    from ..scan import LevelledScan
    from ..sums.measured_acf import Observed
    from .restoration import Levelling

# Beyond this share of the variance, the errors in the `columns` benchmark are as large as the bias
# that is removed.
_MOST_TRUSTED = 0.4
# The loss, in units of the variance that is left, at which a runaway is stopped.
MOST_LOSS = 3.0
# The restored part is less certain than the rest. Set by the coverage in `columns`.
_ERROR_POWER = 2.5


def levelling_across(scan):
    # type: (LevelledScan) -> Levelling | None
    """The lines at right angles to the analysed ones and their degree, if they were levelled."""
    heights, masks = scan.rows.heights.T, [mask.T for mask in scan.rows.masks]
    independent = scan.n_samples / (2 * rough_length(scan.sums.acf()))
    # That levelling may have known all of the mask, part of it (outliers come last), or none.
    views = [([], True)]  # type: list[tuple[list[Array], bool]]
    if masks or scan.rows.heights.size > scan.pairs[0]:
        views += [(masks[:count], False) for count in range(len(masks) + 1)]
    found, highest = None, -1
    recorded = min(scan.history.across, MAX_DEGREE)
    rows = None
    for known, complete in views:
        try:
            rows = Rows(heights, known, 0, complete)
        except AcfError:
            continue
        degree = _stored_degree(rows, independent, highest, _FALSE_ALARMS)
        if degree > highest:
            found, highest = (rows, degree), degree
    # The file's log also knows of levelling that leaves no trace, such as by the median.
    return (rows, recorded) if recorded > highest and rows else found


def _excess(scan, across, exponent, n_lags):
    # type: (LevelledScan, Levelling, float, int) -> tuple[Array, bool]
    """What one scan's ACF lost, in squared heights, and whether that can be trusted."""
    variance = scan.products[0] / scan.pairs[0]
    try:
        acf = ImageAcf(scan.rows, scan.degree, np.sqrt(variance)).acf
    except AcfError:
        return np.zeros(n_lags), False
    along = scan.rows, scan.degree
    restoration = Restoration(acf, np.ones(2), along, across, exponent, MOST_LOSS)
    if not restoration.settled:
        return np.zeros(n_lags), False
    lost = restoration.lost_across(n_lags)
    return variance * lost, lost[0] <= _MOST_TRUSTED * (acf[middle(acf)] + lost[0])


class AcrossCorrection(object):
    """The ACF that the scans would have given along columns, had their rows never been levelled.

    degree    The highest degree of that levelling, or None if there was none. Then nothing changes.
    observed  With the excess added to `acf`, and `errors` widened by `error_gain`.
    excesses  The excess of each scan, and `total` that of all, in the units of `observed.acf`.
    trusted   Whether the excess could be found, and is small enough to rely on.
    """

    def __init__(self, observed, scans, direction):
        # type: (Observed, list[LevelledScan], str) -> None
        n_lags = len(observed.acf)
        self.observed, self.excesses = observed, [np.zeros(n_lags) for _ in scans]
        self.total, self.error_gain, self.trusted = np.zeros(n_lags), 1.0, True
        found = [levelling_across(scan) for scan in scans if direction == "columns"]
        degrees = [across[1] for across in found if across]
        self.degree = max(degrees) if degrees else None
        if self.degree is None:
            return
        exponent = WeightedFitter(observed).rough_fit().exponent
        for i, (scan, across) in enumerate(zip(scans, found)):
            if across:
                excess, trusted = _excess(scan, across, exponent, n_lags)
                self.excesses[i], self.trusted = excess / observed.scale, self.trusted and trusted
        pairs = np.array([scan.pairs[:n_lags] for scan in scans])
        self.total = np.average(self.excesses, axis=0, weights=pairs)
        self.error_gain = float(1 + self.total[0]) ** _ERROR_POWER
        self.observed = observed.with_acf(observed.acf + self.total)
        self.observed.errors = self.error_gain * observed.errors

    def warnings(self):
        # type: () -> Warnings
        """That the rows were levelled, and what became of it."""
        if self.degree is None:
            return []
        text = "The rows were already levelled to degree %d, which also lowers the ACF along the "
        if self.trusted:
            text += "columns. That loss is corrected too; report both degrees."
        else:
            text += (
                "columns, and here that loss cannot be corrected reliably: the rows are too short "
                "for this roughness. Measure along the rows, or use the unlevelled data."
            )
        return [RoughnessWarning("prelevelled", text % self.degree)]
