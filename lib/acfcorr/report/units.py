# coding: utf-8
"""Reading and writing units. Values are held in base units: m, not nm."""

from __future__ import division, unicode_literals

import math
import re

from ..core.summary import plain_number

MYPY = False
if MYPY:
    from collections.abc import Callable

PIXELS = "px"
_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_PREFIXED = ("m", "V", "A", "N", "Hz", "Pa", "s", "W", "F", "S")
_WORD_PREFIXES = {"pico": -12, "nano": -9, "micro": -6, "milli": -3, "centi": -2, "": 0}
# The letter and the sign for the angstrom look the same.
_OTHER_LENGTHS = {"cm": 1e-2, "\u00c5": 1e-10, "\u212b": 1e-10, "inch": 0.0254, "µin": 2.54e-8}


def parse_unit(text):
    # type: (str) -> tuple[float, str]
    """(factor, base unit). A unit that is not known is its own base."""
    text = re.sub("^[uμ](?=[a-zA-Z]{1,2}$)", "µ", text.strip())
    word = text.lower()
    spelled = re.match("(pico|nano|micro|milli|centi|)met(er|re)s?$", word)
    if spelled:
        return 10.0 ** _WORD_PREFIXES[spelled.group(1)], "m"
    if re.match("microns?$", word):
        return 1e-6, "m"
    if re.match("[aå]ngstr(o|ö|oe)ms?$", word):
        return 1e-10, "m"
    if text in _OTHER_LENGTHS:
        return _OTHER_LENGTHS[text], "m"
    if word in ("px", "pixel", "pixels"):
        return 1.0, PIXELS
    if text[:1] in _PREFIXES and text[1:] in _PREFIXED:
        return 10.0 ** _PREFIXES[text[:1]], text[1:]
    return 1.0, text


def is_known_unit(text):
    # type: (str) -> bool
    """Whether the text names a unit that can be converted."""
    return parse_unit(text)[1] in _PREFIXED + (PIXELS,)


def squared(unit):
    # type: (str) -> str
    """The unit of an ACF, in Gwyddion's notation."""
    factor = r"([^\s^/\d]+)(?:\^(-?\d+))?"
    return re.sub(factor, lambda m: "%s^%d" % (m.group(1), 2 * int(m.group(2) or 1)), unit)


def square_root(text):
    # type: (str) -> tuple[float, str]
    """(factor, base unit) of the heights, from the unit of their ACF; no unit unless a square."""
    match = re.match(r"(\S+?)(\^2|\*\*2|²|2|<sup>2</sup>)$", text.strip())
    return parse_unit(match.group(1)) if match else (1.0, "")


def scaled_unit(unit, typical):
    # type: (str, float) -> tuple[float, str]
    """(factor, name) of the multiple of a base unit that suits a value."""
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
