"""The warnings: when each is raised, and what it tells the user to do."""

from __future__ import division

import math

import numpy as np

from .background import background_chance
from .decay import decay_lag
from .options import MAX_DEGREE, ONE_OVER_E
from .result import RoughnessWarning

MYPY = False
if MYPY:
    from .gaps import GapCorrection
    from .observed import Observed
    from .scan import LevelledScan
    from .selection import Selection
    from .weighted import WeightedFit

    Warnings = list[RoughnessWarning]

MAX_ALPHA = 0.1
GOOD_ALPHA = 0.05
# At high degrees the correction fails earlier: it depends on alpha times the number of terms.
MAX_BIAS = 0.35
MIN_PIXELS = 3.0
_LEVEL = 0.003
_SWING_IN_ERRORS = 6.0
_SMALLEST_SWING = 0.15


def short_scan(selection, gaps, dx):
    # type: (Selection, GapCorrection, float) -> Warnings
    """The rows span too few correlation lengths."""
    layout, pilot = gaps.observed.layout, selection.pilot
    # An inversion that breaks down gives a short T, so the model fit has a say.
    length = max(selection.estimate.length, pilot.length if pilot.variance > 0.02 else 0.0)
    length = max(length, decay_lag(gaps.observed.raw, ONE_OVER_E) or 0.0)
    # Gaps shorten the rows in effect by as much as they raise the bias.
    bias = pilot.variance - pilot.expected(2)[0, 0]
    n_samples = layout.n_samples / (1 + max(gaps.total[0], 0.0) / max(bias, 1e-3))
    limit = min(MAX_ALPHA, MAX_BIAS / layout.n_terms)
    if length / n_samples <= limit and not selection.inversion_failed:
        return []
    length = max(length, limit * n_samples)
    needed = math.ceil(length / (limit * GOOD_ALPHA / MAX_ALPHA))
    text = (
        "The lines span only about %.1f correlation lengths, too few for a reliable correction. "
        "Scan lines at least {length} long (%d px at this step)." % (n_samples / length, needed)
    )
    return [RoughnessWarning("short_scan", text, needed * dx)]


def undersampled(length, dx):
    # type: (float, float) -> Warnings
    """T spans too few pixels."""
    if length >= MIN_PIXELS:
        return []
    text = (
        "T is only %.1f px, so the pixel size and noise limit it. Scan with a step of {length} or "
        "less: more pixels, or a smaller area." % length
    )
    return [RoughnessWarning("undersampled", text, length * dx / 5)]


def periodic(observed, pilot, independent_rows):
    # type: (Observed, WeightedFit, float) -> Warnings
    """The ACF rises again, by more than levelling and chance explain."""
    n = observed.layout.n_samples
    acf = observed.acf[: max(int(n / 2), 4)]
    signal = acf[: int(observed.crossing) + 1]
    error = np.sqrt((2 * signal.dot(signal) - signal[0] ** 2) / (n - len(acf)) / independent_rows)
    expected = pilot.expected(len(acf))[0]
    recovery = expected - np.minimum.accumulate(expected)
    swing = np.max(acf - np.minimum.accumulate(acf) - recovery)
    # No random surface swings by its whole variance, however few rows there are.
    if swing < min(max(_SMALLEST_SWING, _SWING_IN_ERRORS * error), 1.5):
        return []
    text = (
        "The ACF oscillates, so the surface is partly periodic and the zero-crossing rule fails: "
        "do not trust the correction. Filter out the periodic part, measure along the grooves, or "
        "use the power spectrum."
    )
    return [RoughnessWarning("periodic", text)]


def poor_fit(selection):
    # type: (Selection) -> Warnings
    """The result rests on a model that the data reject."""
    if not selection.poor_fit:
        return []
    text = (
        "The %s model does not describe this ACF, so sigma and T can be off by more than their "
        "intervals. Use the method 'inversion' or 'auto'." % selection.estimate.model
    )
    return [RoughnessWarning("poor_fit", text)]


def short_acf(observed):
    # type: (Observed) -> Warnings
    """The ACF ends before its first zero."""
    if observed.cutoff is not None or observed.acf.min() <= 0:
        return []
    text = (
        "The ACF ends before its first zero crossing, so the correction may be too small. "
        "Supply a longer ACF, or longer stretches of valid points."
    )
    return [RoughnessWarning("short_acf", text)]


def prelevelled(asked, used):
    # type: (int, int) -> Warnings
    """The lines were levelled to a higher degree before."""
    if used == asked:
        return []
    text = (
        "The lines were already levelled to degree %d, so the correction is for that degree and "
        "not for %d. Report degree %d, or measure the unlevelled data." % (used, asked, used)
    )
    return [RoughnessWarning("prelevelled", text)]


def levelled_across(found):
    # type: (bool) -> Warnings
    """Columns are analysed, but the rows were levelled before."""
    text = (
        "The rows were already levelled, which also lowers the ACF along the columns, and that "
        "loss is not corrected. Measure along the rows, or use the unlevelled data."
    )
    return [RoughnessWarning("prelevelled", text)] if found else []


def background(scans, independent_rows, n_lags):
    # type: (list[LevelledScan], list[float], int) -> Warnings
    """A higher degree would change the corrected result."""
    chances = (background_chance(s, rows, n_lags) for s, rows in zip(scans, independent_rows))
    if all(chance * len(scans) > _LEVEL for chance in chances):
        return []
    remedy = "Raise the degree until the result settles, or mask"
    text = (
        "The result still changes with the levelling degree: bow, terraces or waviness count as "
        "roughness. %s the steps and large features."
        % (remedy if scans[0].degree < MAX_DEGREE else "Mask")
    )
    return [RoughnessWarning("background", text)]


def flat_rows(scans):
    # type: (list[LevelledScan]) -> Warnings
    """Some lines hold no roughness at all."""
    count = sum(scan.flat_rows() for scan in scans)
    if count <= 0.01 * sum(len(scan.rows.usable) for scan in scans):
        return []
    text = (
        "%d lines are perfectly flat, as in an aborted scan, and they lower sigma. "
        "Mask them or crop them away." % count
    )
    return [RoughnessWarning("flat_rows", text)]


def scans_disagree(chance):
    # type: (float) -> Warnings
    """Pooled scans differ by more than sampling explains."""
    if chance > 3 * _LEVEL:
        return []
    text = (
        "The scans disagree by more than sampling explains, so the sample is not uniform or the "
        "tip changed. The intervals are widened for it; look at the scans one by one."
    )
    return [RoughnessWarning("scans_disagree", text)]
