"""Judge the heights themselves. The whole values, a band and a join of sizes all do so here."""

from ..numerics.record import REQUIRED, Record
from ..quantity import dominant_part
from ..warning import codes_of
from . import faults
from .places import scans_disagree

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array, Interval
    from ..result import Roughness
    from ..rows import Rows
    from ..scan import LevelledScan
    from ..warning import Warnings
    from .places import Place


class PatchEffects(Record):
    """How much of the area the outliers and the features cover, and what is left without them.

    without  sigma and T without the outliers.
    ground   sigma and T without the features too, or None if there are none. T may be None.
    """

    outlier_share = feature_share = 0.0
    without = REQUIRED  # type: tuple[float, float]
    ground = None  # type: tuple[float | None, float | None] | None

    def of_outliers(self):
        # type: () -> Warnings
        """Return the warning for outliers that change the values."""
        return faults.outliers(self.outlier_share, *self.without)

    def of_features(self):
        # type: () -> Warnings
        """Return the warning for any features."""
        return faults.features(self.feature_share, *self.ground) if self.ground else []

    def feature_variance(self):
        # type: () -> float
        """Return what the features add to sigma squared."""
        ground = self.ground[0] if self.ground else None
        return self.without[0] ** 2 - (ground or self.without[0]) ** 2

    def dominant_in(self, result):
        # type: (Roughness) -> str | None
        """Return what makes most of the variance of a result, as its `dominated_by` names it."""
        of_ripple = result.ripple.variance if result.ripple else 0.0
        return dominant_part(result.sigma, self.feature_variance(), of_ripple)


class ScanLines(Record):
    """One scan, as the checks for the faults of scanning see it.

    rows      Its rows before any levelling.
    sizes     A measure of each row's roughness, in any unit.
    levelled  Its sums without the outliers, whose T is `length` pixels.
    slopes    The mean squared slope in each of their strips, if the sums do not show that.
    """

    label = REQUIRED  # type: str
    rows = REQUIRED  # type: Rows
    sizes = REQUIRED  # type: Array
    levelled = REQUIRED  # type: LevelledScan
    length = REQUIRED  # type: float
    slopes = None  # type: Array | None


def _scanning_faults(scans, has_background):
    # type: (Sequence[ScanLines], bool) -> Warnings
    """Warn of clipping and uneven parts, or else only of flat lines, which look like both."""
    flat = faults.flat_rows([scan.sizes for scan in scans])
    if flat:
        return flat
    uneven = [
        (s.label, faults.uneven(s.levelled, s.length, len(scans), has_background, s.slopes))
        for s in scans
    ]
    clipped = max(faults.clipped_share(scan.rows) for scan in scans)
    return faults.clipped(clipped) + faults.uneven_in_pool(uneven)


def judge_heights(patches, outliers_matter, earlier, scans, places, has_background=False):
    # type: (PatchEffects, bool, Warnings, Sequence[ScanLines], list[Place], bool) -> Warnings
    """Return the warnings on the patches, the `earlier` processing, the scanning and the places."""
    warnings = patches.of_outliers() if outliers_matter else []
    warnings += patches.of_features() + earlier
    return warnings + _scanning_faults(scans, has_background) + scans_disagree(places)


def union(own, other):
    # type: (Interval, Interval) -> Interval
    """Return the smallest interval that holds both: with the outliers, and without them."""
    return min(own[0], other[0]), max(own[1], other[1])


def with_patches(result, patches):
    # type: (Roughness, PatchEffects) -> Roughness
    """Return a result with the share of its outliers and features, and its values without them.

    Where outliers are warned of, the fields describe those alone, as the warning does.
    """
    share, values = patches.outlier_share, (None, None)  # type: float, tuple[float | None, float | None]
    if patches.ground and "outliers" not in codes_of(result.warnings):
        share, values = share + patches.feature_share, patches.ground
    elif share:
        values = patches.without
    return result.replace(
        outlier_share=share,
        feature_share=patches.feature_share,
        sigma_without_outliers=values[0],
        T_without_outliers=values[1],
        dominated_by=patches.dominant_in(result),
    )
