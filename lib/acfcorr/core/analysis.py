"""The whole analysis, from scans or from a bare ACF to a Roughness in the caller's units."""

from __future__ import division

import numpy as np

from . import diagnostics
from .decay import decay_lag, rough_length
from .errors import AcfError
from .gaps import GapCorrection
from .intervals import Spread, centre
from .layout import Layout
from .observed import Observed, observe, with_enough_lags
from .options import positive, whole
from .prelevelling import levelled_across, levelled_degree
from .result import Roughness
from .rows import fewest_points, real_array
from .scan import lags_to_keep, numbered
from .selection import Selection

MYPY = False
if MYPY:
    from typing import Any

    from .hints import Array, Interval
    from .options import Options
    from .scan import LevelledScan, Scan

# An interval wider than this factor each way says nothing.
_WIDEST = np.log(20.0)


def analyse(sources, dx, options):
    # type: (list[Scan], float, Options) -> Roughness
    """The roughness of one scan, or the pooled roughness of several."""
    dx = positive("the step dx", dx)
    cutoff = _cutoff_in_pixels(options, dx, min(scan.heights.shape[1] for scan in sources))
    # Gwyddion opens an error window for anything on standard error; results are checked instead.
    with np.errstate(all="ignore"):
        scans = numbered(sources, lambda scan: scan.levelled(options.degree, cutoff))
        degree = max(levelled_degree(scan, len(scans)) for scan in scans)
        scans = numbered(sources, lambda scan: scan.levelled(degree, cutoff))
        scans = with_enough_lags(scans, cutoff)
        observed, errors = observe(scans, cutoff)
        analysis = _Analysis(GapCorrection(observed, scans), dx, options)
        analysis.add_intervals(errors, scans)
        warnings = diagnostics.prelevelled(options.degree, degree)
        if options.direction == "columns" and not warnings:
            warnings = diagnostics.levelled_across(any(levelled_across(scan) for scan in scans))
        independent = [scan.independent_rows_off_peak() for scan in scans]
        warnings += analysis.warnings(
            sum(n * s.valid_share() ** 2 for n, s in zip(independent, scans))
        )
        warnings += diagnostics.background(scans, independent, len(observed.acf))
        warnings += diagnostics.flat_rows(scans)
        return analysis.result(
            warnings=tuple(warnings),
            n_rows=observed.n_rows,
            n_scans=len(scans),
            direction=options.direction,
        )


def analyse_acf(acf, dx, n_samples, n_profiles, options):
    # type: (Any, float, int, int | None, Options) -> Roughness
    """The roughness behind an ACF that was computed elsewhere."""
    dx = positive("the step dx", dx)
    n_samples = whole("the row length n_samples", n_samples, fewest_points(options.degree), 2**40)
    values = _checked_acf(acf, n_samples)
    cutoff = _cutoff_in_pixels(options, dx, len(values))
    values = values[: lags_to_keep(values, cutoff)]
    layout = Layout(options.degree + 1, [(n_samples, np.ones(len(values)))])
    with np.errstate(all="ignore"):
        if n_profiles is None:
            # Models are tested as if the ACF came from a square, isotropic image.
            independent = max(1.0, n_samples / (1.3 * rough_length(values)))
            observed = Observed(values, layout, cutoff, n_samples, independent)
        else:
            n_profiles = whole("n_profiles", n_profiles, 1, 2**40)
            observed = Observed(values, layout, cutoff, n_profiles, n_profiles)
        analysis = _Analysis(GapCorrection(observed, []), dx, options)
        if n_profiles is not None:
            analysis.add_intervals([observed.errors], [])
        warnings = tuple(analysis.warnings(n_profiles or 1))
        return analysis.result(warnings=warnings, n_rows=None, n_scans=1, direction=None)


def _checked_acf(acf, n_samples):
    # type: (Any, int) -> Array
    values = real_array(acf, "the ACF").astype(float)
    if values.ndim != 1 or len(values) < 5:
        raise AcfError("the ACF must be a list of at least 5 values")
    if not np.isfinite(values).all():
        raise AcfError("the ACF contains infinite or missing values")
    if len(values) > n_samples:
        raise AcfError(
            "the ACF has %d values, more than the %d samples of a full row"
            % (len(values), n_samples)
        )
    if values[0] <= 0 or values[1:5].max() > 1.05 * values[0]:
        raise AcfError("this is not an ACF from lag 0: its first value must be a positive peak")
    return values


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


