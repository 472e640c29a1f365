# coding: utf-8
"""The graphs of a measurement, described once for Gwyddion and for matplotlib."""

from __future__ import unicode_literals

import textwrap

from .units import squared

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Array
    from .measurement import Measurement

    Colour = tuple[float, float, float]

# Told apart with any colour vision.
RAW, CORRECTED, MODEL = (0.35, 0.35, 0.35), (0.0, 0.45, 0.70), (0.84, 0.37, 0.0)
_SHOWN_CROSSINGS = 3.0
_NOTE_WIDTH = 60


class Curve(object):
    """A line with a short `name`, and `values` that a legend may add to it. Both are plain text."""

    def __init__(self, name, x, y, colour, dashed=False, values=""):
        # type: (str, Array, Array, Colour, bool, str) -> None
        self.name, self.x, self.y, self.colour, self.dashed = name, x, y, colour, dashed
        self.label = "%s: %s" % (name, values) if values else name


class Graph(object):
    """Curves in base units, with lines of text to show beside them."""

    def __init__(self, title, y_label, x_unit, y_unit, curves, notes=()):
        # type: (str, str, str, str, list[Curve], Sequence[str]) -> None
        self.title, self.x_label, self.y_label = title, "τ", y_label
        self.x_unit, self.y_unit, self.curves = x_unit, y_unit, curves
        self.notes = [line for note in notes for line in textwrap.wrap(note, _NOTE_WIDTH)]


def _graph(row, title, y_label, curves, notes=()):
    # type: (Measurement, str, str, list[Curve], Sequence[str]) -> Graph
    if row.channel:
        title += " of " + row.channel
    return Graph(title, y_label, row.lateral_unit, squared(row.height_unit), curves, notes)


def _shown(row):
    # type: (Measurement) -> slice
    result = row.roughness
    last = max(_SHOWN_CROSSINGS * result.zero_crossing, 1.2 * result.cutoff, 1.2 * result.T)
    return slice(0, int(last / result.dx) + 2)


def acf_graph(row):
    # type: (Measurement) -> Graph
    """The raw and corrected ACF and the fitted model, with the values and the warnings."""
    result, shown = row.roughness, _shown(row)
    heading, sigma, length = row.values()
    model = "Fitted %s model" % result.fitted_model + ("" if result.model else " (not used)")
    raw, corrected = ("σ = %s, T = %s" % (sigma[i], length[i]) for i in (1, 2))
    lags, fitted = result.lags, result.fitted_acf
    name = "Corrected ACF" if result.method != "standard" else heading[2]
    curves = [
        Curve("Raw ACF", lags[shown], result.raw_acf[shown], RAW, values=raw),
        Curve(name, lags[shown], result.corrected_acf[shown], CORRECTED, values=corrected),
        Curve(model, lags[: len(fitted)], fitted, MODEL, dashed=True),
    ]
    notes = ["95 %% interval of σ: %s" % sigma[3], "95 %% interval of T: %s" % length[3]]
    notes += ["%s: %s" % caution for caution in row.cautions()]
    return _graph(row, "Bias-corrected ACF", "G", curves, notes)


def hhcf_graph(row):
    # type: (Measurement) -> Graph
    """The raw and corrected height-height correlation function."""
    result, shown = row.roughness, _shown(row)
    curves = [
        Curve("Raw HHCF", result.lags[shown], result.raw_hhcf[shown], RAW),
        Curve("Corrected HHCF", result.lags[shown], result.corrected_hhcf[shown], CORRECTED),
    ]
    return _graph(row, "Bias-corrected HHCF", "H", curves)
