"""A power law through the values of a series of samples."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc, stdtrit

from ..judge.places import PLACES
from ..numerics.record import Frozen
from ..quantity import LENGTH

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..hints import Array
    from ..numerics.precision import Precision
    from ..quantity import Quantity

FEWEST_SAMPLES = 3
# The chance of rejecting a true law (`trend` benchmark).
_LEVEL = 0.01
# A law that no sample misses by more than this is as good as any, however precise the samples.
_NEGLIGIBLE = 0.03


class PowerLaw(Frozen):
    """The law value = `factor` x^`exponent`, the exponent's 95 % `interval`, and `raw_exponent`.

    fits     Whether the samples follow it within their errors.
    worst    The place of the sample that lies furthest off, and its `offset` as a share of the law.
    trusted  Whether it fits, and no sample's value is in doubt.
    """

    factor = exponent = raw_exponent = offset = 0.0
    interval, worst, fits, trusted = (0.0, 0.0), 0, False, False


def _variances(precisions):
    # type: (Sequence[Precision]) -> tuple[Array, int]
    """Return each sample's variance, and the degrees of freedom of the scatter between places.

    A few places give their scatter too poorly for a weight, so all samples share one scatter.
    """
    sampling, places = np.transpose([(each.error**2, each.places) for each in precisions])
    squares = np.array([(each.scatter or 0.0) ** 2 for each in precisions])
    freedom = int(np.sum(places - 1))
    extra = max((places - 1).dot(squares - places * sampling) / max(freedom, 1), 0.0)
    return sampling + extra / places, freedom


def power_law(positions, quantities):
    # type: (Sequence[float], Sequence[Quantity]) -> PowerLaw
    """Fit a power law to one quantity of some samples, by weighted least squares on logarithms.

    `positions` are the samples' positive numbers, such as their thicknesses.
    """
    precisions = [quantity.precision for quantity in quantities if quantity.precision]
    spare = len(quantities) - 2
    of_places = PLACES["T" if quantities[0].dimension == LENGTH else "sigma"]
    variances, freedom = _variances(precisions)
    weights, x = 1 / variances, np.log(positions)
    middle = np.average(x, weights=weights)
    slope = weights * (x - middle) / weights.dot((x - middle) ** 2)
    y = np.log([quantity.value or np.nan for quantity in quantities])
    raw = np.log([quantity.raw or quantity.value or np.nan for quantity in quantities])
    y += [each.shortfall for each in precisions]
    exponent = float(slope.dot(y))
    start = np.average(y, weights=weights) - exponent * middle
    offsets = y - start - exponent * x
    misfit = weights.dot(offsets**2) / spare
    # With one scan a sample, the offsets may be those of the places.
    allowed = variances + (0.0 if freedom else of_places**2)
    chance = fdtrc(spare, freedom or 1000, np.sum(offsets**2 / allowed) / spare)
    fits = bool(chance > _LEVEL or np.abs(offsets).max() < _NEGLIGIBLE)
    error = np.sqrt((slope**2).dot(variances) * max(misfit, 1.0))
    half = stdtrit(spare + freedom * fits, 0.975) * error
    tail = slope.dot([each.allowance for each in precisions])
    worst = int(np.argmax(offsets**2 * weights))
    return PowerLaw(
        factor=float(np.exp(start)),
        exponent=exponent,
        interval=(float(exponent - half + min(tail, 0)), float(exponent + half + max(tail, 0))),
        raw_exponent=float(slope.dot(raw)),
        fits=fits,
        worst=worst,
        offset=float(np.expm1(offsets[worst])),
        trusted=fits and all(quantity.is_sound for quantity in quantities),
    )
