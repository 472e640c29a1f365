"""The warnings that two sizes disagree where both see the surface, or that they do not overlap."""

from __future__ import division

import numpy as np

from ..result import RoughnessWarning
from .curves import REACH, variance_of
from .joint_acf import at, has_gap, shared_lags

MYPY = False
if MYPY:
    from ..hints import Array
    from ..result import Warnings
    from .joint_acf import JointAcf

# A difference must be so many standard errors, and such a share of sigma^2. Set for about one
# false warning in a hundred in the `sizes` benchmark.
_ERRORS, _NEGLIGIBLE = 3.3, 0.04
# A coarse scan may well be the noisier. It takes this share of sigma^2, and of what the fine scan
# finds below the coarse step, to doubt that noise is the cause.
_MORE_NOISE, _MORE_THAN_FOUND = 0.1, 0.5


def _falls(lags, values, starts, ends):
    # type: (Array, Array, Array, Array) -> Array
    """How far curves [..., lag] fall from each of `starts` to the same place in `ends`."""
    return np.asarray(at(starts, lags, values) - at(ends, lags, values))


def _mismatch(joint, errors, pair, noise):
    # type: (JointAcf, list[list[Array]], tuple[int, int], float) -> tuple[str, float] | None
    """What is wrong in an overlap, and the coarser scan's power over the finer one's there."""
    fine, coarse = (joint.curves[i] for i in pair)
    count = len(shared_lags(coarse.lags, min(fine.reach, coarse.reach)))
    # From lag 0 to the coarse step, and from there to 2, 4, 8, ... steps.
    ends = coarse.step * 2.0 ** np.arange(max(count, 1).bit_length())
    starts = coarse.step * (ends > coarse.step)
    own, other = (_falls(joint.curves[i].lags, joint.corrected[i], starts, ends) for i in pair)
    own_variance, other_variance = (
        variance_of([_falls(joint.curves[i].lags, part, starts, ends) for part in errors[i]])
        for i in pair
    )
    # A scan that came out smooth by chance also understates its scatter.
    ratio = np.cumsum(np.abs(other)) / np.cumsum(np.abs(own))
    error = np.sqrt(own_variance * np.maximum(ratio, 1) + other_variance / np.minimum(ratio, 1))
    excess, variance = other - own, joint.acf[0] - noise
    least = np.maximum(_ERRORS * error, _NEGLIGIBLE * variance)
    beyond = np.abs(excess[1:]) > least[1:]
    if beyond.any():
        worst = 1 + int(np.argmax(np.abs(excess[1:]) / least[1:]))
        text = "differ in the roughness that both resolve: the sample is not uniform, or the tip "
        return text + "or the calibration differs", abs(other[worst] / own[worst])
    if excess[0] + noise < -least[0]:
        text = "differ: the coarser is too smooth for the detail in the finer. The sample is not "
        return text + "uniform, or the coarser scan is blurred", other[0] / own[0]
    if excess[0] > max(least[0], _MORE_NOISE * variance, _MORE_THAN_FOUND * own[0]):
        text = "differ: the coarser holds more unresolved roughness than the finer finds. The "
        text += "sample is not uniform, or the coarser scan is much noisier"
        return text, other[0] / own[0]
    return None


def judge_overlaps(joint, errors, noise):
    # type: (JointAcf, list[list[Array]], float) -> tuple[Warnings, list[Array]]
    """The warnings, and the other joint ACFs that they leave possible. `noise` is a variance."""
    warnings, others = [], []
    for pair in joint.pairs:
        fine, coarse = (joint.curves[i] for i in pair)
        names = "%s and %s" % (fine.name, coarse.name.lower())
        if has_gap(fine, coarse):
            text = (
                "%s do not overlap, so roughness between their scales cannot be told from noise. "
                "The intervals are widened for it. Add a scan with lines about {length} long."
            )
            length = float(np.sqrt(max(coarse.length, coarse.step / REACH) * fine.length))
            warnings.append(RoughnessWarning("size_gap", text % names, length))
            others.append(joint.acf - joint.bridged)
            continue
        found = _mismatch(joint, errors, pair, noise)
        if found:
            text = "%s %s. The intervals are widened for it; look at the scans one by one."
            warnings.append(RoughnessWarning("scans_disagree", text % (names, found[0])))
            # Either scan may be the untypical one, or may have the wrong scale of heights.
            level = np.interp(coarse.step, joint.lags, joint.acf)
            detail = (joint.acf - level) * (joint.lags < coarse.step)
            detail[0] -= noise
            factor = float(np.clip(found[1], 0.1, 10.0))
            rest = joint.acf - detail - noise * (joint.lags == 0)
            others += [joint.acf + (factor - 1) * detail, joint.acf + (1 / factor - 1) * rest]
    return warnings, others
