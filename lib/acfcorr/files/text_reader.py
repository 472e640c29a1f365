"""What a text table means: an image, a profile or an ACF, and in which units."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from ..core.errors import AcfError
from ..measuring.channel import Channel
from ..measuring.spacing import even_step, lag_step
from ..report.units import is_known_unit, parse_unit, square_root
from .scale import scaled_channel
from .text_table import Table, read_tables

# The header of Gwyddion's ASCII export, in each of its languages.
_KEYS = {
    "title": "channel|kanál|kanal|canal|canale|チャネル|채널|канал",
    "width": "width|šířka|breite|anchura|largeur|larghezza|幅|폭|largura|ширина",
    "height": "height|výška|höhe|altura|hauteur|altezza|高さ|높이|высота",
    "unit": "value units|jednotky hodnot|einheiten|unités|unità valore|値の単位|값 단위|"
    "unidades de valor|единицы измерения",
}
_FIELD = re.compile(r"\"?#\s*([^:\uff1a]+?)\s*[:\uff1a](.*)")
_QUANTITY = re.compile(r"(\d*[.,]?\d+(?:e[-+]?\d+)?)\s*(\D\S*)?", re.I | re.A)
_BRACKETED = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_CAPITALS = re.compile(r"(?<![^\W_])[NUMP\u039c][Mm](?![^\W\d])")
_NARROWEST_IMAGE = 8


def _field(line: str) -> tuple[str, str] | None:
    match = _FIELD.match(line.strip())
    for name, keys in _KEYS.items():
        if match and match[1].lower() in keys.split("|"):
            return name, match[2].strip(' \t;,"')
    return None


def _length(text: str) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(text.replace('"', ""))
    if not match:
        raise AcfError(f"the header's size '{text[:40]}' is not a number with a unit")
    factor, unit = parse_unit(match[2] or "")
    return float(match[1].replace(",", ".")) * factor, unit


def _exported_image(table: Table, fields: dict[str, str], number: int) -> Channel:
    z, steps, unit = table.values, None, ""
    if "width" in fields and "height" in fields:
        (width, unit), (height, other) = _length(fields["width"]), _length(fields["height"])
        if unit != other:
            raise AcfError("the header's width and height are in different kinds of unit")
        steps = width / z.shape[1], height / z.shape[0]
    channel = scaled_channel(
        z, steps, unit, fields.get("unit", ""), fields.get("title", ""), number
    )
    if steps and steps[0] > 0 and not 0.99 < steps[1] / steps[0] < 1.01:
        size = f"{z.shape[1]} x {z.shape[0]}"
        channel.notes.append(f"The {size} pixels are not square; check that no row is missing.")
    return channel


def _counts(values: NDArray[np.float64]) -> bool:
    """Whether a row or column is an axis: it rises evenly."""
    if len(values) < 7 or not (np.diff(values) >= 0).all():
        return False
    try:
        return even_step(values) > 0
    except AcfError:
        return False


def _plain_image(table: Table) -> Channel:
    z, notes = table.values, []
    if len(z) > 1 and _counts(z[0, 1:]) and not _counts(z[1, 1:]):
        z, notes = z[1:], ["The first row is an axis, not heights, and was left out."]
    if _counts(z[:, 0]) and not _counts(z[:, 1]):
        z, notes = z[:, 1:], [*notes, "The first column is an axis, not heights, and was left out."]
    channel = Channel(z[0] if len(z) == 1 else z)
    channel.notes += notes
    return channel


def _units_in(text: str) -> list[str]:
    """The units that a column heading names: "z [nm]", "Lateral um", "x/µm", "height_nm"."""
    text = _CAPITALS.sub(lambda match: match[0].lower(), text)
    bracketed = [unit.strip() for unit in _BRACKETED.findall(text)]
    if any(is_known_unit(unit) or square_root(unit)[1] or unit == "deg" for unit in bracketed):
        return bracketed
    # A unit after a number belongs to that number, as in "Gold film, 50 nm".
    words = re.split(r"[\s,;/_\"#|]+", re.sub(r"\d\s*[^\W\d]+", " ", text))
    return [
        word for word in words if parse_unit(word)[1] in ("m", "px") or square_root(word)[1] == "m"
    ]


def _column_units(table: Table, count: int) -> list[str]:
    """The unit of each of the first columns, from the nearest header line that names any."""
    for line in table.header[:-3:-1]:
        cells = [cell for cell in table.dialect.split(line.lstrip("#% ")) if cell.strip()]
        units = _units_in(line)
        if len(units) >= count and (count > 1 or len(units) == 1):
            return units[-count:] if table.values.shape[1] == count else units[:count]
        if units and len(cells) == count:
            return [(_units_in(cell) or [""])[0] for cell in cells]
    return [""] * count


def _x_and_z(values: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Two columns, less the lines at the end that have no x."""
    known = np.flatnonzero(~np.isnan(values[:, 0]))
    end = known[-1] + 1 if len(known) else 0
    return values[:end, 0], values[:end, 1]


