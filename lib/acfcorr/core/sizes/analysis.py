"""The whole analysis of scans with several steps."""

from __future__ import division

import numpy as np

from ..analysis import analyse
from ..errors import AcfError
from ..judge.sampling import open_ended
from ..judge.stage import judge_precision
from ..numerics.decay import decay_length
from ..numerics.record import REQUIRED, Record
from ..options import ONE_OVER_E, positive_steps
from ..result_base import dominant_part
from ..scan import labelled
from ..spectrum.estimate import report, spectrum_of
from ..warning import JUDGED, trusted_of
from . import grouping
from .intervals import intervals_of, matched_errors, narrower_interval, precision_of
from .joined import joined_of
from .joint_spectrum import joint_density, joint_tip_limit
from .overlaps import judge_overlaps

MYPY = False
if MYPY:
    from collections.abc import Iterable
    from typing import Any

    from ..analysis import Analysis
    from ..options import Options
    from ..result import Roughness
    from ..scan import Scan
    from ..spectrum.result import Spectrum
    from .joined import Joined

# A step that is finer by less than this adds no detail.
_AS_FINE = 1.1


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
        result = judge_precision(_with_patches(_report(joined), joined))
        return SizesAnalysis(result=result, analysis=joined.largest.analysis, joined=joined)


def _with_patches(result, joined):
    # type: (Roughness, Joined) -> Roughness
    """The joint result with the fields on outliers and features filled in, as for a single size."""
    (share, feature_share), without = joined.shares(), (joined.cleaned or joined).values()
    ground = joined.ground_values()
    of_features = without[0] ** 2 - (ground[0] or without[0]) ** 2
    sigma = length = None  # type: float | None
    if feature_share and "outliers" not in [warning.code for warning in result.warnings]:
        share, (sigma, length) = share + feature_share, ground
    elif share:
        sigma, length = without
    of_ripple = result.ripple.variance if result.ripple else 0.0
    return result.replace(
        outlier_share=share,
        feature_share=feature_share,
        sigma_without_outliers=sigma,
        T_without_outliers=length,
        dominated_by=dominant_part(result.sigma, of_features, of_ripple),
    )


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
