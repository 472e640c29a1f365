"""A warning on a result, and the one table of what each kind of warning means."""

from collections import OrderedDict

from .numerics.record import REQUIRED, Frozen, Record

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

# The two values that a warning can put in doubt. Every other quantity rests on one of them.
JUDGED = "sigma", "T"
# How a comparison of samples weighs a fault:
# NO_BIAS       The scatter between the scans holds all that it adds.
# KNOWN_BIAS    Its size is in the allowance for a tail, or in one of the other choices.
# UNKNOWN_BIAS  Nothing tells its size, so the comparison tries a large factor either way.
NO_BIAS, KNOWN_BIAS, UNKNOWN_BIAS = "no bias", "known bias", "unknown bias"


class Kind(Frozen):
    """What the warnings with one code mean, for every part of the program.

    spoils       What it puts in doubt, unless the warning says otherwise itself.
    bias         How a comparison weighs it.
    in_band      Whether it can concern a band. One that a band escapes comes from the longest
                 waves, and so also holds only for the largest of several joined sizes.
    widens       Whether it explains a wide interval.
    is_of_acf    Whether the ACF alone shows it, so that what repeats in a retrace is judged anew.
    tries_band   Whether the advice tries a band for it. Otherwise only its own remedy helps.
    new_scan     What a new scan needs to avoid it, if no option does.
    words        The fault in a sentence such as "The finding depends on ...".
    """

    bias = words = REQUIRED  # type: str
    spoils = JUDGED  # type: tuple[str, ...]
    in_band = tries_band = True
    widens = is_of_acf = False
    new_scan = ""


def _kind(code, bias, words, **others):
    # type: (str, str, str, **object) -> tuple[str, Kind]
    return code, Kind(bias=bias, words=words, **others)


# Each of these faults can cause those after it, so a user who starts at the top removes the cause.
KINDS = OrderedDict(
    [
        _kind("not_height", UNKNOWN_BIAS, "a signal that is not a height"),
        _kind("implausible_scale", UNKNOWN_BIAS, "a scale that is implausible"),
        _kind("filled_points", UNKNOWN_BIAS, "points that were not measured"),
        _kind("outliers", KNOWN_BIAS, "dust or other outliers", widens=True),
        _kind("features", UNKNOWN_BIAS, "particles or pores", spoils=()),
        _kind("filtered", UNKNOWN_BIAS, "an earlier filter"),
        _kind("prelevelled", UNKNOWN_BIAS, "earlier levelling", spoils=()),
        _kind("flat_rows", UNKNOWN_BIAS, "lines that are flat"),
        _kind(
            "clipped",
            UNKNOWN_BIAS,
            "heights that are clipped",
            new_scan="a larger z range or less tilt",
        ),
        _kind("uneven", NO_BIAS, "parts of a scan that differ"),
        _kind("periodic", KNOWN_BIAS, "a ripple", in_band=False, is_of_acf=True),
        _kind("background", KNOWN_BIAS, "a background", in_band=False, widens=True),
        _kind(
            "waviness", KNOWN_BIAS, "waves that the levelling removes", in_band=False, widens=True
        ),
        _kind("unrepeatable", UNKNOWN_BIAS, "what the retrace does not repeat", tries_band=False),
        _kind("scans_disagree", UNKNOWN_BIAS, "scans that disagree", widens=True),
        _kind(
            "size_gap",
            UNKNOWN_BIAS,
            "a gap between the sizes",
            new_scan="a size between these",
            in_band=False,
            widens=True,
        ),
        _kind("tip", UNKNOWN_BIAS, "the tip", tries_band=False, new_scan="a sharper tip"),
        _kind("noisy", UNKNOWN_BIAS, "the noise", is_of_acf=True),
        _kind(
            "short_scan",
            KNOWN_BIAS,
            "lines that are too short",
            is_of_acf=True,
            new_scan="longer lines",
            in_band=False,
            widens=True,
        ),
        _kind(
            "undersampled",
            KNOWN_BIAS,
            "detail that the pixels do not resolve",
            spoils=("T",),
            is_of_acf=True,
            new_scan="a finer step",
        ),
        _kind(
            "poor_fit",
            UNKNOWN_BIAS,
            "a model that fits poorly",
            in_band=False,
            is_of_acf=True,
            tries_band=False,
        ),
        _kind("short_acf", UNKNOWN_BIAS, "an ACF that ends early", in_band=False, is_of_acf=True),
        _kind("imprecise", NO_BIAS, "a wide interval", is_of_acf=True),
        _kind("no_decay", UNKNOWN_BIAS, "a 2D ACF that does not decay", spoils=(), in_band=False),
    ]
)


