"""Pooled scans one by one: how they scatter, and whether one does not belong."""

from __future__ import division

import numpy as np
from scipy.special import ndtri

from ..numerics.record import REQUIRED, Record
from ..scan import named
from ..warning import RoughnessWarning

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..numerics.precision import Precision
    from ..warning import Warnings

# The standard deviations of log sigma and log T between places on a real, uniform sample.
PLACES = {"sigma": 0.10, "T": 0.15}
# The probability of a warning among places that differ by just that much (`pools` benchmark).
_SIGNIFICANCE_LEVEL = 0.02
# A limit to the error of a logarithm, so that even a very imprecise scan can be distinguished from
# one that is ten times rougher.
LARGEST_ERROR = 0.45
_MOST_NAMED = 3


class Place(Record):
    """One scan's `label`, with its `values` and their `precision`, each by name."""

    label = ""
    values = REQUIRED  # type: dict[str, float]
    precision = REQUIRED  # type: dict[str, Precision]


def with_places(precision, places):
    # type: (dict[str, Precision], Sequence[Place]) -> dict[str, Precision]
    """The `precision` of pooled values, with the scatter between their `places` filled in."""
    found = {}
    for name, own in precision.items():
        logs = np.log([place.values[name] for place in places if name in place.values])
        scatter = float(np.std(logs, ddof=1)) if len(logs) > 1 else None
        found[name] = own.replace(scatter=scatter, places=max(len(logs), 1))
    return found


def odd_scans(places, name):
    # type: (Sequence[Place], str) -> list[tuple[float, str, float]]
    """The scans whose value of the quantity `name` differs from the others, the worst first.

    Each is a tuple: the difference in standard deviations, the scan's label, and the ratio of its
    value to the median of the others.
    """
    places = [place for place in places if name in place.values]
    count, found = len(places), []
    logs = np.log([place.values[name] for place in places])
    errors = np.array([min(place.precision[name].error, LARGEST_ERROR) for place in places])
    allowances = np.array([place.precision[name].allowance for place in places])
    variances = errors**2 + PLACES[name] ** 2
    for i in range(count if count > 2 else count - 1):
        rest = np.arange(count) != i
        offset = logs[i] - np.median(logs[rest])
        # Shorter lines may have lost more of a tail.
        explained_by_tail = np.sign(offset) * (np.median(allowances[rest]) - allowances[i])
        median_variance = np.median(variances[rest]) / (count - 1) * (np.pi / 2 if count > 3 else 1)
        z_score = (abs(offset) - np.clip(explained_by_tail, 0, LARGEST_ERROR)) / np.sqrt(
            variances[i] + median_variance
        )
        if z_score > ndtri(1 - _SIGNIFICANCE_LEVEL / 2 / len(PLACES) / (count if count > 2 else 1)):
            found.append((float(z_score), places[i].label, float(np.exp(offset))))
    return sorted(found, reverse=True)


def scans_disagree(places):
    # type: (Sequence[Place]) -> Warnings
    """A warning if a scan differs from the rest by more than sampling and its place explain."""
    for name in ("sigma", "T"):
        odd = odd_scans(places, name)
        if not odd:
            continue
        others = named([places[1].label]) if len(places) == 2 else "the others"
        # Among three, one odd scan also drags the median of the other two.
        odd = odd[: min(_MOST_NAMED, max((len(places) - 1) // 2, 1))]
        factors = [(named([label]), float("%.2g" % factor), others) for _, label, factor in odd]
        parts = ["%s is %g times that of %s" % each for each in factors]
        text = (
            "The %s of %s. Places on one sample seldom differ so much, and the intervals are "
            "widened for it. Look at the scans, and leave out any that does not belong."
        )
        return [RoughnessWarning("scans_disagree", text % (name, ", and that of ".join(parts)))]
    return []
