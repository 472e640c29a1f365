"""The size, step and units that a header states in lines such as "Pixel size = 20 nm"."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...common.units import as_length, parse_unit
from .headings import plain_units

_NUMBER = r"\d*[.,]?\d+(?:e[-+]?\d+)?"
_UNIT = r"[^\W\d_]+"
_SEPARATOR = r"[\s:=,;|\"]"
_LINE = re.compile(
    rf"(?P<key>[^\W\d_][^\d:=,;|\t\"(\[]*?)\s*(?:[(\[](?:-> ?)?(?P<inner>{_UNIT})(?:/\w+)?[)\]])?"
    rf"{_SEPARATOR}+(?:(?P<number>{_NUMBER})[\s,;\"]*)?[(\[]?(?P<unit>{_UNIT})?[)\]]?"
    r"(?P<per>/(?:sample|pixel|px|point))?",
    re.I,
)
_STEP = (
    r"(pixel ?(size|pitch|spacing)|step( size|width)?|(point |sample |grid )?spacing|pitch|"
    r"sampling( interval| distance| step)?|increment)"
)
_COUNT = r"(pixels|points|size|res(olution)?)"
# The keys, in lower case and with a space between words.
_KEYS = {
    "dx": rf"(x |xy |lateral )?{_STEP}|{_STEP} x|(x|xy|lateral) (resolution|calibration)|"
    r"dx|delta x",
    "dy": rf"y {_STEP}|{_STEP} y|y resolution|dy|delta y",
    "width": r"(x )?scan (size|length|width|range)( x)?|"
    r"x (size|length|range|amplitude)|(size|length) x|(real |image |physical )?width",
    "height": r"(scan |real |image |physical )?((size|length|range) y|height)|"
    r"y (size|length|range|amplitude)",
    "columns": rf"numpoints|x ?{_COUNT}|{_COUNT} x|nx|w|(number of )?col(umn)?s|(image )?width|"
    r"(points|samples|pixels)( per |/)(line|row)",
    "rows": rf"numprofiles|y ?{_COUNT}|{_COUNT} y|ny|h|(number of )?(rows|lines)|(image )?height",
    "lateral unit": r"(x|xy|lateral) ?units?|units? xy?",
    "height unit": r"(z|heights?|values?|data) ?(units?|in|are in)|units? (z|data)|height|z",
    "unit": r"units?",
    "factor": r"height conversion factor",
}
_ISO_KEYS = {"xscale": "dx", "yscale": "dy", "zscale": "factor"}
_LONGEST_LINE = 200


@dataclass
class Metadata:
    """The scale and the size that a header states.

    lengths       In metres, under the keys "dx", "dy", "width" and "height", as far as they are
                  stated. Under "factor" is the height for which a stored value of 1 stands.
    sources       The line from which each of the lengths was taken.
    lateral_unit  The unit of the positions, or "".
    height_unit   The unit of the heights, or "".
    shape         (rows, columns), or None.
    """

    lengths: dict[str, float] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    lateral_unit: str = ""
    height_unit: str = ""
    shape: tuple[int, int] | None = None

    def steps(self, shape: tuple[int, ...]) -> tuple[tuple[float, float], str] | None:
        """Return ((dx, dy) in metres for data of a shape, a note that says where they come from).

        The result is None if the header states neither a step nor a width.
        """
        found = self.lengths
        key = "dx" if "dx" in found else "width"
        if key not in found:
            return None
        dx = found.get("dx") or found["width"] / shape[-1]
        dy = found.get("dy") or (found.get("height", 0) / shape[0] if key == "width" else 0) or dx
        return (dx, dy), f"The step comes from the header's line '{self.sources[key]}'."


def _entries(header: Sequence[str]) -> Iterator[tuple[str, float | None, str, str]]:
    """Yield (kind, number, unit, line) for each header line with a known key.

    The kind is a key of _KEYS. A line that matches several kinds is yielded once for each.
    """
    # The surface data format of ISO 25178-71 states no units: all is in metres.
    is_iso = bool(header) and re.match(r"a(ISO|BCR|NPL)-\d", header[0]) is not None
    for line in header:
        text = plain_units(line[:_LONGEST_LINE]).strip('#%/ \t,;"')
        if not (match := _LINE.fullmatch(text)):
            continue
        key = " ".join(re.split(r"[\s_-]+", match["key"].lower().strip()))
        number = float(match["number"].replace(",", ".")) if match["number"] else None
        unit, line = (
            as_length(match["unit"] or match["inner"] or ""),
            " ".join(text.replace('"', "").split()),
        )
        if is_iso and key in _ISO_KEYS:
            yield _ISO_KEYS[key], number, "m", line
        elif match["per"]:
            yield "dx", number, unit, line
        else:
            yield from (
                (kind, number, unit, line) for kind in _KEYS if re.fullmatch(_KEYS[kind], key)
            )


def read_metadata(header: Sequence[str]) -> Metadata:
    """The scale and the size in a header's lines. A length is used only if its unit is stated."""
    entries, meta = list(_entries(header)), Metadata()
    units = {
        kind: unit
        for kind, number, unit, _ in entries
        if number is None and parse_unit(unit)[1] == "m"
    }
    sides = {
        kind: int(n)
        for kind, n, unit, _ in entries
        if n and n < 1e9 and n % 1 == 0 and unit.lower() in ("", "px", "pixel", "pixels", "points")
    }
    if "rows" in sides and "columns" in sides:
        meta.shape = sides["rows"], sides["columns"]
    meta.lateral_unit = units.get("lateral unit") or units.get("unit", "")
    meta.height_unit = units.get("height unit") or units.get("unit", "")
    for kind, number, unit, line in entries:
        factor, base = parse_unit(
            unit or (units.get("lateral unit", "") if kind in ("dx", "dy") else "")
        )
        if number and 1e-30 < number < 1e30 and base == "m" and kind not in meta.lengths:
            meta.lengths[kind], meta.sources[kind] = number * factor, line
    if "factor" in meta.lengths:
        meta.height_unit = "m"
    return meta
