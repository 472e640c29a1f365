# coding: utf-8
"""The graphs of a result as plain data, and their properties in Gwyddion."""

from __future__ import unicode_literals

import copy
import textwrap
from itertools import cycle

import numpy as np

from ..common.text import escape_markup
from ..common.units import round_length, squared
from ..core.warning import KINDS
from .details import details_of
from .measurement import formats_of, heading_for_values, wavelengths_of, writer_for, written_value

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.hints import Array
    from ..core.result import Roughness
    from ..core.spectrum.result import Spectrum
    from ..measuring.rows import Measurement

    Colour = tuple[float, float, float]
    CurveProperties = tuple[str, list[float], list[float], Colour, int, int]

# Told apart with any colour vision.
RAW, CORRECTED, MODEL = (0.35, 0.35, 0.35), (0.0, 0.45, 0.70), (0.84, 0.37, 0.0)
BAND, CUTOFF, TIP = (0.62, 0.79, 0.89), (0.0, 0.62, 0.45), (0.55, 0.35, 0.15)
SIZES = (0.90, 0.62, 0.0), (0.80, 0.47, 0.65), (0.34, 0.71, 0.91), (0.74, 0.72, 0.1)
_SHOWN_CROSSINGS = 3.0
_MODEL_REACH = 1.25
_TEXT_WIDTH = 60
_HIGHEST_SHARE = 250.0

# Values of GwyGraphCurveType and GdkLineStyle.
_LINE = 2
_SOLID, _DASHED = 0, 1
# Of GwyGraphLabelPosition. A spectrum leaves its lower left corner empty.
UPPER_RIGHT, LOWER_LEFT = 0, 3
# The legend breaks the line here, but a graph exported as text keeps its header in one line.
_LINE_BREAK = "\u2028"


class Curve(object):
    """A line with a short `name`, and a `label` of one or more lines. Both are plain text."""

    def __init__(self, name, x, y, colour, dashed=False, label=None):
        # type: (str, Array, Array, Colour, bool, list[str] | None) -> None
        self.name, self.x, self.y, self.colour, self.dashed = name, x, y, colour, dashed
        self.label = label or [name]


class Graph(object):
    """Curves in base units. Its axis ends at any `y_limit`."""

    y_limit = None  # type: float | None

    def __init__(self, title, y_label, x_unit, y_unit, curves, x_label="τ", logarithmic=False):
        # type: (str, str, str, str, list[Curve], str, bool) -> None
        self.title, self.x_label, self.y_label = title, x_label, y_label
        self.logarithmic = logarithmic
        self.x_unit, self.y_unit, self.curves = x_unit, y_unit, curves


def _titled(row, title):
    # type: (Measurement, str) -> str
    return "%s of %s" % (title, row.channel) if row.channel else title


def told_apart(graph, row):
    # type: (Graph, Measurement) -> Graph
    """Return a graph whose title tells its result from others of the same channel."""
    result, graph = row.roughness, copy.copy(graph)
    outliers = ", no outliers" if result.excluded_share else ""
    sigma = written_value(row, "sigma").value
    graph.title += ", degree %d%s: σ = %s" % (result.degree, outliers, sigma)
    return graph


def _graph(row, title, y_label, curves):
    # type: (Measurement, str, str, list[Curve]) -> Graph
    return Graph(_titled(row, title), y_label, row.lateral_unit, squared(row.height_unit), curves)


def _shown(row):
    # type: (Measurement) -> slice
    result = row.roughness
    last = max(_SHOWN_CROSSINGS * result.zero_crossing, 1.2 * result.cutoff, 1.2 * result.T)
    return slice(0, int(np.searchsorted(result.lags, last, "right")) + 1)


def acf_graph(row):
    # type: (Measurement) -> Graph
    """The raw and corrected ACF and the fitted model, with the values and the warnings."""
    result, shown = row.roughness, _shown(row)
    heading, sigma, length = (
        heading_for_values(row),
        written_value(row, "sigma"),
        written_value(row, "T"),
    )
    model = "Fitted %s model" % result.fitted_model + ("" if result.model else " (not used)")
    name = "Corrected ACF" if result.method != "standard" else heading.value
    raw = ["Raw ACF: σ = %s, T = %s" % (sigma.raw, length.raw)]
    corrected = [
        "%s: σ = %s, T = %s" % (name, sigma.value, length.value),
        "%s of σ: %s" % (heading.interval, sigma.interval),
        "%s of T: %s" % (heading.interval, length.interval),
    ]
    for title, part in (
        ("Waves " + wavelengths_of(row), row.band),
        ("Repeatable", result.repeatable),
    ):
        if part and part.sigma:
            own = [written_value(row, part.PREFIX + field).value for field in ("sigma", "T")]
            corrected.append("%s: σ = %s, T = %s" % (title, own[0], own[1]))
    corrected += ["Warning: " + KINDS[code].words for code in row.codes()]
    lags, fitted = result.lags, result.fitted_acf
    # Gwyddion scales a graph to all its points, so a model that is far off would flatten the data.
    top = _MODEL_REACH * max(result.raw_acf[0], result.corrected_acf[0])
    near = np.flatnonzero(np.abs(fitted) <= top)
    curves = [
        Curve("Raw ACF", lags[shown], result.raw_acf[shown], RAW, label=raw),
        Curve(name, lags[shown], result.corrected_acf[shown], CORRECTED, label=corrected),
    ]
    curves += [Curve(model, lags[near], fitted[near], MODEL, dashed=True)] if len(near) else []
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