def plain_number(value):
    # type: (float) -> str
    """Write a number with four significant digits, trailing zeros included."""
    return ("%#.4g" % value).rstrip(".")


class RoughnessWarning(Frozen):
    """A reason for care with a result. It is a record, not a Python warning, and is never raised.

    Attributes
    ----------
    code : str
        A short name, such as "outliers" or "short_scan". Codes stay the same in later releases.
    message : str
        What is wrong and what to do. Lengths and heights in it are in the units of the data.
    spoils : tuple of str
        Which of "sigma" and "T" the warning puts in doubt. It may be neither.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> coarse = acfcorr.estimate(z[:, ::4], dx=40.0)
    >>> [(warning.code, warning.spoils) for warning in coarse.warnings]
    [('undersampled', ('T',))]
    """

    # Defaults, for warnings that were pickled without them.
    code = _text = ""
    _length = _height = None  # type: float | None
    _spoils = None  # type: tuple[str, ...] | None

    def __init__(self, code, text, length=None, height=None, spoils=None):
        # type: (str, str, float | None, float | None, tuple[str, ...] | None) -> None
        if code not in KINDS:
            raise KeyError("the table KINDS lacks the warning %r" % code)
        Record.__init__(self, code=code, _text=text, _length=length, _height=height, _spoils=spoils)

    @property
    def spoils(self):
        # type: () -> tuple[str, ...]
        """Which of "sigma" and "T" the warning puts in doubt."""
        return KINDS[self.code].spoils if self._spoils is None else self._spoils

    def describe(self, format_length, format_height=plain_number):
        # type: (Callable[[float], str], Callable[[float], str]) -> str
        """Return the message. The two functions write any length and any height in it."""
        text = self._text
        if self._length is not None:
            text = text.replace("{length}", format_length(self._length))
        if self._height is not None:
            text = text.replace("{height}", format_height(self._height))
        return text

    def about(self, subject):
        # type: (str) -> RoughnessWarning
        """Return a copy whose message starts with what it applies to, as in "In the band: "."""
        return self.replace(_text="%s%s: %s" % (subject[:1].upper(), subject[1:], self._text))

    @property
    def message(self):
        # type: () -> str
        """What is wrong and what to do. Lengths and heights are in the units of the data."""
        return self.describe(plain_number)

    def __repr__(self):
        # type: () -> str
        return "%s: %s" % (self.code, self.message)


def codes_of(warnings):
    # type: (Sequence[RoughnessWarning]) -> list[str]
    """Return the code of each warning."""
    return [warning.code for warning in warnings]


def in_order(warnings):
    # type: (Sequence[RoughnessWarning]) -> list[RoughnessWarning]
    """Return the warnings, sorted so that causes come before their effects."""
    return sorted(warnings, key=lambda warning: list(KINDS).index(warning.code))


def trusted_of(warnings):
    # type: (Sequence[RoughnessWarning]) -> tuple[str, ...]
    """Return which of "sigma" and "T" no warning puts in doubt."""
    return tuple(name for name in JUDGED if not any(name in w.spoils for w in warnings))


if MYPY:
    Warnings = list[RoughnessWarning]
