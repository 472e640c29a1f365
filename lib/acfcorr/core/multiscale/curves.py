"""What the scans of one step bring to the joint ACF: a curve, and samples of its error."""

from __future__ import division

import numpy as np

from ..acf import observe_scans
from ..expectation import expected_acf
from ..levelling import polynomial_basis
from ..numerics.record import REQUIRED, Record
from ..spectrum.density import cell_widths, transform
from ..spectrum.estimate import density_of

MYPY = False
if MYPY:
    from ..acf import Observed
    from ..analysis import Analysis
    from ..hints import Array
    from ..spectrum.density import Density

# The ACF of a smaller scan is used up to this share of its line length. Further out, levelling has
# removed more of the height differences than it left.
REACH = 0.25
# Neighbouring frequencies within this factor share one sample of the error.
_BAND = 1.08
# This many frequencies past the degree count as long waves; set by the false warnings in `sizes`.
_LONG_WAVES = 2


class Curve(Record):
    """The ACF of the scans of one step.

    name      "scan 2" or "scans 1, 3", by their labels.
    lags      0, step, 2 step, and so on.
    reach     The longest lag that is used.
    raw       The uncorrected ACF of `observed` in the caller's units, with the noise at lag 0.
    length    The length of a line.
    weight    The curve's weight where it overlaps others: the total length of its independent
              lines.
    density   The spectrum of these scans alone.
    variance  The variance that goes with `density`.
    largest   The curve of the scans with the longest lines, or None in that curve itself. Those
              scans are corrected on their own and set the level of the joint ACF. The others show
              only how far the ACF falls between short lags.
    """

    analysis = REQUIRED  # type: Analysis
    observed = REQUIRED  # type: Observed
    density = REQUIRED  # type: Density
    lags = raw = REQUIRED  # type: Array
    largest = None  # type: Curve | None
    name, step, reach, length, weight, variance = "", 0.0, 0.0, 0.0, 0.0, 0.0

    def tip_limit(self):
        # type: () -> float
        """The wavelength below which the tip spoils these scans, or 0 if it spoils none."""
        wavelength = self.analysis.result.tip_wavelength or 0.0
        return wavelength if wavelength > 2 * self.step else 0.0

    def weight_at(self, lags):
        # type: (Array) -> Array
        """The curve's weight for the fall of the ACF from each of the `lags` onwards.

        The weight is almost zero where twice the lag is below `tip_limit`.
        """
        return np.where(2 * lags < self.tip_limit(), 1e-6, 1.0) * self.weight

    def _expected(self, lags, acf, n_samples):
        # type: (Array, Array, int) -> Array
        """Two rows: a true ACF at every lag of a line, and its expectation after levelling.

        The true ACF is interpolated from `acf` at `lags`, and the line has `n_samples` points.
        """
        true = np.interp(self.step * np.arange(n_samples), lags, acf, right=0.0)
        return np.array(
            [true, expected_acf(true, polynomial_basis(n_samples, self.observed.n_terms))]
        )

    def corrected(self, lags, acf):
        # type: (Array, Array) -> Array
        """This curve without the bias of levelling, if the surface has the true `acf` at `lags`.

        Lag 0 keeps its noise. The curve of the largest scans uses its own correction instead.
        """
        result, correction, count = self.analysis.result, self.analysis.correction, len(self.lags)
        own, part = correction.observed, slice(0, count)
        if self.largest is None:
            values = (
                result.corrected_acf if result.ripple else own.scale * correction.basis.corrected
            )
            return np.append(values[1] + own.scale * (own.acf[0] - own.acf[1]), values[1:])
        true, levelled = self.observed.layout.average(
            lambda n: self._expected(lags, acf, n)[:, part], part
        )
        to_gaps = np.interp(np.arange(count), np.arange(len(own.acf)), own.acf - own.raw)
        return np.asarray(self.raw + own.scale * to_gaps + true - levelled)

    def _gaussian_errors(self, level, independent):
        # type: (Array, Array) -> Array
        """[band, lag]: samples of the ACF's error in theory, for Gaussian heights.

        Each is a cosine for one band of the spectrum `level`, with the standard error of that band
        as its amplitude. `independent` is the number of independent rows at each frequency.
        """
        k = self.density.k
        starts = np.unique(np.floor(np.log(k / k[1] + 0.5) / np.log(_BAND)), return_index=True)[1]
        variances = (2 * cell_widths(k) * level / level.max()) ** 2 / independent + 1e-300
        sums = np.add.reduceat(variances, starts)
        middles = np.add.reduceat(variances * k, starts) / sums
        return level.max() * np.sqrt(sums)[:, np.newaxis] * np.cos(np.outer(middles, self.lags))

    def errors(self, lags, acf):
        # type: (Array, Array) -> list[Array]
        """Up to three estimates of this curve's error, if the surface has the `acf` at `lags`.

        They come from theory, from the scatter between strips, and from that between scans. Each
        misses something that another shows. Each is an array [sample, lag] whose squares add up to
        a variance. The largest scans have only the first.
        """
        own, observed, count, largest = self.density, self.observed, len(self.lags), self.largest
        if largest is None:
            return [self._gaussian_errors(own.level, own.independent)]
        # These scans have too few of the longest waves to show their scatter, so that is taken from
        # the largest scans.
        n, long_waves = (
            int(round(2 * np.pi / (own.k[1] * self.step))),
            observed.n_terms + _LONG_WAVES,
        )
        levelled_spectrum = transform(self._expected(lags, acf, n)[1] * (1 - np.arange(n) / n), n)
        width = observed.n_rows * self.step / (largest.observed.n_rows * largest.step)
        fewest = np.maximum(
            np.interp(own.k, largest.density.k, largest.density.independent) * width, 1
        )
        level, independent = own.level.copy(), own.independent.copy()
        level[:long_waves] = np.maximum(own.raw, levelled_spectrum * self.step / (2 * np.pi))[
            :long_waves
        ]
        independent[:long_waves] = np.minimum(independent, fewest)[:long_waves]
        strips = [part[:, :count] / np.sqrt(max(len(part), 1)) for part in observed.scan_errors]
        found = [self._gaussian_errors(level, independent), observed.scale * np.vstack(strips)]
        scans = observed.scans
        if len(scans) > 1:
            deviations = np.array([s.products[:count] - s.pairs[:count] * self.raw for s in scans])
            pairs = np.sum([scan.pairs[:count] for scan in scans], axis=0)
            found.append(deviations / pairs * np.sqrt(len(scans) / (len(scans) - 1)))
        return found


