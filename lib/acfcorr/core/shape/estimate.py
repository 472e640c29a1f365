"""From an analysis to the Shape of its levelled heights."""

from __future__ import division

import numpy as np

from ..scan import level
from .distribution import distribution_of
from .result import Shape

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..analysis import Analysis
    from ..hints import Interval
    from ..result import Roughness
    from ..scan import LevelledScan


def _shape(scans, sigma, sigma_interval, raw_sigma):
    # type: (Sequence[LevelledScan], float, Interval | None, float) -> Shape
    """Return the Shape of levelled scans whose rms height is corrected from `raw_sigma`."""
    lost_share = max(1 - (raw_sigma / sigma) ** 2, 0.0)
    rms_heights = [scan.variance**0.5 for scan in scans]
    found = distribution_of(scans, rms_heights, [1.0] * len(scans), lost_share)
    mean_absolute, interval = found.mean_absolute(sigma, sigma_interval)
    return Shape(
        Sa=mean_absolute,
        raw_Sa=raw_sigma * found.absolute,
        Sa_interval=interval,
        Ssk=found.skewness,
        Ssk_interval=found.skewness_interval,
        Sku=found.kurtosis,
        Sku_interval=found.kurtosis_interval,
        Sz=found.extent,
        is_profile=all(len(scan.rows.heights) == 1 for scan in scans),
    )


def shape_of(analysis, result, corrected_sigma=None):
    # type: (Analysis, Roughness, float | None) -> Shape
    """Return the Shape of the scans of an analysis.

    result           Its result. For several sizes, the joint result, and the `analysis` is that of
                     the largest scans.
    corrected_sigma  The Sq of any areal parameters. It differs from the result's sigma only for
                     the method "standard", which does not correct that for levelling.
    """
    observed, inverted = analysis.correction.observed, analysis.correction.inverted
    sigma = corrected_sigma or result.sigma
    if result.method == "standard" and inverted and not corrected_sigma:
        sigma = result.raw_sigma * inverted.variance**0.5
    ends = result.sigma_interval
    interval = ends and (ends[0] * sigma / result.sigma, ends[1] * sigma / result.sigma)
    with np.errstate(all="ignore"):
        shape = _shape(observed.scans, sigma, interval, result.raw_sigma)
        if analysis.prepared.cleaned:
            views = [scan.without_outliers for scan in analysis.prepared.scans]
            cleaned = [level(view, observed.n_terms - 1, observed.cutoff) for view in views]
            rms = np.sqrt(
                np.average([s.variance for s in cleaned], 0, [s.pairs[0] for s in cleaned])
            )
            gain = sigma / observed.scale**0.5
            shape = shape.replace(
                without_outliers=_shape(cleaned, gain * float(rms), None, float(rms))
            )
    return shape.replace(warnings=result.warnings)
