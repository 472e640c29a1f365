"""The scale that ImageJ and Fiji store in a TIFF, which Gwyddion and tifffile do not apply."""

from __future__ import division, unicode_literals

import re
import struct

import numpy as np

from ..report.text import to_text
from ..report.units import as_length, parse_unit
from .rasters import TIFF_MAGIC, tiff_tags

MYPY = False
if MYPY:
    from typing import Any

    from .channel import Channel

_DESCRIPTION, _X_RESOLUTION, _Y_RESOLUTION = 270, 282, 283
# ImageJ numbers its calibration functions. 0 to 3 are the polynomials of degree 1 to 4.
_POLYNOMIALS, _NO_FUNCTION = ("0", "1", "2", "3"), "20"
# ImageJ gives this unit to any picture that has a resolution for printing.
_PRINTED = "inch"


def _settings(description):
    # type: (Any) -> dict[str, str]
    """The lines such as "unit=micron" in ImageJ's description; {} for any other description."""
    if not (isinstance(description, bytes) and description.startswith(b"ImageJ=")):
        return {}
    # Letters beyond ASCII are written as Java writes them: a backslash, a u and four digits.
    text = re.sub(
        r"[\\]u([0-9A-Fa-f]{4})",
        lambda found: struct.pack(str(">H"), int(found.group(1), 16)).decode(
            "utf-16-be", "replace"
        ),
        to_text(description.rstrip(b"\0")),
    )
    return {key: value.strip() for key, value in re.findall(r"(?m)^(\w+)=(.*)$", text)}


def _metres(unit):
    # type: (str) -> float
    """The size of a unit of length in metres, or 0 for any other unit."""
    factor, base = parse_unit(as_length(unit))
    return factor if base == "m" else 0.0


def _step(resolution, unit):
    # type: (Any, str) -> float
    """The step in metres, or 0. The `resolution` is a fraction: the number of pixels in a unit."""
    is_fraction = isinstance(resolution, tuple) and resolution[0]
    return _metres(unit) * resolution[1] / resolution[0] if is_fraction else 0.0


def _calibrate_heights(channel, settings):
    # type: (Channel, dict[str, str]) -> None
    function = settings.get("cf", _NO_FUNCTION)
    if function != _NO_FUNCTION:
        try:
            powers = range(_POLYNOMIALS.index(function) + 2)
            coefficients = [float(settings["c%d" % power]) for power in powers]
        except (KeyError, ValueError):
            channel.notes.append(
                "ImageJ's calibration of the values is no polynomial, so it was not applied. To "
                "apply it, convert the image to 32 bits in ImageJ."
            )
            return
        channel.z = np.polyval(coefficients[::-1], channel.z.astype(float))
    factor = _metres(settings.get("vunit", ""))
    if factor:
        channel.z, channel.height_unit = np.multiply(channel.z, factor, dtype=float), "m"
        channel.written_in = channel.written_in[0], factor


def apply_imagej_scale(channel, path):
    # type: (Channel, str) -> None
    """Give the bare numbers of a picture the step and the heights that ImageJ stored, if it did."""
    with open(path, "rb") as file:
        try:
            tags = tiff_tags(file) if file.read(4) in TIFF_MAGIC else {}
        except (struct.error, EnvironmentError, OverflowError, ValueError):
            return  # Only other software writes such tags.
    settings = _settings(tags.get(_DESCRIPTION))
    unit = settings.get("unit", "")
    dx = _step(tags.get(_X_RESOLUTION), unit)
    if dx and unit != _PRINTED:
        channel.dx = dx
        channel.dy = _step(tags.get(_Y_RESOLUTION), settings.get("yunit", unit)) or dx
        channel.lateral_unit, channel.written_in = "m", (_metres(unit), 1.0)
    _calibrate_heights(channel, settings)
