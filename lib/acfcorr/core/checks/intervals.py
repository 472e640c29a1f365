"""95 % intervals for sigma and T, from the first-order effect of the ACF's sampling error."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc, stdtrit

from ..covariance import model_covariance
from ..errors import AcfError
from ..inversion import invert
from ..models import NOISE
from ..sums.measured_acf import FEW_ROWS

MYPY = False
if MYPY:
    from ..fitting.corrected_acf import Estimate
    from ..fitting.weighted import WeightedFit
    from ..hints import Array, Interval
    from ..layout import GridBias
    from ..models import Model
    from ..scan import LevelledScan
    from ..sums.measured_acf import Observed

# Where the strips give fewer degrees of freedom than this, the theory makes up the rest. Set
# by the coverage for 40 rows in the `conditions` benchmark.
_ENOUGH_FREEDOM = 8
# The theory is quadratic in its lags; more than this changed no interval.
_THEORY_LAGS = 96
# The area, in sigma^2 T, under the tail that a scan cannot exclude is this over the exponent of the
# best model. It is the least that holds the real scans of `tiles` and the two scales of `outside`.
_UNSEEN_AREA = 1.25
# A model with a lower exponent is mostly extrapolation.
_FLATTEST = 0.6
# An interval wider than this factor each way says nothing.
_WIDEST = np.log(20.0)


def _padded(gradient, n_lags):
    # type: (Array, int) -> Array
    result = np.zeros((len(gradient), n_lags))
    result[:, : gradient.shape[1]] = gradient
    return result


def centre(estimate, observed, pilot, threshold):
    # type: (Estimate, Observed, WeightedFit, float) -> tuple[Array, Array]
    """log sigma and log T at the middle of the intervals, and their gradient by the ACF.

    Inversion drops the ACF beyond its cut-off, so it stays low on surfaces with a long tail. That
    bias is measured by inverting the noise-free pilot model with the same cut-off.
    """
    if estimate.method != "inversion" or pilot.length < 1 or pilot.variance < 0.02:
        return estimate.logs(), estimate.gradient
    true_logs, chain = pilot.logs(threshold)
    if observed.independent_rows < FEW_ROWS:
        # The ACF is too ragged for its local slope to say how precise T is.
        return true_logs, chain.dot(pilot.gradient()[:NOISE])
    expected = pilot.expected(len(observed.acf))
    ideal = observed.with_acf(expected[0])
    ideal.cutoff = estimate.count - 1
    try:
        seen = invert(ideal, threshold)
    except AcfError:
        return estimate.logs(), estimate.gradient
    by_parameters = chain - seen.gradient.dot(expected[:NOISE, : seen.gradient.shape[1]].T)
    by_acf = by_parameters.dot(pilot.gradient()[:NOISE])
    n_lags = max(by_acf.shape[1], estimate.gradient.shape[1])
    gradient = _padded(estimate.gradient, n_lags) + _padded(by_acf, n_lags)
    return estimate.logs() + true_logs - seen.logs(), gradient


def theory_variance(gradient, observed, pilot):
    # type: (Array, Observed, WeightedFit) -> Array
    """The variance of each gradient . ACF if the heights are Gaussian with the pilot's ACF."""
    step, n_lags = pilot.bias.step, gradient.shape[1]
    step *= 1 + n_lags // (step * _THEORY_LAGS)
    cell, part = np.divmod(np.arange(n_lags), step)
    count = int(cell[-1]) + 1 + (step > 1)
    coarse = np.array(
        [
            np.bincount(cell, row * (1 - part / step), count + 1)[:count]
            + np.bincount(cell + 1, row * part / step, count + 1)[:count]
            for row in gradient
        ]
    )
    covariance = model_covariance(observed, pilot, step, count)
    return np.asarray(np.maximum(np.einsum("ik,kl,il->i", coarse, covariance, coarse), 0.0))


