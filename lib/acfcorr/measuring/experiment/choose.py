"""Choose the options once for a whole batch, so that its rows can be compared."""

from __future__ import division, unicode_literals

import math

import numpy as np

from ...core.analysis import holds_cutoff
from ...core.band.limits import automatic_band, holds
from ...core.samples.degree import common_degree
from ...report.units import PIXELS
from ..places import main_heights

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ...core.band.limits import Line
    from ...core.options import Options
    from ..measure import Chosen
    from .survey import Glance

# Lines whose lengths or steps differ by less than this factor lose about the same waves.
_ALIKE = 1.25
# Pixels sample a wave well enough for a band if it spans this many steps.
STEPS_IN_SHORTEST_WAVE = 2.5


def are_alike(first, second):
    # type: (float, float) -> bool
    """Return whether two lengths, or two steps, count as one size."""
    return max(first, second) <= _ALIKE * min(first, second)


def is_same_size(first, second):
    # type: (Line, Line) -> bool
    """Return whether two lines have about the same length and step."""
    return are_alike(first[0], second[0]) and are_alike(first[1], second[1])


def _countable(glances):
    # type: (Sequence[Glance]) -> list[Glance]
    """Return those of some channels that can be measured, and are heights in the main units."""
    return main_heights([(g, g.is_height, g.units) for g in glances if g.line])


def _as_length(pixels, lines, fits):
    # type: (Any, Sequence[Line], Callable[[Line, float], bool]) -> Any
    """Convert pixels to lengths, by the step with which most lines fit them, or else the finest."""
    longest = float(np.max(pixels))
    steps = sorted({step for _, step in lines})
    best = max(steps, key=lambda step: sum(fits(line, longest * step) for line in lines))
    return np.multiply(pixels, best).tolist()


def common_lengths(glances, options, compared):
    # type: (Sequence[Glance], Options, bool) -> dict[str, Chosen]
    """For each lateral unit, return the options that make the band and the cut-off one length.

    An automatic band is always shared. Pixels become one length where the rows are `compared`.
    """
    found = {}  # type: dict[str, Chosen]
    for unit in {glance.units[0] for glance in glances if glance.line}:
        lines = [glance.line for glance in glances if glance.line and glance.units[0] == unit]
        chosen = found[unit] = {}
        if options.band == "auto":
            chosen.update(band=automatic_band(lines), band_unit=None)
        elif compared and options.band and options.band_unit == PIXELS:
            chosen.update(band=_as_length(options.band, lines, holds), band_unit=None)
        if compared and options.cutoff and options.cutoff_unit == PIXELS:
            chosen.update(cutoff=_as_length(options.cutoff, lines, holds_cutoff), cutoff_unit=None)
    return found


def compared_sizes(samples):
    # type: (dict[str, list[Glance]]) -> dict[str, Line]
    """Return the size of the scans by which each sample is compared.

    Of a sample's own sizes, that is the one which most samples have. A tie goes to the size with
    more scans, and then to the longer lines.
    """
    lines = {name: [g.line for g in _countable(own) if g.line] for name, own in samples.items()}

    def support(size):
        # type: (Line) -> tuple[int, int, float]
        counts = [sum(is_same_size(line, size) for line in own) for own in lines.values()]
        return int(np.count_nonzero(counts)), sum(counts), size[0]

    supports = {size: support(size) for size in {line for own in lines.values() for line in own}}
    return {name: max(own, key=supports.__getitem__) for name, own in lines.items() if own}


def shared_band(lines):
    # type: (Sequence[Line]) -> float | tuple[float, float]
    """Return the automatic band for some sizes of scans.

    If their steps differ, it also leaves out the short waves that only the finer scans can see.
    """
    longest = automatic_band(lines)
    steps = [step for length, step in lines if holds((length, step), longest)]
    if not steps or are_alike(min(steps), max(steps)):
        return longest
    shortest = STEPS_IN_SHORTEST_WAVE * max(steps)
    last_digit = 10 ** math.floor(math.log10(shortest))
    rounded = float("%.1g" % (math.ceil(shortest / last_digit - 1e-6) * last_digit))
    return rounded, longest


def choose_for_samples(samples, sizes, options):
    # type: (dict[str, list[Glance]], dict[str, Line], Options) -> dict[str, Chosen]
    """For each lateral unit, return what replaces "auto" and pixels in the options of all samples.

    `sizes` are the `compared_sizes`. The method rests on no model unless the user asks for one,
    because a model that suits one sample better than another would make a difference between them.
    """
    glances = [glance for own in samples.values() for glance in own]
    found = common_lengths(glances, options, True)
    counted = {name: _countable(samples[name]) for name in sizes}
    votes = [glance.degree for glance in _countable([g for own in counted.values() for g in own])]
    for unit, chosen in found.items():
        lines = [sizes[name] for name in sizes if counted[name][0].units[0] == unit]
        if options.band == "auto" and lines:
            chosen.update(band=shared_band(lines))
        if options.degree == "auto":
            chosen.update(degree=common_degree([vote for vote in votes if vote is not None]))
        if options.method == "auto":
            chosen.update(choice="inversion")
        elif options.method != "inversion" and options.model == "auto":
            chosen.update(model="power")
    return found
