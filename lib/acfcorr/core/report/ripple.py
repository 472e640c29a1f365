"""Put a ripple and the corrected random part together again."""

from __future__ import division

import numpy as np

from ..numerics.decay import decay_lag
from ..options import ONE_OVER_E
from ..result import Ripple

MYPY = False
if MYPY:
    from ..correct.stage import Correction
    from ..hints import Array, Interval
    from ..result import Roughness
    from ..ripples.separation import Separation

_STANDARD_ERRORS = 2.0


def _widened(value, interval, factor):
    # type: (float, Interval | None, float) -> Interval | None
    if interval is None:
        return None
    return value * (interval[0] / value) ** factor, value * (interval[1] / value) ** factor


class _Sum(object):
    """The ACF of the random part plus that of the ripple, as far as the longest period."""

    def __init__(self, rest, separation, n_lags):
        # type: (Roughness, Separation, int) -> None
        self._lags = np.arange(max(n_lags, int(separation.periods.max()) + 1))
        self._ripple = separation.acf(len(self._lags))
        # A fit's sigma is not quite the root of its corrected ACF at lag 0.
        self._random = rest.corrected_acf * (rest.sigma**2 / rest.corrected_acf[0])

    def acf(self, height=1.0, length=1.0, ripple=0.0):
        # type: (float, float, float) -> Array
        """With the random part's sigma and T scaled, and with more variance in the ripple."""
        random = np.interp(self._lags / length, np.arange(len(self._random)), self._random, right=0)
        return np.asarray(height**2 * random + self._ripple * max(1 + ripple / self._ripple[0], 0))

    def logs(self, threshold, height=1.0, length=1.0, ripple=0.0):
        # type: (float, float, float, float) -> Array
        """log sigma and log T, in pixels."""
        acf = self.acf(height, length, ripple)
        return np.log([np.sqrt(acf[0]), decay_lag(acf, threshold) or len(acf)])


def _intervals(total, ripple, error, threshold):
    # type: (_Sum, Ripple, float, float) -> Array | None
    """[quantity, (low, high)] of the total's log sigma and log T."""
    if ripple.sigma_interval is None or ripple.T_interval is None:
        return None
    middle = total.logs(threshold)
    # Errors in the random part's sigma and T mostly go together.
    by_random = [
        total.logs(threshold, sigma / ripple.sigma, stretch) - middle
        for sigma, length in zip(ripple.sigma_interval, ripple.T_interval)
        for stretch in (1.0, length / ripple.T)
    ]
    by_ripple = [
        total.logs(threshold, ripple=s * _STANDARD_ERRORS * error) - middle for s in (-1, 1)
    ]
    below = np.hypot(np.min(by_random, axis=0), np.min(by_ripple, axis=0))
    above = np.hypot(np.max(by_random, axis=0), np.max(by_ripple, axis=0))
    return np.column_stack([middle - below, middle + above])


def with_ripple(rest, whole, separation):
    # type: (Roughness, Correction, Separation) -> Roughness
    """The result for rippled scans, from that of their random part and their own raw ACF."""
    raw_acf = whole.observed.scale * whole.observed.raw
    dx, n_lags, doubt = rest.dx, len(raw_acf), 1 / (1 - separation.filled)
    variance = float(separation.variances.sum())
    ripple = Ripple(
        period=dx * separation.period(),
        amplitude=(2 * variance) ** 0.5,
        sigma=rest.sigma,
        T=rest.T,
        sigma_interval=_widened(rest.sigma, rest.sigma_interval, doubt),
        T_interval=_widened(rest.T, rest.T_interval, doubt),
    )
    total = _Sum(rest, separation, n_lags)
    sigma, length = np.exp(total.logs(rest.threshold))
    bounds = _intervals(total, ripple, separation.error, rest.threshold)
    spans = [None, None] if bounds is None else (np.exp(bounds) * [[1], [dx]]).tolist()
    count = min(len(rest.fitted_acf), n_lags)
    outliers = rest.sigma_without_outliers, rest.T_without_outliers
    if outliers[0] and outliers[1]:
        cleaned = np.exp(total.logs(rest.threshold, outliers[0] / rest.sigma, outliers[1] / rest.T))
        outliers = float(cleaned[0]), float(dx * cleaned[1])
    return rest.replace(
        sigma=float(sigma),
        T=float(dx * length),
        sigma_interval=spans[0] and tuple(spans[0]),
        T_interval=spans[1] and tuple(spans[1]),
        sigma_without_outliers=outliers[0],
        T_without_outliers=outliers[1],
        alpha=float(np.exp(total.logs(ONE_OVER_E)[1])) / rest.n_samples,
        method_note="The ripple was set apart. For the rest: " + rest.method_note,
        ripple=ripple,
        raw_sigma=whole.raw_sigma,
        raw_T=dx * whole.raw_length,
        zero_crossing=dx * whole.observed.crossing,
        lags=dx * np.arange(n_lags),
        raw_acf=raw_acf,
        corrected_acf=total.acf()[:n_lags],
        fitted_acf=rest.fitted_acf[:count] + raw_acf[:count] - rest.raw_acf[:count],
    )
