"""Turn a channel, a file or a bare ACF into rows of a report."""

from __future__ import division, unicode_literals

import numpy as np

from ..core.advice import MOST_ROUNDS, with_advice
from ..core.analysis import analyse_acf
from ..core.errors import AcfError
from ..core.options import MAX_DEGREE, positive
from ..core.rows import fewest_points
from ..core.scan import Scan
from ..core.sizes.analysis import analyse_sizes
from ..report.measurement import PARTS, Measurement
from ..report.units import PIXELS
from .channel import Channel
from .errors import reason
from .plausibility import implausible_scale, not_height
from .processing_log import history_of
from .quantities import extra, fill_row

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..core.options import Options
    from ..core.result import Roughness
    from ..core.spectrum.result import Spectrum
    from ..core.warning import Warnings

    Chosen = dict[str, Any]
    Compute = Callable[[Measurement, float, Options], None]
    Measured = tuple[Measurement, Channel | None]

_TRY_COLUMNS = (
    "The columns hold more points than the rows, as in a Dektak map, whose traces they are. To "
    "measure along them, set the direction to columns (--direction columns)"
)
_OWN_CUTOFF = "These lines cannot hold the other scans' maximum lag, so they keep their own."


def _lies_down_the_columns(channel, options):
    # type: (Channel, Options) -> bool
    """Whether rows were asked for in an image that was evidently scanned along its columns."""
    if options.direction != "rows" or channel.z.ndim == 1 or channel.separate_lines:
        return False
    rows, columns = channel.z.shape
    return rows > columns and (channel.dx >= 2 * channel.dy or columns < fewest_points(MAX_DEGREE))


def _notes(channel, options, masked_share):
    # type: (Channel, Options, float) -> list[str]
    """Return the channel's notes, with those on its units, its direction and its mask."""
    notes = list(channel.notes)
    if channel.lateral_unit == PIXELS:
        notes.append("The data have no lateral scale: lengths are in pixels.")
    elif not channel.lateral_unit:
        notes.append("The data have no lateral unit: lengths are in their own numbers.")
    if not channel.height_unit:
        notes.append("The data have no height unit: sigma is in their own numbers.")
    if _lies_down_the_columns(channel, options):
        notes.append(_TRY_COLUMNS + ".")
    if masked_share:
        notes.append("The mask leaves out %.3g %% of the points." % (100 * masked_share))
    return notes


def _in_data_unit(options, name, step, unit):
    # type: (Options, str, float, str) -> Options
    """Return the options with "cutoff" or "band", as `name` says, converted to the data's unit."""
    value, given = getattr(options, name), getattr(options, name + "_unit")
    if value not in (None, "auto") and given == PIXELS:
        value = np.multiply(value, step).tolist()
        return options.replace(**{str(name): value, str(name + "_unit"): None})
    if given not in (None, PIXELS, unit):
        words = "maximum lag" if name == "cutoff" else name
        raise AcfError("the data have no scale in the %s's unit; give it in px" % words)
    return options


def _checked_tip(row):
    # type: (Measurement) -> float | None
    """Return a row's tip radius. Raise an AcfError unless heights and lengths share its unit."""
    options = row.options
    if options.tip_radius and row.lateral_unit != row.height_unit:
        units = row.lateral_unit or "no unit", row.height_unit or "no unit"
        raise AcfError("a tip radius needs lengths and heights in one unit, not %s and %s" % units)
    if options.tip_radius and options.tip_unit not in (None, row.lateral_unit):
        how = "with a unit, such as 10nm" if row.lateral_unit else "in the data's own numbers"
        raise AcfError("give the tip radius " + how)
    return options.tip_radius


def used_options(row, step):
    # type: (Measurement, float) -> Options
    """The options of a row as the core gets them. An extra that its units rule out gets a note."""
    asked = row.options.replace(**{str(name): value for name, value in row.chosen.items()})
    asked = _in_data_unit(asked, "cutoff", step, row.lateral_unit)
    band = tip_radius = None
    with extra(row, "band"):
        band = _in_data_unit(asked, "band", step, row.lateral_unit).band
    with extra(row, "judgement by the tip"):
        tip_radius = _checked_tip(row)
    return asked.replace(band=band, tip_radius=tip_radius)


def _spectrum(row, spectrum):
    # type: (Measurement, Spectrum) -> Spectrum
    """Return a row's spectrum. Its peaks have no radius unless heights and lengths share a unit."""
    return spectrum if row.lateral_unit == row.height_unit else spectrum.replace(peak_radius=None)


def _with_warnings(result, doubts):
    # type: (Any, Warnings) -> Any
    """Return a result, or None, with some warnings put in front of its own."""
    return result and result.replace(warnings=tuple(doubts) + result.warnings)


