"""The whole analysis of scans with several steps: each size alone, and then their join."""

from __future__ import division

from collections import OrderedDict

import numpy as np

from ..analysis import analyse
from ..checks.faults import noisy
from ..checks.heights import PatchEffects, with_patches
from ..checks.sampling import MIN_PIXELS, open_ended
from ..checks.stage import judge_precision
from ..errors import AcfError
from ..instrument.tip import tip_warnings
from ..numerics.decay import decay_length
from ..numerics.record import REQUIRED, Record
from ..options import DEFAULTS, ONE_OVER_E, positive_steps
from ..prepare.outliers import differ_notably
from ..scan import labelled
from ..spectrum.estimate import report, spectrum_of
from ..warning import JUDGED, KINDS, trusted_of
from . import grouping
from .curves import curve_of
from .intervals import intervals_of, judge_overlaps, matched_errors, narrower_interval, precision_of
from .joint import joint_acf, joint_density, joint_tip_limit

MYPY = False
if MYPY:
    from collections.abc import Iterable
    from typing import Any

    from ..analysis import Analysis
    from ..hints import Array
    from ..options import Options
    from ..result import Roughness
    from ..scan import Scan
    from ..spectrum.result import Spectrum
    from ..warning import RoughnessWarning, Warnings
    from .curves import Curve
    from .grouping import Size
    from .joint import JointAcf


# A step that is finer by less than this adds no detail.
_AS_FINE = 1.1


def _analysed(size, options):
    # type: (Size, Options) -> Analysis
    """The Analysis of one size. An error message says which scans caused it."""
    try:
        return analyse(size.scans, size.step, options)
    except AcfError as error:
        among = " among them" if len(size.scans) > 1 else ""
        raise AcfError("%s%s: %s" % (size.name(), among, error.args[0]))


class Joined(Record):
    """The join of several sizes.

    joint    The joint ACF with its curves.
    largest  The curve of the scans with the longest lines.
    finest   The curve of the scans with the smallest step.
    acf      The joint ACF as it is reported, which is without the noise if `noise_free` is set.
    noise    The variance of the white noise in the finest scans.
    cleaned  The join without the outliers that were kept, or None.
    ground   The join without outliers and common features, or None.
    """

    joint = REQUIRED  # type: JointAcf
    largest = finest = REQUIRED  # type: Curve
    acf = REQUIRED  # type: Array
    noise, noise_free = 0.0, False
    cleaned = ground = None  # type: Joined | None

    def reported(self, acf):
        # type: (Array) -> Array
        """An ACF without the noise, if the method leaves that out."""
        return np.asarray(acf - self.noise * self.noise_free * (self.joint.lags == 0))

    def decay(self, acf, threshold):
        # type: (Array, float) -> float
        """The lag at which an ACF falls to a share of its start."""
        length = decay_length(self.joint.lags, acf, threshold * acf[0])
        if not length:
            raise AcfError(
                "the joint ACF never falls to %.3g of G(0). Add a larger scan, or raise the "
                "threshold" % threshold
            )
        return length

    def remaining_warnings(self):
        # type: () -> Warnings
        """The warnings of the single sizes that still apply to the joint result.

        Each code appears once, and names its scans. Tip and noise are judged anew for the join.
        """
        resolved = self.decay(self.acf, ONE_OVER_E) >= MIN_PIXELS * self.finest.step
        kept = OrderedDict()  # type: dict[str, list[tuple[str, RoughnessWarning]]]
        for curve in sorted(self.joint.curves, key=lambda curve: curve.step):
            dropped = ["noisy", "tip", "imprecise"]
            if curve is not self.largest:
                dropped += [code for code, kind in KINDS.items() if not kind.in_band]
            if resolved or curve is not self.finest:
                dropped.append("undersampled")
            warnings = curve.analysis.result.warnings
            if any(w.code in dropped and KINDS[w.code].widens for w in warnings):
                # A few hills of the longer scale make any small scan uneven, or look like dust.
                dropped.append("uneven")
                views = {"outliers": self.cleaned, "features": self.ground}
                dropped += [code for code in views if not self._differs_from(views[code])]
            for warning in warnings:
                if warning.code not in dropped:
                    kept.setdefault(warning.code, []).append((curve.name, warning))
        found = [self._merged_warning(cases) for cases in kept.values()]
        radius = self.largest.analysis.result.tip_radius
        found += tip_warnings(self.tip_change(), radius) if radius else []
        return found + noisy(self.acf[0] ** 0.5, np.sqrt(self.noise), self.noise_free)

    def tip_change(self):
        # type: () -> float
        """The most that the trial tip changes in any size, as a share of the joint sigma."""
        results = [curve.analysis.result for curve in self.joint.curves]
        changes = [
            (r.tip_change or 0.0) * min(r.raw_sigma**2 / self.joint.raw[0], 1) for r in results
        ]
        return float(max(changes, key=abs))

    def values(self):
        # type: () -> tuple[float, float]
        """sigma and T of the joint ACF."""
        threshold = self.largest.analysis.result.threshold
        return float(np.sqrt(self.acf[0])), self.decay(self.acf, threshold)

    def ground_values(self):
        # type: () -> tuple[float | None, float | None]
        """sigma and T of the ground between the features; both are None if there is no ground.

        If the ground keeps a background, T is None, because the background would set it. sigma is
        only raised by a background, and is still given.
        """
        if self.ground is None:
            return None, None
        sigma, length = self.ground.values()
        return (
            sigma,
            None if self.ground.largest.analysis.prepared.degree.has_background else length,
        )

    def _differs_from(self, other):
        # type: (Joined | None) -> bool
        """Whether there is an `other` join, and its sigma or T differs notably from this one's."""
        return bool(other and differ_notably(self.values(), other.values()))

    def _merged_warning(self, cases):
        # type: (list[tuple[str, RoughnessWarning]]) -> RoughnessWarning
        """One warning in place of several with one code. Each case is (scan names, warning)."""
        names, code = list(OrderedDict.fromkeys(name for name, _ in cases)), cases[0][1].code
        if code in ("outliers", "features"):
            patches = self.patch_effects()
            (warning,) = patches.of_outliers() if code == "outliers" else patches.of_features()
            return warning.about("In " + " and ".join(names))
        name, worst = max(cases, key=lambda case: len(case[1].spoils))
        others = " and ".join(other for other in names if other != name)
        return worst.about(name + (", and likewise " + others if others else ""))

    def patch_effects(self):
        # type: () -> PatchEffects
        """What the outliers and the features do to the joint values."""
        of_outliers, of_features = self.shares()
        return PatchEffects(
            outlier_share=of_outliers,
            feature_share=of_features,
            without=(self.cleaned or self).values(),
            ground=self.ground_values() if of_features else None,
        )

    def shares(self):
        # type: () -> tuple[float, float]
        """The shares of all the points that the outliers and the features cover."""
        analyses = [curve.analysis for curve in self.joint.curves]
        points = [(each.result.n_rows or 1) * each.result.n_samples for each in analyses]
        shares = [(each.prepared.outlier_share, each.prepared.feature_share) for each in analyses]
        of_outliers, of_features = np.average(shares, 0, points)
        return float(of_outliers), float(of_features)


