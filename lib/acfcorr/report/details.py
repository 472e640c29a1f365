"""Say in words how each kind of result was reached."""

from __future__ import division, unicode_literals

import math

from ..core.areal.result import Areal
from ..core.band.result import Band
from ..core.numerics.record import REQUIRED, Record
from ..core.options import CHOICES, ONE_OVER_E
from ..core.result import Repeatable, Ripple, Roughness
from ..core.shape.result import Shape
from ..core.spectrum.result import Spectrum

MYPY = False
if MYPY:
    from collections.abc import Callable
    from typing import Any

    from ..core.quantity import Result
    from .values import Format, Writer

# The places that leave some details out, for lack of room or because they are routine there.
TERMINAL, DIALOG, FIGURE = "terminal", "dialog", "figure"
# Less noise than this share of sigma is not worth a line of the report.
_NOTABLE_NOISE = 0.1


class Detail(Record):
    """One line of a report: a `name`, its `text`, and the places where it is `hidden`."""

    name = text = REQUIRED  # type: str
    hidden = ()  # type: tuple[str, ...]


def _detail(name, text, *hidden):
    # type: (str, str, *str) -> list[Detail]
    """Return a list with one Detail, or an empty list if there is no text."""
    return [Detail(name=name, text=text, hidden=hidden)] if text else []


def wavelengths(band, length):
    # type: (Band, Format) -> str
    """Describe a band, as in "under 2 um"."""
    if band.shortest is None:
        return "under %s" % length(band.longest)
    return "from %s to %s" % (length(band.shortest), length(band.longest))


def _of_band(band, write):
    # type: (Band, Writer) -> list[Detail]
    length = write.round_length
    text = "Wavelengths %s (Gaussian filter, ISO 16610-21)." % wavelengths(band, length)
    if band.slope_shortest and band.slope_shortest != band.shortest:
        text += " The slope is of those over %s, the tip's limit." % length(band.slope_shortest)
    if not band.slope_resolved:
        text += " The slope depends on the pixel size. To avoid that, "
        text += "raise the short cut-off." if band.shortest else "give a short cut-off too."
    if band.Ra is not None:
        text += " Its Ra, Rsk and Rku hardly depend on the levelling."
    return _detail("Band", text)


def _of_ripple(ripple, write):
    # type: (Ripple, Writer) -> list[Detail]
    period, amplitude, sigma, length = (write.quantity(q, False) for q in ripple.quantities)
    random = [
        "%s %s" % (name, each.value) + (" (%s)" % each.interval if interval else "")
        for name, each, interval in (
            ("sigma", sigma, ripple.sigma_interval),
            ("T", length, ripple.T_interval),
        )
    ]
    periodic = "period %s, amplitude %s" % (period.value, amplitude.value)
    return _detail("Ripple", periodic) + _detail("Random", ", ".join(random))


def _of_repeatable(part, write):
    # type: (Repeatable, Writer) -> list[Detail]
    steps = ["mirroring"] if part.mirrored else []
    steps += ["a shift of up to " + write.length(part.shift)] if part.shift else []
    after = ", after " + " and ".join(steps) if steps and part.sigma else ""
    return _detail("Retrace", "%.0f %% of the variance repeats%s." % (100 * part.share, after))


def _tip_text(result, length):
    # type: (Roughness, Format) -> str
    if result.tip_radius is None or result.tip_wavelength is None:
        return ""
    text = "With a radius of %s, " % length(result.tip_radius)
    if result.tip_wavelength > 2 * result.dx:
        return text + "trust only wavelengths over %s." % length(result.tip_wavelength)
    text += "no wavelength is cut off."
    if result.peak_radius:
        text += " The sharpest peaks have a radius of %s." % length(result.peak_radius)
    return text


def _method_text(result):
    # type: (Roughness) -> str
    text = CHOICES["method"][result.method]
    text += ", %s model" % result.model if result.model else ""
    return text + (", p = %.2f" % (result.exponent or 0) if result.model == "power" else "")


def _levelling(result, height):
    # type: (Roughness, Format) -> list[Detail]
    """Describe the levelling. A dialog shows the degree already, so it needs only what is more."""
    text = ", ".join(filter(None, ("degree %d" % result.degree, result.degree_note)))
    if result.background_rms:
        text += "; it removed %s rms beyond the tilt" % height(result.background_rms)
    says_more = result.degree_note or result.background_rms
    return _detail("Levelling", text) if says_more else _detail("Levelling", text, DIALOG)


def _lines_text(result):
    # type: (Roughness) -> str
    text = "%d px long" % result.n_samples
    if result.n_rows == 1:
        text = "one of %d px" % result.n_samples
    elif result.n_rows is not None:
        text = "%d %s of %d px" % (result.n_rows, result.direction, result.n_samples)
    return text + (", from %d scans" % result.n_scans if result.n_scans > 1 else "")


