"""The warnings that two sizes disagree where both see the surface, or that they do not overlap."""

from __future__ import division

import numpy as np

from ..warning import RoughnessWarning
from .curves import REACH, variance_of
from .joint_acf import has_gap, interpolated, shared_lags

MYPY = False
if MYPY:
    from ..hints import Array
    from ..spectrum.density import Density
    from ..warning import Warnings
    from .curves import Curve
    from .joint_acf import JointAcf

# A difference must exceed this many standard errors, and this share of sigma^2. Set for about one
# false warning in a hundred in the `sizes` benchmark.
_STANDARD_ERRORS, _NEGLIGIBLE = 3.3, 0.04
# A coarse scan may well have more noise. Its excess is reported only above this share of sigma^2,
# and above this share of what the fine scan finds below the coarse step.
_MORE_NOISE, _MORE_THAN_FOUND = 0.1, 0.5
# Two spectra must differ by more than this factor, and exceed it by this many standard errors.
_SPECTRAL_RATIO, _SPECTRAL_ERRORS = 2.5, 2.0
# A Hann window spreads a wave over this many frequencies, and leaks this share of it further.
_BLUR, _LEAK = 1.5, 1e-3


def _falls(lags, values, starts, ends):
    # type: (Array, Array, Array, Array) -> Array
    """How far curves [..., lag] fall from each of `starts` to the same place in `ends`."""
    return np.asarray(interpolated(starts, lags, values) - interpolated(ends, lags, values))


def _acf_mismatch(joint, errors, pair, noise):
    # type: (JointAcf, list[list[Array]], tuple[int, int], float) -> tuple[str, float] | None
    """Compare how far the ACFs of a `pair` of curves fall where they overlap; None if they agree.

    Otherwise returns the words for the warning, and the coarser scan's power over the finer one's.
    """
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
    least = np.maximum(_STANDARD_ERRORS * error, _NEGLIGIBLE * variance)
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


def _mean_level(density, k):
    # type: (Density, Array) -> tuple[float, float]
    """The mean of a spectrum over some k, and the variance of its logarithm."""
    count = max((k[-1] - k[0]) / density.k[1] / density.spread[0], 1.0)
    level, independent = (np.interp(k, density.k, v) for v in (density.level, density.independent))
    return float(level.mean()), float(1 / count / independent.mean())


def _spectral_mismatch(fine, coarse):
    # type: (Curve, Curve) -> tuple[str, float] | None
    """Compare the spectra of two curves where they overlap; None if they agree.

    Otherwise returns the words for the warning, and the coarser scan's power over the finer one's.
    The spectra show a difference even in a small share of sigma^2.
    """
    short, long = sorted((fine.density, coarse.density), key=lambda own: -own.k[1])
    first = (max(c.analysis.result.degree for c in (fine, coarse)) + 1.5) * short.k[1]
    last, worst = min(short.k[-1], long.k[-1]), (0.0, 1.0)
    # Noise and aliases add no more to a spectrum than is left at its end.
    floors = [own.level[own.k > 0.8 * own.k[-1]].mean() for own in (short, long)]
    for low in first * 2.0 ** np.arange(int(np.log2(max(last / first, 1.0)) + 0.5)):
        k = np.linspace(low, min(2 * low, last), 16)
        (own, own_variance), (other, variance) = _mean_level(short, k), _mean_level(long, k)
        # The window of the shorter lines spreads their longer waves over this octave.
        blurred = _mean_level(long, k - _BLUR * short.k[1])[0]
        blurred += _LEAK * short.raw.max() * (first / low) ** 4
        ratio = max((own - floors[0]) / blurred, (other - floors[1]) / own, 1)
        ratio = ratio if max(own, other) > _LEAK**2 * long.level.max() else 1.0
        z_score = np.log(ratio / _SPECTRAL_RATIO) / np.sqrt(own_variance + variance)
        worst = max(worst, (z_score, other / own if short is fine.density else own / other))
    if worst[0] < _SPECTRAL_ERRORS:
        return None
    text = "differ by a factor of %.0f in their spectra where both resolve the surface: the sample "
    text += "is not uniform, or the tip or the calibration differs"
    return text % max(worst[1], 1 / worst[1]), worst[1]


def judge_overlaps(joint, errors, noise):
    # type: (JointAcf, list[list[Array]], float) -> tuple[Warnings, list[Array]]
    """The warnings about sizes that disagree or do not overlap, and alternative joint ACFs.

    The alternatives are those that the warnings leave possible. `noise` is a variance.
    """
    warnings, others = [], []
    for pair in joint.pairs:
        fine, coarse = (joint.curves[i] for i in pair)
        names = "%s and %s" % (fine.name.replace("scan", "Scan", 1), coarse.name)
        if has_gap(fine, coarse):
            text = (
                "%s do not overlap, so roughness between their scales cannot be told from noise. "
                "The intervals are widened for it. Add a scan with lines about {length} long."
            )
            length = float(np.sqrt(max(coarse.length, coarse.step / REACH) * fine.length))
            warnings.append(RoughnessWarning("size_gap", text % names, length))
            others.append(joint.acf - joint.bridged)
            continue
        found = _acf_mismatch(joint, errors, pair, noise) or _spectral_mismatch(fine, coarse)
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
