"""The whole analysis: measure the ACF, correct it, judge the result, and report it."""

from __future__ import division

import numpy as np

from .checks.degree import Levelling, choose_levelling
from .diagnostics import judge_acf, judge_scans
from .errors import AcfError
from .fitting.correction import Correction
from .options import MAX_DEGREE, positive, whole
from .result import Roughness
from .ripples.pursuit import BOW
from .ripples.separation import Separation, find_ripples
from .ripples.total import with_ripple, with_warning
from .sums.blocks import fewest_points
from .sums.earlier_flattening import lost_backgrounds
from .sums.given_acf import checked_acf, observe_acf

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from .diagnostics import Judgement
    from .options import Options
    from .scan import Scan


class _Pass(object):
    """Levelled scans, corrected and judged as random roughness."""

    def __init__(self, levelling, settled, note, dx, options, backgrounds=()):
        # type: (Levelling, int | None, str, float, Options, Sequence[str]) -> None
        exclude = options.outliers == "exclude"
        share, whole, clean = levelling.outlier_share, levelling.whole, levelling.cleaned

        cleaned = Correction(clean.observed, clean.scans, options)
        kept = Correction(whole.observed, whole.scans, options) if share and not exclude else None
        self.measured, self.correction = (clean, cleaned) if kept is None else (whole, kept)

        judgement = judge_scans(levelling, settled, cleaned, kept, dx, options, backgrounds)

        without = cleaned.values(dx) if share else (None, None)
        self.result = _report(self.correction, judgement, dx).replace(
            n_rows=sum(scan.n_rows for scan in self.measured.scans),
            n_scans=len(self.measured.scans),
            direction=options.direction,
            outliers=options.outliers,
            outlier_share=share,
            sigma_without_outliers=without[0],
            T_without_outliers=without[1],
            settled_degree=settled,
            degree_note=note,
        )


class Analysis(object):
    """The stages of one analysis, kept for what builds on it. `result` is the Roughness.

    `measured` and `correction` are of the scans as they are, with any ripple in them.
    """

    def __init__(self, sources, dx, options):
        # type: (list[Scan], float, Options) -> None
        dx = positive("the step dx", dx)
        cutoff = _cutoff_in_pixels(options, dx, min(scan.heights.shape[1] for scan in sources))
        # Gwyddion opens an error window for all on standard error. Results are checked instead.
        with np.errstate(all="ignore"):
            self.result = self._run(sources, dx, cutoff, options)

    def _run(self, sources, dx, cutoff, options):
        # type: (list[Scan], float, float | None, Options) -> Roughness
        exclude = options.outliers == "exclude"
        levelling, settled, note = choose_levelling(sources, options.degree, cutoff, exclude)
        backgrounds = [name for scan in levelling.checked.scans for name in lost_backgrounds(scan)]
        if backgrounds:
            # Without its long waves, any surface looks rippled.
            whole = _Pass(levelling, settled, note, dx, options, backgrounds)
            self.measured, self.correction = whole.measured, whole.correction
            return whole.result
        probe = levelling
        if options.degree == "auto" and levelling.degree > BOW:
            probe = Levelling(sources, BOW, cutoff, exclude)
        ripples = find_ripples(probe.checked.scans)
        if options.degree == "auto" and any(ripples):
            # A ripple passes for a background, so the rest chooses the degree.
            rest = Separation(sources, probe.checked.scans, ripples).sources
            chosen, settled, note = choose_levelling(rest, "auto", cutoff, exclude)
            levelling = Levelling(sources, chosen.degree, cutoff, exclude)
            ripples = find_ripples(levelling.checked.scans)

        whole = _Pass(levelling, settled, note, dx, options)
        self.measured, self.correction, result = whole.measured, whole.correction, whole.result
        if not any(ripples):
            return result
        across = whole.correction.across.degree
        separation = Separation(sources, levelling.checked.scans, ripples, across)
        if options.method != "auto":
            return with_warning(result, separation, True)
        try:
            chosen, settled, _ = choose_levelling(
                separation.sources, levelling.degree, cutoff, exclude
            )
            return with_ripple(result, _Pass(chosen, settled, note, dx, options).result, separation)
        except AcfError:
            return with_warning(result, separation, False)


def analyse(sources, dx, options):
    # type: (list[Scan], float, Options) -> Roughness
    """The roughness of one scan, or the pooled roughness of several."""
    return Analysis(sources, dx, options).result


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
        correction = Correction(observed, [], options)
        judgement = judge_acf(correction, n_profiles, dx)
        return _report(correction, judgement, dx)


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


def _report(correction, judgement, dx):
    # type: (Correction, Judgement, float) -> Roughness
    """The result in the caller's units, as far as an ACF alone tells it."""
    observed, estimate, shown = correction.observed, correction.estimate, correction.shown
    intervals, scale = judgement.intervals, observed.scale
    raw_sigma, (sigma, length) = correction.raw_sigma, correction.values(dx)
    assert shown.fitted is not None
    corrected = observed.raw if estimate.method == "standard" else estimate.corrected
    return Roughness(
        sigma=sigma,
        T=length,
        noise=float(np.sqrt(scale * correction.noise)),
        sigma_interval=intervals.of_sigma(raw_sigma),
        T_interval=intervals.of_length(dx),
        interval_note=intervals.note,
        raw_sigma=raw_sigma,
        raw_T=dx * correction.raw_length,
        alpha=estimate.length / observed.n_samples,
        exponent=estimate.exponent,
        degree=observed.n_terms - 1,
        method=estimate.method,
        model=estimate.model,
        method_note=correction.note,
        warnings=tuple(judgement.warnings),
        threshold=correction.threshold,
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
    )
