"""One piece of advice for a whole batch, so that its rows can still be compared."""

from __future__ import division, unicode_literals

from ..common.units import flags
from ..core.band.limits import automatic_band
from ..core.inversion import highest_alpha
from ..core.prepare.needs import common_degree
from ..core.ripples.pursuit import BOW_DEGREE
from ..core.rows import fewest_points
from .rows import samples_in

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from ..core.band.limits import Line
    from ..measuring.rows import Measurement


def _line(row):
    # type: (Measurement) -> Line
    return row.roughness.n_samples * row.roughness.dx, row.roughness.dx


def _lines(rows, unit):
    # type: (Sequence[Measurement], str) -> list[Line]
    """The lines of the single scans whose lengths are in a unit."""
    return [
        _line(row) for row in rows if row.result and not row.pooled and row.lateral_unit == unit
    ]


def _limit_degree(advice, rows):
    # type: (dict[str, Any], Sequence[Measurement]) -> None
    """Lower the degree that is advised for samples, if only a few odd scans ask for it."""
    scans = [row.roughness for row in rows if not row.pooled]
    needed = common_degree([result.advice.get("degree", result.degree) for result in scans])
    highest = max(needed, BOW_DEGREE)
    if advice["degree"] > highest:
        advice["degree"] = highest
        if highest <= min(result.degree for result in scans):
            del advice["degree"]
        if not rows[0].options.band:
            advice["band"] = True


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
    if "degree" in advice and samples_in(rows):
        _limit_degree(advice, rows)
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
    """Return one set of flags that follows the advice for every row, or "" if there is none.

    Scans that are neither pooled nor compared may be unrelated, so each follows its own advice.
    """
    if len(rows) > 1 and not any(row.pooled for row in rows):
        waiting = [row for row in rows if row.result and row.applied_advice is None]
        return "--follow-advice" if any(row.roughness.advice for row in waiting) else ""
    return flags(shared_advice(rows), next((row.lateral_unit for row in rows if row.result), ""))
