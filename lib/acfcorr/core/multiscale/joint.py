"""One ACF and one spectrum from the curves of several sizes.

Levelling shifts the ACF of a small scan by an amount that this scan alone cannot determine, but
hardly changes how far it falls between short lags. A coarse scan has the right ACF at each of its
lags but 0, which also holds all that the step does not resolve. So the largest scan sets the level,
and each finer one continues the curve towards lag 0.
"""

from __future__ import division

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..numerics.record import REQUIRED, Record
from ..spectrum.density import Density

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from ..hints import Array
    from .curves import Curve

# The bias of the smaller scans depends on the joint ACF. Each round shrinks the error fourfold.
_ROUNDS = 4
# Lags of two steps that differ by no more than rounding are the same.
_ROUNDING = 1 + 1e-9

# How well the floor under a coarse scan is known; set by the band's coverage in `sizes`.
_FLOOR_ERROR = 0.1
# The floor is compared with the mean level of this many neighbouring values.
_NEIGHBOURS = 9
# A smaller scan counts from this many frequencies past those that levelling takes.
_PAST_LEVELLING = 1.5


def interpolated(lags, known, values):
    # type: (Array, Array, Array) -> Array
    """The curves `values` [..., lag], given at the `known` lags, interpolated at other `lags`.

    They are constant beyond their ends.
    """
    place = np.interp(lags, known, np.arange(len(known)))
    before = place.astype(int)
    after, part = np.minimum(before + 1, len(known) - 1), place - before
    return np.asarray(values[..., before] * (1 - part) + values[..., after] * part)


def shared_lags(lags, reach):
    # type: (Array, float) -> Array
    """The `lags` that lie above 0 and not beyond `reach`."""
    return lags[(lags > 0) & (lags <= reach * _ROUNDING)]


def has_gap(fine, coarse):
    # type: (Curve, Curve) -> bool
    """Whether the finer curve ends before the first lag of the coarser one."""
    return coarse.step > fine.reach * _ROUNDING


def join(curves, values):
    # type: (list[Curve], list[Array]) -> tuple[Array, Array]
    """Join the `values` [..., lag] of the curves, and return the joint lags and the joint values.

    The result is linear in the values. The largest scans' curve comes first, then the others from
    coarse to fine. Over each stretch between two lags of a coarser curve, the fall is the weighted
    mean of the coarser and the finer one. Within the stretch, the finer curve gives the shape.
    """
    lags, joint = curves[0].lags, values[0]
    for place, (curve, own) in enumerate(zip(curves[1:], values[1:]), 1):
        knots = shared_lags(lags if curve.step < lags[1] else curve.lags, curve.reach)
        if not len(knots):
            # Nothing bridges the gap, so the ACF is taken to be flat in it.
            knots = np.array([curve.reach])
        offsets = interpolated(knots, lags[1:], joint[..., 1:]) - interpolated(
            knots, curve.lags, own
        )
        last, weights = offsets[..., -1:], [other.weight_at(knots) for other in curves[: place + 1]]
        # What each knot's offset exceeds the last one's by, and the finer curve's share in that.
        excess, steps = offsets - last, offsets - np.append(offsets[..., 1:], last, axis=-1)
        shared = np.cumsum((steps * weights[-1] / sum(weights))[..., ::-1], axis=-1)[..., ::-1]
        if curve.step < lags[1]:
            near, far = curve.lags <= knots[-1] * _ROUNDING, lags > knots[-1] * _ROUNDING
            own = own[..., near] + last + interpolated(curve.lags[near], knots, excess - shared)
            lags = np.concatenate([curve.lags[near], lags[far]])
            joint = np.concatenate([own, joint[..., far]], axis=-1)
        else:
            joint = joint - interpolated(lags, knots, shared)
    return lags, joint


class JointAcf(Record):
    """The ACF that is joined from several `curves`, which are in the order that `join` needs.

    raw        The uncorrected joint ACF at `lags`, with the noise of the finest scans at lag 0.
    acf        The corrected joint ACF, also with that noise.
    corrected  Each curve without the bias of levelling.
    pairs      The indices in `curves` of each curve and the next coarser one, from fine to coarse.
    bridged    What was added to `acf` for roughness in the gaps between sizes.
    """

    curves = REQUIRED  # type: list[Curve]
    lags = raw = acf = bridged = REQUIRED  # type: Array
    corrected = REQUIRED  # type: list[Array]
    pairs = REQUIRED  # type: list[tuple[int, int]]

    def within_reach(self):
        # type: () -> tuple[Array, Array]
        """The lags and the ACF, as far as the largest scans reach."""
        used = self.lags <= self.curves[0].reach * _ROUNDING
        return self.lags[used], self.acf[used]

    def roughness_in_gaps(self, values):
        # type: (list[Array]) -> Array
        """What to add to the joint ACF for roughness at scales between sizes that do not overlap.

        `values` holds the ACF of each curve. Lag 0 of the coarser scan shows how much lies in such
        a gap, assuming that both scans have the same noise.
        """
        added = np.zeros(len(self.lags))
        for i, j in self.pairs:
            fine, coarse = self.curves[i], self.curves[j]
            if has_gap(fine, coarse):
                seen = values[i][0] - np.interp(fine.reach, fine.lags, values[i])
                unseen = max(values[j][0] - values[j][1] - seen, 0.0)
                added += unseen * (self.lags <= fine.reach * _ROUNDING)
        return added


