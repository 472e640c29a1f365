"""95 % intervals for sigma and T of a joint ACF."""

from __future__ import division

import numpy as np

from ..judge.intervals import interval_or_none
from ..numerics.decay import decay_length
from .curves import variance_of
from .joint_acf import has_gap, join

MYPY = False
if MYPY:
    from ..hints import Array, Interval
    from ..numerics.precision import Precision
    from ..result import Roughness
    from .joint_acf import JointAcf

# Student's t for about 20 degrees of freedom; the `sizes` benchmark shows the coverage.
_STANDARD_ERRORS = 2.1


def matched_errors(errors, alone):
    # type: (Array, Roughness) -> tuple[Array, float]
    """Scale the `errors` of the largest scans up to match the interval of their result `alone`.

    Returns the scaled errors, and the further variance that the upper end of that interval allows.

    The analysis of those scans alone includes how the inversion magnifies errors, how the strips
    and the scans really scatter, and how much variance an unseen tail of the ACF may hold.
    """
    if alone.sigma_interval is None:
        return errors, 0.0
    (low, high), variance = alone.sigma_interval, alone.sigma**2
    half = _STANDARD_ERRORS * np.sqrt(np.sum(errors[:, 0] ** 2)) / variance
    factor = max(np.log(variance / low**2) / half, 1.0)
    return factor * errors, max(high**2 - variance * np.exp(factor * half), 0.0)


def narrower_interval(joint, value, alone):
    # type: (Interval | None, float, Interval | None) -> Interval | None
    """The narrower of the `joint` interval and the interval of the largest scans `alone`.

    The latter is taken only if it contains the joint `value`.
    """
    if not alone or not alone[0] < value < alone[1]:
        return joint
    return alone if not joint or alone[1] / alone[0] < joint[1] / joint[0] else joint


def precision_of(value, interval, largest):
    # type: (float, Interval | None, Precision) -> Precision
    """The Precision that a value's interval implies.

    The scatter between places comes from `largest`, the Precision of the largest scans.
    """
    if interval is None:
        return largest
    below, above = np.abs(np.log(np.divide(interval, value))).tolist()
    return largest.replace(
        error=below / _STANDARD_ERRORS, allowance=max(above - below, 0), shortfall=0.0
    )


def _variance(joint, errors, threshold):
    # type: (JointAcf, list[list[Array]], float) -> tuple[float, Array]
    """The variance of the joint G(0), and the variance of G - threshold G(0) at each lag."""
    total = np.zeros(len(joint.lags) + 1)
    for curve, estimates in zip(joint.curves, errors):
        effects = []
        for samples in estimates:
            parts = [
                samples if other is curve else np.zeros((len(samples), len(other.lags)))
                for other in joint.curves
            ]
            joined = join(joint.curves, parts)[1]
            effects.append(np.hstack([joined[:, :1], joined - threshold * joined[:, :1]]))
        total += variance_of(effects)
    return float(total[0]), total[1:]


def intervals_of(joint, errors, acfs, tail, alone):
    # type: (JointAcf, list[list[Array]], list[Array], float, Roughness) -> list[Interval | None]
    """The intervals of sigma and T. Each is None if it cannot be determined.

    They cover each of the possible joint `acfs`, and an unseen variance of up to `tail`. `errors`
    holds `Curve.errors` for each curve, and `alone` is the result of the largest scans.

    The interval of T is the range of lags at which the ACF may be at the threshold. It needs no
    slope, and so stays right where the ACF is nearly flat between two scales.
    """
    threshold = alone.threshold
    of_zero, of_curve = _variance(joint, errors, threshold)
    factor = np.exp(_STANDARD_ERRORS * np.sqrt(of_zero) / acfs[0][0])
    variances = [acf[0] for acf in acfs]
    sigma = interval_or_none(
        np.sqrt(min(variances) / factor), np.sqrt(max(variances) * factor + tail)
    )

    margins = np.array([acf - threshold * acf[0] for acf in acfs])
    half = _STANDARD_ERRORS * np.sqrt(of_curve)
    low = decay_length(joint.lags, margins.min(axis=0) - half, 0.0)
    highest = margins.max(axis=0) + half
    high = decay_length(joint.lags, highest + (1 - threshold) * tail, 0.0)
    if high is None and alone.T_interval is not None:
        # So strong a tail would set T. The result of the largest scans `alone` limits how far it
        # may reach.
        high = max(alone.T_interval[1], decay_length(joint.lags, highest, 0.0) or joint.lags[-1])
    if not low or not high:
        return [sigma, None]
    for fine, coarse in ((joint.curves[i], joint.curves[j]) for i, j in joint.pairs):
        if has_gap(fine, coarse):
            low = fine.reach if fine.reach < low < coarse.step else low
            high = coarse.step if fine.reach < high < coarse.step else high
    return [sigma, interval_or_none(low, high)]
