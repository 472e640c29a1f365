"""Read any supported file, by what it holds rather than by its name."""

from __future__ import annotations

import os
from pathlib import Path

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..measuring.paths import check_input
from . import array_readers, gwy_reader
from .converter import read_converted
from .decoding import SAMPLE_BYTES, looks_like_text
from .defaults import TIMEOUT
from .scale import Scale
from .text_reader import read_acf_text, read_text

_READERS = {
    gwy_reader.MAGIC: gwy_reader.read_gwy,
    array_readers.GSF_MAGIC: array_readers.read_gsf,
    array_readers.NPY_MAGIC: array_readers.read_npy,
}
# Gwyddion would import these, with colours for heights and a made-up scale.
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
# Its text export lists an image in one column, which would pass for a profile.
_NANOSCOPE = (b"\\*", b"?*")
_PLAIN_TEXT = ("", ".txt", ".csv", ".tsv")


def _head(path: Path) -> bytes:
    check_input(str(path))
    with path.open("rb") as file:
        return file.read(SAMPLE_BYTES)


def _read(path: Path, timeout: float) -> list[Channel]:
    head = _head(path)
    for magic, reader in _READERS.items():
        if head.startswith(magic):
            return reader(path)
    if head.startswith(_PICTURES):
        raise AcfError("this is a picture, which holds colours and not heights")
    if not looks_like_text(head) or head.lstrip(b'"').startswith(_NANOSCOPE):
        return read_converted(path, timeout)
    if path.suffix.lower() in _PLAIN_TEXT or head.lstrip(b"\xef\xbb\xbf").startswith(b"# "):
        return read_text(path.read_bytes())
    # Some vendor formats are text too, and only Gwyddion knows the scale in their headers.
    try:
        return read_converted(path, timeout) or read_text(path.read_bytes())
    except AcfError as refusal:
        try:
            return read_text(path.read_bytes())
        except AcfError as error:
            raise AcfError(f"{error}. As a vendor format: {refusal}") from None


def read_channels(
    path: str | os.PathLike[str], scale: Scale | None = None, timeout: float = TIMEOUT
) -> list[Channel]:
    """All images or profiles of a file, in base units. `scale` fills in what the file lacks."""
    return [(scale or Scale()).apply(channel) for channel in _read(Path(path), timeout)]


def read_acf(path: str | os.PathLike[str], scale: Scale | None = None) -> Channel:
    """The ACF in a graph that was exported as text."""
    if not looks_like_text(_head(Path(path))):
        raise AcfError("an ACF must be a text file; in Gwyddion, export the graph as text")
    return (scale or Scale()).apply(read_acf_text(Path(path).read_bytes()), power=2)
