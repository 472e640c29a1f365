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


def curve_properties(graph, with_text=True):
    # type: (Graph, bool) -> list[CurveProperties]
    """(description, x, y, colour, mode, line style) of each curve.

    A Gwyddion graph has no free text, so each line of the notes is a white curve without points,
    which shows in the legend alone.
    """
    curves = [
        (
            escape_markup(curve.label if with_text else curve.name),
            curve.x.tolist(),
            curve.y.tolist(),
            curve.colour,
            _LINE,
            _DASHED if curve.dashed else _SOLID,
        )
        for curve in graph.curves
    ]  # type: list[CurveProperties]
    for note in graph.notes if with_text else []:
        curves.append((escape_markup(note), [], [], (1.0, 1.0, 1.0), _LINE, _SOLID))
    return curves