def measurement(file, channel, options, compute, chosen=None):
    # type: (str, Channel, Options, Compute, Chosen | None) -> Measurement
    """A row that compute(row, step, options) has filled in, or that says why it could not."""
    row = Measurement(file, options, channel.title, channel.number)
    row.lateral_unit, row.height_unit = channel.lateral_unit, channel.height_unit
    row.chosen, row.channel_rivals = dict(chosen or {}), channel.rivals
    row.retrace_number = channel.retrace.number if channel.retrace else None
    try:
        step = channel.step(options.direction)
        left_out = channel.left_out(options.masking)
        row.masked_share = 0.0 if left_out is None else np.count_nonzero(left_out) / left_out.size
        row.notes = _notes(channel, options, row.masked_share)
        compute(row, step, used_options(row, step))
    except (AcfError, MemoryError) as error:
        row.result, row.error = None, reason(error, row.lateral_unit)
        row.lacked_memory = isinstance(error, MemoryError)
        row.error += ". " + _TRY_COLUMNS if _lies_down_the_columns(channel, options) else ""
        return row
    result = row.roughness
    doubts = implausible_scale(result.sigma, result.T, step, row.height_unit, row.lateral_unit)
    doubts = not_height(channel) or doubts
    codes = [warning.code for warning in doubts]
    doubts += [warning for warning in channel.warnings if warning.code not in codes]
    row.result = result.replace(repeatable=_with_warnings(result.repeatable, doubts))
    for name in PARTS:
        setattr(row, name, _with_warnings(getattr(row, name), doubts))
    if row.shape and channel.separate_lines:
        row.shape = row.shape.replace(is_profile=True)
    if channel.is_other_signal():
        # No option makes a roughness of it.
        row.result = row.roughness.replace(advice={})
    row.spectrum = row.spectrum and _spectrum(row, row.spectrum)
    return row


def scan_of(channel, options):
    # type: (Channel, Options) -> Scan
    """Return a channel as a Scan. That depends on the direction, masking and retrace alone."""
    history, other = history_of(channel.log, options.direction), channel.retrace
    left_out = channel.left_out(options.masking)
    scan = Scan(channel.z, left_out, options.direction, history)
    if left_out is not None and channel.found_outliers is not None:
        scan.searched = Scan(channel.z, left_out & ~channel.found_outliers, options.direction)
    if other is None or options.retrace is False:
        return scan
    history = history_of(other.log, options.direction)
    return scan.with_retrace(other.z, other.left_out(options.masking), history)


def scans_and_steps(channels, options):
    # type: (Sequence[Channel], Options) -> tuple[list[Scan], list[float]]
    """Return the Scan of each channel, and the step along its analysed lines."""
    return [scan_of(c, options) for c in channels], [c.step(options.direction) for c in channels]


def measure(file, channel, options, scan=None, chosen=None):
    # type: (str, Channel, Options, Scan | None, Chosen | None) -> Measurement
    """Measure one channel. Pass its `scan` again to reuse the ACF."""

    def compute(row, step, resolved):
        # type: (Measurement, float, Options) -> None
        scans = [scan or scan_of(channel, options)]
        fill_row(row, scans, [positive("the step dx", step)], resolved, channel)

    return measurement(file, channel, options, compute, chosen)


def measure_alike(file, channel, options, scan, chosen):
    # type: (str, Channel, Options, Scan | None, Chosen | None) -> Measurement
    """Measure a channel with what its batch has `chosen`, but without a cut-off that fails it."""
    row = measure(file, channel, options, scan, chosen)
    if row.result is None and chosen and "cutoff" in chosen:
        others = {name: value for name, value in chosen.items() if not name.startswith("cutoff")}
        again = measure(file, channel, options, scan, others)
        again.add_note(_OWN_CUTOFF)
        return again if again.result else row
    return row


def measure_as_advised(file, channel, options, scan, chosen):
    # type: (str, Channel, Options, Scan | None, Chosen | None) -> Measurement
    """Measure one channel, and again with its advice for as long as it gets any."""
    row, applied = measure(file, channel, options, scan, chosen), {}  # type: Measurement, Chosen
    for _ in range(MOST_ROUNDS):
        advice = row.result.advice if row.result else {}
        if not advice:
            break
        again = measure(file, channel, with_advice(row.options, advice), scan, chosen)
        if again.result is None:
            break
        row, applied = again, dict(applied, **advice)
    row.record_applied(applied)
    return row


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
    options = used_options(row, row.roughness.dx).replace(tip_radius=None, retrace=False)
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
    """Return the spectrum of a row's channels, whether or not its options ask for one."""
    options = used_options(row, row.roughness.dx).replace(retrace=False)
    scans, steps = scans_and_steps(channels, options)
    return row.spectrum or _spectrum(row, analyse_sizes(scans, steps, options).spectrum())
