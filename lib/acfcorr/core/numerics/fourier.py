"""Fast Fourier transforms, and the threads that share out their work."""

from __future__ import absolute_import

import os
import sys
from functools import partial

import numpy as np
from scipy import fftpack

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..hints import Array

# Smaller images are finished before threads would save time. Each thread has its own buffers, and
# more threads would only wait for the GIL. The `speed` benchmark set all three constants.
_POINTS_PER_THREAD = 2000000
_MOST_THREADS = 2
_SINGLE_THREAD_PRODUCT = 2**18

try:
    from scipy.fft import fft, ifft, irfft, rfft
except ImportError:
    from numpy.fft import fft, ifft, irfft, rfft

__all__ = ["fft", "ifft", "irfft", "rfft"]

# These transform rows of even length in place, to and from [y0, Re y1, Im y1, ..., y(n/2)]. Fresh
# memory for each block's spectrum can cost more than the transform.
packed_rfft = partial(fftpack.rfft, overwrite_x=True)
packed_irfft = partial(fftpack.irfft, overwrite_x=True)


def cores():
    # type: () -> int
    """The number of cores that this process may use (Python 3)."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_in_shares(function, items, points):
    # type: (Callable[[Sequence[Any]], list[Any]], Sequence[Any], int) -> list[Any]
    """Call `function` on shares of the `items` in parallel threads, and join the lists it returns.

    `points` is the size of the work, which sets the number of threads. For little work, and on
    Python 2.7 (which runs inside Gwyddion), no thread is started and this is function(items).
    """
    count = min(_MOST_THREADS, len(items), points // _POINTS_PER_THREAD)
    if sys.version_info[0] == 2 or min(count, cores()) < 2:
        return function(items)
    from concurrent.futures import ThreadPoolExecutor

    shares = [items[len(items) * i // count : len(items) * (i + 1) // count] for i in range(count)]
    # Each thread has its own numpy error state, so that must be set again.
    with ThreadPoolExecutor(count, initializer=np.seterr, initargs=("ignore",)) as pool:
        return [result for share in pool.map(function, shares) for result in share]


def single_thread_product(left, right, out=None):
    # type: (Array, Array, Array | None) -> Array
    """left.dot(right), in pieces so small that OpenBLAS does not wake its own threads.

    Those threads gain nothing here, and afterwards keep the cores busy for 0.1 s, which the strips
    could use.
    """
    size = max(1, _SINGLE_THREAD_PRODUCT // right.size)
    out = np.empty((len(left), right.shape[1])) if out is None else out
    for start in range(0, len(left), size):
        left[start : start + size].dot(right, out[start : start + size])
    return out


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
