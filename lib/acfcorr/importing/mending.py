"""Correct the mistakes of Gwyddion's importers, whatever was done to the image afterwards."""

from __future__ import division, unicode_literals

import os
import re
import struct

import numpy as np

from ..common.text import to_text
from ..common.units import PIXELS, parse_unit
from ..core.warning import RoughnessWarning
from .missing import is_unusually_common, mark_missing, note_missing, set_missing
from .processing_log import steps_of

MYPY = False
if MYPY:
    from collections.abc import Iterator, Sequence
    from typing import BinaryIO

    from .channel import Channel

# The importers of plain pictures. They take the scale from the user's settings, or make one up.
PICTURE_IMPORTERS = (
    "tiff tiffbig png png16 pgm16 pnm bmp jpeg jpeg2000 gif tga pcx xpm ras icns webp openexr"
).split()
# The importer of any table with three columns. It takes the units from the user's settings too.
TABLE_IMPORTER = "rawxyz"
GWYDDION_3_MAGIC = b"GWYQ"
ISO_28600_MAGIC = b"ISO/TC 201 SPM data transfer format"
ISO_28600 = (
    "Gwyddion 2.62 and some others cannot import the ISO 28600 files that they export. Gwyddion "
    "2.67 can, and so can the acfcorr command after 'pip install gwyddionpy-converter' in its "
    "environment. Or save the scan as .gwy"
)
_NATIVE_SIGNATURES = (b"GWY", b"Gwyddion Simple Field")
_SURF_SIGNATURES = (b"DIGITAL SURF", b"DSCOMPRESSED")
_SURF_HEADER = 512
_NOT_MEASURED = "which the instrument did not measure"
# The levelling steps in Gwyddion's log. After any of them, points that had the same value differ.
_LEVELLING = (
    "level level_rotate facet-level polylevel flatten_base align_rows line_correct_step tilt "
    "GwyToolLevel3 GwyToolPathLevel"
).split()
_LONGEST_HEADER = 1 << 16
# The width in metres of an AFM's widest scan, after it was read a thousand times too small.
_WIDEST_MISREAD = 1.5e-7
# The greatest width, in pixels, that a cropped image with a made-up size of one metre is assumed to
# have had. One metre divided by more pixels is a step that real instruments use.
_WIDEST_UNSCALED = 4096


def importer(channels):
    # type: (Sequence[Channel]) -> str
    """The name of the Gwyddion module that has just read the channels; "" if no log names it."""
    steps = (step for channel in channels for step in steps_of(channel.log[-1:]))
    return next((step.name for step in steps if step.kind == "file"), "")


def drop_lateral_scale(channel):
    # type: (Channel) -> None
    """Set a channel's lateral scale to pixels, for a file whose size Gwyddion has made up."""
    channel.dx = channel.dy = 1.0
    channel.lateral_unit = PIXELS


def _mend_made_up_size(channel, cropped):
    # type: (Channel, bool) -> None
    """Set the lateral scale to pixels if the step or the width is exactly one metre.

    Gwyddion replaces a size or a step of zero with one metre. If the image was `cropped`, the
    greater widths that it may have had before are tried too.
    """
    widths = [1, channel.z.shape[1]] + list(range(channel.z.shape[1], _WIDEST_UNSCALED * cropped))
    if channel.lateral_unit == "m" and (np.abs(channel.dx * np.array(widths) - 1) < 1e-12).any():
        drop_lateral_scale(channel)


def _wsxm_step(header, axis, lines):
    # type: (str, str, str) -> float
    """The step in metres that a WSxM header states, or 0.

    `axis` is "X" or "Y", and `lines` is the header's word for what is counted along that axis:
    "columns" or "rows".
    """
    size = re.search(r"(?m)^ *%s Amplitude: *([0-9]+[.]?[0-9]*) +(\S+)" % axis, header)
    count = re.search(r"(?m)^ *Number of %s: *([1-9][0-9]*)" % lines, header)
    factor, unit = parse_unit(size.group(2)) if size else (1.0, "")
    return (
        float(size.group(1)) * factor / int(count.group(1)) if size and count and unit == "m" else 0
    )


