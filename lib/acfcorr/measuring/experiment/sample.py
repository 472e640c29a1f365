"""Measure the scans of one sample and their pool. That is one task for a worker."""

from __future__ import division, unicode_literals

from ...core.band.part import line_of
from ...core.errors import AcfError
from ...core.numerics.record import REQUIRED, Record
from ...core.samples.choices import band_factors, whole_factors
from ...report.left_out import NO_RESULT, LeftOut
from ..errors import error_row
from ..measure import measure_alike, scan_of, used_options
from ..paths import short_names
from ..places import uncounted
from ..pooling import pooled_row
from .choose import is_same_size
from .survey import load

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence

    from ...core.band.limits import Line
    from ...core.options import Options
    from ...core.scan import Scan
    from ...report.measurement import Measurement
    from ..channel import Channel
    from ..measure import Chosen, Measured
    from ..pooling import Member
    from .survey import Source

    Illustrate = Callable[[Measurement, Channel, Scan], object]


class Task(Record):
    """What a worker needs to measure a sample.

    sources     The files of the sample, by their places in the batch.
    chosen      For each lateral unit, the options that were chosen for all samples.
    size        The length and the step of the lines by which the sample is compared, or None.
    keep        The channels of the files before this place are returned with their rows.
    is_tidied   Whether a scan that does not count is passed over, and gets no row.
    illustrate  A function whose result becomes each scan's `illustration`, or None.
    checkpoint  A function that is called between the scans, and raises Cancelled to stop the task.
    """

    checkpoint = REQUIRED  # type: Callable[[], None]
    sources = REQUIRED  # type: dict[int, Source]
    options = REQUIRED  # type: Options
    chosen = REQUIRED  # type: dict[str, Chosen]
    size = None  # type: Line | None
    illustrate = None  # type: Illustrate | None
    keep, is_tidied = 0, False


class MeasuredSample(Record):
    """A sample's `pool`, and its `scans` and those `left_out`, by their places in the batch."""

    scans = REQUIRED  # type: dict[int, Measured]
    left_out = {}  # type: dict[int, LeftOut]
    pool = REQUIRED  # type: Measurement


def _add_other_choices(row, scan):
    # type: (Measurement, Scan) -> None
    """Find out how each other reasonable choice would change the values of a scan."""
    step = row.roughness.dx
    options = used_options(row, step)
    row.factors = whole_factors(scan, row.roughness, options)
    if row.band:
        of_band = band_factors(scan, step, row.band, options)
        row.factors.update(("band_" + name, of_band[name]) for name in of_band)


def _of_one_size(members, size):
    # type: (Sequence[Member], Line | None) -> list[Member]
    """Return the members of a size, or those of the first one's size if none is left of it."""
    lines = [line_of(scan, row.roughness.dx) for row, _, scan in members]
    if size is None or not any(is_same_size(line, size) for line in lines):
        size = lines[0] if lines else (0.0, 0.0)
    return [member for member, line in zip(members, lines) if is_same_size(line, size)]


def _labelled_scan(channel, scan, name, options):
    # type: (Channel, Scan | None, str, Options) -> Scan | None
    """Return the Scan of a channel with its name, or None if the channel makes none."""
    try:
        scan = scan or scan_of(channel, options)
    except AcfError:
        return None  # Measuring names the cause.
    scan.label = name
    return scan


def _measure_scan(task, place, channel, scan):
    # type: (Task, int, Channel, Scan | None) -> Measurement
    task.checkpoint()
    file, chosen = task.sources[place].file, task.chosen.get(channel.lateral_unit)
    try:
        return measure_alike(file, channel, task.options, scan, chosen)
    except Exception as error:
        return error_row(file, task.options, error)


def measure_sample(task):
    # type: (Task) -> MeasuredSample
    """Measure a sample. Whatever goes wrong with a file becomes its error row."""
    options, places = task.options, sorted(task.sources)
    names = dict(zip(places, short_names([task.sources[place].file for place in places])))
    rows, loaded = {}, {}  # type: dict[int, Measured], dict[int, tuple[Channel, Scan | None]]
    for place in places:
        task.checkpoint()
        try:
            channel, scan = load(task.sources[place], options)[0]
            loaded[place] = channel, _labelled_scan(channel, scan, names[place], options)
        except Exception as error:
            rows[place] = error_row(task.sources[place].file, options, error), None

    # A file without a result is no place, so nothing is a copy of it.
    read, sound = [], sorted(loaded)  # type: list[int], list[int]
    left_out = {}  # type: dict[int, LeftOut]
    while read != sound:
        read = sound
        found = uncounted([(names[p], loaded[p][0]) for p in read], options.masking, True)
        left_out = {read[index]: found[index] for index in found}
        for place in (p for p in read if p not in rows and not (task.is_tidied and p in left_out)):
            kept = loaded[place][0] if place < task.keep else None
            rows[place] = _measure_scan(task, place, *loaded[place]), kept
        sound = [place for place in read if place not in rows or rows[place][0].result]
    counted = [(rows[place][0],) + loaded[place] for place in read if place not in left_out]
    members = [(row, channel, scan) for row, channel, scan in counted if scan]

    failed = [LeftOut(names[p], NO_RESULT) for p in sorted(rows) if rows[p][0].result is None]
    noted = failed + [left_out[p] for p in sorted(left_out) if p in rows and rows[p][0].result]
    pool = pooled_row(members, noted, options, task.chosen)
    compared = _of_one_size(members, task.size)
    pool.compared = [row for row, _, _ in compared]
    for row, _, scan in compared:
        task.checkpoint()
        _add_other_choices(row, scan)
    for row, channel, scan in members:
        task.checkpoint()
        row.label = scan.label
        row.illustration = task.illustrate(row, channel, scan) if task.illustrate else None
    return MeasuredSample(scans=rows, left_out=left_out, pool=pool)
