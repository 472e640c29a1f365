"""The figure of one quantity over the samples: each sample's replicates, and their mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from ...common.text import csv_bytes
from ...experiment.means import Summary
from ...experiment.records import SampleRow, TrendRow
from ...experiment.trend import PowerLaw
from ...measuring.rows import Measurement
from ...report.findings import are_paired, band_of
from ...report.samples import column_of
from ...report.values import rounded
from .style import COLUMN_SIZE, legend_above, printable, short_name, tick_text

# Okabe and Ito's colours, which people with colour blindness can tell apart. Each has its own
# marker, for print in grey.
_Colours = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"
_MARKERS = "osD^vPX<>"
# An axis is logarithmic if its values span more than this factor.
_LOGARITHMIC_SPAN = 15.0
# Names fit side by side under a column's figure if they have no more letters than this in all.
_LETTERS_ACROSS = 40
# The height in inches of each sample's line, where the names stand one above the other.
_LINE_HEIGHT = 0.16
# So many samples without a number, such as a control, can be drawn as levels across a numeric axis.
_MOST_LEVELS = 2
_POINTS_PER_INCH = 72
# The axis reaches no further than this factor beyond the dots. A wider interval runs off its end.
_REACH = 2.0


@dataclass
class SampleValues:
    """The values of a sample in the unit of the figure.

    scans      The (name, specimen, value) of each scan.
    specimens  The geometric mean of each specimen by its name, if there are several.
    middle     The geometric mean that the findings use, with its 95 % `interval`.
    """

    name: str
    series: str
    number: float | None
    scans: list[tuple[str, str, float]]
    specimens: dict[str, float]
    middle: float
    interval: tuple[float, float]

    @property
    def dots(self) -> list[float]:
        """The values of its replicates."""
        return list(self.specimens.values()) or [value for _, _, value in self.scans]


def _values_of(sample: SampleRow, summary: Summary, factor: float) -> SampleValues:
    middle, (low, high) = summary.own.geometric()
    specimens = summary.own.specimens if summary.own.has_specimens() else {}
    return SampleValues(
        sample.name_of_sample,
        sample.series,
        sample.position,
        [(scan.label, scan.specimen, scan.value / factor) for scan in summary.scans],
        {name: float(np.exp(own[0])) / factor for name, own in specimens.items()},
        middle / factor,
        (low / factor, high / factor),
    )


def _round_values(low: float, high: float) -> list[float]:
    """Return ticks for a logarithmic axis, which may span less than a decade."""
    if high < 5 * low:
        return [t for t in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high) if t > 0]
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    digits = (1, 2, 5) if high < 300 * low and 1e-3 < low < high < 1e4 else (1,)
    return [digit * 10.0**power for power in powers[:: len(powers) // 8 + 1] for digit in digits]


def _set_ticks(axis: Any, ticks: Sequence[float]) -> None:
    """Give an axis these ticks alone, labelled in plain text."""
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_major_formatter(FuncFormatter(tick_text))
    axis.set_minor_locator(NullLocator())


def _spans_decades(values: Sequence[float]) -> bool:
    return 0 < _LOGARITHMIC_SPAN * min(values) < max(values)


@dataclass
class ValuesFigure:
    """One quantity of some `samples`. Calling it draws it, and it can be sent to a worker.

    `label` names the quantity with its `unit`, and `axis` the samples' numbers. `laws` holds the
    power law of each series that follows one, in that unit.
    """

    key: str
    label: str
    unit: str
    axis: str
    samples: list[SampleValues]
    laws: dict[str, PowerLaw] = field(default_factory=dict)
    is_paired: bool = False

    @property
    def _is_numeric(self) -> bool:
        """Whether the samples' numbers make the axis. Otherwise their names do."""
        numbers = [sample.number for sample in self.samples if sample.number is not None]
        return len(set(numbers)) > 1 and len(self.samples) - len(numbers) <= _MOST_LEVELS

    @property
    def _is_list(self) -> bool:
        """Whether the names stand one above the other, so that the values lie along x."""
        longest = max(len(sample.name) for sample in self.samples)
        return not self._is_numeric and (longest + 1) * len(self.samples) > _LETTERS_ACROSS

    @property
    def size(self) -> tuple[float, float]:
        """The width and the height of the figure, in inches."""
        needed = 0.6 + _LINE_HEIGHT * len(self.samples) if self._is_list else 0.0
        return COLUMN_SIZE[0], max(COLUMN_SIZE[1], needed)

    def as_csv(self) -> bytes:
        """Return the figure's data: a line for each scan, with the statistics of its sample."""
        heading = ["sample", "series", "quantity", self.axis, "scan", "value", "mean", "sd", "unit"]
        heading += ["specimen", "geometric_mean", "low", "high"]
        lines = []
        for s in self.samples:
            values = [value for _, _, value in s.scans]
            spread = float(np.mean(values)), float(np.std(values, ddof=1)) if values[1:] else None
            lines += [
                [s.name, s.series, self.key, s.number, scan, value, *spread, self.unit]
                + [specimen, s.middle, *s.interval]
                for scan, specimen, value in s.scans
            ]
        return csv_bytes(heading, lines)

    def _set_up_places(self, axes: Axes) -> list[float | None]:
        """Set up the axis of the samples, and return the place of each on it."""
        count = len(self.samples)
        if not self._is_numeric:
            axis = axes.yaxis if self._is_list else axes.xaxis
            axis.set_ticks(range(count), [short_name(sample.name) for sample in self.samples])
            axes.set(
                **{"ylim": (count - 0.4, -0.6)} if self._is_list else {"xlim": (-0.5, count - 0.5)}
            )
            return list(range(count))
        numbers = sorted({sample.number for sample in self.samples if sample.number is not None})
        axes.set_xlabel(printable(self.axis))
        if _spans_decades(numbers):
            axes.set_xscale("log")
            _set_ticks(axes.xaxis, _round_values(numbers[0], numbers[-1]))
        elif len(numbers) <= 7 and np.diff(numbers).min() > np.ptp(numbers) / 8:
            _set_ticks(axes.xaxis, numbers)
        return [sample.number for sample in self.samples]

    def _draw_series(
        self, axes: Axes, members: list[tuple[float, SampleValues]], style: int
    ) -> Any:
        """Draw the samples of one series at their places. Returns its mark for the legend."""
        colour, marker = _Colours[style % len(_Colours)], _MARKERS[style % len(_MARKERS)]
        members = sorted(members, key=lambda member: member[0])
        size = 5.0 if len(self.samples) < 20 else 3.5

        def plot(places: Any, values: Any, linestyle: str = "none", **look: Any) -> Any:
            xy = (values, places) if self._is_list else (places, values)
            return axes.plot(*xy, color=colour, linestyle=linestyle, lw=0.9, **look)[0]

        # The dots stand just beside their mean, which would hide them.
        right, up = np.array((0, -size) if self._is_list else (size, 0)) / _POINTS_PER_INCH
        beside = axes.transData + ScaledTranslation(right, up, axes.figure.dpi_scale_trans)
        points = [(place, value) for place, sample in members for value in sample.dots]
        dots = plot(*np.transpose(points), marker="o", ms=0.55 * size, mew=0, alpha=0.6, zorder=4)
        dots.set_transform(beside)
        for name in dict.fromkeys(
            name for _, sample in members for name in sample.specimens if name
        ):
            own = [(place, s.specimens[name]) for place, s in members if name in s.specimens]
            if len(own) > 1:
                at, values = np.transpose(own)
                plot(at, values, linestyle="-", alpha=0.25).set_transform(beside)
        places, means = np.transpose([(place, sample.middle) for place, sample in members])
        # A paired test rests on the lines between the dots, and not on how the specimens differ.
        if not self.is_paired:
            bars = [(*sample.interval, np.nan) for _, sample in members]
            plot(np.repeat(places, 3), np.ravel(bars), linestyle="-")
        marks = []
        if law := self.laws.get(members[0][1].series):
            along = np.geomspace(places[places > 0].min(), places.max())
            marks.append(plot(along, law.factor * along**law.exponent, linestyle="--"))
        elif self._is_numeric:
            distinct = np.unique(places)
            plot(distinct, [means[places == place].mean() for place in distinct], linestyle="-")
        return (*marks, plot(places, means, marker=marker, ms=size, zorder=3))

    def __call__(self, axes: Axes) -> None:
        """Draw the figure."""
        placed, legend = list(zip(self._set_up_places(axes), self.samples, strict=True)), []
        series: dict[str, list[tuple[float, SampleValues]]] = {}
        for place, sample in placed:
            if place is not None:
                series.setdefault(sample.series, []).append((place, sample))
        for style, (name, members) in enumerate(series.items()):
            mark, law = self._draw_series(axes, members, style), self.laws.get(name)
            words = [short_name(name)] if name else []
            if law:
                words.append(f"Exponent {rounded(law.exponent, law.interval)}")
            if words:
                legend.append((mark, ": ".join(words)))
        for (_, sample), dashes in zip(
            (p for p in placed if p[0] is None), (":", "-."), strict=False
        ):
            legend.append(
                (axes.axhline(sample.middle, c="0.4", ls=dashes, lw=0.9), short_name(sample.name))
            )
            own = sample.dots
            axes.plot(
                [0.02] * len(own),
                own,
                "o",
                c="0.4",
                ms=2.5,
                mew=0,
                transform=axes.get_yaxis_transform(),
            )
        self._set_up_values(axes)
        if legend:
            legend_above(axes, *zip(*legend, strict=True))

    def _set_up_values(self, axes: Axes) -> None:
        """Set up the axis of the values, once they are drawn."""
        values = [value for sample in self.samples for value in sample.dots]
        ends = [end for s in self.samples if not self.is_paired for end in s.interval] + values
        low, high = max(min(ends), min(values) / _REACH), min(max(ends), max(values) * _REACH)
        name, axis = ("x", axes.xaxis) if self._is_list else ("y", axes.yaxis)
        axis.set_label_text(self.label)
        if _spans_decades(values) or axes.get_xscale() == "log":
            axes.set(**{f"{name}scale": "log", f"{name}lim": (low / 1.1, high * 1.1)})
            _set_ticks(axis, [t for t in _round_values(low, high) if low / 1.1 <= t <= high * 1.1])
        else:
            axes.set(**{f"{name}lim": (0, 1.06 * high)})
        if self._is_list:
            axes.grid(axis="y", color="0.92", lw=0.5)


def values_figure(rows: Sequence[Measurement], key: str, axis: str = "") -> ValuesFigure | None:
    """Return the figure of a quantity from the rows of a batch, or None if no sample has it."""
    samples = [row for row in rows if isinstance(row, SampleRow)]
    if (column := column_of(samples, key)) is None:
        return None
    values = [
        _values_of(sample, sample.summaries[key], column.factor)
        for sample in samples
        if key in sample.summaries and column.suits(sample)
    ]
    laws = {
        row.series: row.laws[key].replace(factor=row.laws[key].factor / column.factor)
        for row in rows
        if isinstance(row, TrendRow)
        and row.asks_law
        and key in row.laws
        and key not in row.obstacles
        and row.laws[key].is_clear()
    }
    if key.startswith("band_"):
        column = column._replace(
            name=f"{column.name.removeprefix('Band ')}, waves {band_of(samples)}"
        )
    unit = samples[0].position_unit
    axis = axis or "Number in the sample's name" + (f" ({unit})" if unit else "")
    if not values:
        return None
    return ValuesFigure(key, column.title(), column.unit, axis, values, laws, are_paired(samples))
