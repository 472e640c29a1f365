"""From channels to measurements: singly, or from a bare ACF."""

from __future__ import division, unicode_literals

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
from ..report.measurement import Measurement
from ..report.text import to_text
from ..report.units import PIXELS, round_length
from .channel import Channel, choose_channels
from .directions import with_retrace
from .plausibility import implausible_scale
from .processing_log import history_of

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..core.analysis import Analysis
    from ..core.options import Options
    from ..core.result import Roughness, Warnings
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


def _check_tip(row):
    # type: (Measurement) -> None
    """A tip's shape ties the heights to the lengths."""
    options = row.options
    if options.tip_radius is None:
        return
    if row.lateral_unit != row.height_unit:
        units = row.lateral_unit or "no unit", row.height_unit or "no unit"
        raise AcfError("a tip radius needs lengths and heights in one unit, not %s and %s" % units)
    if options.tip_unit not in (None, row.lateral_unit):
        how = "with a unit, such as 10nm" if row.lateral_unit else "in the data's own numbers"
        raise AcfError("give the tip radius " + how)


def _used(row, step):
    # type: (Measurement, float) -> Options
    """The options of a row as the core gets them."""
    chosen = {str(name): value for name, value in row.chosen.items()}
    return _resolved(row.options.replace(**chosen), step, row.lateral_unit)


def _spectrum(row, spectrum):
    # type: (Measurement, Spectrum) -> Spectrum
    """Peaks have no radius unless their heights are lengths too."""
    return spectrum if row.lateral_unit == row.height_unit else spectrum.replace(peak_radius=None)


def _doubted(result, doubts):
    # type: (Any, Warnings) -> Any
    return result and result.replace(warnings=tuple(doubts) + result.warnings)


def measurement(file, channel, options, compute, chosen=None):
    # type: (str, Channel, Options, Compute, Chosen | None) -> Measurement
    """A row that compute(row, step, options) has filled in, or that says why it could not."""
    row = Measurement(file, options, channel.title, channel.number)
    row.lateral_unit, row.height_unit = channel.lateral_unit, channel.height_unit
    row.chosen = dict(chosen or {})
    row.retrace_number = channel.retrace.number if channel.retrace else None
    try:
        step = channel.step(options.direction)
        row.notes = _notes(channel, options)
        _check_tip(row)
        compute(row, step, _used(row, step))
    except (AcfError, MemoryError) as error:
        row.result, row.error = None, reason(error, row.lateral_unit)
        row.error += ". " + _TRY_COLUMNS if _lies_down_the_columns(channel, options) else ""
        return row
    result = row.roughness
    doubts = implausible_scale(result.sigma, result.T, step, row.height_unit, row.lateral_unit)
    told = [warning.code for warning in doubts]
    doubts += [warning for warning in channel.warnings if warning.code not in told]
    row.band = _doubted(row.band, doubts)
    row.result = _doubted(result, doubts).replace(repeatable=_doubted(result.repeatable, doubts))
    row.spectrum = row.spectrum and _spectrum(row, row.spectrum)
    return row


def scan_of(channel, options):
    # type: (Channel, Options) -> Scan
    """The core's view of a channel. It depends on the direction, masking and retrace alone."""
    history, other = history_of(channel.log, options.direction), channel.retrace
    scan = Scan(channel.z, channel.left_out(options.masking), options.direction, history)
    if other is None or options.retrace is False:
        return scan
    history = history_of(other.log, options.direction)
    return scan.with_retrace(other.z, other.left_out(options.masking), history)


def scans_and_steps(channels, options):
    # type: (Sequence[Channel], Options) -> tuple[list[Scan], list[float]]
    """The core's view of some channels."""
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


def add_band_and_advice(row, scans, steps, options):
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
        add_band_and_advice(row, scans, [step], resolved)

    return measurement(file, channel, options, compute, chosen)


def measure_file(file, read, wanted, options, keep):
    # type: (str, Callable[[], list[Channel]], int | str | None, Options, bool) -> list[Measured]
    """A row for each wanted channel that `read` gives, with the channel itself if `keep` is set.

    Whatever goes wrong becomes an error row, so that a batch goes on.
    """
    try:
        stored = read()
        channels = [
            with_retrace(c, stored, options.retrace) for c in choose_channels(stored, wanted)
        ]
        return [(measure(file, c, options), c if keep else None) for c in channels]
    except Exception as error:
        return [(Measurement(file, options, error=reason(error)), None)]


def measure_acf(file, curve, n_samples, options, n_profiles=None):
    # type: (str, Channel, int, Options, int | None) -> Measurement
    """Correct the ACF in `curve.z`; `curve.height_unit` is that of the heights behind it."""

    def compute(row, step, resolved):
        # type: (Measurement, float, Options) -> None
        row.result = analyse_acf(curve.z, step, n_samples, n_profiles, resolved)

    row = measurement(file, curve, options, compute)
    row.channel_number = None
    row.notes = list(row.notes) + [
        "An ACF does not show earlier levelling: the degree must be the highest ever applied."
    ]
    return row


def by_degree(row, channels):
    # type: (Measurement, Sequence[Channel]) -> list[Roughness]
    """The results of a row's channels at each degree that gives one, with its other options."""
    options = _used(row, row.roughness.dx).replace(tip_radius=None, retrace=False)
    (scans, steps), results = scans_and_steps(channels, options), []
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
    options = _used(row, row.roughness.dx).replace(retrace=False)
    scans, steps = scans_and_steps(channels, options)
    return row.spectrum or _spectrum(row, analyse_sizes(scans, steps, options).spectrum())
