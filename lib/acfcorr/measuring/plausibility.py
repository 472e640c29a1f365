"""The warning that a file's scale is one that no surface has."""

from __future__ import unicode_literals

from ..core.result import RoughnessWarning

MYPY = False
if MYPY:
    from ..core.result import Warnings

SCALE_CODE = "implausible_scale"
# Slopes of about sigma/T. No tip or objective follows steeper ones, and a wrong unit makes them
# a thousand times too large.
_STEEPEST = 3.0
# In metres: far below an atom, and beyond any instrument that scans roughness.
_FINEST, _LARGEST_SIGMA, _LARGEST_STEP = 1e-13, 1.0, 10.0
_ATOM = 5e-11


def implausible_scale(sigma, length, step, height_unit, lateral_unit):
    # type: (float, float, float, str, str) -> Warnings
    """sigma, T and the step are in base units. Only lengths are judged."""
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
        "probably wrong. Check the scan size and the z range, and mend them in Gwyddion or with "
        "--override-scale." % cause
    )
    return [RoughnessWarning(SCALE_CODE, text, length, sigma)]
