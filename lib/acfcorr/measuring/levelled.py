"""The levelled heights of a measurement, with their outliers."""

from ..core.levelling import levelled_image
from ..core.prepare.outliers import outlier_mask
from .measure import scan_of

MYPY = False
if MYPY:
    from ..core.hints import Array
    from ..core.scan import Scan
    from ..importing.channel import Channel
    from ..measuring.rows import Measurement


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
