"""Gwyddion's palettes as colour maps, so that the window shows an image as Gwyddion does."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap

from ...files.locations import all_gwyddions, gwyddion3_user_folder, prefix_of, user_folder

DEFAULT = "viridis"


def _palette_files() -> Iterator[Path]:
    """The files of the user's own palettes, and then those that came with each Gwyddion."""
    for folder in (user_folder(), gwyddion3_user_folder()):
        yield from folder.glob("gradients/*")
    shared = [prefix_of(program) / "share" for program in all_gwyddions()]
    for data in [os.environ.get("GWYDDION_DATADIR"), *shared]:
        if data:
            yield from Path(data).glob("gwyddion*/gradients/*")


def colour_map(palette: str) -> Colormap | str:
    """The palette of this name, or DEFAULT if there is no name, or no readable file for it."""
    if palette == "Gray":  # It is built into Gwyddion, and has no file.
        return "gray"
    for path in _palette_files() if palette else []:
        if path.name == palette:
            with contextlib.suppress(OSError, ValueError):
                # After the heading, each line has a position from 0 to 1, and red, green and blue.
                points = np.loadtxt(path, skiprows=1, usecols=range(4), ndmin=2)
                colours = [(position, tuple(colour)) for position, *colour in points]
                found = LinearSegmentedColormap.from_list(palette, colours)
                found(0.5)  # This checks the positions.
                return found
    return DEFAULT
