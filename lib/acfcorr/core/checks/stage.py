"""Run the checks on a corrected ACF, and put causes first."""

from __future__ import division

import numpy as np

from ..correct.stage import correct_scans
from ..errors import AcfError
from ..numerics.decay import rough_length
from ..prepare.outliers import differ_notably, raw_values
from ..warning import JUDGED, codes_of, in_order, trusted_of
from . import faults, processing, sampling
from .heights import PatchEffects, ScanLines, judge_heights, union
from .intervals import Intervals, intervals_of
from .places import Place, with_places

MYPY = False
if MYPY:
    from ..correct.stage import Correction, Corrections
    from ..options import Options
    from ..prepare.stage import Prepared
    from ..result import Roughness
    from ..scan import Scan
    from ..warning import Warnings

    Judgement = tuple[Intervals, Warnings]


def judge_precision(result):
    # type: (Roughness) -> Roughness
    """The result with a warning added if an interval is too wide. Its intervals must be final."""
    spans = result.sigma_interval, result.T_interval
    new = sampling.imprecise(spans[0], spans[1], result.warnings, sampling.MORE_DATA)
    return result.replace(warnings=result.warnings + tuple(new))


def _acf_warnings(correction, independent_rows, dx, options, better_degree=None):
    # type: (Correction, float, float, Options, int | None) -> Warnings
    """The warnings that can be found from the ACF alone, without the heights.

    `better_degree` is a degree that would remove a background, or None.
    """
    estimate, observed = correction.estimate, correction.observed
    failed = options.method == "auto" and correction.inverted is None
    short = sampling.short_scan(correction, failed, dx, better_degree)
    sigma, noise = correction.raw_sigma * np.sqrt([estimate.variance, correction.noise])
    return (
        short
        + sampling.undersampled(estimate.length, dx, bool(short))
        + sampling.periodic(observed, correction.pilot, independent_rows)
        + sampling.poor_fit(correction, options.method)
        + sampling.short_acf(observed)
        + faults.noisy(sigma, noise, correction.noise_free)
    )


def judge_acf(correction, n_profiles, dx, options):
    # type: (Correction, float | None, float, Options) -> Judgement
    """The intervals and the warnings for a bare ACF, the mean of `n_profiles` independent rows.

    If `n_profiles` is None, there are no intervals.
    """
    note = "None: a bare ACF does not tell how many independent rows it averages."
    intervals = (
        Intervals(note=note) if n_profiles is None else intervals_of(correction, dx, options)
    )
    return intervals, in_order(_acf_warnings(correction, n_profiles or 1, dx, options))


def _outliers_change_result(kept, cleaned):
    # type: (Correction, Correction) -> bool
    """Whether sigma or T, raw or corrected, differs notably with and without the outliers."""
    # Corrected values are compared only for the same method, as two methods also differ by chance.
    comparable = kept.estimate.method == cleaned.estimate.method
    return differ_notably(raw_values(kept.observed), raw_values(cleaned.observed)) or (
        comparable and differ_notably(kept.values(1), cleaned.values(1))
    )


def patch_effects(prepared, corrected, dx):
    # type: (Prepared, Corrections, float) -> PatchEffects
    """What the outliers and the features of some scans do to the whole values."""
    return PatchEffects(
        outlier_share=prepared.outlier_share,
        feature_share=prepared.feature_share,
        without=(corrected.cleaned or corrected.without_ripple).values(dx),
        ground=corrected.ground_values(dx) if prepared.ground else None,
    )


def _scan_lines(prepared, cleaned):
    # type: (Prepared, Correction) -> list[ScanLines]
    """The scans for the checks of scanning. `cleaned` is the correction without any outliers."""
    scans = cleaned.observed.scans
    return [
        ScanLines(
            label=source.label,
            # Setting a ripple apart changes the heights, so clipping is sought before that.
            rows=(scan if prepared.without_ripple is prepared.counted else first).rows,
            sizes=np.abs(first.sums.spectra).sum(axis=1),
            levelled=scan,
            # A pooled scan is judged by its own T, as it would be alone.
            length=cleaned.raw_length if len(scans) == 1 else rough_length(scan.sums.acf()),
        )
        for source, first, scan in zip(prepared.counted, prepared.first, scans)
    ]


