"""Correct a measured ACF, and each view of the scans, by the method that the options ask for."""

from __future__ import division

import numpy as np

from ..acf import observe_scans
from ..errors import AcfError
from ..fitting import fit_from, fit_model, rough_fit
from ..inversion import invert
from ..models import EXPONENTS
from ..numerics.decay import decay_lag
from ..numerics.record import REQUIRED, Record
from .losses import lost_across, lost_to_gaps, pooled
from .noise import white_noise
from .selection import (
    FAR_OFF,
    best_candidate,
    departure,
    invert_without_noise,
    reason_against_fit,
    tested_candidate,
)

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..acf import Observed
    from ..fitting import WeightedFit
    from ..hints import Array
    from ..models import Estimate
    from ..options import Options
    from ..prepare.earlier import Levelled
    from ..prepare.stage import Prepared
    from ..scan import Scan
    from .selection import Candidate

# The loss to levelling across the lines is less certain than the rest of the ACF, so the errors
# grow by this power of (1 + loss). Set by the coverage in `columns`.
_ERROR_POWER = 2.5


class Correction(Record):
    """A corrected ACF, with what is needed to judge it.

    observed        The measured ACF with the `excesses` added back.
    excesses        [scan, lag]: what gaps, and levelling across the lines, removed from the ACF.
    across_trusted  Whether the correction for levelling across the lines is reliable.
    of_gaps         The part of the pooled excess that is due to gaps.
    feedback        The gradient of the logarithm of `of_gaps` with respect to the ACF.
    raw_sigma       sigma of the uncorrected ACF.
    raw_length      T of the uncorrected ACF, in pixels.
    noise           The variance of the white noise over the raw G(0).
    noise_free      Whether the `estimate` leaves out that noise.
    estimate        The result.
    note            What "auto" chose, and why.
    poor_fit        Whether the result rests on a model that does not describe the ACF.
    inverted        The inversion, without the noise if possible, or None if it has no solution.
    basis           The estimate whose sampling error the intervals describe.
    pilot           The fit of the best model, whatever the method.
    chosen          The fit of the model that the options name, or else the `pilot`.
    """

    observed = REQUIRED  # type: Observed
    excesses = of_gaps = feedback = REQUIRED  # type: Array
    estimate = basis = REQUIRED  # type: Estimate
    inverted = None  # type: Estimate | None
    pilot = chosen = REQUIRED  # type: WeightedFit
    raw_sigma = raw_length = noise = 0.0
    across_trusted = noise_free = poor_fit = False
    note = ""

    def values(self, dx):
        # type: (float) -> tuple[float, float]
        """sigma and T in the caller's units."""
        return self.raw_sigma * self.estimate.variance**0.5, dx * self.estimate.reported


def _automatic_estimate(candidate, inverted, options):
    # type: (Candidate, Estimate | None, Options) -> tuple[Estimate, str]
    """The estimate that "auto" takes, fit or inversion, and a note that gives the reason."""
    note = "Weighted fit, because the inversion has no solution."
    if inverted is not None:
        if options.choice == "inversion":
            return inverted, "Inversion, so that all samples are measured alike, without a model."
        reason = reason_against_fit(candidate, inverted, options.threshold, options.model != "auto")
        if reason is not None:
            return inverted, "Inversion, because %s." % reason
        note = "Weighted fit, because the %s model holds." % candidate.fit.model
    fitted = candidate.fit.estimate(options.threshold)
    corrected = fitted.corrected.copy()
    corrected[0] -= candidate.fit.noise
    return fitted.replace(corrected=corrected), note