def _joined(sizes, options):
    # type: (list[Size], Options) -> Joined
    """Analyse each size and join them, without the `cleaned` and `ground` versions."""
    main = grouping.largest(sizes)
    largest = curve_of(_analysed(main, options), main.name())
    plain = options.replace(method="auto", threshold=DEFAULTS.threshold, cutoff=None)
    others = [curve_of(_analysed(s, plain), s.name(), largest) for s in sizes if s is not main]
    # Among equal steps, longer lines come first.
    others.sort(key=lambda curve: (-curve.step, -curve.length))
    joint = joint_acf([largest] + others)
    if not min(joint.raw[0], joint.acf[0]) > 0:
        raise AcfError(
            "the scans are too unlike to be joined. Check that they are of one sample, and "
            "that their heights and steps are in the same units"
        )
    finest, acf = joint.curves[joint.pairs[0][0]], joint.acf
    joined = Joined(
        joint=joint,
        largest=largest,
        finest=finest,
        acf=acf,
        noise=float(np.clip(finest.analysis.result.noise**2, 0.0, max(acf[0] - acf[1], 0.0))),
        noise_free=options.method == "auto" and finest.analysis.correction.noise_free,
    )
    return joined.replace(acf=joined.reported(acf))


def _ground(joined, sizes, options):
    # type: (Joined, list[Size], Options) -> Joined | None
    """The join without outliers and common features, if there are features and it has a result."""
    prepared = {curve.name: curve.analysis.prepared for curve in joined.joint.curves}
    if not any(each.ground for each in prepared.values()):
        return None
    grounds = [
        size.replace(scans=[s.ground or s.without_outliers for s in prepared[size.name()].scans])
        for size in sizes
    ]
    largest = joined.largest.analysis.prepared
    try:
        return _joined(grounds, options.replace(degree=largest.ground_degree or options.degree))
    except AcfError:
        return None


def joined_of(sizes, options):
    # type: (list[Size], Options) -> Joined
    """The join of several sizes, with its `cleaned` and `ground` versions where they differ."""
    joined = _joined(sizes, options)
    if joined.shares()[0] and options.outliers != "exclude":
        joined = joined.replace(cleaned=_joined(sizes, options.replace(outliers="exclude")))
    return joined.replace(ground=_ground(joined, sizes, options))


class SizesAnalysis(Record):
    """The `result` of scans with a step each, and the `analysis` of the largest scans.

    If the scans have several sizes, `joined` holds the analyses of all.
    """

    result = REQUIRED  # type: Roughness
    analysis = REQUIRED  # type: Analysis
    joined = None  # type: Joined | None

    def spectrum(self):
        # type: () -> Spectrum
        """The joint spectrum."""
        if self.joined is None:
            return spectrum_of(self.analysis)
        joint, noise = self.joined.joint, self.joined.noise
        with np.errstate(all="ignore"):
            # The spectrum of the largest scans allows for a tail that their ACF leaves out.
            tail = self.joined.largest.variance - joint.corrected[0][0]
            density, finest = joint_density(joint, noise), self.joined.finest.analysis
            spectrum = report(density, joint.acf[0] + tail, self.result, finest)
        sizes = [(curve.length, curve.density.k, curve.density.corrected) for curve in joint.curves]
        return spectrum.replace(sizes=tuple(sizes))


