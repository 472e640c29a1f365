"""The result of an analysis."""

from .summary import plain_number, summary_text

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from .hints import Array, Interval


class _Frozen(object):
    def __init__(self, **fields):
        # type: (**Any) -> None
        self.__setstate__(fields)

    def __setstate__(self, fields):
        # type: (dict[str, Any]) -> None
        for value in fields.values():
            if hasattr(value, "setflags"):
                value.setflags(write=False)
        self.__dict__.update(fields)

    def __setattr__(self, name, value):
        # type: (str, Any) -> None
        raise AttributeError("a %s cannot be changed" % type(self).__name__)

    def __delattr__(self, name):
        # type: (str) -> None
        self.__setattr__(name, None)


class RoughnessWarning(_Frozen):
    """A reason for care: a stable `code`, and a `message` that says what to do."""

    if MYPY:
        code = ""
        _text = ""
        _length = None  # type: float | None

    def __init__(self, code, text, length=None):
        # type: (str, str, float | None) -> None
        _Frozen.__init__(self, code=code, _text=text, _length=length)

    def describe(self, format_length):
        # type: (Callable[[float], str]) -> str
        """The message, with the length that it names, if any, written by `format_length`."""
        if self._length is None:
            return self._text
        return self._text.replace("{length}", format_length(self._length))

    @property
    def message(self):
        # type: () -> str
        """What is wrong and what to do. A length is in the units of dx."""
        return self.describe(plain_number)

    def __repr__(self):
        # type: () -> str
        return "%s: %s" % (self.code, self.message)


class Roughness(_Frozen):
    """Roughness in the caller's units. It cannot be changed; docs/api.md lists the fields."""

    if MYPY:
        sigma = T = raw_sigma = raw_T = alpha = 0.0
        sigma_interval = None  # type: Interval | None
        T_interval = None  # type: Interval | None
        exponent = None  # type: float | None
        model = None  # type: str | None
        direction = None  # type: str | None
        method = fitted_model = method_note = interval_note = ""
        degree = n_samples = n_scans = 0
        n_rows = None  # type: int | None
        dx = threshold = cutoff = zero_crossing = 0.0
        lags = raw_acf = corrected_acf = fitted_acf = Array([])
        warnings = ()  # type: tuple[RoughnessWarning, ...]

    @property
    def raw_hhcf(self):
        # type: () -> Array
        """The height-height correlation function 2 (G(0) - G) of the raw ACF."""
        return 2 * (self.raw_acf[:1] - self.raw_acf)

    @property
    def corrected_hhcf(self):
        # type: () -> Array
        """The height-height correlation function of the corrected ACF."""
        return 2 * (self.corrected_acf[:1] - self.corrected_acf)

    def __str__(self):
        # type: () -> str
        return summary_text(self, plain_number, plain_number)

    def __repr__(self):
        # type: () -> str
        codes = [warning.code for warning in self.warnings]
        return "<Roughness sigma=%.4g T=%.4g method=%s warnings=%s>" % (
            self.sigma,
            self.T,
            self.method,
            codes,
        )
