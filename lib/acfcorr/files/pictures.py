"""Heights in image files: grey TIFF, and 16-bit PNG or PGM. Other pictures are refused."""

from __future__ import annotations

import contextlib
import logging
import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.text import to_text
from ..core.errors import AcfError, Colours
from ..importing.channel import Channel
from ..importing.missing import set_missing
from ..importing.rasters import (
    GWYDDION_KEY,
    HEADER_BYTES,
    PNG_MAGIC,
    TIFF_MAGIC,
    apply_imagej_scale,
    is_grey_tiff,
    pgm_header,
)
from .limits import check_claim
from .scale import scaled_channel

# TIFF tags from this number up are private. The private tags in _GENERAL_TAGS belong to general
# software, not to an instrument: copyright, GeoTIFF, IPTC, Photoshop, EXIF, ICC, GPS, GDAL and
# ImageJ.
_FIRST_PRIVATE_TAG = 32768
_GENERAL_TAGS = {
    *(33432, 33550, 33723, 33922, 34264, 34377, 34665, 34675, 34735, 34736, 34737, 34853),
    *(42112, 42113, 50838, 50839),
}
_NO_DATA_TAG = 42113


@contextlib.contextmanager
def _open_tiff(path: Path) -> Iterator[Any]:
    """Open a TIFF with tifffile, and silence the warnings and log messages of the decoders."""
    import tifffile

    for library in ("tifffile", "imagecodecs"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with tifffile.TiffFile(path) as tiff:
            yield tiff


def is_instrument_tiff(path: Path) -> bool:
    """Whether a TIFF has an instrument's own tags. Its first image is then often a preview."""
    with contextlib.suppress(Exception), _open_tiff(path) as tiff:
        codes = {tag.code for tag in tiff.pages[0].tags} - _GENERAL_TAGS
        return max(codes) >= _FIRST_PRIVATE_TAG
    return False


def _tiff_channel(path: Path) -> Channel:
    """The first image of a TIFF as a channel. A colour picture is an AcfError."""
    with _open_tiff(path) as tiff:
        page = tiff.pages[0]
        is_grey = len(page.shape) == 2 and is_grey_tiff(page.photometric, page.bitspersample)
        if not is_grey or (page.bitspersample == 8 and is_instrument_tiff(path)):
            raise Colours()
        check_claim(page.shape, 0, 0)
        z = page.asarray()
        if z.dtype.kind not in "fiu":
            raise AcfError("the TIFF does not hold real numbers")
        channel = scaled_channel(z, None, "", "")
        if _NO_DATA_TAG in page.tags:
            code = float(page.tags[_NO_DATA_TAG].value)
            set_missing(channel, channel.z == code, f"stored as {code:g}")
        if page.bitspersample == 8:
            channel.notes.append("The image has only 256 levels. Check that they are heights.")
        if len(tiff.pages) > 1:
            channel.notes.append(f"The file holds {len(tiff.pages)} images; the first was used.")
    apply_imagej_scale(channel, str(path))
    return channel


def _with_gwyddions_scale(z: NDArray[Any], texts: Mapping[Any, Any]) -> Channel:
    """A channel from the 16-bit levels `z`, with the scale in the file's `texts` if it is there.

    When Gwyddion exports an image as heights, it records the true scale in such keys and values.
    """
    keys = {str(key).removeprefix(GWYDDION_KEY): value for key, value in texts.items()}
    if not {"XReal", "YReal", "ZMin", "ZMax"} <= set(keys):
        return scaled_channel(z, None, "", "")
    low, high = float(keys["ZMin"]), float(keys["ZMax"])
    steps = float(keys["XReal"]) / z.shape[1], float(keys["YReal"]) / z.shape[0]
    lateral, height, title = (keys.get(key, "") for key in ("XYUnit", "ZUnit", "Title"))
    return scaled_channel(low + z * ((high - low) / 65535), steps, lateral, height, title)


def _png_channel(path: Path) -> Channel:
    from PIL.PngImagePlugin import PngImageFile

    # Image.open would put Pillow's own limit on the size before ours.
    with PngImageFile(path) as image:
        if not image.mode.startswith("I"):
            raise Colours()
        check_claim(image.size[::-1], 0, 0)
        return _with_gwyddions_scale(np.asarray(image), image.info)


def _pgm_channel(path: Path, head: bytes) -> Channel:
    """The channel in a 16-bit PGM file, whose first bytes are `head`.

    Pillow is not used, because it would stretch the stored numbers and drop the comments.
    """
    shape, start = pgm_header(head)
    check_claim(shape, 2, path.stat().st_size - start)
    with path.open("rb") as file:
        file.seek(start)
        if head.startswith(b"P5"):
            z = np.fromfile(file, ">u2", shape[0] * shape[1])
        else:
            # In the plain format, a comment may stand anywhere.
            z = np.array(re.sub(rb"#[^\r\n]*", b"", file.read()).split(), dtype=np.uint16)
    comments = re.findall(r"#[ \t]*(\S+)[ \t]+([^\r\n]*)", to_text(head[:start]))
    return _with_gwyddions_scale(z.reshape(shape), {key: text.strip() for key, text in comments})


def read_picture(path: Path) -> list[Channel]:
    """The heights in an image file, which have no scale unless Gwyddion or ImageJ recorded it."""
    with path.open("rb") as file:
        head = file.read(HEADER_BYTES)
    try:
        if head.startswith(TIFF_MAGIC):
            return [_tiff_channel(path)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return [_png_channel(path) if head.startswith(PNG_MAGIC) else _pgm_channel(path, head)]
    except (AcfError, MemoryError):
        raise
    except Exception as error:  # Each decoder has errors of its own.
        raise AcfError(f"this picture cannot be decoded: {to_text(error)}") from error
