"""Channels in base units, from a file's numbers and unit names or from the user's options."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..measuring.channel import Channel
from ..report.units import PIXELS, parse_unit


def scaled_channel(
    z: NDArray[Any],
    steps: tuple[float, float] | None,
    lateral_unit: str,
    height_unit: str,
    title: str = "",
    number: int = 0,
) -> Channel:
    """A channel from values and (dx, dy) in the named units. No steps means pixels."""
    factor, lateral = parse_unit(lateral_unit) if steps else (1.0, PIXELS)
    dx, dy = steps or (1.0, 1.0)
    channel = Channel(z, dx * factor, dy * factor, lateral, "", title, number)
    _set_height_unit(channel, height_unit)
    return channel


def _set_height_unit(channel: Channel, unit: str, power: int = 1) -> None:
    factor, channel.height_unit = parse_unit(unit)
    if factor != 1:
        channel.z = np.multiply(channel.z, factor**power, dtype=float)


@dataclass(frozen=True)
class Scale:
    """The user's scale for files that have none: `step` is in `lateral_unit`.

    Without a step, `lateral_unit` names the unit of a file's own x values. A file's own scale
    always wins, so one set of options is safe for a mixed batch.
    """

    step: float | None = None
    lateral_unit: str = ""
    height_unit: str = ""

    def apply(self, channel: Channel, power: int = 1) -> Channel:
        """Fill in what the channel lacks. Its values are heights to the given power."""
        factor, unit = parse_unit(self.lateral_unit)
        if channel.lateral_unit not in ("", PIXELS):
            if self.step is not None or unit:
                channel.notes.append("The file's own step and lateral unit were used.")
        elif self.step is not None:
            channel.dx = channel.dy = self.step * factor
            channel.lateral_unit = unit
        elif unit and channel.lateral_unit != PIXELS:
            channel.dx, channel.dy = channel.dx * factor, channel.dy * factor
            channel.lateral_unit = unit
        if not channel.height_unit:
            _set_height_unit(channel, self.height_unit, power)
        elif self.height_unit:
            channel.notes.append("The file's own height unit was used.")
        return channel