def _profile(table: Table) -> Channel:
    if table.values.shape[1] == 1:
        if _counts(table.values[:, 0]):
            raise AcfError("the only column rises evenly, so it holds positions and no heights")
        return scaled_channel(table.values[:, 0], None, "", _column_units(table, 1)[0])
    values, (lateral, height) = table.values, _column_units(table, 2)
    if _counts(values[:, 1]) and not (np.diff(values[:, 0]) >= 0).all():
        values, lateral, height = values[:, ::-1], height, lateral
        table.notes.append("The second column was read as x, and the first as z.")
    x, z = _x_and_z(values)
    step = even_step(x)
    return scaled_channel(z, (step, step), lateral, height)


def _is_numbered_profile(values: NDArray[np.float64]) -> bool:
    """Whether three columns are a row number, x and z."""
    numbered = values[0, 0] in (0, 1) and (np.diff(values[:, 0]) == 1).all()
    return bool(numbered and (np.diff(values[:, 1]) >= 0).all() and values[-1, 1] > values[0, 1])


def _channel(table: Table, number: int) -> Channel:
    fields = dict(filter(None, map(_field, table.header)))
    values = table.values
    if values.shape[1] == 3 and _is_numbered_profile(values):
        table.values = values = values[:, 1:]
    if "width" in fields or (fields and values.shape[1] >= _NARROWEST_IMAGE):
        channel = _exported_image(table, fields, number)
    elif values.shape[1] <= 2:
        channel = _profile(table)
    elif values.shape[1] >= _NARROWEST_IMAGE:
        channel = _plain_image(table)
    else:
        raise AcfError(
            f"a table of {values.shape[1]} columns is ambiguous: a profile has one or two, an "
            f"image at least {_NARROWEST_IMAGE}. Keep x and z alone; rasterise XYZ in Gwyddion"
        )
    channel.number = number
    channel.notes += table.notes
    return channel


def read_text(content: bytes) -> list[Channel]:
    """A matrix, a profile, or one or more images in Gwyddion's ASCII export."""
    tables = read_tables(content, lambda line: (_field(line) or ("", ""))[0] in ("title", "width"))
    with np.errstate(all="ignore"):
        return [_channel(table, number) for number, table in enumerate(tables)]


def read_acf_text(content: bytes) -> Channel:
    """The first curve of an exported graph. `height_unit` is the square root of the ACF's unit."""
    table = read_tables(content)[0]
    if table.values.shape[1] == 1:
        return Channel(table.values[:, 0], title="ACF")
    # With merged abscissae, some lines belong to other curves alone.
    x, acf = _x_and_z(table.values[~np.isnan(table.values[:, 1])])
    with np.errstate(all="ignore"):
        # The gnuplot style puts one curve after another.
        ends = np.flatnonzero(x[1:] == x[:1])
        count = ends[0] + 1 if len(ends) else len(x)
        lateral, unit = _column_units(table, 2)
        factor, height = square_root(unit)
        # With merged abscissae Gwyddion labels x with the unit of y.
        step, mislabelled = lag_step(x[:count]), lateral == unit
        channel = scaled_channel(
            acf[:count] * factor**2, (step, step), "" if mislabelled else lateral, ""
        )
    channel.title, channel.height_unit = "ACF", height
    if table.values.shape[1] > 2 or count < len(x):
        channel.notes.append("The file holds several curves; the first was used.")
    return channel
