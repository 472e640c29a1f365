"""How the other reasonable choices would change the values of one scan."""

from __future__ import division

import numpy as np

from ..core.acf import observe_scans
from ..core.band.estimate import band_values
from ..core.correct.noise import white_noise
from ..core.errors import AcfError
from ..core.inversion import invert
from ..core.numerics.decay import decay_lag
from ..core.options import MAX_DEGREE
from ..core.prepare.outliers import masked, patches_of
from ..core.warning import JUDGED, KINDS, UNKNOWN_BIAS
from .ratios import OTHER_OUTLIERS

MYPY = False
if MYPY:
    from ..core.band.result import Band
    from ..core.hints import Array
    from ..core.options import Options
    from ..core.result import Roughness
    from ..core.scan import Scan
    from .ratios import Choice

    # For "sigma" and for "T", the factor by which each choice changes it.
    Factors = dict[str, dict[Choice, float]]

# A fault of unknown size, such as clipping or an earlier filter, is allowed this factor either way.
_UNKNOWN_FACTOR = 2.0
# In pixels. A longer T is within a few per cent even if it is undersampled.
SHORTEST_RESOLVED = 1.5


def _quick_values(scan, degree, result):
    # type: (Scan, int, Roughness) -> Array
    """sigma and T by the inversion alone, or the raw values if it has no solution.

    They leave out white noise if the `result` does. With it, a choice would seem to change less.
    """
    cutoff = result.cutoff / result.dx if result.cutoff_given else None
    observed = observe_scans([scan], degree, cutoff)
    n_points = observed.n_rows * observed.n_samples
    noise = white_noise(observed.raw, n_points) if result.noise_free else 0.0
    try:
        estimate = invert(observed.without_noise(noise), result.threshold)
        variance, length = estimate.variance, estimate.reported
    except AcfError:
        variance, length = 1.0 - noise, decay_lag(observed.raw, result.threshold) or np.nan
    return np.array([np.sqrt(observed.scale * variance), length])


def _add(factors, choice, values):
    # type: (Factors, Choice, Array) -> None
    for name, factor in zip(JUDGED, values):
        if 0 < factor < np.inf and factor != 1:
            factors[name][choice] = float(factor)


def _of_faults(result, step):
    # type: (Roughness | Band, float) -> Factors
    """The factors that are allowed for the faults whose size is unknown."""
    faults = [(w.code, w.spoils) for w in result.warnings if KINDS[w.code].bias == UNKNOWN_BIAS]
    if SHORTEST_RESOLVED * step > result.T:
        faults.append(("undersampled", ("T",)))
    return {
        name: {
            (code, power): _UNKNOWN_FACTOR**power
            for code, spoils in faults
            for power in (-1, 1)
            if name in spoils
        }
        for name in JUDGED
    }


def whole_factors(scan, result, options):
    # type: (Scan, Roughness, Options) -> Factors
    """How each other choice would change the sigma and T of a scan's `result`.

    The other degree is the next one, or the one at which the scan settles if that is higher.
    """
    factors, own = _of_faults(result, result.dx), np.array([result.sigma, result.T])
    cleaned = masked(scan, patches_of(scan).outliers) if result.outlier_share else scan
    used, other = (cleaned, scan) if options.outliers == "exclude" else (scan, cleaned)
    higher = min(max(result.degree + 1, result.settled_degree or 0), MAX_DEGREE)
    with np.errstate(all="ignore"):
        views = [(("degree", 0), used, higher)]
        if other is not used:
            views.append((OTHER_OUTLIERS, other, result.degree))
        try:
            base = _quick_values(used, result.degree, result)
        except AcfError:
            views = []
        for choice, view, degree in views:
            try:
                _add(factors, choice, _quick_values(view, degree, result) / base)
            except AcfError:
                continue
    for name, part in ("ripple", result.ripple), ("retrace", result.repeatable):
        if part and part.sigma and part.T:
            _add(factors, (name, 0), np.array([part.sigma, part.T]) / own)
    return factors


def band_factors(scan, step, band, options):
    # type: (Scan, float, Band, Options) -> Factors
    """How each other choice would change the sigma and T of a scan's `band`.

    The degree is not among these choices, because it hardly changes a band.
    """
    factors = _of_faults(band, step)
    other = options.replace(outliers="keep" if options.outliers == "exclude" else "exclude")
    try:
        values = band_values(scan, step, (band.longest, band.shortest), other)
    except AcfError:
        return factors
    _add(factors, OTHER_OUTLIERS, np.divide(values, [band.sigma, band.T]))
    return factors
