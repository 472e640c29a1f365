"""Profiles down the columns: alone, after a shared x, side by side, or one below another."""

from __future__ import annotations

import math
import re
from itertools import groupby

import numpy as np

from ...common.units import parse_unit
from ...core.errors import AcfError
from ...importing.channel import Channel
from ...importing.missing import set_missing
from ...importing.profiles import alike_profiles, even_step
from ..scale import scaled_channel
from .blocks import NARROWEST_IMAGE
from .dialect import Values
from .headings import Column, names_position, names_profile
from .metadata import Metadata
from .roles import (
    CHOOSE_COLUMNS_ADVICE,
    abscissa,
    column_groups,
    has_profiles_in_columns,
    height_columns,
    is_counter,
    is_evenly_spaced,
    is_flag,
    left_out_note,
    swap_reversed_headings,
    sweeps,
)
from .table import Table


def _step(x: Column, part: slice, others: list[Column]) -> float:
    """The step of the profile in the rows `part`.

    It is the step of x. If one of the `others` is a column y that changes evenly too, the profile
    runs at an angle, and the step is the distance between its points in the plane.
    """
    step = even_step(x.values[part])
    for y in others if re.match(r"(?i)x(?![a-z])", x.name) else []:
        if re.match(r"(?i)y(?![a-z])", y.name) and is_evenly_spaced(y.values[part]):
            ratio = parse_unit(y.unit or x.unit)[0] / parse_unit(x.unit or y.unit)[0]
            return math.hypot(step, even_step(y.values[part]) * ratio)
    return step


def _trimmed(x: Values, part: slice) -> slice:
    """The slice `part` without the rows at its end that have no x."""
    found = np.flatnonzero(~np.isnan(x[part]))
    return slice(part.start, part.start + (int(found[-1]) + 1 if len(found) else 0))


def _profile(z: Column, part: slice, step: float | None, unit: str, meta: Metadata) -> Channel:
    """The channel for the rows `part` of a column of heights. `step` and `unit` are those of x.

    If x has no unit, and is absent or has a step of 1, the step in the header is used.
    """
    values, header_steps = z.values[part] * meta.lengths.get("factor", 1.0), None
    if not unit and step in (None, 1):
        header_steps = meta.steps(values.shape)
    steps, unit = (
        (header_steps[0], "m")
        if header_steps
        else (step and (step, step), unit or meta.lateral_unit)
    )
    profile = scaled_channel(values, steps or None, unit, z.unit or meta.height_unit, z.name)
    profile.notes += [header_steps[1]] if header_steps else []
    return profile


def _refuse_non_profiles(x: Column | None, rest: list[Column], chosen: bool) -> None:
    """Raise an AcfError if the columns are a spectrum, hold only positions, or are ambiguous.

    `rest` holds the columns other than x. `chosen` says whether the user chose the columns.
    """
    if x is not None:
        if parse_unit(x.unit)[1] in ("m^-1", "Hz", "V"):
            raise AcfError(f"this is a spectrum (x in {x.unit}), not a profile")
    elif len(rest) == 1:
        if is_evenly_spaced(rest[0].values):
            raise AcfError("the only column rises evenly, so it holds positions and no heights")
    elif not chosen and (
        any(names_position(column.name) for column in rest)
        or not any(names_profile(column.name) for column in rest[1:])
    ):
        raise AcfError(
            f"a table of {len(rest)} columns is ambiguous: none is an x that runs one way, and no "
            f"two form a regular grid. {CHOOSE_COLUMNS_ADVICE}. If these are scattered XYZ "
            "points, rasterise them in Gwyddion"
        )


def _drop_invalid(lines: list[Channel], parts: list[slice], others: list[Column]) -> None:
    """Make those points missing that have a 0 in a column of flags headed "valid" or "is valid".

    `parts` holds the rows of each of the `lines`, and `others` the columns that are not measured.
    """
    for flag in others:
        if re.match(r"(?i)(is.?)?valid", flag.name) and is_flag(flag, parts):
            for part, line in zip(parts, lines):
                set_missing(line, flag.values[part] == 0, f"marked 0 in {flag.describe()}")


def _read_group(
    table: Table, columns: list[Column], meta: Metadata, chosen: bool, notes: list[str]
) -> list[Channel]:
    """The profiles in columns that share one x, or have none.

    `chosen` says whether the user chose the columns. What had to be assumed is added to `notes`.
    """
    if len(columns) == 2:
        columns = list(swap_reversed_headings(*columns))
    x = abscissa(columns, chosen)
    rest = [column for column in columns if column is not x]
    _refuse_non_profiles(x, rest, chosen)
    parts = [slice(0, len(columns[0].values))]
    if x is not None:
        parts = [_trimmed(x.values, part) for part in sweeps(x.values) or parts]
        if x is not columns[0] and len(columns) == 2:
            notes.append("The second column was read as x, and the first as z.")
    taken = rest if chosen or len(rest) == 1 else height_columns(rest, parts)
    if x is not None:
        for z in taken:
            table.require_positions(x.values[parts[-1].stop :], z.values[parts[-1].stop :])
    steps = [_step(x, part, [c for c in rest if c not in taken]) if x else None for part in parts]
    lines = {
        z: [_profile(z, part, step, x.unit if x else "", meta) for part, step in zip(parts, steps)]
        for z in taken
    }
    if not chosen:
        alike = alike_profiles([lines[z][0] for z in taken])[0]
        taken = [z for z in taken if lines[z][0] in alike]
    others = [column for column in rest if column not in taken and not is_counter(column.values)]
    notes += left_out_note(taken, others)
    for z in taken:
        _drop_invalid(lines[z], parts, others)
        # Give the columns that the user chose titles that differ only in a number, so that they are
        # joined into one measurement whatever their headings are.
        for line in lines[z] if chosen and len(taken) > 1 else []:
            line.title = f"Column {z.number}"
    return [line for z in taken for line in lines[z]]


def read_profiles(
    table: Table, columns: list[Column], caption: str, meta: Metadata, chosen: bool
) -> list[Channel] | None:
    """Each profile of a table; None if the table is a matrix.

    `caption` is the line above the headings, which may hold a title for each profile. `chosen` says
    whether the user chose the columns.
    """
    groups = column_groups(columns)
    is_wide = len(groups) == 1 and len(columns) >= NARROWEST_IMAGE
    if is_wide and not chosen and not has_profiles_in_columns(table, columns):
        return None
    # Profiles side by side may differ in length. But if only spaces separate the cells, a short row
    # does not show which of them has ended.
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
