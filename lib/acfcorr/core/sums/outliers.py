"""Find dust, pits, spikes and scars: rare patches far from the surface, or from the next rows."""

from __future__ import division

import numpy as np

from ..levelling import levelled_blocks, levelled_image

MYPY = False
if MYPY:
    from ..hints import Array
    from .blocks import Rows
    from .lagged_products import RowSums

# A patch starts FAR standard deviations out, which one Gaussian point in two million reaches, and
# takes in its surroundings down to half that. The `artefacts` benchmark shows any bias left.
FAR = 5.0
_MEDIAN_DEVIATION = 0.6745
# Each tail is measured between these two quantiles, which Gaussian heights have at _GAUSSIAN
# standard deviations. So what covers more than a tenth of the area is the surface itself, and a
# long tail moves its own limit out. The skewed shapes of `outside` must lose nothing.
_QUANTILES, _GAUSSIAN = np.array([70.0, 90.0]), (0.5244, 1.2816)
# Patches that cover more than this share of the area, and spread the variance over more than this
# share (1/kurtosis), are what the surface is made of: the pores in `artefacts`.
_COMMON = 0.05
# Neighbouring rows of a smooth surface differ by next to nothing. A scar must still stand out by
# FAR times this share of sigma, or the ridges of the pyramids in `outside` would count.
_LEAST_ROW_SCATTER = 0.3
# Quantiles of so many points are good to 2 %.
_SAMPLED_POINTS = 20000
_MOST_ROUNDS = 6
# A share of the variance that no interval resolves, and how much more than the lower quartile a
# row must differ from its neighbours. Lower ones send the clean images of `speed` on a search.
_NEGLIGIBLE, _UNUSUAL = 0.01, 3.0
_ALONG = np.array([[0, 0, 0], [1, 1, 1], [0, 0, 0]], dtype=bool)
_AROUND = np.ones((3, 3), dtype=bool)


def _sample(values):
    # type: (Array) -> Array
    flat = values.ravel()
    # Steps of the golden ratio keep in step with no row length.
    if flat.size > 2 * _SAMPLED_POINTS:
        flat = flat[(np.arange(_SAMPLED_POINTS) * 0.6180339887 % 1 * flat.size).astype(int)]
    return flat[~np.isnan(flat)]


def robust_sigma(values):
    # type: (Array) -> float
    """The standard deviation of levelled heights that outliers do not move. NaN is a gap."""
    sample = _sample(values)
    return float(np.median(np.abs(sample))) / _MEDIAN_DEVIATION if len(sample) else 0.0


def _distance(values, least):
    # type: (Array, float) -> Array
    """How far out each value lies, in Gaussian standard deviations of its own tail."""
    sample, distance = _sample(values), np.zeros(values.shape, dtype=np.float32)
    if len(sample) == 0:
        return distance
    tails = np.percentile(sample, np.append(_QUANTILES, 100 - _QUANTILES)).reshape(2, 2)
    inner, outer = tails.T * [1, -1]
    widths = (outer - inner) / (_GAUSSIAN[1] - _GAUSSIAN[0])
    # A short tail, as of a flat floor, is no reason to call ordinary heights outliers.
    widths = np.maximum(widths, max(least, outer.sum() / 2 / _GAUSSIAN[1]))
    for sign, start, width in zip((1, -1), outer, widths):
        if width > 0:
            np.fmax(distance, (sign * values - start) / width + _GAUSSIAN[1], out=distance)
    return distance


def _patches(distance, seeds, structure):
    # type: (Array, Array, Array) -> Array
    """The connected points beyond FAR/2 that hold a seed, and one more pixel around."""
    if not seeds.any():
        return seeds
    # Slow to load, and a clean scan never needs it.
    from scipy import ndimage

    labels, count = ndimage.label(distance > FAR / 2, structure)
    chosen = np.zeros(count + 1, dtype=bool)
    chosen[labels[seeds]] = True
    return np.asarray(ndimage.binary_dilation(chosen[labels], structure))


def _is_common(patches, levelled):
    # type: (Array, Array) -> bool
    """Whether patches are what the surface is made of."""
    if np.count_nonzero(patches) <= _COMMON * patches.size:
        return False
    squares = np.square(levelled - np.nanmean(levelled), dtype=float)
    return bool(np.nanmean(squares) ** 2 > _COMMON * np.nanmean(squares**2))


