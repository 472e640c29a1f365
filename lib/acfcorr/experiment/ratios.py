"""The ratio of two samples' values, and the finding that survives the doubts."""

from __future__ import division

import math

import numpy as np
from scipy.special import stdtrit

from ..core.checks.places import LARGEST_ERROR, PLACES, Place, odd_scans
from ..core.numerics.record import REQUIRED, Frozen, Record

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Interval
    from ..core.numerics.precision import Precision

    # Another reasonable choice: its name, and a number that tells choices of one name apart.
    Choice = tuple[str, int]

HIGHER, LOWER, NO_DIFFERENCE = "higher", "lower", "no_difference"
DEPENDS, NOT_COMPARABLE = "depends", "not_comparable"
DECIDED = HIGHER, LOWER, NO_DIFFERENCE

WITHOUT_ODD_SCAN, OTHER_OUTLIERS = ("odd_scan", 0), ("outliers", 0)
# A variance that is assumed, or that comes from sampling, counts as if so many places had shown it.
ASSUMED_FREEDOM = 10.0


class Ratio(Frozen):
    """How a sample compares with another in one quantity.

    Attributes
    ----------
    value : float or None
        The ratio of the geometric means of their scans. If they are not comparable, it is None,
        but `measure_files` and `batch` still give it for one signal in one unit.
    interval : (float, float) or None
        Its 95 % interval.
    finding : str or None
        "higher", "lower", "no_difference", "depends" or "not_comparable". It is None for the ratio
        of the reference to itself.
    trusted : bool
        Whether the finding is one of the first three.
    depends_on : tuple of str
        The choices that overturn the finding: "degree", "outliers", "odd_scan", "ripple",
        "retrace", or the code of a warning.
    cause : str
        Why the samples are not comparable.
    """

    value = 1.0  # type: float | None
    interval = None  # type: Interval | None
    finding = None  # type: str | None
    depends_on = ()  # type: tuple[str, ...]
    trusted, cause = False, ""


OWN_RATIO = Ratio(value=1.0, interval=(1.0, 1.0), trusted=True)


def not_comparable(cause):
    # type: (str) -> Ratio
    """Return the Ratio of two samples that no choice lets us compare."""
    return Ratio(value=None, finding=NOT_COMPARABLE, cause=cause)


class ScanValue(Record):
    """One scan's `value` of a positive quantity, with its `raw` value and its `precision`.

    label     The name of the scan.
    is_sound  Whether no warning says that the value is biased.
    factors   For each other reasonable Choice, the factor by which it changes the value.
    """

    label, is_sound = "", True
    value = REQUIRED  # type: float
    raw = None  # type: float | None
    precision = REQUIRED  # type: Precision
    factors = {}  # type: dict[Choice, float]


class LogMean(Record):
    """The `mean` of the logarithms of some scans' values, with its `variance` and its `freedom`.

    observed   The variance that the scatter between the scans gives. `variance` is no less than
               this, nor than what sampling gives.
    allowance  The mean of the scans' allowances for an unseen tail of the ACF.
    """

    mean = variance = observed = freedom = allowance = REQUIRED  # type: float


def _sampling_variance(scans):
    # type: (Sequence[ScanValue]) -> float
    """The variance that sampling alone gives to the logarithm of a typical one of the scans."""
    return float(np.median([min(scan.precision.error, LARGEST_ERROR) for scan in scans])) ** 2


def _log_mean(scans, choice, scatter):
    # type: (Sequence[ScanValue], Choice | None, float) -> LogMean
    """The LogMean under a `choice`. Under three scans borrow the usual `scatter` of places."""
    logs = np.log([s.value * (s.factors.get(choice, 1.0) if choice else 1.0) for s in scans])
    sampling, count = _sampling_variance(scans), len(scans)
    if count == 1:
        observed, freedom = sampling + scatter**2, ASSUMED_FREEDOM
    elif count == 2:
        # Two places show their scatter very poorly, so the usual one counts as much as theirs.
        observed, freedom = (float(logs.var(ddof=1)) + scatter**2) / 2 / count, 2.0
    else:
        observed, freedom = float(logs.var(ddof=1)) / count, count - 1.0
    return LogMean(
        mean=float(logs.mean()),
        observed=observed,
        # A few scans can agree by chance, but never really better than sampling allows.
        variance=max(observed, sampling / count),
        freedom=freedom,
        allowance=float(np.mean([scan.precision.allowance for scan in scans])),
    )


