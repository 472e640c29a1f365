"""The quick look for a ripple: a peak that stands out from its neighbours in the row spectrum."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc

from ..numerics.fourier import fast_length, power_of

MYPY = False
if MYPY:
    from ..hints import Array

# A ripple with less of the variance than this moves the corrected sigma by about 1 % at most.
LEAST_SHARE = 0.06
# How far a peak must rise above its neighbours, and how rarely chance may do that. Lower ones
# send more sound images on to the slower fit, and higher ones miss ripples in `ripples`.
_LEAST_RATIO, _CHANCE = 2.0, 0.002
# The neighbours lie from one to two and a half widths away. A width is one cycle, or this share
# of the frequency if that is more, since real ripples wander.
_WIDTH = 0.15
# The share of a sine wave's peak that leaks into those neighbours.
_LEAKAGE = 0.02


def fewest_cycles(degree):
    # type: (int) -> float
    """The lowest frequency that a ripple can have in rows levelled to a degree.

    Longer waves are background: what levelling leaves of a bow peaks at degree/2 + 1/2 cycles.
    """
    return max(2.5, degree / 2 + 1.25)


def row_spectrum(levelled):
    # type: (Array) -> tuple[Array, Array]
    """Frequencies about half a cycle apart, and the mean power of the rows at each.

    The rows must have zeros in their gaps. The power of white noise equals its variance.
    """
    n = levelled.shape[1]
    length = fast_length(2 * n)
    return np.arange(length // 2 + 1) * n / length, power_of(levelled, length) / levelled.size


def strongest_peak(cycles, power, degree, independent_rows):
    # type: (Array, Array, int, float) -> float | None
    """The frequency of the strongest peak in a row spectrum that could be a ripple."""
    step, sums = cycles[1], np.append(0.0, np.cumsum(power))
    # A peak holds its share within a few widths, so weak frequencies need no closer look.
    width = np.maximum(1.0, _WIDTH * cycles)
    strong = (power * 2 * width > LEAST_SHARE * sums[-1] * step) & (cycles < 0.9 * cycles[-1])
    strong[1:-1] &= (power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:])
    at = np.flatnonzero(strong & (cycles > fewest_cycles(degree) - step / 2))
    if len(at) == 0:
        return None

    def mean(first, last):
        # type: (Array, Array) -> Array
        """The mean power between each `first` and `last` frequency."""
        i, j = (np.clip(np.rint(f / step).astype(int), 0, len(power) - 1) for f in (first, last))
        return np.asarray((sums[j + 1] - sums[i]) / (j + 1 - i))

    centre, width = cycles[at], width[at]
    # Levelling has emptied the frequencies below this.
    kept = np.minimum(degree / 2 + 1, centre - width)
    below = mean(np.maximum(centre - 2.5 * width, kept), centre - width)
    around = (below + mean(centre + width, centre + 2.5 * width)) / 2
    core = (width - 1) / 2
    peak = mean(centre - core, centre + core)
    around = np.maximum(around - _LEAKAGE * peak / width, around / 3)
    ratio = peak / around
    chance = fdtrc(2 * independent_rows * width, 8 * independent_rows * width, ratio)
    excess = (mean(centre - width, centre + width) - around) * (2 * width + step)
    real = (ratio > _LEAST_RATIO) & (chance < _CHANCE) & (excess > LEAST_SHARE * sums[-1] * step)
    if not real.any():
        return None
    best = np.flatnonzero(real)[excess[real].argmax()]
    return float(
        centre[np.where(np.abs(centre - centre[best]) < width[best], power[at], 0).argmax()]
    )
