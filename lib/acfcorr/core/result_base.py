"""What all results share: their list of quantities, their warnings, and a readable form."""

from .numerics.record import Frozen, fields_of
from .quantity import Quantity
from .warning import trusted_of

MYPY = False
if MYPY:
    from .numerics.precision import Precision
    from .quantity import Declaration
    from .warning import RoughnessWarning, Warnings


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
        from ..report.bare_result import as_text

        return as_text(self)

    def __repr__(self):
        # type: () -> str
        return str(self)

    def _repr_html_(self):
        # type: () -> str
        """Return the report as HTML, which a Jupyter notebook shows."""
        from ..report.bare_result import as_html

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
