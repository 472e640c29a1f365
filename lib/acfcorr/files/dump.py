"""The "dump" format, in which Gwyddion's plug-in proxy sends a channel and receives one."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.text import to_text
from ..core.errors import AcfError
from ..importing.channel import Channel
from .limits import check_claim
from .scale import scaled_channel


def read_dump(path: Path) -> Channel:
    """The channel in a dump file, with its mask.

    The file has key=value lines, with raw doubles between "[\\n[" and "]]\\n".
    """
    items: dict[str, Any] = {}
    with path.open("rb") as file:
        try:
            while line := file.readline():
                key, _, value = to_text(line).rstrip("\r\n").partition("=")
                items[key] = value
                if value == "[" and file.read(1) == b"[":
                    shape = int(items[f"{key}/yres"]), int(items[f"{key}/xres"])
                    check_claim(shape, 8, path.stat().st_size - file.tell())
                    items[key] = np.fromfile(file, "<f8", shape[0] * shape[1]).reshape(shape)
                    file.readline()
            z = items["/0/data"]
            steps = (
                float(items["/0/data/xreal"]) / z.shape[1],
                float(items["/0/data/yreal"]) / len(z),
            )
            channel = scaled_channel(z, steps, items["/0/data/unit-xy"], items["/0/data/unit-z"])
            channel.mask = items["/0/mask"] > 0 if "/0/mask" in items else None
        except AcfError:
            raise
        except (KeyError, ValueError, AttributeError, TypeError) as error:
            raise AcfError(f"the data from Gwyddion are incomplete ({error})") from error
    return channel


def _field_bytes(key: str, values: NDArray[Any], like: Channel) -> bytes:
    """An image in the dump format, stored under `key`, with the steps and units of `like`."""
    rows, columns = values.shape
    fields = {
        "xres": columns,
        "yres": rows,
        "xreal": repr(float(columns * like.dx)),
        "yreal": repr(float(rows * like.dy)),
        # The proxy takes a missing unit for metres, and an empty value for a missing one.
        "unit-xy": like.lateral_unit or " ",
        "unit-z": like.height_unit or " ",
    }
    header = "".join(f"{key}/{name}={value}\n" for name, value in fields.items()) + f"{key}=[\n["
    return header.encode() + np.nan_to_num(values).astype("<f8").tobytes() + b"]]\n"


def dump_bytes(
    values: NDArray[Any], like: Channel, title: str, presentation: NDArray[Any] | None = None
) -> bytes:
    """The content of a dump file that returns `values` to Gwyddion as a channel.

    The channel has the steps and units of `like`, and Gwyddion gives it the mask of the original.
    `presentation` is an image that Gwyddion shows in place of the values. The proxy of Gwyddion
    2.62 to 2.67 reads the title, but does not pass it on to the new channel.
    """
    content = f"/0/data/title={' '.join(title.split())}\n".encode()
    content += _field_bytes("/0/data", values, like)
    return (
        content if presentation is None else content + _field_bytes("/0/show", presentation, like)
    )