def spectrum_graph(row, spectrum):
    # type: (Measurement, Spectrum) -> Graph
    """The 95 % limits, any joined sizes, the raw and corrected PSDF, and any fitted model."""
    corrected = spectrum.corrected[1:]
    # A Gaussian model, and the raw values at the lowest k, would stretch the axis by decades.
    floor = corrected[corrected > 0].min() / 10

    def curve(name, values, colour, dashed=False, label=None):
        # type: (str, Array, Colour, bool, list[str] | None) -> Curve
        shown = (spectrum.k > 0) & (values > floor)
        return Curve(name, spectrum.k[shown], values[shown], colour, dashed, label)

    hurst = ["%s: %s" % pair for pair in details_of(spectrum, writer_for(row))]
    label = ["Corrected PSDF"] + textwrap.wrap(" ".join(hurst), _TEXT_WIDTH // 2)
    curves = [
        curve("95 % limit, low", spectrum.low, BAND),
        curve("95 % limit, high", spectrum.high, BAND),
    ]
    for (length, k, values), colour in zip(spectrum.sizes, cycle(SIZES)):
        name, shown = (
            "Lines of " + round_length(length, row.lateral_unit),
            (k > 0) & (values > floor),
        )
        curves.append(Curve(name, k[shown], values[shown], colour))
    curves += [
        curve("Raw PSDF", spectrum.raw, RAW),
        curve("Corrected PSDF", spectrum.corrected, CORRECTED, label=label),
    ]
    if spectrum.fitted is not None:
        curves.append(curve("Fitted %s model" % spectrum.model, spectrum.fitted, MODEL, True))
    ends, of_tip = np.array([10 * floor, corrected.max()]), spectrum.tip_k()
    if of_tip:
        name = "Tip's limit, " + formats_of(row)[1](2 * np.pi / of_tip)
        curves.append(Curve(name, np.full(2, of_tip), ends, TIP, dashed=True))
    for cutoff in filter(None, (row.band.longest, row.band.shortest)) if row.band else ():
        name = "Band cut-off, " + round_length(cutoff, row.lateral_unit)
        curves.append(Curve(name, np.full(2, 2 * np.pi / cutoff), ends, CUTOFF, dashed=True))
    x_unit = row.lateral_unit and row.lateral_unit + "^-1"
    y_unit = ("%s %s" % (squared(row.height_unit), row.lateral_unit)).strip()
    curves = [each for each in curves if len(each.x)]
    return Graph(_titled(row, "Bias-corrected PSDF"), "W", x_unit, y_unit, curves, "k", True)


def degree_graph(row, results):
    # type: (Measurement, Sequence[Roughness]) -> Graph
    """Raw and corrected sigma and T by degree, in per cent of the row's own corrected values."""
    degrees, curves = np.array([float(result.degree) for result in results]), []
    for name, symbol, colour in (("sigma", "σ", CORRECTED), ("T", "T", MODEL)):
        for prefix, kind in (("", "corrected"), ("raw_", "raw")):
            values = np.array([getattr(result, prefix + name) for result in results])
            share = 100 * values / getattr(row.roughness, name)
            curves.append(Curve("%s, %s" % (symbol, kind), degrees, share, colour, bool(prefix)))
    title = _titled(row, "Roughness") + " by degree"
    graph = Graph(title, "% of the result", "", "", curves, "Levelling degree")
    # A tilt at degree 0 would flatten the rest.
    if any((curve.y > _HIGHEST_SHARE).any() for curve in curves):
        graph.y_limit = _HIGHEST_SHARE
    return graph


def text_graph(title, paragraphs):
    # type: (str, Sequence[str]) -> Graph
    """A graph that is all legend: the one way to show text in a Gwyddion without pygwy."""
    lines = [line for text in paragraphs for line in textwrap.wrap(text, _TEXT_WIDTH)]
    # Gwyddion crashes when it saves a curve that was loaded without points, so this one is white.
    ends = np.arange(2.0)
    return Graph(title, "", "", "", [Curve(title, ends, ends, (1.0, 1.0, 1.0), label=lines)])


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
