"""One measurement from the channels of several."""

from __future__ import unicode_literals

from collections import OrderedDict

from ..core.errors import AcfError
from ..core.sizes.analysis import analyse_sizes
from ..report.measurement import POOLED, Measurement
from .channel import Channel
from .directions import is_other_direction
from .measure import add_band_and_advice, measurement, scans_and_steps
from .paths import short_names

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


def _pool(measured, options, chosen):
    # type: (Sequence[Measured], Options, Chosen | None) -> Measurement
    members = distinct(measured)
    channels = [channel for _, channel in members]

    def compute(row, _, resolved):
        # type: (Measurement, float, Options) -> None
        _refuse_unlike(members)
        scans, steps = scans_and_steps(channels, options)
        for scan, label in zip(scans, short_names([member.file for member, _ in members])):
            scan.label = label
        analysis = analyse_sizes(scans, steps, resolved)
        row.result = analysis.result
        if options.spectrum:
            row.spectrum = analysis.spectrum()
        add_band_and_advice(row, scans, steps, resolved)

    finest = min(channels, key=lambda channel: channel.step(options.direction))
    titles = ", ".join(sorted({channel.title for channel in channels}))
    common = Channel(
        finest.z, finest.dx, finest.dy, finest.lateral_unit, finest.height_unit, titles
    )
    common.warnings = list({w.code: w for channel in channels for w in channel.warnings}.values())
    if len(members) < len(measured):
        note = "%d of the scans were not counted: a copy or the other direction is no new place."
        common.notes.append(note % (len(measured) - len(members)))
    paired = sum(bool(channel.retrace) for channel in channels)
    if 0 < paired < len(channels):
        common.notes.append("Only %d of the %d scans have a retrace." % (paired, len(channels)))
    row = measurement(POOLED, common, options, compute, chosen)
    row.pooled, row.channel_number, row.members = True, None, [member for member, _ in members]
    return row


def distinct(measured):
    # type: (Sequence[Measured]) -> list[tuple[Measurement, Channel]]
    """The rows with a result. A copy of a scan, or its other direction, is no further place on the
    sample, but would narrow the intervals."""
    found = OrderedDict()  # type: dict[object, tuple[Measurement, Channel]]
    for row, channel in measured:
        others = [(other.file, heights) for other, heights in found.values()]
        if (
            row.result
            and channel
            and not any(is_other_direction((row.file, channel), o) for o in others)
        ):
            values = channel.z.shape, row.result.raw_sigma, row.result.raw_T
            found.setdefault(values, (row, channel))
    return list(found.values())


def pool(measured, options, by_channel, chosen=None):
    # type: (Sequence[Measured], Options, bool, Chosen | None) -> list[Measurement]
    """The pooled row of all that was measured, or one for each channel number and title."""
    groups = {}  # type: dict[tuple[int, str], list[Measured]]
    for row, channel in measured:
        if row.result and channel:
            key = (channel.number, channel.title) if by_channel else (0, "")
            groups.setdefault(key, []).append((row, channel))
    if not groups:
        row = Measurement(POOLED, options, error="no scan was measured, so there is none to pool")
        row.pooled = True
        return [row]
    return [_pool(groups[key], options, chosen) for key in sorted(groups)]
