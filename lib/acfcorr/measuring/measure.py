"""From channels to measurements: singly, pooled, or from a bare ACF."""

from __future__ import division, unicode_literals

from collections import OrderedDict

import numpy as np

from ..core.advice import advice_for
from ..core.analysis import analyse, analyse_acf
from ..core.areal.parameters import areal_of
from ..core.band.estimate import band_of
from ..core.errors import AcfError, LengthError
from ..core.options import DEFAULTS, ISO_THRESHOLD, MAX_DEGREE
from ..core.rows import fewest_points
from ..core.scan import Scan
from ..core.sizes.analysis import analyse_sizes
from ..core.spectrum.estimate import spectrum_of
from ..report.measurement import POOLED, Measurement
from ..report.text import to_text
from ..report.units import PIXELS, round_length
from .channel import Channel, choose_channels
from .paths import short_names
from .plausibility import implausible_scale
from .processing_log import history_of

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..core.analysis import Analysis
    from ..core.options import Options
    from ..core.result import Roughness
    from ..core.spectrum.result import Spectrum

    Chosen = dict[str, Any]
    Compute = Callable[[Measurement, float, Options], None]
    Measured = tuple[Measurement, Channel | None]

_TRY_COLUMNS = (
    "The columns hold more points than the rows, as in a Dektak map, whose traces they are. To "
    "measure along them, set the direction to columns (--direction columns)"
)


def reason(error, unit=""):
    # type: (BaseException, str) -> str
    """An exception as the cause in an error row. Any lengths in it are in `unit`."""
    if isinstance(error, LengthError):
        return error.text % tuple(round_length(length, unit) for length in error.lengths)
    if isinstance(error, MemoryError):
        return "there is not enough memory for this file"
    if isinstance(error, (AcfError, EnvironmentError)):
        return to_text(error)
    return "unexpected %s: %s" % (type(error).__name__, to_text(error))


def _lies_down_the_columns(channel, options):
    # type: (Channel, Options) -> bool
    """Whether rows were asked for in an image that was evidently scanned along its columns."""
    if options.direction != "rows" or channel.z.ndim == 1 or channel.separate_lines:
        return False
    rows, columns = channel.z.shape
    return rows > columns and (channel.dx >= 2 * channel.dy or columns < fewest_points(MAX_DEGREE))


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
    if _lies_down_the_columns(channel, options):
        notes.append(_TRY_COLUMNS + ".")
    left_out = channel.left_out(options.masking)
    if left_out is not None and left_out.any():
        share = 100 * np.count_nonzero(left_out) / left_out.size
        notes.append("The mask leaves out %.3g %% of the points." % share)
    return notes


def _resolved(options, step, unit):
    # type: (Options, float, str) -> Options
    """The options with the cut-off and the band in the data's own unit."""
    for name, words in (("cutoff", "cut-off"), ("band", "band")):
        value, given = getattr(options, name), getattr(options, name + "_unit")
        if value not in (None, "auto") and given == PIXELS:
            value = np.multiply(value, step).tolist()
            options = options.replace(**{str(name): value, str(name + "_unit"): None})
        elif given not in (None, PIXELS, unit):
            raise AcfError("the data have no scale in the %s's unit; give it in px" % words)
    return options


def _used(row, step):
    # type: (Measurement, float) -> Options
    """The options of a row as the core gets them."""
    chosen = {str(name): value for name, value in row.chosen.items()}
    return _resolved(row.options.replace(**chosen), step, row.lateral_unit)


def _measurement(file, channel, options, compute, chosen=None):
    # type: (str, Channel, Options, Compute, Chosen | None) -> Measurement
    """A row that compute(row, step, options) has filled in, or that says why it could not."""
    row = Measurement(file, options, channel.title, channel.number)
    row.lateral_unit, row.height_unit = channel.lateral_unit, channel.height_unit
    row.chosen = dict(chosen or {})
    try:
        step = channel.step(options.direction)
        row.notes = _notes(channel, options)
        compute(row, step, _used(row, step))
    except (AcfError, MemoryError) as error:
        row.result, row.error = None, reason(error, row.lateral_unit)
        row.error += ". " + _TRY_COLUMNS if _lies_down_the_columns(channel, options) else ""
        return row
    result = row.roughness
    doubts = implausible_scale(result.sigma, result.T, step, row.height_unit, row.lateral_unit)
    told = [warning.code for warning in doubts]
    doubts += [warning for warning in channel.warnings if warning.code not in told]
    row.result = result.replace(warnings=tuple(doubts) + result.warnings)
    row.band = row.band and row.band.replace(warnings=tuple(doubts) + row.band.warnings)
    return row


def scan_of(channel, options):
    # type: (Channel, Options) -> Scan
    """The core's view of a channel. It depends on the direction and the masking alone."""
    history = history_of(channel.log, options.direction)
    return Scan(channel.z, channel.left_out(options.masking), options.direction, history)


