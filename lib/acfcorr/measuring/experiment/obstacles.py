"""Why two samples cannot be compared in a quantity, whatever the choices."""

from __future__ import division, unicode_literals

import numpy as np

from ...core.samples.choices import SHORTEST_RESOLVED
from ...report.units import PIXELS, round_length
from ..places import real_units
from ..plausibility import SCALE_CODE
from .choose import STEPS_IN_SHORTEST_WAVE, are_alike

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ...core.band.result import Band
    from ...core.result import Roughness
    from ...report.measurement import Measurement

# In steps. With a shorter T, the waves that the pixels miss add over 4 % to the sigma of any band.
_SHORTEST_UNALIASED = 1.0


def _common_codes(results):
    # type: (Sequence[Roughness | Band]) -> set[str]
    """Return the codes of the warnings that at least half of some results have."""
    codes = [code for result in results for code in {w.code for w in result.warnings}]
    return {code for code in codes if 2 * codes.count(code) >= len(results)}


class Traits(object):
    """What decides whether a sample can be compared. It is read from the sample's compared scans.

    step, length  Those of its lines.
    shortest      The short limit of its band, or None.
    codes         The codes of the warnings that most of its scans have.
    pixels        Its median T in steps.

    The last two are by kind of value: "" for the whole, and "band_" if the sample has a band.
    """

    def __init__(self, sample):
        # type: (Measurement) -> None
        self.name, self.channel = sample.name_of_sample, sample.channel
        self.shared_scans = sample.shared_scans
        self.codes, self.pixels = {}, {}  # type: dict[str, set[str]], dict[str, float]
        if not sample.compared:
            return
        first, bands = sample.compared[0], [row.band for row in sample.compared if row.band]
        self.is_height, self.units = first.holds_heights(), (first.lateral_unit, first.height_unit)
        self.step = first.roughness.dx
        self.length = first.roughness.n_samples * self.step
        self.shortest = bands[0].shortest if bands else None
        self._add("", [row.roughness for row in sample.compared])
        if bands:
            self._add("band_", bands)

    def _add(self, kind, results):
        # type: (str, Sequence[Roughness | Band]) -> None
        self.codes[kind] = _common_codes(results)
        self.pixels[kind] = float(np.median([result.T for result in results])) / self.step


def _kind(key):
    # type: (str) -> str
    return "band_" if key.startswith("band_") else ""


def own_obstacle(sample, key):
    # type: (Traits, str) -> str
    """Return why a sample has no roughness to compare in a quantity, or "" if it has."""
    if not sample.codes:
        return "%s has no result" % sample.name
    if _kind(key) not in sample.codes:
        return "the lines of %s cannot hold the band" % sample.name
    if SCALE_CODE in sample.codes[""]:
        return "the scale of %s is implausible, so a unit is probably wrong" % sample.name
    if key.endswith("T") and sample.units[0] == PIXELS:
        return "the scans of %s have no lateral scale (give their step)" % sample.name
    return ""


def unlike_signals(first, second):
    # type: (Traits, Traits) -> str
    """Return why the values of two samples are of different kinds, or "" if they are not."""
    if first.is_height != second.is_height:
        other = second if first.is_height else first
        return "the channel of %s, %s, is not a height" % (other.name, other.channel)
    if real_units(first.units) != real_units(second.units):
        bare = min(first, second, key=lambda sample: real_units(sample.units))
        return "the files of %s have no units (step and z_unit give them)" % bare.name
    return "" if first.units == second.units else "the two samples have other units"


def unlike_sizes(first, second, key):
    # type: (Traits, Traits, str) -> str
    """Return why the scans of two samples see different waves in a quantity, or else ""."""
    kind, unit = _kind(key), first.units[0]
    if not kind and not are_alike(first.length, second.length):
        text = "the scans have unlike sizes (%s and %s), so only a band can compare them"
        return text % tuple(round_length(n, unit) for n in sorted((first.length, second.length)))
    if are_alike(first.step, second.step):
        return ""
    fine, coarse = sorted((first, second), key=lambda sample: sample.step)
    start = "the steps differ (%s and %s), " % tuple(
        round_length(s.step, unit) for s in (fine, coarse)
    )
    # Detail that is finer than the pixels looks like noise, and is spread over all waves.
    if "noisy" in coarse.codes[kind] or coarse.pixels[""] < _SHORTEST_UNALIASED:
        return start + "and the longer one does not resolve the surface"
    is_limited = kind and (coarse.shortest or 0.0) * 1.001 >= STEPS_IN_SHORTEST_WAVE * coarse.step
    if "undersampled" in coarse.codes[kind] and not is_limited:
        return start + "so only a band with a short limit can compare them"
    return ""


def obstacle(first, second, key):
    # type: (Traits, Traits, str) -> str
    """Return why two samples cannot be compared in the quantity `key`, or "" if they can."""
    if second.name in first.shared_scans:
        return "%s and %s are the same scan" % first.shared_scans[second.name]
    cause = unlike_signals(first, second) if first.codes and second.codes else ""
    cause = cause or own_obstacle(first, key) or own_obstacle(second, key)
    cause = cause or unlike_sizes(first, second, key)
    # A band's short limit is the same for both, and sets their T more than the pixels do.
    if cause or not key.endswith("T") or (_kind(key) and first.shortest):
        return cause
    is_resolved = max(first.pixels[_kind(key)], second.pixels[_kind(key)]) >= SHORTEST_RESOLVED
    return "" if is_resolved else "the pixels are too large to resolve T in either sample"
