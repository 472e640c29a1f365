"""From channels to measurements: singly, pooled, or from a bare ACF."""

from __future__ import division, unicode_literals

import numpy as np

from ..core.analysis import analyse, analyse_acf
from ..core.errors import AcfError
from ..core.levelling import levelled_image
from ..core.scan import Scan
from ..report.measurement import POOLED, Measurement
from ..report.text import to_text
from ..report.units import PIXELS, formatter
from .channel import Channel, choose_channels

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from ..core.hints import Array
    from ..core.options import Options
    from ..core.result import Roughness

    Measured = tuple[Measurement, Channel | None]

# Steps that were rounded in a file's header still count as equal.
_SAME_STEP = 1e-3


def reason(error):
    # type: (BaseException) -> str
    """An exception as the cause in an error row."""
    if isinstance(error, MemoryError):
        return "there is not enough memory for this file"
    if isinstance(error, (AcfError, EnvironmentError)):
        return to_text(error)
    return "unexpected %s: %s" % (type(error).__name__, to_text(error))


def _notes(channel, options):
    # type: (Channel, Options) -> list[str]
    notes = list(channel.notes)
    if channel.lateral_unit == PIXELS:
        notes.append("The data have no lateral scale: lengths are in pixels.")
    elif not channel.lateral_unit:
        notes.append("The data have no lateral unit: lengths are in their own numbers.")
    if not channel.height_unit:
        notes.append("The data have no height unit: sigma is in their own numbers.")
    elif channel.height_rank() == 3:
        notes.append("This channel does not seem to be a height.")
    left_out = channel.left_out(options.masking)
    if left_out is not None and left_out.any():
        share = 100 * np.count_nonzero(left_out) / left_out.size
        notes.append("The mask leaves out %.3g %% of the points." % share)
    return notes


def _measurement(file, channel, options, compute):
    # type: (str, Channel, Options, Callable[[float, Options], Roughness]) -> Measurement
    """A row with compute(step, options), or with the reason that there is no result."""
    row = Measurement(file, options, channel.title, channel.number)
    row.lateral_unit, row.height_unit = channel.lateral_unit, channel.height_unit
    step = channel.step(options.direction)
    try:
        row.notes = _notes(channel, options)
        if options.cutoff is not None and options.cutoff_unit == PIXELS:
            options = options.replace(cutoff=options.cutoff * step)
        elif options.cutoff_unit not in (None, PIXELS, channel.lateral_unit):
            raise AcfError("the data have no scale in the cut-off's unit; give it in px")
        row.result = compute(step, options)
    except (AcfError, MemoryError) as error:
        row.error = reason(error)
    return row


def scan_of(channel, options):
    # type: (Channel, Options) -> Scan
    """The core's view of a channel. It depends on the direction and the masking alone."""
    return Scan(channel.z, channel.left_out(options.masking), options.direction)


def measure(file, channel, options, scan=None):
    # type: (str, Channel, Options, Scan | None) -> Measurement
    """Measure one channel. Pass its `scan` again to reuse the ACF."""
    return _measurement(
        file, channel, options, lambda dx, o: analyse([scan or scan_of(channel, o)], dx, o)
    )


def measure_file(file, read, wanted, options, keep):
    # type: (str, Callable[[], list[Channel]], int | str | None, Options, bool) -> list[Measured]
    """A row for each wanted channel that `read` gives, with the channel itself if `keep` is set.

    Whatever goes wrong becomes an error row, so that a batch goes on.
    """
    try:
        channels = choose_channels(read(), wanted)
        return [(measure(file, c, options), c if keep else None) for c in channels]
    except Exception as error:
        return [(Measurement(file, options, error=reason(error)), None)]


def measure_acf(file, curve, n_samples, options, n_profiles=None):
    # type: (str, Channel, int, Options, int | None) -> Measurement
    """Correct the ACF in `curve.z`; `curve.height_unit` is that of the heights behind it."""
    row = _measurement(
        file, curve, options, lambda dx, o: analyse_acf(curve.z, dx, n_samples, n_profiles, o)
    )
    row.channel_number = None
    row.notes = list(row.notes) + [
        "An ACF does not show earlier levelling: the degree must be the highest ever applied."
    ]
    return row


def _refuse_unlike(members, direction):
    # type: (Sequence[tuple[str, Channel]], str) -> None
    def scale(channel):
        # type: (Channel) -> str
        step = channel.step(direction)
        unit = channel.height_unit or "no unit"
        return "a step of %s and heights in %s" % (
            formatter(channel.lateral_unit, step)(step),
            unit,
        )

    first_file, first = members[0]
    for file, other in members[1:]:
        if (other.lateral_unit, other.height_unit) != (first.lateral_unit, first.height_unit):
            difference = "units"
        elif abs(other.step(direction) / first.step(direction) - 1) > _SAME_STEP:
            difference = "steps"
        else:
            continue
        raise AcfError(
            "cannot pool scans whose %s differ: %s has %s, but %s has %s"
            % (difference, first_file, scale(first), file, scale(other))
        )


def _pool(members, options):
    # type: (Sequence[tuple[str, Channel]], Options) -> Measurement
    def compute(step, resolved):
        # type: (float, Options) -> Roughness
        _refuse_unlike(members, options.direction)
        return analyse([scan_of(channel, resolved) for _, channel in members], step, resolved)

    first = members[0][1]
    titles = sorted({channel.title for _, channel in members})
    common = Channel(
        first.z, first.dx, first.dy, first.lateral_unit, first.height_unit, ", ".join(titles)
    )
    row = _measurement(POOLED, common, options, compute)
    row.pooled, row.channel_number = True, None
    return row


def pool(measured, options, by_channel):
    # type: (Sequence[Measured], Options, bool) -> list[Measurement]
    """The pooled row of all that was measured, or one for each channel number and title."""
    groups = {}  # type: dict[tuple[int, str], list[tuple[str, Channel]]]
    seen = set()
    for row, channel in measured:
        if row.result is None or channel is None:
            continue
        key = (channel.number, channel.title) if by_channel else (0, "")
        # A copy of a scan adds no information, but would narrow the intervals.
        identity = key, channel.z.shape, row.result.raw_sigma, row.result.raw_T
        if identity not in seen:
            seen.add(identity)
            groups.setdefault(key, []).append((row.file, channel))
    if not groups:
        row = Measurement(POOLED, options, error="no scan was measured, so there is none to pool")
        row.pooled = True
        return [row]
    return [_pool(groups[key], options) for key in sorted(groups)]


def levelled(channel, row):
    # type: (Channel, Measurement) -> Array
    """The channel's heights as they were levelled for a measurement."""
    mask = channel.left_out(row.options.masking)
    return levelled_image(channel.z, mask, row.roughness.degree, row.options.direction)
