"""Recognise an export or a crop of a scan, which is no new place on the sample.

The finest detail of a scan is like a fingerprint. Its signs stay the same when the scan is
levelled, saved in another unit or rounded, and no two places share them.
"""

from __future__ import division

import numpy as np

MYPY = False
if MYPY:
    from ..hints import Array

# A block of about this many points is compared, and of no more rows than this.
_BLOCK_POINTS, _BLOCK_ROWS = 4096, 48
_PROFILE_ORDER = 8
# Copies correlate by more than this, even after rounding. Chance is allowed for on top of it.
_LEAST_CORRELATION, _STANDARD_ERRORS = 0.5, 6.0


def _fingerprint(z):
    # type: (Array) -> Array
    """Return the signs of high differences, in which a ripple or a grating hardly shows.

    An image loses all that its rows share. A profile needs a higher order for the same effect.
    """
    with np.errstate(all="ignore"):
        z = np.asarray(z, dtype=float)
        detail = np.diff(np.diff(z, 2), axis=0) if len(z) > 1 else np.diff(z, _PROFILE_ORDER)
        return np.asarray(np.sign(np.nan_to_num(detail)))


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
    signs, searched = _fingerprint(block), _fingerprint(whole)
    # Each change of sign is about one independent point.
    independent = int(np.count_nonzero(signs[:, 1:] * signs[:, :-1] < 0))
    needed = _LEAST_CORRELATION + _STANDARD_ERRORS / np.sqrt(max(independent, 1))
    return independent > 0 and any(
        np.abs(_sums_of_products(searched, turned)).max() > needed * np.count_nonzero(signs)
        for turned in (signs, signs[::-1])
    )
