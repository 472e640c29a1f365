"""The pictures of one result: its levelled heights, and its 2D ACF."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from ...common.units import scaled_unit
from ...core.areal.result import Areal
from ...importing.channel import Channel
from ...measuring.levelled import Levelled
from ...measuring.rows import Measurement
from ...report.curves import RAW
from ...report.picture import OUTLIERS, central_part, colour_range
from .palettes import colour_map
from .style import label

_IMAGE_SIDE = 1024
_OUTLIERS = "#" + bytes(OUTLIERS).hex()


def _outline(axes: Axes, found: NDArray[Any], steps: Sequence[int], size: Sequence[float]) -> None:
    """Draw a ring around each outlier. Even a single point stays visible in a thinned image.

    `found` is True at the outliers. `steps` are the strides by which the rows and columns of the
    image were thinned, and `size` is its (width, height) on the axes.
    """
    for axis, step in enumerate(steps):
        found = np.logical_or.reduceat(found, np.arange(0, found.shape[axis], step), axis)
    x, y = (
        (np.arange(-1, n + 1) + 0.5) * s / n for n, s in zip(found.shape[::-1], size, strict=True)
    )
    axes.contour(x, y, np.pad(found, 1), [0.5], colors=_OUTLIERS, linewidths=0.7)
    axes.set(xlim=(0, size[0]), ylim=(size[1], 0))


def draw_heights(axes: Axes, row: Measurement, channel: Channel, palette: str = "") -> None:
    """Draw the levelled image or profile with its outliers. Masked points are left blank.

    `palette` may name one of Gwyddion's palettes.
    """
    image = Levelled(channel, row)
    z_factor, z_unit = scaled_unit(row.height_unit, row.roughness.sigma)
    z, found = image.z / z_factor, image.outliers
    if (masked := channel.left_out(row.options.masking)) is not None:
        z[masked] = np.nan
    factor, unit = scaled_unit(row.lateral_unit, z.shape[-1] * channel.dx)
    axes.set_xlabel(label("x", unit))
    if found is not None:
        treatment = "left out" if row.options.outliers == "exclude" else "kept"
        axes.set_title(f"Outliers, {treatment}", color=_OUTLIERS, size="medium", loc="right")
    if z.ndim == 1:
        x = np.arange(len(z)) * channel.dx / factor
        axes.plot(x, z, color=RAW, linewidth=0.6)
        if found is not None:
            axes.plot(x[found], z[found], ".", color=_OUTLIERS, markersize=2)
        axes.set_ylabel(label("Levelled z", z_unit))
        return
    steps = [1 + side // _IMAGE_SIDE for side in z.shape]
    thinned = np.s_[:: steps[0], :: steps[1]]
    low, high = colour_range(z[thinned], None if found is None else found[thinned])
    width, height = z.shape[1] * channel.dx / factor, len(z) * channel.dy / factor
    if channel.separate_lines:
        height = len(z)
    picture = axes.imshow(
        z[thinned],
        cmap=colour_map(palette),
        vmin=low,
        vmax=high,
        extent=(0, width, height, 0),
        aspect="equal" if 0.2 < width / height < 5 and not channel.separate_lines else "auto",
    )
    if found is not None:
        _outline(axes, found, steps, (width, height))
    axes.set_ylabel("Line" if channel.separate_lines else label("y", unit))
    axes.figure.colorbar(picture, ax=axes, label=label("Levelled z", z_unit), shrink=0.85)


def draw_areal(axes: Axes, row: Measurement, areal: Areal) -> None:
    """Draw the corrected 2D ACF, divided by its peak.

    Contours show where the corrected and the raw ACF cross the threshold.
    """
    x, y, raw, corrected = central_part(areal, _IMAGE_SIDE)
    factor, unit = scaled_unit(row.lateral_unit, areal.Sal)
    x, y = x / factor, y / factor
    picture = axes.pcolormesh(
        x, y, corrected / areal.Sq**2, cmap="RdBu_r", vmin=-1, vmax=1, rasterized=True
    )
    rings = []
    for name, acf, style in (("Corrected", corrected, "-"), ("Raw", raw, "--")):
        share = acf / acf[len(y) // 2, len(x) // 2]
        if share.min() < areal.threshold:
            axes.contour(
                x, y, share, [areal.threshold], colors="k", linestyles=style, linewidths=0.8
            )
            rings.append(Line2D([], [], color="k", ls=style, lw=0.8, label=name))
    axes.legend(handles=rings, title=f"At {areal.threshold:.3g}", loc="upper right", fontsize=8)
    axes.set(xlabel=label("τx", unit), ylabel=label("τy", unit), ylim=(y.max(), y.min()))
    axes.set_aspect("equal" if 0.2 < x.max() / y.max() < 5 else "auto")
    axes.figure.colorbar(picture, ax=axes, label="Corrected G / G(0)", shrink=0.85)
