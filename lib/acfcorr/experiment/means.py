"""The mean of one quantity in a sample, and how well its places or its specimens give that mean."""

from __future__ import division

import math
from collections import OrderedDict

import numpy as np
from scipy.special import stdtrit

from ..core.checks.places import LARGEST_ERROR, PLACES, Place, odd_scans
from ..core.numerics.record import REQUIRED, Record

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Interval
    from ..core.numerics.precision import Precision

    # Another reasonable choice: its name, and a number that tells choices of one name apart.
    Choice = tuple[str, int]

WITHOUT_ODD_SCAN, OTHER_OUTLIERS = ("odd_scan", 0), ("outliers", 0)
# A variance that is assumed, or that comes from sampling, counts as if so many places had shown it.
ASSUMED_FREEDOM = 10.0


class ScanValue(Record):
    """One scan's `value` of a positive quantity, with its `raw` value and its `precision`.

    label     The name of the scan.
    specimen  The name of the piece that it shows, or "".
    is_sound  Whether no warning says that the value is biased.
    factors   For each other reasonable Choice, the factor by which it changes the value.
    """

    label, specimen, is_sound = "", "", True
    value = REQUIRED  # type: float
    raw = None  # type: float | None
    precision = REQUIRED  # type: Precision
    factors = {}  # type: dict[Choice, float]


class Estimate(Record):
    """A `mean` on the logarithmic scale, or a difference of two, with its 95 % interval.

    observed   Its variance by the scatter between the replicates, with so much `freedom`.
    variance   The same, but no less than the sampling of the scans gives. A few replicates can
               agree by chance, but never really better than that.
    allowance  How much higher it is if the lines have missed a tail of the ACF.
    """

    mean = variance = observed = freedom = REQUIRED  # type: float
    allowance = 0.0

    def errors(self):
        # type: () -> list[tuple[float, float]]
        """Return two standard errors, each with its freedom. The one that allows more holds."""
        floor_freedom = max(self.freedom, ASSUMED_FREEDOM)
        return [(self.observed**0.5, self.freedom), (self.variance**0.5, floor_freedom)]

    def margin(self):
        # type: () -> float
        """Return half the width of the interval, without the allowance."""
        return max(float(stdtrit(freedom, 0.975)) * error for error, freedom in self.errors())


class LogMean(Estimate):
    """The mean logarithm of a sample. Its replicates are its specimens, or else its places.

    specimens  For each specimen: its mean, and the variance and the allowance of that.
    count      The number of replicates.
    """

    specimens = REQUIRED  # type: dict[str, tuple[float, float, float]]
    count = 1

    def has_specimens(self):
        # type: () -> bool
        """Return whether the replicates are specimens."""
        return len(self.specimens) > 1

    def geometric(self):
        # type: () -> tuple[float, Interval]
        """Return the geometric mean and its interval."""
        low, high = self.mean - self.margin(), self.mean + self.margin()
        return math.exp(self.mean), (math.exp(low), math.exp(high))


def by_specimen(scans):
    # type: (Sequence[ScanValue]) -> dict[str, list[ScanValue]]
    """Return the scans of each specimen."""
    found = OrderedDict()  # type: dict[str, list[ScanValue]]
    for scan in scans:
        found.setdefault(scan.specimen, []).append(scan)
    return found


def _sampling_variance(scans):
    # type: (Sequence[ScanValue]) -> float
    """The variance that sampling alone gives to the logarithm of a typical one of the scans."""
    return float(np.median([min(scan.precision.error, LARGEST_ERROR) for scan in scans])) ** 2


def _logs(scans, choice):
    # type: (Sequence[ScanValue], Choice | None) -> list[float]
    return [math.log(s.value * (s.factors.get(choice, 1.0) if choice else 1.0)) for s in scans]


def _log_mean(scans, choice, scatter):
    # type: (Sequence[ScanValue], Choice | None, float) -> LogMean
    """The LogMean under a `choice`. Under three places borrow the usual `scatter` of places."""
    sampling, specimens = _sampling_variance(scans), OrderedDict()
    for name, own in by_specimen(scans).items():
        allowance = float(np.mean([scan.precision.allowance for scan in own]))
        specimens[name] = float(np.mean(_logs(own, choice))), sampling / len(own), allowance
    means, floors, allowances = np.transpose(list(specimens.values()))
    replicates = means if len(means) > 1 else np.array(_logs(scans, choice))
    count = len(replicates)
    if count == 1:
        observed, freedom = sampling + scatter**2, ASSUMED_FREEDOM
    elif count == 2 and len(means) == 1:
        # Two places show their scatter very poorly, so the usual one counts as much as theirs.
        # Specimens have no usual scatter.
        observed, freedom = (float(replicates.var(ddof=1)) + scatter**2) / 2 / count, 2.0
    else:
        observed, freedom = float(replicates.var(ddof=1)) / count, count - 1.0
    return LogMean(
        mean=float(means.mean()),
        observed=observed,
        variance=max(observed, float(floors.mean()) / len(floors)),
        freedom=freedom,
        allowance=float(allowances.mean()),
        specimens=specimens,
        count=count,
    )


def _odd_scan(scans, kind):
    # type: (Sequence[ScanValue], str) -> list[ScanValue]
    """The scan that belongs least, if one does not. Of two scans, neither is the odd one."""
    places = [
        Place(label="%d" % index, values={kind: scan.value}, precision={kind: scan.precision})
        for index, scan in enumerate(scans)
    ]
    odd = odd_scans(places, kind) if len(scans) > 2 else []
    return [scans[int(label)] for _, label, _ in odd[:1]]


def usual_scatter(samples, kind):
    # type: (Sequence[Sequence[ScanValue]], str) -> float
    """The scatter between places to assume for a sample that has only one or two scans.

    It is the median over the specimens that have several, but no less than is usual for the `kind`
    of quantity, "sigma" or "T".
    """
    specimens = [own for scans in samples for own in by_specimen(scans).values()]
    found = [float(np.std(_logs(own, None), ddof=1)) for own in specimens if len(own) > 1]
    return max(float(np.median(found or [0.0])), PLACES[kind])


class Summary(object):
    """What the `scans` of a sample say about one quantity, whose `kind` is "sigma" or "T".

    `scatter` is assumed between places if there are only one or two scans.

    own        The LogMean of the values as they were measured.
    others     The LogMean under each other Choice that changes a value.
    odd_scans  The labels of the scans that do not belong: at most one of each specimen.
    is_sound   Whether most of the scans are.
    """

    def __init__(self, scans, kind, scatter):
        # type: (Sequence[ScanValue], str, float) -> None
        self.scans, self.own = scans, _log_mean(scans, None, scatter)
        self.sampling_variance = _sampling_variance(scans)
        self.is_sound = 2 * sum(scan.is_sound for scan in scans) > len(scans)
        choices = {choice for scan in scans for choice in scan.factors}
        self.others = {choice: _log_mean(scans, choice, scatter) for choice in choices}
        odd = [scan for own in by_specimen(scans).values() for scan in _odd_scan(own, kind)]
        self.odd_scans = [scan.label for scan in odd]
        if odd:
            rest = [scan for scan in scans if scan not in odd]
            self.others[WITHOUT_ODD_SCAN] = _log_mean(rest, None, scatter)

    def under(self, choice):
        # type: (Choice | None) -> LogMean
        """Return the LogMean under another choice, whether or not that changes it."""
        return self.others.get(choice, self.own) if choice else self.own
