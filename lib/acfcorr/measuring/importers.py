"""What Gwyddion's importers get wrong, mended from the header of the file that they read."""

from __future__ import division, unicode_literals

import os
import re
import struct

import numpy as np

from ..report.text import to_text
from ..report.units import PIXELS, parse_unit
from .missing import set_missing

MYPY = False
if MYPY:
    from collections.abc import Iterator, Sequence
    from typing import BinaryIO

    from .channel import Channel

# The importers of plain pictures. They take the scale from the user's settings, or make one up.
PICTURE_IMPORTERS = (
    "tiff tiffbig png png16 pgm16 pnm bmp jpeg jpeg2000 gif tga pcx xpm ras icns webp openexr"
).split()
# So does that of any table with three columns.
TABLE_IMPORTER = "rawxyz"
_SURF_SIGNATURES = (b"DIGITAL SURF", b"DSCOMPRESSED")
_SURF_HEADER = 512
_NOT_MEASURED = "which the instrument did not measure"
# True heights thin out towards the lowest, so it has fewer points than the next few together.
_FEW_LEVELS = 8
_LONGEST_HEADER = 1 << 16


def importer(channels):
    # type: (Sequence[Channel]) -> str
    """The name of the Gwyddion module that has just read the channels, if their log has it."""
    steps = (re.match(r"file::([\w-]+)", entry) for c in channels for entry in c.log[-1:])
    return next((step.group(1) for step in steps if step), "")


def drop_lateral_scale(channel):
    # type: (Channel) -> None
    """Measure in pixels where Gwyddion has put a size of its own in place of none."""
    channel.dx = channel.dy = 1.0
    channel.lateral_unit = PIXELS


def _mend_wsxm(channel, header):
    # type: (Channel, bytes) -> None
    """Gwyddion 2.62 gives the scan's size the prefix of the heights' unit."""
    sizes = []
    for axis in "XY":
        found = re.search(("(?m)^ *%s Amplitude: *([0-9.]+) *(\\S+)" % axis).encode(), header)
        factor, unit = parse_unit(to_text(found.group(2))) if found else (1.0, "")
        if found and unit == "m" and re.match(b"[0-9]+[.]?[0-9]*$", found.group(1)):
            sizes.append(float(found.group(1)) * factor)
    if sizes and min(sizes) > 0:
        channel.dx, channel.dy = sizes[0] / channel.z.shape[1], sizes[-1] / channel.z.shape[0]
        channel.lateral_unit = "m"


def _surf_objects(file):
    # type: (BinaryIO) -> Iterator[tuple[bool, bool]]
    """For each object of a Digital Surf file: has it non-measured points, and is it inverted?"""
    file.seek(0)
    while True:
        header = file.read(_SURF_HEADER)
        if len(header) < _SURF_HEADER or not header.startswith(_SURF_SIGNATURES):
            return
        has_holes, bits, columns, rows = struct.unpack_from(str("<H10xH8x2I"), header, 86)
        inversion, packed, comment, private = struct.unpack_from(str("<H32xI6x2H"), header, 290)
        yield has_holes == 1, inversion in (1, 2, 3)
        size = packed if header.startswith(_SURF_SIGNATURES[1]) else bits // 8 * columns * rows
        file.seek(min(comment + private + size, 1 << 40), os.SEEK_CUR)


def _mend_surf(channels, file):
    # type: (Sequence[Channel], BinaryIO) -> None
    """Non-measured points are stored just below the lowest height, and arrive unmasked."""
    objects = list(_surf_objects(file))
    for channel in channels:
        has_holes, inverted = (objects[channel.number :] or [(False, False)])[0]
        if has_holes and channel.mask is None and not np.isnan(channel.z).any():
            code = channel.z.max() if inverted else channel.z.min()
            set_missing(channel, channel.z == code, _NOT_MEASURED)


def _mend_saved_surf(channel):
    # type: (Channel) -> None
    """Saved as .gwy, the header is lost; the points show as a heap at the lowest height."""
    if len(channel.log) == 1 and importer([channel]) == "surffile":
        counts = np.unique(channel.z, return_counts=True)[1]
        if counts[0] > max(2, counts[1:_FEW_LEVELS].sum()) and len(counts) > _FEW_LEVELS:
            set_missing(channel, channel.z == channel.z.min(), _NOT_MEASURED)


def mend_import(channels, path):
    # type: (Sequence[Channel], str) -> None
    """Mend channels that Gwyddion has read from a file and has not changed since."""
    images = [channel for channel in channels if channel.z.ndim == 2]
    with open(path, "rb") as file:
        header = file.read(_LONGEST_HEADER)
        if header.startswith(_SURF_SIGNATURES):
            _mend_surf(images, file)
    for channel in images:
        if header.startswith((b"GWYP", b"Gwyddion Simple Field")):
            _mend_saved_surf(channel)
            continue
        if header.startswith(b"WSxM file copyright"):
            _mend_wsxm(channel, header.partition(b"[Header end]")[0])
        # A size or a step of zero becomes one metre.
        sizes = np.array([channel.dx, channel.dx * channel.z.shape[1]])
        if channel.lateral_unit == "m" and (np.abs(sizes - 1) < 1e-12).any():
            drop_lateral_scale(channel)
