"""Tables with a line of x, y and z for each point of a regular grid.

The points may come in any order, and some may be missing.
"""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from ...common.text import Note
from ...core.errors import AcfError
from ...importing.channel import Channel
from ...importing.profiles import even_step
from ...importing.titles import names_height, names_other_signal
from ..scale import scaled_channel
from .blocks import NARROWEST_IMAGE
from .dialect import Values
from .headings import Column, is_other_signal, names_position
from .metadata import Metadata
from .roles import is_counter, left_out_note
from .table import Table

Lattice = tuple[NDArray[np.intp], float]
# Columns that only happen to repeat their values fill far less of the grid that they span.
_LEAST_FILL = 0.05
# Two columns without a third are positions if they fill more than this share of their grid.
_FILL_OF_POSITIONS = 0.5
# Positions that a stage measured scatter about a grid line by less than this fraction of the step.
_SCATTER = 0.3


def _lattice(values: Values) -> Lattice | None:
    """Fit an even grid to positions, and return (each position's index on it, the grid's step).

    The result is None if the positions do not lie on such a grid.
    """
    levels, counts = np.unique(values, return_counts=True)
    gaps = np.diff(levels)
    if not len(gaps) or not np.isfinite(gaps).all():
        return None
    # Most of the range lies in the gaps between grid lines, however the positions scatter.
    ordered = np.sort(gaps)
    typical = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
    for smallest in (0.0, _SCATTER * typical):
        line = np.concatenate([[0], np.cumsum(gaps > smallest)])
        centres = np.bincount(line, levels * counts) / np.bincount(line, counts)
        if 2 * len(centres) > len(values):
            continue
        between = np.diff(centres)
        # Rounded in print, even steps differ; where whole lines are missing, they are multiples.
        for jumps in (np.ones(len(between)), np.rint(between / np.median(between)).clip(1)):
            if jumps.sum() > len(values):
                continue
            index = np.concatenate([[0], np.cumsum(jumps)]).astype(np.intp)
            grid = np.full(index[-1] + 1, np.nan)
            grid[index] = centres
            try:
                return index[line][np.searchsorted(levels, values)], even_step(grid)
            except AcfError:
                continue
    return None


def _column_named(columns: list[Column], letter: str) -> Column | None:
    """The column whose name has `letter` as a word, as in "X pos"; None unless exactly one has."""
    pattern = rf"(?i)(^|[\s_]){letter}(?![a-z\d])"
    found = [column for column in columns if re.search(pattern, column.name)]
    return found[0] if len(found) == 1 else None


def _is_linear_in(column: Column, other: Column) -> bool:
    """Whether the values of one column are a linear function of those of the other."""
    return bool(abs(np.corrcoef(column.values, other.values)[0, 1]) > 1 - 1e-6)


def _xyz_columns(
    columns: list[Column], chosen: bool
) -> tuple[Column, Column, Column | None] | None:
    """The columns that would hold (x, y, z), or None. z is None if no column is left for it.

    `chosen` says whether the user chose the columns.
    """
    x, y = (None, None) if chosen else (_column_named(columns, "x"), _column_named(columns, "y"))
    if x is None or y is None or x is y:
        if len(columns) >= NARROWEST_IMAGE:
            return None
        x, y = columns[1:3] if len(columns) > 2 and is_counter(columns[0].values) else columns[:2]
        # Pixel numbers may come before the positions.
        if len(columns) > 3 and all(map(_is_linear_in, columns[2:4], (x, y))):
            x, y, columns = columns[2], columns[3], columns[2:]
        if any(names_height(c.name) for c in (x, y)) and not chosen:
            x, y = ([c for c in columns if not names_height(c.name)] + [x, y])[:2]
    rest = [c for c in columns if c is not x and c is not y and not is_counter(c.values)]
    rest.sort(key=lambda column: (not names_height(column.name), is_other_signal(column)))
    return x, y, rest[0] if rest else None


def _first_column_numbers_profiles(x: Column, y: Column, in_x: Lattice, in_y: Lattice) -> bool:
    """Whether the column `x` really numbers the profiles, which then run along the column `y`.

    `in_x` and `in_y` are the results of `_lattice` for the two columns.
    """
    if _column_named([x], "x"):
        return False
    if re.match("(?i)row|line|profile", x.name):
        return True
    if names_position(x.name) or names_position(y.name):
        return not names_position(x.name)
    return bool(in_x[0].max() < min(NARROWEST_IMAGE - 1, in_y[0].max()))


def read_xyz(
    table: Table, columns: list[Column], meta: Metadata, chosen: bool
) -> list[Channel] | None:
    """The image in a table of x, y and z; None unless two columns are positions on a grid.

    `chosen` says whether the user chose the columns.
    """
    if (
        len(columns) < 2
        or len(columns[0].values) < 4
        or not (roles := _xyz_columns(columns, chosen))
    ):
        return None
    x, y, z = roles
    placed = ~np.isnan(x.values + y.values)
    if not (in_x := _lattice(x.values[placed])) or not (in_y := _lattice(y.values[placed])):
        return None
    if _first_column_numbers_profiles(x, y, in_x, in_y):
        x, y, in_x, in_y = y, x, in_y, in_x
    shape = int(in_y[0].max()) + 1, int(in_x[0].max()) + 1
    if placed.sum() < _LEAST_FILL * shape[0] * shape[1]:
        return None
    place = np.ravel_multi_index((in_y[0], in_x[0]), shape)
    if np.bincount(place).max() > 1:
        return None
    if z is None:
        # A profile's few levels fill a grid with its x only thinly.
        if placed.sum() > _FILL_OF_POSITIONS * shape[0] * shape[1] and min(shape) > 2:
            raise AcfError(
                f"{x.describe()} and {y.describe()} are the positions of a grid, and no column "
                "holds the heights. Export the table again, with its z"
            )
        return None
    table.require_positions(x.values + y.values, z.values)
    grid = np.full(shape, np.nan)
    grid.flat[place] = z.values[placed]
    lateral = x.unit or meta.lateral_unit
    channel = scaled_channel(grid, (in_x[1], in_y[1]), lateral, z.unit or meta.height_unit)
    if names_other_signal(z.name):
        channel.title = z.name
    if y.unit and x.unit:
        channel.dy = scaled_channel(grid[:1, :1], (in_y[1], 1), y.unit, "").dx
    channel.notes.append(Note.of("The points were placed on a grid of %d x %d.", *shape[::-1]))
    channel.notes += left_out_note([z], [c for c in columns if c not in roles])
    return [channel]
