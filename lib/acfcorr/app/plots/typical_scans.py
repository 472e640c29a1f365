"""The figure with one typical scan of each sample."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from ...common.text import csv_bytes
from .style import COLUMN_SIZE, label, short_name

# One height scale serves all scans if their ranges lie within this factor. Beyond it, the smoothest
# scan would be one flat colour.
_WIDEST_SPAN = 5.0
# So many tiles fit into a journal's column, three in a row. More take the width of a page.
_MOST_IN_COLUMN = 6
# In inches: between the tiles, for a line of text, and for the shared colour bar.
_GAP, _LINE, _COLOUR_BAR = 0.05, 0.17, 0.55
_LETTERS_PER_INCH = 16


@dataclass
class Tile:
    """The levelled `heights` of a `scan`, and the `limits` of its colours, in the figure's unit.

    `aspect` is its width over its height. `bar` is the length of its scale bar as text, and as a
    percentage of its width.
    """

    sample: str
    series: str
    scan: str
    heights: NDArray[np.float32]
    limits: tuple[float, float]
    aspect: float
    bar: tuple[str, float]


@dataclass
class TypicalScans:
    """A tile for each sample. Calling it draws it, and it can be sent to a worker."""

    tiles: list[Tile]
    unit: str

    @property
    def shared_limits(self) -> tuple[float, float] | None:
        """The heights at the ends of the colours of all tiles, or None if each has its own."""
        lows, highs = np.transpose([tile.limits for tile in self.tiles])
        if max(highs - lows) > _WIDEST_SPAN * min(highs - lows):
            return None
        return float(lows.min()), float(highs.max())

    def _grid(self) -> tuple[int, float, float]:
        """Return the number of columns, the side of a tile, and the height of a row in inches."""
        count = len(self.tiles)
        if count <= _MOST_IN_COLUMN:
            width, columns = COLUMN_SIZE[0], 2 if count <= 4 else 3
        else:
            width, columns = 2 * COLUMN_SIZE[0], max(math.ceil(count**0.5), 5)
        side = width / columns - _GAP
        tallest = side / min(max(tile.aspect, 1.0) for tile in self.tiles)
        return columns, side, tallest + _LINE * (1.3 if self.shared_limits else 2.3)

    @property
    def size(self) -> tuple[float, float]:
        """The width and the height of the figure, in inches."""
        columns, side, row = self._grid()
        below = _COLOUR_BAR if self.shared_limits else 0.0
        return columns * (side + _GAP), math.ceil(len(self.tiles) / columns) * row + below

    def as_csv(self) -> bytes:
        """Return which scan each tile shows, and the heights at the ends of its colours."""
        lines = [
            [t.sample, t.series, "height", t.scan, *(self.shared_limits or t.limits), self.unit]
            for t in self.tiles
        ]
        return csv_bytes(
            ("sample", "series", "quantity", "scan", "lowest", "highest", "unit"), lines
        )

    def __call__(self, axes: Axes) -> None:
        """Draw the tiles over the whole figure that holds these axes."""
        figure, (width, height), (columns, side, row) = axes.figure, self.size, self._grid()
        assert isinstance(figure, Figure)
        axes.set_axis_off()
        for index, tile in enumerate(self.tiles):
            left = index % columns * (side + _GAP) + _GAP / 2
            top = height - index // columns * row - _LINE
            across, down = side * min(tile.aspect, 1.0), side / max(tile.aspect, 1.0)
            own = figure.add_axes(
                (left / width, (top - down) / height, across / width, down / height)
            )
            low, high = self.shared_limits or tile.limits
            image = own.imshow(
                tile.heights, vmin=low, vmax=high, aspect="auto", interpolation="none"
            )
            self._label(own, tile, side)
        if self.shared_limits:
            bar = figure.add_axes((0.5 - 1 / width, 0.41 / height, 2 / width, 0.09 / height))
            figure.colorbar(image, bar, orientation="horizontal", label=label("Height", self.unit))

    def _label(self, axes: Axes, tile: Tile, side: float) -> None:
        """Give a tile its name, its scale bar, and any range of heights of its own."""
        axes.set_axis_off()
        place, name = axes.transAxes, short_name(tile.sample)
        size = 8 * min(1.0, _LETTERS_PER_INCH * side / len(name))
        axes.annotate(name, (0, 1), (0, 3), xycoords=place, textcoords="offset points", size=size)
        outline = [withStroke(linewidth=3.5, foreground="black", alpha=0.6)]
        ends = 0.06, 0.06 + tile.bar[1] / 100
        axes.plot(
            ends,
            [0.07] * 2,
            "w",
            lw=2,
            transform=place,
            solid_capstyle="butt",
            path_effects=outline,
        )
        shade = {"facecolor": "black", "alpha": 0.45, "linewidth": 0, "pad": 1}
        axes.annotate(
            tile.bar[0],
            (0.06, 0.07),
            (1, 5),
            xycoords=place,
            textcoords="offset points",
            color="white",
            size=7,
            bbox=shade,
        )
        if not self.shared_limits:
            low, high = (f"{float(f'{limit:.2g}'):g}" for limit in tile.limits)
            text = f"{low} to {high} {self.unit}".replace("-", "−")
            axes.annotate(text, (0, 0), (0, -9), xycoords=place, textcoords="offset points", size=7)
