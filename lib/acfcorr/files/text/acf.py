"""An autocorrelation function that was exported from a graph."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...common.units import parse_unit, square_root
from ...core.errors import AcfError
from ...importing.channel import Channel
from ...importing.profiles import lag_step
from .headings import Column, choose_columns, read_columns
from .table import Table

_SPECTRUM = re.compile(r"(?i)\bpsdf?\b|spectr|frequen|wave.?(number|vector)")


def _refuse_spectrum(columns: list[Column], caption: str) -> None:
    """Raise an AcfError if the units, headings or caption show that the curve is a spectrum."""
    lateral, unit = (parse_unit(column.unit)[1] for column in (columns[0], columns[-1]))
    names = [column.name for column in columns]
    if lateral.endswith("^-1") or lateral == "Hz":
        evidence = "x in " + ("1/" + lateral[:-3] if lateral != "Hz" else lateral)
    elif unit in ("m^3", "m^4"):
        evidence = f"values in {unit}"
    elif names[0] in ("k", "q") or _SPECTRUM.search(" ".join([caption, *names])):
        evidence = "by its headings"
    else:
        return
    raise AcfError(f"this is a power spectrum ({evidence}), not an ACF")


def read_curve(tables: list[Table], wanted: Sequence[int | str] | None) -> Channel:
    """The first curve in the tables, as an ACF. `wanted` names the columns that the user chose.

    The `height_unit` of the result is the square root of the ACF's unit.
    """
    table = tables[0]
    table.require_even_rows()
    columns, caption = read_columns(table)
    columns = choose_columns(columns, wanted) if wanted else columns
    if not columns:
        raise AcfError("the table holds no numbers")
    _refuse_spectrum(columns[:2], caption)
    if len(columns) == 1:
        return Channel(columns[0].values, title="ACF")
    # With merged abscissae, some lines belong to other curves alone.
    has_value = ~np.isnan(columns[1].values)
    x, acf = columns[0].values[has_value], columns[1].values[has_value]
    # The gnuplot style puts one curve after another.
    ends = np.flatnonzero(x[1:] == x[:1])
    count = ends[0] + 1 if len(ends) else len(x)
    while count and np.isnan(x[count - 1]):
        count -= 1
    factor, height = square_root(columns[1].unit)
    # With merged abscissae Gwyddion labels x with the unit of y.
    length, lateral = parse_unit("" if columns[0].unit == columns[1].unit else columns[0].unit)
    step = lag_step(x[:count]) * length
    curve = Channel(acf[:count] * factor**2, step, step, lateral, height, "ACF")
    curve.written_in = length, factor
    if len(columns) > 2 or len(ends) or len(tables) > 1:
        curve.notes.append("The file holds several curves; the first was used.")
    return curve
