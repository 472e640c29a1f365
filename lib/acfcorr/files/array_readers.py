"""Read the formats that hold one bare array, .gsf and .npy, and write .gsf."""

from __future__ import annotations

import shutil
import warnings
from pathlib import Path
from typing import Any

import gsffile
import numpy as np

from ..common.text import to_text
from ..core.errors import AcfError
from ..importing.channel import Channel
from .limits import check_claim
from .programs import scratch_folder
from .scale import scaled_channel

GSF_MAGIC = b"Gwyddion Simple Field 1.0\n"
NPY_MAGIC = b"\x93NUMPY"
_LONGEST_HEADER = 1 << 20


def _padded(header: bytes) -> bytes:
    """A .gsf header, with the 1 to 4 zero bytes that make its length a multiple of 4."""
    return header + b"\0" * (4 - len(header) % 4)


def _gsf_values(path: Path, shape: tuple[int, int], offset: int) -> Any:
    """The values in a .gsf file, whose data start `offset` bytes into it."""
    try:
        return gsffile.read_gsf(path)[0]
    except (ValueError, KeyError):
        pass
    # gsffile refuses some headers that Gwyddion reads, such as a title with "=" in it. So give it a
    # copy of the file whose header holds only the size.
    with scratch_folder() as folder, path.open("rb") as source:
        plain = folder / "plain.gsf"
        with plain.open("wb") as target:
            target.write(_padded(GSF_MAGIC + b"YRes = %d\nXRes = %d\n" % shape))
            source.seek(offset)
            shutil.copyfileobj(source, target)
        try:
            return gsffile.read_gsf(plain)[0]
        except ValueError as error:
            raise AcfError("the .gsf file holds more data than its header says") from error


def read_gsf(path: Path) -> list[Channel]:
    """The one channel in a Gwyddion Simple Field file.

    The header is checked first, because gsffile allocates as much memory as the header claims.
    """
    with path.open("rb") as file:
        header, end, _ = file.read(_LONGEST_HEADER).partition(b"\0")
    if not end:
        raise AcfError("the .gsf file is cut off: its header has no end")
    lines = (line.partition("=") for line in to_text(header).split("\n")[1:])
    fields = {key.strip(): value.strip() for key, _, value in lines}
    try:
        shape = int(fields["YRes"]), int(fields["XRes"])
        size = [float(fields[key]) for key in ("XReal", "YReal") if key in fields]
    except (KeyError, ValueError) as error:
        raise AcfError(f"the .gsf header has a missing or wrong size ({error})") from error
    offset = len(_padded(header))
    check_claim(shape, 4, path.stat().st_size - offset)
    steps = (size[0] / shape[1], size[1] / shape[0]) if len(size) == 2 else None
    texts = (fields.get(key, "") for key in ("XYUnits", "ZUnits", "Title"))
    lateral, height, title = texts
    return [scaled_channel(_gsf_values(path, shape, offset), steps, lateral, height, title)]


def read_npy(path: Path) -> list[Channel]:
    """The one channel in a .npy file. A numpy array has no scale, so lengths are in pixels."""
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            is_version_1 = np.lib.format.read_magic(file) == (1, 0)
            read_header = (
                np.lib.format.read_array_header_1_0
                if is_version_1
                else np.lib.format.read_array_header_2_0
            )
            shape, _, dtype = read_header(file)
        except Exception as error:  # The header is Python source, so it may cause any error.
            raise AcfError("the .npy header is cut off or damaged") from error
        if dtype.kind not in "fiu" or len(shape) not in (1, 2):
            raise AcfError(
                f"the .npy file must hold a profile or an image of real numbers, "
                f"not a {len(shape)}-D array of {dtype.name}"
            )
        check_claim(shape, dtype.itemsize, path.stat().st_size - file.tell())
        file.seek(0)
        try:
            z = np.lib.format.read_array(file, allow_pickle=False)
        except (ValueError, TypeError) as error:
            raise AcfError(f"the .npy file is damaged: {error}") from error
    return [scaled_channel(z.ravel() if 1 in z.shape else z, None, "", "")]


def gsf_bytes(channel: Channel) -> bytes:
    """Return the content of a .gsf file with a channel's image, its size and its units."""
    rows, columns = channel.z.shape
    fields = {
        "XRes": columns,
        "YRes": rows,
        "XReal": f"{columns * channel.dx:.9g}",
        "YReal": f"{rows * channel.dy:.9g}",
        "XYUnits": channel.lateral_unit,
        "ZUnits": channel.height_unit,
        "Title": channel.title,
    }
    lines = "".join(f"{name} = {value}\n" for name, value in fields.items())
    header = GSF_MAGIC.rstrip() + b"\n" + lines.encode()
    # One to four zero bytes end the header, so that the values start at a multiple of four.
    return header + bytes(4 - len(header) % 4) + channel.z.astype("<f4").tobytes()