def curve_of(analysis, name, largest=None):
    # type: (Analysis, str, Curve | None) -> Curve
    """The Curve of an analysis. `largest` is the curve of the largest scans, or None for those.

    Smaller scans are summed again if their ACF ends too early.
    """
    observed, step = analysis.correction.observed, analysis.result.dx
    reach, count = (analysis.correction.basis.count - 1) * step, len(observed.raw)
    if largest:
        shortest = min(scan.n_samples for scan in observed.scans)
        reach = min(REACH * shortest * step, max(largest.reach, 2 * step))
        if count < reach / step + 2:
            observed = observe_scans(
                analysis.prepared.counted, analysis.result.degree, reach / step
            )
        count = min(int(reach / step) + 2, len(observed.raw))
    density, variance = density_of(analysis)
    return Curve(
        analysis=analysis,
        name=name,
        observed=observed,
        largest=largest,
        step=step,
        lags=step * np.arange(count),
        raw=observed.scale * observed.raw[:count],
        reach=min(reach, step * (count - 1)),
        length=observed.n_samples * step,
        weight=observed.n_samples * step * observed.independent_rows,
        density=density,
        variance=variance,
    )


def variance_of(estimates):
    # type: (list[Array]) -> Array
    """The largest variance that any of some estimates [sample, ...] of an error gives."""
    return np.asarray(np.max([np.sum(samples**2, axis=0) for samples in estimates], axis=0))
