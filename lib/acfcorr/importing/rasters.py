"""What the header of an image file says: whether it holds heights, and any scale of ImageJ's."""

from __future__ import division, unicode_literals

import re
import struct

from ..common.text import to_text
from ..common.units import as_length, parse_unit
from ..core.errors import AcfError, Colours

MYPY = False
if MYPY:
    from typing import Any, BinaryIO

    from .channel import Channel

TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
PNG_MAGIC = b"\x89PNG"
# The start of the keys under which Gwyddion records the scale of an exported image.
GWYDDION_KEY = "Gwy::"
_PGM_GAP = b"(?:\\s|#[^\\r\\n]*[\\r\\n])"
_PGM_HEADER = re.compile(b"P[25]" + 3 * (_PGM_GAP + b"+([0-9]{1,9})") + _PGM_GAP)
HEADER_BYTES = 1 << 16
_PALETTE = 3
_BITS, _PHOTOMETRIC, _SAMPLES, _SAMPLE_FORMAT = 258, 262, 277, 339
# The layout of one value, for the types of tags that are text, an integer or a fraction.
_TEXT = 2
_TIFF_LAYOUTS = {_TEXT: "c", 3: "H", 4: "I", 5: "II"}

_DESCRIPTION, _X_RESOLUTION, _Y_RESOLUTION = 270, 282, 283
# ImageJ numbers its calibration functions. 0 to 3 are the polynomials of degree 1 to 4.
_POLYNOMIALS, _NO_FUNCTION = ("0", "1", "2", "3"), "20"
# ImageJ gives this unit to any picture that has a resolution for printing.
_PRINTED = "inch"


def is_colour_format(head, name):
    # type: (bytes, str) -> bool
    """Whether a file is JPEG, GIF, WebP or BMP. Burleigh's .bii is a BMP that holds heights."""
    is_bmp = head.startswith(b"BM") and head[6:10] == b"\0" * 4 and name[-4:].lower() != ".bii"
    return is_bmp or head.startswith((b"\xff\xd8\xff", b"GIF8")) or head[8:15] == b"WEBPVP8"


def is_pgm(head, name):
    # type: (bytes, str) -> bool
    """Whether a file is a PGM. "P2", which starts one in text, may also head a table's column."""
    is_named = name[-4:].lower() in (".pgm", ".pnm")
    return head[2:3].isspace() and (head.startswith(b"P5") or (head.startswith(b"P2") and is_named))


def pgm_header(head):
    # type: (bytes) -> tuple[tuple[int, int], int]
    """Return ((rows, columns), the length of the header) from the first bytes of a PGM file.

    Raise an AcfError unless the PGM has 16 bits, since it is otherwise a picture and not heights.
    """
    found = _PGM_HEADER.match(head)
    if not found:
        raise AcfError("the PGM header is cut off or damaged")
    if not 255 < int(found.group(3)) < 65536:
        raise Colours()
    return (int(found.group(2)), int(found.group(1))), found.end()


def is_grey_tiff(photometric, bits):
    # type: (int, int) -> bool
    """Whether a TIFF with one sample for each point holds heights, judged by two of its tags.

    Grey levels are heights if they have 8 bits or more. With more than 8 bits, values with a colour
    palette are heights too, because the palette is then only for display.
    """
    return bits >= 8 if photometric <= 1 else photometric == _PALETTE and bits > 8


def records_scale(head):
    # type: (bytes) -> bool
    """Whether a picture is one of Gwyddion's exports of heights: PNG, PGM or OpenEXR."""
    return (GWYDDION_KEY + "XReal").encode() in head


def tiff_tags(file):
    # type: (BinaryIO) -> dict[int, Any]
    """The first image's tags that hold a text, an integer or a fraction, by their codes.

    Of a tag with several numbers, only the first is given.
    """
    file.seek(0)
    head = file.read(16)
    order, big = "<" if head[:1] == b"I" else ">", b"+" in head[2:4]
    start, count, entry, offset = ("8xQ", "Q", "HHQ8s", "Q") if big else ("4xI", "H", "HHI4s", "I")

    def unpack(layout, content):
        # type: (str, bytes) -> tuple[Any, ...]
        return struct.unpack_from(str(order + layout), content)

    def read(layout):
        # type: (str) -> tuple[Any, ...]
        return unpack(layout, file.read(struct.calcsize(str(order + layout))))

    file.seek(unpack(start, head)[0])
    tags = {}
    for code, kind, length, content in [read(entry) for _ in range(read(count)[0])]:
        if kind in _TIFF_LAYOUTS and length:
            size = min(length * struct.calcsize(str(order + _TIFF_LAYOUTS[kind])), HEADER_BYTES)
            if size > len(content):
                file.seek(unpack(offset, content)[0])
                content = file.read(size)
            values = content[:size] if kind == _TEXT else unpack(_TIFF_LAYOUTS[kind], content)
            tags[code] = values[0] if kind != _TEXT and len(values) == 1 else values
    return tags


