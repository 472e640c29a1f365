"""The ratio of one sample's value to another's."""

from __future__ import division

import numpy as np
from scipy.special import stdtrit

from ..result import Frozen

MYPY = False
if MYPY:
    from ..hints import Interval
    from ..result import Judged


class Ratio(Frozen):
    """A `value` with its 95 % `interval`, or None. It is `trusted` if both parts are sound."""

    value, trusted = 1.0, False
    interval = None  # type: Interval | None

    def differs(self):
        # type: () -> bool
        """Whether the interval leaves out 1."""
        return bool(self.interval and not self.interval[0] <= 1 <= self.interval[1])


def ratio_of(sample, reference, name):
    # type: (Judged, Judged, str) -> Ratio
    """That of "sigma" or "T", with Welch's interval on the logarithms."""
    if sample is reference:
        return Ratio(value=1.0, interval=(1.0, 1.0), trusted=sample.is_sound(name))
    both = sample, reference
    value = getattr(sample, name) / getattr(reference, name)
    if not all(getattr(each, name + "_interval") for each in both):
        return Ratio(value=value)
    variances, freedoms = np.transpose([each.precision[name].total() for each in both])
    freedom = variances.sum() ** 2 / np.sum(variances**2 / freedoms)
    half = stdtrit(freedom, 0.975) * np.sqrt(variances.sum())
    # A tail that both have lost cancels, so only the excess of one allowance counts.
    excess = sample.precision[name].allowance - reference.precision[name].allowance
    low, high = value * np.exp([min(excess, 0) - half, max(excess, 0) + half])
    trusted = all(each.is_sound(name) for each in both)
    return Ratio(value=value, interval=(float(low), float(high)), trusted=trusted)
