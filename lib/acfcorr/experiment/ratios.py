"""The ratio of two samples' values, and the finding that survives the doubts."""

from __future__ import division

import math

import numpy as np
from scipy.special import nctdtr, stdtr, stdtrit

from ..core.numerics.record import REQUIRED, Frozen
from .means import OTHER_OUTLIERS, Estimate

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Interval
    from .means import LogMean, Summary

HIGHER, LOWER, NO_DIFFERENCE = "higher", "lower", "no_difference"
DEPENDS, NOT_COMPARABLE = "depends", "not_comparable"
DECIDED = HIGHER, LOWER, NO_DIFFERENCE
LEVEL = 0.05
# An undecided comparison says how many replicates find this ratio, with this probability.
WORTH_FINDING, POWER = 1.2, 0.8
MOST_REPLICATES = 100


class Ratio(Frozen):
    """How a sample compares with another in one quantity.

    Attributes
    ----------
    value : float or None
        The ratio of their geometric means. If they are not comparable, it is None, but
        `measure_files` and `batch` still give it for one signal in one unit.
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
    cause, remedy : str
        Why the samples are not comparable, and what would make them so.
    p : float or None
        The level at which the interval reaches 1.
    p_adjusted : float or None
        The same after Holm's correction for all the comparisons with a reference.
    paired : bool
        Whether each specimen is compared with itself.
    other_outliers : Ratio or None
        The ratio with the outliers kept if they were excluded, and the other way round.
    """

    value = 1.0  # type: float | None
    interval = None  # type: Interval | None
    finding = None  # type: str | None
    depends_on = ()  # type: tuple[str, ...]
    trusted, cause, remedy, paired = False, "", "", False
    p = p_adjusted = None  # type: float | None
    other_outliers = None  # type: Ratio | None

    # These are internal: the two geometric means, and the number of replicates in each sample.
    means, counts = (1.0, 1.0), (1, 1)
    # Whether the replicates are specimens, and how many of them each sample needs to find
    # WORTH_FINDING. None are needed if there is a difference, or if the interval rules that out.
    has_specimens, needed = False, 0

    def has_two_answers(self):
        # type: () -> bool
        """Return whether either treatment of outliers gives a ratio that the other rules out."""
        other = self.other_outliers
        return other is not None and not (self._allows(other) and other._allows(self))

    def _allows(self, other):
        # type: (Ratio) -> bool
        low, high = self.interval or (0.0, np.inf)
        return low <= (other.value or 1.0) <= high


_ONE = Ratio(value=1.0, interval=(1.0, 1.0), trusted=True)
OWN_RATIO = _ONE.replace(other_outliers=_ONE)


def not_comparable(cause, remedy):
    # type: (str, str) -> Ratio
    """Return the Ratio of two samples that no choice lets us compare."""
    return Ratio(value=None, finding=NOT_COMPARABLE, cause=cause, remedy=remedy)


class Difference(Estimate):
    """The logarithm of a ratio. Its `allowance` is what the two samples' allowances differ by.

    Both samples lose about the same long waves, so that loss mostly cancels in their ratio.

    base     The logarithm of the reference's mean.
    counts   The number of replicates in the sample and in the reference.
    scatter  The variance that it would have with one replicate in each.
    """

    base = scatter = REQUIRED  # type: float
    counts = REQUIRED  # type: tuple[int, int]
    paired = has_specimens = False

    def interval(self):
        # type: () -> Interval
        """Return the 95 % interval."""
        low, high = self.mean - self.margin(), self.mean + self.margin()
        return low + min(self.allowance, 0), high + max(self.allowance, 0)

    def p_value(self):
        # type: () -> float
        """Return the level at which the interval reaches 0."""
        low, high = sorted((self.mean, self.mean + self.allowance))
        distance = max(low, -high, 0.0)
        errors = [(error, freedom) for error, freedom in self.errors() if error]
        return max(2 * float(stdtr(freedom, -distance / error)) for error, freedom in errors)

    def finding(self):
        # type: () -> str
        """Return HIGHER, LOWER or NO_DIFFERENCE."""
        low, high = self.interval()
        return HIGHER if low > 0 else LOWER if high < 0 else NO_DIFFERENCE


def _paired(sample, reference, names):
    # type: (LogMean, LogMean, Sequence[str]) -> Difference
    """Compare each of some specimens with itself."""
    own, other = (np.array([each.specimens[n] for n in names]).T for each in (sample, reference))
    changes, count = own[0] - other[0], len(names)
    observed = float(changes.var(ddof=1)) / count
    variance = max(observed, float(np.mean(own[1] + other[1])) / count)
    return Difference(
        mean=float(changes.mean()),
        base=float(other[0].mean()),
        observed=observed,
        variance=variance,
        freedom=count - 1.0,
        allowance=float(np.mean(own[2] - other[2])),
        counts=(count, count),
        scatter=variance * count,
        paired=True,
        has_specimens=True,
    )


