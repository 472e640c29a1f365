"""What the scans of one step bring to the joint ACF: a curve, and samples of its error."""

from __future__ import division

import numpy as np

from ..expectation import expected_acf
from ..levelling import polynomial_basis
from ..measure.stage import measure
from ..spectrum.density import cell_widths
from ..spectrum.estimate import density_of
from ..spectrum.restoration import transform

MYPY = False
if MYPY:
    from ..analysis import Analysis
    from ..hints import Array
    from ..measure.stage import Observed
    from ..spectrum.density import Density

# A smaller scan is used up to this share of its lines. Further out, levelling has taken more of
# the differences than it left.
REACH = 0.25
# Neighbouring frequencies within this factor share one sample of the error.
_BAND = 1.08
# So many frequencies past the degree are long waves; set by the false warnings in `sizes`.
_LONG_WAVES = 2


class Curve(object):
    """The ACF of the scans of one step.

    name        "Scan 2" or "Scans 1, 3", by their places in the caller's list.
    lags        0, step, 2 step, ...; up to `reach`, they count.
    raw         As measured, with the noise at lag 0.
    length      Of a line. `width` is that of all lines side by side, if the pixels are square.
    weight      Its say where others have one too: the total length of its independent lines.
    """

    def __init__(self, analysis, name, observed, reach):
        # type: (Analysis, str, Observed, float) -> None
        self.analysis, self.name, self._observed = analysis, name, observed
        self.step = analysis.result.dx
        self.lags = self.step * np.arange(len(observed.raw))
        self.raw, self.reach = observed.scale * observed.raw, min(reach, self.lags[-1])
        self.length = observed.n_samples * self.step
        self.width = observed.n_rows * self.step
        self.weight = self.length * observed.independent_rows
        self._density = None  # type: tuple[Density, float] | None

    def density(self):
        # type: () -> tuple[Density, float]
        """Its own spectrum, and the variance that goes with it."""
        self._density = self._density or density_of(self.analysis)
        return self._density

    def _gaussian_errors(self, level, independent):
        # type: (Array, Array) -> Array
        """A cosine for each band of a spectrum, as high as Gaussian heights make it scatter."""
        k = self.density()[0].k
        starts = np.unique(np.floor(np.log(k / k[1] + 0.5) / np.log(_BAND)), return_index=True)[1]
        variances = (2 * cell_widths(k) * level / level.max()) ** 2 / independent + 1e-300
        sums = np.add.reduceat(variances, starts)
        middles = np.add.reduceat(variances * k, starts) / sums
        return level.max() * np.sqrt(sums)[:, np.newaxis] * np.cos(np.outer(middles, self.lags))

    def corrected(self, lags, acf):
        # type: (Array, Array) -> Array
        """Without the bias of levelling, if the surface has this ACF. Lag 0 keeps its noise."""
        raise NotImplementedError

    def errors(self, lags, acf):
        # type: (Array, Array) -> list[Array]
        """Estimates of its error. Each is [sample, lag], with squares that add up to a variance."""
        raise NotImplementedError


class LargestCurve(Curve):
    """The scans with the longest lines. They are corrected on their own, and set the level."""

    def __init__(self, analysis, name):
        # type: (Analysis, str) -> None
        self.estimate, observed = analysis.correction.basis, analysis.correction.observed
        reach = (self.estimate.count - 1) * analysis.result.dx
        Curve.__init__(self, analysis, name, observed, reach)
        self._corrected = observed.scale * self.estimate.corrected
        if analysis.result.ripple:
            self._corrected = np.array(analysis.result.corrected_acf)
        self._corrected[0] = self._corrected[1] + observed.scale * (
            observed.acf[0] - observed.acf[1]
        )

    def corrected(self, lags, acf):
        # type: (Array, Array) -> Array
        return self._corrected

    def errors(self, lags, acf):
        # type: (Array, Array) -> list[Array]
        density = self.density()[0]
        return [self._gaussian_errors(density.level, density.independent)]


