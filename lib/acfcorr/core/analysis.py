"""The whole analysis: prepare, measure, correct, judge, report."""

from __future__ import division

import numpy as np

from .correct.stage import correct
from .errors import AcfError
from .instrument.stage import with_instrument
from .judge.stage import judge, judge_acf
from .measure.given_acf import checked_acf, observe_acf
from .measure.stage import measure
from .numerics.record import REQUIRED, Record
from .options import MAX_DEGREE, positive, whole
from .prepare.stage import prepare
from .report.stage import report, report_acf
from .rows import fewest_points

MYPY = False
if MYPY:
    from typing import Any

    from .correct.stage import Correction
    from .options import Options
    from .prepare.stage import Prepared
    from .result import Roughness
    from .scan import Scan


class Analysis(Record):
    """The `result`, and for what builds on it the `correction` of `prepared.stored`."""

    result = REQUIRED  # type: Roughness
    prepared = REQUIRED  # type: Prepared
    correction = REQUIRED  # type: Correction


def analyse(scans, dx, options):
    # type: (list[Scan], float, Options) -> Analysis
    """The roughness of one scan, or the pooled roughness of several."""
    dx = positive("the step dx", dx)
    cutoff = _cutoff_in_pixels(options, dx, min(scan.heights.shape[1] for scan in scans))

    def corrected(view):
        # type: (list[Scan]) -> Correction
        return correct(measure(view, prepared.degree.value, cutoff), prepared.across, options)

    # Gwyddion opens an error window for all on standard error. Results are checked instead.
    with np.errstate(all="ignore"):
        prepared = prepare(scans, options, cutoff)
        stored = corrected(prepared.stored)
        surface = stored if prepared.surface is prepared.stored else corrected(prepared.surface)
        cleaned = corrected(prepared.cleaned) if prepared.cleaned else None
        judgement = judge(prepared, surface, cleaned, dx, options)
        result = report(prepared, stored, surface, cleaned, judgement, dx, options)
        result = with_instrument(result, scans, prepared, cutoff, options)
    return Analysis(result=result, prepared=prepared, correction=stored)


def analyse_acf(acf, dx, n_samples, n_profiles, options):
    # type: (Any, float, int, int | None, Options) -> Roughness
    """The roughness behind an ACF that was computed elsewhere."""
    dx = positive("the step dx", dx)
    degree = whole("the degree of an ACF", options.degree, 0, MAX_DEGREE)
    n_samples = whole("the row length n_samples", n_samples, fewest_points(degree), 2**40)
    values = checked_acf(acf, n_samples)
    cutoff = _cutoff_in_pixels(options, dx, len(values))
    with np.errstate(all="ignore"):
        observed = observe_acf(values, n_samples, degree, cutoff, n_profiles)
        correction = correct(observed, [], options)
        return report_acf(correction, judge_acf(correction, n_profiles, dx, options), dx, options)


def _cutoff_in_pixels(options, dx, n_lags):
    # type: (Options, float, int) -> float | None
    if options.cutoff is None:
        return None
    if not 3 - 1e-9 <= options.cutoff / dx <= n_lags - 1 + 1e-9:
        raise AcfError(
            "the cut-off %g is %.4g steps; it must lie between 3 and %d steps"
            % (options.cutoff, options.cutoff / dx, n_lags - 1)
        )
    return options.cutoff / dx
