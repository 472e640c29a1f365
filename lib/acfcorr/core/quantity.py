"""What all results share: how they declare their quantities, their warnings, and their text."""

from .numerics.record import REQUIRED, Frozen, Record, fields_of
from .warning import trusted_of

MYPY = False
if MYPY:
    from .hints import Interval
    from .numerics.precision import Precision
    from .warning import RoughnessWarning, Warnings

# The dimensions of a quantity. A slope is a height over a length, and an angle is in degrees.
HEIGHT, LENGTH, SLOPE = "height", "length", "slope"
NUMBER, SHARE, ANGLE = "number", "share", "angle"


class Declaration(Record):
    """How a field of a result becomes a Quantity.

    The fields `raw_<field>` and `<field>_interval` belong to it, if the result has them.

    key            Its name in JSON and CSV, if that is not the result's prefix and the field.
    profile_label  Its label for a profile, if that differs from the `label` for an image.
    rests_on       "sigma" or "T". The quantity is in doubt whenever that value is.
    only_with      The name of a field. The result has this quantity only if that is not None.
    is_biased      Whether levelling changes it, and that is not corrected.
    in_table       Whether the table of values has a row for it. If not, a sentence gives it.
    in_summary     Whether it stands in a batch's line for a file, and in the table of samples.
    is_averaged    Whether a comparison gives its mean and standard deviation for each sample, if
                   it is `in_table`.
    """

    field = label = dimension = REQUIRED  # type: str
    key = profile_label = only_with = None  # type: str | None
    rests_on, is_biased, in_table, in_summary = "sigma", False, True, False
    is_averaged = True


class Quantity(Frozen):
    """One number of a result, with all that is needed to report it.

    Attributes
    ----------
    key : str
        Its name in JSON and CSV, such as "sigma" or "band_T".
    label : str
        Its name for people, such as "Band T".
    dimension : str
        "height" or "length", in the units of the data; "slope", a height over a length; "number";
        "share", from 0 to 1; or "angle", in degrees.
    raw : float or None
        The value before the correction for levelling. It is None if nothing was corrected.
    value : float or None
        The value to report. It is None if the data give none.
    interval : (float, float) or None
        The 95 % interval of the value, if it has one.
    trusted : bool
        Whether no warning puts the value in doubt.
    scatter : float or None
        For sigma and T of pooled scans, the relative standard deviation between the scans.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> for quantity in acfcorr.estimate(z, dx=10.0).quantities:
    ...     print(quantity.key, quantity.dimension, "%.2g" % quantity.value, quantity.trusted)
    sigma height 1.9 True
    T length 78 True
    """

    key = label = dimension = REQUIRED  # type: str
    raw = value = REQUIRED  # type: float | None
    interval = REQUIRED  # type: Interval | None
    trusted = REQUIRED  # type: bool

    # The fields below are internal. `precision` is there if samples can be compared in it.
    precision = None  # type: Precision | None
    # Whether it is trusted but for the width of its interval. That is enough for a ratio or a
    # trend, whose own interval shows the imprecision.
    is_sound = False
    # Whether an interval is due, so that its absence is worth saying.
    needs_interval = False
    # These are as in its Declaration.
    is_biased, in_table, in_summary = False, True, False

    @property
    def scatter(self):
        # type: () -> float | None
        """The relative standard deviation between pooled scans, or None."""
        return self.precision.scatter if self.precision else None

    def __repr__(self):
        # type: () -> str
        names = "key label dimension raw value interval trusted".split()
        return "Quantity(%s)" % ", ".join("%s=%r" % (name, getattr(self, name)) for name in names)


