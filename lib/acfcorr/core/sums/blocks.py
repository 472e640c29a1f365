"""The caller's heights as blocks of float64 rows, without ever copying the whole image."""

from __future__ import division

import numpy as np

from ..errors import AcfError

MYPY = False
if MYPY:
    from collections.abc import Iterator
    from typing import Any

    from ..hints import Array

# Points in a block of rows: with its spectrum it stays in the processor's cache (`speed`).
BLOCK_POINTS = 66000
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


def _left_out(values, masks):
    # type: (Array, list[Array]) -> Array
    left_out = np.isnan(values)
    for mask in masks:
        left_out |= mask.astype(bool, copy=False)
    return left_out


class Rows(object):
    """The usable rows of an image, cropped to the columns that hold valid points.

    With no masks and `complete` set, the heights are taken to be finite without a look: that
    saves a pass over the image. Whoever then meets a NaN starts again without `complete`.
    """

    def __init__(self, heights, masks, degree, complete=False):
        # type: (Array, list[Array], int, bool) -> None
        self.heights, self.masks = heights, masks
        self.has_gaps = bool(masks) or not complete
        self.usable = np.arange(len(heights))
        self.columns = slice(0, heights.shape[1])
        self.n_samples = heights.shape[1]
        if self.n_samples < fewest_points(degree):
            raise AcfError(
                "rows of %d points are too short for levelling of degree %d, which needs %d"
                % (self.n_samples, degree, fewest_points(degree))
            )
        if self.has_gaps:
            self._take_census(degree)

    def _take_census(self, degree):
        # type: (int) -> None
        counts = []  # type: list[int]
        occupied = np.zeros(self.n_samples, dtype=bool)
        for values, masks in self._raw_blocks(self.usable):
            left_out = _left_out(values, masks)
            if (np.isinf(values) & ~left_out).any():
                raise AcfError("the heights contain infinite values; mask them or make them NaN")
            counts.extend(self.n_samples - np.count_nonzero(row) for row in left_out)
            occupied |= ~left_out.all(axis=0)
        points = np.array(counts)
        if points.max() == 0:
            raise AcfError("every point is masked or missing")
        if points.max() < fewest_points(degree):
            raise AcfError(
                "too few valid points: the fullest row has %d, and levelling of degree %d needs %d"
                % (points.max(), degree, fewest_points(degree))
            )
        needed = max(fewest_points(degree), _MIN_ROW_SHARE * points.max())
        self.usable = np.flatnonzero(points >= needed)
        first, last = np.flatnonzero(occupied)[[0, -1]]
        self.columns = slice(int(first), int(last) + 1)
        self.n_samples = int(last - first) + 1
        self.has_gaps = bool(points[self.usable].min() < self.n_samples)

    def sample(self, count):
        # type: (int) -> Array
        """At most `count` usable rows, evenly spread."""
        total = len(self.usable)
        count = min(count, total)
        return self.usable[((np.arange(count) + 0.5) * total / count).astype(int)]

    def block_size(self):
        # type: () -> int
        """The most rows in a block. A multiple of four fills the vector lanes of the FFT."""
        size = BLOCK_POINTS // self.n_samples
        return size - size % 4 if size >= 4 else max(size, 1)

    def _raw_blocks(self, index):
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
        """Yield (heights, weights): both 0 at a gap. A block without gaps has no weights.

        The next block reuses their memory.
        """
        shape = min(self.block_size(), len(index)), self.n_samples
        copies, weights = np.empty(shape), np.empty(shape if self.has_gaps else 0)
        for values, masks in self._raw_blocks(index):
            left_out = _left_out(values, masks) if self.has_gaps else None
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
