"""The fastest FFT at hand: scipy.fft exists only from scipy 1.4."""

from __future__ import absolute_import

from functools import partial

import numpy as np
from scipy import fftpack

try:
    from scipy.fft import fft, ifft, irfft, rfft
except ImportError:
    from numpy.fft import fft, ifft, irfft, rfft

MYPY = False
if MYPY:
    from ..hints import Array

__all__ = ["fft", "ifft", "irfft", "rfft"]

# These transform rows of even length in place, to and from [y0, Re y1, Im y1, ..., y(n/2)]. Fresh
# memory for each block's spectrum can cost more than the transform.
packed_rfft = partial(fftpack.rfft, overwrite_x=True)
packed_irfft = partial(fftpack.irfft, overwrite_x=True)


def fast_length(n):
    # type: (int) -> int
    """An even transform length of at least n that has only small prime factors."""
    return 2 * int(fftpack.next_fast_len((int(n) + 1) // 2))


def power_of(rows, length):
    # type: (Array, int) -> Array
    """The squared magnitude of each row's transform of a given `length`, summed over the rows."""
    parts = np.atleast_2d(rfft(rows, length)).view(float)
    return np.einsum("ij,ij->j", parts, parts).reshape(-1, 2).sum(axis=1)


def lagged_sums(rows):
    # type: (Array) -> Array
    """[..., k]: the sum of row[m] row[m + k]."""
    n = rows.shape[-1]
    return np.asarray(irfft(np.abs(rfft(rows, fast_length(2 * n))) ** 2)[..., :n])
