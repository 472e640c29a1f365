"""The curvature of a scan's sharpest peaks at each scale.

No peak in an image can be sharper than the tip that scanned it.
"""

from __future__ import division

import numpy as np

from ..levelling import levelled_blocks
from ..rows import BLOCK_POINTS

MYPY = False
if MYPY:
    from collections.abc import Iterator

    from ..hints import Array
    from ..rows import Rows

# The sharpest peaks are this share of the points. The very sharpest is often a spike.
_SHARPEST = 1e-3
# The bend of the sharpest peaks in white noise of rms 1: 3.09 standard deviations of its second
# difference.
_NOISE_BEND = 3.09 * 6**0.5
# Peaks of more than this share of the tip's curvature are taken for its image. The factor is that
# of Sanner et al., Appl. Surf. Sci. Adv. 7, 100190 (2022).
_SAFETY = 0.5
_SAMPLE_ROWS = 32


def sampled_lines(rows, degree):
    # type: (Rows, int) -> Array
    """Levelled rows from all over a scan. Gaps are NaN."""
    index = rows.sample(_SAMPLE_ROWS, BLOCK_POINTS)
    return np.concatenate(list(levelled_blocks(rows, index, degree)))


def _bends(lines):
    # type: (Array) -> Iterator[tuple[int, float]]
    """Yield (lag, bend) for growing lags.

    The bend is the negative second difference of the sharpest peaks at that lag.
    """
    lag = 1
    while 4 * lag <= lines.shape[1]:
        bends = 2 * lines[:, lag:-lag] - lines[:, 2 * lag :] - lines[:, : -2 * lag]
        bends = bends[~np.isnan(bends)]
        if len(bends):
            place = int((1 - _SHARPEST) * len(bends))
            yield lag, max(float(np.partition(bends, place)[place]), 1e-300)
        lag += 1 + lag // 3


def shortest_wavelength(lines, dx, radius):
    # type: (Array, float, float) -> float
    """The shortest wavelength that a tip of this `radius` measures reliably.

    It is the width at which peaks stop being as sharp as the tip, and lies between two steps and
    the length of a line.
    """
    sharper = None  # type: tuple[float, float] | None
    for lag, bend in _bends(lines):
        excess = np.log(bend * radius / _SAFETY) - 2 * np.log(lag * dx)
        if excess <= 0:
            if sharper is None:
                return 2 * dx
            return (
                2
                * dx
                * float(np.exp(np.interp(0, [excess, sharper[0]], [np.log(lag), sharper[1]])))
            )
        sharper = excess, np.log(lag)
    return float(dx * lines.shape[1])


def peak_radius(lines, dx, noise):
    # type: (Array, float, float) -> float | None
    """The radius of curvature of the sharpest peaks, or None if white noise hides them.

    It is measured at the finest scale at which they stand well out of noise of the rms `noise`.
    """
    for lag, bend in _bends(lines):
        if bend > 2 * _NOISE_BEND * noise:
            return float((lag * dx) ** 2 / bend / np.sqrt(1 - (_NOISE_BEND * noise / bend) ** 2))
    return None
