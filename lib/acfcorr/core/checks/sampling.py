"""Warnings that the ACF alone shows: short lines, coarse pixels, a ripple or a poor fit."""

from __future__ import division

import math

import numpy as np

from ..inversion import highest_alpha
from ..numerics.decay import decay_lag
from ..options import ONE_OVER_E
from ..warning import JUDGED, KINDS, RoughnessWarning

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..acf import Observed
    from ..correct.stage import Correction
    from ..fitting import WeightedFit
    from ..hints import Interval
    from ..warning import Warnings

# Below this, interpolating the ACF between pixels alone moves T by several per cent.
MIN_PIXELS = 3.0
# An interval whose ends differ by more than this factor is no result.
_WIDEST = {"sigma": 2.0, "T": 4.0}
MORE_DATA = "To narrow it, pool scans of more places, or scan longer lines."

# Above the swings of sound surfaces in the `families` benchmark, below the ripples of `faults`.
_SWING_IN_ERRORS, _SMALLEST_SWING = 6.0, 0.15


def short_scan(correction, inversion_failed, dx, better_degree):
    # type: (Correction, bool, float, int | None) -> Warnings
    """A warning if the rows span too few correlation lengths, or the inversion failed.

    `better_degree` is a degree that would remove a background, or None.
    """
    length, pilot, observed = correction.estimate.length, correction.pilot, correction.observed
    # An inversion that breaks down gives a short T, so the model fit's T is used if it is longer.
    length = max(length, pilot.length if pilot.variance > 0.02 else 0.0)
    length = max(length, decay_lag(observed.raw, ONE_OVER_E) or 0.0)
    # Gaps shorten the rows in effect by as much as they raise the bias.
    bias = pilot.variance - pilot.expected(2)[0, 0]
    n_samples = observed.n_samples / (1 + max(correction.of_gaps[0], 0.0) / max(bias, 1e-3))
    limit = highest_alpha(observed.n_terms)
    if length / n_samples <= limit and not inversion_failed:
        return []
    length = max(length, limit * n_samples)
    needed = math.ceil(2 * length / limit)
    text = (
        "The lines span only about %.1f correlation lengths, too few for a reliable correction. "
        % (n_samples / length)
    )
    if better_degree is None:
        text += "Scan lines at least {length} long (%d px at this step)." % needed
    else:
        text += "The background makes T look longer, so try degree %d first." % better_degree
    return [RoughnessWarning("short_scan", text, needed * dx)]


def undersampled(length, dx, lines_are_short):
    # type: (float, float, bool) -> Warnings
    """A warning if T, which is `length` pixels, spans too few pixels.

    If the `lines_are_short` as well, the warning does not suggest a smaller area.
    """
    if length >= MIN_PIXELS:
        return []
    text = (
        "T is only %.1f px, so the pixel size and noise limit it. Scan with a step of {length} or "
        "less: more pixels%s." % (length, "" if lines_are_short else ", or a smaller area")
    )
    return [RoughnessWarning("undersampled", text, length * dx / 5)]


def short_acf(observed):
    # type: (Observed) -> Warnings
    """A warning if the ACF ends before its first zero, and the user has set no cut-off."""
    if observed.cutoff is not None or observed.acf.min() <= 0:
        return []
    text = (
        "The ACF ends before its first zero crossing, so the correction may be too small. "
        "Supply a longer ACF, or longer stretches of valid points."
    )
    return [RoughnessWarning("short_acf", text)]


def open_ended(has_intervals):
    # type: (bool) -> Warnings
    """A warning if intervals are missing: the ACF's tail is so long that T has no upper limit."""
    text = (
        "The ACF has a long tail that lines of this length cannot pin down, so the values are open "
        "by orders of magnitude. Scan longer lines, and pool them with these."
    )
    return [] if has_intervals else [RoughnessWarning("short_scan", text)]


def imprecise(sigma_interval, length_interval, warnings, remedy):
    # type: (Interval | None, Interval | None, Sequence[RoughnessWarning], str) -> Warnings
    """A warning if an interval is too wide for a result and no other of `warnings` explains it.

    `remedy` is the sentence that ends the message.
    """
    if any(KINDS[warning.code].widens for warning in warnings):
        return []
    for name, interval, spoils in (
        ("sigma", sigma_interval, JUDGED),
        ("T", length_interval, ("T",)),
    ):
        if interval and interval[1] > _WIDEST[name] * interval[0]:
            text = "The interval of %s spans a factor of %.1f, which is too wide for a result. %s"
            text %= name, interval[1] / interval[0], remedy
            return [RoughnessWarning("imprecise", text, spoils=spoils)]
    return []


def poor_fit(correction, method):
    # type: (Correction, str) -> Warnings
    """A warning if the result rests on a model that the data reject.

    If the user has asked for that `method`, the warning suggests those that need no model.
    """
    text = (
        "The %s model does not describe this ACF, so sigma and T can be off by more than their "
        "intervals." % correction.estimate.model
    )
    text += (
        " Use the inversion or the automatic method (--method auto)." if method != "auto" else ""
    )
    return [RoughnessWarning("poor_fit", text)] if correction.poor_fit else []


def periodic(observed, pilot, independent_rows):
    # type: (Observed, WeightedFit, float) -> Warnings
    """A warning if the ACF rises again, by more than levelling and chance explain."""
    n = observed.n_samples
    acf = observed.acf[: max(int(n / 2), 4)]
    signal = acf[: int(observed.crossing) + 1]
    error = np.sqrt((2 * signal.dot(signal) - signal[0] ** 2) / (n - len(acf)) / independent_rows)
    # No random surface swings by its whole variance, however few rows there are.
    limit = min(max(_SMALLEST_SWING, _SWING_IN_ERRORS * error), 1.5)
    rise = acf - np.minimum.accumulate(acf)
    if rise.max() < limit:
        return []
    expected = pilot.expected(len(acf))[0]
    recovery = expected - np.minimum.accumulate(expected)
    if np.max(rise - recovery) < limit:
        return []
    text = (
        "The ACF oscillates, so the surface is partly periodic, and the correction is unreliable. "
        "Filter out the periodic part, measure along the grooves, or use the power spectrum."
    )
    return [RoughnessWarning("periodic", text)]


def rippled(period, set_apart, by_choice, still_oscillates):
    # type: (float, bool, bool, bool) -> Warnings
    """The warning that the surface has a ripple with this `period`.

    set_apart         Whether the ripple was removed before the correction.
    by_choice         If it was not: whether the user's method is the reason. The other reason is
                      that the rest gave no result.
    still_oscillates  Whether the ACF oscillates even without the ripple.
    """
    text = "The surface has a ripple with a period of {length}"
    if set_apart:
        text += (
            ". It was set apart and the rest corrected. sigma and T are of both together, so T "
            "depends on the period: report the ripple and the random part too."
        )
        if still_oscillates:
            text += " The ACF of the rest still oscillates, so its correction may be too large."
    else:
        text += ", which makes the correction unreliable. "
        if by_choice:
            text += "Use the automatic method (--method auto), which sets the ripple apart."
        else:
            text += "The raw values are the better guide."
    spoils = ("T",) if set_apart and not still_oscillates else None
    return [RoughnessWarning("periodic", text, period, spoils=spoils)]
