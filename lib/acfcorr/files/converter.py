"""Read the formats of instrument vendors, by letting Gwyddion convert them to .gwy."""

from __future__ import annotations

import contextlib
import functools
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from ..core.errors import AcfError, Colours
from ..importing.channel import Channel
from ..importing.mending import PICTURE_IMPORTERS, TABLE_IMPORTER, drop_lateral_scale, importer
from ..importing.rasters import HEADER_BYTES, records_scale
from .gwy_reader import read_gwy
from .locations import all_gwyddions, find_gwyddion, program_path
from .programs import run_program, scratch_folder

Version = tuple[int, ...]
# Older versions ignore --convert-to-gwy and open their windows.
_FIRST_VERSION_THAT_CONVERTS = (2, 61)
# The converter in the package gwyddionpy-converter cannot report its version of Gwyddion. Its first
# release was built on this version.
_PACKAGED_VERSION = (2, 71)
_VERSION_TIMEOUT = 10.0
_INSTALL_ADVICE = "run 'pip install gwyddionpy-converter' in acfcorr's environment"
_CONVERTED_NAME = "converted.gwy"
_UNKNOWN_FORMAT = re.compile(r"No module can load|contains no \(importable\)")
_MADE_UP_SIZE = re.compile(r"Real (x|XReal)\b[^\n]*fixing (it )?to 1")


class NoHeights(AcfError):
    """Gwyddion knows the format, but the file holds no heights: only colours, spectra or curves."""


class _Picture(Colours, NoHeights):
    """Gwyddion would turn the colours of a picture into heights."""


class _Refusal(AcfError):
    """The converter did not crash or time out, but it reported a failure or wrote no file."""


@dataclass(frozen=True)
class _Converter:
    """A program that converts files to .gwy: Gwyddion, or gwyddionpy-converter if `packaged`."""

    program: str
    version: Version
    packaged: bool = False

    def command(self, source: str, target: str) -> list[str]:
        """The command line that converts the file `source` to the .gwy file `target`."""
        if self.packaged:
            return [self.program, source, target]
        # Without --no-log-to-file, each run empties the user's gwyddion.log.
        logging = "--no-log-to-file", "--log-to-console"
        return [self.program, f"--convert-to-gwy={target}", source, *logging]


@functools.cache
def gwyddion_version(program: str, timeout: float = _VERSION_TIMEOUT) -> Version:
    """The (major, minor) version of a Gwyddion program, or () if it does not report one."""
    with scratch_folder() as folder, contextlib.suppress(AcfError):
        output = run_program("Gwyddion", [program_path(program), "--version"], folder, timeout)[1]
        if found := re.search(r"(?i)gwyddion\S* (\d+)\.(\d+)", output):
            return int(found[1]), int(found[2])
    return ()


def _converters(timeout: float) -> list[_Converter]:
    """The converters that are installed, the best first. Raise an AcfError if there is none.

    A newer one is better. But Gwyddion 3 comes last, as its makers still call it unstable.
    """
    found: list[_Converter] = []
    version: Version = ()
    for gwyddion in all_gwyddions() if find_gwyddion() else []:
        program = program_path(gwyddion)
        version = gwyddion_version(program, min(timeout, _VERSION_TIMEOUT))
        if not version or version >= _FIRST_VERSION_THAT_CONVERTS:
            found.append(_Converter(program, version))
    with contextlib.suppress(ImportError, FileNotFoundError):
        from gwyddionpy_converter import binary_path

        found.append(_Converter(str(binary_path()), _PACKAGED_VERSION, packaged=True))
    if found:
        return sorted(found, key=lambda one: (one.version < (3,), one.version), reverse=True)
    if version:
        raise AcfError(
            f"Gwyddion {version[0]}.{version[1]} cannot convert files, which needs 2.61 or later. "
            f"Update it, or {_INSTALL_ADVICE}"
        )
    raise AcfError(f"this format needs a converter. Install Gwyddion, or {_INSTALL_ADVICE}")


