"""Write a channel in Gwyddion's Simple Field format."""

from __future__ import annotations

from ..measuring.channel import Channel
from .array_readers import GSF_MAGIC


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
