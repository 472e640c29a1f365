"""The result of an analysis of the height distribution."""

from ..numerics.record import REQUIRED
from ..quantity import HEIGHT, NUMBER, Declaration, Result

MYPY = False
if MYPY:
    from ..hints import Interval


class Shape(Result):
    """The shape of the distribution of the levelled heights.

    Heights are in the unit of `z`. The result cannot be changed. Only `Sa` is corrected for the
    levelling, which brings the skewness and the kurtosis nearer to those of Gaussian heights.

    Attributes
    ----------
    Sa : float
        The corrected mean absolute height, as in `estimate_areal`. For a profile it is ISO's Pa.
    raw_Sa : float
        The mean absolute height of the levelled lines.
    Ssk : float
        The skewness, or Psk. It is positive for peaks on a flat ground, and negative for pits.
    Sku : float
        ISO's kurtosis, or Pku. It is 3 for Gaussian heights. Gwyddion gives this value less 3.
    Sz : float
        The distance from the lowest to the highest point, or Pt. It grows with the scanned area.
        For pooled scans it is the mean of their own values.
    Sa_interval, Ssk_interval, Sku_interval : (float, float) or None
        The 95 % intervals. They allow for what the levelling has changed.
    is_profile : bool
        Whether the heights are profiles, so that the labels are "Pa (Ra)" and so on. ISO keeps the
        letter R for a filtered profile, as in a `Band`. AFM software uses it without a filter too.
    without_outliers : Shape or None
        The values without the outliers, if some were found and kept.
    warnings, quantities
        As in a `Roughness`.

    References
    ----------
    ISO 25178-2 for images, and ISO 21920-2 for profiles.

    Examples
    --------
    >>> import acfcorr
    >>> from acfcorr.core.simulate import example_surface
    >>> z = example_surface()  # sigma is 2 nm, T is 80 nm, and the step is 10 nm
    >>> shape = acfcorr.estimate_shape(z, dx=10.0)
    >>> print(round(shape.Sa, 1), abs(round(shape.Ssk)), round(shape.Sku))
    1.5 0 3
    """

    DECLARED = tuple(
        Declaration(
            field=field,
            label=field,
            profile_label=profile_label,
            dimension=dimension,
            is_biased=field != "Sa",
            in_summary=True,
            is_averaged=field != "Sz",
        )
        for field, profile_label, dimension in (
            ("Sa", "Pa (Ra)", HEIGHT),
            ("Ssk", "Psk (Rsk)", NUMBER),
            ("Sku", "Pku (Rku)", NUMBER),
            ("Sz", "Pt (Rt)", HEIGHT),
        )
    )

    Sa = raw_Sa = Ssk = Sku = Sz = REQUIRED  # type: float
    Sa_interval = Ssk_interval = Sku_interval = REQUIRED  # type: Interval | None
    is_profile = False
    without_outliers = None  # type: Shape | None
