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

from ..core.errors import AcfError
from ..measuring.channel import Channel, names_height
from ..report.text import to_text
from .limits import check_claim
from .programs import run_program
from .scale import scaled_channel
from .scratch import scratch_folder

# Its formats, but for suffixes that many others share.
SUFFIXES = (
    "001 002 003 004 005 al3d apx bcr bcrf cur datx ezd frt h5 hgt ibw jpk lext mat mdt mi mnt nc "
    "nid nms npz oir opd opdx os3d plu plux poir qep sdf spm stp sur tif tiff tmd tom top vk3 vk4 "
    "vk6 vk7 x3p zmg zon"
).split()
_REFUSAL, _RESULT = "SurfaceTopography cannot read it either", "channels.pickle"
# Its readers of plain text would accept tables that ours refuse for a reason.
_PLAIN = ("asc", "xyz", "npy")
# Version 1.27 takes the spacing in a NanoFocus file for mm, where it is in nm, and so makes a
# microscope's field 160 m wide. Nothing is that wide, so a mended version is left alone.
_WIDEST_NMS, _NMS_FACTOR = 1.0, 1e-6


def _channel(info: Any, topography: Any, number: int) -> Channel:
    if not topography.is_uniform:
        raise AcfError("x is not evenly spaced. Resample the data evenly")
    # Its arrays are indexed [x, y].
    z: Any = np.ma.filled(np.ma.asarray(topography.heights(), dtype=float), np.nan).T
    unit = topography.unit if isinstance(topography.unit, str) else ""
    sizes = topography.pixel_size
    steps = (float(sizes[0]), float(sizes[-1])) if info.physical_sizes is not None else None
    height = unit if getattr(info, "is_height_channel", True) else info.data_unit or ""
    channel = scaled_channel(np.ascontiguousarray(z), steps, unit, height, info.name or "", number)
    channel.notes.append("The file was read by SurfaceTopography.")
    return channel


def _open(path: Path) -> Any:
    """Its own detection tries its slow readers of text, and ends at the first unforeseen error."""
    from SurfaceTopography.IO import open_topography, readers

    suffix = path.suffix[1:].lower()
    for reader in sorted(readers, key=lambda reader: suffix not in reader.file_extensions()):
        if reader.format() not in _PLAIN:
            with contextlib.suppress(Exception):
                return open_topography(str(path), format=reader.format())
    raise AcfError(_REFUSAL)


def _channels(reader: Any) -> list[Channel]:
    channels: list[Channel] = []
    failure = None
    default = reader.default_channel.index
    for info in sorted(reader.channels, key=lambda info: info.index != default):
        # It offers every array in an HDF5 file, whatever that holds.
        if reader.format() == "h5" and len(reader.channels) > 1 and not names_height(info.name):
            continue
        check_claim(tuple(info.nb_grid_pts), 0, 0)
        # It insists on a size where the file has none.
        size = {"physical_sizes": info.nb_grid_pts} if info.physical_sizes is None else {}
        try:
            topography = reader.topography(channel_index=info.index, **size)
            channels.append(_channel(info, topography, len(channels)))
        except Exception as error:  # It lists channels that are no heights, and cannot load them.
            failure = failure or error
    if failure and not channels:
        raise failure
    for channel in channels if reader.format() == "nms" else []:
        if channel.dx * channel.z.shape[1] > _WIDEST_NMS:
            channel.dx, channel.dy = channel.dx * _NMS_FACTOR, channel.dy * _NMS_FACTOR
    return channels


def _outcome(path: Path) -> list[Channel] | AcfError | MemoryError:
    try:
        return _channels(_open(path)) or AcfError(_REFUSAL)
    except (AcfError, MemoryError) as error:
        return error
    except ImportError as error:
        return AcfError(f"SurfaceTopography does not load: {to_text(error)}")
    except Exception:  # Its readers raise whatever their parsers do.
        return AcfError(_REFUSAL)


def read_with_surface_topography(path: Path, timeout: float) -> list[Channel]:
    """The channels of a file. The AcfError is empty if the package is absent and would not help.

    It runs in a process of its own, which can be stopped, and whose warnings reach nobody.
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
        outcome: list[Channel] | Exception = pickle.loads((folder / _RESULT).read_bytes())
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


if __name__ == "__main__":
    Path(_RESULT).write_bytes(pickle.dumps(_outcome(Path(sys.argv[1]))))
