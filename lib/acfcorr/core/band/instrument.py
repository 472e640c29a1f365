"""The checks of the tip and of the retrace, for the roughness in a band."""

from __future__ import division

import numpy as np

from ..instrument.pair import pair_of
from ..instrument.peaks import sampled_lines, shortest_wavelength
from ..instrument.repeating import unrepeatable
from ..instrument.tip import tip_warnings, trial_change
from .limits import longest_band
from .part import line_of, part_of, rows_of
from .values import finest

MYPY = False
if MYPY:
    from ..scan import Scan
    from ..warning import Warnings
    from .part import Limits, Part

# Directions that differ by less than this share of sigma are the same heights.
_ROUNDING = 1e-4


def judge_tip(parts, limits, degree, radius):
    # type: (list[Part], Limits, int, float) -> tuple[float, Warnings]
    """The shortest wavelength to trust in the finest scans, and any warning."""
    changes, wavelengths = [], []
    for part in parts:
        lines = sampled_lines(rows_of(part.source, degree), degree)

        def variance_of(scan, step=part.step):
            # type: (Scan, float) -> float
            return part_of(scan, step, limits, degree).variance

        changes.append(trial_change(lines, part.step, radius, part.noise**0.5, variance_of))
        if part in finest(parts):
            wavelengths.append(shortest_wavelength(lines, part.step, radius))
    change = np.average(changes, weights=[part.weight * part.variance for part in parts])
    return max(wavelengths), tip_warnings(change, radius, max(wavelengths) >= limits[0])


def judge_retraces(sources, limits, degree, exclude):
    # type: (list[tuple[Scan, float]], Limits, int, bool) -> Warnings
    """A warning if too little of the band repeats, in the scans that have a retrace.

    `sources` are pairs of a scan and its step, and `exclude` masks their outliers. White noise
    counts in a band, and is a part of what does not repeat.
    """
    variances, weights = [], []
    for scan, step in (source for source in sources if source[0].retrace):
        pair = pair_of(scan, exclude)
        # The aligned lines are a little shorter, and may no longer hold the longest band.
        own = min(limits[0], longest_band(line_of(pair.mean, step))), limits[1]
        mean, difference = part_of(pair.mean, step, own, degree), 0.0
        if np.nanmax(np.abs(pair.difference.heights)) > _ROUNDING * mean.variance**0.5:
            difference = part_of(pair.difference, step, own, degree).variance
        variances.append(
            [part_of(pair.trace, step, own, degree).variance, mean.variance - difference]
        )
        weights.append(mean.weight)
    if not variances:
        return []
    total, shared = np.maximum(np.average(variances, 0, weights), 0.0)
    return unrepeatable(shared / total, total**0.5, shared**0.5)
