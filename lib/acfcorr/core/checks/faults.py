"""Warnings on faults in the heights: outliers, noise, clipping, flat lines and uneven parts."""

from __future__ import division

import numpy as np
from scipy.special import stdtr

from ..levelling import levelled_sample
from ..numerics.sampling import means
from ..rows import BLOCK_POINTS
from ..scan import named
from ..warning import RoughnessWarning

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..rows import Rows
    from ..scan import LevelledScan
    from ..warning import Warnings

# The change in sigma by noise that is worth a warning. The noise is then a third of the roughness.
_NOISE_EFFECT = 0.05
# Cutting off this share of Gaussian heights lowers sigma by 0.3 %. It is set so low because a
# tilted sample is cut off at its edge, where the harm is far greater (`artefacts` benchmark).
_CLIPPED_SHARE, _CLIPPED_POINTS = 0.003, 8
# Whole-numbered heights fill their last level too, but not this much more than the one before.
_PILE_UP = 3.0

# Parts of one scan must differ by this factor and at this level. Both were set to catch the tip
# changes of `artefacts`, while the sound surfaces of `outside` and `tiles` pass.
_LEAST_RATIO, _UNEVEN_LEVEL = 1.25, 0.001
# The smaller part must move the rms of the whole by this share, or no interval would notice.
_LEAST_EFFECT = 0.05
_FEWEST_PARTS, _PARTS_OF_A_LINE = 6, 32


def outliers(share, sigma, length):
    # type: (float, float, float) -> Warnings
    """The warning that outliers on a `share` of the area were kept and change the result.

    `sigma` and `length` (T) are the values without the outliers.
    """
    text = (
        "Dust, pits, spikes or scars on %.2g %% of the area change the result: without them, "
        "sigma is {height} and T is {length}. Look at them, and unless they belong to the "
        "surface, exclude the outliers." % (100 * share)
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
    count = int(np.count_nonzero(at_top))
    if count < _CLIPPED_POINTS or count == len(values):
        return 0
    rest = values[~at_top]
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


def flat_rows(amplitudes):
    # type: (Sequence[Array]) -> Warnings
    """A warning if some lines have no roughness at all, as in the rest of an aborted scan.

    `amplitudes` has an array for each scan, with a measure of the roughness of each line.
    """
    count = sum(np.count_nonzero(each < 1e-4 * each.mean()) for each in amplitudes)
    if count <= 0.01 * sum(map(len, amplitudes)):
        return []
    text = (
        "%d lines are perfectly flat, as in an aborted scan, and they lower sigma. "
        "Mask them or crop them away." % count
    )
    return [RoughnessWarning("flat_rows", text)]


def _most_different_run(squares, independent):
    # type: (Array, float) -> tuple[float, float]
    """Find the run of consecutive parts whose mean square differs most surely from the rest.

    `squares` holds the mean square of each part, and `independent` is the number of independent
    parts. Returns the p-value of the difference, and the ratio of the larger rms to the smaller.
    Both are 1 if no run differs notably.
    """
    squares = squares[squares > 0]
    count = len(squares)
    independent = min(independent, count)
    if independent < _FEWEST_PARTS:
        return 1.0, 1.0
    start, end = np.triu_indices(count, 1)
    size = end - start

    def averages(values):
        # type: (Array) -> tuple[Array, Array]
        """For each run of parts: the mean of the values inside it, and the mean outside it."""
        sums = np.concatenate([[0.0], np.cumsum(values)])
        inside = sums[end] - sums[start]
        return inside / size, (sums[-1] - inside) / (count - size)

    # The cube root of a mean square is nearly Gaussian, however few its terms.
    roots = np.cbrt(squares)
    explained = np.subtract(*averages(roots)) ** 2 * size * (count - size) / count
    inside, outside = averages(squares)
    ratios = np.sqrt(np.maximum(inside / outside, outside / inside))
    larger = np.where(2 * size == count, np.minimum(inside, outside), outside)
    effects = np.abs(np.sqrt(squares.mean() / np.where(2 * size > count, inside, larger)) - 1)
    is_notable = (ratios > _LEAST_RATIO) & (effects > _LEAST_EFFECT)
    best, freedom = int(np.argmax(explained * is_notable)), independent - 2
    if not is_notable[best]:
        return 1.0, 1.0
    t = np.sqrt(freedom * explained[best] / max(count * roots.var() - explained[best], 1e-300))
    runs = independent**2 / 2
    return float(2 * stdtr(freedom, -t)) * runs, float(ratios[best])


def _mean_squares_by_stretch(values):
    # type: (Array) -> Array
    """The mean square in each stretch of some lines."""
    counts = np.full(values.shape[1], len(values))
    totals = np.array([np.einsum("ij,ij->j", values, values), counts])
    if np.isnan(totals).any():
        totals = np.array([np.nansum(values**2, axis=0), np.sum(~np.isnan(values), axis=0)])
    squares, counts = means(totals, _PARTS_OF_A_LINE)
    return np.asarray(np.where(counts > 1e-6, squares / counts, 0.0))


def uneven(scan, length, n_scans, has_background, slopes=None):
    # type: (LevelledScan, float, int, bool, Array | None) -> Warnings
    """A warning if some rows, or a stretch of all rows, differ from the rest in height or slope.

    Slopes, over a third of the correlation `length`, show a blunted tip long before heights do.
    Their mean square in each strip comes from the strip's ACF, unless it is given in `slopes`.
    """
    lag = min(max(1, int(length / 3)), len(scan.pairs) - 1)
    acfs = scan.sums.products[:, [0, lag]] / np.maximum(scan.sums.pairs[:, [0, lag]], 1)
    slopes = acfs[:, 0] - acfs[:, 1] if slopes is None else slopes
    views = [("some lines", acfs[:, 0], slopes, scan.off_peak)]
    if not has_background and scan.n_samples > 2 * _PARTS_OF_A_LINE + lag:
        z, count = levelled_sample(scan.rows, scan.degree), scan.n_samples / max(1.5 * length, 1.0)
        views += [
            (
                "a stretch of the lines",
                _mean_squares_by_stretch(z),
                _mean_squares_by_stretch(z[:, lag:] - z[:, :-lag]),
                count,
            )
        ]
    (chance, ratio), what, where = min(
        (_most_different_run(squares, gain * independent), what, where)
        for where, of_heights, of_slopes, independent in views
        for what, squares, gain in (("height", of_heights, 1), ("slope", of_slopes, 1.5))
    )
    if chance * n_scans > _UNEVEN_LEVEL:
        return []
    text = (
        "The rms %s in %s differs from the rest by a factor of %.1f, as after a tip change or with "
        "one large feature, so no one sigma and T describe the scan. Mask the odd part, or measure "
        "the parts one by one." % (what, where, ratio)
    )
    return [RoughnessWarning("uneven", text)]


def uneven_in_pool(found):
    # type: (Sequence[tuple[str, Warnings]]) -> Warnings
    """One warning for a pool, from the label of each scan and the result of `uneven` for it.

    The pool is in doubt only if half of its scans are uneven. What a few of them add is in the
    scatter between the scans, which the intervals include.
    """
    odd = [(label, warnings[0]) for label, warnings in found if warnings]
    if len(found) == 1 or not odd:
        return [warning for _, warning in odd]
    warning = odd[0][1].about("in " + named([label for label, _ in odd]))
    return [warning if 2 * len(odd) >= len(found) else warning.replace(_spoils=())]
