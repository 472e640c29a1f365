"""The heights and the 2D ACF, prepared for showing."""

from __future__ import division

import numpy as np

from ..common.units import squared
from ..importing.channel import Channel
from .measurement import writer_for

MYPY = False
if MYPY:
    from ..core.areal.result import Areal
    from ..core.hints import Array
    from ..measuring.rows import Measurement

# In units of the slowest decay.
_REACH = 2.0

OUTLIERS = (230, 0, 126)
# Evenly spaced colours of the scale "viridis", which the figures use too.
_SCALE = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])
SHADES = 256
_VIRIDIS = np.transpose(
    [np.interp(np.linspace(0, len(_SCALE) - 1, SHADES), range(len(_SCALE)), p) for p in _SCALE.T]
).astype(np.uint8)
# Gwyddion shows an image pixel for pixel, so a few lags would make a tiny window.
_MOST_LAGS, _LEAST_REACH = 1025, 128


def central_part(areal, most, least=1):
    # type: (Areal, int, int) -> tuple[Array, Array, Array, Array]
    """The lags in x and y, and the raw and corrected ACF, at no more than `most` lags an axis.

    They reach at least `least` lags from the middle, if the ACF does.
    """
    reach = _REACH * areal.Sal / areal.Str if areal.Str else float("inf")

    def around_zero(lags):
        # type: (Array) -> slice
        middle = len(lags) // 2
        inside = int((abs(lags[middle:]) <= reach).sum()) - 1
        count = min(max(inside, least), len(lags) - middle - 1)
        stride = 1 + 2 * count // most
        count -= count % stride
        return slice(middle - count, middle + count + 1, stride)

    x, y = around_zero(areal.lags_x), around_zero(areal.lags_y)
    return areal.lags_x[x], areal.lags_y[y], areal.raw_acf[y, x], areal.acf[y, x]


def colour_range(z, outliers):
    # type: (Array, Array | None) -> Array
    """Return the range of the colours. It leaves out the outliers, which would take most of it."""
    return np.asarray(np.nanpercentile(z if outliers is None else z[~outliers], (0.2, 99.8)))


def picture(z, outliers, aspect, side, palette):
    # type: (Array, Array | None, float, int, Array) -> Array
    """Return bytes [y, x, (red, green, blue)], at most `side` each way. NaN is white.

    `aspect` is the true width over the true height. The `palette` has SHADES colours.
    """
    return picture_with_range(z, outliers, aspect, side, palette)[0]


def picture_with_range(z, outliers, aspect, side, palette=_VIRIDIS):
    # type: (Array, Array | None, float, int, Array) -> tuple[Array, Array]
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
    colours = palette.take(np.clip(shares * SHADES, 0, SHADES - 1).astype(np.intp), axis=0)
    colours[np.isnan(z)] = 255
    around = np.pad(found, 1, "constant")
    ring = around[:-2, 1:-1] | around[2:, 1:-1] | around[1:-1, :-2] | around[1:-1, 2:]
    colours[ring & ~found] = OUTLIERS
    return colours, np.array([low, high])


def acf_image(row, areal):
    # type: (Measurement, Areal) -> Channel
    """The corrected 2D ACF, with lag 0 in its middle."""
    x, y, _, acf = central_part(areal, _MOST_LAGS, _LEAST_REACH)
    values = [
        "%s = %s" % (q.label, writer_for(row).quantity(q).value)
        for q in areal.quantities
        if q.in_summary
    ]
    dx, dy = float(abs(x[1] - x[0])), float(abs(y[1] - y[0]))
    title = "Corrected 2D ACF, " + ", ".join(values)
    return Channel(acf, dx, dy, row.lateral_unit, squared(row.height_unit), title)
