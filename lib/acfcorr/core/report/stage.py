"""Build the Roughness, in the caller's units."""

from __future__ import division

import numpy as np

from ..result import Roughness
from ..result_base import dominant_part
from .ripple import with_ripple

MYPY = False
if MYPY:
    from ..correct.stage import Correction
    from ..correct.views import Corrections
    from ..judge.stage import Judgement
    from ..measure.stage import Observed
    from ..options import Options
    from ..prepare.stage import Prepared


def _background_rms(observed):
    # type: (Observed) -> float | None
    """Return the rms of what levelling removed beyond each line's tilt, or None for a bare ACF."""
    if not observed.scans:
        return 0.0 if observed.n_terms <= 2 else None
    squares = sum(np.square(scan.sums.coefficients[:, 2:]).sum() for scan in observed.scans)
    return float(np.sqrt(squares / sum(scan.pairs[0] for scan in observed.scans)))


def report_acf(correction, judgement, dx, options):
    # type: (Correction, Judgement, float, Options) -> Roughness
    """Return a Roughness with the fields that follow from the corrected ACF alone."""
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
        noise_free=correction.noise_free,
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
        cutoff_given=options.cutoff is not None,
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
        background_rms=_background_rms(observed),
    )


def _with_patches(result, prepared, corrected):
    # type: (Roughness, Prepared, Corrections) -> Roughness
    """A result with the share of its outliers and features, and its values without them.

    Where outliers are warned of, the fields describe those alone, as the warning does.
    """
    share, dx = prepared.outlier_share, result.dx
    sigma = length = None  # type: float | None
    if prepared.ground and "outliers" not in [warning.code for warning in result.warnings]:
        share += prepared.feature_share
        sigma, length = corrected.ground_values(dx)
    elif share:
        sigma, length = (corrected.cleaned or corrected.surface).values(dx)
    return result.replace(
        outlier_share=share,
        feature_share=prepared.feature_share,
        sigma_without_outliers=sigma,
        T_without_outliers=length,
    )


def report(prepared, corrected, judgement, dx, options):
    # type: (Prepared, Corrections, Judgement, float, Options) -> Roughness
    """The roughness of scans, from the corrections of the views that were `prepared`."""
    surface = corrected.surface
    result = report_acf(surface, judgement, dx, options).replace(
        n_rows=surface.observed.n_rows,
        n_scans=len(prepared.stored),
        direction=options.direction,
        outliers=options.outliers,
        settled_degree=prepared.degree.settled,
        degree_note=prepared.degree.note,
        background_rms=_background_rms(corrected.stored.observed),
    )
    result = _with_patches(result, prepared, corrected)
    with_features = (corrected.cleaned or surface).values(dx)[0]
    of_features = with_features**2 - (corrected.ground_values(dx)[0] or with_features) ** 2
    if prepared.ripple and corrected.stored is not surface:
        result = with_ripple(result, corrected.stored, prepared.ripple)
    of_ripple = result.ripple.variance if result.ripple else 0.0
    return result.replace(dominated_by=dominant_part(result.sigma, of_features, of_ripple))
