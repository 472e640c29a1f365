"""Pool the channels of several rows into one further row."""

from __future__ import unicode_literals

from ..core.errors import AcfError
from ..report.left_out import NO_RESULT, LeftOut, pool_notes
from ..report.measurement import POOLED, Measurement
from .channel import Channel
from .measure import measurement, scan_of
from .paths import short_names
from .places import uncounted
from .quantities import fill_row

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.options import Options
    from ..core.scan import Scan
    from .measure import Chosen, Measured

    # A row with a result, with its channel and with a Scan that is labelled with its name.
    Member = tuple[Measurement, Channel, Scan]


def _refuse_unlike(rows):
    # type: (Sequence[Measurement]) -> None
    def units(row):
        # type: (Measurement) -> str
        names = row.file, row.lateral_unit or "no unit", row.height_unit or "no unit"
        return "%s has lengths in %s and heights in %s" % names

    first = rows[0]
    for other in rows[1:]:
        if (other.lateral_unit, other.height_unit) != (first.lateral_unit, first.height_unit):
            raise AcfError(
                "cannot pool scans whose units differ: %s, but %s" % (units(first), units(other))
            )


def pooled_row(members, left_out, options, chosen):
    # type: (Sequence[Member], Sequence[LeftOut], Options, dict[str, Chosen]) -> Measurement
    """Return the pooled row of some scans, with notes on those that were left out.

    `chosen` holds the options that the batch has chosen, for each lateral unit.
    """
    if not members:
        row = Measurement(POOLED, options, error="no scan was measured, so there is none to pool")
        row.pooled = True
        return row
    rows, channels = [member[0] for member in members], [member[1] for member in members]

    def compute(row, _, resolved):
        # type: (Measurement, float, Options) -> None
        _refuse_unlike(rows)
        steps = [channel.step(options.direction) for channel in channels]
        fill_row(row, [member[2] for member in members], steps, resolved)

    finest = min(channels, key=lambda channel: channel.step(options.direction))
    # The titles of all scans, once joined, may no longer tell what the signal is.
    common = Channel(
        finest.z, finest.dx, finest.dy, finest.lateral_unit, finest.height_unit, finest.title
    )
    common.warnings = list({w.code: w for channel in channels for w in channel.warnings}.values())
    common.separate_lines = all(channel.separate_lines for channel in channels)
    common.notes = pool_notes(left_out)
    paired = sum(bool(channel.retrace) for channel in channels)
    if 0 < paired < len(channels):
        common.notes.append("Only %d of the %d scans have a retrace." % (paired, len(channels)))
    row = measurement(POOLED, common, options, compute, chosen.get(finest.lateral_unit))
    row.channel = ", ".join(sorted({channel.title for channel in channels}))
    row.pooled, row.channel_number, row.members = True, None, rows
    return row


def _pool(measured, options, chosen):
    # type: (Sequence[Measured], Options, dict[str, Chosen]) -> Measurement
    named = list(zip(short_names([row.file for row, _ in measured]), measured))
    sound = [(name, row, channel) for name, (row, channel) in named if row.result and channel]
    others = uncounted([(name, channel) for name, _, channel in sound], options.masking, False)
    members = []
    for index, (name, row, channel) in enumerate(sound):
        if index not in others:
            members.append((row, channel, scan_of(channel, options)))
            members[-1][2].label = name
    failed = [LeftOut(name, NO_RESULT) for name, (row, _) in named if row.result is None]
    return pooled_row(members, failed + [others[i] for i in sorted(others)], options, chosen)


def pool(measured, options, by_channel, chosen=None):
    # type: (Sequence[Measured], Options, bool, dict[str, Chosen] | None) -> list[Measurement]
    """Return the pooled row of all that was measured, or one for each channel number and title.

    `chosen` holds the options that the batch has chosen, for each lateral unit.
    """

    def key_of(row):
        # type: (Measurement) -> tuple[int | None, str | None]
        return (row.channel_number, row.channel) if by_channel else (None, None)

    keys = sorted({key_of(row) for row, channel in measured if row.result and channel})
    # A file that could not be read has no channel, and is missing from every pool.
    groups = [[item for item in measured if key_of(item[0]) in (k, (None, None))] for k in keys]
    return [_pool(group, options, chosen or {}) for group in groups or [[]]]
