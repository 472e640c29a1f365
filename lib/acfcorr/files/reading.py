"""Read any supported file, by what it holds rather than by its name."""

from __future__ import annotations

import contextlib
import os
import re
from pathlib import Path

from ..core.errors import AcfError, Colours
from ..importing.channel import Channel
from ..importing.mending import ISO_28600, ISO_28600_MAGIC
from ..importing.rasters import PNG_MAGIC, TIFF_MAGIC, is_colour_format, is_pgm
from ..measuring.paths import check_input
from ..measuring.scale import Scale
from . import array_readers, gwy_objects, gwy_reader
from .converter import NoHeights, read_converted
from .limits import TIMEOUT, check_lines
from .pictures import is_instrument_tiff, read_picture
from .surface_topography import read_with_surface_topography
from .text.dialect import SAMPLE_BYTES, looks_like_text
from .text.matrix import starts_export
from .text_reader import Columns, read_acf_text, read_text
from .workbook import is_mitutoyo, is_workbook, read_workbook

_READERS = {
    array_readers.GSF_MAGIC: array_readers.read_gsf,
    array_readers.NPY_MAGIC: array_readers.read_npy,
}
# The first bytes of a Nanoscope file. Nanoscope's text export lists an image in one column, which
# would be mistaken for a profile.
_NANOSCOPE_MAGIC = (b"\\*", b"?*")
_PLAIN_TEXT_SUFFIXES = ("", ".txt", ".csv", ".tsv")
# With this many lines of settings or more, even a .txt file may be in a vendor's format.
_FEWEST_VENDOR_SETTINGS = 4
_SETTING = re.compile(rb"(?m)^[#\s]{0,8}[A-Za-z][^\r\n:=]{0,40}[:=]")


def _head(path: Path) -> bytes:
    """The first bytes of a file. Raise an AcfError if the path is no file, or the file is empty."""
    check_input(str(path))
    with path.open("rb") as file:
        return file.read(SAMPLE_BYTES)


def _text_content(path: Path) -> bytes:
    """All bytes of a text file, after a check that no line is too long."""
    with path.open("rb") as file:
        check_lines(file)
    return path.read_bytes()


def _try_surface_topography(path: Path, refusal: AcfError, timeout: float) -> list[Channel]:
    """Read a file with SurfaceTopography, after other readers failed with the error `refusal`.

    If SurfaceTopography fails too, the AcfError gives both reasons.
    """
    try:
        return read_with_surface_topography(path, timeout)
    except AcfError as error:
        is_spreadsheet = path.suffix.lower() in (".xls", ".xlsb", ".ods")
        advice = "Save the spreadsheet as .xlsx or .csv" if is_spreadsheet else ""
        raise AcfError(". ".join(filter(None, (str(refusal), str(error), advice)))) from None


def _read_vendor(path: Path, timeout: float) -> list[Channel]:
    """Read a vendor's format with Gwyddion, or else with SurfaceTopography."""
    try:
        return read_converted(path, timeout)
    except NoHeights:
        raise
    except AcfError as refusal:
        return _try_surface_topography(path, refusal, timeout)


def _read_iso_28600(path: Path, timeout: float) -> list[Channel]:
    """Read an ISO 28600 file with Gwyddion, and try no other reader.

    SurfaceTopography does not read this text format, and if it were read as a table, the image
    would lose its shape.
    """
    try:
        return read_converted(path, timeout)
    except AcfError as refusal:
        raise AcfError(f"{refusal}. {ISO_28600}") from None


def _read_tiff(path: Path, timeout: float) -> list[Channel]:
    """Read a TIFF with Gwyddion, or else with SurfaceTopography or as a plain image.

    Many instruments write TIFF, with the scale or the heights in tags of their own.
    SurfaceTopography is tried only for a file with such tags.
    """
    try:
        return read_converted(path, timeout)
    except AcfError as refusal:
        if not is_instrument_tiff(path):
            return read_picture(path)
        try:
            return _try_surface_topography(path, refusal, timeout)
        except AcfError as error:
            with contextlib.suppress(AcfError):
                (channel,) = read_picture(path)
                channel.notes.append(
                    "The file's tags are unknown, so it was read as a plain image."
                )
                return [channel]
            raise error


def _read_spreadsheet(path: Path, columns: Columns, timeout: float) -> list[Channel]:
    """Read a workbook as tables, or with SurfaceTopography if it is from a Mitutoyo profiler.

    Mitutoyo's workbooks have no headings, and SurfaceTopography knows their units.
    """
    channels = read_workbook(path, columns)
    if not columns and not any(channel.height_unit for channel in channels) and is_mitutoyo(path):
        with contextlib.suppress(AcfError):
            return read_with_surface_topography(path, timeout)
    return channels