def _level_robustly(rows, degree, share):
    # type: (Array, int, float) -> Array
    """Rows levelled by the share of their points that lies nearest to the polynomial."""
    for _ in range(_MOST_ROUNDS):
        ordered = np.sort(rows, axis=1)
        counts, index = np.count_nonzero(~np.isnan(rows), axis=1), np.arange(len(rows))
        off = np.abs(rows - ordered[index, counts // 2][:, np.newaxis])
        limits = np.sort(off, axis=1)[index, (share * counts).astype(int)]
        rows = levelled_image(rows, off > limits[:, np.newaxis], degree, "rows")
    return rows


def _scars_and_spikes(levelled, known, degree):
    # type: (Array, Array, int) -> Array
    """Stretches far from the median of the two rows on either side. Some outliers are `known`."""
    padded = np.pad(levelled, ((2, 2), (0, 0)), "reflect")
    a, b, c, d = padded[:-4], padded[1:-3], padded[3:-1], padded[4:]
    middle = np.fmax(np.fmin(a, b), np.fmin(c, d)), np.fmin(np.fmax(a, b), np.fmax(c, d))
    steps = levelled - (middle[0] + middle[1]) / 2
    least = _LEAST_ROW_SCATTER * float(np.nanstd(_sample(np.where(known, np.nan, levelled))))
    # A scar shifts and tilts the rest of its row, which is the larger half.
    rows = np.flatnonzero((_distance(steps, least) > FAR).any(axis=1))
    if len(rows):
        steps[rows] = _level_robustly(steps[rows], degree, 0.55)
    distance = _distance(steps, least)
    # At the edge of a terrace or a pore, the two sides differ by as much.
    clear = np.abs(steps) > np.abs(middle[0] - middle[1])
    return _patches(distance, (distance > FAR) & clear, _ALONG)


def find_outliers(heights, masks, degree):
    # type: (Array, list[Array], int) -> Array
    """True at the outliers among the unmasked points of an image whose rows get levelled.

    An outlier tilts its rows, and so hides others. The rows are therefore levelled again without
    what was found, until that stays the same.
    """
    missing = ~np.isfinite(heights)
    for mask in masks:
        missing |= mask.astype(bool, copy=False)
    levelled = levelled_image(heights, missing, degree, "rows")
    levelled[missing] = np.nan
    unit = robust_sigma(levelled)
    if not unit > 0:
        return np.zeros(heights.shape, dtype=bool)
    levelled /= unit
    found = np.abs(levelled) > FAR
    rows = np.flatnonzero(found.any(axis=1))
    if len(rows):
        levelled[rows] = _level_robustly(levelled[rows], degree, 0.75)
    levelled = levelled.astype(np.float32)
    for number in range(_MOST_ROUNDS):
        # Rows can be compared once they are all levelled in the same way.
        thin = np.zeros_like(found)
        if number and len(levelled) >= 5:
            thin = _scars_and_spikes(levelled, found, degree)
        # A spike on a hill is no reason to take the hill.
        distance = _distance(levelled, 0.0)
        far = _patches(distance, (distance > FAR) & ~thin, _AROUND)
        previous, found = found, thin & ~far if _is_common(far, levelled) else thin | far
        changed = (found != previous).any(axis=1) if number else previous.any(axis=1)
        # What is left of a row that is mostly outliers would not hold its polynomial in place.
        rows = np.flatnonzero(changed & (found.mean(axis=1) < 0.5))
        if len(rows):
            levelled[rows] = levelled_image(levelled[rows], found[rows], degree, "rows")
        elif number:
            break
    return np.asarray(found & ~missing)


def worth_a_search(rows, degree, sums, sample):
    # type: (Rows, int, RowSums, Array) -> bool
    """Whether outliers may hold enough of the variance to matter, as the first pass tells.

    Only rows with a far point are read again, so a clean image costs next to nothing.
    """
    limit, held = FAR * robust_sigma(sample), 0.0
    for block in levelled_blocks(rows, rows.usable[sums.peaks > limit], degree):
        # Gaussian heights hold a thousandth of their variance there.
        held += np.square(block[np.abs(block) > 0.8 * limit]).sum()
        if held > _NEGLIGIBLE * sums.products[:, 0].sum():
            return True
    if len(sums.spectra) < 5:
        return False
    # A scar makes its row differ from both neighbours far more than other rows do.
    parts = sums.spectra.view(float)
    steps = np.diff(parts, 2, axis=0)
    unlike = np.einsum("ij,ij->i", steps, steps) / 4
    excess = np.maximum(unlike - _UNUSUAL * np.percentile(unlike, 25), 0.0)
    return bool(excess.sum() > _NEGLIGIBLE * np.einsum("ij,ij->", parts, parts))
