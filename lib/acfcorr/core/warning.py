"""A warning on a result, and the values that it puts in doubt."""

from .numerics.record import Frozen, Record

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

# The two values that a warning can put in doubt. Every other quantity rests on one of them.
JUDGED = "sigma", "T"
# What a warning puts in doubt, unless it says otherwise itself. Any other code spoils both.
_SPOILS = {"undersampled": ("T",), "features": (), "prelevelled": (), "no_decay": ()}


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
        Record.__init__(self, code=code, _text=text, _length=length, _height=height, _spoils=spoils)

    @property
    def spoils(self):
        # type: () -> tuple[str, ...]
        """Which of "sigma" and "T" the warning puts in doubt."""
        return _SPOILS.get(self.code, JUDGED) if self._spoils is None else self._spoils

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


def trusted_of(warnings):
    # type: (Sequence[RoughnessWarning]) -> tuple[str, ...]
    """Return which of "sigma" and "T" no warning puts in doubt."""
    return tuple(name for name in JUDGED if not any(name in w.spoils for w in warnings))


if MYPY:
    Warnings = list[RoughnessWarning]
