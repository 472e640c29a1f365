"""How one sample compares with another. Nothing here needs numpy."""

from ..numerics.record import Frozen

MYPY = False
if MYPY:
    from ..hints import Interval

HIGHER, LOWER, NO_DIFFERENCE = "higher", "lower", "no_difference"
DEPENDS, NOT_COMPARABLE = "depends", "not_comparable"
DECIDED = HIGHER, LOWER, NO_DIFFERENCE


class Ratio(Frozen):
    """How a sample compares with another in one quantity.

    Attributes
    ----------
    value : float or None
        The ratio of the geometric means of their scans. If they are not comparable, it is None,
        but `measure_files` and `batch` still give it for one signal in one unit.
    interval : (float, float) or None
        Its 95 % interval.
    finding : str or None
        "higher", "lower", "no_difference", "depends" or "not_comparable". It is None for the ratio
        of the reference to itself.
    trusted : bool
        Whether the finding is one of the first three.
    depends_on : tuple of str
        The choices that overturn the finding: "degree", "outliers", "odd_scan", "ripple",
        "retrace", or the code of a warning.
    cause : str
        Why the samples are not comparable.
    """

    value = 1.0  # type: float | None
    interval = None  # type: Interval | None
    finding = None  # type: str | None
    depends_on = ()  # type: tuple[str, ...]
    trusted, cause = False, ""


OWN_RATIO = Ratio(value=1.0, interval=(1.0, 1.0), trusted=True)


def not_comparable(cause):
    # type: (str) -> Ratio
    """Return the Ratio of two samples that no choice lets us compare."""
    return Ratio(value=None, finding=NOT_COMPARABLE, cause=cause)