def _unpaired(sample, reference):
    # type: (LogMean, LogMean) -> Difference
    """Compare two samples by Welch's method.

    A sample of one specimen cannot show how specimens differ. Beside a sample of several, it is
    taken to be as uncertain as one of those, unless its own places make it more so.
    """
    both, counts = [sample, reference], [sample.count, reference.count]
    parts = [(each.observed, each.variance, each.freedom) for each in both]
    observed = sample.observed + reference.observed
    freedom = observed**2 / sum(o**2 / f for o, _, f in parts) if observed else 1.0
    if sample.has_specimens() != reference.has_specimens():
        single = int(sample.has_specimens())
        several, counts[single] = both[1 - single], 1
        if several.count * several.observed > parts[single][0]:
            freedom = several.freedom
        borrowed = several.count * several.observed, several.count * several.variance
        parts[single] = max(parts[single][0], borrowed[0]), max(parts[single][1], borrowed[1]), 0
    return Difference(
        mean=sample.mean - reference.mean,
        base=reference.mean,
        observed=parts[0][0] + parts[1][0],
        variance=parts[0][1] + parts[1][1],
        freedom=freedom,
        allowance=sample.allowance - reference.allowance,
        counts=(counts[0], counts[1]),
        scatter=sum(count * part[1] for count, part in zip(counts, parts)),
        has_specimens=sample.has_specimens() or reference.has_specimens(),
    )


def difference_of(sample, reference):
    # type: (LogMean, LogMean) -> Difference
    """Compare two samples: in pairs, if most specimens of the smaller one stand in both."""
    shared = [name for name in sample.specimens if name and name in reference.specimens]
    fewest = min(len(sample.specimens), len(reference.specimens))
    if len(shared) > max(fewest / 2, 1):
        return _paired(sample, reference, shared)
    found = _unpaired(sample, reference)
    return found.replace(paired=bool(shared) and not found.has_specimens)


def _replicates_needed(found):
    # type: (Difference) -> int
    """Return how many replicates a sample needs, so that WORTH_FINDING is found with POWER."""
    if max(map(abs, found.interval())) < math.log(WORTH_FINDING):
        return 0
    counts = np.arange(max(min(found.counts) + 1, 3), MOST_REPLICATES + 1.0)
    freedoms = (counts - 1) * (1 if found.paired else 2)
    shifts = np.minimum(math.log(WORTH_FINDING) * np.sqrt(counts / found.scatter), 10.0)
    enough = counts[nctdtr(freedoms, shifts, stdtrit(freedoms, 0.975)) <= 1 - POWER]
    return int(enough[0]) if len(enough) else MOST_REPLICATES + 1


def _as_ratio(found):
    # type: (Difference) -> Ratio
    low, high = found.interval()
    return Ratio(
        value=math.exp(found.mean),
        interval=(math.exp(low), math.exp(high)),
        finding=found.finding(),
        trusted=True,
        p=found.p_value(),
        paired=found.paired,
        means=(math.exp(found.base + found.mean), math.exp(found.base)),
        counts=found.counts,
        has_specimens=found.has_specimens,
    )


def ratio_of(sample, reference):
    # type: (Summary, Summary) -> Ratio
    """Compare two samples, as they were measured and under every other reasonable choice.

    Another choice overturns the finding if it gives another one, and its interval also rules out
    the ratio that was found. So a choice that only adds scatter, as dust does, overturns nothing.
    """
    found = difference_of(sample.own, reference.own)
    ratio, overturning = _as_ratio(found), set()
    other_outliers = ratio
    for choice in set(sample.others) | set(reference.others):
        other = difference_of(sample.under(choice), reference.under(choice))
        low, high = other.interval()
        if other.finding() != ratio.finding and not low <= found.mean <= high:
            overturning.add(choice[0])
        if choice == OTHER_OUTLIERS:
            other_outliers = _as_ratio(other)
    return ratio.replace(
        finding=DEPENDS if overturning else ratio.finding,
        depends_on=tuple(sorted(overturning)),
        trusted=not overturning,
        other_outliers=other_outliers,
        needed=_replicates_needed(found) if ratio.finding == NO_DIFFERENCE else 0,
    )


def with_holm(ratios):
    # type: (Sequence[Ratio]) -> list[Ratio]
    """Return a family of ratios with their `p_adjusted`. One without a p value does not count."""
    tested = sorted((ratio.p, i) for i, ratio in enumerate(ratios) if ratio.p is not None)
    adjusted, largest = list(ratios), 0.0
    for rank, (p, index) in enumerate(tested):
        largest = max(largest, min((len(tested) - rank) * p, 1.0))
        adjusted[index] = ratios[index].replace(p_adjusted=largest)
    return adjusted
