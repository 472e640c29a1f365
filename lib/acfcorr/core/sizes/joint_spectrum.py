"""One spectrum, joined from the spectra of scans with several steps."""

from __future__ import division

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..spectrum.density import Density

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from ..hints import Array
    from .joint_acf import JointAcf

# How well the floor under a coarse scan is known; set by the band's coverage in `sizes`.
_FLOOR_ERROR = 0.1
# The floor is compared with the mean level of this many neighbouring values.
_NEIGHBOURS = 9
# A smaller scan counts from this many frequencies past those that levelling takes.
_PAST_LEVELLING = 1.5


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
