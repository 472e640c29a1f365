"""What one scan gives to a comparison: its values, and how other choices would change them."""

from __future__ import division

import numpy as np

from ..core.acf import observe_scans
from ..core.band.estimate import band_values
from ..core.checks.sampling import MIN_PIXELS
from ..core.correct.noise import white_noise
from ..core.errors import AcfError
from ..core.inversion import invert
from ..core.levelling import levelled_image
from ..core.numerics.decay import decay_lag
from ..core.options import MAX_DEGREE
from ..core.prepare.outliers import masked, outlier_mask, patches_of
from ..core.warning import JUDGED, KINDS, NO_BIAS, UNKNOWN_BIAS
from ..measuring.measure import used_options
from .means import OTHER_OUTLIERS, ScanValue

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from ..core.band.result import Band
    from ..core.hints import Array
    from ..core.options import Options
    from ..core.result import Roughness
    from ..core.scan import Scan
    from ..core.warning import RoughnessWarning
    from ..importing.channel import Channel
    from ..measuring.rows import Measurement
    from .means import Choice

    # For "sigma" and for "T", the factor by which each choice changes it.
    Factors = dict[str, dict[Choice, float]]

# A fault of unknown size, such as clipping or an earlier filter, is allowed this factor either way.
_UNKNOWN_FACTOR = 2.0
# In pixels. A longer T is within a few per cent even if it is undersampled.
SHORTEST_RESOLVED = 1.5
# The variance of a scan's white noise is known to about this share. So a band is compared without
# doubt only while the noise is under the second share of its variance (`noise` benchmark).
_NOISE_ERROR, _CLEAR_OF_NOISE = 0.05, 0.75
PLAIN = "Rq", "Ra"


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


def _of_faults(warnings, pixels):
    # type: (Sequence[RoughnessWarning], float) -> Factors
    """The factors that are allowed for the faults whose size is unknown. T is so many `pixels`."""
    faults = [(w.code, w.spoils) for w in warnings if KINDS[w.code].bias == UNKNOWN_BIAS]
    if pixels < SHORTEST_RESOLVED:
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


def _whole_factors(scan, result, options):
    # type: (Scan, Roughness, Options) -> Factors
    """How each other choice would change the sigma and T of a scan's `result`.

    The other degree is the next one, or the one at which the scan settles if that is higher.
    """
    factors = _of_faults(result.warnings, result.T / result.dx)
    own, cleaned = np.array([result.sigma, result.T]), masked(scan, patches_of(scan).outliers)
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


def _is_sound(warnings, name):
    # type: (Sequence[RoughnessWarning], str) -> bool
    """Whether no warning says that a value is biased. Outliers are a choice, and no bias."""
    faults = [w for w in warnings if KINDS[w.code].bias != NO_BIAS and w.code != "outliers"]
    return not any(name in warning.spoils for warning in faults)


def _whole_values(scan, result, options):
    # type: (Scan, Roughness, Options) -> dict[str, ScanValue]
    factors = _whole_factors(scan, result, options)
    return {
        name: ScanValue(
            value=getattr(result, name),
            raw=getattr(result, "raw_" + name),
            precision=result.precision[name],
            is_sound=_is_sound(result.warnings, name),
            factors=factors[name],
        )
        for name in JUDGED
        if name in result.precision
    }


def _band_values(scan, result, band, options):
    # type: (Scan, Roughness, Band, Options) -> dict[str, ScanValue]
    """The values of a band, less white noise wherever the pixels tell that from the surface.

    The degree is not among their other choices, because it hardly changes a band.
    """
    step, limits = result.dx, (band.longest, band.shortest)
    less_noise = result.noise_free or MIN_PIXELS * step <= result.T
    try:
        own = band_values(scan, step, limits, options, less_noise)
    except AcfError:
        return {}
    warnings = list(band.warnings)
    if less_noise and band.noise**2 < _CLEAR_OF_NOISE * band.sigma**2:
        warnings = [warning for warning in warnings if warning.code != "noisy"]
    factors = _of_faults(warnings, own["T"].value / step)
    if patches_of(scan).outliers is not None:
        options = options.replace(outliers="keep" if options.outliers == "exclude" else "exclude")
        try:
            other = band_values(scan, step, limits, options, less_noise)
            _add(factors, OTHER_OUTLIERS, np.array([other[n].value / own[n].value for n in JUDGED]))
        except AcfError:
            pass  # Masking leaves nothing to measure, so the patches are the surface.
    of_noise = _NOISE_ERROR * band.noise**2 / (2 * own["sigma"].value ** 2) if less_noise else 0.0
    return {
        "band_" + name: ScanValue(
            value=own[name].value,
            precision=own[name].precision.replace(
                error=float(np.hypot(own[name].precision.error, of_noise))
            ),
            is_sound=_is_sound(warnings, name),
            factors=factors[name],
        )
        for name in JUDGED
    }


def values_of_scan(row, scan):
    # type: (Measurement, Scan) -> dict[str, ScanValue]
    """Return each value in which a scan is compared, by the quantity's key."""
    options = used_options(row, row.roughness.dx)
    found = _whole_values(scan, row.roughness, options)
    if row.band:
        found.update(_band_values(scan, row.roughness, row.band, options))
    return found


def _moments(channel, mask, row):
    # type: (Channel, Array | None, Measurement) -> dict[str, float]
    """The plain statistics of a channel's levelled heights, without the points in a `mask`."""
    z = levelled_image(channel.z, mask, row.roughness.degree, row.options.direction)
    z = z[np.isfinite(z) if mask is None else np.isfinite(z) & ~mask.astype(bool)]
    rms = float(np.sqrt(np.mean(np.square(z))))
    z /= rms
    squares = np.square(z)
    moments = rms, rms * np.abs(z).mean(), np.mean(squares * z), np.mean(np.square(squares))
    return dict(zip(("Rq", "Ra", "Ssk", "Sku"), map(float, moments)))


def plain_values(row, channel, scan):
    # type: (Measurement, Channel, Scan) -> tuple[dict[str, float], dict[str, float]]
    """Return a scan's plain Rq and Ra, and its Ssk and Sku under the other treatment of outliers.

    The plain values are those of the levelled heights: not corrected, and with the outliers.
    """
    kept = _moments(channel, channel.left_out(row.options.masking), row)
    other = {}  # type: dict[str, float]
    if row.shape and patches_of(scan).outliers is not None:
        other = kept
        if row.options.outliers == "keep":
            mask, outliers = channel.left_out(row.options.masking), outlier_mask(scan)
            other = _moments(channel, outliers if mask is None else mask | outliers, row)
    return {name: kept[name] for name in PLAIN}, {n: other[n] for n in other if n not in PLAIN}
