"""What is chosen once for a whole batch, so that its rows can be compared."""

from __future__ import division, unicode_literals

import numpy as np

from ..core.analysis import holds_cutoff
from ..core.band.limits import automatic_band, holds
from ..core.inversion import highest_alpha
from ..core.rows import fewest_points
from ..report.next_step import flags
from ..report.series import samples_in
from ..report.units import PIXELS

MYPY = False
if MYPY:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..core.band.limits import Line
    from ..core.options import Options
    from ..report.measurement import Measurement
    from .measure import Chosen


def _line(row):
    # type: (Measurement) -> Line
    return row.roughness.n_samples * row.roughness.dx, row.roughness.dx


def _lines(rows, unit):
    # type: (Sequence[Measurement], str) -> list[Line]
    """The lines of the single scans whose lengths are in a unit."""
    return [
        _line(row) for row in rows if row.result and not row.pooled and row.lateral_unit == unit
    ]


def _as_length(pixels, lines, fits):
    # type: (Any, Sequence[Line], Callable[[Line, float], bool]) -> Any
    """Convert pixels to lengths, by the step with which most lines fit them, or else the finest."""
    longest = float(np.max(pixels))
    steps = sorted({step for _, step in lines})
    best = max(steps, key=lambda step: sum(fits(line, longest * step) for line in lines))
    return np.multiply(pixels, best).tolist()


def common_lengths(rows, options, compared):
    # type: (Sequence[Measurement], Options, bool) -> dict[str, Chosen]
    """For each lateral unit, the options that make the band and the cut-off one length.

    An automatic band is always shared. Pixels become one length where the rows are `compared`.
    """
    found = {}  # type: dict[str, Chosen]
    for unit in {row.lateral_unit for row in rows if row.result}:
        lines, chosen = _lines(rows, unit), {}  # type: list[Line], Chosen
        if options.band == "auto":
            chosen.update(band=automatic_band(lines), band_unit=None)
        elif compared and options.band and options.band_unit == PIXELS:
            chosen.update(band=_as_length(options.band, lines, holds), band_unit=None)
        if compared and options.cutoff and options.cutoff_unit == PIXELS:
            chosen.update(cutoff=_as_length(options.cutoff, lines, holds_cutoff), cutoff_unit=None)
        if chosen:
            found[unit] = chosen
    return found


def has_other_lengths(row, lengths):
    # type: (Measurement, dict[str, Chosen]) -> bool
    """Whether a row must be measured again, to get the batch's band and cut-off."""
    chosen = lengths.get(row.lateral_unit, {}) if row.result else {}
    if "cutoff" in chosen and chosen["cutoff"] != (row.options.cutoff or 0) * row.roughness.dx:
        return True
    return "band" in chosen and (not row.band or row.band.longest != np.max(chosen["band"]))


def shared_advice(rows):
    # type: (Sequence[Measurement]) -> dict[str, Any]
    """The options that take in the advice for every row. A band in them is "auto" if the rows have
    several lateral units."""
    rows = [row for row in rows if row.result]
    # What a single place needs would be too much for a whole series.
    results = [row.roughness for row in samples_in(rows) or rows]
    advice = {}  # type: dict[str, Any]
    for own in (result.advice for result in results):
        advice.update((name, max(value, advice.get(name, value))) for name, value in own.items())
    if "degree" in advice:
        # The highest degree may be too high for another scan, which then needs the band.
        limit, options = highest_alpha(advice["degree"] + 1), rows[0].options
        too_high = any(
            r.alpha > limit for r in results if r.advice.get("degree") != advice["degree"]
        )
        too_short = min(row.roughness.n_samples for row in rows) < fewest_points(advice["degree"])
        # Only the automatic method has a result for any lines.
        if too_short or (too_high and options.method != "auto"):
            del advice["degree"]
        if (too_high or too_short) and not options.band:
            advice["band"] = True
    if "band" in advice:
        units = {row.lateral_unit for row in rows}
        advice["band"] = "auto" if len(units) > 1 else automatic_band(_lines(rows, min(units)))
    return advice


def shared_flags(rows):
    # type: (Sequence[Measurement]) -> str
    """Return one set of flags that follows the advice for every row, or "" if there is none."""
    return flags(shared_advice(rows), next((row.lateral_unit for row in rows if row.result), ""))
