"""One record for every number that a report shows, and its declaration in a result's class."""

from .numerics.record import REQUIRED, Frozen, Record

MYPY = False
if MYPY:
    from .hints import Interval
    from .numerics.precision import Precision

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
    """

    field = label = dimension = REQUIRED  # type: str
    key = profile_label = only_with = None  # type: str | None
    rests_on, is_biased, in_table, in_summary = "sigma", False, True, False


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
