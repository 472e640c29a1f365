"""The sums over levelled rows: their lagged products, and how alike the rows are."""

from __future__ import division

from functools import partial

import numpy as np

from .errors import AcfError
from .levelling import Leveller
from .numerics.fourier import fast_length, fft, ifft, map_in_shares, packed_irfft, packed_rfft
from .numerics.record import REQUIRED, Record
from .rows import BLOCK_POINTS

MYPY = False
if MYPY:
    from collections.abc import Iterator, Sequence

    from .hints import Array
    from .rows import Rows

# The fewest points for which single precision saves time that matters.
_SINGLE_FROM = 1 << 20
_HUGE = 1 << 23


class NotFinite(Exception):
    """Rows that were taken to be complete hold a NaN or an infinity."""


def _groups(strips, size):
    # type: (Sequence[Array], int) -> Iterator[Sequence[Array]]
    """Yield as many neighbouring strips at a time as fit into a block of `size` rows, or else one.

    In a small image, a call into numpy for each strip would take longer than the sums themselves.
    """
    count = max(size // max(map(len, strips)), 1)
    for start in range(0, len(strips), count):
        yield strips[start : start + count]


def _add_power(power, spectra, strip_of_row, unit=1.0):
    # type: (Array, Array, Array, float) -> None
    """Add the squares of each row's packed transform, in a `unit`, to the `power` of its strip."""
    edges = np.searchsorted(strip_of_row, np.arange(len(power) + 1)).tolist()
    for strip, (start, stop) in enumerate(zip(edges, edges[1:])):
        if start < stop:
            squares = np.einsum("ij,ij->j", spectra[start:stop], spectra[start:stop])
            power[strip] += np.multiply(squares, np.square(unit), dtype=float)


def _allows_single_precision(rows, degree):
    # type: (Rows, int) -> bool
    """Whether rows are those of a large image that was filtered to a band in single precision.

    They need no levelling, which would lose digits, and their transforms then take half the time.
    """
    is_large = rows.n_samples * len(rows.usable) >= _SINGLE_FROM
    return degree < 0 and rows.heights.dtype == np.float32 and is_large and not rows.has_gaps


def _blocks(rows, index, precision):
    # type: (Rows, Array, type) -> Iterator[tuple[Array, Array | None]]
    """Yield what `rows.blocks` does, but without a copy if the heights stay in single precision."""
    if precision is np.float64:
        return rows.blocks(index)
    return ((values, None) for values, _ in rows.raw_blocks(index))


def _sum_strips(rows, degree, n_lags, frequencies, strips):
    # type: (Rows, int, int, Sequence[float] | Array, Sequence[Array]) -> list[tuple[Array, ...]]
    """The fields of RowSums for groups of strips, from blocks of rows that stay in the cache."""
    n, n_lags, results = rows.n_samples, min(n_lags, rows.n_samples), []
    # Padding by the longest lag is enough to keep the circular products apart.
    length, leveller = fast_length(n + n_lags - 1), Leveller(n, degree + 1)
    precision = np.float32 if _allows_single_precision(rows, degree) else np.float64
    groups = list(_groups(strips, rows.block_size()))
    buffer = np.empty(
        (min(rows.block_size(), max(sum(map(len, g)) for g in groups)), length), precision
    )
    # Levelled rows of a huge image are transformed in single precision. That moves no value by a
    # millionth, and saves a tenth of the time.
    is_huge = precision is np.float64 and n * len(rows.usable) >= _HUGE and n <= BLOCK_POINTS
    single = np.empty(buffer.shape if is_huge else 0, np.float32)
    bins = np.unique(np.clip(np.rint(length * np.array(frequencies)), 1, length // 2 - 1))
    columns = (2 * bins.astype(int)[:, np.newaxis] + [-1, 0]).ravel()
    for group in groups:
        power, by_row, done = np.zeros((1 + rows.has_gaps, len(group), length)), [], 0
        complete = np.array([len(strip) for strip in group])
        strip_of_row = np.repeat(np.arange(len(group)), complete)
        for values, weights in _blocks(rows, np.concatenate(group), precision):
            block, (removed, polynomial) = buffer[: len(values)], leveller.fit(values, weights)
            leveller.subtract(values, polynomial, block)
            if weights is not None:
                block[:, :n] *= weights
            peaks = np.maximum(block.max(axis=1), -block.min(axis=1))
            own_strips, done = strip_of_row[done : done + len(values)], done + len(values)
            unit, scaled = 1.0, block
            if is_huge:
                unit, scaled = float(peaks.max()) or 1.0, single[: len(block)]
                np.multiply(block, 1 / unit, out=scaled, casting="unsafe")
            spectra = packed_rfft(scaled)
            _add_power(power[0], spectra, own_strips, unit)
            by_row.append((removed, unit * spectra.take(columns, axis=1).astype(float), peaks))
            if weights is not None:
                has_gaps = ~weights.all(axis=1)
                block = block[: np.count_nonzero(has_gaps)]
                block[:, :n], block[:, n:] = weights if has_gaps.all() else weights[has_gaps], 0.0
                _add_power(power[1], packed_rfft(block), own_strips[has_gaps])
                complete -= np.bincount(own_strips[has_gaps], minlength=len(group))
        power[..., 1:-1:2] += power[..., 2::2]
        power[..., 2::2] = 0.0
        lagged = (
            packed_irfft(power.reshape(-1, length))[:, :n_lags]
            .copy()
            .reshape(-1, len(group), n_lags)
        )
        if not np.isfinite(lagged).all():
            raise NotFinite()
        pairs = np.outer(complete, n - np.arange(n_lags)) + np.rint(lagged[1:].sum(axis=0))
        results.append((lagged[0], pairs) + tuple(map(np.concatenate, zip(*by_row))))
    return results


class RowSums(Record):
    """The sums behind the ACF, kept apart for each strip of neighbouring rows.

    products      [strip, k]: the sum of z[m] z[m + k] over the levelled rows of the strip.
    pairs         [strip, k]: the number of terms in that sum, N - k for each complete row.
    coefficients  [row, j]: what levelling removed, in the row's orthonormal basis.
    spectra       [row, i]: each row's transform at `frequencies` (cycles a pixel), if asked for.
    peaks         [row]: the largest levelled height, up or down.
    """

    products = pairs = coefficients = spectra = peaks = REQUIRED  # type: Array

    def acf(self):
        # type: () -> Array
        """The mean product at each lag, up to the first lag that no pair of points spans."""
        return mean_products(self.products.sum(axis=0), self.pairs.sum(axis=0))


def row_sums(rows, strips, degree, n_lags, frequencies=()):
    # type: (Rows, list[Array], int, int, Sequence[float] | Array) -> RowSums
    """Level the rows of each strip, and sum their lagged products at the first `n_lags` lags.

    Each strip is an array of row indices. Each row's transform is kept at the `frequencies`.
    """
    sum_strips = partial(_sum_strips, rows, degree, n_lags, frequencies)
    points = rows.n_samples * sum(len(strip) for strip in strips)
    products, pairs, coefficients, spectra, peaks = zip(*map_in_shares(sum_strips, strips, points))
    parts = np.concatenate(spectra)
    return RowSums(
        products=np.concatenate(products),
        pairs=np.concatenate(pairs),
        coefficients=np.concatenate(coefficients),
        spectra=parts.view(complex) if parts.size else parts,
        peaks=np.concatenate(peaks),
    )


def mean_products(products, pairs):
    # type: (Array, Array) -> Array
    """products / pairs, up to the first lag without pairs."""
    empty = np.flatnonzero(pairs <= 0)
    end = int(empty[0]) if len(empty) else len(pairs)
    if end < 4:
        raise AcfError("the mask leaves no pair of valid points %d pixels apart" % end)
    return products[:end] / pairs[:end]


def squared_coherences(spectra):
    # type: (Array) -> Array
    """[frequency, distance]: how alike the rows' transforms are, up to half the scan apart."""
    count = len(spectra)
    scale = np.abs(spectra).max() if spectra.size else 0.0
    found = np.zeros((spectra.shape[1], count // 2 + 1))
    for start in range(0, len(found) if scale else 0, 8):
        along = fft(spectra[:, start : start + 8].T / scale, fast_length(count + count // 2))
        lagged = ifft(along.real**2 + along.imag**2)[:, : found.shape[1]]
        found[start : start + 8] = lagged.real**2 + lagged.imag**2
    return found


def coherence(spectra, squares=None):
    # type: (Array, Array | None) -> tuple[float, float]
    """The number of independent rows that would be as informative, and the lasting coherence.

    The ACFs of two rows correlate as their squared coherence does, whatever the shift between them.
    The lasting coherence is the lowest squared coherence. It is near 1 if all rows share a step or
    a ripple. `squares` are the `squared_coherences` at the frequencies to use, if they are known.
    """
    count, squares = len(spectra), squared_coherences(spectra) if squares is None else squares
    overlap, sums = 1 - np.arange(count // 2 + 1) / count, squares.sum(axis=0)
    tapered = sums / (sums[0] or 1.0)
    values, faded = tapered / overlap**2, np.flatnonzero(tapered < 0.25)
    if len(faded) == 0 or values.min() > 0.7:
        return 1.0, float(values.min())
    near, rows_alike = slice(1, 3 * int(faded[0])), 1.0
    # Unrelated rows seem coherent by chance, at about 1/(number of independent rows).
    for _ in range(4):
        chance = np.minimum(rows_alike / count / overlap[near], 0.5)
        real = (values[near] - chance) / (1 - chance)
        rows_alike = max(1.0, 0.5 * (rows_alike + 1 + 2 * float(real.dot(overlap[near]))))
    return max(count / rows_alike, 1.0), float(values.min())