def _scatter_text(result):
    # type: (Roughness) -> str
    if result.sigma_scatter is None or result.T_scatter is None:
        return ""
    shares = 100 * result.sigma_scatter, 100 * result.T_scatter
    return "%.2g %% in sigma and %.2g %% in T, between the scans" % shares


def _threshold(result):
    # type: (Roughness) -> list[Detail]
    if abs(result.threshold - ONE_OVER_E) < 1e-9:
        return _detail("Threshold", "1/e", TERMINAL, DIALOG)
    return _detail("Threshold", "%.4g" % result.threshold, DIALOG)


def _of_roughness(result, write):
    # type: (Roughness, Writer) -> list[Detail]
    excluded = "%.2g %% of the area left out" % (100 * result.excluded_share)
    is_noisy = result.noise > _NOTABLE_NOISE * result.sigma
    unless_given = () if result.cutoff_given else (TERMINAL,)
    return (
        _detail("alpha", "%.3g" % result.alpha)
        + (_of_ripple(result.ripple, write) if result.ripple else [])
        + (_of_repeatable(result.repeatable, write) if result.repeatable else [])
        + _detail("Tip", _tip_text(result, write.length))
        + _detail("Method", _method_text(result))
        + _detail("Choice", result.method_note, FIGURE)
        + _levelling(result, write.height)
        + _detail("Outliers", excluded if result.outliers == "exclude" else "")
        + _detail("Noise", write.height(result.noise) if is_noisy else "")
        + _detail("Lines", _lines_text(result), DIALOG, FIGURE)
        + _detail("Scatter", _scatter_text(result))
        + _threshold(result)
        + _detail("Max. lag", write.length(result.cutoff), DIALOG, FIGURE, *unless_given)
        + _detail("Intervals", result.interval_note, DIALOG, FIGURE)
    )


def _of_spectrum(spectrum, write):
    # type: (Spectrum, Writer) -> list[Detail]
    if spectrum.hurst is None or spectrum.hurst_interval is None or spectrum.hurst_range is None:
        return _detail("Hurst", "None. " + spectrum.hurst_note)
    longest, shortest = (write.length(2 * math.pi / k) for k in spectrum.hurst_range)
    values = (spectrum.hurst,) + spectrum.hurst_interval + (shortest, longest)
    text = "%.2f (%.2f to %.2f), at wavelengths from %s to %s" % values
    if spectrum.peak_radius and not spectrum.tip_radius:
        text += ". The sharpest peaks have a radius of %s: " % write.length(spectrum.peak_radius)
        text += "a tip near that size makes H unreliable."
    return _detail("Hurst", text)


def _of_areal(areal, _):
    # type: (Areal, Writer) -> list[Detail]
    text = "Sal and Str at the threshold %.4g. %s" % (areal.threshold, areal.note)
    return _detail("Areal", text.strip(), FIGURE)


def shape_caveat(shape):
    # type: (Shape) -> str
    """Return the sentences that must go with the values of a Shape."""
    names = ("Pa", "Psk", "Pku", "Pt") if shape.is_profile else ("Sa", "Ssk", "Sku", "Sz")
    text = "%s is corrected for levelling, but %s, %s and %s are not. " % names
    if not shape.is_profile:
        return text + "%s grows with the area." % names[-1]
    return text + (
        "%s grows with the length of the profile. No filter was applied, so ISO 21920 writes P "
        "where AFM software writes R. A band gives ISO's Ra." % names[-1]
    )


def _of_shape(shape, write):
    # type: (Shape, Writer) -> list[Detail]
    text = shape_caveat(shape)
    if shape.without_outliers:
        written = [write.quantity(q, False) for q in shape.without_outliers.quantities[1:]]
        text += " Without the outliers: %s." % ", ".join(
            "%s %s" % (w.label, w.value) for w in written
        )
    return _detail("Shape", text)


_BY_KIND = {
    Roughness: _of_roughness,
    Ripple: _of_ripple,
    Repeatable: _of_repeatable,
    Band: _of_band,
    Spectrum: _of_spectrum,
    Areal: _of_areal,
    Shape: _of_shape,
}  # type: dict[type, Callable[[Any, Writer], list[Detail]]]


def details_of(result, write, place=None):
    # type: (Result, Writer, str | None) -> list[tuple[str, str]]
    """Return the name and the text of each detail of a result: all, or those shown in a `place`."""
    details = _BY_KIND[type(result)](result, write)
    return [(detail.name, detail.text) for detail in details if place not in detail.hidden]
