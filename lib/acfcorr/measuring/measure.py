"""Turn a channel, the scans of a pool or a bare ACF into a row.

Only sigma and T can fail a row. An extra quantity that fails becomes a note.
"""

from __future__ import division, unicode_literals

import contextlib
import copy

import numpy as np

from ..common.text import Note
from ..common.units import PIXELS, flags
from ..core.advice import MOST_ROUNDS, advice_for, with_advice
from ..core.analysis import analyse_acf
from ..core.areal.estimate import areal_of
from ..core.band.estimate import band_where_held
from ..core.errors import AcfError
from ..core.multiscale.analysis import analyse_sizes
from ..core.numerics.record import REQUIRED, Frozen
from ..core.options import DEFAULTS, ISO_THRESHOLD, MAX_DEGREE, positive
from ..core.rows import fewest_points
from ..core.scan import Scan, named
from ..core.shape.estimate import shape_of
from ..importing.plausibility import implausible_scale, not_height
from ..importing.processing_log import history_of
from .errors import reason
from .rows import PARTS, Measurement

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any, TypeVar

    from ..core.options import Options
    from ..core.result import Roughness
    from ..core.spectrum.result import Spectrum
    from ..core.warning import Warnings
    from ..importing.channel import Channel

    # The results of a row, by the names in PARTS.
    Parts = dict[str, Any]
    Compute = Callable[[float, Options, "Extras"], Parts]
    T = TypeVar("T")

_TRY_COLUMNS = (
    "The columns hold more points than the rows, as in a Dektak map, whose traces they are. To "
    "measure along them, set the direction to columns (--direction columns)"
)
_OWN_CUTOFF = "These lines cannot hold the other scans' maximum lag, so they keep their own."


class Procedure(Frozen):
    """How all the scans of a batch are measured.

    asked           The options as the user gave them.
    common          For each lateral unit, these options with what was chosen for all scans.
    degree_note     Why the common degree was chosen, if one was.
    gives_advice    Whether to spend time on trying other options.
    applied_advice  The advice that `asked` holds already, or None if none was to be followed.
    """

    asked = REQUIRED  # type: Options
    common = {}  # type: dict[str, Options]
    degree_note, gives_advice = "", True
    applied_advice = None  # type: dict[str, Any] | None

    def options_for(self, lateral_unit):
        # type: (str) -> Options
        """Return the options for the scans whose lengths are in a unit."""
        return self.common.get(lateral_unit, self.asked)

    def with_advice(self, advice):
        # type: (dict[str, Any]) -> Procedure
        """Return the procedure that follows some further advice."""
        return self.replace(
            asked=with_advice(self.asked, advice),
            common={unit: with_advice(options, advice) for unit, options in self.common.items()},
            applied_advice=dict(self.applied_advice or {}, **advice),
        )


class Extras(object):
    """Collects why some extra quantities of one row are missing. Lengths are in the `unit`."""

    def __init__(self, unit):
        # type: (str) -> None
        self.unit, self.lacked_memory = unit, False
        self.notes = []  # type: list[str]

    @contextlib.contextmanager
    def attempt(self, name):
        # type: (str) -> Iterator[None]
        """A context in which an error becomes the note that the row has no such quantity."""
        try:
            yield
        except (AcfError, MemoryError) as error:
            self.notes.append("No %s: %s." % (name, reason(error, self.unit)))
            self.lacked_memory |= isinstance(error, MemoryError)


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
        notes.append(Note.of("The mask leaves out %.3g %% of the points.", 100 * masked_share))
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


def _checked_tip(options, lateral_unit, height_unit):
    # type: (Options, str, str) -> float | None
    """Return the tip radius. Raise an AcfError unless heights and lengths share its unit."""
    if options.tip_radius and lateral_unit != height_unit:
        units = lateral_unit or "no unit", height_unit or "no unit"
        raise AcfError("a tip radius needs lengths and heights in one unit, not %s and %s" % units)
    if options.tip_radius and options.tip_unit not in (None, lateral_unit):
        how = "with a unit, such as 10nm" if lateral_unit else "in the data's own numbers"
        raise AcfError("give the tip radius " + how)
    return options.tip_radius