class Spread(object):
    """The variance of log sigma and log T, with its degrees of freedom.

    disagreement  For pooled scans, the chance that sampling alone scatters them so much.
    basis         In words, what the variance comes from.
    """

    def __init__(self, gradient, observed, pilot, errors):
        # type: (Array, Observed, WeightedFit, list[Array]) -> None
        self._gradient, self.disagreement, self._from_theory = gradient, 1.0, 0.0
        n_lags = gradient.shape[1]
        measured = [part[:, :n_lags].dot(gradient.T) for part in errors if len(part)]
        freedom = sum(len(part) for part in measured)
        self.basis = "From the scatter between strips of rows."
        if len(measured) == len(errors):
            self.variance = np.sum([np.mean(part**2, axis=0) for part in measured], axis=0) + 1e-100
            self.freedom = np.full(2, float(freedom))
        else:
            freedom, self.variance = 0, np.zeros(2)
        if freedom < _ENOUGH_FREEDOM:
            self._from_theory = share = 1 - freedom / _ENOUGH_FREEDOM
            theory = theory_variance(gradient, observed, pilot)
            self.variance = (1 - share) * self.variance + share * theory + 1e-100
            # The theory rests on fitted parameters, so it is not exact either.
            self.freedom = np.full(2, _ENOUGH_FREEDOM + 2.0 * (_ENOUGH_FREEDOM - freedom))
            self.basis = "%s the model, for Gaussian heights: there are few independent rows." % (
                "Partly from" if freedom else "From"
            )

    def add_scatter_between(self, scans, excesses, scale, bias, model):
        # type: (list[LevelledScan], list[Array], float, GridBias, Model) -> None
        """Widen the variance by what the scans differ in beyond sampling (random effects)."""
        n_lags = self._gradient.shape[1]
        lags, true = np.arange(n_lags), model.acf(bias.grid)
        count = n_lags // bias.step + 2
        pairs = np.array([scan.pairs[:n_lags] for scan in scans])
        curves = []
        for scan, excess, own_pairs in zip(scans, excesses, pairs):
            acf = scan.products[:n_lags] / np.maximum(own_pairs, 1)
            lost = bias.of_length(true, scan.n_samples, count)
            lost = np.interp(lags, bias.step * np.arange(count), lost)
            curves.append(acf / scale + excess[:n_lags] + lost)
        shares = pairs / pairs.sum(axis=0)
        deviations = np.array(curves) - np.sum(shares * curves, axis=0)
        # Each scan's deviation in log sigma and log T, and its weight.
        offsets, weights = deviations.dot(self._gradient.T), shares[:, 0]
        offsets -= weights.dot(offsets)
        between_freedom = len(scans) - 1
        ratio = weights.dot(offsets**2) / between_freedom / self.variance
        self.disagreement = float(2 * fdtrc(between_freedom, self.freedom, ratio).min())

        squares = weights.dot(weights)
        extra = np.maximum(ratio - 1, 0) * self.variance * between_freedom * squares / (1 - squares)
        total = self.variance + extra
        self.freedom = total**2 / (self.variance**2 / self.freedom + extra**2 / between_freedom)
        self.variance = total
        self.basis += " The scatter between scans is included."

    def bounds(self, middle, values, tail):
        # type: (Array, list[Array], Array) -> Array
        """[quantity, (low, high)] around `middle`, with `values` well inside; all in logs.

        `tail` is added to the upper ends.
        """
        half = stdtrit(self.freedom, 0.975) * np.sqrt(self.variance)
        # In theory the variance grows with T, so a T that came out low understates it.
        above = half * (1 + self._from_theory * half[1] / 3)
        low = np.minimum(middle - half, np.min(values, axis=0) - half / 4)
        high = np.maximum(middle + above, np.max(values, axis=0) + half / 4)
        return np.column_stack([low, high + tail])


def unseen_tail(lost, exponent, threshold):
    # type: (float, float, float) -> Array
    """How much higher log sigma and log T are if levelling hid a tail of the ACF.

    `lost` is alpha times the number of terms. Levelling lowers the whole ACF by twice that times
    the area under it, in units of sigma^2 T. A sharp peak goes with a long tail, and with a flat
    ACF at T, which then moves further.
    """
    p = max(exponent, _FLATTEST)
    lowered = 2 * lost * _UNSEEN_AREA / p
    return lowered * np.array([0.5, (1 - threshold) / (threshold * -np.log(threshold) * p)])


class Intervals(object):
    """The bounds [quantity, (low, high)] of log sigma and log T, and a `note` on their basis."""

    def __init__(self, bounds, note):
        # type: (Array | None, str) -> None
        self._bounds = [None, None]  # type: list[Array | None]
        self.note = note
        for i, span in enumerate([] if bounds is None else bounds):
            if span[1] - span[0] < 2 * _WIDEST:
                self._bounds[i] = np.exp(span)
            else:
                self.note = "None where the data leave the value open by orders of magnitude."

    def are_bounded(self):
        # type: () -> bool
        """Whether there is an interval for both."""
        return all(span is not None for span in self._bounds)

    def take_in(self, other, ratio):
        # type: (Intervals, float) -> None
        """Widen them to hold another analysis's, whose raw sigma is `ratio` of this one's."""
        for i, (own, span) in enumerate(
            zip(self._bounds, (other.of_sigma(ratio), other.of_length(1)))
        ):
            if own is not None and span is not None:
                self._bounds[i] = np.array([min(own[0], span[0]), max(own[1], span[1])])

    def _scaled(self, i, unit):
        # type: (int, float) -> Interval | None
        span = self._bounds[i]
        return None if span is None else (float(unit * span[0]), float(unit * span[1]))

    def of_sigma(self, unit):
        # type: (float) -> Interval | None
        """The interval of sigma, for a raw sigma of `unit`."""
        return self._scaled(0, unit)

    def of_length(self, unit):
        # type: (float) -> Interval | None
        """The interval of T, for a step of `unit`."""
        return self._scaled(1, unit)