def _places(view, prepared, cutoff, options):
    # type: (list[Scan], Prepared, float | None, Options) -> list[Place]
    """A Place for each scan that gives a result on its own. A single scan gives an empty list."""
    found = []
    for scan, across in zip(view, prepared.across) if len(view) > 1 else ():
        try:
            own = correct_scans([scan], prepared.degree.value, cutoff, [across], options)
        except AcfError:
            continue
        values, precision = own.values(1), intervals_of(own, 1, options).precision
        found.append(Place(label=scan.label, values=dict(zip(JUDGED, values)), precision=precision))
    return found


def judge(prepared, corrected, dx, options):
    # type: (Prepared, Corrections, float, Options) -> Judgement
    """The intervals and the warnings for scans, from the corrections of their `prepared` views."""
    without_ripple, cleaned, degree = corrected.without_ripple, corrected.cleaned, prepared.degree
    intervals = intervals_of(without_ripple, dx, options)
    places = _places(prepared.without_ripple, prepared, without_ripple.observed.cutoff, options)
    intervals = intervals.replace(precision=with_places(intervals.precision, places))
    checked, warnings = without_ripple, []  # type: Correction, Warnings
    if cleaned and _outliers_change_result(without_ripple, cleaned):
        # The checks use the cleaned scans. Warnings that only the outliers cause would distract
        # from the outliers themselves.
        checked = cleaned
        places = _places(prepared.cleaned or [], prepared, without_ripple.observed.cutoff, options)
    elif cleaned and options.method == "auto":
        without = intervals_of(cleaned, dx, options)
        for name in (n for n in JUDGED if getattr(intervals, n) and getattr(without, n)):
            wider = union(getattr(intervals, name), getattr(without, name))
            intervals = intervals.replace(**{name: wider})

    effective_rows = sum(scan.off_peak * scan.valid_share**2 for scan in checked.observed.scans)
    better_degree = (
        degree.settled if degree.has_background and np.isfinite(degree.waviness) else None
    )
    own = processing.background(degree) if degree.has_background else []
    own += _acf_warnings(checked, effective_rows, dx, options, better_degree)
    if "short_scan" not in codes_of(own):
        own += processing.waviness(degree, without_ripple.values(dx)[0], intervals.sigma)
    warnings += own if checked is without_ripple else [w.about("Without the outliers") for w in own]
    if not checked.poor_fit:
        warnings += sampling.poor_fit(without_ripple, options.method)
    earlier = processing.filtered(prepared.filters)
    if options.degree != "auto":
        earlier += processing.prelevelled(int(options.degree), degree.value, degree.has_background)
    across = [levelled[1] for levelled in prepared.across if levelled]
    earlier += processing.levelled_across(across, checked.across_trusted)
    patches, lines = (
        patch_effects(prepared, corrected, dx),
        _scan_lines(prepared, cleaned or without_ripple),
    )
    matter = checked is not without_ripple
    warnings += judge_heights(patches, matter, earlier, lines, places, degree.has_background)

    oscillates = "periodic" in codes_of(warnings)
    # Without its long waves, a surface oscillates, and is flatter at the edges.
    explained = {"periodic": prepared.flattened or prepared.ripple, "uneven": prepared.flattened}
    warnings = [warning for warning in warnings if not explained.get(warning.code)]
    if prepared.ripple:
        period, apart = (
            dx * prepared.ripple.period(),
            prepared.without_ripple is not prepared.counted,
        )
        warnings += sampling.rippled(period, apart, options.method != "auto", oscillates)
    warnings += sampling.open_ended(all(getattr(intervals, name) for name in trusted_of(warnings)))
    return intervals, in_order(warnings)
