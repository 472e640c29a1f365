"""The ratio of one sample's value to another's, and the finding that survives the doubts."""

from __future__ import division

import math

from scipy.special import stdtrit

from .ratio import DEPENDS, HIGHER, LOWER, NO_DIFFERENCE, Ratio
from .summary import ASSUMED_FREEDOM

MYPY = False
if MYPY:
    from ..hints import Interval
    from .summary import LogMean, Summary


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