def joint_acf(curves):
    # type: (list[Curve]) -> JointAcf
    """Join the curves, correct them by the result, and join them again."""
    order = sorted(range(len(curves)), key=lambda i: curves[i].step)
    lags, raw = join(curves, [curve.raw for curve in curves])
    pairs, nothing = list(zip(order, order[1:])), np.zeros(len(lags))
    joint = JointAcf(
        curves=curves, pairs=pairs, lags=lags, raw=raw, acf=raw, corrected=[], bridged=nothing
    )
    for _ in range(_ROUNDS):
        corrected = [curve.corrected(*joint.within_reach()) for curve in curves]
        bridged = joint.roughness_in_gaps(corrected)
        acf = join(curves, corrected)[1] + bridged
        joint = joint.replace(corrected=corrected, bridged=bridged, acf=acf)
    return joint.replace(raw=raw + joint.roughness_in_gaps([curve.raw for curve in curves]))


def _aliased_power(k, finer, white):
    # type: (Array, Density, float) -> Array
    """The power that aliasing adds at the frequencies `k` of a coarse scan.

    It comes from the `finer` spectrum beyond the last k, without that one's noise level `white`.
    """
    shifts = 2 * k[-1] * np.arange(1, finer.k[-1] / (2 * k[-1]) + 1)[:, np.newaxis]
    aliases = np.vstack([shifts - k, shifts + k])
    return np.asarray(np.interp(aliases, finer.k, finer.corrected - white, right=0.0).sum(axis=0))


def _blend(coarse, floor, finer, lowest, limits):
    # type: (Density, Array, Density, float, tuple[float, float]) -> Density
    """Combine a `coarse` spectrum, minus its `floor`, with a `finer` one from k = `lowest` up.

    Each is weighted by its precision. `limits` holds the wavelengths below which the tip spoils the
    coarse and the finer spectrum. A spoilt spectrum counts only where the other is spoilt too.
    """
    k, above = coarse.k, finer.k > max(coarse.k[-1], lowest) * (1 + 1e-9)
    raw, corrected, level, independent = (
        np.interp(k, finer.k, v)
        for v in (finer.raw, finer.corrected, finer.level, finer.independent)
    )
    spread = np.interp(k, finer.k, finer.spread * np.gradient(finer.k) / k[1])
    # The relative variances of a mean over many neighbours. An error of the floor is shared by all.
    shared = np.maximum(k / k[1], 1.0)
    around = uniform_filter1d(coarse.level, _NEIGHBOURS)
    floor = np.minimum(floor, 0.99 * around)
    hidden = floor / around
    own = coarse.spread / coarse.independent + shared * (_FLOOR_ERROR * hidden) ** 2
    own /= (1 - hidden) ** 2
    # Aliases and blur are worst in the last octave, so the coarse spectrum fades out there.
    own /= np.clip(2 - 2 * k / k[-1], 1e-9, 1.0) ** 2
    spoilt = [k * limit > 2 * np.pi for limit in limits]
    share = np.where(spoilt[0] == spoilt[1], own / (own + spread / independent), spoilt[0])
    share *= k >= lowest
    mixed = (1 - share) * coarse.level + share * level
    errors = [(1 - share) * coarse.level, (1 - share) * _FLOOR_ERROR * floor, share * level]
    variances = (errors / mixed) ** 2 / [coarse.independent, np.ones(len(k)), independent]
    total = variances.sum(axis=0)
    below = {
        "k": k,
        "raw": (1 - share) * coarse.raw + share * raw,
        "corrected": (1 - share) * (coarse.corrected - floor) + share * corrected,
        "level": mixed,
        "independent": np.maximum(1 / total, 0.5),
        "spread": np.sum(variances * [coarse.spread, shared, spread], axis=0) / total,
    }
    return Density(**{name: np.append(below[name], vars(finer)[name][above]) for name in below})


def _stages(joint):
    # type: (JointAcf) -> Iterator[tuple[int, float, float]]
    """Yield a tuple for the finest curve, and then for each coarser one that adds longer waves.

    The tuple holds the curve's index in `joint.curves`; the longest wavelength that the curves
    before it give; and the wavelength below which the tip spoils the spectrum joined so far.
    """
    previous = joint.curves[joint.pairs[0][0]]
    limit = previous.tip_limit()
    yield joint.pairs[0][0], 0.0, limit
    for _, i in joint.pairs:
        curve = joint.curves[i]
        if curve.length > 1.01 * previous.length:
            terms = previous.analysis.result.degree + 1
            longest = 2 * np.pi / previous.density.k[1] / (terms + _PAST_LEVELLING)
            own = curve.tip_limit()
            limit = own if own > longest else min(limit, max(own, 2 * curve.step))
            yield i, longest, limit
            previous = curve


def joint_tip_limit(joint):
    # type: (JointAcf) -> float
    """The wavelength below which the tip spoils the joint spectrum, or 0."""
    return list(_stages(joint))[-1][2]


def joint_density(joint, noise):
    # type: (JointAcf, float) -> Density
    """The joint spectrum. Its only floor is the finest scan's white `noise` (a variance)."""
    finest, stages = joint.curves[joint.pairs[0][0]], list(_stages(joint))
    density, white = finest.density, noise * finest.step / (2 * np.pi)
    for (_, _, limit), (i, longest, _) in zip(stages, stages[1:]):
        curve, acf = joint.curves[i], joint.corrected[i]
        own = curve.density
        # Where this scan's ACF falls further in its first step than the joint ACF, that is its own
        # noise.
        resolved = joint.acf[0] - noise - np.interp(curve.step, joint.lags, joint.acf)
        floor = (acf[0] - acf[1] - resolved) * curve.step / (2 * np.pi) - white
        floor = np.maximum(floor + _aliased_power(own.k, density, white), 0.0)
        density = _blend(own, floor, density, 2 * np.pi / longest, (curve.tip_limit(), limit))
    return density
