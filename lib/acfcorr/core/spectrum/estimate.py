"""From an Analysis to its Spectrum."""

from __future__ import division

import numpy as np

from ..instrument.stage import without_spikes
from ..instrument.tip import peak_radius, sampled_lines, smallest_radius
from ..models import correlation
from .density import corrected_density, corrected_for_tail, transform
from .hurst import hurst_of
from .result import Spectrum

MYPY = False
if MYPY:
    from ..analysis import Analysis
    from ..hints import Array
    from ..result import Roughness
    from .density import Density

# The integral may differ from sigma^2 by this share, for the tail of the ACF that an inversion
# drops. With none, the lowest frequencies of the long tails in `spectrum` were 15 to 22 % low.
_TAIL_SHARE = 0.04
# A model's ACF is summed until it is exp(-this), but over no more than this many lags.
_DEPTH, _MOST_LAGS = 30.0, 2**21


def density_of(analysis):
    # type: (Analysis) -> tuple[Density, float]
    """The corrected spectrum as the window sees it, and the variance of the rows, with noise."""
    result, correction = analysis.result, analysis.correction
    acf = result.corrected_acf
    # The first lobe of a ripple has no tail.
    if result.ripple is None:
        acf = corrected_for_tail(acf, correction.observed)
    variance = float(acf[0])
    if result.ripple or (result.method in ("inversion", "weighted") and not correction.poor_fit):
        reported = result.sigma**2 + (result.noise**2 if correction.noise_free else 0.0)
        variance = reported * float(np.clip(variance / reported, 1 - _TAIL_SHARE, 1 + _TAIL_SHARE))
    return corrected_density(correction.observed.scans, acf, result.dx), variance


def _model_spectrum(result, k):
    # type: (Roughness, Array) -> Array | None
    """The spectrum of the result's model as the step samples it, with the noise."""
    if result.exponent is None or result.ripple:
        return None
    exponent = result.exponent
    pixels = result.T / result.dx / (-np.log(result.threshold)) ** (1 / exponent)
    lags = np.arange(int(min(pixels * _DEPTH ** (1 / exponent), _MOST_LAGS)) + 1)
    length = int(round(2 * np.pi / (k[1] * result.dx)))
    values = result.sigma**2 * transform(correlation(lags / pixels, exponent), length)
    # Lower values are rounding errors.
    values = np.maximum(values + result.noise**2, np.exp(-_DEPTH) * values[0])
    return np.asarray(values * result.dx / (2 * np.pi))


def report(density, variance, result, finest):
    # type: (Density, float, Roughness, Analysis) -> Spectrum
    """The Spectrum for a density, which is first adjusted to integrate to `variance`.

    The radius of the sharpest peaks is measured on `finest`, the analysis of the finest scans.
    """
    final = density.with_variance(variance)
    (low, high), fitted = final.band(), _model_spectrum(result, final.k)
    # Below this, levelling has taken much, and the window blurs a steep spectrum.
    lowest = (max(result.degree, 2) + 0.5) * density.k[1]
    limit = result.tip_wavelength if (result.tip_wavelength or 0) > 2 * result.dx else None
    hurst = hurst_of(density, lowest, 2 * np.pi / limit if limit else np.inf)
    radius = result.peak_radius
    if hurst.value is not None and not result.tip_radius:
        prepared, dx = finest.prepared, finest.result.dx
        scans = without_spikes(prepared, finest.correction.observed.cutoff)
        radius = smallest_radius(
            [peak_radius(sampled_lines(s.rows, s.degree), dx, result.noise) for s in scans]
        )
    return Spectrum(
        k=final.k,
        raw=final.raw,
        corrected=final.corrected,
        # Where one feature makes most of sigma, it matters much whether the window saw it.
        low=np.clip(density.corrected, 0.0, low),
        high=np.maximum(density.corrected, high),
        fitted=fitted,
        model=None if fitted is None else result.model,
        hurst=hurst.value,
        hurst_interval=hurst.interval,
        hurst_range=hurst.span,
        hurst_note=hurst.note,
        warnings=result.warnings,
        tip_radius=result.tip_radius,
        tip_wavelength=result.tip_wavelength,
        peak_radius=radius,
    )


def spectrum_of(analysis):
    # type: (Analysis) -> Spectrum
    """The spectrum of the lines that were analysed."""
    with np.errstate(all="ignore"):
        density, variance = density_of(analysis)
        return report(density, variance, analysis.result, analysis)
