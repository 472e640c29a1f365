"""The first stage: level the scans, and sum their rows into one ACF."""

from __future__ import division

import numpy as np

from ..errors import AcfError
from ..scan import numbered
from .earlier_levelling import levelled_degree
from .measured_acf import observe, with_enough_lags

MYPY = False
if MYPY:
    from ..scan import Scan


class Measured(object):
    """The ACF of some scans.

    degree    The one asked for, or the higher one to which a scan was levelled before.
    scans     The sums of each of the `sources`.
    observed  Their pooled ACF.
    errors    Each scan's samples of the error that it adds to that.
    """

    def __init__(self, sources, degree, cutoff):
        # type: (list[Scan], int, float | None) -> None
        self.sources, self._cutoff = sources, cutoff
        scans = numbered(sources, lambda scan: scan.levelled(degree, cutoff))
        self.degree = max(levelled_degree(scan, len(scans)) for scan in scans)
        scans = numbered(sources, lambda scan: scan.levelled(self.degree, cutoff))
        self.scans = with_enough_lags(scans, cutoff)
        self.observed, self.errors = observe(self.scans, cutoff)

    def without_outliers(self, however_few):
        # type: (bool) -> tuple[Measured, float]
        """The same with the outliers masked, and their share of the valid points.

        Unless `however_few` is set, a scan is searched only if that could change the result.
        """
        sources = [
            (source.without_outliers(self.degree) or source)
            if however_few or scan.may_have_outliers()
            else source
            for source, scan in zip(self.sources, self.scans)
        ]
        count = sum(int(np.count_nonzero(s.outliers)) for s in sources if s.outliers is not None)
        if not count:
            return self, 0.0
        try:
            cleaned = Measured(sources, self.degree, self._cutoff)
        except AcfError:
            # Nothing is left to measure, so they were the surface.
            return self, 0.0
        return cleaned, count / float(sum(scan.pairs[0] for scan in self.scans))
