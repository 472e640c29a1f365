"""A Graph as the properties of Gwyddion's graph objects, for pygwy and for .gwy files."""

from __future__ import unicode_literals

from .text import escape_markup

MYPY = False
if MYPY:
    from .curves import Colour, Graph

    CurveProperties = tuple[str, list[float], list[float], Colour, int, int]

# Values of GwyGraphCurveType and GdkLineStyle.
_LINE = 2
_SOLID, _DASHED = 0, 1
# Of GwyGraphLabelPosition. A spectrum leaves its lower left corner empty.
UPPER_RIGHT, LOWER_LEFT = 0, 3
# The legend breaks the line here, but a graph exported as text keeps its header in one line.
_LINE_BREAK = "\u2028"


def curve_properties(graph, with_text=True):
    # type: (Graph, bool) -> list[CurveProperties]
    """Return the description, x, y, colour, mode and line style of each curve of a graph."""
    return [
        (
            escape_markup(_LINE_BREAK.join(curve.label) if with_text else curve.name),
            curve.x.tolist(),
            curve.y.tolist(),
            curve.colour,
            _LINE,
            _DASHED if curve.dashed else _SOLID,
        )
        for curve in graph.curves
    ]
