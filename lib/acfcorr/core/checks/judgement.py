"""The third stage: run every check on a corrected ACF."""

from ..sums.earlier_levelling import levelled_across
from . import processing, sampling, uniformity
from .background import background
from .intervals import Intervals, Spread, centre
from .model import poor_fit
from .periodic import periodic

MYPY = False
if MYPY:
    from ..fitting.correction import Correction
    from ..hints import Array
    from ..options import Options
    from ..result import Warnings
    from ..scan import LevelledScan
    from ..sums.measurement import Measured


class Judgement(object):
    """The intervals of a result, and its warnings."""

    def __init__(self, intervals, warnings):
        # type: (Intervals, Warnings) -> None
        self.intervals, self.warnings = intervals, warnings


def _intervals(correction, errors, scans):
    # type: (Correction, list[Array], list[LevelledScan]) -> tuple[Intervals, float]
    """The intervals, and the chance that sampling alone makes the scans differ so much."""
    estimate, observed = correction.estimate, correction.observed
    pilot, gaps = correction.pilot, correction.gaps
    middle, gradient = centre(estimate, observed, pilot, correction.threshold)
    spread = Spread(gaps.pull_back(gradient), observed, pilot, errors)
    if len(scans) > 1:
        spread.add_scatter_between(scans, gaps.excesses, observed.scale, pilot.bias, pilot)
    note = spread.basis
    if estimate.method == "standard":
        note += " They leave out the levelling bias, as this method does."
    elif estimate.model is not None:
        note += " They hold as far as the model does."
    return Intervals(spread.bounds(middle, estimate.logs()), note), spread.disagreement


def _acf_warnings(correction, independent_rows, dx):
    # type: (Correction, float, float) -> Warnings
    """Those that the ACF alone can show."""
    estimate, observed = correction.estimate, correction.observed
    pilot, gaps = correction.pilot, correction.gaps
    return (
        sampling.short_scan(
            estimate.length, pilot, observed, gaps.total[0], correction.inversion_failed, dx
        )
        + sampling.undersampled(estimate.length, dx)
        + periodic(observed, pilot, independent_rows)
        + poor_fit(estimate.model, correction.poor_fit)
        + sampling.short_acf(observed)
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


def judge_scans(measured, correction, dx, options):
    # type: (Measured, Correction, float, Options) -> Judgement
    """The judgement on an ACF whose scans are at hand."""
    scans, observed = measured.scans, correction.observed
    intervals, disagreement = _intervals(correction, measured.errors, scans)
    warnings = processing.prelevelled(options.degree, measured.degree)
    if options.direction == "columns" and not warnings:
        warnings = processing.levelled_across(any(levelled_across(scan) for scan in scans))
    independent = [scan.independent_rows_off_peak() for scan in scans]
    complete = sum(n * scan.valid_share() ** 2 for n, scan in zip(independent, scans))
    warnings += _acf_warnings(correction, complete, dx)
    warnings += uniformity.scans_disagree(disagreement)
    warnings += background(scans, independent, len(observed.acf))
    warnings += uniformity.flat_rows(sum(scan.flat_rows() for scan in scans), observed.n_rows)
    return Judgement(intervals, warnings)
