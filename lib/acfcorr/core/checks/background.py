"""The warning that a higher levelling degree would still change the corrected result."""

from __future__ import division

import numpy as np
from scipy.special import fdtrc

from ..fitting.weighted import WeightedFitter
from ..layout import Layout
from ..levelling import polynomial_basis
from ..numerics.fourier import fast_length, irfft, rfft
from ..options import MAX_DEGREE
from ..result import RoughnessWarning
from ..sums.blocks import fewest_points
from ..sums.lagged_products import RowSums
from ..sums.measured_acf import FEW_ROWS, Observed

MYPY = False
if MYPY:
    from ..hints import Array
    from ..layout import GridBias
    from ..models import Model
    from ..result import Warnings
    from ..scan import LevelledScan

# All were set to catch what the `faults` benchmark adds, with few false warnings in `families`.
_LEVEL = 0.003
_SAMPLE_ROWS = 48
# Bow shows in the next two terms, waviness and terraces in those after them. Levelling
# by eight more hides the longer of two scales (`outside`), so rows may exceed that fit by more.
_EXTRA_TERMS = ((2, 1.0), (8, 1.8))
# The model behind the expected power is only roughly right.
_ALLOWANCE = 1.4
# A change in sigma^2 that is too small to matter, however significant.
_NEGLIGIBLE = 0.04
_MOST_BIAS = 0.8
# Low terms stay correlated over more rows than the ACF does.
_SLOW_TERMS = 2.0
# By chance, distant rows are coherent at about 1/(number of independent rows).
_SHARED_STRUCTURE = 2.8
# From this degree a polynomial follows most of a step, and less of it is left to be seen.
_FOLLOWS_STEPS, _SHARED_REST = 3, 2.0


def _expected_power(model, bias, n_samples, n_terms):
    # type: (Model, GridBias, int, int) -> Array
    """The mean square of each polynomial coefficient of a row, from roughness and noise alone."""
    step = bias.step
    count = max(min(n_samples // step, len(bias.grid)), 2 * n_terms)
    true = model.acf(step * np.arange(count))
    power = np.abs(rfft(polynomial_basis(count, n_terms), fast_length(2 * count))) ** 2
    overlap = irfft(power)[:, :count]
    return np.asarray(step * (2 * overlap.dot(true) - true[0]) + max(model.noise, 0.0))


def background_chance(scan, independent_rows, n_lags):
    # type: (LevelledScan, float, int) -> float | None
    """The chance that roughness alone puts so much power into the terms after the levelled ones.

    The corrected result changes with the degree exactly when those terms hold more power than the
    correction restores. So a sample of rows is levelled to a higher degree, and the power removed
    is compared with what the ACF of the remainder predicts. None means that the rows are too short
    for that.
    """
    shared_limit = _SHARED_STRUCTURE if scan.degree < _FOLLOWS_STEPS else _SHARED_REST
    if scan.coherence.lasting() * independent_rows > shared_limit:
        # Steps spread over all terms, but show as a structure that otherwise unrelated rows share.
        return 0.0
    rows, n, first = scan.rows, scan.n_samples, scan.degree + 1
    index = rows.sample(_SAMPLE_ROWS)
    independent = min(independent_rows, float(len(index)))
    chances = []
    for extra, leeway in _EXTRA_TERMS:
        n_terms = first + extra
        if n < fewest_points(n_terms):
            break
        sums = RowSums(rows, [index], n_terms - 1, n_lags)
        acf = sums.acf()
        if acf[0] <= 0:
            return 0.0
        layout = Layout(n_terms, [(n, sums.pairs[0, : len(acf)])])
        fit = WeightedFitter(Observed(acf, layout, None, len(index), independent)).rough_fit()
        if n_terms * fit.length / n > _MOST_BIAS:
            break
        chances.append(1.0)
        # This fit ignores the extra bias from gaps, and so predicts too little.
        expected = _expected_power(fit, fit.bias, n, n_terms)[first:]
        expected *= _ALLOWANCE / scan.valid_share() ** 2
        terms = sums.coefficients[:, first:] / np.sqrt(acf[0])
        power, common = np.mean(terms**2, axis=0), np.mean(terms, axis=0) ** 2
        if (power - expected).max() > _NEGLIGIBLE * n * (fit.variance + fit.noise):
            known = independent * max(2.0, n / (8 * max(fit.length, 1.0)))
            largest = fdtrc(independent, known, (power / expected).max() / leeway)
            shared = fdtrc(1, known, (common / expected).max() * independent / _SLOW_TERMS)
            chances.append(extra * float(min(largest, shared)))
    return min(chances) if chances else None


def is_settled(scans, n_lags):
    # type: (list[LevelledScan], int) -> bool | None
    """Whether a higher degree would leave the result as it is; None if there is no telling."""
    chances = [background_chance(s, s.independent_rows_off_peak(), n_lags) for s in scans]
    if any(chance is not None and chance * len(scans) <= _LEVEL for chance in chances):
        return False
    # Where all rows are alike, the rest of a step cannot be told from roughness.
    hidden = scans[0].degree >= _FOLLOWS_STEPS and any(
        s.n_rows > FEW_ROWS > s.independent_rows_off_peak() for s in scans
    )
    return None if hidden or None in chances else True


def background(degree, settled_degree):
    # type: (int, int | None) -> Warnings
    """The result at a degree has not settled."""
    text = "Bow, terraces or waviness count as roughness: "
    if settled_degree is None:
        text += (
            "the result settles at no levelling degree from %d to %d. Mask the steps and large "
            "features, or measure a flatter place." % (degree, MAX_DEGREE)
        )
    else:
        text += "the result settles only at levelling degree %d. Use that." % settled_degree
    return [RoughnessWarning("background", text)]
