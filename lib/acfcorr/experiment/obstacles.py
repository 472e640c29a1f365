"""Why two samples cannot be compared in a quantity, and what would make them comparable."""

from __future__ import division, unicode_literals

from collections import namedtuple

import numpy as np

from ..common.units import PIXELS, round_length
from ..measuring.places import real_units
from .plan import STEPS_IN_SHORTEST_WAVE, are_alike
from .scan_values import SHORTEST_RESOLVED

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.band.result import Band
    from ..core.result import Roughness
    from .records import SampleRow

# The `cause` can follow "because", and the `remedy` can follow "To compare them,".
Obstacle = namedtuple("Obstacle", "cause remedy")
# In steps. With a shorter T, the waves that the pixels miss add over 4 % to the sigma of any band.
_SHORTEST_UNALIASED = 1.0
# Detail that is finer than the pixels is spread over all waves, in proportion to the step. Steps
# within this factor spread about as much of it into a band that leaves out their shortest waves.
_NEAR_STEPS = 1.5
_SCAN_ALIKE = "scan both at one size, with the same number of pixels"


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

    def __init__(self, sample, shared_scans):
        # type: (SampleRow, dict[str, tuple[str, str]]) -> None
        self.name, self.channel = sample.name_of_sample, sample.channel
        self.shared_scans = shared_scans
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
    # type: (Traits, str) -> Obstacle | None
    """Return why a sample has no roughness to compare in a quantity, if it has none."""
    if not sample.codes:
        return Obstacle("%s has no result" % sample.name, "mend the errors of its scans")
    if _kind(key) not in sample.codes:
        cause = "the lines of %s cannot hold the band" % sample.name
        return Obstacle(cause, "choose a band that all lines hold, or " + _SCAN_ALIKE)
    if "implausible_scale" in sample.codes[""]:
        cause = "the scale of %s is implausible" % sample.name
        return Obstacle(cause, "correct the unit of its heights or of its step")
    if key.endswith("T") and sample.units[0] == PIXELS:
        return Obstacle("the scans of %s have no lateral scale" % sample.name, "give their step")
    return None


def unlike_signals(first, second):
    # type: (Traits, Traits) -> Obstacle | None
    """Return why the values of two samples are of different kinds, if they are."""
    if first.is_height != second.is_height:
        other = second if first.is_height else first
        cause = "the channel of %s, %s, is not a height" % (other.name, other.channel)
        return Obstacle(cause, "name its height channel, or export that channel too")
    if real_units(first.units) != real_units(second.units):
        bare = min(first, second, key=lambda sample: real_units(sample.units))
        return Obstacle("the files of %s have no units" % bare.name, "give their step and z_unit")
    if first.units != second.units:
        return Obstacle("the two samples have other units", "measure one kind of channel in both")
    return None


def unlike_sizes(first, second, key):
    # type: (Traits, Traits, str) -> Obstacle | None
    """Return why the scans of two samples see different waves in a quantity, if they do."""
    kind, unit = _kind(key), first.units[0]
    if not kind and not are_alike(first.length, second.length):
        lengths = [round_length(n, unit) for n in sorted((first.length, second.length))]
        cause = "the scans have unlike sizes (%s and %s)" % tuple(lengths)
        return Obstacle(cause, "use a band, or " + _SCAN_ALIKE)
    fine, coarse = sorted((first, second), key=lambda sample: sample.step)
    is_limited = kind and (coarse.shortest or 0.0) * 1.001 >= STEPS_IN_SHORTEST_WAVE * coarse.step
    if are_alike(fine.step, coarse.step) or (is_limited and coarse.step <= _NEAR_STEPS * fine.step):
        return None
    steps = round_length(fine.step, unit), round_length(coarse.step, unit)
    cause = "the steps differ (%s and %s), and the longer one does not resolve the surface" % steps
    # Detail that is finer than the pixels looks like noise.
    if "noisy" in coarse.codes[kind] or coarse.pixels[""] < _SHORTEST_UNALIASED:
        return Obstacle(cause, "scan %s with a step of %s" % (coarse.name, steps[0]))
    if "undersampled" in coarse.codes[kind] and not is_limited:
        return Obstacle(cause, "use a band with a short limit, or " + _SCAN_ALIKE)
    return None


def obstacle(first, second, key):
    # type: (Traits, Traits, str) -> Obstacle | None
    """Return why two samples cannot be compared in the quantity `key`, or None if they can."""
    if second.name in first.shared_scans:
        cause = "%s and %s are the same scan" % first.shared_scans[second.name]
        return Obstacle(cause, "leave out the wrong one")
    found = unlike_signals(first, second) if first.codes and second.codes else None
    found = found or own_obstacle(first, key) or own_obstacle(second, key)
    found = found or unlike_sizes(first, second, key)
    # A band's short limit is the same for both, and sets their T more than the pixels do.
    if found or not key.endswith("T") or (_kind(key) and first.shortest):
        return found
    if max(first.pixels[_kind(key)], second.pixels[_kind(key)]) >= SHORTEST_RESOLVED:
        return None
    return Obstacle("the pixels are too large to resolve T in either sample", "use a finer step")
