"""What is chosen once for a whole batch, so that its rows can be compared."""

from __future__ import division, unicode_literals

from ..core.band.limits import automatic_band, holds
from ..core.inversion import highest_alpha
from ..report.next_step import flags
from ..report.series import samples_in
from ..report.units import round_length

MYPY = False
if MYPY:
    from collections.abc import Sequence
    from typing import Any

    from ..core.band.limits import Line
    from ..core.options import Options
    from ..report.measurement import Measurement


def _line(row):
    # type: (Measurement) -> Line
    return row.roughness.n_samples * row.roughness.dx, row.roughness.dx


def _common_band(rows, unit):
    # type: (Sequence[Measurement], str) -> float
    return automatic_band(
        [_line(row) for row in rows if row.result and not row.pooled and row.lateral_unit == unit]
    )


def share_band(files):
    # type: (Sequence[Sequence[Measurement]]) -> dict[int, Options]
    """Each file's rows have taken their own automatic band. For those that are to be measured
    again with the batch's: their place, and the options. Those that cannot hold it lose theirs."""
    rows, again = [row for some in files for row in some if row.result], {}
    bands = {unit: _common_band(rows, unit) for unit in {row.lateral_unit for row in rows}}
    for place, some in enumerate(files):
        odd = [row for row in some if row.band and row.band.longest != bands[row.lateral_unit]]
        if odd and all(holds(_line(row), bands[odd[0].lateral_unit]) for row in some if row.result):
            again[place] = odd[0].options.replace(band=bands[odd[0].lateral_unit])
            continue
        for row in odd:
            band = round_length(bands[row.lateral_unit], row.lateral_unit)
            note = "No band: these lines cannot hold the batch's %s." % band
            row.band, row.notes = None, list(row.notes) + [note]
    return again


def shared_flags(rows):
    # type: (Sequence[Measurement]) -> str
    """One set of flags that takes in the advice for every row; or nothing."""
    rows = [row for row in rows if row.result]
    advice = {}  # type: dict[str, Any]
    # What a single place needs would be too much for a whole series.
    for own in (row.roughness.advice for row in samples_in(rows) or rows):
        advice.update((name, max(value, advice.get(name, value))) for name, value in own.items())
    if "degree" in advice:
        # The highest degree may be too high for another scan, which then needs the band.
        limit = highest_alpha(advice["degree"] + 1)
        others = [
            r.roughness for r in samples_in(rows) or rows if "degree" not in r.roughness.advice
        ]
        if not rows[0].options.band and any(result.alpha > limit for result in others):
            advice["band"] = True
    if "band" not in advice:
        return flags(advice, "")
    units = {row.lateral_unit for row in rows}
    if len(units) > 1:
        del advice["band"]
        return (flags(advice, "") + " --band auto").strip()
    return flags(dict(advice, band=_common_band(rows, min(units))), min(units))
