"""Channels in base units, from a file's numbers and unit names."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.units import PIXELS, parse_unit
from ..importing.channel import Channel
from ..importing.missing import mark_missing
from ..measuring.scale import Scale

__all__ = ["Scale", "scaled_channel"]


def scaled_channel(
    z: NDArray[Any],
    steps: tuple[float, float] | None,
    lateral_unit: str,
    height_unit: str,
    title: str = "",
    number: int = 0,
    find_missing: bool = True,
) -> Channel:
    """A channel from values and (dx, dy) in the named units, with its missing points as NaN.

    Without steps, or with impossible ones, lengths are in pixels. As in Gwyddion, the sign of a
    step is dropped. If `find_missing` is False, the caller must find the missing points itself.
    """
    if steps and not 0 < abs(steps[0]) < math.inf:
        steps = None
    lateral, base = parse_unit(lateral_unit) if steps else (1.0, PIXELS)
    dx, dy = (abs(step) * lateral for step in steps or (1.0, 1.0))
    height, height_base = parse_unit(height_unit)
    channel = Channel(z, dx, dy, base, height_base, title, number)
    channel.written_in = lateral, height
    if find_missing:
        mark_missing(channel)
    if height != 1:
        channel.z = np.multiply(channel.z, height, dtype=float)
    return channel
