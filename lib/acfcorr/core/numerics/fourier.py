"""The fastest FFT at hand: scipy.fft exists only from scipy 1.4."""

from __future__ import absolute_import

from scipy.fftpack import irfft as _packed_irfft
from scipy.fftpack import next_fast_len
from scipy.fftpack import rfft as _packed_rfft

try:
    from scipy.fft import fft, ifft, irfft, rfft
except ImportError:
    from numpy.fft import fft, ifft, irfft, rfft

MYPY = False
if MYPY:
    from ..hints import Array

__all__ = ["fast_length", "fft", "ifft", "irfft", "packed_irfft", "packed_rfft", "rfft"]


def fast_length(n):
    # type: (int) -> int
    """An even transform length of at least n that has only small prime factors."""
    return 2 * int(next_fast_len((int(n) + 1) // 2))


def packed_rfft(rows):
    # type: (Array) -> Array
    """Transform rows of even length in place, to [y0, Re y1, Im y1, ..., y(n/2)].

    Fresh memory for each block's spectrum can cost more than the transform.
    """
    return _packed_rfft(rows, overwrite_x=True)


def packed_irfft(spectra):
    # type: (Array) -> Array
    """The inverse of `packed_rfft`, in place too."""
    return _packed_irfft(spectra, overwrite_x=True)
