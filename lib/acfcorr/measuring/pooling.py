"""Pool the channels of several rows into one further row."""

from __future__ import unicode_literals

from collections import OrderedDict

from ..core.errors import AcfError
from ..report.measurement import POOLED, Measurement
from .channel import Channel
from .directions import is_other_direction
from .measure import measurement, scans_and_steps
from .paths import short_names
from .quantities import fill_row

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.options import Options
    from .measure import Chosen, Measured


def _refuse_unlike(members):
    # type: (Sequence[tuple[Measurement, Channel]]) -> None
    def units(row):
        # type: (Measurement) -> str
        names = row.file, row.lateral_unit or "no unit", row.height_unit or "no unit"
        return "%s has lengths in %s and heights in %s" % names

    first = members[0][0]
    for other, _ in members[1:]:
        if (other.lateral_unit, other.height_unit) != (first.lateral_unit, first.height_unit):
            raise AcfError(
                "cannot pool scans whose units differ: %s, but %s" % (units(first), units(other))
            )


def _left_out(measured, members):
    # type: (Sequence[Measured], Sequence[Measurement]) -> list[str]
    """A note for each reason why some rows are not among the `members`, with their names."""
    names = OrderedDict()  # type: dict[str, list[str]]
    has_heights = any(member.holds_heights() for member in members)
    for (row, _), name in zip(measured, short_names([row.file for row, _ in measured])):
        if row.result is None:
            names.setdefault("for want of a result", []).append(name)
        elif has_heights and not row.holds_heights():
            names.setdefault("as they are not heights", []).append(name)
        elif row not in members:
            names.setdefault("as a copy or the other direction is no new place", []).append(name)
    return ["Not counted, %s: %s." % (cause, ", ".join(some)) for cause, some in names.items()]


def _pool(measured, options, chosen, lengths):
    # type: (Sequence[Measured], Options, Chosen, dict[str, Chosen]) -> Measurement
    members = distinct(measured)
    rows, channels = [row for row, _ in members], [channel for _, channel in members]

    def compute(row, _, resolved):
        # type: (Measurement, float, Options) -> None
        _refuse_unlike(members)
        scans, steps = scans_and_steps(channels, options)
        for scan, label in zip(scans, short_names([member.file for member in rows])):
            scan.label = label
        fill_row(row, scans, steps, resolved)

    finest = min(channels, key=lambda channel: channel.step(options.direction))
    # The titles of all scans, once joined, may no longer tell what the signal is.
    common = Channel(
        finest.z, finest.dx, finest.dy, finest.lateral_unit, finest.height_unit, finest.title
    )
    common.warnings = list({w.code: w for channel in channels for w in channel.warnings}.values())
    common.separate_lines = all(channel.separate_lines for channel in channels)
    common.notes = _left_out(measured, rows)
    paired = sum(bool(channel.retrace) for channel in channels)
    if 0 < paired < len(channels):
        common.notes.append("Only %d of the %d scans have a retrace." % (paired, len(channels)))
    chosen = dict(lengths.get(finest.lateral_unit, {}), **chosen)
    row = measurement(POOLED, common, options, compute, chosen)
    row.channel = ", ".join(sorted({channel.title for channel in channels}))
    row.pooled, row.channel_number, row.members = True, None, rows
    return row


def distinct(measured):
    # type: (Sequence[Measured]) -> list[tuple[Measurement, Channel]]
    """The rows that a pool counts: those with a result, and only heights if there are any.

    A copy of a scan, or its other direction, is no further place on the sample, but would narrow
    the intervals.
    """
    sound = [(row, channel) for row, channel in measured if row.result and channel]
    found = OrderedDict()  # type: dict[object, tuple[Measurement, Channel]]
    for row, channel in [item for item in sound if item[0].holds_heights()] or sound:
        others = [(other.file, heights) for other, heights in found.values()]
        if not any(is_other_direction((row.file, channel), other) for other in others):
            values = channel.z.shape, row.roughness.raw_sigma, row.roughness.raw_T
            found.setdefault(values, (row, channel))
    return list(found.values())


def pool(measured, options, by_channel, chosen=None, lengths=None):
    # type: (Sequence[Measured], Options, bool, Chosen | None, dict[str, Chosen] | None) -> list[Measurement]
    """The pooled row of all that was measured, or one for each channel number and title.

    `chosen` holds the options that a series has chosen, and `lengths` the band and the cut-off
    that the batch has chosen for each lateral unit.
    """

    def key_of(row):
        # type: (Measurement) -> tuple[int | None, str | None]
        return (row.channel_number, row.channel) if by_channel else (None, None)

    keys = sorted({key_of(row) for row, channel in measured if row.result and channel})
    if not keys:
        row = Measurement(POOLED, options, error="no scan was measured, so there is none to pool")
        row.pooled = True
        return [row]
    # A file that could not be read has no channel, and is missing from every pool.
    groups = [[item for item in measured if key_of(item[0]) in (k, (None, None))] for k in keys]
    return [_pool(group, options, chosen or {}, lengths or {}) for group in groups]
