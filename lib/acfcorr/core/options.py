"""The options of an analysis, each defined once.

The command line makes its flags from OPTIONS, and report/forms.py the controls and the remembered
settings of every dialog.
"""

import math
import numbers
from collections import OrderedDict

from .errors import AcfError

MYPY = False
if MYPY:
    from collections.abc import Iterable
    from typing import Any

MAX_DEGREE = 5
ONE_OVER_E = math.exp(-1.0)
ISO_THRESHOLD = 0.2


def positive(name, value):
    # type: (str, Any) -> float
    """Return the value as a float. Raise an AcfError unless it is a finite number above zero."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise AcfError("%s must be a positive number, not %r" % (name, value))
    if not 0 < float(value) < float("inf"):
        raise AcfError("%s must be positive and finite, not %g" % (name, float(value)))
    return float(value)


def positive_steps(steps, n_scans):
    # type: (Iterable[Any], int) -> list[float]
    """Return the step of each of `n_scans` scans as a float, or raise an AcfError."""
    checked = [positive("the step of scan %d" % n, step) for n, step in enumerate(steps, 1)]
    if len(checked) != n_scans:
        raise AcfError("%d steps were given for %d scans" % (len(checked), n_scans))
    return checked


def whole(name, value, lowest, highest):
    # type: (str, Any, int, int) -> int
    """Return the value as an int. Raise an AcfError unless it is a whole number in the range."""
    number = value if isinstance(value, numbers.Real) and not isinstance(value, bool) else None
    if number is None or not lowest <= value <= highest or value != int(value):
        raise AcfError(
            "%s must be a whole number from %d to %d, not %r" % (name, lowest, highest, value)
        )
    return int(value)


class Option(object):
    """Something that a user sets. An underscore in `label` marks its keyboard shortcut.

    `group` is the heading under which the dialogs offer it. A dialog makes its Scan, with all
    the cached sums, anew when an option changes, unless that option `keeps_scan`.
    """

    group, keeps_scan = "", False

    def __init__(self, name, default, label, help):
        # type: (str, Any, str, str) -> None
        self.name, self.default, self.label, self.help = name, default, label, help

    def checked(self, value):
        # type: (Any) -> Any
        """Return the value in its plain type, or raise an AcfError."""
        raise NotImplementedError


class Switch(Option):
    """An option that is on or off."""

    def checked(self, value):
        # type: (Any) -> bool
        if value not in (True, False):
            raise AcfError("%s must be True or False, not %r" % (self.name, value))
        return bool(value)


class Choice(Option):
    """An option with a few allowed values. `choices` maps each to its text in a dialog."""

    def __init__(self, name, default, label, help, choices):
        # type: (str, Any, str, str, Iterable[tuple[Any, str]]) -> None
        Option.__init__(self, name, default, label, help)
        self.choices = OrderedDict(choices)

    def checked(self, value):
        # type: (Any) -> Any
        if not isinstance(value, bool) and (
            hasattr(value, "lower") or isinstance(value, numbers.Real)
        ):
            for allowed in self.choices:
                if value == allowed:
                    return allowed
        names = ", ".join(map(str, self.choices))
        raise AcfError("%s must be one of %s, not %r" % (self.name, names, value))


class Number(Option):
    """A whole number that a dialog offers within `limits`, with `unit` beside it."""

    digits = 0

    def __init__(self, name, default, label, help, limits, unit):
        # type: (str, Any, str, str, tuple[float, float], str) -> None
        Option.__init__(self, name, default, label, help)
        self.limits, self.unit = limits, unit

    def checked(self, value):
        # type: (Any) -> Any
        return whole(self.name, value, int(self.limits[0]), int(self.limits[1]))

    def from_shown(self, value):
        # type: (float) -> float
        """The value that a number in a dialog stands for. Rounding must not spoil 1/e."""
        if not self.digits:
            return int(round(value))
        return self.default if abs(value - self.default) < 0.5 * 10**-self.digits else value


class Share(Number):
    """An option that is a number between 0 and 1."""

    digits = 4

    def checked(self, value):
        # type: (Any) -> float
        if positive(self.name, value) >= 1:
            raise AcfError("%s must lie between 0 and 1, not %g" % (self.name, value))
        return float(value)


class Length(Number):
    """A positive length or None. A dialog takes it in pixels, with 0 for None."""

    def checked(self, value):
        # type: (Any) -> float | None
        return None if value is None else positive(self.name, value)


class SwitchOrNumber(Switch):
    """An option that is on, off, or the number of a channel. A dialog offers only on and off."""

    def checked(self, value):
        # type: (Any) -> Any
        if value is None or isinstance(value, bool):
            return bool(value)
        if not isinstance(value, numbers.Integral) or int(value) < 0:
            raise AcfError(
                "%s must be True, False or a channel's number, not %r" % (self.name, value)
            )
        return int(value)


class Typed(Option):
    """A positive length or None. A dialog takes it as text, and has a `hint` and `usual` values."""

    hint, usual = "such as 10nm", ["2nm", "7nm", "10nm", "20nm"]

    def checked(self, value):
        # type: (Any) -> Any
        return None if value is None else positive(self.name, value)


class Wavelengths(Typed):
    """An option for a band: None, "auto", the longest wavelength, or (shortest, longest)."""

    hint, usual = "2um, or auto", ["auto"]

    def checked(self, value):
        # type: (Any) -> Any
        if value is None or (hasattr(value, "lower") and value == "auto"):
            return value and "auto"
        if not isinstance(value, (tuple, list)) or len(value) != 2:
            return positive("the band's longest wavelength", value)
        longest = positive("the band's longest wavelength", value[1])
        if value[0] is not None and positive("the band's shortest wavelength", value[0]) >= longest:
            raise AcfError("the band's shortest wavelength must be below its longest")
        return longest if value[0] is None else (float(value[0]), longest)


LEVELLING_NAMES = ("Offset", "Tilt", "Bow", "Cubic", "Quartic", "Quintic")

_AUTOMATIC = [("auto", "Automatic")]  # type: list[tuple[Any, str]]

DATA, CORRECTION, EXTRAS = "Data", "Correction", "Also measure"


def _grouped(group, *options):
    # type: (str, *Option) -> list[Option]
    for option in options:
        option.group = group
    return list(options)


# In the order in which the dialogs offer them.
_DEFINITIONS = _grouped(
    DATA,
    Choice(
        "degree",
        1,
        "Line _levelling",
        "Degree of the polynomial subtracted from each line. Automatic takes the lowest that "
        "leaves no background",
        [(d, "%s (degree %d)" % (name, d)) for d, name in enumerate(LEVELLING_NAMES)] + _AUTOMATIC,
    ),
    Choice(
        "direction",
        "rows",
        "_Direction",
        "Lines to analyse",
        [("rows", "Rows"), ("columns", "Columns")],
    ),
    Choice(
        "masking",
        "exclude",
        "Mas_king",
        "What to do with the points that the image's mask marks",
        [
            ("exclude", "Exclude masked points"),
            ("include", "Include only masked points"),
            ("ignore", "Ignore the mask"),
        ],
    ),
    Choice(
        "outliers",
        "keep",
        "Dust a_nd outliers",
        "What to do with dust, pits, spikes and scars",
        [("keep", "Keep, and warn"), ("exclude", "Exclude")],
    ),
)
_DEFINITIONS += _grouped(
    CORRECTION,
    Choice(
        "method",
        "auto",
        "_Method",
        "How to correct. The automatic choice uses a model only where the data support it",
        [
            ("auto", "Automatic"),
            ("weighted", "Weighted fit"),
            ("inversion", "Model-free inversion"),
            ("fit", "Biased-model fit"),
            ("standard", "Standard fit (uncorrected)"),
        ],
    ),
    Choice(
        "model",
        "auto",
        "ACF mod_el",
        "Shape of the ACF",
        [
            ("auto", "Automatic"),
            ("gaussian", "Gaussian"),
            ("exponential", "Exponential"),
            ("power", "Power exponent"),
        ],
    ),
    Share(
        "threshold",
        ONE_OVER_E,
        "_Threshold",
        "T is the lag at which the ACF falls to this share of G(0): 1/e, or 0.2 for ISO 25178",
        (0.01, 0.99),
        "of G(0)",
    ),
    Length(
        "cutoff",
        None,
        "Maxim_um lag",
        "The correction uses the ACF up to this lag. By default, the ACF's first zero sets it",
        (0, 1000000),
        "px (0: auto)",
    ),
)
_DEFINITIONS += _grouped(
    EXTRAS,
    Wavelengths(
        "band",
        None,
        "_Band",
        "Also give the roughness of the waves shorter than a cut-off, such as 2um; of those "
        "between two, as in 80nm:2um; or with auto, of those under about a fifth of the line",
    ),
    Typed(
        "tip_radius",
        None,
        "Tip ape_x radius",
        "Also give the shortest wavelength to trust with a tip of this radius, such as 10nm, and "
        "warn if the tip changes sigma and T",
    ),
    Switch("spectrum", False, "S_pectrum", "Also give the corrected PSDF and the Hurst exponent"),
    Switch(
        "areal",
        False,
        "_Areal parameters",
        "Also give the corrected 2D ACF, with Sq, Sa, Sal, Str and the lay of ISO 25178",
    ),
    SwitchOrNumber(
        "retrace",
        False,
        "_Judge by the retrace",
        "Also give the roughness that repeats in the other scan direction, and warn if it differs",
    ),
    Switch(
        "shape",
        False,
        "Shape: Sa, Ssk, Sku, S_z",
        "Also give the shape of the height distribution: Sa, skewness, kurtosis and range",
    ),
)
OPTIONS = OrderedDict((option.name, option) for option in _DEFINITIONS)
CHOICES = {o.name: o.choices for o in _DEFINITIONS if isinstance(o, Choice)}
for (
    _name
) in "degree outliers method model threshold cutoff band tip_radius spectrum areal shape".split():
    OPTIONS[_name].keeps_scan = True
# Options takes these by position too. Later ones go by name alone.
_POSITIONAL = (
    "degree method model direction threshold cutoff masking cutoff_unit outliers spectrum areal "
    "band band_unit tip_radius retrace tip_unit choice"
).split()
# What a comparison of samples uses in place of the defaults.
COMPARE_OPTIONS = {
    "degree": "auto",
    "outliers": "exclude",
    "band": "auto",
    "shape": True,
}  # type: dict[str, Any]
# These are set by the program, not by the user, and are None by default.
_INTERNAL = "cutoff_unit", "band_unit", "tip_unit", "choice"


class Options(object):
    """A checked value for each of OPTIONS.

    `cutoff_unit` is for data that come with units: it is "px", the unit that the cut-off is in, or
    None for that of the data. `band_unit` and `tip_unit` are the same for the band and the tip.
    `choice` is the method that "auto" is to take, if a series has chosen one for all its scans.
    """

    if MYPY:
        # A new option gets its type here, so that mypy knows its name.
        degree = band = retrace = None  # type: Any
        direction = masking = outliers = method = model = ""
        threshold, spectrum, areal, shape = 0.0, False, False, False
        cutoff = tip_radius = None  # type: float | None
        cutoff_unit = band_unit = tip_unit = choice = None  # type: str | None

    def __init__(self, *values, **named):
        # type: (*Any, **Any) -> None
        given = dict(zip(_POSITIONAL, values), **named)
        unknown = sorted(set(given) - set(OPTIONS) - set(_INTERNAL))
        if unknown or len(given) < len(values) + len(named):
            wrong = ", ".join(unknown) or "a repeated or extra value"
            raise TypeError("the options are %s; got %s" % (", ".join(OPTIONS), wrong))
        for name, option in OPTIONS.items():
            setattr(self, name, option.checked(given.get(name, option.default)))
        for name in _INTERNAL:
            setattr(self, name, given.get(name))

    def __setstate__(self, stored):
        # type: (dict[str, Any]) -> None
        """Load a pickle. An option that its release lacked gets its default."""
        defaults = vars(Options())
        self.__dict__.update((name, stored.get(name, defaults[name])) for name in defaults)

    def scan_key(self):
        # type: () -> tuple[object, ...]
        """Return what is equal for all options that can use one Scan."""
        return tuple(getattr(self, n) for n, option in OPTIONS.items() if not option.keeps_scan)

    def replace(self, **changes):
        # type: (**Any) -> Options
        """Return a copy with some options changed."""
        return Options(**dict(vars(self), **changes))


DEFAULTS = Options()
