"""Subtract from each row its mean line, as ISO 16610-21 defines it. Cut-offs are in pixels."""

from __future__ import division

from functools import partial

import numpy as np

from ..errors import AcfError
from ..levelling import Leveller, levelled_sample
from ..numerics.fourier import fast_length, irfft, map_in_shares, rfft

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..rows import Rows

# A smoothed row is interpolated linearly between knots, with this many knots to a cut-off. That
# saves a third of the time in `speed`, and moves sigma by under 0.01 %.
_KNOTS = 64

# A point counts where this share of the short filter's weights lies on valid points. One-sided
# smoothing would flatten the slope there.
_WHOLE_SUPPORT = 0.98
# Heights of such sizes can be squared and summed in single precision as they are.
_SAFE_SIZES = 1e-10, 1e10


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


def _sums(part, has_gaps):
    # type: (Array, bool) -> list[tuple[Array, Array]]
    """For some filtered rows: (sum, count) of the heights, and of the squared differences.

    Each sum and count is an array with a value for each row. The differences are of neighbours.
    """
    steps = np.diff(part)
    counts = [np.full(len(part), values.shape[1]) for values in (part, steps)]
    if has_gaps:
        counts = [np.count_nonzero(~np.isnan(values), axis=1) for values in (part, steps)]
        part, steps = (np.where(np.isnan(values), 0, values) for values in (part, steps))
    return list(zip((np.einsum("ij->i", part), np.einsum("ij,ij->i", steps, steps)), counts))


def _filter_rows(rows, degree, longest, shortest, unit, out, shares):
    # type: (Rows, int, float, float | None, float, Array, Sequence[Array]) -> list[Array]
    """Filter the rows whose indices are in `shares`, and write them to their place in `out`.

    Returns the `_sums` of each block of rows.
    """
    n, margin = rows.n_samples, (rows.n_samples - out.shape[1]) // 2
    leveller, places, inner = Leveller(n, degree + 1), np.arange(n), slice(margin, n - margin)
    levelled, index = np.empty((rows.block_size(), n)), np.concatenate(shares)
    # The mean line is that of the smoothed rows.
    cutoffs = [shortest, np.hypot(longest, shortest)] if shortest else [longest]
    smoothers = [Smoother(n, cutoff) for cutoff in cutoffs]
    complete = [smooth(np.ones((1, n), "f"))[:, inner] for smooth in smoothers]
    done = int(np.searchsorted(rows.usable, index[0]))
    sums = []  # type: list[Array]
    for values, weights in rows.blocks(index):
        z, part, support = np.empty(values.shape, "f"), out[done : done + len(values)], complete
        polynomials = leveller.fit(values, weights)[1]
        if unit == 1 and weights is None:
            leveller.subtract(values, polynomials, z)
        else:
            block = leveller.subtract(values, polynomials, levelled[: len(values)])
            np.multiply(block, 1 / unit if weights is None else weights / unit, z, casting="unsafe")
        if weights is not None:
            # A weighted mean of the valid points alone bridges the gaps.
            support = [smooth(weights.astype("f"))[:, inner] for smooth in smoothers]
        means = [smooth(z)[:, inner] for smooth in smoothers]
        for mean, total in zip(means, support):
            mean /= total
        np.subtract(means[0] if shortest else z[:, inner], means[-1], part)
        done += len(values)
        if weights is not None:
            first, last = weights.argmax(axis=1), n - 1 - weights[:, ::-1].argmax(axis=1)
            reach = np.minimum(places[inner] - first[:, None], last[:, None] - places[inner])
            valid = support[0] > _WHOLE_SUPPORT if shortest else True
            part[(reach < margin) | ~((weights[:, inner] > 0) & valid)] = np.nan
        sums.append(np.array(_sums(part, weights is not None)))
    return sums


def filtered(rows, degree, longest, shortest):
    # type: (Rows, int, float, float | None) -> tuple[Array, float, Array]
    """Level the rows and filter them to a band. Returns (heights, unit, sums).

    heights  The filtered rows, divided by `unit`.
    unit     A height that keeps the values in the range of single precision.
    sums     [(heights, squared differences of neighbours), (sum, count), row].

    Half a cut-off is dropped at each end of each row, and gaps are NaN. The filter turns a bow into
    a constant, so the mean of the whole image is subtracted.
    """
    unit = float(np.nanmax(np.abs(levelled_sample(rows, degree)))) or 1.0
    unit = 1.0 if _SAFE_SIZES[0] < unit < _SAFE_SIZES[1] else unit
    out = np.empty((len(rows.usable), rows.n_samples - 2 * int(longest / 2 + 0.5)), np.float32)
    work = partial(_filter_rows, rows, degree, longest, shortest, unit, out)
    halves = np.array_split(rows.usable, min(2, len(out)))
    sums = np.concatenate(map_in_shares(work, halves, out.size), axis=2)
    if not sums[1, 1].any():
        raise AcfError("the mask leaves too few points half a cut-off from the ends of their lines")
    out -= np.float32(sums[0, 0].sum() / sums[0, 1].sum())
    return out, unit, sums
