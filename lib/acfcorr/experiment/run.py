"""The third step: measure the scans of each sample, and their pool. A sample is one task."""

from __future__ import division, unicode_literals

from ..core.band.part import line_of
from ..core.errors import AcfError
from ..measuring.batch import Outcome, measure_each
from ..measuring.errors import error_row
from ..measuring.left_out import COPY, NO_RESULT, LeftOut
from ..measuring.measure import measure_in_batch, scan_of
from ..measuring.paths import short_names
from ..measuring.places import original_of, uncounted
from ..measuring.pooling import pooled_row
from ..measuring.stopping import until_stopped
from ..measuring.survey import load
from .plan import is_same_size
from .records import SampleRow, ScanRow
from .scan_values import plain_values, values_of_scan

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from ..core.band.limits import Line
    from ..core.options import Options
    from ..core.scan import Scan
    from ..importing.channel import Channel
    from ..measuring.measure import Procedure
    from ..measuring.pooling import Measured
    from ..measuring.rows import Measurement
    from ..measuring.stopping import Runner
    from ..measuring.survey import Source
    from .plan import Plan, PlannedSample

    Illustrate = Callable[[Measurement, Channel, Scan], object]
    Loaded = tuple[Channel, Scan | None]


class MeasuredSamples(Outcome):
    """The rows of each sample's scans and then its pool, and why some files are `left_out`."""

    left_out = ()  # type: Sequence[LeftOut]


def _load(source, name, options):
    # type: (Source, str, Options) -> Loaded
    """Return a file's channel, and its Scan with its name, or None if the channel makes none."""
    channel, scan = load(source, options)[0]
    try:
        scan = scan or scan_of(channel, options)
    except AcfError:
        return channel, None  # Measuring names the cause.
    scan.label = name
    return channel, scan


def _of_one_size(lines, size):
    # type: (dict[int, Line], Line | None) -> list[int]
    """Return the keys of the lines of a size, or of the first one's size if none is left of it."""
    if size is None or not any(is_same_size(line, size) for line in lines.values()):
        size = lines[min(lines)] if lines else (0.0, 0.0)
    return [key for key in sorted(lines) if is_same_size(lines[key], size)]


def _measure_scans(sample, names, procedure, has_sheet, checkpoint):
    # type: (PlannedSample, Sequence[str], Procedure, bool, Callable[[], None]) -> tuple[dict[int, Measurement], dict[int, Loaded], dict[int, LeftOut]]
    """Return the rows of a sample's scans, what was loaded, and what does not count, by index."""
    options, rows, loaded = procedure.asked, {}, {}
    for index, source in enumerate(sample.scans):
        checkpoint()
        try:
            loaded[index] = _load(source, names[index], options)
        except Exception as error:
            rows[index] = error_row(source.file, options, error)
    # A file without a result is no place, so nothing is a copy of it.
    read, sound = [], sorted(loaded)  # type: list[int], list[int]
    left_out = {}  # type: dict[int, LeftOut]
    while read != sound:
        read = sound
        found = uncounted([(names[i], loaded[i][0]) for i in read], options.masking, True)
        left_out = {read[place]: found[place] for place in found}
        for index in (i for i in read if i not in rows and not (has_sheet and i in left_out)):
            checkpoint()
            file, (channel, scan) = sample.scans[index].file, loaded[index]
            try:
                rows[index] = measure_in_batch(file, channel, procedure, scan)
            except Exception as error:
                rows[index] = error_row(file, options, error)
        sound = [index for index in read if index not in rows or rows[index].result]
    return rows, loaded, left_out


def _excluded_copies(sample, places, options):
    # type: (PlannedSample, Sequence[tuple[str, Channel]], Options) -> list[LeftOut]
    """Return those of a sample's excluded files that are copies of one of its `places`."""
    found = []
    for source in sample.excluded:
        try:
            original = original_of(
                (source.file, load(source, options)[0][0]), places, options.masking
            )
        except Exception:
            continue  # The sheet excludes it anyway.
        if original:
            found.append(LeftOut(source.file, COPY, original))
    return found


def measure_sample(sample, procedure, has_sheet, illustrate, checkpoint):
    # type: (PlannedSample, Procedure, bool, Illustrate | None, Callable[[], None]) -> MeasuredSamples
    """Measure a sample. Whatever goes wrong with a file becomes its error row.

    `checkpoint` is called between the scans, and raises Stopped if the user has cancelled the run.
    """
    names = short_names([source.file for source in sample.scans])
    rows, loaded, left_out = _measure_scans(sample, names, procedure, has_sheet, checkpoint)
    rows = {
        index: row.replace(group=sample.name, specimen=sample.specimens[index] or None)
        for index, row in rows.items()
    }
    counted = {
        index: (channel, scan)
        for index, (channel, scan) in loaded.items()
        if scan and index not in left_out and rows[index].result
    }
    lines = {index: line_of(scan, rows[index].roughness.dx) for index, (_, scan) in counted.items()}
    compared, members = _of_one_size(lines, sample.size), []
    for index, (channel, scan) in sorted(counted.items()):
        checkpoint()
        plain, other_shape = plain_values(rows[index], channel, scan)
        rows[index] = ScanRow.of(
            rows[index],
            label=scan.label,
            values=values_of_scan(rows[index], scan) if index in compared else {},
            plain=plain,
            other_shape=other_shape,
            illustration=illustrate(rows[index], channel, scan) if illustrate else None,
        )
        members.append((rows[index], channel, scan))
    checkpoint()
    noted = [LeftOut(names[i], NO_RESULT) for i in sorted(rows) if rows[i].result is None]
    noted += [left_out[i] for i in sorted(left_out) if i in rows and rows[i].result]
    pool = SampleRow.of(
        pooled_row(members, noted, procedure),
        group=sample.name,
        compared=[rows[index] for index in compared],
    )
    kept = {i: channel for i, (channel, _) in loaded.items() if sample.scans[i].is_kept}
    places = [(scan.label, channel) for _, channel, scan in members]
    return MeasuredSamples(
        measured=[(rows[index], kept.get(index)) for index in sorted(rows)] + [(pool, None)],
        left_out=[why._replace(file=sample.scans[i].file) for i, why in sorted(left_out.items())]
        + _excluded_copies(sample, places, procedure.asked),
    )


def run(plan, runner, illustrate=None):
    # type: (Plan, Runner, Illustrate | None) -> MeasuredSamples
    """Measure as a plan says. What `illustrate` returns becomes each scan's `illustration`."""
    procedure = plan.procedure

    def failed(index, error):
        # type: (int, Exception) -> MeasuredSamples
        sample = plan.samples[index]
        rows = [error_row(source.file, procedure.asked, error) for source in sample.scans]
        rows.append(SampleRow.of(pooled_row([], [], procedure)))
        return MeasuredSamples(measured=[(row.replace(group=sample.name), None) for row in rows])

    settings = procedure, plan.design.has_sheet, illustrate, runner.checkpoint
    tasks = {index: (sample,) + settings for index, sample in enumerate(plan.samples)}
    done, is_complete = until_stopped(runner, measure_sample, tasks, "Measuring", failed)
    measured = [item for index in sorted(done) for item in done[index].measured]  # type: list[Measured]
    if is_complete and plan.others:
        others = measure_each(plan.others, procedure.replace(degree_note=""), runner)
        is_complete = others.is_complete
        measured += [
            (row.replace(group="").with_notes("The name matches no sample."), channel)
            for row, channel in others.measured
        ]
    left_out = [why for index in sorted(done) for why in done[index].left_out]
    return MeasuredSamples(measured=measured, is_complete=is_complete, left_out=left_out)
