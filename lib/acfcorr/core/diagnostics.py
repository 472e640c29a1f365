"""The third stage: run the checks in checks/ on a corrected ACF, and put causes first."""

from __future__ import division

import numpy as np

from .checks import artefacts, processing, sampling, uniformity
from .checks.background import background
from .checks.intervals import Intervals, Spread, centre, unseen_tail
from .checks.model import poor_fit
from .checks.periodic import periodic
from .fitting.selection import COARSE_RIDGE
from .sums.measured_acf import FEW_ROWS

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .checks.degree import Levelling
    from .fitting.correction import Correction
    from .hints import Array
    from .options import Options
    from .result import Warnings
    from .scan import LevelledScan

# Each can bring about those after it, so a user who starts at the top mends the cause.
CAUSES_FIRST = (
    "outliers filtered prelevelled flat_rows clipped uneven periodic background scans_disagree "
    "noisy short_scan undersampled poor_fit short_acf"
).split()


class Judgement(object):
    """The intervals of a result, and its warnings."""

    def __init__(self, intervals, warnings):
        # type: (Intervals, Warnings) -> None
        self.intervals = intervals
        self.warnings = sorted(warnings, key=lambda warning: CAUSES_FIRST.index(warning.code))


def _intervals(correction, errors, scans):
    # type: (Correction, list[Array], list[LevelledScan]) -> tuple[Intervals, float]
    """The intervals, and the chance that sampling alone makes the scans differ so much."""
    basis, observed = correction.basis, correction.observed
    pilot, gaps, across = correction.pilot, correction.gaps, correction.across
    if correction.automatic and observed.independent_rows < FEW_ROWS:
        # So few rows cannot vouch for the fine detail of a model.
        pilot = pilot.refitted(COARSE_RIDGE)
    middle, gradient = centre(basis, observed, pilot, correction.threshold)
    errors = [across.error_gain * part for part in errors]
    spread = Spread(gaps.pull_back(gradient), observed, pilot, errors)
    if len(scans) > 1:
        excesses = [a + b for a, b in zip(gaps.excesses, across.excesses)]
        spread.add_scatter_between(scans, excesses, observed.scale, pilot.bias, pilot)
    note, tail = spread.basis, np.zeros(2)
    if basis.method == "standard":
        note += " They leave out the levelling bias, as this method does."
    elif basis.model is not None:
        note += " They hold as far as the model does."
    elif correction.automatic:
        note += " They allow for an unseen tail of the ACF."
        lost = observed.n_terms * basis.length / observed.n_samples
        tail = unseen_tail(lost, pilot.exponent, correction.threshold)
    else:
        note += " They hold if the ACF has no unseen tail."
    bounds = spread.bounds(middle, [basis.logs(), correction.estimate.logs()], tail)
    return Intervals(bounds, note), spread.disagreement


def _acf_warnings(correction, independent_rows, dx, cure=None):
    # type: (Correction, float, float, int | None) -> Warnings
    """Those that the ACF alone can show. `cure` is a degree that would remove a background."""
    estimate, observed = correction.estimate, correction.observed
    pilot, gaps, failed = correction.pilot, correction.gaps, correction.inversion_failed
    short = sampling.short_scan(estimate.length, pilot, observed, gaps.total[0], failed, dx, cure)
    sigma, noise = correction.raw_sigma * np.sqrt([estimate.variance, correction.noise])
    return (
        short
        + sampling.undersampled(estimate.length, dx, bool(short))
        + periodic(observed, pilot, independent_rows)
        + poor_fit(estimate.model, correction.poor_fit, not failed)
        + sampling.short_acf(observed)
        + artefacts.noisy(sigma, noise, correction.noise_free)
    )


