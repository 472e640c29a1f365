"""The part of a 2D ACF that is worth showing."""

from __future__ import division

MYPY = False
if MYPY:
    from ..core.areal.result import Areal
    from ..core.hints import Array

# In units of the slowest decay.
_REACH = 2.0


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