class SmallerCurve(Curve):
    """Scans that tell only how far the ACF falls between two short lags."""

    def __init__(self, analysis, name, observed, reach, largest):
        # type: (Analysis, str, Observed, float, LargestCurve) -> None
        Curve.__init__(self, analysis, name, observed, reach)
        self._largest, count = largest, int(self.reach / self.step) + 2
        self.lags, self.raw = self.lags[:count], self.raw[:count]

    def _expected(self, lags, acf, n_samples):
        # type: (Array, Array, int) -> tuple[Array, Array]
        """An ACF at every lag of a line, and what levelling leaves of it."""
        true = np.interp(self.step * np.arange(n_samples), lags, acf, right=0.0)
        return true, expected_acf(true, polynomial_basis(n_samples, self._observed.n_terms))

    def corrected(self, lags, acf):
        # type: (Array, Array) -> Array
        layout, count = self._observed.layout, len(self.lags)

        def lost(n_samples):
            # type: (int) -> Array
            true, left = self._expected(lags, acf, n_samples)
            return np.asarray(true - left)[:count]

        observed = self.analysis.correction.observed
        to_gaps = observed.scale * (observed.acf - observed.raw)
        to_gaps = np.interp(np.arange(count), np.arange(len(to_gaps)), to_gaps)
        return self.raw + to_gaps + layout.average(lost, slice(0, count))

    def _errors_in_theory(self, lags, acf):
        # type: (Array, Array) -> Array
        """The longest waves are too few to show their scatter, but the largest scans know it."""
        own, theirs = self.density()[0], self._largest.density()[0]
        n = int(round(2 * np.pi / (own.k[1] * self.step)))
        left = self._expected(lags, acf, n)[1] * (1 - np.arange(n) / n)
        expected = transform(left, n) * self.step / (2 * np.pi)
        fewest = np.interp(own.k, theirs.k, theirs.independent) * self.width / self._largest.width
        long_waves = np.arange(len(own.k)) < self._observed.n_terms + _LONG_WAVES
        return self._gaussian_errors(
            np.where(long_waves, np.maximum(own.raw, expected), own.level),
            np.where(
                long_waves, np.minimum(own.independent, np.maximum(fewest, 1)), own.independent
            ),
        )

    def errors(self, lags, acf):
        # type: (Array, Array) -> list[Array]
        """By theory, between strips, and between scans: each misses what another one shows."""
        observed, count = self._observed, len(self.lags)
        found = [self._errors_in_theory(lags, acf)]
        strips = [part[:, :count] / np.sqrt(max(len(part), 1)) for part in observed.scan_errors]
        found.append(observed.scale * np.vstack(strips))
        scans = observed.scans
        if len(scans) > 1:
            deviations = np.array([s.products[:count] - s.pairs[:count] * self.raw for s in scans])
            pairs = np.sum([scan.pairs[:count] for scan in scans], axis=0)
            found.append(deviations / pairs * np.sqrt(len(scans) / (len(scans) - 1)))
        return found


def smaller_curve(analysis, name, largest):
    # type: (Analysis, str, LargestCurve) -> SmallerCurve
    """That of an analysis, whose scans are summed again if its ACF ends too early."""
    observed, step = analysis.correction.observed, analysis.result.dx
    shortest = min(scan.n_samples for scan in observed.scans)
    reach = min(REACH * shortest * step, max(largest.reach, 2 * step))
    if len(observed.raw) < reach / step + 2:
        observed = measure(analysis.prepared.stored, analysis.result.degree, reach / step)
    return SmallerCurve(analysis, name, observed, reach, largest)


def variance_of(estimates):
    # type: (list[Array]) -> Array
    """The largest variance that any of some estimates [sample, ...] of an error gives."""
    return np.asarray(np.max([np.sum(samples**2, axis=0) for samples in estimates], axis=0))
