"""The curves of several results on shared axes: ACFs, distributions of heights, and spectra."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ...common.text import csv_bytes
from ...common.units import scaled_unit
from ...core.spectrum.result import Spectrum
from ...measuring.rows import Measurement
from .graphs import shade_tip
from .style import COLUMN_SIZE, label, label_decades, legend_above, short_name

Array = NDArray[np.float64]
# A legend names no more curves than this. The colours of the others lie between theirs.
_MOST_NAMED = 8
# Beyond this ratio of the largest sigma or T to the smallest, one linear axis cannot show all.
_WIDEST_SPAN = 5.0
# A spectrum is drawn only where it is above this share of its peak. One that joins several scan
# sizes can span more decades, but without the limit the plot of a steep spectrum would be mostly
# rounding errors.
_LOWEST_SHOWN_SHARE = 1e-9


def alike(rows: Sequence[Measurement]) -> list[Measurement]:
    """The rows that have a result in the most common units, and so can share axes."""
    units = [(row.lateral_unit, row.height_unit) for row in rows if row.result]
    common = max(units, key=units.count, default=None)
    return [row for row in rows if row.result and (row.lateral_unit, row.height_unit) == common]


@dataclass
class Curve:
    """The curve of one sample or scan."""

    name: str
    series: str
    x: Array
    y: Array


@dataclass
class Overlay:
    """Curves on shared axes. Calling it draws it, and it can be sent to a worker."""

    key: str
    x_label: str
    y_label: str
    curves: list[Curve]
    has_logarithmic_x: bool = False
    # The legend takes the further height.
    size = COLUMN_SIZE[0], COLUMN_SIZE[1] + 0.3

    def as_csv(self) -> bytes:
        """Return the figure's data, with a line for each point."""
        lines = (
            [curve.name, curve.series, self.key, x, y]
            for curve in self.curves
            for x, y in zip(curve.x.tolist(), curve.y.tolist(), strict=True)
        )
        return csv_bytes(("sample", "series", "quantity", self.x_label, self.y_label), lines)

    def __call__(self, axes: Axes) -> None:
        """Draw the curves, in colours that follow their order."""
        count = len(self.curves)
        colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count))
        lines = [
            axes.plot(
                curve.x,
                curve.y,
                color=colour,
                lw=1.1,
                ls="--" if i % 2 and count <= _MOST_NAMED else "-",
            )[0]
            for i, (curve, colour) in enumerate(zip(self.curves, colours, strict=True))
        ]
        named = np.unique(np.linspace(0, count - 1, _MOST_NAMED).round().astype(int))
        names = [short_name(self.curves[i].name) for i in named]
        title = f"{len(named)} of the {count} curves are named" if len(named) < count else ""
        legend_above(axes, [lines[i] for i in named], names, title)
        axes.set(xlabel=self.x_label, ylabel=self.y_label)
        axes.margins(x=0)
        if self.has_logarithmic_x:
            axes.set_xscale("log")
            label_decades(axes.xaxis)
        self._finish(axes)

    def _finish(self, axes: Axes) -> None:
        axes.axhline(0, color="0.8", linewidth=0.6, zorder=0)


@dataclass
class SpectraOverlay(Overlay):
    """Spectra. Dotted lines mark the `limits` of any band. Waves that a tip distorts are shaded.

    `factor` is the unit of length in which the frequencies are given.
    """

    spectra: Sequence[Spectrum] = ()
    limits: set[float] = field(default_factory=set)
    factor: float = 1.0

    def _finish(self, axes: Axes) -> None:
        shade_tip(axes, self.spectra, self.factor)
        for limit in self.limits:
            axes.axvline(2 * np.pi / limit * self.factor, color="0.5", linestyle=":")
        axes.set_yscale("log")
        label_decades(axes.yaxis)


def _scales(rows: Sequence[Measurement]) -> tuple[float, str, float, str]:
    """Units that suit the rows' median T and sigma, as (factor, unit, z_factor, z_unit)."""
    sigma, length = np.median([(row.roughness.sigma, row.roughness.T) for row in rows], axis=0)
    return *scaled_unit(rows[0].lateral_unit, length), *scaled_unit(rows[0].height_unit, sigma)


def acf_overlay(rows: Sequence[Measurement], names: Sequence[str]) -> Overlay:
    """Return the corrected ACFs, each divided by its G(0), as far as they were corrected."""
    factor, unit, _, _ = _scales(rows)
    lengths, curves = [row.roughness.T for row in rows], []
    is_wide = max(lengths) > _WIDEST_SPAN * min(lengths)
    for row, name in zip(rows, names, strict=True):
        result = row.roughness
        end = min(4 * max(lengths), max(result.cutoff, 3 * result.T))
        shown = slice(int(is_wide), int(np.searchsorted(result.lags, end)) + 1)
        acf = result.corrected_acf[shown] / result.corrected_acf[0]
        curves.append(Curve(name, row.series, result.lags[shown] / factor, acf))
    return Overlay("acf", label("Lag τ", unit), "Autocorrelation G(τ) / G(0)", curves, is_wide)


def heights_overlay(
    samples: Sequence[Measurement], distributions: Sequence[Sequence[tuple[Array, Array]]]
) -> Overlay:
    """Return each sample's distribution of heights, from the (heights, densities) of its scans.

    Where the samples' sigmas are far apart, the heights of each scan are divided by its sigma.
    """
    _, _, factor, unit = _scales(samples)
    sigmas, curves = [sample.roughness.sigma for sample in samples], []
    is_wide = max(sigmas) > _WIDEST_SPAN * min(sigmas)
    for sample, sigma, scans in zip(samples, sigmas, distributions, strict=True):
        heights = np.linspace(-4.5, 4.5, 91) * (1.0 if is_wide else sigma / factor)
        scales = [row.roughness.sigma if is_wide else factor for row in sample.compared]
        densities = [
            np.interp(heights, z / scale, own * scale, 0, 0)
            for (z, own), scale in zip(scans, scales, strict=True)
        ]
        curves.append(Curve(sample.name_of_sample, sample.series, heights, np.mean(densities, 0)))
    if is_wide:
        return Overlay("heights", "Height / σ", "Probability density", curves)
    density_label = f"Probability density (1/{unit})" if unit else "Probability density"
    return Overlay("heights", label("Height", unit), density_label, curves)


def spectra_overlay(
    rows: Sequence[Measurement], names: Sequence[str], spectra: Sequence[Spectrum]
) -> Overlay:
    """Return the corrected spectra of the rows."""
    factor, unit, z_factor, z_unit = _scales(rows)
    curves = []
    for row, name, spectrum in zip(rows, names, spectra, strict=True):
        density = spectrum.corrected
        shown = (spectrum.k > 0) & (density > _LOWEST_SHOWN_SHARE * density.max())
        x, y = spectrum.k[shown] * factor, density[shown] / z_factor**2 / factor
        curves.append(Curve(name, row.series, x, y))
    limits = {c for r in rows if r.band for c in (r.band.longest, r.band.shortest) if c}
    y_unit = " ".join(filter(None, (z_unit and z_unit + "²", unit)))
    labels = label("k", unit and f"rad/{unit}"), label("W", y_unit)
    return SpectraOverlay("spectrum", *labels, curves, True, spectra, limits, factor)
