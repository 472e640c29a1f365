"""How well the sizes agree where they overlap, and the intervals of their join."""

from __future__ import division

import numpy as np

from ..checks.intervals import interval_or_none
from ..numerics.decay import decay_length
from ..warning import RoughnessWarning
from .curves import REACH, variance_of
from .joint import has_gap, interpolated, join, shared_lags

MYPY = False
if MYPY:
    from ..hints import Array, Interval
    from ..numerics.precision import Precision
    from ..result import Roughness
    from ..spectrum.density import Density
    from ..warning import Warnings
    from .curves import Curve
    from .joint import JointAcf

# A difference must exceed this many standard errors, and this share of sigma^2. Set for about one
# false warning in a hundred in the `sizes` benchmark.
_NOTABLE_ERRORS, _NEGLIGIBLE = 3.3, 0.04
# A coarse scan may well have more noise. Its excess is reported only above this share of sigma^2,
# and above this share of what the fine scan finds below the coarse step.
_MORE_NOISE, _MORE_THAN_FOUND = 0.1, 0.5
# Two spectra must differ by more than this factor, and exceed it by this many standard errors.
_SPECTRAL_RATIO, _SPECTRAL_ERRORS = 2.5, 2.0
# A Hann window spreads a wave over this many frequencies, and leaks this share of it further.
_BLUR, _LEAK = 1.5, 1e-3

# Student's t for about 20 degrees of freedom; the `sizes` benchmark shows the coverage.
_STANDARD_ERRORS = 2.1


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
    least = np.maximum(_NOTABLE_ERRORS * error, _NEGLIGIBLE * variance)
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
