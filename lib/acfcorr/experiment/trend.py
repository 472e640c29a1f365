"""Which way the values of a series of samples go, and the power law through them."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc, stdtr, stdtrit

from ..core.numerics.record import REQUIRED, Frozen
from .means import ASSUMED_FREEDOM, OTHER_OUTLIERS
from .ratios import LEVEL, difference_of

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Array
    from .means import Choice, LogMean, Summary

FEWEST_SAMPLES = 3
RISES, FALLS, PEAK, DIP, UNCLEAR = "rises", "falls", "peak", "dip", "unclear"
# Specimens of one treatment are taken to differ by this much where a sample has only one. So do the
# places of an even specimen (`laws` benchmark).
SPECIMENS = 0.08
# A straight line through all samples can show a direction that the two ends do not. It is a second
# test, so its level is lower.
_LINE_LEVEL = 0.01
# A law that no sample misses by more than this is as good as any, however precise the samples.
_NEGLIGIBLE = 0.03


class Course(Frozen):
    """Which way the values of a series go.

    direction       RISES, FALLS, PEAK, DIP or UNCLEAR.
    points          The sample's index and geometric mean at its start, at any turn, and at its end.
    other_outliers  The Course under the other treatment of outliers, if that is another answer.
    """

    direction = REQUIRED  # type: str
    points = REQUIRED  # type: Sequence[tuple[int, float]]
    other_outliers = None  # type: Course | None


def _slope_of_ranks(means):
    # type: (Sequence[float]) -> float
    """Return the slope of some means against their ranks if it is clear, and else 0."""
    x, spare = np.arange(len(means)) - (len(means) - 1) / 2, len(means) - 2
    slope = float(x.dot(means) / x.dot(x))
    error = np.sqrt(np.var(np.array(means) - slope * x, ddof=2) / x.dot(x))
    return slope if 2 * stdtr(spare, -abs(slope) / max(error, 1e-12)) < _LINE_LEVEL else 0.0


def _course(positions, means):
    # type: (Sequence[float], Sequence[LogMean]) -> Course
    """Return the Course of some samples, which are in the order of their `positions`."""
    values, last = [each.mean for each in means], len(means) - 1

    def is_beyond(index, end, sign, level):
        # type: (int, int, float, float) -> bool
        """Whether a sample clearly lies beyond an end, and by more than two specimens differ."""
        found = difference_of(means[index], means[end])
        least = 0.0 if found.has_specimens else 2 * 2**0.5 * SPECIMENS
        return found.p_value() < level and sign * found.mean > least

    turns = [
        (name, index)
        for name, index, sign in (
            (PEAK, int(np.argmax(values)), 1),
            (DIP, int(np.argmin(values)), -1),
        )
        if positions[0] < positions[index] < positions[last]
        if all(is_beyond(index, end, sign, LEVEL / (last - 1)) for end in (0, last))
    ]
    way = float(np.sign(values[last] - values[0]))
    is_clear = is_beyond(last, 0, way, LEVEL) or way * _slope_of_ranks(values) > 0
    if turns:
        direction = turns[0][0] if len(turns) == 1 else UNCLEAR
    else:
        direction = UNCLEAR if not is_clear else RISES if way > 0 else FALLS
    shown = sorted([0, last] + [index for _, index in turns])
    points = [(index, float(np.exp(values[index]))) for index in shown]
    return Course(direction=direction, points=points)


def course_of(positions, samples, has_two_answers):
    # type: (Sequence[float], Sequence[Summary], bool) -> Course
    """Return the Course of one quantity. The samples are in the order of their `positions`.

    `has_two_answers` says whether the outliers change any sample's ratio to the first.
    """
    own, other = (
        _course(positions, [sample.under(choice) for sample in samples])
        for choice in (None, OTHER_OUTLIERS)
    )
    return own.replace(other_outliers=other) if has_two_answers else own


class PowerLaw(Frozen):
    """The law value = `factor` x^`exponent`, the exponent's 95 % `interval`, and `raw_exponent`.

    fits            Whether the samples follow it within their errors.
    worst           The place of the sample that lies furthest off. `offset` is a share of the law.
    trusted         Whether it fits, and no sample's value is in doubt.
    other_outliers  The law under the other treatment of outliers, if that is another answer.
    """

    factor = exponent = raw_exponent = offset = 0.0
    interval, worst, fits, trusted = (0.0, 0.0), 0, False, False
    other_outliers = None  # type: PowerLaw | None

    def is_clear(self):
        # type: () -> bool
        """Return whether the law fits, and its interval shows whether the values grow or fall."""
        return self.fits and not self.interval[0] <= 0 <= self.interval[1]


def _line_fit(x, weights):
    # type: (Array, Array) -> Array
    """The matrix that takes values at `x` to the (intercept, slope) of a weighted straight line."""
    middle = np.average(x, weights=weights)
    slope = weights * (x - middle) / weights.dot((x - middle) ** 2)
    return np.array([weights / weights.sum() - middle * slope, slope])


def _weights(means, sampling):
    # type: (Sequence[LogMean], Array) -> Array
    """The weights of the samples, to which `sampling` alone gives these variances.

    A few replicates give their own scatter too poorly for a weight, so all share one scatter here.
    """
    counts = np.array([each.count for each in means])
    between = counts * np.maximum([each.variance for each in means] - sampling, 0)
    shared = np.average(between, weights=counts - 1 if counts.max() > 1 else None)
    return np.asarray(1 / (sampling + shared / counts + _unseen_variances(means)))


def _unseen_variances(means):
    # type: (Sequence[LogMean]) -> Array
    """The variance between specimens that each sample cannot show, as it has only one."""
    return np.array([0.0 if each.has_specimens() else SPECIMENS**2 for each in means])


def _chance_of_misfit(x, y, variances, freedoms):
    # type: (Array, Array, Array, Array) -> float
    """The p-value of a straight line, when each y has its own estimated variance.

    This is the test of Welch and James, in the form of S. Johansen, Biometrika 67 (1980) 85.
    """
    spare = len(x) - 2
    to_fitted = np.column_stack([np.ones(len(x)), x]).dot(_line_fit(x, 1 / variances))
    squares = np.sum((y - to_fitted.dot(y)) ** 2 / variances)
    doubt = np.sum((1 - np.diag(to_fitted)) ** 2 / freedoms)
    scale = spare + 2 * doubt - 6 * doubt / (spare + 2)
    return float(fdtrc(spare, spare * (spare + 2) / (3 * doubt), squares / scale))


def _power_law(positions, samples, choice):
    # type: (Sequence[float], Sequence[Summary], Choice | None) -> PowerLaw
    x, spare, means = np.log(positions), len(samples) - 2, [s.under(choice) for s in samples]
    weights = _weights(means, np.array([s.sampling_variance / len(s.scans) for s in samples]))
    y, variances, freedoms, allowances = np.transpose(
        [(each.mean, each.variance, each.freedom, each.allowance) for each in means]
    )
    y += [np.mean([scan.precision.shortfall for scan in sample.scans]) for sample in samples]
    raw = [np.mean(np.log([scan.raw or scan.value for scan in s.scans])) for s in samples]
    fit = _line_fit(x, weights)
    (start, exponent), slope = fit.dot(y), fit[1]
    offsets, unseen = y - start - exponent * x, _unseen_variances(means)
    total = variances + unseen
    total_freedoms = total**2 / (variances**2 / freedoms + unseen**2 / ASSUMED_FREEDOM)
    fits = _chance_of_misfit(x, y, total, total_freedoms) > LEVEL
    fits = bool(fits or np.abs(offsets).max() < _NEGLIGIBLE)

    parts, by_offsets = slope**2 * variances, weights.dot(offsets**2) / spare
    by_offsets *= np.sum(slope**2 / weights)
    half = stdtrit(parts.sum() ** 2 / np.sum(parts**2 / freedoms), 0.975) * np.sqrt(parts.sum())
    if unseen.any() or not fits:
        # Only the offsets tell how far a sample can be from the law, as in a plain regression.
        half = max(half, stdtrit(spare, 0.975) * np.sqrt(by_offsets))
    tail = slope.dot(allowances)
    worst = int(np.argmax(offsets**2 * weights))
    return PowerLaw(
        factor=float(np.exp(start)),
        exponent=float(exponent),
        interval=(float(exponent - half + min(tail, 0)), float(exponent + half + max(tail, 0))),
        raw_exponent=float(slope.dot(raw)),
        fits=fits,
        worst=worst,
        offset=float(np.expm1(offsets[worst])),
        trusted=fits and all(sample.is_sound for sample in samples),
    )


def power_law(positions, samples):
    # type: (Sequence[float], Sequence[Summary]) -> PowerLaw
    """Fit a power law to one quantity of some samples, by weighted least squares on logarithms.

    `positions` are the samples' positive numbers, such as their thicknesses.
    """
    own, other = (_power_law(positions, samples, choice) for choice in (None, OTHER_OUTLIERS))
    pairs = (own, other), (other, own)
    agree = all(a.interval[0] <= b.exponent <= a.interval[1] for a, b in pairs)
    return own if agree else own.replace(other_outliers=other)
