"""Which bands a line can hold, and the one that "auto" takes."""

from __future__ import division

import math

from ..errors import LengthError

MYPY = False
if MYPY:
    from collections.abc import Sequence

    # The length of a line, and its step.
    Line = tuple[float, float]

# The filter needs half a cut-off at each end of a line, and as much again must be left.
_FEWEST_CUTOFFS = 1.5
# Under five steps, the pixels no longer sample the Gaussian. The short cut-off only smooths.
_FEWEST_STEPS = 5.0
# ISO 21920 evaluates five cut-offs.
_USUAL_CUTOFFS = 5.0
# This tolerance accepts a limit that was printed with four digits and typed in again.
_ROUNDING = 1.0005


def longest_band(line):
    # type: (Line) -> float
    """The longest cut-off that a line can hold."""
    return line[0] / _FEWEST_CUTOFFS


def holds(line, longest):
    # type: (Line, float) -> bool
    """Whether a line is long and fine enough for a cut-off."""
    return _FEWEST_STEPS * line[1] / _ROUNDING <= longest <= longest_band(line) * _ROUNDING


def check_band(line, longest):
    # type: (Line, float) -> None
    """Raise a LengthError if a line cannot hold a cut-off. The message gives the valid range."""
    length, step = line
    if holds(line, longest):
        return
    if length < _FEWEST_CUTOFFS * _FEWEST_STEPS * step:
        raise LengthError("lines of %s are too short for any band", length)
    text = "lines of %s cannot hold a band up to %s: its cut-off must lie between %s and %s"
    raise LengthError(text, length, longest, _FEWEST_STEPS * step, longest_band(line))


def automatic_band(lines):
    # type: (Sequence[Line]) -> float
    """The cut-off for "auto": 1, 2 or 5 times a power of ten, near a fifth of the shortest line.

    If some line cannot hold that cut-off, this is the nearest one that the most lines can hold.
    """
    length, step = min(lines)
    wanted = max(length / _USUAL_CUTOFFS, _FEWEST_STEPS * step)
    powers = range(int(math.floor(math.log10(wanted))), int(math.log10(max(lines)[0])) + 2)
    return min(
        (float("%de%d" % (digit, power)) for power in powers for digit in (1, 2, 5)),
        key=lambda cut: (-sum(holds(line, cut) for line in lines), abs(math.log(cut / wanted))),
    )
