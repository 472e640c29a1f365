"""The images of a measurement: the levelled heights with their outliers, and the 2D ACF."""

from ..core.levelling import levelled_image
from ..core.prepare.outliers import outlier_mask
from ..report.areal_view import central_part
from ..report.units import squared
from .channel import Channel
from .measure import scan_of

MYPY = False
if MYPY:
    from ..core.areal.result import Areal
    from ..core.hints import Array
    from ..core.scan import Scan
    from ..report.measurement import Measurement

# Gwyddion shows an image pixel for pixel, so a few lags would make a tiny window.
_MOST_LAGS, _LEAST_REACH = 1025, 128


class Levelled(object):
    """A channel as a measurement saw it. Passing its `scan` saves a second search for outliers.

    z         The levelled heights.
    outliers  True at those that were found, whether they were kept or not; or None.
    left_out  True at the masked points and the excluded outliers; or None.
    excluded  True at those of these points that are outliers, of this run or an earlier; or None.
    """

    def __init__(self, channel, row, scan=None):
        # type: (Channel, Measurement, Scan | None) -> None
        options, degree = row.options, row.roughness.degree
        self.outliers = None  # type: Array | None
        if row.roughness.outlier_share or "outliers" in row.codes():
            self.outliers = outlier_mask(scan or scan_of(channel, options))
        self.left_out = mask = channel.left_out(options.masking)
        self.excluded = earlier = channel.found_outliers
        if self.outliers is not None and options.outliers == "exclude":
            self.excluded = self.outliers if earlier is None else earlier | self.outliers
            self.left_out = self.outliers if mask is None else mask | self.outliers
        self.z = levelled_image(channel.z, self.left_out, degree, options.direction)


def acf_image(row, areal):
    # type: (Measurement, Areal) -> Channel
    """The corrected 2D ACF, with lag 0 in its middle."""
    x, y, _, acf = central_part(areal, _MOST_LAGS, _LEAST_REACH)
    values = [
        "%s = %s" % (q.label, row.writer().number(q.value, q.dimension))
        for q in areal.quantities
        if q.in_summary
    ]
    dx, dy = float(abs(x[1] - x[0])), float(abs(y[1] - y[0]))
    title = "Corrected 2D ACF, " + ", ".join(values)
    return Channel(acf, dx, dy, row.lateral_unit, squared(row.height_unit), title)
