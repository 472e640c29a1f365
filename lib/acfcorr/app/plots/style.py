"""The look and the lettering that all figures share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.font_manager import get_font_names
from matplotlib.ticker import NullFormatter

# matplotlib's own font has no Chinese, Japanese or Korean letters. These fonts of Windows, macOS
# and Linux supply them, where they are installed.
_EAST_ASIAN_FONTS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Arial Unicode MS"),
    *("WenQuanYi Micro Hei", "Noto Sans CJK JP"),
)
_INSTALLED_FONTS = get_font_names()
# A name is never parsed as a formula, whatever characters it has. Text stays editable in PDF and
# SVG.
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.family": [
        "sans-serif",
        *(name for name in _EAST_ASIAN_FONTS if name in _INSTALLED_FONTS),
    ],
    "font.size": 9,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
}
# The width and the height, in inches, of a figure for a journal's column of 85 mm.
COLUMN_SIZE = 3.35, 2.6
COLUMN_STYLE: Any = STYLE | {"font.size": 8, "legend.fontsize": 7, "legend.title_fontsize": 7}
# In letters: the longest name, the width of a legend, and that of a mark in it.
_LONGEST_NAME, _LETTERS_ACROSS, _LETTERS_IN_MARK = 24, 54, 6
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def label(name: str, unit: str, power: str = "") -> str:
    """The name of an axis with its unit."""
    return f"{name} ({unit}{power})" if unit else f"{name} (no unit)"


def printable(text: str) -> str:
    """The text with a space in place of each character that cannot be printed."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def short_name(name: str) -> str:
    """A printable name for a label. A long name loses its beginning."""
    return printable(name if len(name) <= _LONGEST_NAME else "…" + name[1 - _LONGEST_NAME :])


def legend_above(axes: Axes, marks: Sequence[Any], names: Sequence[str], title: str = "") -> None:
    """Put a legend above the axes, where it hides no data, in as many columns as fit."""
    columns = max(1, _LETTERS_ACROSS // (max(map(len, names)) + _LETTERS_IN_MARK))
    # matplotlib hides a label that starts with an underscore, unless it is passed in this way.
    axes.legend(
        marks,
        names,
        title=title or None,
        loc="lower center",
        bbox_to_anchor=(0.47, 1.0),
        ncols=columns,
        frameon=False,
        borderaxespad=0.1,
        columnspacing=1.0,
        handletextpad=0.4,
        labelspacing=0.2,
    )


def tick_text(value: float, _: object = None) -> str:
    """The label of a tick. A very large or small number is written with a power of ten."""
    if not value or 1e-3 <= abs(value) * 1.001 < 1e4:
        return f"{value:g}"
    digits, power = f"{value:.2e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return factor + "10" + str(int(power)).translate(_SUPERSCRIPTS)


def label_decades(axis: Axis) -> None:
    """Label a logarithmic axis in plain text, because STYLE turns off matplotlib's formulae."""
    axis.set_major_formatter(tick_text)
    axis.set_minor_formatter(NullFormatter())
