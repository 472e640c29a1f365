"""The second step: choose once how all scans are measured, so that the samples can be compared."""

from __future__ import division, unicode_literals

import math

import numpy as np

from ..core.band.limits import automatic_band, holds
from ..core.numerics.record import REQUIRED, Frozen
from ..core.prepare.needs import common_degree
from ..measuring.paths import short_names
from ..measuring.places import main_heights, same_scans
from ..measuring.survey import common_lengths

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.band.limits import Line
    from ..core.options import Options
    from ..measuring.measure import Procedure
    from ..measuring.survey import ChannelFacts, Source, Survey
    from .design import Design

# Who has made a choice.
USER, SETTINGS, ACFCORR = "user", "settings", "acfcorr"
# Why acfcorr has chosen a degree.
NO_BACKGROUND, BACKGROUND, EARLIER_LEVELLING = "no_background", "background", "earlier_levelling"
# Lines whose lengths or steps differ by less than this factor lose about the same waves.
_ALIKE = 1.25
# Pixels sample a wave well enough for a band if it spans this many steps.
STEPS_IN_SHORTEST_WAVE = 2.5


class PlannedSample(Frozen):
    """A sample's `name`, and its files.

    scans         The files to measure.
    specimens     The name of the piece that each of them shows, or "".
    excluded      Its files that the sheet sets to "no" with a note. They may be copies.
    size          The length and the step of the lines by which it is compared, or None.
    shared_scans  For each sample that holds one of its scans too, the names of the two files.
    """

    name = REQUIRED  # type: str
    scans = REQUIRED  # type: Sequence[Source]
    specimens = REQUIRED  # type: Sequence[str]
    excluded = ()  # type: Sequence[Source]
    size = None  # type: Line | None
    shared_scans = {}  # type: dict[str, tuple[str, str]]


class Plan(Frozen):
    """All that is decided before the first scan is measured.

    design         The samples with their numbers and their series, and the reference.
    samples        A PlannedSample for each, in order.
    others         The files that are measured, but belong to no sample.
    procedure      How each scan is measured: the degree, the band, the outliers and all else.
    made_by        USER or SETTINGS for each choice that those have made, by its setting's name.
    degree_reason  Why acfcorr has chosen the degree, or "" if it has not.
    with_features  The samples in which common particles or pores make most of some scan's variance.
    """

    design = REQUIRED  # type: Design
    samples = REQUIRED  # type: Sequence[PlannedSample]
    others = ()  # type: Sequence[Source]
    procedure = REQUIRED  # type: Procedure
    made_by = {}  # type: dict[str, str]
    degree_reason = ""
    with_features = ()  # type: Sequence[str]

    def who_chose(self, name):
        # type: (str) -> str
        """Return who has made a choice, such as "degree": USER, SETTINGS or ACFCORR."""
        return self.made_by.get(name, ACFCORR)


def are_alike(first, second):
    # type: (float, float) -> bool
    """Return whether two lengths, or two steps, count as one size."""
    return max(first, second) <= _ALIKE * min(first, second)


def is_same_size(first, second):
    # type: (Line, Line) -> bool
    """Return whether two lines have about the same length and step."""
    return are_alike(first[0], second[0]) and are_alike(first[1], second[1])


def _countable(channels):
    # type: (Sequence[ChannelFacts]) -> list[ChannelFacts]
    """Return those of some channels that can be measured, and are heights in the main units."""
    return main_heights([(each, each.is_height, each.units) for each in channels if each.line])


def _compared_sizes(samples):
    # type: (dict[str, list[ChannelFacts]]) -> dict[str, Line]
    """Return the size of the scans by which each sample is compared.

    Of a sample's own sizes, that is the one which most samples have. A tie goes to the size with
    more scans, and then to the longer lines.
    """
    lines = {name: [f.line for f in _countable(own) if f.line] for name, own in samples.items()}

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


