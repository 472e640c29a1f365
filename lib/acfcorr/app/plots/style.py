"""The look and the lettering that all figures share."""

from __future__ import annotations

from typing import Any

# Names stay text, whatever they hold; and fonts stay editable in PDF and SVG.
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
}


def label(name: str, unit: str, power: str = "") -> str:
    """The name of an axis with its unit."""
    return f"{name} ({unit}{power})" if unit else f"{name} (no unit)"


def printable(text: str) -> str:
    """A name without its control characters."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