class Result(Frozen):
    """A subclass declares its quantities once, and every output is made from that.

    PREFIX    What the keys of its fields start with, in JSON and CSV.
    DECLARED  A Declaration for each quantity.
    DETAILS   The further fields that JSON gives.
    """

    PREFIX = ""
    DECLARED = ()  # type: tuple[Declaration, ...]
    DETAILS = ()  # type: tuple[str, ...]

    warnings = ()  # type: tuple[RoughnessWarning, ...]

    @classmethod
    def keys_of(cls, declaration):
        # type: (Declaration) -> list[tuple[str, str]]
        """Return (key, field) for a quantity's value, and for any interval and any raw value."""
        field = declaration.field
        key = declaration.key or cls.PREFIX + field
        pairs = [
            (key, field),
            (key + "_interval", field + "_interval"),
            (cls.PREFIX + "raw_" + field, "raw_" + field),
        ]
        return [pair for pair in pairs if pair[1] in fields_of(cls)]

    def declarations(self):
        # type: () -> list[Declaration]
        """Return the declarations of the quantities that this result has."""
        return [
            declaration
            for declaration in self.DECLARED
            if not declaration.only_with or getattr(self, declaration.only_with) is not None
        ]

    def _quantity(self, declaration):
        # type: (Declaration) -> Quantity
        field, rests_on = declaration.field, declaration.rests_on
        is_profile = getattr(self, "is_profile", False)
        but_for_width = [warning for warning in self.warnings if warning.code != "imprecise"]
        has_value = getattr(self, field) is not None
        return Quantity(
            key=self.keys_of(declaration)[0][0],
            label=(is_profile and declaration.profile_label) or declaration.label,
            dimension=declaration.dimension,
            raw=getattr(self, "raw_" + field, None),
            value=getattr(self, field),
            interval=getattr(self, field + "_interval", None),
            trusted=has_value and rests_on in trusted_of(self.warnings),
            precision=getattr(self, "precision", {}).get(field),
            is_sound=has_value and rests_on in trusted_of(but_for_width),
            needs_interval=hasattr(self, field + "_interval"),
            is_biased=declaration.is_biased,
            in_table=declaration.in_table,
            in_summary=declaration.in_summary,
        )

    @property
    def quantities(self):
        # type: () -> list[Quantity]
        """A Quantity for each number that the result reports."""
        return [self._quantity(declaration) for declaration in self.declarations()]

    def quantity(self, key):
        # type: (str) -> Quantity | None
        """Return the quantity with a key, such as "sigma", or None if the result lacks it."""
        wanted = (d for d in self.declarations() if (d.key or self.PREFIX + d.field) == key)
        return next((self._quantity(declaration) for declaration in wanted), None)

    # These three methods hold the only imports that point from the core up to report/.

    def __str__(self):
        # type: () -> str
        from ..report.shown import as_text

        return as_text(self)

    def __repr__(self):
        # type: () -> str
        return str(self)

    def _repr_html_(self):
        # type: () -> str
        """Return the report as HTML, which a Jupyter notebook shows."""
        from ..report.shown import as_html

        return as_html(self)


class Judged(Result):
    """A result with a sigma and a T that its own warnings judge.

    precision     What ratios and trends need to know of "sigma" and of "T", by those names.
    dominated_by  "features" or "ripple" if those make over half of the variance, or None.
    """

    precision = {}  # type: dict[str, Precision]
    dominated_by = None  # type: str | None

    @property
    def trusted(self):
        # type: () -> tuple[str, ...]
        """Which of "sigma" and "T" no warning puts in doubt."""
        return trusted_of(self.warnings)

    def further_warnings(self, part, subject):
        # type: (Result | None, str) -> Warnings
        """Return the warnings of a `part` that say more than this result's own warnings do.

        Each message starts with the `subject`, such as "In the band".
        """
        return [
            other.about(subject)
            for other in (part.warnings if part else ())
            if not any(
                own.code == other.code and set(own.spoils) >= set(other.spoils)
                for own in self.warnings
            )
        ]

    @property
    def sigma_scatter(self):
        # type: () -> float | None
        """The relative standard deviation of sigma between pooled scans, or None."""
        return self.precision["sigma"].scatter if self.precision else None

    @property
    def T_scatter(self):
        # type: () -> float | None
        """The relative standard deviation of T between pooled scans, or None."""
        return self.precision["T"].scatter if self.precision else None


def dominant_part(sigma, of_features, of_ripple=0.0):
    # type: (float, float, float) -> str | None
    """Return "features" or "ripple" if that part's variance is over half of sigma squared."""
    variance, name = max((of_features, "features"), (of_ripple, "ripple"))
    return name if variance > sigma**2 / 2 else None
