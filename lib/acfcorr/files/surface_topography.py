"""The last resort for formats that no converter reads: the package SurfaceTopography."""

from __future__ import annotations

import contextlib
import importlib.util
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..core.errors import AcfError
from ..measuring.channel import Channel, names_height
from ..report.text import to_text
from .limits import check_claim
from .scale import scaled_channel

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
    """Its own detection ends at the first reader that fails in an unforeseen way."""
    from SurfaceTopography.IO import open_topography, readers

    for reader in readers:
        if path.suffix[1:].lower() in reader.file_extensions() and reader.format() not in _PLAIN:
            with contextlib.suppress(Exception):
                return open_topography(str(path), format=reader.format())
    return open_topography(str(path))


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


def read_with_surface_topography(path: Path) -> list[Channel]:
    """The channels of a file, or an AcfError that names the package."""
    try:
        installed = importlib.util.find_spec("SurfaceTopography") is not None
    except ValueError:
        installed = False
    if not installed:
        raise AcfError(
            "SurfaceTopography reads some more formats, such as .nms, .tmd, .zon and .x3p: run "
            "'pip install SurfaceTopography' in acfcorr's environment"
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            reader = _open(path)
            if reader.format() not in _PLAIN and (channels := _channels(reader)):
                return channels
        except (AcfError, MemoryError):
            raise
        except ImportError as error:
            raise AcfError(f"SurfaceTopography does not load: {to_text(error)}") from error
        except Exception as error:  # Its readers raise whatever their parsers do.
            raise AcfError("SurfaceTopography cannot read it either") from error
    raise AcfError("SurfaceTopography cannot read it either")
