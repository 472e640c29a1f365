"""The first stage: level the scans, and sum their rows into one ACF."""

from ..scan import numbered
from .earlier_levelling import levelled_degree
from .measured_acf import observe, with_enough_lags

MYPY = False
if MYPY:
    from ..scan import Scan


class Measured(object):
    """The ACF of some scans.

    degree    The one asked for, or the higher one to which a scan was levelled before.
    scans     The sums of each scan.
    observed  Their pooled ACF.
    errors    Each scan's samples of the error that it adds to that.
    """

    def __init__(self, sources, degree, cutoff):
        # type: (list[Scan], int, float | None) -> None
        scans = numbered(sources, lambda scan: scan.levelled(degree, cutoff))
        self.degree = max(levelled_degree(scan, len(scans)) for scan in scans)
        scans = numbered(sources, lambda scan: scan.levelled(self.degree, cutoff))
        self.scans = with_enough_lags(scans, cutoff)
        self.observed, self.errors = observe(self.scans, cutoff)