def judge_acf(correction, n_profiles, dx):
    # type: (Correction, int | None, float) -> Judgement
    """The judgement on a bare ACF."""
    observed = correction.observed
    if n_profiles is None:
        note = "None: a bare ACF does not tell how many independent rows it averages."
        intervals = Intervals(None, note)
    else:
        intervals = _intervals(correction, [observed.errors], [])[0]
    return Judgement(intervals, _acf_warnings(correction, n_profiles or 1, dx))


def _scanning_faults(scans, length, has_background):
    # type: (list[LevelledScan], float, bool) -> Warnings
    """Flat lines, clipping and uneven parts. The first would pass for the others too."""
    flat = uniformity.flat_rows(sum(s.flat_rows() for s in scans), sum(s.n_rows for s in scans))
    if flat:
        return flat
    uneven = [
        warning
        for scan in scans
        for warning in uniformity.uneven(
            scan, length, scan.independent_rows_off_peak(), len(scans), has_background
        )
    ]
    return artefacts.clipped(max(artefacts.clipped_share(s.rows) for s in scans)) + uneven[:1]


def _scans_warnings(levelling, settled_degree, correction, dx, options):
    # type: (Levelling, int | None, Correction, float, Options) -> Warnings
    """Those on the scans that the levelling has `checked`, and on their correction."""
    scans, has_background = levelling.checked.scans, levelling.settled is False
    warnings = []  # type: Warnings
    if options.degree != "auto":
        warnings += processing.prelevelled(int(options.degree), levelling.degree, has_background)
    warnings += correction.across.warnings()
    warnings += _scanning_faults(levelling.cleaned.scans, correction.raw_length, has_background)
    of_surface = background(levelling.degree, settled_degree) if has_background else []
    complete = sum(scan.independent_rows_off_peak() * scan.valid_share() ** 2 for scan in scans)
    cure = settled_degree if has_background else None
    of_surface += _acf_warnings(correction, complete, dx, cure)
    if levelling.outliers_matter and options.outliers == "keep":
        of_surface = [warning.about("Without the outliers") for warning in of_surface]
    return warnings + of_surface


def judge_scans(
    levelling,  # type: Levelling
    settled_degree,  # type: int | None
    cleaned,  # type: Correction
    kept,  # type: Correction | None
    dx,  # type: float
    options,  # type: Options
    backgrounds,  # type: Sequence[str]
):
    # type: (...) -> Judgement
    """The judgement on scans, from their corrections: `cleaned`, and with any outliers `kept`.

    `backgrounds` names the earlier steps that took their long waves.
    """
    intervals, chance = _intervals(cleaned, levelling.cleaned.errors, levelling.cleaned.scans)
    checked, warnings = cleaned, []  # type: Correction, Warnings
    if kept is not None:
        without = intervals
        intervals, kept_chance = _intervals(kept, levelling.whole.errors, levelling.whole.scans)
        if not levelling.outliers_matter:
            checked, chance = kept, kept_chance
        # Two methods would differ by chance as well.
        comparable = kept.estimate.method == cleaned.estimate.method
        if levelling.outliers_matter or (
            comparable and artefacts.matter(kept.values(dx), cleaned.values(dx))
        ):
            warnings += artefacts.outliers(levelling.outlier_share, *cleaned.values(dx))
        elif kept.automatic:
            intervals.take_in(without, cleaned.raw_sigma / kept.raw_sigma)
    warnings += _scans_warnings(levelling, settled_degree, checked, dx, options)
    if kept is not None and not checked.poor_fit:
        warnings += poor_fit(kept.estimate.model, kept.poor_fit, not kept.inversion_failed)
    if backgrounds:
        # What is left oscillates, and is flatter at the edges.
        warnings = [warning for warning in warnings if warning.code not in ("periodic", "uneven")]
    filters = [step for scan in levelling.whole.scans for step in scan.history.filters]
    warnings += processing.filtered(filters + list(backgrounds))
    warnings += uniformity.scans_disagree(chance)
    return Judgement(intervals, warnings or sampling.open_ended(intervals.are_bounded()))
