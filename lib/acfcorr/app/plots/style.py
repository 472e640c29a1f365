"""The look and the lettering that all figures share."""

from __future__ import annotations

import math
from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import NullFormatter

# A name is never parsed as a formula, whatever characters it has. Text stays editable in PDF and
# SVG.
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def label(name: str, unit: str, power: str = "") -> str:
    """The name of an axis with its unit."""
    return f"{name} ({unit}{power})" if unit else f"{name} (no unit)"


def printable(text: str) -> str:
    """The text with a space in place of each character that cannot be printed."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _decade(value: float, _: object) -> str:
    power = round(math.log10(value))
    return f"{value:g}" if -3 <= power <= 3 else "10" + str(power).translate(_SUPERSCRIPTS)


def label_decades(axis: Axis) -> None:
    """Label a logarithmic axis in plain text, because STYLE turns off matplotlib's formulae."""
    axis.set_major_formatter(_decade)
    axis.set_minor_formatter(NullFormatter())
