"""The Hurst exponent H, from the widest range of k in which W falls as k^-(1 + 2 H)."""

from __future__ import division

import numpy as np
from scipy.special import chdtrc, digamma, polygamma

from ..numerics.record import REQUIRED, Record
from .density import cell_widths

MYPY = False
if MYPY:
    from ..hints import Array, Interval
    from .density import Density

# The least ratio of the highest k to the lowest for a power law: about a decade.
_NARROWEST = 8.0
_BANDS_IN_A_DECADE = 8
# The rest were set on the `hurst` benchmark, and on how straight real spectra look.
# A power law holds if the bands follow it within their errors and this share, at this level.
_TOLERANCE, _SIGNIFICANCE_LEVEL = 0.05, 0.02
# The noise floors that are tried, as multiples of the level at which the spectrum ends. They go
# below 0 because a sharp limit to the detail subtracts about as much as that level.
_FLOORS = np.linspace(-1.5, 1.1, 40)
# At its limit, a tip has removed about a third of the power, much as a negative floor would. The
# floors are scaled by at least _TIP_FLOOR_SHARE of the level there, so that they reach that far.
# _TIP_ERROR allows for the loss having another shape. The coverage of H in the `tip` benchmark set
# both.
_TIP_FLOOR_SHARE, _TIP_ERROR = 0.4, 0.25
# The roll-offs tried are this far apart in log k, and as soft as these m: (k^m + k0^m)^(1/m).
_ROLL_OFF_STEP, _SHARPNESS = 0.2, (2, 4)
# The range that is reported ends where the roll-off moves log k, or the floor W, by this much.
_MOST_ROLL_OFF, _MOST_FLOOR = 0.12, 0.5
# Beyond this share of the highest k, aliasing is no longer a constant floor.
_HIGHEST = 0.6
# An interval of H that reaches further than this each way gives no information.
_LARGEST_HALF_WIDTH = 0.2


class Hurst(Record):
    """The Hurst exponent `value`, with its 95 % `interval` and the `span` of k where it holds.

    If there is no exponent, all three are None and `note` gives the reason.
    """

    value = None  # type: float | None
    interval = span = None  # type: Interval | None
    note = ""


class _Bands(Record):
    """Mean `values` in bands from a `first` to a `last` k, and the `variances` of their logs."""

    k = first = last = values = variances = valid = REQUIRED  # type: Array


def _bands(density, lowest, highest):
    # type: (Density, float, float) -> _Bands
    """The spectrum from k = `lowest` to `highest`, averaged in bands of equal width in log k."""
    k = density.k
    used = (k >= lowest) & (k <= highest)
    k, widths = k[used], cell_widths(k)[used]
    number = np.floor(_BANDS_IN_A_DECADE * np.log10(highest / k))
    starts = np.unique(-number, return_index=True)[1]

    def total(values):
        # type: (Array) -> Array
        """The sum of the values in each band."""
        return np.asarray(np.add.reduceat(values, starts))

    weights = widths / k
    middles = np.exp(total(weights * np.log(k)) / total(weights))
    # Times k^2 a self-affine spectrum is nearly flat, so the width of a band hardly counts.
    tilted = weights * (k / k[0]) ** 2
    mean, level = (total(tilted * v[used]) for v in (density.corrected, density.level))
    scatter = total(weights**2 * (density.spread / density.independent)[used])
    count = np.maximum(total(weights) ** 2 / scatter * (mean / level) ** 2, 0.2)
    values = mean / total(weights) * (k[0] / middles) ** 2
    return _Bands(
        k=middles,
        first=k[starts],
        last=k[np.append(starts[1:], len(k)) - 1],
        # The log of a mean of few values is too low on average.
        values=values * count / np.exp(digamma(np.maximum(count, 1.0))) / np.minimum(count, 1.0),
        variances=polygamma(1, count),
        valid=count > 0.2,
    )


class _Line(Record):
    """A power law: its `hurst` exponent, the `half` width of its interval, and its `span` of k."""

    hurst, half, span = 0.0, 0.0, (0.0, 0.0)


