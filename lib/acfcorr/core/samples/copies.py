"""Recognise an export, a crop or a second pass of a scan, which is no new place on the sample.

The finest detail of a scan is like a fingerprint. Its signs stay the same when the scan is
levelled, saved in another unit or rounded, and no two places share them.
"""

from __future__ import division

import numpy as np
from scipy.special import ndtri

from ..errors import AcfError
from ..instrument.alignment import levelled_lines, without_strong_patterns
from ..numerics.record import REQUIRED, Record
from ..numerics.sampling import spread

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array

# A block of about this many points is compared, and of no more rows than this.
_BLOCK_POINTS, _BLOCK_ROWS = 4096, 48
_PROFILE_ORDER = 8
# Copies correlate by more than this, even after rounding. Chance is allowed for on top of it.
_LEAST_CORRELATION, _STANDARD_ERRORS = 0.5, 6.0
# The detail of a copy has the same size within this factor.
_SAME_SIZE = 1.05
# Two passes are compared on so many points a side, cut off at so many times the median height.
_LANDMARKS, _FEWEST_LANDMARKS, _FARTHEST = 96, 32, 4.0
# They correlate by more than this, and by more than this many standard errors. Among 200 real and
# simulated scans, different places reached 0.25 and 5, and real retraces mostly 0.7 and 12.
_SAME_PLACE, _PLACE_ERRORS = 0.35, 8.0


def _detail(z):
    # type: (Array) -> Array
    """Return high differences, in which a ripple or a grating hardly shows. Gaps give 0.

    An image loses all that its rows share. A profile needs a higher order for the same effect.
    """
    with np.errstate(all="ignore"):
        z = np.asarray(z, dtype=float)
        detail = np.diff(np.diff(z, 2), axis=0) if len(z) > 1 else np.diff(z, _PROFILE_ORDER)
        return np.asarray(np.nan_to_num(detail))


def _needed_sum(signs):
    # type: (Array) -> float
    """Return the sum of products with some signs of `_detail` above which another has them too."""
    # Each change of sign is about one independent point.
    independent = int(np.count_nonzero(signs[:, 1:] * signs[:, :-1] < 0))
    if not independent:
        return np.inf
    return float(_LEAST_CORRELATION + _STANDARD_ERRORS / independent**0.5) * np.count_nonzero(signs)


def _middle_block(z):
    # type: (Array) -> Array
    """Return the middle of an image. It has the same margin on opposite sides."""
    top = max(len(z) - _BLOCK_ROWS, 0) // 2
    left = max(z.shape[1] - _BLOCK_POINTS // (len(z) - 2 * top), 0) // 2
    return z[top : len(z) - top, left : z.shape[1] - left]


def _sums_of_products(whole, block):
    # type: (Array, Array) -> Array
    """Return the sum of the products of a block with the `whole`, wherever it fits in that."""
    if whole.shape == block.shape:
        return np.array([np.vdot(whole, block)])
    spectrum = np.fft.rfft2(whole) * np.fft.rfft2(block, whole.shape, (0, 1)).conj()
    rows, columns = np.subtract(whole.shape, block.shape) + 1
    return np.asarray(np.fft.irfft2(spectrum, whole.shape, (0, 1))[:rows, :columns])


def is_part_of(part, whole):
    # type: (Array, Array) -> bool
    """Return whether the heights `part` are a copy or a crop of the heights `whole`.

    They may be upside down, as some exports are. Points that are NaN are not compared.
    """
    part, whole = np.atleast_2d(part), np.atleast_2d(whole)
    if np.greater(part.shape, whole.shape).any() or (len(part) == 1) != (len(whole) == 1):
        return False
    block = _middle_block(part)
    if part.shape == whole.shape:
        if np.array_equal(block, _middle_block(whole)) and np.array_equal(part, whole):
            return True
        whole = _middle_block(whole)
    signs, searched = np.sign(_detail(block)), np.sign(_detail(whole))
    return any(
        np.abs(_sums_of_products(searched, turned)).max() > _needed_sum(signs)
        for turned in (signs, signs[::-1])
    )


class Fingerprint(Record):
    """The `signs` of the detail in the middle of a scan of some `shape`, and its typical `size`."""

    signs = REQUIRED  # type: Array
    shape = REQUIRED  # type: tuple[int, ...]
    size = REQUIRED  # type: float


def fingerprint_of(z):
    # type: (Array) -> Fingerprint
    """Return the Fingerprint of some heights."""
    detail = _detail(_middle_block(np.atleast_2d(z)))
    size = float(np.abs(detail).sum()) / max(detail.size, 1)
    return Fingerprint(signs=np.sign(detail).astype(np.int8), shape=z.shape, size=size)


def same_scans(prints):
    # type: (Sequence[Fingerprint]) -> list[tuple[int, int]]
    """Return the indices of each two scans that have the same heights, or the same upside down.

    A scan that was multiplied by a factor is another one, unless that only changed its unit.
    """
    found = []
    for shape in {each.shape for each in prints}:
        alike = [index for index, each in enumerate(prints) if each.shape == shape]
        signs = np.array([prints[index].signs for index in alike], dtype=np.float32)
        flat, turned = (each.reshape(len(alike), -1) for each in (signs, signs[:, ::-1]))
        sums = np.maximum(np.abs(flat.dot(flat.T)), np.abs(flat.dot(turned.T)))
        needed = np.array([_needed_sum(each) for each in signs])
        for first, second in np.argwhere(np.triu(sums > needed, 1)):
            thousands = np.log10(prints[alike[first]].size / prints[alike[second]].size) / 3
            if abs(thousands - round(thousands)) < np.log10(_SAME_SIZE) / 3:
                found.append((alike[first], alike[second]))
    return sorted(found)


def landmarks_of(z):
    # type: (Array) -> Array | None
    """Return the spectrum by which `shows_same_place` knows an image. Gaps in `z` are NaN.

    It is that of the irregular part, on a coarse grid. It is None if the image is too small.
    """
    if z.ndim < 2 or min(z.shape) < _FEWEST_LANDMARKS:
        return None
    coarse = z[np.ix_(*[spread(side, _LANDMARKS) for side in z.shape])].astype(float)
    try:
        lines = levelled_lines(coarse)
    except AcfError:
        return None
    # A grain of dust would match any other grain.
    limit = _FARTHEST * np.median(np.abs(lines))
    rest = without_strong_patterns(np.clip(lines, -limit, limit))
    return np.asarray(np.fft.rfft2(rest / (np.sqrt(np.vdot(rest, rest)) or 1.0)))


def shows_same_place(landmarks, others):
    # type: (Array, Array) -> bool
    """Return whether two images on one grid show one place, as two passes of the tip do.

    Their correlation must be high at some small shift, and far above what it is at all others.
    """
    correlation = np.fft.irfft2(landmarks * others.conj())
    near = [np.arange(-(side // 8), side // 8 + 1) for side in correlation.shape]
    best = correlation[np.ix_(*near)].max()
    by_chance = np.median(np.abs(correlation)) / ndtri(0.75)
    return bool(best > max(_SAME_PLACE, _PLACE_ERRORS * by_chance))