def _for_the_core(row, step, extras):
    # type: (Measurement, float, Extras) -> Options
    """Return a row's options in the data's unit, without an extra that its units rule out."""
    options = _in_data_unit(row.used or row.options, "cutoff", step, row.lateral_unit)
    band = tip_radius = None
    with extras.attempt("band"):
        band = _in_data_unit(options, "band", step, row.lateral_unit).band
    with extras.attempt("judgement by the tip"):
        tip_radius = _checked_tip(options, row.lateral_unit, row.height_unit)
    return options.replace(band=band, tip_radius=tip_radius)


def used_options(row, step):
    # type: (Measurement, float) -> Options
    """Return the options of a row as the core got them."""
    return _for_the_core(row, step, Extras(row.lateral_unit))


def _without_retrace(scan):
    # type: (Scan) -> Scan
    alone = copy.copy(scan)
    alone.retrace = None
    return alone


def _dropping_failed_checks(compute, scans, options, extras):
    # type: (Callable[[list[Scan], Options], T], list[Scan], Options, Extras) -> tuple[T, list[Scan], Options]
    """Return what `compute` gives, and the scans and options that gave it.

    If it fails with the retrace or the tip radius and works without, that check is left out.
    """
    try:
        return compute(scans, options), scans, options
    except AcfError as error:
        cause = reason(error, extras.unit)
        if any(scan.retrace for scan in scans):
            name, scans = "retrace", [_without_retrace(scan) for scan in scans]
        elif options.tip_radius:
            name, options = "tip", options.replace(tip_radius=None)
        else:
            raise
    outcome = _dropping_failed_checks(compute, scans, options, extras)
    extras.notes.append("No judgement by the %s: %s." % (name, cause))
    return outcome


def parts_of(scans, steps, options, extras, gives_advice, channel=None):
    # type: (list[Scan], list[float], Options, Extras, bool, Channel | None) -> Parts
    """Measure one scan, or the pool of several. The options' lengths are in the data's unit.

    Only one scan, with its `channel`, can have areal parameters.
    """
    sizes, scans, options = _dropping_failed_checks(
        lambda some, chosen: analyse_sizes(some, steps, chosen), scans, options, extras
    )
    result, parts = sizes.result, {}  # type: Roughness, Parts
    if options.spectrum:
        with extras.attempt("spectrum"):
            parts["spectrum"] = sizes.spectrum()
    if options.areal and channel:
        threshold = ISO_THRESHOLD if options.threshold == DEFAULTS.threshold else options.threshold
        with extras.attempt("areal parameters"):
            across = channel.step("columns" if options.direction == "rows" else "rows")
            parts["areal"] = areal_of(sizes.analysis, across, threshold)
            result = result.replace(warnings=parts["areal"].warnings)
    if options.shape:
        with extras.attempt("shape"):
            areal_sigma = parts["areal"].Sq if "areal" in parts else None
            parts["shape"] = shape_of(sizes.analysis, result, areal_sigma)
    if options.band:
        with extras.attempt("band"):
            parts["band"], others = _dropping_failed_checks(
                lambda some, chosen: band_where_held(some, steps, chosen), scans, options, extras
            )[0]
            if others:
                names = named([scan.label for scan in others])
                extras.notes.append("The band leaves out %s, whose lines cannot hold it." % names)
    advice = advice_for(result, scans, steps, options) if gives_advice else {}
    return dict(parts, result=result.replace(advice=advice))


def _spectrum(row, spectrum):
    # type: (Measurement, Spectrum) -> Spectrum
    """Return a row's spectrum. Its peaks have no radius unless heights and lengths share a unit."""
    return spectrum if row.lateral_unit == row.height_unit else spectrum.replace(peak_radius=None)


def _with_warnings(result, doubts):
    # type: (Any, Warnings) -> Any
    """Return a result, or None, with some warnings put in front of its own."""
    return result and result.replace(warnings=tuple(doubts) + result.warnings)


def _for_its_channel(parts, channel, step):
    # type: (Parts, Channel, float) -> Parts
    """Return the results with all that follows from the kind and the scale of their channel."""
    result = parts["result"]
    doubts = not_height(channel) or implausible_scale(
        result.sigma, result.T, step, channel.height_unit, channel.lateral_unit
    )
    doubts += [w for w in channel.warnings if w.code not in [own.code for own in doubts]]
    result = result.replace(repeatable=_with_warnings(result.repeatable, doubts))
    if channel.is_other_signal():
        result = result.replace(advice={})  # No option makes a roughness of it.
    parts = dict(parts, result=result)
    if "shape" in parts and channel.separate_lines:
        parts["shape"] = parts["shape"].replace(is_profile=True)
    return {str(name): _with_warnings(parts[name], doubts) for name in PARTS if name in parts}


