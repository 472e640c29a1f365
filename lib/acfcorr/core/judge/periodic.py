"""The warnings that the surface is partly periodic."""

from __future__ import division

import numpy as np

from ..warning import RoughnessWarning

MYPY = False
if MYPY:
    from ..fitting.weighted import WeightedFit
    from ..measure.stage import Observed
    from ..warning import Warnings

# Above the swings of sound surfaces in the `families` benchmark, below the ripples of `faults`.
_SWING_IN_ERRORS, _SMALLEST_SWING = 6.0, 0.15


def periodic(observed, pilot, independent_rows):
    # type: (Observed, WeightedFit, float) -> Warnings
    """A warning if the ACF rises again, by more than levelling and chance explain."""
    n = observed.n_samples
    acf = observed.acf[: max(int(n / 2), 4)]
    signal = acf[: int(observed.crossing) + 1]
    error = np.sqrt((2 * signal.dot(signal) - signal[0] ** 2) / (n - len(acf)) / independent_rows)
    expected = pilot.expected(len(acf))[0]
    recovery = expected - np.minimum.accumulate(expected)
    swing = np.max(acf - np.minimum.accumulate(acf) - recovery)
    # No random surface swings by its whole variance, however few rows there are.
    if swing < min(max(_SMALLEST_SWING, _SWING_IN_ERRORS * error), 1.5):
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
            text += "Use the method 'auto', which sets the ripple apart."
        else:
            text += "The raw values are the better guide."
    spoils = ("T",) if set_apart and not still_oscillates else None
    return [RoughnessWarning("periodic", text, period, spoils=spoils)]