def _scans_and_steps(channels, options):
    # type: (Sequence[Channel], Options) -> tuple[list[Scan], list[float]]
    return [scan_of(c, options) for c in channels], [c.step(options.direction) for c in channels]


def _add_areal(row, analysis, channel):
    # type: (Measurement, Analysis, Channel) -> None
    """Data that have no areal parameters keep their other results."""
    options = row.options
    threshold = ISO_THRESHOLD if options.threshold == DEFAULTS.threshold else options.threshold
    try:
        across = channel.step("columns" if options.direction == "rows" else "rows")
        row.areal = areal_of(analysis, across, threshold)
    except AcfError as error:
        row.notes = list(row.notes) + ["No areal parameters: %s." % to_text(error)]
    else:
        row.result = row.roughness.replace(warnings=row.areal.warnings)


def _add_band_and_advice(row, scans, steps, options):
    # type: (Measurement, list[Scan], list[float], Options) -> None
    """A band that the user chose is refused, if need be. An automatic one is only left out."""
    try:
        row.band = band_of(scans, steps, options) if options.band else None
    except AcfError as error:
        if row.options.band != "auto":
            raise
        row.notes = list(row.notes) + ["No band: %s." % reason(error, row.lateral_unit)]
    row.result = row.roughness.replace(advice=advice_for(row.roughness, scans, steps, options))


def measure(file, channel, options, scan=None, chosen=None):
    # type: (str, Channel, Options, Scan | None, Chosen | None) -> Measurement
    """Measure one channel. Pass its `scan` again to reuse the ACF."""

    def compute(row, step, resolved):
        # type: (Measurement, float, Options) -> None
        scans = [scan or scan_of(channel, options)]
        analysis = analyse(scans, step, resolved)
        row.result = analysis.result
        if options.spectrum:
            row.spectrum = spectrum_of(analysis)
        if options.areal:
            _add_areal(row, analysis, channel)
        _add_band_and_advice(row, scans, [step], resolved)

    return _measurement(file, channel, options, compute, chosen)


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

    def compute(row, step, resolved):
        # type: (Measurement, float, Options) -> None
        row.result = analyse_acf(curve.z, step, n_samples, n_profiles, resolved)

    row = _measurement(file, curve, options, compute)
    row.channel_number = None
    row.notes = list(row.notes) + [
        "An ACF does not show earlier levelling: the degree must be the highest ever applied."
    ]
    return row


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


def _pool(members, options, chosen):
    # type: (Sequence[tuple[Measurement, Channel]], Options, Chosen | None) -> Measurement
    channels = [channel for _, channel in members]

    def compute(row, _, resolved):
        # type: (Measurement, float, Options) -> None
        _refuse_unlike(members)
        scans, steps = _scans_and_steps(channels, options)
        for scan, label in zip(scans, short_names([member.file for member, _ in members])):
            scan.label = label
        analysis = analyse_sizes(scans, steps, resolved)
        row.result = analysis.result
        if options.spectrum:
            row.spectrum = analysis.spectrum()
        _add_band_and_advice(row, scans, steps, resolved)

    finest = min(channels, key=lambda channel: channel.step(options.direction))
    titles = ", ".join(sorted({channel.title for channel in channels}))
    common = Channel(
        finest.z, finest.dx, finest.dy, finest.lateral_unit, finest.height_unit, titles
    )
    common.warnings = list({w.code: w for channel in channels for w in channel.warnings}.values())
    row = _measurement(POOLED, common, options, compute, chosen)
    row.pooled, row.channel_number, row.members = True, None, [member for member, _ in members]
    return row


def distinct(measured):
    # type: (Sequence[Measured]) -> list[tuple[Measurement, Channel]]
    """The rows with a result. A copy of a scan adds no information, but would narrow intervals."""
    found = OrderedDict()  # type: dict[object, tuple[Measurement, Channel]]
    for row, channel in measured:
        if row.result and channel:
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
    return [_pool(distinct(groups[key]), options, chosen) for key in sorted(groups)]


def by_degree(row, channels):
    # type: (Measurement, Sequence[Channel]) -> list[Roughness]
    """The results of a row's channels at each degree that gives one, with its other options."""
    options = _used(row, row.roughness.dx)
    (scans, steps), results = _scans_and_steps(channels, options), []
    for degree in range(MAX_DEGREE + 1):
        try:
            result = analyse_sizes(scans, steps, options.replace(degree=degree)).result
        except AcfError:
            continue
        # Lines that were levelled before allow no lower degree.
        if result.degree == degree:
            results.append(result)
    return results


def spectrum_for(row, channels):
    # type: (Measurement, Sequence[Channel]) -> Spectrum
    """That of a row's channels, whether or not its options ask for it."""
    options = _used(row, row.roughness.dx)
    scans, steps = _scans_and_steps(channels, options)
    return row.spectrum or analyse_sizes(scans, steps, options).spectrum()