def analyse_sizes(sources, steps, options):
    # type: (list[Scan], Iterable[Any], Options) -> SizesAnalysis
    """The pooled roughness of scans that each have their own step.

    docs/several-sizes.md describes the fields of the result.
    """
    can_join = options.method in ("auto", "inversion")
    sizes = grouping.by_step(labelled(sources), positive_steps(steps, len(sources)))
    if len(sizes) > 1 and not can_join:
        raise AcfError(
            "scans of several steps are joined without a model, so the method must be 'auto' "
            "or 'inversion', not %r" % str(options.method)
        )
    sizes = [part for size in sizes for part in grouping.by_length(size, options)]
    if len(sizes) == 1 or not can_join:
        analysis = analyse(sizes[0].scans, sizes[0].step, options)
        result, left_out = analysis.result, " and ".join(size.name() for size in sizes[1:])
        if left_out:
            note = "Without %s: only the methods 'auto' and 'inversion' can use such short lines."
            result = result.replace(method_note=note % left_out)
        return SizesAnalysis(result=result, analysis=analysis)
    with np.errstate(all="ignore"):
        joined = joined_of(sizes, options)
        result = judge_precision(with_patches(_report(joined), joined.patch_effects()))
        return SizesAnalysis(result=result, analysis=joined.largest.analysis, joined=joined)


def _report(joined):
    # type: (Joined) -> Roughness
    """The joint result: that of the largest scans, with each field that the others change."""
    joint, largest, alone = joined.joint, joined.largest, joined.largest.analysis.result
    errors = [curve.errors(*joint.within_reach()) for curve in joint.curves]
    errors[0][0], tail = matched_errors(errors[0][0], alone)
    warnings, others = judge_overlaps(joint, errors, joined.noise)
    acfs = [joined.acf] + [joined.reported(acf) for acf in others if acf[0] > joined.noise]
    of_sigma, of_length = intervals_of(joint, errors, acfs, tail, alone)
    values = dict(zip(JUDGED, joined.values()))
    if not others and largest.step < _AS_FINE * joined.finest.step:
        of_sigma = narrower_interval(of_sigma, values["sigma"], alone.sigma_interval)
        of_length = narrower_interval(of_length, values["T"], alone.T_interval)
    note = "From the scatter of each size, where it counts. They rest on no model."
    if alone.sigma_interval is None and "short_scan" in [w.code for w in alone.warnings]:
        of_sigma = of_length = None
    if of_sigma is None or of_length is None:
        note = "There is none where the scans leave the value open by orders of magnitude."
    warnings += joined.remaining_warnings()
    spans = {"sigma": of_sigma, "T": of_length}
    warnings += open_ended(all(spans[name] for name in trusted_of(warnings)))

    results = [curve.analysis.result for curve in joint.curves]
    fitted = joint.lags[joint.lags <= alone.dx * (len(alone.fitted_acf) - 1)]
    method_note = "Joined from %d sizes. %s sets the level, and the others add the detail."
    if alone.tip_radius:
        alone = alone.replace(
            tip_wavelength=max(joint_tip_limit(joint), 2 * joined.finest.step),
            tip_change=joined.tip_change(),
            peak_radius=joined.finest.analysis.result.peak_radius,
        )
    if alone.repeatable:
        alone = alone.replace(repeatable=None)
    return alone.replace(
        sigma=values["sigma"],
        T=values["T"],
        precision={n: precision_of(values[n], spans[n], alone.precision[n]) for n in values},
        noise=float(np.sqrt(joined.noise)),
        noise_free=joined.noise_free,
        sigma_interval=of_sigma,
        T_interval=of_length,
        interval_note=note,
        raw_sigma=float(np.sqrt(joint.raw[0])),
        raw_T=joined.decay(joint.raw, alone.threshold),
        alpha=joined.decay(joined.acf, ONE_OVER_E) / largest.length,
        method=largest.analysis.correction.basis.method,
        model=None,
        exponent=None,
        method_note=method_note % (len(results), "The largest size (%s)" % largest.name),
        warnings=tuple(warnings),
        cutoff=largest.reach,
        zero_crossing=decay_length(joint.lags, joint.raw, 0.0) or float(joint.lags[-1]),
        dx=joined.finest.step,
        n_rows=sum(result.n_rows or 1 for result in results),
        n_scans=sum(result.n_scans for result in results),
        lags=joint.lags,
        raw_acf=joint.raw,
        corrected_acf=joined.acf,
        fitted_acf=np.interp(fitted, alone.lags[: len(alone.fitted_acf)], alone.fitted_acf),
    )