def full_scale(path):
    # type: (str) -> float | None
    """The number that stands for white in a plain picture; None if the file records its scale.

    Raise an AcfError if the picture does not hold heights.
    """
    with open(path, "rb") as file:
        head = file.read(HEADER_BYTES)
        if records_scale(head):
            return None
        is_grey_png = head.startswith(PNG_MAGIC) and head[24:26] == b"\x10\0"
        if head.startswith(TIFF_MAGIC):
            tags = tiff_tags(file)
            bits = tags.get(_BITS, 1)
            if tags.get(_SAMPLES, 1) == 1 and is_grey_tiff(tags.get(_PHOTOMETRIC, 1), bits):
                return 1.0 if tags.get(_SAMPLE_FORMAT) == 3 else 2.0**bits - 1
        elif is_grey_png or (head.startswith(b"P5") and pgm_header(head)):
            return 65535.0
    raise Colours()


def _settings(description):
    # type: (Any) -> dict[str, str]
    """The lines such as "unit=micron" in ImageJ's description; {} for any other description."""
    if not (isinstance(description, bytes) and description.startswith(b"ImageJ=")):
        return {}
    # Letters beyond ASCII are written as Java writes them: a backslash, a u and four digits.
    text = re.sub(
        r"[\\]u([0-9A-Fa-f]{4})",
        lambda found: struct.pack(str(">H"), int(found.group(1), 16)).decode(
            "utf-16-be", "replace"
        ),
        to_text(description.rstrip(b"\0")),
    )
    return {key: value.strip() for key, value in re.findall(r"(?m)^(\w+)=(.*)$", text)}


def _metres(unit):
    # type: (str) -> float
    """The size of a unit of length in metres, or 0 for any other unit."""
    factor, base = parse_unit(as_length(unit))
    return factor if base == "m" else 0.0


def _step(resolution, unit):
    # type: (Any, str) -> float
    """The step in metres, or 0. The `resolution` is a fraction: the number of pixels in a unit."""
    is_fraction = isinstance(resolution, tuple) and resolution[0]
    return _metres(unit) * resolution[1] / resolution[0] if is_fraction else 0.0


def _calibrate_heights(channel, settings):
    # type: (Channel, dict[str, str]) -> None
    function = settings.get("cf", _NO_FUNCTION)
    if function != _NO_FUNCTION:
        try:
            powers = range(_POLYNOMIALS.index(function) + 2)
            coefficients = [float(settings["c%d" % power]) for power in powers]
        except (KeyError, ValueError):
            channel.notes.append(
                "ImageJ's calibration of the values is no polynomial, so it was not applied. To "
                "apply it, convert the image to 32 bits in ImageJ."
            )
            return
        values = channel.z.astype(float)
        channel.z = 0 * values
        for coefficient in reversed(coefficients):
            channel.z = channel.z * values + coefficient
    factor = _metres(settings.get("vunit", ""))
    if factor:
        channel.z, channel.height_unit = factor * channel.z.astype(float), "m"
        channel.written_in = channel.written_in[0], factor


def apply_imagej_scale(channel, path):
    # type: (Channel, str) -> None
    """Give the bare numbers of a picture the step and the heights that ImageJ stored, if it did."""
    with open(path, "rb") as file:
        try:
            tags = tiff_tags(file) if file.read(4) in TIFF_MAGIC else {}
        except (struct.error, EnvironmentError, OverflowError, ValueError):
            return  # Only other software writes such tags.
    settings = _settings(tags.get(_DESCRIPTION))
    unit = settings.get("unit", "")
    dx = _step(tags.get(_X_RESOLUTION), unit)
    if dx and unit != _PRINTED:
        channel.dx = dx
        channel.dy = _step(tags.get(_Y_RESOLUTION), settings.get("yunit", unit)) or dx
        channel.lateral_unit, channel.written_in = "m", (_metres(unit), 1.0)
    _calibrate_heights(channel, settings)
