"""The test of whether a higher levelling degree would still change the corrected result."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc

from ..errors import AcfError
from ..fitting.weighted import rough_fit
from ..inversion import highest_alpha, invert
from ..layout import Layout
from ..levelling import polynomial_basis
from ..measure.stage import FEW_ROWS, observe
from ..numerics.fourier import lagged_sums
from ..options import ONE_OVER_E
from ..rows import BLOCK_POINTS, fewest_points
from ..scan import lags_to_keep
from ..sums.lagged_products import row_sums

MYPY = False
if MYPY:
    from ..fitting.weighted import WeightedFit
    from ..hints import Array
    from ..measure.stage import Observed
    from ..scan import LevelledScan

# All were set to catch what the `faults` benchmark adds, with few false warnings in `families`.
_SIGNIFICANCE_LEVEL = 0.003
_SAMPLE_ROWS = 48
# Pairs of (further terms, factor by which their power may exceed the fit). Bow shows in the next
# two terms, waviness and terraces in the terms after them. Levelling by eight more terms hides the
# longer of two scales (`outside`), so that case gets the larger factor.
_EXTRA_TERMS = ((2, 1.0), (8, 1.8))
# The model behind the expected power is only roughly right.
_ALLOWANCE = 1.4
# A change in sigma^2 that is too small to matter, however significant.
_NEGLIGIBLE = 0.04
_MOST_BIAS = 0.8
# The low polynomial terms stay correlated over more rows than the ACF does.
_SLOW_TERMS = 2.0
# By chance, distant rows are coherent at about 1/(number of independent rows).
_SHARED_STRUCTURE = 2.8
# From this degree a polynomial follows most of a step, and less of it is left to be seen.
_FOLLOWS_STEPS, _SHARED_REST = 3, 2.0


def _expected_power(model, n_samples, n_terms):
    # type: (WeightedFit, int, int) -> Array
    """The mean square of each polynomial coefficient of a row, from roughness and noise alone."""
    step = model.bias.step
    count = max(min(n_samples // step, len(model.bias.grid)), 2 * n_terms)
    true = model.acf(step * np.arange(count))
    overlap = lagged_sums(polynomial_basis(count, n_terms))
    return np.asarray(step * (2 * overlap.dot(true) - true[0]) + max(model.noise, 0.0))


def _background_p_value(scan, n_lags):
    # type: (LevelledScan, int) -> float | None
    """The probability that roughness alone puts so much power into the next polynomial terms.

    These are the terms after the levelled ones. The corrected result changes with the degree
    exactly when they hold more power than the correction restores. So a sample of rows is levelled
    to a higher degree, and the power removed is compared with what the ACF of the remainder
    predicts. None means that the rows are too short for that.
    """
    shared_limit = _SHARED_STRUCTURE if scan.degree < _FOLLOWS_STEPS else _SHARED_REST
    if scan.lasting * scan.off_peak > shared_limit:
        # Steps spread over all terms, but show as a structure that otherwise unrelated rows share.
        return 0.0
    rows, n, first = scan.rows, scan.n_samples, scan.degree + 1
    index = rows.sample(_SAMPLE_ROWS, BLOCK_POINTS)
    independent = min(scan.off_peak, _SAMPLE_ROWS)
    chances = []
    for extra, leeway in _EXTRA_TERMS:
        n_terms = first + extra
        if n < fewest_points(n_terms):
            break
        sums = row_sums(rows, [index], n_terms - 1, n_lags)
        acf = sums.acf()
        if acf[0] <= 0:
            return 0.0
        layout = Layout(n_terms, [(n, sums.pairs[0, : len(acf)])])
        fit = rough_fit(observe(acf, layout, None, len(index), independent))
        if n_terms * fit.length / n > _MOST_BIAS:
            break
        chances.append(1.0)
        # This fit ignores the extra bias from gaps, and so predicts too little.
        expected = _expected_power(fit, n, n_terms)[first:]
        expected *= _ALLOWANCE / scan.valid_share**2
        terms = sums.coefficients[:, first:] / np.sqrt(acf[0])
        power, common = np.mean(terms**2, axis=0), np.mean(terms, axis=0) ** 2
        if (power - expected).max() > _NEGLIGIBLE * n * (fit.variance + fit.noise):
            model_freedom = independent * max(2.0, n / (8 * max(fit.length, 1.0)))
            largest = fdtrc(independent, model_freedom, (power / expected).max() / leeway)
            shared = fdtrc(1, model_freedom, (common / expected).max() * independent / _SLOW_TERMS)
            chances.append(extra * float(min(largest, shared)))
    return min(chances) if chances else None


def is_settled(observed):
    # type: (Observed) -> bool | None
    """Whether a higher degree would leave the result as it is; None if the data cannot decide."""
    scans = observed.scans
    for scan in scans:
        if "background" not in scan.kept:
            own = scan.sums.acf()
            n_lags = min(len(own), lags_to_keep(own, observed.cutoff))
            scan.kept["background"] = _background_p_value(scan, n_lags)
    chances = [scan.kept["background"] for scan in scans]
    if any(chance is not None and chance * len(scans) <= _SIGNIFICANCE_LEVEL for chance in chances):
        return False
    # Where all rows are alike, what is left of a step cannot be distinguished from roughness.
    alike = any(scan.n_rows > FEW_ROWS > scan.off_peak for scan in scans)
    if None in chances or (alike and scans[0].degree >= _FOLLOWS_STEPS):
        return None
    # Once levelling takes most of the roughness, every result looks settled.
    try:
        alpha = invert(observed, ONE_OVER_E).length / observed.n_samples
    except AcfError:
        return None
    return alpha <= highest_alpha(observed.n_terms) or None