def _odd_scan(scans, kind):
    # type: (Sequence[ScanValue], str) -> ScanValue | None
    """The scan that belongs least, if one does not. Of two scans, neither is the odd one."""
    places = [
        Place(label="%d" % index, values={kind: scan.value}, precision={kind: scan.precision})
        for index, scan in enumerate(scans)
    ]
    odd = odd_scans(places, kind) if len(scans) > 2 else []
    return scans[int(odd[0][1])] if odd else None


def usual_scatter(samples, kind):
    # type: (Sequence[Sequence[ScanValue]], str) -> float
    """The scatter between places to assume for a sample that has only one or two scans.

    It is the median over the `samples` that have several, but no less than is usual for the `kind`
    of quantity, "sigma" or "T".
    """
    found = [np.log([s.value for s in scans]).std(ddof=1) for scans in samples if len(scans) > 1]
    return max(float(np.median(found or [0.0])), PLACES[kind])


class Summary(object):
    """What the `scans` of a sample say about one quantity, whose `kind` is "sigma" or "T".

    `scatter` is assumed between places if there are only one or two scans.

    own       The LogMean of the values as they were measured.
    others    The LogMean under each other Choice that changes a value.
    odd_scan  The label of a scan that does not belong, or None.
    is_sound  Whether most of the scans are.
    """

    def __init__(self, scans, kind, scatter):
        # type: (Sequence[ScanValue], str, float) -> None
        self.scans, self.own = scans, _log_mean(scans, None, scatter)
        self.sampling_variance = _sampling_variance(scans)
        self.is_sound = 2 * sum(scan.is_sound for scan in scans) > len(scans)
        choices = {choice for scan in scans for choice in scan.factors}
        self.others = {choice: _log_mean(scans, choice, scatter) for choice in choices}
        odd = _odd_scan(scans, kind)
        self.odd_scan = odd.label if odd else None
        if odd:
            rest = [scan for scan in scans if scan is not odd]
            self.others[WITHOUT_ODD_SCAN] = _log_mean(rest, None, scatter)

    def under(self, choice):
        # type: (Choice) -> LogMean
        """Return the LogMean under another choice, whether or not that changes it."""
        return self.others.get(choice, self.own)

    def outlier_factor(self):
        # type: () -> float
        """Return the factor by which the other treatment of outliers changes a typical scan."""
        return float(np.median([scan.factors.get(OTHER_OUTLIERS, 1.0) for scan in self.scans]))


def _log_interval(sample, reference):
    # type: (LogMean, LogMean) -> Interval
    """Welch's 95 % interval for the ratio's logarithm, but no narrower than sampling allows."""
    both, middle = (sample, reference), sample.mean - reference.mean
    observed = sample.observed + reference.observed
    freedom = observed**2 / sum(each.observed**2 / each.freedom for each in both) if observed else 1
    variance, most_freedom = sample.variance + reference.variance, max(freedom, ASSUMED_FREEDOM)
    half = max(
        float(stdtrit(freedom, 0.975)) * observed**0.5,
        float(stdtrit(most_freedom, 0.975)) * variance**0.5,
    )
    # Both samples lose about the same long waves, so that loss mostly cancels in their ratio.
    excess = sample.allowance - reference.allowance
    return middle - half + min(excess, 0), middle + half + max(excess, 0)


def _finding(log_interval):
    # type: (Interval) -> str
    return HIGHER if log_interval[0] > 0 else LOWER if log_interval[1] < 0 else NO_DIFFERENCE


def ratio_of(sample, reference):
    # type: (Summary, Summary) -> Ratio
    """Compare two samples, as they were measured and under every other reasonable choice.

    Another choice overturns the finding if it gives another one, and its interval also rules out
    the ratio that was found. So a choice that only adds scatter, as dust does, overturns nothing.
    """
    found, (low, high) = (
        sample.own.mean - reference.own.mean,
        _log_interval(sample.own, reference.own),
    )
    finding, overturning = _finding((low, high)), set()
    for choice in set(sample.others) | set(reference.others):
        other = _log_interval(sample.under(choice), reference.under(choice))
        if _finding(other) != finding and not other[0] <= found <= other[1]:
            overturning.add(choice[0])
    return Ratio(
        value=math.exp(found),
        interval=(math.exp(low), math.exp(high)),
        finding=DEPENDS if overturning else finding,
        depends_on=tuple(sorted(overturning)),
        trusted=not overturning,
    )
