"""The warnings that a channel cannot be the heights of a surface, by its kind or by its scale."""

from __future__ import unicode_literals

from ..core.warning import RoughnessWarning
from .titles import names_other_signal

MYPY = False
if MYPY:
    from ..core.warning import Warnings
    from .channel import Channel

# Slopes of about sigma/T. No tip or objective follows steeper ones, and a wrong unit makes them
# a thousand times too large.
_STEEPEST = 3.0
# In metres: far below an atom, and beyond any instrument that scans roughness.
_FINEST, _LARGEST_SIGMA, _LARGEST_STEP = 1e-13, 1.0, 10.0
_ATOM = 5e-11


def not_height(channel):
    # type: (Channel) -> Warnings
    """Warn if the title or the unit of a channel shows that it holds another signal."""
    if not channel.is_other_signal():
        return []
    if names_other_signal(channel.title):
        cause, remedy = "its title names another signal", "rename it"
    else:
        cause, remedy = "its unit is no length", "give its unit (--z-unit and --override-scale)"
    text = (
        "This channel is not a height, as %s. So its values are no roughness. Choose a height "
        "channel; or if this is one, %s." % (cause, remedy)
    )
    return [RoughnessWarning("not_height", text)]


def implausible_scale(sigma, length, step, height_unit, lateral_unit):
    # type: (float, float, float, str, str) -> Warnings
    """Warn if sigma, T or the step is of a size that no scan has. Only metres are judged."""
    if height_unit == "m" and not _FINEST < sigma < _LARGEST_SIGMA:
        cause = "sigma is {height}"
    elif lateral_unit == "m" and not _FINEST < step < _LARGEST_STEP:
        cause, length = "the step is {length}", step
    elif height_unit == lateral_unit == "m" and sigma > _STEEPEST * length:
        cause = "sigma ({height}) is far above T ({length})"
    elif lateral_unit == "m" and length < _ATOM:
        cause = "T ({length}) is less than an atom"
    else:
        return []
    text = (
        "No scanned surface has such a scale: %s. A unit in the file or in its conversion is "
        "probably wrong. Check the scan size and the z range, and mend them in Gwyddion or on the "
        "command line (--override-scale)." % cause
    )
    return [RoughnessWarning("implausible_scale", text, length, sigma)]
