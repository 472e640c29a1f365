"""The ratio of one sample's value to another's."""

from __future__ import division

import numpy as np
from scipy.special import stdtrit

from ..numerics.record import Frozen

MYPY = False
if MYPY:
    from ..hints import Interval
    from ..quantity import Quantity


class Ratio(Frozen):
    """A `value` with its 95 % `interval`, or None. It is `trusted` if both parts are sound."""

    value, trusted = 1.0, False
    interval = None  # type: Interval | None

    def differs(self):
        # type: () -> bool
        """Return whether the interval leaves out 1."""
        return bool(self.interval and not self.interval[0] <= 1 <= self.interval[1])


def own_ratio(reference):
    # type: (Quantity) -> Ratio
    """Return the ratio of the reference to itself, which is exactly 1."""
    return Ratio(value=1.0, interval=(1.0, 1.0), trusted=reference.is_sound)


def ratio_of(sample, reference):
    # type: (Quantity, Quantity) -> Ratio
    """Return the ratio of two positive quantities, with Welch's interval on their logarithms."""
    assert sample.value and reference.value
    value = sample.value / reference.value
    if not (sample.interval and reference.interval and sample.precision and reference.precision):
        return Ratio(value=value)
    variances, freedoms = np.transpose([sample.precision.total(), reference.precision.total()])
    freedom = variances.sum() ** 2 / np.sum(variances**2 / freedoms)
    half = stdtrit(freedom, 0.975) * np.sqrt(variances.sum())
    # Both samples lose about the same long waves, so that loss mostly cancels in their ratio.
    excess = sample.precision.allowance - reference.precision.allowance
    low, high = value * np.exp([min(excess, 0) - half, max(excess, 0) + half])
    trusted = sample.is_sound and reference.is_sound
    return Ratio(value=value, interval=(float(low), float(high)), trusted=trusted)
