"""The whole analysis: prepare, measure, correct, judge, report."""

from __future__ import division

import numpy as np

from .acf import checked_acf, observe_acf
from .assembly import report, report_acf
from .checks.stage import judge, judge_acf, judge_precision
from .correct.stage import correct, correct_views
from .errors import AcfError
from .instrument.stage import with_instrument
from .numerics.record import REQUIRED, Record
from .options import MAX_DEGREE, positive, whole
from .prepare.stage import prepare
from .rows import fewest_points

MYPY = False
if MYPY:
    from typing import Any

    from .correct.stage import Correction
    from .options import Options
    from .prepare.stage import Prepared
    from .result import Roughness
    from .scan import Scan

# The shortest cut-off that leaves an ACF to correct.
_FEWEST_STEPS = 3


class Analysis(Record):
    """The `result` of an analysis, with the steps that the spectrum and other quantities reuse.

    prepared    The scans as the first stage left them.
    correction  The corrected ACF of `prepared.counted`.
    """

    result = REQUIRED  # type: Roughness
    prepared = REQUIRED  # type: Prepared
    correction = REQUIRED  # type: Correction


def analyse(scans, dx, options):
    # type: (list[Scan], float, Options) -> Analysis
    """The roughness of one scan, or the pooled roughness of several."""
    dx = positive("the step dx", dx)
    cutoff = _cutoff_in_pixels(options, dx, min(scan.heights.shape[1] for scan in scans))
    # Gwyddion opens an error window for anything on standard error. So numpy's warnings are turned
    # off, and the results are checked instead.
    with np.errstate(all="ignore"):
        prepared = prepare(scans, options, cutoff)
        corrected = correct_views(prepared, cutoff, options)
        judgement = judge(prepared, corrected, dx, options)
        result = judge_precision(report(prepared, corrected, judgement, dx, options))
        result = with_instrument(result, scans, prepared, cutoff, options)
    return Analysis(result=result, prepared=prepared, correction=corrected.counted)


def analyse_acf(acf, dx, n_samples, n_profiles, options):
    # type: (Any, float, int, int | None, Options) -> Roughness
    """The corrected roughness from an ACF that was computed elsewhere.

    The ACF is the mean over `n_profiles` rows (None if unknown) of `n_samples` points each.
    """
    dx = positive("the step dx", dx)
    degree = whole("the degree of an ACF", options.degree, 0, MAX_DEGREE)
    n_samples = whole("the row length n_samples", n_samples, fewest_points(degree), 2**40)
    values = checked_acf(acf, n_samples)
    cutoff = _cutoff_in_pixels(options, dx, len(values))
    with np.errstate(all="ignore"):
        observed = observe_acf(values, n_samples, degree, cutoff, n_profiles)
        correction = correct(observed, [], options)
        judgement = judge_acf(correction, n_profiles, dx, options)
        return judge_precision(report_acf(correction, judgement, dx, options))


def holds_cutoff(line, cutoff):
    # type: (tuple[float, float], float) -> bool
    """Whether a line, given by its length and its step, is long and fine enough for a cut-off."""
    length, step = line
    return _FEWEST_STEPS - 1e-9 <= cutoff / step <= length / step - 1 + 1e-9


def _cutoff_in_pixels(options, dx, n_lags):
    # type: (Options, float, int) -> float | None
    """The user's cut-off in pixels, or None. Raises AcfError if it does not suit `n_lags` lags."""
    if options.cutoff is None:
        return None
    if not holds_cutoff((n_lags * dx, dx), options.cutoff):
        raise AcfError(
            "the maximum lag (cutoff) %g is %.4g steps; it must lie between %d and %d steps"
            % (options.cutoff, options.cutoff / dx, _FEWEST_STEPS, n_lags - 1)
        )
    return options.cutoff / dx
