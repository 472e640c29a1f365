"""Pool the channels of several rows into one further row."""

from __future__ import unicode_literals

from ..core.errors import AcfError
from ..importing.channel import Channel
from .errors import error_row
from .left_out import NO_RESULT, LeftOut, pool_notes
from .measure import parts_of, row_for, scan_of
from .paths import short_names
from .places import uncounted
from .rows import POOLED, Measurement

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.options import Options
    from ..core.scan import Scan
    from .measure import Extras, Parts, Procedure

    # A row, with its channel where that was kept.
    Measured = tuple[Measurement, Channel | None]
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


def pooled_row(members, left_out, procedure):
    # type: (Sequence[Member], Sequence[LeftOut], Procedure) -> Measurement
    """Return the pooled row of some scans, with notes on those that were left out."""
    if not members:
        error = "no scan was measured, so there is none to pool"
        return Measurement(file=POOLED, options=procedure.asked, error=error, pooled=True)
    rows, channels = [member[0] for member in members], [member[1] for member in members]
    direction = procedure.asked.direction

    def compute(_, options, extras):
        # type: (float, Options, Extras) -> Parts
        _refuse_unlike(rows)
        scans, steps = [member[2] for member in members], [c.step(direction) for c in channels]
        return parts_of(scans, steps, options, extras, procedure.gives_advice)

    finest = min(channels, key=lambda channel: channel.step(direction))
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
    titles = ", ".join(sorted({channel.title for channel in channels}))
    row = row_for(POOLED, common, procedure, compute)
    return row.replace(channel=titles, channel_number=None, pooled=True, members=rows)


def _pool(measured, procedure):
    # type: (Sequence[Measured], Procedure) -> Measurement
    options = procedure.asked
    named = list(zip(short_names([row.file for row, _ in measured]), measured))
    sound = [(name, row, channel) for name, (row, channel) in named if row.result and channel]
    others = uncounted([(name, channel) for name, _, channel in sound], options.masking, False)
    members = []
    for index, (name, row, channel) in enumerate(sound):
        if index not in others:
            members.append((row, channel, scan_of(channel, options)))
            members[-1][2].label = name
    failed = [LeftOut(name, NO_RESULT) for name, (row, _) in named if row.result is None]
    return pooled_row(members, failed + [others[i] for i in sorted(others)], procedure)


def pool(measured, procedure, by_channel):
    # type: (Sequence[Measured], Procedure, bool) -> list[Measurement]
    """Return the pooled row of all that was measured, or one for each channel number and title."""

    def key_of(row):
        # type: (Measurement) -> tuple[int | None, str | None]
        return (row.channel_number, row.channel) if by_channel else (None, None)

    keys = sorted({key_of(row) for row, channel in measured if row.result and channel})
    # A file that could not be read has no channel, and is missing from every pool.
    groups = [[item for item in measured if key_of(item[0]) in (k, (None, None))] for k in keys]
    try:
        return [_pool(group, procedure) for group in groups or [[]]]
    except MemoryError as error:
        return [error_row(POOLED, procedure.asked, error).replace(pooled=True)]
