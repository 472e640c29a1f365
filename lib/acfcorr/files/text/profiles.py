"""Profiles down the columns: alone, after a shared x, side by side, or one below another."""

from __future__ import annotations

import math
import re
from itertools import groupby

import numpy as np

from ...core.errors import AcfError
from ...measuring.channel import Channel
from ...measuring.missing import set_missing
from ...measuring.profiles import alike_profiles
from ...measuring.spacing import even_step
from ...report.units import parse_unit
from ..scale import scaled_channel
from .axes import counts, is_even, sweeps
from .blocks import NARROWEST_IMAGE
from .headings import Column, names_position, names_profile
from .metadata import Metadata
from .roles import (
    CHOOSE,
    abscissa,
    column_groups,
    height_columns,
    is_flag,
    left_out_note,
    lie_down_the_columns,
    with_their_names,
)
from .table import Table, Values


def _step(x: Column, part: slice, others: list[Column]) -> float:
    """The step along x, or along the line if y changes evenly too."""
    step = even_step(x.values[part])
    for y in others if re.match(r"(?i)x(?![a-z])", x.name) else []:
        if re.match(r"(?i)y(?![a-z])", y.name) and is_even(y.values[part]):
            ratio = parse_unit(y.unit or x.unit)[0] / parse_unit(x.unit or y.unit)[0]
            return math.hypot(step, even_step(y.values[part]) * ratio)
    return step


def _trimmed(x: Values, part: slice) -> slice:
    """A stretch less the lines at its end that have no x."""
    found = np.flatnonzero(~np.isnan(x[part]))
    return slice(part.start, part.start + (int(found[-1]) + 1 if len(found) else 0))


def _profile(z: Column, part: slice, step: float | None, unit: str, meta: Metadata) -> Channel:
    values, stated = z.values[part] * meta.lengths.get("factor", 1.0), None
    if not unit and step in (None, 1):
        stated = meta.steps(values.shape)
    steps, unit = (stated[0], "m") if stated else (step and (step, step), unit or meta.lateral_unit)
    profile = scaled_channel(values, steps or None, unit, z.unit or meta.height_unit, z.name)
    profile.notes += [stated[1]] if stated else []
    return profile


def _refuse_other_tables(x: Column | None, rest: list[Column], chosen: bool) -> None:
    if x is not None:
        if parse_unit(x.unit)[1] in ("m^-1", "Hz", "V"):
            raise AcfError(f"this is a spectrum (x in {x.unit}), not a profile")
    elif len(rest) == 1:
        if is_even(rest[0].values):
            raise AcfError("the only column rises evenly, so it holds positions and no heights")
    elif not chosen and (
        any(names_position(column.name) for column in rest)
        or not any(names_profile(column.name) for column in rest[1:])
    ):
        raise AcfError(
            f"a table of {len(rest)} columns is ambiguous: none is an x that runs one way, and no "
            f"two form a regular grid. {CHOOSE}; rasterise scattered XYZ points in Gwyddion"
        )


def _drop_invalid(lines: list[Channel], parts: list[slice], others: list[Column]) -> None:
    for flag in others:
        if re.match(r"(?i)(is.?)?valid", flag.name) and is_flag(flag, parts):
            for part, line in zip(parts, lines):
                set_missing(line, flag.values[part] == 0, f"marked 0 in {flag.describe()}")


def _read_group(
    table: Table, columns: list[Column], meta: Metadata, chosen: bool, notes: list[str]
) -> list[Channel]:
    """The profiles in columns that share one x, or have none."""
    if len(columns) == 2:
        columns = list(with_their_names(*columns))
    x = abscissa(columns, chosen)
    rest = [column for column in columns if column is not x]
    _refuse_other_tables(x, rest, chosen)
    parts = [slice(0, len(columns[0].values))]
    if x is not None:
        parts = [_trimmed(x.values, part) for part in sweeps(x.values) or parts]
        if x is not columns[0] and len(columns) == 2:
            notes.append("The second column was read as x, and the first as z.")
    taken = rest if chosen or len(rest) == 1 else height_columns(rest, parts)
    if x is not None:
        for z in taken:
            table.require_placed(x.values[parts[-1].stop :], z.values[parts[-1].stop :])
    steps = [_step(x, part, [c for c in rest if c not in taken]) if x else None for part in parts]
    lines = {
        z: [_profile(z, part, step, x.unit if x else "", meta) for part, step in zip(parts, steps)]
        for z in taken
    }
    if not chosen:
        alike = alike_profiles([lines[z][0] for z in taken])[0]
        taken = [z for z in taken if lines[z][0] in alike]
    others = [column for column in rest if column not in taken and not counts(column.values)]
    notes += left_out_note(taken, others)
    for z in taken:
        _drop_invalid(lines[z], parts, others)
        # Numbered alike, the columns that the user chose are joined whatever their headings.
        for line in lines[z] if chosen and len(taken) > 1 else []:
            line.title = f"Column {z.number}"
    return [line for z in taken for line in lines[z]]


def read_profiles(
    table: Table, columns: list[Column], caption: str, meta: Metadata, chosen: bool
) -> list[Channel] | None:
    """Each profile of a table; None if the table is a matrix."""
    groups = column_groups(columns)
    is_wide = len(groups) == 1 and len(columns) >= NARROWEST_IMAGE
    if is_wide and not chosen and not lie_down_the_columns(table, columns):
        return None
    # Between spaces, nothing shows which of the profiles side by side has ended.
    if len(groups) == 1 or table.dialect.separator is None:
        table.require_even_rows()
    cells = re.split(r"\s{2,}|[\t;,]", caption.replace('"', ""))
    titles = [title for title, _ in groupby(cell.strip() for cell in cells if cell.strip())]
    profiles = []
    for index, group in enumerate(groups):
        found = _read_group(table, group, meta, chosen, table.notes if index == 0 else [])
        if len(found) == 1 and len(titles) == len(groups):
            found[0].title = titles[index]
        profiles += found
    return profiles