def _degree(channels):
    # type: (Sequence[ChannelFacts]) -> tuple[int, str]
    """Return the one degree for some scans, and the reason for it.

    Lines that were levelled before allow no lower degree, so all others get theirs too.
    """
    needs = [facts.needs for facts in channels]
    degree = common_degree([each.settled for each in needs if each.settled is not None])
    earlier = max([each.earlier for each in needs] + [0])
    if earlier > degree:
        return earlier, EARLIER_LEVELLING
    return degree, BACKGROUND if degree > 1 else NO_BACKGROUND


def _common_options(samples, sizes, asked, degree):
    # type: (dict[str, list[ChannelFacts]], dict[str, Line], Options, int | None) -> dict[str, Options]
    """For each lateral unit, return the options with what replaces "auto" and pixels.

    The method rests on no model unless the user asks for one, because a model that suits one sample
    better than another would make a difference between them.
    """
    found, everyone = {}, [facts for own in samples.values() for facts in own]
    for unit, options in common_lengths(everyone, asked, True).items():
        lines = [sizes[name] for name in sizes if _countable(samples[name])[0].units[0] == unit]
        if asked.band == "auto" and lines:
            options = options.replace(band=shared_band(lines))
        if degree is not None:
            options = options.replace(degree=degree)
        if asked.method == "auto":
            options = options.replace(choice="inversion")
        elif asked.method != "inversion" and asked.model == "auto":
            options = options.replace(model="power")
        found[unit] = options
    return found


def _shared_scans(surveys, design):
    # type: (Sequence[Survey], Design) -> dict[str, dict[str, tuple[str, str]]]
    """For each sample, return those that hold one of its scans too, with the two files."""
    files = short_names([survey.source.file for survey in surveys])
    scans = [
        (name, file, facts.fingerprint)
        for name, file, survey in zip(design.of_files, files, surveys)
        for facts in survey.channels
        if name and facts.fingerprint
    ]
    found = {}  # type: dict[str, dict[str, tuple[str, str]]]
    for first, second in same_scans([fingerprint for _, _, fingerprint in scans]):
        for own, other in (scans[first], scans[second]), (scans[second], scans[first]):
            if own[0] != other[0]:
                found.setdefault(own[0], {}).setdefault(other[0], (own[1], other[1]))
    return found


def plan(surveys, design, asked, made_by=None, excluded=None):
    # type: (Sequence[Survey], Design, Procedure, dict[str, str] | None, dict[str, list[Source]] | None) -> Plan
    """Return the Plan for some files, which are those of the `design`, and for what was `asked`.

    `excluded` holds, by sample, what is to be the field of that name in its PlannedSample.
    """
    files = {name: [] for name in list(design.names) + [""]}  # type: dict[str, list[Survey]]
    specimens = {name: [] for name in files}  # type: dict[str, list[str]]
    for survey, name, specimen in zip(surveys, design.of_files, design.specimens):
        if name is not None:
            files[name].append(survey)
            specimens[name].append(specimen)
    channels = {name: [f for s in files[name] for f in s.channels] for name in design.names}
    sizes, shared = _compared_sizes(channels), _shared_scans(surveys, design)
    degree, reason = None, ""  # type: int | None, str
    if asked.asked.degree == "auto":
        counted = [facts for name in sizes for facts in _countable(channels[name])]
        degree, reason = _degree(_countable(counted))
    samples = [
        PlannedSample(
            name=name,
            scans=[survey.source for survey in files[name]],
            specimens=specimens[name],
            excluded=(excluded or {}).get(name, ()),
            size=sizes.get(name),
            shared_scans=shared.get(name, {}),
        )
        for name in design.names
    ]
    with_features = [
        name
        for name in design.names
        if any(facts.needs.has_features for facts in _countable(channels[name]))
    ]
    if with_features and "outliers" not in (made_by or {}) and design.has_sheet:
        # Common particles always count. Leaving out the rarer ones would treat the scans unlike.
        asked = asked.replace(asked=asked.asked.replace(outliers="keep"))
    procedure = asked.replace(
        common=_common_options(channels, sizes, asked.asked, degree),
        degree_note="chosen once for all samples" if reason else "",
    )
    return Plan(
        design=design,
        samples=samples,
        others=[survey.source for survey in files[""]],
        procedure=procedure,
        made_by=made_by or {},
        degree_reason=reason,
        with_features=with_features,
    )
