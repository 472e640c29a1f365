"""The result of an areal analysis."""

from ..numerics.record import REQUIRED
from ..quantity import ANGLE, HEIGHT, LENGTH, NUMBER, Declaration, Result

MYPY = False
if MYPY:
    from ..hints import Array, Interval


class Areal(Result):
    """The areal parameters of an image, corrected for the levelling of its lines.

    Heights are in the unit of `z`, and lengths in the unit of `dx` and `dy`. The result cannot be
    changed.

    Attributes
    ----------
    Sq, Sa : float
        The rms height and the mean absolute height.
    Sal : float
        The shortest distance, in any direction, at which the ACF falls to `threshold`.
    Str : float or None
        `Sal` over the longest such distance. It is None if the ACF does not decay in some
        direction.
    Sal_interval, Str_interval : (float, float)
        Their 95 % intervals. `Sal_interval` is None if the data set no upper limit.
    lay : float
        The direction of the slowest decay, in degrees anticlockwise from the x axis, from 0 to 180.
    raw_Sq, raw_Sa, raw_Sal, raw_Str, raw_lay : float
        The values before the correction.
    acf, raw_acf : ndarray
        The two-dimensional ACF in squared heights, `[y, x]`, with lag 0 in the middle.
    lags_x, lags_y : ndarray
        The axes of the ACF.
    threshold, degree
        The share of the ACF's peak that defines `Sal`, and the levelling degree.
    note : str
        Says so if the lay may be a matter of chance.
    warnings, quantities
        As in a `Roughness`.

    References
    ----------
    ISO 25178-2, the areal parameters of surface texture.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> areal = acfcorr.estimate_areal(z, dx=10.0, dy=20.0)
    >>> print(round(areal.Sq), round(areal.Str, 1))
    2 0.5
    """

    DECLARED = (
        Declaration(field="Sq", label="Sq", dimension=HEIGHT, is_averaged=False),
        Declaration(field="Sa", label="Sa", dimension=HEIGHT, is_averaged=False),
        Declaration(
            field="Sal",
            label="Sal",
            dimension=LENGTH,
            rests_on="T",
            in_summary=True,
            is_averaged=False,
        ),
        Declaration(
            field="Str",
            label="Str",
            dimension=NUMBER,
            rests_on="T",
            in_summary=True,
            is_averaged=False,
        ),
        Declaration(field="lay", label="Lay", dimension=ANGLE, rests_on="T", is_averaged=False),
    )
    DETAILS = ("areal_threshold",)

    Sq = Sa = Sal = lay = raw_Sq = raw_Sa = raw_Sal = raw_lay = threshold = REQUIRED  # type: float
    Str = raw_Str = REQUIRED  # type: float | None
    Sal_interval = REQUIRED  # type: Interval | None
    Str_interval = REQUIRED  # type: Interval
    acf = raw_acf = lags_x = lags_y = REQUIRED  # type: Array
    degree = REQUIRED  # type: int
    note = REQUIRED  # type: str

    @property
    def areal_threshold(self):
        # type: () -> float
        """`threshold` under the name that it has in JSON, where T has a threshold too."""
        return self.threshold