def correct(measured, levellings, options):
    # type: (Observed, Sequence[Levelled | None], Options) -> Correction
    """Correct a `measured` ACF for levelling, gaps and noise, by the method in the options.

    `levellings` gives, for each scan, any earlier levelling of the lines that cross the analysed
    ones.
    """
    threshold, method = options.threshold, options.method
    raw_length = decay_lag(measured.raw, threshold)
    if raw_length is None:
        raise AcfError(
            "the ACF ends before it falls to %.3g of G(0), so it has no correlation length"
            % threshold
        )
    across, trusted = lost_across(measured, levellings)
    lost = pooled(across, measured)
    gain = float(1 + lost[0]) ** _ERROR_POWER
    observed = measured.with_acf(measured.acf + lost).replace(
        errors=gain * measured.errors, scan_errors=[gain * part for part in measured.scan_errors]
    )
    gaps, feedback = lost_to_gaps(observed)
    observed = observed.with_acf(observed.acf + pooled(gaps, observed))

    noise = white_noise(observed.raw, observed.n_rows * observed.n_samples)
    inverted, separated = invert_without_noise(observed, noise, threshold)
    rough = rough_fit(observed)
    best = chosen = best_candidate(rough)
    if options.model in EXPONENTS and options.model != best.fit.model:
        chosen = tested_candidate(fit_from(options.model, rough))
    note = ""
    if method == "auto":
        estimate, note = _automatic_estimate(chosen, inverted, options)
    elif method == "inversion":
        estimate = invert(observed, threshold)
    elif method == "weighted":
        estimate = chosen.fit.estimate(threshold)
    else:
        estimate = fit_model(observed, method, chosen.fit.model, threshold)
    if not np.isfinite(estimate.logs()).all():
        raise AcfError("the %s method found no solution for this ACF" % estimate.method)

    has_model = estimate.model is not None
    return Correction(
        observed=observed,
        excesses=gaps + across,
        of_gaps=pooled(gaps, observed),
        feedback=feedback,
        across_trusted=trusted,
        raw_sigma=observed.scale**0.5,
        raw_length=raw_length,
        noise=noise,
        noise_free=estimate.method == "weighted" or (method == "auto" and separated),
        estimate=estimate,
        note=note,
        poor_fit=has_model and (chosen.poor or departure(estimate, observed, inverted) > FAR_OFF),
        inverted=inverted,
        # "auto" promises no model, so its intervals are those of the inversion where there is one.
        basis=inverted if method == "auto" and inverted else estimate,
        pilot=best.fit,
        chosen=chosen.fit,
    )


class Corrections(Record):
    """A Correction for each view in a Prepared, under the same name.

    `ground` is also None if the ground gives no result. `ground_is_level` says whether a degree was
    found that leaves no background in the ground.
    """

    counted = without_ripple = REQUIRED  # type: Correction
    cleaned = ground = None  # type: Correction | None
    ground_is_level = False

    def ground_values(self, dx):
        # type: (float) -> tuple[float | None, float | None]
        """sigma and T of the ground between the features; both are None if there is no ground.

        If the ground keeps a background, T is None, because the background would set it. sigma is
        only raised by a background, and is still given.
        """
        if self.ground is None:
            return None, None
        sigma, length = self.ground.values(dx)
        return sigma, length if self.ground_is_level else None


def correct_scans(scans, degree, cutoff, levellings, options):
    # type: (list[Scan], int, float | None, Sequence[Levelled | None], Options) -> Correction
    """Level some scans, and correct their pooled ACF.

    A single scan keeps its latest Correction, because a pool asks for it again.
    """
    if len(scans) > 1 or any(levellings):
        return correct(observe_scans(scans, degree, cutoff), levellings, options)
    key = degree, cutoff, options.method, options.model, options.threshold, options.choice
    if scans[0].kept.get("correction", [None])[0] != key:
        found = correct(observe_scans(scans, degree, cutoff), levellings, options)
        scans[0].kept["correction"] = key, found
    return scans[0].kept["correction"][1]


def correct_views(prepared, cutoff, options):
    # type: (Prepared, float | None, Options) -> Corrections
    """The corrections of all the views that there are. `cutoff` is in pixels."""

    def corrected(view, degree=prepared.degree.value):
        # type: (list[Scan], int) -> Correction
        return correct_scans(view, degree, cutoff, prepared.across, options)

    counted = corrected(prepared.counted)
    found = Corrections(
        counted=counted,
        without_ripple=counted
        if prepared.without_ripple is prepared.counted
        else corrected(prepared.without_ripple),
        cleaned=corrected(prepared.cleaned) if prepared.cleaned else None,
    )
    if not prepared.ground:
        return found
    try:
        ground = corrected(prepared.ground, prepared.ground_degree or prepared.degree.value)
    except AcfError:
        return found
    return found.replace(ground=ground, ground_is_level=prepared.ground_degree is not None)
