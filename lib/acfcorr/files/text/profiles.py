"""Profiles down the columns: alone, after a shared x, side by side, or one below another."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...core.errors import AcfError
from ...measuring.channel import Channel, names_height
from ...measuring.missing import set_missing
from ...measuring.profiles import alike_profiles, family
from ...measuring.spacing import even_step
from ...report.units import parse_unit
from ..scale import scaled_channel
from .axes import counts, is_axis, is_even, known, runs_one_way, sweeps
from .headings import Column, is_other_signal, names_position, names_profile
from .metadata import Metadata
from .table import NARROWEST_IMAGE, Table, Values

CHOOSE = "Choose x and z with --columns"
# A profile may take up this many columns: x, y, z and a flag.
_WIDEST_GROUP = 4
# In a true profile, the median of 31 changes is below their mean, and by chance never twice it.
_SMALLEST_FOLDED, _ROW_JUMP = 32, 2.0


def left_out_note(taken: list[Column], others: list[Column]) -> list[str]:
    """The note that says which columns were measured, if some were not."""
    if not others:
        return []

    def listed(columns: list[Column]) -> str:
        more = f" and {len(columns) - 3} more" if len(columns) > 3 else ""
        return ", ".join(column.describe() for column in columns[:3]) + more

    return [f"The heights are {listed(taken)}; not {listed(others)}. --columns chooses others."]


def _groups(columns: list[Column]) -> list[list[Column]]:
    """The columns in groups that each begin with their own x; one group if there are none."""
    for size in range(2, _WIDEST_GROUP + 1):
        xs, zs = columns[::size], columns[1::size]
        if len(columns) % size or len(xs) < 2 or not all(runs_one_way(x.values) for x in xs):
            continue
        if any(x.name for x in xs) and len({family(x.name) for x in xs} - {""}) > 1:
            continue
        # In a tilted image, or with tilted profiles after one x, the other columns run one way too.
        repeated = all(np.array_equal(x.values, xs[0].values) for x in xs)
        if repeated or all(is_axis(np.array([x.values, z.values])) for x, z in zip(xs, zs)):
            return [columns[start : start + size] for start in range(0, len(columns), size)]
    return [columns]


def _is_flag(column: Column, parts: list[slice]) -> bool:
    """Whether a column has two values at most, or one for each profile."""
    return all(len(np.unique(known(column.values[part]))) <= 2 for part in parts)


def _abscissa(columns: list[Column], chosen: bool) -> Column | None:
    """The column that holds x."""
    if len(columns) == 1:
        return None
    first, second = columns[:2]
    if len(columns) == 2:
        if sweeps(first.values):
            return first
        if is_even(second.values):
            return second
        return None if all(names_profile(column.name) for column in columns) else first
    longest = max(len(known(column.values)) for column in columns[:NARROWEST_IMAGE])
    found = [
        column
        for index, column in enumerate(columns[: 1 if chosen else None])
        if index < NARROWEST_IMAGE or names_position(column.name)
        if 2 * len(known(column.values)) > longest and sweeps(column.values)
    ]
    if named := [c for c in found if names_position(c.name)]:
        return named[0]
    found = [column for column in found if not names_height(column.name)] or found[:1]
    if len(found) > 1 and (counts(found[0].values) or is_other_signal(found[0])):
        return found[1] if found[1] is second or is_even(found[1].values) else found[0]
    if len(found) > 1 and is_even(found[0].values) and is_even(found[1].values):
        both = f"{found[0].describe()} and {found[1].describe()}"
        raise AcfError(f"it is ambiguous which of {both} is x. {CHOOSE}")
    return found[0] if found else None


def _heights(columns: list[Column], parts: list[slice]) -> list[Column]:
    """The columns that may hold heights, the likeliest first. Each test leaves at least one."""
    longest = max(len(known(column.values)) for column in columns)
    has_z = any(names_profile(column.name) for column in columns)
    for is_no_height in (
        lambda c: 10 * len(known(c.values)) < longest,
        lambda c: _is_flag(c, parts),
        lambda c: not names_profile(c.name) and is_even(c.values[parts[0]]),
        is_other_signal,
        lambda c: has_z and not names_profile(c.name),
        lambda c: not c.unit,
    ):
        columns = [column for column in columns if not is_no_height(column)] or columns
    return sorted(columns, key=lambda column: bool(re.search("(?i)wav|wellig", column.name)))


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


def _fold_square(profile: Channel) -> None:
    """Nanoscope, without its header, lists a square image in one column; it jumps at each row."""
    side = math.isqrt(len(profile.z))
    if side < _SMALLEST_FOLDED or side**2 != len(profile.z):
        return
    changes = np.nan_to_num(np.abs(np.diff(profile.z)))
    if np.median(changes[side - 1 :: side]) > _ROW_JUMP * changes.mean():
        profile.z = profile.z.reshape(side, side)
        profile.notes.append(f"The column jumps every {side} points, so it was read as an image.")


def _with_its_name(x: Column, z: Column) -> tuple[Column, Column]:
    """A title such as "Height (nm) vs distance (um)" names the columns in the other order."""
    if names_profile(x.name) and names_position(z.name) and not is_even(z.values):
        return replace(x, name=z.name, unit=z.unit), replace(z, name=x.name, unit=x.unit)
    return x, z


def _read_group(
    columns: list[Column], meta: Metadata, chosen: bool, notes: list[str]
) -> list[Channel]:
    if len(columns) == 2:
        columns = list(_with_its_name(*columns))
    x = _abscissa(columns, chosen)
    rest = [column for column in columns if column is not x]
    parts = [slice(0, len(columns[0].values))]
    if x is not None:
        parts = [_trimmed(x.values, part) for part in sweeps(x.values) or parts]
        if parse_unit(x.unit)[1] in ("m^-1", "Hz", "V"):
            raise AcfError(f"this is a spectrum (x in {x.unit}), not a profile")
        if x is not columns[0] and len(columns) == 2:
            notes.append("The second column was read as x, and the first as z.")
    elif len(rest) == 1 and is_even(rest[0].values):
        raise AcfError("the only column rises evenly, so it holds positions and no heights")
    elif len(rest) > 1 and not chosen and not any(names_profile(c.name) for c in rest[1:]):
        raise AcfError(
            f"a table of {len(columns)} columns is ambiguous: none is an x that runs one way, and "
            f"no two form a regular grid. {CHOOSE}; rasterise scattered XYZ points in Gwyddion"
        )
    elif len(rest) > 1 and not chosen and any(names_position(c.name) for c in rest):
        raise AcfError(
            "the points are not on a regular grid, nor along a line; rasterise them in Gwyddion"
        )
    taken = rest if chosen or len(rest) == 1 else _heights(rest, parts)
    others = [column for column in rest if all(column is not z for z in taken)]
    steps = [_step(x, part, others) if x else None for part in parts]
    profiles = [
        [_profile(z, part, step, x.unit if x else "", meta) for part, step in zip(parts, steps)]
        for z in taken
    ]
    if len(columns) == 1:
        _fold_square(profiles[0][0])
    elif chosen:
        for z, lines in zip(taken, profiles):
            for line in lines * (len(taken) > 1):
                line.title = f"Column {z.number}"
    else:
        alike = {id(profile) for profile in alike_profiles([lines[0] for lines in profiles])[0]}
        others += [z for z, lines in zip(taken, profiles) if id(lines[0]) not in alike]
        taken = [z for z, lines in zip(taken, profiles) if id(lines[0]) in alike]
        profiles = [lines for lines in profiles if id(lines[0]) in alike]
    for flag in others:
        if re.match(r"(?i)(is.?)?valid", flag.name) and _is_flag(flag, parts):
            for part, line in (pair for lines in profiles for pair in zip(parts, lines)):
                set_missing(line, flag.values[part] == 0, f"marked 0 in {flag.describe()}")
    others = sorted((c for c in others if not counts(c.values)), key=lambda c: c.number)
    notes += left_out_note(taken, others)
    return [line for lines in profiles for line in lines]


def _lie_down_the_columns(table: Table, columns: list[Column]) -> bool:
    """Whether a table as wide as an image is a set of profiles even so."""
    values = np.array([column.values for column in columns[:4]])
    inner = table.values[:, columns[1].number - 1 :]
    if table.corner or any(
        is_axis(rows) and is_even(rows[0]) for rows in (inner[:3], inner[1:4], inner[:-4:-1])
    ):
        return False
    names = [column.name for column in columns]
    positions = [column for column in columns if names_position(column.name)]
    if 0 < len(positions) <= 2 and sweeps(positions[0].values):
        return True
    if all(names_profile(name) or re.match("(?i)line|trace|scan", name) for name in names[1:]):
        return not re.match(r"(?i)y(?![a-z])", names[0])
    # The columns of an image are numbered or lettered, if they are headed at all.
    if len({family(name) for name in names[1:] if len(name) > 3}) > 2:
        return True
    # An unnamed axis runs along the long side, or else it numbers the rows of an image.
    return len(table.values) > 2 * len(columns) and is_axis(values) and not names[0]


def read_profiles(
    table: Table, columns: list[Column], caption: str, meta: Metadata, chosen: bool
) -> list[Channel] | None:
    """Each profile of a table; None if the table is a matrix."""
    groups = _groups(columns)
    is_wide = len(groups) == 1 and len(columns) >= NARROWEST_IMAGE
    if is_wide and not chosen and not _lie_down_the_columns(table, columns):
        return None
    # Between spaces, nothing shows which of the profiles side by side has ended.
    if len(groups) == 1 or table.dialect.separator is None:
        table.require_even_rows()
    cells = re.split(r"\s{2,}|[\t;,]", caption.replace('"', ""))
    titles = [title for title, _ in groupby(cell.strip() for cell in cells if cell.strip())]
    profiles = []
    for index, group in enumerate(groups):
        found = _read_group(group, meta, chosen, table.notes if index == 0 else [])
        if len(found) == 1 and len(titles) == len(groups):
            found[0].title = titles[index]
        profiles += found
    return profiles
