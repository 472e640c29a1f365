"""Profiles as channels: their even step, and which of them are lines of one measurement."""

from __future__ import division, unicode_literals

import copy
import re

import numpy as np

from ..common.text import Note
from ..common.units import PIXELS, square_root
from ..core.errors import AcfError
from .channel import Channel
from .missing import mark_missing
from .titles import names_other_signal

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Array

# The allowed error of a position, as a fraction of the step. So little does not change the ACF.
_JITTER = 0.05

# Gwyddion fits a whole number of steps into each profile that it extracts, so the steps of
# profiles of 50 points differ by this much. T is then off by half of it at most.
_STEP_TOLERANCE = 0.02
# Instruments also export the parts of one profile, such as waviness and roughness, side by side.
# Such parts are recognised by their names, or else by their mean slopes: the slope of the waviness
# is a small fraction of the slope of the roughness.
_NAME_OF_PART = re.compile(
    r"wav|wellig|rough|rauh|textur|\braw|primary|total|form\b|filter|smooth|level|fit|mean|average|"
    r"resid|baseline|backgr|std|deviation|slope",
    re.I,
)
_LARGEST_SLOPE_RATIO = 3.0
# More profiles than this, all with the same title, are not the parts of one profile.
_MOST_PARTS = 4


def _is_rounded(x, quantum):
    # type: (Array, Array | float) -> bool
    """Whether all values are whole multiples of `quantum`."""
    return bool(np.abs(x / quantum - np.rint(x / quantum)).max() < 1e-5)


def _printed_quantum(x):
    # type: (Array) -> Array
    """The place value of the last printed digit of each value, such as 0.01 for 1.25.

    The values may have been printed with a fixed number of decimals, or of significant digits.
    """
    leading = 10.0 ** np.floor(np.log10(np.maximum(np.abs(x), 1e-30)))
    quantum = np.zeros(len(x))
    for unit in (np.full(len(x), leading.max()), leading):
        for digits in range(9):
            if _is_rounded(x, unit * 10.0**-digits):
                quantum = np.maximum(quantum, unit * 10.0**-digits)
                break
    return quantum


def even_step(x):
    # type: (Array) -> float
    """The step of evenly rising or falling values, of which some may be NaN.

    The step is always positive. Raise an AcfError if the values are not evenly spaced.
    """
    index = np.flatnonzero(~np.isnan(x))
    x = x[index]
    if len(x) < 2 or not np.abs(x).max() < 1e100:
        raise AcfError("the x values are too few, or infinite")
    centred = index - index.mean()
    step = centred.dot(x - x.mean()) / centred.dot(centred)
    deviation = np.abs(x - x.mean() - step * centred) - 0.6 * _printed_quantum(x)
    gaps = np.diff(x) / np.diff(index) * np.sign(step)
    if step == 0 or deviation.max() > _JITTER * abs(step) or gaps.min() < 0:
        usual = np.median(gaps)
        worst = int(np.argmax(np.abs(gaps - usual)))
        raise AcfError(
            "x is not evenly spaced: it goes from %g to %g at point %d, but the usual step is %g. "
            "Resample the data evenly, or keep missing points as empty cells"
            % (x[worst], x[worst + 1], index[worst + 1] + 1, usual)
        )
    return float(abs(step))


def lag_step(lags):
    # type: (Array) -> float
    """The step of an ACF's abscissa, which must start at 0."""
    step = even_step(lags)
    if not abs(lags[0]) <= _JITTER * step or lags[-1] < 0:
        raise AcfError("an ACF must start at lag 0, but this curve starts at %g" % lags[0])
    return step


def name_without_numbering(name):
    # type: (str) -> str
    """The letters of a name in lower case, without the number or the letter that numbers it.

    The result is the same for "Profile 1" and "Profile 12", or for "A" and "B".
    """
    return re.sub(r"(?u)[\W\d_]+", "", re.sub(r"(^|[\s_-])[A-W]$", "", name.strip())).lower()


def _is_same_quantity(first, other):
    # type: (Channel, Channel) -> bool
    """Whether two profiles are the same quantity, judged by their names and their mean slopes."""
    if name_without_numbering(first.title) != name_without_numbering(other.title) and any(
        _NAME_OF_PART.search(title) or names_other_signal(title)
        for title in (first.title, other.title)
    ):
        return False
    slopes = [np.abs(np.diff(p.z[np.isfinite(p.z)])).sum() / len(p.z) for p in (first, other)]
    return bool(max(slopes) <= _LARGEST_SLOPE_RATIO * min(slopes))


def alike_profiles(profiles):
    # type: (Sequence[Channel]) -> list[list[Channel]]
    """The profiles in groups, each of one quantity with the same units and step."""
    groups = []  # type: list[list[Channel]]

    def belongs(first, other):
        # type: (Channel, Channel) -> bool
        numbered = name_without_numbering(first.title) == name_without_numbering(other.title) and (
            first.title != other.title or len(profiles) > _MOST_PARTS
        )
        return (
            (first.lateral_unit, first.height_unit) == (other.lateral_unit, other.height_unit)
            and abs(other.dx / first.dx - 1) <= _STEP_TOLERANCE
            and (numbered or _is_same_quantity(first, other))
        )

    for profile in profiles:
        group = next((group for group in groups if belongs(group[0], profile)), None)
        if group is None:
            groups.append([profile])
        else:
            group.append(profile)
    return groups


