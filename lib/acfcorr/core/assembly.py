"""Build the Roughness in the caller's units, with any ripple put back."""

from __future__ import division

import numpy as np

from .checks.heights import with_patches
from .checks.stage import patch_effects
from .numerics.decay import decay_lag
from .options import ONE_OVER_E
from .result import Ripple, Roughness

MYPY = False
if MYPY:
    from typing import Any

    from .acf import Observed
    from .checks.stage import Judgement
    from .correct.stage import Correction, Corrections
    from .hints import Array, Interval
    from .options import Options
    from .prepare.stage import Prepared
    from .result import Roughness
    from .ripples.separation import Separation

_STANDARD_ERRORS = (-2.0, 2.0)


def _widened(value, interval, factor):
    # type: (float, Interval | None, float) -> Interval | None
    """An interval that reaches `factor` times as far from its `value`, on a logarithmic scale."""
    if interval is None:
        return None
    return value * (interval[0] / value) ** factor, value * (interval[1] / value) ** factor


def _total_acf(rest, periodic, sigma_factor=1.0, length_factor=1.0, extra_variance=0.0):
    # type: (Roughness, Array, float, float, float) -> Array
    """The ACF of the random part `rest` plus the ripple's ACF `periodic`.

    sigma and T of the random part are multiplied by the two factors, and `extra_variance` is added
    to the variance of the ripple.
    """
    acf, lags = rest.corrected_acf, np.arange(len(periodic)) / length_factor
    # A fit's sigma is not quite the root of its corrected ACF at lag 0.
    random = (
        np.interp(lags, np.arange(len(acf)), acf / acf[0], right=0)
        * (sigma_factor * rest.sigma) ** 2
    )
    return np.asarray(random + periodic * max(1 + extra_variance / periodic[0], 0))


def with_ripple(rest, whole, separation):
    # type: (Roughness, Correction, Separation) -> Roughness
    """The result for scans with a ripple.

    `rest` is the result for their random part, and `whole` supplies the raw ACF with the ripple.
    """
    raw_acf = whole.observed.scale * whole.observed.raw
    dx, n_lags, widening = rest.dx, len(raw_acf), 1 / (1 - separation.filled)
    variance = float(separation.variances.sum())
    ripple = Ripple(
        period=dx * separation.period(),
        amplitude=(2 * variance) ** 0.5,
        sigma=rest.sigma,
        T=rest.T,
        warnings=rest.warnings,
        sigma_interval=_widened(rest.sigma, rest.sigma_interval, widening),
        T_interval=_widened(rest.T, rest.T_interval, widening),
    )
    periodic = separation.acf(max(n_lags, int(separation.periods.max()) + 1))

    def values(sigma=rest.sigma, length=rest.T, extra_variance=0.0):
        # type: (float, float, float) -> Array
        """sigma and T of the whole surface, if the random part has this `sigma` and `length`."""
        acf = _total_acf(rest, periodic, sigma / rest.sigma, length / rest.T, extra_variance)
        return np.array([np.sqrt(acf[0]), dx * (decay_lag(acf, rest.threshold) or len(acf))])

    total, middle, spans = _total_acf(rest, periodic), values(), [None, None]  # type: Array, Array, list[Any]
    if ripple.sigma_interval and ripple.T_interval:
        # Errors in the random part's sigma and T mostly go together.
        ends = zip(ripple.sigma_interval, ripple.T_interval)
        by_random = np.log([values(s, t) / middle for s, end in ends for t in (rest.T, end)])
        by_ripple = np.log(
            [values(extra_variance=s * separation.error) / middle for s in _STANDARD_ERRORS]
        )
        below, above = (np.hypot(f(by_random, 0), f(by_ripple, 0)) for f in (np.min, np.max))
        spans = list(zip((middle / np.exp(below)).tolist(), (middle * np.exp(above)).tolist()))
    count = min(len(rest.fitted_acf), n_lags)
    outliers = rest.sigma_without_outliers, rest.T_without_outliers
    if outliers[0]:
        sigma, length = values(outliers[0], outliers[1] or rest.T).tolist()
        outliers = sigma, outliers[1] and length
    return rest.replace(
        sigma=float(middle[0]),
        T=float(middle[1]),
        sigma_interval=spans[0],
        T_interval=spans[1],
        sigma_without_outliers=outliers[0],
        T_without_outliers=outliers[1],
        alpha=(decay_lag(total, ONE_OVER_E) or len(total)) / rest.n_samples,
        method_note="The ripple was set apart. For the rest: " + rest.method_note,
        ripple=ripple,
        raw_sigma=whole.raw_sigma,
        raw_T=dx * whole.raw_length,
        zero_crossing=dx * whole.observed.crossing,
        lags=dx * np.arange(n_lags),
        raw_acf=raw_acf,
        corrected_acf=total[:n_lags],
        fitted_acf=rest.fitted_acf[:count] + raw_acf[:count] - rest.raw_acf[:count],
    )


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
    shown = estimate if estimate.model else correction.chosen.estimate(options.threshold)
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


def report(prepared, corrected, judgement, dx, options):
    # type: (Prepared, Corrections, Judgement, float, Options) -> Roughness
    """The roughness of scans, from the corrections of the views that were `prepared`."""
    without_ripple = corrected.without_ripple
    result = report_acf(without_ripple, judgement, dx, options).replace(
        n_rows=without_ripple.observed.n_rows,
        n_scans=len(prepared.counted),
        direction=options.direction,
        outliers=options.outliers,
        settled_degree=prepared.degree.settled,
        degree_note=prepared.degree.note,
        background_rms=_background_rms(corrected.counted.observed),
    )
    # The patches were measured without the ripple, which is put back into their values too.
    patches = patch_effects(prepared, corrected, dx)
    result = with_patches(result, patches)
    if prepared.ripple and corrected.counted is not without_ripple:
        result = with_ripple(result, corrected.counted, prepared.ripple)
    return result.replace(dominated_by=patches.dominant_in(result))
