"""The result of an analysis."""

from .numerics.record import REQUIRED, Record
from .options import CHOICES, ONE_OVER_E
from .summary import marked, plain_number, report_text, value_row, verdict_line, warning_rows

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from .hints import Array, Interval
    from .numerics.precision import Precision
    from .summary import Format, ValueRow

# Less noise than this share of sigma is not worth a line of the report.
_NOTABLE_NOISE = 0.1
QUANTITIES, ADVISED = ("sigma", "T"), ("degree", "outliers", "band")
# What a warning puts in doubt, unless it says otherwise itself. Any other code spoils both.
_SPOILS = {"undersampled": ("T",), "features": (), "prelevelled": (), "no_decay": ()}


class Frozen(Record):
    """Named fields that cannot be changed, nor can their arrays."""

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


class RoughnessWarning(Frozen):
    """A reason for care: a stable `code`, and a `message` that says what to do."""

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
        """Those of "sigma" and "T" that it puts in doubt."""
        return _SPOILS.get(self.code, QUANTITIES) if self._spoils is None else self._spoils

    def describe(self, format_length, format_height=plain_number):
        # type: (Format, Format) -> str
        """The message, with the length and the height that it may name written by these."""
        text = self._text
        if self._length is not None:
            text = text.replace("{length}", format_length(self._length))
        if self._height is not None:
            text = text.replace("{height}", format_height(self._height))
        return text

    def about(self, subject):
        # type: (str) -> RoughnessWarning
        """The same warning, saying first what it applies to."""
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
    """The quantities that none of some warnings spoils."""
    return tuple(name for name in QUANTITIES if not any(name in w.spoils for w in warnings))


def dominant_part(sigma, of_features, of_ripple=0.0):
    # type: (float, float, float) -> str | None
    """The name of the part whose variance is over half of sigma squared: features or ripple."""
    variance, name = max((of_features, "features"), (of_ripple, "ripple"))
    return name if variance > sigma**2 / 2 else None


def _with_interval(value, interval, write):
    # type: (float, Interval | None, Format) -> str
    span = "" if interval is None else " (%s to %s)" % (write(interval[0]), write(interval[1]))
    return write(value) + span


class Ripple(Frozen):
    """A periodic part, and the random roughness beside it. See docs/real-scans.md."""

    period = amplitude = sigma = T = REQUIRED  # type: float
    sigma_interval = REQUIRED  # type: Interval | None
    T_interval = REQUIRED  # type: Interval | None

    @property
    def variance(self):
        # type: () -> float
        """What the ripple adds to sigma squared."""
        return self.amplitude**2 / 2

    def detail_rows(self, length, height):
        # type: (Format, Format) -> list[tuple[str, str]]
        """Names and values, like those of a Roughness."""
        sigma = _with_interval(self.sigma, self.sigma_interval, height)
        return [
            ("Ripple", "period %s, amplitude %s" % (length(self.period), height(self.amplitude))),
            ("Random", "sigma %s, T %s" % (sigma, _with_interval(self.T, self.T_interval, length))),
        ]

    def __repr__(self):
        # type: () -> str
        rows = self.detail_rows(plain_number, plain_number)
        return "<Ripple %s; random %s>" % (rows[0][1], rows[1][1])


class Judged(Frozen):
    """A sigma and a T with their warnings, and by name their `precision`.

    `dominated_by` is "features" or "ripple" if those make over half of the variance.
    """

    warnings = ()  # type: tuple[RoughnessWarning, ...]
    precision = {}  # type: dict[str, Precision]
    dominated_by = None  # type: str | None

    @property
    def trusted(self):
        # type: () -> tuple[str, ...]
        """Those of "sigma" and "T" that no warning puts in doubt."""
        return trusted_of(self.warnings)

    def is_sound(self, name):
        # type: (str) -> bool
        """Whether "sigma" or "T" is trusted, but for the width of its interval.

        That is enough for a ratio or a trend, whose own interval shows the imprecision.
        """
        return name in trusted_of([w for w in self.warnings if w.code != "imprecise"])

    def beside(self, part, subject):
        # type: (Judged | None, str) -> Warnings
        """The warnings of any part that tell more than its own, each with the `subject`."""
        return [
            other.about(subject)
            for other in (part.warnings if part else ())
            if not any(
                w.code == other.code and set(w.spoils) >= set(other.spoils) for w in self.warnings
            )
        ]

    def doubtful(self, prefix=""):
        # type: (str) -> list[str]
        """The others, as a table names them."""
        return [prefix + name for name in QUANTITIES if name not in self.trusted]

    @property
    def sigma_scatter(self):
        # type: () -> float | None
        """The relative standard deviation between pooled scans."""
        return self.precision["sigma"].scatter if self.precision else None

    @property
    def T_scatter(self):
        # type: () -> float | None
        """The same for T."""
        return self.precision["T"].scatter if self.precision else None


