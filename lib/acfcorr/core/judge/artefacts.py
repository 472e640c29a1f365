"""Warnings about what the measurement added to the surface, or cut off from it."""

from __future__ import division

import numpy as np

from ..rows import BLOCK_POINTS
from ..warning import RoughnessWarning

MYPY = False
if MYPY:
    from ..hints import Array
    from ..rows import Rows
    from ..warning import Warnings

# The change in sigma by noise that is worth a warning. The noise is then a third of the roughness.
_NOISE_EFFECT = 0.05
# Cutting off this share of Gaussian heights lowers sigma by 0.3 %. It is set so low because a
# tilted sample is cut off at its edge, where the harm is far greater (`artefacts` benchmark).
_CLIPPED_SHARE, _CLIPPED_POINTS = 0.003, 8
# Whole-numbered heights fill their last level too, but not this much more than the one before.
_PILE_UP = 3.0


def outliers(share, sigma, length):
    # type: (float, float, float) -> Warnings
    """The warning that outliers on a `share` of the area were kept and change the result.

    `sigma` and `length` (T) are the values without the outliers.
    """
    text = (
        "Dust, pits, spikes or scars on %.2g %% of the area change the result: without them, "
        "sigma is {height} and T is {length}. Look at them, and unless they belong to the "
        "surface, set outliers to 'exclude'." % (100 * share)
    )
    return [RoughnessWarning("outliers", text, length, sigma)]


def features(share, sigma, length):
    # type: (float, float | None, float | None) -> Warnings
    """The warning that common features cover a `share` of the area.

    `sigma` and `length` (T) are the values of the ground between them. `length` is None if the
    ground keeps a background, and both are None if it gives no result.
    """
    text = (
        "Particles, pores or other features cover %.2g %% of the area, at half their height. So "
        "many are kept as part of the surface" % (100 * share)
    )
    if sigma and length:
        text += ": without them, sigma is {height} and T is {length}. Say which values you report"
    elif sigma:
        text += ": without them, sigma is at most {height}"
    return [RoughnessWarning("features", text + ".", length, sigma)]


def noisy(sigma, noise, left_out):
    # type: (float, float, bool) -> Warnings
    """A warning if white noise of the rms `noise` is a large part of the heights.

    `left_out` says whether `sigma` is without that noise.
    """
    other = sigma**2 + (noise**2 if left_out else -(noise**2))
    if min(other, sigma**2) * (1 + _NOISE_EFFECT) ** 2 > max(other, sigma**2):
        return []
    if left_out:
        text = "White noise was left out; with it, sigma is {height}. "
    elif other > noise**2 / 10:
        text = "White noise counts in these values; without it, sigma is about {height}. "
    else:
        text, other = "The heights are mostly white noise, which counts in these values. ", 0.0
    text += "Roughness finer than a pixel looks the same, and a finer step tells them apart."
    return [RoughnessWarning("noisy", text, None, float(np.sqrt(other)), () if left_out else None)]


def _count_piled_up(values):
    # type: (Array) -> int
    """The number of values that equal the largest, if they are too many for chance."""
    at_top = values == values.max()
    count, rest = int(np.count_nonzero(at_top)), values[~at_top]
    if count < _CLIPPED_POINTS or not len(rest):
        return 0
    return count if count > _PILE_UP * np.count_nonzero(rest == rest.max()) else 0


def clipped_share(rows):
    # type: (Rows) -> float
    """The share of the unlevelled heights that are piled up at the highest or the lowest."""
    index = rows.sample(16, BLOCK_POINTS)
    values = np.concatenate([z.flatten() if w is None else z[w > 0] for z, w in rows.blocks(index)])
    # A floor at exactly 0 is the substrate of a simulated surface. No scanner ends there.
    floor = values.min() == 0 and (values != np.rint(values)).any()
    return (_count_piled_up(values) + (0 if floor else _count_piled_up(-values))) / len(values)


def clipped(share):
    # type: (float) -> Warnings
    """A warning if too large a `share` of the heights is cut off at one value."""
    if share < _CLIPPED_SHARE:
        return []
    text = (
        "%.2g %% of the heights are cut off at one value, as at the scanner's limit, so sigma and "
        "T are distorted. Scan again with a larger z range or less tilt." % (100 * share)
    )
    return [RoughnessWarning("clipped", text)]
