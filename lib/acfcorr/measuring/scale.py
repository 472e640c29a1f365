"""The scale that the user gives: for files that have none, or in place of a wrong one."""

from __future__ import division, unicode_literals

from collections import namedtuple

import numpy as np

from ..common.text import Note
from ..common.units import PIXELS, as_length, formatter, parse_unit
from ..core.errors import AcfError

MYPY = False
if MYPY:
    from ..importing.channel import Channel


def _format_length(value, unit):
    # type: (float, str) -> str
    return formatter(unit, value)(value)


class Scale(namedtuple("Scale", "step lateral_unit height_unit override height_factor")):
    """The step and the units that a user gives for files that lack them.

    A file's own scale wins unless `override` is set, so one Scale is safe for a mixed batch.

    Parameters
    ----------
    step : float, optional
        The distance between neighbouring points, in `lateral_unit`.
    lateral_unit : str, optional
        Such as "nm". Without a `step`, it is the unit of a file's own x values.
    height_unit : str, optional
        The unit of the heights.
    override : bool, optional
        Whether these values replace a file's own.
    height_factor : float, optional
        The heights of every file are multiplied by it.

    Examples
    --------
    >>> from acfcorr.files.scale import Scale
    >>> Scale(19.5, "nm", height_unit="nm").step
    19.5
    """

    __slots__ = ()

    def __new__(cls, step=None, lateral_unit="", height_unit="", override=False, height_factor=1.0):
        # type: (float | None, str, str, bool, float) -> Scale
        if override and step is None and not lateral_unit and not height_unit:
            raise AcfError("to override a file's scale, give a step or a unit")
        fields = step, lateral_unit, height_unit, override, height_factor
        return super(Scale, cls).__new__(cls, *fields)

    def apply(self, channel, power=1):
        # type: (Channel, int) -> Channel
        """Give the channel this scale. Its values are heights to the given power."""
        self._set_step(channel)
        factor = self._set_height_unit(channel) * self.height_factor
        if self.height_factor != 1:
            channel.notes.append("The heights were multiplied by %g." % self.height_factor)
        if factor != 1:
            channel.z = np.multiply(channel.z, factor**power, dtype=float)
        return channel

    def _set_step(self, channel):
        # type: (Channel) -> None
        """Set the channel's steps and lateral unit, unless the file's own are to be kept."""
        factor, unit = parse_unit(as_length(self.lateral_unit))
        if self.step is None and (not unit or channel.lateral_unit == PIXELS):
            return
        has_own = channel.lateral_unit not in ("", PIXELS)
        if has_own and not self.override:
            channel.notes.append("The file's own step and lateral unit were used.")
            return
        step = factor * (channel.dx / channel.written_in[0] if self.step is None else self.step)
        if has_own:
            channel.notes.append(
                Note.of(
                    "The file's step, %s, was overridden with %s.",
                    _format_length(channel.dx, channel.lateral_unit),
                    _format_length(step, unit),
                )
            )
        channel.warnings = [w for w in channel.warnings if w.code != "implausible_scale"]
        # The pixels keep their shape.
        channel.dx, channel.dy = step, step * (channel.dy / channel.dx)
        channel.lateral_unit = unit

    def _set_height_unit(self, channel):
        # type: (Channel) -> float
        """Set the channel's height unit, and return the factor that its heights then need."""
        factor, unit = parse_unit(as_length(self.height_unit))
        if not self.height_unit:
            return 1.0
        if channel.height_unit and not self.override:
            channel.notes.append("The file's own height unit was used.")
            return 1.0
        if channel.height_unit:
            channel.notes.append(
                "The file's height unit, %s, was overridden with %s."
                % (
                    _format_length(channel.written_in[1], channel.height_unit),
                    _format_length(factor, unit),
                )
            )
        channel.height_unit = unit
        return factor / channel.written_in[1]