class _Analysis(object):
    """The steps that are the same for scans and for a bare ACF."""

    def __init__(self, gaps, dx, options):
        # type: (GapCorrection, float, Options) -> None
        self.gaps, self.observed, self.dx, self.options = gaps, gaps.observed, dx, options
        raw_length = decay_lag(self.observed.raw, options.threshold)
        if raw_length is None:
            raise AcfError(
                "the ACF ends before it falls to %.3g of G(0), so it has no correlation length"
                % options.threshold
            )
        self.raw_length = raw_length
        self.selection = Selection(self.observed, options)
        self.estimate = self.selection.estimate
        if not np.isfinite(self.estimate.logs()).all():
            raise AcfError("the %s method found no solution for this ACF" % self.estimate.method)
        self.bounds = None  # type: Array | None
        self.disagreement = 1.0
        self.interval_note = "None: a bare ACF does not tell how many independent rows it averages."

    def add_intervals(self, errors, scans):
        # type: (list[Array], list[LevelledScan]) -> None
        pilot = self.selection.pilot
        middle, gradient = centre(self.estimate, self.observed, pilot, self.options.threshold)
        spread = Spread(self.gaps.pull_back(gradient), self.observed, pilot, errors)
        if len(scans) > 1:
            spread.add_scatter_between(scans, self.gaps, pilot)
        self.disagreement, self.interval_note = spread.disagreement, spread.basis
        self.bounds = spread.bounds(middle, self.estimate.logs())
        if self.estimate.method == "standard":
            self.interval_note += " They leave out the levelling bias, as this method does."
        elif self.estimate.model is not None:
            self.interval_note += " They hold as far as the model does."

    def warnings(self, independent_rows):
        # type: (float) -> diagnostics.Warnings
        return (
            diagnostics.short_scan(self.selection, self.gaps, self.dx)
            + diagnostics.undersampled(self.estimate.length, self.dx)
            + diagnostics.periodic(self.observed, self.selection.pilot, independent_rows)
            + diagnostics.poor_fit(self.selection)
            + diagnostics.short_acf(self.observed)
            + diagnostics.scans_disagree(self.disagreement)
        )

    def _interval(self, i, unit):
        # type: (int, float) -> Interval | None
        if self.bounds is None:
            return None
        low, high = self.bounds[i]
        if not high - low < 2 * _WIDEST:
            self.interval_note = "None where the data leave the value open by orders of magnitude."
            return None
        return float(unit * np.exp(low)), float(unit * np.exp(high))

    def result(self, **fields):
        # type: (**Any) -> Roughness
        observed, estimate, dx, scale = self.observed, self.estimate, self.dx, self.observed.scale
        raw_sigma, (sigma, length) = float(np.sqrt(scale)), np.exp(estimate.logs())
        # An inversion has no model; the best one is shown, so that the choice can be judged.
        shown = estimate if estimate.model else self.selection.chosen.estimate(0.5)
        assert shown.fitted is not None
        corrected = observed.raw if estimate.method == "standard" else estimate.corrected
        fields.update(
            sigma=float(raw_sigma * sigma),
            T=float(dx * length),
            sigma_interval=self._interval(0, raw_sigma),
            T_interval=self._interval(1, dx),
            interval_note=self.interval_note,
            raw_sigma=raw_sigma,
            raw_T=dx * self.raw_length,
            alpha=estimate.length / observed.layout.n_samples,
            exponent=estimate.exponent,
            degree=observed.layout.n_terms - 1,
            method=estimate.method,
            model=estimate.model,
            method_note=self.selection.note,
            threshold=self.options.threshold,
            cutoff=dx * (estimate.count - 1),
            zero_crossing=dx * observed.crossing,
            dx=dx,
            n_samples=int(round(observed.layout.n_samples)),
            lags=dx * np.arange(len(observed.raw)),
            raw_acf=scale * observed.raw,
            corrected_acf=scale * corrected,
            fitted_acf=scale * (shown.fitted - self.gaps.total[: len(shown.fitted)]),
            fitted_model=shown.model,
        )
        return Roughness(**fields)
