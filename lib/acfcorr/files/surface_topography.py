"""The last resort for formats that no converter reads: the package SurfaceTopography."""

from __future__ import annotations

import contextlib
import importlib.util
import os
import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..common.text import to_text
from ..core.errors import AcfError
from ..importing.channel import Channel
from ..importing.titles import names_height
from .limits import check_claim
from .programs import run_program, scratch_folder
from .scale import scaled_channel

# The suffixes of SurfaceTopography's formats, except those that many other formats share.
SUFFIXES = (
    "001 002 003 004 005 al3d apx bcr bcrf cur datx ezd frt h5 hgt ibw jpk lext mat mdt mi mnt nc "
    "nid nms npz oir opd opdx os3d plu plux poir qep sdf spm stp sur tif tiff tmd tom top vk3 vk4 "
    "vk6 vk7 x3p zmg zon"
).split()
_REFUSAL, _RESULT_FILE = "SurfaceTopography cannot read it either", "channels.pickle"
# SurfaceTopography's readers of these plain formats are not used. They would accept tables that our
# own readers refuse for a good reason.
_PLAIN_FORMATS = ("asc", "xyz", "npy")
# SurfaceTopography 1.27 reads the spacing in a NanoFocus (.nms) file as mm, although it is in nm,
# and so makes a microscope's field 160 m wide. Only a field wider than _WIDEST_NMS metres is
# corrected. No true field is that wide, so the results of a version without this bug are kept.
_WIDEST_NMS, _NMS_FACTOR = 1.0, 1e-6


def _channel(info: Any, topography: Any, number: int) -> Channel:
    """A channel from SurfaceTopography's description of it (`info`) and its data."""
    if not topography.is_uniform:
        raise AcfError("x is not evenly spaced. Resample the data evenly")
    # SurfaceTopography's arrays are indexed [x, y].
    z: Any = np.ma.filled(np.ma.asarray(topography.heights(), dtype=float), np.nan).T
    unit = topography.unit if isinstance(topography.unit, str) else ""
    sizes = topography.pixel_size
    steps = (float(sizes[0]), float(sizes[-1])) if info.physical_sizes is not None else None
    height = unit if getattr(info, "is_height_channel", True) else info.data_unit or ""
    channel = scaled_channel(np.ascontiguousarray(z), steps, unit, height, info.name or "", number)
    channel.notes.append("The file was read by SurfaceTopography.")
    return channel


def _open(path: Path) -> Any:
    """Open a file with the first of SurfaceTopography's readers that accepts it.

    The readers for the file's suffix are tried first. SurfaceTopography's own detection of the
    format is not used: it tries the slow readers of text, and stops at the first unforeseen error.
    """
    from SurfaceTopography.IO import open_topography, readers

    suffix = path.suffix[1:].lower()
    for reader in sorted(readers, key=lambda reader: suffix not in reader.file_extensions()):
        if reader.format() not in _PLAIN_FORMATS:
            with contextlib.suppress(Exception):
                return open_topography(str(path), format=reader.format())
    raise AcfError(_REFUSAL)


def _channels(reader: Any) -> list[Channel]:
    """The channels that a reader of SurfaceTopography can load, its default channel first."""
    channels: list[Channel] = []
    failure = None
    default = reader.default_channel.index
    for info in sorted(reader.channels, key=lambda info: info.index != default):
        # SurfaceTopography offers every array in an HDF5 file, whatever the array holds.
        if reader.format() == "h5" and len(reader.channels) > 1 and not names_height(info.name):
            continue
        check_claim(tuple(info.nb_grid_pts), 0, 0)
        # SurfaceTopography demands a physical size if the file has none.
        size = {"physical_sizes": info.nb_grid_pts} if info.physical_sizes is None else {}
        try:
            topography = reader.topography(channel_index=info.index, **size)
            channels.append(_channel(info, topography, len(channels)))
        except Exception as error:  # The reader lists non-height channels that it cannot load.
            failure = failure or error
    if failure and not channels:
        raise failure
    for channel in channels if reader.format() == "nms" else []:
        if channel.dx * channel.z.shape[1] > _WIDEST_NMS:
            channel.dx, channel.dy = channel.dx * _NMS_FACTOR, channel.dy * _NMS_FACTOR
    return channels


def _channels_or_error(path: Path) -> list[Channel] | AcfError | MemoryError:
    """The channels of a file, or the error that the parent process should raise."""
    try:
        return _channels(_open(path)) or AcfError(_REFUSAL)
    except (AcfError, MemoryError) as error:
        return error
    except ImportError as error:
        return AcfError(f"SurfaceTopography does not load: {to_text(error)}")
    except Exception:  # SurfaceTopography's readers pass on any error of their parsers.
        return AcfError(_REFUSAL)


def read_with_surface_topography(path: Path, timeout: float) -> list[Channel]:
    """The channels of a file, as SurfaceTopography reads them.

    If the package is not installed and would not know the file's suffix, the AcfError has an empty
    message. The package runs in a process of its own, so that it can be stopped, and so that its
    warnings are not shown.
    """
    try:
        installed = importlib.util.find_spec("SurfaceTopography") is not None
    except ValueError:
        installed = False
    if not installed:
        advice = (
            f"SurfaceTopography reads {path.suffix} files: run 'pip install SurfaceTopography' in "
            "acfcorr's environment"
        )
        raise AcfError(advice if path.suffix[1:].lower() in SUFFIXES else "")
    with scratch_folder() as folder:
        command = [sys.executable, "-m", __name__, str(path.absolute())]
        env = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        if run_program("SurfaceTopography", command, folder, timeout, env)[0]:
            raise AcfError("SurfaceTopography crashed on this file")
        outcome: list[Channel] | Exception = pickle.loads((folder / _RESULT_FILE).read_bytes())
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


if __name__ == "__main__":
    Path(_RESULT_FILE).write_bytes(pickle.dumps(_channels_or_error(Path(sys.argv[1]))))
