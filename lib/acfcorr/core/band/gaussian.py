"""The Gaussian of ISO 16610-21, along rows. Cut-offs are in pixels."""

from __future__ import division

import numpy as np

from ..numerics.fourier import fast_length, irfft, rfft

MYPY = False
if MYPY:
    from ..hints import Array

# A smoothed row is interpolated linearly between knots, with this many knots to a cut-off. That
# saves a third of the time in `speed`, and moves sigma by under 0.01 %.
_KNOTS = 64


def weights_at(lags, cutoff):
    # type: (Array, float) -> Array
    """The weights, not normalised, that keep 0.5^((cut-off / wavelength)^2) of each amplitude."""
    return np.asarray(np.exp(-((np.pi * lags / cutoff) ** 2) / np.log(2)))


def transmission(cutoff, length):
    # type: (float, int) -> Array
    """The share of each amplitude that the Gaussian keeps, for a real transform of a `length`."""
    kept = rfft(weights_at(np.minimum(np.arange(length), length - np.arange(length)), cutoff)).real
    return np.asarray(kept / kept[0])


class Smoother(object):
    """Convolves rows of `n` points with the Gaussian of a cut-off, in single precision."""

    def __init__(self, n, cutoff):
        # type: (int, float) -> None
        self._n, self._width = n, max(int(cutoff / _KNOTS), 1)
        self._count, ramp = (n - 1) // self._width + 1, np.arange(self._width) / self._width
        self._shares = np.array([1 - ramp, ramp], np.float32)
        # Sharing the points out among the knots, and back, smooths them a little as well.
        rest = cutoff**2 - 2 * np.pi**2 / np.log(2) * (self._width**2 - 1) / 3
        self._length = fast_length(self._count + int(cutoff / self._width) + 2)
        kept = transmission(np.sqrt(rest) / self._width, self._length)
        self._kept = (kept / self._width).astype(np.float32)

    def _convolved(self, knots):
        # type: (Array) -> Array
        return np.asarray(irfft(rfft(knots, self._length) * self._kept, self._length))

    def __call__(self, rows):
        # type: (Array) -> Array
        n, count, width = self._n, self._count, self._width
        if width == 1:
            return self._convolved(rows)[:, :n]
        padded = np.empty((len(rows), count * width), np.float32)
        padded[:, :n], padded[:, n:] = rows, 0.0
        ends = padded.reshape(-1, width).dot(self._shares.T).reshape(-1, count, 2)
        knots = np.zeros((len(rows), count + 1), np.float32)
        knots[:, :-1] = ends[..., 0]
        knots[:, 1:] += ends[..., 1]
        knots = self._convolved(knots)
        ends[..., 0], ends[..., 1] = knots[:, :count], knots[:, 1 : count + 1]
        ends.reshape(-1, 2).dot(self._shares, padded.reshape(-1, width))
        return padded[:, :n]
