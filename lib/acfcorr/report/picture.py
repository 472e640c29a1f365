"""A levelled image as a small picture, with its outliers ringed, for a front without matplotlib."""

from __future__ import division

import numpy as np

MYPY = False
if MYPY:
    from ..core.hints import Array

OUTLIERS = (230, 0, 126)
# Evenly spaced colours of the scale "viridis", which the figures use too.
_SCALE = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])
_SHADES = 256
_COLOURS = np.transpose(
    [np.interp(np.linspace(0, len(_SCALE) - 1, _SHADES), range(len(_SCALE)), p) for p in _SCALE.T]
).astype(np.uint8)


def colour_range(z, outliers):
    # type: (Array, Array | None) -> Array
    """Return the range of the colours. It leaves out the outliers, which would take most of it."""
    return np.asarray(np.nanpercentile(z if outliers is None else z[~outliers], (0.2, 99.8)))


def picture(z, outliers, aspect, side):
    # type: (Array, Array | None, float, int) -> Array
    """Return bytes [y, x, (red, green, blue)], at most `side` each way. NaN is white.

    `aspect` is the true width over the true height.
    """
    return picture_with_range(z, outliers, aspect, side)[0]


def picture_with_range(z, outliers, aspect, side):
    # type: (Array, Array | None, float, int) -> tuple[Array, Array]
    """Return what `picture` does, and the heights at the two ends of its colours."""
    aspect = min(max(aspect, 0.25), 4.0)
    size = int(side / max(aspect, 1)), int(side * min(aspect, 1))
    starts = [np.arange(count) * n // count for n, count in zip(z.shape, size)]
    z = z[np.ix_(*starts)]
    # A single point stays visible however far the image is thinned out.
    found = np.zeros(size, dtype=bool)
    if outliers is not None:
        found = np.logical_or.reduceat(np.logical_or.reduceat(outliers, starts[0]), starts[1], 1)
    low, high = colour_range(z, None if found.all() else found)
    shares = np.nan_to_num((z - low) / (high - low or 1.0))
    colours = _COLOURS.take(np.clip(shares * _SHADES, 0, _SHADES - 1).astype(np.intp), axis=0)
    colours[np.isnan(z)] = 255
    around = np.pad(found, 1, "constant")
    ring = around[:-2, 1:-1] | around[2:, 1:-1] | around[1:-1, :-2] | around[1:-1, 2:]
    colours[ring & ~found] = OUTLIERS
    return colours, np.array([low, high])
