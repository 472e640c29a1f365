"""The record of which points acfcorr has put into an image's mask as outliers.

It is a short text beside the mask, and so is saved with the file. Without it, a search of the rest
of the image would find further outliers in each run.
"""

import base64
import zlib

import numpy as np

MYPY = False
if MYPY:
    from ..core.hints import Array

KEY = "/%d/mask/acfcorr-outliers"


def as_text(points):
    # type: (Array) -> str
    """Return the record of the points that are True."""
    packed = base64.b64encode(zlib.compress(np.packbits(points).tobytes())).decode("ascii")
    return str("%d %d %s" % (points.shape + (packed,)))


def from_text(text, shape):
    # type: (object, tuple[int, ...]) -> Array | None
    """Return the points of a record. None if it is damaged, or of an image with another `shape`."""
    size, (sides, _, packed) = int(np.prod(shape)), ("%s" % (text,)).rpartition(" ")
    if sides != " ".join(map(str, shape)):
        return None
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(packed), size // 8 + 1)
        return np.unpackbits(np.frombuffer(content, np.uint8))[:size].reshape(shape) > 0
    except (TypeError, ValueError, zlib.error):
        return None
