# coding: utf-8
"""Reading and writing units. Values are held in base units: m, not nm."""

from __future__ import division, unicode_literals

import math
import re

from ..core.errors import AcfError
from ..core.result import ADVISED
from ..core.warning import plain_number

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

PIXELS = "px"
_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_PREFIXED = ("m", "V", "A", "N", "Hz", "Pa", "s", "W", "F", "S")
_WORD_PREFIXES = {"pico": -12, "nano": -9, "micro": -6, "milli": -3, "centi": -2, "": 0}
# The letter and the sign for the angstrom look the same.
_OTHER_LENGTHS = {
    "cm": 1e-2,
    "mil": 2.54e-5,
    "\u00c5": 1e-10,
    "\u212b": 1e-10,
    "k\u00c5": 1e-7,
    "k\u212b": 1e-7,
}
_TYPED_NUMBER = r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?"
_INCHES = {"": 0.0254, "µ": 2.54e-8, "micro": 2.54e-8}


def parse_unit(text):
    # type: (str) -> tuple[float, str]
    """Return a unit's factor and its base unit. A unit that is not known is its own base.

    It may have a power and a multiplier, in Gwyddion's markup too: "× 10<sup>3</sup> nm^-1".
    """
    text = re.sub(r"<sup>(-?\d+)</sup>", r"^\1", text).strip()
    multiplied = re.match(r"(?:[×*x]\s*)?(?:10\^|1e)([-+]?\d{1,2})(?!\d)\s*(.*)$", text)
    if multiplied:
        factor, base = _power_of_unit(multiplied.group(2))
        return factor * 10.0 ** int(multiplied.group(1)), base
    return _power_of_unit(text)


def _power_of_unit(text):
    # type: (str) -> tuple[float, str]
    spelled = re.sub(r"^(.?m)(-1|3|4)$", r"\1^\2", re.sub(r"^1/(.+)$", r"\1^-1", text))
    raised = re.match(r"([^\s^/]+)\^(-?[1-9])$", spelled)
    if not raised:
        return _simple_unit(text)
    factor, base = _simple_unit(raised.group(1))
    return factor ** int(raised.group(2)), "%s^%s" % (base, raised.group(2))


def _simple_unit(text):
    # type: (str) -> tuple[float, str]
    text = re.sub("^[uμ](?=([a-zA-Z]{1,2}|inch|inches)$)", "µ", text)
    word = text.lower()
    inches = re.match("(µ|micro|)-?(in|inch|inches)$", word)
    if inches:
        return _INCHES[inches.group(1)], "m"
    spelled = re.match("(pico|nano|micro|milli|centi|)met(er|re)s?$", word)
    if spelled:
        return 10.0 ** _WORD_PREFIXES[spelled.group(1)], "m"
    if re.match("microns?$", word):
        return 1e-6, "m"
    if re.match("(kilo|k)?[aå]ng(str(o|ö|oe)ms?)?$", word):
        return 1e-7 if word[0] == "k" else 1e-10, "m"
    if text in _OTHER_LENGTHS:
        return _OTHER_LENGTHS[text], "m"
    if word in ("px", "pixel", "pixels"):
        return 1.0, PIXELS
    if text[:1] in _PREFIXES and text[1:] in _PREFIXED:
        return 10.0 ** _PREFIXES[text[:1]], text[1:]
    return 1.0, text


def as_length(text):
    # type: (str) -> str
    """Respell a unit that must be a length: there, A is the angstrom and not the ampere."""
    return re.sub("^(k?)A$", "\\1\u00c5", text.strip())


def is_known_unit(text):
    # type: (str) -> bool
    """Whether the text names a unit that can be converted."""
    return parse_unit(text)[1] in _PREFIXED + (PIXELS,)


def checked_unit(text):
    # type: (str) -> str
    """The unit of a length that a user gave, if it is known or empty."""
    text = as_length(text)
    # Nobody means megametres by "MM", and "UM" is no unit at all.
    if re.match("(?i)[fpnumc\u00b5\u03bc\u039c]?m$", text):
        text = text.lower()
    if text and not is_known_unit(text):
        raise AcfError("'%s' is not a known unit, such as nm, um, Å or px" % text)
    return text


