"""The caller's heights as blocks of float64 rows, without ever copying the whole image."""

from __future__ import division

import numpy as np

from .errors import AcfError
from .numerics.record import REQUIRED, Record
from .numerics.sampling import spread

MYPY = False
if MYPY:
    from collections.abc import Iterator
    from typing import Any

    from .hints import Array

# Points in a block of rows: with its spectrum it stays in the processor's cache (`speed`).
BLOCK_POINTS = 66000
# Two threads share a huge image, and wait for each other less with larger blocks (`speed`).
_HUGE_BYTES, _BLOCKS_AT_ONCE = 10**8, 4
_LONG_ROW = 1024
_SLAB_BLOCKS = 2
# A row with less than this share of the fullest row's points is mostly levelled away.
_MIN_ROW_SHARE = 0.25


def fewest_points(degree):
    # type: (int) -> int
    """The shortest row that leaves an ACF to analyse after levelling."""
    return 4 * (degree + 2)


def real_array(values, name):
    # type: (Any, str) -> Array
    """The values as an array of real numbers, not copied if they are one already."""
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            array = array.astype(float)
    except (TypeError, ValueError):
        raise AcfError("%s must be a rectangular array of numbers" % name)
    if array.dtype.kind not in "fiub":
        raise AcfError("%s must be real numbers, not %s" % (name, array.dtype.name))
    return array


def oriented(z, mask, direction):
    # type: (Any, Any, str) -> tuple[Array, list[Array]]
    """Views of the heights and their masks in which the analysed lines are the rows."""
    heights = real_array(z, "the heights")
    if heights.ndim not in (1, 2):
        raise AcfError("the heights must be a profile or an image, not %d-D" % heights.ndim)
    if heights.size == 0:
        raise AcfError("the heights are empty")
    masks = [] if np.ma.getmask(z) is np.ma.nomask else [np.ma.getmaskarray(z)]
    if mask is not None:
        masks.append(real_array(mask, "the mask"))
        if masks[-1].shape != heights.shape:
            raise AcfError(
                "the mask has shape %s, but the heights have %s" % (masks[-1].shape, heights.shape)
            )
    if heights.ndim == 1:
        return heights[np.newaxis], [m[np.newaxis] for m in masks]
    if direction == "columns":
        return heights.T, [m.T for m in masks]
    return heights, masks


def _left_out(values, masks, complete):
    # type: (Array, list[Array], bool) -> Array
    """True at the points that are masked or NaN. With `complete`, NaN is not looked for."""
    left_out = np.zeros(values.shape, dtype=bool) if complete else np.isnan(values)
    for mask in masks:
        left_out |= mask.astype(bool, copy=False)
    return left_out


class Rows(Record):
    """The `usable` rows of an image, cropped to the `columns` that hold valid points.

    If `complete` is set, the unmasked heights are assumed to be finite and are not checked. That
    saves a pass over the image. Code that then meets a NaN must start again without `complete`.
    """

    heights = usable = REQUIRED  # type: Array
    masks = REQUIRED  # type: list[Array]
    columns, n_samples = slice(None), 0
    has_gaps = complete = False

    def sample(self, fewest, points=0):
        # type: (int, int) -> Array
        """The indices of evenly spread usable rows.

        There are about `fewest` of them, or more if that is needed to hold `points` points.
        """
        return self.usable[spread(len(self.usable), max(fewest, points // self.n_samples))]

    def block_size(self):
        # type: () -> int
        """The most rows in a block. A multiple of four fills the vector lanes of the FFT."""
        blocks = _BLOCKS_AT_ONCE if self.heights.nbytes >= _HUGE_BYTES else 1
        size = blocks * BLOCK_POINTS // self.n_samples
        return size - size % 4 if size >= 4 else max(size, 1)

    def raw_blocks(self, index):
        # type: (Array) -> Iterator[tuple[Array, list[Array]]]
        """Yield the heights and the masks of a few rows at a time, in their own types."""
        size = self.block_size()
        # Columns of an image are fetched many at once, since each read brings in its neighbours.
        across = abs(self.heights.strides[1]) > abs(self.heights.strides[0])
        slab_size = size * (_SLAB_BLOCKS if across else 1)
        for start in range(0, len(index), slab_size):
            part = index[start : start + slab_size]  # type: Any
            count = len(part)
            if part[-1] - part[0] + 1 == count:
                part = slice(part[0], part[-1] + 1)
            slabs = [array[part, self.columns] for array in [self.heights] + self.masks]
            if across:
                slabs = [np.array(slab, order="K") for slab in slabs]
            for at in range(0, count, size):
                yield slabs[0][at : at + size], [mask[at : at + size] for mask in slabs[1:]]

    def blocks(self, index):
        # type: (Array) -> Iterator[tuple[Array, Array | None]]
        """Yield (heights, weights) for the rows in `index`, a few at a time. Both are 0 at a gap.

        The weights are None for a block without gaps. The next block reuses the memory of both.
        """
        shape = min(self.block_size(), len(index)), self.n_samples
        copies, weights = np.empty(shape), np.empty(shape if self.has_gaps else 0)
        for values, masks in self.raw_blocks(index):
            left_out = _left_out(values, masks, self.complete) if self.has_gaps else None
            has_gaps = left_out is not None and left_out.any()
            usable = values.dtype == float and values.flags.c_contiguous and values.flags.aligned
            if has_gaps or not usable:
                copies[: len(values)] = values
                values = copies[: len(values)]
            if left_out is None or not has_gaps:
                yield values, None
            else:
                np.copyto(values, 0.0, where=left_out)
                weights[: len(values)] = ~left_out
                yield values, weights[: len(values)]


def _count_in_rows(mask):
    # type: (Array) -> Array
    """The number of true points in each row. Counting row by row is faster if rows are long."""
    if mask.shape[1] < _LONG_ROW:
        return np.asarray(mask.sum(axis=1, dtype=np.int16), dtype=int)
    return np.array([np.count_nonzero(row) for row in mask])


def usable_rows(heights, masks, degree, complete=False):
    # type: (Array, list[Array], int, bool) -> Rows
    """The rows that have enough valid points for levelling of a degree."""
    n, fewest = heights.shape[1], fewest_points(degree)
    if n < fewest:
        raise AcfError(
            "rows of %d points are too short for levelling of degree %d, which needs %d"
            % (n, degree, fewest)
        )
    rows = Rows(
        heights=heights, masks=masks, usable=np.arange(len(heights)), n_samples=n, complete=complete
    )
    if complete and not masks:
        return rows
    counts, occupied = [], np.zeros(n, dtype=bool)  # type: list[int], Array
    for values, parts in rows.raw_blocks(rows.usable):
        left_out = _left_out(values, parts, complete)
        if not complete and (np.isinf(values) & ~left_out).any():
            raise AcfError("the heights contain infinite values; mask them or make them NaN")
        counts.extend(n - _count_in_rows(left_out))
        occupied |= ~left_out.all(axis=0)
    points = np.array(counts)
    if points.max() == 0:
        raise AcfError("every point is masked or missing")
    if points.max() < fewest:
        raise AcfError(
            "too few valid points: the fullest row has %d, and levelling of degree %d needs %d"
            % (points.max(), degree, fewest)
        )
    usable = np.flatnonzero(points >= max(fewest, _MIN_ROW_SHARE * points.max()))
    first, last = (int(end) for end in np.flatnonzero(occupied)[[0, -1]])
    n = last + 1 - first
    has_gaps = bool(points[usable].min() < n)
    return rows.replace(
        usable=usable, columns=slice(first, last + 1), n_samples=n, has_gaps=has_gaps
    )
