"""A first look at each file, which gives what is needed to choose the options for all of them."""

from __future__ import division, unicode_literals

import pickle

import numpy as np

from ...core.band.part import line_of
from ...core.errors import AcfError
from ...core.numerics.record import REQUIRED, Record
from ...core.samples.copies import fingerprint_of
from ...core.samples.degree import needed_degree
from ..channel import choose_channels
from ..directions import with_retrace
from ..errors import portable
from ..measure import scan_of

MYPY = False
if MYPY:
    from collections.abc import Callable

    from ...core.band.limits import Line
    from ...core.options import Options
    from ...core.samples.copies import Fingerprint
    from ...core.scan import Scan
    from ..channel import Channel

# The temporary copies of all files together take about this many bytes at the most.
MOST_STORED = 2 << 30
# A channel with its Scan, and all that this has cached, takes about so many times its heights.
_SCAN_OVER_HEIGHTS = 5


class Source(Record):
    """A `file` of a batch, by the name that its rows get. It can be sent to a worker.

    read     A function that returns all channels of the file.
    channel  The wanted channel's number or title, "all", or None for the first height.
    stored   The path of a temporary copy of the wanted channels, or None.
    error    Why the survey could not read the file, or None. Such a file is not tried again.
    """

    file = REQUIRED  # type: str
    read = REQUIRED  # type: Callable[[], list[Channel]]
    channel = None  # type: int | str | None
    stored = None  # type: str | None
    error = None  # type: Exception | None


class Glance(Record):
    """What a survey has seen of one channel.

    units   Its (lateral, height) base units.
    line    The length and the step of its analysed lines, or None if it has no usable ones.
    degree  The levelling degree that it needs, or None if that is unknown or was not asked.
    fingerprint  What shows whether another sample has the same scan, or None.
    """

    units = REQUIRED  # type: tuple[str, str]
    line = None  # type: Line | None
    degree = None  # type: int | None
    fingerprint = None  # type: Fingerprint | None
    is_height = is_image = True


class Survey(Record):
    """A Glance at each wanted channel of a file, or the `error` that reading it gave."""

    channels = []  # type: list[Glance]
    error = None  # type: Exception | None


def load(source, options):
    # type: (Source, Options) -> list[tuple[Channel, Scan | None]]
    """Return the wanted channels of a file. Each comes with its Scan if a survey has stored one."""
    if source.error:
        raise portable(source.error)
    if source.stored:
        try:
            with open(source.stored, "rb") as file:
                return pickle.load(file)
        except (EnvironmentError, EOFError, pickle.UnpicklingError):
            pass  # The copy was too large, or the disk was full.
    channels = source.read()
    wanted = choose_channels(channels, source.channel)
    return [(with_retrace(channel, channels, options.retrace), None) for channel in wanted]


def _glance(channel, options, with_degree):
    # type: (Channel, Options, bool) -> tuple[Glance, Scan | None]
    """Return the Glance at a channel, and its Scan with all that has been computed for that."""
    glance = Glance(
        units=(channel.lateral_unit, channel.height_unit),
        is_height=not channel.is_other_signal(),
        is_image=channel.z.ndim == 2 and len(channel.z) > 1 and not channel.separate_lines,
    )
    try:
        scan = scan_of(channel, options)
        with np.errstate(all="ignore"):
            glance = glance.replace(line=line_of(scan, channel.step(options.direction)))
            degree = needed_degree(scan) if with_degree and glance.is_height else None
    except AcfError:
        return glance, None
    return glance.replace(degree=degree, fingerprint=fingerprint_of(channel.z)), scan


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


def survey_file(source, options, with_degree, most_stored):
    # type: (Source, Options, bool, int) -> Survey
    """Read a file, and store its channels for `load` if they take no more than `most_stored` bytes.

    Whatever goes wrong becomes the Survey's error, so that a batch goes on.
    """
    try:
        channels = [channel for channel, _ in load(source.replace(stored=None), options)]
        glances, scans = zip(*[_glance(channel, options, with_degree) for channel in channels])
    except Exception as error:
        return Survey(error=portable(error))
    if source.stored:
        _store(list(zip(channels, scans)), source.stored, most_stored)
    return Survey(channels=list(glances))