def _as_lines(profiles):
    # type: (Sequence[Channel]) -> Channel
    """One channel whose rows are the profiles, padded with NaN. A single profile is just copied."""
    joined = copy.copy(profiles[0])
    if len(profiles) == 1:
        return joined
    lengths = [len(profile.z) for profile in profiles]
    if max(lengths) * len(lengths) > 100 * sum(lengths):
        raise AcfError("the profiles differ too much in length to be lines of one measurement")
    joined.z = np.full((len(profiles), max(lengths)), np.nan)
    joined.separate_lines = True
    for line, profile in zip(joined.z, profiles):
        line[: len(profile.z)] = profile.z
    steps = np.array([profile.dx for profile in profiles])
    joined.dx = joined.dy = float(steps[0] + np.average(steps - steps[0], weights=lengths))
    if len({profile.title for profile in profiles}) > 1:
        joined.title = "%s to %s" % (profiles[0].title, profiles[-1].title)
    joined.notes = [
        Note.of("The %d profiles were taken as lines of one measurement.", len(profiles))
    ]
    if np.ptp(steps) > 1e-3 * joined.dx:
        spread = 100 * np.ptp(steps) / joined.dx
        joined.notes.append(Note.of("Their steps differ by %.2g %%; the mean was used.", spread))
    lines_with_notes = [(number, p.notes) for number, p in enumerate(profiles, 1) if p.notes]
    for number, notes in lines_with_notes[:1]:
        more = (
            " Likewise in %d more lines." % (len(lines_with_notes) - 1)
            if len(lines_with_notes) > 1
            else ""
        )
        joined.notes.append("Line %d: %s%s" % (number, " ".join(notes), more))
    return joined


def join_profiles(profiles):
    # type: (Sequence[Channel]) -> list[Channel]
    """A channel for each group of `alike_profiles`."""
    channels = [_as_lines(group) for group in alike_profiles(profiles)]
    for number, channel in enumerate(channels):
        channel.number = number
        if len(channels) > 1:
            channel.notes = channel.notes + [
                "The file's profiles differ in kind, unit or step, so they make %d channels."
                % len(channels)
            ]
    return channels


def graph_profiles(curves):
    # type: (Sequence[tuple[str, Array, Array, str, str]]) -> list[Channel]
    """The profiles among Gwyddion's curves, each given as (title, x, y, x unit, y unit).

    Spectra, force curves and correlation functions are recognised by their units, and left out.
    """
    profiles, problems = [], []
    for title, x, y, lateral, height in curves:
        if lateral not in ("m", "", PIXELS) or height not in ("m", "") or len(x) != len(y):
            continue
        try:
            step = even_step(x)
        except AcfError as error:
            problems.append(error)
            continue
        profiles.append(Channel(y, step, step, lateral, height, title))
        mark_missing(profiles[-1])
    if problems and not profiles:
        raise problems[0]
    channels = join_profiles(profiles)
    for channel in channels if problems else []:
        channel.notes.append("Curves with uneven x were left out: %d." % len(problems))
    return channels


def graph_acf(curves, wanted=None):
    # type: (Sequence[tuple[str, Array, Array, str, str]], Sequence[int | str] | None) -> Channel
    """The first ACF among Gwyddion's curves, which are given as to `graph_profiles`.

    An ACF is recognised by its unit, which is a square, and by its fall from a positive value at
    lag 0. `wanted` may hold the title of another, or its number among the ACFs, from 1.
    """
    acfs = [
        (title, x, y, lateral, square_root(unit)[1])
        for title, x, y, lateral, unit in curves
        if lateral in ("m", "", PIXELS) and (not unit or square_root(unit)[1])
        if len(x) == len(y) > 1 and x[0] == 0 and y[0] > max(y[1], 0)
    ]
    if not acfs:
        raise AcfError("the file has no graph of an ACF. To measure its image, use 'measure'")
    names = ["%d (%s)" % (number, acf[0].split(":")[0]) for number, acf in enumerate(acfs, 1)]
    asked = ",".join("%s" % item for item in wanted or [1])
    found = [n for n, acf in enumerate(acfs) if asked in ("%d" % (n + 1), acf[0].split(":")[0])]
    if not found:
        raise AcfError("the file has no ACF '%s', only %s" % (asked, ", ".join(names)))
    _, x, y, lateral, height = acfs[found[0]]
    step = lag_step(x)
    curve = Channel(y, step, step, lateral, height, "ACF")
    if len(acfs) > 1:
        curve.notes.append(
            "The file holds the ACFs %s. Number %d was used (--columns N)."
            % (", ".join(names), found[0] + 1)
        )
    return curve