def _link_under_ascii_name(source: Path, folder: Path) -> str:
    """Link or copy a file into `folder` under an ASCII name, and return its path from `folder`.

    The files beside it that differ from it only in their suffix are linked or copied too. On
    Windows, Gwyddion fails if its arguments have any character that is not ASCII.
    """
    stem = "scan" if not source.stem.isascii() or source.stem[:1] == "-" else source.stem
    ascii_names = {source: stem + (source.suffix if source.suffix.isascii() else "")}
    with contextlib.suppress(OSError):
        for other in source.parent.iterdir():
            if other.stem == source.stem and other.suffix.isascii() and other.is_file():
                ascii_names[other] = stem + other.suffix
    (folder / "in").mkdir()
    for original, name in ascii_names.items():
        try:
            os.link(original.resolve(), folder / "in" / name)
        except OSError:
            shutil.copyfile(original, folder / "in" / name)
    return os.path.join("in", ascii_names[source])


def _failure_reason(output: str, source: str) -> str:
    """The reason that the converter's output gives for its failure to read the file `source`."""
    lines = [line for line in output.splitlines() if line.strip()]
    relevant_lines = [line for line in lines if source in line] or lines[-1:] or ["no reason given"]
    # The name of the scratch file means nothing to the user.
    return (
        relevant_lines[0]
        .rpartition(source)[2]
        .rpartition(_CONVERTED_NAME)[2]
        .lstrip("': ")
        .rstrip(". ")
    )


def _convert(
    converter: _Converter, path: Path, use_ascii_name: bool, timeout: float
) -> list[Channel]:
    """Run one converter on a file, and return the channels of the .gwy file that it writes.

    With `use_ascii_name`, the converter gets a link to the file, or a copy, with an ASCII name.
    """
    with scratch_folder() as folder:
        source = _link_under_ascii_name(path, folder) if use_ascii_name else str(path)
        target = folder / _CONVERTED_NAME
        # The converter runs in the folder, so the name alone will do if the path is not ASCII.
        target_argument = str(target) if str(target).isascii() else target.name
        status, output = run_program(
            "the converter", converter.command(source, target_argument), folder, timeout
        )
        # Windows reports a crash as a status with the highest bit set.
        if not 0 <= status < 2**31:
            raise AcfError("the converter crashed on this file")
        if status or not target.exists():
            raise _Refusal(f"Gwyddion cannot read this file: {_failure_reason(output, source)}")
        channels = read_gwy(target, path)
    # The packaged converter names the importer in its output, and does not always log it.
    if importer(channels) == TABLE_IMPORTER or f'"{TABLE_IMPORTER}"' in output:
        raise NoHeights("Gwyddion would take the table's units from its settings")
    if not channels:
        raise NoHeights("Gwyddion finds no image or profile in this file")
    if _MADE_UP_SIZE.search(output):
        for channel in channels:
            drop_lateral_scale(channel)
    return channels


def _convert_any_path(converter: _Converter, path: Path, timeout: float) -> list[Channel]:
    """Convert a file. If its path is not ASCII, try an ASCII name first, and then its own path."""
    if str(path).isascii():
        return _convert(converter, path, False, timeout)
    try:
        return _convert(converter, path, True, timeout)
    except _Refusal as refusal:
        # Some formats refer to other files in their folder, which only the true path leads to.
        with contextlib.suppress(_Refusal):
            return _convert(converter, path, False, timeout)
        raise refusal


def read_converted(path: Path, timeout: float) -> list[Channel]:
    """Convert a file to .gwy with the best converter that can, and read that."""
    errors = []
    for converter in _converters(timeout):
        try:
            channels = _convert_any_path(converter, path.absolute(), timeout)
        except AcfError as error:
            errors.append(error)
            continue
        if importer(channels) in PICTURE_IMPORTERS:
            with path.open("rb") as file:
                if not records_scale(file.read(HEADER_BYTES)):
                    raise _Picture()
        return channels
    # Raise the most helpful error: NoHeights is the best, and "unknown format" is the worst.
    raise min(
        errors, key=lambda e: (not isinstance(e, NoHeights), bool(_UNKNOWN_FORMAT.search(str(e))))
    )
