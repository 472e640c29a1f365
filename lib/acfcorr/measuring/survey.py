"""A first look at each file, which gives what is needed to choose the options for all of them."""

from __future__ import division, unicode_literals

import contextlib
import os
import pickle
import shutil
import tempfile

import numpy as np

from ..common.units import PIXELS
from ..core.analysis import holds_cutoff
from ..core.band.limits import automatic_band, holds
from ..core.band.part import line_of
from ..core.errors import AcfError
from ..core.numerics.record import REQUIRED, Frozen
from ..core.prepare.needs import Needs, needs_of
from ..importing.channel import choose_channels
from ..importing.directions import with_retrace
from .errors import portable
from .measure import scan_of
from .places import fingerprint_of

MYPY = False
if MYPY:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

    from ..core.band.limits import Line
    from ..core.options import Options
    from ..core.scan import Scan
    from ..importing.channel import Channel
    from .places import Fingerprint
    from .stopping import Runner

# The temporary copies of all files together take about this many bytes at the most.
MOST_STORED = 2 << 30
# A channel with its Scan, and all that this has cached, takes about so many times its heights.
_SCAN_OVER_HEIGHTS = 5


class Source(Frozen):
    """A `file` of a batch, by the name that its rows get. It can be sent to a worker.

    read          A function that returns all channels of the file.
    channel       The wanted channel's number or title, "all", or None for the first height.
    is_kept       Whether its channels are returned with its rows.
    temporary_copy  The path of a copy of the wanted channels that a survey has made, or None.
    error         Why the survey could not read the file, or None. Such a file is not tried again.
    """

    file = REQUIRED  # type: str
    read = REQUIRED  # type: Callable[[], list[Channel]]
    channel = None  # type: int | str | None
    is_kept = False
    temporary_copy = None  # type: str | None
    error = None  # type: Exception | None


class ChannelFacts(Frozen):
    """What a survey has seen of one channel.

    units        Its (lateral, height) base units.
    line         The length and the step of its analysed lines, or None if it has no usable ones.
    needs        What it needs of the degree and the outliers, if that was asked.
    fingerprint  What shows whether another sample has the same scan, or None.
    """

    units = REQUIRED  # type: tuple[str, str]
    line = None  # type: Line | None
    needs = Needs()
    fingerprint = None  # type: Fingerprint | None
    is_height = is_image = True


class Survey(Frozen):
    """The facts of each wanted channel of a `source`. There are none if that has an `error`."""

    source = REQUIRED  # type: Source
    channels = ()  # type: Sequence[ChannelFacts]


def load(source, options):
    # type: (Source, Options) -> list[tuple[Channel, Scan | None]]
    """Return the wanted channels of a file. Each comes with its Scan if a survey has stored one."""
    if source.error:
        raise portable(source.error)
    if source.temporary_copy:
        try:
            with open(source.temporary_copy, "rb") as file:
                return pickle.load(file)
        except (EnvironmentError, EOFError, pickle.UnpicklingError):
            pass  # The copy was too large, or the disk was full.
    channels = source.read()
    wanted = choose_channels(channels, source.channel)
    return [(with_retrace(channel, channels, options.retrace), None) for channel in wanted]


def _facts_of(channel, options, with_needs):
    # type: (Channel, Options, bool) -> tuple[ChannelFacts, Scan | None]
    """Return the facts of a channel, and its Scan with all that has been computed for those."""
    facts = ChannelFacts(
        units=(channel.lateral_unit, channel.height_unit),
        is_height=not channel.is_other_signal(),
        is_image=channel.z.ndim == 2 and len(channel.z) > 1 and not channel.separate_lines,
    )
    with np.errstate(all="ignore"):
        try:
            scan = scan_of(channel, options)
            line = line_of(scan, channel.step(options.direction))
        except AcfError:
            return facts, None
        facts = facts.replace(line=line, fingerprint=fingerprint_of(channel.z))
        if with_needs and facts.is_height:
            facts = facts.replace(needs=needs_of(scan, options))
    return facts, scan


def _store(loaded, path, most_bytes):
    # type: (list[tuple[Channel, Scan | None]], str, int) -> None
    """Store channels with their scans for `load`, or else without them, if that leaves room."""
    size = sum(channel.z.nbytes * (2 if channel.retrace else 1) for channel, _ in loaded)
    if _SCAN_OVER_HEIGHTS * size > most_bytes:
        loaded = [(channel, None) for channel, _ in loaded]
    try:
        with open(path, "wb") as file:
            if size <= most_bytes:
                pickle.dump(loaded, file, pickle.HIGHEST_PROTOCOL)
    except (EnvironmentError, MemoryError):
        pass  # `load` then reads the file itself.


def _survey_file(source, options, with_needs, most_stored):
    # type: (Source, Options, bool, int) -> list[ChannelFacts] | Exception
    """Return the facts of a file's channels, or what went wrong, so that a batch goes on."""
    try:
        channels = [channel for channel, _ in load(source.replace(temporary_copy=None), options)]
        facts, scans = zip(*[_facts_of(channel, options, with_needs) for channel in channels])
    except Exception as error:
        return portable(error)
    if source.temporary_copy:
        _store(list(zip(channels, scans)), source.temporary_copy, most_stored)
    return list(facts)


@contextlib.contextmanager
def surveyed(sources, options, runner, with_needs=False):
    # type: (Sequence[Source], Options, Runner, bool) -> Iterator[list[Survey]]
    """Read each file once, and give its Survey. Within the block, `load` reads no file again."""
    try:
        folder = tempfile.mkdtemp(prefix=str("acfcorr-"))
        sources = [
            source.replace(temporary_copy=os.path.join(folder, str(place)))
            for place, source in enumerate(sources)
        ]
    except EnvironmentError:
        folder = ""
    try:
        settings = options, with_needs, MOST_STORED // max(len(sources), 1)
        tasks = {place: (source,) + settings for place, source in enumerate(sources)}
        found = runner.each(_survey_file, tasks, "Reading", lambda _, error: portable(error))
        yield [
            Survey(source=source.replace(error=seen))
            if isinstance(seen, Exception)
            else Survey(source=source, channels=seen)
            for source, seen in zip(sources, map(found.__getitem__, sorted(tasks)))
        ]
    finally:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)


def _as_length(pixels, lines, fits):
    # type: (Any, Sequence[Line], Callable[[Line, float], bool]) -> Any
    """Convert pixels to lengths, by the step with which most lines fit them, or else the finest."""
    longest = float(np.max(pixels))
    steps = sorted({step for _, step in lines})
    best = max(steps, key=lambda step: sum(fits(line, longest * step) for line in lines))
    return np.multiply(pixels, best).tolist()


def common_lengths(channels, options, are_compared):
    # type: (Sequence[ChannelFacts], Options, bool) -> dict[str, Options]
    """For each lateral unit, return the options in which the band and the cut-off are one length.

    An automatic band is always shared. Pixels become one length where the rows `are_compared`.
    """
    found = {}
    for unit in {facts.units[0] for facts in channels if facts.line}:
        lines, common = [f.line for f in channels if f.line and f.units[0] == unit], options
        if options.band == "auto":
            common = common.replace(band=automatic_band(lines), band_unit=None)
        elif are_compared and options.band and options.band_unit == PIXELS:
            common = common.replace(band=_as_length(options.band, lines, holds), band_unit=None)
        if are_compared and options.cutoff and options.cutoff_unit == PIXELS:
            cutoff = _as_length(options.cutoff, lines, holds_cutoff)
            common = common.replace(cutoff=cutoff, cutoff_unit=None)
        found[unit] = common
    return found
