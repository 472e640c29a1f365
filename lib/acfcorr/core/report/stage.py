"""The result in the caller's units."""

from __future__ import division

import numpy as np

from ..result import Roughness
from .ripple import with_ripple

MYPY = False
if MYPY:
    from ..correct.stage import Correction
    from ..judge.stage import Judgement
    from ..options import Options
    from ..prepare.stage import Prepared


def report_acf(correction, judgement, dx, options):
    # type: (Correction, Judgement, float, Options) -> Roughness
    """As far as an ACF alone tells it."""
    observed, estimate, (intervals, warnings) = correction.observed, correction.estimate, judgement
    scale, (sigma, length) = observed.scale, correction.values(dx)
    # After an inversion, the best model is shown for judging the choice.
    shown = estimate if estimate.model else correction.chosen.estimate(0.5)
    assert shown.fitted is not None
    corrected = observed.raw if estimate.method == "standard" else estimate.corrected
    return Roughness(
        sigma=sigma,
        T=length,
        noise=float(np.sqrt(scale * correction.noise)),
        sigma_interval=intervals.sigma,
        T_interval=intervals.T,
        interval_note=intervals.note,
        raw_sigma=correction.raw_sigma,
        raw_T=dx * correction.raw_length,
        alpha=estimate.length / observed.n_samples,
        exponent=estimate.exponent,
        degree=observed.n_terms - 1,
        method=estimate.method,
        model=estimate.model,
        method_note=correction.note,
        warnings=tuple(warnings),
        threshold=options.threshold,
        cutoff=dx * (estimate.count - 1),
        zero_crossing=dx * observed.crossing,
        dx=dx,
        direction=None,
        n_samples=int(round(observed.n_samples)),
        n_rows=None,
        n_scans=1,
        lags=dx * np.arange(len(observed.raw)),
        raw_acf=scale * observed.raw,
        corrected_acf=scale * corrected,
        fitted_acf=scale * (shown.fitted - (observed.acf - observed.raw)[: len(shown.fitted)]),
        fitted_model=shown.model,
        advice={},
        precision=intervals.precision,
    )


def report(prepared, stored, surface, cleaned, judgement, dx, options):
    # type: (Prepared, Correction, Correction, Correction | None, Judgement, float, Options) -> Roughness
    """The roughness of scans, from the corrections of the three views that were `prepared`."""
    without = (cleaned or surface).values(dx) if prepared.outlier_share else (None, None)
    result = report_acf(surface, judgement, dx, options).replace(
        n_rows=surface.observed.n_rows,
        n_scans=len(prepared.stored),
        direction=options.direction,
        outliers=options.outliers,
        outlier_share=prepared.outlier_share,
        sigma_without_outliers=without[0],
        T_without_outliers=without[1],
        settled_degree=prepared.degree.settled,
        degree_note=prepared.degree.note,
    )
    if prepared.ripple is None or stored is surface:
        return result
    return with_ripple(result, stored, prepared.ripple)