def row_for(file, channel, procedure, compute):
    # type: (str, Channel, Procedure, Compute) -> Measurement
    """Return a row with the results of compute(step, options, extras), or with its error."""
    asked, unit = procedure.asked, channel.lateral_unit
    left_out = channel.left_out(asked.masking)
    masked_share = 0.0 if left_out is None else np.count_nonzero(left_out) / left_out.size
    row = Measurement(
        file=file,
        options=asked,
        used=procedure.options_for(unit),
        applied_advice=procedure.applied_advice,
        channel=channel.title,
        channel_number=channel.number,
        channel_rivals=channel.rivals,
        retrace_number=channel.retrace.number if channel.retrace else None,
        lateral_unit=unit,
        height_unit=channel.height_unit,
        masked_share=masked_share,
        notes=_notes(channel, asked, masked_share),
    )
    extras = Extras(unit)
    try:
        step = channel.step(asked.direction)
        parts = _for_its_channel(
            compute(step, _for_the_core(row, step, extras), extras), channel, step
        )
    except (AcfError, MemoryError) as error:
        cause = reason(error, unit)
        if _lies_down_the_columns(channel, asked):
            cause += ". " + _TRY_COLUMNS
        failed = row.replace(error=cause, lacked_memory=isinstance(error, MemoryError))
        return failed.with_notes(*extras.notes)
    if "spectrum" in parts:
        parts[str("spectrum")] = _spectrum(row, parts["spectrum"])
    if procedure.degree_note and parts["result"].degree == procedure.options_for(unit).degree:
        parts[str("result")] = parts["result"].replace(degree_note=procedure.degree_note)
    if procedure.applied_advice:
        extras.notes.append("The advice was followed: %s." % flags(procedure.applied_advice, unit))
    return row.replace(lacked_memory=extras.lacked_memory, **parts).with_notes(*extras.notes)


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


def _measure(file, channel, procedure, scan):
    # type: (str, Channel, Procedure, Scan | None) -> Measurement
    def compute(step, options, extras):
        # type: (float, Options, Extras) -> Parts
        scans, steps = [scan or scan_of(channel, options)], [positive("the step dx", step)]
        return parts_of(scans, steps, options, extras, procedure.gives_advice, channel)

    return row_for(file, channel, procedure, compute)


def measure(file, channel, options, scan=None, gives_advice=True):
    # type: (str, Channel, Options, Scan | None, bool) -> Measurement
    """Measure one channel. Pass its `scan` again to reuse the ACF."""
    return _measure(file, channel, Procedure(asked=options, gives_advice=gives_advice), scan)


def measure_in_batch(file, channel, procedure, scan):
    # type: (str, Channel, Procedure, Scan | None) -> Measurement
    """Measure a channel as the others of its batch, but without a common cut-off that fails it."""
    row, asked = _measure(file, channel, procedure, scan), procedure.asked
    used = procedure.options_for(channel.lateral_unit)
    if row.result or used.cutoff_unit == asked.cutoff_unit:
        return row
    own = used.replace(cutoff=asked.cutoff, cutoff_unit=asked.cutoff_unit)
    again = _measure(file, channel, procedure.replace(common={channel.lateral_unit: own}), scan)
    return again.with_notes(_OWN_CUTOFF) if again.result else row


def measure_as_advised(file, channel, procedure, scan):
    # type: (str, Channel, Procedure, Scan | None) -> Measurement
    """Measure one channel, and again with its advice for as long as it gets any."""
    row = _measure(file, channel, procedure, scan)
    for _ in range(MOST_ROUNDS):
        if not (row.result and row.result.advice):
            break
        procedure = procedure.with_advice(row.result.advice)
        again = _measure(file, channel, procedure, scan)
        if again.result is None:
            break
        row = again
    return row


def measure_acf(file, curve, n_samples, options, n_profiles=None):
    # type: (str, Channel, int, Options, int | None) -> Measurement
    """Correct the ACF in `curve.z`; `curve.height_unit` is that of the heights behind it."""

    def compute(step, resolved, _):
        # type: (float, Options, Extras) -> Parts
        return {"result": analyse_acf(curve.z, step, n_samples, n_profiles, resolved)}

    row = row_for(file, curve, Procedure(asked=options), compute)
    return row.replace(channel_number=None).with_notes(
        "An ACF does not show earlier levelling: the degree must be the highest ever applied."
    )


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
