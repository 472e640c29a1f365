"""Read a text file: choose which of its tables to use, and recognise the layout of each."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..core.errors import AcfError
from ..importing.channel import Channel
from ..importing.profiles import join_profiles
from ..importing.titles import names_height, names_other_signal
from .text.acf import read_curve
from .text.blocks import NARROWEST_IMAGE
from .text.dialect import without_nan
from .text.headings import (
    choose_columns,
    empty_columns,
    height_likelihood,
    names_profile,
    read_columns,
)
from .text.matrix import export_fields, read_export, read_matrix, starts_export, unwrap
from .text.metadata import Metadata, read_metadata
from .text.profiles import read_profiles
from .text.roles import refuse_unusable_heights, runs_one_way
from .text.table import Table, read_tables, repeats_header
from .text.xyz import read_xyz

Columns = Sequence[int | str] | None
_CAMERA_BLOCK = re.compile(r"(?i)\W*(intensit|camera|quality|brightness|gr[ae]y|amplitude|image\b)")


def _read_table(
    table: Table, meta: Metadata, wanted: Columns, first: Table | None = None
) -> list[Channel]:
    """The image or the profiles of one table, in whichever layout it has.

    `wanted` names the columns that the user chose. `first` is the first table of the file that was
    used: a later table whose columns have no units takes its headings.
    """
    is_image = unwrap(table, meta)
    if image := read_export(table):
        return image
    if is_image:
        return read_matrix(table, meta)
    columns, caption = read_columns(table)
    if first is not None and not any(column.unit for column in columns):
        columns = read_columns(replace(table, header=first.header))[0]
    if wanted:
        columns = choose_columns(columns, wanted)
    elif not any(names_profile(column.name) for column in columns):
        refuse_unusable_heights(
            [column for column in empty_columns(table) if names_height(column.name)]
        )
    if not columns:
        raise AcfError("the table holds no numbers")
    return (
        read_xyz(table, columns, meta, bool(wanted))
        or read_profiles(table, columns, caption, meta, bool(wanted))
        or read_matrix(table, meta)
    )


def _is_camera_block(table: Table) -> bool:
    """Whether the line above a table names a signal other than heights, such as intensity."""
    return any(map(_CAMERA_BLOCK.match, table.header[-1:]))


def _is_separate_table(above: Table, table: Table) -> bool:
    """Whether a table is another profile or block, and not the rest of the one above."""
    width = table.values.shape[1]
    if width != above.values.shape[1] or any(map(starts_export, table.header)):
        return True
    # A table has no header if the text above it was the axis of a new matrix.
    if not table.header or _is_camera_block(above) or _is_camera_block(table):
        return True
    x, rest = without_nan(above.values[:, 0]), without_nan(table.values[:, 0])
    if 1 < width < NARROWEST_IMAGE and len(rest) and runs_one_way(x):
        # A heading that is repeated on each page of one profile is followed by the next x.
        return len(rest) > 1 and not 0 < (rest[0] - x[-1]) / (x[-1] - x[0]) * len(x) < len(x)
    return len(table.values) == len(above.values) or repeats_header(above, table)


def _exported_channels(tables: list[Table], wanted: Columns) -> list[Channel]:
    """The channels of the tables that Gwyddion exported, each with its own header."""
    channels: list[Channel] = []
    for table in tables:
        fields, meta = export_fields(table), read_metadata(table.header)
        meta.height_unit = fields.get("unit", meta.height_unit)
        for channel in join_profiles(_read_table(table, meta, wanted)):
            channel.title, channel.number = fields.get("title") or "Untitled", len(channels)
            channel.notes = channel.notes + table.notes
            channels.append(channel)
    return channels


def _channels(tables: list[Table], wanted: Columns) -> list[Channel]:
    """The channels in the tables of one file, with a note if some tables were not used."""
    for above, table in pairwise(tables):
        if not _is_separate_table(above, table):
            raise AcfError(
                f"line {table.line} ('{table.header[0].strip()[:40]}') is not numbers, but there "
                "are data on both sides of it. Mend it, or save each table in a file of its own"
            )
    if exported := [table for table in tables if any(map(starts_export, table.header))]:
        return _exported_channels(exported, wanted)
    meta = read_metadata(tables[0].header)
    heights = [table for table in tables if not _is_camera_block(table)] or tables
    first = heights[0]
    used, found = [first], _read_table(first, meta, wanted)
    for table in heights[1:] if found[0].z.ndim == 1 else []:
        is_alike = table.values.shape[1] == first.values.shape[1]
        more = _read_table(table, meta, wanted, first) if is_alike else []
        # A table as wide as a profile can still hold an image, which is no further line.
        if more and more[0].z.ndim == 1:
            used.append(table)
            found += more
    # A title only tells profiles apart, unless it shows that the values are no heights.
    if len(found) == 1 and not names_other_signal(found[0].title):
        found[0].title = "Untitled"
    channels = join_profiles(found)
    notes = [note for table in used for note in table.notes]
    if len(used) < len(tables):
        number = next(number for number, table in enumerate(tables, 1) if table is first)
        which = "the first was" if number == 1 else f"block {number} was"
        which = f"{len(used)} of them were" if len(used) > 1 else which
        notes.append(f"The file holds {len(tables)} blocks of numbers; {which} used.")
    for channel in channels:
        channel.notes = channel.notes + list(dict.fromkeys(notes))
    return channels


def read_text(content: bytes, columns: Columns = None) -> list[Channel]:
    """The images or profiles in a text table. `columns` names those to use, by number or name."""
    if content.lstrip(b"\xef\xbb\xbf").startswith(b"Zygo ASCII Data File"):
        raise AcfError(
            "neither Gwyddion nor SurfaceTopography reads Zygo's ASCII format, whose numbers are "
            "not heights. Save the measurement as .dat, .datx or .xyz"
        )
    with np.errstate(all="ignore"):
        return _channels(read_tables(content, starts_export), columns)


def has_heights_in_other_column(content: bytes, numbers: Collection[int]) -> bool:
    """Whether the column that is most clearly headed as heights is outside the columns `numbers`.

    The columns count from 1, in the largest table of the text. In a tie, the answer is True. If no
    column is headed as heights or as a profile, it is False.
    """
    table = max(read_tables(content), key=lambda table: table.values.size)
    filled = read_columns(table)[0]
    outside = [height_likelihood(c) for c in filled if c.number not in numbers]
    inside = [height_likelihood(c) for c in filled + empty_columns(table) if c.number in numbers]
    return max(outside, default=0) >= max([1, *inside])


def read_acf_text(content: bytes, columns: Columns = None) -> Channel:
    """The first curve of an exported graph. `height_unit` is the square root of the ACF's unit."""
    with np.errstate(all="ignore"):
        return read_curve(read_tables(content), columns)
