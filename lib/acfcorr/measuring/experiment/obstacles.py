"""Why two samples cannot be compared in a quantity, whatever the choices."""

from __future__ import division, unicode_literals

from ...core.samples.choices import SHORTEST_RESOLVED
from ...report.units import round_length
from ..places import real_units
from ..plausibility import SCALE_CODE
from .choose import STEPS_IN_SHORTEST_WAVE, are_alike

MYPY = False
if MYPY:
    from collections.abc import Callable

    from ...report.measurement import Measurement

# In steps. With a shorter T, the waves that the pixels miss add over 4 % to the sigma of any band.
_SHORTEST_UNALIASED = 1.0


def _mostly(sample, test):
    # type: (Measurement, Callable[[Measurement], bool]) -> bool
    """Return whether at least half of the scans by which a sample is compared pass a test."""
    return 2 * sum(map(test, sample.compared)) >= len(sample.compared)


def _step(sample):
    # type: (Measurement) -> float
    return sample.compared[0].roughness.dx


def _line_length(sample):
    # type: (Measurement) -> float
    return sample.compared[0].roughness.n_samples * _step(sample)


def _has_length_under(sample, steps, key="T"):
    # type: (Measurement, float, str) -> bool
    """Return whether the correlation length of most scans is shorter than so many steps."""

    def is_shorter(row):
        # type: (Measurement) -> bool
        length = row.quantity(key)
        return length is not None and (length.value or 0.0) < steps * row.roughness.dx

    return _mostly(sample, is_shorter)


def own_obstacle(sample, key):
    # type: (Measurement, str) -> str
    """Return why a sample has no roughness to compare in a quantity, or "" if it has."""
    if not sample.compared:
        return "%s has no result" % sample.group
    if not any(row.quantity(key) for row in sample.compared):
        return "the lines of %s cannot hold the band" % sample.group
    if _mostly(sample, lambda row: SCALE_CODE in row.codes()):
        return "the scale of %s is implausible, so a unit is probably wrong" % sample.group
    return ""


def _unlike_signals(first, second):
    # type: (Measurement, Measurement) -> str
    """Return why the values of two samples are of different kinds, or "" if they are not."""
    others = [sample for sample in (first, second) if not sample.compared[0].holds_heights()]
    if len(others) == 1:
        text = "the channel of %s, %s, is not a height"
        return text % (others[0].group, others[0].channel)
    units = [(sample.lateral_unit, sample.height_unit) for sample in (first, second)]
    if real_units(units[0]) != real_units(units[1]):
        bare = first if real_units(units[0]) < real_units(units[1]) else second
        return "the files of %s have no units (step and z_unit give them)" % bare.group
    return "" if units[0] == units[1] else "the two samples have other units"


def unlike_sizes(first, second, key):
    # type: (Measurement, Measurement, str) -> str
    """Return why the scans of two samples see different waves in a quantity, or else ""."""
    fine, coarse = sorted((first, second), key=_step)
    lengths = sorted((_line_length(first), _line_length(second)))
    in_band, unit = key.startswith("band_"), first.lateral_unit
    if not in_band and not are_alike(*lengths):
        text = "the scans have unlike sizes (%s and %s), so only a band can compare them"
        return text % tuple(round_length(length, unit) for length in lengths)
    if are_alike(_step(fine), _step(coarse)):
        return ""
    steps = round_length(_step(fine), unit), round_length(_step(coarse), unit)
    # Detail that is finer than the pixels looks like noise, and is spread over all waves.
    is_aliased = _mostly(
        coarse,
        lambda row: any(
            w.code == "noisy"
            for w in (row.band if in_band and row.band else row.roughness).warnings
        ),
    )
    if is_aliased or _has_length_under(coarse, _SHORTEST_UNALIASED):
        return (
            "the steps differ (%s and %s), and the longer one does not resolve the surface" % steps
        )
    shortest = next(row.band.shortest for row in coarse.compared if row.band) if in_band else None
    if (shortest or 0.0) * 1.001 >= STEPS_IN_SHORTEST_WAVE * _step(coarse):
        return ""
    if _mostly(coarse, lambda row: "undersampled" in row.codes()):
        text = "the steps differ (%s and %s), so only a band with a short limit can compare them"
        return text % steps
    return ""


def obstacle(first, second, key):
    # type: (Measurement, Measurement, str) -> str
    """Return why two samples cannot be compared in the quantity `key`, or "" if they can."""
    if first.compared and second.compared and _unlike_signals(first, second):
        return _unlike_signals(first, second)
    cause = own_obstacle(first, key) or own_obstacle(second, key)
    cause = cause or unlike_sizes(first, second, key)
    if not cause and key.endswith("T"):
        # A band's short limit is the same for both, and keeps its T above the pixels.
        is_smoothed = key == "band_T" and any(r.band and r.band.shortest for r in first.compared)
        unresolved = [_has_length_under(s, SHORTEST_RESOLVED, key) for s in (first, second)]
        if all(unresolved) and not is_smoothed:
            return "the pixels are too large to resolve T in either sample"
    return cause