class Repeatable(Judged):
    """The part that trace and retrace share. See docs/instrument.md."""

    share, shift, mirrored = 0.0, 0.0, False
    sigma = T = raw_sigma = raw_T = None  # type: float | None
    sigma_interval = T_interval = None  # type: Interval | None

    @property
    def trusted(self):
        # type: () -> tuple[str, ...]
        """Those of "sigma" and "T" that it has, and that no warning puts in doubt."""
        return trusted_of(self.warnings) if self.sigma else ()

    def value_rows(self, height, length):
        # type: (Format, Format) -> list[ValueRow]
        """Rows to go under those of a Roughness."""
        if self.sigma is None or self.T is None:
            return []
        return [
            value_row("Repeatable sigma", self.raw_sigma, self.sigma, self.sigma_interval, height),
            value_row("Repeatable T", self.raw_T, self.T, self.T_interval, length),
        ]

    def describe(self, length):
        # type: (Format) -> str
        """Its share, and how the two directions were aligned."""
        steps = ["mirroring"] * self.mirrored + ["a shift of up to " + length(self.shift)] * bool(
            self.shift
        )
        after = ", after " + " and ".join(steps) if steps and self.sigma else ""
        return "%.0f %% of the variance repeats%s." % (100 * self.share, after)

    def __repr__(self):
        # type: () -> str
        return "<Repeatable share=%.3g sigma=%s T=%s>" % (self.share, self.sigma, self.T)


class _OwnCopy(object):
    """A field that holds a dict. Each reader gets a copy, and so cannot change the result."""

    def __init__(self, name):
        # type: (str) -> None
        self._name = name

    def __get__(self, result, kind=None):
        # type: (Any, Any) -> dict[str, Any]
        return dict(vars(result).get(self._name, ()) if result is not None else ())

    def __set__(self, result, value):
        # type: (Any, Any) -> None
        raise AttributeError("a result cannot be changed")