def parse_number(text):
    # type: (str) -> float
    """A positive number that a user gave, with a decimal point or a decimal comma."""
    text = text.strip()
    if re.match(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?$", text):
        meanings = text.replace(",", ""), text.replace(",", ".")
        raise AcfError(
            "the comma in '%s' may mark thousands or decimals; write %s"
            % (text, " or ".join(meaning for meaning in meanings if meaning.count(".") < 2))
        )
    value = float(text.replace(",", ".")) if re.match(_TYPED_NUMBER + "$", text) else 0.0
    if not 0 < value < float("inf"):
        raise AcfError("'%s' is not a positive number" % text)
    return value


def parse_length(text):
    # type: (str) -> tuple[float, str]
    """The number and the unit of a length that a user gave."""
    match = re.match(r"(?u)\s*(\+?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^\d\s.,]*)\s*$", text)
    if not match:
        raise AcfError("'%s' is not a positive length, such as 19.5nm" % text)
    return parse_number(match.group(1)), checked_unit(match.group(2))


def parse_band(text):
    # type: (str) -> dict[str, Any]
    """The options `band` and `band_unit` for "2um", "80nm:2um", "auto" or nothing."""
    if text.strip().lower() in ("", "auto"):
        return {"band": text.strip().lower() or None, "band_unit": None}
    ends = [parse_length(end) for end in text.split(":", 1)]
    factors, units = zip(*(parse_unit(unit) for _, unit in ends))
    if len(set(units)) > 1:
        raise AcfError("give both ends of the band as lengths, as in 80nm:2um, or both in px")
    # Through text, so that 5um is 5e-06 to the last digit.
    values = tuple(float("%.12g" % (end[0] * factor)) for end, factor in zip(ends, factors))
    return {"band": values if len(values) > 1 else values[0], "band_unit": units[0] or None}


def parse_tip(text):
    # type: (str) -> dict[str, Any]
    """The options `tip_radius` and `tip_unit` for "10nm", a bare number or nothing."""
    if not text.strip():
        return {"tip_radius": None, "tip_unit": None}
    number, typed = parse_length(text)
    factor, unit = parse_unit(typed)
    return {"tip_radius": float("%.12g" % (number * factor)), "tip_unit": unit}


# What reads each option that is typed as text.
PARSERS = {"band": parse_band, "tip_radius": parse_tip}


def round_length(value, unit):
    # type: (float, str) -> str
    """Write a length with its unit, and with no trailing zeros."""
    factor, name = scaled_unit(unit, value * (1 + 1e-9))
    return ("%.4g %s" % (value / factor, name)).rstrip()


def typed_length(value, unit):
    # type: (float, str) -> str
    """A length as it can be typed on any keyboard, for `parse_length`."""
    if not is_known_unit(unit):
        return "%g" % value
    return round_length(value, unit).replace(" ", "").replace("µ", "u")


def squared(unit):
    # type: (str) -> str
    """Return the square of a unit, as an ACF has it, in Gwyddion's notation."""
    factor = r"([^\s^/\d]+)(?:\^(-?\d+))?"
    return re.sub(factor, lambda m: "%s^%d" % (m.group(1), 2 * int(m.group(2) or 1)), unit)


def square_root(text):
    # type: (str) -> tuple[float, str]
    """Return the factor and the base unit of heights whose ACF has a unit, if that is a square."""
    match = re.match(r"(\S+?)(\^2|\*\*2|²|2|<sup>2</sup>)$", text.strip())
    return parse_unit(match.group(1)) if match else (1.0, "")


def scaled_unit(unit, typical):
    # type: (str, float) -> tuple[float, str]
    """Return the factor and the name of the multiple of a base unit that suits a value."""
    if unit not in _PREFIXED or not typical > 0:
        return 1.0, unit
    power = min(max(3 * int(math.floor(math.log10(typical) / 3)), -15), 9)
    if unit == "m" and power == -12 and typical >= 1e-10:
        power = -9
    prefix = next(name for name, value in _PREFIXES.items() if value == power)
    return 10.0**power, prefix + unit


def formatter(unit, typical):
    # type: (str, float) -> Callable[[float], str]
    """A function that writes values with the multiple of the unit that suits `typical`."""

    def write(value):
        # type: (float) -> str
        factor, name = scaled_unit(unit, typical)
        if not 0.01 <= value / factor < 9999:
            factor, name = scaled_unit(unit, value)
        return ("%s %s" % (plain_number(value / factor), name)).rstrip()

    return write


def as_typed(advice, unit):
    # type: (dict[str, Any], str) -> dict[str, Any]
    """The advice as the values of a dialog, or of flags. `unit` is the lateral one."""
    return {
        n: typed_length(v, unit) if n == "band" and v != "auto" else v for n, v in advice.items()
    }


def flags(advice, unit):
    # type: (dict[str, Any], str) -> str
    """Write the advice as flags for the command line."""
    values = as_typed(advice, unit)
    return " ".join("--%s %s" % (name, values[name]) for name in ADVISED if name in values)