def _mend_wsxm(channel, header):
    # type: (Channel, str) -> None
    """Correct the steps of a WSxM image by the power of ten by which they differ from its header.

    Gwyddion 2.62 gives the scan's size the prefix of the heights' unit.
    """
    # Cropping and turning keep the steps.
    for step in filter(None, (_wsxm_step(header, "X", "columns"), _wsxm_step(header, "Y", "rows"))):
        power = np.log10(step / channel.dx)
        if abs(power - round(power)) < 1e-6:
            factor = 10.0 ** round(power)
            channel.dx, channel.dy = channel.dx * factor, channel.dy * factor
            channel.lateral_unit = "m"
            return


def _warn_of_small_wsxm_size(channel):
    # type: (Channel) -> None
    """Warn if a WSxM image, whose header is not available, is so small that it may be misread."""
    if channel.lateral_unit == "m" and channel.dx * channel.z.shape[1] < _WIDEST_MISREAD:
        text = (
            "This image comes from a WSxM file, whose size older versions of Gwyddion can make a "
            "thousand times too small. If it is not {length} wide, measure the WSxM file itself."
        )
        channel.warnings.append(
            RoughnessWarning("implausible_scale", text, channel.dx * channel.z.shape[1])
        )


def _surf_objects(file):
    # type: (BinaryIO) -> Iterator[tuple[bool, bool]]
    """Yield (has non-measured points, is inverted) for each object of a Digital Surf file."""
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


def _mend_surf(channel, header_flags, later_steps):
    # type: (Channel, tuple[bool, bool] | None, list[str]) -> None
    """Make the non-measured points of a Digital Surf image NaN, or warn if they cannot be found.

    The file stores them just below the lowest height, and Gwyddion imports them without a mask.
    `header_flags` is (has non-measured points, is inverted), or None if the file's header is not
    available. `later_steps` names the steps in the log that came after the import.
    """
    z = channel.z
    if np.isnan(z).any() or (header_flags and not header_flags[0]):
        note_missing(channel)
        return
    codes = [end for end in (z.min(), z.max()) if is_unusually_common(z, end)]
    if header_flags and not later_steps and channel.mask is None:
        codes = [z.max() if header_flags[1] else z.min()]
    if codes:
        set_missing(channel, z == codes[0], _NOT_MEASURED)
    elif channel.mask is None and set(later_steps) & set(_LEVELLING):
        text = (
            "points that the instrument did not measure. Gwyddion fills them in, and since the "
            "image was levelled they count as heights. Mask them, or measure it unlevelled."
        )
        if header_flags:
            channel.warnings.append(RoughnessWarning("filled_points", "The file has " + text))
        else:
            channel.notes.append("A Digital Surf file may have " + text)


def _headers(path):
    # type: (str) -> tuple[bytes, list[tuple[bool, bool]]]
    """Return (the first bytes of a file, the list of its `_surf_objects`).

    A file that cannot be read is treated as one of Gwyddion's own.
    """
    try:
        with open(path, "rb") as file:
            return file.read(_LONGEST_HEADER), list(_surf_objects(file))
    except EnvironmentError:
        # A file that is open in Gwyddion may have been moved, or may never have been saved.
        return _NATIVE_SIGNATURES[0], []


def mend_import(channels, path):
    # type: (Sequence[Channel], str) -> None
    """Mend the images that Gwyddion has read from a file, and mark their missing points."""
    header, surf_objects = _headers(path)
    for channel in (channel for channel in channels if channel.z.ndim == 2):
        steps = [step for step in steps_of(channel.log) if not step.undone]
        origin = next((step.name for step in steps if step.kind == "file"), "")
        later_steps = [step.name for step in steps if step.kind != "file"]
        if origin == "surffile" or (surf_objects and not origin):
            # A channel that was made in Gwyddion has a number beyond the file's own.
            header_flags = next(iter(surf_objects[channel.number :] + surf_objects), None)
            _mend_surf(channel, header_flags, later_steps)
        else:
            mark_missing(channel)
        if "calibrate" in later_steps:
            continue
        if header.startswith(b"WSxM file copyright"):
            _mend_wsxm(channel, to_text(header.partition(b"[Header end]")[0]))
        elif origin == "wsxmfile":
            _warn_of_small_wsxm_size(channel)
        if not header.startswith(_NATIVE_SIGNATURES) or origin not in ("", "gwyfile", "gsffile"):
            _mend_made_up_size(channel, "GwyToolCrop" in later_steps)
