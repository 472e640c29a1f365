"""The fastest FFT at hand: scipy.fft exists only from scipy 1.4."""

from __future__ import absolute_import

from scipy.fftpack import next_fast_len

try:
    from scipy.fft import fft, ifft, irfft, rfft
except ImportError:
    from numpy.fft import fft, ifft, irfft, rfft

__all__ = ["fast_length", "fft", "ifft", "irfft", "rfft"]


def fast_length(n):
    # type: (int) -> int
    """An even transform length of at least n that has only small prime factors."""
    return 2 * int(next_fast_len((int(n) + 1) // 2))
