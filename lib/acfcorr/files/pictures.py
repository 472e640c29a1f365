"""Heights in image files: grey TIFF, and 16-bit PNG or PGM. Other pictures are refused."""

from __future__ import annotations

import contextlib
import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..measuring.missing import set_missing
from ..measuring.rasters import COLOURS, GWYDDION_KEY
from ..report.text import to_text
from .limits import check_claim
from .scale import scaled_channel

# Tags from this number up are private. These belong to general software, not to an instrument:
# copyright, GeoTIFF, IPTC, Photoshop, EXIF, ICC, GPS, GDAL and ImageJ.
_FIRST_PRIVATE_TAG = 32768
_GENERAL_TAGS = {
    *(33432, 33550, 33723, 33922, 34264, 34377, 34665, 34675, 34735, 34736, 34737, 34853),
    *(42112, 42113, 50838, 50839),
}
_NO_DATA_TAG = 42113
_GREY = (0, 1)


def _tiff(path: Path) -> Any:
    import tifffile

    logging.getLogger("tifffile").setLevel(logging.CRITICAL)
    return tifffile.TiffFile(path)


def is_instrument_tiff(path: Path) -> bool:
    """Whether a TIFF has an instrument's own tags. Its first image is then often a preview."""
    with contextlib.suppress(Exception), _tiff(path) as tiff:
        codes = {tag.code for tag in tiff.pages[0].tags} - _GENERAL_TAGS
        return max(codes) >= _FIRST_PRIVATE_TAG
    return False


def _pillow(path: Path) -> tuple[NDArray[Any], dict[Any, Any]]:
    from PIL import Image

    with warnings.catch_warnings(), Image.open(path) as image:
        warnings.simplefilter("ignore")
        if not image.mode.startswith(("I", "F", "L" if image.format == "TIFF" else "I")):
            raise AcfError(COLOURS)
        return np.asarray(image), image.info


def _tiff_channel(path: Path) -> Channel:
    with _tiff(path) as tiff:
        page = tiff.pages[0]
        is_grey = page.photometric in _GREY and page.bitspersample >= 8 and len(page.shape) == 2
        if not is_grey or (page.bitspersample == 8 and is_instrument_tiff(path)):
            raise AcfError(COLOURS)
        check_claim(page.shape, 0, 0)
        try:
            z = page.asarray()
        except (ValueError, KeyError, ImportError, NotImplementedError):
            # tifffile needs a further package for LZW and some other compressions.
            z = _pillow(path)[0]
        if z.dtype.kind not in "fiu":
            raise AcfError("the TIFF does not hold real numbers")
        channel = scaled_channel(z, None, "", "")
        if _NO_DATA_TAG in page.tags:
            code = float(page.tags[_NO_DATA_TAG].value)
            set_missing(channel, channel.z == code, f"stored as {code:g}")
        if page.bitspersample == 8:
            channel.notes.append("The image has only 256 levels; check that they are heights.")
        if len(tiff.pages) > 1:
            channel.notes.append(f"The file holds {len(tiff.pages)} images; the first was used.")
    return channel


def _png_channel(path: Path) -> Channel:
    z, info = _pillow(path)
    keys = {str(key).removeprefix(GWYDDION_KEY): value for key, value in info.items()}
    if not {"XReal", "YReal", "ZMin", "ZMax"} <= set(keys):
        return scaled_channel(z, None, "", "")
    # Gwyddion's export as heights records the true scale.
    low, high = float(keys["ZMin"]), float(keys["ZMax"])
    steps = float(keys["XReal"]) / z.shape[1], float(keys["YReal"]) / z.shape[0]
    lateral, height, title = (keys.get(key, "") for key in ("XYUnit", "ZUnit", "Title"))
    return scaled_channel(low + z * ((high - low) / 65535), steps, lateral, height, title)


def read_picture(path: Path, is_tiff: bool) -> list[Channel]:
    """The heights in an image file, which have no scale unless Gwyddion recorded it."""
    try:
        return [_tiff_channel(path) if is_tiff else _png_channel(path)]
    except (AcfError, MemoryError):
        raise
    except Exception as error:  # Each decoder has errors of its own.
        raise AcfError(f"this picture cannot be decoded: {to_text(error)}") from error
