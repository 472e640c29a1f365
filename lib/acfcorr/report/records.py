"""Measurements as JSON objects, CSV tables and Gwyddion metadata."""

from __future__ import unicode_literals

import csv
import io
from collections import OrderedDict

from .. import __version__
from .text import PYTHON2, native, spreadsheet_text

MYPY = False
if MYPY:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any

    from .measurement import Measurement

RESULT_FIELDS = (
    "sigma sigma_interval T T_interval raw_sigma raw_T alpha degree method model exponent "
    "direction threshold cutoff zero_crossing dx n_samples n_rows n_scans method_note "
    "interval_note"
).split()
TABLE_COLUMNS = (
    "file channel channel_number sigma sigma_low sigma_high raw_sigma height_unit T T_low "
    "T_high raw_T lateral_unit alpha warnings error degree method model exponent direction "
    "masking threshold cutoff dx n_samples n_rows n_scans requested_degree requested_method "
    "requested_model warning_messages notes version"
).split()
CURVE_COLUMNS = (
    "file channel channel_number lag raw_acf corrected_acf fitted_acf raw_hhcf corrected_hhcf "
    "lateral_unit height_unit"
).split()
# Without this mark, Excel reads UTF-8 as the local code page.
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
CSV_SIGNATURE = _BYTE_ORDER_MARK + b"file,channel,channel_number,"
# Written into plots and .gwy files, so that a later batch can tell them from scans.
MARKER = "acfcorr result"
META_PREFIX = "Roughness: "


def record(row):
    # type: (Measurement) -> dict[str, Any]
    """The JSON object of a measurement, in base units."""
    fields = OrderedDict()  # type: dict[str, Any]
    fields["file"], fields["channel"] = row.file, row.channel
    fields["channel_number"], fields["pooled"] = row.channel_number, row.pooled
    if row.result is None:
        fields["error"] = row.error
    else:
        fields.update((name, getattr(row.result, name)) for name in RESULT_FIELDS)
        fields["lateral_unit"], fields["height_unit"] = row.lateral_unit, row.height_unit
        fields["masking"] = row.options.masking
        height, length = row.formats()
        fields["warnings"] = [
            {"code": warning.code, "message": warning.describe(length, height)}
            for warning in row.result.warnings
        ]
        fields["notes"] = list(row.notes)
    fields["version"] = __version__
    return fields


def _table_row(row):
    # type: (Measurement) -> list[Any]
    fields = record(row)
    for name in ("sigma", "T"):
        fields[name + "_low"], fields[name + "_high"] = (
            fields.get(name + "_interval") or (None,) * 2
        )
    for name in ("degree", "method", "model"):
        fields["requested_" + name] = getattr(row.options, name)
    warnings = fields.get("warnings", [])
    fields["warnings"] = " ".join(warning["code"] for warning in warnings)
    fields["warning_messages"] = " ".join(warning["message"] for warning in warnings)
    fields["notes"] = " ".join(row.notes)
    return [fields.get(name) for name in TABLE_COLUMNS]


def _curve_rows(row):
    # type: (Measurement) -> Iterator[list[Any]]
    result = row.roughness
    fitted = result.fitted_acf.tolist() + [None] * (len(result.lags) - len(result.fitted_acf))
    columns = [result.lags.tolist(), result.raw_acf.tolist(), result.corrected_acf.tolist(), fitted]
    columns += [result.raw_hhcf.tolist(), result.corrected_hhcf.tolist()]
    for values in zip(*columns):
        place = [row.file, row.channel, row.channel_number]  # type: list[Any]
        yield place + list(values) + [row.lateral_unit, row.height_unit]


def _cell(value):
    # type: (Any) -> Any
    if isinstance(value, (int, float)):
        return value
    return native(spreadsheet_text(value or ""))


def _csv_bytes(heading, rows):
    # type: (Sequence[str], Iterable[Sequence[Any]]) -> bytes
    stream = io.BytesIO() if PYTHON2 else io.StringIO(newline="")  # type: Any
    csv.writer(stream).writerow(heading)
    # Quoted, so that a spreadsheet that splits at semicolons finds no formula inside a name.
    csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [_cell(v) for v in row] for row in rows
    )
    content = stream.getvalue()
    return _BYTE_ORDER_MARK + bytes(content if PYTHON2 else content.encode("utf-8"))


def table_csv(rows):
    # type: (Iterable[Measurement]) -> bytes
    """The table of a batch: a line for each measurement."""
    return _csv_bytes(TABLE_COLUMNS, (_table_row(row) for row in rows))


def curves_csv(rows):
    # type: (Iterable[Measurement]) -> bytes
    """The curves of a batch: a line for each measurement and lag."""
    measured = (row for row in rows if row.result is not None)
    return _csv_bytes(CURVE_COLUMNS, (line for row in measured for line in _curve_rows(row)))


def metadata(row):
    # type: (Measurement) -> dict[str, str]
    """The report as a channel's metadata. Every key starts with META_PREFIX."""
    values = row.values()
    items = row.details() + [("Version", "acfcorr " + __version__)]
    for name, raw, corrected, interval in values[1:]:
        items += [(name, corrected), (name + ", raw", raw), (name + ", 95 % interval", interval)]
    for kind in ("Warning", "Note"):
        texts = [text for name, text in row.cautions() if name == kind]
        items.append((kind + "s", " ".join(texts) or "none"))
    return {META_PREFIX + name: text for name, text in items}