def _fit(bands, floors, roll_offs, part):
    # type: (_Bands, Array, Array, slice) -> _Line | None
    """The power law through a `part` of the bands, or None if no power law holds there.

    The fit is averaged over all pairs of one of the `floors` and one of the `roll_offs`. Noise and
    aliasing add a constant, a sharp limit to the detail subtracts one, and towards low k the
    spectrum rolls off. A line that ignored these bends would be tilted well inside its range.
    """
    floors, roll_offs = floors[:, part], roll_offs[:, part]
    # A band is spoilt if the floor is nearly all of it.
    floors = floors[((floors <= 0.9) & (floors >= -1.5) & bands.valid[part]).all(axis=1)]
    if not len(floors):
        return None
    x, y = (
        (np.log(bands.k[part] / bands.k[0]) + roll_offs).T,
        np.log((1 - floors) * bands.values[part]),
    )
    w = (1 - floors) ** 2 / (bands.variances[part] + _TOLERANCE**2)
    total = w.sum(axis=1, keepdims=True)
    y = y - np.sum(w * y, axis=1, keepdims=True) / total
    leverage = w.dot(x * x) - w.dot(x) ** 2 / total
    powers = -(w * y).dot(x) / leverage
    misfit = np.sum(w * y * y, axis=1, keepdims=True) - powers**2 * leverage
    freedom = max(len(x) - 3, 1)
    if not chdtrc(freedom, max(misfit.min(), 0.0)) > _SIGNIFICANCE_LEVEL:
        return None
    odds = np.exp((misfit.min() - misfit) / 2)
    odds /= odds.sum()
    power = float(np.sum(odds * powers))
    variance = np.sum(odds * (1 / leverage + (powers - power) ** 2)) * max(
        misfit.min() / freedom, 1
    )
    floor, roll_off = odds.sum(axis=1).dot(floors), odds.sum(axis=0).dot(roll_offs)
    clear = (roll_off < _MOST_ROLL_OFF) & (np.abs(floor) < _MOST_FLOOR * (1 - floor))
    first, last = np.flatnonzero(clear)[[0, -1]] if clear.any() else (0, 0)
    span = float(bands.first[part][first]), float(bands.last[part][last])
    return _Line(hurst=(power - 1) / 2, half=1.96 * float(np.sqrt(variance)) / 2, span=span)


def _widest_power_laws(bands, end_level):
    # type: (_Bands, float) -> list[_Line]
    """The power laws that span about a decade or more and lie in no wider one; the widest first.

    `end_level` is the level at which the spectrum ends, which scales the floors that are tried.
    """
    k, found, reached = bands.k, [], 0
    corners = np.exp(np.arange(np.log(k[0] / 5), np.log(k[-1] / 4), _ROLL_OFF_STEP))
    roll_offs = np.vstack([np.log1p(np.outer(corners, 1 / k) ** m) / m for m in _SHARPNESS])
    floors = np.outer(end_level * _FLOORS, 1 / np.maximum(bands.values, 1e-300))
    for first in range(len(k)):
        for last in range(len(k) - 1, max(first + 3, reached), -1):
            if bands.last[last] < _NARROWEST * bands.first[first]:
                break
            line = _fit(bands, floors, roll_offs, slice(first, last + 1))
            if line is not None:
                found.append(line)
                reached = last
                break
    found = [line for line in found if line.span[1] >= _NARROWEST * line.span[0]]
    return sorted(found, key=lambda line: line.span[0] / line.span[1])


def hurst_of(density, lowest, tip_k=np.inf):
    # type: (Density, float, float) -> Hurst
    """The Hurst exponent of a spectrum, from k = `lowest` up to at most the tip's limit `tip_k`."""
    highest = min(_HIGHEST * density.k[-1], tip_k)
    if _HIGHEST * density.k[-1] < _NARROWEST * lowest:
        return Hurst(note="The lines have too few points to span a decade of wavelengths.")
    if highest < _NARROWEST * lowest:
        return Hurst(note="The tip leaves less than a decade of wavelengths.")
    end_level = float(np.mean(density.corrected[density.k > 0.8 * density.k[-1]]))
    bands = _bands(density, lowest, highest)
    if highest == tip_k:
        end_level = max(end_level, _TIP_FLOOR_SHARE * bands.values[-1])
        bands = bands.replace(variances=bands.variances + (_TIP_ERROR * bands.k / tip_k) ** 2)
    lines = _widest_power_laws(bands, end_level)
    for line in lines:
        if line.half < _LARGEST_HALF_WIDTH and line.half < line.hurst < 1 + line.half:
            value = min(line.hurst, 1.0)
            interval = line.hurst - line.half, min(value + line.half, 1.0)
            return Hurst(value=value, interval=interval, span=line.span)
    if not lines:
        end = "tip's limit" if highest == tip_k else "noise floor"
        return Hurst(note="No power law holds over about a decade above the %s." % end)
    line = lines[0]
    if line.half >= _LARGEST_HALF_WIDTH and -line.half < line.hurst < 1 + line.half:
        return Hurst(note="The spectrum scatters too much to show a power law. Measure more lines.")
    note = "Where the spectrum is straight, it goes as k^%.1f. " % (-1 - 2 * line.hurst)
    return Hurst(note=note + "That of a self-affine surface falls with a power between -1 and -3.")
