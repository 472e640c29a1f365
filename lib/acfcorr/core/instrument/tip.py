"""What a tip of some radius can follow, and how much it changes sigma and T.

No peak in an image can be sharper than the tip that scanned it, which gives the shortest reliable
wavelength. That alone does not tell whether the tip changes the values. Between round grains, a tip
misses deep crevices long before any peak is as sharp as the tip.
"""

from __future__ import division

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..levelling import levelled_blocks
from ..numerics.record import Record
from ..rows import BLOCK_POINTS
from ..scan import Scan, level
from ..warning import RoughnessWarning

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator, Sequence

    from ..hints import Array
    from ..rows import Rows
    from ..scan import LevelledScan
    from ..warning import Warnings

# The sharpest peaks are this share of the points. The very sharpest is often a spike.
_SHARPEST = 1e-3
# The bend of the sharpest peaks in white noise of rms 1: 3.09 standard deviations of its second
# difference.
_NOISE_BEND = 3.09 * 6**0.5
# Peaks of more than this share of the tip's curvature are taken for its image. The factor is that
# of Sanner et al., Appl. Surf. Sci. Adv. 7, 100190 (2022).
_SAFETY = 0.5
_SAMPLE_ROWS = 32

# The trial tip is _BLUNTER times blunter than the real one, as it acts along the lines alone, and
# on heights that the real one has smoothed already. A change of sigma by more than the share
# _NOTABLE_CHANGE gives a warning (`tip` benchmark).
_BLUNTER, _NOTABLE_CHANGE = 2.0, 0.025
# A tip that reaches over more pixels each way is taken as a staircase of about this many steps.
_MOST_STEPS = 48
_NOISE_POINTS = 4096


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


class Tip(Record):
    """The shortest `wavelength` to trust, the `peak_radius`, and sigma's `change` in the trial."""

    wavelength = change = 0.0
    peak_radius = None  # type: float | None


def _dilated(lines, sag):
    # type: (Array, float) -> Array
    """The lines as a parabolic tip would measure them. Gaps stay NaN.

    One pixel from its apex, the tip is higher by `sag`.
    """
    gaps = np.isnan(lines)
    heights = np.where(gaps, -np.inf, lines)
    reach = int(min(np.sqrt(np.ptp(lines[~gaps]) / sag), lines.shape[1] - 1))
    stride = 1 + 2 * (reach // (2 * _MOST_STEPS))
    heights = maximum_filter1d(heights, stride, mode="nearest")
    seen = heights.copy()
    for lag in range(stride, reach + 1, stride):
        lowered = heights - sag * lag**2
        np.maximum(seen[:, lag:], lowered[:, :-lag], out=seen[:, lag:])
        np.maximum(seen[:, :-lag], lowered[:, lag:], out=seen[:, :-lag])
    seen[gaps] = np.nan
    return seen


def trial_change(lines, dx, radius, noise, variance_of):
    # type: (Array, float, float, float, Callable[[Scan], float]) -> float
    """The relative change of sigma when the trial tip scans the `lines` again.

    Smoothing of white noise of the rms `noise` is not counted. `variance_of` computes the variance
    of a scan.
    """
    sag = dx**2 / (2 * _BLUNTER * radius)
    before, after = (variance_of(Scan(z, None, "rows")) for z in (lines, _dilated(lines, sag)))
    if noise and after < before:
        white = noise * np.random.RandomState(0).standard_normal((1, _NOISE_POINTS))
        after = min(after + white.var() - _dilated(white, sag).var(), before)
    return float(np.sqrt(after / before)) - 1


def tip_of(scans, dx, radius, noise):
    # type: (Sequence[LevelledScan], float, float, float) -> Tip
    """The effect of a tip of this `radius` on some scans.

    Pooled scans get the longest wavelength of any, the smallest peak radius and the mean change.
    """
    degree = scans[0].degree

    def variance_of(scan):
        # type: (Scan) -> float
        return level(scan, degree, None).variance

    samples = [sampled_lines(scan.rows, degree) for scan in scans]
    changes = [trial_change(lines, dx, radius, noise, variance_of) for lines in samples]
    return Tip(
        wavelength=max(shortest_wavelength(lines, dx, radius) for lines in samples),
        peak_radius=smallest_radius([peak_radius(lines, dx, noise) for lines in samples]),
        change=float(np.average(changes, weights=[scan.products[0] for scan in scans])),
    )


def smallest_radius(radii):
    # type: (Sequence[float | None]) -> float | None
    """The smallest of the radii that are known, or None if none is."""
    known = [radius for radius in radii if radius]
    return min(known) if known else None


def tip_warnings(change, radius, leaves_nothing=False):
    # type: (float, float, bool) -> Warnings
    """A warning if the trial tip's relative `change` of sigma is too large.

    `leaves_nothing` says that no wavelength is left to trust, which gives the warning too.
    """
    if abs(change) <= _NOTABLE_CHANGE and not leaves_nothing:
        return []
    text = (
        "A tip with a radius of {length} cannot follow this surface: it %s, so sigma is too %s and "
        "T too long. Scan again with a sharper tip."
    )
    effect = ("misses the valleys", "low") if change < 0 else ("widens the peaks", "high")
    return [RoughnessWarning("tip", text % effect, radius)]
