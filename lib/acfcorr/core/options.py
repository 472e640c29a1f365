"""The options of an analysis: names, choices, defaults and checks, for every front."""

import math
import numbers
from collections import OrderedDict

from .errors import AcfError

MYPY = False
if MYPY:
    from typing import Any

MAX_DEGREE = 5
ONE_OVER_E = math.exp(-1.0)

CHOICES = {
    "degree": OrderedDict(enumerate(["Offset", "Tilt", "Bow", "Cubic", "Quartic", "Quintic"])),
    "direction": OrderedDict([("rows", "Rows"), ("columns", "Columns")]),
    "method": OrderedDict(
        [
            ("auto", "Automatic"),
            ("weighted", "Weighted fit"),
            ("inversion", "Model-free inversion"),
            ("fit", "Biased-model fit"),
            ("standard", "Standard fit (uncorrected)"),
        ]
    ),
    "model": OrderedDict(
        [
            ("auto", "Automatic"),
            ("gaussian", "Gaussian"),
            ("exponential", "Exponential"),
            ("power", "Power exponent"),
        ]
    ),
    "masking": OrderedDict(
        [
            ("exclude", "Exclude masked points"),
            ("include", "Include only masked points"),
            ("ignore", "Ignore the mask"),
        ]
    ),
}  # type: dict[str, dict[Any, str]]


def choice(name, value):
    # type: (str, Any) -> str
    """The value if it is one of the option's choices."""
    allowed = list(CHOICES[name])
    if not hasattr(value, "lower") or value not in allowed:
        raise AcfError("%s must be one of %s, not %r" % (name, ", ".join(allowed), value))
    return str(value)


def positive(name, value):
    # type: (str, Any) -> float
    """The value as a float if it is a finite number above zero."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise AcfError("%s must be a positive number, not %r" % (name, value))
    if not 0 < float(value) < float("inf"):
        raise AcfError("%s must be positive and finite, not %g" % (name, float(value)))
    return float(value)


def whole(name, value, lowest, highest):
    # type: (str, Any, int, int) -> int
    """The value as an int if it is a whole number in the range."""
    number = value if isinstance(value, numbers.Real) and not isinstance(value, bool) else None
    if number is None or not lowest <= value <= highest or value != int(value):
        raise AcfError(
            "%s must be a whole number from %d to %d, not %r" % (name, lowest, highest, value)
        )
    return int(value)


class Options(object):
    """A checked set of options. `acfcorr.estimate` documents them.

    Two are for data that come with units and a mask: `masking` says how the mask applies, and
    `cutoff_unit` is "px", the unit that the cut-off is in, or None for that of the data.
    """

    def __init__(
        self,
        degree=1,  # type: int
        method="auto",  # type: str
        model="auto",  # type: str
        direction="rows",  # type: str
        threshold=ONE_OVER_E,  # type: float
        cutoff=None,  # type: float | None
        masking="exclude",  # type: str
        cutoff_unit=None,  # type: str | None
    ):
        # type: (...) -> None
        self.degree = whole("degree", degree, 0, MAX_DEGREE)
        self.method = choice("method", method)
        self.model = choice("model", model)
        self.direction = choice("direction", direction)
        self.threshold = positive("threshold", threshold)
        if self.threshold >= 1:
            raise AcfError("threshold must lie between 0 and 1, not %g" % threshold)
        self.cutoff = None if cutoff is None else positive("cutoff", cutoff)
        self.masking = choice("masking", masking)
        self.cutoff_unit = cutoff_unit

    def replace(self, **changes):
        # type: (**Any) -> Options
        """A copy with some options changed."""
        return Options(**dict(vars(self), **changes))


DEFAULTS = Options()