def _read_vendor_text(path: Path, timeout: float) -> list[Channel]:
    """Read a text file with Gwyddion, or else as a plain table, or else with SurfaceTopography.

    Some vendor formats are text, and only Gwyddion knows the scale in their headers.
    SurfaceTopography is not tried on a file with a plain suffix, such as .txt.
    """
    try:
        return read_converted(path, timeout)
    except AcfError as error:
        refusal = error
    is_plain = path.suffix.lower() in _PLAIN_TEXT_SUFFIXES
    content = _text_content(path)
    try:
        channels = read_text(content)
    except AcfError as error:
        if is_plain:
            raise
        return _try_surface_topography(
            path, AcfError(f"as a table: {error}. As a vendor format: {refusal}"), timeout
        )
    for channel in [] if is_plain else channels:
        channel.notes.append(f"The file was read as a plain table, since {refusal}.")
    return channels


def _may_be_vendor_text(path: Path, head: bytes) -> bool:
    """Whether the suffix or the header of a text file suggests a vendor's format."""
    if any(starts_export(line.decode("utf-8-sig", "replace")) for line in head[:400].splitlines()):
        return False
    if path.suffix.lower() not in _PLAIN_TEXT_SUFFIXES:
        return True
    return len(_SETTING.findall(head[:4096])) >= _FEWEST_VENDOR_SETTINGS


def _read(path: Path, timeout: float, columns: Columns) -> list[Channel]:
    """The channels of a file, from the reader that its first bytes call for."""
    head = _head(path)
    if head.startswith(gwy_objects.MAGICS):
        return gwy_reader.read_gwy(path)
    for magic, reader in _READERS.items():
        if head.startswith(magic):
            return reader(path)
    if is_colour_format(head, path.name):
        raise Colours()
    if head.startswith(PNG_MAGIC) or is_pgm(head, path.name):
        return read_picture(path)
    if head.startswith(TIFF_MAGIC):
        return _read_tiff(path, timeout)
    if head.startswith(b"PK") and is_workbook(path):
        return _read_spreadsheet(path, columns, timeout)
    if head.startswith(ISO_28600_MAGIC):
        return _read_iso_28600(path, timeout)
    if not looks_like_text(head) or head.lstrip(b'"').startswith(_NANOSCOPE_MAGIC):
        return _read_vendor(path, timeout)
    if not columns and _may_be_vendor_text(path, head):
        return _read_vendor_text(path, timeout)
    return read_text(_text_content(path), columns)


def read_channels(
    path: str | os.PathLike[str],
    scale: Scale | None = None,
    timeout: float = TIMEOUT,
    columns: Columns = None,
) -> list[Channel]:
    """Read all images or profiles of a file.

    Parameters
    ----------
    path : path
        A file from an instrument or from Gwyddion, a table, a workbook or an array.
    scale : Scale, optional
        The step and the units, if the file has none.
    timeout : float, optional
        The seconds that a converter gets for the file.
    columns : list of int or str, optional
        The columns of a table to use, by number (from 1) or by heading.

    Returns
    -------
    list of Channel
        Each has the heights `z`, the steps `dx` and `dy`, a `mask` or None, a `title`, and the
        `lateral_unit` and `height_unit`. Those are base units, such as "m".

    Raises
    ------
    AcfError
        If the file cannot be read. The message names the cause.

    Examples
    --------
    >>> import numpy as np
    >>> from acfcorr.files.reading import read_channels
    >>> from acfcorr.files.scale import Scale
    >>> np.save("scan.npy", np.random.RandomState(0).randn(30, 40))
    >>> (channel,) = read_channels("scan.npy", Scale(0.5, "mm", "um"))
    >>> print(channel.z.shape, channel.dx, channel.lateral_unit)
    (30, 40) 0.0005 m
    """
    return [(scale or Scale()).apply(channel) for channel in _read(Path(path), timeout, columns)]


def read_acf(
    path: str | os.PathLike[str], scale: Scale | None = None, columns: Columns = None
) -> Channel:
    """The ACF in a graph of a .gwy file, or in a graph that was exported as text."""
    head = _head(Path(path))
    if head.startswith(gwy_objects.MAGICS):
        curve = gwy_reader.read_gwy_acf(Path(path), columns)
    elif looks_like_text(head):
        curve = read_acf_text(_text_content(Path(path)), columns)
    else:
        raise AcfError("an ACF must be in a .gwy file or a text file; save one from Gwyddion")
    return (scale or Scale()).apply(curve, power=2)
