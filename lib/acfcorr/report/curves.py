# coding: utf-8
"""The graphs of a measurement, described once for Gwyddion and for matplotlib."""

from __future__ import unicode_literals

import textwrap

import numpy as np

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
_TEXT_WIDTH = 60


class Curve(object):
    """A line with a short `name`, and a `label` of one or more lines. Both are plain text."""

    def __init__(self, name, x, y, colour, dashed=False, label=None):
        # type: (str, Array, Array, Colour, bool, list[str] | None) -> None
        self.name, self.x, self.y, self.colour, self.dashed = name, x, y, colour, dashed
        self.label = label or [name]


class Graph(object):
    """Curves against the lag, in base units."""

    def __init__(self, title, y_label, x_unit, y_unit, curves):
        # type: (str, str, str, str, list[Curve]) -> None
        self.title, self.x_label, self.y_label = title, "τ", y_label
        self.x_unit, self.y_unit, self.curves = x_unit, y_unit, curves


def _graph(row, title, y_label, curves):
    # type: (Measurement, str, str, list[Curve]) -> Graph
    if row.channel:
        title += " of " + row.channel
    return Graph(title, y_label, row.lateral_unit, squared(row.height_unit), curves)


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
    name = "Corrected ACF" if result.method != "standard" else heading[2]
    raw = ["Raw ACF: σ = %s, T = %s" % (sigma[1], length[1])]
    corrected = [
        "%s: σ = %s, T = %s" % (name, sigma[2], length[2]),
        "%s of σ: %s" % (heading[3], sigma[3]),
        "%s of T: %s" % (heading[3], length[3]),
    ]
    corrected += ["Warning: " + warning.code for warning in result.warnings]
    lags, fitted = result.lags, result.fitted_acf
    curves = [
        Curve("Raw ACF", lags[shown], result.raw_acf[shown], RAW, label=raw),
        Curve(name, lags[shown], result.corrected_acf[shown], CORRECTED, label=corrected),
        Curve(model, lags[: len(fitted)], fitted, MODEL, dashed=True),
    ]
    return _graph(row, "Bias-corrected ACF", "G", curves)


def hhcf_graph(row):
    # type: (Measurement) -> Graph
    """The raw and corrected height-height correlation function."""
    result, shown = row.roughness, _shown(row)
    curves = [
        Curve("Raw HHCF", result.lags[shown], result.raw_hhcf[shown], RAW),
        Curve("Corrected HHCF", result.lags[shown], result.corrected_hhcf[shown], CORRECTED),
    ]
    return _graph(row, "Bias-corrected HHCF", "H", curves)


def text_graph(title, paragraphs):
    # type: (str, Sequence[str]) -> Graph
    """A graph that is all legend: the one way to show text in a Gwyddion without pygwy."""
    lines = [line for text in paragraphs for line in textwrap.wrap(text, _TEXT_WIDTH)]
    # Gwyddion crashes when it saves a curve that was loaded without points, so this one is white.
    ends = np.arange(2.0)
    return Graph(title, "", "", "", [Curve(title, ends, ends, (1.0, 1.0, 1.0), label=lines)])