class Roughness(Judged):
    """Roughness in the caller's units. It cannot be changed; docs/api.md lists the fields."""

    sigma = T = raw_sigma = raw_T = alpha = REQUIRED  # type: float
    sigma_interval = REQUIRED  # type: Interval | None
    T_interval = REQUIRED  # type: Interval | None
    exponent = REQUIRED  # type: float | None
    model = REQUIRED  # type: str | None
    direction = REQUIRED  # type: str | None
    method = fitted_model = method_note = interval_note = REQUIRED  # type: str
    degree = n_samples = n_scans = REQUIRED  # type: int
    n_rows = REQUIRED  # type: int | None
    dx = threshold = cutoff = zero_crossing = REQUIRED  # type: float
    lags = raw_acf = corrected_acf = fitted_acf = REQUIRED  # type: Array

    # Defaults, for results that were pickled without them.
    noise = outlier_share = feature_share = 0.0
    background_rms = None  # type: float | None
    outliers, degree_note = "keep", ""
    sigma_without_outliers = T_without_outliers = None  # type: float | None
    settled_degree = None  # type: int | None
    advice = _OwnCopy("advice")
    ripple = None  # type: Ripple | None
    repeatable = None  # type: Repeatable | None
    tip_radius = tip_wavelength = tip_change = peak_radius = None  # type: float | None

    @property
    def repeatable_share(self):
        # type: () -> float | None
        """The share of the variance that repeats in the retrace, if one was given."""
        return self.repeatable.share if self.repeatable else None

    @property
    def excluded_share(self):
        # type: () -> float
        """The share of the area that was left out as outliers."""
        excluded = self.outliers == "exclude"
        return max(self.outlier_share - self.feature_share, 0.0) if excluded else 0.0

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

    def value_rows(self, height, length):
        # type: (Format, Format) -> list[ValueRow]
        """The heading, then sigma and T."""
        kind = "Uncorrected fit" if self.method == "standard" else "Corrected"
        return [
            ("", "Raw", kind, "95 % interval"),
            value_row("sigma", self.raw_sigma, self.sigma, self.sigma_interval, height),
            value_row("T", self.raw_T, self.T, self.T_interval, length),
        ]

    def _tip(self, length):
        # type: (Format) -> str
        if self.tip_radius is None or self.tip_wavelength is None:
            return ""
        text = "With a radius of %s, " % length(self.tip_radius)
        if self.tip_wavelength > 2 * self.dx:
            return text + "trust only wavelengths over %s." % length(self.tip_wavelength)
        peaks = (
            " That of the sharpest peaks is %s." % length(self.peak_radius)
            if self.peak_radius
            else ""
        )
        return text + "no wavelength is cut off." + peaks

    def detail_rows(self, length, height=plain_number):
        # type: (Format, Format) -> list[tuple[str, str]]
        """Names and values of how the result was reached."""
        method = CHOICES["method"][self.method]
        if self.model is not None:
            method += ", %s model" % self.model
        if self.model == "power":
            method += ", p = %.2f" % (self.exponent or 0)
        size = "%d px long" % self.n_samples
        if self.n_rows == 1:
            size = "one of %d px" % self.n_samples
        elif self.n_rows is not None:
            size = "%d %s of %d px" % (self.n_rows, self.direction, self.n_samples)
        if self.n_scans > 1:
            size += ", from %d scans" % self.n_scans
        level = "1/e" if abs(self.threshold - ONE_OVER_E) < 1e-9 else "%.4g" % self.threshold
        excluded = "%.2g %% of the area left out" % (100 * self.excluded_share)
        levelling = ", ".join(filter(None, ("degree %d" % self.degree, self.degree_note)))
        if self.background_rms:
            levelling += "; it removed %s rms beyond the tilt" % height(self.background_rms)
        scatter = ""
        if self.sigma_scatter is not None and self.T_scatter is not None:
            shares = 100 * self.sigma_scatter, 100 * self.T_scatter
            scatter = "%.2g %% in sigma and %.2g %% in T, between the scans" % shares
        rows = [("alpha", "%.3g" % self.alpha)]
        rows += self.ripple.detail_rows(length, height) if self.ripple else []
        rows += [
            ("Retrace", self.repeatable.describe(length) if self.repeatable else ""),
            ("Tip", self._tip(length)),
            ("Method", method),
            ("Choice", self.method_note),
            ("Levelling", levelling),
            ("Outliers", excluded if self.outliers == "exclude" else ""),
            ("Noise", height(self.noise) if self.noise > _NOTABLE_NOISE * self.sigma else ""),
            ("Lines", size),
            ("Scatter", scatter),
            ("Threshold", level),
            ("Cut-off", length(self.cutoff)),
            ("Intervals", self.interval_note),
        ]
        return [row for row in rows if row[1]]

    def warning_rows(self, length, height=plain_number):
        # type: (Format, Format) -> list[tuple[str, str]]
        """The warnings, each with its code."""
        return warning_rows(self.warnings, length, height)

    def __str__(self):
        # type: () -> str
        forms = {"band": "call estimate_band with longest=%g", "outliers": "set outliers='%s'"}
        advice = self.advice
        steps = [forms.get(n, "set degree=%d") % advice[n] for n in ADVISED if n in advice]
        values, doubts, part = (
            self.value_rows(plain_number, plain_number),
            self.doubtful(),
            self.repeatable,
        )
        if part:
            values += part.value_rows(plain_number, plain_number)
            doubts += part.doubtful("Repeatable ")
        verdict = verdict_line(self.trusted, "", part.trusted if part else (), self.dominated_by)
        opening = [("Verdict", verdict), ("Next step", ", ".join(steps))]
        warnings = list(self.warnings) + self.beside(part, "In the part that repeats")
        remarks = warning_rows(warnings) + self.detail_rows(plain_number)
        return report_text(marked(values, doubts), remarks, opening)

    def __repr__(self):
        # type: () -> str
        codes = [warning.code for warning in self.warnings]
        return "<Roughness sigma=%.4g T=%.4g method=%s warnings=%s>" % (
            self.sigma,
            self.T,
            self.method,
            codes,
        )


if MYPY:
    Warnings = list[RoughnessWarning]
