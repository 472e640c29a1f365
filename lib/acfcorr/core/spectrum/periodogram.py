"""The mean periodogram of a scan's levelled rows under a Hann window, in one pass."""

from __future__ import division

import numpy as np

from ..levelling import Leveller, levelled_blocks
from ..numerics.fourier import fast_length, irfft, map_in_shares, packed_rfft, power_of, rfft
from ..numerics.record import REQUIRED, Record
from ..sums import coherence

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..rows import Rows

# Python 2.7's FFT takes the points times the length's largest prime factor; this is a few seconds.
_SLOWEST_TRANSFORM = 2e9
# From this many points, levelled rows are transformed in single precision. That saves a quarter
# of the time in `speed`, and its rounding lies 14 decades below the mean power.
_SINGLE_FROM = 4000000
# The rows are compared at this many frequencies in each band, and a band spans this factor.
# More of either costs time in `speed`, and fewer cost coverage in `spectrum`.
_PROBES, _BAND = 6, 2.5
# Lags that gaps leave fewer pairs than this, relative to lag 0, are damped instead of magnified.
_FEWEST_PAIRS = 0.05
# Past this many frequencies beyond the number of terms, levelling leaves over 99 %.
_LEVELLED = 3


def transform_length(n_samples, n_rows):
    # type: (int, int) -> int
    """The length of the FFT: the row length, as in Gwyddion, unless that would be very slow."""
    factor, rest = 2, n_samples
    while factor * factor <= rest:
        factor, rest = (factor, rest // factor) if rest % factor == 0 else (factor + 1, rest)
    return n_samples if n_rows * n_samples * rest < _SLOWEST_TRANSFORM else fast_length(n_samples)


def hann(n_samples):
    # type: (int) -> Array
    """Gwyddion's Hann window, with a mean square of 1."""
    return np.sqrt(8 / 3) * np.sin(np.pi * (np.arange(n_samples) + 0.5) / n_samples) ** 2


def without_gaps(power, pairs, complete, length):
    # type: (Array, Array, Array, int) -> Array
    """The mean power spectrum that rows would have without their gaps.

    `power` is their summed power. The products at each lag are divided by the share of pairs that
    the gaps leave. `pairs` is the summed power of the rows' weights, and `complete` is the power of
    the weights of one complete row.
    """
    left, whole = irfft(pairs, length), irfft(complete, length)
    left = np.maximum(left, (_FEWEST_PAIRS * whole / whole[0] + 1e-12) * left[0])
    return np.asarray(rfft(irfft(power, length) * whole / left).real)


def _probes(first, last):
    # type: (int, int) -> list[Array]
    """A few frequencies in each band from `first` to `last`."""
    bands = []
    while first <= last:
        end = max(int(first * _BAND), first + 4)
        end = last + 1 if 1.3 * end > last else end
        bands.append(np.unique(np.linspace(first, end - 1, _PROBES).astype(int)))
        first = end
    return bands


def _independent_rows(transforms):
    # type: (Array) -> float
    """The number of independent Gaussian rows whose mean power is as precise as that of these."""
    power = transforms.real**2 + transforms.imag**2
    mean = np.maximum(power.mean(axis=0), 1e-300)
    # The power of Gaussian rows has a relative variance of 1. Specks and scars make it more.
    unevenness = max(float(np.mean((power / mean) ** 2)) - 1, 1.0)
    return max(coherence((transforms / np.sqrt(mean)).astype(np.complex64))[0] / unevenness, 1.0)


def _complete_sums(rows, degree, length, probes, rms, coefficients, index):
    # type: (Rows, int, int, Array, float, Array | None, Array) -> tuple[Array, Array]
    """Level, window and transform the rows in `index`, which have no gaps.

    Returns their summed power [1, frequency], and each row's transform at the `probes`
    [row, 1, probe].
    """
    n, leveller, kept = rows.n_samples, Leveller(rows.n_samples, degree + 1), []
    single = n * len(rows.usable) >= _SINGLE_FROM and 1e-12 < rms < 1e12
    buffer = np.empty((rows.block_size(), length), np.float32 if single else np.float64)
    window, squares = hann(n).astype(buffer.dtype), np.zeros(length + 2)
    done = int(np.searchsorted(rows.usable, index[0]))
    for values, _ in rows.blocks(index):
        block, done = buffer[: len(values)], done + len(values)
        fitted = leveller.fit(values, None)[1] if coefficients is None else coefficients[:done]
        leveller.subtract(values, fitted[-len(values) :], block)
        block[:, :n] *= window
        packed = packed_rfft(block)
        squares[1:-1] += np.einsum("ij,ij->j", packed, packed)
        kept.append(packed.take((2 * probes[:, np.newaxis] + [-1, 0]).ravel(), axis=1))
    power = squares[: 2 * (length // 2 + 1)].reshape(1, -1, 2).sum(axis=2)
    return power, np.concatenate(kept).astype(float).view(complex)[:, np.newaxis]


def _gappy_sums(rows, degree, length, probes, index):
    # type: (Rows, int, int, Array, Array) -> tuple[Array, Array]
    """Level, window and transform the heights and the slopes of the rows in `index`, with gaps.

    Returns five summed power spectra [5, frequency], and each row's transforms at the `probes`
    [row, (heights, slopes), probe]. The spectra are those of the heights, the slopes, the weights
    of the heights, the weights of the slopes, and the weights of the heights without the window.
    """
    power, kept, window = np.zeros((5, length // 2 + 1)), [], hann(rows.n_samples)
    for block in levelled_blocks(rows, index, degree):
        heights, valid = np.nan_to_num(block), 1.0 - np.isnan(block)
        of_heights, of_slopes = valid * window, valid[:, 1:] * valid[:, :-1] * window[1:]
        both = [rfft(heights * of_heights, length), rfft(np.diff(heights) * of_slopes, length)]
        power[:2] += [(part.real**2 + part.imag**2).sum(axis=0) for part in both]
        power[2:] += [power_of(part, length) for part in (of_heights, of_slopes, valid)]
        kept.append(np.stack([part[:, probes] for part in both], axis=1))
    return power, np.concatenate(kept)


class Periodogram(Record):
    """Spectra at the frequencies j/length, j from 0 to length/2.

    raw          The spectrum as Gwyddion computes it.
    power        Equal to `raw` for complete rows. With gaps it scatters less, and allows for the
                 window.
    level        What sets the scatter of `power`: itself, and what the edges of gaps leak into it.
    independent  `power` scatters as the mean of this many exponential variables of mean `level`.
    """

    raw = power = level = independent = REQUIRED  # type: Array


def _spectra_with_gaps(sums, n, degree, length):
    # type: (Array, int, int, int) -> tuple[Array, Array, Array, int]
    """The spectra of rows of `n` points with gaps, from the `sums` that `_gappy_sums` gives.

    The edges of gaps spread the strong low frequencies over the weak high ones. The slopes have a
    much flatter spectrum, so they are used from the first frequency at which they leak less.

    Returns `raw`, `power` and `level` of a Periodogram, and the index of that frequency.
    """
    bins, complete = np.arange(length // 2 + 1), power_of(hann(n), length)
    power = [without_gaps(sums[i], sums[i + 2], complete, length) for i in (0, 1)]
    level = [sums[i] / max(irfft(sums[i + 2], length)[0], 1e-300) for i in (0, 1)]
    gain = np.maximum(2 * np.sin(np.pi * bins / length), 1e-100) ** 2
    first = int(np.searchsorted(gain, level[1].sum() / level[0].sum()))
    first = max(first, (degree + 1 + _LEVELLED) * length // n)
    best = np.where(bins >= first, power[1] / gain, power[0]) / n
    raw = without_gaps(sums[0], sums[4], power_of(np.ones(n), length), length) / n
    leaked = np.where(bins >= first, level[1] / gain, level[0])
    return raw, best, np.maximum(leaked, best), first


def periodogram_of(rows, degree, length, rms, coefficients=None):
    # type: (Rows, int, int, float, Array | None) -> Periodogram
    """The Periodogram of rows levelled to a degree, with transforms of a given `length`.

    `rms` is their approximate rms height. If the `coefficients` of their levelling polynomials are
    given, these need not be fitted again.
    """
    n, n_rows = rows.n_samples, len(rows.usable)
    bands = _probes(min((degree + 3) // 2 * length // n, length // 4), (length - 1) // 2)
    common = rows, degree, length, np.concatenate(bands)

    def sum_share(share):
        # type: (Sequence[Array]) -> list[tuple[Array, Array]]
        if rows.has_gaps:
            return [_gappy_sums(*common + (np.concatenate(share),))]
        return [_complete_sums(*common + (rms, coefficients, np.concatenate(share)))]

    halves = np.array_split(rows.usable, min(2, n_rows))
    sums, kept = zip(*map_in_shares(sum_share, halves, n * n_rows))
    power, transforms = np.sum(sums, axis=0), np.concatenate(kept)
    if rows.has_gaps:
        raw, best, level, by_slopes = _spectra_with_gaps(power, n, degree, length)
    else:
        raw = best = level = power[0] / n / n_rows
        by_slopes = length

    # Rows are alike over a distance that depends on the frequency, so it is taken by bands.
    chosen = np.where(np.concatenate(bands) >= by_slopes, transforms[:, -1], transforms[:, 0])
    parts = np.split(chosen, np.cumsum([len(band) for band in bands])[:-1], axis=1)
    middles, counts = (
        [np.log(b).mean() for b in bands],
        np.log([_independent_rows(p) for p in parts]),
    )
    independent = np.exp(np.interp(np.log(np.arange(length // 2 + 1).clip(1)), middles, counts))
    # Here the transform is real, or levelling has taken its other part.
    independent[: (degree + 1) * length // (2 * n) + 1] /= 2
    independent[-1] /= 2
    return Periodogram(raw=raw, power=best, level=level, independent=independent)
