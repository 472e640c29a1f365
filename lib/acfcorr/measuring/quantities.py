"""Fill a row with sigma and T, and with the extra quantities that its options ask for.

Only sigma and T can fail a row. An extra that fails becomes a note, and changes nothing else.
"""

from __future__ import unicode_literals

import contextlib
import copy

from ..core.advice import advice_for
from ..core.areal.parameters import areal_of
from ..core.band.estimate import band_where_held
from ..core.errors import AcfError
from ..core.options import DEFAULTS, ISO_THRESHOLD
from ..core.scan import named
from ..core.shape.estimate import shape_of
from ..core.sizes.analysis import analyse_sizes
from .errors import reason

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator
    from typing import TypeVar

    from ..core.options import Options
    from ..core.scan import Scan
    from ..report.measurement import Measurement
    from .channel import Channel

    Result = TypeVar("Result")


@contextlib.contextmanager
def extra(row, name):
    # type: (Measurement, str) -> Iterator[None]
    """A context in which an error becomes the note that the row has no such quantity."""
    try:
        yield
    except (AcfError, MemoryError) as error:
        row.add_note("No %s: %s." % (name, reason(error, row.lateral_unit)))
        row.lacked_memory |= isinstance(error, MemoryError)


def _without_retrace(scan):
    # type: (Scan) -> Scan
    alone = copy.copy(scan)
    alone.retrace = None
    return alone


def _despite_instrument(row, compute, scans, options):
    # type: (Measurement, Callable[[list[Scan], Options], Result], list[Scan], Options) -> tuple[Result, list[Scan], Options]
    """What `compute` gives, and the scans and options that gave it.

    If it fails with the retrace or the tip radius and works without, the row gets a note.
    """
    try:
        return compute(scans, options), scans, options
    except AcfError as error:
        cause = reason(error, row.lateral_unit)
        if any(scan.retrace for scan in scans):
            name, scans = "retrace", [_without_retrace(scan) for scan in scans]
        elif options.tip_radius:
            name, options = "tip", options.replace(tip_radius=None)
        else:
            raise
    outcome = _despite_instrument(row, compute, scans, options)
    row.add_note("No judgement by the %s: %s." % (name, cause))
    return outcome


def _add_band(row, scans, steps, options):
    # type: (Measurement, list[Scan], list[float], Options) -> None
    row.band, others = _despite_instrument(
        row, lambda some, chosen: band_where_held(some, steps, chosen), scans, options
    )[0]
    if others:
        names = named([scan.label for scan in others])
        row.add_note("The band leaves out %s, whose lines cannot hold it." % names)


def fill_row(row, scans, steps, options, channel=None):
    # type: (Measurement, list[Scan], list[float], Options, Channel | None) -> None
    """Measure one scan, or the pool of several. Only one scan, with its `channel`, can have areal
    parameters. The lengths in the options are in the data's unit."""
    sizes, scans, options = _despite_instrument(
        row, lambda some, chosen: analyse_sizes(some, steps, chosen), scans, options
    )
    result = sizes.result
    if options.spectrum:
        with extra(row, "spectrum"):
            row.spectrum = sizes.spectrum()
    if options.areal and channel:
        threshold = ISO_THRESHOLD if options.threshold == DEFAULTS.threshold else options.threshold
        with extra(row, "areal parameters"):
            across = channel.step("columns" if options.direction == "rows" else "rows")
            row.areal = areal_of(sizes.analysis, across, threshold)
            result = result.replace(warnings=row.areal.warnings)
    if options.shape:
        with extra(row, "shape"):
            row.shape = shape_of(sizes.analysis, result, row.areal.Sq if row.areal else None)
    if options.band:
        with extra(row, "band"):
            _add_band(row, scans, steps, options)
    advice = {} if options.without_advice else advice_for(result, scans, steps, options)
    row.result = result.replace(advice=advice)
