"""Gwyddion's ASCII export of an image, whose header it writes in the user's language."""

from __future__ import annotations

import math
import re

from ...core.errors import AcfError
from ...measuring.channel import Channel
from ...report.units import parse_unit
from ..scale import scaled_channel
from .headings import plain_units
from .table import Table

_KEYS = {
    "title": "channel|kanál|kanal|canal|canale|チャネル|채널|канал",
    "width": "width|šířka|breite|anchura|largeur|larghezza|幅|폭|largura|ширина",
    "height": "height|výška|höhe|altura|hauteur|altezza|高さ|높이|высота",
    "unit": "value units|jednotky hodnot|einheiten|unités|unità valore|値の単位|값 단위|"
    "unidades de valor|единицы измерения",
}
_FIELD = re.compile(r"\"?#\s*([^:\uff1a]+?)\s*[:\uff1a](.*)")
_QUANTITY = re.compile(r"-?(\d*[.,]?\d+(?:e[-+]?\d+)?)\.?\s*([^\d.,].*|10(?:\^|<sup>).*)?", re.I)


def _field(line: str) -> tuple[str, str] | None:
    """The (name in _KEYS, value) of a header line such as "# Width: 5 µm"; None for other lines."""
    match = _FIELD.match(line.strip())
    for name, keys in _KEYS.items():
        if match and match[1].lower() in keys.split("|"):
            return name, match[2].strip(' \t;,"')
    return None


def starts_export(line: str) -> bool:
    """Whether a line begins the header of an exported channel."""
    return (_field(line) or ("", ""))[0] in ("title", "width")


def export_fields(table: Table) -> dict[str, str]:
    """The texts for "title", "width", "height" and "unit", as far as a table's header has them."""
    return dict(filter(None, map(_field, table.header)))


def _length(text: str) -> tuple[float, str]:
    """The (value in base units, base unit) of a size in the header, such as "5.0 µm"."""
    match = _QUANTITY.fullmatch(plain_units(text).replace('"', ""))
    if not match or re.search(r"\s\d+(\s|$)", text):
        raise AcfError(f"the header's size '{text[:40]}' is not a number with a unit")
    factor, unit = parse_unit(match[2] or "")
    return float(match[1].replace(",", ".")) * factor, unit


def read_export(table: Table) -> list[Channel] | None:
    """The image in a table that Gwyddion exported; None unless the header has width and height."""
    fields, z = export_fields(table), table.values
    if "width" not in fields or "height" not in fields:
        return None
    table.require_even_rows()
    (width, unit), (height, other_unit) = _length(fields["width"]), _length(fields["height"])
    if unit != other_unit:
        raise AcfError("the header's width and height are in different kinds of unit")
    if table.blanks and not math.isclose(width / z.shape[1], height / z.shape[0], rel_tol=1e-3):
        z = table.with_blank_rows()
    steps = width / z.shape[1], height / z.shape[0]
    channel = scaled_channel(z, steps, unit, plain_units(fields.get("unit", "")))
    if steps[0] > 0 and not 0.99 < steps[1] / steps[0] < 1.01:
        size = f"{z.shape[1]} x {z.shape[0]}"
        channel.notes.append(f"The {size} pixels are not square; check that no row is missing.")
    return [channel]
